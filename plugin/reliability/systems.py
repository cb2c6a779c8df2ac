"""The failure probability of a system, to a stated accuracy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints, Texts, best_in_group, texts
from ..progress import Progress, silent
from .centres import Centres
from .cut_sets import CutSet
from .distributions import Parameter
from .indices import beta_of, probability_of
from .model import Model, length, total
from .sampling import Estimate, Sampler, Tally
from .search import find_centres, first_order_error

ACCURACY = 0.01
_FIRST_BATCH, _LARGEST_BATCH, _GROWTH, _MOST_ROUNDS = 128, 16_384, 4, 24
_AIM = 0.97  # of the allowed error
_GIVE_UP = 2.5  # times the allowed error
_BLOCK = 1000  # groups at a time, which bounds the memory

FORM = "FORM"
SYSTEM = "importance sampling around the design points"
CURVED = "importance sampling, since the limit state is curved or has a kink"
SEVERAL = "importance sampling, since a limit state has several design points"
UNCONVERGED = "importance sampling, since FORM met a kink or did not converge"
REMOTE = "no failure found within a reliability index of 9"
NO_NUMBER = "no result: a limit state gives no number"
INACCURATE = "no result: sampling does not reach the accuracy"


@dataclass
class Solution(Estimate):
    """One entry per group; `branches` has a row per cut set."""

    method: Texts
    branches: Floats
    governing: Ints
    """The cut set with the highest probability."""
    case: Ints
    """The case that adds most to it."""
    point: dict[str, Floats]
    """Its design point in standard normal space; NaN for a variable that it does not use. See `Model.at`."""
    influence: dict[str, Floats]
    """α, positive for a strength and negative for a load."""
    tallies: Floats
    """A row for each of the tally's weights: the probability, with every failure weighted by it."""


def solve(
    model: Model,
    cut_sets: Sequence[CutSet],
    *,
    group: Ints | None = None,
    weight: Parameter = 1.0,
    accuracy: Parameter = ACCURACY,
    seed: int = 0,
    progress: Progress = silent,
    tally: Tally = lambda values: (),
) -> Solution:
    """FORM's own number is used only for a single limit state that proves flat, with one design point.

    Everything else is sampled until the standard error in β is within `accuracy`; where that fails the result is NaN.
    Cases with the same `group` (numbered from 0, in order) are summed with their `weight`.
    """
    group = np.arange(model.size) if group is None else group
    size = int(group.max(initial=-1)) + 1
    solution = Solution(
        probability=np.zeros(size),
        error=np.zeros(size),
        method=texts(size),
        branches=np.zeros((len(cut_sets), size)),
        governing=np.zeros(size, dtype=int),
        case=np.zeros(size, dtype=int),
        point={name: np.full(size, np.nan) for name in model.variables},
        influence={name: np.full(size, np.nan) for name in model.variables},
        tallies=np.zeros((_count(tally, model), size)),
    )
    weight, accuracy = np.broadcast_to(weight, model.size), np.broadcast_to(accuracy, size)
    first = 0
    while first < size:
        start = int(np.searchsorted(group, first))
        stop = size if start + _BLOCK >= model.size else max(int(group[start + _BLOCK]), first + 1)
        cases, groups = np.arange(start, np.searchsorted(group, stop)), slice(first, stop)
        with np.errstate(all="ignore"):
            block = _Block(model, cut_sets, cases, group[cases] - first, weight[cases], accuracy[groups], seed, tally)
            for _ in block.refine(accuracy[groups]):
                progress(first / size, "")
            block.report(solution, groups, accuracy[groups])
        first = stop
    return solution


def _count(tally: Tally, model: Model) -> int:
    return len(tally(model.at(np.arange(0), (), ())))


@dataclass
class _Strata:
    """One cut set's centres, each with the sums of its batches weighted by their sizes."""

    sampler: Sampler
    slot: Ints
    position: Ints
    weight: Floats
    """The case's, times the chance events'."""

    def __post_init__(self) -> None:
        self.own, self.new, self.variance, self.samples = np.zeros((4, len(self.slot)))
        self.tallies = np.zeros((_count(self.sampler.tally, self.sampler.model), len(self.slot)))
        self.exact = np.zeros(len(self.slot), dtype=bool)
        self.first_order = probability_of(self.sampler.centres.beta[self.slot, self.position])

    def settle(self, where: Flags) -> None:
        self.own[where] = self.new[where] = self.first_order[where]
        self.samples[where], self.exact[where] = 1, True
        if len(self.tallies) and where.any():
            batch = self.sampler.batch(0, _FIRST_BATCH, self.slot[where], self.position[where], flat=True)
            self.tallies[:, where] = batch.tallies / batch.new * self.first_order[where]

    def sample(self, number: int, sizes: Ints) -> None:
        for size in np.unique(sizes[sizes > 0]).tolist():
            chosen = np.flatnonzero(sizes == size)
            batch = self.sampler.batch(number, size, self.slot[chosen], self.position[chosen])
            self.own[chosen] += size * batch.own
            self.new[chosen] += size * batch.new
            self.variance[chosen] += size * size * batch.variance
            self.tallies[:, chosen] += size * batch.tallies
            self.samples[chosen] += size

    def mean(self, sums: Floats) -> Floats:
        return self.weight * sums / self.samples

    def error(self) -> Floats:
        """With one more hit than was seen, so that a centre without hits is not taken as certain."""
        return np.where(self.exact, 0, self.mean(np.sqrt(self.variance + self.first_order**2)))


class _Block:
    def __init__(
        self,
        model: Model,
        cut_sets: Sequence[CutSet],
        cases: Ints,
        group: Ints,
        weight: Floats,
        accuracy: Floats,
        seed: int,
        tally: Tally,
    ) -> None:
        self.cases, self.group, self.size = cases, group, int(group[-1]) + 1
        self.centres = [find_centres(model, each.states, cases, seed) for each in cut_sets]
        medians = model.at(cases, (), ())
        weights = [weight * each.chance(medians) for each in cut_sets]
        self.undefined = np.any([np.isnan(medians[name] + weight) for each in cut_sets for name in each.states], axis=0)
        guess = np.nan_to_num([share * probability_of(each.beta[0]) for share, each in zip(weights, self.centres)])
        rank = np.argsort(np.argsort(-guess, axis=0, kind="stable"), axis=0)
        self.strata = []
        for index, centres in enumerate(self.centres):
            slot, position = np.nonzero(~np.isnan(centres.beta) & (weights[index] > 0))
            sampler = Sampler(
                model, cut_sets, index, cases, centres, rank < rank[index], seed * len(cut_sets) + index, tally
            )
            self.strata.append(_Strata(sampler, slot, position, weights[index][position]))
        self.is_single = len(cut_sets) == 1 and len(cut_sets[0].states) == 1
        self.first_order_error = np.zeros(self.size)
        if self.is_single:
            centres, strata = self.centres[0], self.strata[0]
            off = first_order_error(model, cut_sets[0].states[0], cases, centres, seed)
            flat = centres.converged[0] & (centres.count == 1) & (off <= np.minimum(accuracy[group], ACCURACY))
            strata.settle(flat[strata.position])
            off, beta = np.where(flat, off, 0)[strata.position], centres.beta[0, strata.position]
            self.first_order_error = self._per_group(strata, strata.weight * off * _density(beta))

    def refine(self, accuracy: Floats) -> Iterator[None]:
        """Each round shares out the samples that are still needed, by how much a stratum's error gains from them."""
        sizes = [np.where(each.exact, 0, _FIRST_BATCH) for each in self.strata]
        for number in range(_MOST_ROUNDS):
            if not any(each.any() for each in sizes):
                return
            yield
            for each, own in zip(self.strata, sizes):
                each.sample(number, own)
            probability, error = self._estimate()
            allowed = _allowed_error(probability, accuracy)
            # Within a cut set errors add up, which is least for counts in proportion to spread^(2/3).
            claims = [np.cbrt(each.error() ** 2 * each.samples) for each in self.strata]
            sums = [self._per_group(*pair) for pair in zip(self.strata, claims)]
            scale = total([each**1.5 for each in sums]) / (_AIM * allowed) ** 2
            sizes = []
            for each, claim, own in zip(self.strata, claims, sums):
                group = self.group[each.position]
                lacking = np.where((error > allowed)[group], claim * (np.sqrt(own) * scale)[group] - each.samples, 0)
                size = np.clip(np.minimum(lacking, _GROWTH * each.samples), _FIRST_BATCH, _LARGEST_BATCH)
                # Powers of two, so that many strata have one size and are sampled in one call.
                sizes.append(np.where(lacking > 0, 2 ** np.round(np.log2(size)), 0).astype(int))

    def report(self, solution: Solution, groups: slice, accuracy: Floats) -> None:
        probability, error = self._estimate()
        method = self._methods()
        method[error > _GIVE_UP * _allowed_error(probability, accuracy)] = INACCURATE
        method[np.isnan(probability) | (np.bincount(self.group, self.undefined) > 0)] = NO_NUMBER
        failed = (method == INACCURATE) | (method == NO_NUMBER)
        error = np.hypot(error, self.first_order_error)
        solution.probability[groups], solution.error[groups] = np.where(failed, np.nan, (probability, error))
        solution.method[groups] = method
        for row, tallied in enumerate(solution.tallies):
            tallied[groups] = self._sum([each.mean(each.tallies[row]) for each in self.strata])
        branches = np.array([self._per_group(each, each.mean(each.own)) for each in self.strata])
        solution.branches[:, groups] = np.where(failed, np.nan, branches)
        governing = solution.governing[groups] = np.nan_to_num(branches).argmax(axis=0)
        solution.case[groups] = self.cases[np.searchsorted(self.group, np.arange(self.size))]
        for index, each in enumerate(self.strata):
            best = best_in_group(self.group[each.position], np.nan_to_num(each.mean(each.own)))
            best = best[((governing == index) & ~failed)[self.group[each.position[best]]]]
            _report_point(solution, groups.start + self.group[each.position[best]], each, best)

    def _estimate(self) -> tuple[Floats, Floats]:
        """The strata of one cut set share their draws; cut sets do not."""
        probability = self._sum([each.mean(each.new) for each in self.strata])
        return probability, length(np.array([self._per_group(each, each.error()) for each in self.strata]))

    def _methods(self) -> Texts:
        method = texts(self.size, REMOTE)
        for text, applies in (
            (FORM, lambda each: each.exact),
            (CURVED if self.is_single else SYSTEM, lambda each: ~each.exact),
            (UNCONVERGED, lambda each: ~each.sampler.centres.converged[each.slot, each.position] & (each.slot == 0)),
            (SEVERAL, lambda each: each.sampler.centres.converged[each.slot, each.position] & (each.slot > 0)),
        ):
            method[self._sum([applies(each) for each in self.strata]) > 0] = text
        return method

    def _per_group(self, strata: _Strata, values: Floats) -> Floats:
        return np.bincount(self.group[strata.position], values, self.size).astype(float)

    def _sum(self, values: Sequence[Floats]) -> Floats:
        return total([self._per_group(*pair) for pair in zip(self.strata, values)])


def _allowed_error(probability: Floats, accuracy: Floats) -> Floats:
    """An error in β as one in the probability; above a half, relative to the probability."""
    beta = beta_of(np.clip(probability, 1e-300, 0.5))
    return accuracy * _density(beta) * np.maximum(2 * probability, 1)


def _density(beta: Floats) -> Floats:
    return np.exp(-beta * beta / 2) / np.sqrt(2 * np.pi)


def _report_point(solution: Solution, groups: Ints, strata: _Strata, chosen: Ints) -> None:
    centres: Centres = strata.sampler.centres
    slot, position = strata.slot[chosen], strata.position[chosen]
    solution.case[groups] = strata.sampler.cases[position]
    for name, direction in zip(centres.names, centres.direction[slot, :, position].T):
        solution.point[name][groups] = centres.beta[slot, position] * direction
        solution.influence[name][groups] = -direction

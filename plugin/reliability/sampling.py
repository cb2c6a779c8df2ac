"""Importance sampling around design points, and crude Monte Carlo."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np
from scipy.special import ndtr

from ..arrays import Flags, Floats, Ints
from . import draws
from .centres import Centres
from .cut_sets import CutSet, chance_outcomes
from .indices import beta_of
from .model import Model, Values, largest, total

_CHUNK = 16_384  # points at a time, so that the arrays stay in the cache
# Towards failure, half of the samples lie near the centre, at the edge of failure; the others cover the tails.
_ALONG = ((0.1, 0.3), (0.0, 1.1))  # mean and deviation

Tally = Callable[[Values], Sequence[Floats]]
"""Weights of a failure, from the values at which it occurs. Each is summed over the failures, as 1 is."""


@dataclass
class Estimate:
    probability: Floats
    """NaN where there is no result."""
    error: Floats
    """Standard error of the probability."""

    @property
    def beta(self) -> Floats:
        return beta_of(self.probability)


class Batch(NamedTuple):
    """Means over one batch, given that the cut set's chance events occur."""

    own: Floats
    new: Floats
    """The part of `own` in which no cut set that goes before it fails."""
    variance: Floats
    """Of `new`."""
    tallies: Floats
    """A row for each of the tally's weights: `new`, weighted."""


def monte_carlo(model: Model, cut_sets: Sequence[CutSet], samples: int = 100_000, seed: int = 0) -> Estimate:
    """Crude Monte Carlo. Where nothing fails, the error is that of a single failure."""
    sums, squares = np.zeros((2, model.size))
    for batch, first in enumerate(range(0, samples, _CHUNK)):
        size = min(_CHUNK, samples - first)
        u = [draws.generator(seed, batch, name).standard_normal(size) for name in model.variables]
        for case in range(model.size):
            values = model.at(np.array([case]), list(model.variables), u)
            with np.errstate(all="ignore"):
                safe = [_safe(values, each) for each in cut_sets]
            risk = np.broadcast_to(1 - _none_fails(cut_sets, safe, values, ()), size)
            sums[case] += risk.sum()
            squares[case] += (risk**2).sum()
    mean = sums / samples
    variance = np.maximum(squares / samples - mean**2, 0)
    return Estimate(mean, np.where(mean == 0, 1 / samples, np.sqrt(variance / samples)))


@dataclass
class Sampler:
    """Samples one cut set of a system. Each of its centres answers for the points that are nearest to it."""

    model: Model
    cut_sets: Sequence[CutSet]
    index: int
    cases: Ints
    centres: Centres
    before: Flags
    """Per cut set and case: a failure that both have counts with that other one."""
    seed: int
    tally: Tally

    def batch(self, number: int, size: int, slot: Ints, position: Ints, flat: bool = False) -> Batch:
        """`position` points into `cases`, and `slot` to one of that case's centres.

        With `flat`, the centre's tangent plane stands in for the limit state.
        """
        order = np.lexsort(self.before[:, position])  # so that a chunk often needs no other cut set
        chunks = np.array_split(order, min(math.ceil(len(order) * size / _CHUNK), len(order)))
        parts, back = [self._chunk(number, size, slot[own], position[own], flat) for own in chunks], np.argsort(order)
        return Batch(*(np.concatenate(column, axis=-1)[..., back] for column in zip(*parts)))

    def _chunk(self, number: int, size: int, slot: Ints, position: Ints, flat: bool) -> Batch:
        centres, own_set = self.centres, self.cut_sets[self.index]
        offset, density = _along(self.seed, number, size)
        along = np.maximum(centres.beta[slot, position], 0)[:, None] + offset
        direction = centres.direction[slot, :, position].T[:, :, None]
        noise = [draws.normals(self.seed, number, name, size) for name in centres.names]
        shift = along - total([component * each for component, each in zip(direction, noise)])
        u = {name: each + component * shift for name, component, each in zip(centres.names, direction, noise)}
        values = Values(
            self.model,
            self.cases[position][:, None],
            lambda name: u[name] if name in u else draws.normals(self.seed, number, name, size),
        )
        fails = along > centres.beta[slot, position][:, None] if flat else 1 - _safe(values, own_set)
        own = fails * (np.exp(-0.5 * along * along) / density)
        shared = np.flatnonzero(centres.count[position] > 1)
        if len(shared):
            nearest = self._nearest([each[shared] for each in u.values()], position[shared])
            own[shared] *= nearest == slot[shared, None]  # a product, so that a failure without a number stays NaN
        before = self.before[:, position]
        earlier = [other for other, counts in enumerate(before) if counts.any()]
        safe = [np.where(before[other][:, None], _safe(values, self.cut_sets[other]), 1) for other in earlier]
        new = own * _none_fails([self.cut_sets[other] for other in earlier], safe, values, own_set.chances)
        # The samples lie in order along the direction, one per stratum, so neighbours show the variance.
        variance = (np.diff(new) ** 2).sum(axis=1) / (2 * size * size)
        tallies = np.reshape([(new * each).mean(axis=1) for each in self.tally(values)], (-1, len(position)))
        return Batch(own.mean(axis=1), new.mean(axis=1), variance, tallies)

    def _nearest(self, u: Sequence[Floats], position: Ints) -> Ints:
        used = slice(self.centres.count[position].max())
        points = np.maximum(self.centres.beta[used, None, position], 0) * self.centres.direction[used, :, position]
        distances = [total([(each - at[:, None]) ** 2 for each, at in zip(u, point)]) for point in points]
        return np.nan_to_num(distances, nan=np.inf).argmin(axis=0)


def _safe(values: Values, cut_set: CutSet) -> Floats:
    """1 or 0. A limit state that gives no number stays NaN, and is never taken as safe."""
    margin = largest(values, cut_set.states)
    return np.where(np.isnan(margin), np.nan, margin >= 0)


def _none_fails(cut_sets: Sequence[CutSet], safe: Sequence[Floats], values: Values, given: Sequence[str]) -> Floats:
    def all_safe(allowed: list[bool]) -> Floats:
        return functools.reduce(np.multiply, (each for each, counts in zip(safe, allowed) if counts), np.ones(1))

    return total([chance * all_safe(allowed) for chance, allowed in chance_outcomes(cut_sets, values, given)])


@functools.lru_cache(maxsize=64)
def _along(seed: int, batch: int, size: int) -> tuple[Floats, Floats]:
    """Stratified distances from the centre, and their density times √(2π)."""
    wanted = draws.in_strata(seed, batch, "along", size)
    low, high = np.full(size, -12.0), np.full(size, 12.0)
    for _ in range(45):  # bisection: a mixture's distribution has no inverse in closed form
        middle = (low + high) / 2
        beyond = np.mean([ndtr((middle - mean) / deviation) for mean, deviation in _ALONG], axis=0) > wanted
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return high, np.mean([np.exp(-(((high - mean) / spread) ** 2) / 2) / spread for mean, spread in _ALONG], axis=0)

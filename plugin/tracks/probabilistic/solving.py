"""Solving fault trees under their loads, and recording how each probability came about."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts, expand_ranges, texts
from ...columns import Column
from ...progress import part_of
from ...reliability.cut_sets import series
from ...reliability.distributions import Distribution, Gumbel, Weibull
from ...reliability.form import form
from ...reliability.indices import beta_of
from ...reliability.model import Model
from ...reliability.systems import Solution, solve
from .. import quantities
from ..cases import NO_LOADS, Cases, Details, Outcomes, Status
from ..load_lines import LoadLines
from .line_ends import Beyond, Shifts, doubt_extrapolation, withhold_short_of_norm
from .tree import LEVEL, NO_PART, YEARLY_MAXIMUM, Events, Tree

_ACROSS_KINKS = 0.05  # FORM's last step; a tabulated load line has a kink at every point, and β errs by its square
_CURVE_POINTS = 30
_CURVE_STEPS = np.array([0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 5.0])  # m
_CURVE_TOP = np.log(1e10)  # of the return period
_LOG_PERIODS = (-10.0, 60.0)


class Variant(NamedTuple):
    """One of the states, which exclude each other, in which high water can find a structure."""

    weight: float = 1.0
    name: str = ""
    counts: tuple[int, ...] = ()


class Job(NamedTuple):
    case: int
    """Where the answer goes."""
    parts: Sequence[int]
    shape: Hashable
    """Jobs of one shape are solved together."""
    has_waves: bool
    variants: Sequence[Variant] = (Variant(),)


@dataclass
class Answers:
    """Per case; only those of the jobs are filled."""

    probability: Floats
    reason: Texts
    shifts: Floats
    """A row for each of `Shifts`."""

    @classmethod
    def none(cls, size: int) -> Answers:
        return cls(np.full(size, np.nan), texts(size), np.zeros((len(Shifts._fields), size)))

    def doubt_extrapolation(self, cases: Cases) -> None:
        doubt_extrapolation(cases, self.probability, Shifts(*self.shifts))

    def outcomes(self, cases: Cases, simple: Ints, simple_reason: Texts) -> Outcomes:
        cases.refuse_each("", np.where(np.isnan(self.probability) & cases.is_lead, self.reason, ""))
        self.doubt_extrapolation(cases)
        reason = self.reason.copy()
        if "collapse_probability" in cases.values:
            reason[cases["collapse_probability"] < 1] += "; collapse_probability is below the 1 of the detailed test"
        return Outcomes(simple, simple_reason, np.full(len(cases), Status.PROBABILITY), self.probability, reason)


def need_loads(cases: Cases, column: str, where: Flags) -> None:
    """Refuse the wholes whose load location has no usable line of this column."""
    where = cases.in_whole(where) & cases.is_lead
    located = np.zeros(len(cases), dtype=bool) if cases.loads is None else cases.loads.location >= 0
    if column == "water_level":
        cases.refuse(where & ~located, "", NO_LOADS)
    if cases.loads is not None and (where & located).any():
        faults = cases.loads.lines.faults[column][cases.loads.location]
        advice = {"wave_height": " (give 0, or say that it is sheltered)", "inner_level": " (or give inner_level)"}
        causes = f"lacks loads{advice.get(column, '')}: " + faults
        cases.refuse_each("", np.where(where & located & (faults != ""), causes, ""))


def meets_waves(cases: Cases, where: Flags) -> Flags:
    """Which of these wholes meet waves. Those whose waves are unknown are refused."""
    where = cases.in_whole(where) & (cases["sheltered"] != 1)
    need_loads(cases, "wave_height", where)
    if cases.loads is None or not len(cases.loads.lines.has_waves) or not where.any():
        return np.zeros(len(cases), dtype=bool)
    lines, location = cases.loads
    where &= location >= 0
    cases.values["orientation"] = np.where(cases.given("orientation"), cases["orientation"], cases.orientation)
    cause = "is blank, and the map gives none, since the water side is not known; the waves have a direction"
    cases.refuse(
        where & cases.is_lead & lines.has_directions[location] & ~cases.given("orientation"), "orientation", cause
    )
    return where & lines.has_waves[location]


def _first_order(model: Model, state: str, sampled: Solution) -> Floats:
    """Where FORM strands on the kinks of a line, it starts again from the point around which was sampled."""
    found = form(model, state, tolerance=_ACROSS_KINKS)
    lost = np.flatnonzero(~found.converged & ~found.remote & (sampled.probability > 0))
    start = np.array([sampled.point[name][lost] for name in found.names])
    found.beta[lost] = form(model, state, lost, start, tolerance=_ACROSS_KINKS).beta
    return found.beta


def _bends(lines: LoadLines) -> Flags:
    """Per line. An inner level that keeps up with the water is a plateau in the head."""
    level = lines.water_level
    head, waves = (level.knots.through(each) for each in (level.y - lines.inner_level.y, lines.wave_height.y))
    return level.bends() | head.bends() | waves.bends()


@dataclass
class Solver:
    cases: Cases
    inputs: Sequence[Column]
    build: Callable[[Tree, Any], None]
    """Adds the limit states and branches of a shape."""
    load: Gumbel | Weibull | None = YEARLY_MAXIMUM
    """None where `build` brings a water level of its own."""
    events_per_year: float = 1.0
    yearly: Callable[[Floats], Floats] = lambda probability: np.minimum(probability, 1)
    """From the weighted sum over the events to a probability per year."""
    gives_curves: bool = True

    def answer(self, jobs: Sequence[Job], answers: Answers) -> None:
        if self.load is not None:
            withhold_short_of_norm(self.cases, np.isin(np.arange(len(self.cases)), [job.case for job in jobs]))
        for shape, own, tree, run in self._prepared(jobs):
            case, cut_sets = np.array([job.case for job in own]), [branch.cut_set for branch in tree.branches]
            if self.load is None:
                solution = run(cut_sets)
            else:
                solution = run(cut_sets, tally=Beyond(tree.lines, tree.events.line, self.load))
                shifted = self.yearly(np.maximum(solution.probability + solution.tallies, 0))
                answers.shifts[:, case] = shifted - self.yearly(solution.probability)
            for label, state in tree.asides.items():
                by_itself = run(series(state))
                alone = self.yearly(by_itself.probability)
                self.cases.summary.record_for(case, tree.branches[0].clause, quantities.BRANCH.of(label), alone)
                if len(tree.events) == len(own):  # other programs report this, and engineers compare with them
                    beta = _first_order(tree.model, state, by_itself)
                    found = np.flatnonzero(np.isfinite(beta))
                    quantity = f"first-order reliability index, {label}"
                    self.cases.summary.record_for(case[found], tree.branches[0].clause, quantity, beta[found], "-")
            answers.probability[case] = self.yearly(solution.probability)
            answers.reason[case] = _Report(self, tree, solution, own).record()
            if self.cases.wants_curves and self.gives_curves and self.load is not None:
                self.cases.details.append(self._curves(tree.events, case, shape, self.load))

    def probabilities(self, jobs: Sequence[Job]) -> Floats:
        """Per case, without any record."""
        found = np.full(len(self.cases), np.nan)
        for _, own, tree, run in self._prepared(jobs):
            found[[job.case for job in own]] = self.yearly(
                run([branch.cut_set for branch in tree.branches]).probability
            )
        return found

    def _prepared(self, jobs: Sequence[Job]) -> Iterator[tuple[Hashable, list[Job], Tree, Callable[..., Solution]]]:
        """Each shape with its jobs, its tree, and the function that solves cut sets of that tree."""
        by_shape = defaultdict(list)
        for job in () if self.cases.only_checks else jobs:
            by_shape[job.shape].append(job)
        done = 0
        for shape, own in by_shape.items():
            tree = self._tree(self._events(own))
            if self.load is not None:
                tree.add_load(self.load)
                tree.model.bends = _bends(tree.lines)[tree.events.line]
            self.build(tree, shape)
            run = functools.partial(
                solve,
                tree.model,
                group=tree.events.job,
                weight=tree.events.weight * self.events_per_year,
                accuracy=self.cases["accuracy"][[job.case for job in own]],
                progress=part_of(self.cases.progress, done / len(jobs), (done + len(own)) / len(jobs)),
            )
            done += len(own)
            yield shape, own, tree, run

    def _tree(self, events: Events) -> Tree:
        return Tree(self.cases, {column.name: column for column in self.inputs}, events)

    def _events(self, jobs: Sequence[Job]) -> Events:
        owners = [(index, number, each) for index, job in enumerate(jobs) for number, each in enumerate(job.variants)]
        job, variant, variants = zip(*owners)
        events = Events(
            np.array(job),
            np.array([each.parts for each in jobs])[list(job)],
            np.zeros(len(job), dtype=int),
            np.array(variant),
            np.array([each.weight for each in variants]),
            np.array([each.counts for each in variants], dtype=float),
        )
        if self.load is None or self.cases.loads is None:
            return events
        lines, location = self.cases.loads.lines, self.cases.loads.location[events.parts[:, 0]]
        # Without waves, wind directions that share their levels are one.
        merged = lines.same_levels[location] & ~np.array([each.has_waves for each in jobs])[events.job]
        event, line = lines.of(location)
        kept = ~merged[event] | (np.diff(event, prepend=-1) != 0)
        events, line, merged = events.take(event[kept]), line[kept], merged[event[kept]]
        events.line, events.weight = line, events.weight * np.where(merged, 1, lines.share[line])
        return events

    def _curves(self, events: Events, case: Ints, shape: Hashable, load: Distribution) -> Details:
        """The same tree, with the water held at round levels from a common one to far beyond the norm."""
        levels = self._tree(events).lines.water_level
        starts = np.searchsorted(events.job, np.arange(len(case) + 1))
        low = np.minimum.reduceat(levels.at(events.line, load.from_normal(np.array(-2.0))), starts[:-1])
        high = np.maximum.reduceat(levels.at(events.line, np.array(_CURVE_TOP)), starts[:-1])
        step = _CURVE_STEPS[np.searchsorted(_CURVE_STEPS[:-1], (high - low) / _CURVE_POINTS)]
        job, multiple = expand_ranges(np.floor(low / step).astype(int), np.ceil(high / step).astype(int) + 1)
        level = (multiple * step[job]).round(2)
        point, event = expand_ranges(starts[job], starts[job + 1])
        held = events.take(event)
        log_period = np.clip(levels.inverse(held.line, level[point]), *_LOG_PERIODS)
        # A wind direction counts by how often it brings this level.
        rise = np.maximum(levels.at(held.line, log_period + 1e-3) - levels.at(held.line, log_period), 1e-9)
        density = np.exp(-log_period) / rise
        weight = (
            held.weight * density * (np.bincount(point, held.weight) / np.bincount(point, held.weight * density))[point]
        )
        tree = self._tree(held)
        tree.hold_load(level[point], log_period)
        self.build(tree, shape)
        cut_sets = [branch.cut_set for branch in tree.branches]
        still = part_of(self.cases.progress, 1, 1)
        solution = solve(tree.model, cut_sets, group=point, weight=weight, accuracy=0.02, progress=still)
        return Details(
            "fragility", case[job], {"water_level": level, "probability": np.minimum(solution.probability, 1)}
        )


class _Report:
    """The steps and the reason of each job of one shape."""

    def __init__(self, solver: Solver, tree: Tree, solution: Solution, jobs: Sequence[Job]) -> None:
        self._solver, self._tree, self._solution, self._jobs = solver, tree, solution, jobs
        self._case, self._events = np.array([job.case for job in jobs]), tree.events.take(solution.case)

    def record(self) -> Texts:
        solution, yearly, steps = self._solution, self._solver.yearly, self._tree.cases.summary
        governing = texts(len(self._case))
        for index, branch in enumerate(self._tree.branches):
            part, governs = self._part(branch.part), (solution.governing == index) & (solution.probability > 0)
            outcome = part.copy()
            outcome[governs] = [
                quantities.PART_GOVERNS.of(each) if each else quantities.GOVERNS for each in part[governs]
            ]
            probability = yearly(solution.branches[index])
            steps.record_for(
                self._case, branch.clause, quantities.BRANCH.of(branch.label), probability, outcome=outcome
            )
            governing[governs] = (branch.label + np.where(part == "", "", " of " + part) + " governs")[governs]
        clause = self._tree.branches[0].clause
        probability, upper = yearly(solution.probability), yearly(solution.probability + solution.error)
        steps.record_for(self._case, clause, quantities.FAULT_TREE, probability, outcome=solution.method)
        steps.record_for(self._case, clause, "standard error", upper - probability, "1/year")
        with np.errstate(invalid="ignore"):
            error = np.nan_to_num(beta_of(probability) - beta_of(upper), posinf=0)
        notes = zip(governing, self._variants(), self._design_point(clause), error.tolist())
        reasons = [
            f"{branch}{variant}{where}; standard error {each:.3f} in β" for branch, variant, where, each in notes
        ]
        return np.where(solution.probability > 0, np.array(reasons, dtype=object), solution.method)

    def _part(self, part: int) -> Texts:
        return texts(len(self._case)) if part == NO_PART else self._tree.cases.part[self._events.parts[:, part]]

    def _variants(self) -> list[str]:
        names = [job.variants[number].name for job, number in zip(self._jobs, self._events.variant)]
        return [f" with {name}" if name else "" for name in names]

    def _design_point(self, clause: str) -> Texts:
        """Records the variables that have an influence, and gives the water level in words."""
        solution, tree, steps = self._solution, self._tree, self._tree.cases.summary
        values = tree.model.at(solution.case, list(solution.point), np.nan_to_num(list(solution.point.values())))
        found, level = np.flatnonzero(solution.probability > 0), values[LEVEL]
        flag = texts(len(level))
        if self._solver.load is not None:
            low, high = tree.lines.given_range(self._events.line)
            flag[level < low], flag[level > high] = "extrapolated below the line", "extrapolated above the line"
            wind = tree.lines.wind_direction[self._events.line]
            windy = found[~np.isnan(wind[found]) & np.array([job.has_waves for job in self._jobs])[found]]
            steps.record_for(self._case[windy], clause, quantities.WIND_DIRECTION, wind[windy], "degrees")
        for name, shown in tree.shown.items():
            own = found if shown.value == LEVEL else found[abs(solution.influence[name][found]) > 1e-4]
            note = (flag if shown.value == LEVEL else self._part(shown.part))[own]
            for family, value, unit in (
                (quantities.DESIGN_POINT, values[shown.value], shown.unit),
                (quantities.INFLUENCE, np.nan_to_num(solution.influence[name]), "-"),
            ):
                steps.record_for(self._case[own], clause, family.of(shown.quantity), value[own], unit, outcome=note)
        return np.array(
            [f" at {each:.2f} m+NAP{f' ({note})' if note else ''}" for each, note in zip(level.tolist(), flag)],
            dtype=object,
        )

"""A semi-probabilistic test, repeated at the load of each category's limit (clause 2.6.3).

The strictest limit that is met, with all looser ones, bounds the cross-section's probability,
and so gives its category.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts, indices, texts
from ...columns import AT_THE_NORM, RISES, Column, Level, Range
from ...conditions import AnyOf, Given, When
from ..cases import Cases, Status
from ..common_inputs import LEVEL_SLIPS, level
from ..design_waves import SAME_PERIOD
from ..probabilistic.solving import need_loads
from ..shown_loads import has_lines
from ..steps import Quantity
from ..wave_attack import known_waves, stops_short
from .storms import Peak, Storms
from .typed_load import TYPED, doubt_typed_load, is_typed

_OFTENEST = 0.5  # per year
_PROBABILITY = Quantity("probability tested", "1/year", "P_test", ("ω * P_signal / N", "ω * P_lower / N"))
_LEVEL = Quantity("water level", "m+NAP", "h_peak")
_HEIGHT = Quantity("wave height", "m", "H_peak")
_OUTCOMES = {True: "pass", False: "fail", None: "open"}


class Rung(NamedTuple):
    probability: float
    """Of the cross-section."""
    period: float
    """Of the load that belongs to it."""
    is_requirement: bool


class Check(NamedTuple):
    quantity: str
    value: float
    limit: float
    passes: bool | None
    """None where it cannot be told; `quantity` then says why."""
    unit: str = "-"

    @property
    def severity(self) -> tuple[int, float]:
        """A failure is worse than what cannot be told, and that is worse than a pass."""
        return (True, None, False).index(self.passes), self.value


class _Tried(NamedTuple):
    rung: Rung
    period: float
    """Of the rarest load that was used."""
    governing: float
    """The return period of the worst."""
    peak: Peak
    check: Check

    @property
    def stands_in(self) -> bool:
        return self.governing > self.rung.period * (1 + SAME_PERIOD)


Test = Callable[[int, Peak, Rung], Check]
_CALM = Peak(np.nan, np.nan, np.nan, np.nan)


@dataclass(frozen=True)
class Ladder:
    clause: str
    at_norm: bool
    """The test is calibrated for the load at the norm; else for that at the cross-section's requirement."""
    period_column: str = "wave_period"
    upper_edge: str = ""
    """The column with the level above which the water may leave what is tested behind."""

    def inputs(self, applies: When, needed: When | None = None) -> tuple[Column, ...]:
        """One typed load. Where it is `needed`, each of its parts asks for the others."""
        when = "the norm" if self.at_norm else "the cross-section's requirement"
        period = "Tm-1,0" if self.period_column == "wave_period" else "Peak period"
        # fmt: off
        columns = (
            level("design_level", f"Water level at {when}, to pass or fail on one load. Blank: the loads.", "rekenpeil",
                  None, self.clause, under_change=RISES | AT_THE_NORM, applies=applies, drawn_as=Level.WATER),
            Column("design_wave_height", "Hm0 of that load, head-on.", "rekengolfhoogte", unit="m", valid=Range(0, 15),
                   unit_slips=LEVEL_SLIPS, clause=self.clause, under_change=AT_THE_NORM, applies=applies),
            Column("design_wave_period", f"{period} of that load.", "rekengolfperiode", unit="s", valid=Range(0.5, 30),
                   clause=self.clause, under_change=AT_THE_NORM, applies=applies),
        )
        # fmt: on
        if needed is None:
            return columns
        return tuple(replace(each, needed=needed & _another_part_than(each.name)) for each in columns)

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        """The steps that come with each rung."""
        formula = "ω / (N * P_test)" if self.at_norm else "1 / P_test"
        return _PROBABILITY, Quantity("return period of its load", "year", "T", (formula,)), _LEVEL, _HEIGHT

    def climb(self, cases: Cases, where: Flags, test: Test, loaded: Flags | None = None) -> tuple[Ints, Floats, Texts]:
        """Status, probability and reason. Cases that are not `loaded` are tested without a storm."""
        loaded = where if loaded is None else where & loaded
        has_waves = self._check(cases, where, loaded)
        typed, period = loaded & is_typed(cases), np.ones(len(cases))
        if typed.any():
            period[typed] = [self._needed(cases, case).period for case in indices(typed)]
            doubt_typed_load(cases, typed, period, self.period_column)
        status, probability, reason = np.full(len(cases), Status.OPEN), np.full(len(cases), np.nan), texts(len(cases))
        records = defaultdict(list)
        for done, case in enumerate(rows := indices(where & cases.unobstructed() & (not cases.only_checks))):
            cases.progress(done / len(rows), "")
            rungs = self._rungs(cases, case)
            if not loaded[case]:
                tried = [_Tried(each, each.period, each.period, _CALM, test(case, _CALM, each)) for each in rungs]
            elif np.isnan(cases["design_level"][case]):
                tried = self._along_line(cases, case, rungs, test, bool(has_waves[case]))
            else:
                water, height, seconds = (cases[name][case] for name in TYPED)
                rung, peak = self._needed(cases, case), Peak(water, height, seconds, 0)
                tried = [_Tried(rung, rung.period, rung.period, peak, test(case, peak, rung))]
            for each in tried:
                records[rungs.index(each.rung), each.check.quantity, each.check.unit].append((case, each))
            status[case], probability[case], reason[case] = _conclude(tried, rungs[0], self._needed(cases, case))
        self._record(cases, records)
        cases.refuse_each("", np.where((status == Status.OPEN), reason, ""))
        return status, probability, reason

    def need_load(self, cases: Cases, where: Flags) -> Flags:
        """From the loads, unless it is typed. Gives the cases that meet the waves of the loads."""
        from_loads = where & ~is_typed(cases)
        has_waves = known_waves(cases, from_loads)
        need_loads(cases, "water_level", from_loads & ~has_lines(cases))
        need_loads(cases, self.period_column, has_waves)
        return has_waves

    def _check(self, cases: Cases, where: Flags, loaded: Flags) -> Flags:
        typed = is_typed(cases)
        unset = ~(cases.share * cases.norm / cases.length_effect > 0)
        without_limits = np.ones(len(cases), dtype=bool) if cases.limits is None else ~(cases.limits > 0).all(axis=1)
        cause = "has no requirement on this trajectory; give omega and n in the settings"
        cases.refuse(where & (without_limits | (unset & (typed | self.at_norm))), "", cause)
        short = stops_short(cases, loaded & ~typed)
        cases.withhold_pass(short, "design_level", "is blank, and the loads do not reach the norm")
        return self.need_load(cases, loaded)

    def _needed(self, cases: Cases, case: int) -> Rung:
        """Where the budget sets no requirement, as it need not under BOI, the norm itself."""
        required = cases.share[case] * cases.norm[case] / cases.length_effect[case]
        required = required if required > 0 else cases.norm[case]
        return Rung(required, 1 / (cases.norm[case] if self.at_norm else required), True)

    def _rungs(self, cases: Cases, case: int) -> list[Rung]:
        """From loose to strict."""
        needed = self._needed(cases, case)
        limits = [] if cases.limits is None else {each for each in cases.limits[case].tolist() if each < 1}
        others = [
            Rung(each, max(needed.period * needed.probability / each, 1 / _OFTENEST), False)
            for each in limits
            if abs(each / needed.probability - 1) > 1e-9
        ]
        return sorted([needed, *others], reverse=True)

    def _along_line(self, cases: Cases, case: int, rungs: list[Rung], test: Test, has_waves: bool) -> list[_Tried]:
        """Each rung at its own load, and at the commoner ones that may be worse.

        Loads are not extrapolated. For a commoner one the lowest given stands in; for a rarer one the highest given
        does, but only to show a failure.
        """
        upper_edge = cases[self.upper_edge][case] if self.upper_edge else np.nan
        storms = Storms(cases, case, self.period_column, has_waves)
        shortest, longest = storms.given_periods
        commoner = storms.may_be_worse(min(rungs[-1].period, longest), upper_edge)
        needed, tried, done, worst = self._needed(cases, case), list[_Tried](), 0.0, set[float]()
        for rung in rungs:
            beyond, period = rung.period > longest * (1 + SAME_PERIOD), min(max(rung.period, shortest), longest)
            if beyond and (rung < needed or any(each.check.passes is False and not each.stands_in for each in tried)):
                break
            periods = {period, *worst, *(each for each in commoner if done <= each < period)}
            asked = rung._replace(is_requirement=rung.is_requirement and not beyond)
            found = max(
                (
                    _Tried(rung, period, each, peak, test(case, peak, asked))
                    for each in sorted(periods, reverse=True)
                    for peak in storms.peaks(each, period)
                ),
                key=lambda each: each.check.severity,
            )
            if not beyond or found.check.passes is False:
                tried.append(found)
            # A stricter rung may have a stricter limit, so it meets the worst load so far again.
            done, worst = period, {found.governing} if any(each < period for each in commoner) else set()
        return tried

    def _record(self, cases: Cases, records: dict[tuple[int, str, str], list[tuple[int, _Tried]]]) -> None:
        for (_, quantity, unit), entries in sorted(records.items()):
            case, tried = zip(*entries)
            rungs, _, periods, peaks, checks = zip(*tried)
            own, outcome = np.array(case), np.array([_OUTCOMES[each.passes] for each in checks], dtype=object)
            probabilities = [each.probability for each in rungs]
            levels, heights = [each.level for each in peaks], [each.height for each in peaks]
            for step, values in zip(self.quantities, (probabilities, periods, levels, heights)):
                known = ~np.isnan(values)
                cases.steps.record_for(own[known], "2.6.3", step, np.array(values)[known])
            value, limit = np.array([(each.value, each.limit) for each in checks]).T
            cases.steps.record_for(own, self.clause, quantity, value, unit, limit=limit, outcome=outcome)


def _another_part_than(name: str) -> When:
    return AnyOf(tuple(Given(other) for other in TYPED if other != name))


def _conclude(tried: list[_Tried], loosest: Rung, needed: Rung) -> tuple[Status, float, str]:
    """Failing under a rarer load that stands in proves nothing for that rung."""
    failed = [each for each in tried if each.check.passes is False and not each.stands_in]
    met = [each for each in tried if each.check.passes and (not failed or each.rung > failed[0].rung)]
    lone = len({each.period for each in tried}) == 1  # one load only passes or fails
    if met and ((failed and not lone) or met[-1].rung.probability <= needed.probability):
        return (
            Status.PROBABILITY,
            met[-1].rung.probability,
            f"an upper bound; {_words(failed[0] if failed else met[-1])}",
        )
    if failed and failed[0].rung == loosest:
        return Status.PROBABILITY, 1.0, f"an upper bound; {_words(failed[0])}"
    # A load that is commoner than the requirement's need not be a rung's own to show a failure.
    short = [
        each for each in tried if each.check.passes is False and each.governing <= needed.period * (1 + SAME_PERIOD)
    ]
    if short:
        return Status.FAIL, np.nan, _words(short[-1])
    unknown = [each.check.quantity for each in tried if each.check.passes is None and each.rung.is_requirement]
    return (
        Status.OPEN,
        np.nan,
        unknown[0] if unknown else f"needs loads at a return period of {needed.period:.0f} years",
    )


def _words(tried: _Tried) -> str:
    verb = "holds" if tried.check.passes else "fails"
    return f"it {verb} at the load of {tried.governing:.0f} years: {tried.check.quantity} is {tried.check.value:.3g}"

"""A semi-probabilistic test, repeated at the load of each category's limit (clause 2.6.3).

The strictest limit that is met, with all looser ones, bounds the cross-section's probability,
and so gives its category.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts, indices, texts
from ...columns import Column, Range
from ...models import inflow
from ..cases import Cases, Status
from ..common_inputs import LEVEL_SLIPS, level
from ..load_lines import StormWaves
from ..probabilistic.solving import need_loads
from ..wave_attack import has_lines, known_waves

_SAME_PERIOD = 1e-3
_OFTENEST = 0.5  # per year


class Peak(NamedTuple):
    """The height of a storm, from one wind direction."""

    level: float
    height: float
    period: float
    angle: float
    below: StormWaves | None = None
    """The waves at lower levels, with their angle in place of their direction."""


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


class _Tried(NamedTuple):
    rung: Rung
    period: float
    """Of the load that was used."""
    peak: Peak
    check: Check

    @property
    def stands_in(self) -> bool:
        return self.period > self.rung.period * (1 + _SAME_PERIOD)


_CALM = Peak(np.nan, np.nan, np.nan, np.nan)


def _severity(tried: _Tried) -> tuple[int, float]:
    return {True: 0, None: 1, False: 2}[tried.check.passes], tried.check.value


@dataclass(frozen=True)
class Ladder:
    clause: str
    at_norm: bool
    """The test is calibrated for the load at the norm; else for that at the cross-section's requirement."""
    period_column: str = "wave_period"

    def inputs(self) -> tuple[Column, ...]:
        when = "the norm" if self.at_norm else "the cross-section's requirement"
        period = "Tm-1,0" if self.period_column == "wave_period" else "Peak period"
        return (
            level(
                "design_level",
                f"Water level at {when}, to pass or fail on one load. Blank: the loads.",
                "rekenpeil",
                None,
                self.clause,
            ),
            Column(
                "design_wave_height",
                "Hm0 of that load, head-on.",
                "rekengolfhoogte",
                unit="m",
                valid=Range(0, 15),
                unit_slips=LEVEL_SLIPS,
                clause=self.clause,
            ),
            Column(
                "design_wave_period",
                f"{period} of that load.",
                "rekengolfperiode",
                unit="s",
                valid=Range(0.5, 30),
                clause=self.clause,
            ),
        )

    def climb(
        self, cases: Cases, where: Flags, test: Callable[[int, Peak, Rung], Check], loaded: Flags | None = None
    ) -> tuple[Ints, Floats, Texts]:
        """Status, probability and reason. Cases that are not `loaded` are tested without a storm."""
        loaded = where if loaded is None else where & loaded
        has_waves = self._check(cases, where, loaded)
        status, probability, reason = np.full(len(cases), Status.OPEN), np.full(len(cases), np.nan), texts(len(cases))
        records = defaultdict(list)
        for done, case in enumerate(rows := indices(where & cases.unobstructed() & (not cases.only_checks))):
            cases.progress(done / len(rows), "")
            rungs, tried = self._rungs(cases, case), []
            for number, rung in enumerate(rungs):
                peaks, period = (
                    self._peaks(cases, case, rung, bool(has_waves[case])) if loaded[case] else ([_CALM], rung.period)
                )
                if peaks:
                    tried.append(
                        max((_Tried(rung, period, peak, test(case, peak, rung)) for peak in peaks), key=_severity)
                    )
                    records[number, tried[-1].check.quantity, tried[-1].check.unit].append((case, tried[-1]))
            status[case], probability[case], reason[case] = _conclude(tried, rungs[0], self._needed(cases, case))
        self._record(cases, records)
        cases.refuse_each("", np.where((status == Status.OPEN), reason, ""))
        return status, probability, reason

    def _check(self, cases: Cases, where: Flags, loaded: Flags) -> Flags:
        names = [each.name for each in self.inputs()]
        typed = np.any([cases.given(name) for name in names], axis=0)
        cases.need(*names, where=loaded & typed)
        unset = ~(cases.share * cases.norm / cases.length_effect > 0)
        without_limits = np.ones(len(cases), dtype=bool) if cases.limits is None else ~(cases.limits > 0).all(axis=1)
        cause = "has no requirement on this trajectory; give omega and n in the settings"
        cases.refuse(where & (without_limits | (unset & (typed | self.at_norm))), "", cause)
        from_loads = loaded & ~typed
        has_waves = known_waves(cases, from_loads)
        need_loads(cases, "water_level", from_loads & ~has_lines(cases))
        need_loads(cases, self.period_column, has_waves)
        return has_waves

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

    def _peaks(self, cases: Cases, case: int, rung: Rung, has_waves: bool) -> tuple[list[Peak], float]:
        """With their return period. Loads are not extrapolated: for a commoner one the lowest given stands in."""
        if not np.isnan(cases["design_level"][case]) or cases.loads is None:
            typed = Peak(
                cases["design_level"][case], cases["design_wave_height"][case], cases["design_wave_period"][case], 0
            )
            return [typed] * rung.is_requirement, rung.period
        lines, location, orientation = cases.loads.lines, cases.loads.location[[case]], cases["orientation"][case]
        line, (shortest, longest) = lines.of(location)[1], lines.given_periods(int(location[0]))
        period = max(rung.period, shortest)
        if period > longest * (1 + _SAME_PERIOD):
            return [], period
        water, at = float(lines.level_at(location, np.array([period]))[0]), np.full(len(line), np.log(period))
        if not has_waves:
            return [Peak(water, 0.0, 1.0, 0.0)], period
        below = next(
            (waves for given, waves in lines.storms.get(int(location[0]), ()) if given >= period * (1 - _SAME_PERIOD)),
            None,
        )
        if below is not None:
            angles = np.nan_to_num(inflow.angle_of_attack(below.direction, orientation))
            below = below._replace(direction=np.maximum(angles - cases.bend[case], 0))
        periods = getattr(lines, self.period_column).at(line, at)
        angles = lines.angle(line, np.full(len(line), orientation), cases.bend[case])
        waves = zip(lines.wave_height.at(line, at), periods, angles)
        return [Peak(water, *each, below) for each in waves], period

    def _record(self, cases: Cases, records: dict[tuple[int, str, str], list[tuple[int, _Tried]]]) -> None:
        for (_, quantity, unit), entries in sorted(records.items()):
            case, tried = zip(*entries)
            rungs, periods, peaks, checks = zip(*tried)
            own, outcome = (
                np.array(case),
                np.array([{True: "pass", False: "fail", None: "open"}[each.passes] for each in checks], dtype=object),
            )
            for name, values, own_unit in (
                ("probability tested", [each.probability for each in rungs], "1/year"),
                ("return period of its load", periods, "year"),
                ("water level", [each.level for each in peaks], "m+NAP"),
                ("wave height", [each.height for each in peaks], "m"),
            ):
                known = ~np.isnan(values)
                cases.steps.record_for(own[known], "2.6.3", name, np.array(values)[known], own_unit)
            value, limit = np.array([(each.value, each.limit) for each in checks]).T
            cases.steps.record_for(own, self.clause, quantity, value, unit, limit=limit, outcome=outcome)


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
    short = [each for each in tried if each.check.passes is False and each.period <= needed.period * (1 + _SAME_PERIOD)]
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
    return f"it {verb} at the load of {tried.period:.0f} years: {tried.check.quantity} is {tried.check.value:.3g}"

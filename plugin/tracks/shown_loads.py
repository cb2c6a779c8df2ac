"""The waves and levels that the loads show for each case, and doubts on typed ones. The tolerances are ours."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, group_ids
from ..models.inflow import OFFSHORE
from .cases import Cases
from .design_waves import SAME_PERIOD, highest_in_storms, highest_waves
from .doubts import Scope

_RIPPLES = 0.25  # m; harmless even to grass (11.1 E.3)


class Shown(NamedTuple):
    """NaN where the loads do not say."""

    value: Floats
    least: Floats
    """Also known from a line that stops short."""


def has_lines(cases: Cases) -> Flags:
    if cases.loads is None:
        return np.zeros(len(cases), dtype=bool)
    return np.isin(cases.loads.location, cases.loads.lines.location)


def given_periods(cases: Cases, where: Flags) -> tuple[Floats, Floats]:
    """The shortest and longest return period of each case's loads; NaN without."""
    found, own = np.full((2, len(cases)), np.nan), where & has_lines(cases)
    if cases.loads is not None and own.any():
        distinct, entry = np.unique(cases.loads.location[own], return_inverse=True)
        found[:, own] = np.array([cases.loads.lines.given_periods(each) for each in distinct.tolist()])[entry].T
    return found[0], found[1]


def angles_of_attack(cases: Cases, case: Ints, line: Ints) -> Floats:
    """Head-on where the orientation is not known."""
    if cases.loads is None:
        raise ValueError("waves need loads")
    typed = cases.values.get("orientation", cases.orientation)
    orientation = np.where(np.isnan(typed), cases.orientation, typed)
    return cases.loads.lines.angle(line, orientation[case], cases.bend[case])


def wave_height_at(cases: Cases, has_waves: Flags, period: Floats, widest: float = OFFSHORE) -> Floats:
    """The highest up to the period, of the wind directions within this angle; 0 without waves."""
    heights = np.zeros(len(cases))
    if cases.loads is not None and has_waves.any():
        (lines, location), own = cases.loads, np.flatnonzero(has_waves)
        owner, line = lines.of(location[own])
        arrives = angles_of_attack(cases, own[owner], line) < widest
        case = own[owner[arrives]]
        np.maximum.at(heights, case, highest_waves(lines, line[arrives], np.log(period[case])))
        for each in np.unique(case).tolist() if lines.storms else ():
            heights[each] = max(heights[each], highest_in_storms(lines, int(location[each]), period[each]))
    return heights


def waves_shown(cases: Cases, where: Flags, period: Floats, widest: float = OFFSHORE) -> Shown:
    """Hm0, whatever the row says of its shelter."""
    shortest, longest = given_periods(cases, where)
    known = shortest <= period * (1 + SAME_PERIOD)
    if cases.loads is not None and known.any():
        known[known] = cases.loads.lines.faults["wave_height"][cases.loads.location[known]] == ""
    least = np.where(known, wave_height_at(cases, known, np.minimum(period, longest), widest), np.nan)
    return Shown(np.where(period <= longest * (1 + SAME_PERIOD), least, np.nan), least)


def level_shown(cases: Cases, where: Flags, period: Floats) -> Shown:
    shortest, longest = given_periods(cases, where)
    least, own = np.full(len(cases), np.nan), np.flatnonzero(shortest <= period * (1 + SAME_PERIOD))
    if cases.loads is not None and len(own):
        location, within = cases.loads.location[own], np.minimum(period, longest)[own]
        same, first = group_ids(location, within)
        least[own] = cases.loads.lines.level_at(location[first], within[first])[same]
    return Shown(np.where(period <= longest * (1 + SAME_PERIOD), least, np.nan), least)


def doubt_against_loads(cases: Cases, where: Flags, name: str, shown: Floats, scope: Scope = Scope.RELEVANT) -> None:
    typed = cases[name]
    cases.doubt(where, lambda case: f"{name} is {typed[case]:.3g}, but the loads show {shown[case]:.3g}", scope)


def far_lower(waves: Floats, others: Floats) -> Flags:
    return waves < 0.8 * others - 0.05


def doubt_wave_height(
    cases: Cases, where: Flags, name: str, period: Floats, widest: float = OFFSHORE, scope: Scope = Scope.RELEVANT
) -> None:
    typed = where & cases.typed(name)
    if typed.any():
        least, most = waves_shown(cases, typed, period, widest).least, waves_shown(cases, typed, period, np.inf).value
        doubt_against_loads(cases, far_lower(cases[name], least), name, least, scope)
        doubt_against_loads(cases, cases[name] > 2 * most + 0.5, name, most, scope)


def doubt_shelter(cases: Cases, where: Flags) -> None:
    waves = waves_shown(cases, where & (cases["sheltered"] == 1), 1 / cases.norm).least
    cases.doubt(
        waves >= _RIPPLES,
        lambda case: f"sheltered is yes, but the loads show waves of {waves[case]:.2f} m towards the dike",
    )

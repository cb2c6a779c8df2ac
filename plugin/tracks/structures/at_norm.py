"""The water at the norm, and doubts about a structure's levels that leave it without any load."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats
from ..cases import Cases
from ..doubts import Scope

INNER_TOLERANCE = 0.5  # m that a typed inner level may lie above that of the loads


class Water(NamedTuple):
    """Per case. Levels are NaN where the loads give none; waves are then 0, as behind a shelter."""

    level: Floats
    waves: Floats
    inner: Floats


def water(cases: Cases) -> Water:
    level, waves, inner = np.full((3, len(cases)), np.nan)
    if cases.loads is not None:
        lines, location = cases.loads
        case = np.flatnonzero(location >= 0)
        case = case[lines.faults["water_level"][location[case]] == ""]
        if len(case):
            period = 1 / cases.norm[case]
            level[case] = lines.level_at(location[case], period)
            owner, line = lines.of(location[case])
            for column, found, given in (
                ("wave_height", waves, lines.wave_height),
                ("inner_level", inner, lines.inner_level),
            ):
                values = given.at(line, np.log(period)[owner])
                np.fmax.at(
                    found, case[owner], np.where(lines.faults[column][location[case[owner]]] == "", values, np.nan)
                )
    return Water(level, np.where(cases.values.get("sheltered", 0) == 1, 0, np.nan_to_num(waves)), inner)


def doubt_above(cases: Cases, column: str, where: Flags, outer: Floats, reach: Floats | float = 0.0) -> None:
    """For a level that the water, with waves that `reach` above it, must pass before anything can happen."""
    level = cases[column]
    cases.doubt(
        where & (level >= outer + reach),
        lambda n: f"{column} is {level[n]:.2f} m+NAP, and the outer water at the norm only {outer[n]:.2f}",
        Scope.DETAILED,
    )


def doubt_inner_level(cases: Cases, where: Flags, found: Water) -> None:
    """`where` are the parts that use it."""
    where, typed = cases.in_whole(where) & cases.is_lead, cases["inner_level"]
    doubt_above(cases, "inner_level", where, found.level)
    cases.doubt(
        where & np.isnan(typed) & (found.inner >= found.level),
        lambda n: (
            f"at the norm the loads have {found.inner[n]:.2f} m+NAP inside, and only {found.level[n]:.2f} outside"
        ),
        Scope.DETAILED,
    )
    doubt_typed_inner_level(cases, where, found, Scope.DETAILED)


def doubt_typed_inner_level(cases: Cases, where: Flags, found: Water, scope: Scope) -> None:
    typed = cases["inner_level"]
    cases.doubt(
        where & (typed > found.inner + INNER_TOLERANCE),
        lambda n: f"inner_level is {typed[n]:.2f} m+NAP, but the loads have {found.inner[n]:.2f} at the norm",
        scope,
    )


def doubt_level_behind(cases: Cases, found: Water) -> None:
    """A lock's chamber may be held higher than the inner water, but that takes head off the part."""
    behind, inner = cases["level_behind"], np.where(cases.given("inner_level"), cases["inner_level"], found.inner)
    cases.doubt(
        cases.typed("level_behind") & (np.round(behind - inner, 3) > INNER_TOLERANCE),
        lambda n: f"level_behind is {behind[n]:.2f} m+NAP, but the inner level only {inner[n]:.2f}",
        Scope.DETAILED,
    )


def doubt_inflow(cases: Cases, flows: Flags, through_water: Flags, found: Water) -> None:
    """`flows` are the parts with an inflow model; those `through_water` meet the inner level."""
    doubt_above(cases, "critical_level", cases.is_lead, found.level)
    inner = np.where(cases.given("inner_level"), cases["inner_level"], found.inner)
    full = inner + cases["storage_rise"]
    cases.doubt(
        cases.is_lead & cases.in_whole(flows & through_water) & (inner < found.level) & (full > found.level),
        lambda n: (
            f"storage_rise lets the inner water rise to {full[n]:.2f} m+NAP, above the outer water at the norm,"
            f" {found.level[n]:.2f}"
        ),
        Scope.DETAILED,
    )

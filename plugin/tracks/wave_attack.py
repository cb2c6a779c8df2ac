"""Waves on a dike's outer slope, for the tracks that need them at the norm."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..columns import AT_THE_NORM, STAYS, WORKED_OUT, Column, Range
from ..conditions import Blank
from ..geometry.profile import Mark, Profiles
from ..models import inflow, overtopping
from ..models.overtopping import FLATTEST_SLOPE, STEEPEST_BERM, STEEPEST_SLOPE, Segment
from .cases import Blocks, Cases
from .common_inputs import EXPOSURE, LEVEL_SLIPS, WATER_LEVEL
from .design_waves import SAME_PERIOD, falling_points, scatter_factor
from .probabilistic.solving import meets_waves, need_loads
from .shown_loads import angles_of_attack, doubt_shelter, doubt_wave_height, given_periods, has_lines, wave_height_at

SMALL_DISCHARGE = 0.1  # l/s/m; up to this STMI governs, and above it GABI (8.2, chapter 14)
_OUTER = [Mark.OUTER_TOE, Mark.OUTER_BERM_EDGE, Mark.OUTER_BERM_FOOT, Mark.OUTER_CREST]
TOE, BERM_EDGE, BERM_FOOT, CREST = range(len(_OUTER))
"""The columns that `outer_points` gives."""

# fmt: off
ROUGHNESS = Column("roughness", "Influence factor of the outer slope's roughness; 1 for grass and asphalt.", "ruwheid",
                   unit="-", valid=Range(0.5, 1), default=1.0, clause="TAW 2002", under_change=STAYS, symbol="γ_f")
_DIRECTION = tuple(column for column in EXPOSURE if column.name != "accuracy")
WAVE_INPUTS = (
    Column("wave_height", "Hm0 at the norm. Blank: from the loads.", "golfhoogte", ("hm0",), unit="m",
           valid=Range(0, 15), unit_slips=LEVEL_SLIPS, clause="2.3", under_change=AT_THE_NORM, symbol="H_m0"),
    *_DIRECTION,
)
DISCHARGE_INPUTS = (
    Column("overtopping", "Overtopping discharge at the norm. Blank: from the profile and the loads.", "overslagdebiet",
           unit="l/s/m", valid=Range(0, 5000), clause="8.2 G.1", under_change=WORKED_OUT, symbol="q"),
    replace(WATER_LEVEL, required=False),
    *(replace(column, applies=Blank("overtopping")) for column in (ROUGHNESS, *_DIRECTION)),
)
# fmt: on


def outer_points(profiles: Profiles) -> tuple[Floats, Floats, Flags]:
    """Toe, berm and crest in columns; and which profiles have that berm."""
    return profiles.x[:, _OUTER], profiles.z[:, _OUTER], ~np.isnan(profiles.x[:, Mark.OUTER_BERM_EDGE])


def points_of(has_berm: bool) -> list[int]:
    """The columns of `outer_points` that such a slope has."""
    return [TOE, BERM_EDGE, BERM_FOOT, CREST] if has_berm else [TOE, CREST]


def segments(x: list[Floats], z: list[Floats], roughness: Floats) -> list[Segment]:
    """From two points, or four with a berm between. A berm that falls landward counts as level."""
    if len(z) == len(_OUTER):
        z = [z[TOE], np.minimum(z[BERM_EDGE], z[BERM_FOOT]), z[BERM_FOOT], z[CREST]]
    return [Segment(z[n], z[n + 1], x[n + 1] - x[n], roughness, is_berm=n == BERM_EDGE) for n in range(len(x) - 1)]


def check_outer_slope(cases: Cases, where: Flags) -> None:
    """Refuse what the overtopping model does not cover."""
    cases.need_site(where)
    if cases.profiles is None:
        return
    x, z, has_berm = outer_points(cases.profiles)
    with np.errstate(divide="ignore", invalid="ignore"):
        lower, berm, upper = (np.diff(z) / np.diff(x)).T
        whole = (z[:, CREST] - z[:, TOE]) / (x[:, CREST] - x[:, TOE])
    slopes = np.where(has_berm, [lower, upper], whole)
    outside = ((slopes < FLATTEST_SLOPE - 1e-9) | (slopes > STEEPEST_SLOPE + 1e-9)).any(axis=0) | (
        abs(berm) > STEEPEST_BERM + 1e-9
    )
    cause = "has a profile beyond the overtopping model: slopes must be from 1:8 to 1:1, and a berm 1:15 or flatter"
    cases.refuse(where & outside, "", cause)


@contextmanager
def lacking(cases: Cases, blocks: Blocks | None) -> Iterator[Flags]:
    """For a part of a test that the rest can do without. The flags are set afterwards, on the cases refused in it.

    Its refusals block only what `blocks` says, or are dropped.
    """
    before, refused = len(cases.obstacles), np.zeros(len(cases), dtype=bool)
    yield refused
    own = cases.obstacles[before:]
    for obstacle in own:
        refused |= obstacle.where
    cases.obstacles[before:] = [] if blocks is None else [each._replace(blocks=int(blocks)) for each in own]


def known_waves(cases: Cases, where: Flags) -> Flags:
    """Those that meet waves. A case that is not sheltered is refused without usable loads."""
    exposed, has_line = where & (cases["sheltered"] != 1), has_lines(cases)
    need_loads(cases, "water_level", exposed & ~has_line)
    return meets_waves(cases, exposed & has_line)


def stops_short(cases: Cases, where: Flags) -> Flags:
    """Of the norm."""
    _, longest = given_periods(cases, where)
    return longest * cases.norm < 1 - SAME_PERIOD


def _waves_at_norm(cases: Cases, column: str, where: Flags) -> Flags:
    """Those that meet waves. Neither waves nor their absence are extrapolated to the norm."""
    has_waves = known_waves(cases, where)
    short = stops_short(cases, where & (cases["sheltered"] != 1))
    cases.refuse(short, column, "is blank, and the loads do not reach the norm")
    return has_waves


def fill_wave_height(cases: Cases, where: Flags, clause: str, widest: float = inflow.OFFSHORE) -> Floats:
    """The highest Hm0 up to the norm, as given or from the loads; else NaN."""
    doubt_wave_height(cases, where, "wave_height", 1 / cases.norm, widest)
    doubt_shelter(cases, where)
    wanted = where & ~cases.given("wave_height")
    with lacking(cases, Blocks.DETAILED_TEST) as unknown:
        has_waves = _waves_at_norm(cases, "wave_height", wanted)
    heights = wave_height_at(cases, has_waves & ~unknown, 1 / cases.norm, widest)
    cases.derive("wave_height", np.where(wanted & ~unknown, heights, np.nan), "m", clause, "loads")
    return cases["wave_height"]


def waves_for_simple_test(cases: Cases, where: Flags, clause: str) -> Floats:
    """From any direction (11.1). A simple test may be skipped, so unknown waves do not block the detailed one."""
    with lacking(cases, None):
        return fill_wave_height(cases, where, clause, np.inf)


def discharge_at_norm(cases: Cases, where: Flags, clause: str) -> Floats:
    """[l/s/m] as given, or the highest up to the norm, with the model's design factors; else NaN."""
    given, typed = cases["overtopping"], where & cases.given("overtopping")
    doubt_shelter(cases, where & ~typed)
    found = _discharge(cases, where & ~typed, Blocks.DETAILED_TEST)
    cases.steps.record(clause, "overtopping", found, "l/s/m", source="profile and loads", where=~np.isnan(found))
    shown = _discharge(cases, typed, None)
    low, high = np.minimum(given, shown), np.maximum(given, shown)
    # The tolerances are ours: a factor of 2 across the limit that decides, and else of 10.
    cases.doubt(
        (high > SMALL_DISCHARGE) & (high > low * np.where(low <= SMALL_DISCHARGE, 2, 10)),
        lambda case: f"overtopping is {given[case]:.3g} l/s/m, but the profile and the loads give {shown[case]:.3g}",
    )
    return np.where(np.isnan(found), given, found)


def _discharge(cases: Cases, where: Flags, blocks: Blocks | None) -> Floats:
    with lacking(cases, blocks) as unknown:
        cases.need("water_level", where=where)
        check_outer_slope(cases, where)
        has_waves = _waves_at_norm(cases, "overtopping", where)
        need_loads(cases, "wave_period", has_waves)
    found, where = np.zeros(len(cases)), where & ~unknown
    if cases.profiles is None or not where.any():
        return np.full(len(cases), np.nan)
    x, z, has_berm = outer_points(cases.profiles)
    for points, own in ((points_of(has_berm=False), ~has_berm), (points_of(has_berm=True), has_berm)):
        if (where & has_waves & own).any():
            case, level, height, period, angle = _loads_up_to_norm(cases, where & has_waves & own)
            profile = segments(list(x[case][:, points].T), list(z[case][:, points].T), cases["roughness"][case])
            load = (np.minimum(level, z[case, CREST]), height, period, angle, overtopping.DESIGN_FACTORS)
            _, discharge = overtopping.run_up_and_discharge(profile, *load)
            np.maximum.at(found, case, discharge)
    found += inflow.free_flow(cases["water_level"] - z[:, CREST], np.ones(1))
    return np.where(where, 1000 * found, np.nan)


def _loads_up_to_norm(cases: Cases, where: Flags) -> tuple[Ints, Floats, Floats, Floats, Floats]:
    """Case, water level, Hm0, period and angle: per wind direction at the norm, and wherever its waves fall before."""
    if cases.loads is None:
        raise ValueError("waves need loads")
    (lines, location), own = cases.loads, np.flatnonzero(where)
    owner, line = lines.of(location[own])
    case = own[owner]
    at_norm = -np.log(cases.norm[case])
    commoner, earlier = falling_points(lines, line, at_norm)
    lower = np.zeros(len(commoner))
    if len(commoner):
        high, low = (lines.level_at(location[case[commoner]], np.exp(each)) for each in (at_norm[commoner], earlier))
        lower = high - low
    entry, at = np.append(np.arange(len(line)), commoner), np.append(at_norm, earlier)
    level = cases["water_level"][case[entry]] - np.append(np.zeros(len(line)), lower)
    height = lines.wave_height.at(line[entry], at) * scatter_factor(lines, line, at_norm)[entry]
    return case[entry], level, height, lines.wave_period.at(line[entry], at), angles_of_attack(cases, case, line)[entry]

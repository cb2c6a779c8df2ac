"""Waves on a dike's outer slope, for the tracks that need them at the norm."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..columns import Column, Range
from ..geometry.profile import Mark, Profiles
from ..models import inflow, overtopping
from ..models.overtopping import FLATTEST_SLOPE, STEEPEST_BERM, STEEPEST_SLOPE, Segment
from .cases import Cases
from .common_inputs import EXPOSURE, LEVEL_SLIPS, WATER_LEVEL
from .probabilistic.solving import meets_waves, need_loads

SMALL_DISCHARGE = 0.1  # l/s/m; up to this STMI governs, and above it GABI (8.2, chapter 14)
_OUTER = [Mark.OUTER_TOE, Mark.OUTER_BERM_EDGE, Mark.OUTER_BERM_FOOT, Mark.OUTER_CREST]

# fmt: off
ROUGHNESS = Column("roughness", "Influence factor of the outer slope's roughness; 1 for grass and asphalt.", "ruwheid",
                   unit="-", valid=Range(0.5, 1), default=1.0, clause="TAW 2002")
_DIRECTION = tuple(column for column in EXPOSURE if column.name != "accuracy")
WAVE_INPUTS = (
    Column("wave_height", "Hm0 at the norm. Blank: from the loads.", "golfhoogte", ("hm0",), unit="m",
           valid=Range(0, 15), unit_slips=LEVEL_SLIPS, clause="2.3"),
    *_DIRECTION,
)
DISCHARGE_INPUTS = (
    Column("overtopping", "Overtopping discharge at the norm. Blank: from the profile and the loads.", "overslagdebiet",
           unit="l/s/m", valid=Range(0, 5000), clause="8.2 G.1"),
    replace(WATER_LEVEL, required=False),
    ROUGHNESS,
    *_DIRECTION,
)
# fmt: on


def outer_points(profiles: Profiles) -> tuple[Floats, Floats, Flags]:
    """Toe, berm and crest in columns; and which profiles have that berm."""
    return profiles.x[:, _OUTER], profiles.z[:, _OUTER], ~np.isnan(profiles.x[:, Mark.OUTER_BERM_EDGE])


def segments(x: list[Floats], z: list[Floats], roughness: Floats) -> list[Segment]:
    """From two points, or four with a berm between. A berm that falls landward counts as level."""
    if len(z) == 4:
        z = [z[0], np.minimum(z[1], z[2]), z[2], z[3]]
    return [Segment(z[n], z[n + 1], x[n + 1] - x[n], roughness, n == 1) for n in range(len(x) - 1)]


def check_outer_slope(cases: Cases, where: Flags) -> None:
    """Refuse what the overtopping model does not cover."""
    cases.need_site(where)
    if cases.profiles is None:
        return
    x, z, has_berm = outer_points(cases.profiles)
    with np.errstate(divide="ignore", invalid="ignore"):
        lower, berm, upper = (np.diff(z) / np.diff(x)).T
        whole = (z[:, 3] - z[:, 0]) / (x[:, 3] - x[:, 0])
    slopes = np.where(has_berm, [lower, upper], whole)
    outside = ((slopes < FLATTEST_SLOPE - 1e-9) | (slopes > STEEPEST_SLOPE + 1e-9)).any(axis=0) | (
        abs(berm) > STEEPEST_BERM + 1e-9
    )
    cause = "has a profile beyond the overtopping model: slopes must be from 1:8 to 1:1, and a berm 1:15 or flatter"
    cases.refuse(where & outside, "", cause)


def directions(cases: Cases, where: Flags, period: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """For these cases, which meet waves: an entry per wind direction, with its case, line, angle and log period."""
    if cases.loads is None:
        raise ValueError("waves need loads")
    case = np.flatnonzero(where)
    owner, line = cases.loads.lines.of(cases.loads.location[case])
    return (
        case[owner],
        line,
        cases.loads.lines.angle(line, cases["orientation"][case[owner]], cases.bend[case[owner]]),
        np.log(period[case[owner]]),
    )


def wave_height_at(cases: Cases, has_waves: Flags, period: Floats, widest: float = inflow.OFFSHORE) -> Floats:
    """The highest of the wind directions within this angle; 0 without waves."""
    heights = np.zeros(len(cases))
    if cases.loads is not None and has_waves.any():
        case, line, angle, log_period = directions(cases, has_waves, period)
        np.maximum.at(heights, case, cases.loads.lines.wave_height.at(line, log_period) * (angle < widest))
    return heights


def has_lines(cases: Cases) -> Flags:
    if cases.loads is None:
        return np.zeros(len(cases), dtype=bool)
    return np.isin(cases.loads.location, cases.loads.lines.location)


def known_waves(cases: Cases, where: Flags) -> Flags:
    """Those that meet waves. A case that is not sheltered is refused without usable loads."""
    exposed, has_line = where & (cases["sheltered"] != 1), has_lines(cases)
    need_loads(cases, "water_level", exposed & ~has_line)
    return meets_waves(cases, exposed & has_line)


def _refuse_short_lines(cases: Cases, column: str, where: Flags) -> Flags:
    """Waves are not extrapolated to the norm. Gives the cases whose line stops short of it."""
    short = np.zeros(len(cases), dtype=bool)
    if cases.loads is not None:
        longest = [cases.loads.lines.given_periods(each)[1] for each in cases.loads.location[where].tolist()]
        short[where] = np.array(longest) * cases.norm[where] < 0.999
    cases.refuse(short, column, "is blank, and the loads do not reach the norm")
    return short


def fill_wave_height(cases: Cases, where: Flags, clause: str, widest: float = inflow.OFFSHORE) -> Floats:
    """Hm0 at the norm, as given or from the loads; else NaN."""
    wanted, before = where & ~cases.given("wave_height"), len(cases.obstacles)
    has_waves = known_waves(cases, wanted)
    for obstacle in cases.obstacles[before:]:
        wanted &= ~obstacle.where
    wanted &= ~_refuse_short_lines(cases, "wave_height", has_waves & wanted)
    heights = wave_height_at(cases, has_waves & wanted, 1 / cases.norm, widest)
    cases.derive("wave_height", np.where(wanted, heights, np.nan), "m", clause, "loads")
    return cases["wave_height"]


def waves_for_simple_test(cases: Cases, where: Flags, clause: str) -> Floats:
    """From any direction (11.1). A simple test may be skipped, so unknown waves do not block the detailed one."""
    before = len(cases.obstacles)
    heights = fill_wave_height(cases, where, clause, np.inf)
    del cases.obstacles[before:]
    return heights


def discharge_at_norm(cases: Cases, where: Flags, clause: str) -> Floats:
    """[l/s/m] as given, or with the model's design factors in the least favourable wind direction; else NaN."""
    wanted = where & ~cases.given("overtopping")
    before = len(cases.obstacles)
    cases.need("water_level", where=wanted)
    check_outer_slope(cases, wanted)
    has_waves = known_waves(cases, wanted)
    need_loads(cases, "wave_period", has_waves)
    for obstacle in cases.obstacles[before:]:
        wanted &= ~obstacle.where
    wanted &= ~_refuse_short_lines(cases, "overtopping", has_waves & wanted)
    if cases.profiles is None or not wanted.any():
        return cases["overtopping"]
    x, z, has_berm = outer_points(cases.profiles)
    level, found = cases["water_level"], np.zeros(len(cases))
    for points, own in (([0, 3], ~has_berm), ([0, 1, 2, 3], has_berm)):
        if cases.loads is not None and (wanted & has_waves & own).any():
            case, line, angle, log_period = directions(cases, wanted & has_waves & own, 1 / cases.norm)
            profile = segments(list(x[case][:, points].T), list(z[case][:, points].T), cases["roughness"][case])
            height, period = (
                each.at(line, log_period) for each in (cases.loads.lines.wave_height, cases.loads.lines.wave_period)
            )
            waves = (np.minimum(level, z[:, 3])[case], height, period, angle, overtopping.DESIGN_FACTORS)
            np.maximum.at(found, case, overtopping.run_up_and_discharge(profile, *waves)[1])
    found = 1000 * (found + inflow.free_flow(level - z[:, 3], np.ones(1)))
    cases.steps.record(clause, "overtopping", found, "l/s/m", source="profile and loads", where=wanted)
    return np.where(wanted, found, cases["overtopping"])

"""A revetment zone on the outer slope, and the course of the storm that it meets."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Flags, Floats
from ...columns import RISES, STAYS, Column, Helps, Level, Range, positive
from ...conditions import When, is_not
from ...geometry.profile import OUTER_SIDE, Mark
from ...models.inflow import OFFSHORE
from ...models.revetments.storm import Spells, time_at_levels
from ..cases import Cases, Status
from ..checks import Doubted, InputCheck, RuledOut
from ..common_inputs import OUTER_SLOPE, level, question
from ..doubts import Scope
from ..shown_loads import given_periods, level_shown, waves_shown
from ..simple_test import SimpleTest
from ..sites import AtProfiles, RowTest
from .storms import Peak

POINT_SPACING = 0.1  # m of height, clause 11.2
EDGES = ("lower_level", "upper_level")
STORM = ("mean_level", "storm_duration", "peak_duration", "tidal_amplitude")
PRESENT = is_not("present", "no")
# Tolerances of the checks; ours.
ABOVE_CREST, _SHORTEST_STORM = 1.0, 6.0  # m and hours
_SLACK, _RUN_UP, _OFTEN = 0.5, 3.0, 10.0  # m, wave heights and years
IMPACT_ZONE = 0.25  # wave heights above the water, step E.1 of clause 9.1

# fmt: off
MEAN_LEVEL = level("mean_level", "Mean outside water level.", "gemiddelde_waterstand", None, "annex II",
                   under_change=RISES, symbol="h_mean")
_STORM_INPUTS = (
    MEAN_LEVEL,
    Column("storm_duration", "How long the surge and its waves last.", "stormduur", unit="hour", valid=positive(2000),
           clause="annex II", under_change=STAYS),
    Column("peak_duration", "How long the surge stays at its peak.", "topduur", unit="hour", valid=Range(0, 2000),
           clause="annex II", under_change=STAYS),
    Column("tidal_amplitude", "Half the tidal range; 0 for none.", "getijamplitude", unit="m", valid=Range(0, 4),
           clause="annex II", under_change=STAYS),
)


def zone_inputs(
    clause: str,
    lower_needed: When | None = None,
    upper_needed: When | None = None,
    slope_needed: When | None = None,
    lower_helps: Helps | None = None,
) -> tuple[Column, ...]:
    return (
        question("present", "This kind of revetment lies here; no makes the track not relevant.", "aanwezig", clause,
                 under_change=STAYS),
        level("lower_level", "Lower edge of the zone. Blank: from its polygon on the profile.", "ondergrens_bekleding",
              None, clause, under_change=STAYS, needed=lower_needed, applies=PRESENT, helps=lower_helps,
              symbol="z_low", drawn_as=Level.LOWER_EDGE),
        level("upper_level", "Its upper edge. Blank: the same.", "bovengrens_bekleding", None, clause,
              under_change=STAYS, needed=upper_needed, applies=PRESENT, symbol="z_up", drawn_as=Level.UPPER_EDGE),
        replace(OUTER_SLOPE, description="The n of 1:n. Blank: the steepest outer slope of the profile.", clause=clause,
                needed=slope_needed, applies=PRESENT),
    )
# fmt: on


def storm_inputs(needed: When | None = None, applies: When | None = None) -> tuple[Column, ...]:
    return tuple(replace(column, needed=needed, applies=applies) for column in _STORM_INPUTS)


def where_present(*columns: Column) -> tuple[Column, ...]:
    """For shared inputs, which a form need not offer where the revetment is not."""
    return tuple(replace(column, applies=PRESENT) for column in columns)


def crest(cases: Cases) -> Floats:
    return np.full(len(cases), np.nan) if cases.profiles is None else cases.profiles.crest_height


def absent_but_filled(*names: str) -> Doubted:
    def where(cases: Cases) -> Flags:
        return (cases["present"] == 0) & np.any([cases.typed(name) for name in names], axis=0)

    return Doubted("present is no, but the row describes what lies there", names, where, Scope.ANY)


def zone_checks(*descriptions: str) -> tuple[InputCheck, ...]:
    """`descriptions` are the columns that only a revetment that is there can have."""
    return (
        absent_but_filled(*EDGES, *descriptions),
        RuledOut("lower_level", "is above upper_level", lambda cases: cases["lower_level"] > cases["upper_level"]),
        RuledOut(
            "lower_level",
            "is above the crest of the profile",
            lambda cases: (cases["lower_level"] > crest(cases)) & (cases["present"] != 0),
        ),
        RuledOut(
            "mean_level",
            "is above the water level at the norm",
            lambda cases: cases["mean_level"] > cases["water_level"],
        ),
    )


STORM_CHECKS = (
    RuledOut(
        "mean_level",
        "gives, with the tide, an ordinary high water above the peak of the storm",
        lambda cases: (
            cases["mean_level"] + np.nan_to_num(cases["tidal_amplitude"])
            > np.fmin(cases["design_level"], cases["water_level"])
        ),
    ),
    Doubted(
        "the storm is unusually short",
        ("storm_duration",),
        lambda cases: cases["storm_duration"] < _SHORTEST_STORM,
        Scope.DETAILED,
    ),
)
LOW_GROUNDWATER = Doubted(
    "the design groundwater lies below the mean outside water",
    ("groundwater_level", "mean_level"),
    lambda cases: cases["groundwater_level"] < cases["mean_level"] - _SLACK,
)


def loaded_slope(cases: Cases) -> tuple[Floats, Floats]:
    """The levels between which the outer slope is surely loaded; NaN where that is not known.

    Without a profile the toe may be high and the crest low, so less of the slope is sure to be there.
    """
    everywhere, level = np.ones(len(cases), dtype=bool), np.fmax(cases["water_level"], cases["design_level"])
    waves = np.where(cases["sheltered"] == 1, 0, waves_shown(cases, everywhere, 1 / cases.norm).least)
    waves = np.nan_to_num(np.fmax(np.fmax(waves, cases["design_wave_height"]), cases.values.get("wave_height", np.nan)))
    low = np.fmin(level_shown(cases, everywhere, np.fmax(given_periods(cases, everywhere)[0], _OFTEN)).least, level)
    high = level + IMPACT_ZONE * waves
    if cases.profiles is not None:
        toe, top = cases.profiles.z[:, Mark.OUTER_TOE], cases.profiles.z[:, Mark.OUTER_CREST]
        low = np.where(np.isnan(toe), low, np.maximum(toe + _SLACK, np.nan_to_num(cases["mean_level"])))  # blank: NAP
        high = np.where(np.isnan(top), high, np.fmin(top - _SLACK, level + _RUN_UP * waves))
    return np.fmax(low, np.where(np.isnan(low), np.nan, cases["mean_level"])), high


def site(wanted: RowTest) -> AtProfiles:
    """`wanted` picks the rows that get as far as needing a shape."""

    def needs_profile(filled: Callable[[str], Flags]) -> Flags:
        return wanted(filled) & ~np.all([filled(name) for name in (*EDGES, "outer_slope")], axis=0)

    return AtProfiles(needs_profile, OUTER_SIDE, {"outer_slope": lambda profiles: profiles.slope(inner=False)})


def begin(cases: Cases) -> SimpleTest:
    test = SimpleTest(cases)
    test.step("2.2", "no such revetment", cases["present"], cases["present"] == 0, Status.NOT_RELEVANT)
    upper, top, mean = cases["upper_level"], crest(cases), cases["mean_level"]
    cases.doubt(
        upper > top + ABOVE_CREST,
        lambda case: f"upper_level is {upper[case]:.2f} m+NAP, but the profile's crest lies at {top[case]:.2f}",
    )
    known = cases.given("mean_level")
    common = level_shown(cases, known, np.fmax(given_periods(cases, known)[0], 1)).least
    cases.doubt(
        mean > common, lambda case: f"mean_level is {mean[case]:.2f} m+NAP, above a high water of {common[case]:.2f}"
    )
    return test


def check_storm(cases: Cases, where: Flags) -> None:
    cases.refuse(where & (cases["peak_duration"] > cases["storm_duration"]), "peak_duration", "exceeds storm_duration")


def points(cases: Cases, case: int, highest: float) -> Floats:
    """Levels in the zone, up to this one."""
    low, high = cases["lower_level"][case], min(cases["upper_level"][case], highest)
    return np.linspace(low, high, int(np.ceil((high - low) / POINT_SPACING)) + 1) if high >= low else np.zeros(0)


class Storm(NamedTuple):
    spells: Spells
    """Of one second each."""
    courses: Floats
    """The seconds at each of them, a row per course."""

    def worst(self, damage: Floats) -> float:
        """Over all courses, and over the points in the rows of `damage`."""
        return float((damage @ self.courses.T).max(initial=0))

    @property
    def arriving(self) -> Spells:
        """Waves that run away from the dike do not reach it."""
        return self.spells._replace(height=self.spells.height * (self.spells.angle < OFFSHORE))


def storm(cases: Cases, case: int, peak: Peak, step: float) -> Storm:
    """The peak's waves last through the storm, unless the loads give those at lower levels."""
    base, hours, peak_hours, tide = (float(cases[name][case]) for name in STORM)
    courses, levels = time_at_levels(peak.level, base, hours, peak_hours, tide, step)
    own = (peak.height, peak.period, peak.angle)
    waves = [np.full(len(levels), each) for each in own]
    if peak.below is not None:
        lower = peak.below.level < peak.level - 1e-3
        known = np.append(peak.below.level[lower], peak.level)
        waves = [np.interp(levels, known, np.append(each[lower], top)) for each, top in zip(peak.below[1:], own)]
    return Storm(Spells(np.ones(len(levels)), levels, *waves), courses)

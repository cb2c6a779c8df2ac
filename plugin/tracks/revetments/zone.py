"""A revetment zone on the outer slope, and the course of the storm that it meets."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Flags, Floats
from ...columns import Column, Range, positive
from ...geometry.profile import OUTER_SIDE
from ...models.inflow import OFFSHORE
from ...models.revetments.storm import Spells, time_at_levels
from ..cases import Cases, Status
from ..common_inputs import OUTER_SLOPE, level, question
from ..declaration import RowTest, Site
from ..simple_test import SimpleTest
from .ladder import Peak

POINT_SPACING = 0.1  # m of height, clause 11.2
EDGES = ("lower_level", "upper_level")
_STORM = ("mean_level", "storm_duration", "peak_duration", "tidal_amplitude")

MEAN_LEVEL = level("mean_level", "Mean outside water level.", "gemiddelde_waterstand", None, "annex II")
# fmt: off
STORM_INPUTS = (
    MEAN_LEVEL,
    Column("storm_duration", "How long the surge and its waves last.", "stormduur", unit="hour", valid=positive(2000),
           clause="annex II"),
    Column("peak_duration", "How long the surge stays at its peak.", "topduur", unit="hour", valid=Range(0, 2000),
           clause="annex II"),
    Column("tidal_amplitude", "Half the tidal range; 0 for none.", "getijamplitude", unit="m", valid=Range(0, 4),
           clause="annex II"),
)
# fmt: on


def zone_inputs(clause: str) -> tuple[Column, ...]:
    return (
        question("present", "This kind of revetment lies here; no makes the track not relevant.", "aanwezig", clause),
        level(
            "lower_level",
            "Lower edge of the zone. Blank: from its polygon on the profile.",
            "ondergrens_bekleding",
            None,
            clause,
        ),
        level("upper_level", "Its upper edge. Blank: the same.", "bovengrens_bekleding", None, clause),
        replace(
            OUTER_SLOPE, description="The n of 1:n. Blank: the steepest outer slope of the profile.", clause=clause
        ),
    )


def site(wanted: RowTest) -> Site:
    """`wanted` picks the rows that get as far as needing a shape."""

    def needs_profile(filled: Callable[[str], Flags]) -> Flags:
        return wanted(filled) & ~np.all([filled(name) for name in (*EDGES, "outer_slope")], axis=0)

    return Site("profile", needs_profile, OUTER_SIDE, {"outer_slope": lambda profiles: profiles.slope(inner=False)})


def begin(cases: Cases) -> SimpleTest:
    test = SimpleTest(cases)
    test.step("2.2", "no such revetment", cases["present"], cases["present"] == 0, Status.NOT_RELEVANT)
    swapped = cases["lower_level"] > cases["upper_level"]
    cases.refuse(swapped, "lower_level", "is above upper_level")
    cases.values["lower_level"] = np.where(swapped, np.nan, cases["lower_level"])  # or it could pass a simple test
    return test


def need_storm(cases: Cases, where: Flags) -> None:
    cases.need(*_STORM, *EDGES, "outer_slope", where=where)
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
    base, hours, peak_hours, tide = (float(cases[name][case]) for name in _STORM)
    courses, levels = time_at_levels(peak.level, base, hours, peak_hours, tide, step)
    own = (peak.height, peak.period, peak.angle)
    waves = [np.full(len(levels), each) for each in own]
    if peak.below is not None:
        lower = peak.below.level < peak.level - 1e-3
        known = np.append(peak.below.level[lower], peak.level)
        waves = [np.interp(levels, known, np.append(each[lower], top)) for each, top in zip(peak.below[1:], own)]
    return Storm(Spells(np.ones(len(levels)), levels, *waves), courses)

"""The checks on the inputs of PKW."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats, group_ids
from ...models import seepage
from ..cases import Cases
from ..checks import Doubted, InputCheck, RuledOut
from ..doubts import ASSUMPTION, Scope

LANE, BLIGH, HEAVE, FRAGMENTS, SELLMEIJER, UPLIFT = "lane", "bligh", "heave", "fragments", "sellmeijer", "uplift"
UNDER, AROUND = "under", "around"
THINNEST_CLAY = 1.0  # m, 19.1 E.2
# Checks on plausibility.
LONGEST_VERTICAL, LONGEST_FLOOR, THINNEST_AQUIFER = 200.0, 600.0, 0.5  # m
TIGHTEST_SAND = 1e-6  # m/s


def read_screens(text: str) -> list[float]:
    """Screen, distance, screen and so on; nothing if it cannot be read."""
    try:
        return [float(each.replace(",", ".")) for each in text.split(";")]
    except ValueError:
        return []


def assume_screen_works(cases: Cases, where: Flags) -> None:
    """Here 'yes' is the favourable answer, and the manual assumes it without signs to the contrary (5.1.2)."""
    blank = cases.is_lead & cases.in_whole(where) & ~cases.given("working_screen")
    cases.steps.record("manual 5.1.2", "working_screen", 1.0, source=ASSUMPTION, where=blank)
    if "working_screen" in cases.headers:
        cases.doubt(blank, "working_screen has no answer, and the screen counts as working", Scope.ANY)


def _least_factor(cases: Cases) -> Floats:
    """Without a soil, that of the coarsest."""
    least = {LANE: seepage.LANE_FACTORS, BLIGH: seepage.least_bligh_factors()}
    return np.array(
        [
            least[rule].get(soil, min(least[rule].values())) if rule in least else np.nan
            for rule, soil in zip(cases["rule"], cases["soil"])
        ]
    )


def _factor_of_gravel(cases: Cases) -> Flags:
    coarsest_sand = {LANE: seepage.LANE_FACTORS["very coarse sand"], BLIGH: seepage.BLIGH_FACTORS["very coarse sand"]}
    return ~cases.given("soil") & (cases["creep_factor"] < [coarsest_sand.get(rule, np.nan) for rule in cases["rule"]])


def _finer_than_its_soil(cases: Cases) -> Flags:
    return cases["d70"] < [seepage.FINEST_MEDIAN.get(soil, np.nan) for soil in cases["soil"]]


def _counts_on_length(cases: Cases) -> Flags:
    head = cases["water_level"] - cases["inner_level"]
    return (cases["no_outflanking"] == 1) & (cases["working_screen"] != 0) & (cases["longest_screen"] > 2 * head)


def _screen_longer_than_path(cases: Cases) -> Flags:
    path, _ = group_ids(cases.lead_row, cases["path"])
    vertical = np.bincount(path, cases["vertical_length"])[path]
    listed = np.array([max(read_screens(text)[::2], default=np.nan) for text in cases["screens"]])
    length = np.select([cases["rule"] == LANE, cases["rule"] == FRAGMENTS], [vertical, listed], np.nan)
    return _counts_on_length(cases) & (cases["route"] == UNDER) & (cases["longest_screen"] > length + 0.5)


def _may_count_on_broken_screen(cases: Cases) -> Flags:
    screened = (cases["longest_screen"] > 0) | (cases["vertical_length"] > 0) | cases.given("screens")
    hidden = ((cases["route"] == AROUND) & (cases["horizontal_length"] > 0)) | (cases["rule"] == UPLIFT)
    return (cases["working_screen"] == 0) & cases.in_whole(screened | cases.given("exit_screen")) & hidden


def _not_enclosed(cases: Cases) -> Flags:
    in_sand = cases.given("screens") | (cases.given("soil") & (cases["soil"] != "silt") & cases.given("rule"))
    counts = (cases["enclosed_by_clay"] == 1) & (cases["sand_meets_stph"] == 1)
    return counts & (in_sand | (cases["cover_thickness"] < THINNEST_CLAY))


# fmt: off
CHECKS: tuple[InputCheck, ...] = (
    RuledOut("creep_factor", "is lower than the manual's for this soil and rule",
             lambda c: c["creep_factor"] < _least_factor(c)),
    RuledOut("rule", "cannot be bligh in silt, for which the manual has no factor (manual table 18)",
             lambda c: (c["rule"] == BLIGH) & (c["soil"] == "silt")),
    Doubted("there is no head over the structure at the norm", ("water_level", "inner_level"),
            lambda c: c.is_lead & (c["water_level"] <= c["inner_level"])),
    Doubted("the creep factor is that of gravel, and no soil says so", ("rule", "creep_factor"), _factor_of_gravel,
            Scope.DETAILED),
    Doubted("the grains are finer than those of this soil", ("soil", "d70"), _finer_than_its_soil, Scope.DETAILED),
    Doubted("the vertical path is implausibly long", ("vertical_length",),
            lambda c: c["vertical_length"] > LONGEST_VERTICAL, Scope.DETAILED),
    Doubted("the floor is implausibly long", ("floor_before",),
            lambda c: (c["rule"] == FRAGMENTS) & (c["floor_before"] > LONGEST_FLOOR), Scope.DETAILED),
    Doubted("the layer is too thin or too tight for an aquifer", ("aquifer_thickness", "permeability"),
            lambda c: (c["rule"] == SELLMEIJER)
            & ((c["aquifer_thickness"] < THINNEST_AQUIFER) | (c["permeability"] < TIGHTEST_SAND)), Scope.DETAILED),
    Doubted("the longest screen is longer than the path under the structure allows",
            ("longest_screen", "vertical_length", "screens"), _screen_longer_than_path),
    Doubted("no_outflanking is yes, but a path runs around the structure", ("path",),
            lambda c: _counts_on_length(c) & (c["route"] == AROUND)),
    Doubted("enclosed_by_clay is yes, but a path runs through sand or under less than 1 m of cover",
            ("soil", "screens", "cover_thickness"), _not_enclosed),
    Doubted("working_screen is no, but these figures may count on a screen", ("horizontal_length", "exit_head"),
            _may_count_on_broken_screen, Scope.DETAILED),
)
# fmt: on

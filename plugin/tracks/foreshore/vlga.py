"""VLGA, wave erosion of the foreshore: chapter 22 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import texts, where_known
from ...columns import STAYS, WORKED_OUT
from ...conditions import ALWAYS, is_one_of
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted, RuledOut
from ..common_inputs import WATER_LEVEL, distance, question
from ..declaration import Calculation, Track
from ..simple_test import SimpleTest
from ..steps import Quantity
from ..wave_attack import WAVE_INPUTS, fill_wave_height
from . import channel, contradictions, retreat

LOW_WAVES = 0.75  # m, step E.2
_LEAST_EROSION = 0.5  # m; ours

BEYOND_SIGNAL = Quantity("foreshore beyond the signal profile", "m", "x", channel.from_the_edge("{edge}"))
WAVES_ON_COVER = Quantity("low waves on a covered foreshore", "m", "H_m0")
DEPTH = Quantity("foreshore deeper than twice the waves", "m", "d", ("h - z_top",))
DRY_REVETMENT = Quantity("a sound revetment above the water", "m+NAP", "z_low")

# fmt: off
INPUTS = (
    *channel.edge_inputs("22.1 E.1", limit_needed=ALWAYS, shape_needed=ALWAYS),
    distance("erosion_width", "Largest width of erosion, as read from figure 22-3.", "afslagbreedte",
             "22.1 E.1", under_change=WORKED_OUT, needed=ALWAYS, symbol="B_erosion"),
    question("foreshore_covered", "The foreshore has a sod or a bed protection.", "voorland_bekleed", "22.1 E.2",
             under_change=STAYS),
    question("revetment_met", "Its revetment, the breaker zone included, meets chapters 9 to 15.", "bekleding_voldoet",
             "22.1 E.2", under_change=WORKED_OUT),
    channel.bed_level("foreshore_top", "Highest level of the foreshore. Blank: from the transects.",
                      "voorland_hoogste", "22.1 E.2", under_change=STAYS, symbol="z_top"),
    channel.bed_level("foreshore_bottom", "Its lowest level. Blank: from the transects.", "voorland_laagste",
                      "22.1 E.2", under_change=STAYS, applies=is_one_of("revetment_met", "yes"), symbol="z_low"),
    replace(WATER_LEVEL, required=False, clause="22.1 E.2", needed=ALWAYS),
    *WAVE_INPUTS,
)
CHECKS = (
    *contradictions.OF_EDGES,
    RuledOut("foreshore_bottom", "is above foreshore_top",
             lambda cases: cases["foreshore_bottom"] > cases["foreshore_top"]),
    *map(contradictions.below_the_crest, ("foreshore_top", "foreshore_bottom")),
    contradictions.FarFromMap("foreshore_top", "toe_level", below=2),
    contradictions.FarFromMap("foreshore_bottom", "toe_level", above=2),
    contradictions.FarFromMap("water_level", "crest", above=1),
    Doubted("the width of erosion is next to nothing; is its unit right?", ("erosion_width",),
            lambda cases: cases["erosion_width"] < _LEAST_EROSION),
)
# fmt: on


def compute(cases: Cases) -> Outcomes:
    test = SimpleTest(cases)
    _harm(cases, test)
    _occurrence(cases, test)
    reason = texts(len(cases), "harmful erosion is possible, so a tailor-made test is needed (22.1 E.2)")
    return Outcomes(test.status, test.reason, np.full(len(cases), Status.OPEN), np.full(len(cases), np.nan), reason)


def _harm(cases: Cases, test: SimpleTest) -> None:
    speed = retreat.speed(cases)
    retreat.look_ahead(cases, [], speed, "22.1 E.1")
    edge, needed = cases["channel_edge"], cases["influence_limit"] + cases["erosion_width"]
    test.step("22.1 E.1", BEYOND_SIGNAL, where_known(edge, needed), edge > needed, Status.NEGLIGIBLE, needed)
    retreat.doubt_if_unknown(cases, speed, np.where(test.is_open, np.nan, edge - needed))
    own = np.flatnonzero(~np.isnan(edge + needed))
    for kind, offshore in (("channel edge", edge), ("signal line", needed)):
        cases.keep_line(kind, own, offshore[own], (edge - needed)[own])


def _occurrence(cases: Cases, test: SimpleTest) -> None:
    waves, level = fill_wave_height(cases, test.is_open, "22.1 E.2"), cases["water_level"]
    on_cover = np.where(cases["foreshore_covered"] == 1, waves, np.nan)
    test.step("22.1 E.2", WAVES_ON_COVER, on_cover, waves < LOW_WAVES, Status.NEGLIGIBLE, LOW_WAVES)
    depth = where_known(level - cases["foreshore_top"], waves)
    test.step("22.1 E.2", DEPTH, depth, depth > 2 * waves, Status.NEGLIGIBLE, 2 * waves)
    dry = np.where(cases["revetment_met"] == 1, where_known(cases["foreshore_bottom"], level), np.nan)
    test.step("22.1 E.2", DRY_REVETMENT, dry, dry > level, Status.NEGLIGIBLE, level)


TRACK = Track(
    "VLGA",
    "Wave erosion of the foreshore",
    "Golfafslag voorland",
    chapter=22,
    group=5,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test, with the foreshore measured on each transect. There is no detailed test.",
        scenario_clause="22.1",
        checks=CHECKS,
        quantities=(*retreat.QUANTITIES, BEYOND_SIGNAL, WAVES_ON_COVER, DEPTH, DRY_REVETMENT),
        wants_loads=lambda filled: ~(filled("water_level") & filled("wave_height")),
        site=channel.site("channel_edge"),
    ),
)

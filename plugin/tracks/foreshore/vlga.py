"""VLGA, wave erosion of the foreshore: chapter 22 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import texts
from ..cases import Cases, Outcomes, Status
from ..common_inputs import WATER_LEVEL, question
from ..declaration import Calculation, Track
from ..simple_test import SimpleTest
from ..wave_attack import WAVE_INPUTS, fill_wave_height
from . import channel

LOW_WAVES = 0.75  # m, step E.2

# fmt: off
INPUTS = (
    *channel.edge_inputs("22.1 E.1"),
    channel.distance("erosion_width", "Largest width of erosion, as read from figure 22-3.", "afslagbreedte",
                     "22.1 E.1"),
    question("foreshore_covered", "The foreshore has a sod or a bed protection.", "voorland_bekleed", "22.1 E.2"),
    question("revetment_met", "Its revetment, the breaker zone included, meets chapters 9 to 15.", "bekleding_voldoet",
             "22.1 E.2"),
    channel.bed_level("foreshore_top", "Highest level of the foreshore. Blank: from the transects.",
                      "voorland_hoogste", "22.1 E.2"),
    channel.bed_level("foreshore_bottom", "Its lowest level. Blank: from the transects.", "voorland_laagste",
                      "22.1 E.2"),
    replace(WATER_LEVEL, required=False, clause="22.1 E.2"),
    *WAVE_INPUTS,
)
# fmt: on


def compute(cases: Cases) -> Outcomes:
    test, edge, needed = SimpleTest(cases), cases["channel_edge"], cases["influence_limit"] + cases["erosion_width"]
    test.step(
        "22.1 E.1",
        "foreshore beyond the signal profile",
        edge + 0 * needed,
        edge > needed,
        Status.NEGLIGIBLE,
        needed,
        "m",
    )
    own = np.flatnonzero(~np.isnan(edge + needed))
    for kind, offshore in (("channel edge", edge), ("signal line", needed)):
        cases.keep_line(kind, own, offshore[own], (edge - needed)[own])
    waves, level = fill_wave_height(cases, test.is_open, "22.1 E.2"), cases["water_level"]
    on_cover = np.where(cases["foreshore_covered"] == 1, waves, np.nan)
    test.step(
        "22.1 E.2", "low waves on a covered foreshore", on_cover, waves < LOW_WAVES, Status.NEGLIGIBLE, LOW_WAVES, "m"
    )
    swapped = cases["foreshore_bottom"] > cases["foreshore_top"]
    cases.refuse(swapped, "foreshore_bottom", "is above foreshore_top")
    top, bottom = (np.where(swapped, np.nan, cases[name]) for name in ("foreshore_top", "foreshore_bottom"))
    depth = level - top + 0 * waves
    test.step(
        "22.1 E.2", "foreshore deeper than twice the waves", depth, depth > 2 * waves, Status.NEGLIGIBLE, 2 * waves, "m"
    )
    dry = np.where(cases["revetment_met"] == 1, bottom + 0 * level, np.nan)
    test.step("22.1 E.2", "a sound revetment above the water", dry, dry > level, Status.NEGLIGIBLE, level, "m+NAP")
    cases.need("influence_limit", "channel_edge", "erosion_width", "water_level", where=test.is_open)
    reason = texts(len(cases), "harmful erosion is possible, so a tailor-made test is needed (22.1 E.2)")
    return Outcomes(test.status, test.reason, np.full(len(cases), Status.OPEN), np.full(len(cases), np.nan), reason)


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
        wants_loads=lambda filled: ~(filled("water_level") & filled("wave_height")),
        site=channel.site("channel_edge"),
    ),
)

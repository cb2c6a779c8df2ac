"""The table of zones: what appendix A leaves to the manager, per stretch of dike. Distances run landward."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..columns import AT_THE_NORM, STAYS, WORKED_OUT, Column, Range, positive
from .common_inputs import WATER_LEVEL, distance, level, question

STABILITY_BERM, PIPING_BERM = "stability berm", "piping berm"
BERMS = {STABILITY_BERM: ("stabiliteitsberm",), PIPING_BERM: ("pipingberm",)}
_SLOPE = Range(0.5, 50)

# The assessment profile and its limits are the least that just meets the norm (A.1), so a sweep outdates them.
# fmt: off
ZONE_INPUTS = (
    distance("outer_limit", "Outer edge of the influence zone, from the line. Blank: that of the row's polygon.",
             "buitengrens", "A.1", under_change=WORKED_OUT),
    distance("inner_limit", "Its inner edge. Blank: that of the row's polygon.", "binnengrens", "A.1",
             under_change=WORKED_OUT),
    distance("outer_stability_limit", "Outer edge of the stability zone, for pipes. Blank: outer_limit.",
             "stabiliteitsgrens_buiten", "25.4.1", under_change=WORKED_OUT),
    distance("inner_stability_limit", "Its inner edge. Blank: inner_limit.", "stabiliteitsgrens_binnen", "25.4.1",
             under_change=WORKED_OUT),
    level("crest_level", "Crest of the assessment profile, which is centred on the line.", "kruinhoogte", None,
          "A.2.2", under_change=WORKED_OUT),
    Column("crest_width", "Its width: 2 m for sea and lake dikes, 3 m for river dikes.", "kruinbreedte", unit="m",
           valid=Range(2, 100), clause="A.2.2", under_change=STAYS),
    Column("outer_slope", "Its outer slope, the n of 1:n.", "buitentalud", unit="-", valid=_SLOPE, clause="A.2.2",
           under_change=WORKED_OUT),
    Column("inner_slope", "Its inner slope.", "binnentalud", unit="-", valid=_SLOPE, clause="A.2.2",
           under_change=WORKED_OUT),
    level("outer_base_level", "Level at which it runs on to outer_limit.", "basis_buiten", None, "A.2.2",
          under_change=WORKED_OUT),
    level("inner_base_level", "Level at which it runs on to inner_limit.", "basis_binnen", None, "A.2.2",
          under_change=WORKED_OUT),
    Column("four_h_from", "Where the 4H zone of figure 25-4 starts.", "vier_h_vanaf", kind="choice",
           choices={"toe": ("teen",), "crest": ("kruin",)}, clause="25.2.1 E.2.4.3", under_change=STAYS),
    Column("uplift_factor", "Safety against uplift behind the dike, by eq. 7.1.", "opbarstveiligheid", unit="-",
           valid=positive(50), clause="25.2.1 E.2.4.4", under_change=WORKED_OUT),
    Column("berm", "What the inner berm is; a piping berm must have 1 m of spare height.", "bermtype", kind="choice",
           choices=BERMS, clause="25.3.1 E.2.4.2", under_change=WORKED_OUT),
    Column("overtopping", "Overtopping discharge at the norm.", "overslagdebiet", unit="l/s/m", valid=Range(0, 5000),
           clause="25.3.1 E.2.4.2", under_change=WORKED_OUT),
    replace(WATER_LEVEL, required=False, clause="25.2.1 E.2.1"),
    Column("still_wave_height", "Hm0 at the norm, only where current is shown to play no part in scour.",
           "golfhoogte_zonder_stroming", unit="m", valid=Range(0, 15), clause="25.2.1 E.2.1", under_change=AT_THE_NORM),
    question("fails_without_objects", "The defence fails its relevant tracks even without objects.",
             "voldoet_niet_zonder_nwo", "25.1 E.1", under_change=AT_THE_NORM),
)
# fmt: on
PROFILE_COLUMNS = ("crest_level", "crest_width", "outer_slope", "inner_slope", "outer_base_level", "inner_base_level")


def assessment_toe(zone: Mapping[str, Floats], side: str) -> Floats:
    """How far from the line the assessment profile's slope ends, on the outer or the inner side."""
    return zone["crest_width"] / 2 + zone[f"{side}_slope"] * (zone["crest_level"] - zone[f"{side}_base_level"])


def assessment_level(zone: dict[str, Floats], x: Floats) -> Floats:
    """Of the assessment profile, at these distances; NaN where it is not fully given."""
    slope, base = (np.where(x < 0, zone[f"outer_{name}"], zone[f"inner_{name}"]) for name in ("slope", "base_level"))
    return np.maximum(zone["crest_level"] - np.maximum(abs(x) - zone["crest_width"] / 2, 0) / slope, base)

"""NWObo, trees: clause 25.3 of the regulation."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...arrays import Array, Flags, Floats, Texts, where_known
from ...columns import STAYS, Column, Range, positive
from ...conditions import NotAbove, is_not, is_one_of
from ...geometry.profile import Mark
from ..common_inputs import LEVEL_SLIPS, question
from ..declaration import Track
from ..doubts import assume_no
from ..object_walk import (
    ABOVE_THE_PROFILE,
    COMPENSATION,
    GROUND_LEVEL,
    OBJECT,
    OUTSIDE_THE_ZONE,
    ObjectRules,
    Pairs,
    Reach,
    Walk,
)
from ..steps import Quantity
from ..wave_attack import SMALL_DISCHARGE
from ..zone_table import BERMS, PIPING_BERM, STABILITY_BERM
from .contradictions import doubt_assessment_profile

REACH, LOW_TREE, THIN_STEM = 4.0, 5.0, 0.15  # m, steps E.2.1 and E.2.4.1
SHORT_ROW, WIDE_GAP = 20.0, 40.0  # m, step E.2.4.2
UPRIGHT, MOST_LEAN = 15.0, 60.0  # degrees
# Table 25-2: from which height times crown diameter [m²] each equivalent stem [m] holds.
CROWNS = (0, 20, 40, 70, 100, 135, 170, 200, 250, 300, 350, 450, 550, 650, 700)
STEMS = (0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5)
# Table 25-3, for stems up to these diameters [m] and beyond; figure 25-6, from these leans on.
STEM_CLASSES = (0.4, 0.8, 1.2)
WET_PITS, DRY_PITS, DRY_DEPTHS, WET_DEPTH = (3.6, 6.5, 7.7, 8.5), (2.8, 4.5, 5.0, 6.0), (0.8, 1.0, 1.2, 1.4), 0.5
LEANS, LONG_SIDES = (15, 30, 45), (0.5, 0.7, 0.8, 0.9)
INNER_SLOPE = "inner slope"
# Ours, and only for a doubt: height over stem, height over crown, and m beside its place on the profile.
_MOST_SLENDER, _FLATTEST_CROWN, _NARROWEST_CROWN, _ASTRAY = 150.0, 0.25, 12.0, 2.0

STEM = Quantity("low, with a thin stem", "m", "D")
ROW = Quantity("a short row on a stability berm", "m", "L_row")
DISCHARGE = Quantity("alone on a dry inner slope", "l/s/m", "q")
LEAN = Quantity("lean", "degrees", "θ")
LEAN_FROM_NORMAL = Quantity("lean, at most, from the ground's normal", "degrees", "θ_n")
PIT_REACH = Quantity("reach of the root pit", "m", "r")
PIT_DEPTH = Quantity("depth of the root pit", "m", "d")
QUANTITIES = (OUTSIDE_THE_ZONE, STEM, ROW, DISCHARGE, LEAN, LEAN_FROM_NORMAL, PIT_REACH, PIT_DEPTH, ABOVE_THE_PROFILE)

# fmt: off
INPUTS = (
    OBJECT,
    Column("height", "Of the tree.", "boomhoogte", unit="m", valid=positive(60), unit_slips=LEVEL_SLIPS,
           clause="25.3.1 E.2.4.1", under_change=STAYS),
    Column("stem_diameter", "Of a single stem.", "stamdiameter", unit="m", valid=positive(4), unit_slips=LEVEL_SLIPS,
           clause="25.3.1 E.2.4.1", under_change=STAYS, applies=is_not("several_stems", "yes")),
    question("several_stems", "Its stem then follows from height and crown.", "meerstammig", "table 25-2",
             under_change=STAYS,
             doubted_if_blank=True),
    Column("crown_diameter", "Mean diameter of the crown.", "kroondiameter", unit="m", valid=positive(50),
           clause="table 25-2", under_change=STAYS, applies=is_one_of("several_stems", "yes")),
    Column("stands_on", "Blank: from the profile, and the berm of the zones.", "standplaats", kind="choice",
           choices={**BERMS, INNER_SLOPE: ("binnentalud",), "other": ("overig",)}, clause="25.3.1 E.2.4.2",
           under_change=STAYS),
    Column("lean", "From the vertical.", "scheefstand", unit="degrees", valid=Range(0, 90), clause="25.3.1 E.2.4.3",
           under_change=STAYS),
    question("pruned", "The crown is cultivated, and its pruning is kept up.", "cultuurlijke_kroon", "25.3.1 E.2.4.5",
             under_change=STAYS, applies=NotAbove("lean", UPRIGHT)),
    question("high_groundwater", "Groundwater is within 0.5 m of the surface. Blank: the wider and the deeper pit.",
             "hoog_grondwater", "table 25-3", under_change=STAYS),
    GROUND_LEVEL,
    *COMPENSATION,
)
# fmt: on


def _reach(column: Callable[[str], Array], is_polygon: Flags) -> Reach:
    return Reach(np.full(len(is_polygon), REACH))


def walk_trees(pairs: Pairs) -> Walk:
    walk, zone, height = Walk(pairs, np.full(len(pairs), REACH)), pairs.zone, pairs["height"]
    walk.leave_zone("25.3.1 E.2.1", zone["outer_limit"], zone["inner_limit"])
    walk.compensate("25.3.1")
    crown = height * pairs["crown_diameter"]
    equivalent = where_known(np.array(STEMS)[np.searchsorted(CROWNS, crown, side="right") - 1], crown)
    stem = np.where(pairs["several_stems"] == 1, equivalent, pairs["stem_diameter"])
    walk.lacks("height", np.isnan(height) & ~(stem > THIN_STEM))
    walk.lacks("stem_diameter", np.isnan(stem))
    # The text has 'or' once, but 'and' in the sentence that decides.
    thin = walk.clear("25.3.1 E.2.4.1", STEM, np.where(height <= LOW_TREE, stem, np.nan), stem <= THIN_STEM, THIN_STEM)
    _by_place(walk)
    x = (pairs.low + pairs.high) / 2
    _by_lean(walk, x)

    radius, depth = _root_pit(pairs, stem, x)
    for quantity, value in ((PIT_REACH, radius), (PIT_DEPTH, depth)):
        pairs.steps.record("table 25-3", quantity, value, where=walk.is_open & ~np.isnan(value))
    misses = walk.miss_profile("25.3.1 E.2.4.6", radius, depth)
    doubt_assessment_profile(walk, misses)
    _doubt_stem(walk, thin | misses, equivalent)
    walk.stop(walk.is_open, "its root pit may cut the assessment profile (25.3.1 E.2.4.6)")
    return walk


def _by_lean(walk: Walk, x: Floats) -> None:
    pairs, lean = walk.pairs, walk.pairs["lean"]
    walk.lacks("lean", np.isnan(lean))
    walk.stop(np.isnan(lean), "its root pit cannot be drawn (25.3.1 E.2.4.3)")
    # The text swaps where an upright and a leaning tree go next.
    upright = walk.holds("25.3.1 E.2.4.3", LEAN, lean, lean <= UPRIGHT, UPRIGHT)
    rise = pairs.profiles.level_at(x + 0.5) - pairs.profiles.level_at(x - 0.5)
    tilt = np.degrees(np.arctan(abs(np.nan_to_num(rise))))  # beyond the profile's ends the ground counts as level
    toe = np.where(x > 0, pairs.profiles.x[:, Mark.INNER_TOE], pairs.profiles.x[:, Mark.OUTER_TOE])
    on_unknown_slope = ~upright & np.isnan(rise) & np.isnan(toe)
    walk.lacks("a sound profile", on_unknown_slope)
    walk.stop(on_unknown_slope, "it may lean over 60 degrees (25.3.1 E.2.4.4)")
    from_normal = np.where(upright, np.nan, lean + tilt)
    walk.holds("25.3.1 E.2.4.4", LEAN_FROM_NORMAL, from_normal, from_normal <= MOST_LEAN, MOST_LEAN)
    walk.stop(from_normal > MOST_LEAN, "it leans over 60 degrees (25.3.1 E.2.4.4)")
    walk.clear_if("25.3.1 E.2.4.5", "a crown that is kept pruned", upright & (pairs["pruned"] == 1))


def _doubt_stem(walk: Walk, where: Flags, equivalent: Floats) -> None:
    """Where the stem's diameter cleared a tree."""
    pairs = walk.pairs
    height, stem, crown, several = (
        pairs[each] for each in ("height", "stem_diameter", "crown_diameter", "several_stems")
    )
    assume_no(pairs, "several_stems", where & ~(equivalent <= stem), "table 25-2")
    single, several = where & (several != 1), where & (several == 1)
    walk.doubt(
        single & (height > _MOST_SLENDER * stem),
        lambda n: f"stem_diameter is {stem[n]:g}, which is too thin for a height of {height[n]:g}",
    )
    walk.doubt(
        several & (stem > 1.5 * equivalent),
        lambda n: f"stem_diameter is {stem[n]:g}, but height and crown give {equivalent[n]:g} for all stems together",
    )
    walk.doubt(
        where & ((height < _FLATTEST_CROWN * crown) | (several & (height > _NARROWEST_CROWN * crown))),
        lambda n: f"crown_diameter is {crown[n]:g}, which does not fit a height of {height[n]:g}",
    )


def _by_place(walk: Walk) -> None:
    pairs, x = walk.pairs, walk.pairs.profiles.x

    def between(first: Mark, last: Mark) -> Flags:
        return (pairs.low > x[:, first]) & (pairs.high < x[:, last])

    on_berm = between(Mark.INNER_BERM_FOOT, Mark.INNER_BERM_EDGE)
    measured = np.where(
        on_berm, pairs.zone["berm"], np.where(between(Mark.INNER_CREST, Mark.INNER_TOE), INNER_SLOPE, "")
    )
    place = np.where(pairs["stands_on"] == "", measured, pairs["stands_on"])
    length, alone = _rows(pairs, walk.inside & (pairs.high > 0))
    row = np.where(place == STABILITY_BERM, length, np.nan)
    cleared = walk.clear("25.3.1 E.2.4.2", ROW, row, length < SHORT_ROW, SHORT_ROW)
    cleared |= walk.clear_if("25.3.1 E.2.4.2", "on a piping berm with spare height", place == PIPING_BERM)
    discharge = np.where((place == INNER_SLOPE) & alone, pairs.zone["overtopping"], np.nan)
    cleared |= walk.clear("25.3.1 E.2.4.2", DISCHARGE, discharge, discharge <= SMALL_DISCHARGE, SMALL_DISCHARGE)
    _doubt_place(walk, cleared, place, on_berm)


def _doubt_place(walk: Walk, cleared: Flags, place: Texts, on_berm: Flags) -> None:
    """Where its place cleared a tree. `on_berm` is what the profile shows."""
    pairs, zone, x = walk.pairs, walk.pairs.zone, walk.pairs.profiles.x
    by_slope = cleared & (place == INNER_SLOPE)
    by_berm = cleared & ~by_slope
    crest, toe = np.nan_to_num(x[:, Mark.INNER_CREST]), x[:, Mark.INNER_TOE]
    berm = np.fmax(np.fmin(x[:, Mark.INNER_BERM_FOOT], toe), crest)
    too_near = (by_berm & (pairs.high < berm - _ASTRAY)) | (by_slope & (pairs.high < crest - _ASTRAY))
    # A piping berm may be too thin to show in the profile, and then lies beyond its toe.
    too_far = cleared & (place != PIPING_BERM) & (pairs.low > toe + _ASTRAY)
    walk.doubt(
        too_near | too_far,
        lambda n: f"stands_on is {place[n]}, but at {pairs.low[n]:.0f} m from the line the dike has none",
    )
    kind, discharge = zone["berm"], zone["overtopping"]
    walk.doubt(
        by_berm & on_berm & (kind != "") & (kind != place),
        lambda n: f"stands_on is {place[n]}, but the zones have a {kind[n]}",
    )
    freeboard = pairs.profiles.crest_height - np.fmax(zone["water_level"], zone["loads_level"])
    walk.doubt_zone(
        by_slope & (freeboard <= np.nan_to_num(zone["loads_waves"])),
        lambda n: f"overtopping is {discharge[n]:g}, but a freeboard of {freeboard[n]:.2f} m is less than the waves",
    )


def _rows(pairs: Pairs, counted: Flags) -> tuple[Floats, Flags]:
    """The length of each tree's row, and whether it is that row's only tree. A gap over 40 m ends a row."""
    length, alone = np.full(len(pairs), np.nan), np.zeros(len(pairs), dtype=bool)
    own = np.flatnonzero(counted)[np.argsort(pairs.station[counted], kind="stable")]
    if len(own):
        at, opens = pairs.station[own], np.diff(pairs.station[own], prepend=-np.inf) > WIDE_GAP
        first, row = np.flatnonzero(opens), np.cumsum(opens) - 1
        length[own] = (np.maximum.reduceat(at, first) - at[first])[row]
        alone[own] = (np.maximum.reduceat(pairs.owner[own], first) == np.minimum.reduceat(pairs.owner[own], first))[row]
        alone &= pairs.high - pairs.low + length < 1e-6  # a polygon or a line is a stand of trees
        length[own[(pairs.high > pairs.low)[own]]] = np.nan
    return length, alone


def _root_pit(pairs: Pairs, stem: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The way that it leans is not known, so the pit's long side counts both ways."""
    size, wet, dry = (
        np.searchsorted(STEM_CLASSES, np.nan_to_num(stem)),
        pairs["high_groundwater"] == 1,
        pairs["high_groundwater"] == 0,
    )
    diameter = np.where(dry, np.array(DRY_PITS)[size], np.array(WET_PITS)[size])
    lean = np.nan_to_num(pairs["lean"])
    long_side = np.array(LONG_SIDES)[np.where(lean <= UPRIGHT, 0, np.searchsorted(LEANS, lean, side="right"))]
    landside, crest = np.where(wet, WET_DEPTH, np.array(DRY_DEPTHS)[size]), pairs.profiles.x[:, Mark.OUTER_CREST]
    unsure = np.isnan(crest) & (x < 0)
    depth = np.where(unsure, np.maximum(landside, 2 * stem), np.where(x < crest, 2 * stem, landside))
    return where_known(long_side * diameter, stem), where_known(depth, stem)


TRACK = Track(
    "NWObo",
    "Trees",
    "Begroeiing",
    chapter=25,
    group=5,
    objects=ObjectRules(
        INPUTS,
        _reach,
        walk_trees,
        "The simple test on each tree, with its place on the dike, its row and its root pit.",
        ("trees", "bomen", "begroeiing"),
        shape="Point",
        quantities=QUANTITIES,
    ),
)

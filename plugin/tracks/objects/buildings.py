"""NWObe, buildings (25.2), and NWOoc, other objects (25.5), of which the large ones count as buildings."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...arrays import Array, Flags, Floats, where_known
from ...columns import STAYS, Column, Range
from ...conditions import Blank, is_one_of
from ...geometry.profile import Mark
from ..common_inputs import LEVEL_SLIPS
from ..declaration import Track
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
    only_if,
)
from ..steps import Quantity
from .contradictions import doubt_assessment_profile, doubt_water

SCOUR_DEPTH, SCOUR_REACH = 2.0, 3.0  # step E.2.1
DEPTHS = {"cellar": 2.5, "crawl space": 1.0}  # m, figure 25-2
SMALL_AREA, ZONE_HEIGHTS, UPLIFT_FACTOR = 15.0, 4.0, 1.2  # steps E.2.4.2 to E.2.4.4
_LARGEST_SMALL_OBJECT, _USUAL_UPLIFT_FACTOR = 100.0, 6.0  # m² and at most; ours, and only for a doubt

DEPTH = Quantity("depth of the disturbance", "m", "d")
FOOTPRINT = Quantity("a small footprint", "m²", "A")
DISTANCE = Quantity("distance, against the edge of the 4H zone", "m", "x")
NO_UPLIFT = Quantity("no uplift behind the dike", "-", "F_u")
QUANTITIES = (OUTSIDE_THE_ZONE, DEPTH, ABOVE_THE_PROFILE, FOOTPRINT, DISTANCE, NO_UPLIFT)

# fmt: off
OF_A_BUILDING = (
    Column("depth", "Of its lowest part, below the ground. Blank: by basement.", "diepte", unit="m",
           valid=Range(0, 50), unit_slips=LEVEL_SLIPS, clause="figure 25-2", under_change=STAYS),
    Column("basement", "A cellar counts as 2.5 m deep, a crawl space as 1 m. Blank: a cellar.", "onderbouw",
           kind="choice", choices={"cellar": ("kelder",), "crawl space": ("kruipruimte",)}, clause="figure 25-2",
           under_change=STAYS, applies=Blank("depth")),
    GROUND_LEVEL,
    *COMPENSATION,
)
# fmt: on
SIZE = Column(
    "size",
    "Small, as a bench or a fence; large, as a pier; or without rules, as a wind turbine.",
    "grootte",
    kind="choice",
    choices={"small": ("klein",), "large": ("groot",), "no rules": ("geen voorschrift",)},
    clause="25.5",
    under_change=STAYS,
)


def _reach(column: Callable[[str], Array], is_polygon: Flags) -> Reach:
    return Reach(np.where(is_polygon, 0, np.nan), scours=True)


def _reach_of_others(column: Callable[[str], Array], is_polygon: Flags) -> Reach:
    """No distance clears an object without rules: a wind turbine can throw a blade far."""
    size = column("size")
    return Reach(np.where(size == "no rules", np.inf, np.where(is_polygon & (size == "large"), 0, np.nan)), scours=True)


def _scour(pairs: Pairs) -> Floats:
    """Without a profile, the water side starts at the line."""
    outside = pairs.low < np.nan_to_num(pairs.profiles.x[:, Mark.OUTER_CREST])
    water, waves = np.maximum(pairs.zone["water_level"] - pairs.ground, 0), pairs.zone["still_wave_height"]
    return np.where(outside & (water != 0), SCOUR_DEPTH * np.where(np.isnan(waves), water, waves), 0)


def walk_buildings(pairs: Pairs) -> Walk:
    walk = Walk(pairs, np.where(np.isnan(pairs.area), np.nan, SCOUR_REACH * _scour(pairs)))
    _as_building(walk)
    return walk


def walk_others(pairs: Pairs) -> Walk:
    size = pairs["size"]
    walk = Walk(pairs, np.where(np.isnan(pairs.area) | (size != "large"), np.nan, SCOUR_REACH * _scour(pairs)))
    small = walk.clear_if("25.5", "a small object", size == "small")
    within = (pairs.high > -pairs.zone["outer_limit"]) & (pairs.low < pairs.zone["inner_limit"]) & (pairs.beside == 0)
    walk.doubt(
        small & within & (pairs.area > _LARGEST_SMALL_OBJECT),
        lambda n: f"size is small, but its polygon covers {pairs.area[n]:.0f} m²",
    )
    walk.stop((size == "no rules") & (pairs.beside == 0), "it has no rules, so a tailor-made test is needed (25.5)")
    walk.stop((size == "") & (pairs.beside == 0), "its size is blank (25.5)")
    _as_building(walk)
    return walk


def _as_building(walk: Walk) -> None:
    pairs, zone, scour = walk.pairs, walk.pairs.zone, _scour(walk.pairs)
    outside = walk.leave_zone("25.2.1 E.2.1", zone["outer_limit"], zone["inner_limit"])
    wet = pairs.low < np.nan_to_num(pairs.profiles.x[:, Mark.OUTER_CREST])
    walk.stop(np.isnan(pairs.area), "it is no polygon, so its walls are not known")
    walk.lacks("water_level", np.isnan(scour) & np.isnan(zone["water_level"]))
    walk.compensate("25.2.1")
    usual = np.where(pairs["basement"] == "crawl space", DEPTHS["crawl space"], DEPTHS["cellar"])
    depth = np.maximum(np.where(np.isnan(pairs["depth"]), usual, pairs["depth"]), scour)
    pairs.steps.record("figure 25-2", DEPTH, depth, where=walk.is_open & ~np.isnan(depth))
    misses = walk.miss_profile("25.2.1 E.2.4.1", walk.reach, depth)
    doubt_assessment_profile(walk, misses)
    doubt_water(walk, wet & (misses | outside) & (pairs.beside == 0))
    typed, basement = pairs["depth"], pairs["basement"]
    walk.doubt(
        misses & (basement != "") & (typed < usual / 3),
        lambda n: f"depth is {typed[n]:g}, but basement is {basement[n]}",
    )
    walk.lacks("ground_level", np.isnan(scour) & np.isnan(pairs.ground))
    walk.clear("25.2.1 E.2.4.2", FOOTPRINT, pairs.area, pairs.area <= SMALL_AREA + 1e-6, SMALL_AREA)
    _by_distance(walk)
    _by_uplift(walk)


def _by_distance(walk: Walk) -> None:
    pairs = walk.pairs
    landside, profiles, start = pairs.high > 0, pairs.profiles, pairs.zone["four_h_from"]
    toe, crest, ground = (
        np.where(landside, values[:, inner], values[:, outer])
        for values, inner, outer in (
            (profiles.x, Mark.INNER_TOE, Mark.OUTER_TOE),
            (profiles.x, Mark.INNER_CREST, Mark.OUTER_CREST),
            (profiles.z, Mark.INNER_TOE, Mark.OUTER_TOE),
        )
    )
    edge = abs(np.select([start == "toe", start == "crest"], [toe, crest], np.nan)) + ZONE_HEIGHTS * (
        profiles.crest_height - ground
    )
    away = where_known(np.where(landside, pairs.low, -pairs.high), edge)
    walk.lacks("four_h_from", start == "")
    walk.lacks("a sound profile", np.isnan(toe))
    beyond = walk.holds("25.2.1 E.2.4.3", DISTANCE, away, away > edge, edge)
    walk.clear_if("25.2.1 E.2.4.3", "on the water side, beyond the 4H zone", beyond & ~landside)
    walk.stop(~beyond, "it may cut the assessment profile, within the 4H zone (25.2.1 E.2.4.3)")


def _by_uplift(walk: Walk) -> None:
    factor = walk.pairs.zone["uplift_factor"]
    walk.lacks("uplift_factor", np.isnan(factor))
    no_uplift = walk.clear("25.2.1 E.2.4.4", NO_UPLIFT, factor, factor >= UPLIFT_FACTOR, UPLIFT_FACTOR)
    walk.doubt_zone(
        no_uplift & (factor > _USUAL_UPLIFT_FACTOR),
        lambda n: f"uplift_factor is {factor[n]:g}, which is unusually high",
    )
    walk.stop(walk.is_open, "it may cut the assessment profile, where uplift is not ruled out (25.2.1 E.2.4.4)")


BUILDINGS = Track(
    "NWObe",
    "Buildings",
    "Bebouwing",
    chapter=25,
    group=5,
    objects=ObjectRules(
        (OBJECT, *OF_A_BUILDING),
        _reach,
        walk_buildings,
        "The simple test on each building's polygon, with the scour around it on the water side.",
        ("buildings", "bebouwing", "panden"),
        quantities=QUANTITIES,
    ),
)
OTHERS = Track(
    "NWOoc",
    "Other objects",
    "Overige constructies",
    chapter=25,
    group=5,
    objects=ObjectRules(
        (OBJECT, *only_if(is_one_of("size", "large"), *OF_A_BUILDING), SIZE),
        _reach_of_others,
        walk_others,
        "Small objects are left out, and large ones are tested as buildings.",
        ("other_objects", "overige_constructies"),
        quantities=QUANTITIES,
    ),
)

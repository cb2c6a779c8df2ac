"""Doubts about what the tracks on objects share: the ground and the zone. All tolerances here are our own."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags
from ...geometry.profile import Mark
from ..object_walk import Walk

_GROUND, _CREST, _BASE, _WATER = 1.0, 2.0, 4.0, 0.5  # m
_STEEPEST = 1.0  # 1:n


def doubt_ground(walk: Walk, where: Flags) -> None:
    """Where an object was cleared because it does not reach deep enough."""
    pairs = walk.pairs
    typed, mapped, crest = pairs["ground_level"], pairs.mapped_ground, pairs.zone["crest_level"]
    walk.doubt(
        where & (typed > mapped + _GROUND), lambda n: f"ground_level is {typed[n]:g}, but the map shows {mapped[n]:.4g}"
    )
    walk.doubt(
        where & np.isnan(mapped) & (typed > crest + _GROUND),
        lambda n: f"ground_level is {typed[n]:g}, but the zones have their crest at {crest[n]:g}",
    )


def doubt_assessment_profile(walk: Walk, where: Flags) -> None:
    """Where an object was cleared because it misses that. A low one clears too much."""
    doubt_ground(walk, where)
    pairs = walk.pairs
    zone, water = pairs.zone, np.fmax(pairs.zone["water_level"], pairs.zone["loads_level"])
    crest, real = zone["crest_level"], pairs.profiles.crest_height
    walk.doubt_zone(
        where & (crest < real - _CREST), lambda n: f"crest_level is {crest[n]:g}, but the profile shows {real[n]:.4g}"
    )
    walk.doubt_zone(
        where & (crest < np.fmin(water, real) - _WATER),
        lambda n: f"crest_level is {crest[n]:g}, but the water at the norm stands at {water[n]:.4g}",
    )
    _doubt_side(walk, where & (pairs.low < 0), "outer", Mark.OUTER_TOE)
    _doubt_side(walk, where & (pairs.high >= 0), "inner", Mark.INNER_TOE)


def _doubt_side(walk: Walk, where: Flags, side: str, toe: Mark) -> None:
    pairs, base_name, slope_name = walk.pairs, f"{side}_base_level", f"{side}_slope"
    base, slope, toe_level = pairs.zone[base_name], pairs.zone[slope_name], pairs.profiles.z[:, toe]
    walk.doubt_zone(
        where & (base < toe_level - _BASE),
        lambda n: f"{base_name} is {base[n]:g}, but the dike's toe lies at {toe_level[n]:.4g}",
    )
    walk.doubt_zone(where & (slope < _STEEPEST), lambda n: f"{slope_name} is {slope[n]:g}, which is steeper than 1:1")


def doubt_water(walk: Walk, where: Flags) -> None:
    """Where the depth of scour decided. Low water and low waves make it shallow."""
    doubt_ground(walk, where)
    zone, toe = walk.pairs.zone, walk.pairs.profiles.z[:, Mark.OUTER_TOE]
    typed, loads, waves = zone["water_level"], zone["loads_level"], zone["still_wave_height"]
    walk.doubt_zone(
        where & (typed < loads - _WATER), lambda n: f"water_level is {typed[n]:g}, but the loads give {loads[n]:.4g}"
    )
    walk.doubt_zone(
        where & np.isnan(loads) & (typed < toe),
        lambda n: f"water_level is {typed[n]:g}, but the dike's toe lies at {toe[n]:.4g}",
    )
    rough = zone["loads_waves"]
    walk.doubt_zone(
        where & (waves < rough / 2 - _WATER / 5),
        lambda n: f"still_wave_height is {waves[n]:g}, but the loads give {rough[n]:.4g}",
    )

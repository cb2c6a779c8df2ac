"""From a profile, its layers and the water levels to the ground that a slip surface cuts. x runs landward."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats
from ...geometry.profile import DITCH_BOTTOM, Mark
from ...models import groundwater
from ...models.constants import WATER_WEIGHT
from ...models.stability.ground import Band, Ground, Heads
from ...models.stability.search import Limits
from ..soil_table import SoilProfile

CLAY, SAND_ON_CLAY, SAND_ON_SAND = "clay", "sand on clay", "sand on sand"
_FARTHEST_EXIT, _BELOW_LAST_LAYER, _DEEPEST = 100.0, 10.0, 40.0  # m; bounds of the search
_COLUMN_WIDTH = 0.1  # m
_OUTER_SLOPE = (Mark.OUTER_TOE, Mark.OUTER_BERM_EDGE, Mark.OUTER_BERM_FOOT, Mark.OUTER_CREST)


class Schematisation(NamedTuple):
    """For an outer slope, x is mirrored, so that the soil slides towards +x."""

    ground: Ground
    limits: Limits
    phreatic_at_crest: float
    uplift_factor: float
    """The lowest behind the crest; NaN without a cover on an aquifer."""


def has_cover(soil: SoilProfile, z: Floats) -> bool:
    return bool(soil.aquifer_top < z[Mark.INNER_TOE])


def schematise(x: Floats, z: Floats, soil: SoilProfile, given: Mapping[str, Any], inward: bool) -> Schematisation:
    """`x` and `z` have an entry per Mark."""
    z = z.copy()
    if not np.isnan(given.get("ditch_bottom", np.nan)):
        z[DITCH_BOTTOM] = np.fmin(z[DITCH_BOTTOM], given["ditch_bottom"])
    known = ~np.isnan(x) & ~np.isnan(z)
    along = x[known] + 1e-6 * np.arange(known.sum())  # points may coincide
    columns = np.arange(x[Mark.OUTER_TOE] - _FARTHEST_EXIT, x[Mark.INNER_TOE] + _FARTHEST_EXIT, _COLUMN_WIDTH)
    bands = [Band(*each) for each in zip(soil.soils, np.minimum(soil.tops, 1e3), np.append(soil.tops[1:], -1e3))]
    ground = Ground(along, z[known], columns, bands)
    surface = ground.surface(columns)
    daily, phreatic = _phreatic_lines(x, z, columns, surface, given, inward)
    ground.heads, ground.daily_heads, uplift = Heads(phreatic), Heads(daily), np.nan
    if has_cover(soil, z):
        uplift = _add_aquifer(ground, x, surface, soil.aquifer_top, given, inward)
    edge, width = x[Mark.INNER_CREST] if inward else -x[Mark.OUTER_CREST], np.nan_to_num(given["traffic_width"])
    ground.load = (given["traffic_load"], edge - width, edge)
    at_crest = float(np.interp(x[Mark.INNER_CREST], columns, phreatic))
    limits = _search_limits(x, z, soil, given["least_crest_loss"], inward)
    return Schematisation(ground if inward else _mirrored(ground), limits, at_crest, uplift)


def _search_limits(x: Floats, z: Floats, soil: SoilProfile, least_crest_loss: float, inward: bool) -> Limits:
    if inward:
        far_toe, near_crest, toe = x[[Mark.OUTER_TOE, Mark.INNER_CREST, Mark.INNER_TOE]]
    else:
        far_toe, near_crest, toe = -x[[Mark.INNER_TOE, Mark.OUTER_CREST, Mark.OUTER_TOE]]
    lowest = np.nanmin(z)
    deepest = max(min(soil.tops[-1], lowest) - _BELOW_LAST_LAYER, lowest - _DEEPEST)
    entry = (far_toe, max(near_crest - least_crest_loss, far_toe))
    return Limits(entry, (near_crest + 0.5, toe + _FARTHEST_EXIT), deepest)


def _phreatic_lines(
    x: Floats, z: Floats, columns: Floats, surface: Floats, given: Mapping[str, Any], inward: bool
) -> tuple[Floats, Floats]:
    """The daily one and that at high water; for an outer slope, just after the water has fallen."""
    level, polder, toe, ground = given["water_level"], given["polder_level"], x[Mark.INNER_TOE], z[Mark.INNER_TOE]
    outer = [mark for mark in _OUTER_SLOPE if not np.isnan(x[mark])]
    meets = float(np.interp(level, np.maximum.accumulate(z[outer]), x[outer]))
    head, crest = max(level - ground, 0), x[Mark.INNER_CREST]
    if not np.isnan(given["phreatic_level"]):
        inside = [(crest, given["phreatic_level"]), (toe, ground)]
    elif given["dike_type"] == CLAY:
        inside = [(min(meets + 1, crest - 1e-3), level - 1), (crest, level - 1.5), (toe, ground)]
    elif given["dike_type"] == SAND_ON_CLAY:
        inside = [(meets + 1e-3, level - head / 2), (toe, ground + head / 4)]
    else:
        inside = [(toe, ground + head / 4)]
    ditch = x[Mark.DITCH_NEAR_BOTTOM]
    beyond = [] if np.isnan(ditch) else [(max(ditch, toe + 1e-3), polder)]

    def drawn(points: list[tuple[float, float]]) -> Floats:
        line = np.minimum(np.minimum.accumulate(np.interp(columns, *np.array(points + beyond).T)), surface)
        return np.where(columns > crest, np.maximum(line, polder), line)

    usual = given["daily_phreatic_level"]
    daily = drawn([(crest, usual), (toe, min(usual, ground))])
    inside_dike = np.maximum(drawn([(meets, level), *inside]), daily)
    outside = level if inward else given["low_level"]
    return daily, np.where(columns <= meets, np.maximum(inside_dike, outside), inside_dike)


def _add_aquifer(
    ground: Ground, x: Floats, surface: Floats, top: float, given: Mapping[str, Any], inward: bool
) -> float:
    """Gives the lowest uplift factor. The head cannot exceed what the cover's weight holds down."""
    columns, phreatic, usual = ground.columns, ground.heads, given["daily_aquifer_head"]
    if phreatic is None or ground.daily_heads is None:
        raise ValueError("the phreatic lines come first")
    every, level = np.arange(len(columns))[None], np.full(len(columns), top)
    base, behind = x[Mark.INNER_TOE] - x[Mark.OUTER_TOE], columns - x[Mark.INNER_TOE]
    response = groundwater.response(behind, given["foreshore_length"], base, np.array(np.inf), given["leakage_length"])
    head = usual + response * max((given["water_level"] if inward else given["low_level"]) - usual, 0)
    holds = ground.total_stress(every, level[None], surface[None], phreatic)[0] / WATER_WEIGHT
    factor = np.where((head > top) & (columns > x[Mark.INNER_CREST]), holds / np.maximum(head - top, 1e-9), np.inf)
    ground.daily_heads = Heads(ground.daily_heads.phreatic, [(level, np.full(len(columns), usual))])
    reached = np.minimum(level + given["intrusion_length"], np.minimum(surface, phreatic.phreatic))
    # Where the flood's pressure gets through the whole cover, no daily head is left in between.
    unreached = np.where(
        level + given["intrusion_length"] > reached,
        phreatic.phreatic,
        ground.daily_heads.at(slice(None), reached, surface),
    )
    ground.heads = Heads(
        phreatic.phreatic, [(reached, unreached), (level, np.minimum(head, np.maximum(top + holds, phreatic.phreatic)))]
    )
    if inward:
        ground.lifted_above = np.where(factor < given["uplift_limit"], top, np.inf)
    return float(factor.min())


def _mirrored(ground: Ground) -> Ground:
    def turned(heads: Heads | None) -> Heads | None:
        return heads and Heads(heads.phreatic[::-1], [(level[::-1], head[::-1]) for level, head in heads.references])

    return replace(
        ground,
        surface_x=-ground.surface_x[::-1],
        surface_z=ground.surface_z[::-1],
        columns=-ground.columns[::-1],
        heads=turned(ground.heads),
        daily_heads=turned(ground.daily_heads),
    )

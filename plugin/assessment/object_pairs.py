"""Pairing objects with the cells that they may disturb."""

from __future__ import annotations

from typing import NamedTuple

import geopandas as gpd
import numpy as np

from ..arrays import Floats, Ints, expand_ranges
from ..formats.table import Table
from ..geometry.profile import Profiles
from ..progress import Progress
from ..study.cuts import heights
from ..study.study import Study
from ..study.zones import Zones
from ..tracks.object_walk import ObjectRules, Pairs, Reach
from ..tracks.steps import StepLog
from .footprints import Centres, Footprints, footprints
from .zone_cells import Cells

_HALF_CREST, _FARTHEST_ALONG = 25.0, 200.0  # m, at most


class Near(NamedTuple):
    """Each footprint with each cell that it may disturb, and how far along the dike it lies from that."""

    prints: Footprints
    cell: Ints
    beside: Floats


def near_cells(shapes: gpd.GeoSeries, middle: Centres, reach: Reach, zones: Zones, cells: Cells, study: Study) -> Near:
    station = study.network.station
    unknown = np.isnan(reach.landward) | (reach.scours & ~(middle.landward > middle.radius + _HALF_CREST))
    bound = np.fmax(reach.landward, np.where(unknown, study.options.max_distance, 0))
    prints = _within_reach(shapes, middle, reach, bound, zones, study)
    start, end = station(cells.links.trajectory, cells.start), station(cells.links.trajectory, cells.end)
    low, high = station(prints.trajectory, prints.start), station(prints.trajectory, prints.end)
    margin = np.minimum(bound[prints.owner], _FARTHEST_ALONG)
    index, cell = expand_ranges(
        np.searchsorted(np.maximum.accumulate(end), low - margin), np.searchsorted(start, high + margin, side="right")
    )
    return Near(prints.take(index), cell, np.maximum(np.maximum(start[cell] - high[index], low[index] - end[cell]), 0))


def _within_reach(
    shapes: gpd.GeoSeries, middle: Centres, reach: Reach, bound: Floats, zones: Zones, study: Study
) -> Footprints:
    """Those that lie within `bound` of their trajectory's widest zone."""
    outer, inner = np.zeros((2, len(study.network)))
    np.fmax.at(outer, zones.placement.places.trajectory, zones.table["outer_limit"])
    np.fmax.at(inner, zones.placement.places.trajectory, zones.table["inner_limit"])
    on_land = middle.landward > middle.radius
    limit = np.where(on_land, inner[middle.trajectory], np.maximum(outer, inner)[middle.trajectory])
    ends_only = np.zeros(len(bound), dtype=bool) if reach.ends_only is None else reach.ends_only
    prints = footprints(shapes, middle, middle.offset - middle.radius - bound <= limit, ends_only, study.network)
    gap = np.maximum(-outer[prints.trajectory] - prints.high, prints.low - inner[prints.trajectory])
    return prints.take(~(gap > bound[prints.owner]))


def pairs_of(
    near: Near,
    table: Table,
    middle: Centres,
    area: Floats,
    rules: ObjectRules,
    cells: Cells,
    study: Study,
    progress: Progress,
) -> Pairs:
    prints, cell, beside = near
    values = {each.name: table[each.name][prints.owner] for each in rules.inputs}
    at, profiles, ground, mapped = (prints.start + prints.end) / 2, Profiles.blank(0), np.zeros(0), np.zeros(0)
    if rules.needs_ground:
        profiles = study.profiles.nearest(cells.links.trajectory, cells.start, cells.end, cell, at, progress)
        low, high = profiles.level_at(prints.low), profiles.level_at(prints.high)
        ground, mapped = np.minimum(low, high), np.fmax(low, high)
        if study.inputs.elevation is not None:
            measured = heights(study.inputs.elevation, middle.xy[prints.owner], study.network)
            ground, mapped = np.fmin(ground, measured), np.where(np.isnan(measured), mapped, measured)
        ground = np.where(np.isnan(values["ground_level"]), ground, values["ground_level"])
    return Pairs(
        values=values,
        zone={name: each[cell] for name, each in cells.zone.items()},
        owner=prints.owner,
        station=study.network.station(prints.trajectory, at),
        low=prints.low,
        high=prints.high,
        beside=beside,
        area=np.where(area > 0, area, np.nan)[prints.owner],
        profiles=profiles,
        ground=ground,
        mapped_ground=mapped,
        steps=StepLog(len(cell)),
        headers=table.question_headers(),
    )

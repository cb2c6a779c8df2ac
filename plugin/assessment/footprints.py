"""Where objects lie along and across the dike. Only those that may matter are measured exactly."""

from __future__ import annotations

from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints, group_ids
from ..geometry.shapes import line_parts, outline_points
from ..study.network import ANY, Network

_SPACING = 10.0  # m between the points of an outline
_PIECE = 25.0  # m along the dike; a longer object is judged piece by piece


@dataclass
class Footprints(Columnar):
    """`low` and `high` are landward distances; NaN where the water side is not known."""

    owner: Ints
    trajectory: Ints
    start: Floats
    end: Floats
    low: Floats
    high: Floats


@dataclass
class Centres(Columnar):
    xy: Floats
    radius: Floats
    trajectory: Ints
    chainage: Floats
    offset: Floats
    landward: Floats


def centres(bounds: Floats, network: Network) -> Centres:
    xy = (bounds[:, :2] + bounds[:, 2:]) / 2
    found, landward = network.landward(xy, np.full(len(xy), ANY))
    return Centres(xy, np.hypot(*(bounds[:, 2:] - xy).T), found.route, found.chainage, found.offset, landward)


def footprints(shapes: gpd.GeoSeries, middle: Centres, wanted: Flags, ends_only: Flags, network: Network) -> Footprints:
    points = np.flatnonzero(wanted & (middle.radius == 0))
    at = middle.take(points)
    parts = [Footprints(points, at.trajectory, at.chainage, at.chainage, at.landward, at.landward)]
    ends = [
        (row, line[end])
        for row in np.flatnonzero(wanted & ends_only)
        for line in line_parts(shapes.iloc[row])
        for end in (0, -1)
    ]
    if ends:
        rows, xy = map(np.array, zip(*ends))
        found, landward = network.landward(xy, np.full(len(xy), ANY))
        parts.append(Footprints(rows, found.route, found.chainage, found.chainage, landward, landward))
    wanted = wanted & (middle.radius > 0)
    wanted[[row for row, _ in ends]] = False
    if wanted.any():
        rows = np.flatnonzero(wanted)
        owner, xy = _without_closing_points(*outline_points(shapes.iloc[rows], _SPACING))
        found, landward = network.landward(xy, np.full(len(xy), ANY))
        piece = np.where(middle.radius[rows[owner]] > _PIECE, found.chainage // _PIECE, 0)
        group, first = group_ids(owner, found.route, piece)
        order = np.argsort(group, kind="stable")
        starts = np.searchsorted(group[order], np.arange(len(first)))
        with np.errstate(invalid="ignore"):
            start, end, low, high = (
                each.reduceat(values[order], starts)
                for values in (found.chainage, landward)
                for each in (np.minimum, np.maximum)
            )
        parts.append(Footprints(rows[owner[first]], found.route[first], start, end, low, high))
    return Footprints.concat(parts)


def _without_closing_points(owner: Ints, xy: Floats) -> tuple[Ints, Floats]:
    """A ring ends where it began, so a fifth of a house's points would be located twice."""
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    last = np.append(first[1:], len(owner)) - 1
    kept = np.ones(len(owner), dtype=bool)
    kept[last[(last > first) & (xy[first] == xy[last]).all(axis=1)]] = False
    return owner[kept], xy[kept]

"""Places along the trajectories, and those of shapes on the map."""

from __future__ import annotations

from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints, members_by_group
from ..geometry.division import SNAP
from ..geometry.locating import LINE_SAMPLES, line_samples, stretches_along, stretches_inside
from ..geometry.shapes import Geometry, line_parts, simple_parts
from .network import ANY, Network

NONE = -1
_BEFORE_GAP = 1e-4  # m


@dataclass
class Places(Columnar):
    """Stretches, and points as stretches without length. A row may have several, or none."""

    row: Ints
    trajectory: Ints
    start: Floats
    end: Floats
    offset: Floats
    """Distance to the line, for a shape on the map."""
    structure: Ints

    @classmethod
    def of(cls, row: Ints, trajectory: Ints, start: Floats, end: Floats, offset: Floats | float = 0.0) -> Places:
        start, end = np.asarray(start, dtype=float), np.asarray(end, dtype=float)
        rows, trajectories = np.asarray(row, dtype=int), np.asarray(trajectory, dtype=int)
        return cls(rows, trajectories, start, end, offset + np.zeros(len(rows)), np.full(len(rows), NONE))

    @classmethod
    def none(cls) -> Places:
        return cls.of(*[np.arange(0)] * 4)

    @property
    def is_point(self) -> Flags:
        return self.start == self.end


def place_shapes(shapes: gpd.GeoSeries, trajectory: Ints, network: Network) -> Places:
    """Each shape on its own trajectory, or on the nearest if that is ANY; a polygon on all that it covers."""
    is_point = (shapes.geom_type == "Point").to_numpy()
    points = shapes.iloc[is_point]
    point_rows, xy = np.flatnonzero(is_point).tolist(), [np.column_stack([points.x, points.y])]
    line_rows, lines, stretches = [], [], [Places.none()]
    for row, shape in zip(np.flatnonzero(~is_point).tolist(), shapes.iloc[~is_point]):
        if own_lines := line_parts(shape):
            line_rows += [row] * len(own_lines)
            lines += own_lines
            continue
        parts = simple_parts(shape)
        if len(parts) == 1 and parts[0].geom_type == "Point":
            point_rows.append(row)
            xy.append(np.array([parts[0].coords[0][:2]]))
        else:
            stretches += [_inside(row, part, trajectory[row], network) for part in parts if part.geom_type == "Polygon"]
    if lines:
        stretches += _along(np.array(line_rows), lines, trajectory, network)
    at_points = _at(np.array(point_rows, dtype=int), np.concatenate(xy), trajectory, network)
    return Places.concat([at_points, _joined(Places.concat(stretches))])


def _at(rows: Ints, xy: Floats, trajectory: Ints, network: Network) -> Places:
    found = network.locate(xy, trajectory[rows])
    # At a gap two pieces share a chainage; a point at the end of the first must stay on it.
    for index, members in members_by_group(found.route):
        route = network.routes[index]
        at_gap = members[route.piece_at(found.chainage[members]) > found.piece[members]]
        found.chainage[at_gap] = route.joints[found.piece[at_gap] + 1] - _BEFORE_GAP
    return Places.of(rows, found.route, found.chainage, found.chainage.copy(), found.offset)


def _along(rows: Ints, lines: list[Floats], trajectory: Ints, network: Network) -> list[Places]:
    samples = line_samples(lines)
    on = network.locate(samples[:, LINE_SAMPLES // 2], trajectory[rows]).route
    found = network.locate(samples.reshape(-1, 2), np.repeat(on, LINE_SAMPLES))
    chainage, offset = found.chainage.reshape(-1, LINE_SAMPLES), found.offset.reshape(-1, LINE_SAMPLES).max(axis=1)
    places = []
    for index, members in members_by_group(on):
        line, start, end = stretches_along(network.routes[index], chainage[members])
        places.append(Places.of(rows[members[line]], on[members[line]], start, end, offset[members[line]]))
    return places


def _inside(row: int, polygon: Geometry, trajectory: int, network: Network) -> Places:
    west, south, east, north = polygon.bounds
    places = [Places.none()]
    for index in range(len(network)) if trajectory == ANY else [trajectory]:
        route = network.routes[index]
        if (route.xy.min(axis=0) <= (east, north)).all() and (route.xy.max(axis=0) >= (west, south)).all():
            start, end = stretches_inside(route, polygon)
            places.append(Places.of(np.full(len(start), row), np.full(len(start), index), start, end))
    return Places.concat(places)


def _joined(places: Places) -> Places:
    """The stretches of one row that touch, as one."""
    places = places.take(np.lexsort((places.start, places.trajectory, places.row)))
    keep = np.ones(len(places), dtype=bool)
    head = 0
    for index in np.flatnonzero((np.diff(places.row) == 0) & (np.diff(places.trajectory) == 0)).tolist():
        head = index if keep[index] else head
        if places.start[index + 1] - places.end[head] <= SNAP:
            places.end[head] = max(places.end[head], places.end[index + 1])
            places.offset[head] = max(places.offset[head], places.offset[index + 1])
            keep[index + 1] = False
    return places.take(keep)

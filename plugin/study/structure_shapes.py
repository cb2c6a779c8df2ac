"""Where a structure that is drawn as a line or a polygon stands in the dike."""

from __future__ import annotations

import numpy as np
from shapely.geometry import Point

from ..arrays import Floats, objects
from ..geometry.division import SNAP
from ..geometry.locating import Positions
from ..geometry.shapes import Geometry, geo_series, outline_points, simple_parts
from .network import Network

_SPACING = 0.5  # m between the samples of an outline
_MOST_SAMPLES = 2000


def footing(shape: Geometry, trajectory: int, network: Network) -> tuple[Point, float, float]:
    """The point that stands for the shape, and the chainages between which it lies."""
    is_polygon = any(part.geom_type == "Polygon" for part in simple_parts(shape))
    outline = _outline(shape, network)
    nearest = network.locate(outline, np.full(len(outline), trajectory))
    index = int(nearest.route[nearest.offset.argmin()])
    route, beside = network.routes[index], network.locate(outline, np.full(len(outline), index))
    # Round a tight bend, or past the start of a ring, a near sample has a far chainage.
    reach = max(shape.length, float(np.hypot(*np.ptp(outline, axis=0)))) * np.pi / 2 + SNAP
    closest = _closest(beside)
    here = beside.take(abs(beside.chainage - beside.chainage[closest]) <= reach)
    runs_along = not is_polygon and np.ptp(here.chainage) > np.ptp(here.offset * here.side)

    met = _outline(route.shape().intersection(shape if shape.is_valid or not is_polygon else shape.buffer(0)), network)
    crossings = network.locate(met, np.full(len(met), index)).chainage
    crossings = crossings[abs(crossings - beside.chainage[closest]) <= reach]
    if runs_along or (is_polygon and not len(crossings)):
        start, end = float(here.chainage.min()), float(here.chainage.max())
    elif len(crossings):
        start, end = float(crossings.min()), float(crossings.max())
    else:
        start = end = float(beside.chainage[closest])
    if len(crossings):
        return Point(route.points(np.array([(start + end) / 2]))[0]), start, end
    return Point(outline[closest]), start, end


def _outline(shape: Geometry, network: Network) -> Floats:
    if shape.is_empty:
        return np.zeros((0, 2))
    parts = geo_series(objects(simple_parts(shape)), network.crs)
    return outline_points(parts, max(_SPACING, shape.length / _MOST_SAMPLES))[1]


def _closest(samples: Positions) -> int:
    """The middle one of the samples that lie nearest, as those of a wall that runs parallel all do."""
    ties = np.flatnonzero(samples.offset <= samples.offset.min() + 0.01)
    return int(ties[np.argsort(samples.chainage[ties])[len(ties) // 2]])

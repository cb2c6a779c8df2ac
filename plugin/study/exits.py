"""Where seepage enters and leaves the aquifer, measured on the map."""

from __future__ import annotations

import numpy as np
from shapely.geometry import Point
from shapely.ops import unary_union

from ..arrays import Floats, Ints, Texts, expand_ranges, texts
from ..formats.rasters import Elevation
from ..formats.table import Table
from ..geometry.shapes import Geometry, simple_parts
from ..problems import Problems
from .cuts import heights
from .layers import ENTRIES, EXITS, INNER_TOES, OUTER_TOES
from .network import ANY, Network

SAMPLE_SPACING = 10.0  # m along an exit line
NEAREST_EXIT = 5.0  # m from the trajectory; a point on the line marks a cross-section, and its ground is the crest
_AROUND = np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])  # m
_DISTANCES = {
    "seepage_length": ENTRIES.name,
    "outer_toe_distance": OUTER_TOES.name,
    "inner_toe_distance": INNER_TOES.name,
}


class Exits:
    def __init__(
        self,
        tables: dict[str, Table],
        elevation: Elevation | None,
        network: Network,
        max_distance: float,
        problems: Problems,
    ) -> None:
        self._elevation, self._network = elevation, network
        self._targets = {
            column: unary_union(parts) for column, name in _DISTANCES.items() if (parts := _parts(tables.get(name)))
        }
        self.xy = np.array([xy for part in _parts(tables.get(EXITS.name)) for xy in _samples(part)]).reshape(-1, 2)
        self._stations = np.zeros(0)
        if len(self.xy):
            found = network.locate(self.xy, np.full(len(self.xy), ANY))
            near = found.offset <= max_distance
            if not near.all():
                cause = f"{(~near).sum()} points lie over {max_distance:g} m from a trajectory, and are not used"
                problems.warn(tables[EXITS.name].problem([], "geometry", cause))
            stations = network.station(found.route, found.chainage)[near]
            self.xy, self._stations = self.xy[near][np.argsort(stations)], np.sort(stations)

    def along(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints]:
        """Each stretch with each exit point beside it."""
        low, high = (self._network.station(trajectory, each) for each in (start, end))
        return expand_ranges(np.searchsorted(self._stations, low), np.searchsorted(self._stations, high, side="right"))

    def measure(self, xy: Floats, trajectory: Ints) -> tuple[dict[str, Floats], Texts]:
        """Inputs by name, and why a point is no exit point. The ground is the lowest within a metre."""
        found, landward = self._network.landward(xy, trajectory)
        fault = texts(len(xy))
        fault[landward < 0] = "the exit point lies on the water side of the trajectory"
        fault[found.offset < NEAREST_EXIT] = "the point lies on the trajectory, and so is no exit point"
        points = list(map(Point, xy))
        values = {name: np.array([target.distance(each) for each in points]) for name, target in self._targets.items()}
        if self._elevation is not None:
            around = (xy[:, None] + _AROUND).reshape(-1, 2)
            values["ground_level"] = heights(self._elevation, around, self._network).reshape(len(xy), -1).min(axis=1)
        return {name: np.where(fault == "", each, np.nan) for name, each in values.items()}, fault


def _parts(table: Table | None) -> list[Geometry]:
    return (
        []
        if table is None or table.geometry is None
        else [part for shape in table.geometry for part in simple_parts(shape)]
    )


def _samples(part: Geometry) -> list[tuple[float, float]]:
    if part.geom_type == "Point":
        return [part.coords[0][:2]]
    line = part.exterior if part.geom_type == "Polygon" else part
    shares = np.linspace(0, 1, int(np.ceil(line.length / SAMPLE_SPACING)) + 1)
    return [line.interpolate(share, normalized=True).coords[0][:2] for share in shares]

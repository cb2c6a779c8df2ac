"""Which side of a line the water is on, from polygons."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..arrays import Floats
from .route import LEFT, RIGHT, Route
from .shapes import Geometry, contains, simple_parts

REACH = 1000.0  # m; a river may lie behind a wide floodplain
AGREEMENT = 0.8
_PROBES = 40
_OFFSETS = np.geomspace(2.0, REACH, 48)


class Water:
    def __init__(self, geometries: Iterable[Geometry]) -> None:
        parts = (part for geometry in geometries for part in simple_parts(geometry))
        self.polygons = [part for part in parts if part.geom_type == "Polygon"]
        self._bounds = np.array([polygon.bounds for polygon in self.polygons]).reshape(-1, 4)

    def sides(self, route: Route) -> Floats:
        """Per piece, the side on which the normals meet water first; NaN unless nearly all agree."""
        return np.array([self._side(route, start, end) for start, end in zip(route.joints, route.joints[1:])])

    def _side(self, route: Route, start: float, end: float) -> float:
        step = (end - start) / _PROBES
        chainage = start + step * (np.arange(_PROBES) + 0.5)
        reach = min(step / 4, 5.0)
        tangent = route.points(chainage + reach) - route.points(chainage - reach)
        left = tangent[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*tangent.T), 1e-9)[:, None]
        feet = route.points(chainage)
        to_left, to_right = self._distance(feet, left), self._distance(feet, -left)
        seeing = np.isfinite(np.minimum(to_left, to_right)).sum()
        for side, votes in ((LEFT, (to_left < to_right).sum()), (RIGHT, (to_right < to_left).sum())):
            if seeing >= _PROBES / 10 and votes >= AGREEMENT * seeing:
                return side
        return np.nan

    def _distance(self, feet: Floats, direction: Floats) -> Floats:
        xy = (feet[:, None] + direction[:, None] * _OFFSETS[:, None]).reshape(-1, 2)
        near = ((self._bounds[:, :2] <= xy.max(axis=0)) & (self._bounds[:, 2:] >= xy.min(axis=0))).all(axis=1)
        wet = np.zeros(len(xy), dtype=bool)
        for index in np.flatnonzero(near):
            wet |= contains(self.polygons[index], xy)
        return np.where(wet.reshape(len(feet), -1), _OFFSETS, np.inf).min(axis=1)

"""From map features to chainages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Columnar, Floats, Ints, expand_ranges
from .division import SNAP
from .route import LEFT, RIGHT, Route
from .shapes import Geometry, line_parts

_LONGEST_SEGMENT = 25.0  # m; bounds how far the nearest segment's ends can be
_MANY = 20_000  # points that are worth a thread per core
LINE_SAMPLES = 9


@dataclass
class Positions(Columnar):
    route: Ints
    piece: Ints
    chainage: Floats
    offset: Floats
    side: Floats
    """LEFT or RIGHT, looking along the chainage."""


class Locator:
    """Finds the nearest spot on any of its routes."""

    def __init__(self, routes: Sequence[Route]) -> None:
        xy = np.concatenate([route.xy for route in routes])
        chainage = np.concatenate([route.chainage for route in routes])
        steps = np.diff(chainage)  # not positive across a gap, or from one route to the next
        counts = np.ceil(np.maximum(steps, 0) / _LONGEST_SEGMENT).astype(int)
        vertex, part = expand_ranges(np.zeros_like(counts), counts)
        self._route = np.repeat(np.arange(len(routes)), [len(route.xy) for route in routes])[vertex]
        self._piece = np.concatenate([route.piece_at(route.chainage) for route in routes])[vertex]
        self._length = steps[vertex] / counts[vertex]
        self._chainage = chainage[vertex] + part * self._length
        direction = (xy[vertex + 1] - xy[vertex]) / steps[vertex, None]
        origin = xy[vertex] + direction * (part * self._length)[:, None]
        (self._x, self._y), (self._east, self._north) = origin.T.copy(), direction.T.copy()
        last = np.flatnonzero(np.diff(vertex, append=len(xy) + 1) > 1)  # the segments that end a piece
        self._segment_at = np.append(np.arange(len(origin)), last)
        self._tree = cKDTree(np.vstack([origin, xy[vertex[last] + 1]]), balanced_tree=False)

    def locate(self, xy: Floats) -> Positions:
        """The nearest segment has an end within √(distance² + (length / 2)²), so few vertices need a look."""
        segment, pending, wanted = np.zeros(len(xy), dtype=int), np.arange(len(xy)), 3
        (x, y), slack = xy.T.copy(), (self._length.max() / 2) ** 2
        while len(pending):
            is_last = wanted > self._tree.n
            distance, near = self._tree.query(xy[pending], k=wanted, workers=-1 if len(pending) > _MANY else 1)
            own, least = (x[pending], y[pending]), np.full(len(pending), np.inf)
            for ahead in (self._segment_at[each] for each in near.T[: min(wanted - 1, self._tree.n)]):
                for candidate in (ahead, ahead - 1):
                    squared = self._project(*own, candidate)[1]
                    closer = squared < least
                    least, segment[pending[closer]] = np.minimum(squared, least), candidate[closer]
            pending, wanted = pending[(distance[:, -1] ** 2 < least + slack) & (not is_last)], wanted * 3
        along, squared, left = self._project(x, y, segment)
        chainage, side = self._chainage[segment] + along, np.where(left >= 0, LEFT, RIGHT)
        return Positions(self._route[segment], self._piece[segment], chainage, np.sqrt(squared), side)

    def _project(self, x: Floats, y: Floats, segment: Ints) -> tuple[Floats, Floats, Floats]:
        """Along the segment, the squared distance to it, and the distance to the left of its line."""
        x, y, east, north = x - self._x[segment], y - self._y[segment], self._east[segment], self._north[segment]
        ahead, left = x * east + y * north, east * y - north * x
        along = np.clip(ahead, 0, self._length[segment])
        return along, (ahead - along) ** 2 + left**2, left


def line_samples(lines: Sequence[Floats]) -> Floats:
    """For each line, LINE_SAMPLES points at equal distances from end to end."""
    chain = Route.through(lines)
    start, length = chain.joints[:-1, None], np.diff(chain.joints)[:, None]
    inner = chain.points((start + length * np.linspace(0, 1, LINE_SAMPLES)[:-1]).ravel())
    ends = chain.points(chain.joints[1:], "left")
    return np.concatenate([inner.reshape(len(lines), -1, 2), ends[:, None]], axis=1)


def stretches_along(route: Route, chainage: Floats) -> tuple[Ints, Floats, Floats]:
    """What lines cover, from their samples' chainages (a row each): line, start and end.

    A line that passes the start of a ring covers two stretches.
    """
    low, high = np.sort(chainage[:, [0, -1]], axis=1).T
    middle = chainage[:, LINE_SAMPLES // 2]
    piece = route.piece_at(middle)
    start, end = route.joints[piece], route.joints[piece + 1]
    on_ring = (route.points(start) == route.points(end, "left")).all(axis=1)
    wraps = on_ring & ~((low < middle) & (middle < high)) & (np.ptp(chainage, axis=1) > SNAP)
    whole = wraps & (high - low <= SNAP)
    low[whole], high[whole], wraps[whole] = start[whole], end[whole], False
    keep = np.concatenate([~wraps, wraps & (low - start > SNAP), wraps & (end - high > SNAP)])
    line = np.tile(np.arange(len(chainage)), 3)
    return line[keep], np.concatenate([low, start, high])[keep], np.concatenate([high, low, end])[keep]


def stretches_inside(route: Route, polygon: Geometry) -> tuple[Floats, Floats]:
    parts = line_parts(route.shape().intersection(polygon if polygon.is_valid else polygon.buffer(0)))
    if not parts:
        return np.zeros(0), np.zeros(0)
    found = Locator([route]).locate(line_samples(parts).reshape(-1, 2))
    return stretches_along(route, found.chainage.reshape(-1, LINE_SAMPLES))[1:]

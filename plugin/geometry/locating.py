"""From map features to chainages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Columnar, Floats, Ints, expand_ranges
from .division import SNAP
from .route import Route
from .shapes import Geometry, line_parts

_LONGEST_SEGMENT = 25.0  # m; bounds how far the nearest segment's midpoint can be
LINE_SAMPLES = 9


@dataclass
class Positions(Columnar):
    route: Ints
    piece: Ints
    chainage: Floats
    offset: Floats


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
        self._direction = (xy[vertex + 1] - xy[vertex]) / steps[vertex, None]
        self._origin = xy[vertex] + self._direction * (part * self._length)[:, None]
        self._tree = cKDTree(self._origin + self._direction * self._length[:, None] / 2, balanced_tree=False)

    def locate(self, xy: Floats) -> Positions:
        segment, along, offset = np.zeros(len(xy), dtype=int), np.zeros(len(xy)), np.zeros(len(xy))
        pending, wanted = np.arange(len(xy)), 4
        while len(pending):
            wanted = min(wanted, len(self._length))
            to_middle, near = (a.reshape(len(pending), -1) for a in self._tree.query(xy[pending], k=wanted))
            relative = xy[pending, None] - self._origin[near]
            ahead = np.clip((relative * self._direction[near]).sum(axis=2), 0, self._length[near])
            distance = np.linalg.norm(relative - self._direction[near] * ahead[..., None], axis=2)
            best = (np.arange(len(pending)), distance.argmin(axis=1))
            segment[pending], along[pending], offset[pending] = near[best], ahead[best], distance[best]
            if wanted == len(self._length):
                break
            pending, wanted = pending[to_middle[:, -1] - _LONGEST_SEGMENT / 2 < distance[best]], wanted * 4
        return Positions(self._route[segment], self._piece[segment], self._chainage[segment] + along, offset)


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

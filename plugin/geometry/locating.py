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
_LINE_SAMPLES = np.linspace(0, 1, 9)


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


def line_samples(xy: Floats) -> Floats:
    """Points at equal distances along a line, from end to end."""
    line = Route.through([xy])
    return line.points(_LINE_SAMPLES * line.length)


def stretches_along(route: Route, samples: Positions) -> list[tuple[float, float]]:
    """What a line covers, from the positions of its samples: two stretches if it passes a ring's start."""
    low, high = sorted(samples.chainage[[0, -1]].tolist())
    middle = len(samples) // 2
    piece = samples.piece[middle]
    start, end = route.joints[piece : piece + 2].tolist()
    is_ring = np.array_equal(route.points(np.array([start])), route.points(np.array([end]), "left"))
    if not is_ring or low < samples.chainage[middle] < high:
        return [(low, high)]
    if high - low <= SNAP and np.ptp(samples.chainage) > SNAP:
        return [(start, end)]
    return [(a, b) for a, b in ((start, low), (high, end)) if b - a > SNAP] or [(low, high)]


def stretches_inside(route: Route, polygon: Geometry) -> list[tuple[float, float]]:
    parts = line_parts(route.shape().intersection(polygon if polygon.is_valid else polygon.buffer(0)))
    locator = Locator([route])
    return [stretch for xy in parts for stretch in stretches_along(route, locator.locate(line_samples(xy)))]

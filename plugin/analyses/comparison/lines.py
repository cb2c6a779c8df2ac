"""Which stretch of one assessment's line is which of the other's, also if it was redrawn, reversed or lengthened."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely.geometry import Point

from ...arrays import Columnar, Floats
from ...geometry.route import Route
from ...geometry.shapes import Geometry, line_parts, simple_parts

_SAME = 0.01  # m


@dataclass
class Pieces(Columnar):
    """Stretches within which neither assessment has a break."""

    start: Floats
    end: Floats
    """Along the second line; along the first where only that has the piece."""
    before: Floats
    after: Floats
    """The chainage of the piece's middle on each line; NaN where that line does not have it."""


@dataclass
class CutLine:
    shape: Geometry
    route: Route
    cuts: Floats

    @classmethod
    def of(cls, shape: Geometry, breaks: Floats) -> CutLine:
        route = Route.through(line_parts(shape))
        return cls(shape, route, _with_cuts(route.joints, breaks))

    def nearest(self, xy: Floats) -> tuple[Floats, Floats]:
        """The chainage of the line's nearest point, and the distance to it."""
        chainage = np.array([self.shape.project(Point(each)) for each in xy.tolist()], dtype=float)
        distances = [np.hypot(*(self.route.points(chainage, side) - xy).T) for side in ("left", "right")]
        return chainage, np.minimum(*distances)


def common_pieces(before: CutLine | None, after: CutLine | None, max_distance: float) -> Pieces:
    if before is not None and after is not None and _same_line(before.route, after.route):
        cuts = _with_cuts(after.cuts, before.cuts)
        middle = (cuts[:-1] + cuts[1:]) / 2
        return Pieces(cuts[:-1], cuts[1:], middle, middle)
    parts = []
    if after is not None:
        start, end, on_first = _pieces_along(after, before, max_distance)
        parts.append(Pieces(start, end, on_first, (start + end) / 2))
    if before is not None:
        start, end, on_second = _pieces_along(before, after, max_distance)
        parts.append(Pieces(start, end, (start + end) / 2, on_second).take(np.isnan(on_second)))
    return Pieces.concat(parts)


def _same_line(first: Route, second: Route) -> bool:
    return first.xy.shape == second.xy.shape and bool(np.abs(first.xy - second.xy).max() < _SAME)


def _pieces_along(line: CutLine, other: CutLine | None, max_distance: float) -> tuple[Floats, Floats, Floats]:
    """The start and end of each piece of `line`, and where its middle lies on `other`."""
    if other is None:
        return line.cuts[:-1], line.cuts[1:], np.full(len(line.cuts) - 1, np.nan)
    parting = simple_parts(line.shape.intersection(other.shape.buffer(max_distance).boundary))
    xy = [other.route.points(other.cuts, "left"), other.route.points(other.cuts, "right")]
    chainage, distance = line.nearest(np.vstack([*xy, *(np.asarray(each.coords) for each in parting)]))
    cuts = _with_cuts(line.cuts, chainage[distance <= max_distance])
    start, end = cuts[:-1], cuts[1:]
    across, distance = other.nearest(line.route.points((start + end) / 2))
    # Past the other line's end its last section is the nearest, but says nothing of the piece.
    beyond = np.abs(across[:, None] - other.route.joints).min(axis=1) < _SAME / 10
    return start, end, np.where((distance <= max_distance) & ~beyond, across, np.nan)


def _with_cuts(cuts: Floats, more: Floats) -> Floats:
    """Without those of `more` that repeat another cut."""
    more = np.unique(more[(more > cuts[0]) & (more < cuts[-1])])
    position = np.searchsorted(cuts, more)
    apart = np.minimum(more - cuts[position - 1], cuts[position] - more) > _SAME
    return np.union1d(cuts, more[apart & (np.diff(more, prepend=-np.inf) > _SAME)])

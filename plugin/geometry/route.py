"""A trajectory's line, measured by chainage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from shapely.geometry import MultiLineString

from ..arrays import Array, Floats, Ints, expand_ranges
from .shapes import Geometry, make_lines, segment_lengths

LEFT, RIGHT = 1.0, -1.0
_TANGENT_REACH = 5.0  # m either way, so that a kink in the drawing does not turn a structure
_NO_DIRECTION = 1e-3  # chord over length: below this the normals cancel, as round a ring


@dataclass(frozen=True)
class Route:
    xy: Floats
    chainage: Floats
    """Of each vertex. It runs on over a gap, so the vertices at both sides share one value."""
    joints: Floats
    """The chainages at which pieces start and end, from 0 to the length."""
    water: Floats
    """Per piece LEFT or RIGHT, looking along the chainage; NaN where unknown."""

    @classmethod
    def through(cls, pieces: Sequence[Floats]) -> Route:
        steps = [np.concatenate([[0.0], segment_lengths(xy)]) for xy in pieces]
        chainage = np.cumsum(np.concatenate(steps))
        joints = np.concatenate([[0.0], chainage[np.cumsum([len(xy) for xy in pieces]) - 1]])
        return cls(np.concatenate(pieces), chainage, joints, np.full(len(pieces), np.nan))

    @property
    def length(self) -> float:
        return float(self.joints[-1])

    def shape(self) -> Geometry:
        return MultiLineString(list(self.lines(self.joints[:-1], self.joints[1:])))

    def piece_at(self, chainage: Floats) -> Ints:
        return np.searchsorted(self.joints[1:-1], chainage, side="right")

    def with_gaps(self, chainage: Floats, side: Literal["left", "right"] = "right") -> Floats:
        """Distance from the start if the gaps between pieces count too."""
        inner = self.joints[1:-1]
        widths = np.hypot(*(self.points(inner) - self.points(inner, "left")).T)
        return chainage + np.concatenate([[0], np.cumsum(widths)])[np.searchsorted(inner, chainage, side=side)]

    def points(self, chainage: Floats, side: Literal["left", "right"] = "right") -> Floats:
        """Coordinates at these chainages. At a gap, `side` picks the earlier (left) or the later piece."""
        vertex = np.searchsorted(self.chainage[1:-1], chainage, side=side)
        share = ((chainage - self.chainage[vertex]) / (self.chainage[vertex + 1] - self.chainage[vertex]))[:, None]
        return np.where(
            share == 1, self.xy[vertex + 1], self.xy[vertex] + share * (self.xy[vertex + 1] - self.xy[vertex])
        )

    def lines(self, start: Floats, end: Floats) -> Array:
        """The line of each stretch; none may span a gap."""
        first = np.searchsorted(self.chainage, start, side="right") - 1
        stop = np.searchsorted(self.chainage, end, side="left") + 1
        line, vertex = expand_ranges(first, stop)
        xy = self.xy[vertex]
        last = np.cumsum(stop - first) - 1
        xy[last - (stop - first) + 1] = self.points(start)
        xy[last] = self.points(end, "left")
        return make_lines(xy, line)

    def orientations(self, start: Floats, end: Floats) -> Floats:
        """Normal towards the water [degrees clockwise from north] of each stretch.

        The circular mean of the segments' normals, weighted by length, is the normal of the chord.
        """
        east, north = (self.points(end, "left") - self.points(start)).T
        side = self.water[self.piece_at(start)]
        with np.errstate(invalid="ignore"):  # numpy 1.20 warns of NaN here
            degrees = np.round(np.degrees(np.arctan2(-north * side, east * side)), 9) % 360
        return np.where(np.hypot(east, north) > _NO_DIRECTION * (end - start), degrees, np.nan)

    def orientations_at(self, chainage: Floats, piece: Ints) -> Floats:
        start = np.maximum(chainage - _TANGENT_REACH, self.joints[piece])
        return self.orientations(start, np.minimum(chainage + _TANGENT_REACH, self.joints[piece + 1]))

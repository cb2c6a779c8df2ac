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
_GRAZED = 1.0  # m; a stretch that ends at a bend must not get the normal beyond it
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

    def normals(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The middle of the normals along each stretch, and how far they turn to either side of it [degrees]."""
        middles = (self.chainage[:-1] + self.chainage[1:]) / 2
        own = self.orientations_at(middles, self.piece_at(middles))
        turned = np.degrees(np.unwrap(np.radians(own[~np.isnan(own)])))
        own[~np.isnan(own)] = turned
        own[np.diff(self.chainage) == 0] = np.nan  # a gap between pieces
        margin = np.minimum((end - start) / 2, _GRAZED)
        first = np.searchsorted(self.chainage[1:-1], start + margin, side="right")
        last = np.maximum(np.searchsorted(self.chainage[1:-1], end - margin), first)
        stretch, segment = expand_ranges(first, last + 1)
        opens = np.flatnonzero(np.diff(stretch, prepend=-1))
        low, high = np.fmin.reduceat(own[segment], opens), np.fmax.reduceat(own[segment], opens)
        with np.errstate(invalid="ignore"):
            middle = np.round((low + high) / 2, 9) % 360
        at_point = self.orientations_at(start, self.piece_at(start))
        return np.where(start == end, at_point, middle), np.where(start == end, 0, np.round((high - low) / 2, 9))

    def orientations_at(self, chainage: Floats, piece: Ints) -> Floats:
        start = np.maximum(chainage - _TANGENT_REACH, self.joints[piece])
        return self.orientations(start, np.minimum(chainage + _TANGENT_REACH, self.joints[piece + 1]))

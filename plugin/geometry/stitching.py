"""Loose lines into ordered pieces that all run one way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import LineString, MultiLineString, Point
from shapely.ops import nearest_points, substring

from ..arrays import Floats
from .shapes import Geometry, line_parts, segment_lengths, without_repeats

_ON_THE_LINE = 0.1  # m; nearer than this, one part runs over another
_SHORTEST_OVERLAP = 5.0  # m; anything less is two parts meeting at a sharp angle
_FLAT_CAP = 2


class Branch(ValueError):
    def __init__(self, x: float, y: float) -> None:
        super().__init__(x, y)
        self.x, self.y = x, y


@dataclass(frozen=True)
class Member:
    """One drawn part, as it lies in a piece."""

    part: int
    xy: Floats
    turned: bool = False

    @property
    def length(self) -> float:
        return float(segment_lengths(self.xy).sum())

    def reversed(self) -> Member:
        return Member(self.part, self.xy[::-1], not self.turned)


@dataclass(frozen=True)
class Piece:
    """A continuous stretch of dike."""

    xy: Floats
    members: tuple[Member, ...]


def stitch(parts: Sequence[Floats], tolerance: float) -> list[Piece]:
    """Order the parts, drop what is doubled, and bridge gaps up to `tolerance` [m].

    Pieces follow each other by their nearest ends, in the direction in which most of the length was drawn.
    A ring keeps its own direction, and starts where its first part does.
    """
    runs = _split_at_gaps(_chain(_without_doubles(parts, tolerance)), tolerance)
    open_members = [member for run in runs if not _is_ring(run, tolerance) for member in run]
    if runs_backwards(open_members) if open_members else runs[0][0].part > runs[-1][0].part:
        runs = [_reversed(run) for run in reversed(runs)]
    pieces = [_ring(run) if _is_ring(run, tolerance) else _piece(run) for run in runs]
    _refuse_branches(pieces, tolerance)
    return pieces


def runs_backwards(members: Sequence[Member]) -> bool:
    """Whether most of the length was drawn the other way; on a tie, whether the first part was."""
    balance = sum(member.length if member.turned else -member.length for member in members)
    return balance > 0 if abs(balance) > 1e-3 else min(members, key=lambda member: member.part).turned


def _without_doubles(parts: Sequence[Floats], tolerance: float) -> list[Member]:
    members = sorted((Member(*each) for each in enumerate(parts)), key=lambda member: -round(member.length, 6))
    low = np.array([member.xy.min(axis=0) for member in members]) - tolerance
    high = np.array([member.xy.max(axis=0) for member in members])
    kept: list[list[Floats]] = []
    for index, member in enumerate(members):
        near = np.flatnonzero(((low[:index] <= high[index]) & (low[index] <= high[:index])).all(axis=1))
        others = [xy for other in near for xy in kept[other]]
        kept.append(_beyond(member.xy, others, tolerance) if others else [member.xy])
    return sorted((Member(m.part, xy) for m, rest in zip(members, kept) for xy in rest), key=lambda m: m.part)


def _beyond(xy: Floats, others: list[Floats], tolerance: float) -> list[Floats]:
    """What a part adds to the others."""
    line, covered = LineString(xy), MultiLineString([other.tolist() for other in others])
    outside = line.difference(covered.buffer(max(tolerance, _ON_THE_LINE), cap_style=_FLAT_CAP))
    if outside.length <= min(tolerance, line.length / 10):
        return []
    if line.length - outside.length < _ON_THE_LINE:
        return [xy]
    rest = line.difference(covered.buffer(_ON_THE_LINE, cap_style=_FLAT_CAP))
    if line.length - rest.length < _SHORTEST_OVERLAP and not _shares_an_end(line, covered, rest):
        return [xy]
    return [part for part in line_parts(rest) if segment_lengths(part).sum() > _ON_THE_LINE]


def _shares_an_end(line: Geometry, covered: Geometry, rest: Geometry) -> bool:
    """Whether a short overlap is an overshoot along the other line: what remains then starts at its end."""
    overshoots = line.boundary.distance(covered.boundary) > _ON_THE_LINE
    return bool(overshoots and rest.boundary.distance(covered.boundary) <= _ON_THE_LINE)


def _chain(members: list[Member]) -> list[Member]:
    """One path through all members, made by joining the nearest free ends. Ends 2i and 2i + 1 are member i's."""
    ends = np.array([member.xy[[0, -1]] for member in members]).reshape(-1, 2)
    joined: dict[int, int] = {}
    far_end = {end: end ^ 1 for end in range(len(ends))}

    def join(pairs: Iterable[tuple[int, int]]) -> None:
        for a, b in sorted(pairs, key=lambda pair: (np.hypot(*(ends[pair[0]] - ends[pair[1]])), pair)):
            if a in far_end and b in far_end and far_end[a] != b:
                joined[a], joined[b] = b, a
                head, tail = far_end.pop(a), far_end.pop(b)
                far_end[head], far_end[tail] = tail, head

    if len(members) > 1:
        join(cKDTree(ends).query_pairs(_ON_THE_LINE))  # most ends touch, which keeps the next step small
        join(combinations(sorted(far_end), 2))
    path = []
    end: int | None = min(far_end)
    while end is not None:
        path.append(members[end // 2].reversed() if end % 2 else members[end // 2])
        end = joined.get(end ^ 1)
    return path


def _gap(before: Member, after: Member) -> float:
    return float(np.hypot(*(after.xy[0] - before.xy[-1])))


def _split_at_gaps(path: list[Member], tolerance: float) -> list[list[Member]]:
    runs = [[path[0]]]
    for before, after in zip(path, path[1:]):
        if _gap(before, after) > tolerance + 1e-9:
            runs.append([])
        runs[-1].append(after)
    return runs


def _is_ring(run: list[Member], tolerance: float) -> bool:
    return _gap(run[-1], run[0]) <= tolerance and sum(member.length for member in run) > 4 * tolerance


def _reversed(run: list[Member]) -> list[Member]:
    return [member.reversed() for member in reversed(run)]


def _piece(run: list[Member]) -> Piece:
    return Piece(without_repeats(np.concatenate([member.xy for member in run])), tuple(run))


def _ring(run: list[Member]) -> Piece:
    if runs_backwards(run):
        run = _reversed(run)
    first = min(range(len(run)), key=lambda index: run[index].part)
    piece = _piece(run[first:] + run[:first])
    closed = without_repeats(np.concatenate([piece.xy, piece.xy[:1]]))
    closed[-1] = closed[0]
    return Piece(closed, piece.members)


def _refuse_branches(pieces: list[Piece], tolerance: float) -> None:
    if len(pieces) == 1 and len(pieces[0].members) == 1:
        return
    lines = [LineString(piece.xy) for piece in pieces]
    for one, other in combinations(lines, 2):
        if one.distance(other) <= tolerance:
            raise Branch(*nearest_points(one, other)[0].coords[0])
    clearance = 10 * max(tolerance, _ON_THE_LINE)
    for piece, line in zip(pieces, lines):
        if len(piece.members) > 1 and line.length > 3 * clearance:
            middle = substring(line, clearance, line.length - clearance)
            for end in piece.xy[[0, -1]]:
                if middle.distance(Point(end)) <= tolerance:
                    raise Branch(*end)

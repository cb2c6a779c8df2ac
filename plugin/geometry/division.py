"""Where a route is cut, by chainage."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..arrays import Floats, expand_ranges
from .route import Route

SNAP = 1.0  # m; cuts nearer than this are one cut, as in Riskeer's import of sections
SHORTEST_BEND = 10.0  # m; a change of direction over less is a kink in the drawing


def divide(
    route: Route, breaks: Iterable[float] = (), max_length: float | None = None, max_angle: float | None = None
) -> Floats:
    """Cut at gaps and `breaks`, then at bends, then in equal parts no longer than `max_length`."""
    cuts = with_breaks(route.joints, breaks)
    if max_angle is not None:
        bends = [bend for start, end in zip(cuts, cuts[1:]) for bend in _bends(route, start, end, max_angle)]
        cuts = np.sort(np.concatenate([cuts, bends]))
    if max_length is not None:
        lengths = np.diff(cuts)
        counts = np.maximum(np.ceil(lengths / max_length - 1e-9), 1).astype(int)
        stretch, part = expand_ranges(np.zeros_like(counts), counts)
        cuts = np.append(cuts[stretch] + lengths[stretch] * part / counts[stretch], route.length)
    return cuts


def with_breaks(fixed: Floats, breaks: Iterable[float]) -> Floats:
    """The fixed cuts, and each break that leaves no sliver."""
    candidates = np.unique(np.fromiter(breaks, dtype=float))
    candidates = candidates[(candidates > fixed[0]) & (candidates < fixed[-1])]
    after = np.searchsorted(fixed, candidates)
    kept = [-np.inf]
    for cut in candidates[np.minimum(fixed[after] - candidates, candidates - fixed[after - 1]) > SNAP].tolist():
        if cut - kept[-1] > SNAP:
            kept.append(cut)
    return np.sort(np.concatenate([fixed, kept[1:]]))


def around_points(route: Route, chainages: Floats, reach: float) -> Floats:
    """Breaks that give each point the dike halfway to its neighbours, but at most `reach` [m] either way."""
    points = np.unique(chainages)
    piece = route.piece_at(points)
    halfway = np.where(piece[1:] == piece[:-1], (points[1:] + points[:-1]) / 2, np.nan)
    start = np.fmax(np.maximum(points - reach, route.joints[piece]), np.append(np.nan, halfway)[: len(points)])
    end = np.fmin(np.minimum(points + reach, route.joints[piece + 1]), np.append(halfway, np.nan)[: len(points)])
    return np.concatenate([start, end])


def _bends(route: Route, start: float, end: float, max_angle: float) -> list[float]:
    """Vertices at which to cut so that no two directions within a section differ more than `max_angle`."""
    first = np.searchsorted(route.chainage, start, side="right") - 1
    stop = np.searchsorted(route.chainage, end, side="left") + 1
    xy, chainage = route.xy[first:stop], np.clip(route.chainage[first:stop], start, end)
    # Walk from the western end, so that a reversed line gets the same cuts.
    if xy[:2].round(3).tolist() > xy[:-3:-1].round(3).tolist():
        xy, chainage = xy[::-1], chainage[::-1]
    bearings = np.degrees(np.unwrap(np.arctan2(*np.diff(xy, axis=0).T))).tolist()
    bends, previous, last = [], chainage[0], chainage[-1]
    low = high = bearings[0]
    for at, bearing in zip(chainage[1:].tolist(), bearings[1:]):
        low, high = min(low, bearing), max(high, bearing)
        if high - low > max_angle + 1e-6:
            if min(abs(at - previous), abs(last - at)) >= SHORTEST_BEND:
                bends.append(at)
                previous = at
            low = high = bearing
    return bends

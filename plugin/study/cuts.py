"""Where cross-sections lie along the trajectories, and what a raster shows there."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import numpy as np

from ..arrays import Flags, Floats, Ints, expand_ranges, indices, members_by_group
from ..formats.layer import Unreadable
from ..formats.rasters import Elevation
from ..problems import InputError, Problem
from .network import Network

NO_SIDE = "has no direction, since the water side is not known"


def heights(elevation: Elevation, xy: Floats, network: Network) -> Floats:
    with _reading():
        return elevation.at(xy, network.crs)


def covered(elevation: Elevation, xy: Floats, network: Network) -> Flags:
    with _reading():
        return elevation.covers(xy, network.crs)


def frames_at(network: Network, trajectory: Ints, chainage: Floats) -> tuple[Floats, Floats]:
    """The points on the line, and the unit vectors that point landward; NaN without a water side."""
    foot, landward = np.empty((2, len(chainage), 2))
    for index, members in members_by_group(trajectory):
        route, at = network.routes[index], chainage[members]
        bearing = np.radians(route.orientations_at(at, route.piece_at(at)))
        foot[members], landward[members] = route.points(at), -np.column_stack([np.sin(bearing), np.cos(bearing)])
    return foot, landward


def evenly(network: Network, spacing: float) -> tuple[Ints, Floats]:
    """Trajectory and chainage, sorted. They are the same whichever way a line was drawn."""
    parts = []
    for index, route in enumerate(network.routes):
        for start, end in zip(route.joints, route.joints[1:]):
            count = max(int(np.ceil((end - start) / spacing - 1e-6)), 1)
            parts.append((np.full(count, index), start + (np.arange(count) + 0.5) * (end - start) / count))
    trajectory, chainage = map(np.concatenate, zip(*parts))
    return trajectory, chainage


def on_stretches(
    network: Network, cuts: tuple[Ints, Floats], trajectory: Ints, start: Floats, end: Floats, reach: float
) -> tuple[Ints, Ints]:
    """Each stretch with each of the sorted cuts on it; without any, with the nearest within reach on its piece."""
    at, low, high = network.station(*cuts), network.station(trajectory, start), network.station(trajectory, end)
    first, stop = np.searchsorted(at, low), np.searchsorted(at, high, side="right")
    for index in indices(first == stop) if len(at) else ():
        route, middle = network.routes[trajectory[index]], np.array([(start[index] + end[index]) / 2])
        gaps = {
            max(low[index] - at[each], at[each] - high[index]): each
            for each in (first[index] - 1, first[index])
            if 0 <= each < len(at) and cuts[0][each] == trajectory[index]
            if route.piece_at(cuts[1][[each]]) == route.piece_at(middle)
        }
        if gaps and min(gaps) <= reach:
            first[index] = gaps[min(gaps)]
            stop[index] = first[index] + 1
    return expand_ranges(first, stop)


@contextlib.contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise InputError([Problem("elevation", str(error))]) from error

"""Vertices that lie far from the rest of their line, as after a typo in one coordinate."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from .shapes import segment_lengths

# Each limit lies beyond what the national file of trajectories holds.
_SPIKE_LENGTH, _SPIKE_RATIO = 100.0, 1.5  # m; to the distance between its neighbours
_END_LENGTH, _END_RATIO = 2500.0, 10.0  # m; to the longest other segment
_LONGEST_SEGMENT = 40_000.0  # m


def stray_vertices(xy: Floats) -> list[tuple[float, float, float]]:
    """The coordinates of each, and its distance to the nearer neighbour."""
    lengths = segment_lengths(xy)
    reach = np.minimum(np.append(lengths, np.inf), np.append(np.inf, lengths))
    limit = np.full(len(xy), _LONGEST_SEGMENT)
    limit[1:-1] = np.maximum(_SPIKE_LENGTH, _SPIKE_RATIO * np.hypot(*(xy[2:] - xy[:-2]).T))
    if len(lengths) > 1:
        limit[[0, -1]] = np.maximum(_END_LENGTH, _END_RATIO * np.array([lengths[1:].max(), lengths[:-1].max()]))
    return [(xy[index, 0], xy[index, 1], reach[index]) for index in np.flatnonzero(reach > limit)]

"""Whether other tracks show, on a stretch, what a verdict there leans on."""

from __future__ import annotations

from typing import TYPE_CHECKING, Callable, NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..frameworks.framework import Framework
from ..geometry.division import SNAP
from ..study.network import ANY, Network
from ..tracks.registry import direct_codes
from ..tracks.reliance import Needs, Reliance

if TYPE_CHECKING:
    from .track_run import TrackRun

OtherTracks = Callable[[str], "TrackRun"]
"""The run of a track by its code, whether or not it was asked for."""
_LONGEST_STRUCTURE = 100.0  # m along the dike; our tolerance


class Showing(NamedTuple):
    is_shown: Flags
    by_a_point_only: Flags
    """A structure stands for a stretch that is far longer than it."""


Shown = Callable[[Reliance, Ints, Floats, Floats], Showing]
"""`is_shown`, for one run."""


def is_shown(
    others: OtherTracks,
    network: Network,
    framework: Framework,
    reliance: Reliance,
    trajectory: Ints,
    first: Floats,
    last: Floats,
) -> Showing:
    """For each case of the reliance, given the stretches of all cases.

    Sections must cover all of a stretch, or a structure must lie on it. For a failure, any part of it is enough.
    """
    starts, ends = [], []
    for run in map(others, reliance.tracks or direct_codes()):
        own = run.elements.take(_shows(run, Needs(reliance.needs), framework) & (run.elements.trajectory != ANY))
        starts.append(network.station(own.trajectory, own.start))
        ends.append(network.station(own.trajectory, own.end))
    start, end = np.concatenate(starts), np.concatenate(ends)
    low, high = (network.station(trajectory, each)[reliance.case] for each in (first, last))

    points = np.sort(start[start == end])
    has_point = np.searchsorted(points, low - SNAP) < np.searchsorted(points, high + SNAP, side="right")
    covered = _covered_up_to(start, end, high + SNAP) - _covered_up_to(start, end, low - SNAP)
    inside = _covered_up_to(start, end, high) - _covered_up_to(start, end, low)
    least = 0 if reliance.needs == Needs.A_FAILURE else high - low - SNAP
    along = np.where(high > low, inside > np.maximum(least, 0), covered > 0)
    return Showing(along | has_point, has_point & ~along & (high - low > _LONGEST_STRUCTURE))


def _shows(run: TrackRun, needs: Needs, framework: Framework) -> Flags:
    category, fails = run.verdicts.category, run.verdicts.is_failure
    passes = ~framework.is_open(category) & (category != framework.not_relevant) & ~fails
    return {Needs.A_VERDICT: passes | fails, Needs.A_PASS: passes, Needs.A_FAILURE: fails}[needs]


def _covered_up_to(start: Floats, end: Floats, at: Floats) -> Floats:
    """The length before each spot that lies in at least one of these stretches."""
    if not len(start):
        return np.zeros(len(at))
    order = np.argsort(start)
    end = np.maximum.accumulate(end[order])
    start = np.maximum(start[order], np.append(-np.inf, end[:-1]))
    after = np.cumsum(end - start)
    return np.interp(at, np.column_stack([start, end]).ravel(), np.column_stack([after - (end - start), after]).ravel())

"""The crest in the elevation model, from one profile to the next. It is followed only where that is asked for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, expand_ranges
from ..formats.rasters import Elevation
from ..geometry.low_spots import LEAST_DIP, CrestLevels, crest_levels, low_spots
from ..geometry.profile_fit import CREST_REACH
from .cuts import frames_at, heights
from .network import Network
from .places import NONE

_STEP = 1.0  # m, along and across
_ACROSS = np.arange(-CREST_REACH - _STEP, CREST_REACH + 1.5 * _STEP, _STEP)
_MARGIN = 25  # stations beyond each end, from which gaps in the data are filled
_OWN_PLACE = 1.5  # m; this near, the user's own profile stands for a low spot
_OVERRULED = 10.0  # m to either side of a profile that is ignored or confirmed
_LOWER = 2 * LEAST_DIP
_AT_ONCE = 64


class Anchors(NamedTuple):
    """The places that have a profile already, or one that the user ignores; sorted."""

    trajectory: Ints
    chainage: Floats
    profile: Ints
    """NONE where it is ignored."""
    is_own: Flags
    typed_crest: Floats
    """NaN where the user gave none; infinite where it is ignored, since it then stands for no dip."""
    overrules: Flags
    """It is ignored or confirmed, so a dip right beside it does not count."""


class LowSpot(NamedTuple):
    trajectory: int
    chainage: float
    level: float


class _Claim(NamedTuple):
    """A profile, and a stretch for which it must stand."""

    profile: int
    start: float
    end: float


class _Cut(NamedTuple):
    """A profile, with the crest that it shows."""

    profile: int
    at: float
    level: float


class Crest:
    """A span runs from one anchor, or a piece's end, to the next. Low spots are numbered after the `known` profiles."""

    def __init__(self, elevation: Elevation, network: Network, anchors: Anchors, known: int) -> None:
        self._elevation, self._network, self._anchors, self._known = elevation, network, anchors, known
        joints = [route.joints for route in network.routes]
        trajectory = np.append(anchors.trajectory, np.repeat(np.arange(len(joints)), list(map(len, joints))))
        chainage = np.concatenate([anchors.chainage, *joints])
        order = np.lexsort((chainage, trajectory))
        trajectory, chainage, anchor = (
            trajectory[order],
            chainage[order],
            np.where(order < len(anchors.chainage), order, NONE),
        )
        span = np.flatnonzero((np.diff(trajectory) == 0) & (np.diff(chainage) > 1e-3))
        self._trajectory, self._start, self._end = trajectory[span], chainage[span], chainage[span + 1]
        self._ends = np.column_stack([anchor[span], anchor[span + 1]])
        self._claims: dict[int, list[_Claim]] = {}
        self.spots: list[LowSpot] = []

    def along(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints]:
        """Each stretch with the low spots on it, and with the profile beyond its end if the crest falls to that."""
        station = self._network.station
        stretch, span = expand_ranges(
            np.searchsorted(station(self._trajectory, self._end), station(trajectory, start), side="right"),
            np.searchsorted(station(self._trajectory, self._start), station(trajectory, end)),
        )
        new = np.setdiff1d(span, list(self._claims)).astype(int)
        for first in range(0, len(new), _AT_ONCE):
            for index, along, crest in self._follow(new[first : first + _AT_ONCE]):
                self._claims[index] = self._find(index, along, crest)
        pairs = [
            (own, claim.profile)
            for own, index in zip(stretch.tolist(), span.tolist())
            for claim in self._claims[index]
            if claim.start <= end[own] and claim.end >= start[own]
        ]
        stretch, profile = np.array(pairs, dtype=int).reshape(-1, 2).T
        return stretch, profile

    def _follow(self, spans: Ints) -> Iterator[tuple[int, Floats, CrestLevels]]:
        """Each span with its stations, which are the same whichever way the line was drawn, and the crest there."""
        stations = []
        for index in spans:
            route, start, end = self._network.routes[self._trajectory[index]], self._start[index], self._end[index]
            count, piece = max(round((end - start) / _STEP), 1), route.piece_at(np.array([(start + end) / 2]))[0]
            along = start + (np.arange(-_MARGIN, count + _MARGIN) + 0.5) * (end - start) / count
            stations.append(along[(along > route.joints[piece]) & (along < route.joints[piece + 1])])
        counts = list(map(len, stations))
        foot, landward = frames_at(self._network, np.repeat(self._trajectory[spans], counts), np.concatenate(stations))
        xy = foot[:, None] + _ACROSS[:, None] * landward[:, None]
        ground = heights(self._elevation, xy.reshape(-1, 2), self._network).reshape(-1, len(_ACROSS))
        for index, along, strip in zip(spans.tolist(), stations, np.split(ground, np.cumsum(counts)[:-1])):
            yield index, along, crest_levels(strip)

    def _find(self, span: int, along: Floats, levels: CrestLevels) -> list[_Claim]:
        anchors, ends, places = self._anchors, self._ends[span], (self._start[span], self._end[span])
        first, last = (self._shown(anchor, along, levels) for anchor in ends)
        inside = (along > places[0]) & (along < places[1])
        along, crest = along[inside], levels.retaining[inside]
        counted = np.ones(len(along), dtype=bool)
        for at, each in zip(places, ends):
            if each != NONE and anchors.overrules[each]:
                counted &= abs(along - at) > _OVERRULED
        profiles = [NONE if each == NONE else int(anchors.profile[each]) for each in ends]
        taken = [at for at, each in zip(places, ends) if each != NONE and anchors.is_own[each]]
        spots = []
        for at, level in zip(*low_spots(along[counted], crest[counted], first, last)):
            if all(abs(at - each) > _OWN_PLACE for each in taken):
                spots.append(_Cut(self._known + len(self.spots), at, level))
                self.spots.append(LowSpot(int(self._trajectory[span]), at, level))
        cuts = [_Cut(profiles[0], places[0], first), *spots, _Cut(profiles[1], places[1], last)]
        return [*(_Claim(each.profile, each.at, each.at) for each in spots), *_sunk_stretches(cuts, along, crest)]

    def _shown(self, anchor: int, along: Floats, levels: CrestLevels) -> float:
        """The crest that a profile shows. One that is typed as if a dip were not there does not stand for the dip."""
        crest = levels.retaining
        if anchor == NONE or np.isnan(crest).all():
            return np.nan
        at, known = self._anchors.chainage[anchor], ~np.isnan(crest)
        if not known[abs(along - at) <= _STEP].any():
            return np.nan
        if not self._anchors.is_own[anchor]:
            return float(np.interp(at + _STEP * np.arange(-1, 2), along[known], levels.highest[known]).mean())
        level = crest[known & (abs(along - at) <= _STEP)].min()
        return float(np.fmax(level, np.minimum(self._anchors.typed_crest[anchor], np.quantile(crest[known], 0.9))))


def _sunk_stretches(cuts: list[_Cut], along: Floats, crest: Floats) -> Iterator[_Claim]:
    """The lower of two neighbours stands for the stretch where the crest has sunk below the higher."""
    for before, after in zip(cuts, cuts[1:]):
        high, low = sorted((before, after), key=lambda each: -np.nan_to_num(each.level, nan=np.inf))
        sunk = along[(along > before.at) & (along < after.at) & (crest < high.level - _LOWER)]
        if len(sunk) and low.profile != NONE:
            # A step is blurred by a cell, and must not reach a section that ends at it.
            yield _Claim(low.profile, min(sunk[0] + _STEP, low.at), max(sunk[-1] - _STEP, low.at))

"""Finding the characteristic points in a measured cross-section, and saying where that is doubtful.

The thresholds here are our own, and tell what looks like a slope, a berm or a ditch.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .broken_line import broken_line
from .profile import Mark, Profiles

CREST_REACH = 25.0  # m from the line
_STEEP = 1 / 9
_LEAST_HEIGHT, _LEAST_DROP, _CREST_BAND = 0.7, 0.4, 0.25  # m
_NARROWEST_BERM, _WIDEST_BERM = 2.0, 30.0  # m
_WIDEST_DITCH, _DITCH_REACH = 20.0, 40.0  # m
_WIDEST_GAP, _LARGEST_MISFIT = 2.0, 0.5  # m


class _Point(NamedTuple):
    x: float
    z: float


class _Descent(NamedTuple):
    top: _Point
    bottom: _Point

    @property
    def drop(self) -> float:
        return self.top.z - self.bottom.z


def fit(x: Floats, z: Floats, into: Profiles, row: int) -> None:
    """`x` is evenly spaced, and `z` is NaN where there are no data."""
    known = ~np.isnan(z)
    near = known & (abs(x) <= CREST_REACH)
    if near.sum() < 10:
        into.doubt[row, Mark.OUTER_CREST] = "the elevation model has no data here"
        return
    along, level = broken_line(x[known], z[known])
    summit = x[near][np.interp(x[near], along, level).argmax()]
    outer, inner = (
        _Side(sign, sign * x[::sign], z[::sign], sign * along[::sign], level[::sign], sign * summit) for sign in (-1, 1)
    )
    for side, marks in ((outer, (4, 3, 2, 1, 0)), (inner, (5, 6, 7, 8, 13))):
        side.read(*map(Mark, marks))
        for mark, point in side.points.items():
            into.x[row, mark], into.z[row, mark] = side.sign * point.x, point.z
        for mark, cause in side.doubts.items():
            into.doubt[row, mark] = cause
    _level_the_crest(x, z, into, row)


def _level_the_crest(x: Floats, z: Floats, into: Profiles, row: int) -> None:
    """A crest is cambered or narrow, so its level comes from the measurements on it, not from its edges."""
    edges = [Mark.OUTER_CREST, Mark.INNER_CREST]
    start, end = into.x[row, edges]
    if not start <= end:
        return
    margin = min(0.5, (end - start) / 4)
    on = z[(x >= start + margin - 0.25) & (x <= end - margin + 0.25)]
    if np.isnan(on).sum() > len(on) / 2 or not len(on):
        into.doubt[row, Mark.OUTER_CREST] = "has no data on much of the crest"
        return
    into.z[row, edges] = np.nanmedian(on)
    if np.nanmax(on) - np.nanmedian(on) > 2 * _CREST_BAND or end - start < 1:
        into.doubt[row, Mark.OUTER_CREST] = "has no level crest"


@dataclass
class _Side:
    """From the summit away; for the outer side the distances are mirrored."""

    sign: int
    x: Floats
    z: Floats
    along: Floats
    level: Floats
    summit: float

    def __post_init__(self) -> None:
        self.points: dict[Mark, _Point] = {}
        self.doubts: dict[Mark, str] = {}
        self._name = "inner" if self.sign > 0 else "outer"

    def read(self, crest: Mark, foot: Mark, edge: Mark, toe: Mark, end: Mark) -> None:
        descents = [each for each in self._descents() if each.bottom.x > self.summit and each.drop > _CREST_BAND]
        slopes = list(map(self._straightened, self._slopes(descents)))
        if not slopes or self._ground(self.summit) - slopes[-1].bottom.z < _LEAST_HEIGHT:
            self.doubts[toe] = f"shows no {self._name} slope"
            return
        self.points = {crest: slopes[0].top, toe: slopes[-1].bottom}
        berms = [(after.top.x - before.bottom.x, before.bottom, after.top) for before, after in zip(slopes, slopes[1:])]
        if berms and max(berms)[0] >= _NARROWEST_BERM:
            _, self.points[foot], self.points[edge] = max(berms)
        ditch = self._ditch(self.points[toe]) if self.sign > 0 else []
        self._check(crest, toe, bool(ditch) and ditch[0] == self.points[toe])
        self.points |= dict(zip(map(Mark, range(Mark.DITCH_NEAR_EDGE, Mark.HINTERLAND)), ditch))
        self._add_end(end, ditch[-1] if ditch else self.points[toe])

    def _ground(self, x: float) -> float:
        return float(np.interp(x, self.along, self.level))

    def _at_level(self, descent: _Descent, z: float) -> _Point:
        own = (self.along >= descent.top.x) & (self.along <= descent.bottom.x)
        return _Point(float(np.interp(-z, -self.level[own], self.along[own])), z)

    def _straightened(self, slope: _Descent) -> _Descent:
        """A rounded foot would make the slope look flatter, so it ends where its straight part meets the ground."""
        whole = next(each for each in self._descents() if each.top == slope.top)
        middle, low = (self._at_level(whole, slope.bottom.z + share * slope.drop).x for share in (0.6, 0.2))
        return _Descent(slope.top, _Point(min(low + (low - middle) / 2, slope.bottom.x), slope.bottom.z))

    def _descents(self) -> list[_Descent]:
        steep = -np.diff(self.level) >= _STEEP * np.diff(self.along)
        changes = np.flatnonzero(np.diff(steep, prepend=False, append=False))
        points = list(map(_Point, self.along.tolist(), self.level.tolist()))
        return [_Descent(points[first], points[last]) for first, last in zip(changes[::2], changes[1::2])]

    def _bank_beyond(self, bottom: _Point) -> _Point | None:
        """Where the ground has risen again from a hollow."""
        beyond = np.flatnonzero((self.along > bottom.x) & (self.along <= bottom.x + _WIDEST_DITCH))
        for index in beyond:
            flattens = index + 1 == len(self.along) or np.diff(self.level)[index] < _STEEP * np.diff(self.along)[index]
            if flattens and self.level[index] > bottom.z + _CREST_BAND:
                rise = (self.level[index] - self.level[index - 1]) / (self.along[index] - self.along[index - 1])
                return _Point(self.along[index], self.level[index]) if rise >= _STEEP else None
        return None

    def _slopes(self, descents: list[_Descent]) -> list[_Descent]:
        """Those of the dike. One that runs on into a ditch ends at the level of the land beyond."""
        slopes: list[_Descent] = []
        for each in descents:
            if slopes and (
                each.top.x - slopes[-1].bottom.x > _WIDEST_BERM or each.top.z > slopes[-1].bottom.z + _CREST_BAND
            ):
                break
            bank = self._bank_beyond(each.bottom)
            if bank is not None:
                if each.top.z - bank.z >= _LEAST_DROP:
                    slopes.append(_Descent(each.top, self._at_level(each, bank.z)))
                break
            if each.drop >= _LEAST_DROP or not slopes:
                slopes.append(each)
        return slopes

    def _gap(self, start: float, end: float) -> float:
        """The longest stretch without data."""
        missing = np.isnan(self.z[(self.x >= start) & (self.x <= end)])
        changes = np.flatnonzero(np.diff(missing, prepend=False, append=False))
        return float((changes[1::2] - changes[::2]).max(initial=0) * (self.x[1] - self.x[0]))

    def _check(self, crest: Mark, toe: Mark, into_ditch: bool) -> None:
        top, bottom = self.points[crest], self.points[toe]
        within = (self.x >= top.x) & (self.x <= bottom.x)
        drawn = np.interp(self.x[within], *np.array(sorted(self.points.values())).T)
        misfit = np.fmax.reduce(abs(drawn - self.z[within]), initial=0)
        if bottom.x > self.x[-1] - 2 or self._gap(bottom.x - 1.5, bottom.x + (0 if into_ditch else 1.5)):
            self.doubts[toe] = f"has no data at the {self._name} toe, which may lie further out or under water"
        elif self._gap(top.x - 1, bottom.x) > _WIDEST_GAP:
            self.doubts[toe] = f"has a gap in the data on the {self._name} slope"
        elif misfit > _LARGEST_MISFIT:
            self.doubts[toe] = f"has an {self._name} slope that lies up to {misfit:.1f} m from its straight lines"

    def _ditch(self, toe: _Point) -> list[_Point]:
        """The nearest. Water has no data, so then only the banks are known, and the bottom has no level."""
        for each in self._descents():
            bank = self._bank_beyond(each.bottom)
            if bank is None or each.bottom.x <= toe.x or each.top.x > toe.x + _DITCH_REACH:
                continue
            near = max(each.top, toe)
            floor = np.flatnonzero(
                (self.along >= each.bottom.x) & (self.along < bank.x) & (self.level <= each.bottom.z + 0.15)
            )
            bottom = [each.bottom, _Point(self.along[floor[-1]], self.level[floor[-1]])]
            if self._gap(near.x, bank.x):
                wet = self.x[(self.x > near.x) & (self.x < bank.x) & np.isnan(self.z)]
                bottom = [_Point(wet[0], np.nan), _Point(wet[-1], np.nan)] if len(wet) else bottom
            return [near, *bottom, bank]
        wet = np.flatnonzero((self.x > toe.x + 1.5) & (self.x < toe.x + _DITCH_REACH) & np.isnan(self.z))
        if not len(wet):
            return []
        # A gap in level land may be a building, but must count as water until the user says otherwise.
        dry = np.flatnonzero((self.x > self.x[wet[0]]) & ~np.isnan(self.z))
        if not len(dry):
            return []
        banks = [_Point(self.x[index], self.z[index]) for index in (wet[0] - 1, dry[0])]
        return [banks[0], _Point(self.x[wet[0]], np.nan), _Point(self.x[dry[0] - 1], np.nan), banks[1]]

    def _add_end(self, mark: Mark, last: _Point) -> None:
        """As far as the ground is known to run on evenly."""
        beyond = np.flatnonzero(self.x > last.x + 0.5)
        stops = np.flatnonzero(
            np.isnan(self.z[beyond]) | (self.z[beyond] < last.z - _LEAST_HEIGHT - (self.x[beyond] - last.x) / 50)
        )
        own = beyond[: stops[0]] if len(stops) else beyond
        if len(own) >= 4:
            slope = np.median((self.z[own] - last.z)[len(own) // 2 :] / (self.x[own] - last.x)[len(own) // 2 :])
            self.points[mark] = _Point(self.x[own[-1]], last.z + slope * (self.x[own[-1]] - last.x))

"""Dune erosion by DUROS+ (Technisch Rapport Duinafslag, ENW 2007), as OpenEarthTools gives its formulas.

x runs seaward; a profile is a broken line. Lengths are in m, and volumes in m³ per m of coast.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import brentq

from ..arrays import Floats

SURCHARGE, TAIL_SLOPE = 0.25, 12.5
_STEP, _STRIDE = 0.25, 10.0  # of the sums, and of the search for the balance
_WAVE_STEP = 0.25


class Surge(NamedTuple):
    """Level [m+NAP], significant wave height [m] and peak period [s]."""

    level: float
    wave_height: float
    peak_period: float


class Erosion(NamedTuple):
    """Places along x [m]; NaN where the profile's landward end comes first."""

    foot: float
    volume: float
    """Above the surge level [m³/m]."""
    foot_with_surcharge: float
    edge: float
    """Where the face with the surcharge meets the surface."""


_BREACHED = Erosion(np.nan, np.nan, np.nan, np.nan)


class _Moved(NamedTuple):
    volume: float
    end: float


class ShortProfile(ValueError):
    """The eroded sand comes to rest beyond the profile's seaward end."""


def fall_velocity(d50: float) -> float:
    """Fall velocity [m/s] in DUROS+ of sand with this median grain size [m]."""
    return float(10 ** -(0.476 * np.log10(d50) ** 2 + 2.18 * np.log10(d50) + 3.226))


def curve_length(wave_height: float, velocity: float) -> float:
    """Length [m] of the curved part of the DUROS+ profile, from the wave height [m] and the fall velocity [m/s]."""
    return float(250 * (wave_height / 7.6) ** 1.28 * (0.0268 / velocity) ** 0.56)


def curve_depth(distance: Floats, surge: Surge, velocity: float) -> Floats:
    """Depth [m] of the DUROS+ profile below the surge level, the tail beyond its curve included.

    `distance` [m] counts seaward from the new dune foot, and `velocity` [m/s] is the fall velocity.
    """
    length, scale = curve_length(surge.wave_height, velocity), surge.wave_height / 7.6
    stretch = scale**-1.28 * (12 / np.clip(surge.peak_period, 12, 20)) ** 0.45 * (velocity / 0.0268) ** 0.56
    curve = 0.4714 * scale * (np.sqrt(stretch * np.minimum(distance, length) + 18) - np.sqrt(18))
    return curve + np.maximum(distance - length, 0) / TAIL_SLOPE


def boundary_profile(surge: Surge, toe: float) -> tuple[Floats, Floats]:
    """Corners, x [m] and z [m+NAP], of what must be left (clause 16.1 G.2), with its seaward `toe` [m] here."""
    height = max(2.5, 0.12 * surge.peak_period * np.sqrt(surge.wave_height))
    return toe - np.array([3 * height + 3, height + 3, height, 0]), surge.level + np.array([0, height, height, 0])


def volume_above(level: float, before: Floats, after: Floats, step: float) -> float:
    """Volume [m³/m] lost above a `level` [m+NAP], between two profiles [m+NAP] that are sampled at this `step` [m]."""
    return float(np.maximum(before - np.maximum(after, level), 0).sum() * step)


class _Balance:
    """The sand that moves, for any place of the new dune foot."""

    def __init__(self, x: Floats, z: Floats, surge: Surge, velocity: float, shore: float) -> None:
        self._x, self._z, self._level, self._shore = x, z, surge.level, shore
        self._length = curve_length(surge.wave_height, velocity)
        self._seaward = np.arange(2 * _STEP, self._length + TAIL_SLOPE * (surge.level - z.min()) + 1, 4 * _STEP)
        self._landward = np.arange(_STEP / 2, z.max() - surge.level + 1, _STEP)
        self._curve = surge.level - curve_depth(self._seaward, surge, velocity)

    def face(self, foot: float) -> _Moved:
        """What the 1:1 face takes, and where it meets the surface."""
        landward = self._landward
        above = np.interp(foot - landward, self._x, self._z) - self._level - landward
        stop = int((above <= 0).argmax())
        reach = np.interp(0, above[[stop, stop - 1]], landward[[stop, stop - 1]]) if stop else 0
        return _Moved(float(above[:stop].sum() * _STEP), float(foot - reach))

    def below_foot(self, foot: float) -> _Moved:
        """Erosion less deposition, and where the deposit ends."""
        at = foot + self._seaward
        loss = np.interp(at, self._x, self._z) - self._curve
        stop = int(((self._seaward > self._length) & (loss >= 0)).argmax())
        loss, filling = loss[:stop], np.maximum.accumulate((loss < 0) & (at > self._shore))[:stop]
        return _Moved(float(np.where(filling, np.minimum(loss, 0), loss).sum() * 4 * _STEP), float(at[stop]))

    def surplus(self, foot: float) -> float:
        return self.face(foot).volume + self.below_foot(foot).volume

    def lost_above_surge(self, foot: float) -> float:
        at = np.linspace(foot, max(self._shore, foot), 801)
        before = np.interp((at[1:] + at[:-1]) / 2, self._x, self._z)
        return self.face(foot).volume + volume_above(self._level, before, np.array(-np.inf), at[1] - at[0])


def erode(x: Floats, z: Floats, surge: Surge, d50: float, surcharge: float = SURCHARGE) -> Erosion:
    """DUROS+ on the profile `x` [m], `z` [m+NAP], for a grain size `d50` [m] (clause 16.1 G.2).

    `surcharge` [-] is a share of the volume above the surge level. Sand on a bank does not count as supply: it would
    have to move landward.
    """
    if z.max() <= surge.level:
        return _BREACHED
    last = np.flatnonzero(z > surge.level)[-1]
    if last == len(x) - 1:
        raise ShortProfile
    shore = float(np.interp(surge.level, z[[last + 1, last]], x[[last + 1, last]]))
    balance = _Balance(x, z, surge, fall_velocity(d50), shore)
    foot = _first_root(balance.surplus, shore, x[0])
    if np.isnan(foot):
        return _BREACHED
    if balance.below_foot(foot).end > x[-1]:
        raise ShortProfile
    volume = balance.lost_above_surge(foot)
    moved = _first_root(lambda at: balance.lost_above_surge(at) - (1 + surcharge) * volume, foot, x[0])
    return Erosion(foot, volume, moved, np.nan if np.isnan(moved) else balance.face(moved).end)


def worst_erosion(x: Floats, z: Floats, surge: Surge, d50: float) -> Erosion:
    """`erode` at the wave height, up to the surge's, that erodes most; `x` and `d50` [m], `z` [m+NAP].

    On a shallow foreshore the model erodes less beyond some wave height, which the storm passes on its way up.
    """
    found = erode(x, z, surge, d50)
    for height in np.arange(np.ceil(surge.wave_height / _WAVE_STEP) - 1, 0, -1) * _WAVE_STEP:
        lower = erode(x, z, surge._replace(wave_height=height), d50)
        if np.isnan(found.edge) or lower.foot_with_surcharge >= found.foot_with_surcharge:
            break
        found = lower
    return found


def best_fit(x: Floats, z: Floats, surge: Surge, foot: float) -> tuple[float, float]:
    """The height to spare [m] over the boundary profile; and its landward toe [m], where it first fits (16.1 G.2).

    It is tried all along the profile `x` [m], `z` [m+NAP], behind the `foot` [m].
    """
    corners, levels = boundary_profile(surge, 0)
    shape = np.interp(-np.arange(0, -corners[0] + _STEP, _STEP), corners, levels)
    at = np.arange(foot, x[0], -_STEP)
    if len(at) < len(shape):
        return -np.inf, np.nan
    spare = (sliding_window_view(np.interp(at, x, z), len(shape)) - shape).min(axis=1)
    return float(spare.max()), float(at[(spare >= 0).argmax()] + corners[0]) if spare.max() >= 0 else np.nan


def _first_root(function: Callable[[float], float], start: float, end: float) -> float:
    """Going landward, where it stops being negative."""
    before = start
    for at in (*np.arange(start, end, -_STRIDE), end):
        if function(at) >= 0:
            return start if at == start else float(brentq(function, at, before, xtol=1e-3))
        before = at
    return np.nan

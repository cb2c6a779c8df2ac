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
    level: float
    wave_height: float
    peak_period: float


class Erosion(NamedTuple):
    """NaN where the profile's landward end comes first."""

    foot: float
    volume: float
    """Above the surge level."""
    foot_with_surcharge: float
    edge: float
    """Where the face with the surcharge meets the surface."""


class ShortProfile(ValueError):
    """The eroded sand comes to rest beyond the profile's seaward end."""


def fall_velocity(d50: float) -> float:
    """In m/s, for a grain size in m."""
    return float(10 ** -(0.476 * np.log10(d50) ** 2 + 2.18 * np.log10(d50) + 3.226))


def curve_length(wave_height: float, velocity: float) -> float:
    return float(250 * (wave_height / 7.6) ** 1.28 * (0.0268 / velocity) ** 0.56)


def curve_depth(distance: Floats, surge: Surge, velocity: float) -> Floats:
    """Below the surge level, seaward of the new dune foot; the tail beyond the curve included."""
    length, scale = curve_length(surge.wave_height, velocity), surge.wave_height / 7.6
    stretch = scale**-1.28 * (12 / np.clip(surge.peak_period, 12, 20)) ** 0.45 * (velocity / 0.0268) ** 0.56
    curve = 0.4714 * scale * (np.sqrt(stretch * np.minimum(distance, length) + 18) - np.sqrt(18))
    return curve + np.maximum(distance - length, 0) / TAIL_SLOPE


def boundary_profile(surge: Surge, toe: float) -> tuple[Floats, Floats]:
    """What must be left, with its seaward toe here."""
    height = max(2.5, 0.12 * surge.peak_period * np.sqrt(surge.wave_height))
    return toe - np.array([3 * height + 3, height + 3, height, 0]), surge.level + np.array([0, height, height, 0])


def volume_above(level: float, before: Floats, after: Floats, step: float) -> float:
    """Lost between two profiles that are sampled at this step."""
    return float(np.maximum(before - np.maximum(after, level), 0).sum() * step)


def erode(x: Floats, z: Floats, surge: Surge, d50: float, surcharge: float = SURCHARGE) -> Erosion:
    """Sand on a bank does not count as supply: it would have to move landward."""
    if z.max() <= surge.level:
        return Erosion(*[np.nan] * 4)
    last = np.flatnonzero(z > surge.level)[-1]
    if last == len(x) - 1:
        raise ShortProfile
    shore, velocity = float(np.interp(surge.level, z[[last + 1, last]], x[[last + 1, last]])), fall_velocity(d50)
    length = curve_length(surge.wave_height, velocity)
    seaward = np.arange(2 * _STEP, length + TAIL_SLOPE * (surge.level - z.min()) + 1, 4 * _STEP)
    curve, landward = (
        surge.level - curve_depth(seaward, surge, velocity),
        np.arange(_STEP / 2, z.max() - surge.level + 1, _STEP),
    )

    def face(foot: float) -> tuple[float, float]:
        """The volume that the 1:1 face takes, and where it meets the surface."""
        above = np.interp(foot - landward, x, z) - surge.level - landward
        stop = int((above <= 0).argmax())
        reach = np.interp(0, above[[stop, stop - 1]], landward[[stop, stop - 1]]) if stop else 0
        return float(above[:stop].sum() * _STEP), float(foot - reach)

    def below_foot(foot: float) -> tuple[float, float]:
        """Erosion less deposition, and where the deposit ends."""
        loss = np.interp(foot + seaward, x, z) - curve
        stop = int(((seaward > length) & (loss >= 0)).argmax())
        loss, filling = loss[:stop], np.maximum.accumulate((loss < 0) & (foot + seaward > shore))[:stop]
        return float(np.where(filling, np.minimum(loss, 0), loss).sum() * 4 * _STEP), float(foot + seaward[stop])

    def lost(foot: float) -> float:
        at = np.linspace(foot, max(shore, foot), 801)
        return face(foot)[0] + volume_above(
            surge.level, np.interp((at[1:] + at[:-1]) / 2, x, z), np.array(-np.inf), at[1] - at[0]
        )

    foot = _first_root(lambda at: face(at)[0] + below_foot(at)[0], shore, x[0])
    if np.isnan(foot):
        return Erosion(*[np.nan] * 4)
    if below_foot(foot)[1] > x[-1]:
        raise ShortProfile
    volume = lost(foot)
    moved = _first_root(lambda at: lost(at) - (1 + surcharge) * volume, foot, x[0])
    return Erosion(foot, volume, moved, np.nan if np.isnan(moved) else face(moved)[1])


def worst_erosion(x: Floats, z: Floats, surge: Surge, d50: float) -> Erosion:
    """On a shallow foreshore the model erodes less beyond some wave height, which the storm passes on its way up."""
    found = erode(x, z, surge, d50)
    for height in np.arange(np.ceil(surge.wave_height / _WAVE_STEP) - 1, 0, -1) * _WAVE_STEP:
        lower = erode(x, z, surge._replace(wave_height=height), d50)
        if np.isnan(found.edge) or lower.foot_with_surcharge >= found.foot_with_surcharge:
            break
        found = lower
    return found


def best_fit(x: Floats, z: Floats, surge: Surge, foot: float) -> tuple[float, float]:
    """The height to spare over the boundary profile behind this foot; and its landward toe, where it first fits."""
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

"""Grass on the outer slope. Damage has a row per point and a column per spell, and the sod fails at a sum of 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..constants import GRAVITY
from .storm import Spells

CRITICAL_OVERLOAD = 7000.0  # m²/s², clause 11.2 of the regulation
_SHORTEST, _LONGEST = 3.6, 3.6e6  # s; the range of the resistance-duration curve


class Impact(NamedTuple):
    """The sod lasts t [s] under waves of a exp(b t) + c, with a and c in m, and b in 1/s."""

    a: float
    b: float
    c: float = 0.25
    lower_limit: float = 0.5
    upper_limit: float = 0.0
    """With `lower_limit`, the loaded band below the water, in wave heights."""
    n: float = 2 / 3
    q: float = 0.35
    r: float = 10.0
    """With `n` and `q`, the reduction for oblique waves; in degrees, where those two have no unit."""


class RunUp(NamedTuple):
    """Critical velocity [m/s] and overload [m²/s²]. The other fields have no unit."""

    critical_velocity: float
    critical_overload: float = CRITICAL_OVERLOAD
    velocity_coefficient: float = 1.1
    alpha_m: float = 1.0
    alpha_s: float = 1.0
    ctm: float = 0.92
    """The mean period over Tm-1,0."""
    sample_count: int = 10_000


IMPACT = {"closed": Impact(1.0, -9.722e-6), "open": Impact(0.8, -1.944e-5)}
RUN_UP = {"closed": RunUp(6.6), "open": RunUp(4.3)}


def impact_damage(levels: Floats, spells: Spells, sod: Impact, clay_time: Floats | float = 0.0) -> Floats:
    """Failure fraction [-] of clause 11.2 G.2b: the time under attack over the time that the sod and its clay last.

    `levels` [m+NAP] are those of the points. `clay_time` [s] is one value, or one per spell.
    """
    head_on = np.maximum(np.cos(np.radians(np.minimum(spells.angle, 90))) ** sod.n, sod.q)
    turned = np.where(spells.angle <= 90, head_on, np.maximum(sod.q * (90 + sod.r - spells.angle) / sod.r, 0))
    above_threshold = np.clip(
        turned * spells.height - sod.c, sod.a * np.exp(sod.b * _LONGEST), sod.a * np.exp(sod.b * _SHORTEST)
    )
    depth = spells.level - levels[:, None]
    loaded = (depth <= sod.lower_limit * spells.height + 1e-12) & (depth >= sod.upper_limit * spells.height - 1e-12)
    return loaded * spells.duration / (np.log(above_threshold / sod.a) / sod.b + clay_time)


def run_up_damage(level: float, spells: Spells, run_up: Floats, sod: RunUp) -> Floats:
    """Cumulative overload (eq. 11.1) over its critical value [-], per spell, at a point at this `level` [m+NAP].

    `run_up` [m] is the height above the water that 2% of each spell's waves pass.
    """
    count, above = int(sod.sample_count), level - spells.level
    rayleigh = np.sqrt(np.log1p(-np.arange(1, count + 1) / (count + 1)) / np.log(0.02))
    harmless = sod.alpha_s * sod.critical_velocity**2 / (sod.alpha_m * sod.velocity_coefficient**2 * GRAVITY)
    overload, highest = np.zeros(len(above)), run_up * rayleigh[-1]
    for spell in np.flatnonzero((above > 0) & (highest > np.maximum(above, harmless))):
        heights = run_up[spell] * rayleigh[np.searchsorted(rayleigh, max(above[spell], harmless) / run_up[spell]) :]
        squared = sod.velocity_coefficient**2 * GRAVITY * heights * np.minimum(4 * (1 - above[spell] / heights), 1) ** 2
        overload[spell] = np.maximum(sod.alpha_m * squared - sod.alpha_s * sod.critical_velocity**2, 0).sum() / count
    return overload * spells.duration / (sod.ctm * spells.period) / sod.critical_overload

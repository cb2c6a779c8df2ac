"""Placed stone. The relation for the top layer holds for Nordic natural stone only; it is not that of Steentoets."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ..constants import GRAVITY
from .storm import Spells

WEAR_POWER = 10
"""The damage is this root of the summed wear; the layer fails at 1."""


def wear(levels: Floats, spells: Spells, slope: float, strength: float, beta_max: float = 78.0) -> Floats:
    """Wear [-] of Nordic stone, after DiKErnel: a row per point and a column per spell.

    `levels` [m+NAP] are those of the points, `slope` [-] is the n of 1:n, and `strength` [m] is Δ D. Waves that are
    more oblique than `beta_max` [degrees] count as that.
    """
    height = np.maximum(spells.height, 1e-9)
    root = np.sqrt(2 * np.pi * height / GRAVITY) / spells.period
    breaker = 1 / slope / root
    stability = np.where(breaker <= 2.9, 4 * breaker**-0.9, 0.8 * breaker**0.6)
    deepest = height * (0.42 / root - 0.9 - 0.5 * (0.96 - 0.11 * breaker) * slope / np.hypot(1, slope)) / slope
    above, band = levels[:, None] - (spells.level - 2 * deepest), height * np.minimum(breaker, 4)
    loaded = (above >= np.minimum(deepest - 0.1, 0.2 * band)) & (above <= np.maximum(deepest + 0.1, 0.6 * band))
    load = height * np.cos(np.radians(np.minimum(spells.angle, beta_max))) ** (2 / 3) / (stability * strength)
    return loaded * load**WEAR_POWER * spells.duration / (1000 * spells.period)


def sliding_ratio(wave_height: float, slope: float, strength: float, underlayers: float) -> float:
    """Load over limit [-] by the second eq. 15.1 of the regulation, which prints '>' where 'at most' is meant.

    `wave_height` [m] is Hm0, `slope` [-] the n of 1:n, `strength` [m] Δ D, and `underlayers` [m] filter and clay.
    """
    return float(wave_height / (strength + underlayers) / (3 * slope / np.hypot(1, slope)))

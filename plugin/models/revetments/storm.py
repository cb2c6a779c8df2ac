"""A storm as spells of steady water and waves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..constants import SECONDS_PER_HOUR

TIDAL_PERIOD = 12.42  # hours
_MOMENTS, _MOMENTS_PER_HOUR = 2000, 30


class Spells(NamedTuple):
    """Damage adds up, so their order does not matter."""

    duration: Floats
    """[s]"""
    level: Floats
    """Of the water [m+NAP]."""
    height: Floats
    """Hm0 [m]."""
    period: Floats
    """Tm-1,0 [s]."""
    angle: Floats
    """From the normal [degrees]."""


def time_at_levels(
    peak: float, base: float, hours: float, peak_hours: float, tide: float, step: float
) -> tuple[Floats, Floats]:
    """The time [s] at each level [m+NAP], and those levels, down from the peak.

    The storm is a trapezium of surge, on a tide that is high at its middle; no clause gives that shape. `peak` and
    `base` [m+NAP] are its highest level and the mean water, `hours` and `peak_hours` [h] the trapezium's foot and top,
    `tide` [m] is the amplitude, and `step` [m] the distance between the levels.

    There is a row per course. With a tide, a shorter storm may stand longer at one level; the storm is then rounded up
    to whole hours, and those up to two tides shorter come with it.
    """
    lengths, moments = np.array([hours]), _MOMENTS
    if tide > 0:
        lengths = np.arange(np.ceil(max(peak_hours, hours - 2 * TIDAL_PERIOD, 1)), np.ceil(hours) + 1)
        moments = int(lengths[-1] * _MOMENTS_PER_HOUR)
    time = (np.arange(moments) + 0.5) / moments * lengths[-1] / 2
    left = lengths[:, None] / 2 - time
    surge = np.clip(left / np.maximum((lengths[:, None] - peak_hours) / 2, 1e-9), 0, 1)
    below = max(peak - tide - base, 0) * (1 - surge) + tide * (1 - np.cos(2 * np.pi * time / TIDAL_PERIOD))
    band = np.round(below / step).astype(int)
    bands = band.max() + 1
    counts = np.array([np.bincount(own[lasts], minlength=bands) for own, lasts in zip(band, left > 0)])
    used = np.flatnonzero(counts.any(axis=0))
    return counts[:, used] * lengths[-1] * SECONDS_PER_HOUR / moments, peak - used * step

"""The waves that belong to a return period. On a river they may fall as the water rises, so commoner loads count."""

from __future__ import annotations

import numpy as np
from scipy.special import log_ndtr, ndtr

from ..arrays import Floats, Ints, expand_ranges, group_ids
from .load_lines import LoadLines

SAME_PERIOD = 1e-3  # relative
_STEP = np.log(10) / 4  # in the log period
# A year's high water as a standard normal variable; it is exceeded with probability 1 - exp(-1/T).
_NORMAL = np.linspace(-6, 8, 561)
_LOG_PERIOD, _WEIGHT = -np.log(-log_ndtr(_NORMAL)), np.exp(-(_NORMAL**2) / 2) / np.exp(-(_NORMAL**2) / 2).sum()


def highest_waves(lines: LoadLines, line: Ints, log_period: Floats) -> Floats:
    """Hm0 [m] of each line: the highest up to the return period, and no less than what its scatter gives."""
    return _highest_given(lines, line, log_period) * scatter_factor(lines, line, log_period)


def scatter_factor(lines: LoadLines, line: Ints, log_period: Floats) -> Floats:
    """The wave height that is exceeded once in the period, scatter included, over the highest given; at least 1."""
    factor, own = np.ones(len(line)), np.flatnonzero(lines.wave_scatter[line] > 0)
    if len(own):
        same, first = group_ids(line[own], log_period[own])
        line, log_period = line[own[first]], log_period[own[first]]
        given = np.maximum(_highest_given(lines, line, log_period), 1e-9)
        factor[own] = np.maximum(_exceeded_waves(lines, line, log_period) / given, 1)[same]
    return factor


def falling_points(lines: LoadLines, line: Ints, log_period: Floats) -> tuple[Ints, Floats]:
    """Entries of `line`, and shorter log periods all along the stretches on which its waves get lower or shorter."""
    knots = lines.wave_height.knots
    owner, knot = expand_ranges(knots.first[line], knots.last[line])
    columns = lines.wave_height, lines.wave_period, lines.peak_period
    falls = np.any([each.y[knot + 1] < each.y[knot] for each in columns], axis=0) & (knots.x[knot] < log_period[owner])
    owner, start = owner[falls], knots.x[knot[falls]]
    length = np.minimum(knots.x[knot[falls] + 1], log_period[owner]) - start
    count = np.ceil(length / _STEP - 1e-9).astype(int)
    stretch, number = expand_ranges(np.zeros_like(count), count)
    return owner[stretch], start[stretch] + length[stretch] * number / count[stretch]


def highest_in_storms(lines: LoadLines, location: int, period: float) -> float:
    """Of the rows marked in_storm, up to the first storm that is at least this rare."""
    highest = 0.0
    for given, waves in lines.storms.get(location, ()):
        highest = max(highest, float(waves.height.max()))
        if given >= period * (1 - SAME_PERIOD):
            break
    return highest


def _highest_given(lines: LoadLines, line: Ints, log_period: Floats) -> Floats:
    heights, knots = lines.wave_height.at(line, log_period), lines.wave_height.knots
    owner, knot = expand_ranges(knots.first[line], knots.last[line] + 1)
    commoner = knots.x[knot] <= log_period[owner]
    np.maximum.at(heights, owner[commoner], lines.wave_height.y[knot[commoner]])
    return heights


def _exceeded_waves(lines: LoadLines, line: Ints, log_period: Floats) -> Floats:
    """By bisection on the integral over the year's high water, with the lognormal scatter of the load model."""
    spread = np.sqrt(np.log1p(lines.wave_scatter[line] ** 2))[:, None]
    median = np.log(np.maximum(lines.wave_height.at(line[:, None], _LOG_PERIOD[None, :]), 1e-9)) - spread**2 / 2
    wanted = -np.expm1(-np.exp(-log_period))
    low, high = np.full(len(line), np.log(1e-3)), np.full(len(line), np.log(1e3))
    for _ in range(18):
        middle = (low + high) / 2
        too_low = ndtr((median - middle[:, None]) / spread) @ _WEIGHT > wanted
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return np.exp(high)

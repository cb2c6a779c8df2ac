"""Flow slides, after Deltares report 1220078-008 (version 3, 2015). Lengths are in m; a slope is the n of 1:n."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats


class _Moments(NamedTuple):
    mean: float
    deviation: float


# Table 3.3. The first two are lognormal, by the mean and deviation of their logarithm; the others are normal.
LOWER_SLOPE, UPPER_SLOPE = _Moments(2.82, 0.38), _Moments(1.05, 0.47)
UPPER_SHARE, AREA_RATIO = _Moments(0.43, 0.06), _Moments(1.4, 0.1)
SLOPE_VARIATION = 0.05
FIXED_UPPER_SLOPE, APPROXIMATION_FACTOR = 2.9, 1.10  # 3.3.3.2
LEAST_MOBILITY = 0.01  # m/year


def liquefaction_limit(calculation_height: Floats) -> Floats:
    """The flattest slope [1:n] that can liquefy, step 1e. `calculation_height` is H_R [m]."""
    return 7 * np.cbrt(calculation_height / 24)


def fictive_heights(
    under_water: Floats, above_water: Floats, slope: Floats, dike_height: Floats, dike_slope: Floats, foreshore: Floats
) -> tuple[Floats, Floats]:
    """H_R and H [m] of 3.3.1. The channel's slope is split at extreme low water; dry ground counts twice.

    `under_water` and `above_water` are the heights of those parts [m], and `slope` is the channel's [1:n].
    `dike_height` [m] and `dike_slope` [1:n] are of the outer slope; `foreshore` is the width from toe to edge [m].
    """
    lower, upper = under_water + 2 * above_water, 2 * dike_height
    return lower + upper * slope / (dike_slope + foreshore / upper), lower + upper


def frequency(
    slope: Floats,
    calculation_height: Floats,
    height: Floats,
    state_parameter: Floats,
    d50: Floats,
    cohesive_layers: Floats,
    mobility: Floats,
) -> Floats:
    """Flow slides [1/km/year], eq. 2.1.

    `slope` [1:n]; `calculation_height` H_R and `height` H [m]; `state_parameter` ψ [-]; `d50` [m];
    `cohesive_layers` is the factor of 1/3, 1 or 3 [-]; `mobility` [m/year].
    """
    liquefaction = (calculation_height / 24) ** 2.5 * 10 ** (10 * (0.05 + state_parameter))
    breach = (height / 24) ** 5 * (2e-4 / d50) ** 5 * cohesive_layers
    return 0.025 * np.maximum(mobility, LEAST_MOBILITY) * (5 / slope) ** 5 * (liquefaction + breach) / 2


def retrogression(
    height: Floats, slope: Floats, lower_slope: Floats, upper_slope: Floats, upper_share: Floats, area_ratio: Floats
) -> Floats:
    """How far the edge retreats [m], eq. 2.4, with the root in a form that also holds for a ratio of 1.

    `height` [m] and `slope` [1:n] are the channel's; `lower_slope` and `upper_slope` [1:n] are those after the slide.
    `upper_share` is D/H [-], and `area_ratio` is c [-].
    NaN where no such slide exists, as when its lower slope is not flatter than the channel's.
    """
    a, b, upper = lower_slope - slope, lower_slope - upper_slope, upper_share * height
    with np.errstate(divide="ignore", invalid="ignore"):
        k = upper**2 * b / a + area_ratio * height**2
        x = k / (area_ratio * height + np.sqrt((area_ratio * height) ** 2 + (1 - area_ratio) * k))
    return np.where(a > 0, a * x - upper * b, np.nan)


def lower_slope_index(allowed: Floats, height: Floats, slope: Floats) -> Floats:
    """The β [-] of eq. 2.6, before its correction. By bisection, since the report's iteration cannot change sign.

    `allowed` is the retrogression that does no harm [m]; `height` [m] and `slope` [1:n] are the channel's.
    """
    low, high = np.full(np.shape(allowed), -12.0), np.full(np.shape(allowed), 12.0)
    fixed = np.array([FIXED_UPPER_SLOPE, UPPER_SHARE.mean, AREA_RATIO.mean])
    for _ in range(40):
        middle = (low + high) / 2
        length = retrogression(height, slope, np.exp(LOWER_SLOPE.mean + LOWER_SLOPE.deviation * middle), *fixed)
        low, high = np.where(length > allowed, low, middle), np.where(length > allowed, middle, high)
    return high


def allowed_as_direct_mechanism(
    norm: Floats, share: Floats, sensitive: Floats, length: Floats, section_length: Floats, breach: Floats
) -> Floats:
    """The allowed probability of a section [1/year], for a tailor-made test (3.4).

    `norm` [1/year]; `share` of the failure budget and `sensitive` share of the length [-]; the trajectory's `length`
    and `section_length` [m]; `breach` is the probability of a flood, given the slide [-].
    """
    return norm * share / ((1 + sensitive * length / section_length) * breach)

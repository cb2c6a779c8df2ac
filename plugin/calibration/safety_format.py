"""The report's requirements, load combinations and scope (chapter 6)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.integrate import quad
from scipy.special import ndtr

from ..arrays import Floats
from ..columns import Range
from ..reliability.distributions import Parameter
from ..reliability.indices import beta_of

COMBINATION_FACTOR = 0.6  # ψ0
REDUCTION_FACTOR = 0.89  # ξ
BUILDING_SELF_WEIGHT_FACTOR = 1.35  # γG, table 9
CLIMATE_GROWTH = 1.023  # of an exceedance probability, per year
SERVICE_LIFE = 100  # years
DOMINANT_HIGH_WATER = 2.0  # c, eq. 4.2

TARGETS, HEAD_RATIOS, LOAD_RATIOS = Range(3.0, 5.2), Range(0.5, 2.5), Range(0.1, 10.0)  # 6.1
DECIMATION_PERIOD = 10_000.0
"""Our choice: a line's decimation height is its mean rise from once a year to this return period."""


class ConsequenceClass(NamedTuple):
    target: float
    """β over the service life."""
    k_fi: float
    exceedance: float
    """Of the design head in year 100, with climate change."""


CLASSES = {  # table 9
    "CC1": ConsequenceClass(3.3, 0.9, 5e-4),
    "CC2": ConsequenceClass(3.8, 1.0, 9e-5),
    "CC3": ConsequenceClass(4.3, 1.1, 1e-5),
}


def target_beta(norm: Floats, share: Floats, length_effect: Floats, correlation: Parameter) -> Floats:
    """Per year, eq. 4.1 and 4.2."""
    return beta_of(correlation * share * norm / length_effect)


def design_effect(head_effect: Floats, design_self_weight: Floats, k_fi: Parameter = 1.0) -> Floats:
    """The larger of 6.10a and 6.10b. `design_self_weight` is γG times the characteristic effect."""
    permanent = k_fi * design_self_weight
    return np.maximum(permanent + COMBINATION_FACTOR * head_effect, REDUCTION_FACTOR * permanent + head_effect)


def crossing_ratio(k_fi: Parameter) -> Parameter:
    """The load ratio at which 6.10a and 6.10b are equal. Reliability has a sharp minimum there."""
    return k_fi * (1 - REDUCTION_FACTOR) / (1 - COMBINATION_FACTOR)


def decimation_height(yearly_level: Floats, rare_level: Floats) -> Floats:
    """From the levels that are exceeded once a year and once in DECIMATION_PERIOD."""
    return (rare_level - yearly_level) / np.log10(DECIMATION_PERIOD)


def correlation_factor(beta: float, overtopping_beta: float, alpha: float, overtopping_alpha: float) -> float:
    """The c of one case (appendix C): all structural failures over those without failure by overtopping.

    The alphas are the influence factors of the head. It holds only if the requirement on overtopping is met too.
    """
    rho = alpha * overtopping_alpha

    def alone(u: float) -> float:
        return float(np.exp(-u * u / 2) / np.sqrt(2 * np.pi) * ndtr((overtopping_beta - rho * u) / np.sqrt(1 - rho**2)))

    return float(ndtr(-beta) / quad(alone, beta, beta + 10, epsabs=0)[0])

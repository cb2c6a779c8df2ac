"""Uplift, heave and backward erosion under a dike.

Equation numbers are those of the Regeling veiligheid primaire waterkeringen 2017, Bijlage III. It names
Sellmeijer's revised rule without printing it; the rule's constants are those of Deltares' Riskeer.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from .constants import GRAVITY, WATER_WEIGHT

CRITICAL_HEAVE_GRADIENT = 0.3  # eq. 7.5
COVER_REDUCTION = 0.3  # eq. 7.8

SUBMERGED_GRAIN_WEIGHT = 16.19  # kN/m³
WHITE_COEFFICIENT = 0.25
BEDDING_ANGLE = 37.0  # degrees
REFERENCE_D70 = 2.08e-4  # m
KINEMATIC_VISCOSITY = 1.33e-6  # m²/s


def critical_uplift_head(cover_thickness: Floats, cover_weight: Floats) -> Floats:
    """Head difference [m] that lifts the cover layer, eq. 7.2. Thickness in m, saturated weight in kN/m³."""
    return cover_thickness * (cover_weight - WATER_WEIGHT) / WATER_WEIGHT


def head_over_cover(head: Floats, damping: Floats) -> Floats:
    """Head difference [m] over the cover layer at the exit, eq. 7.3.

    `head` [m] is that over the dike, and `damping` [-] the share of it that reaches the exit.
    """
    return head * damping


def heave_gradient(head: Floats, damping: Floats, cover_thickness: Floats) -> Floats:
    """Vertical gradient [-] in the uplift channel, eq. 7.6. Infinite without a cover layer.

    `head` over the dike and `cover_thickness` are in m; `damping` [-] is the share of the head that reaches the exit.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return head_over_cover(head, damping) / cover_thickness


def reduced_head(head: Floats, cover_thickness: Floats) -> Floats:
    """Head [m] that drives backward erosion: the denominator of eq. 7.8. Head and thickness in m."""
    return head - COVER_REDUCTION * cover_thickness


def critical_head_sellmeijer(
    seepage_length: Floats,
    aquifer_thickness: Floats,
    permeability: Floats,
    d70: Floats,
    submerged_grain_weight: float = SUBMERGED_GRAIN_WEIGHT,
) -> Floats:
    """Head [m] at which backward erosion no longer stops: the numerator of eq. 7.8.

    `seepage_length`, `aquifer_thickness` and `d70` are in m, `permeability` in m/s, `submerged_grain_weight` in kN/m³.
    """
    resistance = WHITE_COEFFICIENT * submerged_grain_weight / WATER_WEIGHT * np.tan(np.radians(BEDDING_ANGLE))
    intrinsic_permeability = KINEMATIC_VISCOSITY * permeability / GRAVITY
    scale = REFERENCE_D70 / np.cbrt(intrinsic_permeability * seepage_length) * (d70 / REFERENCE_D70) ** 0.4
    return seepage_length * resistance * scale * _geometry_factor(aquifer_thickness / seepage_length)


def _geometry_factor(ratio: Floats) -> Floats:
    """0.91 r^(0.28 / (r^2.8 - 1) + 0.04), in logarithms so that r = 1 takes its limit."""
    log_ratio = np.log(ratio)
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = np.where(log_ratio == 0, 1 / 2.8, log_ratio / np.expm1(2.8 * log_ratio))
    return 0.91 * np.exp(0.28 * quotient + 0.04 * log_ratio)

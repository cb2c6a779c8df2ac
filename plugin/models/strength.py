"""Water pressure on a gate or wall, and its strength as such a pressure.

Sections are those of Gebruikershandleiding Riskeer - Kunstwerken (Rijkswaterstaat, July 2023). Units are kN and m.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats

VARIATION_BY_MATERIAL = {  # 4.3.2.3
    "steel": 0.10,
    "aluminium": 0.10,
    "hdpe": 0.10,
    "azobe": 0.12,
    "tropical hardwood": 0.15,
    "concrete": 0.20,
    "other timber": 0.25,
    "masonry": 0.30,
}
FIVE_PERCENT = 1.645


def head_pressure(outer_level: Floats, inner_level: Floats, at: Floats, water_weight: Floats) -> Floats:
    """Net pressure [kN/m²] at a level: the linear load model, 4.3.2.2.

    `outer_level`, `inner_level` and `at` [m+NAP]; `water_weight` [kN/m³].
    """
    return water_weight * (np.maximum(outer_level - at, 0) - np.maximum(inner_level - at, 0))


def head_force(outer_level: Floats, inner_level: Floats, foot: Floats, top: Floats, water_weight: Floats) -> Floats:
    """Net force [kN/m] from foot to top: the quadratic load model, 4.3.2.2.

    `outer_level`, `inner_level`, `foot` and `top` [m+NAP]; `water_weight` [kN/m³].
    """

    def one_side(level: Floats) -> Floats:
        return np.maximum(level - foot, 0) ** 2 - np.maximum(level - top, 0) ** 2

    return water_weight * (one_side(outer_level) - one_side(inner_level)) / 2


def from_design_load(load: Floats, design_factor: Floats, reserve: Floats) -> Floats:
    """Characteristic strength [kN/m² or kN/m] for a `load` in that unit, 4.3.2.3.

    `design_factor` [-] is γm γS; `reserve` [-] is allowed over acting design stress.
    """
    return load * design_factor * reserve


def design_reserve(allowed_stress: Floats, acting_stress: Floats) -> Floats:
    """γdC [-] from `allowed_stress` and `acting_stress` [kN/m²], 4.3.2.3.

    It holds where stress is in proportion to load, and nothing buckles.
    """
    return allowed_stress / acting_stress


def timber_stress(bending_strength: Floats, k_mod: Floats, k_h: Floats) -> Floats:
    """Representative bending stress [kN/m²], 4.3.2.3. `bending_strength` [kN/m²]; `k_mod` and `k_h` [-]."""
    return bending_strength * k_mod * k_h


def rectangular_modulus(width: Floats, height: Floats) -> Floats:
    """Elastic section modulus [m³] of a beam of this `width` and `height` [m]."""
    return width * height**2 / 6


def from_girder(moment_capacity: Floats, shear_capacity: Floats, span: Floats, spacing: Floats) -> Floats:
    """Characteristic strength [kN/m²] of simply supported girders, 4.3.2.3.

    `moment_capacity` [kNm]; `shear_capacity` [kN]; `span` and `spacing` [m].
    """
    return np.minimum(8 * moment_capacity / span**2, 2 * shear_capacity / span) / spacing


def mean_strength(characteristic: Floats, variation: Floats, condition: Floats) -> Floats:
    """Mean [kN/m² or kN/m] of a lognormal strength whose 5% quantile is `characteristic` (appendix C).

    `variation` [-] is its coefficient of variation; `condition` [-] is γdR.
    """
    log_variance = np.log1p(variation**2)
    return condition * characteristic * np.exp(FIVE_PERCENT * np.sqrt(log_variance) + log_variance / 2)

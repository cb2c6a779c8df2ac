"""What the bed protection and the storage behind a structure can take.

Sections are those of Gebruikershandleiding Riskeer - Kunstwerken (Rijkswaterstaat, July 2023). Units are m and s.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from .constants import GRAVITY, SECONDS_PER_HOUR


def storable_discharge(area: Floats, rise: Floats, hours: Floats) -> Floats:
    """The inflow [m³/s] that fills the storage within the storm, 2.4. `area` [m²]; `rise` [m]; `hours` [h]."""
    return area * rise / (SECONDS_PER_HOUR * hours)


def allowed_rise(critical_level: Floats, level_at_high_water: Floats) -> Floats:
    """Rise [m] from `level_at_high_water` to `critical_level` [m+NAP], 2.4.3."""
    return critical_level - level_at_high_water


def own_storage_share(other_inflow_ratio: Floats) -> Floats:
    """The share [-] of the area that is left, 2.4.2.

    Other structures let in `other_inflow_ratio` [-] times the own inflow.
    """
    return 1 / (1 + other_inflow_ratio)


def critical_discharge(velocity: Floats, depth: Floats) -> Floats:
    """Per metre of bed [m³/s/m], for horizontal flow; 2.2.1. `velocity` [m/s]; `depth` [m]."""
    return velocity * depth


def proven_discharge(pump_capacity: Floats, bed_width: Floats) -> Floats:
    """Per metre [m³/s/m] of an intact bed that bears a pump's flow, 2.2.1.

    `pump_capacity` [m³/s]; `bed_width` [m].
    """
    return pump_capacity / bed_width


def jet_width(outlet_width: Floats, distance: Floats, spread_per_side: Floats) -> Floats:
    """Width [m] of the flow behind the outlet, 2.2.2. `outlet_width` and `distance` [m]; `spread_per_side` [m/m]."""
    return outlet_width + 2 * spread_per_side * distance


def depth_factor(rock_size: Floats, depth: Floats) -> Floats:
    """Pilarczyk's kh [-], for a velocity profile that is not fully developed; 2.2.1. `rock_size` and `depth` [m]."""
    return (1 + depth / rock_size) ** -0.2


def critical_velocity_of_rock(
    rock_size: Floats,
    depth: Floats,
    relative_density: Floats,
    shields: Floats,
    stability_factor: Floats,
    turbulence_squared: Floats,
    slope_factor: Floats,
) -> Floats:
    """Velocity [m/s] after Pilarczyk, 2.2.1.

    `rock_size`, the nominal Dn50, and `depth` [m]; `relative_density`, `shields`, `stability_factor`,
    `turbulence_squared` and `slope_factor` [-].
    """
    strength = 2 * GRAVITY * relative_density * rock_size * shields * slope_factor
    return np.sqrt(strength / (0.035 * stability_factor * depth_factor(rock_size, depth) * turbulence_squared))


def characteristic_scour_hours(
    velocity: Floats, critical_velocity: Floats, depth: Floats, relative_density: Floats, alpha: Floats
) -> Floats:
    """Time [h] until the scour hole is as deep as the water, 2.3.1. Infinite where the flow does not scour.

    `velocity` and `critical_velocity` [m/s]; `depth` [m]; `relative_density` and `alpha` [-].
    """
    with np.errstate(divide="ignore"):
        return 330 * relative_density**1.7 * depth**2 / np.maximum(alpha * velocity - critical_velocity, 0) ** 4.3


def scour_hours(scour_depth: Floats, depth: Floats, characteristic_hours: Floats) -> Floats:
    """Time [h] until the hole reaches `scour_depth` [m], 2.3.1. `depth` [m]; `characteristic_hours` [h]."""
    return characteristic_hours * (scour_depth / depth) ** (1 / 0.38)

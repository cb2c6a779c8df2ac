"""Water over or through a structure, and the outer level at which a discharge is reached.

Equation numbers are those of Gebruikershandleiding Riskeer - Kunstwerken (Rijkswaterstaat, July 2023).
Levels and heights are in m, angles in degrees, discharges in m³/s per metre of width or per m² of flow area.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from .constants import GRAVITY

OFFSHORE = 110.0  # degrees from the normal beyond which no waves arrive, eq. 10
_WEIR = 0.55 * np.sqrt(GRAVITY)
_NO_WAVES = 1e-30


def angle_of_attack(wave_direction: Floats, orientation: Floats) -> Floats:
    """From 0 to 180 [degrees], eq. 11. `wave_direction`, whence the waves come, and `orientation` [degrees]."""
    difference = abs(wave_direction - orientation)
    return np.minimum(difference, 360 - difference)


def wave_height_factor(angle: Floats) -> Floats:
    """γs [-] for an `angle` of attack [degrees], eq. 10."""
    return np.clip((OFFSHORE - angle) / 30, 0, 1)


def obliqueness_factor(angle: Floats) -> Floats:
    """γβ [-] for an `angle` of attack [degrees], eq. 13."""
    return np.maximum(np.cos(np.radians(np.maximum(angle - 20, 0))), 0.7)


def waves_at_crest(wave_height: Floats, overtopping_factor: Floats) -> Floats:
    """Overtopping [m³/s/m] with the water at the crest: the last term of eq. 14.

    `wave_height` [m]; `overtopping_factor` [-].
    """
    return overtopping_factor * wave_height * np.sqrt(GRAVITY * wave_height)


def decay_height(oblique_wave_height: Floats, nose_factor: Floats) -> Floats:
    """Freeboard [m] over which overtopping falls by a factor e, eq. 12.

    `oblique_wave_height` [m] has γβ in it; `nose_factor` [-].
    """
    return np.maximum(oblique_wave_height, _NO_WAVES) * nose_factor / 3


def free_flow(head: Floats, factor: Floats) -> Floats:
    """Discharge [m³/s/m], eq. 15 and 29. `head` [m] above the crest or sill; the model `factor` [-]."""
    head = np.maximum(head, 0)
    return factor * _WEIR * head * np.sqrt(head)


def free_flow_head(discharge: Floats, factor: Floats) -> Floats:
    """The head [m] at which `free_flow` gives `discharge` [m³/s/m], with the model `factor` [-]."""
    return np.cbrt(np.maximum(discharge, 0) / (factor * _WEIR)) ** 2


def overtopping(head: Floats, at_crest: Floats, decay: Floats, overflow_factor: Floats) -> Floats:
    """Discharge [m³/s/m] over a closed structure, eq. 16.

    `head` [m] is the water level above the crest; `at_crest` [m³/s/m]; `decay` [m]; `overflow_factor` [-].
    """
    return at_crest * np.exp(np.minimum(head, 0) / decay) + free_flow(head, overflow_factor)


def overtopping_head(discharge: Floats, at_crest: Floats, decay: Floats, overflow_factor: Floats) -> Floats:
    """The head [m] at which `overtopping` gives `discharge` [m³/s/m]; negative where waves alone bring it.

    `at_crest` [m³/s/m]; `decay` [m]; `overflow_factor` [-].
    """
    by_waves = decay * np.log(discharge / np.maximum(at_crest, discharge))
    return by_waves + free_flow_head(discharge - at_crest, overflow_factor)


def vertical_wall(head: Floats, at_crest: Floats, overflow_factor: Floats) -> Floats:
    """Discharge [m³/s/m] over a structure that is not closed, eq. 27.

    `head` [m]; `at_crest` [m³/s/m]; `overflow_factor` [-]. Waves count only once the water is above the crest.
    """
    return np.where(head > 0, at_crest + free_flow(head, overflow_factor), 0)


def vertical_wall_head(discharge: Floats, at_crest: Floats, overflow_factor: Floats) -> Floats:
    """The head [m] at which `vertical_wall` gives `discharge` [m³/s/m]. `at_crest` [m³/s/m]; `overflow_factor` [-]."""
    return free_flow_head(discharge - at_crest, overflow_factor)


def low_sill(level: Floats, inner_level: Floats, sill: Floats, weir_factor: Floats) -> Floats:
    """Discharge [m³/s/m]: drowned flow (eq. 28) up to a head of half the inner depth, free flow (eq. 29) above.

    `level`, `inner_level` and `sill` [m+NAP]; `weir_factor` [-].
    """
    depth, head = np.maximum(inner_level - sill, 0), level - inner_level
    return np.where(head < depth / 2, depth * culvert(head, weir_factor), free_flow(level - sill, weir_factor))


def low_sill_level(discharge: Floats, inner_level: Floats, sill: Floats, weir_factor: Floats) -> Floats:
    """The outer level [m+NAP] at which `low_sill` gives `discharge` [m³/s/m].

    `inner_level` and `sill` [m+NAP]; `weir_factor` [-].
    """
    depth = np.maximum(inner_level - sill, 1e-9)
    drowned = culvert_head(discharge / depth, weir_factor)
    free = np.maximum(sill + free_flow_head(discharge, weir_factor), inner_level + depth / 2)
    return np.where(drowned < depth / 2, inner_level + drowned, free)


def culvert(head: Floats, coefficient: Floats) -> Floats:
    """Discharge per m² of a drowned culvert [m/s], eq. 30. `head` [m]; the discharge `coefficient` [-]."""
    return coefficient * np.sqrt(2 * GRAVITY * np.maximum(head, 0))


def culvert_head(discharge: Floats, coefficient: Floats) -> Floats:
    """The head [m] at which `culvert` gives `discharge` per m² [m/s], with the discharge `coefficient` [-]."""
    return (discharge / coefficient) ** 2 / (2 * GRAVITY)


def pipe_area(diameter: Floats) -> Floats:
    """Flow area [m²] for an inner `diameter` [m]."""
    return np.pi * diameter**2 / 4

"""A ship against the closed gate of a lock.

Sections are those of Gebruikershandleiding Riskeer - Kunstwerken (Rijkswaterstaat, July 2023). Units: kN, m, s, tonnes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .constants import GRAVITY

COLLISION_PER_LEVELLING = 1 / 33_000  # 4.5.2
_REFERENCE_WEIR_FACTOR = 0.9  # eq. 53


class GateResistance(NamedTuple):
    moment: Floats
    girder_force: Floats
    force: Floats
    deflection: Floats
    energy: Floats


def risky_levellings(levellings: Floats, flooding_share: Floats) -> float:
    """Levellings [1/year] that could end in a flood, 4.5.1.

    Per kind of levelling with a ship that can break the gate: `levellings` [1/year], and its chance to end in a flood,
    `flooding_share` [-].
    """
    return float(np.sum(levellings * flooding_share))


def observed_probability(collisions: Floats, ships: Floats, ships_per_levelling: Floats) -> Floats:
    """Of a collision per levelling [-], from a record; 4.5.2.

    `collisions` and `ships` [-] are counted over one period; `ships_per_levelling` [-].
    """
    return collisions * ships_per_levelling / ships


def moving_mass(ship_mass: Floats, added_share: Floats) -> Floats:
    """Mass [t] with the water that moves along, 4.6.2. `ship_mass` [t]; `added_share` [-]."""
    return ship_mass * (1 + added_share)


def speed_at_depth(depth: float, depths: Floats, speeds: Floats) -> float:
    """Speed [m/s] at `depth` [m], between the tabulated `depths` [m] and `speeds` [m/s]; 4.6.4."""
    return float(np.interp(depth, depths, speeds))


def ship_energy(mass: Floats, speed: Floats) -> Floats:
    """Kinetic energy [kNm] of a `mass` [t] at a `speed` [m/s], 4.6."""
    return mass * speed**2 / 2


def gate_resistance(
    girders: Floats, plastic_modulus: Floats, yield_stress: Floats, stiffness: Floats, span: Floats
) -> GateResistance:
    """A first estimate: girders that are hit at midspan, elastic up to their plastic moment; 4.6.1.

    `girders` [-]; of each, `plastic_modulus` [m³], `yield_stress` [kN/m²], `stiffness` EI [kNm²] and `span` [m]. Gives
    a girder's moment [kNm] and force [kN], the force of all [kN], the deflection [m] and the energy [kNm].
    """
    moment = plastic_modulus * yield_stress
    force = 4 * moment / span
    deflection = force * span**3 / (48 * stiffness)
    return GateResistance(moment, force, girders * force, deflection, girders * force * deflection / 2)


def flow_velocity(head: Floats, weir_factor: Floats) -> Floats:
    """Velocity [m/s] in the lock once a gate is gone, eq. 53. `head` [m]; `weir_factor` [-]."""
    return weir_factor / _REFERENCE_WEIR_FACTOR * np.sqrt(2 * GRAVITY * np.maximum(head, 0))


def drowned_head_limit(inner_depth: Floats) -> Floats:
    """The largest head [m] for which eq. 53 holds, with `inner_depth` [m] above the sill."""
    return np.maximum(inner_depth, 0) / 2


def closable_head(closing_velocity: Floats, weir_factor: Floats, inner_depth: Floats) -> Floats:
    """The largest head [m] at which the other gate still shuts, eq. 54.

    `closing_velocity` [m/s]; `weir_factor` [-]; `inner_depth` [m].

    Beyond the range of eq. 53 Riskeer takes the flow as standing still. The flow is fastest there, so here it fails.
    """
    head = (np.maximum(closing_velocity, 0) * _REFERENCE_WEIR_FACTOR / weir_factor) ** 2 / (2 * GRAVITY)
    return np.minimum(head, drowned_head_limit(inner_depth))


def velocity_past_wreck(head: Floats, weir_factor: Floats, lock_area: Floats, wreck_area: Floats) -> Floats:
    """Velocity [m/s] at the other gate, with a wreck blocking part of the wet cross-section; 4.7.1.

    `head` [m]; `weir_factor` [-]; `lock_area` and `wreck_area` [m²].
    """
    return flow_velocity(head, weir_factor) * (1 - wreck_area / lock_area)

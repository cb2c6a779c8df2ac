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
    """Over kinds of levelling with a ship that can break the gate, each with its chance to end in a flood; 4.5.1."""
    return float(np.sum(levellings * flooding_share))


def observed_probability(collisions: Floats, ships: Floats, ships_per_levelling: Floats) -> Floats:
    """Per levelling, from a record; 4.5.2."""
    return collisions * ships_per_levelling / ships


def moving_mass(ship_mass: Floats, added_share: Floats) -> Floats:
    """With the water that moves along, 4.6.2."""
    return ship_mass * (1 + added_share)


def speed_at_depth(depth: float, depths: Floats, speeds: Floats) -> float:
    """Between the tabulated depths, 4.6.4."""
    return float(np.interp(depth, depths, speeds))


def ship_energy(mass: Floats, speed: Floats) -> Floats:
    """[kNm], 4.6."""
    return mass * speed**2 / 2


def gate_resistance(
    girders: Floats, plastic_modulus: Floats, yield_stress: Floats, stiffness: Floats, span: Floats
) -> GateResistance:
    """A first estimate: girders with stiffness EI, hit at midspan, elastic up to their plastic moment; 4.6.1."""
    moment = plastic_modulus * yield_stress
    force = 4 * moment / span
    deflection = force * span**3 / (48 * stiffness)
    return GateResistance(moment, force, girders * force, deflection, girders * force * deflection / 2)


def flow_velocity(head: Floats, weir_factor: Floats) -> Floats:
    """In the lock once a gate is gone, eq. 53."""
    return weir_factor / _REFERENCE_WEIR_FACTOR * np.sqrt(2 * GRAVITY * np.maximum(head, 0))


def drowned_head_limit(inner_depth: Floats) -> Floats:
    """The largest head for which eq. 53 holds."""
    return np.maximum(inner_depth, 0) / 2


def closable_head(closing_velocity: Floats, weir_factor: Floats, inner_depth: Floats) -> Floats:
    """The largest head at which the other gate still shuts, eq. 54.

    Beyond the range of eq. 53 Riskeer takes the flow as standing still. The flow is fastest there, so here it fails.
    """
    head = (np.maximum(closing_velocity, 0) * _REFERENCE_WEIR_FACTOR / weir_factor) ** 2 / (2 * GRAVITY)
    return np.minimum(head, drowned_head_limit(inner_depth))


def velocity_past_wreck(head: Floats, weir_factor: Floats, lock_area: Floats, wreck_area: Floats) -> Floats:
    """At the other gate, with a wreck blocking part of the wet cross-section; 4.7.1."""
    return flow_velocity(head, weir_factor) * (1 - wreck_area / lock_area)

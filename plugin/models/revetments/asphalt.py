"""Asphalt: fatigue of a plate on an elastic bed under wave impact, and uplift by groundwater."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..constants import GRAVITY
from .storm import Spells

_FARTHEST = 85.0  # in the plate's own length; the stress has died out long before
_TABLE = np.append(np.linspace(0, 8, 321), _FARTHEST)

# Values with their probabilities: an impact's width and its depth under water, both in wave heights, and its force.
# fmt: off
WIDTHS = np.column_stack([np.linspace(0.1, 1.5, 15), [
    0.0392, 0.0738, 0.1002, 0.1162, 0.1213, 0.1168, 0.1051, 0.089, 0.0712, 0.0541, 0.0391, 0.0269, 0.0216, 0.015,
    0.0105]])
DEPTHS = np.column_stack([np.linspace(-1, 0.25, 50), [
    0.005041, 0.005965, 0.007050, 0.008281, 0.009643, 0.011123, 0.012704, 0.014374, 0.016116, 0.017916, 0.019760,
    0.021633, 0.023521, 0.025408, 0.027280, 0.029123, 0.030922, 0.032661, 0.034327, 0.035905, 0.036420, 0.036344,
    0.036040, 0.035525, 0.034816, 0.033929, 0.032882, 0.031692, 0.030374, 0.028946, 0.027425, 0.025828, 0.024171,
    0.022471, 0.020745, 0.019009, 0.017282, 0.015578, 0.013916, 0.012312, 0.010783, 0.009346, 0.008017, 0.006813,
    0.005752, 0.004849, 0.004122, 0.003588, 0.003263, 0.003165]])
IMPACTS = np.column_stack([np.linspace(2, 6, 11), [0.039, 0.1, 0.18, 0.235, 0.2, 0.13, 0.08, 0.02, 0.01, 0.005, 0.001]])
# fmt: on


class Plate(NamedTuple):
    """Thickness [m], elastic modulus and flexural strength [MPa], the bed's modulus [MPa/m], water density [kg/m³].

    The other fields have no unit.
    """

    thickness: float
    elastic_modulus: float
    flexural_strength: float
    soil_modulus: float
    fatigue_alpha: float = 0.42
    fatigue_beta: float = 4.76
    poisson: float = 0.35
    water_density: float = 1025.0
    ctm: float = 1.0
    impact_c: float = 1.0
    width_factors: Floats = WIDTHS
    depth_factors: Floats = DEPTHS
    impact_factors: Floats = IMPACTS

    def on(self, thickness: float, elastic_modulus: float) -> Plate:
        """The one plate that stands for this, bonded to a lower layer of this thickness [m] and modulus [MPa]."""
        own = self.thickness * (self.elastic_modulus / elastic_modulus) ** (1 / 3)
        return self._replace(thickness=own + thickness, elastic_modulus=elastic_modulus)


def miner_sums(levels: Floats, spells: Spells, slope: float, plate: Plate) -> Floats:
    """Miner sums [-] of eq. 9.1, after DiKErnel: a row per point and a column per spell.

    `levels` [m+NAP] are those of the points, and `slope` [-] is the n of 1:n.
    """
    stiffness = (3 * plate.soil_modulus * (1 - plate.poisson**2) / (plate.elastic_modulus * plate.thickness**3)) ** 0.25
    depth, chance = plate.depth_factors.T
    sums = np.zeros((len(levels), len(spells.level)))
    for height in np.unique(spells.height[spells.height > 0]):
        own = spells.height == height
        apart = abs(levels[:, None, None] - spells.level[own, None] - depth * height)
        apart = np.minimum(stiffness * apart * np.hypot(1, slope), _FARTHEST)
        if apart.size > len(_TABLE):
            damage = np.interp(apart, _TABLE, _per_wave(_TABLE, height, slope, stiffness, plate))
        else:
            damage = _per_wave(apart, height, slope, stiffness, plate)
        sums[:, own] = damage @ chance
    return sums * spells.duration / (plate.ctm * spells.period)


def _per_wave(apart: Floats, height: float, slope: float, stiffness: float, plate: Plate) -> Floats:
    """The mean damage of one impact at this distance along the slope."""

    def bending(s: Floats) -> Floats:
        return np.exp(-abs(s)) * (np.cos(s) + np.sin(abs(s)))

    (widths, width_chance), (impacts, impact_chance) = plate.width_factors.T, plate.impact_factors.T
    half, y = np.minimum(stiffness * widths * height / 2, _FARTHEST), apart[..., None]
    pressure = plate.impact_c * 4 / slope * plate.water_density * GRAVITY * height / 1e6
    shape = (2 * bending(y) - bending(y + half) - bending(y - half)) / half
    stress = (pressure * 3 / (4 * (stiffness * plate.thickness) ** 2) * shape)[..., None] * impacts
    reserve = np.maximum(np.log10(plate.flexural_strength / np.maximum(stress, 1e-20)), 0)
    return (
        np.where(stress > 0, 10 ** -(plate.fatigue_beta * reserve**plate.fatigue_alpha), 0)
        @ impact_chance
        @ width_chance
    )


def thickness_against_uplift(head: Floats, slope: Floats, density: Floats, water_density: Floats) -> Floats:
    """Thickness [m] that does not lift: the right side of eq. 10.2 of the regulation, with eq. 10.3.

    `head` [m] is the groundwater above the lower edge, `slope` [-] the n of 1:n, and both densities are in kg/m³.
    """
    return 0.21 * 0.96 * (np.hypot(1, slope) / slope) ** 1.4 * head * water_density / (density - water_density)

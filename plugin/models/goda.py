"""Wave pressure on a vertical wall, after Goda (2000) with Takahashi's coefficient for impulsive pressure.

Lengths are in m, angles in degrees from the normal, unit weights in kN/m³ and pressures in kN/m².
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .constants import GRAVITY

DIRECTION_MARGIN = 15.0  # degrees by which Goda turns the waves towards the normal


class Seabed(NamedTuple):
    """Depths below the water level."""

    at_toe: Floats
    on_berm: Floats
    at_wall: Floats
    seaward: Floats
    """Five significant wave heights from the wall."""
    berm_width: Floats


class Pressures(NamedTuple):
    """Linear from the foot of the wall to the water level, and from there to nothing at `reach` above it."""

    at_water_level: Floats
    at_foot: Floats
    reach: Floats
    depth: Floats

    def at(self, height: Floats) -> Floats:
        """Pressure [kN/m²] at `height` [m] above the water level. Below the foot the foot's pressure holds."""
        below = np.clip(-height / self.depth, 0, 1)
        above = np.clip(height / np.maximum(self.reach, 1e-12), 0, 1)
        return self.at_water_level * (1 - above) + (self.at_foot - self.at_water_level) * below

    def force(self, low: Floats, high: Floats) -> Floats:
        """Per metre of wall [kN/m], between the heights `low` and `high` [m] above the water level."""
        return self._force_up_to(high) - self._force_up_to(low)

    def moment(self, top: Floats) -> Floats:
        """About the foot [kNm/m], of a wall whose `top` [m] is that far above the water."""
        p1, p3, p4, depth, wet = (
            self.at_water_level,
            self.at_foot,
            self.at(top),
            self.depth,
            np.minimum(top, self.reach),
        )
        return (2 * p1 + p3) * depth**2 / 6 + (p1 + p4) * depth * wet / 2 + (p1 + 2 * p4) * wet**2 / 6

    def _force_up_to(self, height: Floats) -> Floats:
        within = np.clip(height, -self.depth, self.reach)
        return (self.at_water_level + self.at(within)) * within / 2 + self.at_foot * np.minimum(height - within, 0)


def wave_number(period: Floats, depth: Floats) -> Floats:
    """2π over the wave length [1/m], for a `period` [s] and a `depth` [m].

    From the linear dispersion relation: a first guess and two Newton steps.
    """
    deep = (2 * np.pi / period) ** 2 / GRAVITY * depth
    relative = deep / np.sqrt(np.tanh(deep))
    for _ in range(2):
        tanh = np.tanh(relative)
        relative = relative - (relative * tanh - deep) / (tanh + relative * (1 - tanh * tanh))
    return relative / depth


def pressures(
    design_wave: Floats,
    number: Floats,
    cos_angle: Floats,
    bed: Seabed,
    water_weight: Floats,
    lambda1: Floats | float = 1.0,
    lambda2: Floats | float = 1.0,
) -> Pressures:
    """Pressures [kN/m²] on the wall, with their reach and the depth [m].

    `design_wave` [m]; the wave `number` at the toe [1/m]; `cos_angle` [-] of the angle of attack; `bed` [m];
    `water_weight` [kN/m³]; the modification factors `lambda1` and `lambda2` [-].
    """
    slow, at_foot = _depth_coefficients(number, bed)
    steepness = design_wave / bed.on_berm
    mound = np.minimum((1 - bed.on_berm / bed.seaward) / 3 * steepness**2, 2 / np.maximum(steepness, 1e-12))
    impulsive = np.minimum(steepness, 2) * _impulsive_shape(number, bed)
    facing = (1 + cos_angle) / 2 * design_wave
    peak = facing * water_weight * (lambda1 * slow + lambda2 * np.maximum(mound, impulsive) * cos_angle**2)
    return Pressures(peak, at_foot * peak, 1.5 * lambda1 * facing, bed.at_wall)


def uplift(
    design_wave: Floats, number: Floats, cos_angle: Floats, bed: Seabed, water_weight: Floats, lambda3: Floats
) -> Floats:
    """Pressure [kN/m²] under the seaward edge of the base; it falls to nothing at the landward edge.

    `design_wave` [m]; the wave `number` at the toe [1/m]; `cos_angle` [-]; `bed` [m]; `water_weight` [kN/m³]; the
    modification factor `lambda3` [-].
    """
    slow, at_foot = _depth_coefficients(number, bed)
    return (1 + cos_angle) / 2 * lambda3 * slow * at_foot * water_weight * design_wave


def uplift_force_and_moment(pressure: Floats, base_width: Floats) -> tuple[Floats, Floats]:
    """Force [kN/m], and moment [kNm/m] about the landward edge. `pressure` [kN/m²]; `base_width` [m]."""
    return pressure * base_width / 2, pressure * base_width**2 / 3


def _depth_coefficients(number: Floats, bed: Seabed) -> tuple[Floats, Floats]:
    """α1 and α3."""
    relative = np.minimum(number * bed.at_toe, 100)
    alpha1 = 0.6 + 0.5 * (2 * relative / np.sinh(2 * relative)) ** 2
    return alpha1, 1 - bed.at_wall / bed.at_toe * (1 - 1 / np.cosh(relative))


def _impulsive_shape(number: Floats, bed: Seabed) -> Floats:
    """Takahashi's αI1."""
    width = np.minimum(bed.berm_width * number / (2 * np.pi), 10) - 0.12
    height = 0.4 - bed.on_berm / bed.at_toe
    along, across = 0.93 * width + 0.36 * height, 0.93 * height - 0.36 * width
    shape = np.where(across <= 0, np.cos(4.9 * across), 1 / np.sqrt(np.cosh(3 * across)))
    return shape / np.cosh(np.where(along <= 0, 20, 15) * along)

"""The safety factor of a slip surface that is cut in slices: Bishop's circle, and Uplift-Van's two arcs and a plane.

Arrays have a row per surface and a column per slice.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats

FORCE_HEIGHT = 1 / 3
"""Of the horizontal force between an arc and the middle part. No document confirms it; it fits D-Stability best."""


class Slices(NamedTuple):
    """Places and levels are in m; stress, water pressure and resistance in kPa; `friction` has no unit."""

    x: Floats
    """Of the slices' sides, like `base` and `top`: one column more than the others."""
    base: Floats
    top: Floats
    total_stress: Floats
    """At the middle of the base, with free water and surface loads."""
    surface_water: Floats
    resistance: Floats
    """Shear strength under the vertical effective stress."""
    friction: Floats
    """How that grows with the normal stress; 0 for undrained soil."""


def drained(cohesion: Floats, friction_angle: Floats, dilatancy: Floats) -> tuple[Floats, Floats]:
    """Cohesion [kPa] and friction coefficient [-], reduced where the soil dilates less than its friction angle.

    They are c cos φ and sin φ, times cos ψ / (1 - sin φ sin ψ). `cohesion` c is in kPa; `friction_angle` φ and
    `dilatancy` ψ are in degrees.
    """
    phi, psi = np.radians(friction_angle), np.radians(dilatancy)
    factor = np.cos(psi) / (1 - np.sin(phi) * np.sin(psi))
    return factor * cohesion * np.cos(phi), factor * np.sin(phi)


def shansep(effective_stress: Floats, yield_stress: Floats, ratio: Floats, exponent: Floats) -> Floats:
    """Undrained strength S σ' OCR^m [kPa]. Both stresses are in kPa; the `ratio` S and `exponent` m have no unit."""
    effective = np.maximum(effective_stress, 1e-30)
    return ratio * effective * np.maximum(yield_stress / effective, 1) ** exponent


def bishop(slices: Slices, centre_x: Floats, centre_z: Floats, radius: Floats) -> Floats:
    """Safety factor [-] from the moments about the centre; infinite where nothing drives the soil.

    `centre_x`, `centre_z` and `radius` are in m, as columns.
    """
    return _solve(slices, radius, _moments(slices, centre_x, centre_z).sum(axis=-1))


def uplift_van(
    slices: Slices,
    left: tuple[Floats, Floats],
    right: tuple[Floats, Floats],
    tangent: Floats,
    heights: tuple[Floats, Floats],
) -> Floats:
    """Safety factor [-] from the moments of both arcs and the horizontal forces on the plane between them.

    `left` and `right` are the arcs' centres (x, z), `tangent` the level of the plane, and `heights` those of the ground
    above that level below each centre. All are in m, as columns.
    """
    middle, (left_x, _), (right_x, _) = _middles(slices.x), left, right
    weight, driving = np.ones_like(middle), _water_force(slices)
    for (x, z), height, on_arc in zip((left, right), heights, (middle < left_x, middle > right_x)):
        lever = z - tangent - FORCE_HEIGHT * height
        weight = np.where(on_arc, (z - tangent) / lever, weight)
        driving = np.where(on_arc, _moments(slices, x, z) / lever, driving)
    return _solve(slices, weight, driving.sum(axis=-1))


def _middles(sides: Floats) -> Floats:
    return (sides[..., 1:] + sides[..., :-1]) / 2


def _across(sides: Floats) -> Floats:
    return sides[..., 1:] - sides[..., :-1]


def _water_force(slices: Slices) -> Floats:
    return slices.surface_water * _across(slices.top)


def _moments(slices: Slices, x: Floats, z: Floats) -> Floats:
    weight = slices.total_stress * _across(slices.x)
    return weight * (x - _middles(slices.x)) + _water_force(slices) * (z - _middles(slices.top))


def _solve(slices: Slices, weight: Floats, driving: Floats) -> Floats:
    """F = Σ weight τ l / driving, where τ depends on F.

    On a steep passive slice Bishop's normal force grows without bound, so there the base counts as no steeper than a
    passive wedge (45° - φ/2). That only lowers F.
    """
    width, drop = _across(slices.x), -_across(slices.base)
    strength, friction = weight * slices.resistance * np.sqrt(width * width + drop * drop), slices.friction
    tilt = friction * np.maximum(drop / np.maximum(width, 1e-12), friction - np.sqrt(1 + friction * friction))
    drives = driving > 1e-9
    driving = np.where(drives, driving, 1)
    # Newton's method on Σ strength / (F + tilt) = driving, which is convex beyond its last pole.
    pole = np.maximum(-tilt.min(axis=-1), 0) + 1e-6
    factor = np.maximum(strength.sum(axis=-1) / driving, 2 * pole)
    for _ in range(30):
        inverse = 1 / (factor[..., None] + tilt)
        terms = strength * inverse
        summed = terms.sum(axis=-1)
        step = summed * (summed / driving - 1) / np.maximum((terms * inverse).sum(axis=-1), 1e-300)
        moved = np.maximum(factor + step, (factor + pole) / 2)
        settled, factor = not (abs(moved - factor) > 1e-3 * factor).any(), moved
        if settled:
            break
    return np.where(drives, factor, np.inf)

"""Soil, water and loads of one cross-section, and the slices that a slip surface cuts from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..constants import WATER_WEIGHT
from .slices import Slices, drained, shansep

_NEVER = -1e6  # a level below everything


class Soil(NamedTuple):
    """With both a friction angle and a strength ratio, it is drained above the phreatic line and undrained below.

    Weights are in kN/m³, `cohesion` and `pop` in kPa, and angles in degrees. Ratio and exponent have no unit.
    """

    dry_weight: float
    wet_weight: float
    cohesion: float = 0.0
    friction_angle: float = np.nan
    dilatancy: float = 0.0
    strength_ratio: float = np.nan
    strength_exponent: float = 0.0
    pop: float = 0.0


class Band(NamedTuple):
    """Soil between two levels [m]: numbers, or one per column. The ground's surface cuts it off."""

    soil: Soil
    top: Floats | float
    bottom: Floats | float


def layer_levels(outline: Floats, x: Floats) -> Floats:
    """Per `x` [m], the levels [m] at which a vertical crosses a polygon, from the top down; NaN beyond the last.

    `outline` has a row (x, z) in m for each corner.
    """
    (x1, z1), (x2, z2) = outline.T[:, :, None], np.roll(outline, 1, axis=0).T[:, :, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        levels = np.where((x1 <= x) != (x2 <= x), z1 + (z2 - z1) * (x - x1) / (x2 - x1), np.nan)
    return -np.sort(-levels, axis=0)[: (~np.isnan(levels)).sum(axis=0).max()]


class Heads(NamedTuple):
    """Per column. Down a vertical, the head is linear from the phreatic line through each reference (level, head)."""

    phreatic: Floats
    references: Sequence[tuple[Floats, Floats]] = ()

    def at(self, column: Floats | slice, z: Floats, surface: Floats | float = np.inf) -> Floats:
        """Head [m] at the level `z` [m] in the columns with these indices, under ground at `surface` [m]."""
        head = above = self.phreatic[column]
        upper = np.minimum(head, surface)
        for levels, heads in self.references:
            lower, own = np.minimum(levels[column], upper - 1e-6), heads[column]
            head = head + (own - above) * np.clip((upper - z) / (upper - lower), 0, 1)
            upper, above = lower, own
        return head


@dataclass
class Ground:
    """Arrays hold a value for each of the evenly spaced `columns`. Places and levels are in m."""

    surface_x: Floats
    surface_z: Floats
    columns: Floats
    bands: Sequence[Band]
    heads: Heads | None = None
    daily_heads: Heads | None = None
    """The yield stress is the effective stress under these, plus POP. Without them, under `heads`."""
    load: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """Pressure [kPa], from and to [m]. It adds strength to drained soil only."""
    lifted_above: Floats | None = None
    """The level above which the soil has no strength; infinite where it has."""
    pore_ratio: float = 0.0
    """Pore pressure over total stress [-], where there are no `heads`."""
    water_weight: float = WATER_WEIGHT
    """[kN/m³]"""
    _strengths: Floats = field(init=False)

    def __post_init__(self) -> None:
        soils = np.array([band.soil for band in self.bands], dtype=float).T
        self._dry, self._wet, cohesion, angle, dilatancy, ratio, exponent, pop = soils
        has_drained, has_undrained = ~np.isnan(angle), ~np.isnan(ratio)
        frictional = np.nan_to_num(drained(cohesion, angle, dilatancy))
        undrained = np.nan_to_num(np.where(has_undrained, [ratio, exponent, pop, np.ones_like(ratio)], 0))
        above = np.vstack([frictional, np.where(has_drained, 0, undrained)])
        below = np.vstack([np.where(has_undrained, 0, frictional), undrained])
        self._has_undrained, self._switches = has_undrained.any(), (above != below).any()
        self._strengths = np.vstack([above, below - above]) if self._switches else above
        self._levels = np.array(
            [np.broadcast_to(each, len(self.columns)) for band in self.bands for each in (band.top, band.bottom)]
        )
        if (self._levels == self._levels[:, :1]).all():
            self._levels = self._levels[:, :1, None]

    def surface(self, x: Floats) -> Floats:
        """Level [m] of the ground at `x` [m]."""
        return np.interp(x, self.surface_x, self.surface_z)

    def total_stress(self, column: Floats, z: Floats, surface: Floats, heads: Heads | None) -> Floats:
        """Vertical stress [kPa] of soil and free water at `z` [m] in these columns, under ground at `surface` [m]."""
        tops, bottoms = self._bounds(column)
        bottoms = np.maximum(bottoms, z)
        stress = np.tensordot(self._dry, np.maximum(np.minimum(tops, surface) - bottoms, 0), 1)
        if heads is None:
            return stress
        phreatic = heads.phreatic[column]
        if (self._wet != self._dry).any():
            wet = np.maximum(np.minimum(tops, np.minimum(surface, phreatic)) - bottoms, 0)
            stress = stress + np.tensordot(self._wet - self._dry, wet, 1)
        return stress + self.water_weight * np.maximum(phreatic - surface, 0)

    def slices(self, x: Floats, base: Floats) -> Slices:
        """Above the slip surfaces through `x` and `base` [m], which have a row per surface."""
        top = self.surface(x)
        middle, z, surface = ((each[:, 1:] + each[:, :-1]) / 2 for each in (x, base, top))
        position = (middle - self.columns[0]) / (self.columns[1] - self.columns[0]) + 0.5
        column = np.clip(position.astype(np.intp), 0, len(self.columns) - 1)
        total = self.total_stress(column, z, surface, self.heads)
        effective = self._effective(total, column, z, surface, self.heads)
        phreatic = _NEVER if self.heads is None else self.heads.phreatic[column]
        cohesion, friction, ratio, exponent, pop, share = self._strength_along(column, base, z < phreatic)
        resistance = cohesion + friction * effective
        if self._has_undrained:
            daily, share = effective, np.maximum(share, 1e-12)
            if self.daily_heads is not None:
                daily_total = self.total_stress(column, z, surface, self.daily_heads)
                daily = self._effective(daily_total, column, z, surface, self.daily_heads)
            resistance = resistance + shansep(effective, daily + pop / share, ratio, exponent / share)
        if self.lifted_above is not None:
            holds = z < self.lifted_above[column]
            resistance, friction = np.where(holds, resistance, 0), np.where(holds, friction, 0)
        pressure, start, end = self.load
        if pressure:
            loaded = np.diff(np.clip(x, start, end)) / np.maximum(np.diff(x), 1e-12)
            total, resistance = total + pressure * loaded, resistance + friction * pressure * loaded
        return Slices(x, base, top, total, self.water_weight * np.maximum(phreatic - surface, 0), resistance, friction)

    def _bounds(self, column: Floats) -> tuple[Floats, Floats]:
        levels = self._levels if self._levels.ndim == 3 else self._levels[:, column]
        return levels[::2], levels[1::2]

    def _effective(self, total: Floats, column: Floats, z: Floats, surface: Floats, heads: Heads | None) -> Floats:
        if heads is None:
            return total * (1 - self.pore_ratio)
        return np.maximum(total - self.water_weight * np.maximum(heads.at(column, z, surface) - z, 0), 0)

    def _strength_along(self, column: Floats, base: Floats, submerged: Floats) -> Floats:
        """A base that crosses layers takes from each its share, so that the factor varies smoothly with the surface."""
        tops, bottoms = self._bounds(column)
        low, high = np.minimum(base[:, 1:], base[:, :-1]) - 1e-4, np.maximum(base[:, 1:], base[:, :-1]) + 1e-4
        within = np.maximum(np.minimum(tops, high) - np.maximum(bottoms, low), 0)
        found = np.tensordot(self._strengths, within / np.maximum(within.sum(axis=0), 1e-12), 1)
        if not self._switches:
            return found
        above, change_below = np.split(found, 2)
        return np.where(submerged, above + change_below, above)

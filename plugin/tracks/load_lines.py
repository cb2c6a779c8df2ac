"""The loads at each location as lines over the logarithm of the return period: one line per wind direction."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, Texts, expand_ranges
from ..models.inflow import angle_of_attack
from ..reliability.polylines import Knots, Polylines

_COMBINED_AT = np.logspace(0, 10, 101)  # years


class StormWaves(NamedTuple):
    """At rising water levels within one storm."""

    level: Floats
    height: Floats
    period: Floats
    direction: Floats


@dataclass
class LoadLines:
    """Locations whose water levels cannot be used have no lines."""

    location: Ints
    """Per line, in order."""
    wind_direction: Floats
    share: Floats
    wave_scatter: Floats
    wave_direction: Floats
    """Per knot; NaN where the waves come head-on."""
    water_level: Polylines
    wave_height: Polylines
    wave_period: Polylines
    peak_period: Polylines
    inner_level: Polylines
    same_levels: Flags
    """Per location: all its directions have the same water levels and inner levels."""
    has_waves: Flags
    has_directions: Flags
    faults: dict[str, Texts]
    """Per column and location: why its line cannot be used."""
    storms: dict[int, list[tuple[float, StormWaves]]] = field(default_factory=dict)
    """Per location, by rising return period."""

    def of(self, location: Ints) -> tuple[Ints, Ints]:
        """Each entry of `location`, once for every line that it has; and that line."""
        return expand_ranges(
            np.searchsorted(self.location, location), np.searchsorted(self.location, location, "right")
        )

    def take(self, locations: Ints) -> LoadLines:
        """These become the locations 0, 1 and so on."""
        location, line = self.of(locations)
        knots = self.water_level.knots
        polylines = self.water_level, self.wave_height, self.wave_period, self.peak_period, self.inner_level
        level, height, period, peak_period, inner_level = (each.take(line) for each in polylines)
        return LoadLines(
            location=location,
            wind_direction=self.wind_direction[line],
            share=self.share[line],
            wave_scatter=self.wave_scatter[line],
            wave_direction=self.wave_direction[expand_ranges(knots.first[line], knots.last[line] + 1)[1]],
            water_level=level,
            wave_height=height,
            wave_period=period,
            peak_period=peak_period,
            inner_level=inner_level,
            same_levels=self.same_levels[locations],
            has_waves=self.has_waves[locations],
            has_directions=self.has_directions[locations],
            faults={name: each[locations] for name, each in self.faults.items()},
            storms={new: self.storms[old] for new, old in enumerate(locations.tolist()) if old in self.storms},
        )

    def angle(self, line: Ints, orientation: Floats, bend: Floats | float = 0.0) -> Floats:
        """Of attack. Where the waves turn with the return period, or the dike bends, the most head-on counts."""
        knots = self.water_level.knots
        owner, knot = expand_ranges(knots.first[line], knots.last[line] + 1)
        angles = np.nan_to_num(angle_of_attack(self.wave_direction[knot], orientation[owner]))
        most_head_on = np.minimum.reduceat(angles, _starts(owner))
        return np.maximum(most_head_on - bend, 0)

    def given_range(self, line: Ints) -> tuple[Floats, Floats]:
        """The lowest and highest water level that was given; beyond them a line is extrapolated."""
        levels = self.water_level
        return levels.y[levels.knots.first[line]], levels.y[levels.knots.last[line]]

    def given_periods(self, location: int) -> tuple[float, float]:
        """The return periods that all directions of a location cover."""
        knots, line = self.water_level.knots, slice(*np.searchsorted(self.location, [location, location + 1]))
        first = knots.x[knots.first[line]]
        last = first if self.faults["water_level"][location] else knots.x[knots.last[line]]  # drawn from one value
        return float(np.exp(first.max())), float(np.exp(last.min()))

    def level_at(self, location: Ints, period: Floats) -> Floats:
        """The water level with this return period, over all directions together."""
        owner, line = self.of(location)
        own, starts = self.water_level.at(line, np.log(period)[owner]), _starts(owner)
        low, high = np.minimum.reduceat(own, starts), np.maximum.reduceat(own, starts)
        if not (low < high).any():
            return high
        for _ in range(40):
            middle = (low + high) / 2
            exceeded = self.share[line] * np.exp(-np.maximum(self.water_level.inverse(line, middle[owner]), -50))
            too_low = np.bincount(owner, exceeded) * period > 1
            low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
        return high

    def combined(self, location: Ints) -> Polylines:
        """A line for each entry of `location`, over all directions together, through ten points per decade."""
        distinct, entry = np.unique(location, return_inverse=True)
        levels = self.level_at(np.repeat(distinct, len(_COMBINED_AT)), np.tile(_COMBINED_AT, len(distinct)))
        knots = Knots(
            np.repeat(np.arange(len(location)), len(_COMBINED_AT)), np.tile(np.log(_COMBINED_AT), len(location))
        )
        return knots.through(levels.reshape(len(distinct), -1)[entry].ravel())


def _starts(owner: Ints) -> Ints:
    """Where each run of one owner begins."""
    return np.flatnonzero(np.diff(owner, prepend=-1))

"""The storms that the loads give one case."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...models import inflow
from ..cases import Cases
from ..design_waves import SAME_PERIOD, falling_points, scatter_factor
from ..load_lines import StormWaves
from ..shown_loads import angles_of_attack

_DEPTHS = (0.0, 0.5)  # in wave heights; the band under the water that waves strike (11.2 G.2b)
_SEARCH_STEP = np.log(10) / 40


class Peak(NamedTuple):
    """The height of a storm, from one wind direction."""

    level: float
    height: float
    period: float
    angle: float
    below: StormWaves | None = None
    """The waves at lower levels, with their angle in place of their direction."""

    @property
    def highest(self) -> float:
        """Hm0 at any level of the storm."""
        return self.height if self.below is None else max(self.height, *self.below.height)


class Storms:
    def __init__(self, cases: Cases, case: int, period_column: str, has_waves: bool) -> None:
        if cases.loads is None:
            raise ValueError("storms need loads")
        self._lines, self._location, self._has_waves = cases.loads.lines, int(cases.loads.location[case]), has_waves
        self._line, self._periods = self._lines.of(cases.loads.location[[case]])[1], getattr(self._lines, period_column)
        self._angles = angles_of_attack(cases, np.full(len(self._line), case), self._line)
        self._orientation, self._bend = cases["orientation"][case], cases.bend[case]
        self.given_periods = self._lines.given_periods(self._location)

    def peaks(self, period: float, rarest: float) -> list[Peak]:
        """One per wind direction. The scatter of the waves is that which belongs to the `rarest` return period."""
        lines, line, at = self._lines, self._line, np.full(len(self._line), np.log(period))
        water = float(lines.level_at(np.array([self._location]), np.array([period]))[0])
        if not self._has_waves:
            return [Peak(water, 0.0, 1.0, 0.0)]
        storms = lines.storms.get(self._location, ())
        below = next((waves for given, waves in storms if given >= period * (1 - SAME_PERIOD)), None)
        if below is not None:
            angles = np.nan_to_num(inflow.angle_of_attack(below.direction, self._orientation))
            below = below._replace(direction=np.maximum(angles - self._bend, 0))
        heights = lines.wave_height.at(line, at) * scatter_factor(lines, line, np.full(len(line), np.log(rarest)))
        return [Peak(water, *each, below) for each in zip(heights, self._periods.at(line, at), self._angles)]

    def may_be_worse(self, rarest: float, upper_edge: float) -> list[float]:
        """Return periods of commoner loads: those with higher waves, and those whose peak stands at a low zone."""
        if not self._has_waves:
            return []
        lines, line, shortest = self._lines, self._line, self.given_periods[0]
        found = np.exp(falling_points(lines, line, np.full(len(line), np.log(rarest)))[1]).tolist()
        found += [given for given, _ in lines.storms.get(self._location, ())]
        if lines.water_level.at(line, np.full(len(line), np.log(rarest))).max() > upper_edge:
            at = np.append(np.log(shortest), np.arange(np.log(shortest), np.log(rarest), _SEARCH_STEP))
            depth = lines.level_at(np.full(len(at), self._location), np.exp(at)) - upper_edge
            height = lines.wave_height.at(line[:, None], at[None, :]).max(axis=0)
            found += [float(np.exp(at[depth <= share * height].max(initial=at[0]))) for share in _DEPTHS]
        return sorted({max(each, shortest) for each in found})

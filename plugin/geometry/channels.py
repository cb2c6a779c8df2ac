"""Channels in a long cross-section. Distances run offshore, from the trajectory's line.

The manual that defines edge and bottom is not public, so every slope that could be the channel is given, to be judged.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .broken_line import broken_line

WIDEST_GAP = 25.0  # m; the shore between the survey and the elevation model is often missing
FLATTEST = 1000.0  # 1:n, for a slope that does not fall
BELOW_DATUM = -1.0  # m+NAP; depths that are positive downward do not get this low
_LEAST_CLIMB = 2.0  # m
_LEAST_DEPTH, _FLOOR_SLOPE = 1.0, 1 / 30
_FOLLOWED = (0.1, 1 / 3, 0.5, 2 / 3, 0.9)  # shares of the depth at which surveys are compared


class Transect(NamedTuple):
    x: Floats
    z: Floats
    """Known levels only."""
    year: int
    """0 where the survey has none."""
    is_sampled: bool
    """From rasters, with their noise and gaps; else the user's own points."""

    @property
    def is_upside_down(self) -> bool:
        """For a coast: the sea bed never gets below the datum, and climbs towards the transect's end."""
        bed = self.z[self.x > 0]
        return len(bed) > 0 and BELOW_DATUM < bed.min() < bed[-1] - _LEAST_CLIMB


@dataclass
class Channel:
    """A broken line from the dike's toe down to this channel's bottom."""

    x: Floats
    z: Floats
    edge: int
    year: int = 0
    earlier: tuple[Channel, ...] = ()
    """The nearest one in some earlier surveys; its own transect's latest first."""

    @property
    def depth(self) -> float:
        return float(self.z[self.edge] - self.z[-1])

    @property
    def mean_slope(self) -> float:
        return min(float(self.x[-1] - self.x[self.edge]) / self.depth, FLATTEST) if self.depth > 0 else FLATTEST

    @property
    def retreat(self) -> float:
        """[m/year] The fastest that the slope came nearer, or deepened times its slope; NaN with one survey."""
        speeds = []
        for old in self.earlier:
            levels = self.z[self.edge] - self.depth * np.array(_FOLLOWED)
            shifts = [old.reaches(each) - self.reaches(each) for each in levels]
            deepening = (old.z[-1] - self.z[-1]) * self.mean_slope if self.depth >= _LEAST_DEPTH else 0
            speeds.append(max(*shifts, deepening, 0) / (self.year - old.year))
        return max(speeds, default=np.nan)

    def moved(self, landward: float) -> Channel:
        return replace(self, x=self.x - landward)

    def level(self, x: float) -> float:
        return float(np.interp(x, self.x, self.z))

    def reaches(self, level: float) -> float:
        """Where the ground first falls to this level: beyond the edge, if that is higher."""
        first = self.edge if self.z[self.edge] > level else 0
        return _falls_to(self.x[first:], self.z[first:], max(level, self.z[-1]))

    def steepest(self, height: float) -> float:
        """The steepest mean slope over this height. It starts or ends at a vertex."""
        x, z = self.x, self.z
        down = [_falls_to(x[n:], z[n:], z[n] - height) - x[n] for n in range(len(x))]
        up = [_falls_to(-x[n::-1], -z[n::-1], -z[n] - height) + x[n] for n in range(len(x))]
        return min(min(down + up) / height, FLATTEST)


def find_channels(transect: Transect, toe: float, reach: float) -> list[Channel] | str:
    """Each foot of a slope that lies deeper than those before it; or why none can be trusted. `toe` may be NaN."""
    x, z = transect.x, transect.z
    if np.isnan(toe) and x[0] <= 0:
        return "runs over the dike, whose outer toe is not known; give toe_distance or a profile"
    if x[0] < toe < x[-1] and not transect.is_sampled:
        x, z = np.append(toe, x[x > toe]), np.append(np.interp(toe, x, z), z[x > toe])
    x, z = x[~(x < toe)], z[~(x < toe)]
    if transect.is_sampled:
        stop = np.append(np.flatnonzero(np.diff(x) > WIDEST_GAP), len(x))[0] + 1
        x, z = broken_line(x[:stop:2], z[:stop:2]) if len(x[:stop]) > 5 else (x[:0], z[:0])
    if len(x) < 2:
        return "has no levels beyond the toe"
    falls = np.append(np.diff(z) < -_FLOOR_SLOPE * np.diff(x), False)
    found, floor = [], z[0]
    for index in np.flatnonzero(~falls & (z <= np.minimum.accumulate(z))):
        if z[index] <= floor - _LEAST_DEPTH:
            if index == len(x) - 1 and falls[index - 1]:
                return f"ends at {x[-1]:.0f} m, before the channel's bottom"
            floor = z[index]
            found.append(_channel(x[: index + 1], z[: index + 1], transect.year))
    if not found:
        return (
            [Channel(x, z, len(x) - 1, transect.year)]
            if x[-1] > reach - 5
            else f"ends at {x[-1]:.0f} m, before any channel"
        )
    if found[0].edge == 0 and not x[0] <= toe + 5:
        return f"starts on the channel's slope, at {x[0]:.0f} m, so that its edge is not known"
    return found


def _channel(x: Floats, z: Floats, year: int) -> Channel:
    """The edge is the shoulder: the point highest above the straight line from toe to bottom."""
    return Channel(x, z, int((z - np.interp(x, x[[0, -1]], z[[0, -1]])).round(6).argmax()), year)


def _falls_to(x: Floats, z: Floats, level: float) -> float:
    below = np.flatnonzero(z <= level + 1e-9)
    if not len(below):
        return np.inf
    last = below[0]
    return float(x[0] if last == 0 else np.interp(level, z[[last, last - 1]], x[[last, last - 1]]))

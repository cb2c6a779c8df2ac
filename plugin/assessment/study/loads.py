"""The water level at the norm, per load location and per stretch of dike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Columnar, Floats, Ints, Texts, best_in_group, expand_ranges, group_ids, members_by_group, texts
from ...formats.table import Table
from ...geometry.division import SNAP
from ...problems import Problems
from .network import Network
from .places import Places

_SAME_PERIOD = 1e-3  # relative, so that a norm typed as 3.333e-5 finds the level at 30,000 years


@dataclass
class Levels(Columnar):
    level: Floats
    location: Texts
    distance: Floats
    """Along the dike, from the stretch to the location."""
    fault: Texts
    """Why there is no level."""


class Loads:
    """One exceedance line per location, read at its trajectory's norm."""

    def __init__(self, table: Table, places: Places, norm: Floats, network: Network, problems: Problems) -> None:
        self._network = network
        names = table["location"][places.row]
        line, first = group_ids(places.trajectory, places.start, places.end, places.offset, names)
        self._places = places.take(first)
        self._names = np.where(
            names[first] == "", [f"row {row}" for row in table.rows[places.row[first]]], names[first]
        )
        self._levels, self._faults = np.full(len(first), np.nan), texts(len(first))
        for index, members in members_by_group(line):
            period = 1 / norm[self._places.trajectory[index]]
            self._levels[index], self._faults[index] = _level_at(table, places.row[members], period, problems)

    def along(self, trajectory: Ints, start: Floats, end: Floats, reach: float) -> Levels:
        """The highest level of the locations on each stretch; without any, that of the nearest point."""
        found = Levels(np.full(len(start), np.nan), texts(len(start)), np.zeros(len(start)), texts(len(start)))
        found.fault[:] = f"no load location lies within {reach:g} m along the dike"
        stretch, location, distance = map(
            np.concatenate, zip(self._on(trajectory, start, end), self._beside(trajectory, start, end))
        )
        # A location without a usable level may be the highest, so it goes first.
        best = best_in_group(stretch, -distance.round(3), np.nan_to_num(self._levels[location], nan=np.inf))
        best = best[distance[best] <= reach]
        stretch, location = stretch[best], location[best]
        found.level[stretch], found.location[stretch] = self._levels[location], self._names[location]
        found.distance[stretch], found.fault[stretch] = distance[best], self._faults[location]
        return found

    def _on(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints, Floats]:
        places, station = self._places, self._network.station
        low, high = station(places.trajectory, places.start), station(places.trajectory, places.end)
        stretch, location = expand_ranges(
            np.searchsorted(np.maximum.accumulate(high), station(trajectory, start)),
            np.searchsorted(low, station(trajectory, end), side="right"),
        )
        overlap = np.minimum(end[stretch], places.end[location]) - np.maximum(start[stretch], places.start[location])
        margin = np.minimum(np.minimum((end - start)[stretch], (places.end - places.start)[location]) / 2, SNAP)
        on = overlap >= margin
        return stretch[on], location[on], np.zeros(on.sum())

    def _beside(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints, Floats]:
        """The points just before and after each stretch; high ground between pieces counts as distance."""
        points = np.flatnonzero(self._places.is_point)
        if not len(points):
            return points, points, np.zeros(0)
        station = self._network.station
        stations = station(self._places.trajectory[points], self._places.start[points])
        before = stations[np.maximum(np.searchsorted(stations, station(trajectory, start)) - 1, 0)]
        after = stations[np.minimum(np.searchsorted(stations, station(trajectory, end)), len(points) - 1)]
        stretch, point = expand_ranges(
            np.searchsorted(stations, before), np.searchsorted(stations, after, side="right")
        )
        same = self._places.trajectory[points[point]] == trajectory[stretch]
        stretch, location = stretch[same], points[point[same]]
        at = self._places.start[location]
        distance = np.zeros(len(at))
        for index, members in members_by_group(trajectory[stretch]):
            route, own = self._network.routes[index], stretch[members]
            here = route.with_gaps(at[members])
            distance[members] = np.maximum(route.with_gaps(start[own]) - here, here - route.with_gaps(end[own], "left"))
        return stretch, location, np.maximum(distance, 0)


def _level_at(table: Table, rows: Ints, period: float, problems: Problems) -> tuple[float, str]:
    """Interpolated linearly in the logarithm of the return period, and never extrapolated."""
    faults = [table.fault_text(row, problems) for row in rows if row in table.faults]
    if faults:
        return np.nan, "; ".join(faults)
    rows = rows[np.argsort(table["return_period"][rows])]
    periods, levels = table["return_period"][rows], table["water_level"][rows]
    rise, longer = np.diff(levels), np.diff(periods) > 0
    for column, values in (("return_period", periods), ("water_level", levels)):
        if np.isnan(values).any():
            return np.nan, problems.warn(table.problem(rows[np.isnan(values)], column, "is blank"))
    if (rise[~longer] != 0).any():
        column, cause = "return_period", "occurs twice at one location, with different water levels"
    elif (rise < 0).any():
        column, cause = "water_level", "falls while the return period grows"
    elif period < periods[0] * (1 - _SAME_PERIOD) or period > periods[-1] * (1 + _SAME_PERIOD):
        column, cause = (
            "return_period",
            f"runs from {periods[0]:g} to {periods[-1]:g} years, but the norm is {period:g}",
        )
    else:
        return float(np.interp(np.log(period), np.log(periods), levels)), ""
    return np.nan, problems.warn(table.problem(rows, column, cause))

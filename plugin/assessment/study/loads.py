"""Which load location serves each stretch of dike, and its water level at the norm."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import (
    Columnar,
    Floats,
    Ints,
    Texts,
    any_in_group,
    best_in_group,
    expand_ranges,
    group_ids,
    members_by_group,
    texts,
)
from ...formats.table import Table
from ...geometry.division import SNAP
from ...problems import Problems
from ...tracks.load_lines import LoadLines, StormWaves
from .exceedance import Exceedance
from .network import Network
from .places import NONE, Places


@dataclass
class Levels(Columnar):
    level: Floats
    location: Texts
    distance: Floats
    """Along the dike, from the stretch to the location."""
    fault: Texts
    """Why there is no level."""
    index: Ints
    """Of the location; NONE without one."""


class Loads:
    def __init__(self, table: Table, places: Places, norm: Floats, network: Network, problems: Problems) -> None:
        self._network = network
        self.lost = np.zeros(len(network), dtype=bool)
        """Per trajectory: a row's typed place is unusable. Points that merely lie far off are usual."""
        names = table["location"][places.row]
        line, first = group_ids(places.trajectory, places.start, places.end, places.offset, names)
        self._places = places.take(first)
        self._names = np.where(
            names[first] == "", [f"row {row}" for row in table.rows[places.row[first]]], names[first]
        )
        in_storm = table["in_storm"][places.row] == 1
        alone = in_storm & ~any_in_group(line, ~in_storm, len(first))[line]
        for row in places.row[alone]:
            table.add_fault(row, "in_storm", "is yes in all rows of this location, which so has no exceedance line")
        in_storm &= ~alone
        exceedance = Exceedance(table, places.row[~in_storm], line[~in_storm], len(first))
        _add_storms(exceedance.lines, table, places.row[in_storm], line[in_storm])
        self.lines, self._problems = exceedance.lines, problems
        self._levels, self._faults = exceedance.at_norm(1 / norm[self._places.trajectory])
        # Without a level at the norm, an extrapolated one still says which location is the highest.
        self._heights = np.full(len(first), np.inf)
        drawn = np.unique(self.lines.location)
        if len(drawn):
            self._heights[drawn] = self.lines.level_at(drawn, 1 / norm[self._places.trajectory[drawn]])

    def along(
        self, trajectory: Ints, start: Floats, end: Floats, reach: float, whole_line: bool, names: Texts | None = None
    ) -> Levels:
        """The location that is named; else the highest on each stretch; without any, the nearest point.

        With `whole_line`, a location need not have a level at the norm.
        """
        size = len(start)
        found = Levels(np.full(size, np.nan), texts(size), np.zeros(size), texts(size), np.full(size, NONE))
        found.fault[:] = f"no load location lies within {reach:g} m along the dike"
        stretch, location, distance = map(
            np.concatenate, zip(self._on(trajectory, start, end), self._beside(trajectory, start, end))
        )
        if names is not None and (names != "").any():
            found.fault[names != ""] = [
                f"the loads have no location {name} within reach" for name in names[names != ""]
            ]
            free, named = names[stretch] == "", self._named(trajectory, start, end, names)
            stretch, location, distance = (np.append(a[free], b) for a, b in zip((stretch, location, distance), named))
        # A location without a usable level may be the highest, so it goes first.
        heights = self._heights if whole_line else self._levels
        best = best_in_group(stretch, -distance.round(3), np.nan_to_num(heights[location], nan=np.inf))
        best = best[distance[best] <= reach]
        stretch, location = stretch[best], location[best]
        found.level[stretch], found.location[stretch] = self._levels[location], self._names[location]
        found.distance[stretch], found.index[stretch] = distance[best], location
        faults = self.lines.faults["water_level"] if whole_line else texts(len(self._levels))
        if not whole_line:
            for index in self._faults.keys() & set(location.tolist()):
                faults[index] = "; ".join(map(self._problems.warn, self._faults[index]))
        found.fault[stretch] = faults[location]
        return found

    def _named(self, trajectory: Ints, start: Floats, end: Floats, names: Texts) -> tuple[Ints, Ints, Floats]:
        wanted = pd.DataFrame({"stretch": np.arange(len(names)), "on": trajectory, "name": names})
        known = pd.DataFrame(
            {"location": np.arange(len(self._names)), "on": self._places.trajectory, "name": self._names}
        )
        pairs = wanted.astype({"name": object}).merge(known.astype({"name": object}))
        stretch, location = pairs["stretch"].to_numpy(), pairs["location"].to_numpy()
        gap = np.maximum(self._places.start[location] - end[stretch], start[stretch] - self._places.end[location])
        return stretch, location, np.maximum(gap, 0)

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


def _add_storms(lines: LoadLines, table: Table, rows: Ints, location: Ints) -> None:
    """A row that cannot be used costs its location's waves."""
    period = np.where(table.filled("return_period"), table["return_period"], 1 / table["frequency"])[rows]
    storm, first = group_ids(location, np.nan_to_num(period))
    for index, members in members_by_group(storm):
        own, at = rows[members[np.argsort(table["water_level"][rows[members]])]], int(location[first[index]])
        waves = StormWaves(
            *(table[name][own] for name in ("water_level", "wave_height", "wave_period", "wave_direction"))
        )
        if (
            np.isnan(np.sum(waves[:3]) + period[first[index]])
            or table.faulty()[own].any()
            or (np.diff(waves.level) == 0).any()
        ):
            cause = "needs a return period, and for each distinct water level a wave height and period"
            lines.faults["wave_height"][at] = str(table.problem(own, "in_storm", cause))
        lines.storms.setdefault(at, []).append((period[first[index]], waves))

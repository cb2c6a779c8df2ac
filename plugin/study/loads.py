"""Which load location serves each stretch of dike, and its water level at the norm."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import (
    Columnar,
    Flags,
    Floats,
    Ints,
    Texts,
    any_in_group,
    best_in_group,
    expand_ranges,
    group_ids,
    members_by_group,
    objects,
    texts,
)
from ..formats.names import spelled_as
from ..formats.table import Table
from ..geometry.division import SNAP
from ..problems import Problems
from ..tracks.load_lines import LoadLines, StormWaves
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
    highest: Floats
    """The level at the highest of the locations that serve the stretch."""
    at_least: Floats
    """The same, with its last level for a line that stops short of the norm."""
    roughest: Floats
    """The highest of their waves at the norm."""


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
        self._waves = np.zeros(len(first))
        log_period = -np.log(norm[self._places.trajectory[self.lines.location]])
        lines, knots = np.arange(len(log_period)), self.lines.water_level.knots
        is_short, self._at_least = knots.x[knots.last] < log_period, self._levels.copy()
        np.fmin.at(self._at_least, self.lines.location[is_short], self.lines.given_range(lines[is_short])[1])
        np.fmax.at(self._waves, self.lines.location, self.lines.wave_height.at(lines, log_period))

    def serving(
        self, trajectory: Ints, start: Floats, end: Floats, reach: float, whole_line: Flags
    ) -> tuple[Ints, Levels]:
        """Each stretch, in order, with every location on it; without any, with the nearest point or a blank entry.

        With `whole_line`, a location need not have a level at the norm.
        """
        stretch, location, distance = map(
            np.concatenate, zip(self._on(trajectory, start, end), self._beside(trajectory, start, end))
        )
        lacking = texts(len(start), f"no load location lies within {reach:g} m along the dike")
        return self._nearest(stretch, location, distance, reach, whole_line, lacking)

    def waves_at_norm(self, locations: Ints) -> Floats:
        """Hm0 from the roughest direction; 0 without any."""
        return np.append(self._waves, 0)[locations]

    def named(
        self, trajectory: Ints, start: Floats, end: Floats, reach: float, whole_line: Flags, names: Texts
    ) -> Levels:
        """One entry per stretch."""
        wanted = pd.DataFrame(
            {"stretch": np.arange(len(names)), "on": trajectory, "name": spelled_as(names, self._names)}
        )
        known = pd.DataFrame(
            {"location": np.arange(len(self._names)), "on": self._places.trajectory, "name": self._names}
        )
        pairs = wanted.astype({"name": object}).merge(known.astype({"name": object}))
        stretch, location = pairs["stretch"].to_numpy(), pairs["location"].to_numpy()
        gap = np.maximum(self._places.start[location] - end[stretch], start[stretch] - self._places.end[location])
        lacking = objects([f"the loads have no location {name} within reach" for name in names])
        stretch, levels = self._nearest(stretch, location, np.maximum(gap, 0), reach, whole_line, lacking)
        return levels.take(best_in_group(stretch, np.nan_to_num(levels.level, nan=np.inf)))

    def is_highest(self, stretch: Ints, levels: Levels) -> Flags:
        """One entry of each stretch."""
        return _is_best(stretch, np.nan_to_num(levels.level, nan=-np.inf))

    def is_roughest(self, stretch: Ints, levels: Levels) -> Flags:
        """One entry of each stretch, by its waves at the norm."""
        return _is_best(stretch, self.waves_at_norm(levels.index), np.nan_to_num(levels.level, nan=-np.inf))

    def warn_of(self, locations: Ints) -> None:
        """Of those among them that have no level at the norm."""
        for index in sorted(self._faults.keys() & set(locations.tolist())):
            for fault in self._faults[index]:
                self._problems.warn(fault)

    def _nearest(
        self, stretch: Ints, location: Ints, distance: Floats, reach: float, whole_line: Flags, lacking: Texts
    ) -> tuple[Ints, Levels]:
        """Of these pairs, all at the least distance from their stretch. `lacking` says why a stretch has none."""
        least = np.full(len(lacking), np.inf)
        np.minimum.at(least, stretch, distance.round(3))
        kept = np.flatnonzero((distance.round(3) == least[stretch]) & (distance <= reach))
        unserved = np.flatnonzero(~any_in_group(stretch[kept], np.ones(len(kept), dtype=bool), len(lacking)))
        stretch, location = np.append(stretch[kept], unserved), np.append(location[kept], np.full(len(unserved), NONE))
        distance = np.append(distance[kept], np.zeros(len(unserved)))
        _, once = group_ids(stretch, location)
        stretch, location, distance = stretch[once], location[once], distance[once]

        at_norm = texts(len(self._levels) + 1)
        for index in self._faults.keys() & set(location.tolist()):
            at_norm[index] = "; ".join(map(str, self._faults[index]))
        of_line = np.append(self.lines.faults["water_level"], texts(1))
        fault = np.where(whole_line[stretch], of_line[location], at_norm[location])
        fault[location == NONE] = lacking[stretch[location == NONE]]
        level, highest = np.append(self._levels, np.nan)[location], np.full(len(lacking), np.nan)
        at_least, roughest = np.full((2, len(lacking)), np.nan)
        np.fmax.at(highest, stretch, level)
        np.fmax.at(at_least, stretch, np.append(self._at_least, np.nan)[location])
        np.fmax.at(roughest, stretch, self.waves_at_norm(location))
        names = np.append(self._names, texts(1))[location]
        return stretch, Levels(
            level, names, distance, fault, location, highest[stretch], at_least[stretch], roughest[stretch]
        )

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


def _is_best(group: Ints, *scores: Floats) -> Flags:
    found = np.zeros(len(group), dtype=bool)
    found[best_in_group(group, *scores)] = True
    return found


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

"""A track's sections: the user's own division, or one derived from the data."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Columnar, Floats, Ints, Texts, group_ids, members_by_group, texts
from ..formats.table import Table
from ..geometry.division import SNAP, around_points, divide
from ..geometry.route import Route
from ..problems import Problems
from .network import Network
from .options import MapOptions
from .placement import Placer
from .places import Places

EVERY_TRACK = ""


@dataclass
class Sections(Columnar):
    """Sorted; they tile each trajectory that they are on."""

    trajectory: Ints
    start: Floats
    end: Floats
    name: Texts

    @classmethod
    def between(cls, trajectory: int, cuts: Floats, names: Sequence[str] | None = None) -> Sections:
        count = max(len(cuts) - 1, 0)
        labels = [str(number) for number in range(1, count + 1)] if names is None else names
        return cls(np.full(count, trajectory), cuts[:count], cuts[1:], np.array(labels, dtype=object))

    @classmethod
    def none(cls) -> Sections:
        return cls.between(0, np.zeros(0))


class Divisions:
    """The divisions that the user gave, per track and trajectory."""

    def __init__(self, table: Table | None, network: Network, options: MapOptions, problems: Problems) -> None:
        self._network, self._options = network, options
        self._given: dict[tuple[str, int], Sections] = {}
        self._ids: dict[tuple[str, int], Sections] = {}
        self._lookups: dict[tuple[tuple[str, int], ...], pd.DataFrame] = {}
        if table is None:
            return
        places = place_sections(table, network, options, problems)
        tracks = table["track"][places.row]
        for _, members in members_by_group(group_ids(places.trajectory, tracks)[0]):
            own = places.take(members[np.argsort(places.start[members], kind="stable")])
            trajectory = int(own.trajectory[0])
            tiler = _Tiler(table, network.routes[trajectory], network.names[trajectory], problems)
            key = tracks[members[0]], trajectory
            self._ids[key] = tiler.snap(own)
            self._given[key] = tiler.tile(self._ids[key])

    def given(self, track: str, trajectory: int) -> Sections | None:
        return self._given.get((track, trajectory), self._given.get((EVERY_TRACK, trajectory)))

    def with_given(self, track: str, trajectory: int, sections: Sections) -> Divisions:
        """A copy in which the track has these sections there, whatever rows it is left with."""
        other = copy.copy(self)
        other._given = {**self._given, (track, trajectory): sections}
        return other

    def holding(self, track: str, trajectory: int, chainage: float) -> tuple[str | None, float, float]:
        """Name, start and end of the given section at this spot; without a division, the spot itself."""
        given = self.given(track, trajectory)
        if given is None:
            return None, chainage, chainage
        index = np.searchsorted(given.start, chainage, side="right") - 1
        return given.name[index], given.start[index], given.end[index]

    def lookup(self, *tracks: str) -> pd.DataFrame:
        """The stretch of each section id, from the first of these tracks that has a division on a trajectory."""
        keys = tuple(
            keys[0]
            for trajectory in range(len(self._network))
            if (keys := [(track, trajectory) for track in tracks if (track, trajectory) in self._ids])
        )
        if keys not in self._lookups:
            self._lookups[keys] = pd.DataFrame(vars(Sections.concat([Sections.none(), *(self._ids[k] for k in keys)])))
        return self._lookups[keys]

    def of(self, track: str, places: Places, names: Texts) -> Sections:
        """The track's sections on each trajectory where it has data. `names` are the ids that the data give."""
        parts = [Sections.none()]
        for trajectory, members in members_by_group(places.trajectory):
            given = self.given(track, trajectory)
            parts.append(self.derive(trajectory, places.take(members), names[members]) if given is None else given)
        return Sections.concat(parts)

    def everywhere(self, track: str) -> Sections:
        """The track's sections, were it to have data on all trajectories."""
        every, lengths = np.arange(len(self._network)), self._network.lengths
        return self.of(track, Places.of(every, every, np.zeros(len(every)), lengths), texts(len(every)))

    def derive(self, trajectory: int, places: Places, names: Texts) -> Sections:
        route, options = self._network.routes[trajectory], self._options
        stretches = ~places.is_point
        near_points = around_points(route, places.start[~stretches], options.point_reach)
        breaks = np.concatenate([places.start[stretches], places.end[stretches], near_points])
        cuts = divide(route, breaks, options.max_length, options.max_angle)
        named = np.flatnonzero(stretches & (names != ""))
        if not len(named):
            return Sections.between(trajectory, cuts)
        labels = texts(len(cuts) - 1)
        section = np.searchsorted(cuts[1:-1], (places.start[named] + places.end[named]) / 2)
        fits = (abs(cuts[section] - places.start[named]) <= SNAP) & (abs(cuts[section + 1] - places.end[named]) <= SNAP)
        labels[section[fits]] = names[named[fits]]
        uses = Counter(labels)
        spans = zip(labels, cuts, cuts[1:])
        return Sections.between(trajectory, cuts, [n if n and uses[n] == 1 else _span(a, b) for n, a, b in spans])


def _span(start: float, end: float) -> str:
    return f"{start:.0f}-{end:.0f} m"


def place_sections(table: Table, network: Network, options: MapOptions, problems: Problems) -> Places:
    """A section without a place is an error: the data that name it would be lost."""
    strict = Problems()
    placer = Placer(table, network, strict)
    skipped = strict.warnings if not table.faults else []
    placer.by_geometry(options.max_distance)
    drawn = ~placer.pending
    placer.by_chainage()
    places = placer.finish().places
    for problem in strict.warnings:
        (problems.warn if problem in skipped else problems.error)(problem)
    if "section" not in table.given:
        table["section"][places.row] = [_span(*ends) for ends in zip(places.start, places.end)]
    if not table.filled("section")[places.row].all():
        problems.error(table.problem(places.row[~table.filled("section")[places.row]], "section", "is blank"))
    rows, first = np.unique(places.row, return_index=True)
    ids, _ = group_ids(places.trajectory[first], table["track"][rows], table["section"][rows])
    doubled = np.flatnonzero((np.bincount(ids)[ids] > 1) & table.filled("section")[rows])
    for _, members in members_by_group(ids[doubled]):
        same = rows[doubled[members]]
        problems.error(table.problem(same, "section", f"'{table['section'][same[0]]}' is used more than once"))
    single = np.bincount(places.row)[places.row] == 1
    apart = np.fmax(abs(table["start_m"][places.row] - places.start), abs(table["end_m"][places.row] - places.end))
    moved = places.row[drawn[places.row] & single & (apart > SNAP)]
    if len(moved):
        cause = f"differs up to {np.nanmax(apart[single]):.0f} m from where the line lies; the line is used"
        problems.warn(table.problem(moved, "start_m", cause))
    return places


@dataclass
class _Tiler:
    """Makes one given division of one trajectory fit it exactly."""

    table: Table
    route: Route
    trajectory: str
    problems: Problems

    def snap(self, places: Places) -> Sections:
        """Move ends onto a neighbour or a piece's end that lies within 1 m."""
        start, end = self._to_joints(places.start), self._to_joints(places.end)
        names = self.table["section"][places.row]
        reach = np.maximum.accumulate(end)[:-1]
        touches = np.flatnonzero(abs(start[1:] - reach) <= SNAP + 1e-9)
        start[touches + 1] = reach[touches]
        for index in (np.flatnonzero(start[1:] < reach) + 1).tolist():
            other = int(np.argmax(end[:index]))
            cause = f"sections {names[other]} and {names[index]} overlap from {start[index]:.1f}"
            cause += f" to {min(end[index], end[other]):.1f} m"
            self.problems.error(self.table.problem(places.row[[other, index]], "start_m", cause))
        for index in np.flatnonzero(end - start < SNAP / 2).tolist():
            cause = f"section {names[index]} has no length to speak of"
            self.problems.error(self.table.problem([places.row[index]], "end_m", cause))
        self._rows = places.row
        return Sections(places.trajectory, start, end, names)

    def tile(self, sections: Sections) -> Sections:
        """Fill what no section covers, and split a section that spans a gap between pieces."""
        cuts = np.unique(np.concatenate([self.route.joints, sections.start, sections.end]))
        owner = np.searchsorted(sections.start, cuts[:-1], side="right") - 1
        covered = (owner >= 0) & (cuts[:-1] < sections.end[owner])
        names = sections.name[owner]
        for index in np.flatnonzero(~covered):
            names[index] = f"gap {_span(*cuts[index : index + 2])}"
            cause = (
                f"gap in the sections of trajectory {self.trajectory} from {cuts[index]:.1f} to {cuts[index + 1]:.1f} m"
            )
            neighbours = self._rows[max(owner[index], 0) : owner[index] + 2]
            self.problems.warn(self.table.problem(neighbours, "start_m", cause))
        for name in [name for name, count in Counter(names[covered]).items() if count > 1]:
            parts = np.flatnonzero(names == name)
            names[parts] = [f"{name} (part {number})" for number in range(1, len(parts) + 1)]
            cause = f"section {name} is split in {len(parts)}, since it spans a gap or the start of a ring"
            self.problems.warn(self.table.problem(self._rows[owner[parts]], "section", cause))
        return Sections.between(int(sections.trajectory[0]), cuts, list(names))

    def _to_joints(self, chainage: Floats) -> Floats:
        nearest = self.route.joints[abs(chainage[:, None] - self.route.joints).argmin(axis=1)]
        return np.where(abs(chainage - nearest) <= SNAP + 1e-9, nearest, chainage)

"""The profiles that the user typed or drew."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints, best_in_group, group_ids, indices, texts
from ..formats.table import Table
from ..geometry.profile import Mark, Profiles
from ..problems import Problems
from .cuts import NO_SIDE, frames_at
from .network import Network
from .options import MapOptions
from .placement import Placer

_OFF_THE_CUT = 15.0  # m
_MARKS = {mark.label: int(mark) for mark in Mark}


class OwnProfiles:
    """A point's place on the map goes before its typed distance, so that it can be dragged."""

    def __init__(self, table: Table | None, network: Network, options: MapOptions, problems: Problems) -> None:
        self.trajectory, self.chainage, self.name = np.arange(0), np.zeros(0), texts(0)
        self.ignored, self.confirmed = np.zeros((2, 0), dtype=bool)
        self.profiles = Profiles.blank(0)
        if table is None:
            return
        placer = Placer(table, network, problems)
        elsewhere = ~placer.pending & ~table.faulty()
        placer.by_chainage()
        placer.by_geometry(2 * options.profile_reach)
        places = placer.finish().places
        unusable = np.setdiff1d(
            np.flatnonzero(~elsewhere), places.row[places.is_point & table.filled("profile")[places.row]]
        )
        if len(unusable):
            problems.error(
                table.problem(unusable, "profile", "needs a name, and a chainage or a point near its trajectory")
            )
        if len(unusable) or not len(places):
            return
        profile, _ = group_ids(places.trajectory, table["profile"][places.row])
        nearest = best_in_group(profile, -places.offset)
        self.trajectory, self.chainage = places.trajectory[nearest], places.start[nearest]
        self.name = table["profile"][places.row[nearest]]
        self.ignored = np.bincount(profile, table["ignore"][places.row] == 1) > 0
        self.confirmed = np.bincount(profile, table["confirmed"][places.row] == 1) > 0
        self.profiles = Profiles.blank(len(nearest))
        self._read_points(table.take(places.row), profile, network, problems)

    def _read_points(self, table: Table, profile: Ints, network: Network, problems: Problems) -> None:
        distance, doubt = table["distance_m"].copy(), table["doubt"].copy()
        table.add_faults(
            abs(table["chainage_m"] - self.chainage[profile]) > 1, "chainage_m", "differs within one profile"
        )
        if table.geometry is not None:
            foot, landward = (each[profile] for each in frames_at(network, self.trajectory, self.chainage))
            offset = table.geometry.bounds.to_numpy()[:, :2] - foot
            drawn = ~np.isnan(offset[:, 0])
            distance[drawn] = (offset * landward).sum(axis=1)[drawn]
            doubt[drawn & np.isnan(landward[:, 0])] = NO_SIDE
            aside = abs(offset[:, 0] * landward[:, 1] - offset[:, 1] * landward[:, 0])
            table.add_faults(
                aside > _OFF_THE_CUT, "geometry", "lies far beside the profile's line; was the trajectory changed?"
            )
        table.add_faults(~table.filled("point") & ~table.faulty("point"), "point", "is blank")
        table.add_faults(np.isnan(distance) & (doubt == "") & ~table.faulty("distance_m"), "distance_m", "is blank")
        same, _ = group_ids(profile, table["point"])
        table.add_faults(np.bincount(same)[same] > 1, "point", "occurs twice in one profile")
        mark = np.array([_MARKS.get(name, Mark.OUTER_CREST) for name in table["point"]], dtype=int)
        self.profiles.x[profile, mark], self.profiles.z[profile, mark] = distance, table["level"]
        self.profiles.doubt[profile, mark] = doubt
        for row in indices(table.faulty()):
            self.profiles.doubt[profile[row], Mark.OUTER_CREST] = table.fault_text(row, problems)

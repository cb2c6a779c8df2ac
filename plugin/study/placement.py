"""Where along which trajectory each row of a table lies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array, Flags, Ints, Texts, any_in_group, best_in_group, group_ids, indices, members_by_group
from ..formats.cells import date_cause, is_saved_date
from ..formats.names import spelled_as
from ..formats.table import Table
from ..geometry.division import SNAP
from ..geometry.shapes import outline_points
from ..problems import Problems, abridged
from .network import ANY, Network
from .places import Places, place_shapes

PLACE_COLUMNS = ("trajectory", "section", "structure", "start_m", "end_m", "chainage_m")


@dataclass
class Placement:
    places: Places
    lost: Flags
    """Per trajectory: a row that may belong there found no place, so its verdicts may lack that row."""
    reasons: dict[int, str]
    """Why a row found no place."""


class Placer:
    """Tries one way of placing after another, each on the rows that are still left."""

    def __init__(self, table: Table, network: Network, problems: Problems) -> None:
        self.table, self._network, self._problems = table, network, problems
        self._found = [Places.none()]
        self._lost = np.zeros(len(network), dtype=bool)
        self._reasons: dict[int, str] = {}
        self.pending = np.ones(len(table), dtype=bool)
        self.trajectory = network.index_of(table["trajectory"])
        self._skip_other_trajectories()
        if len(network) == 1:
            self.trajectory[self.pending] = 0
        for row in indices(self.pending & table.faulty(*PLACE_COLUMNS)):
            self._lose([row], table.fault_text(row, problems))

    def finish(self) -> Placement:
        self.refuse(np.flatnonzero(self.pending), "", "has no place: give its section, its chainage or a geometry")
        places = Places.concat(self._found)
        return Placement(places.take(np.argsort(places.row, kind="stable")), self._lost, self._reasons)

    def refuse(self, rows: Ints, column: str, cause: str) -> None:
        if len(rows):
            self._lose(rows, self._problems.warn(self.table.problem(rows, column, cause)))

    def add(self, places: Places) -> None:
        self._found.append(places)
        self.pending[places.row] = False

    def by_structure(self, names: Texts, structures: Places, trajectories: Ints) -> None:
        """`structures` are the places of those that were located; `trajectories` has one entry per name."""
        rows = np.flatnonzero(self.pending & self.table.filled("structure"))
        if not len(rows):
            return
        wanted = self._wanted(rows, "structure", names, trajectories)
        known = pd.DataFrame({"name": names, "on": trajectories, "structure": np.arange(len(names))})
        pairs = wanted.astype({"name": object}).merge(known.astype({"name": object}), on="name")
        pairs = pairs[(pairs["own"] == ANY) | (pairs["on"] == ANY) | (pairs["own"] == pairs["on"])]
        twice = pairs["row"].duplicated(keep=False)
        self.refuse(
            pairs["row"][twice].unique(), "trajectory", "is needed, since several trajectories have this structure"
        )
        row, structure = pairs["row"][~twice].to_numpy(), pairs["structure"][~twice].to_numpy()
        entry = pd.Index(structures.row).get_indexer(structure)
        self.refuse(row[entry < 0], "structure", "names a structure that has no place on the trajectory")
        places = structures.take(entry[entry >= 0])
        places.structure, places.row = places.row, row[entry >= 0]
        self.add(places)
        self._refuse_unknown(rows[self.pending[rows]], "structure", "structures")

    def by_section(self, sections: pd.DataFrame) -> None:
        """`sections` has trajectory, name, start and end. A row's own stretch must lie within its section."""
        table = self.table
        halved = table.filled("start_m") != table.filled("end_m")  # left for by_chainage to refuse
        rows = np.flatnonzero(self.pending & table.filled("section") & ~halved)
        own_place = table.filled("start_m") | table.filled("end_m") | table.filled("chainage_m") | self._has_shape()
        if len(sections) and len(rows):
            wanted = self._wanted(rows, "section", sections["name"].to_numpy(), sections["trajectory"].to_numpy())
            if (wanted["own"] == ANY).any():
                self._infer_trajectories(wanted, sections)
            pairs = wanted.merge(sections, left_on=["own", "name"], right_on=["trajectory", "name"])
            row, start, end = (pairs[name].to_numpy() for name in ("row", "start", "end"))
            low = np.fmin(table["start_m"][row], table["chainage_m"][row])
            high = np.fmax(table["end_m"][row], table["chainage_m"][row])
            within = ~((low < start - SNAP) | (high > end + SNAP))
            self.refuse(
                row[~any_in_group(row, within, len(table))[row]],
                "section",
                "does not hold this row's chainage; was the division changed?",
            )
            whole = np.isnan(table["start_m"][row])
            start, end = np.where(whole, start, np.maximum(low, start)), np.where(whole, end, np.minimum(high, end))
            self.add(Places.of(row, pairs["trajectory"].to_numpy(), start, end).take(within & (start < end)))
        self._refuse_unknown(rows[self.pending[rows] & ~own_place[rows]], "section", "sections")

    def by_chainage(self) -> None:
        table = self.table
        if "start_m" in table.values:
            has_start, has_end = table.filled("start_m"), table.filled("end_m")
            self.refuse(np.flatnonzero(self.pending & has_start & ~has_end), "end_m", "is blank")
            self.refuse(np.flatnonzero(self.pending & has_end & ~has_start), "start_m", "is blank")
            backwards = np.flatnonzero(self.pending & (table["start_m"] > table["end_m"]))
            self.refuse(backwards, "end_m", "lies before start_m")
            self._between("start_m", "end_m")
        if "chainage_m" in table.values:
            self._between("chainage_m", "chainage_m")

    def by_geometry(self, max_distance: float) -> None:
        if self.table.geometry is None:
            return
        rows = np.flatnonzero(self.pending & self._has_shape())
        found = place_shapes(self.table.geometry.iloc[rows], self.trajectory[rows], self._network)
        found.row = rows[found.row]
        too_far = found.take(found.offset > max_distance)
        too_far = too_far.take(best_in_group(too_far.row, too_far.offset))
        self.trajectory[too_far.row] = too_far.trajectory
        for _, same_spot in members_by_group(group_ids(too_far.trajectory, too_far.start, too_far.offset)[0]):
            self._refuse_far(too_far.take(same_spot), max_distance)
        found.offset[~found.is_point] = 0
        self.add(found.take(self.pending[found.row]))
        self.refuse(rows[self.pending[rows]], "geometry", "must be one point, lines, or polygons over a trajectory")

    def by_outline(self, max_distance: float) -> None:
        """A polygon stands for the stretch that it lies beside."""
        shapes = self.table.geometry
        if shapes is None:
            return
        rows = np.flatnonzero(
            self.pending & shapes.geom_type.isin(["Polygon", "MultiPolygon"]).to_numpy() & self._has_shape()
        )
        owner, xy = outline_points(shapes.iloc[rows], 10.0)
        found = self._network.locate(xy, self.trajectory[rows[owner]])
        for _, members in members_by_group(group_ids(owner, found.route)[0]):
            own = found.take(members)
            if own.offset.min() <= max_distance and np.ptp(own.chainage) > SNAP:
                self.add(
                    Places.of(
                        rows[owner[members[:1]]],
                        own.route[:1],
                        own.chainage.min(keepdims=True),
                        own.chainage.max(keepdims=True),
                    )
                )

    def check_against_shapes(self, max_distance: float, but_polygons: bool = False) -> None:
        """A typed place far from the row's own geometry points to a reversed line or a changed division."""
        typed = Places.concat(self._found)
        rows = np.intersect1d(typed.row, np.flatnonzero(self._has_shape()))
        if self.table.geometry is not None and but_polygons:
            rows = rows[self.table.geometry.area.to_numpy()[rows] == 0]
        if self.table.geometry is None or not len(rows):
            return
        low, high = np.full(len(self.table), np.inf), np.full(len(self.table), -np.inf)
        np.minimum.at(low, typed.row, typed.start)
        np.maximum.at(high, typed.row, typed.end)
        self.trajectory[typed.row] = typed.trajectory
        drawn = place_shapes(self.table.geometry.iloc[rows], self.trajectory[rows], self._network)
        row = rows[drawn.row]
        near = (drawn.start <= high[row] + max_distance) & (drawn.end >= low[row] - max_distance)
        astray = np.setdiff1d(rows, row[near])
        self.refuse(astray, "geometry", "lies elsewhere along the trajectory than the row's section or chainage")
        self._found = [typed.take(~np.isin(typed.row, astray))]

    def whole_trajectory(self, allowed: Flags) -> None:
        rows = np.flatnonzero(self.pending & allowed)
        rows = self._with_trajectory(rows)
        trajectory = self.trajectory[rows]
        self.add(Places.of(rows, trajectory, np.zeros(len(rows)), self._network.lengths[trajectory]))

    def _wanted(self, rows: Ints, column: str, known: Texts, on: Ints) -> pd.DataFrame:
        """The ids that these rows name, spelled as their trajectory has them."""
        names, own = self.table[column][rows], self.trajectory[rows]
        for index, members in members_by_group(own):
            names[members] = spelled_as(names[members], known if index == ANY else known[(on == index) | (on == ANY)])
        return pd.DataFrame({"row": rows, "name": names, "own": own})

    def _has_shape(self) -> Flags:
        geometry = self.table.geometry
        if geometry is None:
            return np.zeros(len(self.table), dtype=bool)
        return np.isfinite(geometry.bounds.to_numpy()).all(axis=1)

    def _lose(self, rows: Array | list[int], reason: str) -> None:
        trajectories = self.trajectory[rows]
        self._lost[slice(None) if (trajectories == ANY).any() else trajectories] = True
        self._reasons.update(dict.fromkeys(map(int, rows), reason))
        self.pending[rows] = False

    def _skip_other_trajectories(self) -> None:
        """These are expected when only some trajectories are selected, so they cost no verdict."""
        rows = np.flatnonzero(self.table.filled("trajectory") & (self.trajectory == ANY))
        written = self.table["trajectory"][rows]
        for date in filter(is_saved_date, dict.fromkeys(written)):  # 1-feb may have been 1-2 or 2-1
            self.refuse(rows[written == date], "trajectory", date_cause(date))
        rows = rows[self.pending[rows]]
        if len(rows):
            names = abridged(list(dict.fromkeys(self.table["trajectory"][rows])), 5)
            problem = self.table.problem(rows, "trajectory", f"not used, since the trajectories hold no {names}")
            self._reasons.update(dict.fromkeys(rows.tolist(), self._problems.warn(problem)))
            self.pending[rows] = False

    def _refuse_unknown(self, rows: Ints, column: str, layer: str) -> None:
        names = abridged(list(dict.fromkeys(self.table[column][rows])), 5)
        self.refuse(rows, column, f"not used, since the {layer} hold no {names}")

    def _infer_trajectories(self, wanted: pd.DataFrame, sections: pd.DataFrame) -> None:
        """A section id that only one trajectory has needs no trajectory beside it."""
        owners = sections.drop_duplicates(["name", "trajectory"]).drop_duplicates("name", keep=False)
        inferred = wanted["name"].map(owners.set_index("name")["trajectory"]).fillna(ANY).astype(int)
        wanted["own"] = wanted["own"].where(wanted["own"] != ANY, inferred)
        self._with_trajectory(wanted["row"][(wanted["own"] == ANY) & wanted["name"].isin(sections["name"])].to_numpy())

    def _with_trajectory(self, rows: Ints) -> Ints:
        unnamed = self.trajectory[rows] == ANY
        self.refuse(rows[unnamed], "trajectory", "is needed, since the study has several trajectories")
        return rows[~unnamed]

    def _between(self, start_column: str, end_column: str) -> None:
        rows = self._with_trajectory(np.flatnonzero(self.pending & self.table.filled(start_column)))
        start, end = self.table[start_column][rows], self.table[end_column][rows]
        length = self._network.lengths[self.trajectory[rows]]
        self.refuse(rows[start < -SNAP], start_column, "is negative")
        beyond = rows[(end > length + SNAP) & (start >= -SNAP)]
        for index, members in members_by_group(self.trajectory[beyond]):
            name, total = self._network.names[index], self._network.lengths[index]
            self.refuse(beyond[members], end_column, f"lies beyond the end of trajectory {name}, at {total:.1f} m")
        places = Places.of(rows, self.trajectory[rows], np.clip(start, 0, length), np.clip(end, 0, length))
        self.add(places.take(self.pending[rows]))

    def _refuse_far(self, places: Places, max_distance: float) -> None:
        table, trajectory = self.table, self._network.names[places.trajectory[0]]
        names = [table[column][places.row[0]] for column in ("structure", "location") if column in table.values]
        cause = f"lies {places.offset[0]:.0f} m from trajectory {trajectory}, more than {max_distance:g} m"
        self.refuse(places.row, "geometry", " ".join([*filter(None, names), cause]))

"""Where along which trajectory each row of a table lies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array, Columnar, Flags, Floats, Ints, Texts, group_ids, indices, members_by_group
from ...formats.table import Table
from ...geometry.division import SNAP
from ...geometry.locating import line_samples, stretches_along, stretches_inside
from ...geometry.shapes import Geometry, line_parts, simple_parts
from ...problems import Problems, abridged
from .network import ANY, Network

NONE = -1
PLACE_COLUMNS = ("trajectory", "section", "structure", "start_m", "end_m", "chainage_m")


@dataclass
class Places(Columnar):
    """Stretches, and points as stretches without length. A row may have several, or none."""

    row: Ints
    trajectory: Ints
    start: Floats
    end: Floats
    offset: Floats
    """Distance to the line, for a point on the map."""
    structure: Ints

    @classmethod
    def of(cls, row: Ints, trajectory: Ints, start: Floats, end: Floats, offset: Floats | float = 0.0) -> Places:
        start, end = np.asarray(start, dtype=float), np.asarray(end, dtype=float)
        rows, trajectories = np.asarray(row, dtype=int), np.asarray(trajectory, dtype=int)
        return cls(rows, trajectories, start, end, offset + np.zeros(len(rows)), np.full(len(rows), NONE))

    @classmethod
    def none(cls) -> Places:
        return cls.of(*[np.arange(0)] * 4)

    @property
    def is_point(self) -> Flags:
        return self.start == self.end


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
            self.trajectory[:] = 0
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
        wanted = pd.DataFrame({"row": rows, "name": self.table["structure"][rows], "own": self.trajectory[rows]})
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
        rows = np.flatnonzero(self.pending & table.filled("section"))
        own_place = table.filled("start_m") | table.filled("end_m") | table.filled("chainage_m") | self._has_shape()
        if len(sections) and len(rows):
            wanted = pd.DataFrame({"row": rows, "name": table["section"][rows], "own": self.trajectory[rows]})
            if (wanted["own"] == ANY).any():
                self._infer_trajectories(wanted, sections)
            pairs = wanted.merge(sections, left_on=["own", "name"], right_on=["trajectory", "name"])
            row, start, end = (pairs[name].to_numpy() for name in ("row", "start", "end"))
            low = np.fmin(table["start_m"][row], table["chainage_m"][row])
            high = np.fmax(table["end_m"][row], table["chainage_m"][row])
            within = ~((low < start - SNAP) | (high > end + SNAP))
            self.refuse(
                np.setdiff1d(row, row[within]),
                "section",
                "does not hold this row's chainage; was the division changed?",
            )
            whole = np.isnan(table["start_m"][row]) | np.isnan(table["end_m"][row])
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
        geometry = self.table.geometry
        rows = np.flatnonzero(self.pending & self._has_shape())
        is_point = (geometry.iloc[rows].geom_type == "Point").to_numpy()
        points = geometry.iloc[rows[is_point]]
        xy = [np.column_stack([points.x, points.y])]
        point_rows = rows[is_point].tolist()
        for row, shape in zip(rows[~is_point].tolist(), geometry.iloc[rows[~is_point]]):
            parts = simple_parts(shape)
            if len(parts) == 1 and parts[0].geom_type == "Point":
                point_rows.append(row)
                xy.append(np.array([parts[0].coords[0][:2]]))
            elif all(part.geom_type == "Polygon" for part in parts):
                self._polygons(row, parts)
            else:
                self._lines(row, line_parts(shape), max_distance)
        self._points(np.array(point_rows, dtype=int), np.concatenate(xy), max_distance)

    def whole_trajectory(self, allowed: Flags) -> None:
        rows = np.flatnonzero(self.pending & allowed)
        rows = self._with_trajectory(rows)
        trajectory = self.trajectory[rows]
        self.add(Places.of(rows, trajectory, np.zeros(len(rows)), self._network.lengths[trajectory]))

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

    def _too_far(self, rows: Ints, trajectory: int, distance: float, max_distance: float) -> None:
        self.trajectory[rows] = trajectory
        cause = f"lies {distance:.0f} m from trajectory {self._network.names[trajectory]}, more than {max_distance:g} m"
        names = [self.table[column][rows[0]] for column in ("structure", "location") if column in self.table.values]
        self.refuse(rows, "geometry", " ".join([*filter(None, names), cause]))

    def _points(self, rows: Ints, xy: Floats, max_distance: float) -> None:
        found = self._network.locate(xy, self.trajectory[rows])
        near = found.offset <= max_distance
        far = found.take(~near)
        for _, same_spot in members_by_group(group_ids(far.route, far.chainage, far.offset)[0]):
            self._too_far(rows[~near][same_spot], far.route[same_spot[0]], far.offset[same_spot[0]], max_distance)
        # At a gap two pieces share a chainage; a point at the end of the first must stay on it.
        chainage = found.chainage
        for index, members in members_by_group(found.route):
            route = self._network.routes[index]
            at_gap = members[route.piece_at(chainage[members]) > found.piece[members]]
            chainage[at_gap] = route.joints[found.piece[at_gap] + 1] - 1e-4
        self.add(Places.of(rows, found.route, chainage, chainage, found.offset).take(near))

    def _lines(self, row: int, parts: list[Floats], max_distance: float) -> None:
        if not parts:
            self.refuse(np.array([row]), "geometry", "must be one point, lines or polygons")
            return
        samples = [line_samples(xy) for xy in parts]
        trajectory = int(self.trajectory[row])
        if trajectory == ANY:
            trajectory = int(self._network.locate(samples[0][[len(samples[0]) // 2]], np.array([ANY])).route[0])
        found = [self._network.locate(xy, np.full(len(xy), trajectory)) for xy in samples]
        distance = max(positions.offset.max() for positions in found)
        if distance > max_distance:
            self._too_far(np.array([row]), trajectory, distance, max_distance)
            return
        route = self._network.routes[trajectory]
        self._add_stretches(
            row, trajectory, [each for positions in found for each in stretches_along(route, positions)]
        )

    def _polygons(self, row: int, polygons: list[Geometry]) -> None:
        own = self.trajectory[row]
        for trajectory in range(len(self._network)) if own == ANY else [own]:
            route = self._network.routes[trajectory]
            self._add_stretches(row, trajectory, [each for part in polygons for each in stretches_inside(route, part)])
        if self.pending[row]:
            self.refuse(np.array([row]), "geometry", "covers no part of a trajectory")

    def _add_stretches(self, row: int, trajectory: int, stretches: list[tuple[float, float]]) -> None:
        merged: list[list[float]] = []
        for start, end in sorted(stretches):
            if merged and start - merged[-1][1] <= SNAP:
                merged[-1][1] = max(merged[-1][1], end)
            else:
                merged.append([start, end])
        if merged:
            starts, ends = np.array(merged).T
            self.add(Places.of(np.full(len(merged), row), np.full(len(merged), trajectory), starts, ends))

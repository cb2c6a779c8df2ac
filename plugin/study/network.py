"""The trajectories as routes with a water side."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array, Floats, Ints, Texts, indices, members_by_group, texts
from ..formats.table import Table
from ..geometry.locating import Locator, Positions
from ..geometry.route import LEFT, RIGHT, Route
from ..geometry.shapes import line_parts
from ..geometry.stitching import Branch, Piece, runs_backwards, stitch
from ..geometry.strays import stray_vertices
from ..geometry.water import Water
from ..problems import Problems
from ..progress import Progress
from .layers import TRAJECTORIES, WATER
from .options import MapOptions
from .reading import Inputs

ANY = -1
_SIDE = {"left": LEFT, "right": RIGHT}
_BETWEEN_TRAJECTORIES = 1000.0


@dataclass
class Network:
    names: Texts
    routes: list[Route]
    crs: Any
    table: Table
    rows: list[Ints]
    """Each trajectory's rows in `table`."""
    _locators: dict[int, Locator] = field(default_factory=dict)
    _drawn: dict[tuple[int, bytes], tuple[Array, Floats]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.lengths = np.array([route.length for route in self.routes])
        self._origins = np.cumsum(self.lengths + _BETWEEN_TRAJECTORIES) - self.lengths

    def __len__(self) -> int:
        return len(self.routes)

    def index_of(self, names: Texts) -> Ints:
        """ANY for a blank or unknown name."""
        return pd.Index(self.names, dtype=object).get_indexer(pd.Index(names, dtype=object))

    def name_of(self, trajectory: Ints) -> Texts:
        """None for ANY."""
        return np.append(self.names, texts(1, None))[trajectory]

    def station(self, trajectory: Ints, chainage: Floats) -> Floats:
        """Chainage along all trajectories in a row, so that one sorted search serves them all."""
        return self._origins[trajectory] + chainage

    def locate(self, xy: Floats, trajectory: Ints) -> Positions:
        """The nearest spot on each point's own trajectory; on any where that is ANY."""
        found = Positions(trajectory.copy(), np.zeros_like(trajectory), *np.zeros((3, len(xy))))
        for index, points in members_by_group(trajectory):
            if index not in self._locators:
                self._locators[index] = Locator(self.routes if index == ANY else [self.routes[index]])
            here = self._locators[index].locate(xy[points])
            found.route[points] = here.route if index == ANY else index
            found.piece[points], found.chainage[points], found.offset[points] = here.piece, here.chainage, here.offset
            found.side[points] = here.side
        return found

    def landward(self, xy: Floats, trajectory: Ints) -> tuple[Positions, Floats]:
        """As `locate`, with each point's distance landward of the line; NaN without a water side."""
        found, first = self.locate(xy, trajectory), np.cumsum([0, *(len(route.water) for route in self.routes)])
        water = np.concatenate([route.water for route in self.routes])[first[found.route] + found.piece]
        return found, -found.offset * found.side * water

    def normals(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The middle of the normals along each stretch, and how far they turn to either side of it [degrees]."""
        middle, bend = np.full((2, len(start)), np.nan)
        for index, members in members_by_group(trajectory):
            middle[members], bend[members] = self.routes[index].normals(start[members], end[members])
        return middle, bend

    def take_drawings(self, same: Network) -> None:
        self._drawn, self._locators = same._drawn, same._locators

    def draw(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Array, Floats]:
        """The line and the orientation of each stretch. Tracks often share a division, which is drawn once."""
        lines, orientations = texts(len(start), None), np.full(len(start), np.nan)
        for index, members in members_by_group(trajectory):
            route, ends = self.routes[index], (start[members], end[members])
            key = index, np.array(ends).tobytes()
            if key not in self._drawn:
                self._drawn[key] = route.lines(*ends), route.orientations(*ends)
            lines[members], orientations[members] = self._drawn[key]
        return lines, orientations


def build_network(inputs: Inputs, options: MapOptions, problems: Problems, progress: Progress) -> Network:
    table = inputs.tables[TRAJECTORIES.name]
    polygons = inputs.tables.get(WATER.name)
    water = None if polygons is None else Water([] if polygons.geometry is None else list(polygons.geometry))
    if polygons is not None and water is not None and not water.polygons:
        problems.error(polygons.problem([], "", "holds no polygons"))
    codes, names = pd.factorize(_ids(table, problems))
    shapes = [] if table.geometry is None else list(table.geometry)
    routes, all_rows = [], []
    for index, rows in members_by_group(codes):
        progress(index / len(names), "Measuring the trajectories")
        parts = [(row, xy) for row in rows for xy in line_parts(shapes[row])]
        lineless = set(rows) - {row for row, _ in parts}
        if lineless:
            problems.error(table.problem(lineless, "", f"trajectory {names[index]} has a feature without a line"))
            continue
        for row, xy in parts:
            for x, y, distance in stray_vertices(xy):
                cause = f"has a vertex at ({x:.0f}, {y:.0f}), {distance:.0f} m from its neighbours; is it a typo?"
                problems.warn(table.problem([row], "geometry", f"trajectory {names[index]} {cause}"))
        try:
            pieces = stitch([xy for _, xy in parts], options.gap_tolerance)
        except Branch as branch:
            cause = (
                f"trajectory {names[index]} branches at ({branch.x:.1f}, {branch.y:.1f}); give the branch its own id"
            )
            problems.error(table.problem(rows, "", cause))
            continue
        sides = _WaterSides(table, rows, names[index], problems)
        route = Route.through([piece.xy for piece in pieces])
        stated = sides.stated(pieces, [row for row, _ in parts], options.water_side)
        routes.append(replace(route, water=stated if water is None else sides.checked(stated, water.sides(route))))
        all_rows.append(rows)
        if len(pieces) > 1 and "trajectory" not in table.given:
            cause = f"is missing, so these {len(pieces)} separate pieces are taken as one trajectory"
            problems.warn(table.problem([], "trajectory", cause))
    problems.raise_errors()
    return Network(np.array(names, dtype=object), routes, inputs.crs, table, all_rows)


def _ids(table: Table, problems: Problems) -> Texts:
    faulty = table.faulty("trajectory")
    for row in indices(faulty):
        for fault in table.faults[row]:
            problems.error(fault)
    named = table.filled("trajectory")
    if not named.any():
        return texts(len(table), "1")
    if not (named | faulty).all():
        problems.error(table.problem(np.flatnonzero(~named & ~faulty), "trajectory", "is blank"))
    return table["trajectory"]


@dataclass
class _WaterSides:
    """Finds the water side of each piece of one trajectory."""

    table: Table
    rows: Ints
    name: str
    problems: Problems

    def stated(self, pieces: list[Piece], part_rows: list[int], parameter: str | None) -> Floats:
        """From the field, else the parameter. A side is read along its own feature, as mostly drawn."""
        faults = [fault for row in self.rows for fault in self.table.faults.get(row, [])]
        if [self.problems.warn(fault) for fault in faults if fault.column == "water_side"]:
            return np.full(len(pieces), np.nan)
        labels = {row: self.table["water_side"][row] or "" for row in self.rows}
        if not any(labels.values()):
            labels = dict.fromkeys(self.rows, parameter or "")
        members = [member for piece in pieces for member in piece.members]
        turned = {
            row: runs_backwards(own) for row in labels if (own := [m for m in members if part_rows[m.part] == row])
        }
        votes = {row: _SIDE[labels[row]] * (-1 if back else 1) for row, back in turned.items() if labels[row]}
        shared = {_SIDE[label] for label in labels.values() if label}
        sides = []
        for piece in pieces:
            here = {votes[row] for row in (part_rows[member.part] for member in piece.members) if row in votes}
            if len(here) > 1 and len(shared) > 1:
                self._warn("has lines that join but put the water on opposite sides, so the side is unknown there")
            here = here if len(here) == 1 else shared if here or len(set(labels.values())) == 1 else set()
            sides.append(next(iter(here)) if len(here) == 1 else np.nan)
        if len(shared) == 1 and any(member.turned for member in members):
            x, y = pieces[0].xy[0]
            self._warn(
                f"has parts drawn in opposite directions; check the orientations (chainage starts at {x:.0f}, {y:.0f})"
            )
        return np.array(sides)

    def checked(self, stated: Floats, from_polygons: Floats) -> Floats:
        if (stated == -from_polygons).any():
            self._warn("has the water polygons on the other side than is stated; the stated side is used")
        sides = np.where(np.isnan(stated), from_polygons, stated)
        if np.isnan(sides).any():
            self._warn("has no clear side in the water polygons, so its orientation stays empty; state the side")
        return sides

    def _warn(self, cause: str) -> None:
        self.problems.warn(self.table.problem(self.rows, "water_side", f"trajectory {self.name} {cause}"))

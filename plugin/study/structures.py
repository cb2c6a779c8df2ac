"""Structures on their trajectory."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry import Point

from ..arrays import Array, Columnar, Flags, Floats, Ints, Texts, group_ids, indices, members_by_group, objects, texts
from ..formats.table import Table
from ..geometry.shapes import geo_series, simple_parts
from ..problems import Problems
from ..tracks.registry import TRACKS
from .layers import STRUCTURES
from .network import ANY, Network
from .placement import Placer
from .places import Places
from .structure_shapes import footing


@dataclass
class Structures(Columnar):
    """In the order of the layer, also those that found no place."""

    name: Texts
    trajectory: Ints
    """ANY without a place."""
    chainage: Floats
    start: Floats
    end: Floats
    """What it takes up along the dike; both are its chainage for a bare point."""
    offset: Floats
    orientation: Floats
    orientation_given: Flags
    point: Array
    fault: Texts
    confirmed: Flags

    def places(self) -> Places:
        placed = np.flatnonzero(self.trajectory != ANY)
        chainage = self.chainage[placed]
        return Places.of(placed, self.trajectory[placed], chainage, chainage)


def locate(table: Table | None, network: Network, max_distance: float, problems: Problems) -> tuple[Structures, Flags]:
    """The structures, and the trajectories that may have lost one."""
    size = 0 if table is None else len(table)
    blank = np.full(size, np.nan)
    found = Structures(
        texts(size),
        np.full(size, ANY),
        blank.copy(),
        blank.copy(),
        blank.copy(),
        blank.copy(),
        blank.copy(),
        blank > 0,
        texts(size, None),
        texts(size),
        np.zeros(size, dtype=bool) if table is None else table["confirmed"] == 1,
    )
    if table is None:
        return found, np.zeros(len(network), dtype=bool)
    if table.geometry is not None:
        _take_shapes(table, network, found, problems)
        table = replace(table, geometry=geo_series(found.point, network.crs).set_axis(table.geometry.index))
    placer = Placer(table, network, problems)
    placer.by_geometry(max_distance)
    placer.by_chainage()
    placement = placer.finish()
    places = placement.places
    found.name = table["structure"]
    found.trajectory[places.row], found.chainage[places.row] = places.trajectory, places.start
    found.offset[places.row] = places.offset
    for index, members in members_by_group(places.trajectory):
        route, rows, chainage = network.routes[index], places.row[members], places.start[members]
        found.orientation[rows] = route.orientations_at(chainage, route.piece_at(chainage))
        for row, xy in zip(rows, route.points(chainage)):
            if found.point[row] is None:
                found.point[row] = Point(xy)
    for row, reason in placement.reasons.items():
        found.fault[row] = reason
        if found.point[row] is not None:
            found.offset[row] = network.locate(np.array(found.point[row].coords), placer.trajectory[[row]]).offset[0]
    _take_given_orientations(table, found, problems)
    _take_lengths(table, network, found, problems)
    return found, placement.lost


def from_track_points(tables: dict[str, Table]) -> dict[str, Table]:
    """A structures layer made of the points that carry the data of the tracks on structures, if there are any."""
    found: dict[tuple[str, str], tuple[Table, int]] = {}
    spellings: dict[tuple[str, int, int], str] = {}
    for table in (tables[track.table] for track in TRACKS if track.at_structures and track.table in tables):
        points = [] if table.geometry is None else indices((table.geometry.geom_type == "Point").to_numpy())
        names = table["structure"]
        for row in points:
            x, y = table.geometry.iloc[row].coords[0][:2]  # type: ignore[union-attr]
            names[row] = names[row] or f"at {x:.0f}, {y:.0f}"
            names[row] = spellings.setdefault((names[row].casefold(), round(x), round(y)), names[row])
            found.setdefault((table["trajectory"][row], names[row]), (table, row))
    if not found:
        return {}
    entries = list(found.values())
    shapes = [table.geometry for table, _ in entries if table.geometry is not None]
    values = {
        column.name: np.concatenate(
            [table.values.get(column.name, np.full(len(table), np.nan))[[row]] for table, row in entries]
        )
        for column in STRUCTURES.columns
    }
    geometry = geo_series(objects([each.iloc[row] for each, (_, row) in zip(shapes, entries)]), shapes[0].crs)
    source = ", ".join(dict.fromkeys(table.source or table.spec.name for table, _ in entries))
    rows = np.array([table.rows[row] for table, row in entries])
    return {STRUCTURES.name: Table(STRUCTURES, source, rows, geometry, values, set(values))}


def check_ids(table: Table, structures: Structures, problems: Problems) -> None:
    named = table.filled("structure")
    if not named.all():
        problems.error(table.problem(np.flatnonzero(~named), "structure", "is blank or unreadable"))
    ids, _ = group_ids(structures.trajectory, structures.name)
    for _, rows in members_by_group(ids):
        if len(rows) > 1 and named[rows[0]] and structures.trajectory[rows[0]] != ANY:
            problems.error(table.problem(rows, "structure", f"'{structures.name[rows[0]]}' is used more than once"))


def _take_shapes(table: Table, network: Network, found: Structures, problems: Problems) -> None:
    """Each shape becomes the point that stands for it, and a line or a polygon also a stretch."""
    trajectories = network.index_of(table["trajectory"])
    for row, shape in enumerate([] if table.geometry is None else table.geometry):
        parts = simple_parts(shape)
        if len(parts) == 1 and parts[0].geom_type == "Point":
            found.point[row] = Point(parts[0].coords[0][:2])
        elif any(part.geom_type == "Point" for part in parts):
            cause = f"must be one point, a line or a polygon, not a {shape.geom_type}"
            problems.error(table.problem([row], "geometry", cause))
        elif parts:
            found.point[row], found.start[row], found.end[row] = footing(shape, trajectories[row], network)
    problems.raise_errors()


def _take_lengths(table: Table, network: Network, found: Structures, problems: Problems) -> None:
    """A typed length lies around the chainage, and goes before the shape's."""
    for row in indices(table.faulty("length_m")):
        table.fault_text(row, problems)
    half, typed = table["length_m"] / 2, table.filled("length_m")
    start = np.fmin(np.where(typed, found.chainage - half, found.start), found.chainage)
    end = np.fmax(np.where(typed, found.chainage + half, found.end), found.chainage)
    found.start[:], found.end[:] = np.nan, np.nan
    for index, rows in members_by_group(found.trajectory):
        if index != ANY:
            route = network.routes[index]
            piece = route.piece_at(found.chainage[rows])
            found.start[rows] = np.maximum(start[rows], route.joints[piece])
            found.end[rows] = np.minimum(end[rows], route.joints[piece + 1])


def _take_given_orientations(table: Table, found: Structures, problems: Problems) -> None:
    found.orientation_given = table.filled("orientation")
    found.orientation[found.orientation_given] = table["orientation"][found.orientation_given] % 360
    for row in indices(table.faulty("orientation")):
        table.fault_text(row, problems)
        found.orientation[row] = np.nan

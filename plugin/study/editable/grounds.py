"""The ground that each row of a study speaks of, around the sections that an edit changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import group_ids, indices, members_by_group, texts
from ...columns import name_key
from ...formats.names import spelled_as
from ...formats.table import Table, read_table
from ...geometry.crs import project
from ...geometry.division import SNAP
from ...language import tr
from ...problems import Problems
from ...tracks.registry import TRACKS
from .. import layers
from ..places import NONE, Places, place_shapes
from ..sections import EVERY_TRACK
from ..study import Study
from .changes import Refused


class Stretch(NamedTuple):
    start: float
    end: float

    def shared_with(self, other: Stretch) -> Stretch:
        return Stretch(max(self.start, other.start), min(self.end, other.end))

    def overlaps(self, other: Stretch) -> bool:
        """By more than the run snaps."""
        return min(self.end, other.end) - max(self.start, other.start) > SNAP


class Section(NamedTuple):
    name: str
    stretch: Stretch


@dataclass(frozen=True)
class Row:
    number: int
    ground: Stretch
    """For a bare point, the section that it stands for."""
    names_section: bool
    is_bare_point: bool
    spot: float | None
    """The chainage of its own point."""
    has_shape: bool
    has_data: bool
    counts_once: bool
    """It holds an entered probability of all its ground, which a copy would double."""
    source: tuple[str, ...]
    """Its table and test. Within one source the worst governs; between sources, the later test."""


@dataclass(frozen=True)
class Rows:
    """Those of one table for one track."""

    table: Table
    track: str
    """Empty for a table that all tracks read."""
    rows: list[Row]


def rows_around(study: Study, trajectory: int, division: str, sections: Sequence[Section]) -> Iterator[Rows]:
    """Of every table that follows this division. Raises Refused for a row that could not go along."""
    given = study.divisions.given
    for table in _tables(study):
        own = next((track.code for track in TRACKS if track.table == table.spec.name), "")
        tracks = table["track"] if "track" in table.values else texts(len(table), own)
        for _, members in members_by_group(group_ids(tracks)[0]):
            track, part = tracks[members[0]], table.take(members)
            if given(track, trajectory) is given(division, trajectory):
                yield Rows(part, track, list(_rows(study, part, track, trajectory, division, sections)))
            elif not track and given(EVERY_TRACK, trajectory) is None:
                for position in indices(_names_one(study, part, trajectory, division, sections)):
                    raise _refusal(part, position, tr("It names a section, while each track has its own sections."))


def _tables(study: Study) -> Iterator[Table]:
    """With the rows that only name a place, which a run leaves out."""
    codes = {name_key(track.code): track.code for track in TRACKS}
    for spec in layers.all_tables():
        if spec.name in study.inputs.layers and layers.SECTION in spec.columns:
            table = read_table(study.inputs.layers[spec.name], spec, Problems())
            if not len(table):
                continue
            table.values["trajectory"] = spelled_as(table["trajectory"], study.network.names)
            for name in {"structure", "test", "framework"} - table.values.keys():
                table.values[name] = texts(len(table))
            for position, written in enumerate(table.values.get("track", ())):
                table["track"][position] = codes.get(name_key(written), written)
            if table.geometry is not None:
                table.geometry = project(table.geometry, study.network.crs)
            yield table


def _names_one(study: Study, table: Table, trajectory: int, division: str, sections: Sequence[Section]) -> np.ndarray:
    known = study.divisions.lookup(division)
    names = spelled_as(table["section"], known["name"][known["trajectory"] == trajectory])
    here = ~table.filled("trajectory") | (table["trajectory"] == study.network.names[trajectory])
    return here & np.isin(names, np.array([each.name for each in sections], dtype=object))


def _rows(
    study: Study, table: Table, code: str, trajectory: int, division: str, sections: Sequence[Section]
) -> Iterator[Row]:
    track = next((each for each in TRACKS if each.code == code), None)
    beside = track is not None and track.calculation is not None and table.spec.name == track.table
    beside = beside and bool(track.calculation.zone_edges)  # type: ignore[union-attr]
    reach = study.options.load_distance if table.spec is layers.LOADS else study.options.max_distance
    placement = study.placer(table, (code, EVERY_TRACK), reach, beside).finish()
    named = _names_one(study, table, trajectory, division, sections) & ~table.filled("structure")
    for position in (each for each in placement.reasons if named[each]):
        raise Refused(placement.reasons[position])

    read = study.inputs.tables.get(table.spec.name)
    has_data = np.isin(table.rows, [] if read is None else read.rows)
    span = Stretch(sections[0].stretch.start, sections[-1].stretch.end)
    places = placement.places.take(placement.places.trajectory == trajectory)
    for at, start, end, structure in zip(places.row, places.start.tolist(), places.end.tolist(), places.structure):
        ground, is_point = Stretch(start, end), start == end
        if is_point:
            holder = study.divisions.holding(division, trajectory, start)[0]
            on_structure = track is not None and track.at_structures and _is_structure(study, trajectory, start)
            ground = next((each.stretch for each in sections if each.name == holder), ground)
            if not code or on_structure or ground.start == ground.end:
                continue
        elif ground.end <= span.start or ground.start >= span.end:
            continue
        if structure != NONE:
            raise _refusal(table, at, tr("It stands for the section around a structure."))
        shape = None if table.geometry is None else table.geometry.iloc[at]
        has_shape = shape is not None and not shape.is_empty
        yield Row(
            int(table.rows[at]),
            ground,
            bool(named[at]),
            is_point,
            start if is_point else _spot(study, table, at, trajectory, has_shape),
            has_shape,
            bool(has_data[at]),
            table.spec is layers.RESULTS and bool(table.filled("probability")[at] or table.filled("beta")[at]),
            (table.spec.name, table["test"][at] or layers.TESTS[-1], table["framework"][at]),
        )


def _is_structure(study: Study, trajectory: int, chainage: float) -> bool:
    structures = study.structures
    return bool(((structures.trajectory == trajectory) & (abs(structures.chainage - chainage) <= SNAP)).any())


def _spot(study: Study, table: Table, position: int, trajectory: int, has_shape: bool) -> float | None:
    if table.filled("chainage_m")[position]:
        return float(table["chainage_m"][position])
    found = Places.none()
    if has_shape and table.geometry is not None:
        found = place_shapes(table.geometry.iloc[[position]], np.array([trajectory]), study.network)
    return float(found.start[0]) if len(found) == 1 and found.is_point[0] else None


def _refusal(table: Table, position: int, cause: str) -> Refused:
    return refusal(table, int(table.rows[position]), cause)


def refusal(table: Table, row: int, cause: str) -> Refused:
    words = tr("Row {row} of {table} cannot go along. {cause} Place it by start_m and end_m alone.")
    return Refused(words.format(row=row, table=table.spec.name, cause=cause))

"""Two assessments side by side, stretch by stretch."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Union

import geopandas as gpd
import numpy as np
import pandas as pd

from ...arrays import Array, Flags, Floats, Ints, is_in, objects
from ...formats.sources import PathLike
from ...geometry.shapes import geo_series
from ...problems import InputError, Problem, abridged
from ...progress import Progress, silent
from ...results.assessment import Assessment, read_assessment
from ...results.legend import shown_categories
from ...results.tables import is_within, with_extents
from ...study.options import MapOptions
from ...tracks.registry import direct_codes
from . import grades
from .comparison import Comparison
from .lines import CutLine, Pieces, common_pieces

AssessmentSource = Union[Assessment, PathLike]
_SIDES = ("before", "after")
_TOUCHING = 1e-3  # m


def compare(
    before: AssessmentSource,
    after: AssessmentSource,
    *,
    max_distance: float = MapOptions.max_distance,
    progress: Progress = silent,
) -> Comparison:
    """Compare two assessments, or their GeoPackages. Their frameworks, divisions and lines may differ.

    Trajectories and structures are matched by name, and stretches by their place. Where the two lines of a trajectory
    lie more than `max_distance` metres apart, each counts as being in one assessment only.
    """
    MapOptions(max_distance=max_distance)
    progress(0, "Reading the assessments")
    first, second = (each if isinstance(each, Assessment) else read_assessment(each) for each in (before, after))
    every = _trajectory_names(first, second)
    crs, across = second.trajectories.crs, first.framework != second.framework
    old, new = (_Graded.of(each, across, crs) for each in (first, second))
    structures = _structures(old, new, crs)
    sections, combined = [], []
    for index, name in enumerate(every):
        progress(0.2 + 0.8 * index / len(every), "Comparing")
        pair = _Pair.of(name, old, new, max(max_distance, _TOUCHING))
        own, lost = pair.sections(structures[structures["trajectory"] == name])
        sections += own
        combined.append(pair.combined(lost))
    by_track, stretches = _map(sections or [pair.no_sections()], crs), _map(combined, crs)
    tracks = _joined(first.tracks, second.tracks, ["trajectory", "track"], ["category", "probability", "provisional"])
    return Comparison(
        frameworks=(first.framework, second.framework),
        combined=stretches,
        sections=by_track,
        structures=structures,
        tracks=tracks[0],
        trajectories=_trajectories(old, new, [by_track, structures], crs),
        inputs=_inputs(first.inputs, second.inputs),
        protected=(*first.protected, *second.protected),
    )


def _trajectory_names(first: Assessment, second: Assessment) -> list[str]:
    """Of both, in the order of the second."""
    old, new = (each.trajectories["trajectory"].tolist() for each in (first, second))
    if set(old).isdisjoint(new):
        cause = f"have no trajectory in common: one has {abridged(old, 5)}, the other {abridged(new, 5)}"
        raise InputError([Problem("assessments", cause)])
    return list(dict.fromkeys(new + old))


@dataclass
class _Graded:
    """An assessment's tables, each with a column `grade`."""

    sections: pd.DataFrame
    structures: pd.DataFrame
    combined: pd.DataFrame
    trajectories: pd.DataFrame

    @classmethod
    def of(cls, assessment: Assessment, across: bool, crs: object) -> _Graded:
        framework, trajectories = assessment.framework, assessment.trajectories.to_crs(crs)
        sections, structures = (
            each.assign(
                grade=grades.by_probability(each, trajectories, framework)
                if across
                else grades.by_category(each["category"], framework)
            )
            for each in (
                assessment.sections,
                with_extents(assessment.structures.to_crs(crs), assessment.combined_structures),
            )
        )
        combined = assessment.combined.assign(category=shown_categories(assessment.combined, framework))
        grade = grades.by_category(combined["category"], framework)
        if across:
            grade = np.where(np.isnan(grade), grade, _worst_per_stretch(combined, sections, structures))
        trajectories = trajectories.assign(grade=grades.by_letter(trajectories["category"]))
        return cls(sections, structures, combined.assign(grade=grade), trajectories)

    def on(self, name: str) -> _Graded:
        return _Graded(*(each[each["trajectory"] == name] for each in vars(self).values()))

    def line(self) -> CutLine | None:
        breaks = [each[end].to_numpy(float) for each in (self.sections, self.combined) for end in ("start_m", "end_m")]
        return (
            CutLine.of(self.trajectories.geometry.iloc[0], np.concatenate(breaks)) if len(self.trajectories) else None
        )


@dataclass
class _Pair:
    """One trajectory in both assessments."""

    name: str
    sides: tuple[_Graded, _Graded]
    lines: tuple[CutLine | None, CutLine | None]
    pieces: Pieces

    @classmethod
    def of(cls, name: str, old: _Graded, new: _Graded, max_distance: float) -> _Pair:
        sides = old.on(name), new.on(name)
        lines = sides[0].line(), sides[1].line()
        return cls(name, sides, lines, common_pieces(*lines, max_distance))

    def sections(self, structures: pd.DataFrame) -> tuple[list[pd.DataFrame], Flags]:
        """A table per track, and the pieces on which a direct track lost a verdict."""
        tables, lost = [], np.zeros(len(self.pieces), dtype=bool)
        for track in dict.fromkeys(code for side in self.sides[::-1] for code in side.sections["track"].unique()):
            frames = [side.sections[side.sections["track"] == track] for side in self.sides]
            rows, changes = self._changes(frames)
            tables.append(
                self._stretches(frames, rows, changes, ["section", "category", "probability", "beta", "doubt"], track)
            )
            lost |= (changes == "lost") & (track in direct_codes())
        gone = structures.loc[_lost_parts(structures), "structure"]
        before = self.sides[0].structures
        return tables, lost | self._under(before[before["structure"].isin(gone)])

    def no_sections(self) -> pd.DataFrame:
        frames = [side.sections for side in self.sides]
        return self._stretches(
            frames, *self._changes(frames), ["section", "category", "probability", "beta", "doubt"], "any"
        )

    def combined(self, lost: Flags) -> pd.DataFrame:
        frames = [side.combined for side in self.sides]
        rows, changes = self._changes(frames)
        columns = ["category", "governing_track", "provisional", "doubt"]
        return self._stretches(frames, rows, grades.unless_lost(changes, lost), columns)

    def _under(self, structures: pd.DataFrame) -> Flags:
        """The pieces of the first assessment's stretches that held these."""
        stretches = self.sides[0].combined
        holding = is_within(structures, *(stretches[each].to_numpy(float)[:, None] for each in ("start_m", "end_m")))
        return np.isin(_rows_at(stretches, self.pieces.before), np.flatnonzero(holding.any(axis=1)))

    def _changes(self, frames: list[pd.DataFrame]) -> tuple[list[Ints], Array]:
        places = self.pieces.before, self.pieces.after
        rows = [_rows_at(frame, at) for frame, at in zip(frames, places)]
        old, new = (_picked(frame["grade"], own) for frame, own in zip(frames, rows))
        return rows, grades.change(old, new, ~np.isnan(places[0]), ~np.isnan(places[1]))

    def _stretches(
        self, frames: list[pd.DataFrame], rows: list[Ints], changes: Array, columns: list[str], track: str = ""
    ) -> pd.DataFrame:
        """Neighbouring pieces become one where both assessments have the same row for them."""
        pieces, on_first = self.pieces, np.isnan(self.pieces.after)
        part = np.zeros(len(pieces), dtype=int)
        for line, own in self._carriers(on_first):
            part[own] = line.route.piece_at((pieces.start[own] + pieces.end[own]) / 2)
        differs = [each[1:] != each[:-1] for each in (*rows, changes, part, on_first)]
        first = np.flatnonzero(np.append(True, np.any([*differs, pieces.start[1:] != pieces.end[:-1]], axis=0)))
        last = np.append(first[1:], len(pieces)) - 1
        first, last = (each[(rows[0][first] >= 0) | (rows[1][first] >= 0)] for each in (first, last))
        start, end, shapes = pieces.start[first], pieces.end[last], np.empty(len(first), dtype=object)
        for line, own in self._carriers(on_first[first]):
            shapes[own] = line.route.lines(start[own], end[own])
        table = {"trajectory": self.name, **({"track": track} if track else {}), "start_m": start, "end_m": end}
        values = _side_by_side(frames, [each[first] for each in rows], columns)
        return pd.DataFrame({**table, "change": changes[first], **values, "geometry": shapes})

    def _carriers(self, on_first: Flags) -> Iterator[tuple[CutLine, Flags]]:
        for line, own in zip(self.lines, (on_first, ~on_first)):
            if line is not None and own.any():
                yield line, own


def _rows_at(stretches: pd.DataFrame, chainage: Floats) -> Ints:
    """The position of the row that holds each chainage, or -1."""
    if not len(stretches):
        return np.full(len(chainage), -1)
    start, end = (stretches[name].to_numpy(float) for name in ("start_m", "end_m"))
    order, at = np.argsort(start), np.where(np.isnan(chainage), -1, chainage)
    row = order[np.maximum(np.searchsorted(start[order], at, side="right") - 1, 0)]
    return np.where((start[row] <= at) & (at <= end[row]), row, -1)


def _picked(column: pd.Series, rows: Ints) -> Array:
    """Row -1 gives a blank; for a flag, no."""
    if column.dtype.kind in "fb":
        return np.append(column.to_numpy(), np.nan if column.dtype.kind == "f" else False)[rows]
    return np.append(objects(column.tolist()), objects([None]))[rows]


def _side_by_side(frames: list[pd.DataFrame], rows: list[Ints], columns: list[str]) -> dict[str, Array]:
    frames = [each if "doubt" in each else each.assign(doubt=None) for each in frames]  # older assessments lack it
    return {
        f"{name}_{side}": _picked(frame[name].astype(float) if name in ("probability", "beta") else frame[name], own)
        for name in columns
        for side, frame, own in zip(_SIDES, frames, rows)
    }


def _joined(
    old: pd.DataFrame, new: pd.DataFrame, keys: list[str], columns: list[str]
) -> tuple[pd.DataFrame, list[Ints]]:
    """A row for each key in either table, and its position in each."""
    positions = [
        {key: row for row, key in enumerate(zip(*(frame[name].fillna("").tolist() for name in keys)))}
        for frame in (old, new)
    ]
    every = list(positions[1] | positions[0])
    rows = [np.array([own.get(key, -1) for key in every], dtype=int) for own in positions]
    table = pd.DataFrame(every, columns=keys, dtype=object).assign(**_side_by_side([old, new], rows, columns))
    return table, rows


def _by_name(old: pd.DataFrame, new: pd.DataFrame, keys: list[str], columns: list[str], crs: object) -> pd.DataFrame:
    table, rows = _joined(old, new, keys, columns)
    found = [_picked(frame["grade"], own) for frame, own in zip((old, new), rows)]
    table.insert(len(keys), "change", grades.change(found[0], found[1], rows[0] >= 0, rows[1] >= 0))
    shapes = np.where(rows[1] >= 0, _picked(new.geometry, rows[1]), _picked(old.geometry, rows[0]))
    return gpd.GeoDataFrame(table, geometry=geo_series(shapes, crs))


def _structures(old: _Graded, new: _Graded, crs: object) -> gpd.GeoDataFrame:
    keys, columns = ["trajectory", "track", "structure"], ["category", "probability", "beta", "doubt"]
    return _by_name(old.structures, new.structures, keys, columns, crs)


def _trajectories(old: _Graded, new: _Graded, parts: list[pd.DataFrame], crs: object) -> gpd.GeoDataFrame:
    columns = ["category", "probability", "provisional"]
    table = _by_name(old.trajectories, new.trajectories, ["trajectory"], columns, crs)
    lost = [name for each in parts for name in each.loc[_lost_parts(each), "trajectory"].unique()]
    return table.assign(change=grades.unless_lost(table["change"].to_numpy(), is_in(table["trajectory"], lost)))


def _lost_parts(verdicts: pd.DataFrame) -> pd.Series:
    return verdicts["change"].isin(("lost", "removed")) & verdicts["track"].isin(direct_codes())


def _worst_per_stretch(combined: pd.DataFrame, sections: pd.DataFrame, structures: pd.DataFrame) -> Floats:
    worst = np.zeros(len(combined))
    for verdicts in (sections, structures):
        counted = verdicts[verdicts["track"].isin(direct_codes()) & verdicts["grade"].notna()]
        for name, own in counted.groupby("trajectory"):
            rows = np.flatnonzero((combined["trajectory"] == name).to_numpy())
            start, end = (combined[each].to_numpy(float)[rows, None] for each in ("start_m", "end_m"))
            overlaps = is_within(own, start, end)
            worst[rows] = np.maximum(worst[rows], np.where(overlaps, own["grade"].to_numpy(), 0).max(axis=1))
    return worst


def _inputs(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    table, _ = _joined(old, new, ["layer"], ["source", "sha256"])
    table.insert(1, "differs", (table["sha256_before"] != table["sha256_after"]).to_numpy(bool))
    return table


def _map(tables: list[pd.DataFrame], crs: object) -> gpd.GeoDataFrame:
    columns = {name: np.concatenate([each[name].to_numpy() for each in tables]) for name in tables[0].columns}
    shapes = geo_series(columns.pop("geometry"), crs)
    return gpd.GeoDataFrame(columns, geometry=shapes)

"""Reading a stored assessment one trajectory and one verdict at a time, so that its size does not matter."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..formats.readers import read_only
from ..formats.sql_tables import wkb as wkb
from ..frameworks.categories import NO_DATA
from ..frameworks.choices import FRAMEWORKS
from ..language import tr
from .assessment import FORMAT_VERSION
from .study_paths import stored_sources
from .tables import Place, is_within, text, with_extents

_OF_A_TRAJECTORY = {
    "sections": "SELECT * FROM sections WHERE trajectory = ? ORDER BY fid",
    "structures": "SELECT * FROM structures WHERE trajectory = ? ORDER BY fid",
    "combined": "SELECT * FROM combined WHERE trajectory = ? ORDER BY fid",
    "combined_structures": "SELECT * FROM combined_structures WHERE trajectory = ? ORDER BY fid",
    "tracks": "SELECT * FROM tracks WHERE trajectory = ? ORDER BY fid",
    "trajectories": "SELECT * FROM trajectories WHERE trajectory = ? ORDER BY fid",
}
# A long trajectory has thousands of these rows, and the chart and the rankings need few of their columns.
_SECTIONS_IN_SHORT = (
    "SELECT trajectory, track, section, start_m, end_m, category, reason, doubt, track_part FROM sections"
    " WHERE trajectory = ? ORDER BY fid"
)
_SECTION = "SELECT * FROM sections WHERE trajectory = ? AND track = ? AND section = ?"
_OF_A_PLACE = {
    "steps": "SELECT * FROM steps WHERE trajectory = ? AND track IS ? AND section IS ? AND structure IS ? ORDER BY fid",
    "fragility": "SELECT * FROM fragility"
    " WHERE trajectory = ? AND track IS ? AND section IS ? AND structure IS ? ORDER BY fid",
    "slip_surfaces": "SELECT * FROM slip_surfaces"
    " WHERE trajectory = ? AND track IS ? AND section IS ? AND structure IS ? ORDER BY fid",
    "channels": "SELECT * FROM channels"
    " WHERE trajectory = ? AND track IS ? AND section IS ? AND structure IS ? ORDER BY fid",
}
_TABLES = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
_PROFILES = "SELECT * FROM profiles WHERE trajectory = ? AND chainage_m BETWEEN ? AND ? ORDER BY fid"
BESIDE = 50.0  # m; a short section may use a profile just beyond its end


class UnreadableResult(ValueError):
    pass


@dataclass
class Slice:
    """One trajectory's rows. The column `geom` holds GeoPackage geometry. Only `verdict` has all of a section's."""

    file: ResultFile
    framework: str
    name: str
    sections: pd.DataFrame
    structures: pd.DataFrame
    combined: pd.DataFrame
    combined_structures: pd.DataFrame
    tracks: pd.DataFrame
    trajectories: pd.DataFrame

    def verdict(self, place: Place) -> pd.Series | None:
        if place.structure:
            frame, keys = self.structures, {"track": place.track, "structure": place.structure}
        elif place.section:
            frame, keys = self.file.section(place), {}
        else:
            frame, keys = (self.tracks, {"track": place.track}) if place.track else (self.trajectories, {})
        for column, value in keys.items():
            frame = frame[frame[column] == value]
        return frame.iloc[0] if len(frame) else None

    def behind_stretch(self, chainage: float, track: str = "") -> Place:
        """The verdict that gives the combined one its colour here, or else that of `track`."""
        stretch = self.combined.iloc[min(self.combined["end_m"].searchsorted(chainage), len(self.combined) - 1)]
        middle = (stretch["start_m"] + stretch["end_m"]) / 2
        sections = self.sections[(self.sections["start_m"] <= middle) & (middle <= self.sections["end_m"])]
        if track in set(sections["track"]):
            return Place(self.name, track, sections.loc[sections["track"] == track, "section"].iloc[0])
        inside = is_within(
            with_extents(self.structures, self.combined_structures), stretch["start_m"], stretch["end_m"]
        )
        return self._behind(stretch, sections, self.structures[inside])

    def behind_structure(self, name: str, track: str = "") -> Place:
        own = self.structures[self.structures["structure"] == name]
        if track in set(own["track"]):
            return Place(self.name, track, structure=name)
        combined = self.combined_structures[self.combined_structures["structure"] == name]
        return self._behind(combined.iloc[0], self.sections.iloc[:0], own)

    def _behind(self, combined: pd.Series, sections: pd.DataFrame, structures: pd.DataFrame) -> Place:
        """Where the map is grey or pink for an open track, that track is what the user asks about."""
        framework = FRAMEWORKS[self.framework]
        begun = {*self.sections["track"], *self.structures.loc[self.structures["test"].notna(), "track"]}
        found = [(Place(self.name, row.track, row.section), row.category) for row in sections.itertuples()]
        found += [
            (Place(self.name, row.track, "", row.structure), row.category)
            for row in structures.itertuples()
            if row.track in begun
        ]
        grey = combined["incomplete"] and combined["category"] not in framework.graded[-2:]
        wanted: list[tuple[str | None, str]] = []
        if combined["dominant"]:
            wanted.append((None, framework.open[0]))
        if grey:
            wanted.append((None, framework.no_verdict))
        for track, category in [*wanted, (text(combined["governing_track"]), combined["category"])]:
            for place, own in found:
                if own == category and track in (None, place.track):
                    return place
        return found[0][0] if found else Place(self.name)


@dataclass
class Record:
    """All that is stored of one verdict."""

    framework: str
    place: Place
    verdict: pd.Series
    steps: pd.DataFrame
    track_steps: pd.DataFrame
    fragility: pd.DataFrame
    slip_surfaces: pd.DataFrame
    channels: pd.DataFrame
    profiles: pd.DataFrame
    """Those on its section."""


class ResultFile:
    """It opens the file for each question and so holds no lock: a new run may replace the file at any time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._database() as database:
            self._stamp = self._stamp_now()
            self._tables = {name for (name,) in database.execute(_TABLES)}
            metadata = dict(database.execute("SELECT key, value FROM dijktoets")) if "dijktoets" in self._tables else {}
            if not {"steps", "inputs", *_OF_A_TRAJECTORY} <= self._tables or "framework" not in metadata:
                raise UnreadableResult(tr("{file} is not an assessment made by Dijktoets.").format(file=path.name))
            if int(metadata["format_version"]) > FORMAT_VERSION or metadata["framework"] not in FRAMEWORKS:
                raise UnreadableResult(tr("{file} is in a newer format. Update Dijktoets.").format(file=path.name))
            is_recent = "doubt" in {row[1] for row in database.execute("PRAGMA table_info(sections)")}
            self._queries = _OF_A_TRAJECTORY | ({"sections": _SECTIONS_IN_SHORT} if is_recent else {})
            self.framework: str = metadata["framework"]
            self.options: dict[str, Any] = json.loads(metadata["options"])
            self.study = stored_sources(metadata, path)
            self.asked: dict[str, Any] = json.loads(metadata.get("asked", "{}"))
            self.contents: dict[str, str] = json.loads(metadata.get("contents", "{}"))
            self.trajectories = database.execute(
                "SELECT trajectory, category FROM trajectories ORDER BY fid"
            ).fetchall()
            self.crs: tuple[str, int, str] = database.execute(
                "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys"
                " JOIN gpkg_geometry_columns USING (srs_id) WHERE table_name = 'combined'"
            ).fetchone()

    @property
    def has_fragility(self) -> bool:
        return "fragility" in self._tables

    def is_current(self) -> bool:
        return self.path.is_file() and self._stamp_now() == self._stamp

    def slice(self, trajectory: str) -> Slice:
        with self._database() as database:
            tables = {name: _frame(database, query, trajectory) for name, query in self._queries.items()}
        return Slice(self, self.framework, trajectory, **tables)

    def section(self, place: Place) -> pd.DataFrame:
        with self._database() as database:
            return _frame(database, _SECTION, *place[:3])

    def record(self, place: Place, verdict: pd.Series) -> Record:
        keys = [each or None for each in place]
        with self._database() as database:
            tables = {
                name: _frame(database, query, *keys) if name in self._tables else pd.DataFrame()
                for name, query in _OF_A_PLACE.items()
            }
            tables["track_steps"] = _frame(database, _OF_A_PLACE["steps"], *keys[:2], None, None)
            tables["profiles"] = pd.DataFrame()
            if place.section and "profiles" in self._tables:
                stretch = float(verdict["start_m"]) - BESIDE, float(verdict["end_m"]) + BESIDE
                tables["profiles"] = _frame(database, _PROFILES, place.trajectory, *stretch)
        for name in ("steps", "track_steps"):
            tables[name] = tables[name].astype({"value": float, "limit": float, "row": float})
        return Record(self.framework, place, verdict, **tables)

    def lines(self) -> dict[str, bytes]:
        """Of all trajectories, as WKB."""
        with self._database() as database:
            return {name: wkb(shape) for name, shape in database.execute("SELECT trajectory, geom FROM trajectories")}

    def hashes(self) -> dict[str, tuple[str, str]]:
        """The source and hash of each input layer."""
        with self._database() as database:
            return {row[0]: row[1:] for row in database.execute("SELECT layer, source, sha256 FROM inputs")}

    def filled_inputs(self) -> set[str]:
        with self._database() as database:
            return {name for (name,) in database.execute('SELECT layer FROM inputs WHERE "rows" > 0')}

    def assessed_tracks(self) -> list[str]:
        with self._database() as database:
            query = "SELECT DISTINCT track FROM tracks WHERE reason IS NOT ?"
            return [code for (code,) in database.execute(query, (NO_DATA,))]

    def _stamp_now(self) -> tuple[int, int, int]:
        status = self.path.stat()
        return status.st_ino, status.st_mtime_ns, status.st_size

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        try:
            with read_only(self.path) as database:
                yield database
        except UnreadableResult:
            raise
        except (sqlite3.Error, OSError, KeyError, ValueError) as error:
            message = tr("{file} cannot be read: {cause}").format(file=self.path.name, cause=error)
            raise UnreadableResult(message) from error


def _frame(database: sqlite3.Connection, query: str, *values: object) -> pd.DataFrame:
    cursor = database.execute(query, values)
    return pd.DataFrame(cursor.fetchall(), columns=[column[0] for column in cursor.description])

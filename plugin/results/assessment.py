"""A finished assessment, and its GeoPackage."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, fields, replace
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from ..formats.geopackage import METADATA_TABLE
from ..formats.layer import Unreadable
from ..formats.project import MapLayer
from ..formats.readers import layer_names, read_only
from ..formats.sources import PathLike
from ..formats.sql_tables import read_folded, read_table
from ..formats.staging import check_target
from ..frameworks.categories import NO_VERDICT_YET
from ..frameworks.choices import FRAMEWORKS
from ..problems import InputError, Problem, Problems
from ..progress import Progress, silent
from ..tracks.declaration import Track
from ..tracks.further_tables import FurtherTable
from ..tracks.registry import TRACKS, further_tables
from . import doubts, headline, legend
from .export import FOR_RISKEER, SUFFIXES, export_for_riskeer, export_layers
from .geopackage import write_mapped
from .steps import FOLDING
from .study_paths import stored_sources
from .tables import text

FORMAT_VERSION = 1
_MAP_TABLES = ("sections", "structures", "combined", "combined_structures", "trajectories")
_TABLES = ("tracks", "steps", "problems", "inputs")
_NUMBERS = (
    "probability",
    "beta",
    "lower_bound",
    "upper_bound",
    "value",
    "limit",
    "reach_m",
    "distance_m",
)
SURVEYS = FurtherTable("surveys", "Verdicts per survey")
_DRAWINGS = ("profiles", "zones", "lines")  # like the further tables, written only where they have rows
_OBJECT_LAYERS = {"Point": "object_points", "LineString": "object_lines", "Polygon": "object_polygons"}


@dataclass(eq=False, repr=False)
class Assessment:
    """The verdicts as tables; docs/results.md lists their columns."""

    framework: str
    version: str
    sections: gpd.GeoDataFrame
    structures: gpd.GeoDataFrame
    combined: gpd.GeoDataFrame
    combined_structures: gpd.GeoDataFrame
    tracks: pd.DataFrame
    trajectories: gpd.GeoDataFrame
    steps: pd.DataFrame
    problems: pd.DataFrame
    inputs: pd.DataFrame
    options: dict[str, Any] = field(default_factory=dict)
    protected: tuple[Path, ...] = ()
    """The files that it was made from, which no output may replace."""
    study: list[Any] = field(default_factory=list)
    """Its sources: paths, and mappings of layer names to paths or kept layers. Empty if any was a frame."""
    contents: dict[str, str] = field(default_factory=dict)
    """The fingerprint of each input."""
    asked: dict[str, Any] = field(default_factory=dict)
    """The run's `tracks` (None for all), `computes` and `fragility`, so that it can be repeated."""
    fragility: pd.DataFrame = field(default_factory=pd.DataFrame)
    unity_checks: pd.DataFrame = field(default_factory=pd.DataFrame)
    crest_levels: pd.DataFrame = field(default_factory=pd.DataFrame)
    slip_surfaces: pd.DataFrame = field(default_factory=pd.DataFrame)
    profiles: pd.DataFrame = field(default_factory=pd.DataFrame)
    channels: pd.DataFrame = field(default_factory=pd.DataFrame)
    dune_erosion: pd.DataFrame = field(default_factory=pd.DataFrame)
    surveys: pd.DataFrame = field(default_factory=pd.DataFrame)
    objects: pd.DataFrame = field(default_factory=pd.DataFrame)
    zones: pd.DataFrame = field(default_factory=pd.DataFrame)
    lines: pd.DataFrame = field(default_factory=pd.DataFrame)
    further: dict[str, pd.DataFrame] = field(default_factory=dict)
    """The tracks' further tables that have no attribute above."""

    def table(self, name: str) -> pd.DataFrame:
        """A table that a track declares, by its name; empty where it has no rows."""
        return self.further.get(name, getattr(self, name, pd.DataFrame()))

    def hashes(self) -> dict[str, tuple[str, str]]:
        """The source and hash of each input layer."""
        return {row.layer: (text(row.source), row.sha256) for row in self.inputs.itertuples()}

    def __repr__(self) -> str:
        return f"<{self.title}: {len(self.trajectories)} trajectories, {len(self.sections)} section verdicts>"

    @property
    def title(self) -> str:
        return f"Dijktoets {FRAMEWORKS[self.framework].title}"

    def summary(self) -> list[str]:
        """One line per trajectory, and then the open doubts."""
        lines = []
        for row in self.trajectories.itertuples():
            notes = ["provisional"] if row.provisional else []
            if pd.notna(row.category_table_28_1) and row.category_table_28_1 != row.category:
                notes.append(f"{row.category_table_28_1} by table 28-1")
            verdict = f"{row.trajectory}: {row.category}" + (f" ({', '.join(notes)})" if notes else "")
            lines.append("; ".join([verdict, *headline.grounds(self.framework, row), *headline.norms(row)]))
        return [*lines, *doubts.summary_lines(self)]

    def write(self, path: PathLike, progress: Progress = silent) -> Path:
        """Write one styled GeoPackage. If that fails, an earlier file of this name stays as it was."""
        return write_mapped(self, Path(path), self.metadata(), progress)

    def metadata(self) -> dict[str, str]:
        return {
            "format_version": str(FORMAT_VERSION),
            "version": self.version,
            "framework": self.framework,
            "options": json.dumps(self.options, default=float),
            "study": json.dumps(self.study),
            "contents": json.dumps(self.contents),
            "asked": json.dumps(self.asked),
            "written": datetime.now(timezone.utc).isoformat(timespec="seconds"),
        }

    def export(self, path: PathLike, progress: Progress = silent, problems: Problems | None = None) -> list[Path]:
        """Write a workbook, shapefiles, GeoJSON, CSV, GML or a zip for Riskeer, by the extension. Gives the files.

        Warnings go to `problems`; without it, they are raised as an InputWarning.
        """
        check_target(Path(path), SUFFIXES, self.protected)
        if Path(path).suffix.lower() in FOR_RISKEER:
            own = Problems() if problems is None else problems
            files = export_for_riskeer(self, Path(path), progress, own)
            if problems is None:
                own.emit()
            return files
        exported = (*_MAP_TABLES, *_TABLES, *(each.name for each in _further()), *_DRAWINGS, *_OBJECT_LAYERS.values())
        tables = [layer for layer in self.map_layers() if layer.table in exported]
        tables.sort(key=lambda layer: layer.table != "sections")
        return export_layers(tables, Path(path), self.protected, progress)

    def map_layers(self) -> list[MapLayer]:
        """All layers of the GeoPackage, from the top of the map down."""
        name, lines, points = self.framework, "LineString", "Point"
        layers = [
            MapLayer(
                "combined_structures",
                "Combined verdict, structures",
                self.combined_structures,
                legend.combined_style(name, "point"),
                points,
                in_group=len(self.combined_structures) > 0,
            ),
            MapLayer("combined", "Combined verdict", self.combined, legend.combined_style(name, "line"), lines),
        ]
        layers += [layer for track in TRACKS for layer in self._layers_of(track)]
        layers += self._drawings()
        verdicts = ("trajectories", "Trajectory verdict", self.trajectories, legend.trajectory_style())
        layers += [
            MapLayer(*verdicts, "MultiLineString", visible=False),
            MapLayer("sections", "All tracks", self.sections, legend.all_tracks_style(name), lines, in_group=False),
            MapLayer(
                "structures",
                "All structures",
                self.structures,
                legend.track_style(name, "point"),
                points,
                in_group=False,
            ),
            MapLayer("tracks", "Tracks", self.tracks),
            MapLayer("steps", "Steps", self.steps, folding=FOLDING),
            *(MapLayer(name, title, self.table(name)) for name, title, _ in _further() if len(self.table(name))),
            MapLayer("problems", "Problems", self.problems, in_group=len(self.problems) > 0),
            MapLayer("inputs", "Inputs", self.inputs, in_group=False),
        ]
        return list(map(_with_doubts_marked, layers))

    def _layers_of(self, track: Track) -> Iterator[MapLayer]:
        title = f"{track.code}: {track.name.lower()}"
        sections = self.sections[self.sections["track"] == track.code]
        structures = self.structures[self.structures["track"] == track.code]
        if structures["test"].notna().any():
            style = legend.track_style(self.framework, "point")
            yield MapLayer(f"structures_{track.table}", title, structures, style, "Point", visible=False)
            title += " (sections)"
        if len(sections):
            style = legend.track_style(self.framework, "line", track.is_direct)
            yield MapLayer(f"sections_{track.table}", title, sections, style, "LineString", visible=False)

    def _drawings(self) -> list[MapLayer]:
        """Hidden at first: at the scale of a trajectory they would blur its colours."""
        layers = []
        if len(self.objects):
            kinds = self.objects.geom_type.str.replace("Multi", "")
            for (kind, table), shape in zip(_OBJECT_LAYERS.items(), legend.SHAPES):
                own = self.objects[(kinds == kind) | (~kinds.isin(_OBJECT_LAYERS) & (kind == "Polygon"))]
                layers.append(
                    MapLayer(
                        table, f"Objects: {shape}s", own, legend.object_style(shape), f"Multi{kind}", visible=False
                    )
                )
            troubled = self.objects[(self.objects["category"] == NO_VERDICT_YET) & (self.objects["reach_m"] > 0)]
            troubled = troubled.set_geometry(troubled.buffer(troubled["reach_m"].to_numpy(), 4))
            layers.append(
                MapLayer(
                    "disturbances",
                    "Disturbance zones",
                    troubled,
                    legend.disturbance_style(),
                    "MultiPolygon",
                    visible=False,
                )
            )
        layers += [
            MapLayer("profiles", "Profiles", self.profiles, legend.profile_style(), "Point", visible=False),
            MapLayer("lines", "Lines along the dike", self.lines, legend.line_style(), "LineString", visible=False),
            MapLayer("zones", "Zones", self.zones, legend.zone_style(), "MultiPolygon", visible=False),
        ]
        return [layer for layer in layers if len(layer.frame)]


def _with_doubts_marked(layer: MapLayer) -> MapLayer:
    """The doubt of a profile is another matter, and has its own colour.

    A layer without doubts gets the mark too, since it keeps its style when the study is assessed again.
    """
    if layer.style is None or layer.table in _DRAWINGS or "doubt" not in layer.frame:
        return layer
    return replace(layer, style=legend.with_doubts(layer.style))


def as_arguments(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """For `Assessment`: a table without an attribute of its own goes into `further`."""
    attributes = {each.name for each in fields(Assessment)}
    further = {name: table for name, table in tables.items() if name not in attributes}
    return {name: table for name, table in tables.items() if name in attributes} | {"further": further}


def _further() -> list[FurtherTable]:
    return [*further_tables(), SURVEYS]


def read_assessment(path: PathLike) -> Assessment:
    """Open a GeoPackage that `Assessment.write` made."""
    file = Path(path)
    try:
        return _read(file)
    except Unreadable as error:
        raise InputError([Problem("assessment", str(error), source=str(file))]) from error


def _read(file: Path) -> Assessment:
    if not file.is_file():
        raise Unreadable("does not exist")
    present = layer_names(file)
    if METADATA_TABLE not in present:
        raise Unreadable("is not an assessment made by Dijktoets")
    with read_only(file) as database:
        metadata = dict(database.execute("SELECT key, value FROM dijktoets"))
        _check_readable(metadata, present)
        tables = _plain_tables(database, present)
    tables |= _map_tables(file, present)
    _restore_types(tables)
    options, study = json.loads(metadata["options"]), stored_sources(metadata, file)
    return Assessment(
        metadata["framework"],
        metadata["version"],
        options=options,
        protected=(file.resolve(),),
        study=study,
        contents=json.loads(metadata.get("contents", "{}")),
        asked=json.loads(metadata.get("asked", "{}")),
        **as_arguments(tables),
    )


def _check_readable(metadata: dict[str, str], present: Collection[str]) -> None:
    if "kind" in metadata:  # a comparison or the like
        raise Unreadable("is not an assessment made by Dijktoets")
    if int(metadata["format_version"]) > FORMAT_VERSION:
        raise Unreadable(f"was made by Dijktoets {metadata['version']}, in a newer format; update Dijktoets")
    if missing := [name for name in (*_MAP_TABLES, *_TABLES) if name not in present]:
        raise Unreadable(f"has lost {', '.join(missing)}")


def _plain_tables(database: sqlite3.Connection, present: Collection[str]) -> dict[str, pd.DataFrame]:
    names = (name for name in (*_TABLES, *(each.name for each in _further())) if name in present and name != "steps")
    try:
        return {"steps": read_folded(database, "steps"), **{name: read_table(database, name) for name in names}}
    except (OSError, IndexError, ValueError) as error:  # pandas wraps SQLite's errors in an OSError
        raise Unreadable(f"is damaged: {error}") from error


def _map_tables(file: Path, present: Collection[str]) -> dict[str, pd.DataFrame]:
    tables = {name: gpd.read_file(file, layer=name) for name in (*_MAP_TABLES, *_DRAWINGS) if name in present}
    if "governing_section" not in tables["combined"]:  # an older file; the map's labels ask for it
        tables["combined"]["governing_section"] = None
    if objects := [gpd.read_file(file, layer=name) for name in _OBJECT_LAYERS.values() if name in present]:
        tables["objects"] = pd.concat(objects, ignore_index=True)
    return tables


def _restore_types(tables: dict[str, pd.DataFrame]) -> None:
    types = {
        "provisional": bool,
        "incomplete": bool,
        "dominant": bool,
        "row": "Int32",
        **dict.fromkeys(_NUMBERS, float),
        **{name: float for each in _further() for name in each.numbers},
    }
    for frame in tables.values():
        for column in types.keys() & set(frame.columns):
            frame[column] = frame[column].astype(types[column])

"""From a source to typed tables in one CRS."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..columns import TableSpec, name_key
from ..formats.layer import Layer, Unreadable
from ..formats.layer_readers import Reader
from ..formats.rasters import Elevation, surveys_in
from ..formats.sources import LayerFinder, StudySource
from ..formats.table import Table, read_table
from ..geometry.crs import CrsError, project, working_crs
from ..problems import Problem, Problems, suggestion
from ..progress import Progress
from ..tracks.registry import BY_CODE, TRACKS
from .fields import mapped
from .importers.convert import convert
from .importers.detect import Found, Kind
from .importers.imported_files import ImportedFiles
from .importers.lines import add_trajectories
from .importers.slopes import fill_from_stix
from .layers import FIELDS, LOADS, PLACE, RASTERS, RESULTS, SETTINGS, STRUCTURES, TRAJECTORIES, ZONES, all_tables
from .options import MapOptions
from .shared_inputs import share_with_tracks, warn_of_other_spellings
from .spelling import match_spellings
from .watched_tables import WatchedTables

if TYPE_CHECKING:
    from .network import Network

_LOAD_FILES = (Kind.WATER_LINE, Kind.LOAD_DATABASE, Kind.VRTOOL_DATABASE)
_LABELS = ("track", "location", "cross_section", "scenario", "note", "framework", "confirmed")
_NOT_DATA = {*(column.name for column in PLACE), *_LABELS}


@dataclass
class Inputs:
    layers: dict[str, Layer]
    crs: Any
    imported: ImportedFiles
    tables: WatchedTables = field(default_factory=WatchedTables)
    """Without the layers that hold nothing."""
    set_aside: frozenset[str] = frozenset()
    """The tables that cannot be read, of tracks that were not asked for."""
    elevation: Elevation | None = None
    surveys: dict[int, Elevation] = field(default_factory=dict)
    """The bathymetry by year; 0 where the files name none."""
    raster_sources: dict[str, list[Path]] = field(default_factory=dict)
    """The files and folders that they were read from."""

    @property
    def rasters(self) -> dict[str, Elevation]:
        named = {f"bathymetry {year or ''}".strip(): each for year, each in sorted(self.surveys.items())}
        return named if self.elevation is None else {"elevation": self.elevation, **named}

    @property
    def paths(self) -> tuple[Path, ...]:
        files = [path for each in self.layers.values() for path in each.paths]
        files += [path for each in self.rasters.values() for path in each.paths]
        return tuple(path.resolve() for path in (*files, *self.imported.read))


def read_inputs(
    sources: Sequence[StudySource],
    problems: Problems,
    specs: Sequence[TableSpec] = (),
    reader: Reader | None = None,
    set_aside: frozenset[str] = frozenset(),
) -> Inputs:
    """Read the layers of `specs` (default: those of a study). Raises InputError with all that prevents it.

    Of other programs' files, only the trajectories are read yet: `add_imported_files` does the rest.
    """
    specs = specs or all_tables()
    finder, found = find_layers(sources, problems, specs, reader)
    layers = {name: layer for name, layer in finder.layers.items() if name not in set_aside}
    inputs = Inputs(layers, None, ImportedFiles(found, problems), set_aside=set_aside)
    if TRAJECTORIES.name not in inputs.layers:
        add_trajectories(inputs.imported)
        inputs.layers |= {name: inputs.imported.layer(name) for name in inputs.imported.rows}
    if FIELDS.name in inputs.layers:
        inputs.tables[FIELDS.name] = read_table(inputs.layers[FIELDS.name], FIELDS, problems)
    present = set(inputs.layers)
    if any(found.files[kind] for kind in _LOAD_FILES):
        present.add(LOADS.name)
    tables = _read_tables(inputs.layers, specs, inputs, problems)
    share_with_tracks(tables)
    if STRUCTURES.name in tables and any(track.table in tables for track in TRACKS if track.at_structures):
        warn_of_other_spellings(inputs.layers[STRUCTURES.name], problems)
    for table in tables.values():
        _check_columns(table, present, problems)
        _keep(table, inputs, problems)
    match_spellings(inputs.tables, problems)
    inputs.crs = _bring_to_one_crs(inputs.tables, problems)
    open_rasters(inputs, finder, problems)
    problems.raise_errors()
    return inputs


def find_layers(
    sources: Sequence[StudySource], problems: Problems, specs: Sequence[TableSpec], reader: Reader | None
) -> tuple[LayerFinder, Found]:
    """The study's own layers, and other programs' files."""
    found = Found(problems)
    finder = LayerFinder(specs, problems, found, reader)
    for source in sources:
        if isinstance(source, (str, os.PathLike)):
            found.search(Path(source), finder.known)
        finder.add(source)
    return finder, found


def open_rasters(inputs: Inputs, finder: LayerFinder, problems: Problems) -> None:
    if RASTERS.name in inputs.tables:
        finder.add(_named_rasters(inputs.tables[RASTERS.name], inputs.layers[RASTERS.name], problems))
    inputs.raster_sources = finder.rasters
    for name, paths in finder.rasters.items():
        try:
            if name == "elevation":
                inputs.elevation = Elevation(paths)
            else:
                inputs.surveys = surveys_in(paths)
        except Unreadable as error:
            problems.error(Problem(name, str(error)))


def _named_rasters(table: Table, layer: Layer, problems: Problems) -> dict[str, Any]:
    folder, found = Path() if layer.path is None else layer.path.parent, dict[str, Any]()
    for row, (name, path) in enumerate(zip(table["layer"], table["path"])):
        if name and path and (folder / path).exists():
            found.setdefault(name, []).append(folder / path)
        elif name and path:
            problems.error(table.problem([row], "path", f"'{path}' does not exist"))
        else:
            problems.error(table.problem([row], "path" if name else "layer", "is blank or unreadable"))
    return found


def add_imported_files(
    inputs: Inputs, network: Network, options: MapOptions, problems: Problems, progress: Progress
) -> None:
    """A layer that the study has itself goes first; only results are added to the study's own."""
    imported = inputs.imported
    if imported.found:
        imported.network = network
        convert(imported, inputs.tables, options.max_distance, options.load_distance, progress)
        layers = {name: imported.layer(name) for name, rows in imported.rows.items() if rows and name != "trajectories"}
        for name in sorted(layers.keys() & inputs.tables.keys() - {RESULTS.name}):
            problems.warn(Problem(name, "is not read, since the study has that layer", source=layers.pop(name).source))
        for name, table in _read_tables(layers, all_tables(), inputs, problems).items():
            table.geometry = None if table.geometry is None else project(table.geometry, inputs.crs)
            inputs.layers[f"{name}, imported" if name in inputs.layers else name] = layers[name]
            _keep(inputs.tables[name].extended(table) if name in inputs.tables else table, inputs, problems)
        match_spellings(inputs.tables, problems)
    fill_from_stix(imported, inputs.tables, progress)
    problems.raise_errors()


def _read_tables(
    layers: dict[str, Layer], specs: Sequence[TableSpec], inputs: Inputs, problems: Problems
) -> dict[str, Table]:
    if FIELDS.name in inputs.tables:
        layers = mapped(layers, inputs.tables[FIELDS.name], all_tables(), problems)
    tables = (read_table(layers[spec.name], spec, problems) for spec in specs if spec.name in layers)
    return {table.spec.name: table for table in tables if len(table)}


def _keep(table: Table, inputs: Inputs, problems: Problems) -> None:
    table = _without_blank_rows(table)
    _spell_tracks(table, problems)
    if len(table):
        inputs.tables[table.spec.name] = table


def _without_blank_rows(table: Table) -> Table:
    """A row that only names a place, as in a template, holds no data."""
    if table.spec.is_map_layer and table.spec is not LOADS and (table.spec is not ZONES or table.geometry is not None):
        return table
    has_data = table.faulty()
    for column in table.given - _NOT_DATA:
        has_data |= table.filled(column)
    # A named scenario or cross-section that is still blank must keep its section from a verdict.
    for column in table.given & {"scenario", "cross_section"}:
        has_data |= table.filled(column)
    return table if has_data.all() else table.take(np.flatnonzero(has_data))


def _check_columns(table: Table, layers: set[str], problems: Problems) -> None:
    for column in table.spec.columns:
        replaced = column.fallback in table.given or (column.from_loads and LOADS.name in layers)
        replaced |= not (table.given | layers).isdisjoint(column.instead)
        if column.required and column.name not in table.given and not replaced:
            other = column.fallback or ("a loads layer" if column.from_loads else "")
            problems.error(table.problem([], column.name, "is missing" + (f", and so is {other}" if other else "")))
    if table.spec is RESULTS and not table.given & {"probability", "beta", "category", "status", "profile_probability"}:
        problems.error(table.problem([], "probability", "is missing, and so are beta, category and status"))
    if "start_m" in table.values and len(table.given & {"start_m", "end_m"}) == 1:
        (missing,) = {"start_m", "end_m"} - table.given
        problems.error(table.problem([], missing, "is missing; a stretch needs both start_m and end_m"))


def _spell_tracks(table: Table, problems: Problems) -> None:
    """A row of an unknown track would vanish from every verdict, so it stops the run."""
    if "track" not in table.given:
        return
    codes = {name_key(code): code for code in BY_CODE}
    written = table["track"]
    for name in dict.fromkeys(written):
        rows = np.flatnonzero(written == name)
        if name_key(name) in codes:
            written[rows] = codes[name_key(name)]
        elif name:
            problems.error(table.problem(rows, "track", f"'{name}' is not a track{suggestion(name, BY_CODE)}"))
        elif table.spec in (RESULTS, SETTINGS):
            problems.error(table.problem(rows, "track", "is blank"))


def _bring_to_one_crs(tables: dict[str, Table], problems: Problems) -> Any:
    trajectories = tables.get(TRAJECTORIES.name)
    if trajectories is None or trajectories.geometry is None:
        source = "" if trajectories is None else trajectories.source
        problems.error(Problem(TRAJECTORIES.name, "a layer with at least one line is required", source=source))
    crs = None
    for table in tables.values():
        if table.geometry is not None:
            try:
                own = working_crs(table.geometry) if table is trajectories or crs is None else crs
                table.geometry = project(table.geometry, own)
                crs = own if table is trajectories else crs
            except CrsError as error:
                problems.error(table.problem([], "", str(error)))
    return crs

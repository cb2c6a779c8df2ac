"""Empty input tables for the user's own sections."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from ..columns import Column, TableSpec
from ..formats.sources import HELP_TABLE, LayerSource, PathLike
from ..formats.spreadsheets import Sheet, write_csv, write_workbook
from ..formats.staging import check_target, staged
from ..problems import OutputError, Problems
from ..progress import Progress, silent
from ..tracks.declaration import Track
from ..tracks.registry import BY_CODE, TRACKS
from ..tracks.soil_table import SOIL
from . import column_help, layers
from . import structures as structure_layer
from .map_tools import Sources, read_map
from .network import ANY, Network
from .options import MapOptions
from .sections import Divisions
from .structures import Structures


def write_template(
    trajectories: LayerSource,
    path: PathLike,
    sections: LayerSource | None = None,
    structures: LayerSource | None = None,
    max_length: float | None = None,
    max_angle: float | None = None,
) -> Path:
    """Write a workbook (`path` ends in .xlsx) or a folder of CSV files, with one row per section.

    Without `sections`, these are derived by `max_length` and `max_angle`. An existing file is never replaced.
    """
    problems = Problems()
    sources = {"trajectories": trajectories, "sections": sections, "structures": structures}
    target = make_template(sources, Path(path), MapOptions(max_length, max_angle), problems, silent)
    problems.emit()
    return target


def make_template(sources: Sources, target: Path, options: MapOptions, problems: Problems, progress: Progress) -> Path:
    inputs, network = read_map(sources, options, problems, progress)
    divisions = Divisions(inputs.tables.get("sections"), network, options, problems)
    structures, _ = structure_layer.locate(inputs.tables.get("structures"), network, options.max_distance, problems)
    problems.raise_errors()
    progress(0.6, "Writing the tables")
    tracks = [track for track in TRACKS if track.calculation is not None]
    others = [SOIL, layers.ZONES, layers.TRANSECTS, layers.FIELDS, layers.LOADS, layers.RESULTS, layers.SETTINGS]
    specs = [*map(layers.track_table, tracks), *others]
    rows = {track.table: _places(track, divisions, structures, network) for track in tracks}
    sheets = {spec.name: _sheet(spec, rows.get(spec.name, pd.DataFrame())) for spec in specs}
    sheets[HELP_TABLE] = Sheet(_help(specs))
    if target.suffix:
        check_target(target, (".xlsx",))
    files = [target] if target.suffix else [target / f"{name}.csv" for name in sheets]
    for file in filter(Path.exists, files):
        raise OutputError(f"{file} exists, and may hold your data; choose another name")
    with staged(files[0].parent) as scratch:
        if target.suffix:
            write_workbook(sheets, scratch / target.name)
        else:
            for file, sheet in zip(files, sheets.values()):
                write_csv(sheet.frame, scratch / file.name)
        progress(1, "")
    return target


def _places(track: Track, divisions: Divisions, structures: Structures, network: Network) -> pd.DataFrame:
    """Each row has its chainages beside the section's id, so that a changed division is noticed."""
    if track.at_structures:
        return _structure_rows(structures, network)
    sections = divisions.everywhere(track.code)
    place = {"section": sections.name, "start_m": sections.start.round(2), "end_m": sections.end.round(2)}
    return pd.DataFrame({"trajectory": network.names[sections.trajectory], **place})


def _structure_rows(structures: Structures, network: Network) -> pd.DataFrame:
    placed = structures.take(structures.trajectory != ANY)
    return pd.DataFrame({"trajectory": network.names[placed.trajectory], "structure": placed.name})


def _sheet(spec: TableSpec, rows: pd.DataFrame) -> Sheet:
    is_track = spec.name.upper() in {code.upper() for code in BY_CODE}
    unused = {column.name for column in layers.PLACE if column.name not in rows} if is_track else set()
    # Spreads are rare enough to go last, where they do not hide the inputs themselves.
    spreads = [each for column in spec.columns for each in column.spread_columns()]
    columns = [column for column in (*spec.columns, *spreads) if column.name not in unused]
    return Sheet(
        rows.reindex(columns=[column.name for column in columns]),
        notes={column.name: column_help.note(column) for column in columns},
        text_columns=[column.name for column in columns if column.kind == "text"],
        choices={column.name: options for column in columns if (options := _choices(column))},
    )


def _choices(column: Column) -> list[str]:
    return list(BY_CODE) if column.name == "track" else ["yes", "no"] if column.kind == "flag" else list(column.choices)


def _help(specs: list[TableSpec]) -> pd.DataFrame:
    records = [
        (
            spec.name,
            c.name,
            c.dutch,
            "" if c.unit == "-" else c.unit,
            column_help.accepted(c),
            column_help.explanation(c),
            c.clause,
        )
        for spec in specs
        for c in spec.all_columns
    ]
    return pd.DataFrame(records, columns=["table", "column", "dutch", "unit", "accepts", "meaning", "clause"])

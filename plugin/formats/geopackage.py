"""One GeoPackage with layers, tables, styles and a project."""

from __future__ import annotations

import json
import sqlite3
import warnings
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd

from ..progress import Progress
from .project import MapLayer, project_archive
from .styles import qml
from .vectors import write_vector

METADATA_TABLE = "dijktoets"
PROJECT_NAME = "Dijktoets"
_ROWS_PER_CHUNK = 100_000
_SQL_TYPES = {"f": "REAL", "i": "INTEGER", "b": "BOOLEAN"}
_PLACE = ("trajectory", "track", "section", "structure")
_KEY = "INTEGER PRIMARY KEY"


def write_geopackage(
    path: Path, title: str, layers: Sequence[MapLayer], metadata: Mapping[str, str], progress: Progress
) -> None:
    """Write a new file. The top line layer goes first, since QGIS opens that one when given the file as a whole."""
    drawn = sorted(
        (layer for layer in layers if layer.style is not None), key=lambda each: each.geometry_type != "LineString"
    )
    for index, layer in enumerate(drawn):
        progress(0.5 * index / len(drawn), "Writing the map")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "You are attempting to write an empty")
            # Version 1.2, since the GDAL in QGIS 3.22 warns of anything newer.
            write_vector(layer.frame, path, layer.geometry_type, "GPKG", layer=layer.table, VERSION="1.2")
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode = OFF")  # the file is thrown away if anything fails
        database.execute("PRAGMA synchronous = OFF")
        for layer in layers:
            if layer.style is None:
                _write_table(database, layer.table, layer.frame, progress)
            _index_by_place(database, layer)
        _write_table(database, METADATA_TABLE, pd.DataFrame(list(metadata.items()), columns=["key", "value"]), progress)
        _write_table(database, "layer_styles", _styles(database, drawn), progress, key="id")
        database.execute("CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, metadata BLOB, content BLOB)")
        project = (PROJECT_NAME, json.dumps({}), project_archive(path.name, title, layers).hex())
        database.execute("INSERT INTO qgis_projects VALUES (?, ?, ?)", project)
        database.commit()
    progress(1, "Writing the tables")


def _write_table(
    database: sqlite3.Connection, name: str, frame: pd.DataFrame, progress: Progress, key: str = "fid"
) -> None:
    """Through SQLite itself, which is many times faster than GDAL for rows without geometry."""
    types = {key: _KEY, **{column: _SQL_TYPES.get(dtype.kind, "TEXT") for column, dtype in frame.dtypes.items()}}
    for start in range(0, max(len(frame), 1), _ROWS_PER_CHUNK):
        if len(frame) > _ROWS_PER_CHUNK:
            progress(0.5 + 0.5 * start / len(frame), "Writing the tables")
        chunk = frame.iloc[start : start + _ROWS_PER_CHUNK].copy()
        chunk.insert(0, key, np.arange(len(chunk)) + start + 1)
        chunk.to_sql(name, database, if_exists="append", index=False, dtype=types)
    register = "INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES (?, 'attributes', ?)"
    database.execute(register, (name, name))


def _index_by_place(database: sqlite3.Connection, layer: MapLayer) -> None:
    """So that one section's rows are found as quickly in the whole country's result as in a small one."""
    if "trajectory" in layer.frame and not layer.table.startswith(("sections_", "structures_")):
        columns = ", ".join(name for name in _PLACE if name in layer.frame)
        database.execute(f'CREATE INDEX "{layer.table}_by_place" ON "{layer.table}" ({columns})')  # names of our own


def _styles(database: sqlite3.Connection, layers: Sequence[MapLayer]) -> pd.DataFrame:
    geometry_columns = dict(database.execute("SELECT table_name, column_name FROM gpkg_geometry_columns"))
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": layer.table,
            "f_geometry_column": geometry_columns[layer.table],
            "styleName": layer.table,
            "styleQML": qml(layer.style),
            "styleSLD": "",
            "useAsDefault": True,
            "description": layer.title,
            "owner": "",
            "ui": None,
            "update_time": None,
        }
        for layer in layers
        if layer.style is not None
    )

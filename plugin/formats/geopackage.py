"""One GeoPackage with layers, tables, styles and a project."""

from __future__ import annotations

import json
import sqlite3
import threading
import warnings
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

import pandas as pd

from ..progress import Progress, part_of
from .forms import Relation
from .project import PATTERNS, MapLayer, project_archive
from .sql_tables import index_by_place, write_folded, write_table
from .vectors import write_vector

METADATA_TABLE = "dijktoets"
PROJECT_NAME = "Dijktoets"
_FEATURES_AT_ONCE = 40_000  # GDAL lets no other thread run meanwhile, so nothing could cancel it


def write_geopackage(
    path: Path,
    title: str,
    layers: Sequence[MapLayer],
    metadata: Mapping[str, str] | None,
    progress: Progress,
    relations: Sequence[Relation] = (),
) -> None:
    """Write a new file. The top line layer goes first, since QGIS opens that one when given the file as a whole.

    `metadata` marks the file as a result, so a study has none.
    """
    drawn = sorted(
        (layer for layer in layers if layer.geometry_type), key=lambda each: each.geometry_type != "LineString"
    )
    done, total = 0, max(sum(len(layer.frame) for layer in drawn), 1)
    # Appending is half as fast, so it is done only where a window waits for this thread.
    at_once = total if threading.current_thread() is threading.main_thread() else _FEATURES_AT_ONCE
    for layer in drawn:
        for start in range(0, max(len(layer.frame), 1), at_once):
            progress(0.7 * (done + start) / total, "Writing the map")
            _write_features(path, layer, start, start + at_once)
        done += len(layer.frame)
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode = OFF")  # the file is thrown away if anything fails
        database.execute("PRAGMA synchronous = OFF")
        for layer in layers:
            if layer.folding is not None:
                write_folded(database, layer.table, layer.frame, layer.folding, part_of(progress, 0.7, 1))
                continue
            if not layer.geometry_type:
                write_table(database, layer.table, layer.frame, lambda *_: progress(0.7, ""))
            if "trajectory" in layer.frame and not layer.table.startswith(("sections_", "structures_")):
                index_by_place(database, layer.table, layer.frame.columns)
        if metadata is not None:
            write_table(database, METADATA_TABLE, pd.DataFrame(list(metadata.items()), columns=["key", "value"]))
        write_table(database, "layer_styles", _styles(database, layers), key="id")
        database.execute("CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, metadata BLOB, content BLOB)")
        project = (PROJECT_NAME, json.dumps({}), project_archive(path.name, title, layers, relations).hex())
        database.execute("INSERT INTO qgis_projects VALUES (?, ?, ?)", project)
        database.commit()
    progress(1, "Writing the tables")


def _write_features(path: Path, layer: MapLayer, start: int, stop: int) -> None:
    # Version 1.2, since the GDAL in QGIS 3.22 warns of anything newer.
    options = {"mode": "a"} if start else {"VERSION": "1.2"}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "You are attempting to write an empty")
        features = layer.frame.iloc[start:stop]
        write_vector(features, path, layer.geometry_type, "GPKG", layer=layer.table, **options)


def _styles(database: sqlite3.Connection, layers: Sequence[MapLayer]) -> pd.DataFrame:
    geometry_columns = dict(database.execute("SELECT table_name, column_name FROM gpkg_geometry_columns"))
    named = [(layer.table, layer) for layer in layers if layer.style is not None or layer.form is not None]
    named += [(PATTERNS, second) for second in (layer.patterned() for layer in layers) if second is not None]
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": layer.table,
            "f_geometry_column": geometry_columns.get(layer.table, ""),
            "styleName": name,
            "styleQML": layer.qml(),
            "styleSLD": "",
            "useAsDefault": name != PATTERNS,
            "description": layer.title,
            "owner": "",
            "ui": None,
            "update_time": None,
        }
        for name, layer in named
    )

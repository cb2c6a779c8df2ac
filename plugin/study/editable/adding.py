"""A track that a study was made without."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...formats.readers import layer_names
from ...formats.sql_tables import write_table
from ...problems import OutputError
from ...tracks.declaration import Track
from .. import layers
from .writing import stored_layer, tables_for

_ADD_STYLE = (
    "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, styleQML,"
    " styleSLD, useAsDefault, description, owner) VALUES ('', '', :table, '', :table, :qml, '', 1, :title, '')"
)


def add_track(file: Path, track: Track, token: str) -> None:
    """Its empty tables with their forms, as far as they are no map layers. All appear, or none."""
    present = set(layer_names(file))
    wanted = set(tables_for(track)) - present
    specs = [each for each in layers.all_tables() if each.name in wanted and not each.is_map_layer]
    with _changing(file) as database:
        for spec in specs:
            layer = stored_layer(spec, None, None, token, present | wanted)
            write_table(database, layer.table, layer.frame)
            database.execute(_ADD_STYLE, {"table": layer.table, "qml": layer.qml(), "title": layer.title})


def store_style(file: Path, table: str, qml: str) -> None:
    with _changing(file) as database:
        database.execute("UPDATE layer_styles SET styleQML = ? WHERE f_table_name = ? AND useAsDefault", (qml, table))


@contextmanager
def _changing(file: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(file)) as database, database:
            database.execute("BEGIN IMMEDIATE")
            yield database
    except sqlite3.Error as error:
        raise OutputError(f"cannot write in {file}: {error}") from error

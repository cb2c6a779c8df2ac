"""Bringing a GeoPackage of ours up to date by writing only the rows that differ."""
# ruff: noqa: S608

from __future__ import annotations

import math
import sqlite3
import struct
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
import shapely.wkb

from ..arrays import Array, Flags, Ints
from .geopackage import METADATA_TABLE
from .project import MapLayer
from .sql_tables import cells_of, replace_folded, wkb
from .vectors import as_stored

_HEADER = struct.Struct("<2sBBi4d")
_WITH_ENVELOPE, _EMPTY = 0b11, 0b10011  # both little-endian
_EXTENT = (
    "UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?,"
    " last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now') WHERE table_name = ?"
)


def differ_in_rows_only(old: Sequence[MapLayer], new: Sequence[MapLayer]) -> bool:
    """Not in their tables, columns or styles."""

    def outline(layer: MapLayer) -> list[object]:
        kinds = [(name, dtype.kind if dtype.kind in "fib" else "") for name, dtype in layer.frame.dtypes.items()]
        return [kinds, *(getattr(layer, each.name) for each in fields(layer) if each.name != "frame")]

    return list(map(outline, old)) == list(map(outline, new))


def patch(
    database: sqlite3.Connection,
    old: Sequence[MapLayer],
    new: Sequence[MapLayer],
    renewed: Sequence[Mapping[str, str | None]],
    metadata: Mapping[str, str],
) -> None:
    """The file holds `old`. A folded table is too long to compare, so `renewed` says which of its places to write."""
    _add_spatial_functions(database)
    for before, after in zip(old, new):
        if after.folding is not None:
            replace_folded(database, after.table, after.frame, after.folding, renewed)
        elif before.frame is not after.frame:
            _patch_rows(database, before.frame, after)
    statement = f"UPDATE {METADATA_TABLE} SET value = ? WHERE key = ?"
    database.executemany(statement, [(value, key) for key, value in metadata.items()])


def _patch_rows(database: sqlite3.Connection, before: pd.DataFrame, layer: MapLayer) -> None:
    """A row's id is its position from 1."""
    frame, rows = layer.frame, _differing(before, layer.frame)
    if not len(rows) and len(before) == len(frame):
        return
    own = frame.iloc[rows]
    columns = {
        name: cells_of(values).tolist()
        for name, values in own.items()
        if not (layer.geometry_type and name == "geometry")
    }
    if layer.geometry_type:
        query = "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?"
        name, srs = database.execute(query, (layer.table,)).fetchone()
        columns[name] = [_blob(shape, srs) for shape in as_stored(own, layer.geometry_type).geometry]
        database.execute(_EXTENT, (*frame.total_bounds.tolist(), layer.table))
    ids, names = (rows + 1).tolist(), ", ".join(f'"{name}"' for name in ("fid", *columns))
    database.execute(f'DELETE FROM "{layer.table}" WHERE fid > ?', (len(frame),))
    database.executemany(f'DELETE FROM "{layer.table}" WHERE fid = ?', zip(ids))
    statement = f'INSERT INTO "{layer.table}" ({names}) VALUES (?{", ?" * len(columns)})'
    database.executemany(statement, zip(ids, *columns.values()))


def _differing(before: pd.DataFrame, after: pd.DataFrame) -> Ints:
    shared = min(len(before), len(after))
    differs = np.arange(len(after)) >= shared
    for (_, old), (name, new) in zip(before.items(), after.items()):
        compare = _other_shapes if name == "geometry" else _other_values
        differs[:shared] |= compare(_array(old)[:shared], _array(new)[:shared])
    return np.flatnonzero(differs)


def _array(column: pd.Series) -> Array:
    is_plain = isinstance(column.dtype, np.dtype) or column.dtype.name == "geometry"
    return np.asarray(column.values) if is_plain else column.to_numpy(object, na_value=None)


def _other_values(old: Array, new: Array) -> Flags:
    differs = old != new
    differs[differs] = ~(pd.isna(old[differs]) & pd.isna(new[differs]))
    return np.asarray(differs)


def _other_shapes(old: Array, new: Array) -> Flags:
    if hasattr(shapely, "equals_exact"):
        return np.asarray(~shapely.equals_exact(old, new))
    return np.array(
        [a is not b and (a is None or b is None or not a.equals_exact(b, 0)) for a, b in zip(old, new)], bool
    )


def _blob(shape: Any, srs: int) -> bytes | None:
    if shape is None:
        return None
    west, south, east, north = [math.nan] * 4 if shape.is_empty else shape.bounds
    flags = _EMPTY if shape.is_empty else _WITH_ENVELOPE
    return _HEADER.pack(b"GP", 0, flags, srs, west, east, south, north) + bytes(shape.wkb)


def _add_spatial_functions(database: sqlite3.Connection) -> None:
    """The triggers that keep the spatial index call these."""
    database.create_function("ST_IsEmpty", 1, lambda blob: blob and shapely.wkb.loads(wkb(blob)).is_empty)
    for position, name in enumerate(("ST_MinX", "ST_MinY", "ST_MaxX", "ST_MaxY")):
        database.create_function(name, 1, lambda blob, own=position: shapely.wkb.loads(wkb(blob)).bounds[own])

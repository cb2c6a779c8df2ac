"""Layers that are not a whole file, described in plain values that a result can keep and read again."""
# ruff: noqa: S608

from __future__ import annotations

import datetime
import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from . import fingerprints
from .layer import Layer, Unreadable
from .readers import checked, read_layer, read_only
from .sql_tables import quoted

Kept = Mapping[str, Any]
"""Its key `kept` says what is kept: "features" or "values"."""


def is_kept(source: object) -> bool:
    return isinstance(source, Mapping) and "kept" in source


def keep_features(file: Path, layer: str, ids: Sequence[int], count: int) -> Kept:
    """Later edits to them count. Outside a GeoPackage, an id is a position from 0 among `count` features."""
    return {"kept": "features", "file": str(file), "layer": layer, "ids": sorted(ids), "count": count}


def keep_values(
    names: Sequence[str], rows: Sequence[Sequence[Any]], shapes: Sequence[bytes | None], crs: str, source: str
) -> Kept:
    return {
        "kept": "values",
        "names": list(names),
        "rows": [list(map(_plain, row)) for row in rows],
        "shapes": [None if shape is None else shape.hex() for shape in shapes],
        "crs": crs,
        "source": source,
    }


def tied_to(values: Kept, file: Path, layer: str) -> Kept:
    """Values that QGIS took from a file hold only as long as that stays the same."""
    return {**values, "file": str(file), "layer": layer, "fingerprint": fingerprints.of_layer(file, layer)}


def fingerprint(kept: Kept) -> str:
    of_file = fingerprints.of_layer(Path(kept["file"]), kept["layer"]) if "file" in kept else ""
    return hashlib.sha256((json.dumps(kept, sort_keys=True) + of_file).encode()).hexdigest()


def read_kept(kept: Kept, known: Collection[str]) -> Layer:
    return _features(kept, known) if kept["kept"] == "features" else _values(kept)


def _features(kept: Kept, known: Collection[str]) -> Layer:
    file = Path(kept["file"])
    layer = read_layer(file, kept["layer"], known)
    if file.suffix.lower() == ".gpkg":
        with checked(file), read_only(file) as database:
            ids = [each for (each,) in database.execute(f"SELECT rowid FROM {quoted(kept['layer'])} ORDER BY rowid")]
    else:
        ids = list(range(kept["count"]))
    if len(ids) != len(layer.rows):
        raise Unreadable("has gained or lost features since the selection was made; run the algorithm again")
    chosen = np.flatnonzero(np.isin(ids, kept["ids"]))
    return replace(
        layer,
        attributes=layer.attributes.iloc[chosen].reset_index(drop=True),
        rows=layer.rows[chosen],
        geometry=None
        if layer.geometry is None or not len(chosen)
        else layer.geometry.iloc[chosen].reset_index(drop=True),
        fingerprint=fingerprint(kept),
    )


def _values(kept: Kept) -> Layer:
    if "file" in kept and fingerprints.of_layer(Path(kept["file"]), kept["layer"]) != kept["fingerprint"]:
        raise Unreadable("has changed since QGIS took its values for this result; run the algorithm again")
    rows = [list(map(_restored, row)) for row in kept["rows"]]
    layer = Layer.from_frame(pd.DataFrame(rows, columns=kept["names"], dtype=object), kept["source"])
    if not any(kept["shapes"]):
        return layer
    shapes = [None if shape is None else bytes.fromhex(shape) for shape in kept["shapes"]]
    return replace(layer, geometry=gpd.GeoSeries.from_wkb(shapes, crs=kept["crs"] or None))


def _plain(cell: Any) -> Any:
    if isinstance(cell, datetime.date):
        return {"time" if isinstance(cell, datetime.datetime) else "date": cell.isoformat()}
    return cell if cell is None or isinstance(cell, (str, int, float)) else str(cell)


def _restored(cell: Any) -> Any:
    if not isinstance(cell, Mapping):
        return cell
    return (
        datetime.date.fromisoformat(cell["date"]) if "date" in cell else datetime.datetime.fromisoformat(cell["time"])
    )

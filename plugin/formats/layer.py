"""A layer as it was found, before its columns mean anything."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..arrays import Ints, Texts


class Unreadable(ValueError):
    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.rows = () if row is None else (row,)


@dataclass(frozen=True)
class Layer:
    attributes: pd.DataFrame
    rows: Ints
    """The number under which the user finds each row: its line in a table, else its position from 1."""
    geometry: gpd.GeoSeries | None = None
    source: str = ""
    path: Path | None = None
    decimal: str = "."
    """The decimal sign, as far as the file shows it; empty if it does not."""
    files: tuple[Path, ...] = ()
    """Where it was put together from other programs' files: all of them."""
    sources: Texts | None = None
    """Then the file of each row."""
    faults: Mapping[int, tuple[str, str]] = field(default_factory=dict)
    """By position: the column and cause for which a row cannot be used."""
    fingerprint: str = ""
    """Of what its file held when it was read."""

    @property
    def paths(self) -> tuple[Path, ...]:
        return self.files if self.path is None else (self.path, *self.files)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, source: str = "", path: Path | None = None) -> Layer:
        frame = frame.reset_index(drop=True)
        shapes = [isinstance(dtype, gpd.array.GeometryDtype) for dtype in frame.dtypes]
        geometry = None
        if any(shapes):
            active = isinstance(frame, gpd.GeoDataFrame)
            geometry = frame.geometry if active else gpd.GeoSeries(frame.iloc[:, shapes.index(True)])
            if (geometry.isna() | geometry.is_empty).all():
                geometry = None
        attributes = pd.DataFrame(frame.loc[:, [not shape for shape in shapes]])
        return cls(attributes, np.arange(1, len(frame) + 1), geometry, source, path)

    def sha256(self) -> str:
        """Its fingerprint; without one, of the files (a shapefile with its attributes and CRS) or else the values."""
        if self.fingerprint:
            return self.fingerprint
        digest = hashlib.sha256()
        for own in self.paths:
            sidecars = (".dbf", ".prj") if own.suffix.lower() == ".shp" else ()
            for path in filter(Path.is_file, [own, *map(own.with_suffix, sidecars)]):
                with path.open("rb") as file:
                    while block := file.read(1 << 20):
                        digest.update(block)
        if self.paths:
            return digest.hexdigest()
        for name, values in self.attributes.items():
            digest.update(str(name).encode())
            numeric = values.dtype.kind in "biuf" and isinstance(values.dtype, np.dtype)
            digest.update(values.to_numpy().tobytes() if numeric else repr(values.tolist()).encode())
        if self.geometry is not None and hasattr(shapely, "get_coordinates"):  # ten times as fast as WKB
            shapes = np.asarray(self.geometry.values)
            for each in (shapely.get_type_id, shapely.get_num_coordinates, shapely.get_coordinates):
                digest.update(each(shapes).tobytes())
        elif self.geometry is not None:
            digest.update(b"".join(wkb for wkb in self.geometry.to_wkb() if isinstance(wkb, bytes)))
        return digest.hexdigest()

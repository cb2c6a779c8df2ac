"""Writing map layers through whichever engine geopandas has."""

from __future__ import annotations

import importlib.util
import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from shapely import geometry
from shapely.ops import transform

_FIONA_TYPES = {"f": "float", "i": "int", "b": "bool"}


def write_vector(frame: gpd.GeoDataFrame, path: Path, geometry_type: str, driver: str, **options: str) -> None:
    """The geometry type is stated, since an empty layer does not show it."""
    frame = as_stored(frame, geometry_type)
    if importlib.util.find_spec("pyogrio") is not None:
        frame.to_file(path, driver=driver, index=False, engine="pyogrio", geometry_type=geometry_type, **options)
        return
    fields = {name: _FIONA_TYPES.get(dtype.kind, "str") for name, dtype in frame.dtypes.items() if name != "geometry"}
    if driver == "ESRI Shapefile":
        fields = {name: "str:254" if kind == "str" else kind for name, kind in fields.items()}
    schema = {"geometry": geometry_type, "properties": fields}
    frame.to_file(path, driver=driver, index=False, engine="fiona", schema=schema, **options)


def as_stored(frame: gpd.GeoDataFrame, geometry_type: str) -> gpd.GeoDataFrame:
    if geometry_type.startswith("Multi") and ((frame.geom_type != geometry_type) | frame.has_z).any():
        return frame.set_geometry(_as_multi(frame.geometry, geometry_type))
    return frame


def _as_multi(shapes: gpd.GeoSeries, geometry_type: str) -> gpd.GeoSeries:
    """Without Z values, and without the parts of another type."""
    kind, single = getattr(geometry, geometry_type), geometry_type.removeprefix("Multi")
    found, is_flat = np.asarray(shapes.values).copy(), ~shapes.has_z.to_numpy()
    left = ~(is_flat & (shapes.geom_type == geometry_type).to_numpy())
    plain = is_flat & ((shapes.geom_type == single) & ~shapes.is_empty).to_numpy()
    if hasattr(shapely, "multipoints") and plain.any():
        found[plain] = getattr(shapely, f"{geometry_type.lower()}s")(found[plain], indices=np.arange(plain.sum()))
        left &= ~plain
    for index in np.flatnonzero(left):
        shape = found[index]
        shape = transform(lambda x, y, z=None: (x, y), shape) if shape.has_z else shape
        found[index] = kind([part for part in getattr(shape, "geoms", [shape]) if part.geom_type == single])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*Shapely 2.*")  # geopandas 0.12 on multi-part shapes
        return gpd.GeoSeries(gpd.array.from_shapely(found, crs=shapes.crs), index=shapes.index)

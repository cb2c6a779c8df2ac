"""Writing map layers through whichever engine geopandas has."""

from __future__ import annotations

import importlib.util
from pathlib import Path

import geopandas as gpd

_FIONA_TYPES = {"f": "float", "i": "int", "b": "bool"}


def write_vector(frame: gpd.GeoDataFrame, path: Path, geometry_type: str, driver: str, **options: str) -> None:
    """The geometry type is stated, since an empty layer does not show it."""
    if importlib.util.find_spec("pyogrio") is not None:
        frame.to_file(path, driver=driver, index=False, engine="pyogrio", geometry_type=geometry_type, **options)
        return
    fields = {name: _FIONA_TYPES.get(dtype.kind, "str") for name, dtype in frame.dtypes.items() if name != "geometry"}
    if driver == "ESRI Shapefile":
        fields = {name: "str:254" if kind == "str" else kind for name, kind in fields.items()}
    schema = {"geometry": geometry_type, "properties": fields}
    frame.to_file(path, driver=driver, index=False, engine="fiona", schema=schema, **options)

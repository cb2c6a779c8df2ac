"""Between coordinate arrays and shapely, for both shapely 1.8 and 2."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry import LineString

from ..arrays import Array, Flags, Floats, Ints, objects

Geometry = Any
_VECTORISED = hasattr(shapely, "linestrings")
_SAME_POINT = 1e-6  # m


def simple_parts(geometry: Geometry) -> list[Geometry]:
    if geometry is None or geometry.is_empty:
        return []
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in simple_parts(member)]
    return [geometry]


def segment_lengths(xy: Floats) -> Floats:
    return np.hypot(*np.diff(xy, axis=0).T)


def without_repeats(xy: Floats) -> Floats:
    return xy[np.concatenate([[True], segment_lengths(xy) > _SAME_POINT])]


def line_parts(geometry: Geometry) -> list[Floats]:
    """The x and y of each line in a geometry; Z values and lines without length are left out."""
    lines = (part for part in simple_parts(geometry) if part.geom_type in ("LineString", "LinearRing"))
    parts = (without_repeats(np.asarray(line.coords)[:, :2]) for line in lines)
    return [xy for xy in parts if len(xy) > 1]


def make_lines(xy: Floats, line: Ints) -> Array:
    """One line per run of equal numbers in `line`."""
    if _VECTORISED:
        return shapely.linestrings(xy, indices=line)
    return objects([LineString(part.tolist()) for part in np.split(xy, np.flatnonzero(np.diff(line)) + 1)])


def geo_series(geometries: Sequence[Geometry] | Array, crs: Any) -> gpd.GeoSeries:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*Shapely 2.*")  # geopandas 0.12 on multi-part shapes
        return gpd.GeoSeries(gpd.array.from_shapely(geometries, crs=crs))


def contains(polygon: Geometry, xy: Floats) -> Flags:
    if _VECTORISED:
        return shapely.contains_xy(polygon, xy[:, 0], xy[:, 1])
    from shapely import vectorized

    return vectorized.contains(polygon, xy[:, 0], xy[:, 1])

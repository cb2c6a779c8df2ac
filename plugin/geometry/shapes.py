"""Between coordinate arrays and shapely, for both shapely 1.8 and 2."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry import LineString, Polygon

from ..arrays import Array, Flags, Floats, Ints, expand_ranges, objects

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


def outline_points(shapes: gpd.GeoSeries, spacing: float) -> tuple[Ints, Floats]:
    """The vertices of each shape, with more between them where they are farther apart; and the shape of each."""
    if _VECTORISED:
        values = np.asarray(shapes.values)
        is_simple = np.isin(shapely.get_type_id(values), (1, 3)) & (shapely.get_num_interior_rings(values) == 0)
        if not is_simple.all():  # their parts must not be joined below
            values = values.copy()
            values[~is_simple] = shapely.segmentize(values[~is_simple], spacing)
        xy, owner = shapely.get_coordinates(values, return_index=True)
        steps = np.diff(xy, axis=0, append=xy[-1:]) * ((np.diff(owner, append=-1) == 0) & is_simple[owner])[:, None]
        counts = np.maximum(np.ceil(np.hypot(*steps.T) / spacing), 1).astype(int)
        vertex, part = expand_ranges(np.zeros_like(counts), counts)
        return owner[vertex], xy[vertex] + steps[vertex] * (part / counts[vertex])[:, None]
    found = [(0, np.zeros((0, 2)))]
    for index, shape in enumerate(shapes):
        for part in simple_parts(shape):
            for ring in [part.exterior, *part.interiors] if part.geom_type == "Polygon" else [part]:
                xy = np.asarray(ring.coords)[:, :2]
                along = np.append(0, np.cumsum(segment_lengths(xy)))
                at = np.union1d(along, np.arange(0, along[-1], spacing))
                found.append((index, np.column_stack([np.interp(at, along, each) for each in xy.T])))
    return np.concatenate([np.full(len(xy), index) for index, xy in found]), np.concatenate([xy for _, xy in found])


def line_text(x: Floats, z: Floats) -> str:
    """A line in a cross-section, as WKT."""
    return f"LINESTRING ({', '.join(f'{along:.2f} {level:.2f}' for along, level in zip(x.tolist(), z.tolist()))})"


def make_polygons(xy: Floats, ring: Ints) -> Array:
    """One polygon per run of equal numbers in `ring`."""
    if _VECTORISED:
        return shapely.polygons(shapely.linearrings(xy, indices=ring))
    return objects([Polygon(part.tolist()) for part in np.split(xy, np.flatnonzero(np.diff(ring)) + 1)])


def strips(lines: gpd.GeoSeries, width: Floats) -> gpd.GeoSeries:
    """To the left of each line, or for a negative width to the right. Only tight bends need a slow buffer."""
    line, xy = outline_points(lines, 1e6)
    first = np.flatnonzero(np.diff(line, prepend=-1))
    steps = np.diff(xy, axis=0, append=xy[-1:]) * (np.diff(line, append=-1) == 0)[:, None]
    ahead = steps / np.maximum(np.hypot(*steps.T), _SAME_POINT)[:, None]
    both = ahead + np.roll(ahead, 1, axis=0)
    is_inner = np.hypot(*ahead.T) * np.hypot(*np.roll(ahead, 1, axis=0).T) > 0.5
    mitre = both[:, ::-1] * [-1, 1] / np.where(is_inner, np.maximum((both**2).sum(axis=1) / 2, 0.5), 1)[:, None]
    position = np.arange(len(xy)) - first[line]
    ring, order = np.tile(line, 2), np.lexsort((np.append(position, 2 * len(xy) - position), np.tile(line, 2)))
    found = geo_series(make_polygons(np.vstack([xy, xy + mitre * width[line, None]])[order], ring[order]), lines.crs)
    tangled = ~found.is_valid.to_numpy()
    if tangled.any():
        found.values[tangled] = lines[tangled].buffer(width[tangled], 2, single_sided=True).values
    return found

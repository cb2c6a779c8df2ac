"""The coordinate system in which lengths and directions are measured."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
from pyproj import CRS, Proj, Transformer
from pyproj.exceptions import ProjError

from ..arrays import Floats
from .shapes import line_parts

RD_NEW = 28992
_SAMPLE = 100  # features
_SCALE_TOLERANCE = 0.002
_AROUND_THE_NETHERLANDS = (2.5, 50.0, 8.0, 54.5)


class CrsError(ValueError):
    """A layer's coordinates cannot be placed on the earth."""


def working_crs(geometry: gpd.GeoSeries) -> CRS:
    """The layer's own CRS if it is in metres and true to scale; else RD New, or abroad the UTM zone."""
    crs = _horizontal(geometry)
    longitude, latitude = _in_degrees(_middle(geometry), geometry, crs)
    if _is_true_to_scale(crs, longitude, latitude):
        return crs
    west, south, east, north = _AROUND_THE_NETHERLANDS
    if west <= longitude <= east and south <= latitude <= north:
        return CRS.from_epsg(RD_NEW)
    return CRS.from_epsg((32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6) % 60)


def project(geometry: gpd.GeoSeries, target: CRS) -> gpd.GeoSeries:
    crs = _horizontal(geometry)
    if crs != target:
        _in_degrees(_centre(geometry), geometry, crs)
        geometry = geometry.set_crs(crs, allow_override=True).to_crs(target)
    if not np.isfinite(geometry.total_bounds).all():
        raise CrsError(f"has coordinates that do not fit its CRS ({crs.name})")
    return geometry


def _horizontal(geometry: gpd.GeoSeries) -> CRS:
    crs = geometry.crs
    if crs is None or not (crs.is_projected or crs.is_geographic) or crs.name.startswith("Undefined"):
        raise CrsError("has no CRS; assign the one it was drawn in (usually RD New, EPSG:28992)")
    if crs.sub_crs_list:
        crs = crs.sub_crs_list[0]
    return crs


def _centre(geometry: gpd.GeoSeries) -> Floats:
    return geometry.total_bounds.reshape(2, 2).mean(axis=0)


def _middle(geometry: gpd.GeoSeries) -> Floats:
    """Of lines the median vertex, so that one stray vertex does not choose the CRS."""
    lines = [xy for shape in geometry.iloc[:: 1 + len(geometry) // _SAMPLE] for xy in line_parts(shape)]
    return np.median(np.concatenate(lines), axis=0) if lines else _centre(geometry)


def _in_degrees(xy: Floats, geometry: gpd.GeoSeries, crs: CRS) -> tuple[float, float]:
    west, south, _, _ = geometry.total_bounds
    try:
        to_degrees = Transformer.from_crs(crs, 4326, always_xy=True)
        longitude, latitude = to_degrees.transform(*xy.tolist())
    except ProjError as error:
        raise CrsError(f"has a CRS that cannot be converted ({crs.name})") from error
    if not (abs(longitude) <= 180 and abs(latitude) <= 90):
        raise CrsError(f"has coordinates such as ({west:g}, {south:g}) that do not fit its CRS ({crs.name})")
    return longitude, latitude


def _is_true_to_scale(crs: CRS, longitude: float, latitude: float) -> bool:
    in_metres = all(axis.unit_conversion_factor == 1 for axis in crs.axis_info)
    north_up = {axis.direction for axis in crs.axis_info[:2]} == {"east", "north"}
    if not (crs.is_projected and in_metres and north_up):
        return False
    factors = Proj(crs).get_factors(longitude, latitude)
    return all(abs(scale - 1) <= _SCALE_TOLERANCE for scale in (factors.meridional_scale, factors.parallel_scale))

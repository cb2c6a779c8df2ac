"""Heights from an elevation model: one raster or many tiles, read in windows, through GDAL or rasterio."""

from __future__ import annotations

import contextlib
import hashlib
import importlib.util
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from ..arrays import Flags, Floats, members_by_group
from ..environment import optional
from .layer import Unreadable
from .limits import check_file, lies_within
from .markup import read_xml
from .readers import checked

SUFFIXES = (".tif", ".tiff", ".vrt")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_WINDOW = 256  # cells
_HEIGHTS = (-100.0, 400.0)  # m; beyond these a value is a no-data mark that the file does not declare
_CACHE = 32 << 20  # bytes; GDAL would otherwise fill a twentieth of the memory


class _Open(NamedTuple):
    size: tuple[int, int]
    """Columns and rows."""
    transform: Sequence[float]
    """In GDAL's order."""
    crs: str
    read: Callable[[int, int, int, int], Floats]
    """From column and row, so many columns and rows; NaN for no data."""


class _Tile(NamedTuple):
    path: Path
    size: tuple[int, int]
    origin: Floats
    to_cells: Floats
    cell_size: float


class Elevation:
    """Raises Unreadable, with the file's name in the cause."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = [file for path in paths for file in _files(path)]
        if not self.paths:
            raise Unreadable(f"{paths[0].name} holds no raster ({', '.join(SUFFIXES)})")
        self._tiles, systems = [], set()
        for path in self.paths:
            _check(path)
            with _opened(path) as raster:
                x, column_x, row_x, y, column_y, row_y = raster.transform
                if not raster.crs or CRS(raster.crs).is_engineering:
                    raise Unreadable(f"{path.name} has no CRS; assign the one it was made in (usually EPSG:28992)")
                cells = np.array([[column_x, row_x], [column_y, row_y]])
                size = float(np.abs(cells).max()) * (111_000 if CRS(raster.crs).is_geographic else 1)
                self._tiles.append(_Tile(path, raster.size, np.array([x, y]), np.linalg.inv(cells), size))
                systems.add(raster.crs)
        self._crs, *others = (crs.sub_crs_list[0] if crs.sub_crs_list else crs for crs in map(CRS, sorted(systems)))
        if any(other != self._crs for other in others):
            raise Unreadable("its tiles are in different coordinate systems")

    @property
    def cell_size(self) -> float:
        return max(tile.cell_size for tile in self._tiles)

    def fingerprint(self) -> str:
        """Of the files' names, sizes and first megabytes: a whole elevation model takes too long to read."""
        digest = hashlib.sha256()
        for path in self.paths:
            with path.open("rb") as file:
                digest.update(f"{path.name} {path.stat().st_size}".encode() + file.read(1 << 20))
        return digest.hexdigest()

    def at(self, xy: Floats, crs: Any) -> Floats:
        """Between the four nearest cells; NaN outside the tiles, and wherever one of those cells has no data."""
        heights = np.full(len(xy), np.nan)
        for tile, cells, inside in self._on_tiles(xy, crs):
            own = np.flatnonzero(inside & np.isnan(heights))
            if len(own):
                heights[own] = _interpolated(tile, cells[own] - 0.5)
        return heights

    def covers(self, xy: Floats, crs: Any) -> Flags:
        covered = np.zeros(len(xy), dtype=bool)
        for _, _, inside in self._on_tiles(xy, crs):
            covered |= inside
        return covered

    def _on_tiles(self, xy: Floats, crs: Any) -> Iterator[tuple[_Tile, Floats, Flags]]:
        """The tiles near these points, with each point's column and row, and whether it lies on the tile."""
        if crs != self._crs and len(xy):
            try:
                xy = np.column_stack(Transformer.from_crs(crs, self._crs, always_xy=True).transform(*xy.T))
            except ProjError as error:
                raise Unreadable(f"has a CRS that cannot be converted ({self._crs.name})") from error
        known = np.isfinite(xy).all(axis=1)
        if not known.any():
            return
        (west, south), (east, north) = xy[known].min(axis=0), xy[known].max(axis=0)
        corners = np.array([[west, south], [west, north], [east, south], [east, north]])
        for tile in self._tiles:
            box = (corners - tile.origin) @ tile.to_cells.T
            if (box.max(axis=0) < 0).any() or (box.min(axis=0) > tile.size).any():
                continue
            cells = (xy - tile.origin) @ tile.to_cells.T
            yield tile, cells, ((cells >= 0) & (cells <= tile.size)).all(axis=1)


def surveys_in(paths: Sequence[Path]) -> dict[int, Elevation]:
    """By the year in each file's name, or else in its folder's; 0 without any. Files of one year are its tiles."""
    folders = [each for path in paths if path.is_dir() for each in sorted(path.iterdir()) if each.is_dir()]
    found: dict[int, list[Path]] = {}
    for file in (file for path in (*paths, *folders) for file in _files(path)):
        folder = file.parent.name if file.parent in (*paths, *folders) else ""
        years = _YEAR.findall(file.stem) or _YEAR.findall(folder)
        found.setdefault(int(years[-1]) if years else 0, []).append(file)
    if 0 in found and len(found) > 1:
        raise Unreadable(f"{found[0][0].name} has no year in its name, though other files have")
    return {year: Elevation(files) for year, files in found.items()} or {0: Elevation(paths)}


def _files(path: Path) -> list[Path]:
    if path.is_dir():
        return sorted(
            file for file in path.iterdir() if file.suffix.lower() in SUFFIXES and not file.name.startswith(".")
        )
    if not path.is_file():
        raise Unreadable(f"{path} does not exist")
    return [path]


def _check(path: Path) -> None:
    """A VRT may only be a mosaic of GeoTIFFs in or below its own folder."""
    try:
        with checked(path):
            with path.open("rb") as file:
                is_markup = b"<" in file.read(1024) and path.suffix.lower() not in (".tif", ".tiff", ".img", ".nc")
            nodes = [read_xml(path)] if is_markup or path.suffix.lower() == ".vrt" else []
            for node in nodes:
                nodes += node.children
                if (node is nodes[0] and node.tag != "VRTDataset") or "subclass" in map(str.lower, node.attributes):
                    raise Unreadable("is no plain mosaic")
                if "filename" in node.tag.lower() or node.tag.lower() == "sourcedataset":
                    tile = (path.parent if node.attributes.get("relativeToVRT") == "1" else Path()) / node.text
                    if not lies_within(tile, path.parent) or tile.suffix.lower() not in (".tif", ".tiff"):
                        raise Unreadable(f"names {node.text}, which is no GeoTIFF in or below its own folder")
                    check_file(tile)
    except Unreadable as error:
        raise Unreadable(f"{path.name} {error}") from error


def _interpolated(tile: _Tile, cells: Floats) -> Floats:
    last = np.array(tile.size) - 1
    cells = np.clip(cells, 0, last)
    low = cells.astype(int)
    high, share, heights = np.where(cells > low, low + 1, low), cells - low, np.empty(len(cells))
    with _opened(tile.path) as raster:
        for _, members in members_by_group(low[:, 1] // _WINDOW * (last[0] // _WINDOW + 1) + low[:, 0] // _WINDOW):
            first = low[members].min(axis=0)
            window = raster.read(*first.tolist(), *(high[members].max(axis=0) - first + 1).tolist())
            window[~((window > _HEIGHTS[0]) & (window < _HEIGHTS[1]))] = np.nan
            (left, top), (right, bottom), (across, down) = (
                (low[members] - first).T,
                (high[members] - first).T,
                share[members].T,
            )
            upper, lower = (window[row, left] * (1 - across) + window[row, right] * across for row in (top, bottom))
            heights[members] = upper * (1 - down) + lower * down
    return heights


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[_Open]:
    """QGIS brings GDAL, but on Windows no rasterio."""
    opener = _with_gdal if importlib.util.find_spec("osgeo") else _with_rasterio
    try:
        with opener(path) as raster:
            yield raster
    except (OSError, RuntimeError) as error:
        raise Unreadable(f"{path.name} cannot be read as a raster: {error}") from error


@contextlib.contextmanager
def _with_gdal(path: Path) -> Iterator[_Open]:
    gdal = optional("osgeo.gdal")
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        dataset = gdal.OpenEx(str(path), gdal.OF_RASTER)
        if dataset is None or dataset.RasterCount != 1:
            raise OSError(gdal.GetLastErrorMsg() if dataset is None else "it must have one band, of heights")
        band = dataset.GetRasterBand(1)

        def read(*window: int) -> Floats:
            values, valid = band.ReadRaster(*window, buf_type=gdal.GDT_Float64), band.GetMaskBand().ReadRaster(*window)
            if values is None or valid is None:
                raise OSError(gdal.GetLastErrorMsg())
            dataset.FlushCache()
            heights = np.where(np.frombuffer(valid, np.uint8), np.frombuffer(values), np.nan).reshape(
                window[3], window[2]
            )
            return heights * (band.GetScale() or 1) + (band.GetOffset() or 0)

        yield _Open(
            (dataset.RasterXSize, dataset.RasterYSize), dataset.GetGeoTransform(), dataset.GetProjection(), read
        )
    finally:
        gdal.PopErrorHandler()


@contextlib.contextmanager
def _with_rasterio(path: Path) -> Iterator[_Open]:
    rasterio = optional("rasterio")
    with rasterio.Env(GDAL_CACHEMAX=_CACHE), rasterio.open(path) as dataset:
        if dataset.count != 1:
            raise OSError("it must have one band, of heights")

        def read(column: int, row: int, columns: int, rows: int) -> Floats:
            values = dataset.read(1, window=((row, row + rows), (column, column + columns)), masked=True)
            return values.astype(float).filled(np.nan) * dataset.scales[0] + dataset.offsets[0]

        crs = dataset.crs.to_wkt() if dataset.crs else ""
        yield _Open((dataset.width, dataset.height), dataset.transform.to_gdal(), crs, read)

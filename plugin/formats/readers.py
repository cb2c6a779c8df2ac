"""One file into layers: CSV, workbooks and map files."""

from __future__ import annotations

import sqlite3
import tempfile
import warnings
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import shapely

from ..environment import MissingPackage, optional
from ..progress import Cancelled
from . import limits, sheets
from .cells import UNCOMPUTED
from .jarkus import read_jarkus
from .layer import Layer, Unreadable
from .workbooks import false_blanks

TABLE_SUFFIXES = (".csv", ".xlsx", ".jrk")
MAP_SUFFIXES = (".gpkg", ".shp", ".geojson")
_NOT_DATA = ("layer_styles", "qgis_projects")


def layer_names(path: Path) -> list[str]:
    """The layers of a GeoPackage or the sheets of a workbook; for any other file its stem."""
    with checked(path):
        if path.suffix.lower() == ".gpkg":
            with read_only(path) as database:
                query = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
                return [name for (name,) in database.execute(query) if name not in _NOT_DATA]
        if path.suffix.lower() == ".xlsx":
            with _workbook(path) as workbook:
                return [sheet.title for sheet in workbook.worksheets]
    return ["jarkus" if path.suffix.lower() == ".jrk" else path.stem]


def read_layer(path: Path, name: str, known: Collection[str] = ()) -> Layer:
    """`known` are the keys of the column names by which a header is told from a title."""
    suffix = path.suffix.lower()
    source = source_name(path, name)
    with checked(path):
        if suffix == ".csv":
            return sheets.read_csv(path, known)
        if suffix == ".jrk":
            return read_jarkus(path)
        if suffix == ".xlsx":
            return sheets.as_layer(_sheet_lines(path, name, known), source, path, decimal="")
        return Layer.from_frame(_read_map(path, name if suffix == ".gpkg" else None), source, path)


def source_name(path: Path, layer: str) -> str:
    return path.name if layer == path.stem else f"{path.name}, {layer}"


def read_only(path: Path) -> closing[sqlite3.Connection]:
    # as_uri() would put a network share's server where SQLite wants no host.
    location = path.resolve().as_uri().removeprefix("file:")
    return closing(sqlite3.connect(f"file:{'' if location.startswith('///') else '//'}{location}?mode=ro", uri=True))


@contextmanager
def checked(path: Path) -> Iterator[None]:
    """Whatever goes wrong in reading this file comes out as Unreadable."""
    try:
        limits.check_file(path)
        yield
    except (Unreadable, Cancelled):
        raise
    except MissingPackage as error:
        raise Unreadable(str(error)) from error
    except Exception as error:  # each library has its own errors for a damaged file
        lacking = "it lacks " if isinstance(error, KeyError) else ""
        raise Unreadable(f"cannot be read: {lacking}{error}") from error


def _read_map(path: Path, layer: str | None) -> gpd.GeoDataFrame:
    with warnings.catch_warnings(), _undisturbed(path) as file:
        warnings.filterwarnings("ignore", "Measured")
        frame = gpd.read_file(file.absolute(), layer=layer)
    limits.at_most(len(frame), limits.ROWS, "rows")
    if isinstance(frame, gpd.GeoDataFrame) and hasattr(shapely, "get_num_coordinates"):
        limits.at_most(shapely.get_num_coordinates(frame.geometry.values).sum(), limits.VERTICES, "vertices")
    return frame


@contextmanager
def _undisturbed(path: Path) -> Iterator[Path]:
    """A copy, if the file is being edited: a GDAL with a SQLite of its own would delete the journal that QGIS uses."""
    if not limits.is_being_edited(path):
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="dijktoets-") as folder:
        with read_only(path) as original, closing(sqlite3.connect(Path(folder, path.name))) as copy:
            copy.execute("PRAGMA synchronous = OFF")
            original.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        yield Path(folder, path.name)


def _sheet_lines(path: Path, name: str, known: Collection[str]) -> sheets.Lines:
    with _workbook(path) as workbook:
        sheet, hidden = workbook[name], false_blanks(path, name)
        sheet.reset_dimensions()  # some programs store a wrong size, which would cut rows off
        everything = sheets.filled_lines(hidden.with_formulas(sheet.iter_rows(values_only=True)))
    lines = hidden.with_merged(sheets.from_header(everything, known), everything)
    if UNCOMPUTED in lines[0][1]:
        raise Unreadable("has a formula without a stored value in its header", lines[0][0])
    return lines


def _workbook(path: Path) -> closing[Any]:
    return closing(optional("openpyxl").load_workbook(path, read_only=True, data_only=True))

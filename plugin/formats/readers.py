"""One file into layers: CSV, workbooks and map files."""

from __future__ import annotations

import codecs
import csv
import io
import re
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..environment import MissingPackage, optional
from .jarkus import read_jarkus
from .layer import Layer, Unreadable

TABLE_SUFFIXES = (".csv", ".xlsx", ".jrk")
MAP_SUFFIXES = (".gpkg", ".shp", ".geojson")
_NOT_DATA = ("layer_styles", "qgis_projects")
_DECIMAL_COMMA = re.compile(r"[+-]?(\d*,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+|\d*,\d+[eE][+-]?\d+)")


def layer_names(path: Path) -> list[str]:
    """The layers of a GeoPackage or the sheets of a workbook; for any other file its stem."""
    with _explained():
        if path.suffix.lower() == ".gpkg":
            with read_only(path) as database:
                query = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
                return [name for (name,) in database.execute(query) if name not in _NOT_DATA]
        if path.suffix.lower() == ".xlsx":
            with _workbook(path) as workbook:
                return [sheet.title for sheet in workbook.worksheets]
    return ["jarkus" if path.suffix.lower() == ".jrk" else path.stem]


def read_layer(path: Path, name: str) -> Layer:
    suffix = path.suffix.lower()
    source = path.name if name == path.stem else f"{path.name}, {name}"
    with _explained():
        if suffix == ".csv":
            return _read_csv(path)
        if suffix == ".jrk":
            return read_jarkus(path)
        if suffix == ".xlsx":
            with _workbook(path) as workbook:
                sheet = workbook[name]
                sheet.reset_dimensions()  # some programs store a wrong size, which would cut rows off
                return _table(enumerate(sheet.iter_rows(values_only=True), 1), source, path, decimal="")
        frame = gpd.read_file(path, layer=name) if suffix == ".gpkg" else gpd.read_file(path)
        return Layer.from_frame(frame, source, path)


def read_only(path: Path) -> closing[sqlite3.Connection]:
    # as_uri() would put a network share's server where SQLite wants no host.
    location = path.resolve().as_uri().removeprefix("file:")
    return closing(sqlite3.connect(f"file:{'' if location.startswith('///') else '//'}{location}?mode=ro", uri=True))


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except MissingPackage as error:
        raise Unreadable(str(error)) from error
    except Exception as error:  # each library has its own errors for a damaged file
        raise Unreadable(f"cannot be read: {error}") from error


def _workbook(path: Path) -> closing[Any]:
    return closing(optional("openpyxl").load_workbook(path, read_only=True, data_only=True))


def _read_csv(path: Path) -> Layer:
    text = _decode(path.read_bytes())
    header = next((line for line in text.splitlines() if line.strip()), "")
    delimiter = max(",;\t", key=header.count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        lines = [(reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        raise Unreadable(f"has a quotation mark that is not closed properly ({error})", reader.line_num) from error
    filled = [(row, cells) for row, cells in lines if any(cell.strip() for cell in cells)]
    for row, cells in filled:
        if len(cells) != len(filled[0][1]) and (len(cells) < len(filled[0][1]) or any(cells[len(filled[0][1]) :])):
            raise Unreadable(f"has {len(cells)} cells where the header has {len(filled[0][1])}", row)
    decimal = "." if delimiter == "," else _decimal_sign({cell.strip() for _, cells in filled for cell in cells})
    return _table(filled, path.name, path, decimal)


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")  # what Excel writes on a Dutch Windows


def _decimal_sign(cells: set[str]) -> str:
    """The sign that appears where it cannot be a thousands separator, if only one does."""
    signs = [
        sign
        for sign in ",."
        if any(sign in cell and _DECIMAL_COMMA.fullmatch(cell.replace(sign, ",")) for cell in cells)
    ]
    return signs[0] if len(signs) == 1 else ""


def _table(lines: Iterable[tuple[int, Sequence[Any]]], source: str, path: Path, decimal: str) -> Layer:
    filled = [(row, cells) for row, cells in lines if any(map(_has_value, cells))]
    if not filled:
        raise Unreadable("is empty")
    (_, header), *body = filled
    width = max(len(cells) for _, cells in filled)
    names = [str(name).strip() if _has_value(name) else "" for name in header] + [""] * (width - len(header))
    frame = pd.DataFrame([[*cells, *[None] * (width - len(cells))] for _, cells in body], columns=names, dtype=object)
    return Layer(frame, np.array([row for row, _ in body], dtype=int), None, source, path, decimal)


def _has_value(cell: Any) -> bool:
    return cell is not None and str(cell).strip() != ""

"""CSV files and worksheets as people save them."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..columns import name_key
from . import limits
from .layer import Layer, Unreadable
from .units import split_header

Lines = list[tuple[int, Sequence[Any]]]
_DECIMAL_COMMA = re.compile(r"[+-]?(\d*,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+|\d*,\d+[eE][+-]?\d+)")
_BRACKETED = re.compile(r"\s*[\[(].*[\])]\s*")
_TITLE_ROWS = 20


def decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    if b"\0" in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")  # what Excel writes on a Dutch Windows


def csv_lines(path: Path, known: Collection[str] = ()) -> tuple[Lines, str]:
    """From the header on, without blank rows; and the decimal sign."""
    text = decode(path.read_bytes())
    limits.at_most(text.count("\n"), limits.ROWS, "rows")
    top = list(itertools.islice(filter(str.strip, io.StringIO(text[: 1 << 20], newline="")), _TITLE_ROWS))
    delimiter = max(",;\t", key=lambda sign: max((_likeness(line.split(sign), known) for line in top), default=(0, 0)))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        lines = from_header(filled_lines((reader.line_num, cells) for cells in reader), known)
    except csv.Error as error:
        raise Unreadable(f"has a quotation mark that is not closed properly ({error})", reader.line_num) from error
    return lines, "." if delimiter == "," else _decimal_sign({cell.strip() for _, cells in lines for cell in cells})


def read_csv(path: Path, known: Collection[str] = ()) -> Layer:
    """`known` are the keys of the column names by which a header is told from a title."""
    lines, decimal = csv_lines(path, known)
    width = len(lines[0][1])
    for row, cells in lines:
        if len(cells) != width and (len(cells) < width or any(cells[width:])):
            raise Unreadable(f"has {len(cells)} cells where the header has {width}", row)
    return as_layer(lines, path.name, path, decimal)


def filled_lines(lines: Iterable[tuple[int, Sequence[Any]]]) -> Lines:
    filled = list(itertools.islice((line for line in lines if any(map(_has_value, line[1]))), limits.ROWS + 1))
    limits.at_most(len(filled), limits.ROWS, "rows")
    if not filled:
        raise Unreadable("is empty")
    return filled


def from_header(filled: Lines, known: Collection[str]) -> Lines:
    matches = [_likeness(cells, known)[0] for _, cells in filled[:_TITLE_ROWS]]
    return filled[matches.index(max(matches)) :]


def as_layer(lines: Lines, source: str, path: Path, decimal: str) -> Layer:
    """A row of units in brackets, right under the header, is part of it."""
    (_, header), *body = lines
    width = max(len(cells) for _, cells in lines)
    limits.at_most(width, limits.COLUMNS, "columns")
    names = [str(name).strip() if _has_value(name) else "" for name in header] + [""] * (width - len(header))
    if body and all(_BRACKETED.fullmatch(str(cell)) for cell in body[0][1] if _has_value(cell)):
        units = itertools.zip_longest(names, body.pop(0)[1])
        names = [f"{name} {unit}" if _has_value(unit) else name for name, unit in units]
    frame = pd.DataFrame([[*cells, *[None] * (width - len(cells))] for _, cells in body], columns=names, dtype=object)
    return Layer(frame, np.array([row for row, _ in body], dtype=int), None, source, path, decimal)


def _likeness(cells: Sequence[Any], known: Collection[str]) -> tuple[int, int]:
    names = {name_key(split_header(str(cell)[:200].strip('"\r\n '))[0]) for cell in cells[: limits.COLUMNS]}
    return sum(name in known for name in names), len(cells)


def _decimal_sign(cells: set[str]) -> str:
    """The sign that appears where it cannot be a thousands separator, if only one does."""
    signs = [
        sign
        for sign in ",."
        if any(sign in cell and _DECIMAL_COMMA.fullmatch(cell.replace(sign, ",")) for cell in cells)
    ]
    return signs[0] if len(signs) == 1 else ""


def _has_value(cell: Any) -> bool:
    return cell is not None and str(cell).strip() != ""

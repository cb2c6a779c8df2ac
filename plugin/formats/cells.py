"""What one cell means. Each reader gives a value, or raises BadCell with the cause."""

from __future__ import annotations

import datetime
import math
import numbers
import re
from typing import Any

import numpy as np

from ..columns import Column, name_key

UNCOMPUTED = "#UNCOMPUTED!"
"""Stands in a worksheet's cell whose formula has no stored value."""
_ERROR = re.compile(r"#(N/[AB]|(NAME|NAAM)\?|(DIV|DEEL)/0!|[A-Z_.]{3,}!)|(Err|Fout):\d{3}")
_NO_NAME = {"", "-", "\N{EN DASH}", "n.v.t.", "n.v.t", "nvt"}
_BLANKS = _NO_NAME | {"null"}
_YES = {"yes", "y", "true", "1", "ja", "j", "waar"}
_NO = {"no", "n", "false", "0", "nee", "onwaar"}
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., \xa0])\d{3}(\1\d{3})*(?:([.,])\d+)?")
_PERHAPS_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_MONTH = "jan|feb|m[ar][rt]|apr|m[ae][iy]|jun|jul|aug|sep|o[ck]t|nov|dec"
_DATE = re.compile(rf"\d+[-/ ]({_MONTH})\b.*|({_MONTH})[-/ ]\d+|\d\d?[-/]\d\d?[-/]\d{{4}}|\d{{4}}-\d\d-\d\d.*", re.I)


class BadCell(ValueError):
    pass


class Ambiguous(BadCell):
    def __init__(self, text: str, sign: str) -> None:
        whole = text.replace(sign, "")
        super().__init__(f"'{text}' is ambiguous: write {whole} for the whole number, or {text}0 for the decimal one")
        self.whole = float(whole)


def read_text(cell: Any) -> str:
    if isinstance(cell, str) and _ERROR.fullmatch(cell.strip()):
        if cell == UNCOMPUTED:
            raise BadCell("is a formula without a stored value; open the workbook, let it compute, and save it")
        raise BadCell(f"holds the error value {cell.strip()}")
    if isinstance(cell, (datetime.date, datetime.time, np.datetime64)):
        raise BadCell(date_cause(cell))
    if isinstance(cell, (float, np.floating)) and float(cell).is_integer():
        return str(int(cell))  # a column of ids with a blank in it is stored as decimals
    return str(cell).strip()


def is_saved_date(text: str) -> bool:
    """Such as 16-jan, which is how a CSV file gets the trajectory 16-1."""
    return bool(_DATE.fullmatch(text))


def date_cause(cell: Any) -> str:
    return f"is the date {cell}; the spreadsheet changed what was typed, so format the column as text"


def read_name(cell: Any) -> str:
    text = read_text(cell)
    return "" if text.casefold() in _NO_NAME else text


def read_choice(cell: Any, column: Column) -> str:
    text = read_text(cell)
    for choice, spellings in column.choices.items():
        if name_key(text) in map(name_key, (choice, *spellings)):
            return choice
    if text.casefold() in _BLANKS:
        return ""
    raise BadCell(f"'{text}' is not one of: {', '.join(column.choices)}")


def read_flag(cell: Any) -> float:
    text = read_text(cell).casefold()
    if text not in _BLANKS | _YES | _NO:
        raise BadCell(f"'{cell}' is neither yes nor no")
    return math.nan if text in _BLANKS else float(text in _YES)


def read_number(cell: Any, decimal: str) -> float:
    if isinstance(cell, numbers.Real) and not isinstance(cell, bool):
        return float(cell)
    text = read_text(cell).replace("\N{MINUS SIGN}", "-")
    if text.casefold() in _BLANKS:
        return math.nan
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped[1] != grouped[3] and (grouped[2] or grouped[3] or grouped[1] not in ".,"):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if not _NUMBER.fullmatch(text):
        raise BadCell(f"'{text}' is not a number")
    doubtful = _PERHAPS_THOUSANDS.fullmatch(text)
    if doubtful and doubtful[1] != decimal:
        raise Ambiguous(text, doubtful[1])
    return float(text.replace(",", "."))


def read_probability(cell: Any, decimal: str) -> float:
    """A number, or a ratio such as 1/3000 or 1:3000."""
    ratio = re.fullmatch(r"\s*1\s*[/:]\s*(\S+)\s*", cell) if isinstance(cell, str) else None
    if ratio is None:
        return read_number(cell, decimal)
    period = read_number(ratio[1], decimal="")  # 1/30.000 is hardly meant as 1/30
    if not period > 0:
        raise BadCell(f"'{cell}' is not a probability")
    return 1 / period


def read_norm(cell: Any) -> float:
    """A probability per year, also given as a return period."""
    value = read_probability(cell, decimal="")
    return 1 / value if 1 < value < math.inf else value

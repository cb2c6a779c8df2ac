"""Writing workbooks and CSV files in which text stays text."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ..environment import optional
from ..progress import Progress, silent

_ROWS_PER_SHEET = 1_048_575
_ROWS_PER_REPORT = 5000
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_SPARE_ROWS = 1000


@dataclass(frozen=True)
class Sheet:
    frame: pd.DataFrame
    notes: Mapping[str, str] = field(default_factory=dict)
    """Shown when the mouse is on a header."""
    text_columns: Collection[str] = ()
    """Formatted as text, so that Excel does not make a date of 16-1."""
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)


def write_csv(frame: pd.DataFrame, path: Path, trusted: Collection[str] = ()) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe, except in the `trusted` columns."""
    frame = frame.copy()
    for name in frame.columns:
        if frame[name].dtype.kind == "O" and name not in trusted:
            frame[name] = frame[name].map(_defused)
    frame.to_csv(path, index=False, encoding="utf-8-sig")


def write_workbook(sheets: Mapping[str, Sheet], path: Path, progress: Progress = silent) -> None:
    """A table too long for one sheet runs on in `name_2` and so on."""
    workbook = optional("openpyxl").Workbook(write_only=True)
    try:
        for index, (name, sheet) in enumerate(sheets.items()):
            for number, start in enumerate(range(0, max(len(sheet.frame), 1), _ROWS_PER_SHEET), 1):
                worksheet = workbook.create_sheet(name if number == 1 else f"{name}_{number}")
                _write_header(worksheet, sheet)
                as_text = [column in sheet.text_columns for column in sheet.frame.columns]
                rows = sheet.frame.iloc[start : start + _ROWS_PER_SHEET].itertuples(index=False)
                for row, values in enumerate(rows, start):
                    if row % _ROWS_PER_REPORT == 0:
                        progress((index + row / len(sheet.frame)) / len(sheets), f"Writing {name}")
                    worksheet.append([_cell(worksheet, *each) for each in zip(values, as_text)])
    finally:
        workbook.save(path)  # also after a failure, since only this closes the sheets' temporary files


def _defused(value: object) -> object:
    risky = isinstance(value, str) and _FORMULA.match(value) and not _PLAIN_NUMBER.fullmatch(value)
    return f"'{value}" if risky else value


def _write_header(worksheet: Any, sheet: Sheet) -> None:
    from openpyxl.comments import Comment
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    worksheet.freeze_panes = "A2"
    header = []
    for number, name in enumerate(sheet.frame.columns, 1):
        letter = get_column_letter(number)
        longest = max((len(value) for value in sheet.frame[name].iloc[:200] if isinstance(value, str)), default=0)
        worksheet.column_dimensions[letter].width = min(max(len(name), longest, 9) + 3, 90)
        if name in sheet.text_columns:
            worksheet.column_dimensions[letter].number_format = "@"
        if name in sheet.choices:
            validation = DataValidation(type="list", formula1=f'"{",".join(sheet.choices[name])}"', allow_blank=True)
            validation.add(f"{letter}2:{letter}{len(sheet.frame) + _SPARE_ROWS}")
            worksheet.data_validations.append(validation)
        cell = _cell(worksheet, name, as_text=True)
        cell.font = Font(bold=True)
        if name in sheet.notes:
            cell.comment = Comment(sheet.notes[name], "Dijktoets", height=130, width=320)
        header.append(cell)
    worksheet.append(header)


def _cell(worksheet: Any, value: Any, as_text: bool) -> Any:
    if isinstance(value, float) and math.isinf(value):
        value = str(value)
    if not isinstance(value, str):
        return None if pd.isna(value) else value
    if not as_text and not value.startswith(("=", "#")):
        return _NOT_IN_XML.sub(" ", value)
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(worksheet, _NOT_IN_XML.sub(" ", value))
    cell.data_type, cell.number_format = "s", "@"
    return cell

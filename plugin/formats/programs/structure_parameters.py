"""Riskeer's table of structure parameters: a row per structure and parameter id."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ...columns import name_key
from .. import cells, sheets
from ..layer import Unreadable
from ..readers import checked

HEADER = (
    "Identificatie",
    "Kunstwerken.identificatie",
    "AlfanumeriekeWaarde",
    "NumeriekeWaarde",
    "Standaardafwijking.variatie",
    "Boolean",
)


class Parameter(NamedTuple):
    """Blank numbers are NaN."""

    text: str
    value: float
    spread: float
    is_deviation: float
    row: int


def read_structure_parameters(path: Path) -> dict[str, dict[str, Parameter]]:
    """By structure, and by id in capitals."""
    wanted = list(map(name_key, HEADER))
    with checked(path):
        layer, found = sheets.read_csv(path, wanted), dict[str, dict[str, Parameter]]()
        keys = list(map(name_key, layer.attributes.columns))
        if wrong := [name for name, key in zip(HEADER, wanted) if keys.count(key) != 1]:
            raise Unreadable(f"needs the column {', '.join(wrong)} once")
        records = layer.attributes.iloc[:, list(map(keys.index, wanted))].to_numpy()
        for row, (structure, code, text, value, spread, kind) in zip(layer.rows.tolist(), records):
            own, code = found.setdefault(structure.strip(), {}), code.strip().upper()
            if code in own:
                raise Unreadable(f"has {code} of {structure} twice", row)
            try:
                numbers = (cells.read_number(each, layer.decimal or ".") for each in (value, spread))
                own[code] = Parameter(text.strip(), next(numbers), next(numbers), cells.read_flag(kind), row)
            except cells.BadCell as error:
                raise Unreadable(f"{code}: {error}", row) from error
        return found

"""Exceedance lines from Hydra-NL and Hydra-Ring, and the statutory load databases."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...environment import optional
from .. import sheets
from ..layer import Unreadable
from ..readers import checked, read_only
from .text import number, word_lines

_RAREST, _OFTENEST = 1e-12, 1000.0  # per year; lines run on to 0


class ExceedanceLine(NamedTuple):
    level: Floats
    frequency: Floats
    """Per year."""
    rows: Ints


def read_line(path: Path) -> ExceedanceLine:
    """hfreq.txt or ffq.txt, the same as CSV, or a DESIGNTABLE, whose probabilities become frequencies."""
    with checked(path):
        (row, head), *body = sheets.csv_lines(path)[0] if path.suffix.lower() == ".csv" else word_lines(path)
        is_ring = head[0].lower() == "value"
        if len(head) == 1 and number(head[0], row) != len(body):
            raise Unreadable(f"announces {head[0]} rows, but has {len(body)}", row)
        for row, cells in body:
            if len(cells) != (4 if is_ring else 2):
                raise Unreadable(f"has {len(cells)} numbers, not {4 if is_ring else 2}", row)
            if not 0 <= number(cells[1], row) <= (1 if is_ring else np.inf):
                raise Unreadable(f"{cells[1]} is no chance of exceedance", row)
        level, chance = np.array([[number(cell, row) for cell in cells[:2]] for row, cells in body]).reshape(-1, 2).T
        with np.errstate(divide="ignore"):
            return _usable(level, -np.log1p(-chance) if is_ring else chance, np.array([row for row, _ in body]))


def read_locations(path: Path) -> dict[str, tuple[float, float]]:
    with checked(path), read_only(path) as database:
        query = "SELECT Name, XCoordinate, YCoordinate FROM HRDLocations WHERE LocationTypeId > 1"
        found: dict[str, tuple[float, float]] = {}
        for name, x, y in database.execute(query):
            if found.setdefault(str(name), (number(x), number(y))) != (number(x), number(y)):
                raise Unreadable(f"has {name} twice")
        return found


def compute_line(path: Path, location: str) -> ExceedanceLine:
    """By pydra-core, with the database's model uncertainty."""
    with checked(path), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pydra = optional("pydra_core")
        if "'" in location:  # pydra-core pastes it into its SQL
            raise Unreadable(f"has a quotation mark in the name {location}")
        found = pydra.ExceedanceFrequencyLine("h").calculate(pydra.HRDatabase(str(path)).create_location(location))
        return _usable(found.level, found.exceedance_frequency, np.arange(len(found.level)) + 1)


def _usable(level: Floats, frequency: Floats, rows: Ints) -> ExceedanceLine:
    """Of levels with the same frequency, the highest counts."""
    order = np.argsort(level, kind="stable")
    kept = order[(frequency[order] > 0) & (frequency[order] <= _OFTENEST)]
    kept = kept[(frequency[kept] >= _RAREST) | (np.arange(len(kept)) < 2)]
    if len(kept) < 2:
        raise Unreadable("has fewer than two points")
    kept = kept[np.append(np.diff(frequency[kept]) != 0, True)]
    return ExceedanceLine(level[kept], frequency[kept], rows[kept])

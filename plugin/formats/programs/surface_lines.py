"""Riskeer's surface lines, and their characteristic points (.krp.csv)."""

from __future__ import annotations

import itertools
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...columns import name_key
from .. import sheets
from ..layer import Unreadable
from ..readers import checked
from .text import number

ID_COLUMNS = ("locationid", "profielnaam")


def read_surface_lines(path: Path) -> dict[str, Floats]:
    """By id: a row of x, y and z per point, from the water to the land."""
    with checked(path):
        (_, header), *body = sheets.csv_lines(path)[0]
        keys, found = list(map(name_key, header)), {}
        name, first = _id_column(keys), keys.index("x1")
        for row, cells in body:
            values = [number(cell, row) for cell in itertools.takewhile(str.strip, cells[first:])]
            if len(values) % 3 or len(values) < 6 or any(map(str.strip, cells[first + len(values) :])):
                raise Unreadable("needs two or more points of x, y and z, without a blank between", row)
            if cells[name].strip() in found:
                raise Unreadable(f"has {cells[name]} twice", row)
            points = found[cells[name].strip()] = np.array(values).reshape(-1, 3)
            if (points[0, :2] == points[-1, :2]).all() or (np.diff(along(points, points)) < -1e-6).any():
                raise Unreadable("doubles back, or has no length", row)
        return found


def read_characteristic_points(path: Path) -> dict[str, tuple[int, dict[str, Floats]]]:
    """By id: its row, and x, y and z by the key of each point's name. Absent points are left out."""
    with checked(path):
        layer, found = sheets.read_csv(path), {}
        keys = list(map(name_key, layer.attributes.columns))
        columns = {key[1:]: [keys.index(axis + key[1:]) for axis in "xyz"] for key in keys if key.startswith("x")}
        for row, cells in zip(layer.rows.tolist(), layer.attributes.to_numpy()):
            name = cells[_id_column(keys)].strip()
            if name in found:
                raise Unreadable(f"has {name} twice", row)
            points = {key: np.array([number(cell, row) for cell in cells[at]]) for key, at in columns.items()}
            found[name] = row, {key: xyz for key, xyz in points.items() if (xyz != -1).any()}
        return found


def along(line: Floats, points: Floats) -> Floats:
    """Riskeer's L: from the line's first point towards its last."""
    direction = line[-1, :2] - line[0, :2]
    return (points[..., :2] - line[0, :2]) @ direction / np.hypot(*direction)


def _id_column(keys: list[str]) -> int:
    if not set(keys) & set(ID_COLUMNS):
        raise Unreadable("has no column LOCATIONID or Profielnaam")
    return next(index for index, key in enumerate(keys) if key in ID_COLUMNS)

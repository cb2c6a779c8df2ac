"""A result's trajectories as Riskeer knows them: unbroken lines in RD New, with names that suit a file."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
from shapely.geometry import LineString
from shapely.ops import substring

from ..arrays import objects
from ..geometry.crs import RD_NEW
from ..geometry.shapes import geo_series


class Piece(NamedTuple):
    start: float
    end: float
    line: LineString

    def between(self, start: float, end: float) -> Any:
        """By chainage, which was measured in the study's own CRS. A point if the two are equal."""
        shares = np.clip((np.array([start, end]) - self.start) / (self.end - self.start), 0, 1)
        return substring(self.line, *shares, normalized=True)


def pieces_of(trajectories: gpd.GeoDataFrame, name: str) -> list[Piece]:
    (shape,) = trajectories.geometry[trajectories["trajectory"] == name]
    lines = geo_series(objects(list(getattr(shape, "geoms", [shape]))), trajectories.crs)
    joints = np.append(0, np.cumsum(lines.length.to_numpy()))
    return list(map(Piece, joints[:-1], joints[1:], lines.to_crs(RD_NEW)))


def piece_at(pieces: list[Piece], chainage: float) -> Piece:
    return next((each for each in pieces if chainage <= each.end), pieces[-1])


def plain_names(names: Iterable[str]) -> dict[str, str]:
    """Distinct whatever their case, and without what a path, a CSV line or a spreadsheet would read as more."""
    found, taken = dict[str, str](), set[str]()
    for name in dict.fromkeys(names):
        plain = stem = re.sub(r"[^\w .-]|^[ .-]|[ .]$", "_", name[:100], flags=re.ASCII) or "_"
        while plain.casefold() in taken:
            plain = f"{stem}_{len(taken)}" if plain == stem else plain + "_"
        found[name] = plain
        taken.add(plain.casefold())
    return found

"""The rows that other programs' files give, and the map that they are placed on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from pyproj import Transformer

from ...arrays import Floats, objects
from ...columns import name_key
from ...formats.layer import Layer, Unreadable
from ...formats.readers import read_layer
from ...geometry.crs import RD_NEW, project
from ...geometry.locating import Positions
from ...geometry.shapes import geo_series
from ...problems import Problem, Problems, abridged
from .detect import Found, Kind

_Parsed = TypeVar("_Parsed")


class Origin(NamedTuple):
    path: Path
    row: int = 1


class _Row(NamedTuple):
    origin: Origin
    values: Mapping[str, Any]
    shape: Any
    fault: str


@dataclass
class ImportedFiles:
    """Shapes and coordinates are in RD New."""

    found: Found
    problems: Problems
    rows: dict[str, list[_Row]] = field(default_factory=lambda: defaultdict(list))
    normals: list[tuple[Floats, float]] = field(default_factory=list)
    """Points on the dike, with the direction of the water."""
    served: dict[str, Floats] = field(default_factory=dict)
    """The load locations that calculations name, with a point that each serves."""
    read: dict[Path, None] = field(default_factory=dict)
    directions: list[tuple[Origin, Floats, float]] = field(default_factory=list)
    """The profiles that state their own normal: where each lies, and that normal."""
    network: Any = None
    _profile_names: set[str] = field(default_factory=set)

    def parse(self, path: Path, parser: Callable[[Path], _Parsed]) -> _Parsed | None:
        """A file that cannot be read stops the run, once all have been tried."""
        self.read[path] = None
        try:
            return parser(path)
        except Unreadable as error:
            self.problems.error(Problem("study", str(error), error.rows, source=self.found.label(path)))
            return None

    def each(self, kind: Kind, parser: Callable[[Path], _Parsed]) -> Iterator[tuple[Path, _Parsed]]:
        for path in self.found.files[kind]:
            if (parsed := self.parse(path, parser)) is not None:
                yield path, parsed

    def add(self, layer: str, origin: Origin, values: Mapping[str, Any], shape: Any = None, fault: str = "") -> None:
        self.rows[layer].append(_Row(origin, values, shape, fault))

    def problem(self, origin: Origin | Path, cause: str, layer: str = "study") -> Problem:
        if isinstance(origin, Path):
            return Problem(layer, cause, source=self.found.label(origin))
        return Problem(layer, cause, (origin.row,), source=self.found.label(origin.path))

    def warn(self, origin: Origin | Path, cause: str, layer: str = "study") -> None:
        self.problems.warn(self.problem(origin, cause, layer))

    def profile_name(self, name: str, origin: Origin) -> str:
        """A name of its own for each profile, so that none takes the place of a namesake."""
        own, number = name, 1
        while own.casefold() in self._profile_names:
            number += 1
            own = f"{name} ({number})"
        self._profile_names.add(own.casefold())
        if own != name:
            self.warn(origin.path, f"{name} is also the id of another profile; this one counts as {own}", "profiles")
        return own

    def locate(self, xy: Floats) -> Positions:
        points = np.reshape(xy, (-1, 2)).astype(float)
        if self.network.crs != RD_NEW:
            points = np.column_stack(
                Transformer.from_crs(RD_NEW, self.network.crs, always_xy=True).transform(*points.T)
            )
        return self.network.locate(points, np.full(len(points), -1))

    def place(self, xy: Floats) -> dict[str, Any]:
        found = self.locate(xy)
        return {"trajectory": self.network.names[found.route[0]], "chainage_m": found.chainage[0]}

    def layer(self, name: str) -> Layer:
        origins, values, shapes, faults = zip(*self.rows[name])
        files = tuple(dict.fromkeys(origin.path for origin in origins))
        geometry = geo_series(objects(shapes), RD_NEW) if any(shape is not None for shape in shapes) else None
        return Layer(
            pd.DataFrame(list(values), dtype=object),
            np.array([origin.row for origin in origins]),
            geometry,
            abridged([self.found.label(path) for path in files], 3),
            files=files,
            sources=objects([self.found.label(origin.path) for origin in origins]),
            faults={position: ("", fault) for position, fault in enumerate(faults) if fault},
        )


def read_records(path: Path) -> list[tuple[Origin, dict[str, Any], Any]]:
    """A table or map file: each row's origin, its cells by the key of their column, and its shape in RD New."""
    layer = read_layer(path, path.stem)
    if layer.geometry is not None:
        own = layer.geometry if layer.geometry.crs else layer.geometry.set_crs(RD_NEW)
        try:
            layer = replace(layer, geometry=project(own, geo_series(objects([]), RD_NEW).crs))
        except ValueError as error:
            raise Unreadable(str(error)) from error
    shapes = [None] * len(layer.rows) if layer.geometry is None else list(layer.geometry)
    keys, cells = list(map(name_key, layer.attributes.columns)), layer.attributes.astype(object)
    return [
        (Origin(path, row), dict(zip(keys, values)), None if shape is None or shape.is_empty else shape)
        for row, values, shape in zip(layer.rows.tolist(), cells.where(cells.notna(), None).to_numpy(), shapes)
    ]


def records_with(*fields: str) -> Callable[[Path], list[tuple[Origin, dict[str, Any], Any]]]:
    """A shapefile is recognised by its header, but GDAL may find other fields in a damaged one."""

    def read(path: Path) -> list[tuple[Origin, dict[str, Any], Any]]:
        records = read_records(path)
        if lacking := [name for name in fields if records and name not in records[0][1]]:
            raise Unreadable(f"lacks {', '.join(lacking)}")
        return records

    return read


def text_of(cell: Any) -> str:
    if cell is None or cell != cell:
        return ""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip()

"""A layer read by its declaration: typed columns under their own names, and what is wrong in them."""

from __future__ import annotations

import difflib
import functools
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..arrays import Array, Flags, Floats, Ints, Texts, indices, texts
from ..columns import Column, TableSpec, name_key
from ..problems import Problem, Problems, abridged, suggestion
from . import cells
from .layer import Layer
from .units import conversion, split_header

_SHAPEFILE_NAME_LENGTH = 10
NOT_CONVERTED = "not_converted"
"""The field in which a converted study keeps the cells that its typed columns cannot hold."""
_TELLING_LENGTH = 7
_A_TYPO = 0.9
_BARE = ("start", "end", "van", "tot", "eind", "chainage", "distance", "offshore")
_NUMBERED_BY_SHAPEFILE = re.compile(r"(\w{8})_\d")


@dataclass
class Table:
    """Blanks and unusable cells are NaN or empty text. Every declared column is there, given or not."""

    spec: TableSpec
    source: str
    rows: Ints
    geometry: gpd.GeoSeries | None = None
    values: dict[str, Array] = field(default_factory=dict)
    given: set[str] = field(default_factory=set)
    faults: dict[int, list[Problem]] = field(default_factory=lambda: defaultdict(list))
    """Unusable cells by position. Whoever uses the table decides what they cost."""
    measured: dict[str, Flags] = field(default_factory=dict)
    """The blanks that the map has filled."""
    inherited: dict[str, Flags] = field(default_factory=dict)
    """The blanks that a row's structure has filled."""
    from_sites: set[str] = field(default_factory=set)
    """The columns that stay blank where a row's site has a fault."""
    sources: Texts | None = None
    """The file of each row, where there are several."""
    lookalikes: dict[str, str] = field(default_factory=dict)
    """Per yes-or-no column, a field that is not read though its name nearly matches."""
    misspelt: dict[str, str] = field(default_factory=dict)
    """Per other column, a field that is not read though it differs by a letter or two."""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, column: str) -> Array:
        return self.values[column]

    def filled(self, column: str) -> Flags:
        values = self.values[column]
        return values != "" if values.dtype == object else ~np.isnan(values)

    def question_headers(self) -> dict[str, str]:
        """Per yes-or-no column, its own name if the table has it; else that of a field that looks like it."""
        asked = {column.name for column in self.spec.columns if column.kind == "flag"} & self.given
        return {**self.lookalikes, **{name: name for name in sorted(asked)}}

    def fill(self, column: str, values: Floats, from_site: bool = True) -> None:
        """With what the map shows. What the user typed goes first, also if it cannot be used."""
        where = self.measured[column] = ~self.filled(column) & ~self.faulty(column) & np.isfinite(values)
        self.values[column] = np.where(where, values, self[column])
        self.from_sites = self.from_sites | {column} if from_site else self.from_sites

    def problem(self, positions: Iterable[int], column: str, cause: str) -> Problem:
        own = list(positions)
        source = self.source if self.sources is None or not own else abridged(sorted(set(self.sources[own])), 3)
        return Problem(self.spec.name, cause, tuple(sorted(set(self.rows[own].tolist()))), column, source)

    def add_fault(self, position: int, column: str, cause: str) -> None:
        self.faults[int(position)].append(self.problem([position], column, cause))

    def add_faults(self, where: Flags, column: str, cause: str) -> None:
        for position in indices(where):
            self.add_fault(position, column, cause)

    def faulty(self, *columns: str) -> Flags:
        """The rows with a fault in one of these columns; in any, if none is named."""
        mask = np.zeros(len(self), dtype=bool)
        for position, faults in self.faults.items():
            mask[position] = not columns or any(fault.column in columns for fault in faults)
        return mask

    def fault_text(self, position: int, problems: Problems) -> str:
        """Warn of a row's faults, and give them as a reason."""
        return "; ".join(problems.warn(fault) for fault in self.faults.get(int(position), []))

    def extended(self, other: Table) -> Table:
        both = (self, other)
        faults = {**self.faults, **{position + len(self): own for position, own in other.faults.items()}}
        geometry = None if self.geometry is None else self.geometry.reindex(range(len(self) + len(other)))
        return replace(
            self,
            rows=np.append(self.rows, other.rows),
            geometry=geometry,
            values={name: np.append(self[name], other[name]) for name in self.values},
            given=self.given | other.given,
            faults=defaultdict(list, faults),
            sources=np.concatenate([texts(len(t), t.source) if t.sources is None else t.sources for t in both]),
        )

    def take(self, positions: Ints) -> Table:
        faults: dict[int, list[Problem]] = defaultdict(list)
        for new in indices(self.faulty()[positions]):
            faults[new] = list(self.faults[positions[new]])
        return replace(
            self,
            rows=self.rows[positions],
            geometry=None if self.geometry is None else self.geometry.iloc[positions].reset_index(drop=True),
            values={name: values[positions] for name, values in self.values.items()},
            faults=faults,
            sources=None if self.sources is None else self.sources[positions],
            measured={name: flags[positions] for name, flags in self.measured.items()},
            inherited={name: flags[positions] for name, flags in self.inherited.items()},
        )


def read_table(layer: Layer, spec: TableSpec, problems: Problems) -> Table:
    table = Table(spec, layer.source, layer.rows, layer.geometry, sources=layer.sources)
    positions = _match_headers(layer, table, problems)
    table.given = set(positions)
    for column in spec.all_columns:
        if column.name in positions:
            table.values[column.name] = _read_column(layer, *positions[column.name], column, table)
        else:
            table.values[column.name] = texts(len(table)) if column.is_text else np.full(len(table), np.nan)
    for position, (name, cause) in layer.faults.items():
        table.add_fault(position, name, cause)
    if NOT_CONVERTED in layer.attributes:
        _add_stored_faults(layer.attributes[NOT_CONVERTED], table)
    return table


def stored_faults(table: Table) -> Texts:
    """For the field NOT_CONVERTED: a line for each cell that could not be used."""
    found = texts(len(table), None)
    for position, faults in table.faults.items():
        own = (each for each in faults if each.layer == table.spec.name)
        found[position] = "\n".join(f"{each.column}: {' '.join(each.cause.split())}" for each in own) or None
    return found


def _add_stored_faults(stored: pd.Series, table: Table) -> None:
    """One lapses once its cell has a value."""
    for position in indices(stored.notna().to_numpy()):
        for line in filter(str.strip, str(stored.iloc[position]).splitlines()):
            name, _, cause = line.partition(": ")
            if name not in table.values or not table.filled(name)[position]:
                table.add_fault(position, name, cause)


@functools.cache
def _keys(name: str, spellings: tuple[str, ...]) -> dict[str, str]:
    """Each key with the unit that it implies: a chainage such as start_m may also be start_km."""
    stems = [each.removesuffix("_m") for each in spellings] if name.endswith("_m") else []
    implied = {name_key(stem + unit): unit for stem in stems for unit in ("", "m", "hm", "km")}
    return {**implied, **dict.fromkeys(map(name_key, spellings), "")}


def header_keys(spec: TableSpec) -> dict[str, tuple[Column, str]]:
    """Every spelling, and the names that a shapefile cuts short where these still point to one column."""
    shortened = defaultdict(list)
    for column in spec.columns:
        shortened[name_key(column.name[:_SHAPEFILE_NAME_LENGTH])].append(column)
    known = {key: (found[0], "") for key, found in shortened.items() if len(found) == 1}
    return known | {
        key: (column, unit) for column in spec.all_columns for key, unit in _keys(column.name, column.spellings).items()
    }


def _match_headers(layer: Layer, table: Table, problems: Problems) -> dict[str, tuple[int, float]]:
    """Each column's position, and the factor to its declared unit."""
    known, positions = header_keys(table.spec), dict[str, tuple[int, float]]()
    for position, header in enumerate(map(str, layer.attributes.columns)):
        name, unit = split_header(header)
        column, implied = known.get(name_key(name), (None, ""))
        if column is not None and name_key(name) in _BARE and not unit:
            cause = f"does not say its unit, and is not used; name it {column.name}, or {name} [km]"
            if not table.spec.is_map_layer or layer.geometry is None:
                problems.warn(table.problem([], header, cause))
        elif column is None:
            _report_unknown(header, name, table, problems)
        elif column.name in positions:
            first = layer.attributes.columns[positions[column.name][0]]
            problems.error(table.problem([], column.name, f"is there twice, as {first} and as {header}; keep one"))
        else:
            factor = conversion(unit or implied, column.unit) if (unit or implied) and column.unit else 1.0
            positions[column.name] = position, factor or 1.0
            if factor is None:
                problems.error(table.problem([], header, f"is in {unit}; give it in {column.unit}"))
    return positions


def _report_unknown(header: str, name: str, table: Table, problems: Problems) -> None:
    spec = table.spec
    numbered = _NUMBERED_BY_SHAPEFILE.fullmatch(name.casefold())
    if numbered and any(column.spread and column.name.startswith(numbered[1]) for column in spec.columns):
        cause = "was cut short by the shapefile, so a value and its spread cannot be told apart; use a GeoPackage"
        problems.error(table.problem([], header, cause))
    for column in (column for column in spec.columns if column.kind == "flag"):
        if any(_nearly_matches(name_key(name), name_key(each)) for each in column.spellings):
            table.lookalikes.setdefault(column.name, header)
    others = {name_key(each): c.name for c in spec.all_columns if c.kind == "number" for each in c.spellings}
    for key in difflib.get_close_matches(name_key(name), others, n=1, cutoff=_A_TYPO):
        table.misspelt.setdefault(others[key], header)
    spellings = (spelling for each in spec.all_columns for spelling in (each.name, each.dutch) if spelling)
    hint = suggestion(name, spellings, closeness=0.9 if spec.is_map_layer else 0.7)
    if name and name not in ("fid", "fid_own", NOT_CONVERTED) and (hint or not spec.is_map_layer):
        problems.warn(table.problem([], header, f"is not a known column, and is not used{hint}"))


def _nearly_matches(key: str, other: str) -> bool:
    """With a typo, or cut short, or with more after it."""
    shorter, longer = sorted((key, other), key=len)
    return bool(suggestion(key, [other], closeness=0.8)) or (len(shorter) >= _TELLING_LENGTH and shorter in longer)


def _read_column(layer: Layer, position: int, factor: float, column: Column, table: Table) -> Array:
    series = layer.attributes.iloc[:, position]
    if column.kind in ("number", "probability") and series.dtype.kind in "iuf":
        values = series.to_numpy(dtype=float, na_value=np.nan, copy=True)
    else:
        values = _read_cells(series, column, layer.decimal, factor, table)
    if factor != 1:
        values = np.array([float(f"{each * factor:.13g}") for each in values.tolist()])  # 1.1 km is 1100 m exactly
    if not column.is_text:
        for row in indices(~(np.isnan(values) | _in_range(values, column))):
            table.add_fault(row, column.name, _range_cause(values[row], column))
            values[row] = np.nan
    return values


def _read_cells(series: pd.Series, column: Column, decimal: str, factor: float, table: Table) -> Array:
    """Each distinct cell is read once."""
    try:
        codes, distinct = pd.factorize(series.to_numpy(dtype=object))
    except TypeError:  # lists and the like, from GeoJSON
        codes, distinct = pd.factorize(series.map(str, na_action="ignore").to_numpy(dtype=object))
    blank = "" if column.is_text else np.nan
    values = np.full(len(distinct) + 1, blank, dtype=object if column.is_text else float)  # code -1 is a blank
    causes = {}
    for code, cell in enumerate(distinct.tolist()):
        try:
            values[code] = _read_cell(cell, column, decimal)
        except cells.BadCell as error:
            if isinstance(error, cells.Ambiguous) and not decimal and _is_absurd(error.whole, factor, column):
                values[code] = error.whole / 1000
            else:
                causes[code] = str(error)
    for row in indices(np.isin(codes, list(causes))):
        table.add_fault(row, column.name, causes[codes[row]])
    return values[codes]


def _is_absurd(value: float, factor: float, column: Column) -> bool:
    """Nobody means 1.250 as a level of 1250 m, or as 1250 km."""
    return column.unit == "m+NAP" or (column.unit == "m" and value * factor >= 1e6)


def _read_cell(cell: Any, column: Column, decimal: str) -> float | str:
    if column.kind == "text":
        return cells.read_name(cell)
    if column.kind == "number":
        return cells.read_number(cell, decimal)
    if column.kind == "probability":
        return cells.read_probability(cell, decimal)
    if column.kind == "choice":
        return cells.read_choice(cell, column)
    return cells.read_norm(cell) if column.kind == "norm" else cells.read_flag(cell)


def _in_range(values: Floats, column: Column) -> Flags:
    return np.isfinite(values) & (True if column.valid is None else column.valid.holds(values))


def _range_cause(value: float, column: Column) -> str:
    if column.valid is None or not np.isfinite(value):
        return f"{value:g} is not a finite number"
    unit = "" if column.unit in ("", "-") else f" {column.unit}"
    slips = [name for name, size in column.unit_slips.items() if _in_range(np.array(value * size), column)]
    hint = f"; it looks like {' or '.join(slips)}" if slips else ""
    return f"{value:g} is out of range ({column.valid}{unit}){hint}"

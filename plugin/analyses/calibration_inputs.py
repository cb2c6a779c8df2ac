"""The user's locations and materials, made ready for a calibration."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Ints, group_ids, indices
from ..calibration import safety_format
from ..calibration.designs import STRENGTH_VARIATION
from ..calibration.tables import REPORT_LOCATIONS
from ..columns import Column, Range, TableSpec, name_key
from ..formats.sources import LayerFinder, LayerSource
from ..formats.table import Table, read_table
from ..models.strength import VARIATION_BY_MATERIAL
from ..problems import Problem, Problems, suggestion
from ..study.exceedance import Exceedance
from ..study.layers import LOADS, PLACE
from ..tracks.common_inputs import LEVEL_SLIPS

REPORT_MATERIAL = "report"
_VARIATIONS, _TARGETS, _GROWTHS = Range(0.02, 0.4), Range(2.5, 6), Range(1, 1.05)
_LEAST_HEAD = 0.05  # m

# fmt: off
LOCATIONS = TableSpec("locations", "For a calibration: a row per location, or its rows of loads with an inner level.", (
    Column("decimation_height", "Rise of the water level that makes it ten times as rare.", "decimeringshoogte",
           unit="m", valid=Range(0.02, 3), unit_slips=LEVEL_SLIPS, clause="TNO 4.3"),
    Column("minimum_head", "Head at the water level of once a year.", "minimaal_verval", unit="m",
           valid=Range(_LEAST_HEAD, 15), unit_slips=LEVEL_SLIPS, clause="TNO eq. 3.3"),
    *(replace(column, required=False) for column in LOADS.columns if column not in PLACE),
), is_map_layer=True)
# fmt: on


def read_locations(
    source: LayerSource | None, inner_level: float | None, problems: Problems
) -> tuple[pd.DataFrame, list[Path]]:
    """The locations, and the files that they came from. Without a source, the report's five."""
    if source is None:
        return REPORT_LOCATIONS, []
    finder = LayerFinder([LOCATIONS], problems)
    finder.add({LOCATIONS.name: source})
    problems.raise_errors()
    layer = finder.layers[LOCATIONS.name]
    table = read_table(layer, LOCATIONS, problems)
    if not len(table):
        problems.error(table.problem([], "", "has no rows"))
    for row in indices(table.faulty("location", "decimation_height", "minimum_head", "inner_level")):
        for fault in table.faults[row]:
            problems.error(fault)
    _refuse(table, ~table.filled("location"), "location", "is blank", problems)
    problems.raise_errors()
    location, first = group_ids(table["location"])
    if table.given & {"decimation_height", "minimum_head"}:
        _refuse(table, np.bincount(location)[location] > 1, "location", "is used more than once", problems)
        for column in ("decimation_height", "minimum_head"):
            _refuse(table, ~table.filled(column), column, "is blank", problems)
        height, head = table["decimation_height"][first], table["minimum_head"][first]
    else:
        height, head = _from_lines(table, location, first, inner_level, problems)
    problems.raise_errors()
    found = pd.DataFrame({"location": table["location"][first], "decimation_height": height, "minimum_head": head})
    return found, [] if layer.path is None else [layer.path.resolve()]


def _from_lines(
    table: Table, location: Ints, first: Ints, inner_level: float | None, problems: Problems
) -> tuple[np.ndarray, np.ndarray]:
    lines = Exceedance(table, np.arange(len(table)), location, len(first)).lines
    for fault in filter(None, lines.faults["water_level"]):
        problems.error(Problem("calibration", fault))
    inner = np.where(table.filled("inner_level"), table["inner_level"], np.nan if inner_level is None else inner_level)
    _refuse(table, np.isnan(inner), "inner_level", "is blank, and no inner level was given for all", problems)
    _refuse(
        table,
        ~np.isnan(inner) & (inner != inner[first][location]),
        "inner_level",
        "must be one level per location",
        problems,
    )
    problems.raise_errors()
    every = np.arange(len(first))
    yearly, rare = (lines.level_at(every, np.full(len(first), each)) for each in (1.0, safety_format.DECIMATION_PERIOD))
    height, head = safety_format.decimation_height(yearly, rare), yearly - inner[first]
    cause = "leaves no head at the water level of once a year, which the report's model needs"
    _refuse(table, ~(head >= _LEAST_HEAD)[location], "inner_level", cause, problems)
    _refuse(table, (height < 0.02)[location], "water_level", "hardly rises with the return period", problems)
    return height, head


def _refuse(table: Table, where: np.ndarray, column: str, cause: str, problems: Problems) -> None:
    if where.any():
        problems.error(table.problem(np.flatnonzero(where), column, cause))


def read_materials(materials: Mapping[str, float] | Iterable[str] | str | None, problems: Problems) -> dict[str, float]:
    """Names with their strength's coefficient of variation. Text is as in 'steel; old oak = 0.28'."""
    known = {REPORT_MATERIAL: STRENGTH_VARIATION, **VARIATION_BY_MATERIAL}
    by_key, found = {name_key(name): value for name, value in known.items()}, {}
    if isinstance(materials, Mapping):
        materials = [f"{name} = {value}" for name, value in materials.items()]
    for entry in filter(str.strip, materials.split(";") if isinstance(materials, str) else materials or ()):
        name, *value = (each.strip() for each in entry.rsplit("=", 1))
        if value:
            found[name] = read_numbers(f"material {name}", value, _VARIATIONS, problems)[0]
        elif name_key(name) in by_key:
            found[name] = by_key[name_key(name)]
        else:
            cause = (
                f"'{name}' is not a known material{suggestion(name, known)}; give its variation, as in '{name} = 0.2'"
            )
            problems.error(Problem("option materials", cause))
    return found or {REPORT_MATERIAL: STRENGTH_VARIATION}


def read_targets(targets: Sequence[float] | str, problems: Problems) -> list[float]:
    return sorted(set(read_numbers("targets", targets, _TARGETS, problems)))


def read_growths(growths: Sequence[float] | str, problems: Problems) -> list[float]:
    return sorted(set(read_numbers("climate_growth", growths, _GROWTHS, problems)))


def read_numbers(option: str, values: Sequence[object] | str, valid: Range, problems: Problems) -> list[float]:
    found = []
    for each in (
        values.split(";") if isinstance(values, str) else [values] if isinstance(values, numbers.Real) else values
    ):
        try:
            found.append(float(str(each).replace(",", ".")))
        except ValueError:
            found.append(np.nan)
        if not valid.low <= found[-1] <= valid.high:
            problems.error(Problem(f"option {option}", f"'{str(each).strip()}' is not a number from {valid}"))
    if not found:
        problems.error(Problem(f"option {option}", "is empty"))
    return found

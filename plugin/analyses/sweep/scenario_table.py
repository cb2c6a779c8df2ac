"""The scenarios that the user lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Union

import numpy as np
import pandas as pd

from ...arrays import indices
from ...columns import Column, Range, TableSpec
from ...formats.sources import LayerFinder, LayerSource
from ...formats.table import Table, read_table
from ...problems import Problem, Problems
from ...study.layers import TRAJECTORIES

ScenarioSource = Union[LayerSource, Sequence[Mapping[str, Any]]]
AS_IT_IS = "as it is"
_NORMS = ("signal_value", "lower_limit")
_YEARS = Range(1900, 2500)

# fmt: off
SCENARIOS = TableSpec("scenarios", "The changes under which a study is assessed, one scenario a row.", (
    Column("scenario", "Its name. Blank: from its year and rise.", "naam", kind="text"),
    Column("year", "The year that it stands for.", "jaar", ("zichtjaar",), valid=_YEARS),
    Column("rise", "Rise of the high water levels. Blank: none.", "stijging", ("waterstandsstijging",), unit="m",
           valid=Range(0, 10), unit_slips={"cm": 0.01}),
    Column("subsidence", "Of dike and land together, each year from the base year on. Blank: none.", "bodemdaling",
           unit="m/year", valid=Range(0, 0.1), unit_slips={"mm": 0.001}),
    *(replace(each, required=False) for each in TRAJECTORIES.columns if each.name in _NORMS),
), aliases=("scenario's",))
# fmt: on


@dataclass(frozen=True)
class SweepStep:
    name: str = AS_IT_IS
    year: float = np.nan
    rise_m: float = 0.0
    subsidence_m: float = 0.0
    signal_value: float = np.nan
    lower_limit: float = np.nan

    @property
    def shift(self) -> float:
        """Land that sinks under the same water meets the loads of water that rises over the same land."""
        return self.rise_m + self.subsidence_m

    @property
    def has_norm(self) -> bool:
        return not np.isnan(self.lower_limit)


def read_scenarios(
    source: ScenarioSource, base_year: float | None, problems: Problems
) -> tuple[list[SweepStep], tuple[Path, ...]]:
    """The study as it is, then the scenarios by year, rise and strictness; and the files that were read."""
    if base_year is not None and not _YEARS.holds(base_year):
        problems.error(Problem("option base_year", f"{base_year:g} is out of range ({_YEARS})"))
    is_rows = isinstance(source, (list, tuple)) and all(isinstance(row, Mapping) for row in source)
    finder, known = LayerFinder([SCENARIOS], problems), len(problems.warnings)
    finder.add({SCENARIOS.name: pd.DataFrame(list(source)) if is_rows else source})  # type: ignore[arg-type]
    problems.raise_errors()
    layer = finder.layers.get(SCENARIOS.name)
    if layer is None or not len(layer.rows):
        problems.error(Problem(SCENARIOS.name, "must have at least one row"))
        problems.raise_errors()
    table = read_table(finder.layers[SCENARIOS.name], SCENARIOS, problems)
    _check(table, base_year)
    # A change that was dropped for a misspelt column would pass for one that does no harm.
    for problem in (*problems.warnings[known:], *(fault for own in table.faults.values() for fault in own)):
        problems.error(problem)
    problems.raise_errors()

    year, rise = table["year"], np.nan_to_num(table["rise"])
    sunk = np.nan_to_num(table["subsidence"] * (year - (base_year or 0))).round(9)
    rows = zip(table["scenario"], year, rise, sunk, table["signal_value"], table["lower_limit"])
    found = [_named(SweepStep(name, *map(float, numbers))) for name, *numbers in rows]
    names = pd.Series([AS_IT_IS, *(each.name for each in found)])
    for row in indices(names.duplicated().to_numpy()[1:]):
        problems.error(table.problem([row], "scenario", f"there is already a scenario '{found[row].name}'"))
    problems.raise_errors()
    order = np.lexsort((-np.nan_to_num(table["lower_limit"], nan=1), rise + sunk, np.nan_to_num(year)))
    ordered = [SweepStep(year=np.nan if base_year is None else base_year), *(found[index] for index in order)]
    return ordered, tuple(path.resolve() for path in finder.layers[SCENARIOS.name].paths)


def _check(table: Table, base_year: float | None) -> None:
    def lacks(column: str) -> Any:
        return ~table.filled(column) & ~table.faulty(column)

    sinks = table["subsidence"] > 0
    changes = [lacks(column) for column in ("rise", "subsidence", *_NORMS)]
    table.add_faults(np.all(changes, axis=0), "rise", "is blank, and so are subsidence and the norms")
    table.add_faults(sinks & lacks("year"), "year", "is blank, though there is subsidence")
    table.add_faults(sinks & (base_year is None), "subsidence", "needs the base year, for which the study holds")
    table.add_faults(table["year"] < (base_year or 0), "year", "lies before the base year")
    table.add_faults(lacks("year") & table.filled("year").any(), "year", "is blank, though other scenarios have one")
    for one, other in (_NORMS, _NORMS[::-1]):
        table.add_faults(table.filled(other) & lacks(one), one, f"is blank, though {other} is given")
    cause = "is less strict than lower_limit; are the two swapped?"
    table.add_faults(table["signal_value"] > table["lower_limit"], "signal_value", cause)


def _named(scenario: SweepStep) -> SweepStep:
    parts = [
        "" if np.isnan(scenario.year) else f"{scenario.year:g}",
        f"+{scenario.shift:.3g} m" if scenario.shift or not scenario.has_norm else "",
        f"1/{1 / scenario.lower_limit:.0f}" if scenario.has_norm else "",
    ]
    return replace(scenario, name=scenario.name or ", ".join(filter(None, parts)))

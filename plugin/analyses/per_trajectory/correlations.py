"""What the user knows of the correlations. Nothing here has a default: a blank gives no credit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Union

import numpy as np
import pandas as pd

from ...arrays import Floats, Texts, group_ids, is_in, members_by_group, texts
from ...columns import Column, Range, TableSpec, name_key
from ...formats.names import spelled_as
from ...formats.sources import LayerFinder, LayerSource
from ...formats.table import Table, read_table
from ...problems import Problem, Problems, suggestion
from ...study.layers import TRACK, TRAJECTORY
from ...tracks.registry import BY_CODE

CorrelationSource = Union[LayerSource, Mapping[str, Any], None]
_OF_A_TRACK = ("load_influence", "correlation_length")

# fmt: off
CORRELATIONS = TableSpec("correlations", "Correlations for the test per trajectory.", (
    replace(TRAJECTORY, description="Id of the trajectory. Blank: all; a trajectory's own row goes first."),
    TRACK,
    Column("load_influence", "Influence factor of the load, for results that do not record their own.",
           "invloed_belasting", unit="-", valid=Range(0, 1), unit_slips={"a percentage": 0.01}),
    Column("correlation_length", "Distance at which the correlation of the strength has fallen to 1/e.",
           "correlatielengte", unit="m", valid=Range(0, 100_000)),
    Column("load_correlation", "Between the yearly loads at any two load locations of the trajectory.",
           "correlatie_belasting", unit="-", valid=Range(0, 1), unit_slips={"a percentage": 0.01}),
), aliases=("correlaties",))
# fmt: on
_VALUES = (*_OF_A_TRACK, "load_correlation")


@dataclass
class Correlations:
    rows: pd.DataFrame
    """Checked, and under the columns' own names; blank text stands for all."""
    paths: tuple[Path, ...] = ()

    def of(self, column: str, trajectory: Texts, track: Texts | None = None) -> Floats:
        """NaN where no row gives it."""
        given = self.rows[self.rows[column].notna()]
        values = dict(zip(zip(given["trajectory"], given["track"]), given[column]))
        track = texts(len(trajectory)) if track is None else track
        group, first = group_ids(trajectory, track)
        found = [
            values.get((name, code), values.get(("", code))) for name, code in zip(trajectory[first], track[first])
        ]
        return np.array(found, dtype=float)[group]


def read_correlations(source: CorrelationSource, trajectories: Texts, problems: Problems) -> Correlations:
    """Raises InputError with all that is wrong: a value that was dropped would change the verdict unseen."""
    finder = LayerFinder([CORRELATIONS], problems)
    finder.add({CORRELATIONS.name: _as_frame(source, problems) if isinstance(source, Mapping) else source})
    problems.raise_errors()
    layer = finder.layers.get(CORRELATIONS.name)
    if layer is None:
        return Correlations(pd.DataFrame(columns=[column.name for column in CORRELATIONS.columns]))
    table = read_table(layer, CORRELATIONS, problems)
    _spell_tracks(table)
    _check(table, problems)
    problems.raise_errors()
    table.values["trajectory"] = spelled_as(table["trajectory"], trajectories)
    unknown = np.flatnonzero(table.filled("trajectory") & ~is_in(table["trajectory"], list(trajectories)))
    if len(unknown):
        problems.warn(table.problem(unknown, "trajectory", "not used, since the study has no such trajectory"))
    return Correlations(pd.DataFrame(table.values), tuple(path.resolve() for path in layer.paths))


def _as_frame(mapping: Mapping[str, Any], problems: Problems) -> pd.DataFrame:
    """Such as {"load_correlation": 0.9, "STPH": {"load_influence": 0.6}}: a row per key."""
    rows = []
    for key, value in mapping.items():
        if isinstance(value, Mapping):
            rows.append({**value, "track": key})
        elif np.ndim(value) == 0:
            rows.append({key: value})
        else:
            problems.error(Problem(CORRELATIONS.name, "must be one number, or a track's mapping", column=str(key)))
    return pd.DataFrame(rows)


def _spell_tracks(table: Table) -> None:
    codes = {name_key(code): code for code in BY_CODE}
    for row, name in enumerate(table["track"]):
        table["track"][row] = codes.get(name_key(name), name)
        if name and name_key(name) not in codes:
            table.add_fault(row, "track", f"'{name}' is not a track{suggestion(name, BY_CODE)}")


def _check(table: Table, problems: Problems) -> None:
    if len(table) and table.given.isdisjoint(_VALUES):
        problems.error(table.problem([], "load_influence", "is missing, and so are the other correlations"))
    for column in _OF_A_TRACK:
        table.add_faults(table.filled(column) & ~table.filled("track"), column, "needs a track in its row")
    cause = "holds for all tracks; give it in a row without a track"
    table.add_faults(table.filled("load_correlation") & table.filled("track"), "load_correlation", cause)
    for column in _VALUES:
        own = np.flatnonzero(table.filled(column))
        for _, rows in members_by_group(group_ids(table["trajectory"][own], table["track"][own])[0]):
            if len(rows) > 1:
                problems.error(table.problem(own[rows], column, "has more than one row for the same trajectory"))
    for faults in table.faults.values():
        for fault in faults:
            problems.error(fault)

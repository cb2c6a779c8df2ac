"""A scenario, applied to a study's tables.

What the user worked out elsewhere for today's loads cannot follow them. It becomes a fault of its row, and so gives no
verdict: left as it is, it would hold under any rise.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...arrays import is_in
from ...columns import AT_THE_NORM, RISES, STAYS, WORKED_OUT, Column
from ...formats.table import Table
from ...frameworks.choices import FRAMEWORKS
from ...study.layers import RESULTS, TRAJECTORIES, ZONES
from ...tracks.cases import Status
from .scenario_table import SweepStep

_LASTING = [each.label for each in (Status.NOT_RELEVANT, Status.FAIL, Status.OPEN)]
_OUTDATED = "holds for the study as it is, and does not follow this scenario"


def apply(scenario: SweepStep, tables: Mapping[str, Table]) -> None:
    if not scenario.shift and not scenario.has_norm:
        return
    for table in tables.values():
        if table.spec is RESULTS:
            _outdate_results(table, scenario)
        elif table.spec is TRAJECTORIES and scenario.has_norm:
            for name in ("signal_value", "lower_limit"):
                table.values[name] = np.full(len(table), getattr(scenario, name))
        else:
            for column in table.spec.columns:
                _change(table, column, scenario)
        if table.spec is ZONES:  # a polygon gives the limit that is not typed
            table.add_faults(~table.filled("outer_limit"), "outer_limit", _OUTDATED)


def _change(table: Table, column: Column, scenario: SweepStep) -> None:
    becomes = column.under_change or STAYS  # only tables of places and shapes leave it unsaid
    if WORKED_OUT & becomes or (AT_THE_NORM & becomes and scenario.has_norm):
        # A 'no' stays true under higher loads.
        is_claimed = table[column.name] == 1 if column.kind == "flag" else table.filled(column.name)
        table.add_faults(is_claimed, column.name, _OUTDATED)
    if RISES & becomes:
        table.values[column.name] = table[column.name] + scenario.shift


def _outdate_results(table: Table, scenario: SweepStep) -> None:
    lasts = is_in(table["status"], _LASTING)
    lasts |= is_in(table["category"], [framework.not_relevant for framework in FRAMEWORKS.values()])
    numbers = [table.filled(column) for column in ("probability", "beta", "profile_probability")]
    has_number = np.any(numbers, axis=0)
    lasts = np.where(has_number, not scenario.shift, lasts)  # a probability does not depend on the norm
    table.add_faults(~lasts, "", _OUTDATED)

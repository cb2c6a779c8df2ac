"""From what the user typed to the values that a calculation uses, with the origin of each."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Ints
from ...columns import Column
from ...formats.table import Table
from ...reliability.quantiles import lognormal_quantile, normal_quantile
from ...tracks.steps import StepLog
from ..study.loads import Levels


def design_values(
    table: Table, inputs: Sequence[Column], rows: Ints, levels: Levels | None, steps: StepLog
) -> dict[str, Floats]:
    """One value per entry of `rows`. A spread that cannot be used becomes a fault of the table."""
    stand_ins = {column.fallback for column in inputs}
    values = {column.name: _at_quantile(table, column)[rows] for column in inputs}
    for column in (column for column in inputs if column.name not in stand_ins):
        value = values[column.name]
        blank = np.isnan(value)
        if column.kind != "flag" or not blank.all():
            _record_given(table, column, rows, value, steps)
        if column.fallback:
            value[blank], source = values[column.fallback][blank], column.fallback
        elif column.default is not None:
            value[blank], source = column.default, "default"
        elif column.from_loads and levels is not None:
            value[blank], source = levels.level[blank], "loads"
            steps.record(
                column.clause,
                "distance along the dike to the load location",
                levels.distance,
                "m",
                outcome=levels.location,
                source="map",
                where=blank & ~np.isnan(value),
            )
        else:
            continue
        steps.record(column.clause, column.name, value, column.unit, source=source, where=blank & ~np.isnan(value))
    return values


def _record_given(table: Table, column: Column, rows: Ints, value: Floats, steps: StepLog) -> None:
    given = ~np.isnan(value)
    derived = given & (value != table[column.name][rows])
    steps.record(column.clause, column.name, value, column.unit, source="input", where=given & ~derived)
    if column.spread is not None:
        source = f"{column.spread.quantile:.0%} quantile of the input, {column.spread.distribution}"
        steps.record(column.clause, column.name, value, column.unit, source=source, where=derived)


def _at_quantile(table: Table, column: Column) -> Floats:
    mean = table[column.name]
    beside = [each.name for each in column.spread_columns()]
    if column.spread is None or table.given.isdisjoint(beside):
        return mean
    sd, cov, *shifted = beside
    has_sd, has_cov = table.filled(sd), table.filled(cov)
    blank = np.isnan(mean) & ~table.faulty(column.name)
    table.add_faults((has_sd | has_cov) & blank, column.name, "is blank, though it has a spread")
    table.add_faults(has_sd & has_cov, cov, f"is given beside {sd}; give one of them")
    deviation = np.where(has_sd, table[sd], table[cov] * mean)
    if column.spread.distribution == "normal":
        table.add_faults(has_cov & ~has_sd, cov, f"has no meaning for a level; give {sd}")
        return np.where(has_sd, normal_quantile(mean, deviation, column.spread.quantile), mean)
    shift = np.nan_to_num(table[shifted[0]]) if shifted else np.zeros(len(mean))
    varies = (deviation > 0) & (mean > 0)
    if shifted:
        table.add_faults(varies & (shift >= mean), shifted[0], f"must be less than {column.name}")
    # With a deviation in the wrong unit, even the 95% quantile of a lognormal variable falls towards 0.
    table.add_faults(
        varies & has_sd & (deviation > 3 * mean), sd, f"is over three times {column.name}; is its unit right?"
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(
            varies & (shift < mean), lognormal_quantile(mean, deviation, column.spread.quantile, shift), mean
        )

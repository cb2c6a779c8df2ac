"""From what the user typed to the values that a calculation uses, with the origin of each."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Flags, Floats, Ints
from ..columns import Column, Spread
from ..formats.table import Table
from ..reliability.quantiles import lognormal_quantile, normal_quantile
from ..study.loads import Levels
from ..tracks.quantities import LOAD_LOCATION
from ..tracks.steps import StepLog

LARGEST_LEVEL_DEVIATION = 3.0  # m


def design_values(
    table: Table,
    inputs: Sequence[Column],
    rows: Ints,
    is_lead: Flags,
    means: Flags,
    levels: Levels | None,
    steps: StepLog,
) -> dict[str, Array]:
    """One value per entry of `rows`. A spread that cannot be used becomes a fault of the table.

    Inputs that the parts of a whole share are recorded only with the part that `leads` it. Entries in `means`
    keep their means and spreads.
    """
    stand_ins = {column.fallback for column in inputs}
    values = {column.name: _at_quantile(table, column)[rows] for column in inputs}
    for column in (column for column in inputs if column.spread and column.spread.quantile and means.any()):
        values[column.name][means] = table[column.name][rows[means]]
        for each in column.spread_columns():
            spread = values[each.name] = table[each.name][rows]
            steps.record(column.clause, each.name, spread, each.unit, source="input", where=means & ~np.isnan(spread))
    for column in (column for column in inputs if column.name not in stand_ins):
        value, shown = values[column.name], is_lead | column.per_part
        if column.is_text:
            steps.record(column.clause, column.name, np.nan, outcome=value, source="input", where=shown & (value != ""))
            continue
        _record_given(table, column, rows, value, shown, steps)
        blank = np.isnan(value)
        source = _fill_blanks(column, values, levels)
        filled = shown & blank & ~np.isnan(value)
        if source == "loads" and levels is not None:
            record_location(column.clause, levels, filled, steps)
        steps.record(column.clause, column.name, value, column.unit, source=source, where=filled)
        if column.spread is not None and column.spread.quantile is None:
            values |= _random_spread(table, column, column.spread, rows, shown & ~np.isnan(value), steps)
    return values


def record_location(clause: str, levels: Levels, where: Flags, steps: StepLog) -> None:
    quantity = LOAD_LOCATION
    steps.record(clause, quantity, levels.distance, "m", outcome=levels.location, source="map", where=where)


def _fill_blanks(column: Column, values: dict[str, Array], levels: Levels | None) -> str:
    """Gives where the values came from."""
    value = values[column.name]
    blank = np.isnan(value)
    if column.fallback:
        value[blank] = values[column.fallback][blank]
        return column.fallback
    if column.default is not None:
        value[blank] = column.default
        return "default"
    if column.from_loads and levels is not None:
        value[blank] = levels.level[blank]
        return "loads"
    return ""


def _record_given(table: Table, column: Column, rows: Ints, value: Floats, shown: Flags, steps: StepLog) -> None:
    given = shown & ~np.isnan(value)
    derived = given & (value != table[column.name][rows])
    measured = table.measured[column.name][rows] if column.name in table.measured else np.False_
    steps.record(column.clause, column.name, value, column.unit, source="input", where=given & ~derived & ~measured)
    steps.record(
        column.clause, column.name, table[column.name][rows], column.unit, source="map", where=given & measured
    )
    if column.spread is not None and column.spread.quantile is not None:
        source = f"{column.spread.quantile:.0%} quantile of the input, {column.spread.distribution}"
        steps.record(column.clause, column.name, value, column.unit, source=source, where=derived)


def _random_spread(
    table: Table, column: Column, spread: Spread, rows: Ints, shown: Flags, steps: StepLog
) -> dict[str, Floats]:
    sd, cov = column.spread_columns()
    has_sd, has_cov = table.filled(sd.name), table.filled(cov.name)
    table.add_faults(has_sd & has_cov, cov.name, f"is given beside {sd.name}; give one of them")
    if column.unit == "m+NAP":
        table.add_faults(has_cov & ~has_sd, cov.name, f"has no meaning for a level; give {sd.name}")
        table.add_faults(table[sd.name] > LARGEST_LEVEL_DEVIATION, sd.name, "is implausibly large; is its unit right?")
    else:
        too_wide = table[sd.name] > 3 * table[column.name]
        table.add_faults(too_wide, sd.name, f"is over three times {column.name}; is its unit right?")
    given, values = (has_sd | has_cov)[rows], {}
    for each, default in ((sd, spread.sd), (cov, spread.cov)):
        value = values[each.name] = np.where(given, table[each.name][rows], np.nan if default is None else default)
        for source, where in (("input", given), ("default", ~given)):
            steps.record(
                column.clause, each.name, value, each.unit, source=source, where=shown & where & ~np.isnan(value)
            )
    return values


def _at_quantile(table: Table, column: Column) -> Floats:
    mean = table[column.name]
    beside = [each.name for each in column.spread_columns()]
    if column.spread is None or column.spread.quantile is None or table.given.isdisjoint(beside):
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

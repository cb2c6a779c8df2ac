"""The slips that can be made in a row, from its track's declaration."""

from itertools import combinations

from failing_cases import PASSING, copies

from dijktoets.plugin.tracks.registry import BY_CODE

FACTORS = {"*10": 10, "*1000": 1000, "/10": 0.1, "/1000": 0.001}


def slips(case):
    """By name: `x?` is blank, `x*10` scaled, `-x` negated, `x=c` another choice, and `x<>y` swapped."""
    row, declared = case.row, BY_CODE[case.track].inputs
    filled = [each for column in declared for each in (column, *column.spread_columns())]
    filled = [column for column in filled if row.get(column.name) is not None]
    assert {column.name for column in filled} == {name for name, value in row.items() if value is not None}
    changes = {}
    for column in filled:
        name, value = column.name, row[column.name]
        changes[f"{name}?"] = {name: None}
        if column.kind == "flag":
            changes[f"-{name}"] = {name: not value}
        elif column.is_text:
            changes |= {
                f"{name}={other.replace(' ', '_')}": {name: other} for other in column.choices if other != value
            }
        else:
            changes[f"-{name}"] = {name: -value}
            changes |= {name + label: {name: value * factor} for label, factor in FACTORS.items()}
    numbers = [column for column in filled if column.kind != "flag" and not column.is_text]
    for one, other in combinations(numbers, 2):
        if one.unit == other.unit:
            changes[f"{one.name}<>{other.name}"] = {one.name: row[other.name], other.name: row[one.name]}
    return {name: row | change for name, change in changes.items() if row | change != row}


def survivors(case):
    """The slips that pass without a doubt."""
    rows = slips(case)
    verdicts = copies(case, list(rows.values()))
    silent = verdicts["category"].isin(PASSING) & verdicts["doubt"].fillna("").eq("")
    return {name for name, survives in zip(rows, silent) if survives}

"""Rows that are the parts of one whole, such as the gates of a lock, and the inputs that they share."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Ints, Texts, any_in_group, best_in_group, group_ids, texts
from ..formats.table import Table
from ..tracks.declaration import Calculation


def part_names(table: Table, calculation: Calculation) -> Texts:
    names = texts(len(table))
    for column in calculation.parts:
        names = np.where((names == "") | (table[column] == ""), names + table[column], names + ", " + table[column])
    return names


def faults_of_own(table: Table, calculation: Calculation) -> Flags:
    """The rows whose faults all lie in the inputs of that part, and so leave the other parts usable."""
    own = {each.name for column in calculation.inputs if column.per_part for each in (column, *column.spread_columns())}
    found = np.zeros(len(table), dtype=bool)
    for position, faults in table.faults.items():
        found[position] = bool(faults) and all(fault.column in own for fault in faults)
    return found


def join_parts(table: Table, calculation: Calculation, place: Ints) -> Ints:
    """For each row, the row that leads its whole. `table` gets the shared inputs on every part.

    Named rows of one place and scenario form a whole, led by the first name; a row without a name stands alone.
    """
    names = part_names(table, calculation)
    rank = np.unique(names.astype(str), return_inverse=True)[1]
    whole, _ = group_ids(place, table["scenario"], np.where(names == "", np.arange(len(table)), -1))
    same, _ = group_ids(whole, rank)
    table.add_faults(np.bincount(same)[same] > 1, calculation.parts[-1], "has this name twice in one place")
    shared = [column for column in calculation.inputs if not column.per_part]
    for name in table.given & {
        "weight",
        "location",
        *(each.name for column in shared for each in (column, *column.spread_columns())),
    }:
        filled, values = table.filled(name), table[name]
        common = values[best_in_group(whole, filled)][whole]
        differs = any_in_group(whole, filled & (values != common), len(table))[whole]
        table.add_faults(differs & filled, name, "differs between the parts of one structure; give it once")
        table.values[name] = common
    return best_in_group(whole, -rank)[whole]

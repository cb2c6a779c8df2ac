"""Inputs that are typed once, with a structure, for all its tracks."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..arrays import Flags, Ints, any_in_group, group_ids, indices
from ..columns import Column, name_key
from ..formats.layer import Layer
from ..formats.table import Table
from ..formats.units import split_header
from ..problems import Problem, Problems
from ..tracks.registry import TRACKS
from .layers import STRUCTURES

_NOBODY = -1


def share_with_tracks(tables: Mapping[str, Table]) -> None:
    """What a track's own rows say of a structure goes first."""
    structures = tables.get(STRUCTURES.name)
    if structures is None:
        return
    for track in (each for each in TRACKS if each.table in tables):
        shared = [each for each in track.shared_inputs if each.name in structures.given]
        owner = _owners(tables[track.table], structures) if shared else np.arange(0)
        for column in shared:
            _fill(tables[track.table], column, structures, owner)


def warn_of_other_spellings(structures: Layer, problems: Problems) -> None:
    """A register's own fields are not read, but whoever meant one as an input must hear of it."""
    shared = (each for track in TRACKS for column in track.shared_inputs for each in (column, *column.spread_columns()))
    names = {name_key(spelling): each.name for each in shared for spelling in each.spellings}
    for header in map(str, structures.attributes.columns):
        key = name_key(split_header(header)[0])
        if key in names and key != name_key(names[key]):
            cause = f"is not used; to share it with the tracks, name it {names[key]}"
            problems.warn(Problem(STRUCTURES.name, cause, column=header, source=structures.source))


def _owners(table: Table, structures: Table) -> Ints:
    """The structure that each row names; _NOBODY if that is not clear, and then the row finds no place either."""
    by_name: dict[str, list[int]] = {}
    for index, name in enumerate(structures["structure"]):
        by_name.setdefault(name.casefold(), []).append(index)
    found = np.full(len(table), _NOBODY)
    for row in indices(table.filled("structure")):
        name, trajectory = table["structure"][row], table["trajectory"][row].casefold()
        alike = [
            each
            for each in by_name.get(name.casefold(), ())
            if not trajectory or structures["trajectory"][each].casefold() in ("", trajectory)
        ]
        fitting = [each for each in alike if structures["structure"][each] == name] or alike
        if len(fitting) == 1:
            found[row] = fitting[0]
    return found


def _fill(table: Table, column: Column, structures: Table, owner: Ints) -> None:
    """A value takes its spread along, unless the row has one of its own."""
    has_own = table.filled(column.name) | table.faulty(column.name)
    if not column.per_part:
        has_own = _in_structure(has_own, table, owner)
    rows = np.flatnonzero((owner != _NOBODY) & ~has_own)
    spreads = [each.name for each in column.spread_columns()]
    has_spread = np.any([np.zeros(len(table), dtype=bool), *map(table.filled, spreads)], axis=0)
    for name in structures.given.intersection((column.name, *spreads)):
        own = rows if name == column.name else rows[~has_spread[rows]]
        table[name][own] = structures[name][owner[own]]
        table.given.add(name)
        table.inherited[name] = np.isin(np.arange(len(table)), own)
        for row in own[structures.faulty(name)[owner[own]]].tolist():
            table.faults[row] += [each for each in structures.faults[owner[row]] if each.column == name]


def _in_structure(flags: Flags, table: Table, owner: Ints) -> Flags:
    """Whether any part of the row's structure and scenario has the flag."""
    whole, _ = group_ids(owner, table["scenario"], table["cross_section"])
    return any_in_group(whole, flags, len(table))[whole]

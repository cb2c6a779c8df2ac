"""Rows that are the parts of one whole, such as the gates of a lock, and the inputs that they share."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ..arrays import Ints, Texts, any_in_group, best_in_group, group_ids, objects, texts
from ..formats.table import Table
from ..study.study import Study
from ..tracks.cases import Cases
from ..tracks.declaration import Calculation, Track
from ..tracks.registry import TRACKS
from .elements import Elements, RowLinks


def part_names(table: Table, calculation: Calculation) -> Texts:
    names = texts(len(table))
    for column in calculation.parts:
        names = np.where((names == "") | (table[column] == ""), names + table[column], names + ", " + table[column])
    return names


def join_parts(table: Table, calculation: Calculation, place: Ints) -> Ints:
    """For each row, the row that leads its whole. `table` gets the shared inputs on every part.

    Named rows of one place and scenario form a whole, led by the first name; a row without a name stands alone.
    """
    names = part_names(table, calculation)
    rank = np.unique(names.astype(str), return_inverse=True)[1]
    whole, _ = group_ids(place, table["scenario"], np.where(names == "", np.arange(len(table)), -1))
    same, _ = group_ids(whole, _folded(names))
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


def doubt_other_tracks(cases: Cases, track: Track, links: RowLinks, elements: Elements, study: Study) -> None:
    """Where another track's table describes the structure of this name differently."""
    for column in track.calculation.same_in_all_tracks if track.calculation else ():
        places = zip(_folded(study.network.name_of(links.trajectory)), _folded(elements.name[links.element]))
        answers, sentences = _answers_elsewhere(column, track, study), texts(len(cases))
        for case, (trajectory, structure) in enumerate(places):
            own = cases[column][case]
            for table, answer in (*answers[trajectory, structure], *answers["", structure]):
                if own not in ("", answer):
                    sentences[case] = f"{column} is {own}, but the table {table} has {answer}"
        cases.doubt(cases.is_lead & (sentences != ""), sentences.__getitem__)


def _answers_elsewhere(column: str, track: Track, study: Study) -> dict[tuple[str, str], list[tuple[str, str]]]:
    """By trajectory, which may be blank, and structure: each table with its answer."""
    found = defaultdict(list)
    for other in TRACKS:
        if other.code == track.code or not other.at_structures or column not in {each.name for each in other.inputs}:
            continue
        table = study.inputs.tables.get(other.table)
        if table is not None and column in table.given:
            for trajectory, structure, answer in zip(
                *map(_folded, (table["trajectory"], table["structure"])), table[column]
            ):
                if structure and answer:
                    found[trajectory, structure].append((other.table, answer))
    return found


def _folded(names: Texts) -> Texts:
    """'Sand' and 'sand' are one name."""
    return objects([" ".join(str(name).casefold().split()) for name in names])

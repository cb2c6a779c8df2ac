"""Where one reading of a study differs from an earlier one."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..arrays import Flags
from ..formats.table import Table
from ..problems import Problems
from ..tracks.declaration import Track
from ..tracks.registry import TRACKS
from .study import Study

_TRACKS = {track.table: track for track in TRACKS}


def edits_between(old: Study, new: Study, changed: set[str]) -> dict[str, Flags] | None:
    """For each track's table that differs, the trajectories where it does. None if anything else differs.

    `changed` names the inputs whose fingerprints differ. The tables are compared too, since one may fill another.
    """
    before, after = old.inputs.tables, new.inputs.tables
    if before.keys() != after.keys() or old.inputs.set_aside != new.inputs.set_aside or changed - _TRACKS.keys():
        return None
    differing = [name for name in after if name in changed or not _is_same(before[name], after[name])]
    if set(differing) - _TRACKS.keys():
        return None
    return {name: _touched(_TRACKS[name], old, new) for name in differing}


def _is_same(old: Table, new: Table) -> bool:
    return (
        _heading(old) == _heading(new)
        and np.array_equal(old.rows, new.rows)
        and old.faults == new.faults
        and all(
            np.array_equal(old[name], values, equal_nan=values.dtype != object) for name, values in new.values.items()
        )
        and (old.geometry is new.geometry or _shapes(old) == _shapes(new))
    )


def _heading(table: Table) -> object:
    return table.source, table.given, table.lookalikes, table.misspelt, table.geometry is None


def _shapes(table: Table) -> list[bytes | None]:
    return [None] * len(table) if table.geometry is None else list(table.geometry.to_wkb())


def _touched(track: Track, old: Study, new: Study) -> Flags:
    """A row without a place may belong anywhere."""
    where = np.zeros(len(new.network), dtype=bool)
    if track.objects is not None or _heading(old.inputs.tables[track.table]) != _heading(
        new.inputs.tables[track.table]
    ):
        return ~where
    for places, *_ in _rows(track, old) ^ _rows(track, new):
        where[[trajectory for trajectory, *_ in places] or slice(None)] = True
    return where


def _rows(track: Track, study: Study) -> set[tuple[tuple[tuple[int, ...], ...], str]]:
    """Each with its places, and all else about it. Its number counts too, since reasons and steps name that."""
    data = replace(study, problems=Problems(), only=None).data_of(track)
    if data is None:
        return set()
    table, places, on = data[0], data[1].places, defaultdict(list)
    for row, *place in zip(*(each.tolist() for each in (places.row, places.trajectory, places.start, places.end))):
        on[row].append(tuple(place))
    columns = [table[name].tolist() for name in table.values if table.filled(name).any() or name in table.given]
    cells = zip(table.rows.tolist(), _shapes(table), *columns)
    return {(tuple(on[row]), repr((own, table.faults.get(row)))) for row, own in enumerate(cells)}

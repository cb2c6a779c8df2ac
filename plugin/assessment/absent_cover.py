"""A revetment or a dune that is said to be absent, against what the other tracks and the trajectory say."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Ints, any_in_group, expand_ranges
from ..formats.table import Table
from ..geometry.division import SNAP
from ..study.study import Study
from ..tracks.cases import Cases
from ..tracks.declaration import DUNE, Calculation, Track
from ..tracks.doubts import Scope
from ..tracks.registry import TRACKS
from .elements import Elements, RowLinks, link
from .rows_at_sites import stretches


def doubt_absence(calculation: Calculation, cases: Cases, links: RowLinks, elements: Elements, study: Study) -> None:
    """`links` has an entry per case."""
    if not calculation.cover or not (absent := cases["present"] == 0).any():
        return
    start, end = stretches(links, elements)
    is_dike = np.zeros(len(cases), dtype=bool)
    for track in TRACKS:
        other = track.calculation
        if other is None or other is calculation or not other.cover:
            continue
        if other.cover == calculation.cover:
            case, shared = _described(track, links, elements, study)
            sentence = f"present is no, but {track.table} describes this revetment here"
            cases.doubt(absent & any_in_group(case, shared > SNAP, len(cases)), sentence, Scope.ANY)
        elif calculation.cover == DUNE:
            case, shared = _described(track, links, elements, study)
            is_dike |= any_in_group(case, shared >= (end - start)[case] - SNAP, len(cases))
    if calculation.cover == DUNE:
        sentence = "present is no on a trajectory of dunes, and no revetment shows a dike here"
        cases.doubt(absent & study.norms.is_dune[links.trajectory] & ~is_dike, sentence, Scope.ANY)


def _described(track: Track, links: RowLinks, elements: Elements, study: Study) -> tuple[Ints, Floats]:
    """Each case, once for every row in its element that describes this track's cover; and the length they share."""
    data = study.data_of(track)
    if data is None:
        return np.arange(0), np.zeros(0)
    table, placement = data
    rows = link(placement.places.take(_describes_cover(track, table)[placement.places.row]), elements, study.network)
    rows = rows.take(np.argsort(rows.element, kind="stable"))
    case, row = expand_ranges(*(np.searchsorted(rows.element, links.element, side) for side in ("left", "right")))
    (start, end), (row_start, row_end) = stretches(links, elements), stretches(rows, elements)
    return case, np.minimum(end[case], row_end[row]) - np.maximum(start[case], row_start[row])


def _describes_cover(track: Track, table: Table) -> Flags:
    """A row that is still empty, as in a new study, says nothing."""
    said = [table[each.name] == 1 if each.kind == "flag" else table.filled(each.name) for each in track.inputs]
    return np.any(said, axis=0) & (table["present"] != 0)

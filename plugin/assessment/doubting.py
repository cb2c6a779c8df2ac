"""From the doubts about single cases to one sentence for each finding, and for each verdict."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import Flags, Ints, Texts, group_ids, members_by_group, texts
from ..formats.table import Table
from ..tracks.cases import Status
from ..tracks.doubts import Doubt, Scope
from ..tracks.quantities import CONFIRMED_DOUBT, DOUBT
from ..tracks.steps import StepLog

_SHOWN = 3
_APART = "\n"


def standing(
    doubts: Iterable[Doubt], table: Table, rows: Ints, element: Ints, confirmed: Flags, simple: Ints, steps: StepLog
) -> Texts:
    """Per case, the doubts that touch its verdict and are not confirmed. All that touch it become steps.

    `simple` is the status with which the simple test settled each case, and else OPEN. Rows of one element that share a
    doubt are named together.
    """
    touched = {
        Scope.ANY: np.ones(len(rows), dtype=bool),
        Scope.RELEVANT: simple != Status.NOT_RELEVANT,
        Scope.DETAILED: simple == Status.OPEN,
    }
    cases: dict[tuple[int, str], list[int]] = defaultdict(list)
    for doubt in doubts:
        counts = touched[Scope(doubt.scope)][doubt.case]
        for quantity, own in (
            (DOUBT, counts & ~confirmed[doubt.case]),
            (CONFIRMED_DOUBT, counts & confirmed[doubt.case]),
        ):
            steps.record_for(doubt.case[own], "", quantity, np.nan, outcome=doubt.sentence[own])
        own = counts & ~confirmed[doubt.case]
        for case, sentence in zip(doubt.case[own].tolist(), doubt.sentence[own]):
            cases[element[case], sentence].append(case)
    found = texts(len(rows))
    for (_, sentence), alike in cases.items():
        named = str(table.problem(rows[alike], "", sentence))
        found[alike] = [joined([each, named]) for each in found[alike]]
    return found


def joined(doubts: Sequence[str]) -> str:
    """A line for each distinct doubt."""
    return _APART.join(dict.fromkeys(line for each in doubts for line in each.split(_APART) if line))


def per_group(group: Ints, doubts: Texts, size: int) -> Texts:
    found, own = texts(size), np.flatnonzero(doubts != "")
    own = own[np.sort(group_ids(group[own], doubts[own])[1])]
    for index, members in members_by_group(group[own]):
        found[index] = joined(list(doubts[own[members]]))
    return found


def shortened(doubts: Texts) -> Texts:
    """A long section may have one for each profile; the steps hold them all."""
    found = doubts.copy()
    for index in np.flatnonzero(doubts != ""):
        lines = doubts[index].split(_APART)
        if len(lines) > _SHOWN + 1:
            found[index] = _APART.join([*lines[:_SHOWN], f"... and {len(lines) - _SHOWN} more"])
    return found

"""Doubts: input that could be true, but that the rest of the study contradicts."""

from __future__ import annotations

from collections.abc import Mapping
from enum import IntEnum
from typing import Callable, NamedTuple, Protocol

import numpy as np

from ..arrays import Array, Flags, Ints, Texts, objects, texts
from .steps import StepLog

ASSUMPTION = "assumption"
"""The source of a step whose value nobody gave."""


class Scope(IntEnum):
    """Which verdicts a doubt touches."""

    ANY = 0
    RELEVANT = 1
    """All but 'not relevant'."""
    DETAILED = 2
    """None that the simple test gives."""


class Doubt(NamedTuple):
    case: Ints
    sentence: Texts
    scope: int

    @classmethod
    def of(cls, where: Flags, sentence: str | Callable[[int], str], scope: Scope) -> Doubt:
        """A function gives the sentence of one case, so that it can name the values that disagree."""
        case = np.flatnonzero(where)
        words = texts(len(case), sentence) if isinstance(sentence, str) else objects(list(map(sentence, case.tolist())))
        return cls(case, words, int(scope))


class Answered(Protocol):
    steps: StepLog
    doubts: list[Doubt]
    headers: Mapping[str, str]

    def __getitem__(self, name: str) -> Array: ...


def assume_no(rows: Answered, name: str, where: Flags, clause: str, scope: Scope = Scope.RELEVANT) -> None:
    """For a question to which 'no' is the favourable answer, and a blank counts as that.

    A blank in a column that is there may be an answer that got lost. Without the column, nobody was asked.
    """
    blank, header = where & np.isnan(rows[name]), rows.headers.get(name)
    rows.steps.record(clause, name, 0.0, source=ASSUMPTION, where=blank)
    if header == name:
        rows.doubts.append(Doubt.of(blank, f"{name} is blank, and counts as no, the favourable answer", scope))
    elif header is not None:
        rows.doubts.append(Doubt.of(blank, f"{name} counts as no, since the field {header} is not read as that", scope))

"""The inputs that a case lacks, from what each column declares of when it is needed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Flags
from ..columns import Column
from ..conditions import FLAG_VALUES, Values, is_given
from .cases import BLANK, Cases


def refuse_blanks(cases: Cases, inputs: Sequence[Column]) -> None:
    """Also names what a blank choice will ask for once it is made, so that one run lists all that is missing."""
    lacking = dict(_lacking(cases, cases.values, inputs))
    for name, where in lacking.items():
        cases.refuse(where, name, BLANK)
    for choice in (column for column in inputs if column.name in lacking and column.kind in ("choice", "flag")):
        for answer in choice.choices or FLAG_VALUES:
            _name_what_follows(cases, inputs, lacking, choice, answer)


def _name_what_follows(
    cases: Cases, inputs: Sequence[Column], lacking: dict[str, Flags], choice: Column, answer: str
) -> None:
    unanswered = lacking[choice.name] if choice.per_part else cases.in_whole(lacking[choice.name])
    answered = cases[choice.name].copy()
    answered[unanswered] = answer if choice.is_text else FLAG_VALUES[answer]
    depending = [each for each in inputs if each.needed is not None and choice.name in each.needed.columns]
    for name, where in _lacking(cases, {**cases.values, choice.name: answered}, depending):
        only_then = where & ~lacking.get(name, np.False_)
        cases.refuse(only_then, name, f"is blank, and needed if {choice.name} is {answer}")


def _lacking(cases: Cases, values: Values, inputs: Sequence[Column]) -> Iterator[tuple[str, Flags]]:
    """An input that the parts of a structure share is asked of the row that leads them."""
    for column in inputs:
        if column.needed is not None and (blank := ~is_given(values[column.name])).any():
            needed = column.needed.holds(values)
            where = blank & (needed if column.per_part else cases.in_whole(needed) & cases.is_lead)
            if where.any():
                yield column.name, where

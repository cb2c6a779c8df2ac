"""The inputs that a case lacks, from what each column declares of when it is needed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Array, Flags, Texts, indices, texts
from ..columns import Column
from ..conditions import FLAG_VALUES, Above, Given, Is, Values, is_given
from .cases import BLANK, UNUSABLE, Cases


def refuse_blanks(cases: Cases, inputs: Sequence[Column]) -> None:
    """Also names what a blank choice will ask for once it is made, so that one run lists all that is missing."""
    for name, causes in _causes(cases, inputs, as_typed(cases, inputs), BLANK).items():
        cases.refuse_each(name, causes)


def foresee(cases: Cases, inputs: Sequence[Column], where: Flags, then: Given | Above) -> None:
    """For a number that a track asks for by itself: name what is needed once these cases have it."""
    if not where.any():
        return
    values = as_typed(cases, inputs)
    now = _causes(cases, inputs, values, BLANK)
    values[then.column] = _filled(values[then.column], where)
    for name, causes in _causes(cases, inputs, values, needed_if(then.words())).items():
        is_new = cases.in_whole(where) & (causes != "")
        if name in now:
            is_new &= (now[name] == "") | (_is_conditional(now[name]) & (now[name] != causes))
        cases.withhold_pass(is_new, name, causes)


def needed_if(condition: str) -> str:
    return f"is blank, and needed if {condition}"


def as_typed(cases: Cases, inputs: Sequence[Column]) -> dict[str, Array]:
    """The values for conditions: a cell that cannot be used is not blank, since the user will mend it."""
    values = dict(cases.values)
    for name, where in _unusable(cases, inputs).items():
        values[name] = _filled(values[name], where)
    return values


def _causes(cases: Cases, inputs: Sequence[Column], values: Values, cause: str) -> dict[str, Texts]:
    """Per input that lacks somewhere, what each case is told; empty text for the others."""
    found = {}
    for column, where in _lacking(cases, values, inputs):
        found[column.name] = texts(len(cases))
        found[column.name][where] = cause + _other_ways(cases, column, values)[where]
    unanswered = _unusable(cases, inputs)
    for name, causes in found.items():
        unanswered[name] = unanswered.get(name, np.False_) | (causes != "")
    for choice in (column for column in inputs if column.name in unanswered and column.kind in ("choice", "flag")):
        for name, causes in _following(cases, inputs, values, choice, unanswered[choice.name]).items():
            found[name] = np.where(found[name] == "", causes, found[name]) if name in found else causes
    return found


def _following(
    cases: Cases, inputs: Sequence[Column], values: Values, choice: Column, unanswered: Flags
) -> dict[str, Texts]:
    """What the answers to an open choice will ask for."""
    depending = [each for each in inputs if each.needed is not None and choice.name in each.needed.columns]
    answers: dict[str, dict[int, list[str]]] = {}
    other_ways: dict[str, Texts] = {}
    for answer in choice.choices or FLAG_VALUES:
        answered = {**values, choice.name: values[choice.name].copy()}
        answered[choice.name][unanswered if choice.per_part else cases.in_whole(unanswered)] = (
            answer if choice.is_text else FLAG_VALUES[answer]
        )
        for column, where in _lacking(cases, answered, depending):
            ways = other_ways.setdefault(column.name, texts(len(cases)))
            ways[where] = _other_ways(cases, column, answered)[where]
            for case in indices(where & cases.in_whole(unanswered)):
                answers.setdefault(column.name, {}).setdefault(case, []).append(answer)
    found = {name: texts(len(cases)) for name in answers}
    for name, by_case in answers.items():
        for case, own in by_case.items():
            found[name][case] = needed_if(Is(choice.name, tuple(own)).words()) + other_ways[name][case]
    return found


def _lacking(cases: Cases, values: Values, inputs: Sequence[Column]) -> Iterator[tuple[Column, Flags]]:
    """An input that the parts of a structure share is asked of the row that leads them."""
    for column in inputs:
        if column.needed is not None and (blank := ~is_given(values[column.name])).any():
            where = blank & _asked_of(cases, column, column.needed.holds(values))
            if where.any():
                yield column, where


def _asked_of(cases: Cases, column: Column, where: Flags) -> Flags:
    return where if column.per_part else cases.in_whole(where) & cases.is_lead


def _other_ways(cases: Cases, column: Column, values: Values) -> Texts:
    ways = texts(len(cases))
    for (*others, last), where in column.needed.alternatives(values) if column.needed else ():
        names = ", ".join(others)
        ways[_asked_of(cases, column, where)] += f" (or give {names} and {last})" if others else f" (or give {last})"
    return ways


def _unusable(cases: Cases, inputs: Sequence[Column]) -> dict[str, Flags]:
    faults = {
        each.column: each.where for each in cases.obstacles if isinstance(each.cause, str) and each.cause == UNUSABLE
    }
    return {
        each.name: faults[each.name] if column.per_part else cases.in_whole(faults[each.name])
        for column in (inputs if faults else ())
        for each in (column, *column.spread_columns())
        if each.name in faults and each.name in cases.values
    }


def _filled(values: Array, where: Flags) -> Array:
    """These blanks get a value that is no answer to any choice, and above every limit."""
    filled = values.copy()
    filled[where & ~is_given(values)] = "?" if values.dtype == object else np.inf
    return filled


def _is_conditional(causes: Texts) -> Flags:
    return np.array([cause.startswith(needed_if("")) for cause in causes], dtype=bool)

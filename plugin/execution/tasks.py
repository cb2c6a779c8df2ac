"""Cutting a track's cases into tasks, and joining what these give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Ints, Texts, members_by_group, texts
from ..progress import Progress, silent
from ..tracks.cases import Cases, Details, Outcomes
from ..tracks.doubts import Doubt
from ..tracks.needs import refuse_blanks
from ..tracks.registry import BY_CODE
from ..tracks.reliance import Reliance
from ..tracks.steps import StepLog


class Refusal(NamedTuple):
    """An obstacle, for just the cases that it holds up."""

    case: Ints
    column: str
    cause: Texts
    blocks: int


@dataclass
class Calculated:
    outcomes: Outcomes
    steps: StepLog
    summary: StepLog
    refusals: list[Refusal] = field(default_factory=list)
    details: list[Details] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    reliances: list[Reliance] = field(default_factory=list)


def divide(element: Ints, trajectories: Texts, names: Texts, size: int) -> list[Ints]:
    """The cases of each task, given each case's element; a task has `size` elements on average.

    The cuts follow from the elements' names alone. So no result depends on the number of workers, and a section that is
    added leaves all other tasks as they were.
    """
    cuts = (
        pd.util.hash_array(np.array(list(map("{} {}".format, trajectories, names)), dtype=object)) % np.uint64(size)
        == 0
    )
    return [members for _, members in members_by_group(np.cumsum(cuts)[element])]


def calculate(code: str, cases: Cases, progress: Progress = silent) -> Calculated:
    calculation = BY_CODE[code].calculation
    if calculation is None:
        raise ValueError(f"{code} has no calculation")
    cases = replace(cases, progress=progress)
    for check in calculation.checks:
        check.apply(cases)
    refuse_blanks(cases, calculation.inputs)
    outcomes, refusals = calculation.compute(cases).take(cases.lead_row), []
    for where, column, cause, blocks in cases.obstacles:
        case = np.flatnonzero(where)
        causes = texts(len(case), cause) if isinstance(cause, str) else cause[case]
        refusals.append(Refusal(case, column, causes, int(blocks)))
    return Calculated(outcomes, cases.steps, cases.summary, refusals, cases.details, cases.doubts, cases.reliances)


def join(cases: Cases, tasks: Sequence[Ints], parts: Sequence[Calculated]) -> Calculated:
    """The parts' steps come after those that `cases` has."""
    outcomes = Outcomes.concat([part.outcomes for part in parts]).take(np.argsort(np.concatenate(tasks)))
    joined = Calculated(outcomes, cases.steps, cases.summary, doubts=list(cases.doubts))
    for members, part in zip(tasks, parts):
        joined.steps.extend(part.steps, members)
        joined.summary.extend(part.summary, members)
        joined.refusals += [each._replace(case=members[each.case]) for each in part.refusals]
        joined.details += [each._replace(case=members[each.case]) for each in part.details]
        joined.doubts += [each._replace(case=members[each.case]) for each in part.doubts]
        joined.reliances += [each._replace(case=members[each.case]) for each in part.reliances]
    return joined

"""The record of a verdict's steps, kept as columns so that tracing stays cheap."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Columnar, Flags, Floats, Ints, Texts, texts


@dataclass(frozen=True)
class Quantity:
    """The identity of a step. Whoever records it and whoever reads it back share this one definition.

    The label is what a result stores, so it must not change.
    """

    label: str
    unit: str = ""
    symbol: str = ""
    formulas: tuple[str, ...] = ()
    """By which it may have been computed, in the symbols of the inputs and steps before it."""

    def __str__(self) -> str:
        return self.label


class Step(NamedTuple):
    """One step of one verdict."""

    clause: str
    quantity: str
    value: float = math.nan
    unit: str = ""
    limit: float = math.nan
    outcome: str = ""
    source: str = ""
    """Where a value came from, if it was not computed: the input, a default, the map."""


class StepBlock(NamedTuple):
    """One step for many features; `wording` points into `StepLog.wordings`."""

    feature: Ints
    wording: Ints
    value: Floats
    limit: Floats


@dataclass
class StepLog:
    size: int
    blocks: list[StepBlock] = field(default_factory=list)
    wordings: list[Step] = field(default_factory=list)

    def record(
        self,
        clause: str,
        quantity: Quantity | str,
        value: Floats | float,
        unit: str = "",
        *,
        limit: Floats | float = math.nan,
        outcome: Texts | str = "",
        source: str = "",
        where: Flags | None = None,
    ) -> None:
        """Record a step for every feature, or for those in `where`."""
        feature = np.arange(self.size) if where is None else np.flatnonzero(where)
        value, limit = (each if np.ndim(each) == 0 else np.asarray(each)[feature] for each in (value, limit))
        outcome = outcome if isinstance(outcome, str) else outcome[feature]
        self.record_for(feature, clause, quantity, value, unit, limit=limit, outcome=outcome, source=source)

    def record_for(
        self,
        feature: Ints,
        clause: str,
        quantity: Quantity | str,
        value: Floats | float,
        unit: str = "",
        *,
        limit: Floats | float = math.nan,
        outcome: Texts | str = "",
        source: str = "",
    ) -> None:
        """The same, with arrays that have one entry for each of these distinct features."""
        if not len(feature):
            return
        if isinstance(quantity, Quantity):
            unit, quantity = unit or quantity.unit, quantity.label
        if isinstance(outcome, str):
            codes, outcomes = np.zeros(len(feature), dtype=int), [outcome]
        else:
            codes, outcomes = pd.factorize(outcome)
        value, limit = (np.full(len(feature), each, dtype=float) for each in (value, limit))
        self.blocks.append(StepBlock(feature, codes + len(self.wordings), value, limit))
        self.wordings += [Step(clause, quantity, unit=unit, outcome=each, source=source) for each in outcomes]

    def extend(self, other: StepLog, features: Ints) -> None:
        """With the steps of a log whose features are these of ours."""
        known = len(self.wordings)
        self.blocks += [StepBlock(features[own], wording + known, *values) for own, wording, *values in other.blocks]
        self.wordings += other.wordings


AFTER_ALL_ROWS = np.iinfo(np.int64).max
"""As the order of steps that follow those of every cross-section."""


@dataclass
class Owners(Columnar):
    """Whose steps a log holds: one entry per feature of the log."""

    element: Ints
    order: Ints
    """Within the element. Steps with the same order stay as their logs were listed."""
    row: Ints
    """In the user's table; 0 for steps that belong to no row."""
    cross_section: Texts
    scenario: Texts

    @classmethod
    def of(cls, element: Ints, order: Ints, cross_section: Texts | None = None, rows: Ints | None = None) -> Owners:
        blank = texts(len(element))
        return cls(
            element,
            order,
            np.zeros_like(element) if rows is None else rows,
            blank if cross_section is None else cross_section,
            blank,
        )


def either(condition: Flags, if_true: str, if_false: str) -> Texts:
    return np.array([if_false, if_true], dtype=object)[condition.astype(int)]

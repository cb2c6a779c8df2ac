"""Walking the steps of a test in order: the first that is met settles a case."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ..arrays import Array, Flags, Floats, Texts, texts
from .cases import Status
from .steps import Quantity, StepLog, either


class Tested(Protocol):
    steps: StepLog

    def __len__(self) -> int: ...

    def __getitem__(self, name: str) -> Array: ...


class SimpleTest:
    def __init__(self, cases: Tested) -> None:
        self._cases = cases
        self.status, self.reason = np.full(len(cases), Status.OPEN), texts(len(cases))

    @property
    def is_open(self) -> Flags:
        return self.status == Status.OPEN

    def step(
        self,
        clause: str,
        quantity: Quantity | str,
        value: Floats,
        met: Flags,
        result: Status,
        limit: Floats | float = np.nan,
        unit: str = "-",
    ) -> None:
        """A step is skipped where its value is blank."""
        reached = self.is_open & ~np.isnan(value)
        outcome = either(met, result.label, "go on")
        self._record(clause, quantity, value, unit, limit, outcome, reached)
        self.status[reached & met], self.reason[reached & met] = result, f"{quantity} ({clause})"

    def holds(
        self,
        clause: str,
        quantity: Quantity | str,
        value: Floats,
        met: Flags,
        limit: Floats | float = np.nan,
        unit: str = "-",
    ) -> Flags:
        """A condition that settles nothing by itself. Gives the open cases that meet it."""
        reached = self.is_open & ~np.isnan(value)
        outcome = either(met, "met", "not met")
        self._record(clause, quantity, value, unit, limit, outcome, reached)
        return reached & met

    def question(self, clause: str, quantity: Quantity | str, column: str, result: Status) -> None:
        self.step(clause, quantity, self._cases[column], self._cases[column] == 1, result)

    def _record(
        self,
        clause: str,
        quantity: Quantity | str,
        value: Floats,
        unit: str,
        limit: Floats | float,
        outcome: Texts,
        where: Flags,
    ) -> None:
        unit = quantity.unit or unit if isinstance(quantity, Quantity) else unit
        self._cases.steps.record(clause, quantity, value, unit, limit=limit, outcome=outcome, where=where)

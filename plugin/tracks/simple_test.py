"""Walking the steps of a test in order: the first that is met settles a case."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, texts
from .cases import Cases, Status
from .steps import either


class SimpleTest:
    def __init__(self, cases: Cases) -> None:
        self._cases = cases
        self.status, self.reason = np.full(len(cases), Status.OPEN), texts(len(cases))

    @property
    def is_open(self) -> Flags:
        return self.status == Status.OPEN

    def step(
        self,
        clause: str,
        quantity: str,
        value: Floats,
        met: Flags,
        result: Status,
        limit: Floats | float = np.nan,
        unit: str = "-",
    ) -> None:
        """A step is skipped where its value is blank."""
        reached = self.is_open & ~np.isnan(value)
        outcome = either(met, result.label, "go on")
        self._cases.steps.record(clause, quantity, value, unit, limit=limit, outcome=outcome, where=reached)
        self.status[reached & met], self.reason[reached & met] = result, f"{quantity} ({clause})"

    def question(self, clause: str, quantity: str, column: str, result: Status) -> None:
        self.step(clause, quantity, self._cases[column], self._cases[column] == 1, result)

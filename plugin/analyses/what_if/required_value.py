"""What would it take: the value of one input at which a place reaches each better category."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...columns import UP, Column
from ...progress import Progress, silent
from ...reliability.indices import beta_of
from .trial import Change, Outcome, Present, Trial

_PER_DECADE = 900  # numbers of three digits
_SMALLEST = {"probability": 1e-9, "number": 1e-3}


class Needed(NamedTuple):
    value: float
    outcome: Outcome
    """As computed with that very value."""


def levers(trial: Trial, row: int | None = None) -> list[Present]:
    """Those that have a value here. One that follows from other inputs cannot be typed beside them."""
    return [
        each
        for each in trial.inputs(row)
        if each.column.helps and each.values
        if set(each.sources) <= {"input", "map", "default", "loads", each.column.fallback}
    ]


class Search:
    """Levels go by the centimetre, other inputs by three digits. One step short of a value found, it is not reached."""

    def __init__(
        self,
        trial: Trial,
        lever: Present,
        row: int | None = None,
        others: Sequence[Change] = (),
    ) -> None:
        """`others` are changes that hold meanwhile."""
        self._trial, self._name, self._row = trial, lever.column.name, row
        self._progress: Progress = silent
        self.reached_the_best = False
        self._others = [each for each in others if each.column != self._name or row not in (None, each.row)]
        self._scale = _Scale(lever.column)
        self._tried: dict[int, Outcome] = {}
        self._first = min(self._scale.step_of(float(value)) for value in lever.values)
        self._reach, self._stride = self._first, self._scale.first_stride

    @property
    def question(self) -> object:
        """Equal for two searches that have the same answer."""
        return self._trial, self._name, self._row, self._others

    @property
    def farthest(self) -> float:
        """The most favourable value that was tried."""
        return self._scale.value(max(self._tried, default=self._first))

    def run(self, progress: Progress = silent) -> Iterator[Needed]:
        """From the next better category on. One that the input jumps over, or cannot reach, is left out."""
        self._progress = progress
        rank = self._rank(self._trial.outcome(self._others, progress) if self._others else self._trial.stored)
        best = self._trial.framework.closed.index(self._trial.framework.graded[0])
        if rank > best:
            self._try(self._first)
        while rank > best and (step := self._first_better_than(rank)) is not None:
            yield Needed(self._scale.value(step), self._tried[step])
            rank = self._rank(self._tried[step])
        self.reached_the_best = rank <= best

    def _first_better_than(self, rank: int) -> int | None:
        while not (better := [step for step, outcome in self._tried.items() if self._rank(outcome) < rank]):
            if not self._walk_on():
                return None
        good = min(better)
        bad, halve = max((step for step in self._tried if step < good), default=good - 1), False
        while good - bad > 1:
            gap, step = good - bad, (good + bad) // 2 if halve else self._guess(bad, good, rank)
            bad, good = (bad, step) if self._rank(self._try(step)) < rank else (step, good)
            halve = not halve and good - bad > gap / 2
        return good

    def _walk_on(self) -> bool:
        """With ever longer strides; with ever shorter ones once it has left the range in which the rules hold."""
        step = min(self._reach + abs(self._stride), self._scale.last)
        if step <= self._reach:
            return False
        if self._is_open(self._try(step)) and not self._is_open(self._tried[self._reach]):
            self._stride = -((step - self._reach) // 2)
        else:
            self._reach, self._stride = step, 2 * self._stride if self._stride > 0 else -(-self._stride // 2)
        return True

    def _guess(self, bad: int, good: int, rank: int) -> int:
        """β is nearly linear in most inputs, which saves half of the calculations."""
        limit = next((each.limit for each in self._tried.values() if self._rank(each) == rank - 1), math.nan)
        low, high, wanted = beta_of(np.array([self._tried[bad].probability, self._tried[good].probability, limit]))
        if not (-math.inf < low < wanted < high < math.inf):
            return (good + bad) // 2
        return min(max(bad + math.ceil((good - bad) * (wanted - low) / (high - low)), bad + 1), good - 1)

    def _try(self, step: int) -> Outcome:
        if step not in self._tried:
            self._progress(0, "")
            change = Change(self._name, self._scale.value(step), self._row)
            self._tried[step] = self._trial.outcome([*self._others, change], self._progress)
        return self._tried[step]

    def _rank(self, outcome: Outcome) -> int:
        closed = self._trial.framework.closed
        return closed.index(outcome.category) if outcome.category in closed else len(closed)

    def _is_open(self, outcome: Outcome) -> bool:
        return outcome.category not in self._trial.framework.closed


class _Scale:
    """Numbers the round values of an input, so that a higher step is a more favourable value."""

    def __init__(self, column: Column) -> None:
        direction = column.helps or UP
        low, high = (column.valid.low, column.valid.high) if column.valid else (0.0, 1e12)
        self._linear, self._direction = low < 0, direction
        self._lowest = low if low else _SMALLEST[column.kind]
        self.first_stride = 25 if self._linear else 60
        self.last = self.step_of(high if direction == UP else self._lowest)

    def value(self, step: int) -> float:
        decade, digits = divmod(step * self._direction, _PER_DECADE)
        return step * self._direction / 100 if self._linear else float(f"{100 + digits}e{decade - 2}")

    def step_of(self, value: float) -> int:
        """Rounded to the less favourable side."""
        position = 100 * value
        if not self._linear:
            mantissa, decade = f"{max(value, self._lowest):.12e}".split("e")
            position = int(decade) * _PER_DECADE + 100 * float(mantissa) - 100
        return math.floor(position * self._direction + 1e-6)

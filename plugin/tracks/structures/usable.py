"""The parts of a structure that can be computed while others cannot.

A part only adds ways to fail, so a failure found without the others stands. Their obstacles still withhold a pass.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ...arrays import Flags
from ...columns import Column
from ..cases import BLANK, Blocks, Cases, Obstacle


class Usable:
    """An obstacle in a part's own column holds up that part, and a shared blank the parts that need it.

    Any other holds up its whole structure. Make this before any blank is derived.
    """

    def __init__(self, cases: Cases, inputs: Sequence[Column]) -> None:
        self._cases = cases
        self._own = {each.name for column in inputs if column.per_part for each in (column, *column.spread_columns())}
        needed = {column.name: column.needed for column in inputs if column.needed is not None}
        self._needed_by: dict[int, Flags] = {
            index: needed[obstacle.column].holds(cases.values)
            for index, obstacle in enumerate(cases.obstacles)
            if obstacle.column in needed and _is_blank(obstacle)
        }

    @contextmanager
    def needed_by(self, parts: Flags) -> Iterator[None]:
        """Shared input that is refused within this block holds up these parts only."""
        start = len(self._cases.obstacles)
        yield
        for index in range(start, len(self._cases.obstacles)):
            self._needed_by.setdefault(index, parts)

    def parts(self) -> Flags:
        cases = self._cases
        held = np.zeros(len(cases), dtype=bool)
        for index, obstacle in enumerate(cases.obstacles):
            if obstacle.blocks == Blocks.A_PASS:
                continue
            if obstacle.column in self._own:
                held |= obstacle.where
            else:
                held |= cases.in_whole(obstacle.where) & self._needed_by.get(index, True)
        return ~held


def _is_blank(obstacle: Obstacle) -> bool:
    causes = [obstacle.cause] if isinstance(obstacle.cause, str) else obstacle.cause[obstacle.where]
    return all(cause.startswith(BLANK) for cause in causes)

"""What a track's calculation gets and gives: one entry per scenario on each section or structure."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints, Texts
from .steps import StepLog

BLANK = "is blank"


class Status(IntEnum):
    """What a test found, before a framework puts a category to it."""

    OPEN = 0
    PROBABILITY = 1
    CATEGORY = 2
    NOT_RELEVANT = 3
    NEGLIGIBLE = 4
    NOT_DOMINANT = 5
    DOMINANT = 6
    PASS = 7
    FAIL = 8
    FACTORED_IN = 9

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


class Obstacle(NamedTuple):
    """Why the detailed test gives no verdict on some cases."""

    where: Flags
    column: str
    cause: str


@dataclass
class Cases:
    values: dict[str, Floats]
    """Design values by input; NaN for a blank. A flag is 1, 0 or NaN."""
    norm: Floats
    """The probability per year to which the design loads belong."""
    orientation: Floats
    steps: StepLog
    obstacles: list[Obstacle] = field(default_factory=list)

    def __getitem__(self, name: str) -> Floats:
        return self.values[name]

    def refuse(self, where: Flags, column: str, cause: str) -> None:
        if where.any():
            self.obstacles.append(Obstacle(where, column, cause))

    def need(self, *names: str, where: Flags) -> None:
        for name in names:
            self.refuse(where & np.isnan(self[name]), name, BLANK)

    def unobstructed(self) -> Flags:
        clear = np.ones(len(self.norm), dtype=bool)
        for obstacle in self.obstacles:
            clear &= ~obstacle.where
        return clear


@dataclass
class Outcomes(Columnar):
    """The simple test counts where it settles all scenarios of a cross-section; else the detailed test does."""

    simple: Ints
    """A Status: NOT_RELEVANT, NEGLIGIBLE or OPEN."""
    simple_reason: Texts
    detailed: Ints
    probability: Floats
    detailed_reason: Texts

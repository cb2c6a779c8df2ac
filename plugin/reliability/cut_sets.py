"""Series and parallel systems on shared variables, as cut sets."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .model import Values


@dataclass(frozen=True)
class CutSet:
    """One way to fail: all of `states` are negative, and all of `chances` occur. A system fails by any cut set."""

    states: tuple[str, ...]
    chances: tuple[str, ...] = ()
    """Constants of the model that are the probabilities of independent events. Cut sets may share them."""

    def chance(self, values: Values) -> Floats | float:
        return math.prod((values[name] for name in self.chances), start=1.0)


def series(*states: str) -> list[CutSet]:
    return [CutSet((state,)) for state in states]


def parallel(*states: str) -> list[CutSet]:
    return [CutSet(states)]


def chance_outcomes(
    cut_sets: Sequence[CutSet], values: Values, given: Sequence[str] = ()
) -> Iterator[tuple[Floats | float, list[bool]]]:
    """Each possible outcome of the chance events: its probability if `given` occur, and the cut sets that it allows."""
    free = sorted({name for each in cut_sets for name in each.chances} - set(given))
    for occurs in itertools.product((True, False), repeat=len(free)):
        probability = math.prod((values[n] if yes else 1 - values[n] for n, yes in zip(free, occurs)), start=1.0)
        if np.any(probability):
            occurring = {*given, *itertools.compress(free, occurs)}
            yield probability, [occurring.issuperset(each.chances) for each in cut_sets]

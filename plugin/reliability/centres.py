"""The points around which a cut set is sampled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints
from .form import Form, form
from .model import Model, length

REACH = 9.0
"""No failure within this distance counts as none at all: Φ(-9) is 1e-19."""
MOST_CENTRES = 8
ON_THE_EDGE = 0.2


@dataclass
class Centres:
    """The points around which to sample, the nearest first. The last axis is the case."""

    names: tuple[str, ...]
    beta: Floats
    """A row per centre; NaN where a case has fewer."""
    direction: Floats
    converged: Flags
    """The centre is a design point on which FORM converged."""

    @property
    def count(self) -> Ints:
        return (~np.isnan(self.beta)).sum(axis=0)

    @property
    def fails_at_origin(self) -> Flags:
        """False also for a case without centres."""
        return self.beta[0] <= 0

    def add(self, cases: Ints, beta: Floats, direction: Floats, converged: Flags | bool) -> None:
        slot = self.count[cases]
        self.beta[slot, cases], self.converged[slot, cases] = beta, converged
        self.direction[slot, :, cases] = direction.T

    def add_points(self, cases: Ints, points: Floats) -> None:
        radius = length(points)
        self.add(cases, radius, np.where(radius > 0, points / radius, np.eye(len(points), 1)), False)

    def add_near(self, model: Model, states: Sequence[str], cases: Ints, own: Ints, edge: Floats) -> None:
        """The design point that FORM finds from a point on the edge of failure, if it is new; else that point."""
        found = rough_form(model, states, cases[own], edge)
        known = self.beta[:, None, own] * self.direction[:, :, own]
        new = (found.beta <= length(edge) + 0.1) & ~np.any([length(found.last - each) < 1 for each in known], axis=0)
        self.add(own[new], found.beta[new], found.direction[:, new], True)
        self.add_points(own[~new], edge[:, ~new])

    def sort(self) -> None:
        order = np.argsort(self.beta, axis=0, kind="stable")
        self.beta, self.converged = (np.take_along_axis(each, order, 0) for each in (self.beta, self.converged))
        self.direction = np.take_along_axis(self.direction, order[:, None], 0)


def rough_form(
    model: Model, states: Sequence[str], cases: Ints, start: Floats | None = None, tolerance: float = 3e-3
) -> Form:
    return form(model, states, cases, start, tolerance=tolerance, iterations=20, reach=REACH + 3, shortest=0.03)

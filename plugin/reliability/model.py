"""Random variables, and formulas on them, for many cases at once."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Callable

import numpy as np

from ..arrays import Array, Flags, Floats, Ints
from .distributions import Distribution, Parameter

Formula = Callable[["Values"], Array]


@dataclass
class Model:
    """A formula reads variables, constants and other formulas by name; it must read the same ones in every case.

    Any formula can serve as a limit state, which fails where it is negative.
    """

    size: int
    variables: dict[str, Distribution] = field(default_factory=dict)
    formulas: dict[str, Formula] = field(default_factory=dict)
    constants: dict[str, Array] = field(default_factory=dict)
    """One value per case."""
    correlations: Mapping[tuple[str, str], Parameter] = field(default_factory=dict)
    """Between the standard normal variables behind two variables (a Gaussian copula)."""
    lead: str = ""
    """A variable whose high values bring failure, such as the load. Searches start along it."""
    bends: Flags | None = None
    """Per case: the load has a plateau or a sharp kink along the lead variable, which must then be uncorrelated."""

    def __post_init__(self) -> None:
        self._traced: dict[str, frozenset[str]] = {}
        self._inputs: dict[tuple[str, ...], tuple[str, ...]] = {}

    def inputs_of(self, *names: str) -> tuple[str, ...]:
        """The variables on which these quantities depend."""
        if names not in self._inputs:
            used = frozenset().union(*map(self._trace, names))
            self._inputs[names] = tuple(name for name in self.variables if name in used)
        return self._inputs[names]

    def at(self, cases: Ints, names: Sequence[str], u: Floats | Sequence[Floats]) -> Values:
        """`u` has an entry per name, which broadcasts with `cases`. Other variables stay at their median."""
        given = dict(zip(names, u))
        return Values(self, cases, lambda name: given.get(name, np.zeros(cases.shape)))

    def bends_in(self, cases: Ints) -> Flags:
        return np.zeros(len(cases), dtype=bool) if self.bends is None else self.bends[cases]

    def given_lead(self, cases: Ints, u: Floats) -> Model:
        """These cases, each with the lead variable held at its own `u`."""
        variables = {name: each.take(cases) for name, each in self.variables.items()}
        constants = {name: each[cases] for name, each in self.constants.items()}
        constants[self.lead] = variables.pop(self.lead).from_normal(u)
        correlations = {pair: np.broadcast_to(each, self.size)[cases] for pair, each in self.correlations.items()}
        return Model(len(cases), variables, self.formulas, constants, correlations)

    @functools.cached_property
    def mixing(self) -> dict[str, dict[str, Floats]]:
        """For each correlated variable, its row of the Cholesky factor."""
        paired = {name for pair in self.correlations for name in pair}
        if unknown := paired - set(self.variables):
            raise ValueError(f"the correlations name {', '.join(sorted(unknown))}, which is no variable")
        names = [name for name in self.variables if name in paired]
        matrix = np.tile(np.eye(len(names)), (self.size, 1, 1))
        for pair, value in self.correlations.items():
            row, column = map(names.index, pair)
            matrix[:, row, column] = matrix[:, column, row] = value
        try:
            factor = np.linalg.cholesky(matrix) if names else matrix
        except np.linalg.LinAlgError:
            raise ValueError("the correlations contradict each other, or one of them is 1 or -1") from None
        return {name: dict(zip(names[: row + 1], factor[:, row].T)) for row, name in enumerate(names)}

    def _trace(self, name: str) -> frozenset[str]:
        if name in self.variables:
            return frozenset(self.mixing.get(name, (name,)))
        if name not in self._traced and name not in self.constants:
            tracer = _Tracer(self)
            with np.errstate(all="ignore"):
                self.formulas[name](tracer)
            self._traced[name] = frozenset().union(*map(self._trace, tracer.read))
        return self._traced.get(name, frozenset())


class Values:
    """A model's quantities at some points, each computed when it is first read."""

    def __init__(self, model: Model, cases: Ints, independent: Callable[[str], Floats]) -> None:
        self.model, self.cases, self._independent = model, cases, independent
        self._known: dict[str, Array] = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self._known:
            self._known[name] = self._compute(name)
        return self._known[name]

    def _compute(self, name: str) -> Array:
        model = self.model
        if name in model.constants:
            return model.constants[name][self.cases]
        if name not in model.variables:
            return model.formulas[name](self)
        if name in model.mixing:
            u = total([share[self.cases] * self._independent(each) for each, share in model.mixing[name].items()])
        else:
            u = self._independent(name)
        return model.variables[name].take(self.cases).from_normal(u)


class _Tracer(Values):
    def __init__(self, model: Model) -> None:
        self._values = model.at(np.arange(min(model.size, 1)), (), ())
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> Array:
        self.read.add(name)
        return self._values[name]


class Nudged(Values):
    """Row 0 is a point; row i + 1 is that point with variable i nudged.

    Each quantity is computed only on the rows that can change it, which is what makes gradients cheap.
    """

    def __init__(
        self,
        model: Model,
        cases: Ints,
        point: Mapping[str, Floats],
        nudge: float,
        names: tuple[str, ...],
        views: dict[tuple[str, ...], Nudged] | None = None,
    ) -> None:
        super().__init__(model, cases, self._rows_of)
        self._point, self._nudge, self._names = point, nudge, names
        self._views = {} if views is None else views
        self._views[names] = self

    def _rows_of(self, name: str) -> Floats:
        rows = np.repeat(self._point[name][None], len(self._names) + 1, axis=0)
        rows[self._names.index(name) + 1] += self._nudge
        return rows

    def _compute(self, name: str) -> Array:
        own = self.model.inputs_of(name)
        if own in (self._names, ()):
            return super()._compute(name)
        view = self._views.get(own) or Nudged(self.model, self.cases, self._point, self._nudge, own, self._views)
        return view[name][[0, *(own.index(each) + 1 if each in own else 0 for each in self._names)]]


def total(terms: Floats | Sequence[Floats]) -> Floats:
    """A sum over the first axis. numpy's own rounds differently for one case than for many."""
    return functools.reduce(np.add, terms)


def length(vectors: Floats) -> Floats:
    return np.sqrt(total(vectors * vectors))


def largest(values: Values, states: Sequence[str]) -> Floats:
    """The limit state of a parallel system: negative where all of `states` are."""
    return functools.reduce(np.maximum, (values[name] for name in states))

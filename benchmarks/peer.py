"""FORM in OpenTURNS, in two set-ups. In both a limit state is compiled once, and no Python runs inside a search.

`Usual` gives OpenTURNS what our engine gets: a limit state and distributions. `Transformed` writes the distributions
into the formula, so that OpenTURNS sees standard normal variables only and builds no transformation per case. That is
several times faster. The solver is Abdo-Rackwitz, the fastest of its own here, with the same tolerance as ours.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import openturns as ot

ot.Log.Show(ot.Log.NONE)


class Variable(NamedTuple):
    kind: str
    location: float
    scale: float


_KINDS = {
    "normal": (ot.Normal, "({0}_0 + {0}_1 * {0}_u)"),
    "lognormal": (ot.LogNormal, "exp({0}_0 + {0}_1 * {0}_u)"),
    "gumbel": (
        lambda location, scale: ot.Gumbel(scale, location),
        "({0}_0 - {0}_1 * log(-log(1 - 0.5 * erfc({0}_u / sqrt(2)))))",
    ),
}


def normal(mean: float, deviation: float) -> Variable:
    return Variable("normal", mean, deviation)


def lognormal(mean: float, deviation: float) -> Variable:
    variance = math.log1p((deviation / mean) ** 2)
    return Variable("lognormal", math.log(mean) - variance / 2, math.sqrt(variance))


def gumbel(location: float, scale: float) -> Variable:
    return Variable("gumbel", location, scale)


class Usual:
    """`formula` is an expression, or statements that set z. The first variable starts at `start`, in standard space."""

    def __init__(
        self, formula: str, variables: Mapping[str, Variable], constants: Sequence[str], tolerance: float, start: float
    ) -> None:
        self.names, self.start, self.solver = list(variables), start, ot.AbdoRackwitz()
        for error in ("Absolute", "Relative", "Residual", "Constraint"):
            getattr(self.solver, f"setMaximum{error}Error")(tolerance)
        self.solver.setMaximumIterationNumber(30 if tolerance > 1e-6 else 1000)
        self.compile(formula, variables, constants)

    def compile(self, formula: str, variables: Mapping[str, Variable], constants: Sequence[str]) -> None:
        self.function = _symbolic([*constants, *variables], formula)

    def beta(self, variables: Mapping[str, Variable], constants: Sequence[float] = ()) -> float:
        """NaN where the search fails."""
        marginals = [_KINDS[kind][0](*values) for kind, *values in map(variables.__getitem__, self.names)]
        start = [each.getMean()[0] for each in marginals]
        start[0] = marginals[0].computeQuantile(ot.DistFunc.pNormal(self.start))[0]
        self.solver.setStartingPoint(start)
        return self.run(constants, ot.RandomVector(ot.JointDistribution(marginals)))

    def run(self, parameters: Sequence[float], vector: Any) -> float:
        function = self.function
        if parameters:
            function = ot.ParametricFunction(function, range(len(parameters)), parameters)
        analysis = ot.FORM(self.solver, ot.ThresholdEvent(ot.CompositeRandomVector(function, vector), ot.Less(), 0.0))
        try:
            analysis.run()
        except RuntimeError:
            return math.nan
        return float(analysis.getResult().getGeneralisedReliabilityIndex())


class Transformed(Usual):
    def compile(self, formula: str, variables: Mapping[str, Variable], constants: Sequence[str]) -> None:
        mapped = {name: _KINDS[each.kind][1].format(name) for name, each in variables.items()}
        if ":=" in formula:
            formula = "".join(f"var {name} := {text}; " for name, text in mapped.items()) + formula
        else:
            formula = re.sub(r"[a-z]+", lambda word: mapped.get(word[0], word[0]), formula)
        parameters = [f"{name}_{number}" for name in variables for number in (0, 1)]
        self.function = _symbolic([*constants, *parameters, *(f"{name}_u" for name in variables)], formula)
        self.vector = ot.RandomVector(ot.Normal(len(variables)))
        self.solver.setStartingPoint([self.start] + [0.0] * (len(variables) - 1))

    def beta(self, variables: Mapping[str, Variable], constants: Sequence[float] = ()) -> float:
        return self.run([*constants, *(value for name in self.names for value in variables[name][1:])], self.vector)


def _symbolic(inputs: list[str], formula: str) -> Any:
    return ot.SymbolicFunction(inputs, ["z"], formula) if ":=" in formula else ot.SymbolicFunction(inputs, [formula])

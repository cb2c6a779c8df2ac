"""A fault tree under construction, for many events that share its shape."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Columnar, Floats, Ints
from ...columns import Column
from ...models import inflow
from ...models.closure import TIDES_PER_YEAR
from ...reliability.cut_sets import CutSet
from ...reliability.distributions import Distribution, Gumbel, Lognormal, Normal, Weibull
from ...reliability.model import Formula, Model, Values
from ...reliability.polylines import Polylines
from ..cases import NO_LOADS, Cases
from ..load_lines import LoadLines
from ..quantities import CHANCES, WATER_LEVEL

# The load is the logarithm of the return period, on which the lines are drawn.
YEARLY_MAXIMUM = Gumbel(0.0, 1.0)
ANY_TIDE = Weibull(1.0, 1.0, -np.log(TIDES_PER_YEAR))
LOAD, LEVEL, WAVES, INNER = "load", WATER_LEVEL, "wave height", "inner level"
NO_PART = -1


@dataclass
class Events(Columnar):
    """Each whole, once per variant and wind direction."""

    job: Ints
    parts: Ints
    """A row of cases per event."""
    line: Ints
    variant: Ints
    weight: Floats
    counts: Floats
    """A row per event: how many of each part take part in its variant."""


class Branch(NamedTuple):
    label: str
    clause: str
    cut_set: CutSet
    part: int


class Shown(NamedTuple):
    """How a variable appears in the design point."""

    quantity: str
    unit: str
    part: int
    value: str


class Tree:
    def __init__(self, cases: Cases, columns: dict[str, Column], events: Events) -> None:
        self.cases, self.events, self._columns = cases, events, columns
        self.model = Model(len(events), lead=LOAD)
        self.branches: list[Branch] = []
        self.shown: dict[str, Shown] = {}
        self.asides: dict[str, str] = {}
        """Limit states, by their label, whose own probability is worth a step."""

    @property
    def lines(self) -> LoadLines:
        if self.cases.loads is None:
            raise ValueError(f"a case {NO_LOADS}")
        return self.cases.loads.lines

    def input(self, column: str, part: int = NO_PART) -> Array:
        return self.cases[column][self._cases_of(part)]

    def constant(self, column: str, part: int = NO_PART) -> str:
        return self.fixed(_named(column, part), self.input(column, part))

    def fixed(self, name: str, values: Array) -> str:
        self.model.constants[name] = values
        return name

    def formula(self, name: str, formula: Formula) -> str:
        self.model.formulas[name] = formula
        return name

    def variable(self, column: str, part: int = NO_PART, blank: float = np.nan) -> str:
        """An input with its declared distribution. Where it is blank, its mean is `blank`."""
        declared, mean = self._columns[column], self.input(column, part)
        kind = "normal" if declared.spread is None else declared.spread.distribution
        deviation = self.cases.deviation(column)[self._cases_of(part)]
        name = _named(column, part)
        mean = np.where(np.isnan(mean), blank, mean)
        shift = np.nan_to_num(self.input(f"{column}_shift", part)) if kind == "shifted lognormal" else 0.0
        self.model.variables[name] = Normal(mean, deviation) if kind == "normal" else Lognormal(mean, deviation, shift)
        self.shown.setdefault(name, Shown(column, declared.unit, part, name))
        return name

    def factor(self, name: str, distribution: Distribution, unit: str = "-") -> str:
        """A variable whose spread the manual fixes."""
        self.model.variables[name], self.shown[name] = distribution, Shown(name, unit, NO_PART, name)
        return name

    def branch(
        self, label: str, clause: str, states: tuple[str, ...], chances: tuple[str, ...] = (), part: int = NO_PART
    ) -> None:
        if unknown := set(chances) - set(CHANCES):  # the test per trajectory would take it for shared load
            raise ValueError(f"list {sorted(unknown)} in quantities.CHANCES")
        self.branches.append(Branch(label, clause, CutSet(states, chances), part))

    def add_load(self, distribution: Distribution) -> None:
        self.model.variables[LOAD], self.shown[LOAD] = distribution, Shown(LEVEL, "m+NAP", NO_PART, LEVEL)
        self._read_lines()
        self.formula(LEVEL, self._along(self.lines.water_level))

    def hold_load(self, levels: Floats, log_period: Floats) -> None:
        self.model.constants |= {LOAD: log_period, LEVEL: levels}
        self._read_lines()

    def waves(self) -> Floats:
        """Adds WAVES, as the loads give them. Gives each event's angle of attack."""
        lines, line = self.lines, self.events.line
        mean, scatter = self._along(lines.wave_height), lines.wave_scatter[line]
        self.factor("wave scatter", Lognormal(1.0, scatter))
        self.formula(WAVES, lambda x: mean(x) * x["wave scatter"])
        self.formula("wave period", self._along(lines.wave_period))
        return lines.angle(line, self.input("orientation"), self.cases.bend[self.events.parts[:, 0]])

    def waves_at_crest(self, has_waves: bool) -> tuple[str, str]:
        """Overtopping with the water at the crest, and the wave height times γβ."""
        if not has_waves:
            none = self.fixed("no waves", np.zeros(self.model.size))
            return none, none
        if "at crest" not in self.model.formulas:
            angle = self.waves()
            self.model.constants |= {"γs": inflow.wave_height_factor(angle), "γβ": inflow.obliqueness_factor(angle)}
            factor = self.factor("overtopping model factor", Lognormal(0.09, 0.06))  # manual table 1
            self.formula("arriving waves", lambda x: x["γs"] * x[WAVES])
            self.formula("at crest", lambda x: inflow.waves_at_crest(x["arriving waves"], x[factor]))
            self.formula("oblique waves", lambda x: x["arriving waves"] * x["γβ"])
        return "at crest", "oblique waves"

    def level_inside(self, column: str, from_loads: bool) -> str:
        """A level on the inner side. Where it is blank, it scatters about the loads' inner level."""
        name = self.variable(column, blank=0.0)
        if not from_loads:
            return name
        follows = self.fixed(f"{name} follows", np.isnan(self.input(column)))
        self.formula(INNER, self._along(self.lines.inner_level))
        self.shown[name] = self.shown[name]._replace(value=f"{name} in all")
        return self.formula(f"{name} in all", lambda x: x[name] + x[follows] * x[INNER])

    def _cases_of(self, part: int) -> Ints:
        """Per event. What belongs to no part stands with the first."""
        return self.events.parts[:, 0 if part == NO_PART else part]

    def _read_lines(self) -> None:
        knots, line = self.lines.water_level.knots, self.fixed("line", self.events.line)
        self.formula("segment", lambda x: knots.segment(x[line], x[LOAD]))

    def _along(self, lines: Polylines) -> Formula:
        def read(x: Values) -> Floats:
            return lines.on(x["segment"], x[LOAD])

        return read


def _named(column: str, part: int) -> str:
    return column if part == NO_PART else f"{column} {part}"

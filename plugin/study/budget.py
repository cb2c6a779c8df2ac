"""A track's share of the failure budget and its length effect, per trajectory."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Columnar, Flags, Floats, Texts, group_ids, indices, members_by_group
from ..formats.cells import date_cause, is_saved_date
from ..formats.table import Table
from ..problems import Problems
from ..tracks import length_effect, quantities
from ..tracks.declaration import Track
from ..tracks.statutory import HEIGHT_LENGTH_EFFECT
from ..tracks.steps import Step
from .network import ANY, Network
from .norms import Norms

_NUMBERS = ("omega", "n", "a", "b", "correlated")


@dataclass
class Budget(Columnar):
    """NaN where neither the regulation nor the settings give a value."""

    signal: Floats
    lower: Floats
    design: Floats
    omega: Floats
    n: Floats
    a: Floats
    b: Floats
    by_largest: Flags
    correlated: Flags
    fault: Texts
    """Why the track can get no verdict here; empty if it can."""


class Settings:
    def __init__(self, table: Table | None, network: Network, norms: Norms, problems: Problems) -> None:
        self._table, self._network, self._norms, self._problems = table, network, norms, problems
        self._given: dict[str, tuple[dict[str, Floats], Texts]] = {}
        if table is None:
            return
        self._trajectory = network.index_of(table["trajectory"])
        for row in indices(self._trajectory == ANY):
            if is_saved_date(table["trajectory"][row]):
                table.add_fault(row, "trajectory", date_cause(table["trajectory"][row]))
        self._elsewhere = table.filled("trajectory") & (self._trajectory == ANY) & ~table.faulty("trajectory")
        unknown = np.flatnonzero(self._elsewhere)
        if len(unknown):
            problems.warn(table.problem(unknown, "trajectory", "not used, since the study has no such trajectory"))
        for _, rows in members_by_group(group_ids(table["trajectory"], table["track"])[0]):
            if len(rows) > 1:
                problems.error(table.problem(rows, "track", "has more than one row for the same trajectory"))

    def budget(self, track: Track, structure_count: Floats) -> Budget:
        given, fault = self._read(track)
        norms, rule = self._norms, track.length_effect
        omega = np.where(norms.is_dune, track.dune_omega, track.omega or 0.0) + (np.nan if track.omega is None else 0)
        a = _or(given["a"], np.nan if rule is None else rule.a)
        b = _or(given["b"], np.nan if rule is None else rule.b)
        n = _or(length_effect.sensitive_length_factor(a, b, norms.length), self._default_n(track, structure_count))
        return Budget(
            norms.signal,
            norms.lower,
            norms.design,
            _or(given["omega"], omega),
            _or(given["n"], n),
            a,
            b,
            given["combine"] == 1,
            given["correlated"] == 1,
            fault,
        )

    def steps(self, track: Track, budget: Budget, trajectory: int) -> list[Step]:
        """Where the budget's figures came from."""
        given, _ = self._read(track)
        norms, clause = self._norms, track.length_effect.clause if track.length_effect else "2.3"
        steps = [
            Step("2.3", quantities.SIGNAL_VALUE.label, norms.signal[trajectory], "1/year", source="input"),
            Step("2.3", quantities.LOWER_LIMIT.label, norms.lower[trajectory], "1/year", source="input"),
        ]
        length_source = "map" if norms.length_from_map[trajectory] else "input"
        steps.append(
            Step(clause, quantities.TRAJECTORY_LENGTH.label, norms.length[trajectory], "m", source=length_source)
        )
        for name, quantity, unit, where in (
            ("omega", quantities.BUDGET_SHARE.label, "-", "table 2-2"),
            ("a", quantities.SENSITIVE_SHARE.label, "-", clause),
            ("b", quantities.INDEPENDENT_LENGTH.label, "m", clause),
            ("n", quantities.LENGTH_EFFECT.label, "-", clause),
        ):
            value = getattr(budget, name)[trajectory]
            source = "default" if np.isnan(given[name][trajectory]) else "settings"
            if not np.isnan(value):
                steps.append(Step(where, quantity, value, unit, source=source))
        return steps

    def _read(self, track: Track) -> tuple[dict[str, Floats], Texts]:
        if track.code not in self._given:
            given = {name: np.full(len(self._network), np.nan) for name in (*_NUMBERS, "combine")}
            self._given[track.code] = given, self._norms.fault.copy()
            if self._table is not None:
                self._apply(self._table, track, *self._given[track.code])
        return self._given[track.code]

    def _apply(self, table: Table, track: Track, given: dict[str, Floats], fault: Texts) -> None:
        rows = indices((table["track"] == track.code) & ~self._elsewhere)
        for row in sorted(rows, key=lambda row: bool(table["trajectory"][row])):
            where = slice(None) if self._trajectory[row] == ANY else self._trajectory[row]
            if row in table.faults:
                fault[where] = table.fault_text(row, self._problems)
            values = {name: table[name][row] for name in _NUMBERS}
            values["combine"] = {"independent": 0.0, "max": 1.0}.get(table["combine"][row], np.nan)
            for name, value in values.items():
                if not np.isnan(value):
                    given[name][where] = value

    def _default_n(self, track: Track, structure_count: Floats) -> Floats | float:
        rule = track.length_effect
        if rule is None:
            return np.nan
        if rule.rule == "prescribed":
            return np.array([HEIGHT_LENGTH_EFFECT.get(name, np.nan) for name in self._network.names])
        if rule.rule == "per kilometre":
            return length_effect.per_kilometre_factor(self._norms.length)
        return length_effect.structure_count_factor(structure_count) if rule.rule == "structure count" else rule.n


def _or(values: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(values), otherwise, values)

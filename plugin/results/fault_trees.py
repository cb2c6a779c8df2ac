"""Fault trees, put together again from their steps."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..tracks import quantities
from ..tracks.quantities import BRANCH, DESIGN_POINT, FAULT_TREE, INFLUENCE, NON_CLOSURE, SCENARIO_PROBABILITY, Piping
from .tables import text

_OWNER = ("trajectory", "track", "section", "structure", "cross_section", "scenario")


class Branch(NamedTuple):
    """A path to flooding, or a condition for one."""

    name: str
    probability: float
    governs: bool = False
    part: str = ""

    @property
    def events(self) -> list[str]:
        """Which follow one another. They have no probability of their own."""
        for phrase, first in quantities.FIRST_EVENT.items():
            if (then := phrase.name_in(self.name)) is not None:
                return [first, then]
        return [self.name]

    @property
    def is_collision(self) -> bool:
        return quantities.COLLISION_THEN.matches(self.name) or quantities.COLLISION_AT_ONCE.matches(self.name)


class Variable(NamedTuple):
    """At the design point."""

    name: str
    part: str
    influence: float
    value: float
    unit: str


@dataclass
class FaultTree:
    track: str
    scenario: str
    position: int = -1
    """Among the steps, of the one with its probability."""
    probability: float = math.nan
    branches: list[Branch] = field(default_factory=list)
    """Any of them floods."""
    conditions: list[Branch] = field(default_factory=list)
    """Each branch needs all of them."""
    non_closure: float | None = None
    """The chance per high water that the structure stands open, if each branch needs that."""
    variables: list[Variable] = field(default_factory=list)
    has_wind_directions: bool = False
    """The variables are then those under one direction."""

    @property
    def governing(self) -> Branch | None:
        return next((each for each in self.branches if each.governs), None)

    @property
    def is_collision(self) -> bool:
        return any(each.is_collision for each in self.branches)

    @property
    def water_level(self) -> Variable | None:
        return next((each for each in self.variables if each.name == quantities.WATER_LEVEL), None)


def fault_trees(steps: pd.DataFrame) -> list[FaultTree]:
    """In the order of these steps, which may be those of any number of verdicts."""
    labels = [each for each in steps["quantity"].dropna().unique() if _belongs_to_a_tree(each)]
    positions = np.flatnonzero(steps["quantity"].isin(labels).to_numpy())
    own = steps.iloc[positions].assign(position=positions).itertuples(index=False)
    return [tree for _, of_a_row in itertools.groupby(own, _owner) for tree in _of_one_row(of_a_row)]


def _belongs_to_a_tree(label: str) -> bool:
    is_single = label in (FAULT_TREE.label, SCENARIO_PROBABILITY.label, NON_CLOSURE.label)
    return is_single or any(family.name_in(label) is not None for family in (BRANCH, DESIGN_POINT, INFLUENCE))


def _owner(step: Any) -> tuple[str, ...]:
    return (*(text(getattr(step, name)) for name in _OWNER), str(step.row))


def _of_one_row(steps: Iterable[Any]) -> list[FaultTree]:
    """A tree's causes stand before its probability, and its design point after."""
    trees: list[FaultTree] = []
    causes: list[Any] = []
    design_point: dict[str, Any] = {}
    for step in steps:
        label = step.quantity
        if label == FAULT_TREE.label:
            trees.append(_solved(step, causes))
            causes = []
        elif label == SCENARIO_PROBABILITY.label:
            trees += _semi_probabilistic(step, causes)
            causes = []
        elif label == NON_CLOSURE.label or BRANCH.name_in(label) is not None:
            causes.append(step)
        elif label == quantities.WIND_DIRECTION.label and trees:
            trees[-1].has_wind_directions = True
        elif (name := DESIGN_POINT.name_in(label)) is not None:
            design_point[name] = step
        elif (name := INFLUENCE.name_in(label)) is not None and name in design_point and trees:
            trees[-1].variables.append(_variable(name, step, design_point[name]))
    return trees


def _solved(total: Any, causes: list[Any]) -> FaultTree:
    tree = FaultTree(text(total.track), text(total.scenario), total.position, total.value)
    for step in causes:
        if step.quantity == NON_CLOSURE.label:
            tree.non_closure = (tree.non_closure or 0.0) + step.value
        else:
            branch = _branch(step)
            (tree.conditions if branch.name in Piping.CONDITIONS else tree.branches).append(branch)
    return tree


def _semi_probabilistic(total: Any, causes: list[Any]) -> list[FaultTree]:
    """Only piping has one. Its least likely condition gives the probability."""
    tree = _solved(total, causes)
    if tuple(each.name for each in tree.conditions) != Piping.CONDITIONS:
        return []
    tree.branches = [Branch(Piping.NAME, total.value)]
    tree.conditions = [each._replace(governs=each.probability == total.value) for each in tree.conditions]
    return [tree]


def _branch(step: Any) -> Branch:
    name, outcome = text(BRANCH.name_in(step.quantity)), text(step.outcome)
    if outcome == quantities.GOVERNS:
        return Branch(name, step.value, governs=True)
    if (part := quantities.PART_GOVERNS.name_in(outcome)) is not None:
        return Branch(name, step.value, governs=True, part=part)
    return Branch(name, step.value, part=outcome)


def _variable(name: str, influence: Any, design_point: Any) -> Variable:
    """The outcome names the part; that of the water level says instead whether it lies beyond the load line."""
    part = "" if name == quantities.WATER_LEVEL else text(influence.outcome)
    return Variable(name, part, influence.value, design_point.value, text(design_point.unit))

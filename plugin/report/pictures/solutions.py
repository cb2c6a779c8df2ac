"""The fault trees of a verdict, put together again from its steps."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from ...language import tr, tr_message
from ...results.tables import text
from ..explaining import quantity_name, with_unit

_PROBABILITY, _TOTAL = "probability, ", "probability, fault tree"
_INFLUENCE, _DESIGN_POINT, _CLOSURE = "influence factor, ", "design point, ", "closure and repair fail"
_GOVERNS, _COLLISION = ": governs", "probability, collision"
_PIPING = ("probability, uplift", "probability, heave", "probability, backward erosion")


@dataclass
class Event:
    words: str
    figure: str = ""
    gate: str = ""
    causes: list[Event] = field(default_factory=list)
    governs: bool = False


class Influence(NamedTuple):
    words: str
    alpha: float
    design_value: str


@dataclass
class Solution:
    scenario: str
    top: Event
    probability: float
    part: str = ""
    """Of a structure: the one that governs."""
    is_collision: bool = False
    influences: list[Influence] = field(default_factory=list)
    water_level: float = math.nan
    """At the design point."""


def solutions(steps: pd.DataFrame) -> list[Solution]:
    """`steps` are those of one cross-section or structure."""
    found: list[Solution] = []
    for _, own in itertools.groupby(steps.itertuples(), lambda step: (text(step.scenario), str(step.row))):
        found += _of_one_row(own)
    return found


def _of_one_row(steps: Iterator[Any]) -> list[Solution]:
    found: list[Solution] = []
    pending: list[Any] = []
    design_value = ""
    for step in steps:
        quantity, scenario = step.quantity, text(step.scenario)
        if quantity == _TOTAL:
            governing = (text(each.outcome) for each in pending if text(each.outcome).endswith(_GOVERNS))
            part = next(governing, "").removesuffix(_GOVERNS)
            is_collision = any(each.quantity.startswith(_COLLISION) for each in pending)
            found.append(Solution(scenario, _tree(step, pending), step.value, part, is_collision))
            pending = []
        elif quantity == "scenario probability" and [each.quantity for each in pending] == list(_PIPING):
            causes = [_leaf(each, each.value == step.value) for each in pending]
            found.append(Solution(scenario, Event(tr_message("piping"), _figure(step), tr("AND"), causes), step.value))
        elif quantity.startswith((_PROBABILITY, _CLOSURE)):
            pending.append(step)
        elif quantity.startswith(_DESIGN_POINT) and found:
            design_value = _figure(step)
            if quantity == _DESIGN_POINT + "water level":
                found[-1].water_level = step.value
        elif quantity.startswith(_INFLUENCE) and found:
            words = quantity_name(step.track, quantity.removeprefix(_INFLUENCE))
            part = "" if text(step.outcome).startswith("extrapolated") else text(step.outcome)
            found[-1].influences.append(Influence(words + f" ({part})" * bool(part), step.value, design_value))
    return found


def _tree(total: Any, steps: list[Any]) -> Event:
    """A branch's probability is that of its whole path to flooding, so the events within it have none of their own."""
    closures = [each for each in steps if each.quantity.startswith(_CLOSURE)]
    needed = [_leaf(each) for each in steps if each.quantity in _PIPING]
    branches = []
    for step in (each for each in steps if each.quantity not in _PIPING and not each.quantity.startswith(_CLOSURE)):
        outcome, branch = text(step.outcome), _leaf(step)
        links = [Event(tr_message(each)) for each in step.quantity.removeprefix(_PROBABILITY).split(", then ")]
        if closures:
            chance = tr("{value} per high water").format(value=with_unit(sum(each.value for each in closures), "-"))
            links.insert(0, Event(tr("closure and repair fail"), chance))
        if needed or len(links) > 1:
            branch.gate, branch.causes = tr("AND"), needed or links
        part = outcome.removesuffix("governs").removesuffix(": ")
        branch.words, branch.governs = f"{part}: " * bool(part) + branch.words, outcome.endswith("governs")
        branches.append(branch)
    return branches[0] if len(branches) == 1 else Event(tr("flooding"), _figure(total), tr("OR"), branches)


def _leaf(step: Any, governs: bool = False) -> Event:
    return Event(tr_message(step.quantity.removeprefix(_PROBABILITY)), _figure(step), governs=governs)


def _figure(step: Any) -> str:
    return with_unit(step.value, text(step.unit))

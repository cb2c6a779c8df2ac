"""Which of a structure's openings stay open when it should close, and how likely each combination is."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...reliability.fault_trees import BadTree, joint_outcomes
from ..probabilistic.solving import Variant

MOST_COMBINATIONS = 256


class Unusable(ValueError):
    def __init__(self, column: str, cause: str) -> None:
        super().__init__(column, cause)
        self.column, self.cause = column, cause


class Gates(NamedTuple):
    """Those of one row: `identical` openings with a probability, or one with a fault tree."""

    name: str
    identical: int
    probability: float
    tree: str


def combinations(openings: Sequence[Gates], components: Mapping[str, float]) -> list[Variant]:
    """Those with something open. They exclude each other, so their probabilities add up."""
    if math.prod(each.identical + 1 for each in openings) > MOST_COMBINATIONS:
        raise Unusable("opening", f"gives more than {MOST_COMBINATIONS} combinations of open and shut; merge some")
    trees = [each.tree for each in openings if each.tree]
    try:
        by_trees: dict[tuple[bool, ...], float] = joint_outcomes(trees, components) if trees else {(): 1.0}
    except BadTree as error:
        raise Unusable("non_closure_tree", str(error)) from None
    found = []
    for counts in itertools.product(*(range(each.identical + 1) for each in openings)):
        probability = by_trees.get(tuple(bool(count) for count, each in zip(counts, openings) if each.tree), 0.0)
        for count, each in zip(counts, openings):
            if not each.tree:
                shut = each.identical - count
                probability *= (
                    math.comb(each.identical, count) * each.probability**count * (1 - each.probability) ** shut
                )
        if any(counts) and probability > 0:
            found.append(Variant(probability, _described(counts, openings), counts))
    return found


def tree_fault(tree: str, components: str) -> str:
    """Why one tree cannot be used, if the fault is its own and not that of the components."""
    try:
        joint_outcomes([tree], read_components(components))
    except BadTree as error:
        return str(error)
    except Unusable:
        return ""
    return ""


def read_components(text: str) -> dict[str, float]:
    """'flap = 1e-4; slide = 1/100'."""
    components: dict[str, float] = {}
    for entry in filter(str.strip, text.split(";")):
        name, _, value = (each.strip() for each in entry.partition("="))
        try:
            top, _, bottom = value.replace(",", ".").partition("/")
            probability = float(top) / (int(bottom) if bottom else 1)
        except (ValueError, ZeroDivisionError):
            probability = math.nan
        if not (name and 0 <= probability <= 1):
            raise Unusable("components", f"has '{entry.strip()}' where a name, '=' and a probability must come")
        if " ".join(name.casefold().split()) in components:
            raise Unusable("components", f"has '{name}' twice")
        components[" ".join(name.casefold().split())] = probability
    return components


def _described(counts: Sequence[int], openings: Sequence[Gates]) -> str:
    if len(openings) == 1 and openings[0].identical == 1:
        return ""
    names = [
        f"{count} of {each.identical} {each.name}".strip() if each.identical > 1 else each.name
        for count, each in zip(counts, openings)
        if count
    ]
    return f"{' and '.join(names)} open"

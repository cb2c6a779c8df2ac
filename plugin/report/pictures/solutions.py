"""A fault tree in the reader's words."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ...language import tr, tr_message
from ...results.fault_trees import Branch, FaultTree
from ...results.tables import with_note
from ...tracks.quantities import BRANCH, FAULT_TREE, NON_CLOSURE
from ..explaining import quantity_name, with_unit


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


def top_event(tree: FaultTree) -> Event:
    paths = [_path(tree, branch) for branch in tree.branches]
    if len(paths) == 1:
        return paths[0]
    return Event(tr("flooding"), with_unit(tree.probability, FAULT_TREE.unit), tr("OR"), paths)


def influences(tree: FaultTree) -> list[Influence]:
    return [
        Influence(
            with_note(quantity_name(tree.track, each.name), each.part), each.influence, with_unit(each.value, each.unit)
        )
        for each in tree.variables
    ]


def _path(tree: FaultTree, branch: Branch) -> Event:
    path, links = _leaf(branch), [Event(tr_message(each)) for each in branch.events]
    if tree.non_closure is not None:
        chance = tr("{value} per high water").format(value=with_unit(tree.non_closure, NON_CLOSURE.unit))
        links.insert(0, Event(tr("closure and repair fail"), chance))
    if tree.conditions or len(links) > 1:
        path.gate, path.causes = tr("AND"), list(map(_leaf, tree.conditions)) or links
    return path


def _leaf(branch: Branch) -> Event:
    words = f"{branch.part}: {tr_message(branch.name)}" if branch.part else tr_message(branch.name)
    return Event(words, with_unit(branch.probability, BRANCH.unit), governs=branch.governs)

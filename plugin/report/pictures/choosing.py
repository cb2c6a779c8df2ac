"""Which pictures fit a verdict."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd

from ...language import tr
from ...results.fault_trees import FaultTree, fault_trees
from ...results.result_file import Record
from ...results.tables import text, with_note
from ..explaining import of_cross_section
from .cross_section import cross_sections
from .probabilistic import fault_tree, fragility_curves, influence_factors
from .seepage import seepage_paths
from .solutions import influences, top_event


class Picture(NamedTuple):
    kind: str
    """Pictures of one kind show the same of different scenarios or verdicts."""
    title: str
    svg: Callable[[float, float], str]
    """For a width and height in pixels. A long list takes the height that it needs."""


def pictures_of(record: Record, cross_section: str) -> list[Picture]:
    if not record.place.unit:
        return []
    steps = of_cross_section(record.steps, cross_section)
    trees = fault_trees(steps)
    return [
        *(Picture("seepage", each.title, each.svg) for each in seepage_paths(steps)),
        *(Picture("ground", each.title, each.svg) for each in cross_sections(record, steps, cross_section)),
        *_of_trees(trees),
        *_of_curves(record.fragility, trees, cross_section),
    ]


def _of_trees(trees: list[FaultTree]) -> Iterator[Picture]:
    seen = Counter[str]()
    for tree in sorted(trees, key=lambda each: -each.probability):
        part = tree.governing.part if tree.governing and len(trees) > 1 else ""
        name = ", ".join(filter(None, (tree.scenario, part)))
        seen[name] += 1
        suffix = with_note(f": {name}" if name else "", str(seen[name]) if seen[name] > 1 else "")
        if (top := top_event(tree)).causes:
            yield Picture("tree", tr("Fault tree") + suffix, partial(fault_tree, top))
        if tree.variables:
            yield Picture("influences", tr("Influence factors") + suffix, partial(influence_factors, influences(tree)))


def _of_curves(curves: pd.DataFrame, trees: list[FaultTree], cross_section: str) -> Iterator[Picture]:
    if not len(curves):
        return
    curves = curves[[text(each) == cross_section for each in curves["cross_section"]]]
    if (curves["probability"] > 0).any():
        drawn = [each for each in trees if not each.is_collision]
        title = with_note(tr("Fragility curve"), tr("without collision") if len(drawn) < len(trees) else "")
        yield Picture("curves", title, partial(fragility_curves, curves, drawn))

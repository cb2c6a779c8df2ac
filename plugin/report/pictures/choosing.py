"""Which pictures fit a verdict."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...language import tr
from ...results.result_file import Record
from ...results.tables import text
from ..explaining import of_cross_section
from .cross_section import cross_sections
from .probabilistic import fault_tree, fragility_curves, influence_factors
from .solutions import solutions


class Picture(NamedTuple):
    title: str
    svg: Callable[[float, float], str]
    """For a width and height in pixels. A long list takes the height that it needs."""


def pictures_of(record: Record, cross_section: str) -> list[Picture]:
    if not record.place.unit:
        return []
    steps = of_cross_section(record.steps, cross_section)
    found = [Picture(each.title, each.svg) for each in cross_sections(record, steps, cross_section)]
    solved, seen = solutions(steps), Counter[str]()
    for each in sorted(solved, key=lambda each: -each.probability):
        name = ", ".join(filter(None, (each.scenario, each.part * (len(solved) > 1))))
        seen[name] += 1
        suffix = f": {name}" * bool(name) + f" ({seen[name]})" * (seen[name] > 1)
        if each.top.causes:
            found.append(Picture(tr("Fault tree") + suffix, partial(fault_tree, each.top)))
        if each.influences:
            found.append(Picture(tr("Influence factors") + suffix, partial(influence_factors, each.influences)))
    curves = record.fragility
    if len(curves):
        curves = curves[[text(each) == cross_section for each in curves["cross_section"]]]
        if (curves["probability"] > 0).any():
            drawn = [each for each in solved if not each.is_collision]
            title = tr("Fragility curve") + f" ({tr('without collision')})" * (len(drawn) < len(solved))
            found.append(Picture(title, partial(fragility_curves, curves, drawn)))
    return found

"""An entered result without a place stands for its whole trajectory. Its place may just have got lost."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, any_in_group, best_in_group
from ..formats.table import Table
from ..frameworks.framework import Framework
from ..problems import Problems, abridged
from ..study.placement import PLACE_COLUMNS
from .categorise import Graded
from .elements import Elements


def without_overruled_failures(
    findings: Graded, results: Table, elements: Elements, framework: Framework, problems: Problems
) -> Graded:
    """Such a result gives way to a computed failure. Where it improves on another outcome, that is a doubt."""
    placeless = findings.is_imported & _has_no_place(results)[findings.result_row]
    computed = np.flatnonzero(~findings.is_imported)
    if not placeless.any() or not len(computed):
        return findings
    rank, fails = framework.rank(findings.category), findings.is_failure
    worst = np.full(len(elements), -1)
    governing = computed[best_in_group(findings.element[computed], fails[computed], rank[computed])]
    worst[findings.element[governing]] = governing
    other = worst[findings.element]
    improves = placeless & (other >= 0) & (rank < rank[other])

    overrules = improves & fails[other]
    for row in np.unique(findings.result_row[overrules]).tolist():
        names = abridged(list(elements.name[findings.element[overrules & (findings.result_row == row)]]), 5)
        problems.warn(results.problem([row], "", f"has no place, so it does not overrule the failure on {names}"))
    noted = computed[any_in_group(findings.element, overrules, len(elements))[findings.element[computed]]]
    findings.reason[noted] += "; a result without a place does not overrule this"
    for index in np.flatnonzero(improves & ~overrules & (results["confirmed"][findings.result_row] != 1)):
        entered, own = findings.category[index], findings.category[other[index]]
        cause = f"has no place, and so puts {entered} where the track's own rows give {own}"
        findings.doubt[index] = str(results.problem([findings.result_row[index]], "", cause))
    return findings.take(~overrules)


def _has_no_place(results: Table) -> Flags:
    placed = np.any([results.filled(name) for name in PLACE_COLUMNS if name != "trajectory"], axis=0)
    if results.geometry is not None:
        placed |= np.isfinite(results.geometry.bounds.to_numpy()).all(axis=1)
    return ~placed

"""The formula behind a recorded step.

One is shown only if it gives the recorded value from the recorded steps before it. So a special case, such as a
missing cover layer, gets none rather than a wrong one.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..tracks.quantities import CROSS_SECTION_PROBABILITY, OF_A_SECTION, OF_A_TRACK, SCENARIO_PROBABILITY, WEIGHT
from ..tracks.registry import BY_CODE
from ..tracks.steps import Quantity
from .expressions import as_html, symbol_html, symbols_in, work_out

_SAME = 1e-6  # relative


class Worked(NamedTuple):
    """As HTML."""

    formula: str
    filled_in: str


_SHARED = {each.label: each for each in (*OF_A_SECTION, *OF_A_TRACK)}


def term_of(track: str, label: str) -> Quantity | None:
    """The track's own, or one that every track has."""
    own = BY_CODE[track].quantities if track in BY_CODE else ()
    return next((each for each in own if each.label == label), _SHARED.get(label))


def worked(term: Quantity, value: float, known: Mapping[str, float]) -> Worked | None:
    for expression in term.formulas:
        if symbols_in(expression) <= known.keys() and _gives(expression, known, value):
            return Worked(f"{symbol_html(term.symbol)} = {as_html(expression)}", as_html(expression, known))
    return None


def symbols_of_track(labels: Iterable[str], values: Iterable[float]) -> dict[str, float]:
    """From the steps of a track's own verdict, which its sections' formulas use too."""
    symbols = {each.label: each.symbol for each in OF_A_TRACK}
    return {symbols[label]: value for label, value in zip(labels, values) if label in symbols}


def weighed(value: float, scenarios: Sequence[Mapping[str, float]]) -> Worked | None:
    """The cross-section's probability from its scenarios' weights and probabilities."""
    w, p = WEIGHT.symbol, SCENARIO_PROBABILITY.symbol
    if len(scenarios) < 2 or not all({w, p} <= each.keys() for each in scenarios):
        return None
    known = {f"{name}_{n}": each[name] for n, each in enumerate(scenarios) for name in (w, p)}
    expression = " + ".join(f"{w}_{n} * {p}_{n}" for n in range(len(scenarios)))
    if not _gives(expression, known, value):
        return None
    formula = f"{symbol_html(CROSS_SECTION_PROBABILITY.symbol)} = Σ {as_html(f'{w}_i * {p}_i')}"
    return Worked(formula, as_html(expression, known))


def _gives(expression: str, known: Mapping[str, float], value: float) -> bool:
    return math.isclose(work_out(expression, known), value, rel_tol=_SAME, abs_tol=1e-300)

"""The formula behind a recorded step.

One is shown only if it gives the recorded value from the recorded steps before it. So a special case, such as a
missing cover layer, gets none rather than a wrong one.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..tracks.registry import BY_CODE
from ..tracks.steps import Quantity
from .expressions import as_html, symbol_html, symbols_in, work_out

_SAME = 1e-6  # relative


class Worked(NamedTuple):
    """As HTML."""

    formula: str
    filled_in: str


OF_THE_TRACK = {
    "signal value": Quantity("signal value", symbol="P_signal"),
    "lower limit": Quantity("lower limit", symbol="P_lower"),
    "trajectory length": Quantity("trajectory length", symbol="L_trajectory"),
    "share of the failure budget": Quantity("share of the failure budget", symbol="ω"),
    "sensitive share of the length": Quantity("sensitive share of the length", symbol="a"),
    "length of an independent stretch": Quantity("length of an independent stretch", symbol="b"),
    "length-effect factor": Quantity("length-effect factor", symbol="N", formulas=("1 + a * L_trajectory / b",)),
    "probability if sections are independent": Quantity("probability if sections are independent", symbol="P_a"),
    "N times the largest cross-section probability": Quantity(
        "N times the largest cross-section probability", symbol="P_b"
    ),
    "track probability": Quantity("track probability", symbol="P_track", formulas=("min(P_a, P_b)",)),
}
"""The steps of a track's own verdict, which its sections' formulas use too."""
_OF_A_SECTION = {
    "weight": Quantity("weight", symbol="w"),
    "section length": Quantity("section length", symbol="L_section"),
    "length effect within the section": Quantity(
        "length effect within the section", symbol="N_section", formulas=("1 + a * L_section / b",)
    ),
    "section probability": Quantity("section probability", symbol="P_section", formulas=("min(N_section * P_cs, 1)",)),
    "cross-section probability": Quantity("cross-section probability", symbol="P_cs"),
}


def term_of(track: str, label: str) -> Quantity | None:
    """The track's own, or one that every track has."""
    own = BY_CODE[track].quantities if track in BY_CODE else ()
    return next((each for each in own if each.label == label), _OF_A_SECTION.get(label) or OF_THE_TRACK.get(label))


def worked(term: Quantity, value: float, known: Mapping[str, float]) -> Worked | None:
    for expression in term.formulas:
        if symbols_in(expression) <= known.keys() and _gives(expression, known, value):
            return Worked(f"{symbol_html(term.symbol)} = {as_html(expression)}", as_html(expression, known))
    return None


def weighed(value: float, scenarios: Sequence[Mapping[str, float]]) -> Worked | None:
    """The cross-section's probability from its scenarios' weights and probabilities."""
    if len(scenarios) < 2 or not all({"w", "P"} <= each.keys() for each in scenarios):
        return None
    known = {f"{name}_{n}": each[name] for n, each in enumerate(scenarios) for name in ("w", "P")}
    expression = " + ".join(f"w_{n} * P_{n}" for n in range(len(scenarios)))
    if not _gives(expression, known, value):
        return None
    return Worked("P<sub>cs</sub> = Σ w<sub>i</sub> · P<sub>i</sub>", as_html(expression, known))


def _gives(expression: str, known: Mapping[str, float], value: float) -> bool:
    return math.isclose(work_out(expression, known), value, rel_tol=_SAME, abs_tol=1e-300)

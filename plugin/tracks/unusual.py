"""Sizes that a cover could have, but that a slip of the decimal point gives far more often. The limits are ours."""

from __future__ import annotations

from .checks import Doubted
from .doubts import Scope

FREEBOARD = 12.0  # m above the water level at the norm


def above(name: str, limit: float, scope: Scope = Scope.RELEVANT) -> Doubted:
    sentence = f"a value over {limit:g} is unusual, and favourable"
    return Doubted(sentence, (name,), lambda cases: cases.typed(name) & (cases[name] > limit), scope)


def below(name: str, limit: float, scope: Scope = Scope.RELEVANT) -> Doubted:
    sentence = f"a value under {limit:g} is unusual, and favourable"
    return Doubted(sentence, (name,), lambda cases: cases.typed(name) & (cases[name] < limit), scope)


THICK_CLAY = above("clay_thickness", 2.5)

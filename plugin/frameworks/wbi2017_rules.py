"""The limits and assembly rules of WBI 2017. Codes such as WBI-1B-1 are methods of Deltares' assembly kernel."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats
from ..reliability.series import independent
from .categories import LETTERS, NO_VERDICT_YET, NOT_APPLICABLE, NOTHING_ENTERED, classify, stack_limits, weakest

SECTION_CATEGORIES = ("Iv", "IIv", "IIIv", "IVv", "Vv", "VIv")
TRACK_CATEGORIES = ("It", "IIt", "IIIt", "IVt", "Vt", "VIt")
SECTION_OPEN, TRACK_OPEN = "VIIv", "VIIt"
_AS_TRACK = dict(zip(SECTION_CATEGORIES, TRACK_CATEGORIES))
_AS_LETTER = dict(zip(TRACK_CATEGORIES, ("A+", "A", "B", "C", "C", "D")))


class Assembled(NamedTuple):
    probability: float
    category: str


def required_probability(norm: Floats, omega: Floats, n: Floats) -> Floats:
    """The requirement for one cross-section or structure, eq. 2.1."""
    return omega * norm / n


def section_limits(signal: Floats, lower: Floats, omega: Floats, n: Floats) -> Floats:
    """Upper limits of Iv to VIv, table 2-3."""
    at_signal = required_probability(signal, omega, n)
    return stack_limits(at_signal / 30, at_signal, required_probability(lower, omega, n), lower, 30 * lower)


def pass_or_fail_limits(limit: Floats, of_lower_limit: Flags | bool = False) -> Floats:
    """The same where only IIv and Vv exist (WBI-0-2). A pass of the lower limit's requirement shows IIIv."""
    return stack_limits(-1.0, np.where(of_lower_limit, -1.0, limit), limit, limit, 1.0)


def track_limits(signal: float, lower: float, omega: float) -> Floats:
    """Upper limits of It to VIt, table 2-4."""
    return stack_limits(omega * signal / 30, omega * signal, omega * lower, lower, 30 * lower)


def weakest_category(categories: Iterable[str], partial: bool) -> str:
    """The weakest section of a track (WBI-1A-1), or the weakest of several tracks (WBI-2A-1)."""
    as_tracks = (_AS_TRACK.get(category, category) for category in set(categories))
    return weakest(as_tracks, (NOT_APPLICABLE, *TRACK_CATEGORIES), TRACK_OPEN, partial)


def track_estimates(sections: Floats, profiles: Floats, n: float) -> tuple[float, float]:
    """Steps 1a and 1b of clause 28.2, over the sections that have a probability."""
    return independent(np.nan_to_num(sections)), float(np.minimum(1, n * np.nan_to_num(profiles).max(initial=0)))


def assemble(categories: Iterable[str], probability: float, limits: Floats, partial: bool) -> Assembled:
    """Classify the probability of these sections (WBI-1B-1) or tracks (WBI-2B-1), unless they block that."""
    state = weakest_category(categories, partial)
    if state == NOT_APPLICABLE:
        return Assembled(0.0, state)
    if state not in TRACK_CATEGORIES:
        return Assembled(math.nan, state)
    return Assembled(probability, TRACK_CATEGORIES[int(classify(probability, limits))])


def is_better_letter(category: str, other: str) -> bool:
    """Of two categories of a track."""
    return LETTERS.index(_AS_LETTER[category]) < LETTERS.index(_AS_LETTER[other])


def verdict(groups_1_and_2: str, groups_3_and_4: str) -> str:
    """The trajectory's letter, WBI-2C-1."""
    worst = weakest_category([groups_1_and_2, groups_3_and_4], partial=False)
    return worst if worst in (NOT_APPLICABLE, NOTHING_ENTERED) else _AS_LETTER.get(worst, NO_VERDICT_YET)

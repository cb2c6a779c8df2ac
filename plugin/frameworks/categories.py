"""What both frameworks share: classifying by limits, the trajectory's letter, and the indirect tracks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..arrays import Floats, Ints
from ..chances import one_in

NOTHING_ENTERED = "GR"
NO_VERDICT_YET = "NGO"
NOT_APPLICABLE = "NA"
NO_DATA = "no data"
"""The reason of a track, section or structure that no row speaks of."""
LETTERS = ("A+", "A", "B", "C", "D")
PASSING_LETTERS = LETTERS[:3]
NEGLIGIBLE_BY_TEST = ("FV_ET", "FV_GT", "FV_TOM")
FACTORED_IN = "FACTORED_IN"
INDIRECT = (*NEGLIGIBLE_BY_TEST, FACTORED_IN)

_ROUNDING = 1e-12  # relative; without it, rounding would decide a probability that lies on a limit


def stack_limits(*limits: Floats | float) -> Floats:
    """Upper limits along the last axis, capped at 1, with 1 for the worst category."""
    return np.minimum(np.stack(np.broadcast_arrays(*limits, 1.0), axis=-1), 1)


def classify(probability: Floats | float, limits: Floats) -> Ints:
    """Position of the first limit that is not exceeded: a value on a limit gets the better category."""
    return np.argmax(np.asarray(probability)[..., None] <= limits * (1 + _ROUNDING), axis=-1)


def just_above(limit: Floats) -> Floats:
    return np.minimum(limit * (1 + 1000 * _ROUNDING), 1)


def trajectory_limits(signal: Floats | float, lower: Floats | float) -> Floats:
    """Upper limits of the letters, table 28-1."""
    return stack_limits(signal / 30, signal, lower, 30 * lower)


def letter(probability: float, signal: float, lower: float) -> str:
    return LETTERS[int(classify(probability, trajectory_limits(signal, lower)))]


def by_probability_words(
    probability: float, letters: Mapping[str, float], signal: float, lower: float, largest: str
) -> str:
    """What sets a letter that follows from a probability. `letters` has the better ones, with their upper limits."""
    chance = one_in(probability)
    if not letters:
        return f"a probability of {chance} per year, mostly {largest}"
    better = max(letters, key=LETTERS.index)
    limit, origin = one_in(letters[better]), _as_part_of_a_norm(letters[better], better, signal, lower)
    above = "just above" if limit == chance else "above"
    return f"a probability of {chance} per year, {above} the {limit} that {better} allows ({origin}), mostly {largest}"


def _as_part_of_a_norm(limit: float, letter: str, signal: float, lower: float) -> str:
    """Under WBI 2017 the tracks with a probability get only their share of a norm."""
    if letter in LETTERS[:2]:
        return "the signal value" if math.isclose(limit, signal) else f"{100 * limit / signal:.3g}% of the signal value"
    if math.isclose(limit, lower):
        return "the lower limit"
    return (
        f"{limit / lower:.3g} times the lower limit"
        if limit > lower
        else f"{100 * limit / lower:.3g}% of the lower limit"
    )


def weakest(categories: Iterable[str], order: Sequence[str], no_verdict: str, partial: bool) -> str:
    """The last in `order`. Anything not in it has no verdict, and blocks the result unless that is partial."""
    present = set(categories)
    known = present.intersection(order)
    if partial or present == known or present == {NOTHING_ENTERED}:
        return max(known, key=order.index, default=NOTHING_ENTERED)
    return no_verdict


def weakest_indirect(categories: Iterable[str], partial: bool, not_relevant: str = NOT_APPLICABLE) -> str:
    """Kernel method WBI-1A-2."""
    return weakest(categories, (not_relevant, *INDIRECT), NO_VERDICT_YET, partial)

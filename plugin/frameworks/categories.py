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
    chance = f"a probability of {one_in(probability)} per year"
    if not letters:
        return f"{chance}, mostly {largest}"
    better = max(letters, key=LETTERS.index)
    missed, (norm, name) = (
        letters[better],
        (signal, "the signal value") if better[0] == "A" else (lower, "the lower limit"),
    )
    if not math.isclose(times := missed / norm, 1):
        name = f"{times:.3g} times {name}" if times > 1 else f"{100 * times:.3g}% of {name}"
    above = "just above" if one_in(missed) == one_in(probability) else "above"
    return f"{chance}, {above} the {one_in(missed)} that {better} allows ({name}), mostly {largest}"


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

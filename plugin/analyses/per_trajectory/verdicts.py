"""Categories for the combined probabilities, and the notes on what got no credit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...frameworks import wbi2017_rules as rules
from ...frameworks.categories import LETTERS, NOT_APPLICABLE, NOTHING_ENTERED, letter
from ...frameworks.framework import Framework
from ...frameworks.wbi2017 import LARGEST_COMBINED_SHARE, Wbi2017
from ...tracks.quantities import BUDGET_SHARE, COMBINED_SHARE
from ...tracks.registry import BY_CODE
from .elements import joining_codes
from .records import Figures


class Letter(NamedTuple):
    category: str
    combined_category: str | None = None
    """Of the tracks that were combined, by table 2-4."""
    combined_share: float = math.nan
    note: str = ""


def track_category(probability: float, track: Any, trajectory: Any, figures: Figures, framework: Framework) -> Any:
    """By table 2-4, with the track's own share. `track` and `trajectory` are rows of the assessment."""
    if not isinstance(framework, Wbi2017) or track.category not in rules.TRACK_CATEGORIES:
        return track.category
    share = figures.get((BUDGET_SHARE, track.trajectory, track.track), 0.0)
    limits = rules.track_limits(trajectory.signal_value, trajectory.lower_limit, share)
    return rules.assemble([track.category], probability, limits, partial=True).category


def trajectory_letter(
    probability: float,
    combined: Sequence[str],
    categories: Mapping[str, str],
    trajectory: Any,
    figures: Figures,
    framework: Framework,
) -> Letter:
    """`categories` are all tracks' by the budget; those that were not `combined` keep theirs (28.2 step 2b)."""
    signal, lower, name = trajectory.signal_value, trajectory.lower_limit, trajectory.trajectory
    is_lost = math.isnan(probability) and trajectory.probability > 0  # it would count as no probability at all
    if trajectory.category not in LETTERS or is_lost:
        return Letter(trajectory.category)
    if not isinstance(framework, Wbi2017):
        return Letter(letter(probability, signal, lower))
    share = figures.get((COMBINED_SHARE, name, ""), 0.0)
    share += sum(figures.get((BUDGET_SHARE, name, code), 0.0) for code in joining_codes(framework) if code in combined)
    share = min(share, LARGEST_COMBINED_SHARE)
    limits = rules.track_limits(signal, lower, share)
    own = rules.assemble((categories[code] for code in combined), probability, limits, partial=True).category
    others = {code: each for code, each in categories.items() if BY_CODE[code].is_direct and code not in combined}
    weakest = rules.weakest_category(others.values(), partial=True)
    halves = [NOT_APPLICABLE if half == NOTHING_ENTERED else half for half in (own, weakest)]
    category, note = rules.verdict(*halves), ""
    if category != rules.verdict(halves[0], NOT_APPLICABLE):
        governing = ", ".join(code for code, each in others.items() if each == weakest)
        note = f"the letter follows from {governing}, with {weakest} outside this test"
    return Letter(category, own, share, note)


def without_credit(no_influence: Sequence[str], no_length: Sequence[str], loads_apart: bool) -> list[str]:
    """The first two name tracks."""
    notes = {
        f"no credit for the shared load in {', '.join(no_influence)} where load_influence is not known": no_influence,
        f"no credit for correlated strength in {', '.join(no_length)} without correlation_length": no_length,
        "different load locations count as independent without load_correlation": loads_apart,
    }
    return [note for note, applies in notes.items() if applies]

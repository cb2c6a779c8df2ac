"""Verdicts on one scale, and the word for the change between two of them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...arrays import Flags, Floats, Texts, is_in
from ...frameworks import boi2023_rules
from ...frameworks.categories import FACTORED_IN, LETTERS, NEGLIGIBLE_BY_TEST, NOT_APPLICABLE, classify
from ...frameworks.choices import FRAMEWORKS
from ...tracks.registry import TRACKS, direct_codes

# A grade is 0 for the best category, and higher for a worse one; else one of these.
NO_VERDICT, OFF_SCALE, ELSEWHERE = np.nan, np.inf, -1.0
_HARMLESS = (NOT_APPLICABLE, boi2023_rules.NOT_RELEVANT, boi2023_rules.NOT_DOMINANT, *NEGLIGIBLE_BY_TEST)


def by_category(categories: pd.Series, framework: str) -> Floats:
    """What is not relevant ranks with the best category, as in clause 2.6.3."""
    grades = {name: float(grade) for grade, name in enumerate(FRAMEWORKS[framework].graded)}
    grades |= dict.fromkeys(_HARMLESS, 0.0) | {FACTORED_IN: ELSEWHERE}
    return np.array([grades.get(each, NO_VERDICT) for each in categories.tolist()], dtype=float)


def by_probability(verdicts: pd.DataFrame, trajectories: pd.DataFrame, framework: str) -> Floats:
    """Across frameworks: the BOI class of the section's probability, whose limits follow from the norms alone."""
    grades = by_category(verdicts["category"], framework)
    if not FRAMEWORKS[framework].category_by_profile:
        return grades
    norms = trajectories.set_index("trajectory").reindex(verdicts["trajectory"])
    limits = boi2023_rules.section_limits(*(norms[name].to_numpy(float) for name in ("signal_value", "lower_limit")))
    probability = verdicts["section_probability"].to_numpy(float)
    bounded = [track.code for track in TRACKS if track.group == 3]  # their probability is a limit of their framework
    is_bound = is_in(verdicts["track"].to_numpy(), bounded) & (probability > 0)
    known = ~np.isnan(probability) & ~np.isnan(limits).any(axis=1) & ~is_bound
    classes = classify(np.nan_to_num(probability), np.nan_to_num(limits))
    regraded = np.where(known, classes, np.where((grades == 0) & ~is_bound, 0.0, OFF_SCALE))
    return np.where(is_in(verdicts["track"].to_numpy(), direct_codes()) & ~np.isnan(grades), regraded, grades)


def by_letter(categories: pd.Series) -> Floats:
    grades = {NOT_APPLICABLE: 0.0} | {name: float(grade) for grade, name in enumerate(LETTERS)}
    return np.array([grades.get(each, NO_VERDICT) for each in categories.tolist()], dtype=float)


def change(before: Floats, after: Floats, in_before: Flags, in_after: Flags) -> Texts:
    was_open, is_open = np.isnan(before), np.isnan(after)
    before, after = np.where(was_open, 0, before), np.where(is_open, 0, after)
    unlike = (before == OFF_SCALE) | (after == OFF_SCALE) | ((before == ELSEWHERE) != (after == ELSEWHERE))
    cases = {
        "added": ~in_before,
        "removed": ~in_after,
        "open": was_open & is_open,
        "gained": was_open,
        "lost": is_open,
        "unlike": unlike,
        "worse": after > before,
        "better": after < before,
    }
    return np.array([*cases, "same"], dtype=object)[np.select(list(cases.values()), range(len(cases)), len(cases))]


def unless_lost(changes: Texts, lost: Flags) -> Texts:
    """An assembled verdict that leaves out a part that counted before has not improved, nor stayed the same."""
    return np.where(lost & is_in(changes, ("better", "same")), "lost", changes).astype(object)

"""BOI 2023, as Deltares' assembly kernel defines it: every mechanism gives a probability."""

from __future__ import annotations

from collections.abc import Sequence
from types import MappingProxyType

import numpy as np

from ..arrays import Floats
from ..study.budget import Budget
from ..tracks import quantities
from ..tracks.cases import Status
from ..tracks.declaration import Track
from ..tracks.steps import Step
from . import boi2023_rules as rules
from .categories import (
    LETTERS,
    NO_VERDICT_YET,
    NOTHING_ENTERED,
    PASSING_LETTERS,
    by_probability_words,
    letter,
    trajectory_limits,
)
from .framework import Framework, SectionResults, TrackVerdict, Verdict, largest_share


class Boi2023(Framework):
    name = "boi2023"
    title = "BOI 2023"
    not_relevant = rules.NOT_RELEVANT
    graded = rules.SECTION_CATEGORIES
    closed = (rules.NOT_RELEVANT, rules.NOT_DOMINANT, *graded)
    failing = graded[graded.index("-I") :]
    open = (rules.DOMINANT, NOTHING_ENTERED)
    no_verdict = NOTHING_ENTERED
    by_status = {  # noqa: RUF012
        Status.NOT_RELEVANT: rules.NOT_RELEVANT,
        Status.NEGLIGIBLE: rules.NOT_DOMINANT,
        Status.NOT_DOMINANT: rules.NOT_DOMINANT,
        Status.DOMINANT: rules.DOMINANT,
    }
    computed_status = MappingProxyType({Status.PASS: Status.NOT_DOMINANT, Status.FAIL: Status.DOMINANT})
    section_clause = "BOI-0B-1"
    category_by_profile = False

    def section_limits(self, track: Track, budget: Budget) -> Floats:
        return rules.section_limits(budget.signal, budget.lower)

    def counts_probability(self, track: Track) -> bool:
        return track.is_direct

    def without_data(self, track: Track) -> Verdict:
        category = None if track.is_direct else NOTHING_ENTERED
        return Verdict(category, category, provisional=True)

    def assemble_direct(self, track: Track, parts: SectionResults, budget: Budget, trajectory: int) -> Verdict:
        """A mechanism has a probability, but no category."""
        verdict = Verdict(None, None, provisional=not parts.categories.isdisjoint(self.open))
        if verdict.provisional and parts.categories <= {self.not_relevant, *self.open}:
            return verdict
        verdict.bounds = rules.mechanism_bounds(np.nan_to_num(parts.sections))
        n = budget.n[trajectory]
        if not budget.by_largest[trajectory]:
            verdict.probability = verdict.bounds[1]
            method = Step("BOI-1A-1", quantities.BOI_INDEPENDENT.label)
        elif np.isnan(n) and verdict.bounds[0] > 0:
            verdict.provisional, verdict.reason = True, "combine is max, which needs n in the settings"
            verdict.probability = verdict.bounds[0]
            method = Step("BOI-1B-1", "track probability at least, for lack of N")
        else:
            verdict.probability = rules.mechanism_by_largest(np.nan_to_num(parts.profiles), n)
            method = Step("BOI-1A-2", quantities.BOI_BY_LARGEST.label)
        verdict.steps = [method._replace(value=verdict.probability, unit="1/year")]
        return verdict

    def assemble_trajectory(self, tracks: Sequence[TrackVerdict], signal: float, lower: float) -> Verdict:
        direct = [each for each in tracks if each.track.is_direct]
        known = [each for each in direct if not np.isnan(each.verdict.probability)]
        provisional = any(each.verdict.provisional for each in tracks)
        blocked = any(each.verdict.provisional for each in direct)
        failing = [each.track.code for each in direct if each.fails_without_probability]
        unweighed = f"no letter, since {', '.join(failing)} fails and has no probability yet"
        if blocked and not any(each.judged for each in known):
            return Verdict(
                NO_VERDICT_YET,
                NO_VERDICT_YET,
                provisional,
                reason=unweighed if failing else "no direct track has a verdict yet",
            )
        correlated = np.array([each.correlated for each in known])
        probability = rules.trajectory_probability(np.array([each.verdict.probability for each in known]), correlated)
        category = letter(probability, signal, lower)
        if failing and category in PASSING_LETTERS:
            return Verdict(NO_VERDICT_YET, NO_VERDICT_YET, provisional, reason=unweighed)
        limits, position = trajectory_limits(signal, lower), LETTERS.index(category)
        steps = [
            Step(
                "BOI-2A-2" if correlated.any() else "BOI-2A-1",
                quantities.FLOODING_PROBABILITY.label,
                probability,
                "1/year",
            ),
            Step("BOI-2B-1", "safety verdict", probability, "1/year", limits[position], category),
        ]
        final = NO_VERDICT_YET if blocked else category
        reason = "no track adds to the probability"
        if probability > 0:
            better = dict(zip(LETTERS[:position], limits))
            reason = f"set by {by_probability_words(probability, better, signal, lower, largest_share(known))}"
        return Verdict(category, final, provisional, probability, reason, category_table_28_1=category, steps=steps)

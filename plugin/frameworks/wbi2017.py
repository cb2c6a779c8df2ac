"""WBI 2017: Regeling veiligheid primaire waterkeringen 2017, Bijlage III, chapters 2 and 28."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..reliability.series import independent
from ..study.budget import Budget
from ..tracks import quantities
from ..tracks.cases import Status
from ..tracks.declaration import Track
from ..tracks.steps import Step
from . import wbi2017_rules as rules
from .categories import LETTERS, NO_VERDICT_YET, NOT_APPLICABLE, NOTHING_ENTERED, by_probability_words, letter
from .framework import Framework, SectionResults, TrackVerdict, Verdict, largest_share

LARGEST_COMBINED_SHARE = 0.7  # clause 2.6.2


class Wbi2017(Framework):
    name = "wbi2017"
    title = "WBI 2017"
    not_relevant = NOT_APPLICABLE
    graded = rules.SECTION_CATEGORIES
    closed = (NOT_APPLICABLE, *graded)
    failing = graded[graded.index("IVv") :]
    open = (rules.SECTION_OPEN, NOTHING_ENTERED)
    no_verdict = rules.SECTION_OPEN
    by_status = {  # noqa: RUF012
        Status.NOT_RELEVANT: NOT_APPLICABLE,
        Status.NEGLIGIBLE: "Iv",
        Status.PASS: "IIv",
        Status.FAIL: "Vv",
    }
    meets_lower_limit = "IIIv"
    section_clause = "table 2-3"
    category_by_profile = True

    def section_limits(self, track: Track, budget: Budget) -> Floats:
        if track.pass_or_fail_factor is not None:
            norm = track.pass_or_fail_factor * budget.design
            return rules.pass_or_fail_limits(
                rules.required_probability(norm, budget.omega, budget.n), budget.design > budget.signal
            )
        return rules.section_limits(budget.signal, budget.lower, budget.omega, budget.n)

    def counts_probability(self, track: Track) -> bool:
        return track.group <= 2

    def without_data(self, track: Track) -> Verdict:
        return Verdict(NOTHING_ENTERED, NOTHING_ENTERED, provisional=True)

    def assemble_direct(self, track: Track, parts: SectionResults, budget: Budget, trajectory: int) -> Verdict:
        if not self.counts_probability(track):
            partial, full = (rules.weakest_category(parts.categories, each) for each in (True, False))
            category = partial if partial in rules.TRACK_CATEGORIES else full
            steps = [Step("28.2 step 1", "weakest section", outcome=category)]
            return Verdict(category, full, full == rules.TRACK_OPEN, steps=steps)
        n = budget.n[trajectory]
        separate, together = rules.track_estimates(parts.sections, parts.profiles, n)
        probability = float(np.fmin(separate, together))
        limits = rules.track_limits(budget.signal[trajectory], budget.lower[trajectory], budget.omega[trajectory])
        so_far, final = (rules.assemble(parts.categories, probability, limits, each) for each in (True, False))
        shown = so_far if so_far.category in rules.TRACK_CATEGORIES else final
        verdict = Verdict(shown.category, final.category, final.category == rules.TRACK_OPEN, shown.probability)
        if shown.category in rules.TRACK_CATEGORIES:
            verdict.steps = [
                Step("28.2 step 1a", quantities.IF_INDEPENDENT.label, separate, "1/year"),
                Step("28.2 step 1b", quantities.N_TIMES_LARGEST.label, together, "1/year"),
                _classified("28.2 step 1c, table 2-4", quantities.TRACK_PROBABILITY.label, shown, limits),
            ]
        return verdict

    def assemble_trajectory(self, tracks: Sequence[TrackVerdict], signal: float, lower: float) -> Verdict:
        by_probability = [each for each in tracks if self.counts_probability(each.track)]
        by_category = [each.verdict for each in tracks if each.track.group in (3, 4)]
        share = min(1.0, total_share(by_probability))
        limits = rules.track_limits(signal, lower, share)
        probability = independent(np.nan_to_num([each.verdict.probability for each in by_probability]))
        verdicts = [each.verdict for each in by_probability]
        so_far = rules.assemble((str(each.category) for each in verdicts), probability, limits, partial=True)
        final = rules.assemble((str(each.final_category) for each in verdicts), probability, limits, partial=False)
        weakest = rules.weakest_category((str(each.category) for each in by_category), partial=True)
        weakest_final = rules.weakest_category((str(each.final_category) for each in by_category), partial=False)

        # The kernel gives no letter until both halves have one; the provisional verdict takes what there is.
        halves = [NOT_APPLICABLE if half == NOTHING_ENTERED else half for half in (so_far.category, weakest)]
        category, final_category = rules.verdict(*halves), rules.verdict(final.category, weakest_final)
        provisional = any(each.verdict.provisional for each in tracks)
        if category not in LETTERS:
            reason = "no direct track has a verdict yet" if provisional else "no track applies"
            return Verdict(NO_VERDICT_YET if provisional else category, final_category, provisional, reason=reason)
        by_table = [letter(probability, signal, lower), rules.verdict(NOT_APPLICABLE, halves[1])]
        table_letter = max((each for each in by_table if each in LETTERS), key=LETTERS.index)
        verdict = Verdict(category, final_category, provisional, so_far.probability, category_table_28_1=table_letter)
        over = "more than clause 2.6.2 allows" if share > LARGEST_COMBINED_SHARE + 1e-9 else ""
        verdict.steps = [
            Step("2.6.2", quantities.COMBINED_SHARE.label, share, "-", LARGEST_COMBINED_SHARE, over),
            _classified("28.2 step 2a, table 2-4", quantities.BY_PROBABILITY.label, so_far, limits),
            Step("28.2 step 2a", quantities.BY_CATEGORY.label, outcome=weakest),
            Step("28.2 step 2b", "safety verdict", outcome=category),
            Step("table 28-1", "safety verdict without the budget", so_far.probability, "1/year", outcome=table_letter),
        ]
        notes = [
            _what_sets(category, so_far, halves[1], tracks, _mostly(so_far, limits, signal, lower, by_probability)),
            f"table 28-1 gives {table_letter}" if table_letter != category else "",
            f"the budget shares sum to {share:g}, {over}" if over else "",
        ]
        verdict.reason = "; ".join(filter(None, notes))
        return verdict

    def budget_excess(self, tracks: Sequence[TrackVerdict]) -> str:
        total = total_share([each for each in tracks if each.track.is_direct])
        return f"the budget shares of all tracks sum to {total:.0%}, more than the whole" if total > 1 + 1e-9 else ""


def _what_sets(
    category: str, combined: rules.Assembled, weakest: str, tracks: Sequence[TrackVerdict], mostly: str
) -> str:
    """The half of clause 28.2 step 2b that gives the letter; the tracks that go by category if both do."""
    if rules.verdict(NOT_APPLICABLE, weakest) == category:
        codes = [each.track.code for each in tracks if each.track.group in (3, 4) and each.verdict.category == weakest]
        if rules.verdict(combined.category, NOT_APPLICABLE) != category:
            return f"set by {', '.join(codes)} ({weakest})"
        return f"set by {', '.join(codes)} ({weakest}), and by {mostly}"
    return f"set by {mostly}"


def _mostly(
    combined: rules.Assembled, limits: Floats, signal: float, lower: float, tracks: Sequence[TrackVerdict]
) -> str:
    if combined.category not in rules.TRACK_CATEGORIES:
        return ""
    better = {
        rules.verdict(each, NOT_APPLICABLE): limit
        for each, limit in zip(rules.TRACK_CATEGORIES, limits)
        if rules.is_better_letter(each, combined.category)
    }
    judged = [each for each in tracks if each.verdict.category in rules.TRACK_CATEGORIES]
    return by_probability_words(combined.probability, better, signal, lower, largest_share(judged))


def total_share(tracks: Sequence[TrackVerdict]) -> float:
    """Ω of clause 2.6.2. Tracks that share one budget item count once."""
    items: dict[str, float] = {}
    for each in tracks:
        item = each.track.shares_budget_with or each.track.code
        items[item] = float(np.fmax(items.get(item, 0.0), each.omega))
    return math.fsum(items.values())


def _classified(clause: str, quantity: str, result: rules.Assembled, limits: Floats) -> Step:
    graded = result.category in rules.TRACK_CATEGORIES
    limit = limits[rules.TRACK_CATEGORIES.index(result.category)] if graded else math.nan
    return Step(clause, quantity, result.probability, "1/year", limit, result.category)

"""Which of an element's findings counts."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints, Texts, any_in_group, best_in_group, group_ids, is_in, texts
from ..frameworks.categories import NEGLIGIBLE_BY_TEST, NO_DATA
from ..frameworks.framework import Framework
from ..geometry.division import SNAP
from ..problems import Problem, Problems
from ..study.layers import TESTS
from ..tracks.cases import Status
from ..tracks.declaration import Track
from . import doubting
from .categorise import Graded
from .elements import Elements
from .findings import SIMPLE, Findings


@dataclass
class Verdicts(Columnar):
    """One per element."""

    category: Texts
    test: Texts
    profile: Floats
    section: Floats
    contribution: Floats
    limit: Floats
    estimated: Flags
    has_data: Flags
    reason: Texts
    doubt: Texts
    is_failure: Flags
    is_partial: Flags
    """It fails, and part of it has no verdict, so that it may be worse still."""

    @classmethod
    def without_data(cls, size: int, category: str) -> Verdicts:
        profile, section, contribution, limit = np.full((4, size), np.nan)
        estimated, has_data, is_failure, is_partial = np.zeros((4, size), dtype=bool)
        return cls(
            texts(size, category),
            texts(size, None),
            profile,
            section,
            contribution,
            limit,
            estimated,
            has_data,
            texts(size, NO_DATA),
            texts(size),
            is_failure,
            is_partial,
        )


def precedence(test: Ints, category: Texts, framework: Framework) -> Ints:
    """A simple test that settles the matter is final; otherwise the later test counts, even if worse (WBI-0A-1)."""
    settling = (framework.not_relevant, framework.by_status[Status.NEGLIGIBLE], NEGLIGIBLE_BY_TEST[SIMPLE])
    return np.where((test == SIMPLE) & is_in(category, settling), len(TESTS), test)


def choose(findings: Graded, elements: Elements, track: Track, framework: Framework, problems: Problems) -> Verdicts:
    """Within one source the weakest finding governs; between sources, the order of the tests."""
    found, covers_part = _weakest_per_source(findings, elements, track, framework)
    # An entered result that says nothing must not hide a failure that was computed.
    is_void = found.is_imported & framework.is_open(found.category)
    is_void &= any_in_group(found.element, found.is_failure & ~found.is_imported, len(elements))[found.element]
    order = precedence(found.test, found.category, framework)
    weakness = framework.rank(found.category), np.nan_to_num(found.profile)
    # Nor must a test of one part hide a worse failure, which may lie on the rest.
    worst = best_in_group(found.element, found.is_failure, *weakness)
    worst = worst[np.searchsorted(found.element[worst], found.element)]
    gives_way = covers_part & found.is_failure[worst] & (worst != np.arange(len(found)))
    chosen = best_in_group(found.element, ~(is_void | gives_way), order, *weakness)
    found.gap[chosen[np.searchsorted(found.element[chosen], found.element[is_void])]] = found.reason[is_void]

    verdicts = _as_verdicts(found.take(chosen), len(elements), track, framework)
    overruled = ~framework.is_open(found.category) & (found.category != verdicts.category[found.element])
    for index in np.flatnonzero(overruled):
        at = found.element[index]
        note = f"the {TESTS[found.test[index]]} test gave {found.category[index]}"
        verdicts.reason[at] += f"; {note}"
        if verdicts.test[at] == TESTS[SIMPLE] and found.category[index] in framework.graded[1:]:
            problems.warn(Problem(track.table, f"on {elements.name[at]} the simple test is final, though {note}"))
    return verdicts


def _as_verdicts(chosen: Graded, size: int, track: Track, framework: Framework) -> Verdicts:
    verdicts, element = Verdicts.without_data(size, framework.no_verdict_of(track)), chosen.element
    for name in ("category", "profile", "section", "contribution", "limit", "estimated", "is_failure"):
        getattr(verdicts, name)[element] = getattr(chosen, name)
    verdicts.test[element], verdicts.has_data[element] = np.array(TESTS, dtype=object)[chosen.test], True
    verdicts.reason[element] = _reasons(chosen, framework)
    has_outcome = chosen.is_failure | ~framework.is_open(chosen.category)
    verdicts.doubt[element] = doubting.shortened(np.where(has_outcome, chosen.doubt, ""))
    for index in np.flatnonzero(chosen.gap != ""):
        verdicts.is_partial[element[index]] = True
        verdicts.reason[element[index]] += f"; it may be worse, since part has no verdict: {chosen.gap[index]}"
    return verdicts


def _first_uncovered(findings: Findings, source: Ints, elements: Elements) -> Floats:
    """Per source, the chainage from which part of the section has no finding; NaN if all of it has."""
    order = np.lexsort((findings.start, source))
    group, element = source[order], findings.element[order]
    start, end = elements.start[element], elements.end[element]
    # Lifting each group above the one before lets one running maximum serve them all.
    lift = group * (np.max(end - start, initial=0) + 1)
    reach = np.maximum.accumulate(np.clip(findings.end[order], start, end) - start + lift) - lift + start
    opens = np.diff(group, prepend=-1) != 0
    before = np.where(opens, start, np.roll(reach, 1))
    tolerance = SNAP + 1e-3
    gap = np.where(findings.start[order] - before > tolerance, before, np.nan)
    gap = np.fmin(gap, np.where(np.roll(opens, -1) & (end - reach > tolerance), reach, np.nan))
    first = np.fmin.reduceat(gap, np.flatnonzero(opens))
    first[any_in_group(source, findings.start == findings.end, len(first))] = np.nan  # a point stands for its section
    return first


def _weakest_per_source(
    findings: Graded, elements: Elements, track: Track, framework: Framework
) -> tuple[Graded, Flags]:
    """A failure goes before a finding without a verdict, which goes before a pass. Also says which leave a gap."""
    source, _ = group_ids(findings.element, np.where(findings.is_imported, findings.test, -1))
    fails, no_verdict = findings.is_failure, framework.no_verdict_of(track)
    _withhold(findings, (findings.gap != "") & ~fails, findings.gap, no_verdict)
    rank, is_open = framework.rank(findings.category), framework.is_open(findings.category) & ~fails
    found = findings.take(best_in_group(source, fails, rank, np.nan_to_num(findings.profile), findings.test))
    found.estimated = any_in_group(source, findings.estimated, len(found))
    found.doubt = doubting.per_group(source, findings.doubt, len(found))

    unknown = np.where(is_open, findings.reason, findings.gap)
    found.gap = unknown[best_in_group(source, unknown != "")]
    uncovered = _first_uncovered(findings, source, elements)
    for index in np.flatnonzero(~np.isnan(uncovered) & (found.category != no_verdict)):
        found.gap[index] = f"{NO_DATA} from {uncovered[index]:.0f} m"
    passes = (found.gap != "") & ~found.is_failure & ~framework.is_open(found.category)
    reasons = texts(len(found))
    reasons[passes] = [f"{gap}; the rest gives {rest}" for gap, rest in zip(found.gap[passes], found.category[passes])]
    _withhold(found, passes, reasons, no_verdict)
    found.gap[~found.is_failure] = ""
    return found, ~np.isnan(uncovered)


def _withhold(found: Graded, where: Flags, reasons: Texts, no_verdict: str) -> None:
    found.reason[where], found.category[where] = reasons[where], no_verdict
    found.status[where], found.estimated[where] = Status.OPEN, False
    for figures in (found.profile, found.section, found.contribution, found.limit):
        figures[where] = np.nan


def _reasons(found: Graded, framework: Framework) -> list[str]:
    probability = found.profile if framework.category_by_profile else found.section
    labels = {status.value: f"{status.label}: " for status in Status} | {
        Status.OPEN.value: "",
        Status.CATEGORY.value: "entered: ",
    }
    return [
        f"{chance:.2e} per year, limit of {category} {limit:.2e}; {reason}"
        if not math.isnan(limit)
        else labels[status] + reason
        for chance, limit, category, status, reason in zip(
            probability.tolist(), found.limit.tolist(), found.category, found.status.tolist(), found.reason
        )
    ]

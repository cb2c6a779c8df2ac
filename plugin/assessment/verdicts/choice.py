"""Which of a unit's findings counts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Columnar, Flags, Floats, Ints, Texts, any_in_group, best_in_group, group_ids, is_in, texts
from ...geometry.division import SNAP
from ...problems import Problem, Problems
from ...tracks.cases import Status
from ...tracks.declaration import Track
from ..frameworks.categories import NEGLIGIBLE_BY_TEST
from ..frameworks.framework import Framework
from ..study.layers import TESTS
from .findings import SIMPLE, Findings
from .grading import Graded
from .units import Units

NO_DATA = "no data"


@dataclass
class Verdicts(Columnar):
    """One per unit."""

    category: Texts
    test: Texts
    profile: Floats
    section: Floats
    contribution: Floats
    limit: Floats
    estimated: Flags
    has_data: Flags
    reason: Texts

    @classmethod
    def without_data(cls, size: int, category: str) -> Verdicts:
        profile, section, contribution, limit = np.full((4, size), np.nan)
        estimated, has_data = np.zeros((2, size), dtype=bool)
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
        )


def precedence(test: Ints, category: Texts, framework: Framework) -> Ints:
    """A simple test that settles the matter is final; otherwise the later test counts, even if worse (WBI-0A-1)."""
    settling = (framework.not_relevant, framework.by_status[Status.NEGLIGIBLE], NEGLIGIBLE_BY_TEST[SIMPLE])
    return np.where((test == SIMPLE) & is_in(category, settling), len(TESTS), test)


def choose(findings: Graded, units: Units, track: Track, framework: Framework, problems: Problems) -> Verdicts:
    """Within one source the weakest finding governs; between sources, the order of the tests."""
    source, _ = group_ids(findings.unit, np.where(findings.is_imported, findings.test, -1))
    rank = framework.rank(findings.category)
    weakest = best_in_group(source, rank, np.nan_to_num(findings.profile), findings.test)
    found = findings.take(weakest)
    found.estimated = any_in_group(source, findings.estimated, len(found))
    _refuse_uncovered(found, _first_uncovered(findings, source, units), framework.no_verdict_of(track))

    rank = framework.rank(found.category)
    chosen = best_in_group(
        found.unit, precedence(found.test, found.category, framework), rank, np.nan_to_num(found.profile)
    )
    verdicts = Verdicts.without_data(len(units), framework.no_verdict_of(track))
    unit = found.unit[chosen]
    for name in ("category", "profile", "section", "contribution", "limit", "estimated"):
        getattr(verdicts, name)[unit] = getattr(found, name)[chosen]
    verdicts.test[unit], verdicts.has_data[unit] = np.array(TESTS, dtype=object)[found.test[chosen]], True
    verdicts.reason[unit] = _reasons(found.take(chosen), framework)
    overruled = ~framework.is_open(found.category) & (found.category != verdicts.category[found.unit])
    for index in np.flatnonzero(overruled):
        at = found.unit[index]
        note = f"the {TESTS[found.test[index]]} test gave {found.category[index]}"
        verdicts.reason[at] += f"; {note}"
        if verdicts.test[at] == TESTS[SIMPLE] and found.category[index] in framework.graded[1:]:
            problems.warn(Problem(track.table, f"on {units.name[at]} the simple test is final, though {note}"))
    return verdicts


def _first_uncovered(findings: Findings, source: Ints, units: Units) -> Floats:
    """Per source, the chainage from which part of the section has no finding; NaN if all of it has."""
    order = np.lexsort((findings.start, source))
    group, unit = source[order], findings.unit[order]
    start, end = units.start[unit], units.end[unit]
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


def _refuse_uncovered(found: Graded, uncovered: Floats, no_verdict: str) -> None:
    for index in np.flatnonzero(~np.isnan(uncovered) & (found.category != no_verdict)):
        found.reason[index] = f"{NO_DATA} from {uncovered[index]:.0f} m; the rest gives {found.category[index]}"
        found.category[index], found.status[index], found.estimated[index] = no_verdict, Status.OPEN, False
        found.profile[index] = found.section[index] = found.contribution[index] = found.limit[index] = np.nan


def _reasons(found: Graded, framework: Framework) -> list[str]:
    probability = found.profile if framework.category_by_profile else found.section
    labels = {status.value: f"{status.label}: " for status in Status} | {
        Status.OPEN.value: "",
        Status.CATEGORY.value: "entered: ",
    }
    return [
        f"{chance:.2e} per year, limit of {category} {limit:.2e}; {reason}"
        if limit == limit
        else labels[status] + reason
        for chance, limit, category, status, reason in zip(
            probability.tolist(), found.limit.tolist(), found.category, found.status.tolist(), found.reason
        )
    ]

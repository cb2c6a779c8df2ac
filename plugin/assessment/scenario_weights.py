"""Weighing a calculation's scenarios into one finding per cross-section."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..arrays import (
    Flags,
    Floats,
    Ints,
    Texts,
    any_in_group,
    best_in_group,
    group_ids,
    indices,
    members_by_group,
    texts,
)
from ..formats.table import Table
from ..problems import Problems
from ..tracks.cases import Outcomes, Status
from ..tracks.declaration import Limit
from ..tracks.quantities import SECTION_PROBABILITY
from ..tracks.steps import StepLog, either
from .elements import Elements, RowLinks
from .findings import COMPUTED, DETAILED, SIMPLE, Findings

WEIGHT_TOLERANCE = 0.001


@dataclass
class CrossSections:
    """The links of one track, grouped into the scenarios of one cross-section on one element."""

    table: Table
    rows: Ints
    group: Ints
    first: Ints
    is_lead: Flags
    """Of the parts of a whole, one stands for its scenario."""
    problems: Problems

    def __post_init__(self) -> None:
        self.size = len(self.first)
        self.count = np.bincount(self.group[self.is_lead], minlength=self.size)
        self._refusals: dict[int, dict[str, None]] = defaultdict(dict)
        self.known = np.ones(len(self.group), dtype=bool)
        """Per case: its outcome can be used, whatever is wrong with other scenarios."""

    def any(self, flags: Flags) -> Flags:
        return any_in_group(self.group, flags, self.size)

    def refuse(self, case: int, reason: str) -> None:
        self._refusals[int(self.group[case])][reason] = None

    def refuse_each(self, groups: Flags, column: str, causes: Texts | str) -> None:
        cases = np.flatnonzero(groups[self.group])
        self.known[cases] = False
        for group, members in members_by_group(self.group[cases]):
            cause = causes if isinstance(causes, str) else causes[group]
            self.refuse(
                cases[members[0]], self.problems.warn(self.table.problem(self.rows[cases[members]], column, cause))
            )

    def refusals(self) -> Texts:
        reasons = texts(self.size)
        for group, causes in self._refusals.items():
            reasons[group] = "; ".join(causes)
        return reasons


def scenario_weights(sections: CrossSections, already_refused: Flags, parts: tuple[str, ...]) -> Floats:
    """Scaled to sum to exactly 1, which they must do within the tolerance."""
    table, group = sections.table, sections.group
    weights = table["weight"][sections.rows]
    weights[np.isnan(weights) & (sections.count[group] == 1)] = 1
    weights[~sections.is_lead] = 0
    total = np.bincount(group, weights, minlength=sections.size)
    other = f"name each in the column {parts[0]}" if parts else "cross-sections a cross_section"
    cause = f"is blank, though these rows share a place; give scenarios a weight, or {other}"
    sections.refuse_each(np.isnan(total) & ~already_refused, "weight", cause)
    off = abs(total - 1) > WEIGHT_TOLERANCE + 1e-9
    causes = texts(sections.size)
    names = table["cross_section"][sections.rows[sections.first[off]]]
    causes[off] = [
        f"the weights{f' of {name}' if name else ''} sum to {each:g}, not 1" for name, each in zip(names, total[off])
    ]
    sections.refuse_each(off, "weight", causes)
    if "scenario" in table.given:
        same, _ = group_ids(group, table["scenario"][sections.rows])
        twice = (np.bincount(same, sections.is_lead)[same] > 1) & table.filled("scenario")[sections.rows]
        sections.refuse_each(sections.any(twice) & ~off, "scenario", "names a scenario twice in one place")
    return np.where(off[group], weights, weights / np.where(off, 1, total)[group])


def weigh(
    sections: CrossSections, outcomes: Outcomes, weights: Floats, settled: Flags, links: RowLinks, factor: Floats
) -> Findings:
    """Where some scenarios have no outcome, the others still give a least probability, or a failure."""
    group, first, known = sections.group, sections.first, sections.known
    weighted = np.where(known, weights * outcomes.probability, 0)
    profile = np.minimum(np.bincount(group, weighted, minlength=sections.size), 1)
    # A rule that only passes or fails must pass in every scenario.
    failing = known & (outcomes.detailed == Status.FAIL)
    governing = best_in_group(group, failing, known, np.nan_to_num(weighted))
    fails, reason = failing[governing], outcomes.detailed_reason[governing]
    several = np.flatnonzero((sections.count > 1) & (profile > 0) & ~fails)
    rows = sections.rows[governing[several]]
    labels = zip(reason[several], sections.table["scenario"][rows], sections.table.rows[rows].tolist())
    reason[several] = [f"{text} in scenario {name}" if name else f"{text} in row {row}" for text, name, row in labels]
    status = np.where(settled, outcomes.simple[first], outcomes.detailed[governing])
    reason[settled] = outcomes.simple_reason[first[settled]]

    unexplained = (sections.refusals() == "") & ~settled
    mixed = sections.any(outcomes.detailed != outcomes.detailed[first][group]) & ~fails
    sections.refuse_each(mixed & unexplained, "", "these scenarios of one place disagree on whether the track applies")
    failed = (status == Status.PROBABILITY) & np.isnan(profile) & ~mixed
    sections.refuse_each(failed & unexplained, "", "the calculation gives no number for these values")

    refusals = sections.refusals()
    may_fail = sections.known[governing] & ~settled & (fails | ((status == Status.PROBABILITY) & (profile > 0)))
    refused = (refusals != "") & ~may_fail
    status[refused], reason[refused] = Status.OPEN, refusals[refused]
    profile[status != Status.PROBABILITY] = np.nan
    element = links.element[first]
    section = np.minimum(factor[element] * profile, 1)
    return Findings(
        element=element,
        start=links.start[first],
        end=links.end[first],
        result_row=np.full(sections.size, COMPUTED),
        test=np.where(settled & ~refused, SIMPLE, DETAILED),
        status=status,
        profile=profile,
        section=section,
        contribution=section.copy(),
        given_category=texts(sections.size),
        reason=reason,
        doubt=texts(sections.size),
        gap=np.where(refused, "", refusals),
    )


def hold_against(limit: Limit, findings: Findings, elements: Elements, steps: StepLog) -> None:
    """An indirect track's probability enters no assembly: it is negligible, or it calls for a tailor-made test."""
    weighed, scale = findings.status == Status.PROBABILITY, np.ones(len(findings))
    if limit.per_kilometre:
        scale = (elements.end - elements.start)[findings.element] / 1000
    probability, allowed = findings.profile * scale, limit.probability * scale
    small = probability < allowed
    outcome = either(small, "negligible", "a tailor-made test is needed")
    steps.record(limit.clause, SECTION_PROBABILITY, probability, limit=allowed, outcome=outcome, where=weighed)
    findings.status[weighed] = np.where(small, Status.PASS, Status.OPEN)[weighed]
    for n in indices(weighed):
        held = f"{probability[n]:.2e} per year against {allowed[n]:.2e}"
        findings.reason[n] = f"{held}{'' if small[n] else f', so {outcome[n]}'}; {findings.reason[n]}"
    findings.profile[:] = findings.section[:] = findings.contribution[:] = np.nan

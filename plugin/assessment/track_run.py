"""One track over all trajectories: its elements, their verdicts, and the track's own."""

from __future__ import annotations

import functools
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, any_in_group, members_by_group, texts
from ..formats.table import Table
from ..frameworks.categories import NO_DATA, trajectory_limits
from ..frameworks.framework import Framework, SectionResults, TrackVerdict, Verdict
from ..problems import Problems, abridged
from ..progress import Progress, part_of, silent
from ..study.budget import Budget
from ..study.network import ANY
from ..study.placement import Placement
from ..study.places import NONE, Places
from ..study.study import Study
from ..tracks import quantities
from ..tracks.cases import Details, Status
from ..tracks.declaration import Track
from ..tracks.registry import BY_CODE
from ..tracks.steps import AFTER_ALL_ROWS, Owners, StepLog
from . import doubting
from .calculate import Computation
from .categorise import grade
from .elements import Elements, link, make_elements, section_at, snap_to_structures
from .entered_results import take_over
from .findings import SIMPLE, Findings, section_factor
from .governing_test import Verdicts, choose
from .objects import JudgedObjects, ObjectRun
from .placeless import without_overruled_failures
from .relying import OtherTracks, is_shown
from .run_settings import RunSettings


@dataclass
class TrackRun:
    track: Track
    elements: Elements
    verdicts: Verdicts
    has_data: Flags
    """Per trajectory."""
    lost: Flags
    """Per trajectory: a row or structure that may belong there found no place."""
    per_trajectory: list[TrackVerdict]
    steps: list[tuple[StepLog, Owners]]
    details: list[tuple[Details, Owners]]
    objects: JudgedObjects | None = None
    consulted: frozenset[str] = frozenset()
    """The tables on which its verdicts depend, also by way of other tracks."""


class TrackRuns:
    """Runs each track once. A verdict may lean on another track's, which is then run first, even if not asked for."""

    def __init__(self, study: Study, settings: RunSettings) -> None:
        self._study, self._settings = study, settings
        self._runs: dict[tuple[str, bool], TrackRun] = {}

    def of(self, track: Track, progress: Progress = silent) -> TrackRun:
        return self._run(track, track.code not in self._settings.tracks, self._study, self._settings, progress)

    def others(self, progress: Progress) -> OtherTracks:
        def noted(code: str) -> TrackRun:
            other = run(code)
            self._study.inputs.tables.consulted.through_others |= other.consulted
            return other

        def run(code: str) -> TrackRun:
            # A track whose table cannot be read shows nothing, whatever results were entered for it.
            if code in self._settings.tracks or BY_CODE[code].table in self._study.inputs.set_aside:
                return self.of(BY_CODE[code], part_of(progress, 1, 1))
            unheard = replace(self._study, problems=Problems(), _loads={})
            settings = replace(self._settings, tracks=frozenset(BY_CODE), fragility=False)
            return self._run(BY_CODE[code], False, unheard, settings, part_of(progress, 1, 1))

        return noted

    def _run(self, track: Track, left_out: bool, study: Study, settings: RunSettings, progress: Progress) -> TrackRun:
        if (track.code, left_out) not in self._runs:
            self._runs[track.code, left_out] = self._compute(track, study, settings, progress)
        return self._runs[track.code, left_out]

    def _compute(self, track: Track, study: Study, settings: RunSettings, progress: Progress) -> TrackRun:
        with study.inputs.tables.watched() as consulted:
            run = run_track(track, study, settings, self.others(progress), progress)
        return replace(run, consulted=frozenset(consulted.names))


def run_track(
    track: Track, study: Study, settings: RunSettings, others: OtherTracks, progress: Progress = silent
) -> TrackRun:
    framework, network, is_asked = settings.framework, study.network, track.code in settings.tracks
    objects = _objects_of(track, study) if is_asked and settings.computes else None
    data = study.data_of(track) if is_asked and settings.computes and track.objects is None else None
    results = study.results_of(track, framework.name) if is_asked else None
    sources = [each for each in (data, None if objects is None else objects.zones, results) if each is not None]
    has_data = np.zeros(len(network), dtype=bool)
    lost = study.lost_structures & track.at_structures
    for _, placement in sources:
        has_data[placement.places.trajectory] = True
        lost |= placement.lost

    elements = _elements(track, sources, study)
    budget = study.settings.budget(track, structure_count=np.zeros(len(network)))
    factor, shown = section_factor(elements, budget), functools.partial(is_shown, others, network, framework)
    parts, steps, details, judged = [], list[tuple[StepLog, Owners]](), list[tuple[Details, Owners]](), None
    if data is not None and track.calculation is not None and len(data[1].places):
        limits = _category_limits(track, elements, budget, framework)
        computation = Computation(track, track.calculation, elements, budget, limits, study, settings, shown)
        findings, steps, details, lost_loads = computation.run(
            data[0], link(data[1].places, elements, network), progress
        )
        lost |= lost_loads
        _doubt_if_unchecked(findings, study)
        parts.append(findings)
    if objects is not None:
        findings, steps, judged = objects.judge(elements, shown, progress)
        parts += [findings] if len(findings) else []
    if results is not None and len(results[1].places):
        findings, logs = take_over(
            results[0], link(results[1].places, elements, network), elements, factor, study.problems
        )
        parts.append(findings)
        steps += logs

    if parts:
        findings = Findings.concat(parts)
        budget = study.settings.budget(track, _structure_count(findings, elements, len(network)))
        verdicts = _verdicts(track, findings, elements, budget, results and results[0], study, framework)
    else:
        verdicts = Verdicts.without_data(len(elements), framework.no_verdict_of(track))
    if track.at_structures:
        _inherit_from_sections(elements, verdicts, study)
        unplaced = np.flatnonzero(elements.trajectory == ANY)
        verdicts.reason[unplaced] = study.structures.fault[elements.structure[unplaced]]
    steps.append(_verdict_steps(track, elements, verdicts, factor, framework, study))
    per_trajectory = _assemble(track, elements, verdicts, has_data, lost, budget, framework, study)
    return TrackRun(track, elements, verdicts, has_data, lost, per_trajectory, steps, details, judged)


def _category_limits(track: Track, elements: Elements, budget: Budget, framework: Framework) -> Floats:
    """A row per element: the probabilities of a cross-section at which its category, or the letter C, turns."""
    own, letter_d = framework.section_limits(track, budget), trajectory_limits(budget.signal, budget.lower)[:, -2]
    limits = np.column_stack([own, letter_d])[elements.trajectory]
    return limits if framework.category_by_profile else limits / section_factor(elements, budget)[:, None]


def _verdicts(
    track: Track,
    findings: Findings,
    elements: Elements,
    budget: Budget,
    results: Table | None,
    study: Study,
    framework: Framework,
) -> Verdicts:
    per_finding, factor = (
        budget.take(elements.trajectory[findings.element]),
        section_factor(elements, budget)[findings.element],
    )
    graded = grade(findings, track, framework, per_finding, factor, results, study.problems)
    if results is not None:
        graded = without_overruled_failures(graded, results, elements, framework, study.problems)
    return choose(graded, elements, track, framework, study.problems)


def _doubt_if_unchecked(findings: Findings, study: Study) -> None:
    """A table that could not be read might have contradicted these."""
    for name in sorted(study.inputs.tables.consulted.directly & study.inputs.set_aside):
        sentence = f"the table {name} cannot be read, so this verdict was not checked against it"
        findings.doubt[:] = [doubting.joined([each, sentence]) for each in findings.doubt]


def _objects_of(track: Track, study: Study) -> ObjectRun | None:
    table = study.inputs.tables.get(track.table)
    if track.objects is None or table is None:
        return None
    if study.zones is None:
        study.problems.warn(table.problem([], "", "is not assessed, since the study has no zones"))
        return None
    return ObjectRun(track, track.objects, table, study.zones, study)


def _elements(track: Track, sources: list[tuple[Table, Placement]], study: Study) -> Elements:
    places, names = [Places.none()], [texts(0)]
    for table, placement in sources:
        if track.at_structures:
            snap_to_structures(placement.places, study.structures, study.network)
        else:
            placement.places.structure[:] = NONE
        places.append(placement.places.take(placement.places.structure == NONE))
        names.append(table["section"][places[-1].row])
    sections = study.divisions.of(track.code, Places.concat(places), np.concatenate(names))
    return make_elements(sections, study.structures if track.at_structures else None, study.network)


def _structure_count(findings: Findings, elements: Elements, trajectories: int) -> Floats:
    """Per trajectory, the structures that the simple test did not rule out; where sections stand for them, those."""
    ruled_out = (findings.status == Status.NOT_RELEVANT) | (
        (findings.status == Status.NEGLIGIBLE) & (findings.test == SIMPLE)
    )
    has_finding = np.bincount(findings.element, minlength=len(elements)) > 0
    counts = any_in_group(findings.element, ~ruled_out, len(elements)) | ~(has_finding | elements.is_section)
    counts &= elements.trajectory != ANY
    sections, points = (
        np.bincount(elements.trajectory[counts & kind], minlength=trajectories)
        for kind in (elements.is_section, ~elements.is_section)
    )
    return np.maximum(sections, points)


def _inherit_from_sections(elements: Elements, verdicts: Verdicts, study: Study) -> None:
    """A structure without a result of its own takes that of the stretch around it, which counts only once."""
    heirs = np.flatnonzero(~elements.is_section & ~verdicts.has_data & (elements.trajectory != ANY))
    section = section_at(elements, elements.trajectory[heirs], elements.start[heirs], study.network)
    heirs, section = heirs[section != NONE], section[section != NONE]
    for values in vars(verdicts).values():
        values[heirs] = values[section]
    verdicts.contribution[heirs] *= 0


def _verdict_steps(
    track: Track, elements: Elements, verdicts: Verdicts, factor: Floats, framework: Framework, study: Study
) -> tuple[StepLog, Owners]:
    steps = StepLog(len(elements))
    given = np.zeros(len(elements), dtype=bool)
    given[~elements.is_section] = study.structures.orientation_given[elements.structure[~elements.is_section]]
    known = ~np.isnan(elements.orientation) & verdicts.has_data
    for source, where in (("input", known & given), ("map", known & ~given)):
        steps.record("2.3", "orientation", elements.orientation, "degrees", source=source, where=where)
    decided = ~np.isnan(verdicts.limit)
    if track.length_effect is not None:
        clause = track.length_effect.clause
        applied = decided & (factor > 1) & (verdicts.section == np.minimum(factor * verdicts.profile, 1))
        steps.record(clause, quantities.SECTION_LENGTH, elements.end - elements.start, source="map", where=applied)
        steps.record(clause, quantities.SECTION_LENGTH_EFFECT, factor, where=applied)
        steps.record(
            clause,
            quantities.SECTION_PROBABILITY,
            verdicts.section,
            "1/year",
            where=decided & (verdicts.section != verdicts.profile),
        )
    probability = np.where(decided, verdicts.profile if framework.category_by_profile else verdicts.section, np.nan)
    for unit, where in (("1/year", decided), ("", ~decided)):
        steps.record(
            framework.section_clause,
            "category",
            probability,
            unit,
            limit=verdicts.limit,
            outcome=verdicts.category,
            where=where,
        )
    return steps, Owners.of(np.arange(len(elements)), np.full(len(elements), AFTER_ALL_ROWS))


def _assemble(
    track: Track,
    elements: Elements,
    verdicts: Verdicts,
    has_data: Flags,
    lost: Flags,
    budget: Budget,
    framework: Framework,
    study: Study,
) -> list[TrackVerdict]:
    empty = replace(framework.without_data(track), reason=NO_DATA)
    result = [TrackVerdict(track, empty, omega, False, False) for omega in budget.omega.tolist()]
    is_open, is_doubted = framework.is_open(verdicts.category), verdicts.doubt != ""
    for trajectory, members in members_by_group(elements.trajectory):
        if trajectory == ANY or not has_data[trajectory]:
            continue
        categories = set(verdicts.category[members])
        judged = not is_open[members].all() and bool(categories - {framework.not_relevant, *framework.open})
        estimated = verdicts.estimated[members].any()
        if lost[trajectory] or estimated or verdicts.is_partial[members].any():
            categories.add(framework.no_verdict_of(track))
        parts = SectionResults(categories, verdicts.contribution[members], verdicts.profile[members])
        verdict = framework.assemble_track(track, parts, budget, trajectory)
        unfinished = list(elements.name[members[is_open[members] | verdicts.is_partial[members]]])
        doubted = list(elements.name[members[is_doubted[members]]])
        _explain(verdict, unfinished, doubted, bool(lost[trajectory]), bool(estimated))
        verdict.provisional |= bool(doubted)
        verdict.steps[:0] = study.settings.steps(track, budget, trajectory) if track.is_direct else []
        result[trajectory] = TrackVerdict(
            track,
            verdict,
            budget.omega[trajectory],
            budget.correlated[trajectory],
            judged,
            bool(doubted),
            bool((is_open & verdicts.is_failure)[members].any()),
        )
    return result


def _explain(verdict: Verdict, open_elements: list[str], doubted: list[str], lost: bool, estimated: bool) -> None:
    notes = [
        verdict.reason,
        f"no verdict on {abridged(open_elements, 5)}" if open_elements else "",
        quantities.DOUBT_ON.of(abridged(doubted, 5)) if doubted else "",
        quantities.ROWS_WITHOUT_PLACE if lost else "",
        "a category without a probability counts with its upper limit if it passes, and its lower if it fails"
        if estimated
        else "",
    ]
    verdict.reason = "; ".join(filter(None, notes))

"""Running a track's calculation on its placed rows: build the cases, calculate them, and explain what came out."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, indices, objects, texts
from ..execution.tasks import Calculated, Refusal, divide
from ..formats.table import Table
from ..progress import Progress, part_of
from ..study.budget import Budget
from ..study.places import NONE
from ..study.study import Study
from ..tracks import quantities
from ..tracks.cases import BLANK, NO_LOADS, NO_SITE, UNUSABLE, Blocks, Cases, Details, Exposure, Status
from ..tracks.declaration import Calculation, Track
from ..tracks.doubts import Doubt, Scope
from ..tracks.reliance import Needs
from ..tracks.sites import AtProfiles
from ..tracks.steps import Owners, StepLog
from . import contradictions, doubting
from .absent_cover import doubt_absence
from .case_rows import CaseRows, case_rows, listed, wants_loads
from .design_values import design_values, record_location
from .elements import Elements, RowLinks
from .facing import Facing, facing
from .findings import Findings, section_factor
from .relying import Shown
from .run_settings import RunSettings
from .scenario_weights import CrossSections, hold_against, scenario_weights, weigh
from .structure_parts import doubt_other_tracks, part_names
from .zone_cover import doubt_untested_bands


class Computed(NamedTuple):
    findings: Findings
    steps: list[tuple[StepLog, Owners]]
    details: list[tuple[Details, Owners]]
    lost_loads: Flags
    """Per trajectory: a load that found no place may be higher than those that served."""


@dataclass(frozen=True)
class Computation:
    track: Track
    calculation: Calculation
    elements: Elements
    budget: Budget
    limits: Floats
    """A row per element: the probabilities of a cross-section at which the category changes."""
    study: Study
    settings: RunSettings
    shown: Shown

    def run(self, table: Table, links: RowLinks, progress: Progress) -> Computed:
        study, measuring = self.study, part_of(progress, 0, 0.2)
        rows = case_rows(self.track, self.calculation, table, links, self.elements, study, measuring)
        cases = self._cases(rows, part_of(progress, 0.2, 0.2))
        sections = CrossSections(
            rows.table, rows.links.row, rows.cross_section, rows.first, rows.is_lead, study.problems
        )
        weights = self._refuse_faults_and_weigh(rows, cases, sections)

        elements = self.elements
        tasks = divide(
            rows.links.element, study.network.name_of(elements.trajectory), elements.name, self.calculation.task_size
        )
        calculated = self.settings.workers.calculate(self.track.code, cases, tasks, part_of(progress, 0.2, 1))
        self._check_reliances(rows, calculated)
        findings = self._findings(rows, cases, sections, weights, calculated)
        return self._explained(rows, cases, sections, findings, calculated)

    def _cases(self, rows: CaseRows, progress: Progress) -> Cases:
        calculation, table, row, trajectory = self.calculation, rows.table, rows.links.row, rows.links.trajectory
        size, steps, at_site = len(row), StepLog(len(row)), rows.at_site
        cases = Cases(
            values=design_values(table, calculation.inputs, row, rows.is_lead, rows.means, rows.levels, steps),
            norm=self.budget.design[trajectory],
            share=self.budget.omega[trajectory],
            length_effect=self.budget.n[trajectory],
            orientation=self.elements.orientation[rows.links.element],
            bend=np.zeros(size),
            steps=steps,
            lead_row=rows.lead_row,
            part=part_names(table, calculation)[row] if calculation.parts else texts(size),
            summary=StepLog(size),
            typed_inputs={each.name: _typed(table, each.name)[row] for each in calculation.inputs},
            headers=table.question_headers(),
            soils=self.study.soils,
            limits=self.limits[rows.links.element],
            wants_curves=self.settings.fragility,
            only_checks=self.settings.only_checks,
        )
        if at_site is not None:
            cases.profiles = None if at_site.profiles is None else at_site.profiles.take(rows.origin)
            cases.shapes = None if at_site.shapes is None else at_site.shapes[rows.origin]
            cases.chainage = at_site.chainage[rows.origin]
        if rows.loads is not None and rows.levels is not None:
            cases.loads = Exposure(rows.loads.lines, rows.levels.index)
            integrates = rows.is_lead & (rows.means | calculation.needs_load_lines)
            record_location("2.3", rows.levels, integrates & (rows.levels.index != NONE), cases.summary)
        if calculation.meets_waves or calculation.needs_orientation:
            self._turn(cases, rows, facing(rows, self.elements, self.study.network))
        self._compare_with_profiles(cases, rows, progress)
        doubt_untested_bands(calculation, cases, rows.links, self.elements, self.study)
        doubt_other_tracks(cases, self.track, rows.links, self.elements, self.study)
        doubt_absence(calculation, cases, rows.links, self.elements, self.study)
        contradictions.against_loads(cases, rows, calculation)
        contradictions.of_misspelt_fields(cases, rows, calculation, self.study)
        contradictions.against_water_side(cases, rows, calculation, self.study)
        return cases

    def _turn(self, cases: Cases, rows: CaseRows, found: Facing) -> None:
        cases.orientation, cases.bend = found.orientation, found.bend
        known, record = ~np.isnan(found.orientation), cases.steps.record
        if self.calculation.needs_orientation:
            cases.refuse(~known, "water_side", "is not known for this trajectory, and this track needs the orientation")
            record("2.3", "orientation", found.orientation, "degrees", source="map", where=known)
        if self.calculation.meets_waves:
            contradictions.against_map(cases, rows, found, self.elements, self.study)
            cases.bend = np.where(cases.typed("orientation"), 0, found.bend)
        if self.calculation.meets_waves and cases.loads is not None:
            matters = np.append(cases.loads.lines.has_directions, False)[cases.loads.location] & known
            matters &= self.elements.is_section[rows.links.element] & ~cases.typed("orientation")
            record("2.3", "normal of this place", found.orientation, "degrees", source="map", where=matters)
            bends = matters & (found.bend > 0)
            record("2.3", "turn of the dike to either side", found.bend, "degrees", source="map", where=bends)

    def _compare_with_profiles(self, cases: Cases, rows: CaseRows, progress: Progress) -> None:
        """A row that has typed all that it needs gets the lowest profile on its stretch, to be checked against."""
        calculation = self.calculation
        names = [*(each.column for each in calculation.profile_comparisons), *calculation.zone_edges]
        wanted = np.any([np.zeros(len(cases), dtype=bool), *map(cases.typed, names)], axis=0)
        beside = contradictions.profiles_beside(rows, wanted, self.study, progress)
        if beside is None:
            return
        contradictions.against_profiles(cases, rows, calculation, beside)
        if isinstance(calculation.site, AtProfiles):
            lowest = beside.with_lowest_crest()
            if cases.profiles is not None and rows.at_site is not None:
                has_own = rows.at_site.site[rows.origin] != NONE
                for name, values in vars(cases.profiles).items():
                    getattr(lowest, name)[has_own] = values[has_own]
            cases.profiles = lowest

    def _refuse_faults_and_weigh(self, rows: CaseRows, cases: Cases, sections: CrossSections) -> Floats:
        table, row = rows.table, rows.links.row
        faulty = table.faulty()[row]
        for case in indices(faulty):
            sections.refuse(case, table.fault_text(row[case], self.study.problems))
        for column in sorted({fault.column for faults in table.faults.values() for fault in faults}):
            cases.refuse(table.faulty(column)[row], column, UNUSABLE)
        weights = scenario_weights(sections, sections.any(table.faulty("weight")[row]), self.calculation.parts)
        given = table.filled("weight")[row] & rows.is_lead
        cases.steps.record("appendix B", quantities.WEIGHT, weights, source="input", where=given)
        return weights

    def _check_reliances(self, rows: CaseRows, calculated: Calculated) -> None:
        """What the other tracks do not show becomes a refusal or a doubt."""
        for reliance in calculated.reliances:
            found = self.shown(reliance, rows.links.trajectory, rows.start, rows.end)
            case = reliance.case[~found.is_shown]
            if reliance.needs == Needs.A_VERDICT:
                causes = texts(len(case), reliance.cause)
                calculated.refusals.append(Refusal(case, reliance.column, causes, Blocks.EVERY_TEST))
                long = reliance.case[found.by_a_point_only]
                sentences = objects(
                    [f"only a structure takes over these {each:.0f} m" for each in (rows.end - rows.start)[long]]
                )
                calculated.doubts.append(Doubt(long, sentences, Scope.ANY))
            else:
                sentences = texts(len(case), f"{reliance.column} {reliance.cause}")
                calculated.doubts.append(Doubt(case, sentences, Scope.RELEVANT))

    def _findings(
        self, rows: CaseRows, cases: Cases, sections: CrossSections, weights: Floats, calculated: Calculated
    ) -> Findings:
        outcomes, group, faulty = calculated.outcomes, rows.cross_section, rows.table.faulty()[rows.links.row]
        differs = outcomes.simple != outcomes.simple[rows.first][group]
        settled = ~sections.any((outcomes.simple == Status.OPEN) | differs | _blocked(calculated, Blocks.EVERY_TEST))
        held_up = cases.in_whole(faulty | _blocked(calculated, Blocks.DETAILED_TEST))
        if self.calculation.parts:  # such a track gives an outcome from the usable parts alone, or none
            held_up &= np.isnan(outcomes.probability) & (outcomes.detailed != Status.FAIL)
        sections.known &= ~held_up
        self._report_refusals(rows, sections, calculated.refusals, ~settled[group])
        if self.settings.only_checks:
            outcomes.probability[:] = 1
        findings = weigh(sections, outcomes, weights, settled, rows.links, section_factor(self.elements, self.budget))

        confirmed = rows.column("confirmed") == 1
        simple = np.where(settled[group], outcomes.simple, Status.OPEN)
        links = rows.links
        doubts = doubting.standing(
            calculated.doubts, rows.table, links.row, links.element, confirmed, simple, cases.summary
        )
        findings.doubt = doubting.per_group(group, doubts, sections.size)
        return findings

    def _report_refusals(self, rows: CaseRows, sections: CrossSections, refusals: list[Refusal], wanted: Flags) -> None:
        """Where a site or the loads could have filled a blank, the reason says why they did not."""
        from_loads = {column.name for column in self.calculation.inputs if column.from_loads}
        site_fault = texts(len(wanted)) if rows.at_site is None else rows.at_site.fault[rows.origin]
        columns: dict[tuple[int, str], dict[str, None]] = defaultdict(dict)
        unusable = {each.column: set(each.case.tolist()) for each in refusals if UNUSABLE in each.cause[:1]}
        for refusal in refusals:
            own = wanted[refusal.case]
            for case, cause in zip(refusal.case[own].tolist(), refusal.cause[own]):
                is_named = case in unusable.get(refusal.column, ()) or case in unusable.get("", ())
                if is_named and cause.startswith((UNUSABLE, BLANK)):
                    continue  # the cell, or the whole row, could not be read
                if site_fault[case] and cause == NO_SITE:
                    cause = f"{NO_SITE}, but {site_fault[case]}"
                if site_fault[case] and cause == BLANK and refusal.column in rows.table.from_sites:
                    cause = f"{BLANK}, and {site_fault[case]}"
                if cause == NO_LOADS:
                    fault = "the study has no loads" if rows.levels is None else rows.levels.fault[case]
                    cause = f"{NO_LOADS}: {fault}"
                if cause == BLANK and refusal.column in from_loads and rows.levels is not None:
                    cause = f"{BLANK}, and the loads give no level: {rows.levels.fault[case]}"
                columns[case, cause][refusal.column] = None
        for (case, cause), names in columns.items():
            problem = rows.table.problem([rows.links.row[case]], ", ".join(names), cause)
            sections.refuse(case, self.study.problems.warn(problem))

    def _explained(
        self, rows: CaseRows, cases: Cases, sections: CrossSections, findings: Findings, calculated: Calculated
    ) -> Computed:
        calculation, first, totals = self.calculation, rows.first, StepLog(sections.size)
        if calculation.negligible_below is None:
            weighed = findings.status == Status.PROBABILITY
            quantity = quantities.CROSS_SECTION_PROBABILITY
            totals.record(calculation.scenario_clause, quantity, findings.profile, "1/year", where=weighed)
        else:
            hold_against(calculation.negligible_below, findings, self.elements, totals)

        has_outcome = (findings.status != Status.OPEN) | (sections.refusals() == "")
        at = has_outcome & (rows.place[first] != "")
        findings.reason[at] = rows.place[first[at]] + ": " + findings.reason[at]
        if calculation.zone_edges:
            zone = rows.column("cross_section")[first]
            at = has_outcome & (zone != "")
            findings.reason[at] = "zone " + zone[at] + ", " + findings.reason[at]

        names, group = listed(rows.column("cross_section"), rows.place), rows.cross_section
        owners = Owners(rows.links.element, group, rows.table.rows[rows.links.row], names, rows.column("scenario"))
        logs = [(log, owners) for log in (cases.steps, cases.summary) if log.blocks]
        logs.append((totals, Owners.of(findings.element, np.arange(len(first)), names[first])))
        lost = np.zeros(len(self.study.network), dtype=bool)
        if rows.loads is not None and wants_loads(calculation, rows.table).any():
            lost = rows.loads.lost
        return Computed(findings, logs, [(each, owners.take(each.case)) for each in calculated.details], lost)


def _blocked(calculated: Calculated, at_least: Blocks) -> Flags:
    found = np.zeros(len(calculated.outcomes), dtype=bool)
    for refusal in (each for each in calculated.refusals if each.blocks >= at_least):
        found[refusal.case] = True
    return found


def _typed(table: Table, name: str) -> Flags:
    return table.filled(name) & ~table.measured.get(name, np.False_)

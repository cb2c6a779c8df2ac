"""Running a track's calculation on its placed rows."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts, group_ids, indices, texts
from ...formats.table import Table
from ...progress import Progress, part_of
from ...tracks.cases import BLANK, NO_LOADS, NO_SITE, Blocks, Cases, Details, Exposure, Status
from ...tracks.declaration import Calculation, Track
from ...tracks.steps import StepLog
from ..output.step_table import Owners
from ..study.budget import Budget
from ..study.loads import Levels, Loads
from ..study.places import NONE
from ..study.study import Study
from ..work.tasks import Calculated, Refusal, divide
from . import doubting
from .design_values import design_values, record_location
from .findings import Findings, section_factor
from .parts import join_parts, part_names
from .sited import Sited, stretches
from .sites import at_sites
from .units import Links, Units
from .weighing import CrossSections, hold_against, scenario_weights, weigh


class Computed(NamedTuple):
    findings: Findings
    steps: list[tuple[StepLog, Owners]]
    details: list[tuple[Details, Owners]]
    lost_loads: Flags
    """Per trajectory: a load that found no place may be higher than those that served."""


def compute(
    track: Track,
    calculation: Calculation,
    table: Table,
    links: Links,
    units: Units,
    budget: Budget,
    limits: Floats,
    study: Study,
    progress: Progress,
) -> Computed:
    """`limits` has a row per trajectory: the probabilities at which a category changes."""
    if calculation.zone_edges:
        table = _with_named_zones(table, calculation.zone_edges)
    group, first = _group(table, links)
    sited = at_sites(calculation, table, links, group, units, study, part_of(progress, 0, 0.2))
    if sited is not None:
        table, links = sited.table, sited.links
        group, first = group_ids(_group(table, links)[0], sited.site)
    whole = np.arange(len(links))
    if calculation.parts:
        table, links = table.take(links.row), replace(links, row=whole)
        whole = join_parts(table, calculation, group)
    leads = whole == np.arange(len(links))
    sections = CrossSections(table, links.row, group, first, leads, study.problems)
    steps, means = StepLog(len(links)), np.zeros(len(links), dtype=bool)
    if calculation.probabilistic_if is not None and calculation.probabilistic_if[0] in table.given:
        means = (table[calculation.probabilistic_if[0]] == calculation.probabilistic_if[1])[links.row]
    loads, integrates = _loads_if_wanted(track, calculation, table, study), means | calculation.needs_load_lines
    levels = (
        None if loads is None else _load_levels(loads, links, units, integrates, table["location"][links.row], study)
    )
    cases = Cases(
        design_values(table, calculation.inputs, links.row, leads, means, levels, steps),
        budget.design[links.trajectory],
        budget.omega[links.trajectory],
        budget.n[links.trajectory],
        units.orientation[links.unit],
        np.zeros(len(links)),
        steps,
        whole,
        part_names(table, calculation)[links.row] if calculation.parts else texts(len(links)),
        StepLog(len(links)),
        {each.name: _typed(table, each.name)[links.row] for each in calculation.inputs},
        headers=table.question_headers(),
        profiles=None if sited is None else sited.profiles,
        shapes=None if sited is None else sited.shapes,
        chainage=None if sited is None else sited.chainage,
        soils=study.soils,
        limits=limits[links.trajectory],
        wants_curves=study.fragility,
        only_checks=study.only_checks,
    )
    if loads is not None and levels is not None:
        cases.loads = Exposure(loads.lines, levels.index)
        record_location("2.3", levels, leads & integrates & (levels.index != NONE), cases.summary)
    faulty = table.faulty()[links.row]
    for case in indices(faulty):
        sections.refuse(case, table.fault_text(links.row[case], study.problems))
    cases.refuse(faulty, "", "has a value that cannot be used")
    if calculation.needs_orientation:
        cause = "is not known for this trajectory, and this track needs the orientation"
        cases.refuse(np.isnan(cases.orientation), "water_side", cause)
        steps.record(
            "2.3", "orientation", cases.orientation, "degrees", source="map", where=~np.isnan(cases.orientation)
        )
    weights = scenario_weights(sections, sections.any(faulty), calculation.parts)
    steps.record("appendix B", "weight", weights, "-", source="input", where=table.filled("weight")[links.row] & leads)

    tasks = divide(links.unit, study.network.name_of(units.trajectory), units.name, calculation.task_size)
    calculated = study.workers.calculate(track.code, cases, tasks, part_of(progress, 0.2, 1))
    outcomes = calculated.outcomes
    differs = outcomes.simple != outcomes.simple[sections.first][sections.group]
    settled = ~sections.any((outcomes.simple == Status.OPEN) | differs | _blocked(calculated, Blocks.EVERY_TEST))
    sections.known &= ~cases.in_whole(faulty | _blocked(calculated, Blocks.DETAILED_TEST))
    unexplained = ~(settled | sections.any(faulty))[sections.group]
    _report_obstacles(sections, calculated.refusals, unexplained, levels, calculation, sited)
    if study.only_checks:
        outcomes.probability[:] = 1
    findings = weigh(sections, outcomes, weights, settled, links, section_factor(units, budget))

    confirmed = cases.in_whole(table["confirmed"][links.row] == 1)
    simple = np.where(settled[group], outcomes.simple, Status.OPEN)
    doubts = doubting.standing(calculated.doubts, table, links.row, confirmed, simple, cases.summary)
    findings.doubt = doubting.per_group(group, doubts, sections.size)
    totals = StepLog(sections.size)
    weighed = findings.status == Status.PROBABILITY
    if calculation.negligible_below is None:
        totals.record(
            calculation.scenario_clause, "cross-section probability", findings.profile, "1/year", where=weighed
        )
    else:
        hold_against(calculation.negligible_below, findings, units, totals)
    rows, names, scenarios = table.rows[links.row], table["cross_section"][links.row], table["scenario"][links.row]
    if sited is not None:
        names = np.where(names == "", sited.name, names + np.where(sited.name == "", "", ", " + sited.name))
        at = (sited.name[first] != "") & ((findings.status != Status.OPEN) | (sections.refusals() == ""))
        findings.reason[at] = sited.name[first[at]] + ": " + findings.reason[at]
    if calculation.zone_edges:
        zone = table["cross_section"][links.row[first]]
        at = (zone != "") & (sections.refusals() == "")
        findings.reason[at] = "zone " + zone[at] + ", " + findings.reason[at]
    owners = Owners(links.unit, 3 * group, rows, names, scenarios)
    logs = [(steps, owners), (totals, Owners.of(findings.unit, 3 * np.arange(sections.size) + 2, names[first]))]
    if cases.summary.blocks:
        logs.append((cases.summary, replace(owners, order=3 * group + 1)))
    lost = np.zeros(len(study.network), dtype=bool) if loads is None else loads.lost
    return Computed(findings, logs, [(each, owners.take(each.case)) for each in calculated.details], lost)


def _blocked(calculated: Calculated, at_least: Blocks) -> Flags:
    found = np.zeros(len(calculated.outcomes), dtype=bool)
    for refusal in (each for each in calculated.refusals if each.blocks >= at_least):
        found[refusal.case] = True
    return found


def _typed(table: Table, name: str) -> Flags:
    return table.filled(name) & ~table.measured.get(name, np.False_)


def _with_named_zones(table: Table, edges: tuple[str, ...]) -> Table:
    """Rows with different edges are different zones, not scenarios of one."""
    names, (low, high) = table["cross_section"].copy(), (table[name] for name in edges)
    for row in indices((names == "") & ~(np.isnan(low) & np.isnan(high))):
        names[row] = (
            " ".join(f"{word} {level:g}" for word, level in (("from", low[row]), ("to", high[row])) if level == level)
            + " m+NAP"
        )
    return replace(table, values={**table.values, "cross_section": names}, given=table.given | {"cross_section"})


def _group(table: Table, links: Links) -> tuple[Ints, Ints]:
    spots = [table["chainage_m"]] if "chainage_m" in table.given else []
    if table.geometry is not None:
        spots += list(table.geometry.bounds.to_numpy().T)
    keys = [np.where(links.structure == NONE, np.nan_to_num(spot)[links.row], 0) for spot in spots]
    if "cross_section" in table.given:
        keys.append(table["cross_section"][links.row])
    on_dike = links.structure == NONE
    return group_ids(links.unit, links.start * on_dike, links.end * on_dike, *keys)


def _loads_if_wanted(track: Track, calculation: Calculation, table: Table, study: Study) -> Loads | None:
    if calculation.wants_loads is not None:
        wanted = bool(calculation.wants_loads(table.filled).any())
    else:
        wanted = any(column.from_loads and not table.filled(column.name).all() for column in calculation.inputs)
    return study.loads_of(track) if wanted or calculation.needs_load_lines else None


def _load_levels(loads: Loads, links: Links, units: Units, whole_line: Flags, names: Texts, study: Study) -> Levels:
    """The highest load on the part of the unit that a row speaks of."""
    start, end = stretches(links, units)
    stretch, first = group_ids(whole_line, links.trajectory, start, end, *[names] * (names != "").any().item())
    found = [
        loads.along(
            links.trajectory[own], start[own], end[own], study.options.load_reach, bool(whole_line[own[0]]), names[own]
        )
        for own in (first[~whole_line[first]], first[whole_line[first]])
        if len(own)
    ]
    return Levels.concat(found).take(stretch)


def _report_obstacles(
    sections: CrossSections,
    refusals: list[Refusal],
    wanted: Flags,
    levels: Levels | None,
    calculation: Calculation,
    sited: Sited | None,
) -> None:
    from_loads = {column.name for column in calculation.inputs if column.from_loads}
    columns: dict[tuple[int, str], dict[str, None]] = defaultdict(dict)
    for obstacle in refusals:
        own = wanted[obstacle.case]
        for case, cause in zip(obstacle.case[own].tolist(), obstacle.cause[own]):
            if sited is not None and sited.fault[case] and cause == NO_SITE:
                cause = f"{NO_SITE}, but {sited.fault[case]}"
            if sited is not None and sited.fault[case] and cause == BLANK and obstacle.column in sited.table.from_sites:
                cause = f"{BLANK}, and {sited.fault[case]}"
            if cause == NO_LOADS:
                cause = f"{NO_LOADS}: {'the study has no loads' if levels is None else levels.fault[case]}"
            if cause == BLANK and obstacle.column in from_loads and levels is not None:
                cause = f"{BLANK}, and the loads give no level: {levels.fault[case]}"
            columns[case, cause][obstacle.column] = None
    for (case, cause), names in columns.items():
        problem = sections.table.problem([sections.rows[case]], ", ".join(names), cause)
        sections.refuse(case, sections.problems.warn(problem))

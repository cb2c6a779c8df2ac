"""BSKW, closure of structures: chapter 18 of the regulation, and chapter 3 and appendix B of the manual."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Ints, Texts, indices, is_in, texts
from ...models import closure
from ..cases import Cases, Outcomes, Status
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..further_tables import FRAGILITY
from ..length_effect import LengthEffect
from ..probabilistic.solving import Answers, Job, Solver, Variant, need_loads
from ..probabilistic.tree import ANY_TIDE, Tree
from ..quantities import NON_CLOSURE
from ..steps import either
from . import at_norm, flooding, non_closure
from .bskw_checks import CHECKS, PUMP_PIPE, SMALL_PIPE
from .bskw_inputs import BY_QUESTIONS, INPUTS
from .inputs import CULVERT, INLET, LOCK, LOW_SILL, OUTLET, PUMPING_STATION, WALL
from .usable import Usable

NOT_CLOSED = replace(NON_CLOSURE, symbol="P_nc", formulas=("P_open * P_shared * P_repair * P_ns",))


class Shape(NamedTuple):
    models: tuple[str, ...]
    """Empty where the critical level is given."""
    has_waves: bool = False
    inner_from_loads: bool = False


def compute(cases: Cases) -> Outcomes:
    usable = Usable(cases, INPUTS)
    simple, simple_reason = _simple_test(cases)
    _resolve_open_factor(cases)
    opens = cases["open_factor"] != 0
    _check_gates(cases, opens)
    need_loads(cases, "water_level", opens)
    has_waves, from_loads = _check_inflow(cases, usable, opens & ~cases.given("critical_level"))

    answers = Answers.none(len(cases))
    jobs = _jobs(cases, usable.parts(), has_waves, from_loads, answers)
    flawless = cases.is_lead & opens & (answers.probability == 0)
    cases.doubt(flawless, "the structure opens, but its gates never fail to close", Scope.DETAILED)
    _record_variants(cases, jobs)
    Solver(cases, INPUTS, build, ANY_TIDE, closure.TIDES_PER_YEAR, closure.yearly_from_tides).answer(jobs, answers)
    return answers.outcomes(cases, simple, simple_reason)


def _check_inflow(cases: Cases, usable: Usable, flows: Flags) -> tuple[Flags, Flags]:
    """Gives the parts that meet waves, and those whose inner level comes from the loads."""
    flooding.resolve_opening(cases, flows, _chosen_models(cases))
    flooding.resolve_hinterland(cases)
    model = cases["inflow_model"]
    walls, through_water = flows & (model == WALL), flows & is_in(model, (LOW_SILL, CULVERT))
    undecided = flows & (model == "")  # it may turn out either way, so it is told of both
    from_loads = flooding.needs_inner_line(cases, usable, through_water | undecided)
    with usable.needed_by(walls | undecided):
        has_waves = flooding.needs_waves(cases, walls | undecided, "wave_height") & walls
    _doubt_levels(cases, flows, walls, through_water)
    return has_waves, from_loads


def _jobs(cases: Cases, usable: Flags, has_waves: Flags, from_loads: Flags, answers: Answers) -> list[Job]:
    """A structure that high water never finds open gets its answer here."""
    model, jobs = cases["inflow_model"], []
    faults: dict[str, Texts] = {}
    for lead, parts in cases.wholes(usable).items():
        parts.sort(key=model.__getitem__)
        try:
            variants = [] if cases["open_factor"][lead] == 0 else _variants(cases, lead, parts)
        except non_closure.Unusable as error:
            faults.setdefault(error.column, texts(len(cases)))[lead] = error.cause
            continue
        if not variants:
            answers.probability[lead], answers.reason[lead] = 0, "it is never open, or never fails to close"
        elif np.isnan(cases["critical_level"][lead]):
            shape = Shape(tuple(model[parts]), bool(has_waves[parts].any()), bool(from_loads[parts].any()))
            jobs.append(Job(lead, parts, shape, shape.has_waves, variants))
        else:
            jobs.append(Job(lead, [lead], Shape(()), False, [Variant(sum(each.weight for each in variants))]))
    for column, causes in faults.items():
        cases.refuse_each(column, causes)
    return jobs


def build(tree: Tree, shape: Shape) -> None:
    if shape.models:
        passages = [_opening(tree, shape, part) for part in range(len(shape.models))]
        consequences = flooding.consequences(tree, passages, "Z21", "Z22")
    else:
        consequences = flooding.given_consequence(tree)
    for each in consequences:
        tree.branch(each.label, "18.2", (each.state,), each.chances)


def _opening(tree: Tree, shape: Shape, part: int) -> flooding.Passage:
    one = flooding.opening(tree, shape.models[part], shape.has_waves, shape.inner_from_loads, part)
    count = tree.fixed(f"open {part}", tree.events.counts[:, part])
    return one._replace(size=lambda x: x[count] * one.size(x))


def _simple_test(cases: Cases) -> tuple[Ints, Texts]:
    """E.3 needs a clear 'no' at E.1 and E.2."""
    kind, diameter = cases["structure_type"], cases["pipe_diameter"]
    pumps, alone = (
        kind == PUMPING_STATION,
        np.bincount(cases.lead_row, cases["identical_openings"])[cases.lead_row] == 1,
    )
    one_small_pipe = (cases["single_pipe"] == 1) & alone & (diameter <= SMALL_PIPE)
    rules = {
        "two gates coupled to the pumps": pumps & (cases["two_coupled_gates"] == 1),
        "one pipe of at most 0.5 m": is_in(kind, (PUMPING_STATION, INLET, OUTLET)) & one_small_pipe,
        "pipes of at most 1.0 m, with the intake outside the zone of influence": pumps
        & ~cases.in_whole(~(diameter <= PUMP_PIPE))
        & (cases["intake_outside_zone"] == 1),
        "a lock of equal heights that always has one set of gates shut": (kind == LOCK)
        & (cases["equal_heights"] == 1)
        & (cases["always_one_shut"] == 1),
        "an outlet that ends in a manhole": (kind == OUTLET) & (cases["ends_in_manhole"] == 1),
    }
    reached = (cases["demountable"] == 0) & (cases["risk_analysis"] == 0)
    met, reason = np.sum(list(rules.values()), axis=0), texts(len(cases))
    for text, holds in rules.items():
        reason[holds] = f"{text} (18.1 E.3)"
    outcome = either(met > 0, Status.NEGLIGIBLE.label, "go on")
    cases.summary.record(
        "18.1 E.3", "decision rules met", met, "-", limit=1, outcome=outcome, where=reached & cases.is_lead
    )
    return np.where(reached & (met > 0), Status.NEGLIGIBLE, Status.OPEN), reason


def _resolve_open_factor(cases: Cases) -> None:
    factor = closure.open_factor(cases["openings_per_year"], cases["open_days"], cases["repair_days"])
    by_use = cases.given("openings_per_year")
    cause = "is given beside open_factor; give one of them"
    cases.refuse(cases.is_lead & by_use & cases.given("open_factor"), "openings_per_year", cause)
    cases.derive("open_factor", factor, "-", "manual 3.5.1", "openings_per_year, open_days and repair_days")


def _check_gates(cases: Cases, where: Flags) -> None:
    by_tree, count = where & cases.given("non_closure_tree"), cases["identical_openings"]
    cases.refuse(
        by_tree & cases.given("non_closure"), "non_closure_tree", "is given beside non_closure; give one of them"
    )
    cases.refuse(where & (count != count.round()), "identical_openings", "is not a whole number")
    cause = "must be 1 beside a fault tree, since the openings may share components; give each a row"
    cases.refuse(by_tree & (count > 1), "identical_openings", cause)
    causes = texts(len(cases))
    for case in indices(by_tree & cases.given("components")):
        causes[case] = non_closure.tree_fault(cases["non_closure_tree"][case], cases["components"][case])
    cases.refuse_each("non_closure_tree", causes)


def _doubt_levels(cases: Cases, flows: Flags, walls: Flags, through_water: Flags) -> None:
    water = at_norm.water(cases)
    at_norm.doubt_inner_level(cases, through_water, water)
    at_norm.doubt_inflow(cases, flows, through_water, water)
    at_norm.doubt_above(cases, "sill_level", flows & (cases["inflow_model"] == LOW_SILL), water.level)
    at_norm.doubt_above(cases, "crest_level", walls, water.level)


def _chosen_models(cases: Cases) -> Texts:
    models = texts(len(cases))
    for model, answers in BY_QUESTIONS.items():
        models[answers.holds(cases.values)] = model
    return models


def _variants(cases: Cases, lead: int, parts: list[int]) -> list[Variant]:
    """Their weights hold Z23 and Z24: that high water finds just these openings open, beyond repair."""
    gates = [
        non_closure.Gates(
            cases.part[part],
            int(cases["identical_openings"][part]),
            cases["non_closure"][part],
            cases["non_closure_tree"][part],
        )
        for part in parts
    ]
    factor = cases["open_factor"][lead] * cases["shared_non_closure"][lead] * cases["repair_failure"][lead]
    found = non_closure.combinations(gates, non_closure.read_components(cases["components"][lead]))
    return [each._replace(weight=each.weight * factor) for each in found if each.weight * factor > 0]


def _record_variants(cases: Cases, jobs: list[Job]) -> None:
    for number in range(max((len(job.variants) for job in jobs), default=0)):
        case, variants = zip(*((job.case, job.variants[number]) for job in jobs if len(job.variants) > number))
        cases.summary.record_for(
            np.array(case),
            "manual eq. 42",
            NON_CLOSURE,
            np.array([each.weight for each in variants]),
            "-",
            outcome=np.array([each.name for each in variants], dtype=object),
        )


TRACK = Track(
    "BSKW",
    "Closure of structures",
    "Betrouwbaarheid sluiting kunstwerk",
    chapter=18,
    group=1,
    load_per_tide=True,
    omega=0.04,
    length_effect=LengthEffect("structure count", "eq. 18.1"),
    at_structures=True,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test, and the probabilistic test: closure and repair fail, and the inflow fills the storage or"
        " scours the bed. Give each unlike opening a row.",
        scenario_clause="18.2",
        tables=(FRAGILITY,),
        checks=CHECKS,
        task_size=250,
        quantities=(NOT_CLOSED,),
        parts=("opening",),
        same_in_all_tracks=("structure_type",),
        needs_load_lines=True,
    ),
)

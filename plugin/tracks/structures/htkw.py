"""HTKW, height of structures: chapter 17 of the regulation, and chapter 2 of the manual."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, texts
from ...columns import STAYS, UP, Column, Range, Spread
from ...conditions import is_not
from ...models import inflow
from ...reliability.model import Values
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted, LikeProfile
from ..common_inputs import EXPOSURE, question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..further_tables import FRAGILITY
from ..length_effect import LengthEffect
from ..probabilistic.solving import Answers, Job, Solver, need_loads
from ..probabilistic.tree import LEVEL, Tree
from ..steps import either
from . import at_norm, flooding, inputs, plausible
from .usable import Usable

GATE_DISCHARGE = 1.0  # m³/s/m, manual 2.5
MOST_FREEBOARD, WAVE_REACH = 5.0, 3.0  # m, and wave heights on top of that; a check on plausibility

_OWN_HEIGHT = is_not("height_by_dike", "yes")

# fmt: off
INPUTS = (
    inputs.part_name("crest", "Name of the part, where a structure has several crest levels.", "kruin"),
    question("height_by_dike", "The dike body, not the structure, provides the height.", "hoogte_door_dijk",
             "17.1 E.1", under_change=STAYS),
    *inputs.per_part(
        replace(inputs.CREST, needed=_OWN_HEIGHT, helps=UP),
        replace(inputs.WIDTH, needed=_OWN_HEIGHT),
        Column("nose_factor", "Reduction of overtopping by a nose; 1 without one.", "invloedsfactor_neus", unit="-",
               valid=Range(0.3, 1), default=1.0, clause="manual 2.2.3.3", under_change=STAYS, applies=_OWN_HEIGHT),
        question("fixed_wall", "This part is no gate, so that it cannot shake apart (Z14).", "vaste_wand",
                 "manual 2.5", under_change=STAYS, applies=_OWN_HEIGHT),
        Column("gate_discharge", "Discharge per metre that the gate bears. The default is for one in good repair.",
               "kritiek_debiet_keermiddel", unit="m³/s/m", valid=Range(0.001, 20), default=GATE_DISCHARGE,
               spread=Spread("lognormal", cov=0.15), unit_slips={"l/s/m": 0.001}, clause="manual 2.5",
               under_change=STAYS, applies=_OWN_HEIGHT & is_not("fixed_wall", "yes"), helps=UP),
    ),
    *inputs.hinterland(_OWN_HEIGHT),
    *EXPOSURE,
)
CHECKS = (
    *plausible.HINTERLAND,
    Doubted("height_by_dike is yes, but the structure has a crest of its own", ("crest_level", "width"),
            lambda c: (c["height_by_dike"] == 1) & c.given("crest_level") & c.given("width"), Scope.ANY),
    Doubted("fixed_wall is yes, but the part has a gate's discharge", ("gate_discharge",),
            lambda c: (c["fixed_wall"] == 1) & (c["gate_discharge"] < GATE_DISCHARGE)),
    Doubted("the gate bears more than the manual's 1 m³/s/m for one in good repair", ("gate_discharge",),
            lambda c: (c["fixed_wall"] != 1) & (c["gate_discharge"] > GATE_DISCHARGE)),
)
# fmt: on


class Shape(NamedTuple):
    gates: int
    walls: int
    has_waves: bool


def compute(cases: Cases) -> Outcomes:
    by_dike, usable = cases["height_by_dike"] == 1, Usable(cases, INPUTS)
    outcome = either(by_dike, Status.NOT_RELEVANT.label, "go on")
    asked = cases.given("height_by_dike") & cases.is_lead
    cases.summary.record("17.1 E.1", "height by the dike", cases["height_by_dike"], "-", outcome=outcome, where=asked)
    cases.hand_over(by_dike & cases.is_lead, "height_by_dike", "17.1 E.1", "GEKB")
    flooding.resolve_hinterland(cases)
    need_loads(cases, "water_level", ~by_dike)
    has_waves, is_wall = flooding.needs_waves(cases, ~by_dike, "wave_height"), cases["fixed_wall"] == 1
    water = at_norm.water(cases)
    at_norm.doubt_above(cases, "crest_level", ~by_dike, water.level, MOST_FREEBOARD + WAVE_REACH * water.waves)
    jobs = []
    for lead, parts in cases.wholes(usable.parts() & ~by_dike).items():
        walls = int(is_wall[parts].sum())
        shape = Shape(len(parts) - walls, walls, bool(has_waves[lead]))
        jobs.append(Job(lead, sorted(parts, key=is_wall.__getitem__), shape, shape.has_waves))
    answers = Answers.none(len(cases))
    Solver(cases, INPUTS, build).answer(jobs, answers)
    if cases.limits is not None:  # the regulation prescribes N per trajectory; a probability of 0 needs none
        lacks_n = cases.is_lead & ~by_dike & np.isnan(cases.limits).any(axis=1) & (answers.probability != 0)
        cases.withhold_pass(lacks_n, "", f"has no limits for {TRACK.code} here; give n in the settings")
    simple = np.where(by_dike, Status.NOT_RELEVANT, Status.OPEN)
    return answers.outcomes(cases, simple, texts(len(cases), "the dike provides the height; see GEKB (17.1 E.1)"))


def build(tree: Tree, shape: Shape) -> None:
    crests = [_crest(tree, part, shape.has_waves) for part in range(shape.gates + shape.walls)]
    for each in flooding.consequences(tree, crests, "Z13", "Z11"):
        tree.branch(each.label, "17.2", (each.state,), each.chances)
    for part, crest in enumerate(crests[: shape.gates]):
        _add_vibration(tree, crest, part)


def _crest(tree: Tree, part: int, has_waves: bool) -> flooding.Passage:
    level, nose = tree.variable("crest_level", part), tree.constant("nose_factor", part)
    factor = tree.factor("overflow model factor", flooding.OVERFLOW_FACTOR)
    at_crest, waves = tree.waves_at_crest(has_waves)
    decay = tree.formula(f"decay {part}", lambda x: inflow.decay_height(x[waves], x[nose]))
    return flooding.Passage(
        flooding.width_of(tree, part),
        lambda x: inflow.overtopping(x[LEVEL] - x[level], x[at_crest], x[decay], x[factor]),
        lambda x, discharge: x[level] + inflow.overtopping_head(discharge, x[at_crest], x[decay], x[factor]),
    )


def _add_vibration(tree: Tree, crest: flooding.Passage, part: int) -> None:
    """The manual does not say what follows once a gate gives way, so that counts as failure outright."""
    limit = tree.variable("gate_discharge", part)

    def freeboard(x: Values) -> Floats:
        return crest.level_for(x, x[limit]) - x[LEVEL]

    tree.branch("gate vibration (Z14)", "manual 2.5", (tree.formula(f"Z14 {part}", freeboard),), part=part)


TRACK = Track(
    "HTKW",
    "Height of structures",
    "Hoogte kunstwerk",
    chapter=17,
    group=1,
    omega=0.24,
    shares_budget_with="GEKB",
    length_effect=LengthEffect("prescribed", "17.2"),
    at_structures=True,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test, and the probabilistic test on overflow and overtopping: storage, bed protection and"
        " vibration of the gate. Give each crest level a row.",
        scenario_clause="17.2",
        tables=(FRAGILITY,),
        checks=CHECKS,
        like_profile=(LikeProfile("crest_level", lambda profiles: profiles.crest_height, "the crest", above=1.0),),
        task_size=250,
        parts=("crest",),
        needs_load_lines=True,
    ),
)

"""STKWp, strength and stability of point structures: chapter 20 of the regulation, and chapter 4 of the manual."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, texts
from ...conditions import Above, Given, is_one_of
from ...models import collision, goda, inflow, strength
from ...reliability.distributions import Largest, Lognormal, Normal, Weibull
from ...reliability.model import Values
from ...reliability.series import independent
from ..cases import BLANK, Cases, Outcomes, Status
from ..declaration import Calculation, Track
from ..further_tables import FRAGILITY
from ..length_effect import LengthEffect
from ..needs import as_typed, foresee, needed_if
from ..probabilistic.solving import Answers, Job, Solver, Variant, need_loads
from ..probabilistic.tree import LEVEL, WAVES, Tree
from ..quantities import BREAKING_THEN, COLLISION_AT_ONCE, COLLISION_THEN
from . import flooding, high_water_check, high_water_inputs
from .inputs import CULVERT, LOCK, LOW_SILL
from .stkwp_checks import CHECKS, doubt_against_loads
from .stkwp_inputs import (
    BREAKS,
    COLLIDES,
    FLOWS,
    INPUTS,
    QUADRATIC,
    RAMMED,
    STRENGTH_VARIATION,
    TILTS,
    resolve_strength,
)
from .usable import Usable

# Manual, table 12.
LOAD_FACTOR, COLLISION_FACTOR = Normal(1.0, 0.05), Normal(1.0, 0.2)
GATE_ENERGY_VARIATION, CLOSING_VARIATION = 0.3, 0.2
ONE_WAVE = Weibull(np.sqrt(0.5), 2.0)  # Rayleigh: its height over the significant height
_SHALLOWEST = 0.05  # m; keeps the wave pressure defined while the water is below the sill


class Shape(NamedTuple):
    inflow: str
    """Empty where the critical level is given."""
    inner_from_loads: bool
    has_waves: bool = False
    strengths: int = 0
    stabilities: int = 0
    has_locking_level: bool = False


class Roles(NamedTuple):
    """Per row, the ways of failing that it describes."""

    breaks: Flags
    tilts: Flags
    collides: Flags
    rammed: Flags
    """It collides, and its levellings are not 0."""
    flows: Flags
    """Its failure lets water in through the opening."""
    checked: Flags
    """It takes the high-water check."""

    @classmethod
    def of(cls, cases: Cases) -> Roles:
        typed = as_typed(cases, INPUTS)
        return cls(*(each.holds(typed) for each in (BREAKS, TILTS, COLLIDES, RAMMED, FLOWS, high_water_inputs.CHECKED)))

    @property
    def loaded(self) -> Flags:
        return self.breaks | self.tilts


def compute(cases: Cases) -> Outcomes:
    roles, usable = Roles.of(cases), Usable(cases, INPUTS)
    _ask_for_branches(cases, roles)
    _check_loaded_parts(cases, roles)
    resolve_strength(cases, roles.checked)
    _resolve_inflow(cases, usable, roles.flows)
    from_loads = _check_inner_levels(cases, usable, roles)
    has_waves = _check_loads(cases, usable, roles)
    with usable.needed_by(roles.checked):
        high_water_check.check_scope(cases, usable, roles.checked, has_waves)
    doubt_against_loads(cases, roles.breaks, roles.tilts, roles.flows, roles.rammed)

    sound, answers, rams = usable.parts(), Answers.none(len(cases)), Answers.none(len(cases))
    jobs, collisions = _jobs(cases, roles, sound, from_loads, has_waves, answers)
    Solver(cases, INPUTS, build).answer(jobs, answers)
    Solver(cases, INPUTS, build_collision, yearly=_at_least_once, gives_curves=False).answer(collisions, rams)
    for lead, parts in cases.wholes(roles.rammed & sound).items():
        _add(answers, lead, rams, parts)
    checks = high_water_check.check(cases, roles.checked & sound)
    for lead, parts in cases.wholes(roles.checked & sound).items():
        _add(answers, lead, checks, [parts[checks.probability[parts].argmax()]])  # the check is per component
    return answers.outcomes(cases, np.full(len(cases), Status.OPEN), texts(len(cases)))


def _jobs(
    cases: Cases, roles: Roles, sound: Flags, from_loads: Flags, has_waves: Flags, answers: Answers
) -> tuple[list[Job], list[Job]]:
    """Those of high water, and those of collisions. A structure that has none of the first starts at 0."""
    model = np.where(cases.given("critical_level"), "", cases["inflow_model"])
    jobs, collisions = [], []
    for lead, parts in cases.wholes(sound).items():
        strengths, stabilities = ([part for part in parts if kind[part]] for kind in (roles.breaks, roles.tilts))
        shape = Shape(model[lead], bool(from_loads[parts].any()))
        own = shape._replace(has_waves=bool(has_waves[lead]), strengths=len(strengths), stabilities=len(stabilities))
        if strengths or stabilities:
            jobs.append(Job(lead, strengths + stabilities, own, own.has_waves))
        else:
            answers.probability[lead] = 0
        for part in filter(roles.rammed.__getitem__, parts):
            rate = Variant(cases["levellings"][part] * cases["collision_chance"][part])
            own = shape._replace(has_locking_level=not np.isnan(cases["locking_level"][part]))
            collisions.append(Job(part, [part], own, False, [rate]))
    return jobs, collisions


def build(tree: Tree, shape: Shape) -> None:
    consequences, repair = _consequences(tree, shape) if shape.strengths else [], tree.constant("repair_failure")
    if shape.has_waves:
        _add_wave_pressures(tree)
    for part in range(shape.strengths):
        breaks = _add_overload(tree, shape, "strength", part)
        for each in consequences:
            label = BREAKING_THEN.of(each.label)
            tree.branch(label, "20.1", (breaks, each.state), (repair, *each.chances), part)
    for part in range(shape.strengths, shape.strengths + shape.stabilities):
        tree.branch("instability (Z43)", "20.1", (_add_overload(tree, shape, "stability", part),), part=part)


def build_collision(tree: Tree, shape: Shape) -> None:
    """The other gate must shut at the level of that moment. If it does not, the lock is open to all that follow."""
    impact = tree.variable("locking_level") if shape.has_locking_level else LEVEL
    consequences = _consequences(tree, shape)
    energy, velocity = tree.input("gate_energy"), tree.input("closing_velocity")
    gate = tree.factor("gate_energy", Lognormal(energy, GATE_ENERGY_VARIATION * energy), "kNm")
    closing = tree.factor("closing_velocity", Normal(velocity, CLOSING_VARIATION * velocity), "m/s")
    factor, weir = (
        tree.factor("collision model factor", COLLISION_FACTOR),
        tree.factor("weir model factor", flooding.WEIR_FACTOR),
    )
    mass, speed, sill = map(tree.variable, ("ship_mass", "ship_speed", "sill_level"))
    inner = tree.level_inside("inner_level", shape.inner_from_loads)
    tree.formula("Z421", lambda x: x[gate] - x[factor] * collision.ship_energy(x[mass], x[speed]))
    tree.formula(
        "Z423", lambda x: x[inner] + collision.closable_head(x[closing], x[weir], x[inner] - x[sill]) - x[impact]
    )
    for each in consequences:
        tree.branch(COLLISION_THEN.of(each.label), "20.1", ("Z421", "Z423", each.state), each.chances, 0)
        if shape.has_locking_level:
            states = ("Z421", "Z423", _at_level(tree, each.state, impact))
            tree.branch(COLLISION_AT_ONCE.of(each.label), "20.1", states, each.chances, 0)


def _at_level(tree: Tree, freeboard: str, level: str) -> str:
    return tree.formula(f"{freeboard}@{level}", lambda x: x[freeboard] + x[LEVEL] - x[level])


def _consequences(tree: Tree, shape: Shape) -> list[flooding.Consequence]:
    if not shape.inflow:
        return flooding.given_consequence(tree)
    one, count = (
        flooding.opening(tree, shape.inflow, False, shape.inner_from_loads),
        tree.constant("identical_openings"),
    )
    return flooding.consequences(tree, [one._replace(size=lambda x: x[count] * one.size(x))], "Z21", "Z22")


def _level_behind(tree: Tree, shape: Shape, part: int) -> str:
    """Unless it has a value of its own, it is the inner level: the same random variable."""
    inner, own = (
        tree.level_inside("inner_level", shape.inner_from_loads),
        tree.variable("level_behind", part, blank=0.0),
    )
    level, spread = tree.input("level_behind", part), tree.input("level_behind_sd", part)
    repeats = (level == tree.input("inner_level")) & (spread == tree.input("inner_level_sd"))
    same = tree.fixed(f"is_inner_{part}", np.isnan(level) | repeats)
    return tree.formula(f"behind_{part}", lambda x: np.where(x[same], x[inner], x[own]))


def _add_wave_pressures(tree: Tree) -> None:
    """On a wall that stands on the sill, with a level bed in front. The highest wave is not limited by the depth."""
    angle = tree.waves()
    arrives = tree.fixed("arrives", angle < inflow.OFFSHORE)
    facing = tree.fixed("facing", np.cos(np.radians(np.clip(angle - goda.DIRECTION_MARGIN, 0, 90))))
    ratio = tree.factor("highest over significant wave", Largest(ONE_WAVE, tree.input("waves_per_storm")))
    sill = tree.fixed("foot", tree.input("sill_level"))  # its uncertainty would shift the depth by centimetres only
    berm_width, berm_height, weight = map(tree.constant, ("berm_width", "berm_height", "water_weight"))
    # Waves slam hardest where the water on a berm is shallow, so the pressure has a peak at common levels.
    tree.model.bends = tree.model.bends_in(np.arange(tree.model.size)) | (tree.input("berm_height") > 0)
    tree.formula("depth", lambda x: np.maximum(x[LEVEL] - x[sill], _SHALLOWEST))
    tree.formula("wave number", lambda x: goda.wave_number(x["wave period"], x["depth"] + x[berm_height]))

    def pressures(x: Values) -> Floats:
        depth, toe = x["depth"], x["depth"] + x[berm_height]
        bed = goda.Seabed(toe, depth, depth, toe, x[berm_width])
        found = goda.pressures(x[arrives] * x[WAVES] * x[ratio], x["wave number"], x[facing], bed, x[weight])
        return np.moveaxis(np.array(np.broadcast_arrays(*found)), 0, -1)  # rows of a gradient must come first

    tree.formula("wave pressures", pressures)


def _add_overload(tree: Tree, shape: Shape, column: str, part: int) -> str:
    resistance, factor = tree.variable(column, part), tree.factor("load model factor", LOAD_FACTOR)
    behind = _level_behind(tree, shape, part)
    at, top = tree.constant("analysis_level", part), tree.variable("top_level", part, blank=0.0)
    quadratic = tree.fixed(f"quadratic {part}", tree.input("load_model", part) == QUADRATIC)
    weight = tree.constant("water_weight")

    def margin(x: Values) -> Floats:
        level = x[LEVEL]
        inner, upper = x[behind], x[top]
        waves = goda.Pressures(*np.moveaxis(x["wave pressures"], -1, 0)) if shape.has_waves else None
        pressure = force = np.zeros(1)
        if not x[quadratic].all():
            pressure = strength.head_pressure(level, inner, x[at], x[weight]) + (
                waves.at(x[at] - level) if waves else 0
            )
        if x[quadratic].any():
            force = strength.head_force(level, inner, x[at], upper, x[weight])
            force = force + (waves.force(x[at] - level, upper - level) if waves else 0)
        return x[resistance] - x[factor] * np.where(x[quadratic], force, pressure)

    return tree.formula(f"overload {part}", margin)


def _ask_for_branches(cases: Cases, roles: Roles) -> None:
    """A branch that is left out must not pass for a safe one."""
    no_strength = cases.is_lead & ~cases.in_whole(roles.breaks | roles.checked)
    cases.withhold_pass(no_strength, "strength", "is blank in every row of the structure")
    foresee(cases, INPUTS, no_strength, Given("strength"))

    no_stability = cases.is_lead & ~cases.in_whole(roles.tilts) & (cases["stable"] != 1)
    cause = "is blank in every row of the structure; give it with stability_cov, or say that it is stable"
    cases.withhold_pass(no_stability, "stability", cause)
    foresee(cases, INPUTS, no_stability, Given("stability"))

    no_ships = cases.is_lead & ~cases.in_whole(roles.collides)
    unknown, lock = no_ships & ~cases.given("structure_type"), no_ships & (cases["structure_type"] == LOCK)
    cases.withhold_pass(unknown, "structure_type", BLANK)
    cases.withhold_pass(unknown, "levellings", needed_if(is_one_of("structure_type", LOCK).words()))
    cause = "is blank, though a lock can be rammed; give 0 if no ship can break its gates"
    cases.withhold_pass(lock, "levellings", cause)
    foresee(cases, INPUTS, unknown | lock, Above("levellings", 0))


def _check_loaded_parts(cases: Cases, roles: Roles) -> None:
    cases.need("stability_cov", where=roles.tilts & ~cases.given("stability_sd"))
    least_height = np.where(cases["load_model"] == QUADRATIC, 0.25, 0)
    too_high = cases["analysis_level"] + least_height > cases["top_level"]
    cause = "must lie below top_level; for the quadratic model, by 0.25 m"
    cases.refuse(roles.loaded & too_high, "analysis_level", cause)


def _resolve_inflow(cases: Cases, usable: Usable, flows: Flags) -> None:
    models = texts(len(cases))
    models[cases["submerged"] == 0], models[cases["submerged"] == 1] = LOW_SILL, CULVERT
    with usable.needed_by(flows):
        flooding.resolve_opening(cases, cases.in_whole(flows) & cases.is_lead, models)
        flooding.resolve_hinterland(cases)
    cases.values["inflow_model"] = cases["inflow_model"][cases.lead_row]


def _check_inner_levels(cases: Cases, usable: Usable, roles: Roles) -> Flags:
    """Gives the parts whose inner level comes from the loads."""
    blank = ~cases.given("level_behind")
    inner = np.where(roles.loaded | roles.checked, cases["inner_level"], np.nan)
    cases.derive("level_behind", inner, "m+NAP", "manual 4.3.2.5", "inner_level")
    cases.values["level_behind_sd"] = np.where(blank, cases["inner_level_sd"], cases["level_behind_sd"])
    from_loads = flooding.needs_inner_line(cases, usable, roles.flows | roles.rammed | (roles.loaded & blank))
    cause = "needs inner_level in this table, and the structure's other levels too"
    cases.refuse(roles.rammed & from_loads & cases.given("locking_level"), "locking_level", cause)
    return from_loads


def _check_loads(cases: Cases, usable: Usable, roles: Roles) -> Flags:
    """Gives the wholes that meet waves."""
    everywhere, loaded = np.ones(len(cases), dtype=bool), roles.loaded
    need_loads(cases, "water_level", everywhere)
    with usable.needed_by(loaded | roles.checked):
        has_waves = flooding.needs_waves(cases, everywhere, "wave_height", "wave_period")
        need_loads(cases, "wave_period", has_waves & loaded)
    with usable.needed_by(loaded):
        cases.need_once("sill_level", where=has_waves & loaded)
        no_sill = cases.is_lead & cases.in_whole(loaded & flooding.waves_unknown(cases)) & ~cases.given("sill_level")
        cases.refuse(no_sill, "sill_level", "is blank, and needed if waves reach it")
    return has_waves


def _at_least_once(rate: Floats) -> Floats:
    return -np.expm1(-rate)


def _add(answers: Answers, lead: int, others: Answers, parts: list[int]) -> None:
    """As independent events. Sharing the load or the hinterland makes them less so, so this errs on the safe side."""
    probabilities = np.append(answers.probability[lead], others.probability[parts])
    reasons = [answers.reason[lead], *others.reason[parts]]
    answers.reason[lead] = reasons[probabilities.argmax()] or reasons[-1]
    answers.probability[lead] = independent(probabilities)
    answers.shifts[:, lead] += others.shifts[:, parts].sum(axis=1)


TRACK = Track(
    "STKWp",
    "Strength and stability of point structures",
    "Sterkte en stabiliteit puntconstructies",
    chapter=20,
    group=1,
    routes=(high_water_inputs.ROUTE,),
    omega=0.02,
    length_effect=LengthEffect("fixed", "ch. 20", n=3.0),
    at_structures=True,
    calculation=Calculation(
        INPUTS,
        compute,
        "The probabilistic test: a component breaks under head and waves, the structure loses its stability, or a ship"
        " breaks a gate. A component may take the semi-probabilistic high-water check instead. Give each"
        " component and each class of ships a row.",
        scenario_clause="20.1",
        tables=(FRAGILITY, high_water_inputs.UNITY_CHECKS),
        checks=CHECKS,
        task_size=250,
        quantities=(STRENGTH_VARIATION, *high_water_inputs.QUANTITIES),
        parts=("component",),
        same_in_all_tracks=("structure_type",),
        needs_load_lines=True,
    ),
)

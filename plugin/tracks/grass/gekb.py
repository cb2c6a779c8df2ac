"""GEKB, erosion of the grass on the crest and inner slope: chapter 13 of the regulation."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, indices, texts
from ...columns import AT_THE_NORM, DOWN, STAYS, UP, Column, Range, Spread
from ...conditions import ALWAYS, Given, NotAbove
from ...geometry.profile import OUTER_SIDE, Mark, Profiles
from ...models import inflow, overtopping
from ...reliability.distributions import Normal
from ...reliability.indices import beta_of
from ...reliability.model import Values
from .. import unusual, wave_attack
from ..cases import Blocks, Cases, Details, Outcomes, Status
from ..common_inputs import CLAY_THICKNESS, EXPOSURE, INNER_SLOPE, level
from ..declaration import Calculation, Track
from ..further_tables import FRAGILITY, FurtherTable
from ..length_effect import LengthEffect
from ..probabilistic.solving import Answers, Job, Solver, need_loads
from ..probabilistic.tree import LEVEL, WAVES, Tree
from ..quantities import REQUIRED_CREST
from ..shown_loads import doubt_shelter, level_shown, wave_height_at
from ..sites import AtProfiles
from ..steps import Quantity
from ..wave_attack import BERM_FOOT, TOE, points_of

HIGHEST_WAVES, GENTLE_SLOPE, THINNEST_CLAY = 3.0, 4.0, 0.4  # m, 1:n and m; step G.1
SHARE = 0.24  # table 2-2
LARGEST_LENGTH_EFFECT = 3.0  # of the statutory trajectories
# Mean and standard deviation [m³/s/m] for waves below 1, 2 and 3 m, as Deltares' VRSuiteUtils lists them.
CRITICAL_DISCHARGE = {
    "closed": ((0.225, 0.250), (0.100, 0.120), (0.070, 0.080)),
    "open": ((0.100, 0.120), (0.070, 0.080), (0.040, 0.050)),
}
_FACTOR_NAMES = ("breaking waves", "non-breaking waves", "shallow foreshores", "run-up")
_STRONGER = 1.5  # a tolerance, ours
_CLOSE_ENOUGH = 0.02  # in β
_SHORTEST_RISE = 0.1  # m of outer slope below the crest
CREST_LEVELS = FurtherTable("crest_levels", "Crest levels", ("required_level", "surplus"))
WAVE_HEIGHT = Quantity("wave height at the requirement", "m", "H_m0")


# fmt: off
SOD = Column("sod", "Quality of the sod on crest and inner slope.", "zodekwaliteit", ("zodeklasse",), kind="choice",
             required=True, choices={"closed": ("gesloten", "gesloten zode"), "open": ("open zode",),
                                     "fragmentary": ("fragmentarisch", "fragmentarische zode")}, clause="13.1 G.1",
             under_change=STAYS, needed=ALWAYS)
INPUTS = (
    SOD,
    replace(INNER_SLOPE, clause="13.1 G.1"),
    replace(CLAY_THICKNESS, clause="13.1 G.1", needed=NotAbove("inner_slope", GENTLE_SLOPE)),
    level("crest_level", "Level of the outer crest line, to allow for settlement. Blank: from the profile.",
          "kruinhoogte", None, "13.1 G.2", under_change=STAYS, helps=UP, symbol="h_crest"),
    replace(wave_attack.ROUGHNESS, helps=DOWN),
    # It is chosen for a class of waves, and the norm decides which class that is.
    Column("critical_discharge", "Discharge that the sod bears; give its spread too. Blank: by sod and wave height.",
           "kritiek_debiet", unit="m³/s/m", valid=Range(1e-5, 0.5), spread=Spread("lognormal"),
           unit_slips={"l/s/m": 0.001}, clause="13.1 G.2", under_change=AT_THE_NORM,
           needed=Given("critical_discharge_sd") | Given("critical_discharge_cov"), applies=ALWAYS, helps=UP,
           symbol="q_c"),
    *EXPOSURE,
)
# fmt: on


class Shape(NamedTuple):
    has_waves: bool
    has_berm: bool


def compute(cases: Cases) -> Outcomes:
    everywhere, answers = np.ones(len(cases), dtype=bool), Answers.none(len(cases))
    with wave_attack.lacking(cases, Blocks.DETAILED_TEST) as unknown_levels:
        need_loads(cases, "water_level", everywhere)
    doubt_shelter(cases, everywhere)
    # Where the waves cannot be computed, the water alone may still show a failure.
    with wave_attack.lacking(cases, Blocks.A_PASS) as unknown_waves:
        exposed = wave_attack.known_waves(cases, everywhere)
    with wave_attack.lacking(cases, Blocks.A_PASS) as no_overtopping:
        need_loads(cases, "wave_period", exposed)
        wave_attack.check_outer_slope(cases, exposed)
    partial = unknown_waves | no_overtopping
    cases.need_site(~cases.given("crest_level"))
    _doubt_crest(cases)
    required = cases.share * cases.norm / cases.length_effect
    # Where the budget sets no requirement, the strictest that it could set picks the waves.
    rare = np.where(required > 0, required, SHARE * cases.norm / LARGEST_LENGTH_EFFECT)
    wave_height = wave_height_at(cases, exposed & ~unknown_waves & ~unknown_levels, 1 / rare)
    _fill_critical_discharge(cases, wave_height, _conditions_of_use(cases, wave_height))
    if cases.profiles is not None:
        _solve(cases, cases.profiles, exposed & ~partial, np.where(partial, np.nan, required), answers)
    return answers.outcomes(cases, np.full(len(cases), Status.OPEN), texts(len(cases)))


def _solve(cases: Cases, profiles: Profiles, has_waves: Flags, required: Floats, answers: Answers) -> None:
    """For the probability, and for the crest level at which that is `required`."""
    x, z, has_berm = wave_attack.outer_points(profiles)
    for point in points_of(has_berm=True):
        cases.values[f"x{point}"], cases.values[f"z{point}"] = x[:, point], z[:, point]
    foot = np.where(has_berm, z[:, BERM_FOOT], z[:, TOE])
    lowest = np.where(has_waves, foot + _SHORTEST_RISE, -np.inf)
    cases.refuse(cases["crest_level"] < lowest, "crest_level", "is not above the outer slope's foot")
    shapes = list(map(Shape, has_waves.tolist(), (has_berm & has_waves).tolist()))
    jobs = [Job(case, [case], shapes[case], shapes[case].has_waves) for case in indices(cases.unobstructed())]
    solver = Solver(cases, INPUTS, build)
    solver.answer(jobs, answers)
    found = _required_crest(cases, solver, jobs, answers.probability, required, lowest)
    _report_crest(cases, jobs, answers, found)


def build(tree: Tree, shape: Shape) -> None:
    """Once the water is above the crest, free overflow comes on top of the waves, as for structures."""
    crest, limit = tree.constant("crest_level"), tree.variable("critical_discharge")
    one = np.ones(1)
    if shape.has_waves:
        angle, roughness = tree.fixed("angle", tree.waves()), tree.constant("roughness")
        distributions = map(Normal, overtopping.MEAN_FACTORS, overtopping.FACTOR_DEVIATIONS)
        factors = [tree.factor(f"model factor, {name}", each) for name, each in zip(_FACTOR_NAMES, distributions)]
        points = [(tree.constant(f"x{n}"), tree.constant(f"z{n}")) for n in points_of(shape.has_berm)]

        def by_waves(x: Values) -> Floats:
            along, levels = [x[distance] for distance, _ in points], [x[height] for _, height in points]
            # Another crest level lies further up, or down, the same slope.
            along[-1] = along[-2] + (along[-1] - along[-2]) * (x[crest] - levels[-2]) / (levels[-1] - levels[-2])
            profile = wave_attack.segments(along, [*levels[:-1], x[crest]], x[roughness])
            waves = (np.minimum(x[LEVEL], x[crest]), x[WAVES], x["wave period"], x[angle])
            found = overtopping.Factors(*(np.maximum(x[name], 0.05) for name in factors))
            _, discharge = overtopping.run_up_and_discharge(profile, *waves, found)
            return discharge

        tree.formula("by waves", by_waves)

    def freeboard(x: Values) -> Floats:
        """In metres, roughly; its sign is that of the critical discharge less the acting one."""
        if not shape.has_waves:
            return x[crest] + inflow.free_flow_head(x[limit], one) - x[LEVEL]
        overflow = x[crest] + inflow.free_flow_head(x[limit] - x["by waves"], one) - x[LEVEL]
        return np.minimum(overflow, (x[WAVES] / 3 + 0.01) * np.log(x[limit] / np.maximum(x["by waves"], 1e-300)))

    tree.branch("overtopping", "13.1 G.2", (tree.formula("Z", freeboard),))


def _doubt_crest(cases: Cases) -> None:
    crest, water = cases["crest_level"], level_shown(cases, cases.typed("crest_level"), 1 / cases.norm).value
    cases.doubt(
        crest > water + unusual.FREEBOARD,
        lambda case: f"crest_level is {crest[case]:.2f} m+NAP, far above the water level of {water[case]:.2f}",
    )


def _conditions_of_use(cases: Cases, wave_height: Floats) -> Flags:
    """Gives the cases that nothing but their waves may hold up."""
    sod, gentle = cases["sod"], cases["inner_slope"] > GENTLE_SLOPE
    cases.refuse(sod == "fragmentary", "sod", "is fragmentary, for which the detailed test does not hold (13.1 G.1)")
    cause = "is under 0.4 m on an inner slope that is not known to be flatter than 1:4 (13.1 G.1)"
    cases.refuse(~gentle & (cases["clay_thickness"] < THINNEST_CLAY), "clay_thickness", cause)
    clear = cases.unobstructed()
    cases.steps.record("13.1 G.1", WAVE_HEIGHT, wave_height, limit=HIGHEST_WAVES, source="loads", where=clear)
    cases.refuse(
        wave_height > HIGHEST_WAVES, "", "meets waves over 3 m, for which the detailed test does not hold (13.1 G.1)"
    )
    return clear


def _fill_critical_discharge(cases: Cases, wave_height: Floats, where: Flags) -> None:
    """A typed one needs its own spread, and is doubted far above the listed one."""
    typed, own = cases["critical_discharge"], cases.given("critical_discharge")
    cases.need("critical_discharge_cov", where=own & ~cases.given("critical_discharge_sd"))
    mean, deviation = np.array(list(map(_listed_discharge, cases["sod"], wave_height))).T
    cases.doubt(
        typed > _STRONGER * mean,
        lambda case: (
            f"critical_discharge is {typed[case]:.3g} m³/s/m, but such a sod bears {mean[case]:.3g} in these waves"
        ),
    )
    for name, values in (("critical_discharge", mean), ("critical_discharge_sd", deviation)):
        cases.derive(name, np.where(where & ~own, values, np.nan), "m³/s/m", "13.1 G.2", "sod and wave height")


def _listed_discharge(sod: str, wave_height: float) -> tuple[float, float]:
    if sod not in CRITICAL_DISCHARGE:
        return np.nan, np.nan
    below_1_m, below_2_m, higher = CRITICAL_DISCHARGE[sod]
    return below_1_m if wave_height < 1 else below_2_m if wave_height < 2 else higher


def _required_crest(
    cases: Cases, solver: Solver, jobs: list[Job], probability: Floats, required: Floats, lowest: Floats
) -> Floats:
    """By secant steps on β, which is nearly linear in the crest level. The sod's class stays the same."""
    present, target = cases["crest_level"], beta_of(required)
    found, slope = np.full(len(cases), np.nan), np.full(len(cases), 1.2)
    crest, beta = present.copy(), np.clip(beta_of(probability), -8, 9)
    pending = [job for job in jobs if np.isfinite(target[job.case]) and not np.isnan(beta[job.case])]
    for _ in range(12):
        own = np.array([job.case for job in pending], dtype=int)
        trial = np.maximum(crest + np.clip((target - beta) / slope, -1.5, 1.5), lowest)
        done = abs(target - beta)[own] < _CLOSE_ENOUGH
        found[own[done]] = trial[own[done]]
        pending = [job for job, settled in zip(pending, done) if not settled and trial[job.case] != crest[job.case]]
        if not pending:
            break
        cases.values["crest_level"] = trial
        reached = np.clip(beta_of(solver.probabilities(pending)), -8, 9)
        with np.errstate(divide="ignore", invalid="ignore"):
            slope = np.where(abs(trial - crest) > 0.1, np.clip((reached - beta) / (trial - crest), 0.2, 20), slope)
        crest, beta = trial, reached
        pending = [job for job in pending if not np.isnan(beta[job.case])]
    cases.values["crest_level"] = present
    return found


def _report_crest(cases: Cases, jobs: list[Job], answers: Answers, found: Floats) -> None:
    present, own = cases["crest_level"], np.flatnonzero(~np.isnan(found))
    cases.summary.record_for(own, "eq. 2.1", REQUIRED_CREST, found[own], limit=present[own])
    answers.reason[own] += [
        f"; crest {has:.2f} m+NAP, required {needs:.2f}" for has, needs in zip(present[own], found[own])
    ]
    own = np.array([job.case for job in jobs], dtype=int)
    columns = {
        "crest_level": present,
        "required_level": found,
        "surplus": present - found,
        "probability": answers.probability,
    }
    cases.details.append(Details(CREST_LEVELS.name, own, {name: values[own] for name, values in columns.items()}))


TRACK = Track(
    "GEKB",
    "Grass erosion, crest and inner slope",
    "Grasbekleding erosie kruin en binnentalud",
    chapter=13,
    group=1,
    omega=SHARE,
    length_effect=LengthEffect("prescribed", "ch. 13"),
    calculation=Calculation(
        INPUTS,
        compute,
        "The probability that overtopping exceeds what the sod bears, on each profile; and the crest level that the"
        " norm requires.",
        scenario_clause="13.1",
        tables=(FRAGILITY, CREST_LEVELS),
        quantities=(WAVE_HEIGHT, replace(REQUIRED_CREST, symbol="h_required")),
        task_size=500,
        needs_load_lines=True,
        site=AtProfiles(
            lambda filled: np.ones_like(filled("sod")),
            measures={
                "crest_level": lambda profiles: profiles.z[:, Mark.OUTER_CREST],
                "inner_slope": lambda profiles: profiles.sound_slope(inner=True),
            },
            side=OUTER_SIDE,
        ),
    ),
)

"""GEBU, erosion of the grass on the outer slope: chapter 11 of the regulation."""

from __future__ import annotations

import functools
from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats
from ...columns import STAYS, UP, Column, Range, positive
from ...conditions import Given, is_not
from ...geometry.profile import Mark
from ...models import overtopping
from ...models.constants import SECONDS_PER_HOUR
from ...models.revetments import grass
from ...models.revetments.storm import Spells
from .. import unusual, wave_attack
from ..cases import Blocks, Cases, Outcomes, Status
from ..checks import Doubted, RuledOut
from ..common_inputs import WATER_LEVEL, level, question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..grass.gekb import SOD
from ..length_effect import LengthEffect
from ..simple_test import SimpleTest
from ..steps import Quantity
from . import zone
from .ladder import Check, Ladder, Rung
from .storms import Peak
from .typed_load import beside_short_loads

CLAY_WAVES, CORE_ABOVE_WATER, HARMLESS_WAVES, STEEPEST_SLOPE = 0.6, 0.5, 0.25, 2.5  # steps E.1, E.3 and G.1
LADDER = Ladder("11.2 G.2", at_norm=False, upper_edge="upper_level")
_STRONGER = 1.25  # a tolerance, ours
_FAR = 100.0  # m; a typed slope runs on this far below and above the water

_DETAILED = zone.PRESENT & is_not("sod", "fragmentary")

LOW_WAVES_ON_CLAY = Quantity("low waves on a clay core", "m", "H_m0")
LOW_WAVES_ON_SOD = Quantity("very low waves on a sod", "m", "H_m0")

# fmt: off
INPUTS = (
    *zone.zone_inputs("11", lower_needed=_DETAILED, upper_needed=_DETAILED, slope_needed=_DETAILED, lower_helps=UP),
    question("clay_dike", "The dike is all clay.", "kleidijk", "11.1 E.1", under_change=STAYS, applies=zone.PRESENT),
    level("clay_core_level", "Top of its clay core.", "kleikern", None, "11.1 E.1", under_change=STAYS,
          applies=zone.PRESENT),
    replace(SOD, description="Quality of the sod.", required=False, clause="11.1 E.2", needed=zone.PRESENT,
            applies=None),
    *zone.where_present(replace(WATER_LEVEL, required=False, clause="11.1"), *wave_attack.WAVE_INPUTS),
    Column("critical_velocity", "Of the sod. Blank: 6.6 if closed and 4.3 if open.", "kritieke_stroomsnelheid",
           unit="m/s", valid=Range(1, 10), clause="eq. 11.1", under_change=STAYS, applies=_DETAILED, helps=UP,
           symbol="U_c"),
    # A strength, not an outcome: it lapses by itself where a sweep brings waves above clay_wave_height.
    Column("clay_duration", "How long the clay under the sod lasts, by its own relation. Blank: it does not count.",
           "standtijd_klei", unit="hour", valid=Range(0, 1000), clause="11.2 G.2b", under_change=STAYS,
           applies=_DETAILED, helps=UP),
    Column("clay_wave_height", "The waves for which that holds; under higher ones the clay does not count.",
           "golfhoogte_klei", unit="m", valid=positive(15), clause="11.2 G.2b", under_change=STAYS,
           needed=_DETAILED & Given("clay_duration")),
    *zone.storm_inputs(needed=_DETAILED),
    *LADDER.inputs(applies=_DETAILED, needed=_DETAILED),
)
# fmt: on


def _stronger_than_its_sod(cases: Cases) -> Flags:
    listed = np.array([grass.RUN_UP[sod].critical_velocity if sod in grass.RUN_UP else np.nan for sod in cases["sod"]])
    return cases["critical_velocity"] > _STRONGER * listed


CHECKS = (
    *zone.zone_checks("sod"),
    *zone.STORM_CHECKS,
    beside_short_loads("wave_height", "design_level"),
    RuledOut(
        "clay_core_level",
        "is above the crest of the profile",
        lambda cases: cases["clay_core_level"] > zone.crest(cases) + zone.ABOVE_CREST,
    ),
    Doubted(
        "clay_dike is yes, but the clay core ends too low",
        ("clay_core_level", "water_level"),
        lambda cases: (cases["clay_dike"] == 1) & (cases["clay_core_level"] < cases["water_level"]),
    ),
    Doubted(
        "the clay core reaches far above the water",
        ("clay_core_level", "water_level"),
        lambda cases: cases["clay_core_level"] > cases["water_level"] + unusual.FREEBOARD,
    ),
    Doubted(
        "the critical velocity is far above that of such a sod",
        ("critical_velocity", "sod"),
        _stronger_than_its_sod,
        Scope.DETAILED,
    ),
)


def compute(cases: Cases) -> Outcomes:
    test, sod = _simple_test(cases), cases["sod"]
    wanted = test.is_open
    cases.refuse(sod == "fragmentary", "sod", "is fragmentary, for which the detailed test does not hold (11.2 G.1)")
    cases.refuse(cases["outer_slope"] < STEEPEST_SLOPE - 1e-9, "outer_slope", "is steeper than 1:2.5 (11.2 G.1)")
    zone.check_storm(cases, wanted)
    with wave_attack.lacking(cases, Blocks.A_PASS) as no_run_up:
        wave_attack.check_outer_slope(cases, wanted & cases.given("outer_slope") & ~cases.typed("outer_slope"))
        flat = cases.typed("outer_slope") & (cases["outer_slope"] > 1 / overtopping.FLATTEST_SLOPE)
        cases.refuse(flat, "outer_slope", "is flatter than 1:8, beyond the model of run-up")
    cases.values |= {"plane": cases.typed("outer_slope"), "runs_up": ~no_run_up}
    return Outcomes(test.status, test.reason, *LADDER.climb(cases, wanted, functools.partial(_erosion, cases)))


def _simple_test(cases: Cases) -> SimpleTest:
    test, sod = zone.begin(cases), cases["sod"]
    waves = wave_attack.waves_for_simple_test(cases, test.is_open, "11.1")
    has_core = (cases["clay_dike"] == 1) | (cases["clay_core_level"] >= cases["water_level"] + CORE_ABOVE_WATER)
    on_clay = np.where(has_core, waves, np.nan)
    test.step("11.1 E.1", LOW_WAVES_ON_CLAY, on_clay, waves <= CLAY_WAVES, Status.NEGLIGIBLE, CLAY_WAVES)
    on_sod = np.where((sod == "closed") | (sod == "open"), waves, np.nan)
    test.step("11.1 E.3", LOW_WAVES_ON_SOD, on_sod, waves < HARMLESS_WAVES, Status.NEGLIGIBLE, HARMLESS_WAVES)
    return test


def _erosion(cases: Cases, case: int, peak: Peak, rung: Rung) -> Check:
    sod, checks = cases["sod"][case], [Check("erosion", 0.0, 1.0, True)]
    if cases["lower_level"][case] <= peak.level:
        storm, points = zone.storm(cases, case, peak, 0.02), zone.points(cases, case, peak.level)
        clay_counts = storm.spells.height <= cases["clay_wave_height"][case]
        clay = np.where(clay_counts, np.nan_to_num(cases["clay_duration"][case]), 0)
        worst = storm.worst(grass.impact_damage(points, storm.spells, grass.IMPACT[sod], clay * SECONDS_PER_HOUR))
        checks.append(Check("the failure fraction under wave impact", worst, 1.0, worst <= 1))
    if cases["upper_level"][case] > peak.level and cases["runs_up"][case]:
        storm, strength = zone.storm(cases, case, peak, 0.1), grass.RUN_UP[sod]
        if not np.isnan(cases["critical_velocity"][case]):
            strength = strength._replace(critical_velocity=cases["critical_velocity"][case])
        lowest = max(cases["lower_level"][case], peak.level + 1e-6)
        overload = storm.worst(grass.run_up_damage(lowest, storm.spells, _run_up(cases, case, storm.spells), strength))
        checks.append(Check("the overload by run-up, over 7000 m²/s²", overload, 1.0, overload < 1))
    return max(reversed(checks), key=lambda each: each.value)


def _run_up(cases: Cases, case: int, spells: Spells) -> Floats:
    if cases["plane"][case] or cases.profiles is None:
        x, z = np.array([0, 2 * _FAR * cases["outer_slope"][case]]), spells.level[0] + np.array([-_FAR, _FAR])
    else:
        x, z = (each[case, Mark.OUTER_TOE : Mark.OUTER_CREST + 1] for each in (cases.profiles.x, cases.profiles.z))
    slope = wave_attack.segments(list(x[~np.isnan(x)]), list(z[~np.isnan(x)]), np.ones(1))
    waves = np.minimum(spells.level, z[-1]), spells.height, spells.period, spells.angle
    run_up, _ = overtopping.run_up_and_discharge(slope, *waves, overtopping.MEAN_FACTORS)
    return run_up


TRACK = Track(
    "GEBU",
    "Grass erosion, outer slope",
    "Grasbekleding erosie buitentalud",
    chapter=11,
    group=3,
    omega=0.05,
    length_effect=LengthEffect("prescribed", "2.3"),
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test; then wave impact and run-up through the storm, at the load of each category.",
        scenario_clause="11.2",
        checks=CHECKS,
        quantities=(LOW_WAVES_ON_CLAY, LOW_WAVES_ON_SOD, *LADDER.quantities),
        task_size=200,
        wants_loads=lambda filled: filled("sod") | filled("clay_dike") | filled("clay_core_level"),
        site=zone.site(lambda filled: filled("storm_duration")),
        cover="grass",
        zone_edges=zone.EDGES,
        loaded_slope=zone.loaded_slope,
    ),
)

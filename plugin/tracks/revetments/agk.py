"""AGK, wave impact on asphalt: chapter 9 of the regulation."""

from __future__ import annotations

import functools
from dataclasses import replace

import numpy as np

from ...arrays import where_known
from ...columns import STAYS, UP, WORKED_OUT, Column, Range, positive
from ...conditions import Blank, Given, is_not, is_one_of
from ...models.revetments.asphalt import Plate, miner_sums
from ...reliability.indices import beta_of
from .. import unusual, wave_attack
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted
from ..common_inputs import LEVEL_SLIPS, WATER_LEVEL, level, question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..length_effect import LengthEffect
from ..simple_test import SimpleTest
from ..steps import Quantity
from . import zone
from .ladder import Check, Ladder, Rung
from .storms import Peak
from .typed_load import beside_short_loads

HARMLESS_WAVES, HIGHEST_WAVES, STONE_LAYERS = 0.5, 3.0, 1.5  # steps E.2 and E.3
_LIGHT_STONES = Range(0.12, 0.3)  # m; cubes of 5 and 60 kg of rock
THINNEST, VARIATIONS, MODEL_FACTOR = 0.1, (0.20, 0.35), 1.77  # step G.1 and eq. 9.1
ASPHALT, CONCRETE, GROUTED = "asphalt", "asphalt concrete", "grouted rock"
# Table 9-1: γs = a (β of the cross-section - b) - c β of the norm, at each of the two variations.
SAFETY_FACTORS = {
    "holland coast": ((0.52, 1.97, 0.33), (0.61, 1.99, 0.34)),
    "wadden sea": ((0.57, 2.37, 0.29), (0.68, 2.47, 0.26)),
    "lakes": ((0.74, 1.28, 0.66), (0.82, 1.37, 0.68)),
}
LADDER = Ladder("eq. 9.1", at_norm=True, upper_edge="upper_level")
_PLATE = ("thickness", "elastic_modulus", "flexural_strength", "soil_modulus", "fatigue_alpha", "fatigue_beta")

_OF_GROUTED_ROCK = zone.PRESENT & is_one_of("asphalt", GROUTED)
_DETAILED = zone.PRESENT & is_not("asphalt", GROUTED, "other")
_COMPUTED = _DETAILED & Blank("miner_sum")
_LAYERED = Given("lower_thickness")

ABOVE_IMPACT = Quantity("asphalt above the impact zone", "m+NAP", "z_low")
LOW_WAVES = Quantity("low waves", "m", "H_m0")
THICK_GROUTED_ROCK = Quantity("grouted rock that is thick enough", "m", "d_a")
MINER_SUM = Quantity("the Miner sum", "-", "M")

# fmt: off
THICKNESS = Column("thickness", "Of the asphalt; for two layers, of the upper.", "laagdikte", unit="m",
                   valid=positive(2), unit_slips={**LEVEL_SLIPS, "mm": 0.001}, clause="9.2 G.1", under_change=STAYS,
                   applies=zone.PRESENT, helps=UP, symbol="d_a")
INPUTS = (
    *zone.zone_inputs("9", lower_needed=_DETAILED, upper_needed=_COMPUTED, slope_needed=_COMPUTED),
    Column("asphalt", "Hydraulic asphalt concrete, fully grouted rock, or another kind.", "asfalttype", kind="choice",
           choices={CONCRETE: ("wab",), GROUTED: ("v&zg", "vzg"), "other": ("overig",)}, clause="9.2 G.1",
           under_change=STAYS, needed=zone.PRESENT),
    replace(THICKNESS, needed=_DETAILED),
    question("light_grading", "The grouted rock is of 5-40 or 10-60 kg.", "lichte_sortering", "9.1 E.3",
             under_change=STAYS, applies=_OF_GROUTED_ROCK),
    Column("stone_diameter", "Its Dn50.", "dn50", unit="m", valid=positive(1), unit_slips=LEVEL_SLIPS,
           clause="9.1 E.3", under_change=STAYS, applies=_OF_GROUTED_ROCK, symbol="D_n50"),
    *zone.where_present(replace(WATER_LEVEL, required=False, clause="9.1"), *wave_attack.WAVE_INPUTS),
    Column("water_system", "The Western Scheldt counts as Holland coast; the lakes are IJsselmeer and Markermeer.",
           "watersysteem", kind="choice", clause="table 9-1",
           choices={"holland coast": ("western scheldt", "hollandse kust", "westerschelde", "11", "12", "13", "15"),
           "wadden sea": ("waddenzee", "9", "10"), "lakes": ("ijsselmeer", "markermeer", "7", "8"),
           "other": ("overig",)}, under_change=STAYS, needed=_DETAILED),
    level("groundwater_level", "In the dike, under design conditions.", "grondwaterstand", None, "9.2 G.1",
          under_change=WORKED_OUT, needed=_DETAILED, symbol="h_g"),
    question("on_sand", "Sand lies directly under the asphalt.", "op_zand", "9.2 G.1", under_change=STAYS,
             needed=_DETAILED),
    question("well_bonded", "Its two layers are well bonded.", "goed_gehecht", "9.2 G.1", under_change=STAYS,
             needed=_DETAILED & _LAYERED),
    Column("strength_variation", "Coefficient of variation of the flexural strength.", "variatie_buigtreksterkte",
           unit="-", valid=Range(0, 1), unit_slips={"a percentage": 0.01}, clause="table 9-1", under_change=STAYS,
           needed=_DETAILED),
    Column("miner_sum", "The highest at the norm, from GOLFKLAP. Blank: computed.", "minersom", unit="-",
           valid=Range(0, 1e6), clause="eq. 9.1", under_change=WORKED_OUT, applies=_DETAILED, symbol="M"),
    Column("flexural_strength", "Design value.", "buigtreksterkte", unit="MPa", valid=Range(0.1, 15), clause="9.2 G.2",
           under_change=STAYS, needed=_COMPUTED, helps=UP),
    Column("elastic_modulus", "Design value.", "elasticiteitsmodulus", unit="MPa", valid=Range(200, 50_000),
           clause="9.2 G.2", under_change=STAYS, needed=_COMPUTED),
    Column("soil_modulus", "Design value of the bed's stiffness.", "beddingsconstante", unit="MPa/m",
           valid=Range(5, 500), clause="9.2 G.2", under_change=STAYS, needed=_COMPUTED),
    Column("lower_thickness", "Of a second layer.", "dikte_onderlaag", unit="m", valid=positive(2), clause="9.2 G.2",
           under_change=STAYS, applies=_DETAILED),
    Column("lower_modulus", "Its elastic modulus.", "modulus_onderlaag", unit="MPa", valid=Range(200, 50_000),
           clause="9.2 G.2", under_change=STAYS, needed=_COMPUTED & _LAYERED),
    Column("fatigue_alpha", "Of the fatigue line.", "vermoeiing_alfa", unit="-", valid=Range(0.1, 1), default=0.42,
           clause="DiKErnel", under_change=STAYS, applies=_COMPUTED),
    Column("fatigue_beta", "Of the fatigue line.", "vermoeiing_beta", unit="-", valid=Range(1, 10), default=4.76,
           clause="DiKErnel", under_change=STAYS, applies=_COMPUTED),
    *zone.storm_inputs(needed=_COMPUTED),
    *LADDER.inputs(applies=_COMPUTED, needed=_COMPUTED),
)
# fmt: on
THICK_ASPHALT = unusual.above("thickness", 0.8)
CHECKS = (
    *zone.zone_checks("asphalt", "thickness"),
    *zone.STORM_CHECKS,
    beside_short_loads("wave_height", "miner_sum", "design_level"),
    zone.LOW_GROUNDWATER,
    THICK_ASPHALT,
    Doubted(
        "light_grading is yes, but stones of that size weigh no 5 to 60 kg",
        ("stone_diameter",),
        lambda cases: (
            (cases["light_grading"] == 1)
            & cases.given("stone_diameter")
            & ~_LIGHT_STONES.holds(cases["stone_diameter"])
        ),
    ),
    unusual.above("lower_thickness", 0.5, Scope.DETAILED),
    unusual.above("flexural_strength", 8, Scope.DETAILED),
    unusual.above("soil_modulus", 200, Scope.DETAILED),
    unusual.below("elastic_modulus", 2000, Scope.DETAILED),
    unusual.below("strength_variation", 0.05, Scope.DETAILED),
    unusual.above("outer_slope", 25, Scope.DETAILED),
)


def safety_factor(system: str, variation: float, required: float, norm: float) -> float:
    cross_section, trajectory = beta_of(np.array([required, norm]))
    return float(
        np.interp(
            variation, VARIATIONS, [a * (cross_section - b) - c * trajectory for a, b, c in SAFETY_FACTORS[system]]
        )
    )


def compute(cases: Cases) -> Outcomes:
    test = _simple_test(cases)
    wanted, computed = test.is_open, ~cases.given("miner_sum")
    _conditions_of_use(cases)
    zone.check_storm(cases, wanted & computed)
    cases.need("wave_height", where=wanted & ~computed)  # the loads may have filled it by now
    detailed = LADDER.climb(cases, wanted, functools.partial(_fatigue, cases), computed)
    return Outcomes(test.status, test.reason, *detailed)


def _simple_test(cases: Cases) -> SimpleTest:
    test, lowest, thickness = zone.begin(cases), cases["lower_level"], cases["thickness"]
    waves = wave_attack.waves_for_simple_test(cases, test.is_open, "9.1")
    top = cases["water_level"] + zone.IMPACT_ZONE * waves
    test.step("9.1 E.1", ABOVE_IMPACT, where_known(lowest, top), lowest > top, Status.NEGLIGIBLE, top)
    test.step("9.1 E.2", LOW_WAVES, waves, waves < HARMLESS_WAVES, Status.NEGLIGIBLE, HARMLESS_WAVES)
    needed = STONE_LAYERS * cases["stone_diameter"]
    rule_holds = (cases["asphalt"] == GROUTED) & (cases["light_grading"] == 1) & (waves < HIGHEST_WAVES)
    grouted = np.where(rule_holds, where_known(thickness, needed), np.nan)
    test.step("9.1 E.3", THICK_GROUTED_ROCK, grouted, thickness >= needed - 1e-9, Status.NEGLIGIBLE, needed)
    return test


def _conditions_of_use(cases: Cases) -> None:
    for fails, column, cause in (
        ((cases["asphalt"] != CONCRETE) & cases.given("asphalt"), "asphalt", "is not asphalt concrete"),
        (cases["wave_height"] > HIGHEST_WAVES, "wave_height", "is over 3 m"),
        (cases["groundwater_level"] >= cases["lower_level"], "groundwater_level", "is not below the lower edge"),
        (cases["water_system"] == "other", "water_system", "has no calibrated safety factor"),
        (cases["on_sand"] == 0, "on_sand", "is no"),
        (cases["well_bonded"] == 0, "well_bonded", "is no"),
        (cases["thickness"] + np.nan_to_num(cases["lower_thickness"]) <= THINNEST, "thickness", "is 0.1 m or less"),
        (cases["strength_variation"] > VARIATIONS[1], "strength_variation", "is over 0.35"),
    ):
        cases.refuse(fails, column, f"{cause}, so the detailed test does not hold (9.2 G.1)")


def _fatigue(cases: Cases, case: int, peak: Peak, rung: Rung) -> Check:
    """The model takes every wave that arrives as head-on."""
    miner = float(cases["miner_sum"][case])
    if not np.isnan(miner) and not rung.is_requirement:
        return Check("the Miner sum at another load than the norm's", np.nan, np.nan, None)
    if peak.highest > HIGHEST_WAVES:
        return Check(
            "meets waves over 3 m, so the detailed test does not hold (9.2 G.1)", peak.highest, HIGHEST_WAVES, None, "m"
        )
    if np.isnan(miner):
        plate, storm = Plate(*(cases[name][case] for name in _PLATE)), zone.storm(cases, case, peak, 0.1)
        if not np.isnan(cases["lower_thickness"][case]):
            plate = plate.on(cases["lower_thickness"][case], cases["lower_modulus"][case])
        levels = zone.points(cases, case, peak.level + peak.height)
        miner = storm.worst(miner_sums(levels, storm.arriving, cases["outer_slope"][case], plate))
    factor = safety_factor(
        cases["water_system"][case], cases["strength_variation"][case], rung.probability, 1 / rung.period
    )
    allowed = 10**-factor / MODEL_FACTOR  # the text gives its logarithm no base; 10 is the stricter
    return Check(MINER_SUM.label, miner, allowed, miner < allowed)


TRACK = Track(
    "AGK",
    "Wave impact on asphalt",
    "Golfklappen op asfaltbekleding",
    chapter=9,
    group=3,
    omega=0.05,
    length_effect=LengthEffect("per kilometre", "eq. 9.2"),
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test; then the Miner sum through the storm, at the load and safety factor of each category.",
        scenario_clause="9.2",
        checks=CHECKS,
        quantities=(ABOVE_IMPACT, LOW_WAVES, THICK_GROUTED_ROCK, MINER_SUM, *LADDER.quantities),
        task_size=200,
        wants_loads=lambda filled: ~(filled("water_level") & filled("wave_height")) | filled("storm_duration"),
        site=zone.site(lambda filled: filled("storm_duration") | (filled("asphalt") & ~filled("lower_level"))),
        cover=ASPHALT,
        zone_edges=zone.EDGES,
        loaded_slope=zone.loaded_slope,
    ),
)

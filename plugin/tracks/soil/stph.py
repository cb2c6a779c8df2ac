"""STPH, piping: chapter 7 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts
from ...columns import AT_THE_NORM, DOWN, STAYS, UP, Column, Level, Range, Spread, positive
from ...conditions import ALWAYS, is_one_of
from ...formats.table import Table
from ...geometry.profile import Mark
from ...models.constants import GRAVITY, WATER_WEIGHT
from ..cases import Cases, Outcomes, Status
from ..checks import BlankIsNo, Doubted, LikeProfile
from ..common_inputs import LEVEL, LEVEL_SLIPS, WATER_LEVEL, question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..further_tables import FRAGILITY
from ..length_effect import LengthEffect
from ..simple_test import SimpleTest
from ..sites import AtExitPoints
from ..steps import Quantity
from . import probabilistic_piping, semi_probabilistic_piping
from .probabilistic_piping import BY_DESIGN_VALUES, BY_MODEL_4A, COVERED, PROBABILISTIC, RULES_APPLY, unless_replaced_by
from .semi_probabilistic_piping import safety_factor

SELLMEIJER_D70 = Range(63e-6, 500e-6)  # m, clause 7.2
SHORT_SEEPAGE_LENGTH = 50.0  # m, step E.4
_TIGHTEST_SAND = 2e-6  # m/s, under 0.2 m/day; our tolerance

_SHORT_FLOOD = {"joins_structure": 0, "river_discharge": 0, "no_boils_on_record": 1, "two_floods_planned": 1}
"""The answers that step E.4 asks for, beside a seepage path that is not short."""
_PAST_STEP_E3 = is_one_of("foreign_elements", "no") & BY_DESIGN_VALUES
CREEP_RATIO = Quantity("seepage length over head", "-", "ratio", ("L / (h - h_exit)",))

# The distributions and quantiles are those of Riskeer's semi-probabilistic piping calculation.
LOW, HIGH, LOW_LEVEL = Spread("lognormal", 0.05), Spread("lognormal", 0.95), Spread("normal", 0.05)

# fmt: off
COVER_BREACHED = question("cover_breached", "The cover layer is perforated or interrupted, or boils were seen.",
                          "deklaag_onderbroken", "7.2", under_change=STAYS, applies=COVERED)
FOREIGN_ELEMENTS = question("foreign_elements",
                            "Dike or subsoil holds pipes, sheet piles, geotextile, drains or filters.",
                            "constructieve_elementen", "7.1 E.3", under_change=STAYS)
INPUTS = (
    replace(WATER_LEVEL, clause="eq. 7.3", needed=RULES_APPLY & BY_DESIGN_VALUES, helps=DOWN),
    Column("polder_level", "Water level in the polder.", "polderpeil", unit="m+NAP", valid=LEVEL,
           spread=LOW_LEVEL, unit_slips=LEVEL_SLIPS, clause="eq. 7.3", under_change=STAYS, needed=BY_MODEL_4A,
           applies=ALWAYS),
    Column("exit_level", "Phreatic or ground level at the exit point. Blank: the polder level.", "uittredeniveau",
           ("h_exit",), unit="m+NAP", valid=LEVEL, required=True, fallback="polder_level", spread=LOW_LEVEL,
           unit_slips=LEVEL_SLIPS, clause="eq. 7.3", under_change=STAYS, drawn_as=Level.EXIT, needed=RULES_APPLY,
           helps=UP, symbol="h_exit"),
    Column("seepage_length", "Distance from entry point to exit point. Blank: from the map.", "kwelweglengte", unit="m",
           valid=positive(5000), required=True, instead=("entries",), spread=LOW, clause="7.2", under_change=STAYS,
           needed=RULES_APPLY, helps=UP, symbol="L", drawn_as=Level.SEEPAGE_PATH),
    Column("aquifer_thickness", "Thickness of the aquifer.", "dikte_watervoerend_pakket", ("d_wvp",), unit="m",
           valid=positive(500), required=True, spread=HIGH, clause="7.2", under_change=STAYS, needed=RULES_APPLY,
           symbol="D", drawn_as=Level.AQUIFER),
    Column("permeability", "Permeability of the aquifer.", "doorlatendheid", ("k",), unit="m/s",
           valid=Range(1e-7, 0.1), required=True, instead=("transmissivity",), spread=HIGH,
           unit_slips={"m/day": 1 / 86400}, clause="7.2", under_change=STAYS,
           needed=unless_replaced_by("transmissivity"), helps=DOWN, symbol="k"),
    Column("d70", "Grain size of the aquifer's top that 70% by weight stays below.", "korreldiameter", unit="m",
           valid=Range(1e-5, 0.01), required=True, spread=LOW, unit_slips={"µm": 1e-6, "mm": 1e-3}, clause="7.2",
           under_change=STAYS, needed=RULES_APPLY, helps=UP, symbol="d_70"),
    Column("cover_thickness", "Thickness of the cover layer at the exit point; 0 where there is none.",
           "deklaagdikte", ("d_cover",), unit="m", valid=Range(0, 50), required=True, instead=("aquifer_top",),
           spread=LOW, unit_slips={"cm": 0.01}, clause="eq. 7.2", under_change=STAYS,
           needed=unless_replaced_by("aquifer_top"), helps=UP, symbol="d", drawn_as=Level.COVER),
    Column("cover_weight", "Saturated unit weight of the cover layer.", "gewicht_deklaag", ("gamma_sat",),
           unit="kN/m³", valid=Range(WATER_WEIGHT, 25), required=True,
           spread=Spread("shifted lognormal", 0.05), unit_slips={"kg/m³": GRAVITY / 1000}, clause="eq. 7.2",
           under_change=STAYS, needed=RULES_APPLY & COVERED, symbol="γ_sat"),
    Column("damping", "Share of the head that reaches the exit point.", "dempingsfactor", ("r_exit",), unit="-",
           valid=positive(1), required=True, instead=("foreshore_resistance",), spread=HIGH,
           unit_slips={"a percentage": 0.01}, clause="eq. 7.3", under_change=STAYS,
           needed=unless_replaced_by("foreshore_resistance") & COVERED, helps=DOWN, symbol="r_exit"),
    COVER_BREACHED,
    question("dune_or_structure", "The defence is a dune or a structure.", "duin_of_kunstwerk", "7.1 E.1",
             under_change=STAYS),
    question("sand_on_sand", "A sand dike directly on permeable subsoil, with no clay, peat or silt between.",
             "zanddijk_op_zand", "7.1 E.2", under_change=STAYS),
    FOREIGN_ELEMENTS,
    question("joins_structure", "The dike joins a structure, or a pipe crosses it.", "aansluiting_constructie",
             "7.1 E.4", under_change=STAYS, applies=_PAST_STEP_E3),
    question("river_discharge", "River discharge has a part in the head.", "rivierafvoer", "7.1 E.4",
             under_change=STAYS, applies=_PAST_STEP_E3),
    question("no_boils_on_record", "Records show that no sand boil was ever seen.", "nooit_wellen", "7.1 E.4",
             under_change=STAYS, applies=_PAST_STEP_E3),
    question("two_floods_planned", "Emergency plans cover two successive extreme floods.", "calamiteitenplan",
             "7.1 E.4", under_change=STAYS, applies=_PAST_STEP_E3),
    Column("safe_creep_ratio", "Seepage length over head that is safe, as read from figure 7-2, 7-3 or 7-4.",
           "veilige_verhouding", unit="-", valid=Range(1, 1000), clause="7.1 E.5", under_change=AT_THE_NORM,
           applies=_PAST_STEP_E3),
    *probabilistic_piping.INPUTS,
)
# fmt: on


def _has_cover(cases: Cases) -> Flags:
    return (cases["cover_thickness"] > 0) | (cases["aquifer_top"] < cases["ground_level"])


def _has_no_head(cases: Cases) -> Flags:
    """Ground that the map shows above the water is no contradiction, as long as the polder's water is below it."""
    from_map = ~cases.typed("exit_level") & ~cases.typed("ground_level") & cases.given("polder_level")
    return cases["water_level"] <= np.where(from_map, cases["polder_level"], cases["exit_level"])


CHECKS = (
    Doubted(
        "there is no head at the norm",
        ("water_level", "exit_level"),
        lambda cases: _has_no_head(cases) & (cases["sand_on_sand"] != 1),
    ),
    Doubted(
        "the dike is said to stand on sand, but the row has a cover layer",
        ("cover_thickness", "aquifer_top", "ground_level"),
        lambda cases: (cases["sand_on_sand"] == 1) & _has_cover(cases),
    ),
    Doubted(
        "the aquifer has the grains of sand, but hardly lets water through",
        ("permeability", "d70"),
        lambda cases: (cases["permeability"] < _TIGHTEST_SAND) & (cases["d70"] >= SELLMEIJER_D70.low),
        Scope.DETAILED,
    ),
    Doubted(
        "the cover layer is thicker than the seepage path is long",
        ("cover_thickness", "seepage_length"),
        lambda cases: cases["cover_thickness"] > cases["seepage_length"],
        Scope.DETAILED,
    ),
    BlankIsNo(FOREIGN_ELEMENTS, scope=Scope.DETAILED),
    BlankIsNo(COVER_BREACHED, _has_cover, Scope.DETAILED),
)
LIKE_PROFILE = (
    LikeProfile(
        "polder_level", lambda profiles: profiles.z[:, Mark.INNER_TOE], "the inner toe", 0.5, unless="exit_level"
    ),
    # An exit may lie on a berm, but not halfway up the dike.
    LikeProfile("exit_level", lambda profiles: profiles.z[:, Mark.INNER_TOE], "the inner toe", above=2.0),
)


def _exit_levels(table: Table) -> None:
    """Water comes out at the ground, or at the polder's level where that stands above it."""
    above_water = table["ground_level"] > table["polder_level"]
    table.fill("exit_level", np.where(above_water, table["ground_level"], np.nan), from_site=False)
    table.from_sites = table.from_sites | {"seepage_length"}


def compute(cases: Cases) -> Outcomes:
    head = cases["water_level"] - cases["exit_level"]
    full = cases["method"] == PROBABILISTIC
    simple, simple_reason = _simple_test(cases, head, full)
    _check_detailed_test(cases, full)
    probability, reason = semi_probabilistic_piping.answer(cases, head, cases.unobstructed() & ~full)
    if full.any():
        answers = probabilistic_piping.answer(cases, full & cases.unobstructed(), INPUTS)
        cases.refuse_each("", np.where(full & np.isnan(answers.probability), answers.reason, ""))
        answers.doubt_extrapolation(cases)
        probability[full], reason[full] = answers.probability[full], answers.reason[full]
    return Outcomes(simple, simple_reason, np.full(len(head), Status.PROBABILITY), probability, reason)


def _simple_test(cases: Cases, head: Floats, means: Flags) -> tuple[Ints, Texts]:
    """E.4 and E.5 need a clear 'no' at E.3, and design values rather than `means`."""
    test = SimpleTest(cases)
    test.question("7.1 E.1", "dune or structure", "dune_or_structure", Status.NOT_RELEVANT)
    cases.hand_over(cases["dune_or_structure"] == 1, "dune_or_structure", "7.1 E.1", "DA", "PKW", "STKWl")
    test.question("7.1 E.2", "sand dike on sand", "sand_on_sand", Status.NEGLIGIBLE)

    natural = (cases["foreign_elements"] == 0) & ~means
    answered = np.any([cases.given(name) for name in _SHORT_FLOOD], axis=0)
    conditions = [cases[name] == answer for name, answer in _SHORT_FLOOD.items()]
    conditions.append(cases["seepage_length"] > SHORT_SEEPAGE_LENGTH)
    met = np.where(natural & answered, np.count_nonzero(conditions, axis=0), np.nan)
    needed = len(conditions)
    test.step("7.1 E.4", "conditions met for a flood too short", met, met == needed, Status.NEGLIGIBLE, needed)

    safe = cases["safe_creep_ratio"]
    ratio = np.where(natural & ~np.isnan(safe), safety_factor(cases["seepage_length"], head), np.nan)
    test.step("7.1 E.5", CREEP_RATIO, ratio, ratio > safe, Status.NEGLIGIBLE, safe)
    return test.status, test.reason


def _check_detailed_test(cases: Cases, full: Flags) -> None:
    foreign = cases["foreign_elements"] == 1
    cases.refuse(
        foreign,
        "foreign_elements",
        "is yes, so this track's rules do not apply (7.1 E.3); enter a tailor-made result,"
        " or 'not relevant' once another track covers it",
    )
    probabilistic_piping.check(cases, full & ~foreign)
    cases.refuse(
        (cases["d70"] < SELLMEIJER_D70.low) | (cases["d70"] > SELLMEIJER_D70.high),
        "d70",
        "has a design value outside 63 to 500 µm, where Sellmeijer's rule may not be used (7.2)",
    )


TRACK = Track(
    "STPH",
    "Piping",
    "Piping",
    chapter=7,
    group=2,
    is_usual=True,
    omega=0.24,
    length_effect=LengthEffect("sensitive length", "eq. 7.12", a=0.4, b=300.0),  # a and b as in Riskeer
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test, and the detailed test on uplift, heave and backward erosion (Sellmeijer),"
        " semi-probabilistic or probabilistic, weighted over subsoil scenarios. With a blank seepage length, each exit"
        " point is measured on the map.",
        scenario_clause="eq. 7.11",
        tables=(FRAGILITY,),
        quantities=(CREEP_RATIO, *semi_probabilistic_piping.QUANTITIES),
        checks=CHECKS,
        like_profile=LIKE_PROFILE,
        task_size=2000,
        probabilistic_if=("method", PROBABILISTIC),
        site=AtExitPoints(
            lambda filled: ~filled("seepage_length") & filled("aquifer_thickness"), "ground_level", _exit_levels
        ),
    ),
)

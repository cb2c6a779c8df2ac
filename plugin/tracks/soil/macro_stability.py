"""What STBI (chapter 5) and STBU (chapter 6) have in common, which is nearly everything."""

from __future__ import annotations

import functools
from dataclasses import replace
from typing import Callable

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts
from ...columns import STAYS, UP, WORKED_OUT, Column, Range, positive
from ...conditions import Blank, Given, is_one_of
from ...geometry.profile import Mark, Profiles
from ...reliability.indices import probability_of
from .. import unusual
from ..cases import Cases, Outcomes, Status
from ..checks import BlankIsNo, Doubted, InputCheck, LikeProfile
from ..common_inputs import CREST_WIDTH, INNER_SLOPE, OUTER_SLOPE, WATER_LEVEL, level, question
from ..declaration import Calculation
from ..doubts import Scope
from ..quantities import SCENARIO_PROBABILITY
from ..simple_test import SimpleTest
from ..sites import AtProfiles
from ..soil_table import SOIL
from ..steps import Quantity, either
from . import slip_surfaces
from .slip_surfaces import COMPUTED, NOT_REINFORCED

CREST_WIDTHS, SLOPES = Range(3, 30), Range(1, 6)  # step E.3
_ELSEWHERE = "structural elements, to be assessed under STKWp, STKWl or INN"
_NOT_COMPUTED = Blank("soil_profile")
_PAST_STEP_E2 = is_one_of("structural_elements", "no")
_BY_THE_GRAPHS = Given("safe_width_ratio")

_INDEX = "({} / γ_d - 0.41) / 0.15"
WIDTH_RATIO = Quantity("crest width over dike height", "-", "ratio", ("B / (h_crest - h_ground)",))
RELIABILITY_INDEX = Quantity(
    "scenario reliability index",
    "-",
    "β",
    (f"min({_INDEX.format('F_d')}, β_given)", _INDEX.format("F_d"), _INDEX.format("min(F_B, F_UV)"), "β_given"),
)
PROBABILITY = replace(SCENARIO_PROBABILITY, formulas=("Φ(-β)",))


def stability_beta(safety_factor: Floats, model_factor: Floats) -> Floats:
    """Reliability index per year that belongs to a stability factor, eq. 5.2 and 6.3."""
    return (safety_factor / model_factor - 0.41) / 0.15


def calculation(inward: bool) -> Calculation:
    toe, slope = (Mark.INNER_TOE, INNER_SLOPE) if inward else (Mark.OUTER_TOE, OUTER_SLOPE)
    measures: dict[str, Callable[[Profiles], Floats]] = {
        "crest_level": lambda profiles: profiles.crest_height,
        "ground_level": lambda profiles: profiles.z[:, toe],
        "crest_width": lambda profiles: profiles.crest_width,
        slope.name: lambda profiles: profiles.slope(inward),
    }
    if not inward:
        measures["foreshore_width"] = lambda profiles: profiles.width(Mark.FORESHORE, toe)

    def needs_profile(filled: Callable[[str], Flags]) -> Flags:
        return filled("soil_profile") | (
            filled("safe_width_ratio") & ~np.all([filled(name) for name in measures], axis=0)
        )

    inputs = _inputs(inward, slope)
    return Calculation(
        inputs,
        functools.partial(_compute, inward=inward),
        "The simple test, and the detailed test: from a given safety factor, or by Uplift-Van and Bishop on each"
        " profile with the layers of the table soil. Weighted over subsoil scenarios.",
        scenario_clause="eq. 5.3" if inward else "eq. 6.4",
        side_tables=(SOIL,),
        tables=(slip_surfaces.SLIP_SURFACES,),
        quantities=(WIDTH_RATIO, *slip_surfaces.FACTORS, RELIABILITY_INDEX, PROBABILITY),
        checks=_checks(next(column for column in inputs if column.name == "structural_elements")),
        like_profile=(
            LikeProfile("polder_level", lambda profiles: profiles.z[:, Mark.INNER_TOE], "the inner toe", above=0.5),
        ),
        task_size=100,
        site=AtProfiles(needs_profile, slip_surfaces.side_of(inward), measures),
        wants_loads=lambda filled: filled("soil_profile") | filled("safe_width_ratio"),
    )


def factor_inputs(clause: str, if_blank: str) -> tuple[Column, Column]:
    return (
        Column(
            "safety_factor",
            f"Stability factor from a slip-surface analysis with design shear strengths.{if_blank}",
            "stabiliteitsfactor",
            ("sf", "veiligheidsfactor"),
            unit="-",
            valid=positive(10),
            unit_slips={"a percentage": 0.01},
            clause=clause,
            under_change=WORKED_OUT,
            symbol="F_d",
        ),
        Column(
            "model_factor",
            "Model factor of that analysis. The default is Riskeer's, for LiftVan.",
            "modelfactor",
            unit="-",
            valid=Range(1, 2),
            default=1.06,
            clause=clause,
            under_change=STAYS,
            symbol="γ_d",
        ),
    )


# fmt: off
def _inputs(inward: bool, slope: Column) -> tuple[Column, ...]:
    chapter, equation = (5, "eq. 5.2") if inward else (6, "eq. 6.3")
    foreshore = Column("foreshore_width", "Width of the foreshore. Blank: from the profile.", "voorlandbreedte",
                       unit="m", valid=Range(0, 10_000), clause="eq. 6.2", under_change=STAYS, applies=_BY_THE_GRAPHS)
    own = slip_surfaces.INWARD_INPUTS if inward else slip_surfaces.OUTWARD_INPUTS
    return (
        *_given_outcome_inputs(equation),
        *_simple_test_inputs(chapter, slope),
        *([] if inward else [foreshore]),
        *slip_surfaces.INPUTS,
        *own,
    )


def _given_outcome_inputs(equation: str) -> tuple[Column, ...]:
    factor, model_factor = factor_inputs(equation, " Blank: computed.")
    return (
        replace(factor, required=True, instead=("soil_profile", "safe_width_ratio", "dune", "beta", "stix"),
                needed=NOT_REINFORCED & _NOT_COMPUTED & Blank("beta"), applies=_NOT_COMPUTED, helps=UP),
        model_factor,
        Column("beta", "Reliability index per year, from elsewhere. Beside a safety factor, the worse counts.",
               "betrouwbaarheidsindex", unit="-", valid=Range(-40, 40), clause=equation, under_change=WORKED_OUT,
               applies=_NOT_COMPUTED, helps=UP, symbol="β_given"),
        Column("stix", "A D-Stability file in or below the study's folder, which gives either.", "stixnaam",
               kind="text", clause=equation, in_trials=False, under_change=WORKED_OUT, applies=_NOT_COMPUTED),
        question("recompute", "Search that file's geometry and soils ourselves.", "herberekenen", equation,
                 in_trials=False, under_change=STAYS, applies=Given("stix")),
    )


def _simple_test_inputs(chapter: int, slope: Column) -> tuple[Column, ...]:
    clause = f"{chapter}.1 E.3"
    return (
        question("dune", "The defence is a dune, or no body of soil at all.", "duin", f"{chapter}.1 E.1",
                 under_change=STAYS),
        question("structural_elements", "Stability relies on anchors, nails, sheet piles or strengthened soil.",
                 "constructieve_elementen", f"{chapter}.1 E.2", under_change=STAYS),
        question("peat_in_dike", "The dike holds peat above the landward ground level.", "veen_in_dijk", clause,
                 under_change=STAYS, applies=_PAST_STEP_E2),
        # The graphs are drawn for the slope and the subsoil alone; the water level only decides whether they hold.
        Column("safe_width_ratio", "Crest width over dike height that is safe, as read from figure 5-3 or 5-4.",
               "veilige_breedteverhouding", unit="-", valid=positive(50), clause=clause, under_change=STAYS,
               applies=_PAST_STEP_E2),
        replace(WATER_LEVEL, required=False, clause=clause, needed=COMPUTED, applies=COMPUTED | _BY_THE_GRAPHS),
        level("crest_level", "For the simple test. Blank: from the profile.", "kruinhoogte", None, clause,
              under_change=STAYS, applies=_BY_THE_GRAPHS, symbol="h_crest"),
        level("ground_level", "At this slope's toe, for the simple test. Blank: from the profile.", "maaiveld", None,
              clause, under_change=STAYS, applies=_BY_THE_GRAPHS, symbol="h_ground"),
        replace(CREST_WIDTH, clause=clause, applies=_BY_THE_GRAPHS),
        replace(slope, clause=clause, applies=_BY_THE_GRAPHS),
    )
# fmt: on


def _checks(structural_elements: Column) -> tuple[InputCheck, ...]:
    return (
        BlankIsNo(structural_elements, scope=Scope.DETAILED),
        Doubted(
            "the defence is said to be a dune, but the row has a slope's stability",
            ("safety_factor", "beta", "soil_profile"),
            lambda cases: (
                (cases["dune"] == 1)
                & (cases.given("safety_factor") | cases.given("beta") | cases.given("soil_profile"))
            ),
            Scope.ANY,
        ),
        Doubted(
            "there is no head at the norm",
            ("water_level", "polder_level"),
            lambda cases: cases.given("soil_profile") & (cases["water_level"] <= cases["polder_level"]),
            Scope.DETAILED,
        ),
        Doubted(
            "the water at the norm does not reach the toe",
            ("water_level", "ground_level"),
            lambda cases: cases.given("safe_width_ratio") & (cases["water_level"] <= cases["ground_level"]),
        ),
        unusual.above("safety_factor", 5, Scope.DETAILED),
        *slip_surfaces.CHECKS,
    )


def _compute(cases: Cases, inward: bool) -> Outcomes:
    chapter, equation = (5, "eq. 5.2") if inward else (6, "eq. 6.3")
    simple, simple_reason = _simple_test(cases, inward, chapter)
    reinforced, computed = cases["structural_elements"] == 1, cases.given("soil_profile")
    cause = "is given beside soil_profile; give one of them"
    cases.refuse(computed & cases.given("safety_factor"), "safety_factor", cause)
    cases.refuse(computed & cases.given("beta"), "beta", cause)
    own = slip_surfaces.safety_factors(cases, computed & ~reinforced, inward, f"{chapter}.2 G.2")
    done = cases.unobstructed() & ~reinforced
    factor = np.where(computed, own, cases["safety_factor"])
    beta = np.fmin(stability_beta(factor, cases["model_factor"]), cases["beta"])
    cases.steps.record(equation, RELIABILITY_INDEX, beta, where=done)
    cases.steps.record(equation, PROBABILITY, probability_of(beta), where=done)
    reason = either(reinforced, f"{_ELSEWHERE} ({chapter}.2 G.1)", "given safety factor")
    reason[~reinforced & (beta == cases["beta"])] = "given reliability index"
    reason[computed & done] = [f"safety factor {each:.2f}" for each in factor[computed & done]]
    # With structural elements chapter 5 says 'not applicable', and chapter 6 'no verdict'.
    detailed = np.where(reinforced, Status.NOT_RELEVANT if inward else Status.OPEN, Status.PROBABILITY)
    return Outcomes(simple, simple_reason, detailed, probability_of(beta), reason)


def _simple_test(cases: Cases, inward: bool, chapter: int) -> tuple[Ints, Texts]:
    """E.3 needs a clear 'no' to structural elements and to peat."""
    test = SimpleTest(cases)
    test.question(f"{chapter}.1 E.1", "no dike or dam", "dune", Status.NOT_RELEVANT)
    # A defence that is no body of soil at all is a structure.
    cases.hand_over(~test.is_open, "dune", f"{chapter}.1 E.1", "DA", "STKWl", "STKWp")
    reinforced = test.is_open & (cases["structural_elements"] == 1)
    cases.hand_over(reinforced, "structural_elements", f"{chapter}.1 E.2", "STKWl", "STKWp", "INN")
    test.question(f"{chapter}.1 E.2", _ELSEWHERE, "structural_elements", Status.NOT_RELEVANT)
    height, width = cases["crest_level"] - cases["ground_level"], cases["crest_width"]
    slope = cases[(INNER_SLOPE if inward else OUTER_SLOPE).name]
    applies = (cases["structural_elements"] == 0) & (cases["peat_in_dike"] == 0) & (height > 0)
    applies &= (
        CREST_WIDTHS.holds(width)
        & SLOPES.holds(slope)
        & (cases["water_level"] - cases["ground_level"] <= 2 / 3 * height)
    )
    if not inward:
        applies &= cases["foreshore_width"] >= 2 * height
    asked, clause, safe = cases.given("safe_width_ratio"), f"{chapter}.1 E.3", cases["safe_width_ratio"]
    cases.steps.record(clause, "the graphs may be used", applies, "-", where=asked & test.is_open)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(asked & applies, width / height, np.nan)
    test.step(clause, WIDTH_RATIO, ratio, ratio > safe, Status.NEGLIGIBLE, safe)
    return test.status, test.reason

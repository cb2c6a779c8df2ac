"""STMI, micro-stability: chapter 8 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats
from ...columns import DOWN, STAYS, UP, WORKED_OUT, Column, Range
from ...conditions import is_not
from ...geometry.profile import Mark
from ...models import washout
from .. import wave_attack
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted, LikeProfile, RuledOut
from ..common_inputs import CREST_WIDTH, INNER_SLOPE, level, question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..simple_test import SimpleTest
from ..sites import AtProfiles
from ..steps import Quantity
from ..wave_attack import SMALL_DISCHARGE

GENTLE_SLOPE = 5.0  # 1:n, step E.2
_SAME_LEVEL = 0.3  # m; our tolerance
_MEASURES = ("inner_slope", "crest_width", "crest_level", "ground_level")
_BY_WASHOUT = is_not("equilibrium_met", "yes")

# What `washout.crest_loss` finds, solved for a face that retreats over its whole height.
_WET, _DRY, _CLOSING = "(h_seep - h_ground)", "(h_crest - h_seep)", "(n_in - 1 / tan(φ))"
_AREAS = f"max({washout.DEPOSIT_SLOPE} - n_in, 0) * {_WET} ** 2 + {_CLOSING} * {_DRY} ** 2"
WIDTH_LEFT = Quantity(
    "crest width left after washout",
    "m",
    "B_left",
    (f"B - max(({_AREAS}) / (2 * (h_crest - h_ground)) - {_CLOSING} * {_DRY}, 0)",),
)

# fmt: off
INPUTS = (
    question("dune_or_structure", "The defence is a dune or a structure.", "duin_of_kunstwerk", "8.1 E.1",
             under_change=STAYS),
    question("toe_drained", "The inner toe is shown to be drained well enough.", "drainage", "8.1 E.2",
             under_change=STAYS),
    level("clay_core_level", "Top of a clay core that stands on poorly permeable subsoil.", "kleikern", None,
          "8.1 E.2", under_change=STAYS),
    question("all_clay", "All of the dike landward of the inner crest line is clay.", "geheel_klei", "8.1 E.2",
             under_change=STAYS),
    question("sandy_slope", "A sandy dike with a sandy inner slope, without a clay cover.", "zandig_talud", "8.1 E.2",
             under_change=STAYS),
    replace(INNER_SLOPE, clause="8.1 E.2"),
    question("equilibrium_met", "The rules of the Schematiseringshandleiding microstabiliteit are met.",
             "evenwicht_voldoet", "8.2 G.2.a", under_change=WORKED_OUT),
    level("seepage_level", "Top of the seepage face on the inner slope.", "sijpelniveau", None, "8.2 G.2.b",
          under_change=WORKED_OUT, applies=_BY_WASHOUT, helps=DOWN, symbol="h_seep"),
    Column("natural_slope", "Angle at which the soil above it comes to rest.", "natuurlijk_talud", unit="degrees",
           valid=Range(12, 45), clause="8.2 G.2.b", under_change=STAYS, applies=_BY_WASHOUT, symbol="φ"),
    replace(CREST_WIDTH, clause="8.2 G.2.b", applies=_BY_WASHOUT, helps=UP),
    level("crest_level", "Blank: from the profile.", "kruinhoogte", None, "8.2 G.2.b", under_change=STAYS,
          symbol="h_crest"),
    level("ground_level", "At the inner toe. Blank: from the profile.", "maaiveld", None, "8.2 G.2.b",
          under_change=STAYS, symbol="h_ground"),
    *wave_attack.DISCHARGE_INPUTS,
)
# fmt: on
CHECKS = (
    Doubted(
        "the defence is said to be a dune or a structure, but the row describes a dike's slope",
        ("clay_core_level", "seepage_level"),
        lambda cases: (
            (cases["dune_or_structure"] == 1) & (cases.given("clay_core_level") | cases.given("seepage_level"))
        ),
        Scope.ANY,
    ),
    RuledOut(
        "clay_core_level",
        "is above the crest",
        lambda cases: cases["clay_core_level"] > cases["crest_level"] + _SAME_LEVEL,
    ),
    Doubted(
        "the inner slope is said to be both all clay and sandy",
        ("all_clay", "sandy_slope"),
        lambda cases: (cases["all_clay"] == 1) & (cases["sandy_slope"] == 1),
    ),
    Doubted(
        "the toe is said to be drained, but water seeps from the slope",
        ("toe_drained", "seepage_level"),
        lambda cases: (cases["toe_drained"] == 1) & (cases["seepage_level"] > cases["ground_level"]),
    ),
    Doubted(
        "the water at the norm does not reach the toe",
        ("water_level", "ground_level"),
        lambda cases: cases.typed("water_level") & (cases["water_level"] <= cases["ground_level"]),
    ),
)


def compute(cases: Cases) -> Outcomes:
    simple = _simple_test(cases)
    discharge = np.where(simple.is_open, wave_attack.discharge_at_norm(cases, simple.is_open, "8.2 G.1"), np.nan)
    detailed, dry = SimpleTest(cases), discharge <= SMALL_DISCHARGE
    detailed.step(
        "8.2 G.1", "overtopping, so that GABI governs", discharge, ~dry, Status.NOT_RELEVANT, SMALL_DISCHARGE, "l/s/m"
    )
    cases.hand_over(~detailed.is_open, "overtopping", "8.2 G.1", "GABI")
    met = np.where(dry, cases["equilibrium_met"], np.nan)
    detailed.step("8.2 G.2.a", "the equilibrium rules are met", met, met == 1, Status.PASS)
    left = _width_left(cases, dry & detailed.is_open)
    detailed.step("8.2 G.2.b", WIDTH_LEFT, left, left > 0, Status.PASS, 0)
    detailed.reason[detailed.is_open] = "washout can lower the crest, so the detailed test gives no verdict (8.2)"
    return Outcomes(simple.status, simple.reason, detailed.status, np.full(len(cases), np.nan), detailed.reason)


def _simple_test(cases: Cases) -> SimpleTest:
    test, core, water = SimpleTest(cases), cases["clay_core_level"], cases["water_level"]
    test.question("8.1 E.1", "dune or structure", "dune_or_structure", Status.NOT_RELEVANT)
    test.question("8.1 E.2", "a drained inner toe", "toe_drained", Status.NEGLIGIBLE)
    test.step("8.1 E.2", "a clay core up to the water level", core, core >= water, Status.NEGLIGIBLE, water, "m+NAP")
    test.question("8.1 E.2", "all clay behind the inner crest line", "all_clay", Status.NEGLIGIBLE)
    sandy = np.where(cases["sandy_slope"] == 1, cases["inner_slope"], np.nan)
    test.step(
        "8.1 E.2", "a sandy slope flatter than 1:5", sandy, sandy > GENTLE_SLOPE, Status.NEGLIGIBLE, GENTLE_SLOPE, "1:n"
    )
    return test


def _width_left(cases: Cases, where: Flags) -> Floats:
    """Of the crest, after washout; else NaN. Whether this step is reached depends on the overtopping."""
    cases.need("seepage_level", "natural_slope", *_MEASURES, where=where)
    ground, cause = cases["ground_level"], "is not above the inner toe; it is a level, not a height"
    for name in ("seepage_level", "crest_level"):
        cases.refuse(where & (cases[name] <= ground), name, cause)
    loss = washout.crest_loss(
        cases["crest_level"] - ground, cases["inner_slope"], cases["seepage_level"] - ground, cases["natural_slope"]
    )
    return np.where(where & cases.unobstructed(), cases["crest_width"] - loss, np.nan)


TRACK = Track(
    "STMI",
    "Micro-stability",
    "Microstabiliteit",
    chapter=8,
    group=4,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test, and the detailed test: the overtopping at the norm, and the profile left after washout.",
        scenario_clause="8.2",
        quantities=(WIDTH_LEFT,),
        checks=CHECKS,
        like_profile=(
            LikeProfile("clay_core_level", lambda profiles: profiles.crest_height, "the crest", above=_SAME_LEVEL),
        ),
        wants_loads=lambda filled: ~filled("overtopping"),
        site=AtProfiles(
            lambda filled: ~np.all([filled(name) for name in ("overtopping", *_MEASURES)], axis=0),
            measures={
                "inner_slope": lambda profiles: profiles.slope(inner=True),
                "crest_width": lambda profiles: profiles.crest_width,
                "crest_level": lambda profiles: profiles.crest_height,
                "ground_level": lambda profiles: profiles.z[:, Mark.INNER_TOE],
            },
        ),
    ),
)

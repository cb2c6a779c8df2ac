"""GABI, sliding of the grass cover on the inner slope: chapter 14 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import texts, where_known
from ...columns import STAYS, UP, WORKED_OUT, Column
from ...conditions import is_one_of
from ...geometry.profile import OUTER_SIDE
from .. import unusual, wave_attack
from ..cases import Cases, Outcomes, Status
from ..common_inputs import INNER_SLOPE, question
from ..declaration import Calculation, Track
from ..simple_test import SimpleTest
from ..sites import AtProfiles
from ..wave_attack import SMALL_DISCHARGE

SAFE_SLOPES = {"firm clay": 3.0, "other clay": 4.0, "sand": 5.0}  # 1:n, step E.1; none for peat

# fmt: off
INPUTS = (
    Column("dike_soil", "What the dike consists of; sand may have a clay cover.", "dijkmateriaal", kind="choice",
           choices={"firm clay": ("stevige klei",), "other clay": ("klei", "clay"), "sand": ("zand",),
                    "peat": ("veen",)}, clause="14.1 E.1", under_change=STAYS),
    question("toe_drained", "The inner toe has drainage that works well.", "drainage", "14.1 E.1", under_change=STAYS,
             applies=is_one_of("dike_soil", "sand")),
    replace(INNER_SLOPE, clause="14.1 E.1", helps=UP),
    question("cover_stable", "The cover is stable at this discharge, by appendix D of the Schematiseringshandleiding"
             " grasbekleding.", "bekleding_stabiel", "14.2 G.2", under_change=WORKED_OUT),
    *wave_attack.DISCHARGE_INPUTS,
)
# fmt: on


def compute(cases: Cases) -> Outcomes:
    test, safe = SimpleTest(cases), np.array([SAFE_SLOPES.get(name, np.nan) for name in cases["dike_soil"]])
    slope = where_known(cases["inner_slope"], safe)
    test.step("14.1 E.1", "a slope flat enough for its soil", slope, slope >= safe, Status.NEGLIGIBLE, safe, "1:n")
    drained = np.where(cases["dike_soil"] == "sand", cases["toe_drained"], np.nan)
    test.step("14.1 E.1", "a sand dike with a drained toe", drained, drained == 1, Status.NEGLIGIBLE)
    wanted = test.is_open & (cases.given("overtopping") | ~cases.given("cover_stable"))
    discharge = wave_attack.discharge_at_norm(cases, wanted, "14.1 E.1")
    # The text leaves exactly 0.1 l/s/m open, but the chapter's introduction gives it to STMI.
    little = discharge <= SMALL_DISCHARGE
    test.step("14.1 E.1", "little overtopping", discharge, little, Status.NEGLIGIBLE, SMALL_DISCHARGE, "l/s/m")
    cases.doubt(~test.is_open & (cases["cover_stable"] == 0), "cover_stable is no, but the simple test is met")
    cases.need("cover_stable", where=test.is_open & ~np.isnan(discharge))
    status = np.select(
        [cases["cover_stable"] == 1, cases["cover_stable"] == 0], [Status.PASS, Status.FAIL], Status.OPEN
    )
    reason = texts(len(cases), "the equilibrium formulas, as entered (14.2 G.2)")
    return Outcomes(test.status, test.reason, status, np.full(len(cases), np.nan), reason)


TRACK = Track(
    "GABI",
    "Grass sliding, inner slope",
    "Grasbekleding afschuiven binnentalud",
    chapter=14,
    group=4,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test, with the overtopping at the norm from each profile. The detailed test's equilibrium formulas"
        " are not in the regulation, so their outcome is an input.",
        scenario_clause="14.2",
        checks=(unusual.above("inner_slope", 15),),
        wants_loads=lambda filled: ~filled("overtopping"),
        site=AtProfiles(
            lambda filled: ~(filled("overtopping") & filled("inner_slope")),
            OUTER_SIDE,
            {"inner_slope": lambda profiles: profiles.sound_slope(inner=True)},
        ),
    ),
)

"""GABU, sliding of the grass cover on the outer slope: chapter 12 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...columns import STAYS, UP, Column, Range
from ...conditions import ALWAYS
from ...geometry.profile import OUTER_SIDE
from .. import unusual, wave_attack
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted
from ..common_inputs import CLAY_THICKNESS, OUTER_SLOPE, WATER_DENSITY, question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..simple_test import SimpleTest
from ..sites import AtProfiles
from ..steps import Quantity, either

STEEPEST_SLOPE, LARGEST_LOAD_RATIO = 2.5, 3.0  # step G.1 and eq. 12.1
LOAD_RATIO = Quantity(
    "wave height over the clay's weight", "-", "ratio", ("H_m0 / ((ρ_clay / ρ_w - 1) * d * n / sqrt(1 + n ** 2))",)
)

# fmt: off
INPUTS = (
    question("on_clay_core", "The cover lies directly on a clay core.", "op_kleikern", "12.1 E.1", under_change=STAYS),
    question("sand_wedge", "There is a wedge of sand just under the cover.", "zandscheg", "12.1 E.2",
             under_change=STAYS, needed=ALWAYS),
    replace(CLAY_THICKNESS, clause="12.1 E.3", needed=ALWAYS, helps=UP),
    replace(OUTER_SLOPE, clause="12.2 G.1", needed=ALWAYS),
    Column("clay_density", "Density of the clay.", "dichtheid_klei", unit="kg/m³", valid=Range(1100, 2300),
           unit_slips={"kN/m³": 102}, clause="eq. 12.1", under_change=STAYS, needed=ALWAYS, symbol="ρ_clay"),
    replace(WATER_DENSITY, clause="eq. 12.1", needed=ALWAYS),
    *wave_attack.WAVE_INPUTS,
)
# fmt: on
CHECKS = (
    Doubted(
        "on_clay_core is yes, but so is sand_wedge, which lies between the cover and the core",
        (),
        lambda cases: (cases["on_clay_core"] == 1) & (cases["sand_wedge"] == 1),
    ),
    Doubted(
        "the clay is unusually thick for a cover",
        ("clay_thickness",),
        lambda cases: unusual.THICK_CLAY.where(cases) & (cases["on_clay_core"] != 1),
    ),
    unusual.above("outer_slope", 20, Scope.DETAILED),
)


def compute(cases: Cases) -> Outcomes:
    wave_attack.fill_wave_height(cases, cases["on_clay_core"] != 1, "12.1 E.3")
    height, clay, slope, test = cases["wave_height"], cases["clay_thickness"], cases["outer_slope"], SimpleTest(cases)
    test.question("12.1 E.1", "the cover lies on a clay core", "on_clay_core", Status.NEGLIGIBLE)
    thickness = np.where((cases["sand_wedge"] == 0) & ~np.isnan(height), clay, np.nan)
    test.step("12.1 E.3", "clay thicker than the wave height", thickness, clay > height, Status.NEGLIGIBLE, height, "m")

    cases.refuse(cases["sand_wedge"] == 1, "sand_wedge", "is yes, for which the rule does not hold (12.2 G.1)")
    cases.refuse(
        slope <= STEEPEST_SLOPE, "outer_slope", "is 1:2.5 or steeper, for which the rule does not hold (12.2 G.1)"
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = height / ((cases["clay_density"] / cases["water_density"] - 1) * clay * slope / np.hypot(1, slope))
    holds, done = (ratio <= LARGEST_LOAD_RATIO) | (height == 0), cases.unobstructed() & ~np.isnan(height)
    outcome = either(holds, "pass", "fail")
    cases.steps.record("eq. 12.1", LOAD_RATIO, ratio, limit=LARGEST_LOAD_RATIO, outcome=outcome, where=done)
    shown = np.nan_to_num(ratio, posinf=np.inf)
    reason = np.array([f"wave height over the clay's weight is {each:.2f} (eq. 12.1)" for each in shown], dtype=object)
    status = np.where(done, np.where(holds, Status.PASS, Status.FAIL), Status.OPEN)
    return Outcomes(test.status, test.reason, status, np.full(len(cases), np.nan), reason)


TRACK = Track(
    "GABU",
    "Grass sliding, outer slope",
    "Grasbekleding afschuiven buitentalud",
    chapter=12,
    group=4,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test, and the rule on the clay's weight against the waves at the norm.",
        scenario_clause="12.2",
        quantities=(LOAD_RATIO,),
        checks=CHECKS,
        wants_loads=lambda filled: ~filled("wave_height"),
        site=AtProfiles(
            lambda filled: ~filled("outer_slope") & filled("clay_density"),
            OUTER_SIDE,
            {"outer_slope": lambda profiles: profiles.slope(inner=False)},
        ),
    ),
)

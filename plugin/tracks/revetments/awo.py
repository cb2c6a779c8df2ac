"""AWO, water pressure under asphalt: chapter 10 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats, texts, where_known
from ...columns import DOWN, STAYS, WORKED_OUT, Column, Range, positive
from ...conditions import Blank, is_not, is_one_of
from ...models.revetments.asphalt import thickness_against_uplift
from .. import unusual
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted
from ..common_inputs import CLAY_THICKNESS, WATER_DENSITY, WATER_LEVEL, level, question
from ..declaration import Calculation, Track
from ..simple_test import SimpleTest
from ..steps import Quantity
from . import zone
from .agk import ASPHALT, THICK_ASPHALT, THICKNESS
from .typed_load import beside_short_loads

CLAY_SHARE, WORST_LEVEL = 0.65, 0.53  # eq. 10.2 and step E.3.2
_LOWER_GROUNDWATER = 0.3  # m; a tolerance, ours

_ON_SAND = is_one_of("situation", "A", "B")
_BY_THE_RULES = zone.PRESENT & is_not("situation", "other")
_WITHOUT_EQ_10_1 = (
    is_not("situation", "A", "B") | Blank("groundwater_factor") | Blank("mean_level") | Blank("water_level")
)

ABOVE_GROUNDWATER = Quantity("lower edge above the groundwater", "m+NAP", "z_edge", ("min(z_low, z_toe)", "z_low"))
HEAVY_ENOUGH = Quantity("a layer that is heavy enough", "m", "d", ("d_a + 0.65 * d_clay", "d_a"))
HEAVY_AT_MEAN_LEVEL = Quantity("heavy enough at the mean water level", "m", "d", HEAVY_ENOUGH.formulas)

# fmt: off
INPUTS = (
    *zone.zone_inputs("10", lower_needed=_BY_THE_RULES, slope_needed=_BY_THE_RULES),
    question("on_clay_core", "The asphalt lies directly on a clay core.", "op_kleikern", "10.1 E.1",
             under_change=STAYS, applies=zone.PRESENT),
    question("permeable", "It is more permeable than the soil under it.", "doorlatend", "10.1 E.1", under_change=STAYS,
             applies=zone.PRESENT),
    Column("situation",
           "A: on uniform sand. B: the same, on a thin clay layer. C: a sand dike on a thick cover, sealed down to it.",
           "situatie", kind="choice", choices={"A": (), "B": (), "C": (), "other": ("overig",)}, clause="10.1 E.2",
           under_change=STAYS, needed=zone.PRESENT),
    level("groundwater_level", "Design groundwater level. Blank, in situation A or B: by eq. 10.1.", "mgws", None,
          "10.1 E.3.1", under_change=WORKED_OUT, needed=_BY_THE_RULES & _WITHOUT_EQ_10_1, applies=_BY_THE_RULES,
          helps=DOWN, symbol="h_g", formulas=("h_mean + f * (h - h_mean)",)),
    Column("groundwater_factor", "From table 5-2 of the Schematiseringshandleiding asfaltbekleding.", "factor_mgws",
           unit="-", valid=Range(0, 1), clause="eq. 10.1", under_change=STAYS, applies=zone.PRESENT & _ON_SAND,
           symbol="f"),
    replace(zone.MEAN_LEVEL, clause="eq. 10.1", applies=_BY_THE_RULES),
    replace(WATER_LEVEL, required=False, clause="eq. 10.1", applies=zone.PRESENT & _ON_SAND),
    level("sealed_level", "Where a watertight toe makes the lower edge count as lower.", "onderrand_dichte_teen", None,
          "10.1 E.3.2", under_change=STAYS, applies=_BY_THE_RULES, symbol="z_toe"),
    replace(THICKNESS, description="Of all the asphalt.", clause="eq. 10.2", needed=_BY_THE_RULES, applies=None),
    replace(CLAY_THICKNESS, description="Of the clay under the asphalt. Blank: none.", clause="eq. 10.2",
            applies=_BY_THE_RULES, symbol="d_clay"),
    Column("asphalt_density", "Density of the asphalt.", "dichtheid_asfalt", unit="kg/m³", valid=Range(1400, 3000),
           clause="eq. 10.2", under_change=STAYS, needed=_BY_THE_RULES, symbol="ρ_a"),
    replace(WATER_DENSITY, clause="eq. 10.2", needed=_BY_THE_RULES),
    Column("reduction", "Rw, as read from figure 10-4.", "reductiefactor", unit="-", valid=positive(1),
           clause="eq. 10.4", under_change=WORKED_OUT, applies=_BY_THE_RULES, symbol="R_w"),
)
# fmt: on


def _groundwater_by_factor(cases: Cases) -> Floats:
    """Eq. 10.1; NaN where it does not hold."""
    mean, on_sand = cases["mean_level"], _ON_SAND.holds(cases.values)
    return np.where(on_sand, mean + cases["groundwater_factor"] * (cases["water_level"] - mean), np.nan)


CHECKS = (
    *zone.zone_checks("situation", "thickness"),
    beside_short_loads("groundwater_level"),
    zone.LOW_GROUNDWATER,
    THICK_ASPHALT,
    unusual.THICK_CLAY,
    unusual.below("groundwater_factor", 0.1),
    unusual.below("reduction", 0.1),
    Doubted(
        "on_clay_core is yes, but the situation is that of a dike of sand",
        ("situation",),
        lambda cases: (cases["on_clay_core"] == 1) & cases.given("situation") & (cases["situation"] != "other"),
    ),
    Doubted(
        "situation A has no clay under the asphalt, yet clay is counted",
        ("clay_thickness",),
        lambda cases: (cases["situation"] == "A") & (cases["clay_thickness"] > 0),
    ),
    Doubted(
        "the watertight toe lies above the lower edge, so it does not count",
        ("sealed_level", "lower_level"),
        lambda cases: cases["sealed_level"] > cases["lower_level"],
    ),
    Doubted(
        "the groundwater lies lower than eq. 10.1 gives",
        ("groundwater_level", "groundwater_factor", "mean_level", "water_level"),
        lambda cases: cases["groundwater_level"] < _groundwater_by_factor(cases) - _LOWER_GROUNDWATER,
    ),
)


def compute(cases: Cases) -> Outcomes:
    test = zone.begin(cases)
    test.question("10.1 E.1", "asphalt on a clay core", "on_clay_core", Status.NEGLIGIBLE)
    test.question("10.1 E.1", "a permeable revetment", "permeable", Status.NEGLIGIBLE)
    by_factor = np.where(test.is_open, _groundwater_by_factor(cases), np.nan)
    cases.derive("groundwater_level", by_factor, "m+NAP", "eq. 10.1", "eq. 10.1")
    _against_uplift(cases, test)
    cases.refuse(cases["situation"] == "other", "situation", "is none for which the simple rules hold (10.1 E.2)")
    reason = texts(len(cases), "the layer may lift, so a tailor-made test is needed (10.1 E.3)")
    return Outcomes(test.status, test.reason, np.full(len(cases), Status.OPEN), np.full(len(cases), np.nan), reason)


def _against_uplift(cases: Cases, test: SimpleTest) -> None:
    """Step E.3."""
    rules_hold = _ON_SAND.holds(cases.values) | (cases["situation"] == "C")
    water, lower = np.where(rules_hold, cases["groundwater_level"], np.nan), cases["lower_level"]
    edge = where_known(np.fmin(lower, cases["sealed_level"]), lower)
    test.step("10.1 E.3.1", ABOVE_GROUNDWATER, where_known(edge, water), edge > water, Status.NEGLIGIBLE, water)

    head, densities = water - edge, (cases["asphalt_density"], cases["water_density"])
    needed = thickness_against_uplift(head, cases["outer_slope"], *densities)
    present = cases["thickness"] + CLAY_SHARE * np.nan_to_num(cases["clay_thickness"])
    test.step("eq. 10.2", HEAVY_ENOUGH, where_known(present, needed), present > needed, Status.NEGLIGIBLE, needed)

    less = np.where(water - WORST_LEVEL * head < cases["mean_level"], cases["reduction"] * needed, np.nan)
    test.step("eq. 10.4", HEAVY_AT_MEAN_LEVEL, where_known(present, less), present > less, Status.NEGLIGIBLE, less)


TRACK = Track(
    "AWO",
    "Water pressure under asphalt",
    "Wateroverdruk bij asfaltbekleding",
    chapter=10,
    group=4,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test: the layer's weight against the groundwater. There is no detailed test.",
        scenario_clause="10.1",
        checks=CHECKS,
        quantities=(ABOVE_GROUNDWATER, HEAVY_ENOUGH, HEAVY_AT_MEAN_LEVEL),
        wants_loads=lambda filled: filled("groundwater_factor") & ~filled("water_level"),
        site=zone.site(lambda filled: filled("situation") & ~(filled("lower_level") & filled("outer_slope"))),
        cover=ASPHALT,
        zone_edges=zone.EDGES,
    ),
)

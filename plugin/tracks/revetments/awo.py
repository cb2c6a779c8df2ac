"""AWO, water pressure under asphalt: chapter 10 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats, texts
from ...columns import STAYS, WORKED_OUT, Column, Range, positive
from ...models.revetments.asphalt import thickness_against_uplift
from .. import unusual
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted
from ..common_inputs import CLAY_THICKNESS, WATER_DENSITY, WATER_LEVEL, level, question
from ..declaration import Calculation, Track
from . import zone
from .agk import THICK_ASPHALT, THICKNESS

CLAY_SHARE, WORST_LEVEL = 0.65, 0.53  # eq. 10.2 and step E.3.2
_LOWER_GROUNDWATER = 0.3  # m; a tolerance, ours

# fmt: off
INPUTS = (
    *zone.zone_inputs("10"),
    question("on_clay_core", "The asphalt lies directly on a clay core.", "op_kleikern", "10.1 E.1",
             under_change=STAYS),
    question("permeable", "It is more permeable than the soil under it.", "doorlatend", "10.1 E.1", under_change=STAYS),
    Column("situation",
           "A: on uniform sand. B: the same, on a thin clay layer. C: a sand dike on a thick cover, sealed down to it.",
           "situatie", kind="choice", choices={"A": (), "B": (), "C": (), "other": ("overig",)}, clause="10.1 E.2",
           under_change=STAYS),
    level("groundwater_level", "Design groundwater level. Blank, in situation A or B: by eq. 10.1.", "mgws", None,
          "10.1 E.3.1", under_change=WORKED_OUT),
    Column("groundwater_factor", "From table 5-2 of the Schematiseringshandleiding asfaltbekleding.", "factor_mgws",
           unit="-", valid=Range(0, 1), clause="eq. 10.1", under_change=STAYS),
    replace(zone.MEAN_LEVEL, clause="eq. 10.1"),
    replace(WATER_LEVEL, required=False, clause="eq. 10.1"),
    level("sealed_level", "Where a watertight toe makes the lower edge count as lower.", "onderrand_dichte_teen", None,
          "10.1 E.3.2", under_change=STAYS),
    replace(THICKNESS, description="Of all the asphalt.", clause="eq. 10.2"),
    replace(CLAY_THICKNESS, description="Of the clay under the asphalt. Blank: none.", clause="eq. 10.2"),
    Column("asphalt_density", "Density of the asphalt.", "dichtheid_asfalt", unit="kg/m³", valid=Range(1400, 3000),
           clause="eq. 10.2", under_change=STAYS),
    replace(WATER_DENSITY, clause="eq. 10.2"),
    Column("reduction", "Rw, as read from figure 10-4.", "reductiefactor", unit="-", valid=positive(1),
           clause="eq. 10.4", under_change=WORKED_OUT),
)
# fmt: on


def _groundwater_by_factor(cases: Cases) -> Floats:
    """Eq. 10.1; NaN where it does not hold."""
    mean, on_sand = cases["mean_level"], (cases["situation"] == "A") | (cases["situation"] == "B")
    return np.where(on_sand, mean + cases["groundwater_factor"] * (cases["water_level"] - mean), np.nan)


CHECKS = (
    *zone.zone_checks("situation", "thickness"),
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
    test, situation, mean = zone.begin(cases), cases["situation"], cases["mean_level"]
    test.question("10.1 E.1", "asphalt on a clay core", "on_clay_core", Status.NEGLIGIBLE)
    test.question("10.1 E.1", "a permeable revetment", "permeable", Status.NEGLIGIBLE)
    on_sand = (situation == "A") | (situation == "B")
    by_factor = np.where(test.is_open, _groundwater_by_factor(cases), np.nan)
    cases.derive("groundwater_level", by_factor, "m+NAP", "eq. 10.1", "eq. 10.1")
    water = np.where(on_sand | (situation == "C"), cases["groundwater_level"], np.nan)
    edge = np.fmin(cases["lower_level"], cases["sealed_level"] + 0 * cases["lower_level"])
    test.step(
        "10.1 E.3.1",
        "lower edge above the groundwater",
        edge + 0 * water,
        edge > water,
        Status.NEGLIGIBLE,
        water,
        "m+NAP",
    )
    needed = thickness_against_uplift(
        water - edge, cases["outer_slope"], cases["asphalt_density"], cases["water_density"]
    )
    present = cases["thickness"] + CLAY_SHARE * np.nan_to_num(cases["clay_thickness"])
    test.step(
        "eq. 10.2",
        "a layer that is heavy enough",
        present + 0 * needed,
        present > needed,
        Status.NEGLIGIBLE,
        needed,
        "m",
    )
    reduced = np.where(water - WORST_LEVEL * (water - edge) < mean, cases["reduction"] * needed, np.nan)
    test.step(
        "eq. 10.4",
        "heavy enough at the mean water level",
        present + 0 * reduced,
        present > reduced,
        Status.NEGLIGIBLE,
        reduced,
        "m",
    )

    cases.refuse(situation == "other", "situation", "is none for which the simple rules hold (10.1 E.2)")
    cases.need(
        "situation",
        "groundwater_level",
        "lower_level",
        "outer_slope",
        "thickness",
        "asphalt_density",
        "water_density",
        where=situation != "other",
    )
    reason = texts(len(cases), "the layer may lift, so a tailor-made test is needed (10.1 E.3)")
    return Outcomes(test.status, test.reason, np.full(len(cases), Status.OPEN), np.full(len(cases), np.nan), reason)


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
        wants_loads=lambda filled: filled("groundwater_factor") & ~filled("water_level"),
        site=zone.site(lambda filled: filled("situation") & ~(filled("lower_level") & filled("outer_slope"))),
        zone_edges=zone.EDGES,
    ),
)

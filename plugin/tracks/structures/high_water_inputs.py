"""What the high-water check takes, and the steps that it records."""

from __future__ import annotations

from ...calibration import safety_format
from ...calibration.safety_format import CLASSES, SERVICE_LIFE
from ...columns import STAYS, UP, Column, Range, positive
from ...conditions import Blank, Named, any_given
from ..common_inputs import question
from ..declaration import Route
from ..further_tables import FurtherTable
from ..steps import Quantity
from . import inputs

YEARS = (1, SERVICE_LIFE)
UNITY_CHECKS = FurtherTable("unity_checks", "Unity checks", ("unity_building_decree",))
PART_NAMES = ("design_resistance", "effect_per_head", "permanent_effect")
CHECKED = Named("the row takes the high-water check", any_given(*PART_NAMES))


def _unity_formula(head: str, factor: str) -> str:
    """The larger of 6.10a and 6.10b, over the resistance."""
    a = f"{factor} * E_G + {safety_format.COMBINATION_FACTOR} * E_h * {head}"
    b = f"{safety_format.REDUCTION_FACTOR} * {factor} * E_G + E_h * {head}"
    return f"max({a}, {b}) / R_d"


CORRECTION = Quantity("correction for overtopping", "-", "c")
TARGET = Quantity(
    "required reliability index", "-", "β_req", ("-Φinv(c * ω * P_signal / N)", "-Φinv(c * ω * P_lower / N)")
)
DESIGN_HEAD = {year: Quantity(f"design head, year {year}", "m", f"ΔH_{year}") for year in YEARS}
SELF_WEIGHT_FACTOR = {year: Quantity(f"self-weight factor, year {year}", "-", f"γ_G_{year}") for year in YEARS}
UNITY = {
    year: Quantity(
        f"unity check, Water Act, year {year}", "-", f"UC_{year}", (_unity_formula(f"ΔH_{year}", f"γ_G_{year}"),)
    )
    for year in YEARS
}
DECREE_HEAD = Quantity("design head, Building Decree", "m", "ΔH_B")
DECREE_UNITY = Quantity(
    "unity check, Building Decree",
    "-",
    "UC_B",
    tuple(
        _unity_formula("ΔH_B", f"{k_fi} * {safety_format.BUILDING_SELF_WEIGHT_FACTOR}")
        for _, k_fi, _ in CLASSES.values()
    ),
)
QUANTITIES = (
    CORRECTION,
    TARGET,
    *DESIGN_HEAD.values(),
    *SELF_WEIGHT_FACTOR.values(),
    *UNITY.values(),
    DECREE_HEAD,
    DECREE_UNITY,
)


# fmt: off
PART_INPUTS = inputs.per_part(
    Column("design_resistance", "For the high-water check, in place of a strength: the design resistance by the"
           " material's Eurocode, as a moment, force or stress.", "rekenwaarde_sterkte", valid=positive(1e12),
           clause="TNO 6.3", under_change=STAYS, needed=CHECKED, applies=Blank("strength"), helps=UP, symbol="R_d"),
    Column("effect_per_head", "That load effect per metre of head, in the same unit.", "effect_per_meter_verval",
           valid=positive(1e12), clause="TNO 6.3", under_change=STAYS, needed=CHECKED, symbol="E_h"),
    Column("permanent_effect", "Characteristic unfavourable effect of self-weight, in the same unit; 0 for none.",
           "effect_eigen_gewicht", valid=Range(0, 1e12), clause="TNO 6.3", under_change=STAYS,
           needed=CHECKED, symbol="E_G"),
)
INPUTS = (
    *PART_INPUTS,
    question("high_water_dominant", "High water dominates both strength and overtopping, which doubles the allowed"
             " probability. Blank: no.", "hoogwater_dominant", "TNO eq. 4.2", under_change=STAYS, applies=CHECKED),
    Column("consequence_class", "Adds the check of the Building Decree.", "gevolgklasse", kind="choice",
           choices=dict.fromkeys(CLASSES, ()), clause="TNO table 9", under_change=STAYS, applies=CHECKED),
    Column("service_life", "The check holds for up to 100 years.", "levensduur", unit="year", valid=Range(1, 1000),
           clause="TNO 6.1", under_change=STAYS, applies=CHECKED),
)
# fmt: on


ROUTE = Route(
    "highwatercheck",
    "STKWp: high-water check",
    "high-water-check.md",
    (*(each.name for each in INPUTS), "component", "structure_type", "stable", "material", "inner_level", "sheltered"),
    "<p>Checks each component with a unity check against the flood norm, and against the Building Decree,"
    " after TNO 2017 R10778. It is a route within STKWp: rows with a <i>strength</i> get the full"
    " calculation. It does not cover waves.</p>"
    "<p>The table <i>unity_checks</i> has each check beside the β that a unity check of 1 really reaches.</p>",
)

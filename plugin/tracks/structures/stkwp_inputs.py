"""The inputs of STKWp, and the ways in which they give a component's strength."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Flags
from ...columns import DOWN, RISES, STAYS, UP, WORKED_OUT, Column, Range, Spread, positive
from ...conditions import ALWAYS, Blank, Given, Named, NotZero, When, any_given, is_not, is_one_of, none_given, without
from ...models import collision, strength
from ...models.constants import WATER_WEIGHT
from ..cases import Cases
from ..common_inputs import EXPOSURE, LEVEL_SLIPS, level, question
from ..steps import Quantity
from . import high_water_inputs, inputs
from .inputs import CULVERT, LOW_SILL, PROBABILITY

LINEAR, QUADRATIC = "linear", "quadratic"
RESISTANCE = "kN/m² or kN/m"
_RESISTANCE = Range(0.1, 1e5)
_MATERIALS = {
    "steel": ("staal",),
    "azobe": ("azobé",),
    "tropical hardwood": ("tropisch hardhout",),
    "concrete": ("beton",),
    "other timber": ("overig hout",),
    "masonry": ("metselwerk",),
}
_ROUTES = ("strength", "characteristic_strength", "design_load", "moment_capacity")
_ABOUT_STRENGTH = (*_ROUTES, "material", "design_factor", "shear_capacity", "span", "girder_spacing", "condition")
LEVEL_BEHIND_SD = 0.1  # m
SHIP_INPUTS = ("levellings", "gate_energy", "ship_mass", "ship_speed", "closing_velocity")
_ABOUT_STABILITY = ("stability", "stability_sd", "stability_cov")
_ABOUT_SHIPS = (*SHIP_INPUTS, "locking_level")

# What a row is about. One that says nothing of that is a component whose strength is still to come.
BREAKS = Named(
    "the row describes a strength",
    none_given(*high_water_inputs.PART_NAMES)
    & (any_given(*_ABOUT_STRENGTH, "strength_sd", "strength_cov") | none_given(*_ABOUT_STABILITY, *_ABOUT_SHIPS)),
)
TILTS = Named("the row describes a stability", any_given(*_ABOUT_STABILITY))
COLLIDES = Named("the row describes ships", any_given(*_ABOUT_SHIPS))
RAMMED = COLLIDES & NotZero("levellings")
FLOWS = (BREAKS | RAMMED) & Blank("critical_level")
_LOADED = BREAKS | TILTS
_DERIVED = Blank("strength") & any_given(*_ROUTES[1:])
_GIRDER, _DESIGNED = Given("moment_capacity"), Given("design_load")
_NO_ROUTE = (
    without("characteristic_strength", "condition")
    & without("design_load", "design_factor", "condition")
    & without("moment_capacity", "shear_capacity", "span", "girder_spacing", "condition")
)
_NO_SPREAD = without("strength_cov") & (Blank("strength_sd") | _DERIVED)
_MODELS: dict[str, When] = {
    model: Named(
        f"inflow_model is {model}",
        is_one_of("inflow_model", model) | (Blank("inflow_model") & is_one_of("submerged", submerged)),
    )
    for model, submerged in ((LOW_SILL, "no"), (CULVERT, "yes"))
}
_OPENING = inputs.opening(FLOWS, without("submerged"), _MODELS, also_sill=RAMMED)
_OPENING["inflow_model"] = replace(
    _OPENING["inflow_model"],
    description="How water flows in. Blank: from submerged.",
    choices={name: _OPENING["inflow_model"].choices[name] for name in _MODELS},
)
_OPENING["sill_level"] = replace(_OPENING["sill_level"], applies=_LOADED | RAMMED)  # waves need it too
del _OPENING["inner_contact"]
_IN_WAVES = _LOADED & is_not("sheltered", "yes")
_MEAN_STRENGTH = f"γ_dR * R_k * exp({strength.FIVE_PERCENT} * sqrt(ln(1 + V_R ** 2)) + ln(1 + V_R ** 2) / 2)"
STRENGTH_VARIATION = Quantity("strength_cov", "-", "V_R")

# fmt: off
INPUTS = (
    inputs.part_name("component", "Name of the component or class of ships, where there are several.", "onderdeel"),
    replace(inputs.STRUCTURE_TYPE, description="What kind of structure it is. A lock needs a collision.",
            clause="20.1"),
    question("stable", "Instability was ruled out by other means, so that no row needs a stability.", "stabiel",
             "20.1", under_change=WORKED_OUT, asked_first=True),
    *inputs.per_part(
        Column("load_model", "Linear: the pressure at analysis_level, in kN/m². Quadratic: the force from there to"
               " top_level, in kN/m.", "belastingmodel", kind="choice",
               choices={LINEAR: ("lineair",), QUADRATIC: ("kwadratisch",)}, clause="manual 4.3", under_change=STAYS,
               needed=_LOADED),
        level("analysis_level", "Level of the member, or underside of the part.", "analysehoogte", None,
              "manual 4.3.2.2", under_change=STAYS, needed=_LOADED),
        level("top_level", "Top of the part.", "kerende_hoogte", 0.05, "manual 4.3.1.2", under_change=STAYS,
              needed=_LOADED & is_one_of("load_model", QUADRATIC), applies=_LOADED),
        level("level_behind", "Water level right behind the part. Blank: the inner level.", "waterstand_achter",
              LEVEL_BEHIND_SD, "manual 4.3.2.5", under_change=STAYS),
        Column("strength", "Load that the component bears. Blank: from the columns that follow.", "sterkte",
               unit=RESISTANCE, valid=_RESISTANCE, spread=Spread("lognormal"), clause="manual 4.3.2.3",
               under_change=STAYS, needed=BREAKS & _NO_ROUTE, helps=UP, symbol="R", formulas=(_MEAN_STRENGTH,)),
        Column("material", "Gives the strength's spread.", "materiaal", kind="choice", clause="manual 4.3.2.3",
               choices={name: _MATERIALS.get(name, ()) for name in strength.VARIATION_BY_MATERIAL}, under_change=STAYS,
               needed=BREAKS & _NO_SPREAD, applies=BREAKS | high_water_inputs.CHECKED),
        Column("characteristic_strength", "The strength's 5% quantile when new.", "karakteristieke_sterkte",
               unit=RESISTANCE, valid=_RESISTANCE, clause="manual C", under_change=STAYS,
               applies=BREAKS, symbol="R_k",
               formulas=("S_k * γ_design * γ_dC", "min(8 * M_R / L ** 2, 2 * Q_R / L) / s")),
        Column("design_load", "Characteristic load for which it was designed.", "ontwerpbelasting", unit=RESISTANCE,
               valid=_RESISTANCE, clause="manual 4.3.2.3", under_change=STAYS, applies=BREAKS, helps=UP, symbol="S_k"),
        Column("design_factor", "That design's material factor times its load factor.", "ontwerpfactor", unit="-",
               valid=Range(1, 4), clause="manual C", under_change=STAYS, needed=_DESIGNED, symbol="γ_design"),
        Column("design_reserve", "Allowed over acting stress in that design: 1 over its unity check.", "overcapaciteit",
               unit="-", valid=Range(0.2, 10), default=1.0, clause="manual 4.3.2.3", under_change=STAYS,
               applies=_DESIGNED, symbol="γ_dC"),
        Column("moment_capacity", "Representative moment that a simply supported girder bears.", "momentcapaciteit",
               unit="kNm", valid=positive(1e6), clause="manual 4.3.2.3", under_change=STAYS,
               applies=BREAKS, helps=UP, symbol="M_R"),
        Column("shear_capacity", "Representative shear force that it bears.", "dwarskrachtcapaciteit", unit="kN",
               valid=positive(1e6), clause="manual 4.3.2.3", under_change=STAYS, needed=_GIRDER, symbol="Q_R"),
        Column("span", "Span of the girder.", "overspanning", unit="m", valid=Range(0.1, 100), clause="manual 4.3.2.3",
               under_change=STAYS, needed=_GIRDER, symbol="L"),
        Column("girder_spacing", "Distance between the girders.", "hart_op_hart", unit="m", valid=Range(0.05, 10),
               unit_slips={"mm": 0.001}, clause="manual 4.3.2.3", under_change=STAYS, needed=_GIRDER, symbol="s"),
        Column("condition", "Share of a derived strength that ageing has left.", "conditiefactor", unit="-",
               valid=positive(1), unit_slips={"a percentage": 0.01}, clause="manual 4.3.2.3", under_change=STAYS,
               needed=_DERIVED, symbol="γ_dR"),
        Column("stability", "Load at which the structure slides or tilts; give its spread too.", "stabiliteit",
               unit=RESISTANCE, valid=_RESISTANCE, spread=Spread("lognormal"), clause="manual 4.4", under_change=STAYS,
               needed=TILTS, applies=is_not("stable", "yes"), helps=UP),
        Column("levellings", "Levellings with a ship that could break the gate and cause a flood.", "nivelleringen",
               unit="1/year", valid=Range(0, 1e5), clause="manual 4.5.1", under_change=STAYS,
               needed=COLLIDES, applies=ALWAYS),
        Column("collision_chance", "That the closed gate is hit, per levelling.", "aanvaarkans", kind="probability",
               unit="-", valid=PROBABILITY, default=collision.COLLISION_PER_LEVELLING, clause="manual 4.5.2",
               under_change=STAYS, applies=RAMMED),
        Column("gate_energy", "Mean energy that breaks the gate.", "bezwijkenergie", unit="kNm", valid=Range(1, 1e6),
               clause="manual 4.6.1", under_change=STAYS, needed=RAMMED, helps=UP),
        Column("ship_mass", "Mass of the ship, with the water that moves along.", "scheepsmassa", unit="t",
               valid=Range(1, 3e5), spread=Spread("normal", cov=0.2), unit_slips={"kg": 0.001}, clause="manual 4.6.2",
               under_change=STAYS, needed=RAMMED),
        Column("ship_speed", "Speed of the ship.", "aanvaarsnelheid", unit="m/s", valid=Range(0.05, 6),
               spread=Spread("normal", cov=0.55), clause="manual 4.6.4", under_change=STAYS, needed=RAMMED, helps=DOWN),
        Column("closing_velocity", "Mean flow velocity in which the other gate still shuts.", "sluitsnelheid",
               unit="m/s", valid=Range(0, 10), clause="manual 4.7.1", under_change=STAYS, needed=RAMMED),
        level("locking_level", "Outer level during those levellings; give its spread too. Blank: the year's highest.",
              "schutpeil", 0.0, "manual 4.7", under_change=RISES, applies=RAMMED),
    ),
    *high_water_inputs.INPUTS,
    replace(inputs.REPAIR, applies=BREAKS),
    replace(inputs.CRITICAL_LEVEL, applies=BREAKS | RAMMED),
    *_OPENING.values(),
    Column("identical_openings", "Openings of this width or area with like gates, which break together.",
           "aantal_openingen", unit="-", valid=Range(1, 100), default=1.0, clause="manual 4.8.7.1", under_change=STAYS,
           applies=FLOWS),
    inputs.INNER_LEVEL,
    *inputs.hinterland(FLOWS, searchable=False),
    replace(inputs.INFLOW_SHARE, applies=FLOWS),
    Column("berm_width", "Width of a berm in front of the wall.", "bermbreedte", unit="m", valid=Range(0, 200),
           default=0.0, clause="manual 4.3.1.1", under_change=STAYS, applies=_IN_WAVES),
    Column("berm_height", "Height of the sill above the toe of that berm.", "bermhoogte", unit="m", valid=Range(0, 30),
           default=0.0, unit_slips=LEVEL_SLIPS, clause="manual 4.3.1.3", under_change=STAYS, applies=_IN_WAVES),
    Column("waves_per_storm", "Number of waves, of which the highest counts.", "aantal_golven", unit="-",
           valid=Range(100, 1e6), default=5000.0, clause="manual 4.3.1.4", under_change=STAYS, applies=_IN_WAVES),
    Column("water_weight", "Unit weight of the water; 10.07 for sea water.", "volumegewicht_water", unit="kN/m³",
           valid=Range(9.7, 10.3), default=WATER_WEIGHT, clause="manual 5.3.2", under_change=STAYS),
    *EXPOSURE,
)
# fmt: on


def resolve_strength(cases: Cases, checked: Flags) -> None:
    """Give each component its mean strength and spread."""
    _refuse_mixed_routes(cases, checked)
    by_material = np.array([strength.VARIATION_BY_MATERIAL.get(name, np.nan) for name in cases["material"]])
    by_material[cases.given("strength_sd")] = np.nan
    cases.derive(STRENGTH_VARIATION.label, by_material, "-", "manual 4.3.2.3", "material")
    designed = strength.from_design_load(cases["design_load"], cases["design_factor"], cases["design_reserve"])
    cases.derive("characteristic_strength", designed, RESISTANCE, "manual 4.3.2.3", "design_load")
    girder = strength.from_girder(
        cases["moment_capacity"], cases["shear_capacity"], cases["span"], cases["girder_spacing"]
    )
    cases.derive("characteristic_strength", girder, RESISTANCE, "manual 4.3.2.3", "the girder")
    mean = strength.mean_strength(cases["characteristic_strength"], cases["strength_cov"], cases["condition"])
    cases.derive("strength", mean, RESISTANCE, "manual C", "characteristic_strength and condition")


def _refuse_mixed_routes(cases: Cases, checked: Flags) -> None:
    routes = np.sum([cases.given(name) for name in _ROUTES], axis=0)
    cases.refuse(routes > 1, "strength", f"can follow from one of {', '.join(_ROUTES)} only")
    cause = "is given beside a strength; give the component one of them"
    cases.refuse(checked & (routes > 0), "design_resistance", cause)
    cause = "is not applied to a given strength or design_resistance; put it in there, and leave this blank"
    cases.refuse((cases.given("strength") | checked) & (cases["condition"] < 1), "condition", cause)
    girder = cases.given("moment_capacity")
    cases.refuse(girder & (cases["load_model"] == QUADRATIC), "load_model", "must be linear for a girder")
    # The conversion needs a variation, and a material gives none beside a deviation.
    lacks_variation = _DERIVED.holds(cases.values) & cases.given("strength_sd") & cases.given("material")
    cases.refuse(
        lacks_variation, "strength_sd", "cannot serve a derived strength; leave it blank, or give strength_cov"
    )

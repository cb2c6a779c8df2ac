"""The made-up structures of the example, as the rows of their four tracks."""

from __future__ import annotations

from typing import Any

SLUICE, PUMPS, LOCK, CUT = "Inlet sluice", "Pumping station", "Lock", "Road cut"
# On a river the peak lasts days, not the six hours of a storm.
_BEHIND = {
    SLUICE: {"storage_area": 2.5e6, "storage_rise": 0.8, "critical_discharge": 3.0, "bed_width": 6},
    LOCK: {"storage_area": 6e6, "storage_rise": 0.9, "critical_discharge": 7.0, "bed_width": 14},
    CUT: {"storage_area": 1.5e6, "storage_rise": 0.2, "critical_discharge": 0.1, "bed_width": 7},
}
_ORDINARY = {"demountable": "no", "risk_analysis": "no"}


def _first(structure: str, **values: Any) -> dict[str, Any]:
    return {"structure": structure, **values, **_BEHIND[structure], "storm_duration": 48}


def _row(structure: str, **values: Any) -> dict[str, Any]:
    return {"structure": structure, **values}


# fmt: off
TABLES = {
    "htkw": [
        _first(SLUICE, crest_level=9.2, width=4),
        _row(PUMPS, height_by_dike="yes"),
        _first(LOCK, crest="gates", crest_level=7.6, width=12),
        _row(LOCK, crest="head", crest_level=8.7, width=15, fixed_wall="yes"),
        _first(CUT, crest_level=8.6, width=6),
    ],
    "bskw": [
        _first(SLUICE, inflow_model="low sill", width=4, sill_level=3.5, inner_level=5.2, openings_per_year=20,
               open_days=1, repair_days=1, non_closure_tree="doors and (slide or power)",
               components="doors = 1e-3; slide = 1e-2; power = 2e-3", repair_failure=0.5),
        _row(PUMPS, structure_type="pumping station", two_coupled_gates="yes", **_ORDINARY),
        _row(LOCK, structure_type="lock", equal_heights="yes", always_one_shut="yes", **_ORDINARY),
        _first(CUT, inner_contact="no", width=6, crest_level=6.0, open_factor=1, non_closure=5e-3),
    ],
    "stkwp": [
        _first(SLUICE, component="doors", structure_type="inlet sluice", load_model="linear", analysis_level=4.5,
               design_load=45, design_factor=1.5, condition=0.9, material="azobe", inflow_model="low sill", width=4,
               sill_level=3.5, inner_level=5.2),
        _row(SLUICE, component="floor", load_model="quadratic", analysis_level=3.5, top_level=9.2, stability=480,
             stability_cov=0.2),
        _row(PUMPS, component="check valve", structure_type="pumping station", stable="yes", inner_level=4.6,
             sheltered="yes", consequence_class="CC2", material="steel", design_resistance=72, effect_per_head=15,
             permanent_effect=0),
        _row(PUMPS, component="floor beam", material="concrete", design_resistance=330, effect_per_head=42,
             permanent_effect=95),
        _first(LOCK, component="gates", structure_type="lock", stable="yes", load_model="quadratic",
               analysis_level=0.5, top_level=8.3, strength=480, material="steel", inflow_model="low sill", width=12,
               sill_level=0.5, inner_level=4.2),
        _row(LOCK, component="class IV ships", levellings=10, gate_energy=3500, ship_mass=1800, ship_speed=0.7,
             closing_velocity=2, locking_level=4.4, locking_level_sd=0.6),
        _first(CUT, structure_type="cut", stable="yes", load_model="linear", analysis_level=6.1, moment_capacity=42,
               shear_capacity=90, span=6, girder_spacing=0.2, condition=1, material="aluminium",
               inflow_model="low sill", width=6, sill_level=6.0, inner_level=6.0),
    ],
    "pkw": [
        _row(SLUICE, path="under the floor", inner_level=5.0, on_piles="no", route="under", rule="lane",
             vertical_length=22, horizontal_length=18, soil="medium coarse sand"),
        _row(SLUICE, path="along the side", route="around", rule="bligh", horizontal_length=70,
             soil="medium fine sand"),
        _row(PUMPS, exit_filter="yes"),
        _row(LOCK, inner_level=4.0, on_piles="yes", no_outflanking="yes", route="under", rule="fragments",
             screens="7; 90; 6", aquifer_thickness=30),
        _row(CUT, inner_level=6.0, no_outflanking="yes", longest_screen=5),
    ],
}
# fmt: on

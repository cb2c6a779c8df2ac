"""The formulas that the dock fills in for structures. One is shown only if it gives the recorded value."""

import pytest

from dijktoets.plugin.report.explaining import explained
from studies import assess, layer, point

LINE = [{"return_period": 10.0**n, "water_level": 3 + n / 2, "wave_height": 0} for n in range(-1, 9)]
LAND = {"storage_area": 2e5, "storage_rise": 0.5, "critical_velocity": 2, "bed_depth": 1.5, "bed_width": 8}
PART = {"load_model": "linear", "analysis_level": 0.5, "material": "steel", "condition": 0.9}
STKWP = {"structure_type": "cut", "stable": True, "inner_level": 2.5, "critical_level": 3}
PATHS = [
    {"rule": "lane", "vertical_length": 8, "horizontal_length": 15, "soil": "silt"},
    {"rule": "bligh", "horizontal_length": 90, "creep_factor": 15},
    {"rule": "heave", "exit_screen": 3, "exit_head": 2},
    {"rule": "uplift", "cover_thickness": 2, "cover_weight": 16, "exit_head": 2, "required_factor": 1.5},
    {"rule": "sellmeijer", "horizontal_length": 60, "required_factor": 1.25}
    | {"aquifer_thickness": 20, "permeability": 5e-4, "d70": 2.5e-4},
]
CASES = {
    "htkw": ([{"crest_level": 5, "width": 6, **LAND}], ["q_c"]),
    "bskw": (
        [
            {"openings_per_year": 20, "open_days": 1, "repair_days": 1, "non_closure": 1e-3, "repair_failure": 0.5}
            | {"inflow_model": "culvert", "pipe_diameter": 0.9, "inner_level": 1, **LAND}
        ],
        ["P_open", "A", "q_c", "P_nc"],
    ),
    "stkwp": (
        [
            {"component": "a", "design_load": 45, "design_factor": 1.5, **PART, **STKWP},
            {"component": "b", "moment_capacity": 60, "shear_capacity": 90, "span": 6, "girder_spacing": 0.2, **PART},
        ],
        ["R_k", "R", "R_k", "R"],
    ),
    "stkwp, high-water check": (
        [{"design_resistance": 60, "effect_per_head": 10, "permanent_effect": 9, "consequence_class": "CC3", **STKWP}],
        ["β_req", "UC_1", "UC_100", "UC_B"],
    ),
    "pkw": (
        [{"path": row["rule"], "route": "under", "inner_level": 1, "on_piles": False, **row} for row in PATHS],
        ["ΔH", *["ΔH_c"] * 5],
    ),
    "stkwl": ([{"designed_to_hwbp": True, "loads_within_design": True, "strength_retained": False}], ["n_met"]),
}


@pytest.mark.parametrize("case", CASES)
def test_the_steps_get_their_formulas(case):
    table, (rows, symbols) = case.partition(",")[0], CASES[case]
    place = {"start_m": 0, "end_m": 1000} if table == "stkwl" else {"structure": "S"}
    structures = layer([point(500)], structure="S")
    steps = assess(structures=structures, loads=LINE, **{table: [place | row for row in rows]}).steps
    steps = steps[steps["track"].str.lower() == table]
    of_track = steps["structure"].isna() & steps["section"].isna()
    shown = [each.symbol for each in explained(steps[~of_track], steps[of_track]) if each.worked]
    assert sorted(shown) == sorted(symbols)

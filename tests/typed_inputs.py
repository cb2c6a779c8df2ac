"""What the tutorial types into the forms. It is made up."""

SOIL = {"water_level": 5, "polder_level": 1, "seepage_length": 60, "aquifer_thickness": 20, "permeability": "5e-4"}
SOIL |= {
    "d70": 0.00025,
    "cover_thickness": 2,
    "cover_weight": 17,
    "damping": 0.8,
    "foreign_elements": "no",
    "cover_breached": "no",
}

# The example's inlet sluice.
SLUICE = {"structure_type": "inlet sluice", "storage_area": 2500000, "storage_rise": 0.8, "critical_discharge": 3}
SLUICE |= {"bed_width": 6, "sill_level": 3.5, "inner_level": 5.2, "storm_duration": 48, "sheltered": "yes"}
OF_THE_SLUICE = {
    "HTKW": {"crest_level": 9.2, "width": 4},
    "BSKW": {"inflow_model": "low sill", "width": 4, "open_factor": 0.05, "non_closure": 0.001},
    "PKW": {
        "working_screen": "no",
        "inner_level": 5,
        "route": "under",
        "no_outflanking": "yes",
        "rule": "lane",
        "on_piles": "no",
        "vertical_length": 22,
        "horizontal_length": 18,
        "soil": "medium coarse sand",
    },
    "STKWp": {
        "load_model": "linear",
        "analysis_level": 4.5,
        "design_load": 45,
        "design_factor": 1.5,
        "material": "azobe",
        "condition": 0.9,
        "stable": "yes",
        "inflow_model": "low sill",
        "width": 4,
    },
}
LOADS = {1: 5.2, 10: 6.0, 1000: 7.2, 1_000_000: 8.4}

"""A made-up case for every track that does not pass, on a dike with loads, a profile, zones and a channel.

The dike is that of `studies.profile`: 5 m high on land at NAP, with 3.7 m+NAP of water at the norm.
"""

from typing import NamedTuple

import numpy as np
from shapely.affinity import translate
from shapely.geometry import box

from dijktoets.plugin.tracks.other.inn import CHECKLIST
from dijktoets.plugin.tracks.registry import BY_CODE
from dijktoets.plugin.tracks.revetments.da import CONDITIONS
from studies import ORIGIN, assess, dike, layer, line, point, profile

PASSING = {"NA", "Iv", "IIv", "IIIv", "FV_ET", "FV_GT"}
APART = 10_000.0  # m between the copies of the dike
DECADES = np.array([-1, 0, 1, 2, 3, 4, 5, 7, 10])


def load_line(level=2.0, height=1.5, period=4.5, **columns):
    return [
        {
            "return_period": 10.0**decade,
            "water_level": level + decade / 2,
            "wave_height": height * (0.72 + 0.08 * decade),
            "wave_period": period,
            "peak_period": 1.1 * period,
            **columns,
        }
        for decade in DECADES
    ]


def transect(*points):
    return [{"offshore_m": x, "level": z} for x, z in points]


def channel(edge=60, depth=15, slope=4):
    foot = edge + slope * depth
    return transect((10, 0), (edge, 0), (foot, -depth), (foot + 50, -depth))


def dune(back=-28):
    return transect((back - 30, 2), (back, 15), (-25, 15), (5, 3), (65, 0), (275, -3), (2000, -13))


# fmt: off
ZONES = {"outer_limit": 40, "inner_limit": 60, "outer_stability_limit": 25, "inner_stability_limit": 30,
         "crest_level": 5, "crest_width": 3, "outer_slope": 2.5, "inner_slope": 2.5, "outer_base_level": -1,
         "inner_base_level": -1, "water_level": 3.7, "four_h_from": "toe", "uplift_factor": 1.0}
SOIL_LAYERS = [
    {"soil_profile": "S", "top_level": None, "wet_weight": 18, "friction_angle": 26, "cohesion": 1},
    {"soil_profile": "S", "top_level": 0, "wet_weight": 14, "strength_ratio": 0.25, "strength_exponent": 0.8,
     "pop": 12},
    {"soil_profile": "S", "top_level": -4, "wet_weight": 20, "friction_angle": 33, "cohesion": 0, "aquifer": True},
]
DIKE = {"loads": load_line(), "profiles": profile(foreshore=(-80, 0)), "transects": channel()}
CALM = DIKE | {"loads": load_line(height=0.2, period=2.0)}
COAST = {"loads": load_line(3.3, 9.0, 12.0), "transects": dune()}
SETTINGS = [{"track": code, "n": 2} for code in ("GEKB", "GEBU", "HTKW")]

FACTOR = {"safety_factor": 0.95, "model_factor": 1.06, "dune": False, "structural_elements": False}
SLIDE = {"soil_profile": "S", "polder_level": -0.5, "daily_phreatic_level": 1.0, "dike_type": "clay",
         "daily_aquifer_head": 0.2, "foreshore_length": 20, "leakage_length": 200, "intrusion_length": 1.0,
         "traffic_load": 13, "traffic_width": 2.5}
PIPING = {"water_level": 3.7, "polder_level": -0.6, "exit_level": -0.2, "seepage_length": 45, "aquifer_thickness": 25,
          "permeability": 5e-4, "d70": 2.5e-4, "cover_thickness": 1.5, "cover_weight": 16, "damping": 0.8,
          "cover_breached": False, "dune_or_structure": False, "sand_on_sand": False, "foreign_elements": False}
SPREADS = {"seepage_length_cov": 0.1, "aquifer_thickness_sd": 2.0, "permeability_cov": 0.5, "d70_cov": 0.12,
           "cover_thickness_sd": 0.3, "cover_weight_sd": 0.5, "damping_sd": 0.05, "exit_level_sd": 0.1}
SLOPE = {"present": True, "lower_level": 0.3, "upper_level": 4.8, "outer_slope": 3}
STORM = {"mean_level": 0.1, "storm_duration": 35, "peak_duration": 4, "tidal_amplitude": 0.5}
STEENTOETS = dict.fromkeys(("zts_met", "zaf_met", "zmg_met", "zmo_met"), True)
HINTERLAND = {"storage_area": 2e5, "storage_rise": 0.5, "storm_duration": 6, "critical_discharge": 0.3,
              "bed_width": 8, "collapse_probability": 1.0}
OPENING = {"inflow_model": "low sill", "width": 6, "sill_level": -2.0, "inner_level": -0.4}
CHANNEL = {"influence_limit": 40, "channel_edge": 60, "toe_distance": 18, "edge_level": -0.2, "bottom_level": -15,
           "channel_slope": 4, "steepest_slope": 3.5}
LOOSE_SAND = {"fully_protected": False, "made_ground": False, "mean_level": 0.1, "years_ahead": 6, "low_level": -1.5,
              "d50": 1.8e-4, "d15": 1.1e-4, "state_parameter": -0.03, "cohesive_layers": "some", "mobility": 0.5}
UNCOMPENSATED = {"compensated": False, "compensation_met": False}
HOUSE = box(*(ORIGIN + np.array([500, -22])), *(ORIGIN + np.array([510, -12])))


class Case(NamedTuple):
    track: str
    row: dict
    surroundings: dict = DIKE
    shape: object = None
    """Of an object."""
    route: str = ""

    @property
    def name(self):
        return f"{self.track} {self.route}".strip()


CASES = [
    Case("STBI", FACTOR),
    Case("STBI", SLIDE | {"uplift_limit": 1.2}, route="computed"),
    Case("STBU", FACTOR),
    Case("STBU", SLIDE | {"low_level": 0.3}, route="computed"),
    Case("STPH", PIPING | SPREADS),
    Case("STPH", PIPING | SPREADS | {"water_level": None, "method": "probabilistic"}, route="probabilistic"),
    Case("STMI", {"dune_or_structure": False, "toe_drained": False, "all_clay": False, "sandy_slope": True,
                  "clay_core_level": 1.5, "equilibrium_met": False, "seepage_level": 3.5, "natural_slope": 25,
                  "inner_slope": 1.5, "crest_width": 2, "crest_level": 5, "ground_level": 0.1},
         CALM | {"profiles": profile(outer_crest=(-1, 5), inner_crest=(1, 5), inner_toe=(8.5, 0))}),
    Case("AGK", SLOPE | STORM | {"asphalt": "asphalt concrete", "thickness": 0.12, "water_system": "wadden sea",
                                 "groundwater_level": 0.2, "on_sand": True, "strength_variation": 0.25,
                                 "flexural_strength": 1.5, "elastic_modulus": 9000, "soil_modulus": 40}),
    Case("AWO", SLOPE | {"on_clay_core": False, "permeable": False, "situation": "A", "groundwater_level": 3.0,
                         "mean_level": 0.1, "thickness": 0.15, "asphalt_density": 2300, "water_density": 1025}),
    Case("GEBU", SLOPE | STORM | {"clay_dike": False, "sod": "open"}),
    Case("GABU", {"on_clay_core": False, "sand_wedge": False, "clay_thickness": 0.5, "outer_slope": 3,
                  "clay_density": 1700, "water_density": 1000, "wave_height": 1.5, "sheltered": False}),
    Case("GEKB", {"sod": "open", "inner_slope": 3, "clay_thickness": 0.8, "crest_level": 5.0, "roughness": 1.0,
                  "sheltered": False, "orientation": 5}),
    Case("GABI", {"dike_soil": "other clay", "toe_drained": False, "inner_slope": 3, "cover_stable": False,
                  "water_level": 3.7, "roughness": 1.0, "sheltered": False}),
    Case("ZST", SLOPE | STORM | {"top_layer": "nordic stone", "special_case": False, "thickness": 0.2,
                                 "relative_density": 1.65, "tested_period": 1e5} | STEENTOETS),
    Case("ZST", SLOPE | {"top_layer": "concrete columns", "special_case": False, "ztg_met": False}
         | STEENTOETS | {"tested_period": 3000}, route="answered"),
    Case("DA", {column.name: bool(answer) for column, answer in CONDITIONS}
         | {"present": True, "hard_elements": False, "d50": 225e-6, "design_level": 5.3, "design_wave_height": 9,
            "design_wave_period": 13}, COAST),
    Case("HTKW", HINTERLAND | {"height_by_dike": False, "crest_level": 3.6, "width": 6, "nose_factor": 1.0,
                               "fixed_wall": False, "sheltered": False}),
    Case("BSKW", HINTERLAND | OPENING | {"structure_type": "inlet sluice", "open_factor": 0.5, "non_closure": 0.01,
                                         "repair_failure": 0.5}),
    Case("PKW", {"exit_filter": False, "enclosed_by_clay": False, "on_piles": False, "no_outflanking": True,
                 "water_level": 3.7, "inner_level": -0.4, "route": "under", "rule": "lane", "vertical_length": 8,
                 "horizontal_length": 24, "soil": "very fine sand"}),
    Case("PKW", {"on_piles": False, "no_outflanking": True, "inner_level": -0.4, "route": "under", "rule": "sellmeijer",
                 "horizontal_length": 40, "aquifer_thickness": 20, "permeability": 5e-4, "d70": 2.5e-4,
                 "required_factor": 1.25}, route="by Sellmeijer"),
    Case("STKWp", HINTERLAND | OPENING | {"structure_type": "inlet sluice", "stable": True, "load_model": "linear",
                                          "analysis_level": -1.0, "top_level": 5.0, "strength": 55,
                                          "strength_cov": 0.15, "repair_failure": 1.0}),
    Case("STKWl", {"designed_to_hwbp": True, "loads_within_design": False, "strength_retained": True}),
    Case("VLGA", {"influence_limit": 40, "channel_edge": 60, "toe_distance": 18, "erosion_width": 30,
                  "foreshore_covered": False, "revetment_met": False, "water_level": 3.7, "wave_height": 2.2},
         DIKE | {"loads": load_line(height=2.2)}),
    Case("VLAF", CHANNEL | {"pure_clay": False, "safety_factor": 0.75, "channel_slope": 3, "steepest_slope": 2.5},
         DIKE | {"transects": channel(slope=3)}),
    Case("VLZV", CHANNEL | LOOSE_SAND),
    Case("VLZV", LOOSE_SAND, DIKE | {"transects": channel(45, 12, 4.2)}, route="computed reach"),
    Case("NWObe", UNCOMPENSATED | {"depth": 2.5, "basement": "cellar", "ground_level": 1.0}, shape=HOUSE),
    Case("NWObo", UNCOMPENSATED | {"height": 20, "stem_diameter": 0.6, "several_stems": False, "crown_diameter": 12,
                                   "stands_on": "inner slope", "lean": 5, "pruned": False, "high_groundwater": True,
                                   "ground_level": 3.0}, shape=point(500, -9)),
    Case("NWOkl", UNCOMPENSATED | {"pipe_kind": "pipe", "drilled": False, "material": "steel", "pressure": 1.6,
                                   "diameter": 600, "disturbance": 12, "simple_nen_met": False,
                                   "detailed_nen_met": False}, shape=line((500, 100), (500, -100))),
    Case("NWOoc", UNCOMPENSATED | {"depth": 2.5, "ground_level": 1.0, "size": "large"}, shape=HOUSE),
    Case("HAV", {"harbour_dam": True, "reduces_loads": True, "water_system": "sea", "core": "sand under clay",
                 "vertical_elements": True, "htkw_met": False, "stkwl_met": True}
         | dict.fromkeys(("stbu_met", "stmi_met", "foreshore_met", "objects_met", "revetments_met"), True)),
    Case("INN", {column.name: True for column in CHECKLIST}
         | {"innovation": True, "probability_analysis": False, "behaves_well": False}),
]
# fmt: on


def copies(case, rows):
    """The verdicts of these rows, from one run in which each has a copy of the case's dike to itself."""
    track, names = BY_CODE[case.track], [f"T{number}" for number in range(len(rows))]

    def moved(shape):
        return [
            translate(shape, yoff=APART * (number % 20), xoff=APART * (number // 20)) for number in range(len(rows))
        ]

    def on_each(table, **place):
        return [{**row, **place, "trajectory": name} for name in names for row in table]

    whole = {"start_m": 0, "end_m": 1000}
    layers = {name: on_each(table, chainage_m=500) for name, table in case.surroundings.items()}
    defence = "dune" if case.surroundings is COAST else None
    layers["trajectories"] = dike(*moved(line((0, 0), (1000, 0))), trajectory=names, defence=defence)
    layers |= {"sections": on_each([whole], section="A"), "zones": on_each([ZONES], **whole)}
    layers |= {"soil": SOIL_LAYERS, "settings": on_each(SETTINGS)}
    if track.objects:
        layers[track.table] = layer(moved(case.shape), **{name: [row[name] for row in rows] for name in rows[0]})
    elif track.at_structures:
        layers["structures"] = layer(moved(point(500)), structure=names)
        layers[track.table] = [{**row, "structure": name} for name, row in zip(names, rows)]
    else:
        layers[track.table] = [{**row, "trajectory": name, "section": "A"} for name, row in zip(names, rows)]
    result = assess(options={"tracks": [case.track]}, **layers)
    verdicts = result.structures if track.at_structures else result.sections
    return verdicts[verdicts["track"] == case.track].set_index("trajectory").loc[names]

"""STBI and STBU from a profile and its soil."""

import numpy as np
import pytest
from shapely import wkt

from studies import WHOLE, assess, only, profile, step

BODY = {"soil_profile": "S", "top_level": None, "wet_weight": 18, "friction_angle": 28, "cohesion": 3}
CLAY = {
    "soil_profile": "S",
    "top_level": 0,
    "wet_weight": 15,
    "strength_ratio": 0.3,
    "strength_exponent": 0.8,
    "pop": 20,
}
SAND = {"soil_profile": "S", "top_level": -4, "wet_weight": 20, "friction_angle": 33, "cohesion": 0, "aquifer": "yes"}
WATER = {"water_level": 4, "polder_level": -0.5, "daily_phreatic_level": 1, "dike_type": "clay", "traffic_load": 0}
AQUIFER = {"daily_aquifer_head": 0, "foreshore_length": 100, "leakage_length": 100, "intrusion_length": 1}
OWN = {"stbi": {"uplift_limit": 1.2}, "stbu": {"low_level": 1}}
NO_AQUIFER = dict.fromkeys(AQUIFER)
DRY = {"water_level": -19, "polder_level": -19, "daily_phreatic_level": -19, "phreatic_level": -19, **NO_AQUIFER}


def run(track="stbi", soil=(BODY, CLAY, SAND), profiles=None, **inputs):
    row = {**WHOLE, "soil_profile": "S", **WATER, **AQUIFER, **OWN[track], **inputs}
    return assess(**{track: [row]}, soil=list(soil), profiles=profiles or profile())


def factor(**changes):
    return run(**changes).slip_surfaces["safety_factor"].item()


def test_dry_sand_slides_as_an_infinite_slope():
    sand = {**BODY, "friction_angle": 33, "dilatancy": 33, "cohesion": 0}
    assert factor(soil=[sand], **DRY) == pytest.approx(3 * np.tan(np.radians(33)), rel=0.02)


def test_cohesive_soil_meets_taylors_stability_number():
    """0.181 for φ = 0 and a slope below 53° on a deep layer (Taylor, 1937); 20 m of soil comes near that."""
    clay = {**BODY, "friction_angle": 0, "cohesion": 20}
    rock = {**BODY, "top_level": -20, "friction_angle": 45, "cohesion": 300}
    result = run(
        soil=[clay, rock],
        profiles=profile(inner_toe=(8, 0), outer_crest=(-60, 5), outer_toe=(-70, 0), foreshore=None),
        **DRY,
    )
    assert step(result, "safety factor, Bishop") == pytest.approx(20 / (0.181 * 18 * 5), rel=0.03)


def test_the_verdict_follows_from_the_lowest_factor_and_keeps_its_surface():
    result = run()
    (surface,) = result.slip_surfaces.itertuples()
    assert surface.safety_factor == min(step(result, f"safety factor, {name}") for name in ("Bishop", "Uplift-Van"))
    assert only(result, "STBI").beta == pytest.approx((surface.safety_factor / 1.06 - 0.41) / 0.15)
    line, ground = wkt.loads(surface.slip_surface), wkt.loads(surface.ground)
    assert max(ground.distance(end) for end in line.boundary.geoms) < 0.02
    assert surface.entry_m <= 3 < surface.exit_m
    assumed = result.steps.loc[result.steps["source"] == "assumption", "quantity"]
    assert "phreatic level under the inner crest line" in set(assumed)


def test_a_higher_load_or_a_weaker_soil_is_never_safer():
    plain = factor()
    ditch = {
        "ditch_near_edge": (19, 0),
        "ditch_near_bottom": (21, -1.5),
        "ditch_far_bottom": (23, -1.5),
        "ditch_far_edge": (25, 0),
    }
    for worse in (
        {"water_level": 4.8},
        {"traffic_load": 13, "traffic_width": 2.5},
        {"foreshore_length": 10},
        {"intrusion_length": 3},
        {"uplift_limit": 2},
        {"phreatic_level": 4},
        {"soil": [BODY, {**CLAY, "pop": 10}, SAND]},
        {"profiles": profile(inner_toe=(13, 0))},
        {"profiles": profile(**ditch)},
    ):
        assert factor(**worse) < plain, worse
    assert factor(profiles=profile(inner_berm_foot=(12, 2), inner_berm_edge=(24, 1.8), inner_toe=(30, 0))) > plain


def test_a_symmetric_dry_dike_is_as_stable_outward_as_inward():
    soil = [BODY, CLAY, {**SAND, "aquifer": "no"}]
    assert factor(track="stbu", soil=soil, **DRY, low_level=-19) == pytest.approx(factor(soil=soil, **DRY), rel=0.005)


def test_stbu_passes_or_fails_and_suffers_from_a_deeper_fall():
    assert factor(track="stbu", low_level=0) < factor(track="stbu", low_level=3)
    assert run("stbu").slip_surfaces["exit_m"].item() < -3
    strong, weak = ([BODY, {**CLAY, "strength_ratio": ratio}, SAND] for ratio in (0.4, 0.15))
    assert [only(run("stbu", soil), "STBU").category for soil in (strong, weak)] == ["IIv", "Vv"]


def test_scenarios_are_weighed_on_each_profile():
    soft = [{**layer, "soil_profile": "soft"} for layer in (BODY, {**CLAY, "pop": 10}, SAND)]
    row = {**WHOLE, **WATER, **AQUIFER, **OWN["stbi"]}
    rows = [{**row, "soil_profile": name, "scenario": name, "weight": w} for name, w in (("S", 0.8), ("soft", 0.2))]
    steep = profile(800, "steep", inner_toe=(15, 0))
    result = assess(stbi=rows, soil=[BODY, CLAY, SAND, *soft], profiles=profile(200) + steep)
    alone = [only(run(soil=[BODY, {**CLAY, "pop": pop}, SAND], profiles=steep), "STBI").probability for pop in (20, 10)]
    assert len(result.slip_surfaces) == 4
    assert only(result, "STBI").probability == pytest.approx(np.dot(alone, [0.8, 0.2]))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"soil_profile": "other"}, "the table soil has no 'other'"),
        ({"soil": []}, "the table soil has no 'S'"),
        ({"soil": [BODY, {**CLAY, "pop": None}, SAND]}, "row 2, column pop: is blank"),
        ({"soil": [BODY, {**CLAY, "wet_weight": 1500}, SAND]}, "looks like kg/m³"),
        ({"soil": [CLAY, SAND]}, "no layer as high as the crest"),
        (
            {
                "soil": [BODY, {**CLAY, "strength_ratio": 0.05, "pop": 60, "strength_exponent": 1, "wet_weight": 10}],
                **NO_AQUIFER,
            },
            "edge of the search",
        ),
        ({"profiles": profile(inner_toe=None)}, "has no inner toe"),
        ({"profiles": profile(hinterland=None)}, "give the profile a hinterland point"),
        ({"leakage_length": None}, "column leakage_length: is blank"),
        ({"traffic_load": None}, "column traffic_load: is blank"),
        ({"water_level": 5.2}, "is above the crest"),
        ({"safety_factor": 1.5}, "give one of them"),
    ],
)
def test_no_verdict(changes, cause):
    verdict = only(run(**changes), "STBI")
    assert verdict.category == "VIIv"
    assert cause in verdict.reason


def test_without_a_profile_the_section_is_grey():
    verdict = only(assess(stbi=[{**WHOLE, "soil_profile": "S", **WATER}], soil=[BODY]), "STBI")
    assert (verdict.category, "no profiles or elevation model" in verdict.reason) == ("VIIv", True)


SAFE = {"structural_elements": "no", "peat_in_dike": "no", "safe_width_ratio": 1.1, "water_level": 3.3}


@pytest.mark.parametrize("track", ["stbi", "stbu"])
@pytest.mark.parametrize(
    ("inputs", "category"),
    [
        ({"dune": "yes"}, "VIIv"),  # until DA takes the section
        ({"structural_elements": "yes"}, "VIIv"),
        (SAFE, "Iv"),
        ({**SAFE, "safe_width_ratio": 1.3}, "VIIv"),
        ({**SAFE, "water_level": 3.4}, "VIIv"),
        ({**SAFE, "peat_in_dike": "yes"}, "VIIv"),
        ({**SAFE, "peat_in_dike": None}, "VIIv"),
        ({**SAFE, "structural_elements": None}, "VIIv"),
        ({**SAFE, "crest_width": 31}, "VIIv"),
    ],
)
def test_simple_test(track, inputs, category):
    result = assess(**{track: [{**WHOLE, "safety_factor": None, **inputs}]}, profiles=profile())
    assert only(result, track.upper()).category == category


def test_the_simple_test_outward_needs_a_foreshore():
    result = assess(stbu=[{**WHOLE, **SAFE}], profiles=profile(foreshore=(-27, 0)))
    assert only(result, "STBU").category == "VIIv"


def test_traffic_does_not_punch_through_a_drained_crest():
    surface = run(traffic_load=13, traffic_width=2.5).slip_surfaces
    assert surface["lowest_level"].item() < 0

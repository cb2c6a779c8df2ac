"""STMI, GABI and GABU: every branch of chapters 8, 14 and 12."""

import numpy as np
import pytest

from studies import WHOLE, assess, gumbel_loads, only, profile, step

CALM, ROUGH = (gumbel_loads(wave_height=height, wave_period=3.5) for height in (0.2, 1.0))
WASHOUT = {"seepage_level": 2, "natural_slope": 30}


def run(track, loads=CALM, profiles=None, **inputs):
    return assess(**{track: [{**WHOLE, **inputs}]}, loads=loads, profiles=profiles or profile())


@pytest.mark.parametrize(
    ("inputs", "category", "cause"),
    [
        ({"dune_or_structure": "yes"}, "NA", "E.1"),
        ({"toe_drained": "yes"}, "Iv", "drained"),
        ({"clay_core_level": 4.1}, "Iv", "clay core"),
        ({"clay_core_level": 3.9}, "VIIv", "seepage_level"),
        ({"all_clay": "yes"}, "Iv", "all clay"),
        ({"sandy_slope": "yes", "inner_slope": 5.1}, "Iv", "flatter than 1:5"),
        ({"sandy_slope": "yes", "inner_slope": 5}, "VIIv", "seepage_level"),
        ({"sandy_slope": "no", "inner_slope": 6}, "VIIv", "seepage_level"),
        ({"all_clay": "no", "loads": ROUGH}, "VIIv", "hands this place to GABI"),
        ({"overtopping": 0.1, "equilibrium_met": "yes"}, "IIv", "G.2.a"),
        ({"equilibrium_met": "yes", "loads": gumbel_loads()}, "VIIv", "lacks loads"),
        ({"equilibrium_met": "no", **WASHOUT}, "IIv", "G.2.b"),
        ({**WASHOUT, "seepage_level": 5, "inner_slope": 1.5, "crest_width": 3}, "VIIv", "can lower the crest"),
        ({**WASHOUT, "seepage_level": -1}, "VIIv", "not above the inner toe"),
        ({**WASHOUT, "crest_level": -5}, "VIIv", "crest_level: is not above the inner toe"),
    ],
)
def test_stmi(inputs, category, cause):
    verdict = only(run("stmi", **inputs), "STMI")
    assert (verdict.category, cause in verdict.reason) == (category, True), verdict.reason


@pytest.mark.parametrize(
    ("inputs", "category"),
    [
        ({"dike_soil": "firm clay"}, "Iv"),
        ({"dike_soil": "firm clay", "inner_slope": 2.9}, "VIIv"),
        ({"dike_soil": "other clay", "inner_slope": 4}, "Iv"),
        ({"dike_soil": "other clay"}, "VIIv"),
        ({"dike_soil": "sand", "inner_slope": 5}, "Iv"),
        ({"dike_soil": "sand", "inner_slope": 4.9}, "VIIv"),
        ({"dike_soil": "sand", "toe_drained": "yes"}, "Iv"),
        ({"dike_soil": "other clay", "toe_drained": "yes"}, "VIIv"),
        ({"dike_soil": "peat", "inner_slope": 9}, "VIIv"),
        ({"dike_soil": "peat", "loads": CALM}, "Iv"),
        ({"dike_soil": "peat", "loads": gumbel_loads(4), "sheltered": "yes"}, "VIIv"),
        ({"dike_soil": "peat", "loads": gumbel_loads()}, "VIIv"),
        ({"overtopping": 0.1}, "Iv"),
        ({"overtopping": 0.11, "cover_stable": "yes"}, "IIv"),
        ({"overtopping": 0.11, "cover_stable": "no"}, "Vv"),
    ],
)
def test_gabi(inputs, category):
    assert only(run("gabi", **{"loads": ROUGH, **inputs}), "GABI").category == category


@pytest.mark.parametrize("periods", [1, 2])
@pytest.mark.parametrize(("track", "inputs"), [("gabi", {"dike_soil": "peat"}), ("stmi", {"equilibrium_met": "yes"})])
def test_waves_of_commoner_storms_give_no_discharge_at_the_norm(track, inputs, periods):
    verdict = only(run(track, CALM[:periods], water_level=4, **inputs), track.upper())
    assert (verdict.category, "the loads do not reach the norm" in verdict.reason) == ("VIIv", True), verdict.reason


def test_the_discharge_at_the_norm_is_taws_design_formula():
    freeboard, breaker = 5 - 2 - 0.25 * np.log(3000), (1 / 3) / np.sqrt(2 * np.pi / (9.81 * 3.5**2))
    breaking = 0.067 * np.sqrt(3) * breaker * np.exp(-4.3 * freeboard / breaker)
    expected = 1000 * np.sqrt(9.81) * min(breaking, 0.2 * np.exp(-2.3 * freeboard))
    assert step(run("gabi", ROUGH, dike_soil="peat"), "overtopping") == pytest.approx(expected, rel=1e-3)


CLAY = {"sand_wedge": "no", "clay_thickness": 0.5, "clay_density": 1800, "water_density": 1000}


@pytest.mark.parametrize(
    ("inputs", "category"),
    [
        ({"on_clay_core": "yes", "loads": gumbel_loads()}, "Iv"),
        ({**CLAY, "clay_thickness": 1.1}, "Iv"),
        ({**CLAY, "clay_thickness": 1.1, "sand_wedge": "yes"}, "VIIv"),
        ({**CLAY, "clay_thickness": 1.1, "sand_wedge": None}, "VIIv"),
        ({**CLAY, "clay_thickness": 1.1, "loads": gumbel_loads()}, "VIIv"),
        (CLAY, "IIv"),
        ({**CLAY, "wave_height": 1.2}, "Vv"),
        ({**CLAY, "outer_slope": 2.5}, "VIIv"),
        ({**CLAY, "water_density": None}, "VIIv"),
    ],
)
def test_gabu(inputs, category):
    assert only(run("gabu", **{"loads": ROUGH, **inputs}), "GABU").category == category


def test_gabus_rule_by_hand():
    ratio = 1.0 / (0.8 * 0.5 * np.cos(np.arctan(1 / 3)))
    assert step(run("gabu", ROUGH, **CLAY), "wave height over the clay's weight") == pytest.approx(ratio)

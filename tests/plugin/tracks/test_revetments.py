"""GEBU, AGK, AWO and ZST: every step, and the repeating of a test for each category."""

import numpy as np
import pytest
from shapely.geometry import box

from dijktoets.plugin.tracks.revetments.agk import safety_factor
from studies import ORIGIN, WHOLE, assess, dike, layer, only, profile, step

ZONE = {**WHOLE, "lower_level": 1.0, "upper_level": 6.0, "outer_slope": 4}
STORM = {"mean_level": 0, "storm_duration": 35, "peak_duration": 4, "tidal_amplitude": 0}
GRASS = {**ZONE, **STORM, "sod": "closed"}
SITE = {"asphalt": "wab", "groundwater_level": 0.5, "water_system": "11", "on_sand": "yes", "strength_variation": 0.2}
PLATE = {"thickness": 0.3, "elastic_modulus": 10_000, "flexural_strength": 3.0, "soil_modulus": 60}
ASPHALT = {**ZONE, **STORM, **SITE, **PLATE}
UPLIFT = {**ZONE, "situation": "A", "groundwater_level": 3, "asphalt_density": 2300, "water_density": 1025}
MET = dict.fromkeys(("ztg_met", "zts_met", "zaf_met", "zmg_met", "zmo_met"), "yes")
STONE = {**ZONE, "top_layer": "concrete columns", "special_case": "no", **MET}
NORDIC = {**STONE, **STORM, "top_layer": "nordic stone", "ztg_met": None, "thickness": 0.4, "relative_density": 1.65}
SETTINGS = [{"track": "GEBU", "n": 1}]


def loads(height=1.0, growth=0.0, periods=(1, 10, 1e3, 1e9)):
    """The waves have this height at the norm, and grow by `growth` with each tenfold return period."""
    rows = [{"return_period": period, "water_level": 2 + 0.5 * np.log10(period)} for period in periods]
    waves = [max(height + growth * np.log10(period / 3000), 0.05) for period in periods]
    return [{**row, "wave_height": each, "wave_period": 4.0} for row, each in zip(rows, waves)]


def run(code, row, waves=None, framework="wbi2017", **layers):
    return assess(framework, **{code.lower(): [row], "loads": waves or loads(), "settings": SETTINGS, **layers})


def verdict(code, row, waves=None, framework="wbi2017", **layers):
    return only(run(code, row, waves, framework, **layers), code)


def load(level, height, period=4.0):
    return {"design_level": level, "design_wave_height": height, "design_wave_period": period}


@pytest.mark.parametrize("code", ["GEBU", "AGK", "AWO", "ZST"])
def test_an_absent_revetment_is_not_relevant(code):
    assert verdict(code, {**WHOLE, "present": "no"}).category == "NA"


@pytest.mark.parametrize(
    ("code", "row", "clause"),
    [
        ("GEBU", {"clay_dike": "yes", "wave_height": 0.6}, "11.1 E.1"),
        ("GEBU", {"clay_dike": "yes", "wave_height": 0.61}, None),
        ("GEBU", {"clay_core_level": 4.5, "water_level": 4, "wave_height": 0.6}, "11.1 E.1"),
        ("GEBU", {"clay_core_level": 4.49, "water_level": 4, "wave_height": 0.6}, None),
        ("GEBU", {"sod": "open", "wave_height": 0.24}, "11.1 E.3"),
        ("GEBU", {"sod": "closed", "wave_height": 0.25}, None),
        ("GEBU", {"sod": "fragmentary", "wave_height": 0.1}, None),
        ("AGK", {"lower_level": 4.51, "water_level": 4, "wave_height": 2}, "9.1 E.1"),
        ("AGK", {"lower_level": 4.5, "water_level": 4, "wave_height": 2}, None),
        ("AGK", {"lower_level": 9, "upper_level": 1, "water_level": 4, "wave_height": 2}, None),
        ("AGK", {"wave_height": 0.49}, "9.1 E.2"),
        ("AGK", {"wave_height": 0.5}, None),
        ("AGK", {"asphalt": "v&zg", "light_grading": "yes", "stone_diameter": 0.2, "thickness": 0.3}, "9.1 E.3"),
        ("AGK", {"asphalt": "v&zg", "light_grading": "yes", "stone_diameter": 0.2, "thickness": 0.29}, None),
        ("AGK", {"asphalt": "v&zg", "light_grading": "no", "stone_diameter": 0.2, "thickness": 0.3}, None),
        ("AGK", {"asphalt": "vzg", "light_grading": 1, "stone_diameter": 0.2, "thickness": 1, "wave_height": 3}, None),
        ("AWO", {"on_clay_core": "yes"}, "10.1 E.1"),
        ("AWO", {"permeable": "yes"}, "10.1 E.1"),
        ("AWO", {**UPLIFT, "lower_level": 3.01}, "10.1 E.3.1"),
        ("AWO", {**UPLIFT, "lower_level": 3.01, "sealed_level": 1}, None),
        ("AWO", {**UPLIFT, "lower_level": 3.01, "situation": "other"}, None),
        ("AWO", {**UPLIFT, "thickness": 0.34}, "eq. 10.2"),
        ("AWO", {**UPLIFT, "thickness": 0.33}, None),
        ("AWO", {**UPLIFT, "thickness": 0.2, "clay_thickness": 0.22, "situation": "B"}, "eq. 10.2"),
        ("AWO", {**UPLIFT, "thickness": 0.2, "clay_thickness": 0.2, "situation": "B"}, None),
        ("AWO", {**UPLIFT, "thickness": 0.31, "mean_level": 2, "reduction": 0.9}, "eq. 10.4"),
        ("AWO", {**UPLIFT, "thickness": 0.31, "mean_level": 1.9, "reduction": 0.9}, None),
    ],
)
def test_simple_steps(code, row, clause):
    found = verdict(code, {**WHOLE, **row})
    assert found.category == ("Iv" if clause else "VIIv"), found.reason
    assert (clause or "") in found.reason


@pytest.mark.parametrize(("situation", "category"), [("A", "Iv"), ("C", "VIIv")])
def test_equation_10_1_holds_for_a_dike_on_sand_only(situation, category):
    row = {**UPLIFT, "situation": situation, "groundwater_level": None, "groundwater_factor": 0.2}
    assert verdict("AWO", {**row, "mean_level": 0, "water_level": 4}).category == category


@pytest.mark.parametrize(
    ("code", "row", "words"),
    [
        ("GEBU", {**GRASS, "sod": "fragmentary"}, "fragmentary"),
        ("GEBU", {**GRASS, "outer_slope": 2.4}, "steeper than 1:2.5"),
        ("GEBU", {**GRASS, "outer_slope": 9, "lower_level": 4.5}, "flatter than 1:8"),
        ("GEBU", {**GRASS, "clay_duration": 10}, "clay_wave_height: is blank"),
        ("GEBU", {**GRASS, "storm_duration": None}, "storm_duration: is blank"),
        ("GEBU", {**GRASS, "peak_duration": 36}, "exceeds storm_duration"),
        ("GEBU", {**GRASS, "design_level": 4}, "design_wave_height"),
        ("AGK", {**ASPHALT, "asphalt": "other"}, "not asphalt concrete"),
        ("AGK", {**ASPHALT, "wave_height": 3.1}, "over 3 m"),
        ("AGK", {**ASPHALT, **load(4, 3.1)}, "over 3 m"),
        ("AGK", {**ASPHALT, "groundwater_level": 1}, "not below the lower edge"),
        ("AGK", {**ASPHALT, "water_system": "other"}, "no calibrated"),
        ("AGK", {**ASPHALT, "on_sand": "no"}, "on_sand"),
        ("AGK", {**ASPHALT, "lower_thickness": 0.1, "lower_modulus": 9000, "well_bonded": "no"}, "well_bonded"),
        ("AGK", {**ASPHALT, "thickness": 0.1}, "0.1 m or less"),
        ("AGK", {**ASPHALT, "strength_variation": 0.36}, "over 0.35"),
        ("ZST", {**STONE, "top_layer": "other"}, "another kind"),
        ("ZST", {**STONE, "special_case": "yes"}, "special_case"),
        ("ZST", {**STONE, "zts_met": None}, "zts_met: is blank"),
        ("ZST", {**STONE, "zmg_met": "no"}, "zeo_met: is blank"),
        ("ZST", {**STONE, "ztg_met": "no", "zeo_met": "yes"}, "tailor-made"),
        ("ZST", {**NORDIC, "thickness": 0.7}, "range of the relation"),
    ],
)
def test_beyond_the_conditions_of_use_there_is_no_verdict(code, row, words):
    found = verdict(code, row)
    assert (found.category, words in found.reason) == ("VIIv", True), found.reason


@pytest.mark.parametrize(("hours", "clay", "category"), [(8.2, None, "IIv"), (8.3, None, "Vv"), (12, 4, "IIv")])
def test_a_closed_sod_lasts_8_2_hours_under_waves_of_a_metre(hours, clay, category):
    """ln(0.75) / -0.035 per hour is 8.22 hours."""
    steady = {"storm_duration": hours, "peak_duration": hours, "upper_level": 4.0, **load(4, 1.0)}
    assert verdict("GEBU", {**GRASS, **steady, "clay_duration": clay, "clay_wave_height": 1}).category == category


def test_clay_does_not_count_under_higher_waves_than_it_was_tested_for():
    row = {**GRASS, "peak_duration": 35, "clay_duration": 100, "clay_wave_height": 0.9, **load(4, 1.0)}
    assert verdict("GEBU", row).category == "Vv"


@pytest.mark.parametrize(
    ("change", "category"), [({}, "IIv"), ({"sod": "open"}, "Vv"), ({"critical_velocity": 4}, "Vv")]
)
def test_run_up_wears_the_sod_above_the_water(change, category):
    result = run("GEBU", {**GRASS, "lower_level": 4.2, "peak_duration": 10, **load(4, 1.3), **change})
    assert only(result, "GEBU").category == category
    assert "run-up" in only(result, "GEBU").reason


@pytest.mark.parametrize(
    ("holds_up_to", "category"),
    [(3e6, "Iv"), (1e5, "IIv"), (3e4, "IIIv"), (5000, "IVv"), (100, "Vv"), (10, "VIv")],
)
def test_the_category_is_that_of_the_rarest_load_that_is_withstood(holds_up_to, category):
    """Table 2-3 at ω = 0.05 and N = 1: 1.8e6, 60,000, 20,000, 1000 and 33 years. The water stays below the zone."""
    row = {**GRASS, "peak_duration": 35, "lower_level": 2 + 0.5 * np.log10(holds_up_to), "upper_level": 9}
    row |= {"critical_velocity": 10, "sod": "open"}
    assert verdict("GEBU", row, loads(0.8)).category == category


def test_loads_are_not_extrapolated():
    assert verdict("GEBU", GRASS, loads(0.3, periods=(10, 1e5))).category == "IIv"
    short = verdict("GEBU", GRASS, loads(0.3, periods=(10, 3000)))
    assert (short.category, "60000 years" in short.reason) == ("VIIv", True)


@pytest.mark.parametrize(("thickness", "category"), [(0.5, "IIv"), (0.11, "Vv")])
def test_the_load_at_the_norm_alone_passes_or_fails(thickness, category):
    row = {**ASPHALT, "thickness": thickness, "flexural_strength": 1.5}
    assert verdict("AGK", row, loads(2, periods=(3000,))).category == category


@pytest.mark.parametrize(("miner", "category"), [(0.25, "IIv"), (0.26, "Vv")])
def test_a_miner_sum_from_elsewhere_worked_by_hand(miner, category):
    """20 km at 1/3000 gives β = 4.79 and 3.40, so γs = 0.52 (4.79 - 1.97) - 0.33 × 3.40, and a limit of 0.256."""
    assert safety_factor("holland coast", 0.2, 0.05 / 3000 / 20, 1 / 3000) == pytest.approx(0.3435, abs=1e-3)
    long = dike(statutory_length_m=20_000)
    assert (
        verdict("AGK", {**ZONE, **SITE, "thickness": 0.3, "miner_sum": miner}, trajectories=long).category == category
    )


@pytest.mark.parametrize(
    ("change", "category"),
    [
        ({}, "IIv"),
        ({"ztg_met": "no"}, "Vv"),
        ({"zts_met": "no"}, "Vv"),
        ({"zaf_met": "no"}, "Vv"),
        ({"zmg_met": "no", "zeo_met": "yes"}, "IIv"),
        ({"zmo_met": "no", "zeo_met": "yes"}, "IIv"),
        ({"zmo_met": "no", "zeo_met": "no"}, "Vv"),
        ({"lower_level": 5, "zts_met": None, "zmg_met": None, "zmo_met": None}, "IIv"),
        ({"tested_period": 1e5}, "Iv"),
        ({"tested_period": 100}, "IVv"),
        ({"tested_period": 1e5, "ztg_met": "no"}, "VIIv"),
    ],
)
def test_the_outcomes_of_steentoets(change, category):
    found = verdict("ZST", {**STONE, **change})
    assert found.category == category, found.reason


@pytest.mark.parametrize(("height", "category"), [(2.91, "IIv"), (2.92, "Vv")])
def test_sliding_on_clay(height, category):
    """(Δ D + filter + clay) × 3 cos α = 1.0 × 2.910."""
    layers = {"thickness": 0.2, "relative_density": 1.5, "filter_thickness": 0.1, "clay_thickness": 0.6}
    assert verdict("ZST", {**STONE, "zaf_met": None, **layers, **load(4, height)}).category == category


@pytest.mark.parametrize(("height", "category"), [(0.8, "IIv"), (2.0, "Vv")])
def test_nordic_stone_is_computed(height, category):
    assert verdict("ZST", {**NORDIC, "thickness": 0.2, **load(4, height)}).category == category


@pytest.mark.parametrize(
    ("code", "row", "quantity"),
    [
        ("GEBU", {**GRASS, "upper_level": 4}, "the failure fraction under wave impact"),
        ("GEBU", {**GRASS, "lower_level": 4.3, "sod": "open"}, "the overload by run-up, over 7000 m²/s²"),
        ("AGK", ASPHALT, "the Miner sum"),
        ("ZST", {**NORDIC, "thickness": 0.2}, "the damage to the Nordic stone"),
    ],
)
@pytest.mark.parametrize(
    ("column", "tide"),
    [("peak_duration", 0), *((name, tide) for name in ("design_wave_height", "storm_duration") for tide in (0, 1.2))],
)
def test_a_higher_wave_or_a_longer_storm_is_never_safer(code, row, quantity, column, tide):
    low, high = {"design_wave_height": (1, 2.5), "storm_duration": (10, 60), "peak_duration": (0, 30)}[column]
    values = np.sort(np.random.default_rng(7).uniform(low, high, 10))
    base = {**row, **load(4, 1.5), "tidal_amplitude": tide}
    rows = [{**base, "start_m": 100 * n, "end_m": 100 * n + 100, column: each} for n, each in enumerate(values)]
    steps = assess(**{code.lower(): rows}, loads=loads(), settings=SETTINGS).steps
    damage = steps.loc[steps["quantity"] == quantity, "value"].to_numpy()
    assert len(damage) == 10
    assert (np.diff(damage) >= -1e-12 * damage[1:]).all(), damage
    assert damage[-1] > damage[0]


def test_waves_along_the_dike_do_less_harm_than_head_on():
    def damage(direction):
        waves = [{**row, "wave_direction": direction} for row in loads()]
        steps = run("GEBU", {**GRASS, "upper_level": 2}, waves).steps
        return steps.loc[steps["clause"] == "11.2 G.2", "value"].max()

    assert damage(0) > damage(60) == pytest.approx(damage(300))


def test_lower_waves_at_lower_levels_spare_a_low_zone():
    row, line = {**GRASS, "upper_level": 1.2, "peak_duration": 1}, loads(2.5, periods=(10, 1e3, 1e9))
    calmer = [
        {**each, "water_level": level, "wave_height": 0.3, "in_storm": "yes"} for each in line for level in (0, 1.9)
    ]
    calmer += [{**each, "water_level": 3.2, "wave_height": 0.3, "in_storm": "yes"} for each in line[1:]]
    assert verdict("GEBU", row, line).category == "VIv"
    assert verdict("GEBU", row, line + calmer).category != "VIv"


def test_a_polygon_gets_its_levels_and_slope_from_the_profile():
    """The slope runs 1:3 from 18 m before the line at 0, so 15 m and 9 m lie at 1 m and 3 m."""
    polygon = box(*(ORIGIN + np.array([0, 9])), *(ORIGIN + np.array([1000, 15])))
    result = assess(gebu=layer([polygon], sod="closed", **STORM), loads=loads(), settings=SETTINGS, profiles=profile())
    found = [step(result, name) for name in ("lower_level", "upper_level", "outer_slope")]
    assert found == pytest.approx([1, 3, 3])
    assert only(result, "GEBU").category != "VIIv"


def test_the_worst_zone_governs():
    low, high = {**GRASS, "upper_level": 5, "peak_duration": 35}, {**GRASS, "lower_level": 9, "upper_level": 10}
    found = only(assess(gebu=[low, high], loads=loads(), settings=SETTINGS), "GEBU")
    assert (found.category, "zone from 1 to 5" in found.reason) == ("VIv", True)


def test_under_boi_the_limit_that_is_met_is_the_probability():
    found = verdict("GEBU", GRASS, loads(0.3), "boi2023")
    assert (found.category, found.probability) == ("+III", pytest.approx(1 / 3000 / 1000))

"""What the tracks on covers and dunes rule out, what they doubt, and which failures stand beside the unknown."""

import functools

import numpy as np
import pandas as pd
import pytest
from failing_cases import Case, copies
from shapely.geometry import box

from dijktoets.plugin.tracks.revetments.da import CONDITIONS
from studies import ORIGIN, WHOLE, assess, dike, layer, only, profile

LOADS = [
    {"return_period": period, "water_level": 2 + 0.5 * np.log10(period), "wave_height": 0.6, "wave_period": 3.5}
    for period in (1, 1e9)
]
STORM = {"mean_level": 0, "storm_duration": 35, "peak_duration": 4, "tidal_amplitude": 0}
ZONE = {**WHOLE, "lower_level": 0.0, "upper_level": 5.0}
MET = dict.fromkeys(("ztg_met", "zts_met", "zaf_met", "zmg_met", "zmo_met"), "yes")
SITE = {"asphalt": "wab", "groundwater_level": -0.1, "water_system": "11", "on_sand": "yes", "strength_variation": 0.2}
PLATE = {"thickness": 0.3, "elastic_modulus": 10_000, "flexural_strength": 3.0, "soil_modulus": 60}
DENSITIES = {"asphalt_density": 2300, "water_density": 1025}
LOAD = {"design_level": 4.4, "design_wave_height": 0.6, "design_wave_period": 3.5}
LAYERS = {"thickness": 0.05, "relative_density": 1.2, "filter_thickness": 0, "clay_thickness": 0.1}
ROWS = {
    "GEBU": {**ZONE, **STORM, "sod": "closed"},
    "AGK": {**ZONE, **STORM, **SITE, **PLATE},
    "AWO": {**ZONE, **DENSITIES, "situation": "A", "groundwater_factor": 0.3, "mean_level": 0, "thickness": 0.3},
    "ZST": {**ZONE, **MET, "top_layer": "concrete columns", "special_case": "no"},
    "GABU": {**WHOLE, "sand_wedge": "no", "clay_thickness": 0.5, "clay_density": 1800, "water_density": 1000},
    "GABI": {**WHOLE, "dike_soil": "sand", "cover_stable": "yes"},
    "GEKB": {**WHOLE, "sod": "closed", "clay_thickness": 0.8},
}
X, Z = np.array([(-180, 2), (-150, 15), (-25, 15), (5, 3), (65, 0), (275, -3), (2000, -13)], dtype=float).T


def run(**layers):
    settings = [{"track": "GEBU", "n": 1}, {"track": "GEKB", "n": 1}]
    layers = {"loads": LOADS, "profiles": profile(), "settings": settings, **layers}
    return assess(**{name: rows for name, rows in layers.items() if rows is not None})


def verdict(code, change, **layers):
    return only(run(**{code.lower(): [{**ROWS[code], **change}]}, **layers), code)


def verdicts(code, changes):
    """Of one run, in which each has a copy of the dike to itself."""
    row = {name: value for name, value in ROWS[code].items() if name not in WHOLE}
    case = Case(code, row, {"loads": LOADS, "profiles": profile()})
    return list(copies(case, [{**row, **change} for change in changes]).itertuples())


@functools.cache
def _listed_verdicts(code):
    changes = [change for own, change, _ in (*CONTRADICTED, *UNTRUE) if own == code]
    return changes, verdicts(code, changes)


def listed_verdict(code, change):
    changes, found = _listed_verdicts(code)
    return found[changes.index(change)]


def doubt(found):
    return "" if pd.isna(found.doubt) else found.doubt


def dune(change, x=X, z=Z):
    row = {**WHOLE, **{column.name: answer for column, answer in CONDITIONS}, "hard_elements": "no", "d50": 225e-6}
    row |= {"design_level": 5, "design_wave_height": 9, "design_wave_period": 12, **change}
    transect = [{"chainage_m": 500, "offshore_m": at, "level": level} for at, level in zip(x, z)]
    return only(assess(trajectories=dike(defence="dune"), da=[row], transects=transect), "DA")


@pytest.mark.parametrize(
    ("code", "change"),
    [
        *((code, {}) for code in ROWS),
        ("GEBU", LOAD),
        ("GABU", {"wave_height": 0.55}),
        ("GABI", {"overtopping": 2, "cover_stable": "yes"}),
    ],
)
def test_right_input_is_not_doubted(code, change):
    found = verdict(code, change)
    assert (found.category != "VIIv", doubt(found)) == (True, ""), found.reason


CONTRADICTED = [
    ("GABU", {"wave_height": 0.06}, "wave_height is 0.06, but the loads show 0.6"),
    ("GABU", {"wave_height": 6}, "wave_height is 6, but the loads show 0.6"),
    ("GABU", {"sheltered": "yes"}, "waves of 0.60 m"),
    ("GEKB", {"sheltered": "yes"}, "waves of 0.60 m"),
    ("GABU", {"on_clay_core": "yes", "sand_wedge": "yes"}, "sand_wedge"),
    ("GABU", {"clay_thickness": 5}, "clay_thickness = 5"),
    ("GABI", {"overtopping": 0.01}, "overtopping is 0.01 l/s/m"),
    ("GABI", {"inner_slope": 5, "cover_stable": "no"}, "cover_stable is no"),
    ("GEKB", {"critical_discharge": 0.5, "critical_discharge_cov": 1}, "bears 0.225"),
    ("GEKB", {"crest_level": 50}, "crest_level is 50.00"),
    ("GEBU", {**LOAD, "design_level": 3.74}, "design_level is 3.74, but the loads show 4.54"),  # at 120,000 years
    ("GEBU", {**LOAD, "design_wave_height": 0.3}, "design_wave_height is 0.3"),
    ("GEBU", {**LOAD, "design_wave_period": 1.5}, "steeper than a sea"),
    ("GEBU", {**LOAD, "design_wave_period": 9}, "the loads show 3.5"),
    ("GEBU", {"present": "no"}, "lower_level = 0"),
    ("GEBU", {"upper_level": 50}, "crest lies at 5.00"),
    ("GEBU", {"mean_level": 3}, "above a high water of 2.00"),
    ("GEBU", {"storm_duration": 4.5}, "unusually short"),
    ("GEBU", {"sod": "open", "critical_velocity": 8}, "critical_velocity = 8"),
    ("GEBU", {"clay_dike": "yes", "clay_core_level": 1}, "ends too low"),
    ("AGK", {"thickness": 1.5}, "thickness = 1.5"),
    ("AGK", {"groundwater_level": -2}, "below the mean outside water"),
    ("AGK", {"asphalt": "vzg", "light_grading": "yes", "stone_diameter": 0.02}, "5 to 60 kg"),
    ("AWO", {"on_clay_core": "yes"}, "situation = A"),
    ("AWO", {"clay_thickness": 0.5}, "situation A has no clay"),
    ("AWO", {"groundwater_level": 0.2}, "lower than eq. 10.1"),  # which gives 0.3 × 3.74
    ("ZST", {"lower_level": 4, "zts_met": "no"}, "counts only under water"),
    ("ZST", LAYERS, "1.32 times its limit"),  # 0.6 / (0.16 × 3 × 0.949)
]


@pytest.mark.parametrize(("code", "change", "words"), CONTRADICTED)
def test_what_the_study_contradicts_is_doubted(code, change, words):
    assert words in doubt(listed_verdict(code, change))


UNTRUE = [
    *((code, {"lower_level": 5.5, "upper_level": 6}, "above the crest") for code in ("GEBU", "AGK", "AWO", "ZST")),
    ("AGK", {"lower_level": 4.5, "upper_level": 1}, "above upper_level"),
    ("AWO", {"mean_level": 4}, "above the water level"),
    ("GEBU", {"mean_level": 1, "tidal_amplitude": 3}, "above the peak of the storm"),
    ("GEBU", {"clay_core_level": 35}, "above the crest"),
]


@pytest.mark.parametrize(("code", "change", "words"), UNTRUE)
def test_what_cannot_be_true_gives_no_verdict(code, change, words):
    found = listed_verdict(code, change)
    assert (found.category, words in found.reason) == ("VIIv", True), found.reason


@pytest.mark.parametrize(
    "unknown",
    [
        {"ztg_met": None},
        {"zaf_met": None},
        {"zmg_met": "no"},
        {"ztg_met": "no", "zeo_met": "yes"},
        {"top_layer": "nordic stone", "ztg_met": None},
        {"zaf_met": None, **LAYERS, "design_level": 3.7},
    ],
)
def test_a_criterion_of_stone_that_fails_stands_beside_one_that_is_unknown(unknown):
    found = verdicts("ZST", [{**unknown, "zts_met": each} for each in ("yes", "no")])
    assert [each.category for each in found] == ["VIIv", "Vv"]


def test_grass_that_fails_under_impact_needs_no_run_up():
    """A closed sod fails at once under waves over 1.25 m."""
    found = [verdict("GEBU", {"outer_slope": 9, **LOAD, "design_wave_height": each}).category for each in (0.6, 1.5)]
    assert found == ["VIIv", "Vv"]


def test_a_crest_that_overflows_fails_whatever_the_waves():
    """The water passes 2.5 m once in ten years."""
    loads = [{**row, "wave_height": None} for row in LOADS]
    found = [verdict("GEKB", {"crest_level": crest}, loads=loads).category for crest in (2.3, 5)]
    assert found == ["VIv", "VIIv"]


def test_a_dunes_answers_are_held_against_its_figures():
    assert doubt(dune({})) == ""
    assert "hard_elements_at = -140" in doubt(dune({"hard_elements_at": -140}))
    assert "design_level = 0.5" in doubt(dune({"design_level": 0.5}))
    assert "design_wave_height = 0.9" in doubt(dune({"design_wave_height": 0.9}))
    assert "d50" in doubt(dune({"present": "no"}))
    assert "9.32" in doubt(dune({}, z=np.minimum(Z, 8)))  # 5 + 0.12 × 12 × √9


@pytest.mark.parametrize(("x", "z"), [(X, abs(Z)), (X, -Z), (-X, Z), (X[:-1], abs(Z[:-1]))])
def test_a_transect_the_wrong_way_round_gives_no_verdict(x, z):
    found = dune({}, x, z)
    assert found.category == "VIIv"
    assert "rises towards the sea" in found.reason or "sea bed that climbs" in found.reason


def slope(stone, grass, **layers):
    """The doubts on stone below and grass above, on a slope from 0 to 5 m."""
    result = run(zst=[{**ROWS["ZST"], **stone}], gebu=[{**ROWS["GEBU"], **grass}], **layers)
    return [doubt(only(result, code)) for code in ("ZST", "GEBU")]


@pytest.mark.parametrize(
    ("stone", "grass", "band"),
    [
        ({"upper_level": 3}, {"lower_level": 3}, None),
        ({"upper_level": 3, "lower_level": 0.3}, {"lower_level": 3.1, "upper_level": 4.7}, None),
        ({"upper_level": 2}, {"lower_level": 4}, "2.00 to 4.00"),
        ({"upper_level": 2, "confirmed": "yes"}, {"lower_level": 4}, None),
        ({"upper_level": 3, "lower_level": 2}, {"lower_level": 3}, "0.50 to 2.00"),
        ({"upper_level": 3}, {"lower_level": 3, "upper_level": 3.5}, "3.50 to 4.50"),
        ({"upper_level": None}, {"lower_level": 4}, "0.50 to 4.00"),
        ({"lower_level": None, "upper_level": 3}, {"lower_level": 2.9}, None),
    ],
)
def test_zones_that_leave_a_band_out_say_so(stone, grass, band):
    for found in slope(stone, grass):
        assert found == "" if band is None else f"from {band} m+NAP" in found


def test_a_zone_without_edges_does_not_fill_a_band():
    _, grass = slope({"lower_level": None, "upper_level": None}, {"lower_level": 4})
    assert "with both its edges covers the outer slope from 0.50 to 4.00" in grass
    assert slope(*[{"lower_level": None, "upper_level": None}] * 2) == ["", ""]


def test_a_zone_covers_only_its_own_stretch():
    rows = [{**ROWS["ZST"], "upper_level": 3, "end_m": 600}, {"start_m": 600, "end_m": 1000, "present": "no"}]
    result = run(zst=rows, gebu=[{**ROWS["GEBU"], "lower_level": 3}])
    assert "0.50 to 3.00" in doubt(only(result, "GEBU"))


def test_without_a_profile_the_slope_is_loaded_from_a_common_high_water():
    """That of ten years is 2.5 m."""
    assert "2.50 to 4.00" in doubt(verdict("GEBU", {"lower_level": 4, "outer_slope": 3}, profiles=None))
    assert doubt(verdict("GEBU", {"lower_level": 2, "outer_slope": 3}, profiles=None)) == ""


@pytest.mark.parametrize(("grass_from", "band"), [(3, ""), (4, "3.00 to 4.00")])
def test_another_tracks_polygon_counts_though_that_track_is_not_run(grass_from, band):
    """On 1:3 from 18 m before the line, 9 m lies at 3 m."""
    polygon = box(*(ORIGIN + np.array([0, 9])), *(ORIGIN + np.array([1000, 18])))
    stone, grass = layer([polygon], top_layer="basalt"), [{**ROWS["GEBU"], "lower_level": grass_from}]
    found = doubt(only(run(zst=stone, gebu=grass, options={"tracks": ["GEBU"]}), "GEBU"))
    assert (band in found, bool(found)) == (True, bool(band))


@pytest.mark.parametrize(
    ("code", "change"),
    [
        ("ZST", {}),
        ("GEBU", {"wave_height": 0.2}),
        ("GEBU", {**LOAD, "design_wave_height": 0.2}),
        ("AGK", {"wave_height": 0.2}),
        ("AWO", {"groundwater_level": 1.2}),
    ],
)
def test_a_pass_on_typed_values_beside_loads_that_stop_short_is_doubted(code, change):
    whole = [{**row, "wave_height": 0.2} for row in LOADS]
    short = [whole[0], {**whole[1], "return_period": 100, "water_level": 3}]
    found = [verdict(code, change, loads=each) for each in (whole, short)]
    assert {each.category for each in found} <= {"Iv", "IIv"}
    assert ["stop short of the norm" in doubt(each) for each in found] == [False, True]


ABSENT = {**WHOLE, "present": "no"}


@pytest.mark.parametrize(
    ("code", "other", "rows", "is_doubted"),
    [
        ("AWO", "agk", [ROWS["AGK"]], True),
        ("AGK", "awo", [{**WHOLE, "on_clay_core": "yes"}], True),
        ("AWO", "agk", [{**ROWS["AGK"], "end_m": 100}], True),
        ("AWO", "agk", [ABSENT], False),
        ("AWO", "agk", [{**WHOLE, "present": None}], False),
        ("AWO", "zst", [ROWS["ZST"]], False),
    ],
)
def test_asphalt_that_one_track_denies_and_the_other_describes(code, other, rows, is_doubted):
    found = only(run(**{code.lower(): [ABSENT], other: rows}, options={"tracks": [code]}), code)
    assert (found.category, f"{other} describes this revetment" in doubt(found)) == ("NA", is_doubted)


def test_asphalt_beside_a_stretch_says_nothing_of_it():
    result = run(awo=[{**ABSENT, "end_m": 500}], agk=[{**ROWS["AGK"], "start_m": 500}], options={"tracks": ["AWO"]})
    assert result.sections["doubt"].isna().all()


@pytest.mark.parametrize(
    ("defence", "stone", "is_doubted"),
    [
        ("dune", None, True),
        ("dune", [{**ROWS["ZST"], "end_m": 100}], True),
        ("dune", [ROWS["ZST"]], False),
        ("dike", None, False),
    ],
)
def test_no_dune_on_a_trajectory_of_dunes(defence, stone, is_doubted):
    found = only(run(trajectories=dike(defence=defence), da=[ABSENT], zst=stone, options={"tracks": ["DA"]}), "DA")
    assert (found.category, "trajectory of dunes" in doubt(found)) == ("NA", is_doubted)

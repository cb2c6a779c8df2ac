"""What keeps a failing structure from passing: joint variables, parts, values that are ruled out, and doubts."""

import numpy as np
import pytest
from scipy.stats import norm

from studies import assess, layer, point

# 0.5 m higher for each tenfold return period, from 3 m once a year: 4.74 m at the norm of 1/3000.
LINE = [{"return_period": 10.0**n, "water_level": 3 + n / 2, "wave_height": 0} for n in range(-3, 9)]
GREEN, RED = {"NA", "Iv", "IIv", "IIIv"}, {"IVv", "Vv", "VIv"}
LAND = {"storage_area": 2e5, "storage_rise": 0.5, "critical_discharge": 3, "bed_width": 8}
OPENING = {"inflow_model": "low sill", "width": 6, "sill_level": -1, "inner_level": 1.2, **LAND}
SHIP = {"levellings": 600, "gate_energy": 500, "ship_mass": 1500, "ship_speed": 1, "closing_velocity": 0.5}
LANE = {"route": "under", "rule": "lane", "vertical_length": 8, "horizontal_length": 15, "soil": "medium coarse sand"}
BLIGH = {"rule": "bligh", "vertical_length": None, "horizontal_length": 90}
FAILING = {
    "htkw": {"crest_level": 3.8, "width": 6, **LAND},
    "bskw": {"structure_type": "inlet sluice", "open_factor": 1, "non_closure": 0.01, **OPENING},
    "stkwp": {"structure_type": "guard lock", "stable": True, "load_model": "linear", "analysis_level": 0.5}
    | {"strength": 33, "material": "steel", **OPENING},
    "pkw": {"inner_level": 1.2, "on_piles": False, "no_outflanking": True, **LANE},
}
CHECKED = {"structure_type": "cut", "stable": True, "inner_level": 2.5, "effect_per_head": 10, "permanent_effect": 0}


def verdicts(track, structures, loads=LINE):
    """One verdict for each list of rows."""
    names = [f"S{n:02}" for n in range(len(structures))]
    rows = [{"structure": name, **row} for name, own in zip(names, structures) for row in own]
    places = layer([point(10 + 20 * n) for n in range(len(names))], structure=names)
    settings = [{"track": code, "n": 1} for code in ("HTKW", "BSKW")]
    dike_body = [{"track": "GEKB", "category": "Iv"}]  # takes over where height_by_dike is yes
    found = assess(structures=places, settings=settings, loads=loads, results=dike_body, **{track: rows}).structures
    found = found[found["track"].str.lower() == track].sort_values("structure")
    return list(found.fillna({"doubt": ""}).itertuples())


def changed(track, *changes, loads=LINE):
    return verdicts(track, [[FAILING[track] | change] for change in changes], loads)


def test_a_blank_level_behind_is_the_inner_level_itself():
    """The gate breaks at a head of 3 m. The culvert floods the land at any such head, so only breaking counts."""
    row = {"inner_level_sd": 0.6, "strength": 3 * 9.81, "strength_cov": 0.001, "material": None, "analysis_level": -5}
    row |= {"inflow_model": "drowned culvert", "flow_area": 10, "discharge_coefficient_sd": 0.001, "accuracy": 0.005}
    row |= {"storage_area": 5e9, "critical_discharge": np.sqrt(2 * 9.81 * 3), "critical_discharge_cov": 0.001}
    row |= {"bed_width": 10, "bed_width_sd": 0.001, "inner_level": 2.5}
    blank, repeated = changed("stkwp", row, row | {"level_behind": 2.5, "level_behind_sd": 0.6})
    random = np.random.default_rng(1)
    head = np.maximum(3 / random.normal(1, 0.05, 100_000), 3)
    expected = np.mean(10 ** (-2 * (head + 2.5 - 3))) * np.exp((0.6 * 2 * np.log(10)) ** 2 / 2)
    assert blank.beta == pytest.approx(norm.isf(expected), abs=0.05)
    assert repeated.beta == pytest.approx(blank.beta, abs=0.03)


@pytest.mark.parametrize(("locking", "critical", "flooded"), [(1.7, 3.5, 1 - np.exp(-0.1)), (4.6, 4.5, 1)])
def test_a_rammed_lock_stays_open_to_the_levels_that_follow(locking, critical, flooded):
    row = SHIP | {"structure_type": "lock", "strength": 150, "locking_level": locking, "critical_level": critical}
    random, size = np.random.default_rng(2), 200_000
    spread = np.sqrt(np.log(1.09))
    energy = random.normal(1, 0.2, size) * random.normal(1500, 300, size) * random.normal(1, 0.55, size) ** 2 / 2
    breaks = np.mean(500 * random.lognormal(-(spread**2) / 2, spread, size) < energy)
    (found,) = changed("stkwp", row)
    assert found.probability == pytest.approx(600 / 33_000 * breaks * flooded, rel=0.08)


def test_openings_with_like_gates_add_up():
    narrow = {"width": 1, "width_sd": 0, "bed_width": 8, "storage_area": 1e8, "structure_type": "other"}
    one, three, wide = changed("stkwp", narrow, narrow | {"identical_openings": 3}, narrow | {"width": 3})
    assert three.beta == pytest.approx(wide.beta, abs=0.03)
    assert three.beta < one.beta - 0.3


def test_a_screen_that_does_not_work_counts_for_nothing():
    screens = [
        {"vertical_length": 24},
        {"rule": None, "longest_screen": 8},
        {"rule": None, "screened_pipe": 0.4},
        {"rule": "heave", "exit_screen": 4, "exit_head": 2},
        {"rule": "fragments", "screens": "4; 15; 4", "aquifer_thickness": 20},
        {"rule": "heave", "exit_screen": 1, "exit_head": 4},
    ]
    working, broken, blank = (
        changed("pkw", *(row | {"working_screen": answer} for row in screens)) for answer in (True, False, None)
    )
    assert [each.category for each in working] == ["IIv", "Iv", "NA", "IIv", "IIv", "Vv"]
    assert [each.category for each in broken] == ["Vv", "VIIv", "VIIv", "VIIv", "VIIv", "Vv"]
    assert f"critical head {15 / 3 / 6:.2f} m" in broken[0].reason
    assert not any(each.doubt for each in working)
    assert all("counts as working" in each.doubt for each in blank)


@pytest.mark.parametrize(
    ("track", "column", "safe", "others"),
    [
        ("htkw", "crest", {"crest_level": 6.5}, [{"width": 3}, {"crest_level": "high", "width": 3}]),
        (
            "bskw",
            "opening",
            {"non_closure": 1e-9},
            [
                {"non_closure": 0.1},
                {"non_closure": "often"},
                {"non_closure_tree": "(a", "components": "a=0.1", **OPENING},
            ],
        ),
        ("stkwp", "component", {"strength": 90}, [{"strength": 30}, {"strength": "?"}, {"levellings": 10}]),
        ("pkw", "path", {"vertical_length": 24}, [{"route": "around"}, LANE | {"vertical_length": "deep"}]),
    ],
)
def test_a_failing_part_stands_beside_one_without_a_verdict_and_a_passing_one_does_not(track, column, safe, others):
    weak = FAILING[track] | {column: "b"}
    pairs = [other | {column: name} for other in others for name in "ac"]
    alone, *beside = verdicts(track, [[weak], *([weak, other] for other in pairs)])
    assert alone.category in RED
    for each in beside:
        assert each.category == alone.category
        assert "it may be worse" in each.reason
    alone, *beside = verdicts(track, [[weak | safe], *([weak | safe, other] for other in pairs)])
    assert alone.category in GREEN
    assert {each.category for each in beside} == {"VIIv"}


def test_what_is_unknown_makes_up_no_failure():
    upper = FAILING["pkw"] | {"path": "floor", "layer": "upper"}
    (layered,) = verdicts("pkw", [[upper, LANE | {"path": "floor", "layer": "lower", "vertical_length": None}]])
    gate = FAILING["bskw"] | {"opening": "a"}
    (shared,) = verdicts("bskw", [[gate, gate | {"opening": "b", "repair_failure": "small"}]])
    assert (layered.category, shared.category) == ("VIIv", "VIIv")


def test_a_failure_needs_no_input_that_only_other_branches_need():
    gate = FAILING["stkwp"] | {"component": "b", "storage_area": None}
    floor = {"load_model": "linear", "analysis_level": 0.5, "stability": 33, "stability_cov": 0.1}
    tilting = verdicts("stkwp", [[gate, floor | {"component": name}] for name in "ac"])
    incomplete = changed("stkwp", {"stable": None}, {"structure_type": "lock"})
    assert {each.category for each in (*tilting, *incomplete, *changed("pkw", {"no_outflanking": None}))} <= RED


@pytest.mark.parametrize(
    ("track", "changes"),
    [
        ("htkw", {"is below 0.01": {"collapse_probability": 0.009}}),
        ("bskw", {"than a year": {"open_factor": None, "openings_per_year": 200, "open_days": 2, "repair_days": 1}}),
        (
            "stkwp",
            {
                "is below 0.01": {"structure_type": "pumping station", "repair_failure": 0.009},
                "is below 0.1,": {"structure_type": "outlet sluice", "repair_failure": 0.09},
                "must be 1": {"repair_failure": 0.9},
                "whole number": {"identical_openings": 1.5},
            },
        ),
        (
            "pkw",
            {
                "bligh in silt": BLIGH | {"soil": "silt", "creep_factor": 18},
                "is lower than": BLIGH | {"creep_factor": 14},
                "lower than the": BLIGH | {"soil": None, "creep_factor": 3.5},
            },
        ),
    ],
)
def test_values_that_are_ruled_out_give_no_verdict(track, changes):
    for cause, found in zip(changes, changed(track, *changes.values())):
        assert (found.category, cause in found.reason) == ("VIIv", True), found.reason


def test_the_lowest_values_that_the_manual_allows_give_a_verdict():
    small = {"structure_type": "outlet sluice", "inflow_model": "drowned culvert", "width": None, "pipe_diameter": 1}
    repairs = [{"structure_type": "pumping station", "repair_failure": 0.01}, small | {"repair_failure": 0.01}]
    found = changed("stkwp", *repairs, {"structure_type": "outlet sluice", "repair_failure": 0.1})
    assert {each.category for each in (*found, *changed("pkw", BLIGH | {"creep_factor": 15}))} <= GREEN | RED


SIMPLE = {"demountable": False, "risk_analysis": False}
SELLMEIJER = BLIGH | {"rule": "sellmeijer", "soil": None, "d70": 2.5e-4, "required_factor": 1.2}
DOUBTS = {
    "htkw": {
        "crest_level is 38.00 m+NAP, and the outer water at the norm only 4.74": {"crest_level": 38},
        "a crest of its own": {"height_by_dike": True},
        "fixed_wall is yes": {"fixed_wall": True, "gate_discharge": 0.1},
        "gate_discharge = 10": {"gate_discharge": 10},
        "collapse_probability = 0.1": {"collapse_probability": 0.1},
        "storm_duration = 0.6": {"storm_duration": 0.6},
        "bed_width = 80, width = 6": {"bed_width": 80},
    },
    "bskw": {
        "inner_level is 12.00 m+NAP, and the outer water at the norm only 4.74": {"inner_level": 12},
        "sill_level is 10.00": {"sill_level": 10},
        "critical_level is 35.00": {"critical_level": 35},
        "crest_level is 30.00": {"inflow_model": "vertical wall", "crest_level": 30},
        "rise to 6.20": {"storage_rise": 5},
        "opens to do its work": {"open_factor": 0},
        "has a chance of not closing": {"open_factor": 0, "structure_type": None},
        "never fail to close": {"non_closure": 0},
        "no time to mend": {"open_factor": None, "openings_per_year": 5, "open_days": 1, "repair_days": 0},
        "too large to shut": {"structure_type": "cut", "width": 21, "repair_failure": 0.1},
        "larger than the pipe": SIMPLE | {"single_pipe": True, "pipe_diameter": 0.4},
        "open at times": SIMPLE | {"structure_type": "lock", "equal_heights": True, "always_one_shut": True},
        "water touch": {"inflow_model": "vertical wall", "crest_level": 4, "inner_contact": True},
        "smaller than the pipe": {"inflow_model": "drowned culvert", "flow_area": 0.3, "pipe_diameter": 2},
        "submerged is no": {"inflow_model": "drowned culvert", "flow_area": 3, "submerged": False},
        "coefficient = 0.1": {"inflow_model": "drowned culvert", "flow_area": 3, "discharge_coefficient": 0.1},
    },
    "stkwp": {
        "inner_level is 12.00": {"inner_level": 12},
        "level_behind is 12.00": {"level_behind": 12},
        "analysis_level is 5.00": {"analysis_level": 5},
        "critical_level is 35.00": {"critical_level": 35},
        "sill_level = 3, inner_level = 1.2": {"sill_level": 3},
        "strength is 330,": {"strength": 330},
        "stability is 90000,": {"stability": 9e4, "stability_cov": 0.2},
        "strength varies less": {"strength_cov": 0.01},
        "stability varies less": {"stability": 90, "stability_sd": 1},
        "level_behind_sd is not used": {"level_behind_sd": 0.5},
        "describes one": SHIP | {"levellings": 0},
        "far rarer": SHIP | {"collision_chance": 3e-8},
        "far more energy": SHIP | {"gate_energy": 5e5},
        "locking_level = -2": SHIP | {"locking_level": -2},
    },
    "pkw": {
        "water_level = 4.739, inner_level = 12": {"inner_level": 12},
        "that of gravel": BLIGH | {"soil": None, "creep_factor": 7},
        "grains are finer": {"d70": 1.2e-4},
        "vertical_length = 800": {"vertical_length": 800},
        "longest_screen = 40, vertical_length = 8": {"longest_screen": 40},
        "runs around": {"longest_screen": 8, "route": "around"},
        "enclosed_by_clay is yes": {"enclosed_by_clay": True, "sand_meets_stph": True},
        "floor_before = 1000": {"rule": "fragments", "screens": "2", "aquifer_thickness": 20, "floor_before": 1000},
        "too tight": SELLMEIJER | {"aquifer_thickness": 20, "permeability": 5e-7},
    },
}


@pytest.mark.parametrize("track", DOUBTS)
def test_a_slip_gives_a_doubt_and_the_right_row_none(track):
    right, *slips = changed(track, {}, *DOUBTS[track].values())
    assert (right.category in RED, right.doubt) == (True, "")
    for words, found in zip(DOUBTS[track], slips):
        assert words in found.doubt, found.reason


def test_a_path_around_may_count_on_a_broken_screen():
    floor = FAILING["pkw"] | {"path": "floor", "working_screen": False, "horizontal_length": 90}
    (found,) = verdicts("pkw", [[floor, BLIGH | {"path": "side", "route": "around", "creep_factor": 15}]])
    assert (found.category, "may count on a screen" in found.doubt) == ("IIv", True)


@pytest.mark.parametrize("track", ["bskw", "stkwp"])
def test_the_inner_level_of_the_loads_is_checked_too(track):
    (found,) = changed(track, {"inner_level": None}, loads=[row | {"inner_level": 12} for row in LINE])
    assert "12.00 m+NAP inside, and only 4.74 outside" in found.doubt
    (found,) = changed(track, {}, loads=[row | {"inner_level": -1.2} for row in LINE])
    assert "inner_level is 1.20 m+NAP, but the loads have -1.20" in found.doubt


def test_the_high_water_check_gives_no_pass_on_a_line_that_stops_short_of_the_norm():
    rows = [[CHECKED | {"design_resistance": each}] for each in (60, 20)]
    strong, weak = verdicts("stkwp", rows, LINE[:7])
    assert (strong.category, "short of the norm" in strong.reason) == ("VIIv", True)
    assert weak.category in RED


def test_the_high_water_check_doubts_a_category_that_rests_on_extrapolation():
    """The design head of year 100 is about 3.1 m, of which 0.6 m lies past a line that ends at 10,000 years."""
    rows = [[CHECKED | {"design_resistance": each}] for each in (32, 90, 34_000)]
    narrow, ample, slip = verdicts("stkwp", rows, LINE[:8])
    assert "runs on above 5.00 m+NAP" in narrow.doubt
    assert (ample.category in GREEN, ample.doubt) == (True, "")
    assert "the same unit" in slip.doubt
    assert verdicts("stkwp", rows[:1])[0].doubt == ""


def test_piping_doubts_an_inner_level_far_above_that_of_the_loads():
    changes = {"inner_level": 3.5}, {"inner_level": 3.5, "longest_screen": 4}, {}
    raised, by_screen, right = changed("pkw", *changes, loads=[row | {"inner_level": 1.0} for row in LINE])
    for found in (raised, by_screen):
        assert found.category in GREEN
        assert "inner_level is 3.50 m+NAP, but the loads have 1.00" in found.doubt
    assert (right.category in RED, right.doubt) == (True, "")


def test_a_level_behind_far_above_the_inner_level_is_a_doubt():
    changes = {"level_behind": 4}, {"level_behind": 4, "inner_level": None}, {"level_behind": 1.7}
    typed, by_loads, near = changed("stkwp", *changes, loads=[row | {"inner_level": 1.0} for row in LINE])
    assert "level_behind is 4.00 m+NAP, but the inner level only 1.20" in typed.doubt
    assert "level_behind is 4.00 m+NAP, but the inner level only 1.00" in by_loads.doubt
    assert near.doubt == ""


def test_a_structure_has_one_type_in_all_tracks():
    strong = FAILING["stkwp"] | {"strength": 120}
    found = assess(
        structures=layer([point(100), point(200)], structure=["A", "B"]),
        loads=LINE,
        stkwp=[strong | {"structure": name} for name in "AB"],
        bskw=[{"structure": "a", "structure_type": "lock"}, {"structure": "B", "structure_type": "keersluis"}],
    ).structures
    doubts = found[found["track"] == "STKWp"].sort_values("structure")["doubt"].fillna("").tolist()
    assert "structure_type is guard lock, but the table bskw has lock" in doubts[0]
    assert doubts[1] == ""


def test_layers_whose_names_differ_in_case_only_do_not_add_up():
    rows = [[FAILING["pkw"] | {"path": "a", "layer": name} for name in ("Sand", other)] for other in ("sand", "silt")]
    namesakes, two_layers = verdicts("pkw", rows)
    assert (namesakes.category, "name twice" in namesakes.reason) == ("VIIv", True)
    assert two_layers.category in GREEN

"""PKW and STKWl, whose rules pass or fail."""

import pytest

import dijktoets
from studies import assess, dike, gumbel_loads, layer, point, quietly, table

SHARED = {"structure": "S", "inner_level": 1, "on_piles": False, "no_outflanking": True, "route": "under"}
SAND = {"aquifer_thickness": 20, "permeability": 5e-4, "d70": 2.5e-4}
LANE = {"rule": "lane", "vertical_length": 11, "horizontal_length": 30, "soil": "very fine sand"}


def verdict(*rows, head=2.9, framework="wbi2017"):
    rows = [SHARED | {"water_level": 1 + head} | row for row in rows]
    found = assess(framework, structures=layer([point(500)], structure="S"), pkw=rows).structures
    return found[found["track"] == "PKW"].iloc[0]


@pytest.mark.parametrize(
    ("row", "critical"),
    [
        (LANE, (11 + 30 / 3) / 7),
        (LANE | {"on_piles": True}, 11 / 7),
        ({"rule": "bligh", "horizontal_length": 45, "soil": "matig fijn zand"}, 3),
        ({"rule": "fragments", "screens": "10; 20; 10", "aquifer_thickness": 40}, 14.3),
        ({"rule": "fragments", "screens": "10;20;10", "aquifer_thickness": 40, "on_piles": True}, 12.15),
        ({"rule": "fragments", "screens": "4", "aquifer_thickness": 30}, 4),  # half the head is left at its toe
        # The soil of the STPH tests, whose hand calculation has F = 0.925 at a reduced head of 3.4 m.
        ({"rule": "sellmeijer", "horizontal_length": 60, "required_factor": 1.25, **SAND}, 0.925 * 3.4 / 1.25),
    ],
)
def test_a_rule_passes_up_to_its_critical_head(row, critical):
    assert [verdict(row, head=critical * each)["category"] for each in (0.995, 1.005)] == ["IIv", "Vv"]


def test_heave_and_uplift_judge_the_head_at_the_exit():
    heave = {"rule": "heave", "exit_screen": 3}
    assert [verdict(heave | {"exit_head": each})["category"] for each in (2.49, 2.51)] == ["IIv", "Vv"]
    uplift = {"rule": "uplift", "cover_thickness": 2, "cover_weight": 1.6 * 9.81, "required_factor": 1.5}
    assert [verdict(uplift | {"exit_head": each})["category"] for each in (1.79, 1.81)] == ["IIv", "Vv"]


def test_the_weakest_path_and_any_failing_scenario_decide():
    side = {"path": "side", "route": "around", "rule": "bligh", "horizontal_length": 40, "creep_factor": 15}
    found = verdict(LANE | {"path": "floor"}, side)
    assert (found["category"], found["reason"][-12:]) == ("Vv", "on path side")
    assert verdict(LANE | {"weight": 0.9}, LANE | {"weight": 0.1, "soil": "silt"})["category"] == "Vv"


def test_a_required_factor_belongs_to_the_norm_but_not_to_the_loads():
    def outcome(row, scenario):
        layers = {
            "trajectories": dike(),
            "structures": layer([point(500)], structure="S"),
            "loads": table(*gumbel_loads()),
        }
        found = quietly(dijktoets.sweep, layers | {"pkw": table(SHARED | row)}, [scenario]).structures
        return found[found["track"] == "PKW"].iloc[0]

    sellmeijer = {"rule": "sellmeijer", "horizontal_length": 900, "required_factor": 1.25, **SAND}
    stricter = {"signal_value": 100_000, "lower_limit": 30_000}
    found = outcome(sellmeijer, stricter)
    assert (found["outcome"], "required_factor" in found["reason"]) == ("open", True)
    assert outcome(sellmeijer, {"rise": 0.5})["outcome"] == "holds"
    assert outcome(LANE | {"vertical_length": 90}, stricter)["outcome"] == "holds"


def test_a_pass_is_no_probability_under_boi():
    found = verdict(LANE, framework="boi2023")
    assert found["category"] == "ND"
    assert "critical head 3.00 m" in found["reason"]


@pytest.mark.parametrize(
    ("answers", "category"),
    [
        ({"exit_filter": True}, "NA"),
        ({"screened_pipe": 0.49}, "NA"),
        ({"screened_pipe": 0.5}, "VIIv"),
        ({"enclosed_by_clay": True, "sand_meets_stph": True}, "Iv"),
        ({"enclosed_by_clay": True, "sand_meets_stph": True, "on_piles": True}, "VIIv"),
        ({"enclosed_by_clay": True, "sand_meets_stph": True, "on_piles": True, "working_screen": True}, "Iv"),
        ({"enclosed_by_clay": True}, "VIIv"),
        ({"longest_screen": 5.9}, "Iv"),
        ({"longest_screen": 5.7}, "VIIv"),
        ({"longest_screen": 5.9, "no_outflanking": None}, "VIIv"),
        ({"longest_screen": 5.9, "inner_level": None}, "VIIv"),
    ],
)
def test_the_simple_test(answers, category):
    assert verdict(answers)["category"] == category


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([LANE | {"no_outflanking": None}], "no path around"),
        ([LANE | {"route": "around"}], "no path under"),
        ([LANE | {"on_piles": None}], "on_piles: is blank"),
        ([LANE | {"creep_factor": 4}], "lower than the manual's"),
        ([LANE | {"path": "a"}, LANE | {"path": "a"}], "name twice"),
        ([LANE | {"layer": "a"}, LANE | {"layer": "b"}], "one named path"),
        ([LANE | {"rule": "bligh"}], "horizontal paths only"),
        ([{"rule": "bligh", "horizontal_length": 99, "soil": "silt"}], "creep_factor: is blank"),
        ([{"rule": "bligh", "horizontal_length": 99, "creep_factor": 15, "on_piles": True}], "on piles"),
        ([{"rule": "heave", "exit_screen": 0.9, "exit_head": 1.1}], "counts as absent"),
        ([{"rule": "heave", "exit_screen": 3, "exit_head": 0.5}], "a level, not a difference"),
        ([{"rule": "fragments", "screens": "5; 20", "aquifer_thickness": 30}], "screen, distance, screen"),
        ([{"rule": "fragments", "screens": "35", "aquifer_thickness": 30}], "base of the aquifer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_path_that_cannot_be_judged(rows, cause):
    found = verdict(*rows)
    assert found["category"] == "VIIv"
    assert cause in found["reason"]


@pytest.mark.parametrize(
    ("last", "category", "reason"), [(True, "Iv", "21.1"), (False, "VIIv", "tailor-made"), (None, "VIIv", "is blank")]
)
def test_a_longitudinal_structure_passes_the_simple_test_or_waits(last, category, reason):
    row = {
        "start_m": 0,
        "end_m": 1000,
        "designed_to_hwbp": True,
        "loads_within_design": True,
        "strength_retained": last,
    }
    found = assess(stkwl=[row]).sections.iloc[0]
    assert found["category"] == category
    assert reason in found["reason"]

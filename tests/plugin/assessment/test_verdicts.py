"""Norms, entered results and the order of the tests, through whole runs."""

import numpy as np
import pandas as pd
import pytest

import dijktoets
from dijktoets import InputError, InputWarning
from dijktoets.plugin.tracks.registry import TRACKS
from studies import (
    EXAMPLE,
    SOIL,
    WHOLE,
    alone,
    assess,
    causes,
    dike,
    example,
    halves,
    layer,
    line,
    point,
    track,
    verdict,
)

SLUICES = layer([point(100), point(800)], structure=["west", "east"])


@pytest.mark.parametrize("written", [0.001, "0,001", "1/1000", "1 : 1000", 1000, "1000", "1e-3"])
def test_a_norm_can_be_written_in_many_ways(written):
    assert verdict(assess(trajectories=dike(lower_limit=written)))["lower_limit"] == 0.001


@pytest.mark.parametrize(
    ("norms", "message"),
    [
        ({"signal_value": 1000, "lower_limit": 3000}, "row 1, column signal_value: .* swapped"),
        ({"signal_value": "30.000"}, "column signal_value: '30.000' is ambiguous"),
        ({"lower_limit": "1/1.000"}, "column lower_limit: '1.000' is ambiguous"),
        ({"lower_limit": 0}, "column lower_limit: 0 is out of range"),
        ({"lower_limit": "1/0"}, "column lower_limit: '1/0' is not a probability"),
        ({"signal_value": np.nan}, "column signal_value: is blank"),
    ],
)
def test_unusable_norms(norms, message):
    with pytest.raises(InputError, match=message):
        assess(trajectories=dike(**norms))


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_swapped_norms_cost_their_own_trajectory_only(framework):
    two = dike(line((0, 0), (1000, 0)), line((0, 900), (1000, 900)), trajectory=["S", "N"], signal_value=[3000, 300])
    rows = [{"trajectory": name, **WHOLE, "safety_factor": 2} for name in "SN"]
    result = assess(framework, trajectories=two, stbi=rows)
    assert list(result.trajectories["category"]) == ["A+", "NGO"]
    assert "swapped" in result.sections["reason"][1]


def test_all_26_tracks_have_a_row_and_without_data_nothing_is_green():
    result = assess()
    assert len(result.tracks) == len({each.code for each in TRACKS}) == 26
    assert result.sections.empty
    assert list(result.combined["category"]) == ["VIIv"]
    assert verdict(result)[["category", "provisional"]].tolist() == ["NGO", True]


@pytest.mark.parametrize(
    ("framework", "expected"), [("wbi2017", ["Iv", "Iv", "VIv"]), ("boi2023", ["+III", "+III", "-III"])]
)
def test_probabilities_of_0_and_1e_17_and_1(framework, expected):
    results = [alone({"track": "STPH", "probability": p}, framework=framework) for p in (0, 1e-17, 1)]
    assert [each.sections.set_index("track")["category"]["STPH"] for each in results] == expected
    assert [verdict(each)["probability"] for each in results] == pytest.approx([0, 1e-17, 1], rel=1e-9, abs=0)
    assert [verdict(each)["category"] for each in results] == ["A+", "A+", "D"]


@pytest.mark.parametrize(
    ("row", "category"),
    [
        ({"track": "stph", "beta": 3.0}, "Vv"),
        ({"track": "STPH", "probability": "1/2000"}, "IVv"),
        ({"track": "STMI", "category": "iiv"}, "IIv"),
        ({"track": "STMI", "status": "Voldoet niet"}, "Vv"),
        ({"track": "STMI", "status": "negligible"}, "Iv"),
        ({"track": "STMI", "probability": 1e-9, "category": "IIv"}, "IIv"),
        ({"track": "STBU", "probability": 8.0e-5}, "IIv"),  # 0.04 * 10 / 3000 / 1.66 = 8.03e-5
        ({"track": "STBU", "probability": 8.1e-5}, "Vv"),
        ({"track": "ZST", "probability": 4.1e-6}, "IIv"),  # 0.05 / 3000 / 4 = 4.17e-6
        ({"track": "ZST", "probability": 4.2e-6}, "IIIv"),
        ({"track": "VLZV", "status": "pass", "test": "detailed"}, "FV_GT"),
        ({"track": "VLZV", "status": "factored in"}, "FACTORED_IN"),
        ({"track": "VLZV", "status": "fail"}, "NGO"),
    ],
)
def test_an_entered_outcome(row, category):
    result = assess(results=[row])
    assert list(result.sections["category"]) == [category]
    assert result.problems.empty


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"track": "STPH", "probability": 1.5}, "probability"),
        ({"track": "STPH", "probability": -1e-9}, "probability"),
        ({"track": "STPH", "probability": 1e-9, "beta": 2}, "beta"),
        ({"track": "STPH", "probability": 1e-9, "profile_probability": 1e-3}, "profile_probability"),
        ({"track": "STPH", "probability": 1e-2, "status": "not relevant"}, "status"),
        ({"track": "STPH", "probability": 1e-9, "category": "Vv"}, "category"),
        ({"track": "STPH", "status": "negligible", "category": "Vv"}, "category"),
        ({"track": "STPH", "category": "+III"}, "category"),
        ({"track": "STPH", "category": "green"}, "category"),
        ({"track": "STPH", "status": "fine"}, "status"),
        ({"track": "STPH", "status": "not dominant"}, "status"),
        ({"track": "STMI", "probability": 1e-9}, "probability"),
        ({"track": "GEKB", "probability": 1e-9}, "probability"),
        ({"track": "VLZV", "probability": 1e-9}, "probability"),
        ({"track": "VLZV", "status": "negligible", "category": "NGO"}, "category"),
    ],
)
def test_an_entered_outcome_that_cannot_be_used(row, column):
    found = assess(results=[row]).sections.iloc[0]
    assert found["category"] in ("VIIv", "NGO")
    assert f"results, row 1, column {column}: " in found["reason"]


def test_two_results_for_one_place_and_test_give_no_verdict():
    rows = [{"track": "STPH", **WHOLE, "probability": p} for p in (1e-9, 1e-8)]
    assert "rows 1, 2" in assess(results=rows).sections["reason"][0]


def test_a_row_without_a_place_beside_others_does_not_cover_the_trajectory():
    rows = [{"track": "STMI", "section": "A", "status": "fail"}, {"track": "STMI", "status": "pass"}]
    assert list(assess(sections=halves(), results=rows).sections["category"]) == ["Vv", "VIIv"]


@pytest.mark.parametrize(
    ("soil", "entered", "expected"),
    [
        ({}, {"probability": 1e-9}, ["Iv", "tailor-made"]),
        ({}, {"probability": 0.5}, ["VIv", "tailor-made"]),
        ({}, {"status": "open"}, ["IVv", "detailed"]),
        ({"seepage_length": 400}, {"status": "open"}, ["VIIv", "tailor-made"]),
        ({}, {"probability": 1e-9, "test": "detailed"}, ["IVv", "detailed"]),
        ({}, {"status": "open", "test": "simple"}, ["IVv", "detailed"]),
        ({"sand_on_sand": "yes"}, {"probability": 0.5}, ["Iv", "simple"]),
    ],
)
def test_the_order_of_the_tests(soil, entered, expected):
    result = assess(stph=[{**WHOLE, **SOIL, **soil}], results=[{"track": "STPH", **WHOLE, **entered}])
    assert result.sections.iloc[0][["category", "test"]].tolist() == expected


@pytest.mark.parametrize("on_a_part", ["IIv", "IVv"])
@pytest.mark.parametrize(
    "failing",
    [
        {"stbi": [{**WHOLE, "safety_factor": 0.6}]},
        {"results": [{"track": "STBI", **WHOLE, "category": "VIv", "test": "detailed"}]},
    ],
)
def test_a_later_test_of_one_part_hides_no_worse_failure(failing, on_a_part):
    part = {"track": "STBI", "start_m": 0, "end_m": 300, "category": on_a_part}
    layers = {**failing, "results": [*failing.get("results", ()), part]}
    assert assess(sections=[{"section": "S", **WHOLE}], **layers).sections["category"].item() == "VIv"


def test_a_simple_test_that_overrules_a_worse_later_one_is_reported():
    result = assess(stph=[{**WHOLE, **SOIL, "sand_on_sand": "yes"}], results=[{"track": "STPH", "probability": 0.5}])
    assert "the tailor-made test gave VIv" in result.sections["reason"][0]
    assert "the tailor-made test gave VIv" in causes(result)


class TestStructures:
    def test_without_results_they_are_on_the_map_in_grey(self):
        result = assess(structures=SLUICES)
        assert len(result.structures) == 2 * 4
        assert set(result.structures["category"]) == set(result.combined_structures["category"]) == {"VIIv"}

    def test_a_failing_structure_colours_its_own_place_and_an_open_one_greys_no_neighbour(self):
        result = assess(
            structures=SLUICES,
            sections=halves(),
            stbi=[{**WHOLE, "safety_factor": 2}],
            results=[{"track": "BSKW", "structure": "east", "probability": 0.01}],
        )
        assert result.combined[["category", "governing_track", "incomplete"]].to_numpy().tolist() == [
            ["Iv", "STBI", False],
            ["Iv", "STBI", True],
            ["Iv", "STBI", False],
            ["Iv", "STBI", False],
            ["Vv", "BSKW", False],
            ["Iv", "STBI", False],
        ]
        closure = result.structures[result.structures["track"] == "BSKW"]
        assert closure[["section", "category"]].to_numpy().tolist() == [["A", "VIIv"], ["B", "Vv"]]
        assert track(result, "BSKW")["provisional"]

    def test_n_for_closure_is_half_the_structures_that_count(self):
        six = layer([point(100 * n) for n in range(1, 7)], structure=list("abcdef"))
        rows = [{"track": "BSKW", "structure": name, "probability": 1e-6} for name in "abcde"]
        result = assess(
            structures=six,
            results=[*rows, {"track": "BSKW", "structure": "f", "status": "negligible", "test": "simple"}],
        )
        assert track(result, "BSKW")["probability"] == pytest.approx(2.5e-6)

    def test_they_take_the_result_of_their_stretch(self):
        result = assess("boi2023", structures=SLUICES, results=[{"track": "HTKW", "probability": 0.1}])
        assert list(result.structures[result.structures["track"] == "HTKW"]["category"]) == ["-III", "-III"]
        assert track(result, "HTKW")["probability"] == pytest.approx(0.1)

    def test_one_too_far_away_is_kept_and_the_verdict_is_provisional(self):
        far = layer([point(100), point(800, 400)], structure=["west", "east"])
        result = alone(
            *({"track": "BSKW", "structure": name, "probability": 1e-9} for name in ("west", "east")), structures=far
        )
        assert "east lies 400 m" in result.combined_structures["reason"][1]
        assert result.combined_structures["category"][1] == "VIIv"
        assert verdict(result)["provisional"]

    def test_an_id_used_twice_is_an_error(self):
        with pytest.raises(InputError, match="rows 1, 2, column structure: 'x' is used more than once"):
            assess(structures=layer([point(1), point(9)], structure="x"))


def test_a_run_with_bad_values_ends_with_one_warning():
    study = {"trajectories": dike(), "stbi": pd.DataFrame([{**WHOLE, "safety_factor": "?", "model_facter": 1}])}
    with pytest.warns(InputWarning) as caught:
        dijktoets.assess(study)
    (message,) = [str(each.message) for each in caught if each.category is InputWarning]
    assert "did you mean model_factor?" in message
    assert "'?' is not a number" in message


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_the_order_of_rows_does_not_matter_and_inputs_are_not_changed(framework):
    tables = {file.stem: pd.read_csv(file) for file in EXAMPLE.glob("*.csv")}
    maps = {file.stem: file for file in EXAMPLE.glob("*.geojson")}
    maps |= {"elevation": EXAMPLE / "elevation.tif", "bathymetry": sorted(EXAMPLE.glob("bathymetry*"))}
    shuffled = {name: frame.sample(frac=1, random_state=1) for name, frame in tables.items()}
    copies = {name: frame.copy() for name, frame in shuffled.items()}
    one, other = example(framework), dijktoets.assess({**maps, **shuffled}, framework)
    for name in ("sections", "structures", "combined", "tracks"):
        columns = [each for each in ("category", "probability", "start_m") if each in getattr(one, name)]
        pd.testing.assert_frame_equal(getattr(one, name)[columns], getattr(other, name)[columns], rtol=1e-12, atol=0)
    for name, frame in shuffled.items():
        pd.testing.assert_frame_equal(frame, copies[name])


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_the_example_has_a_final_verdict_on_all_26_tracks(framework):
    result = example(framework)
    assert not result.trajectories["provisional"].any()
    verdicts = pd.concat([result.sections, result.structures])
    own = verdicts[~verdicts["reason"].str.contains("results, row") & ~verdicts["category"].isin(["VIIv", "GR", "NGO"])]
    assert own["track"].nunique() == 26


@pytest.mark.parametrize(("framework", "count"), [("wbi2017", 0), ("boi2023", 1)])
def test_a_result_may_count_under_one_framework_only(framework, count):
    assert len(assess(framework, results=[{"track": "PKW", "probability": 1e-6, "framework": "BOI"}]).sections) == count

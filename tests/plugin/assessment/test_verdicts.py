"""Norms, entered results, the order of the tests, and assembly through whole runs."""

import numpy as np
import pandas as pd
import pytest

import dijktoets
from dijktoets import InputError, InputWarning
from dijktoets.plugin.tracks.registry import TRACKS
from studies import EXAMPLE, SOIL, assess, causes, dike, example, halves, layer, line, others_not_relevant, point, track

SLUICES = layer([point(100), point(800)], structure=["west", "east"])
WHOLE = {"start_m": 0, "end_m": 1000}


def verdict(result):
    return result.trajectories.iloc[0]


def alone(*rows, framework="wbi2017", **layers):
    return assess(framework, results=[*rows, *others_not_relevant(*(row["track"] for row in rows))], **layers)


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


def test_a_simple_test_that_overrules_a_worse_later_one_is_reported():
    result = assess(stph=[{**WHOLE, **SOIL, "sand_on_sand": "yes"}], results=[{"track": "STPH", "probability": 0.5}])
    assert "the tailor-made test gave VIv" in result.sections["reason"][0]
    assert "the tailor-made test gave VIv" in causes(result)


def test_where_table_28_1_gives_another_letter_both_are_shown():
    """With S = 1/3000 and a combined share of 0.58, 2.5e-4 is IIIt and so B; table 28-1 makes it A."""
    result = alone({"track": "STPH", "probability": 2.5e-4})
    assert verdict(result)[["category", "category_table_28_1", "provisional"]].tolist() == ["B", "A", False]
    assert result.summary() == [
        "T: B (probability 2.50e-04 per year, A by table 28-1);"
        " set by a probability of 2.50e-04 per year, above the limit of 1.93e-04, mostly STPH"
    ]


def test_the_weakest_of_groups_3_and_4_counts_too():
    result = alone({"track": "STPH", "probability": 1e-9}, {"track": "GABU", "status": "fail"})
    assert verdict(result)[["category", "final_category", "category_table_28_1"]].tolist() == ["C", "C", "C"]


def test_a_verdict_over_fewer_tracks_is_provisional():
    result = assess(results=[{"track": "STPH", "probability": 1e-9}])
    assert verdict(result)[["category", "provisional", "final_category"]].tolist() == ["A+", True, "NGO"]
    assert result.combined.iloc[0][["category", "provisional", "incomplete"]].tolist() == ["Iv", True, False]


def test_a_stretch_where_an_assessed_track_has_no_verdict_is_marked():
    result = alone(
        {"track": "STPH", "section": "A", "probability": 0}, {"track": "STMI", "status": "pass"}, sections=halves()
    )
    assert result.combined[["provisional", "incomplete", "waiting_for"]].to_numpy().tolist() == [
        [False, False, ""],
        [True, True, "STPH"],
    ]


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_not_relevant_alone_is_no_verdict(framework):
    result = assess(framework, results=[{"track": "DA", "status": "not relevant"}])
    assert verdict(result)["category"] == "NGO"
    assert result.combined["category"][0] in ("VIIv", "GR")


@pytest.mark.parametrize(("framework", "category", "letter"), [("wbi2017", "Vv", "C"), ("boi2023", "-II", "C")])
def test_a_failing_category_without_a_probability_still_counts(framework, category, letter):
    result = alone({"track": "STPH", "category": category}, framework=framework)
    assert verdict(result)[["category", "provisional"]].tolist() == [letter, True]
    assert np.isnan(result.sections.set_index("track")["probability"]["STPH"])


def test_an_entered_probability_counts_once_however_it_is_divided():
    over_two = assess("boi2023", sections=halves(), results=[{"track": "GEKB", **WHOLE, "probability": 0.1}])
    assert list(over_two.sections["probability"]) == [0.1, 0.1]
    assert track(over_two, "GEKB")["probability"] == pytest.approx(0.1)
    rows = [{"track": "GEKB", "start_m": start, "end_m": start + 250, "probability": 0.1} for start in (0, 250)]
    assert assess("boi2023", sections=halves(), results=rows).sections["probability"][0] == pytest.approx(0.19)


def test_wbi_takes_the_smaller_of_the_sum_and_n_times_the_largest():
    rows = [{"track": "GEKB", "start_m": s, "end_m": s + 250, "probability": 1e-5} for s in range(0, 1000, 250)]
    for n, expected in ((2, 2e-5), (10, 4e-5)):
        found = track(assess(results=rows, settings=[{"track": "GEKB", "n": n}]), "GEKB")
        assert found["probability"] == pytest.approx(expected, rel=1e-4)


def test_a_statutory_trajectory_brings_its_own_n_and_budget():
    on_dike = assess(trajectories=dike(trajectory="6-1"), results=[{"track": "GEKB", "probability": 3e-5}])
    assert on_dike.sections["category"][0] == "IIIv"  # N = 3, so IIv ends at 2.67e-5
    on_dune = assess(trajectories=dike(trajectory="1-1"), results=[{"track": "DA", "probability": 1e-4}])
    assert on_dune.sections["category"][0] == "IIv"  # 0.7 / 3000 / 2 = 1.17e-4


def test_a_trajectorys_own_settings_go_first_and_a_bad_one_costs_the_track():
    rows = [{"track": "STPH", "probability": 1e-5}]
    settings = [{"trajectory": "T", "track": "STPH", "n": 100}, {"track": "STPH", "n": 1}]
    assert assess(results=rows, settings=settings).sections["category"][0] == "IVv"
    found = assess(results=rows, settings=[{"track": "STPH", "omega": 24}]).sections.iloc[0]
    assert found["category"] == "VIIv"
    assert "settings, row 1, column omega" in found["reason"]


def test_combining_by_the_largest_without_n_is_never_a_pass():
    rows = [{"track": "GEKB", "probability": 0.5}, {"track": "STPH", "probability": 1e-9}]
    result = assess("boi2023", results=rows, settings=[{"track": "GEKB", "combine": "max"}])
    assert verdict(result)[["category", "provisional"]].tolist() == ["D", True]


class TestStructures:
    def test_without_results_they_are_on_the_map_in_grey(self):
        result = assess(structures=SLUICES)
        assert len(result.structures) == 2 * 4
        assert set(result.structures["category"]) == set(result.combined_structures["category"]) == {"VIIv"}

    def test_a_failing_structure_colours_the_stretch_that_holds_it(self):
        result = assess(
            structures=SLUICES,
            sections=halves(),
            stbi=[{**WHOLE, "safety_factor": 2}],
            results=[{"track": "BSKW", "structure": "east", "probability": 0.01}],
        )
        assert result.combined[["category", "governing_track", "incomplete"]].to_numpy().tolist() == [
            ["Iv", "STBI", True],
            ["Vv", "BSKW", False],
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
@pytest.mark.parametrize("seed", range(4))
def test_a_provisional_verdict_can_only_get_worse(framework, seed):
    random = np.random.default_rng(seed)
    rows = [
        {"track": code, "start_m": start, "end_m": start + 100, "probability": 10 ** random.uniform(-9, -3)}
        for code in ("STPH", "STBI", "STKWp")
        for start in range(0, 1000, 100)
    ]
    random.shuffle(rows)
    growing = [verdict(assess(framework, results=rows[:count]))["probability"] for count in (3, 10, 20, 30)]
    assert growing == sorted(growing)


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

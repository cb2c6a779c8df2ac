"""From entered results to a trajectory's letter, under both frameworks."""

import numpy as np
import pytest

from studies import WHOLE, alone, assess, dike, halves, track, verdict


def test_where_table_28_1_gives_another_letter_both_are_shown():
    """With S = 1/3000 and a combined share of 0.58, 2.5e-4 is IIIt and so B; table 28-1 makes it A."""
    result = alone({"track": "STPH", "probability": 2.5e-4})
    assert verdict(result)[["category", "category_table_28_1", "provisional"]].tolist() == ["B", "A", False]
    assert result.summary() == [
        "T: B (A by table 28-1);"
        " set by a probability of 1/4 000 per year, above the 1/5 172 that A allows"
        " (58% of the signal value), mostly STPH;"
        " signal value 1/3 000, lower limit 1/1 000"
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

"""The detailed test per trajectory, on made-up studies."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import dijktoets
from dijktoets.plugin.analyses.per_trajectory.run import assess_per_trajectory
from dijktoets.plugin.language import left_in_english, speaking
from dijktoets.plugin.tracks.registry import BY_CODE, registered
from studies import (
    ROOT,
    SOIL,
    assess,
    dike,
    example,
    gumbel_loads,
    halves,
    layer,
    line,
    others_not_relevant,
    point,
    table,
)

FRAMEWORKS = ["wbi2017", "boi2023"]
ONE_LOAD = {"load_correlation": 1, "STPH": {"load_influence": 0.9}}
EXAMPLE_CORRELATIONS = {
    "load_correlation": 0.95,
    "STPH": {"load_influence": 0.7, "correlation_length": 600},
    "STBI": {"load_influence": 0.3},
}
SPREADS = dict.fromkeys(
    (f"{name}_cov" for name in SOIL if not name.endswith("_level")),
    0.05,
)
MEANS = {**{name: value for name, value in SOIL.items() if name != "water_level"}, **SPREADS, "method": "probabilistic"}


def stretches(count, length=100):
    return [{"section": f"S{n}", "start_m": n * length, "end_m": (n + 1) * length} for n in range(count)]


def entered(probabilities, framework="wbi2017", track="STPH", more=(), **layers):
    """Equal sections with these probabilities, and no other track."""
    rows = [{"track": track, "section": f"S{n}", "probability": each} for n, each in enumerate(probabilities)]
    rows = [row for row in rows if row["probability"] is not None] + list(more)
    rows += others_not_relevant(*(row["track"] for row in rows))
    return assess(framework, sections=stretches(len(probabilities), 1000 / len(probabilities)), results=rows, **layers)


def verdict(assessment, correlations=None):
    (row,) = assess_per_trajectory(assessment, correlations).trajectories.itertuples()
    return row


def under_one_load(probabilities, influence):
    def failing(u):
        safe = norm.logcdf((norm.isf(probabilities) - influence * u) / np.sqrt(1 - np.square(influence)))
        return -np.expm1(safe.sum()) * norm.pdf(u)

    return quad(failing, -6, 10, points=[3, 4], epsabs=0, epsrel=1e-5)[0]


@pytest.fixture(scope="module")
def ten():
    return entered([4e-5] * 10)


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_without_correlations_sections_are_independent_and_the_result_says_so(framework):
    row = verdict(entered([1e-4, 2e-4], framework))
    assert (row.probability, row.lower_bound, row.upper_bound) == pytest.approx((2.9998e-4, 2e-4, 2.9998e-4))
    assert "shared load in STPH" in row.reason and "correlated strength in STPH" in row.reason
    assert not row.provisional


def test_the_shared_load_can_better_the_letter_and_the_budgets_stays_beside_it():
    assessment = entered([4e-5] * 10, "boi2023")
    row = verdict(assessment, ONE_LOAD)
    assert row.probability == pytest.approx(under_one_load([4e-5] * 10, 0.9), rel=0.002)
    assert (row.category, row.budget_category, row.budget_probability) == ("A", "B", pytest.approx(4e-4, rel=1e-3))
    assert "the fixed budget gives B" in row.reason
    assert assessment.trajectories["category"].tolist() == ["B"]


def test_table_2_4_holds_the_combined_share(ten):
    # 2.5e-4 meets the signal value of 1/3000, but not 0.58 of it; nor does STPH meet 0.24 of the lower limit.
    result = assess_per_trajectory(ten, ONE_LOAD)
    (row,) = result.trajectories.itertuples()
    assert 0.24 / 1000 < row.probability < 1 / 3000
    assert (row.combined_share, row.combined_category, row.category) == (pytest.approx(0.58), "IIIt", "B")
    assert result.tracks.set_index("track")["category"]["STPH"] == "IVt"


def test_a_track_outside_the_test_keeps_its_say():
    row = verdict(entered([1e-8, 1e-8], more=[{"track": "STMI", "status": "fail"}]), ONE_LOAD)
    assert (row.combined_category, row.category) == ("It", "C")
    assert "follows from STMI, with Vt" in row.reason


def test_unknown_load_locations_are_independent_unless_they_are_said_to_be_correlated(ten):
    row = verdict(ten, {"STPH": {"load_influence": 0.9}})
    assert row.probability == pytest.approx(row.upper_bound, rel=1e-3)
    assert "without load_correlation" in row.reason
    partly = verdict(ten, {**ONE_LOAD, "load_correlation": 0.81})
    assert partly.probability == pytest.approx(under_one_load([4e-5] * 10, 0.81), rel=0.002)


def test_an_assessment_agrees_with_monte_carlo():
    piping, sliding = np.array([3, 1, 2, 4, 1]) * 1e-3, np.array([2e-3, 3e-3])
    more = [
        {"track": "STBI", "section": f"S{n}", "probability": each} for n, each in enumerate([*sliding, 0.0, 0.0, 0.0])
    ]
    correlations = {
        "load_correlation": 0.9,
        "STPH": {"load_influence": 0.8, "correlation_length": 800},
        "STBI": {"load_influence": 0.6},
    }
    row = verdict(entered(piping, more=more), correlations)
    random, x, draws = np.random.default_rng(0), np.arange(5) * 200.0, 400_000
    load = np.sqrt(0.9) * random.standard_normal((draws, 1)) + np.sqrt(0.1) * random.standard_normal((draws, 7))
    soil = random.multivariate_normal(np.zeros(5), np.exp(-(((x[:, None] - x) / 800) ** 2)), draws)
    fails = (0.8 * load[:, :5] + 0.6 * soil > norm.isf(piping)).any(1)
    fails |= (0.6 * load[:, 5:] + 0.8 * random.standard_normal((draws, 2)) > norm.isf(sliding)).any(1)
    assert row.beta == pytest.approx(norm.isf(fails.mean()), abs=0.03)
    assert row.beta > norm.isf(row.upper_bound) + 0.1


def test_a_result_that_spans_sections_counts_once_and_in_full():
    rows = [{"track": "STPH", "start_m": 0, "end_m": 750, "probability": 3e-4}]
    rows.append({"track": "STPH", "start_m": 750, "end_m": 1000, "probability": 0.0})
    correlations = {"load_correlation": 1, "STPH": {"load_influence": 0.99, "correlation_length": 5000}}
    result = assess_per_trajectory(assess(sections=stretches(10), results=rows), correlations)
    (row,) = result.trajectories.itertuples()
    assert (row.probability, row.lower_bound) == pytest.approx((3e-4, 3e-4))
    assert result.sections["share"].tolist() == pytest.approx([1 / 7.5] * 7 + [0.5 / 7.5, 0, 0], rel=1e-3)


def test_the_length_effect_within_a_section_stays():
    assessment = assess(results=[{"track": "STPH", "start_m": 0, "end_m": 1000, "profile_probability": 1e-5}])
    assert verdict(assessment, ONE_LOAD).probability == pytest.approx(1e-5 * (1 + 0.4 * 1000 / 300))


def test_one_long_section_keeps_the_n_that_the_budget_gives_it():
    by_largest = entered([1e-4], "boi2023", "GEKB", settings=[{"track": "GEKB", "combine": "max", "n": 3}])
    assert verdict(by_largest).probability == pytest.approx(3e-4)
    dunes = verdict(entered([1e-5], track="DA", settings=[{"track": "DA", "omega": 0.1}]))
    assert (dunes.probability, dunes.combined_share) == pytest.approx((2e-5, 0.68))


def test_dunes_with_a_bare_category_keep_their_category():
    more = [{"track": "DA", "section": "S1", "category": "Vv"}]
    row = verdict(entered([1e-9, None], track="DA", more=more, settings=[{"track": "DA", "omega": 0.1}]))
    assert row.category == "C" and "follows from DA" in row.reason


def test_strength_is_not_correlated_across_a_gap():
    rows = [{"track": "STPH", "section": name, "probability": 1e-4} for name in "AB"]
    for shapes, expected in (
        ([line((0, 0), (1000, 0))], 1e-4),
        ([line((0, 0), (500, 0)), line((9000, 0), (9500, 0))], 2e-4),
    ):
        assessment = assess(trajectories=dike(*shapes), sections=halves(), results=rows)
        found = verdict(assessment, {"STPH": {"correlation_length": 100_000}})
        assert found.probability == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_a_section_without_a_verdict_makes_it_provisional(framework):
    result = assess_per_trajectory(entered([1e-6, None, 1e-6], framework), ONE_LOAD)
    assert result.trajectories["provisional"].all() and "waits for STPH" in result.trajectories["reason"][0]
    own = result.sections[result.sections["track"] == "STPH"]
    assert own["share_class"].tolist() == ["20", "open", "20"]
    assert own["contribution"].isna().tolist() == [False, True, False]
    assert "provisional" in result.summary()[0]


def test_an_entered_category_counts_and_gets_no_credit():
    assessment = entered([None, None], more=[{"track": "STPH", "section": f"S{n}", "category": "Vv"} for n in (0, 1)])
    row = verdict(assessment, {**ONE_LOAD, "STPH": {"load_influence": 1, "correlation_length": 1e5}})
    section = 1e-3 * (1 + 0.4 * 500 / 300)  # the lower limit of Vv, with the length effect within the section
    assert (row.probability, row.category, row.provisional) == (pytest.approx(2 * section, rel=1e-3), "C", True)


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_an_empty_assessment_gives_no_verdict(framework, tmp_path):
    result = assess_per_trajectory(assess(framework))
    (row,) = result.trajectories.itertuples()
    assert row.category == "NGO" and row.provisional and np.isnan(row.probability)
    assert result.write(tmp_path / "empty.gpkg").is_file()


def piping(rows, locations=("river",)):
    places = [(name, point(250 + 500 * n, 20)) for n, name in enumerate(locations) for _ in range(3)]
    lines = pd.DataFrame(gumbel_loads() * len(locations)).assign(location=[name for name, _ in places])
    return assess(sections=halves(), stph=rows, loads=layer([each for _, each in places], **lines))


@pytest.fixture(scope="module")
def probabilistic():
    return piping([{"section": name, **MEANS, "seepage_length": 40} for name in "AB"])


def test_a_probabilistic_result_brings_its_own_influence_and_location(probabilistic):
    steps = probabilistic.steps
    (influence,) = set(-steps.loc[steps["quantity"] == "influence factor, water level", "value"])
    result = assess_per_trajectory(probabilistic, {"STPH": {"load_influence": 0.1}})
    assert result.sections["load_influence"].tolist() == pytest.approx([influence] * 2)
    assert set(zip(result.sections["influence_source"], result.sections["load_location"])) == {("steps", "river")}
    expected = under_one_load(probabilistic.sections["section_probability"].to_numpy(), influence)
    assert result.trajectories["probability"][0] == pytest.approx(expected, rel=0.002)
    assert expected < 0.9 * result.trajectories["upper_bound"][0]


def test_sections_under_different_locations_do_not_share_their_load():
    row = verdict(piping([{"section": name, **MEANS, "seepage_length": 40} for name in "AB"], ("up", "down")))
    assert row.probability == pytest.approx(row.upper_bound, rel=1e-3)


def test_a_tailor_made_result_does_not_borrow_the_influence_of_the_calculation():
    rows = [{"section": name, **MEANS, "seepage_length": 40} for name in "AB"]
    loads = [{"start_m": 0, "end_m": 1000, **each} for each in gumbel_loads()]
    results = [{"track": "STPH", "section": "A", "probability": 1e-3}]
    found = assess_per_trajectory(assess(sections=halves(), stph=rows, loads=loads, results=results)).sections
    assert found["load_influence"][0] == 0 and found["load_influence"][1] > 0.5


def test_a_rare_scenario_is_no_shared_load():
    """Each section has the weak soil with a chance of its own, so even a load that decides all hardly ties them."""
    weak, sound = {**SOIL, "weight": 0.05, "seepage_length": 45}, {**SOIL, "weight": 0.95, "seepage_length": 900}
    rows = [{"section": f"S{n}", **each} for n in range(10) for each in (weak, sound)]
    assessment = assess(sections=stretches(10), stph=rows, settings=[{"track": "STPH", "a": 0}])
    row = verdict(assessment, {"load_correlation": 1, "STPH": {"load_influence": 1}})
    exact = assessment.sections["probability"][0] / 0.05 * (1 - 0.95**10)
    assert row.beta == pytest.approx(norm.isf(exact), abs=0.05)


def test_the_chance_of_a_gate_standing_open_is_no_shared_load():
    found = assess_per_trajectory(example()).structures.query("own_probability > 0")
    assert (found.loc[found["track"] == "BSKW", "load_influence"] == 0).all()
    assert (found.loc[found["track"] == "HTKW", "load_influence"] > 0.9).all()


def overtopped(*winds):
    """The structure's row in the test, under waves that come with these wind directions."""
    line = gumbel_loads(wave_height=0.6, wave_period=4)
    loads = [each | wind for wind in winds for each in line]
    row = {"crest_level": 4.5, "width": 8, "storage_area": 2e6, "storage_rise": 0.5, "critical_discharge": 5}
    assessment = assess(
        structures=layer([point(500)], structure="S"),
        htkw=[{"structure": "S", "bed_width": 12, **row}],
        settings=[{"track": "HTKW", "n": 1}],
        loads=loads,
    )
    (found,) = assess_per_trajectory(assessment).structures.query("track == 'HTKW'").itertuples()
    return found


def test_an_influence_under_one_of_several_wind_directions_gets_no_credit():
    alone = overtopped({})
    assert alone.load_influence > 0.9 and alone.influence_source == "steps"
    windy = overtopped(*({"wind_direction": each, "direction_share": 0.5} for each in (0, 45)))
    assert windy.own_probability > 0
    assert windy.load_influence == 0 and pd.isna(windy.influence_source)


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_the_budgets_letter_stays_where_the_sections_have_lost_their_probabilities(framework):
    assessment = entered([0.1], framework)
    assessment.sections["track_part"] = np.nan
    assert verdict(assessment).category == "D"


def test_a_doubted_track_is_named_as_the_assessment_names_it():
    rows = [{"section": "A", **SOIL, "water_level": SOIL["polder_level"] - 0.5}, {"section": "B", **SOIL}]
    assessment = assess(sections=halves(), stph=rows)
    assert "a doubt on STPH; waits for " in assessment.trajectories["reason"][0]
    assert "a doubt on STPH; waits for " in verdict(assessment).reason
    confirmed = assess(sections=halves(), stph=[{**each, "confirmed": True} for each in rows])
    assert "doubt" not in verdict(confirmed).reason


@pytest.mark.parametrize("joins", [False, True])
def test_a_new_track_takes_part_if_its_declaration_says_so(joins):
    with registered(replace(BY_CODE["DA"], code="NEW", calculation=None, in_test_per_trajectory=joins)):
        row = verdict(entered([1e-5], track="NEW", settings=[{"track": "NEW", "omega": 0.1}]))
    assert row.combined_share == pytest.approx(0.68 if joins else 0.58)


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_the_example_lies_within_its_bounds_and_its_contributions_add_up(framework):
    result = assess_per_trajectory(example(framework), EXAMPLE_CORRELATIONS)
    parts = pd.concat(
        [pd.DataFrame(each[["trajectory", "contribution"]]) for each in (result.sections, result.structures)]
    )
    whole = result.trajectories.set_index("trajectory")
    for frame in (parts, result.tracks):
        sums = frame.groupby("trajectory")["contribution"].sum()[whole.index]
        assert sums.tolist() == pytest.approx(whole["probability"].tolist())
    assert (whole["lower_bound"] < whole["probability"]).all() and (whole["probability"] <= whole["upper_bound"]).all()
    if framework == "boi2023":  # whose own assembly is that of independent sections
        assert whole["upper_bound"].tolist() == pytest.approx(whole["budget_probability"].tolist())
    text = (ROOT / "docs" / "per-trajectory.md").read_text(encoding="utf-8")
    columns = {name for each in result.map_layers()[:5] for name in each.frame.columns} - {"geometry"}
    assert sorted(name for name in columns if f"`{name}`" not in text) == []
    notes = {note for frame in (whole, result.tracks) for note in frame["reason"]}
    assert [part for note in notes for part in left_in_english(note, "nl")] == []
    with speaking("nl"):
        assert "per traject," in result.summary()[0]


def test_a_stored_assessment_gives_the_same_and_no_input_is_overwritten(probabilistic, tmp_path):
    stored, correlations = probabilistic.write(tmp_path / "result.gpkg"), tmp_path / "correlations.csv"
    correlations.write_text("Toetsspoor;Correlatielengte [km]\nstph;0,6\n", encoding="utf-8")
    result = assess_per_trajectory(stored, correlations)
    expected = assess_per_trajectory(probabilistic, {"STPH": {"correlation_length": 600}})
    assert result.sections["contribution"].tolist() == expected.sections["contribution"].tolist()
    with pytest.raises(dijktoets.OutputError):
        result.write(stored)


def test_a_trajectorys_own_row_goes_first_and_an_unknown_one_warns(ten):
    rows = [{"track": "STPH", "load_influence": 0.9}, {"trajectory": "T", "track": "STPH", "load_influence": 0.2}]
    with pytest.warns(dijktoets.InputWarning, match="row 3, column trajectory"):
        result = assess_per_trajectory(ten, table(*rows, {"trajectory": "U", "load_correlation": 1}))
    assert result.sections.query("track == 'STPH'")["load_influence"].tolist() == pytest.approx([0.2] * 10)
    assert len(result.problems) == 1


@pytest.mark.parametrize(
    ("correlations", "message"),
    [
        ({"STPH": {"load_influence": 70}}, "row 1, column load_influence: 70 is out of range"),
        ({"STPH": {"correlation_length": "long"}}, "row 1, column correlation_length"),
        ({"STHP": {"load_influence": 0.5}}, "'STHP' is not a track"),
        ({"load_influence": 0.5}, "needs a track"),
        ({"STPH": {"load_correlation": 0.5}}, "holds for all tracks"),
        ({"STPH": {"alpha": 0.5}}, "is missing"),
        ({"load_correlation": [0.5, 1]}, "must be one number"),
        (table({"load_correlation": 0.5}, {"load_correlation": 1}), "rows 1, 2, column load_correlation"),
        ("nowhere.csv", "does not exist"),
        (0.5, "must be a frame or a path"),
    ],
)
def test_unusable_correlations_are_an_error(ten, correlations, message):
    with pytest.raises(dijktoets.InputError, match=message):
        assess_per_trajectory(ten, correlations)

"""Real trajectories, and the tables of the regulation."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import dijktoets
from dijktoets.plugin.tracks import statutory
from dijktoets.plugin.tracks.registry import BY_CODE
from outside import DATA, study_38_1
from studies import quietly


@pytest.fixture
def assessed():
    study, piping, stability = study_38_1()
    return quietly(dijktoets.assess, study), piping, stability


def scenario_steps(result, track, quantity):
    steps = result.steps[(result.steps["track"] == track) & (result.steps["quantity"] == quantity)]
    return pd.Series(steps["value"].to_numpy(), index=steps["row"].to_numpy(dtype=int) - 1).sort_index()


def test_piping_scenarios_of_38_1_meet_the_published_probabilities(assessed):
    result, piping, _ = assessed
    ours = scenario_steps(result, "STPH", "scenario probability")
    assert list(ours.index) == list(range(120))
    agrees = abs(norm.isf(ours) - norm.isf(piping["pf_s"])) <= 0.001
    unloaded = piping["wbn"] - piping["h_exit"] - 0.3 * piping["d_cover"] <= 0
    assert agrees.sum() == 117
    assert list(~agrees) == list(unloaded)
    assert (ours[unloaded] == 0).all()
    assert (piping["pf_s"][unloaded] < 1e-80).all()


def test_the_two_cross_sections_whose_weights_sum_to_2_are_reported_and_grey(assessed):
    result, _, _ = assessed
    reported = result.problems[result.problems["column"] == "weight"]
    assert sorted(reported["cause"]) == [f"the weights of {name} sum to 2, not 1" for name in (6424, 7279)]
    piping = result.sections[result.sections["track"] == "STPH"]
    assert len(piping) == 62
    assert list(piping["section"][piping["category"] == "VIIv"]) == ["43A", "43B"]


def test_stability_of_38_1_meets_the_published_betas(assessed):
    result, _, stability = assessed
    ours = scenario_steps(result, "STBI", "scenario reliability index")
    published = stability["beta"].where(stability["SF"].notna()).dropna()
    assert len(ours) == len(published) > 60
    assert ours.to_numpy() == pytest.approx(published.to_numpy(), abs=0.01)
    sections = result.sections[result.sections["track"] == "STBI"].set_index("section")
    assert set(sections["category"][stability["vaknaam"][stability["SF"].isna()]]) == {"VIIv"}


def test_orientations_of_38_1_point_the_other_way_than_the_published_landward_ones(assessed):
    folder = DATA / "real" / "traject-38-1" / "input"
    published = gpd.read_file(folder / "gekb_shape.shp").merge(
        pd.read_csv(folder / "HRING_data.csv"), left_on="Vaknaam", right_on="doorsnede"
    )
    middles = published.geometry.interpolate(0.5, normalized=True)
    points = gpd.GeoDataFrame({"structure": published["Vaknaam"]}, geometry=middles)
    found = quietly(dijktoets.locate_structures, study_38_1()[0]["trajectories"], points)
    difference = abs((found["orientation"] - published["orientatie"]) % 360 - 180)
    assert difference.median() < 10


@pytest.mark.parametrize("options", [{"max_length": 100}, {"max_length": 1000, "max_angle": 20}])
def test_all_national_trajectories_are_divided_over_their_whole_length(options):
    file = DATA / "real" / "national" / "normtrajecten.shp"
    lines = gpd.read_file(file)
    sections = dijktoets.divide_sections(file, **options)
    drawn = lines.length.groupby(lines["traject-id"]).sum()
    divided = sections.length.groupby(sections["trajectory"]).sum()
    assert len(divided) == 235
    bridged = divided - drawn
    assert bridged["73-1"] == pytest.approx(0.8, abs=0.05)  # the one gap within the tolerance
    assert abs(bridged.drop("73-1")).max() < 1e-6
    assert sections.length.to_numpy() == pytest.approx(sections["length_m"].to_numpy(), abs=1e-6)
    assert sections["length_m"].between(1, options["max_length"] + 1e-6).all()
    for _, own in sections.groupby("trajectory"):
        assert np.array_equal(own["start_m"], np.append(0, own["end_m"])[:-1])


def test_the_national_file_is_a_study_as_it_is():
    result = dijktoets.assess({"trajectories": DATA / "real" / "national" / "normtrajecten.shp"})
    assert len(result.trajectories) == 235
    assert not any("has a vertex" in cause for cause in result.problems["cause"])
    assert set(result.trajectories["category"]) == {"NGO"}
    assert set(result.combined["category"]) == {"VIIv"}
    assert result.trajectories.set_index("trajectory")["signal_value"]["38-1"] == 1 / 30_000


def test_statutory_length_effects_and_dunes():
    listed = pd.read_csv(DATA / "regulation" / "trajectory_n.csv", dtype={"trajectory": str}).set_index("trajectory")
    assert listed["n"].dropna().to_dict() == statutory.HEIGHT_LENGTH_EFFECT
    assert set(listed.index[listed["is_dune"] == 1]) == statutory.DUNE_TRAJECTORIES


def test_the_failure_budget():
    for item, dunes, dikes in pd.read_csv(DATA / "regulation" / "omega.csv").itertuples(index=False):
        codes = {"other outer-slope revetments": ["AGK", "ZST"], "other tracks": []}.get(item, item.split(" or "))
        assert [(BY_CODE[code].dune_omega, BY_CODE[code].omega) for code in codes] == [(dunes, dikes)] * len(codes)

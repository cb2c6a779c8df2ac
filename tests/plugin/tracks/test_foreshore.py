"""VLGA, VLAF and VLZV: every branch of chapters 22 to 24, with limits worked by hand."""

import numpy as np
import pytest
from scipy import stats

import dijktoets
from made_up_dikes import channel_raster, heights, write_raster
from studies import WHOLE, assess, dike, gumbel_loads, layer, line, only, profile, step


def transect(*points, chainage=500, **columns):
    return [{"chainage_m": chainage, "offshore_m": x, "level": z, **columns} for x, z in points]


def channel(edge, depth=12, slope=6, **columns):
    return transect((10, 0), (edge, 0), (edge + slope * depth, -depth), (edge + slope * depth + 50, -depth), **columns)


def run(track, transects, framework="wbi2017", **inputs):
    zones = [{"outer_limit": 40, "inner_limit": 40}]
    return assess(framework, **{track: [{**WHOLE, **inputs}]}, transects=transects, zones=zones, profiles=profile())


def check(result, track, category, cause):
    verdict = only(result, track)
    assert (verdict.category, cause in verdict.reason) == (category, True), verdict.reason


@pytest.mark.parametrize(
    ("inputs", "category", "cause"),
    [
        ({"erosion_width": 19}, "FV_ET", "E.1"),
        ({}, "NGO", "harmful erosion is possible"),
        ({"erosion_width": None}, "NGO", "column erosion_width: is blank"),
        ({"foreshore_covered": "yes", "wave_height": 0.74, "water_level": 1}, "FV_ET", "low waves"),
        ({"foreshore_covered": "yes", "wave_height": 0.75, "water_level": 1}, "NGO", "harmful"),
        ({"wave_height": 0.5, "water_level": 0.9}, "NGO", "harmful"),
        ({"water_level": 4.1}, "FV_ET", "deeper than twice"),
        ({"water_level": 4.1, "wave_height": None}, "NGO", "no exceedance line"),
        ({"water_level": -0.1, "revetment_met": "yes"}, "FV_ET", "sound revetment"),
        ({"water_level": -0.1, "revetment_met": "no"}, "NGO", "harmful"),
        ({"water_level": 0.1, "revetment_met": "yes"}, "NGO", "harmful"),
        ({"foreshore_top": -3, "foreshore_bottom": 3}, "NGO", "is above foreshore_top"),
        ({"foreshore_top": 3, "foreshore_bottom": 5, "revetment_met": "yes"}, "NGO", "is above foreshore_top"),
    ],
)
def test_vlga(inputs, category, cause):
    check(
        run("vlga", channel(60), **{"erosion_width": 20, "water_level": 4, "wave_height": 2, **inputs}),
        "VLGA",
        category,
        cause,
    )


def test_vlga_takes_level_and_waves_from_the_loads():
    rows = [{**WHOLE, "channel_edge": 60, "foreshore_top": 2}]
    found = [only(assess(vlga=rows, loads=gumbel_loads(wave_height=each)), "VLGA").category for each in (1.0, 1.01)]
    assert found == ["FV_ET", "NGO"]  # the level at the norm is 4.002


STEP = transect((10, 0), (50, 0), (60, -5), (140, -12), (200, -12))


@pytest.mark.parametrize(
    ("transects", "inputs", "category", "cause"),
    [
        # The signal point lies at 40 + 1.5 × 12 + 6 × 6 = 94 m, and the slope's middle at the edge + 18 m.
        (channel(76.5, slope=3), {}, "FV_ET", "E.1"),
        (channel(75.5, slope=3), {}, "NGO", "a harmful slide possible"),
        # Protected down to -4: the signal slope starts there, and meets -8 at 88.5 + 24, beyond the real 100.5.
        (channel(76.5, slope=3), {"protection_end": 88.5}, "NGO", "a harmful slide possible"),
        # Protected up to -8: the level is -4, so the signal point is 58 + 24 and the real one the edge + 12.
        (channel(70.5, slope=3), {"protection_top": -8}, "FV_ET", "E.1"),
        (channel(69.5, slope=3), {"protection_top": -8}, "NGO", "a harmful slide possible"),
        (channel(45, slope=4.6), {}, "FV_ET", "too flat to slide"),
        (channel(45, slope=4.5), {}, "NGO", "a harmful slide possible"),
        (STEP, {"influence_limit": 90}, "NGO", "a harmful slide possible"),
        (STEP, {"influence_limit": 90, "pure_clay": "yes"}, "FV_ET", "too flat to slide"),
        (channel(45, slope=3), {"safety_factor": 0.835}, "FV_GT", "against 6.60e-03"),
        (channel(45, slope=3), {"safety_factor": 0.825}, "NGO", "a tailor-made test is needed"),
        ([], {}, "NGO", "no transects or bathymetry"),
        ([], {"channel_edge": 76.5, "edge_level": 0, "bottom_level": -12, "channel_slope": 3}, "FV_ET", "E.1"),
        ([], {"channel_edge": 45, "edge_level": 0, "bottom_level": -12, "channel_slope": 5}, "NGO", "steepest_slope"),
        (
            [],
            {"channel_edge": 300, "edge_level": -12, "bottom_level": 0, "channel_slope": 5},
            "NGO",
            "is above edge_level",
        ),
    ],
)
def test_vlaf(transects, inputs, category, cause):
    check(run("vlaf", transects, **{"pure_clay": "no", **inputs}), "VLAF", category, cause)


def test_vlaf_weighs_its_scenarios():
    rows = [
        {**WHOLE, "scenario": name, "weight": weight, "safety_factor": factor}
        for name, weight, factor in (("a", 0.9, 1.2), ("b", 0.1, 0.7))
    ]
    result = assess(vlaf=rows, transects=channel(45, slope=3), zones=[{"outer_limit": 40, "inner_limit": 40}])
    expected = np.dot([0.9, 0.1], stats.norm.sf((np.array([1.2, 0.7]) / 1.06 - 0.41) / 0.15))
    assert (step(result, "section probability"), only(result, "VLAF").category) == (pytest.approx(expected), "FV_GT")


TIDE = {"mean_level": 0, "low_level": -2, "years_ahead": 0}
COARSE = {"d50": 2.1e-4, "d15": 1.1e-4}
SOIL = {"d50": 1.8e-4, "state_parameter": -0.03, "cohesive_layers": "some", "mobility": 1}


@pytest.mark.parametrize(
    ("transects", "inputs", "category", "cause"),
    [
        ([], {"fully_protected": "yes"}, "FV_ET", "fully protected"),
        # The signal point lies at 40 + 2 × 12 + 15 × 8 = 184 m, and the real one at the edge + 24 m.
        (channel(160.5, slope=3), {}, "FV_ET", "E.1"),
        (channel(159.5, slope=3), {}, "NGO", "1:4 or steeper"),
        (channel(160.5, slope=3), {"years_ahead": 1}, "NGO", "1:4 or steeper"),
        (channel(160.5, slope=3), {"years_ahead": None}, "NGO", "years_ahead: is blank"),
        (channel(160.5, slope=3), {"protection_end": 65}, "NGO", "1:4 or steeper"),
        # Protected up to -6, the level is -4: 64 + 60 against the edge + 12.
        (channel(112.5, slope=3), {"protection_top": -6}, "FV_ET", "E.1"),
        (channel(111.5, slope=3), {"protection_top": -6}, "NGO", "1:4 or steeper"),
        # From 40 m of depth the signal slope is 1:20: 40 + 84 + 560 against the edge + 84.
        (channel(600.5, 42, 3), {}, "FV_ET", "E.1"),
        (channel(599.5, 42, 3), {}, "NGO", "1:4 or steeper"),
        (channel(60, slope=4), COARSE, "NGO", "1:4 or steeper"),
        (channel(60, slope=7.1), {**COARSE, "calculation_height": 24}, "FV_ET", "E.3"),
        (channel(60, slope=7), {**COARSE, "calculation_height": 24}, "NGO", "state_parameter"),
        (channel(60, slope=8), {**COARSE, "d50": 2e-4}, "NGO", "state_parameter"),
        (channel(60, slope=8), {**COARSE, "d15": None}, "NGO", "state_parameter"),
        (channel(60, slope=8), {**COARSE, "made_ground": "yes"}, "NGO", "step 1c"),
        (channel(60, 41, 12), COARSE, "NGO", "state_parameter"),
        (channel(60, 41, 12), {**COARSE, "protection_top": -39}, "FV_ET", "E.3"),
        (transect((10, 0), (60, 0), (480, -35), (511, -40), (600, -40)), COARSE, "FV_ET", "E.3"),
        (transect((10, 0), (60, 0), (480, -35), (509, -40), (600, -40)), COARSE, "NGO", "state_parameter"),
        (
            transect((10, 0), (60, 0), (62, -2), (162, -12), (200, -12)),
            {**COARSE, "protection_end": 60},
            "NGO",
            "step 1b",
        ),
        (channel(39), SOIL, "NGO", "lies in the influence zone"),
        (channel(100), SOIL, "FV_GT", "against 1.00e-02"),
        (channel(45, slope=4.2), SOIL, "NGO", "a tailor-made test is needed"),
        (channel(100), {**SOIL, "low_level": None}, "NGO", "low_level: is blank"),
        (channel(100), {**SOIL, "d50": 180}, "NGO", "looks like µm"),
    ],
)
def test_vlzv(transects, inputs, category, cause):
    check(run("vlzv", transects, **{**TIDE, **inputs}), "VLZV", category, cause)


def test_the_fictive_channel_and_the_sections_probability_by_hand():
    result = run("vlzv", channel(78, 15), **TIDE, **SOIL)
    lower, upper = 13 + 2 * 2, 2 * 5
    assert step(result, "calculation_height") == pytest.approx(lower + upper * 6 / (3 + 60 / upper))
    assert step(result, "slope_height") == pytest.approx(lower + upper)
    reach = result.steps.loc[result.steps["quantity"].str.startswith("probability of more"), "value"]
    assert step(result, "section probability") == pytest.approx(
        step(result, "probability of a flow slide") * reach.max()
    )


def test_a_nearer_or_deeper_channel_is_never_safer():
    def probability(*shape):
        return step(run("vlzv", channel(*shape), **TIDE, **SOIL), "section probability")

    assert probability(90, 12) < probability(70, 12) < probability(70, 16) < probability(70, 16, 5)


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_an_indirect_track_adds_no_probability(framework):
    result = run("vlzv", channel(100), framework, **TIDE, **SOIL)
    assert result.sections["probability"].isna().all()
    assert result.tracks.set_index("track").loc["VLZV", "category"] == "FV_GT"
    assert result.trajectories["category"][0] == "NGO"


def test_a_near_channel_is_not_hidden_by_a_deeper_one_beyond():
    two = transect((10, 0), (45, 0), (63, -6), (400, -6), (520, -20), (600, -20))
    check(run("vlzv", two, **TIDE), "VLZV", "NGO", "1:4 or steeper")
    assert run("vlzv", two, **TIDE).channels["channel_edge"].tolist() == [45, 400]


@pytest.mark.parametrize(
    ("transects", "cause"),
    [
        (transect((10, 0), (300, 0), (330, -8)), "before the channel's bottom"),
        (transect((10, 0), (300, 0)), "before any channel"),
        (transect((300, -3), (330, -8), (400, -8)), "starts on the channel's slope"),
        (transect((10, 0), (300, None), (330, -8), (400, -8)), "column level: is blank"),
    ],
)
def test_an_incomplete_transect_gives_no_verdict(transects, cause):
    check(run("vlzv", transects, **TIDE), "VLZV", "NGO", cause)


def test_each_survey_has_its_verdict_and_the_latest_counts():
    surveys = [
        row for year, edge in ((2010, 170), (2016, 110), (2022, 50)) for row in channel(edge, slope=4.5, year=year)
    ]
    result = run("vlzv", surveys, **TIDE, **{**SOIL, "mobility": None})
    assert result.surveys[["year", "category"]].values.tolist() == [[2010, "FV_ET"], [2016, "NGO"], [2022, "NGO"]]
    assert step(result, "mobility") == pytest.approx(10)
    assert "(2022)" in only(result, "VLZV").reason


@pytest.mark.parametrize("chainage", [500, 503])
def test_a_survey_without_a_year_beside_a_dated_one_gives_no_verdict(chainage):
    surveys = [*channel(400, year=2016), *channel(300, chainage=chainage)]
    check(run("vlzv", surveys, **TIDE), "VLZV", "NGO", "year")
    typed = {"channel_edge": 400, "edge_level": 0, "bottom_level": -12, "channel_slope": 6}
    assert "the typed shape is not checked" in only(run("vlzv", surveys, **TIDE, **typed), "VLZV").doubt


@pytest.mark.parametrize(
    ("resurvey", "retreats"),
    [({"chainage": 503}, [10]), ({"transect": "new"}, [10]), ({"chainage": 460}, [10]), ({"chainage": 700}, [])],
)
def test_a_resurvey_nearby_or_under_another_id_shows_the_retreat(resurvey, retreats):
    surveys = [*channel(280, slope=3, year=2016), *channel(200, slope=3, year=2024, **resurvey)]
    result = run("vlzv", surveys, **{**TIDE, "years_ahead": 12})
    steps = result.steps
    assert steps.loc[steps["quantity"] == "retreat of the channel", "value"].tolist() == pytest.approx(retreats)
    assert only(result, "VLZV").category == ("NGO" if retreats else "FV_ET")


def test_surveys_are_joined_to_the_elevation_model(tmp_path):
    plain = {"line": np.array([(-200, 0), (-18, 0), (-3, 5), (3, 5), (18, 0), (200, 0)]).T, "gaps": []}
    write_raster(tmp_path / "elevation.tif", heights([plain], 10))
    for year, edge in ((2015, 170), (2020, 150)):
        channel_raster(tmp_path / f"bathymetry_{year}.tif", edge, 12, 3, noise=0.1)
    dike(length=10).to_file(tmp_path / "trajectories.geojson")
    (tmp_path / "zones.csv").write_text("outer_limit,inner_limit\n40,40\n")
    (tmp_path / "vlzv.csv").write_text("start_m,end_m,mean_level,years_ahead\n0,10,0,0\n")
    with pytest.warns(dijktoets.InputWarning, match="1:4 or steeper"):
        result = dijktoets.assess(tmp_path)
    assert result.surveys["category"].tolist() == ["FV_ET", "NGO"]
    assert result.channels[["channel_edge", "bottom_level", "channel_slope"]].values.tolist() == [
        pytest.approx([150, -12, 3], abs=0.3)
    ]
    lines = result.lines.set_index("category").bounds["miny"] - 463_000
    assert lines.to_dict() == pytest.approx(
        {"channel edge": 150, "slope at the assessment level": 174, "signal line": 184}, abs=1
    )


def test_a_reversed_line_and_a_zone_polygon_give_the_same_limit():
    zone = layer([line((-10, 0), (1010, 0)).buffer(40, cap_style=2)])
    back = dike(line((1000, 0), (0, 0)), water_side="right")
    result = assess(
        trajectories=back, vlaf=[{**WHOLE, "pure_clay": "no"}], transects=channel(76.5, slope=3), zones=zone
    )
    assert step(result, "influence_limit") == pytest.approx(40, abs=1.5)


def test_a_section_that_the_zones_cover_in_part_has_no_limit():
    zones = [{"start_m": 0, "end_m": 900, "outer_limit": 40, "inner_limit": 40}]
    check(
        assess(vlaf=[{**WHOLE, "pure_clay": "no"}], transects=channel(300, slope=3), zones=zones),
        "VLAF",
        "NGO",
        "influence_limit: is blank",
    )

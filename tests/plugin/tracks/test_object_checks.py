"""What the tracks on objects refuse or doubt. The water is north; the dike is 5 m high, with its toes at 18 m."""

import pytest
from shapely.geometry import box

from studies import ORIGIN, assess, gumbel_loads, layer, line, point, profile

ZONE = {"outer_limit": 40, "inner_limit": 60, "crest_level": 5, "crest_width": 3, "outer_slope": 2.5}
ZONE |= {"inner_slope": 2.5, "outer_base_level": -1, "inner_base_level": -0.9}
OAK = {"height": 18, "stem_diameter": 0.7, "lean": 0, "high_groundwater": "no"}  # its pit: 4.5 m wide, 1 m deep
SAPLING = {"height": 4.5, "stem_diameter": 0.1, "crown_diameter": 8}  # with several stems it counts as 0.2 m
SLIM = {"height": 4.5, "stem_diameter": 0.15, "crown_diameter": 2}  # and this as 0.15 m
SMALL_PIPE = {"material": "PVC", "pressure": 0.4, "diameter": 110}
CROSSING, BESIDE = line((500, 200), (500, -200)), line((400, -50), (600, -50))
WAVES = gumbel_loads(wave_height=1.5)  # the water stands at 4 m at the norm


def house(north):
    x, y = ORIGIN
    return box(x + 500, y + north, x + 510, y + north + 10)


def run(track, shape, columns, zone=None, loads=WAVES, profiles=None):
    profiles = profiles or profile(foreshore=(-80, 0))
    return assess(**{track: layer([shape], **columns)}, zones=[ZONE | (zone or {})], profiles=profiles, loads=loads)


@pytest.mark.parametrize(
    ("track", "shape", "columns", "zone", "words"),
    [
        ("trees", point(500, -5), {**SAPLING, "several_stems": None}, {}, "several_stems is blank"),
        ("trees", point(500, -5), {**SAPLING, "meerstam": "yes"}, {}, "the field meerstam"),
        ("trees", point(500, -5), {**SLIM, "several_stems": None}, {}, ""),
        ("trees", point(500, -90), {**SAPLING, "several_stems": None}, {}, ""),
        ("trees", point(500, -40), {**OAK, "stem_diameter": 0.07}, {}, "too thin"),
        ("trees", point(500, -40), OAK, {"inner_base_level": -1}, ""),
        ("trees", point(500, -40), OAK, {"inner_base_level": -9}, "the dike's toe lies at 0"),
        ("trees", point(500, -5), OAK, {"crest_level": 0.5}, "the profile shows 5"),
        ("trees", point(500, -5), {**OAK, "stands_on": "piping berm"}, {}, "the dike has none"),
        ("trees", point(500, -30), {**OAK, "stands_on": "piping berm"}, {}, ""),
        ("trees", point(500, -5), OAK, {"overtopping": 0.05}, "a freeboard of 1.00 m"),
        ("buildings", house(45), {"depth": 1}, {"water_level": 0.4}, "the loads give 4.0"),
        ("buildings", house(45), {"depth": 1}, {"still_wave_height": 0.15}, "the loads give 1.5"),
        ("buildings", house(45), {"ground_level": 4}, {}, "the map shows 0"),
        ("buildings", house(-40), {"depth": 0.25, "basement": "cellar"}, {}, "basement is cellar"),
        ("nwooc", house(-40).buffer(1), {"size": "small"}, {}, "its polygon covers 143"),
        ("pipes", CROSSING, {**SMALL_PIPE, "drilled": None}, {}, "drilled is blank"),
        ("pipes", CROSSING, {**SMALL_PIPE, "drilled": "no"}, {}, ""),
        ("pipes", CROSSING, {"pipe_kind": "cable", "drilled": None}, {}, ""),
        ("pipes", CROSSING, {"pipe_kind": "sealed", "pressure": 4}, {}, "pressure is 4"),
        ("pipes", BESIDE, {"disturbance": 0.03, "diameter": 600}, {"inner_stability_limit": 30}, "600 mm wide"),
    ],
)  # fmt: skip
def test_a_doubt_shows_on_the_object_and_its_section(track, shape, columns, zone, words):
    result = run(track, shape, columns, zone)
    for found in (result.objects, result.sections):
        (doubt,) = found["doubt"].fillna("")
        assert (found["category"].tolist(), words in doubt, bool(doubt)) == (["FV_ET"], True, bool(words)), doubt


def test_a_doubt_is_confirmed_on_the_row_that_it_names():
    tree, zone, yes = {**OAK, "stem_diameter": 0.07}, {"inner_base_level": -9}, {"confirmed": "yes"}
    doubts = [
        run("trees", point(500, -40), *each).sections["doubt"][0] for each in ((tree | yes, zone), (tree, zone | yes))
    ]
    assert [(each.split(",")[0], each.count("\n")) for each in doubts] == [("zones", 0), ("nwobo", 0)]


def test_without_the_field_no_is_an_assumption():
    result = run("trees", point(500, -5), SAPLING)
    assert result.steps.loc[result.steps["source"] == "assumption", "quantity"].tolist() == ["several_stems"]
    assert result.sections["doubt"].isna().all()


@pytest.mark.parametrize(
    ("track", "shape", "zone", "words"),
    [
        ("trees", point(500, -30), {"inner_limit": 16}, "inner_limit: lies inside the dike"),
        ("buildings", house(300), {"outer_limit": 4}, "outer_limit: lies inside the dike"),
        ("pipes", BESIDE, {"inner_stability_limit": 3}, "inner_stability_limit: lies inside the dike"),
        ("trees", point(500, -30), {"crest_level": -5}, "is above crest_level"),
    ],
)
def test_an_impossible_zone_gives_no_verdict(track, shape, zone, words):
    result = run(track, shape, {"disturbance": 5}, zone)
    assert [*result.objects["category"], *result.sections["category"]] == ["NGO", "NGO"]
    assert words in result.sections["reason"][0]


@pytest.mark.parametrize(
    ("ignore", "category", "words"),
    [("no", "NGO", "profile C has its toe at 70 m (for a ramp, set ignore"), ("yes", "FV_ET", "no object")],
)
def test_one_wide_profile_is_enough_unless_it_is_ignored(ignore, category, words):
    wide = [{**each, "ignore": ignore} for each in profile(900, "C", inner_toe=(70, 0))]
    profiles = [*profile(100, "A"), *profile(200, "B"), *wide]
    (found,) = run("trees", point(500, -90), OAK, profiles=profiles).sections.itertuples()
    assert (found.category, words in found.reason) == (category, True), found.reason


def test_a_load_line_that_stops_short_of_the_norm_gives_no_pass():
    """Under 4 m of water the scour reaches 24 m, which is 1 m short of the zone."""
    found = [run("buildings", house(65), {}, loads=each).sections["category"][0] for each in (WAVES, WAVES[:2])]
    assert found == ["FV_ET", "NGO"]

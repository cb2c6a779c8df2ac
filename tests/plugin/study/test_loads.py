import math

import pytest

from dijktoets import InputError
from studies import SOIL, assess, dike, halves, layer, line, point

DRY_SOIL = {name: value for name, value in SOIL.items() if name != "water_level"}
WHOLE = [{"start_m": 0, "end_m": 1000, **DRY_SOIL}]


def levels(result):
    return list(result.steps[result.steps["quantity"] == "water_level"]["value"])


def at_points(*places):
    return layer([point(x, 50) for x, _ in places], return_period=3000, water_level=[level for _, level in places])


def test_the_level_at_the_norm_is_linear_in_the_logarithm_of_the_period():
    loads = [{"return_period": 30_000, "water_level": 6.0}, {"return_period": 300, "water_level": 4.0}]
    result = assess(stph=WHOLE, loads=loads)
    assert levels(result) == [pytest.approx(5.0)]
    assert list(result.steps[result.steps["quantity"] == "water_level"]["source"]) == ["loads"]
    assert levels(assess(trajectories=dike(lower_limit=300, norm="lower"), stph=WHOLE, loads=loads)) == [4.0]


def test_each_section_takes_its_own_highest_load():
    loads = at_points((100, 4.0), (400, 4.5), (700, 3.0))
    assert levels(assess(sections=halves(), stph=WHOLE, loads=loads)) == [4.5, 3.0]


def test_a_section_without_a_load_point_takes_the_nearest():
    result = assess(stph=WHOLE, loads=at_points((100, 4.0), (950, 3.0)), options={"max_length": 250})
    assert levels(result) == [4.0, 4.0, 3.0, 3.0]


def test_a_typed_level_goes_before_the_loads():
    assert levels(assess(stph=[{**WHOLE[0], "water_level": 2.5}], loads=at_points((100, 4.0)))) == [2.5]


def test_loads_by_section_serve_that_section_only():
    result = assess(sections=halves(), stph=WHOLE, loads=[{"section": "A", "return_period": 3000, "water_level": 4}])
    assert list(result.sections["category"] == "VIIv") == [False, True]


def test_a_load_point_does_not_reach_over_high_ground():
    pieces = dike(line((0, 0), (500, 0)), line((9000, 0), (9500, 0)))
    result = assess(trajectories=pieces, stph=WHOLE, loads=at_points((400, 4.0)))
    assert "no load location lies within 2500 m" in result.sections["reason"][1]


@pytest.mark.parametrize(
    ("line_of_levels", "cause"),
    [
        ([(100, 3), (1000, 4)], "runs from 100 to 1000 years, but the norm is 3000"),
        ([(1000, 5), (10_000, 4)], "falls while the return period grows"),
        ([(3000, 5), (3000, 4)], "occurs twice"),
        ([(1000, 4), (3000, None), (10_000, 5)], "column water_level: is blank"),
        ([(1000, 4), (10_000, 550)], "looks like cm"),
    ],
)
def test_a_line_that_cannot_be_read_at_the_norm_gives_no_verdict(line_of_levels, cause):
    loads = [{"chainage_m": 10, "return_period": period, "water_level": level} for period, level in line_of_levels]
    usable = {"chainage_m": 20, "return_period": 3000, "water_level": 1.5}
    found = assess(stph=WHOLE, loads=[*loads, usable]).sections.iloc[0]
    assert found["category"] == "VIIv"
    assert cause in found["reason"]


def test_a_level_must_come_from_somewhere():
    with pytest.raises(InputError, match="column water_level: is missing, and so is a loads layer"):
        assess(stph=WHOLE)


def test_the_level_at_the_norm_is_that_of_all_wind_directions_together():
    loads = [
        {"wind_direction": wind, "direction_share": share, "frequency": 10.0**-n, "water_level": base + n / 2}
        for wind, share, base in ((270, 0.1, 3.5), (90, 0.9, 3.0))
        for n in (1, 5)
    ]
    # 0.1 of ten times the frequency, and 0.9 of once, is 1.9 times that of the lower line.
    assert levels(assess(stph=WHOLE, loads=loads)) == [pytest.approx(3 + math.log10(1.9 * 3000) / 2)]


def test_bad_waves_do_not_cost_a_track_that_needs_none():
    assert levels(assess(stph=WHOLE, loads=[{"return_period": 3000, "water_level": 4, "wave_height": "high"}])) == [4]


@pytest.mark.parametrize(("place", "provisional"), [(700, False), ("7OO", True), (7000, True)])
def test_a_load_whose_typed_place_is_unusable_keeps_the_track_provisional(place, provisional):
    loads = [{"chainage_m": at, "return_period": 3000, "water_level": level} for at, level in ((100, 2), (place, 6))]
    assert assess(stph=WHOLE, loads=loads).tracks.set_index("track")["provisional"]["STPH"] == provisional

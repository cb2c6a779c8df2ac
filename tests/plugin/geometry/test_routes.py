"""Trajectory lines as people draw them."""

import numpy as np
import pytest
from shapely import wkt
from shapely.geometry import LineString, MultiLineString, box

import dijktoets
from dijktoets import InputError, InputWarning, divide_sections
from studies import ORIGIN, dike, layer, line, point, quietly, winding

SQUARE = [(0, 0), (0, 400), (400, 400), (400, 0), (0, 0)]


def multi(*parts):
    return MultiLineString([(np.array(part, dtype=float) + ORIGIN).tolist() for part in parts])


def turn(a, b):
    return abs((np.asarray(a) - np.asarray(b) + 180) % 360 - 180)


@pytest.mark.parametrize(
    "parts",
    [
        pytest.param([[(600, 0), (1000, 0)], [(0, 0), (600, 0)]], id="out of order"),
        pytest.param([[(300, 0), (0, 0)], [(300, 0), (1000, 0)]], id="reversed"),
        pytest.param([[(0, 0), (600, 0)], [(600, 0), (0, 0)], [(600, 0), (1000, 0)]], id="doubled"),
        pytest.param([[(0, 0), (1000, 0)], [(0, 0.3), (1000, 0.3)]], id="doubled beside itself"),
        pytest.param([[(0, 0), (1000, 0)], [(200, 0), (300, 0)]], id="partly doubled"),
        pytest.param([[(0, 0), (700, 0)], [(400, 0), (1000, 0)]], id="overlapping"),
        pytest.param([[(0, 0), (502, 0)], [(500, 0), (1000, 0)]], id="overshooting"),
        pytest.param([[(0, 0), (500, 0)], [(500.8, 0), (1000, 0)]], id="small gap"),
        pytest.param([[(0, 0), (500, 0)], [(500, 0), (500.5, 0)], [(500.5, 0), (1000, 0)]], id="tiny part"),
        pytest.param([[(0, 0), (0, 0), (500, 0), (500, 0), (1000, 0)]], id="repeated vertices"),
    ],
)
@pytest.mark.parametrize("as_features", [False, True])
def test_parts_make_one_line(parts, as_features):
    shapes = [line(*part) for part in parts] if as_features else [multi(*parts)]
    sections = quietly(divide_sections, dike(*shapes), max_length=250)
    assert list(sections["end_m"]) == pytest.approx([250, 500, 750, 1000])
    assert sections.geometry[0].coords[0] == tuple(ORIGIN)
    assert turn(sections["orientation"], 0).max() < 1e-6


def test_z_values_do_not_count_in_lengths():
    sloping = wkt.loads("LINESTRING Z (155000 463000 0, 156000 463000 500)")
    assert divide_sections(dike(sloping))["length_m"].tolist() == [1000]


def test_chainage_runs_on_over_pieces_and_no_section_spans_the_gap():
    sections = divide_sections(dike(multi([(1000, 0), (1300, 0)], [(0, 0), (500, 0)])), max_length=400)
    assert list(sections["end_m"]) == [250, 500, 800]
    assert list(sections.length) == [250, 250, 300]
    assert sections.geometry[2].coords[0] == point(1000).coords[0]


def test_the_gap_tolerance_can_be_set():
    apart = dike(multi([(0, 0), (500, 0)], [(503, 0), (1000, 0)]))
    assert list(divide_sections(apart)["end_m"]) == [500, 997]
    assert list(divide_sections(apart, gap_tolerance=5)["end_m"]) == [1000]


@pytest.mark.parametrize(
    "parts",
    [
        [[(0, 0), (1000, 0)], [(400, 0), (400, 300)]],
        [[(0, 0), (400, 0)], [(400, 0), (1000, 0)], [(400, 0), (400, 300)]],
        [[(0, 0), (1000, 0)], [(400, -200), (400, 300)]],
        [[(0, 0), (400, 0)], [(400, 0), (600, 200), (600, -200), (400, 0)]],
    ],
)
def test_a_branch_is_named_with_its_coordinates(parts):
    with pytest.raises(InputError, match=r"trajectory T branches at \(155400.0, 463000.0\)"):
        divide_sections(dike(multi(*parts)))


def test_a_ring_faces_outwards_all_round():
    sections = divide_sections(dike(line(*SQUARE)), max_angle=45)
    assert list(sections["orientation"]) == [270, 0, 90, 180]
    assert np.isnan(divide_sections(dike(line(*SQUARE)))["orientation"][0])


def test_a_ring_of_parts_starts_with_its_first():
    sections = divide_sections(dike(multi(SQUARE[2:], SQUARE[:3])), max_angle=45)
    assert list(sections["orientation"]) == [90, 180, 270, 0]


def test_the_mean_of_359_and_1_degrees_is_north():
    rise = 500 * np.tan(np.radians(1))
    bent = dike(line((0, 0), (500, rise), (1000, 0)))
    assert list(divide_sections(bent, max_angle=1)["orientation"]) == pytest.approx([359, 1])
    assert divide_sections(bent)["orientation"][0] == 0


@pytest.mark.parametrize("crs", [4326, 3857, 4258, 7415])
def test_lengths_are_in_rd_new_whatever_the_crs(crs):
    drawn = dike().set_crs(crs, allow_override=True) if crs == 7415 else dike().to_crs(crs)
    sections = divide_sections(drawn)
    assert sections.crs.to_epsg() == 28992
    assert sections["length_m"][0] == pytest.approx(1000, abs=0.01)


def test_a_true_to_scale_projection_keeps_its_own_metres():
    drawn = dike().to_crs(25831)
    assert divide_sections(drawn)["length_m"][0] == pytest.approx(drawn.length[0], abs=1e-9)


def test_degrees_abroad_are_projected_to_utm():
    sections = divide_sections(layer([LineString([(106.0, 0.0), (106.01, 0.0)])], crs=4326))
    assert sections["length_m"][0] == pytest.approx(1113.2, rel=1e-3)  # a hundredth of a degree of the equator


def test_a_layer_without_crs_is_refused():
    with pytest.raises(InputError, match="trajectories: has no CRS"):
        divide_sections(layer([line((0, 0), (10, 0))], crs=None))


def test_metres_labelled_as_degrees_are_refused():
    with pytest.raises(InputError, match="do not fit its CRS"):
        divide_sections(layer([line((0, 0), (10, 0))], crs=4326))


class TestWaterSide:
    NORTH = layer([box(*(ORIGIN + np.array([-100, 300])), *(ORIGIN + np.array([1100, 500])))])

    def test_is_never_guessed(self):
        assert np.isnan(divide_sections(dike(water_side=None))["orientation"][0])

    def test_from_the_parameter_unless_the_field_says(self):
        assert divide_sections(dike(water_side=None), water_side="right")["orientation"][0] == 180
        assert divide_sections(dike(water_side="Links"), water_side="right")["orientation"][0] == 0

    @pytest.mark.parametrize("drawn", [line((0, 0), (1000, 0)), line((1000, 0), (0, 0))])
    def test_from_polygons_whichever_way_the_line_runs(self, drawn):
        assert divide_sections(dike(drawn, water_side=None), water=self.NORTH.to_crs(4326))["orientation"][0] == 0

    def test_water_on_both_sides_gives_none(self):
        sea = layer([point(500).buffer(3000)])
        with pytest.warns(InputWarning, match="no clear side"):
            assert np.isnan(divide_sections(dike(water_side=None), water=sea)["orientation"][0])

    def test_polygons_that_contradict_the_field_are_reported(self):
        with pytest.warns(InputWarning, match="on the other side"):
            divide_sections(dike(water_side="right"), water=self.NORTH)

    def test_each_feature_is_read_along_itself(self):
        parts = line((0, 0), (600, 0)), line((1000, 0), (600, 0))
        assert divide_sections(dike(*parts, water_side=["left", "right"]))["orientation"][0] == 0

    def test_features_that_contradict_each_other_give_none(self):
        parts = line((0, 0), (600, 0)), line((600, 0), (1000, 0))
        with pytest.warns(InputWarning, match="opposite sides"):
            assert np.isnan(divide_sections(dike(*parts, water_side=["left", "right"]))["orientation"][0])

    def test_an_unknown_word_gives_none(self):
        with pytest.warns(InputWarning, match="row 1, column water_side: 'north' is not one of: left, right"):
            assert np.isnan(divide_sections(dike(water_side="north"), water_side="left")["orientation"][0])


@pytest.mark.parametrize("seed", range(8))
def test_a_reversed_line_gives_the_same_map(seed):
    xy = winding(seed)
    there = divide_sections(dike(line(*xy)), max_length=300, max_angle=25)
    back = divide_sections(dike(line(*xy[::-1]), water_side="right"), max_length=300, max_angle=25)[::-1]
    assert list(back["length_m"]) == pytest.approx(list(there["length_m"]))
    assert turn(there["orientation"], back["orientation"]).max() < 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_shuffled_parts_give_the_same_sections(seed):
    xy, random = winding(seed), np.random.default_rng(seed)
    parts = [xy[start : start + 7] for start in range(0, len(xy) - 1, 6)]
    parts[3] = parts[3][::-1]
    parts = [parts[index] for index in random.permutation([*range(len(parts)), 5])]
    whole = divide_sections(dike(line(*xy)), max_length=300)
    stitched = quietly(dijktoets.divide_sections, dike(multi(*parts)), max_length=300)
    assert list(stitched["end_m"]) == pytest.approx(list(whole["end_m"]))
    assert turn(whole["orientation"], stitched["orientation"]).max() < 1e-6

"""Dividing, and attaching features."""

import numpy as np
import pytest
from shapely.geometry import Point

from dijktoets import InputError, InputWarning, divide_sections, locate_structures
from studies import ORIGIN, dike, halves, layer, line, point, quietly, table, winding


def test_a_maximum_length_gives_equal_parts_and_no_remainder():
    assert list(divide_sections(dike(length=1000.5), max_length=500)["length_m"]) == pytest.approx([333.5] * 3)


def test_breaks_and_structures_cut_and_leave_no_slivers():
    breaks = layer([point(200, 30), point(200.4), point(0.5), point(999.7)])
    sections = divide_sections(dike(), breaks=breaks, structures=layer([point(700, -5)]))
    assert list(sections["end_m"]) == [200, 700, 1000]


def test_breaks_as_chainages_and_as_a_polygon():
    assert list(divide_sections(dike(), breaks=table({"chainage_m": 120}))["end_m"]) == [120, 1000]
    zone = layer([point(500).buffer(100)])
    assert list(divide_sections(dike(), breaks=zone)["end_m"]) == pytest.approx([400, 600, 1000])


def test_a_break_too_far_away_is_reported():
    with pytest.warns(InputWarning, match="breaks, row 1, column geometry: lies 300 m from trajectory T"):
        assert len(divide_sections(dike(), breaks=layer([point(500, 300)]))) == 1


def test_a_slow_curve_is_cut_though_no_single_bend_is_sharp():
    angles = np.radians(np.arange(0, 91, 2))
    arc = dike(line(*(1000 * np.column_stack([np.cos(angles), np.sin(angles)]))))
    assert len(divide_sections(arc, max_angle=29)) == 3


@pytest.mark.parametrize("seed", range(8))
def test_sections_tile_the_line_within_their_limits(seed):
    drawn = line(*winding(seed))
    sections = divide_sections(dike(drawn), max_length=250, max_angle=20)
    assert sections.length.sum() == pytest.approx(drawn.length)
    assert sections["length_m"].between(10, 250).all()
    for before, after in zip(sections.geometry, sections.geometry[1:]):
        assert before.coords[-1] == after.coords[0]
    for shape in sections.geometry:
        assert np.ptp(np.degrees(np.unwrap(np.arctan2(*np.diff(np.array(shape.coords), axis=0).T)))) <= 20.001


@pytest.mark.parametrize(
    "options", [{"max_length": 0}, {"max_length": -5}, {"max_angle": float("nan")}, {"water_side": "up"}]
)
def test_senseless_options_are_refused(options):
    with pytest.raises(InputError, match=f"option {next(iter(options))}"):
        divide_sections(dike(), **options)


def test_structures_keep_their_attributes_and_get_their_place():
    structures = layer(
        [point(300, 20), point(800, -10)], structure=["a", "b"], orientation=[None, 45], year=[1970, 2001]
    )
    found = locate_structures(dike(), structures.to_crs(4326), sections=halves())
    assert list(found["chainage_m"]) == pytest.approx([300, 800], abs=0.01)
    assert list(found["offset_m"]) == pytest.approx([20, 10], abs=0.01)
    assert found[["structure", "section", "orientation", "year"]].to_numpy().tolist() == [
        ["a", "A", 0, 1970],
        ["b", "B", 45, 2001],
    ]


def test_a_far_structure_is_reported_and_kept():
    with pytest.warns(InputWarning, match="row 2, column geometry: far lies 250 m from trajectory T, more than 100 m"):
        found = locate_structures(dike(), layer([point(10), point(500, 250)], structure=["near", "far"]))
    assert list(found["chainage_m"].isna()) == [False, True]
    assert found["offset_m"][1] == 250
    assert "250 m" in found["reason"][1]


def test_a_structure_on_a_corner_faces_between_both_sides():
    corner = dike(line((0, 0), (500, 0), (500, -500)))
    assert locate_structures(corner, layer([point(500)]))["orientation"][0] == pytest.approx(45)


def test_a_structure_at_a_gap_stays_on_its_own_piece():
    pieces = dike(line((0, 0), (500, 0)), line((800, 0), (800, -600)))
    assert list(locate_structures(pieces, layer([point(505), point(800, 5)]))["orientation"]) == [0, 90]


def test_a_structure_goes_to_the_nearest_trajectory_unless_it_names_one():
    two = dike(line((0, 0), (1000, 0)), line((0, 60), (1000, 60)), trajectory=["S", "N"])
    found = locate_structures(two, layer([point(100, 50), point(100, 50)], trajectory=[None, "S"]))
    assert list(found["trajectory"]) == ["N", "S"]


@pytest.mark.parametrize("seed", range(5))
def test_chainage_and_offset_agree_with_shapely(seed):
    xy, random = winding(seed), np.random.default_rng(seed)
    dense = np.linspace(xy[20], xy[21], 300)  # very short segments beside long ones
    drawn = line(*xy[:20], *dense, *xy[22:])
    points = [Point(each) for each in ORIGIN + xy[random.integers(len(xy), size=200)] + random.normal(0, 150, (200, 2))]
    found = quietly(locate_structures, dike(drawn), layer(points), max_distance=5000)
    assert list(found["offset_m"]) == pytest.approx([drawn.distance(each) for each in points], abs=1e-6)
    assert list(found["chainage_m"]) == pytest.approx([drawn.project(each) for each in points], abs=1e-4)

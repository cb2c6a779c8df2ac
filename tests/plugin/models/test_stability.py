"""Stresses, slices and the search, against closed forms."""

import numpy as np
import pytest

from dijktoets.plugin.models.stability import search, slices
from dijktoets.plugin.models.stability.ground import Band, Ground, Heads, Soil, layer_levels

COLUMNS = np.linspace(-40, 60, 1001)
CLAY = Soil(18, 18, cohesion=20, friction_angle=0)


def level_ground(soil, **more):
    return Ground(COLUMNS, np.zeros_like(COLUMNS), COLUMNS, [Band(soil, 0, -100)], **more)


def test_drained_strength_lies_between_the_sine_and_the_tangent():
    assert slices.drained(10.0, 30.0, 30.0) == pytest.approx((10, 1 / np.sqrt(3)))
    assert slices.drained(10.0, 30.0, 0.0) == pytest.approx((5 * np.sqrt(3), 0.5))


def test_shansep_grows_with_overconsolidation_only():
    assert slices.shansep(50.0, np.array([200.0, 20.0]), 0.3, 0.5) == pytest.approx([30, 15])


def test_a_vertical_crosses_a_triangle_twice():
    triangle = np.array([[0.0, 0], [4, 0], [0, 2]])
    np.testing.assert_allclose(layer_levels(triangle, np.array([1.0, 5])), [[1.5, np.nan], [0, np.nan]])


def test_the_head_is_linear_down_to_a_reference_level():
    heads = Heads(np.array([0.0]), [(np.array([-4.0]), np.array([2.0]))])
    assert heads.at(slice(None), np.array([1.0, -1, -9])) == pytest.approx([0, 0.5, 2])


@pytest.mark.parametrize(("phreatic", "stress"), [(-1, 16 + 2 * 20), (2, 2 * 9.81 + 3 * 20)])
def test_the_total_stress_is_the_weight_of_soil_and_free_water(phreatic, stress):
    heads = Heads(np.full(len(COLUMNS), float(phreatic)))
    found = level_ground(Soil(16, 20)).total_stress(np.array([[0]]), np.array([[-3.0]]), np.array([[0.0]]), heads)
    assert found.item() == pytest.approx(stress)


def test_soil_with_both_strengths_is_undrained_only_below_the_phreatic_line():
    soil = Soil(20, 20, cohesion=7, friction_angle=0, strength_ratio=0.3)
    ground = level_ground(soil, heads=Heads(np.full(len(COLUMNS), -2.0)))
    cut = ground.slices(np.array([[0.0, 1], [0, 1]]), np.array([[-1.0, -1], [-3, -3]]))
    assert cut.resistance.ravel() == pytest.approx([7, 0.3 * (60 - 9.81)])


def test_half_a_circle_under_a_strip_load_bears_2_pi_times_the_cohesion():
    """About the edge of the strip, q R² / 2 drives and π R² c resists."""
    ground = level_ground(CLAY, load=(100, -5, 0))
    assert search.circle_factor(ground, 0, 0, 5) == pytest.approx(2 * np.pi * 20 / 100, rel=0.01)


def test_uplift_van_without_a_plane_is_that_same_circle():
    angle = np.linspace(np.pi, 0, 401)[None]
    cut = level_ground(CLAY, load=(100, -5, 0)).slices(5 * np.cos(angle), -5 * np.sin(angle))
    assert slices.uplift_van(cut, (0, 0), (0, 0), -5, (5, 5)).item() == pytest.approx(2 * np.pi * 20 / 100, rel=1e-3)


def test_the_search_finds_the_infinite_slope_of_dry_sand():
    sand = Soil(18, 18, friction_angle=33, dilatancy=33)
    ground = Ground(np.array([-40.0, 0, 15, 60]), np.array([5.0, 5, 0, 0]), COLUMNS, [Band(sand, 5, -100)])
    found = search.bishop(ground, search.Limits((-10, 5), (6, 30), -10))
    assert found.factor == pytest.approx(3 * np.tan(np.radians(33)), rel=0.02)

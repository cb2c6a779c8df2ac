"""Asphalt: uplift, and fatigue under wave impact."""

import numpy as np
import pytest

from dijktoets.plugin.models.revetments import asphalt
from dijktoets.plugin.models.revetments.storm import Spells


def test_the_thickness_against_uplift_worked_by_hand():
    assert asphalt.thickness_against_uplift(2, 4, 2300, 1025) == pytest.approx(0.338, abs=5e-4)


def test_a_layer_eight_times_as_stiff_counts_twice_as_thick():
    plate = asphalt.Plate(0.1, 16_000, 3, 60).on(0.15, 2000)
    assert (plate.thickness, plate.elastic_modulus) == pytest.approx((0.35, 2000))


def test_a_narrow_impact_bends_the_plate_as_a_line_load_does():
    """On an elastic bed a line load P gives a moment of P / 4β. The fatigue line with α = 1 is N = (strength / σ)^5."""
    width, stiffness = 1e-3, (3 * 60 * (1 - 0.35**2) / (10_000 * 0.2**3)) ** 0.25
    load = 1025 * 9.81 * width / 2 / 1e6  # a triangle with its peak at ρ g H, on 1:4
    stress = 6 * load / (4 * stiffness) / 0.2**2
    one_impact = {"width_factors": [[width, 1]], "depth_factors": [[0, 1]], "impact_factors": [[1, 1]]}
    plate = asphalt.Plate(0.2, 10_000, 10 * stress, 60, 1, 5, **{name: np.array(v) for name, v in one_impact.items()})
    thousand_waves = Spells(*np.array([[4000.0], [2], [1], [4], [0]]))
    assert asphalt.miner_sums(np.array([2.0]), thousand_waves, 4, plate).item() == pytest.approx(0.01, rel=0.01)

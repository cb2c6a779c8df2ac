"""Water pressure on a gate, and its strength."""

import numpy as np
import pytest
from scipy.stats import lognorm

from dijktoets.plugin.models import strength


def test_a_gate_with_one_wet_side_bears_the_hydrostatic_triangle():
    assert strength.head_force(4.0, -1.0, 0.0, 5.0, 10.0) == pytest.approx(80)


def test_the_force_is_the_integral_of_the_pressure():
    for outer, inner in np.random.default_rng(3).uniform(-1, 7, (20, 2)):
        levels = np.linspace(0.0005, 4.9995, 5000)
        expected = 5 * strength.head_pressure(outer, inner, levels, 10.0).mean()
        assert strength.head_force(outer, inner, 0.0, 5.0, 10.0) == pytest.approx(expected, abs=1e-4)


def test_a_girder_gives_way_in_bending_or_in_shear():
    """10 kN/m² on a strip of 0.5 by 4 m gives a moment of 10 kNm and a shear force of 10 kN."""
    assert strength.from_girder(np.array([10, 99]), np.array([99, 10]), 4.0, 0.5) == pytest.approx([10, 10])


def test_the_characteristic_strength_is_the_five_percent_quantile():
    mean, sigma = strength.mean_strength(100.0, 0.2, 1.0), np.sqrt(np.log(1.04))
    assert lognorm(sigma, scale=mean / np.sqrt(1.04)).cdf(100) == pytest.approx(0.05, abs=1e-4)

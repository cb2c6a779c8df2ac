"""Wave pressure on a vertical wall."""

import numpy as np
import pytest
from scipy.integrate import quad

from dijktoets.plugin.models import goda


def test_the_wave_number_solves_the_dispersion_relation():
    random = np.random.default_rng(1)
    period, depth = random.uniform(1, 20, 500), random.uniform(0.05, 60, 500)
    number = goda.wave_number(period, depth)
    assert 9.81 * number * np.tanh(number * depth) == pytest.approx((2 * np.pi / period) ** 2, rel=1e-5)


def test_a_long_low_wave_on_a_level_bed_presses_evenly():
    """In the shallow limit α1 is 1.1 and α3 is 1, and without a berm α2 is 0."""
    found = goda.pressures(0.1, 1e-6, 1.0, goda.Seabed(5, 5, 5, 5, 0), 10.0)
    assert found == pytest.approx((1.1, 1.1, 0.15, 5), rel=1e-3)


@pytest.mark.parametrize("top", [1.0, 6.0])
def test_force_and_moment_are_the_integrals_of_the_pressure(top):
    wall, kinks = goda.Pressures(30.0, 18.0, 4.0, 7.0), [0, min(top, 4.0)]
    assert wall.force(-7.0, top) == pytest.approx(quad(wall.at, -7, top, points=kinks)[0])
    assert wall.moment(top) == pytest.approx(quad(lambda z: wall.at(z) * (z + 7), -7, top, points=kinks)[0])

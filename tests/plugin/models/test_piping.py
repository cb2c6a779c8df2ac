"""Uplift, heave and Sellmeijer's rule, against the equations worked by hand."""

import numpy as np
import pytest

from dijktoets.plugin.models import piping


def test_a_cover_twice_as_heavy_as_water_holds_a_head_of_its_own_thickness():
    assert piping.critical_uplift_head(np.array([2.0, 3.0]), np.array([19.62, 9.81])) == pytest.approx([2, 0])


def test_the_loads_of_eq_7_3_7_6_and_7_8():
    assert piping.head_over_cover(4.0, 0.8) == pytest.approx(3.2)
    assert piping.heave_gradient(4.0, 0.8, np.array([2.0, 0.0])) == pytest.approx([1.6, np.inf])
    assert piping.reduced_head(4.0, 2.0) == pytest.approx(3.4)


def test_sellmeijer_is_the_product_of_resistance_scale_and_geometry():
    resistance = 0.25 * 16.19 / 9.81 * np.tan(np.radians(37))
    scale = 2.08e-4 / (1.33e-6 * 5e-4 / 9.81 * 60) ** (1 / 3) * (2.5 / 2.08) ** 0.4
    geometry = 0.91 * (1 / 3) ** (0.28 / ((1 / 3) ** 2.8 - 1) + 0.04)
    assert piping.critical_head_sellmeijer(60.0, 20.0, 5e-4, 2.5e-4) == pytest.approx(
        60 * resistance * scale * geometry
    )


def test_sellmeijer_is_continuous_where_the_aquifer_is_as_thick_as_the_path_is_long():
    heads = piping.critical_head_sellmeijer(50.0, np.array([50 - 1e-6, 50, 50 + 1e-6]), 5e-4, 2.5e-4)
    assert heads == pytest.approx(heads[0], rel=1e-7)

"""How often a structure is open."""

import numpy as np
import pytest
from scipy.stats import binom

from dijktoets.plugin.models import closure


def test_a_structure_that_is_open_all_year_has_a_factor_of_one():
    assert closure.open_factor(73, 4, 1) == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("expected", [1e-9, 0.01, 3, 705, 2000])
def test_the_yearly_probability_is_that_of_at_least_one_of_the_tides(expected):
    found = closure.yearly_from_tides(np.array(expected))
    assert found == pytest.approx(binom.sf(0, 705, min(expected / 705, 1)), rel=1e-9)

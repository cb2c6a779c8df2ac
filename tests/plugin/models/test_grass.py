"""Grass on the outer slope, under wave impact and run-up."""

import numpy as np
import pytest

from dijktoets.plugin.models.revetments import grass
from dijktoets.plugin.models.revetments.storm import Spells

AN_HOUR = Spells(*np.array([[3600.0], [4], [1], [4], [0]]))


@pytest.mark.parametrize("clay_hours", [0, 4])
def test_waves_of_a_metre_strike_the_half_metre_under_the_water(clay_hours):
    """A closed sod lasts ln(0.75) / -0.035 = 8.22 hours."""
    damage = grass.impact_damage(np.array([3.4, 3.5, 4, 4.1]), AN_HOUR, grass.IMPACT["closed"], 3600 * clay_hours)
    assert damage.ravel() == pytest.approx(np.array([0, 1, 1, 0]) / (8.22 + clay_hours), rel=1e-3)


def test_the_overload_at_the_water_line_is_that_of_rayleigh_run_up():
    """With σ² = R2² / ln 50, the mean of R is σ √π / 2. A sod without strength takes 1.1² g R from each wave."""
    mean_run_up, waves = 2 / np.sqrt(np.log(50)) * np.sqrt(np.pi) / 2, 3600 / (0.92 * 4)
    damage = grass.run_up_damage(4 + 1e-9, AN_HOUR, np.array([2.0]), grass.RunUp(0))
    assert damage.item() == pytest.approx(waves * 1.1**2 * 9.81 * mean_run_up / 7000, rel=1e-3)

"""Placed stone: sliding, and the wear of Nordic stone."""

import numpy as np
import pytest

from dijktoets.plugin.models.revetments import stone
from dijktoets.plugin.models.revetments.storm import Spells


def test_sliding_worked_by_hand():
    """Eq. 15.1: on 1:4, 3 cos α is 2.910."""
    assert stone.sliding_ratio(2.91, 4, 0.3, 0.7) == pytest.approx(1, abs=1e-3)


def test_a_thousand_waves_at_the_limit_of_stability_wear_the_layer_out():
    """At a breaker parameter of 1 that limit is H / ΔD = 4. Far above the water nothing wears."""
    period = 4 * np.sqrt(2 * np.pi / 9.81)
    spells = Spells(*np.array([[1000 * period], [4], [1], [period], [0]]))
    assert stone.wear(np.array([4.2, 9]), spells, 4, 0.25).ravel() == pytest.approx([1, 0])

"""Water over or through a structure."""

import numpy as np
import pytest

from dijktoets.plugin.models import inflow


def test_a_culvert_without_losses_follows_torricelli():
    assert inflow.culvert(2.0, 1.0) == pytest.approx(6.264, abs=1e-3)


def test_free_flow_is_close_to_critical_flow_over_a_broad_crest():
    assert inflow.free_flow(1.2, 1.0) == pytest.approx(np.sqrt(9.81 * 0.8**3), rel=0.011)


def test_the_angle_of_attack_goes_the_short_way_round():
    assert inflow.angle_of_attack(np.array([350, 10, 200]), np.array([10, 350, 20])).tolist() == [20, 20, 180]


def test_each_head_gives_its_discharge_back():
    discharge = np.random.default_rng(2).uniform(0.001, 3, 200)
    head = inflow.overtopping_head(discharge, 0.3, 0.2, 1.1)
    assert inflow.overtopping(head, 0.3, 0.2, 1.1) == pytest.approx(discharge)
    assert inflow.culvert(inflow.culvert_head(discharge, 0.8), 0.8) == pytest.approx(discharge)
    assert inflow.low_sill(inflow.low_sill_level(discharge, 2.0, 0.0, 0.9), 2.0, 0.0, 0.9) == pytest.approx(discharge)


def test_higher_water_never_lets_less_in():
    assert (np.diff(inflow.low_sill(np.linspace(-1, 8, 2000), 2.0, 0.0, 0.9)) >= 0).all()

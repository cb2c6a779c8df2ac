"""A ship against a gate."""

import numpy as np
import pytest

from dijktoets.plugin.models import collision


def test_a_thousand_tonnes_at_two_metres_a_second_carry_two_megajoules():
    assert collision.ship_energy(1000, 2) == 2000


def test_the_gate_takes_the_strain_energy_of_its_girders():
    """A moment that rises linearly to M at midspan stores M² L / 6 EI."""
    found = collision.gate_resistance(3, 0.01, 235e3, 4e5, 12)
    assert found.energy == pytest.approx(3 * 2350**2 * 12 / (6 * 4e5))


def test_the_flow_is_torricellis_and_the_other_gate_shuts_in_drowned_flow_only():
    assert collision.flow_velocity(0.5, 0.9) == pytest.approx(np.sqrt(9.81))
    assert collision.closable_head(np.sqrt(9.81), 0.9, np.array([4, 0.6, -1])) == pytest.approx([0.5, 0.3, 0])

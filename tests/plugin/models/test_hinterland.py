"""Storage and bed protection."""

import numpy as np
import pytest

from dijktoets.plugin.models import hinterland


def test_ten_cubic_metres_a_second_raise_36_hectares_by_one_metre_in_ten_hours():
    assert hinterland.storable_discharge(36e4, 1, 10) == pytest.approx(10)


def test_the_hole_is_as_deep_as_the_water_after_the_characteristic_time():
    assert hinterland.scour_hours(3.0, 3.0, 40.0) == pytest.approx(40)
    assert hinterland.characteristic_scour_hours(np.array(0.1), 0.4, 3.0, 1.65, 2.0) == np.inf


def test_larger_rock_bears_a_faster_flow():
    velocity = hinterland.critical_velocity_of_rock(np.geomspace(0.02, 1.5, 50), 2.0, 1.65, 0.035, 1.0, 2.0, 1.0)
    assert (np.diff(velocity) > 0).all()

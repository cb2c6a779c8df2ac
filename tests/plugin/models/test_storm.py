"""The course of a storm."""

import numpy as np
import pytest

from dijktoets.plugin.models.revetments import storm


def test_the_storm_lasts_as_long_as_it_is_told_to():
    (seconds,), levels = storm.time_at_levels(4, 0, 35, 5, 0, 0.1)
    assert (seconds.sum(), levels[0]) == (pytest.approx(35 * 3600), 4)
    assert seconds[levels > 2.05].sum() == pytest.approx((5 + 30 * 1.95 / 4) * 3600, rel=0.01)


def test_with_a_tide_the_storms_up_to_two_tides_shorter_come_with_it():
    courses, _ = storm.time_at_levels(4, 0, 35, 5, 1, 0.1)
    assert courses.sum(axis=1) / 3600 == pytest.approx(np.arange(11, 36))

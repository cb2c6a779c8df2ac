"""The profile after washout, against the areas of plain shapes."""

import numpy as np
import pytest
from shapely.geometry import Polygon

from dijktoets.plugin.models.washout import crest_loss


@pytest.mark.parametrize(("slope", "wet", "angle"), [(2, 4, 30), (1.5, 3, 35), (2.5, 4.5, 25)])
def test_washout_keeps_the_area(slope, wet, angle):
    loss = crest_loss(*np.array([5, slope, wet, angle], dtype=float))
    foot = -loss + (5 - wet) / np.tan(np.radians(angle))
    before = Polygon([(-50, 0), (-50, 5), (0, 5), (5 * slope, 0)])
    after = Polygon([(-50, 0), (-50, 5), (-loss, 5), (foot, wet), (foot + 5 * wet, 0)])
    assert loss > 0
    assert after.area == pytest.approx(before.area)


def test_a_slope_that_seeps_up_to_the_crest_turns_about_its_middle():
    """From 1:2 to 1:5 over 4 m of height, so that crest and toe each move 6 m."""
    assert crest_loss(*np.array([4.0, 2, 4, 30])) == pytest.approx(6)


def test_an_unknown_slope_gives_no_loss_of_zero():
    assert np.isnan(crest_loss(*np.array([4.0, np.nan, 2, 30])))

"""The flow-slide model, against the report's worked example and closed forms."""

import numpy as np
import pytest

from dijktoets.plugin.models import flow_slide

REFERENCE = {"slope": 5, "calculation_height": 24, "height": 24, "state_parameter": -0.05, "d50": 2e-4}
REFERENCE |= {"cohesive_layers": 1, "mobility": 1}


def test_the_reports_example():
    """A channel of 15 m at 1:6, with 60 m allowed."""
    lengths = flow_slide.retrogression(15, 6, np.array([24.5, 31.1, 32.6]), 2.9, 0.43, 1.4)
    assert lengths == pytest.approx([36.9, 55.8, 60.0], abs=0.2)
    assert flow_slide.lower_slope_index(np.array([60.0]), 15, 6) == pytest.approx([1.75], abs=0.01)


@pytest.mark.parametrize("ratio", [1.0, 1.4])
def test_retrogression_balances_the_areas(ratio):
    height, slope, lower, upper = np.random.default_rng(1).uniform([5, 3, 15, 2], [30, 7, 40, 4], (50, 4)).T
    a, b, depth = lower - slope, lower - upper, 0.43 * height
    x = (flow_slide.retrogression(height, slope, lower, upper, 0.43, ratio) + depth * b) / a
    assert a * x**2 - b * depth**2 == pytest.approx(ratio * a * (height - x) ** 2)


def test_no_slide_ends_steeper_than_the_channel():
    assert np.isnan(flow_slide.retrogression(15, 6, np.array([5.0, 6.0]), 2.9, 0.43, 1.4)).all()


@pytest.mark.parametrize(
    ("change", "factor"),
    [
        ({}, 1),
        ({"slope": 10}, 1 / 32),
        ({"calculation_height": 96}, (32 + 1) / 2),
        ({"height": 48}, (1 + 32) / 2),
        ({"state_parameter": 0.05}, (10 + 1) / 2),
        ({"d50": 1e-4}, (1 + 32) / 2),
        ({"cohesive_layers": 3}, (1 + 3) / 2),
        ({"mobility": 0}, 0.01),
    ],
)
def test_frequency_beside_the_reference_slope(change, factor):
    assert flow_slide.frequency(**REFERENCE | change) == pytest.approx(0.025 * factor)


def test_closed_forms():
    assert flow_slide.liquefaction_limit(np.array([3, 24])) == pytest.approx([3.5, 7])
    assert flow_slide.fictive_heights(13, 2, 6, 5, 3, 70) == pytest.approx((17 + 10 * 6 / 10, 17 + 10))
    assert flow_slide.allowed_as_direct_mechanism(1 / 3000, 0.01, 0.1, 20_000, 1000, 0.1) == pytest.approx(1 / 90_000)

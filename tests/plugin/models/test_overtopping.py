"""Run-up and overtopping, against the formulas of TAW (2002) and the WBI kernel."""

import numpy as np
import pytest

from dijktoets.plugin.models import overtopping


def on_a_slope_of_1_in_4(level=4.0, height=1.0, period=4.0, angle=0.0):
    slope = overtopping.segments_of([0, 24], [0, 6], [1])
    waves = np.array([[level], [height], [period], [angle]])
    return np.ravel(overtopping.run_up_and_discharge(slope, *waves, overtopping.DESIGN_FACTORS))


@pytest.mark.parametrize("angle", [0, 40])
def test_breaking_waves_on_a_straight_slope(angle):
    breaker = 0.25 / np.sqrt(2 * np.pi / (9.81 * 4**2))
    run_up = 1.07 * 1.65 * breaker * (1 - 0.0022 * angle)
    discharge = np.sqrt(9.81) * 0.067 / np.sqrt(0.25) * breaker * np.exp(-4.3 * 2 / (breaker * (1 - 0.0033 * angle)))
    assert on_a_slope_of_1_in_4(angle=angle) == pytest.approx([run_up, discharge])


@pytest.mark.parametrize("waves", [{"height": 0}, {"angle": 120}])
def test_waves_that_do_not_arrive_give_nothing(waves):
    assert on_a_slope_of_1_in_4(**waves).tolist() == [0, 0]


@pytest.mark.parametrize("name", ["level", "height", "period", "angle"])
def test_an_unknown_load_gives_no_discharge_of_zero(name):
    assert np.isnan(on_a_slope_of_1_in_4(**{name: np.nan})).all()


@pytest.mark.parametrize(
    ("level", "height", "length", "expected"),
    [(3.7, 1.16, 33, 3.31e-5), (4.77, 0.62, 26, 1.41e-5), (4.2, 1, 16, 1.55e-6)],
)
def test_a_wide_sloping_berm_as_the_wbi_kernel_gives_it(level, height, length, expected):
    """DikesOvertopping 25.1.1, through pydra-core 0.0.12."""
    slope = overtopping.segments_of([0, 12, 24, 33], [0, 4, 4.3, 6], [1, 1, 1])
    waves = np.array([[level], [height], [np.sqrt(2 * np.pi * length / 9.81)], [0]])
    _, (discharge,) = overtopping.run_up_and_discharge(slope, *waves, overtopping.DESIGN_FACTORS)
    assert discharge == pytest.approx(expected, rel=0.01)

"""Waves that turn with the return period."""

import pytest

from studies import WHOLE, assess, gumbel_loads, profile, step


def discharge(*directions):
    """On a dike that faces north."""
    loads = gumbel_loads(wave_height=1.0, wave_period=3.5)
    turning = [{**row, "wave_direction": direction} for row, direction in zip(loads, directions)]
    return step(assess(gabi=[{**WHOLE, "dike_soil": "peat"}], loads=turning, profiles=profile()), "overtopping")


@pytest.mark.parametrize("directions", [(20, 70, 70), (70, 340, 290), (150, 70, 20)])
def test_the_most_head_on_waves_of_a_line_count(directions):
    head_on = discharge(20, 20, 20)
    assert head_on > 1.5 * discharge(70, 70, 70)
    assert discharge(*directions) == pytest.approx(head_on)

"""Run-up and overtopping against the WBI kernel DikesOvertopping 25.1.1."""

import numpy as np
import pytest

from dijktoets.plugin.models import inflow, overtopping
from outside import cases


@pytest.mark.parametrize("case", cases("examples/overtopping.json", "cases"))
def test_run_up_and_discharge(case):
    x = case["inputs"]
    profile = overtopping.segments_of(x["profile_x"], x["profile_z"], x["roughness"])
    factors = overtopping.Factors(x["f_breaking"], x["f_nonbreaking"], x["f_shallow"], x["m_z2"])
    waves = [x["water_level"], x["hm0"], x["tm10"], inflow.angle_of_attack(x["wave_direction"], x["dike_normal"])]
    found = overtopping.run_up_and_discharge(profile, *np.array(waves)[:, None], factors)
    for name, value in zip(("z2", "q"), found):
        assert value[0] == pytest.approx(case["expected"][name], **case["tolerance"][name]), name

"""DUROS+ against the unit tests of OpenEarthTools, and against worked profiles."""

import numpy as np
import pytest

from dijktoets.plugin.models import dune
from outside import cases


def surge(given):
    return dune.Surge(given["water_level"], given["hs"], given["tp"])


def volume_above_surge(given):
    at = np.arange(given["profile_x"][0], given["profile_x"][-1], 0.01) + 0.005
    before, after = (np.interp(at, given[f"{name}_x"], given[f"{name}_z"]) for name in ("profile", "eroded"))
    return {"volume_a": dune.volume_above(given["water_level"], before, after, 0.01)}


def erosion(given):
    x, z = (np.array(given[name], dtype=float) for name in ("profile_x", "profile_z"))
    found = dune.erode(x, z, surge(given), given["d50"], given["surcharge_fraction"])
    return dict(zip(("x_p", "volume_a", "x_p_surcharge", "x_r"), found))


KINDS = {
    "fall_velocity": lambda given: {"w": dune.fall_velocity(given["d50"])},
    "parabola": lambda given: {"x_max": dune.curve_length(given["hs"], given["w"])},
    "boundary_profile": lambda given: dict(zip("xz", dune.boundary_profile(surge(given), given["x_seaward_toe"]))),
    "volume_above_surge": volume_above_surge,
    "erosion": erosion,
}


@pytest.mark.parametrize("case", cases("examples/duros.json", "cases"))
def test_case(case):
    found = KINDS[case["inputs"]["kind"]](case["inputs"])
    for name, expected in case["expected"].items():
        assert found[name] == pytest.approx(expected, **case["tolerance"][name]), name

"""Goda-Takahashi against the Python package breakwater 1.0."""

import numpy as np
import pytest

from dijktoets.plugin.models import goda
from outside import cases


@pytest.mark.parametrize("case", cases("examples/goda.json", "cases"))
def test_pressures_forces_and_moments(case):
    x = case["inputs"]
    seaward = x["depth"] + 5 * x["hs"] * x["bed_slope"]
    bed = goda.Seabed(x["depth"], x["depth_berm"], x["depth_wall"], seaward, x["berm_width"])
    number = goda.wave_number(x["period"], x["depth"])
    wave = (x["h_design"], number, np.cos(np.radians(x["angle"])), bed, x["water_density"] * 9.81e-3)
    wall, uplift, top = (
        goda.pressures(*wave, x["lambda1"], x["lambda2"]),
        goda.uplift(*wave, x["lambda3"]),
        x["crest_height"],
    )
    found = {
        "wavelength": 2 * np.pi / number,
        "eta_star": wall.reach,
        "p1": wall.at(0),
        "p3": wall.at(-x["depth_wall"]),
    }
    found |= {"p4": wall.at(top), "pu": uplift, "force": wall.force(-x["depth_wall"], top), "moment": wall.moment(top)}
    found["uplift_force"], found["uplift_moment"] = goda.uplift_force_and_moment(uplift, x["wall_width"])
    for name, expected in case["expected"].items():
        assert found[name] == pytest.approx(expected, **case["tolerance"][name]), name

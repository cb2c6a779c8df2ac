"""Grass under run-up against DiKErnel's acceptance tests."""

import pytest

from dijktoets.plugin.models import overtopping
from dijktoets.plugin.models.revetments import grass
from outside import cases
from storms import check, overrides, point_of, spells_of


@pytest.mark.parametrize("case", cases("examples/grass_wave_runup.json", "cases"))
def test_damage_and_time_of_failure(case):
    given = case["inputs"]
    sod, spells = grass.RUN_UP[given["sod"]]._replace(**overrides(given, grass.RunUp)), spells_of(given)
    profile = overtopping.segments_of(given["profile_x"], given["profile_z"], given["roughness"])
    run_up, _ = overtopping.run_up_and_discharge(profile, *spells[1:], overtopping.MEAN_FACTORS)
    check(case, grass.run_up_damage(point_of(given)[0][0], spells, run_up, sod))

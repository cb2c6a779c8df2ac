"""Grass under wave impact against DiKErnel's acceptance tests."""

import pytest

from dijktoets.plugin.models.revetments import grass
from outside import cases
from storms import check, overrides, point_of, spells_of


@pytest.mark.parametrize("case", cases("examples/grass_wave_impact.json", "cases"))
def test_damage_and_time_of_failure(case):
    given = case["inputs"]
    sod = grass.IMPACT[given["sod"]]._replace(**overrides(given, grass.Impact))
    check(case, grass.impact_damage(point_of(given)[0], spells_of(given), sod)[0])

"""Nordic stone against DiKErnel's acceptance tests."""

import pytest

from dijktoets.plugin.models.revetments import stone
from outside import cases
from storms import check, point_of, spells_of


@pytest.mark.parametrize("case", cases("examples/natural_stone.json", "cases"))
def test_damage_and_time_of_failure(case):
    given = case["inputs"]
    (level, slope), strength = point_of(given), given["relative_density"] * given["thickness"]
    widest = {"beta_max": given["beta_max"]} if "beta_max" in given else {}
    check(case, stone.wear(level, spells_of(given), slope, strength, **widest)[0], stone.WEAR_POWER)

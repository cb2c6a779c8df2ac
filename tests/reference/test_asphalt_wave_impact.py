"""The Miner sum of asphalt against DiKErnel's acceptance tests."""

import pytest

from dijktoets.plugin.models.revetments.asphalt import Plate, miner_sums
from outside import cases
from storms import check, overrides, point_of, spells_of


@pytest.mark.parametrize("case", cases("examples/asphalt_wave_impact.json", "cases"))
def test_damage_and_time_of_failure(case):
    given = case["inputs"]
    plate, (level, slope) = Plate(**overrides(given, Plate)), point_of(given)
    if "thickness_sublayer" in given:
        plate = plate.on(given["thickness_sublayer"], given["elastic_modulus_sublayer"])
    check(case, miner_sums(level, spells_of(given), slope, plate)[0])

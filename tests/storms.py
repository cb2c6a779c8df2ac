"""The cases of DiKErnel's acceptance tests, as the models take them."""

import numpy as np
import pytest

from dijktoets.plugin.models import inflow
from dijktoets.plugin.models.revetments.storm import Spells


def spells_of(given):
    angle = inflow.angle_of_attack(np.array(given["wave_direction"]), given["dike_normal"])
    return Spells(np.diff(given["times"]), *(np.array(given[name]) for name in ("water_level", "hm0", "tm10")), angle)


def point_of(given):
    """Its level, and the n of its slope."""
    x, z = given["profile_x"], given["profile_z"]
    segment = np.searchsorted(x, given["x"]) - 1
    return np.interp([given["x"]], x, z), np.diff(x)[segment] / np.diff(z)[segment]


def overrides(given, kind):
    return {name: np.array(given[name]) for name in kind._fields if name in given}


def check(case, per_spell, power=1):
    """Damage to this power adds up, and grows evenly within a spell."""
    given = case["inputs"]
    total = given.get("initial_damage", 0) ** power + np.append(0, np.cumsum(per_spell))
    limit = given.get("failure_number", 1) ** power
    failure = np.ceil(np.interp(limit, total, given["times"])) if total[-1] >= limit else None
    found = {"damage": total[-1] ** (1 / power), "failure_time": failure}
    for name, expected in case["expected"].items():
        assert found[name] == (expected and pytest.approx(expected, **case["tolerance"][name])), name

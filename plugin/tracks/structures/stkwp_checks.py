"""The checks on the inputs of STKWp."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats, is_in
from ...models import collision, inflow
from ...models.strength import VARIATION_BY_MATERIAL
from ..cases import Cases
from ..checks import Doubted, InputCheck, RuledOut
from ..doubts import Scope
from . import at_norm, plausible
from .inputs import CULVERT, CUT, GUARD_LOCK, INLET, LOCK, LOW_SILL, OUTLET
from .stkwp_inputs import LEVEL_BEHIND_SD, QUADRATIC

# Manual, on the chance that a repair fails (Z412).
LEAST_REPAIR, LEAST_REPAIR_OF_LARGE, SMALL_CULVERT = 0.01, 0.1, 1.0
LEAST_VARIATION = min(VARIATION_BY_MATERIAL.values())
# Times the load. Small valves and foundations are often far stronger than they need be; large gates are not.
STRONGEST_GATE, STRONGEST_OTHER = 6.0, 100.0
LEAST_HEAD = 1.0  # m
TOUGHEST_GATE = 50.0  # times the ship's energy
RAREST_COLLISION = collision.COLLISION_PER_LEVELLING / 100


def _has_large_gates(cases: Cases) -> Flags:
    rammed = cases.in_whole(cases["levellings"] > 0) & ~cases.given("structure_type")
    return is_in(cases["structure_type"], (CUT, LOCK, GUARD_LOCK)) | rammed


def _is_large_culvert(cases: Cases) -> Flags:
    area = np.fmax(cases["flow_area"], inflow.pipe_area(cases["pipe_diameter"]))
    large = (area > SMALL_CULVERT**2) | (np.fmax(cases["pipe_diameter"], cases["width"]) > SMALL_CULVERT)
    return is_in(cases["structure_type"], (INLET, OUTLET)) & large


def _variation(cases: Cases, column: str) -> Floats:
    return np.where(cases.given(f"{column}_sd"), cases.deviation(column) / cases[column], cases[f"{column}_cov"])


def _strength_too_certain(cases: Cases) -> Flags:
    least = np.array([VARIATION_BY_MATERIAL.get(name, LEAST_VARIATION) for name in cases["material"]])
    return _variation(cases, "strength") < 0.95 * least


def _unused_spread(cases: Cases) -> Flags:
    return ~cases.given("level_behind") & (cases["level_behind_sd"] > np.fmax(cases["inner_level_sd"], LEVEL_BEHIND_SD))


# fmt: off
CHECKS: tuple[InputCheck, ...] = (
    *plausible.HINTERLAND,
    *plausible.OPENING,
    RuledOut("repair_failure", "is below 0.01, which the manual does not hold realistic once a gate has broken",
             lambda c: c.is_lead & (c["repair_failure"] < LEAST_REPAIR)),
    RuledOut("repair_failure", "must be 1 for a cut, a lock or a guard lock: the manual allows no repair there",
             lambda c: c.is_lead & (c["repair_failure"] < 1) & _has_large_gates(c)),
    RuledOut("repair_failure", "is below 0.1, the manual's lowest for a culvert of more than 1 by 1 m",
             lambda c: c.is_lead & (c["repair_failure"] < LEAST_REPAIR_OF_LARGE) & _is_large_culvert(c)),
    RuledOut("identical_openings", "is not a whole number", lambda c: c.is_lead & (c["identical_openings"] % 1 > 0)),
    Doubted("the strength varies less than the manual's for its material",
            ("material", "strength", "strength_sd", "strength_cov"), _strength_too_certain),
    Doubted("the stability varies less than the manual's for any material",
            ("stability", "stability_sd", "stability_cov"),
            lambda c: _variation(c, "stability") < 0.95 * LEAST_VARIATION),
    Doubted("level_behind_sd is not used, since a blank level_behind is the inner level itself",
            ("level_behind_sd", "inner_level_sd"), _unused_spread),
    Doubted("no ship can break the gates, though the row describes one", ("levellings", "ship_mass"),
            lambda c: (c["levellings"] == 0) & c.given("ship_mass")),
    Doubted("a collision is far rarer than the manual's once in 33,000 levellings", ("collision_chance",),
            lambda c: (c["levellings"] > 0) & (c["collision_chance"] < RAREST_COLLISION)),
    Doubted("the gate bears far more energy than the ship that should be able to break it",
            ("gate_energy", "ship_mass", "ship_speed"),
            lambda c: (c["levellings"] > 0)
            & (c["gate_energy"] > TOUGHEST_GATE * collision.ship_energy(c["ship_mass"], c["ship_speed"]))),
    Doubted("the outer water is not above the inner during levellings that could cause a flood",
            ("locking_level", "locking_level_sd", "inner_level"),
            lambda c: (c["levellings"] > 0) & (c["locking_level"] + 2 * c["locking_level_sd"] <= c["inner_level"])),
)
# fmt: on


def doubt_against_loads(cases: Cases, breaks: Flags, tilts: Flags, flows: Flags, rammed: Flags) -> None:
    """`flows` are the parts whose failure lets water in through the opening."""
    water, loaded, model = at_norm.water(cases), breaks | tilts, cases["inflow_model"]
    own_level = cases.typed("level_behind")
    at_norm.doubt_inner_level(cases, flows | rammed | (loaded & ~own_level), water)
    at_norm.doubt_inflow(cases, flows, is_in(model, (LOW_SILL, CULVERT)), water)
    at_norm.doubt_above(cases, "level_behind", loaded & own_level, water.level)
    at_norm.doubt_level_behind(cases, water)
    # Waves alone may load a part, but hardly the lowest one.
    has_lower = cases.in_whole(loaded & (cases["analysis_level"] < water.level))
    at_norm.doubt_above(cases, "analysis_level", loaded, water.level, np.where(has_lower, water.waves, 0))
    at_norm.doubt_above(cases, "sill_level", cases.is_lead & cases.in_whole(flows) & (model == LOW_SILL), water.level)

    # Generous: nothing behind the part, and the highest wave on top.
    column = np.maximum(water.level + 2 * water.waves - cases["analysis_level"], LEAST_HEAD)
    height = np.minimum(cases["top_level"] - cases["analysis_level"], column)
    load = cases["water_weight"] * np.where(cases["load_model"] == QUADRATIC, height * (column - height / 2), column)
    strongest = np.where(_has_large_gates(cases), STRONGEST_GATE, STRONGEST_OTHER)
    _doubt_resistance(cases, "strength", breaks & (cases["strength"] > strongest * load), load)
    _doubt_resistance(cases, "stability", tilts & (cases["stability"] > STRONGEST_OTHER * load), load)


def _doubt_resistance(cases: Cases, column: str, where: Flags, load: Floats) -> None:
    cases.doubt(
        where,
        lambda n: (
            f"{column} is {cases[column][n]:.0f}, but the load at the norm is at most about {load[n]:.0f};"
            " is its unit right?"
        ),
        Scope.DETAILED,
    )

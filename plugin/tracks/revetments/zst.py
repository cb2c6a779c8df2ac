"""ZST, placed stone: chapter 15 of the regulation. The relations of Steentoets are not public, so it gives inputs."""

from __future__ import annotations

import functools
from dataclasses import replace

import numpy as np

from ...arrays import Flags, Ints, indices
from ...columns import STAYS, UP, WORKED_OUT, Column, Range, positive
from ...conditions import Above, Blank, is_not, is_one_of
from ...models.revetments import stone
from .. import unusual, wave_attack
from ..cases import BLANK, Blocks, Cases, Outcomes
from ..checks import Doubted
from ..common_inputs import CLAY_THICKNESS, LEVEL_SLIPS, WATER_LEVEL, question
from ..declaration import Calculation, Track
from ..length_effect import LengthEffect
from ..shown_loads import doubt_shelter, waves_shown
from ..steps import Quantity
from . import zone
from .ladder import Check, Ladder, Rung
from .storms import Peak
from .typed_load import TYPED, beside_short_loads, is_typed

NORDIC = "nordic stone"
TOP_LAYERS = {
    "concrete columns": ("betonzuilen",),
    "natural stone": ("natuursteen", "basalt"),
    NORDIC: ("noorse steen",),
    "concrete blocks": ("betonblokken",),
    "block mats": ("blokkenmatten",),
    "grouted": ("gepenetreerd",),
    "bricks": ("klinkers",),
    "other": ("overig",),
}
NORDIC_THICKNESS = Range(0.04, 0.6)  # m, the range of its relation
LADDER = Ladder("15.1 G.2", at_norm=True, upper_edge="upper_level")
_SAME_PERIOD = 1.001
_COUNTED = "is yes while the top layer fails; its test already counts the layers below, so a tailor-made test is needed"

_DETAILED = zone.PRESENT & is_not("top_layer", "other") & is_not("special_case", "yes")
_BY_WAVES = is_one_of("top_layer", NORDIC) & Blank("ztg_met")
_ON_CLAY = Above("clay_thickness", 0) & Blank("zaf_met")
_WASHES_OUT = is_one_of("zmg_met", "no") | is_one_of("zmo_met", "no")
_COMPUTED = _DETAILED & (_BY_WAVES | _ON_CLAY)

SLIDING = Quantity(
    "the load for sliding, over its limit",
    "-",
    "ratio",
    ("H_peak / (Δ * D + b_filter + b_clay) / (3 * n / sqrt(1 + n ** 2))",),
)

# Each criterion can fail on its own, so a blank in one of them withholds only a pass. `needed` would block a failure.
# fmt: off
INPUTS = (
    *zone.zone_inputs("15"),
    Column("top_layer", "Kind of top layer.", "toplaag", kind="choice", choices=TOP_LAYERS, clause="15.1 G.1",
           under_change=STAYS, needed=zone.PRESENT),
    question("special_case",
             "It is overlaid, on older stone, a harbour dam's head or a sand wedge, or on clay before high land.",
             "bijzondere_situatie", "15.1 G.1", under_change=STAYS, needed=zone.PRESENT),
    question("ztg_met", "The top layer withstands the waves. Blank for Nordic stone: computed.", "ztg", "15.1 G.2",
             under_change=WORKED_OUT, applies=_DETAILED),
    question("zts_met", "It withstands the current.", "zts", "15.1 G.2", under_change=WORKED_OUT, applies=_DETAILED),
    question("zaf_met", "It does not slide. Blank on clay: computed.", "zaf", "15.1 G.2", under_change=WORKED_OUT,
             applies=_DETAILED),
    question("zmg_met", "The filter does not wash out.", "zmg", "15.1 G.2", under_change=WORKED_OUT, applies=_DETAILED),
    question("zmo_met", "The subsoil does not wash out.", "zmo", "15.1 G.2", under_change=WORKED_OUT,
             applies=_DETAILED),
    question("zeo_met", "The layers below last long enough.", "zeo", "15.1 G.2", under_change=WORKED_OUT,
             applies=_DETAILED & (_WASHES_OUT | is_one_of("ztg_met", "no"))),
    Column("tested_period",
           "Return period of the loads of these outcomes; the longest at which they hold. Blank: the norm.",
           "getoetste_terugkeertijd", unit="year", valid=Range(1, 1e9), clause="2.6.3", under_change=STAYS,
           applies=_DETAILED),
    Column("thickness", "Of the top layer.", "toplaagdikte", unit="m", valid=positive(1.5), unit_slips=LEVEL_SLIPS,
           clause="eq. 15.1", under_change=STAYS, applies=_COMPUTED, helps=UP, symbol="D"),
    Column("relative_density", "Δ of the stones.", "relatieve_dichtheid", unit="-", valid=Range(0.5, 3),
           clause="eq. 15.1", under_change=STAYS, applies=_COMPUTED, helps=UP, symbol="Δ"),
    Column("filter_thickness", "Of the filter layers; 0 for none.", "filterdikte", unit="m", valid=Range(0, 3),
           unit_slips=LEVEL_SLIPS, clause="eq. 15.1", under_change=STAYS, applies=_DETAILED & _ON_CLAY,
           symbol="b_filter"),
    replace(CLAY_THICKNESS, description="Of the clay below.", clause="eq. 15.1", applies=_DETAILED, symbol="b_clay"),
    replace(WATER_LEVEL, required=False, clause="15.1", applies=_DETAILED),
    *(replace(column, applies=_COMPUTED) for column in wave_attack.WAVE_INPUTS if column.name != "wave_height"),
    *zone.storm_inputs(applies=_DETAILED & _BY_WAVES),
    *LADDER.inputs(applies=_COMPUTED),
)
# fmt: on
CHECKS = (
    *zone.zone_checks("top_layer", "thickness"),
    *zone.STORM_CHECKS,
    beside_short_loads("ztg_met", "design_level"),
    unusual.THICK_CLAY,
    unusual.above("thickness", 0.8),
    unusual.above("outer_slope", 25),
    unusual.above("filter_thickness", 0.9),
    Doubted(
        "an outcome fails that counts only under water, but the zone lies above it",
        ("lower_level", "water_level"),
        lambda cases: (
            (cases["lower_level"] > cases["water_level"])
            & ((cases["zts_met"] == 0) | (_WASHES_OUT.holds(cases.values) & (cases["zeo_met"] != 1)))
        ),
    ),
)


def compute(cases: Cases) -> Outcomes:
    test = zone.begin(cases)
    wanted, cause = test.is_open, "so the detailed test does not hold (15.1 G.1)"
    cases.refuse(cases["top_layer"] == "other", "top_layer", f"is of another kind, {cause}")
    cases.refuse(cases["special_case"] == 1, "special_case", f"is yes, {cause}")

    by_waves, on_clay = wanted & _BY_WAVES.holds(cases.values), wanted & _ON_CLAY.holds(cases.values)
    submerged = ~(cases["lower_level"] > cases["water_level"])
    _need_outcomes(cases, wanted, by_waves, on_clay, submerged)
    by_waves, on_clay = _computable(cases, by_waves, on_clay)
    doubt_shelter(cases, by_waves | on_clay)
    _doubt_sliding(cases, wanted & (cases["zaf_met"] == 1) & (cases["clay_thickness"] > 0))
    cases.values |= {
        "failing": _failing_outcomes(cases, submerged),
        "by waves": by_waves,
        "on clay": on_clay,
        "entered": submerged | ~by_waves | ~on_clay,
    }
    detailed = LADDER.climb(cases, wanted, functools.partial(_stability, cases), by_waves | on_clay)
    return Outcomes(test.status, test.reason, *detailed)


def _need_outcomes(cases: Cases, wanted: Flags, by_waves: Flags, on_clay: Flags, submerged: Flags) -> None:
    """Those of Steentoets that count, and are not computed."""
    with wave_attack.lacking(cases, Blocks.A_PASS):
        cases.need("ztg_met", where=wanted & ~by_waves)
        cases.need("zaf_met", where=wanted & ~on_clay)
        cases.need("zts_met", "zmg_met", "zmo_met", where=wanted & submerged)
        cases.need("zeo_met", where=wanted & submerged & _WASHES_OUT.holds(cases.values))
        cases.refuse((cases["ztg_met"] == 0) & (cases["zeo_met"] == 1), "zeo_met", _COUNTED)


def _failing_outcomes(cases: Cases, submerged: Flags) -> Ints:
    failing = [
        (cases["ztg_met"] == 0) & (cases["zeo_met"] != 1),
        submerged & (cases["zts_met"] == 0),
        cases["zaf_met"] == 0,
        submerged & _WASHES_OUT.holds(cases.values) & (cases["zeo_met"] == 0),
    ]
    return np.sum(failing, axis=0)


def _computable(cases: Cases, by_waves: Flags, on_clay: Flags) -> tuple[Flags, Flags]:
    """Of the top layer and of sliding: those that have their inputs."""
    with wave_attack.lacking(cases, Blocks.A_PASS) as neither:
        cases.need("thickness", "relative_density", "outer_slope", where=by_waves | on_clay)
        cases.need(*TYPED, where=(by_waves | on_clay) & is_typed(cases))
        LADDER.need_load(cases, by_waves | on_clay)
    with wave_attack.lacking(cases, Blocks.A_PASS) as no_top_layer:
        cases.need(*zone.STORM, *zone.EDGES, "outer_slope", where=by_waves)
        zone.check_storm(cases, by_waves)
        outside = by_waves & cases.given("thickness") & ~NORDIC_THICKNESS.holds(cases["thickness"])
        cause = f"is outside {NORDIC_THICKNESS} m, the range of the relation for Nordic stone"
        cases.refuse(outside, "thickness", cause)
    cases.withhold_pass(on_clay & ~cases.given("filter_thickness"), "filter_thickness", BLANK)
    return by_waves & ~neither & ~no_top_layer, on_clay & ~neither & cases.given("filter_thickness")


def _sliding(cases: Cases, case: int, waves: float) -> float:
    strength = cases["relative_density"][case] * cases["thickness"][case]
    below = cases["filter_thickness"][case] + cases["clay_thickness"][case]
    return stone.sliding_ratio(waves, cases["outer_slope"][case], strength, below)


def _doubt_sliding(cases: Cases, where: Flags) -> None:
    shown = waves_shown(cases, where & (cases["sheltered"] != 1), 1 / cases.norm).least
    waves, ratio = np.where(cases.given("design_wave_height"), cases["design_wave_height"], shown), np.zeros(len(cases))
    ratio[where] = [_sliding(cases, case, waves[case]) for case in indices(where)]
    cases.doubt(
        ratio > 1, lambda case: f"zaf_met is yes, but the load for sliding is {ratio[case]:.2f} times its limit"
    )


def _entered(cases: Cases, case: int, rung: Rung) -> Check:
    """Outcomes hold for commoner loads if they pass, and for rarer ones if they fail."""
    norm, failing = 1 / cases.norm[case], int(cases["failing"][case])
    tested = np.nan_to_num(cases["tested_period"][case], nan=norm)
    if rung.period * _SAME_PERIOD >= tested if failing else rung.period <= tested * _SAME_PERIOD:
        return Check("the number of Steentoets' outcomes that fail", failing, 0, not failing)
    if not failing and tested * _SAME_PERIOD < norm:
        return Check("the return period over the longest that was shown to hold", rung.period / tested, 1, False)
    return Check("has no outcomes of Steentoets at this load", np.nan, np.nan, None)


def _stability(cases: Cases, case: int, peak: Peak, rung: Rung) -> Check:
    checks, strength, slope = [], cases["relative_density"][case] * cases["thickness"][case], cases["outer_slope"][case]
    if cases["entered"][case]:
        checks.append(_entered(cases, case, rung))
    if cases["on clay"][case]:
        ratio = _sliding(cases, case, peak.highest)
        checks.append(Check(SLIDING.label, ratio, 1, ratio <= 1))
    if cases["by waves"][case]:
        storm = zone.storm(cases, case, peak, 0.05)
        wear = stone.wear(zone.points(cases, case, peak.level + peak.height), storm.arriving, slope, strength)
        damage = storm.worst(wear) ** (1 / stone.WEAR_POWER)
        checks.append(Check("the damage to the Nordic stone", damage, 1, damage < 1))
    return max(checks, key=lambda each: each.severity)


TRACK = Track(
    "ZST",
    "Placed stone",
    "Stabiliteit steenzetting",
    chapter=15,
    group=3,
    omega=0.05,
    shares_budget_with="AGK",
    length_effect=LengthEffect("fixed", "ch. 15", n=4.0),
    calculation=Calculation(
        INPUTS,
        compute,
        "The criteria on the outcomes of Steentoets. Sliding on clay, and a top layer of Nordic stone, are computed.",
        scenario_clause="15.1",
        checks=CHECKS,
        quantities=(SLIDING, *LADDER.quantities),
        task_size=200,
        wants_loads=lambda filled: filled("top_layer"),
        site=zone.site(lambda filled: filled("relative_density")),
        cover="stone",
        zone_edges=zone.EDGES,
        loaded_slope=zone.loaded_slope,
    ),
)

"""VLAF, sliding of the foreshore: chapter 23 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import texts, where_known
from ...columns import STAYS
from ...conditions import ALWAYS, Blank, Given, NotAbove
from ...geometry.channels import Channel
from ...reliability.indices import probability_of
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted
from ..common_inputs import question
from ..declaration import Calculation, Limit, Track
from ..doubts import Scope
from ..quantities import SCENARIO_PROBABILITY
from ..simple_test import SimpleTest
from ..soil.macro_stability import factor_inputs, stability_beta
from ..steps import Quantity
from . import channel, contradictions, retreat

MARGIN, SIGNAL_SLOPE = 1.5, 6.0  # step E.1
STEEP, STEEP_IN_CLAY, STEEP_OVERALL = 2.0, 1.0, 4.5  # 1:n, step E.2
LENGTH_EFFECT = 0.66  # eq. 23.1 multiplies by it, as printed
_USUAL_FACTOR = 4.0  # at most; ours

_NO_FACTOR = Blank("safety_factor")
_SAFETY_FACTOR, _MODEL_FACTOR = factor_inputs("23.2", "")

LEVEL = Quantity("assessment level", "m+NAP", "z_a", ("(z_edge + z_bottom) / 2", "(z_edge + z_prot) / 2"))
BEYOND_SIGNAL = channel.beyond_signal()
TOO_FLAT = Quantity("a slope too flat to slide", "1:n", "n_c")
PROBABILITY = replace(SCENARIO_PROBABILITY, formulas=("Φ(-((F / γ_d - 0.41) / 0.15))",))

# fmt: off
INPUTS = (
    *channel.slope_inputs("23.1", limit_needed=_NO_FACTOR, shape_needed=_NO_FACTOR),
    question("pure_clay", "Wherever the slope is 1:2 or steeper, it is clay without sand.", "klei_zonder_zand",
             "23.1 E.2", under_change=STAYS, applies=NotAbove("steepest_slope", STEEP)),
    # A foreshore slides at low water, which a sweep leaves as it is.
    replace(_SAFETY_FACTOR, symbol="F", formulas=(), needed=None, applies=ALWAYS, under_change=STAYS),
    replace(_MODEL_FACTOR, symbol="γ_d", applies=Given("safety_factor")),
)
CHECKS = (
    *contradictions.OF_SLOPES,
    Doubted("the stability factor is unusually high for a slope that can slide", ("safety_factor",),
            lambda cases: cases["safety_factor"] > _USUAL_FACTOR, Scope.DETAILED),
)
# fmt: on


def compute(cases: Cases) -> Outcomes:
    test = SimpleTest(cases)
    _harm(cases, test)
    _occurrence(cases, test)
    untested = test.is_open & ~cases.given("safety_factor")
    cases.need("steepest_slope", where=untested)
    cases.refuse(
        untested & cases.unobstructed(), "safety_factor", "is blank, and the simple test finds a harmful slide possible"
    )
    cases.need("safety_factor", where=~test.is_open)
    probability = probability_of(stability_beta(cases["safety_factor"], cases["model_factor"]))
    cases.steps.record("eq. 5.2", PROBABILITY, probability, where=test.is_open & cases.unobstructed())
    detailed, reason = np.full(len(cases), Status.PROBABILITY), texts(len(cases), "given safety factor")
    return Outcomes(test.status, test.reason, detailed, probability, reason)


def _harm(cases: Cases, test: SimpleTest) -> None:
    channels = channel.shapes(cases)
    bare_top = np.fmin(cases["edge_level"], channel.on_each(channels, Channel.level, cases["protection_end"]))
    speed = retreat.speed(cases)
    channels = retreat.look_ahead(cases, channels, speed, "23.1 E.1")
    edge, top, bottom, slope = (cases[name] for name in channel.SHAPE)
    start = cases["influence_limit"] + MARGIN * (top - bottom)
    start = np.where(cases["protection_end"] > start, cases["protection_end"], start)
    level = (bare_top + np.fmin(np.fmax(bottom, cases["protection_top"]), bare_top)) / 2
    real = np.where(channel.usable(cases), edge + slope * (top - level), np.nan)
    signal = channel.keep_signal_profile(cases, channels, (start, bare_top), np.array(SIGNAL_SLOPE), level, real)
    cases.steps.record("23.1 E.1", LEVEL, level, where=~np.isnan(signal + real))
    test.step("23.1 E.1", BEYOND_SIGNAL, where_known(real, signal), real > signal, Status.NEGLIGIBLE, signal)
    retreat.doubt_if_unknown(cases, speed, np.where(test.is_open, np.nan, real - signal))


def _occurrence(cases: Cases, test: SimpleTest) -> None:
    steep, steepest = np.where(cases["pure_clay"] == 1, STEEP_IN_CLAY, STEEP), cases["steepest_slope"]
    gentle = test.holds("23.1 E.2", channel.STEEPEST, steepest, steepest > steep, steep)
    overall = np.where(gentle & channel.usable(cases), cases["channel_slope"], np.nan)
    test.step("23.1 E.2", TOO_FLAT, overall, overall > STEEP_OVERALL, Status.NEGLIGIBLE, STEEP_OVERALL)


TRACK = Track(
    "VLAF",
    "Sliding of the foreshore",
    "Afschuiving voorland",
    chapter=23,
    group=5,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test on each transect, and the detailed test from given safety factors.",
        scenario_clause="eq. 5.3",
        tables=(channel.CHANNELS,),
        checks=CHECKS,
        quantities=(*retreat.QUANTITIES, LEVEL, BEYOND_SIGNAL, channel.STEEPEST, TOO_FLAT, PROBABILITY),
        site=channel.site(*channel.SHAPE),
        negligible_below=Limit(channel.NEGLIGIBLE_PROBABILITY * LENGTH_EFFECT, "eq. 23.1", per_kilometre=False),
    ),
)

"""VLAF, sliding of the foreshore: chapter 23 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import texts
from ...columns import STAYS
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
from . import channel, contradictions, retreat

MARGIN, SIGNAL_SLOPE = 1.5, 6.0  # step E.1
STEEP, STEEP_IN_CLAY, STEEP_OVERALL = 2.0, 1.0, 4.5  # 1:n, step E.2
LENGTH_EFFECT = 0.66  # eq. 23.1 multiplies by it, as printed
_USUAL_FACTOR = 4.0  # at most; ours

# fmt: off
INPUTS = (
    *channel.slope_inputs("23.1"),
    question("pure_clay", "Wherever the slope is 1:2 or steeper, it is clay without sand.", "klei_zonder_zand",
             "23.1 E.2", under_change=STAYS),
    # A slide of the foreshore happens at low water, which no rise makes worse.
    *(replace(each, under_change=STAYS) for each in factor_inputs("23.2", "")),
)
CHECKS = (
    *contradictions.OF_SLOPES,
    Doubted("the stability factor is unusually high for a slope that can slide", ("safety_factor",),
            lambda cases: cases["safety_factor"] > _USUAL_FACTOR, Scope.DETAILED),
)
# fmt: on


def compute(cases: Cases) -> Outcomes:
    channels, test = channel.shapes(cases), SimpleTest(cases)
    bare_top = np.fmin(cases["edge_level"], channel.on_each(channels, Channel.level, cases["protection_end"]))
    speed = retreat.speed(cases)
    channels = retreat.look_ahead(cases, channels, speed, "23.1 E.1")
    edge, top, bottom, slope = (cases[name] for name in channel.SHAPE)
    start = cases["influence_limit"] + MARGIN * (top - bottom)
    start = np.where(cases["protection_end"] > start, cases["protection_end"], start)
    level = (bare_top + np.fmin(np.fmax(bottom, cases["protection_top"]), bare_top)) / 2
    real = np.where(cases.unobstructed(), edge + slope * (top - level), np.nan)
    signal = channel.keep_signal_profile(cases, channels, (start, bare_top), np.array(SIGNAL_SLOPE), level, real)
    cases.steps.record("23.1 E.1", "assessment level", level, "m+NAP", where=~np.isnan(signal + real))
    compared = np.where(np.isnan(signal), np.nan, real)
    test.step("23.1 E.1", "slope beyond the signal profile", compared, real > signal, Status.NEGLIGIBLE, signal, "m")
    retreat.doubt_if_unknown(cases, speed, np.where(test.is_open, np.nan, real - signal))

    steep, steepest = np.where(cases["pure_clay"] == 1, STEEP_IN_CLAY, STEEP), cases["steepest_slope"]
    gentle = test.holds("23.1 E.2", "steepest slope over 5 m", steepest, steepest > steep, steep, "1:n")
    overall = np.where(gentle & cases.unobstructed(), slope, np.nan)
    test.step(
        "23.1 E.2", "a slope too flat to slide", overall, slope > STEEP_OVERALL, Status.NEGLIGIBLE, STEEP_OVERALL, "1:n"
    )

    untested = test.is_open & ~cases.given("safety_factor")
    cases.need("influence_limit", *channel.SHAPE, "steepest_slope", where=untested)
    cases.refuse(
        untested & cases.unobstructed(), "safety_factor", "is blank, and the simple test finds a harmful slide possible"
    )
    cases.need("safety_factor", where=~test.is_open)
    probability = probability_of(stability_beta(cases["safety_factor"], cases["model_factor"]))
    cases.steps.record("eq. 5.2", SCENARIO_PROBABILITY, probability, where=test.is_open & cases.unobstructed())
    return Outcomes(
        test.status,
        test.reason,
        np.full(len(cases), Status.PROBABILITY),
        probability,
        texts(len(cases), "given safety factor"),
    )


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
        site=channel.site(*channel.SHAPE),
        negligible_below=Limit(channel.NEGLIGIBLE_PROBABILITY * LENGTH_EFFECT, "eq. 23.1", per_kilometre=False),
    ),
)

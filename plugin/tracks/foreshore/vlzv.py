"""VLZV, flow slide of the foreshore: chapter 24 of the regulation. 'Report' is Deltares' 1220078-008."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats, texts
from ...columns import STAYS, Column, Level, Range, positive
from ...geometry.channels import Channel
from ...models import flow_slide
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted, RuledOut
from ..common_inputs import OUTER_SLOPE, level, question
from ..declaration import Calculation, Limit, Track
from ..doubts import Scope, assume_no
from ..simple_test import SimpleTest
from ..surroundings import STEEP_HEIGHT
from . import channel, contradictions, retreat, retrogression

MARGIN, DEEP_CHANNEL, SIGNAL_SLOPES = 2.0, 40.0, (15.0, 20.0)  # step E.1
STEEP = 4.0  # 1:n, step E.2
BREACH_SLOPES = (2, 2.5, 3, 3.5, 4, 4.7, 5.4, 6)  # per 5 m of depth, table 24-1
FINEST_D50, FINEST_D15 = 2e-4, 1e-4  # m, step E.3
BELOW_PROTECTION = 2.5  # 1:n, report step 1b
COHESIVE_LAYERS = {"hardly any": 1 / 3, "some": 1.0, "many": 3.0}  # report 3.3.1
MOST_MOBILITY = 1.0  # m/year, the report's footnote 3
_SCOURED = 0.5  # m of bed lost at a protection's end; ours
_GRAINS = {"µm": 1e-6, "mm": 1e-3}

# fmt: off
INPUTS = (
    *channel.slope_inputs("24.1"),
    question("fully_protected", "The whole slope is protected.", "volledig_bestort", "24.1 E.1", under_change=STAYS),
    level("mean_level", "Mean water level.", "gemiddelde_waterstand", None, "24.1 E.1", under_change=STAYS),
    question("made_ground", "The foreshore is man-made sand or silt, and not compacted.", "kunstmatige_vooroever",
             "report 1c", under_change=STAYS),
    level("low_level", "Extreme low water.", "laagwater", None, "report 3.3.1", under_change=STAYS,
    drawn_as=Level.LOW_WATER),
    Column("dike_height", "Above the foreshore. Blank: from the profile.", "dijkhoogte", unit="m", valid=positive(30),
           clause="report 3.3.1", under_change=STAYS),
    replace(OUTER_SLOPE, clause="report 3.3.1"),
    Column("calculation_height", "H_R of the fictive channel. Blank: computed.", "rekenhoogte", unit="m",
           valid=positive(200), clause="report 3.3.1", under_change=STAYS),
    Column("slope_height", "H in eq. 2.1. Blank: the fictive height of channel and dike together, as printed.",
           "taludhoogte", unit="m", valid=positive(200), clause="report 3.3.1", under_change=STAYS),
    Column("d50", "Mean median grain size of the sand and silt in the slope.", unit="m", valid=Range(1e-5, 0.005),
           unit_slips=_GRAINS, clause="24.1 E.3", under_change=STAYS),
    Column("d15", "The same for the size that 15% stays below.", unit="m", valid=Range(1e-6, 0.005),
           unit_slips=_GRAINS, clause="24.1 E.3", under_change=STAYS),
    Column("state_parameter", "Mean ψ of the loosest 5 m.", "toestandsparameter", ("psi",), unit="-",
           valid=Range(-0.4, 0.2), clause="report eq. 2.1", under_change=STAYS),
    Column("cohesive_layers", "How many layers of clay or peat of 0.5 to 5 m there are.", "stoorlagen", kind="choice",
           choices={"hardly any": ("vrijwel geen",), "some": ("beperkt",), "many": ("veel",)}, clause="report eq. 2.1",
           under_change=STAYS),
)


def _partly_protected(cases: Cases) -> Flags:
    """What starts at the toe and what starts at the bottom do not meet."""
    edge, top, bottom, slope = (cases[name] for name in channel.SHAPE)
    end, from_below = cases["protection_end"], cases["protection_top"]
    bare = np.fmin(top, top - (end - edge) / slope) - np.fmax(bottom, from_below)
    return (cases.given("protection_end") | cases.given("protection_top")) & (bare > 1)


def _below_depth(name: str) -> Doubted:
    return Doubted("the fictive channel is less deep than the real one", (name, "edge_level", "bottom_level"),
                   lambda cases: cases[name] < 0.9 * (cases["edge_level"] - cases["bottom_level"]))


CHECKS = (
    *contradictions.OF_SLOPES,
    RuledOut("d15", "is above d50, which cannot be", lambda cases: cases["d15"] > cases["d50"]),
    RuledOut("low_level", "is above mean_level", lambda cases: cases["low_level"] > cases["mean_level"]),
    contradictions.below_the_crest("mean_level"),
    contradictions.FarFromMap("dike_height", "dike_height", below=1, share=0.25),
    contradictions.FarFromMap("outer_slope", "outer_slope", above=1, share=0.5),
    Doubted("fully_protected is yes, but the protection covers part of the slope",
            ("protection_end", "protection_top", *channel.SHAPE),
            lambda cases: (cases["fully_protected"] == 1) & _partly_protected(cases)),
    Doubted("the channel's bottom lies above mean water", ("bottom_level", "mean_level"),
            lambda cases: (cases["bottom_level"] > cases["mean_level"])
            & (cases["edge_level"] - cases["bottom_level"] >= STEEP_HEIGHT)),
    *map(_below_depth, ("calculation_height", "slope_height")),
    Doubted("the grains are unusually coarse beside the fine ones", ("d50", "d15"),
            lambda cases: (cases["d50"] > 1e-3) & (cases["d50"] > 8 * cases["d15"])),
    Doubted("the loosest sand is unusually dense", ("state_parameter",),
            lambda cases: cases["state_parameter"] < -0.25, Scope.DETAILED),
)
# fmt: on


def compute(cases: Cases) -> Outcomes:
    surveyed, test, speed = channel.shapes(cases), SimpleTest(cases), retreat.speed(cases)
    _fill_mobility(cases, surveyed)
    channels = retreat.look_ahead(cases, surveyed, speed, "24.1 E.1")
    test.question("24.1 E.1", "a fully protected slope", "fully_protected", Status.NEGLIGIBLE)
    bare = test.is_open
    cases.doubt(
        ~bare & (speed > MOST_MOBILITY),
        lambda case: f"fully_protected is yes, but the slope retreats {speed[case]:.3g} m/year",
    )
    _harm(cases, channels, test, np.isnan(speed))
    everywhere, steepest = np.ones(len(cases), dtype=bool), cases["steepest_slope"]
    cases.need(*channel.SHAPE, "steepest_slope", where=everywhere)
    _safeguards(cases, surveyed, channels, harmless=bare & ~test.is_open)
    assume_no(cases, "made_ground", test.is_open, "report 1c")
    harmful = test.is_open
    test.holds("24.1 E.2", "steepest slope over 5 m", steepest, steepest > STEEP, STEEP, "1:n")
    _refuse(
        cases, steepest <= STEEP, "steepest_slope", "is 1:4 or steeper, and a slide may do harm (24.1 E.2, 24.2 G.1b)"
    )
    _fill_heights(cases, test.is_open & cases.unobstructed())
    _occurrence(cases, channels, test)
    mobility = np.fmax(cases["mobility"], speed)
    cases.doubt(
        bare & ~test.is_open & (mobility > MOST_MOBILITY),
        lambda case: (
            f"the slope moves {mobility[case]:.2g} m/year, and over 1 m/year the report asks for the detailed"
            " test (footnote 3)"
        ),
    )
    # The later steps have no distance to spare: each metre of retreat changes them.
    retreat.doubt_if_unknown(cases, speed, np.where(harmful & ~np.isnan(speed), 0, np.nan))
    probability, reason = _detailed_test(cases)
    return Outcomes(test.status, test.reason, np.full(len(cases), Status.PROBABILITY), probability, reason)


def _safeguards(cases: Cases, surveyed: list[Channel | None], channels: list[Channel | None], harmless: Flags) -> None:
    """The report takes these steps after a harmless slide too, where the regulation stops."""
    end = cases["protection_end"]
    undercut = channel.on_each(channels, _undercut, end, channel.on_each(surveyed, Channel.level, end)) > 0
    _refuse(cases, undercut, "protection_end", "is undercut by a slope steeper than 1:2.5 (report step 1b)")
    _refuse(cases, cases["made_ground"] == 1, "made_ground", "is yes (report step 1c)")
    cases.doubt(
        harmless & undercut,
        lambda case: (
            f"the protection that ends at {end[case]:g} m is undercut by a slope steeper than 1:2.5 (report step 1b)"
        ),
    )
    cases.doubt(
        harmless & (cases["made_ground"] == 1), "made_ground is yes, for which the report asks a tailor-made test (1c)"
    )


def _refuse(cases: Cases, where: Flags, column: str, cause: str) -> None:
    cases.refuse(where, column, f"{cause}, so a tailor-made test is needed")


def _harm(cases: Cases, channels: list[Channel | None], test: SimpleTest, speed_unknown: Flags) -> None:
    """Figure 24-2 is not at hand, so the margin is drawn at the higher of mean water and the channel's edge."""
    mean, bottom = cases["mean_level"], cases["bottom_level"]
    depth, foot = np.maximum(mean - bottom, 0), np.fmax(bottom, cases["protection_top"])
    years, end = cases["years_ahead"], cases["protection_end"]
    surcharge = np.where(speed_unknown | np.isnan(years), retreat.UNKNOWN_SPEED * years, 0)
    start = cases["influence_limit"] + MARGIN * depth + surcharge
    corner = np.where(end > start, end, start), np.maximum(mean, cases["edge_level"])
    assessed = foot + np.maximum(mean - foot, 0) / 3
    real = channel.on_each(channels, Channel.reaches, assessed)
    signal = channel.keep_signal_profile(
        cases, channels, corner, np.where(depth < DEEP_CHANNEL, *SIGNAL_SLOPES), assessed, real
    )
    for quantity, value, unit in (
        ("channel depth below mean water", depth, "m"),
        ("assessment level", assessed, "m+NAP"),
    ):
        cases.steps.record("24.1 E.1", quantity, value, unit, where=test.is_open & ~np.isnan(signal + real))
    compared = np.where(np.isnan(signal), np.nan, real)
    test.step("24.1 E.1", "slope beyond the signal profile", compared, real > signal, Status.NEGLIGIBLE, signal, "m")
    # Without these the test could not have ended here, which the reason should say.
    cases.need("influence_limit", "mean_level", "years_ahead", where=cases["steepest_slope"] <= STEEP)


def _undercut(slope: Channel, end: float, level: float) -> float:
    """The protection's end stays at its `level` while the slope retreats."""
    line = level - (slope.x - end) / BELOW_PROTECTION
    return max(float((line - slope.z)[slope.x > end].max(initial=0) - 1e-6), level - slope.level(end) - _SCOURED)


def _fill_heights(cases: Cases, where: Flags) -> None:
    top, bottom, wanted = cases["edge_level"], cases["bottom_level"], where & ~cases.given("calculation_height")
    cases.need("low_level", "dike_height", "outer_slope", "toe_distance", where=wanted)
    split, foreshore = (
        np.clip(cases["low_level"], bottom, top),
        np.maximum(cases["channel_edge"] - cases["toe_distance"], 0),
    )
    heights = flow_slide.fictive_heights(
        split - bottom, top - split, cases["channel_slope"], cases["dike_height"], cases["outer_slope"], foreshore
    )
    for name, values in zip(("calculation_height", "slope_height"), heights):
        cases.derive(name, np.where(where, values, np.nan), "m", "report 3.3.1", "the fictive channel")


def _occurrence(cases: Cases, channels: list[Channel | None], test: SimpleTest) -> None:
    slope, limit = (
        np.where(cases.unobstructed(), cases["channel_slope"], np.nan),
        flow_slide.liquefaction_limit(cases["calculation_height"]),
    )
    stiff = test.holds(
        "24.1 E.3", "slope too flat to liquefy", np.where(np.isnan(limit), np.nan, slope), slope > limit, limit, "1:n"
    )
    coarse = (cases["d50"] > FINEST_D50) & (cases["d15"] > FINEST_D15)
    foot = np.fmax(cases["bottom_level"], cases["protection_top"])
    applies = coarse & (cases["edge_level"] - foot <= 5 * len(BREACH_SLOPES))
    applies = test.holds("24.1 E.3", "table 24-1 may be used", np.where(stiff, applies, np.nan), applies)
    ratio = channel.on_each(
        channels,
        _breach_ratio,
        np.where(applies, foot, np.nan),
        np.where(cases.typed("steepest_slope"), cases["steepest_slope"], np.inf),
    )
    test.step("24.1 E.3", "slope too flat to breach, over that of table 24-1", ratio, ratio > 1, Status.NEGLIGIBLE, 1)


def _breach_ratio(slope: Channel, foot: float, steepest: float) -> float:
    """Depth counts from the edge, also under a protection: that gives the flatter limits."""
    levels = np.append(np.arange(slope.z[slope.edge], foot + 1e-6, -5), foot)
    runs = np.diff([slope.x[slope.edge], *map(slope.reaches, levels[1:])])
    return float((np.minimum(runs / -np.diff(levels), steepest) / BREACH_SLOPES[: len(runs)]).min(initial=99))


def _mobility(slope: Channel, mean: float) -> float:
    """The fastest of the waterline, the middle of the slope, and the deepening times the slope."""
    if not slope.earlier:
        return np.nan
    before, levels = slope.earlier[0], (mean, slope.z[-1] + slope.depth / 2)
    shifts = [abs(slope.reaches(each) - before.reaches(each)) for each in levels]
    return max(*shifts, (before.z[-1] - slope.z[-1]) * slope.mean_slope) / (slope.year - before.year)


def _fill_mobility(cases: Cases, channels: list[Channel | None]) -> None:
    measured = channel.on_each(channels, _mobility, cases["mean_level"])
    cases.derive("mobility", measured, "m/year", "report eq. 2.1", "surveys")


def _detailed_test(cases: Cases) -> tuple[Floats, Floats]:
    allowed = cases["channel_edge"] - cases["influence_limit"]
    _refuse(cases, allowed <= 0, "channel_edge", "lies in the influence zone (24.2 G.1a)")
    soil = ("state_parameter", "d50", "cohesive_layers", "mobility")
    cases.need("influence_limit", "slope_height", *soil, where=cases.unobstructed())
    done, record = cases.unobstructed(), cases.steps.record
    layers = np.array([COHESIVE_LAYERS.get(name, np.nan) for name in cases["cohesive_layers"]])
    heights = cases["calculation_height"], cases["slope_height"]
    frequency = flow_slide.frequency(
        cases["channel_slope"], *heights, cases["state_parameter"], cases["d50"], layers, cases["mobility"]
    )
    occurs, reach = -np.expm1(-frequency), np.full((len(retrogression.METHODS), len(cases)), np.nan)
    if done.any():
        depth = np.maximum(cases["edge_level"] - cases["bottom_level"], 1e-3)
        reach[:, done] = retrogression.exceedance(allowed[done], depth[done], cases["channel_slope"][done])
    record("report eq. 2.1", "frequency of flow slides", frequency, "1/km/year", where=done)
    record("report eq. 2.2", "probability of a flow slide", occurs, "1/km/year", where=done)
    record("24.2 G.1a", "allowed retrogression", allowed, "m", where=done)
    for method, values in zip(retrogression.METHODS, reach):
        record(
            "report 3.3.3", f"probability of more retrogression, {method}", values, "-", where=done & ~np.isnan(values)
        )
    highest, reason = np.fmax.reduce(reach), texts(len(cases))
    reason[done] = [
        f"a slide has probability {a:.1e}, and reaches the zone with {b:.1e}"
        for a, b in zip(occurs[done], highest[done])
    ]
    return occurs * highest, reason


TRACK = Track(
    "VLZV",
    "Flow slide of the foreshore",
    "Zettingsvloeiing voorland",
    chapter=24,
    group=5,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test on each transect, and the probability that a flow slide reaches the influence zone, weighted"
        " over subsoil scenarios. With surveys from several years the latest counts; the table surveys has all.",
        scenario_clause="24.2 step B",
        tables=(channel.CHANNELS,),
        checks=CHECKS,
        task_size=1000,
        site=channel.site(*channel.SHAPE),
        negligible_below=Limit(channel.NEGLIGIBLE_PROBABILITY, "eq. 24.1", per_kilometre=True),
    ),
)

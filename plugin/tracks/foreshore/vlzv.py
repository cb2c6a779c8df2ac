"""VLZV, flow slide of the foreshore: chapter 24 of the regulation. 'Report' is Deltares' 1220078-008."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats, Texts, texts, where_known
from ...geometry.channels import Channel
from ...models import flow_slide
from ..cases import Cases, Outcomes, Status
from ..declaration import Calculation, Limit, Track
from ..doubts import assume_no
from ..simple_test import SimpleTest
from ..steps import Quantity
from ..surroundings import STEEP_HEIGHT
from . import channel, retreat, retrogression
from .vlzv_inputs import CHECKS, INPUTS, STEEP

MARGIN, DEEP_CHANNEL, SIGNAL_SLOPES = 2.0, 40.0, (15.0, 20.0)  # step E.1
BREACH_SLOPES = (2, 2.5, 3, 3.5, 4, 4.7, 5.4, 6)  # per 5 m of depth, table 24-1
FINEST_D50, FINEST_D15 = 2e-4, 1e-4  # m, step E.3
BELOW_PROTECTION = 2.5  # 1:n, report step 1b
COHESIVE_LAYERS = {"hardly any": 1 / 3, "some": 1.0, "many": 3.0}  # report 3.3.1
MOST_MOBILITY = 1.0  # m/year, the report's footnote 3
_SCOURED = 0.5  # m of bed lost at a protection's end; ours

_FREQUENCY = "0.025*max(V,0.01)*(5/n_c)**5*((H_R/24)**2.5*10**(10*(0.05+ψ))+(H/24)**5*(0.0002/d_50)**5{layers})/2"
DEPTH = Quantity("channel depth below mean water", "m", "H_c", ("h_mean - z_bottom",))
LEVEL = Quantity("assessment level", "m+NAP", "z_a", ("z_bottom + H_c / 3", "z_prot + (h_mean - z_prot) / 3"))
BEYOND_SIGNAL = channel.beyond_signal()
NO_LIQUEFACTION = Quantity("slope too flat to liquefy", "1:n", "n_c")
FREQUENCY = Quantity(
    "frequency of flow slides", "1/km/year", "F", tuple(_FREQUENCY.format(layers=each) for each in ("", "/3", "*3"))
)
OCCURS = Quantity("probability of a flow slide", "1/km/year", "P_slide", ("1 - exp(-F)",))
ALLOWED = Quantity("allowed retrogression", "m", "L_allowed", channel.from_the_edge("{edge}-x_zone"))
REACHES = tuple(
    Quantity(f"probability of more retrogression, {method}", "-", symbol)
    for method, symbol in zip(retrogression.METHODS, ("P_approx", "P_FORM", "P_MC"))
)
QUANTITIES = (DEPTH, LEVEL, BEYOND_SIGNAL, channel.STEEPEST, NO_LIQUEFACTION, FREQUENCY, OCCURS, ALLOWED, *REACHES)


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
    steepest = cases["steepest_slope"]
    cases.need("steepest_slope", where=np.ones(len(cases), dtype=bool))
    _safeguards(cases, surveyed, channels, harmless=bare & ~test.is_open)
    assume_no(cases, "made_ground", test.is_open, "report 1c")
    harmful = test.is_open
    test.holds("24.1 E.2", channel.STEEPEST, steepest, steepest > STEEP, STEEP)
    _refuse(
        cases, steepest <= STEEP, "steepest_slope", "is 1:4 or steeper, and a slide may do harm (24.1 E.2, 24.2 G.1b)"
    )
    _fill_heights(cases, test.is_open & _goes_on(cases))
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


def _goes_on(cases: Cases) -> Flags:
    """The shape is known, and no step so far asks for a tailor-made test."""
    return channel.usable(cases) & channel.all_given(cases, *channel.SHAPE, "steepest_slope")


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
    for quantity, value in ((DEPTH, depth), (LEVEL, assessed)):
        cases.steps.record("24.1 E.1", quantity, value, where=test.is_open & ~np.isnan(signal + real))
    test.step("24.1 E.1", BEYOND_SIGNAL, where_known(real, signal), real > signal, Status.NEGLIGIBLE, signal)


def _undercut(slope: Channel, end: float, level: float) -> float:
    """The protection's end stays at its `level` while the slope retreats."""
    line = level - (slope.x - end) / BELOW_PROTECTION
    return max(float((line - slope.z)[slope.x > end].max(initial=0) - 1e-6), level - slope.level(end) - _SCOURED)


def _fill_heights(cases: Cases, where: Flags) -> None:
    top, bottom = cases["edge_level"], cases["bottom_level"]
    split = np.clip(cases["low_level"], bottom, top)
    foreshore = np.maximum(cases["channel_edge"] - cases["toe_distance"], 0)
    heights = flow_slide.fictive_heights(
        split - bottom, top - split, cases["channel_slope"], cases["dike_height"], cases["outer_slope"], foreshore
    )
    for name, values in zip(("calculation_height", "slope_height"), heights):
        cases.derive(name, np.where(where, values, np.nan), "m", "report 3.3.1", "the fictive channel")


def _occurrence(cases: Cases, channels: list[Channel | None], test: SimpleTest) -> None:
    slope = np.where(_goes_on(cases), cases["channel_slope"], np.nan)
    limit = flow_slide.liquefaction_limit(cases["calculation_height"])
    stiff = test.holds("24.1 E.3", NO_LIQUEFACTION, where_known(slope, limit), slope > limit, limit)
    coarse = (cases["d50"] > FINEST_D50) & (cases["d15"] > FINEST_D15)
    foot = np.fmax(cases["bottom_level"], cases["protection_top"])
    applies = coarse & (cases["edge_level"] - foot <= STEEP_HEIGHT * len(BREACH_SLOPES))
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
    levels = np.append(np.arange(slope.z[slope.edge], foot + 1e-6, -STEEP_HEIGHT), foot)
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


def _detailed_test(cases: Cases) -> tuple[Floats, Texts]:
    allowed = cases["channel_edge"] - cases["influence_limit"]
    _refuse(cases, allowed <= 0, "channel_edge", "lies in the influence zone (24.2 G.1a)")
    # These two may have been derived.
    cases.need("slope_height", where=cases.unobstructed())
    cases.need("mobility", where=_goes_on(cases))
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
    record("report eq. 2.1", FREQUENCY, frequency, where=done)
    record("report eq. 2.2", OCCURS, occurs, where=done)
    record("24.2 G.1a", ALLOWED, allowed, where=done)
    for quantity, values in zip(REACHES, reach):
        record("report 3.3.3", quantity, values, where=done & ~np.isnan(values))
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
        quantities=(*retreat.QUANTITIES, *QUANTITIES),
        task_size=1000,
        site=channel.site(*channel.SHAPE),
        negligible_below=Limit(channel.NEGLIGIBLE_PROBABILITY, "eq. 24.1", per_kilometre=True),
    ),
)

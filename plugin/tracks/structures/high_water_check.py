"""The semi-probabilistic high-water check of TNO 2017 R10778, as a route for the components of STKWp."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Columnar, Flags, Floats, Ints, Texts, texts
from ...calibration import designs, factors, safety_format
from ...calibration.own_line import reached_beta
from ...calibration.safety_format import CLASSES, CLIMATE_GROWTH, HEAD_RATIOS, LOAD_RATIOS, SERVICE_LIFE, TARGETS
from ...models.strength import VARIATION_BY_MATERIAL
from ...reliability.indices import probability_of
from ..cases import Cases, Details
from ..load_lines import LoadLines
from ..probabilistic.line_ends import withhold_short_of_norm
from ..probabilistic.solving import Answers, need_loads
from ..reliance import Needs
from ..steps import either
from .high_water_inputs import (
    CORRECTION,
    DECREE_HEAD,
    DECREE_UNITY,
    DESIGN_HEAD,
    SELF_WEIGHT_FACTOR,
    TARGET,
    UNITY,
    UNITY_CHECKS,
    YEARS,
)
from .usable import Usable

MARGIN = 0.1  # in β, beyond which the check is called strict or lenient
OTHER_SLOPES = (0.5, 2.0)  # times the slope with which a line runs on past its last point
_OUTSIDE = "outside the range of the high-water check"
LEAST_UNITY = 0.02  # a check on plausibility


@dataclass
class _Components(Columnar):
    case: Ints
    location: Ints
    inner_level: Floats
    resistance: Floats
    per_head: Floats
    permanent: Floats
    target: Floats
    correlation: Floats
    slope: Floats
    """A factor on the rise of the line past its last point."""


def check_scope(cases: Cases, usable: Usable, checked: Flags, has_waves: Flags) -> None:
    """Refuse what is outside the report's range of validity (6.1)."""
    cases.refuse(
        checked & ~cases.given("level_behind"), "inner_level", "is blank; the high-water check needs one level"
    )
    need_loads(cases, "water_level", checked)
    cause = "doubles the allowed probability, but HTKW was not shown to pass here (TNO eq. 4.2)"
    doubled = cases.in_whole(checked) & cases.is_lead & (cases["high_water_dominant"] == 1)
    cases.rely_on(doubled, ("HTKW",), Needs.A_PASS, "high_water_dominant", cause)
    cases.refuse(checked & has_waves, "sheltered", f"is not yes, and waves are {_OUTSIDE}; give a strength instead")
    cases.refuse(checked & (cases["service_life"] > SERVICE_LIFE), "service_life", f"is over 100 years, {_OUTSIDE}")
    found = _components(cases, checked & usable.parts())
    if cases.loads is None or not len(found):
        return
    withhold_short_of_norm(cases, np.isin(np.arange(len(cases)), cases.lead_row[found.case]))
    _check_ratios(cases, cases.loads.lines, found)


def _check_ratios(cases: Cases, lines: LoadLines, found: _Components) -> None:
    yearly, rare = (_level(lines, found, period) for period in (1.0, safety_format.DECIMATION_PERIOD))
    with np.errstate(divide="ignore", invalid="ignore"):
        head_ratio = safety_format.decimation_height(yearly, rare) / (yearly - found.inner_level)
        limits = [("the required β", "", found.target, TARGETS)]
        limits.append(("the decimation height over the yearly head", "inner_level", head_ratio, HEAD_RATIOS))
        for year in YEARS if np.isfinite(found.target).any() else ():
            head, factor = _design_head(lines, found, np.nan_to_num(found.target), year)
            ratio = np.where(found.permanent > 0, found.per_head * head / (factor * found.permanent), 1)
            limits.append(
                (
                    f"the design head's effect over the self-weight's in year {year}",
                    "permanent_effect",
                    ratio,
                    LOAD_RATIOS,
                )
            )
    for quantity, column, values, valid in limits:
        causes = texts(len(cases))
        beyond = ~((values >= valid.low) & (values <= valid.high))
        causes[found.case[beyond]] = [f"{quantity} is {each:.3g}, {_OUTSIDE} ({valid})" for each in values[beyond]]
        cases.refuse_each(column, causes)
    cases.summary.record_for(
        found.case, "TNO 6.1", "decimation height over yearly head", head_ratio, "-", source="loads"
    )


def check(cases: Cases, checked: Flags) -> Answers:
    """Each component's probability is that of the strictest requirement which it just meets."""
    answers, found = Answers.none(len(cases)), _components(cases, checked)
    if cases.loads is None or not len(found):
        return answers
    lines, steps, name = cases.loads.lines, cases.summary, cases.part[found.case]
    steps.record_for(found.case, "TNO eq. 4.2", CORRECTION, found.correlation)
    steps.record_for(found.case, "TNO eq. 4.1", TARGET, found.target, outcome=name)
    water_act = [_record_year(cases, lines, found, year) for year in YEARS]
    unity, building = np.maximum(*water_act), _building_decree(cases, lines, found)
    met = _met_target(lines, found)
    steps.record_for(found.case, "TNO 6.5", "strictest reliability index that the check meets", met, "-", outcome=name)

    actual, at_unity, judgement = _compare_with_full_calculation(cases, lines, found, unity)
    counted = _counted(met, actual)
    _doubt_extrapolation(cases, lines, found, counted)
    _doubt_units(cases, found, unity)
    answers.probability[found.case] = probability_of(counted) / found.correlation
    answers.reason[found.case] = _reasons(cases, lines, found, unity, building, counted == actual, judgement)
    columns = {
        "component": name,
        "target_beta": found.target,
        "unity_year_1": water_act[0],
        "unity_year_100": water_act[1],
    }
    columns |= {"unity_building_decree": building, "beta": actual, "beta_at_unity": at_unity, "check_is": judgement}
    cases.details.append(Details(UNITY_CHECKS.name, found.case, columns))
    return answers


def _compare_with_full_calculation(
    cases: Cases, lines: LoadLines, found: _Components, unity: Floats
) -> tuple[Floats, Floats, Texts]:
    """The β of each component, that at a unity check of 1, and what this says of the check."""
    steps, name = cases.summary, cases.part[found.case]
    actual, at_unity = (_reached(cases, lines, found, scale) for scale in (1.0, unity))
    judgement = np.select(
        [at_unity < found.target - MARGIN, at_unity > found.target + MARGIN], ["lenient", "strict"], "fair"
    )
    judgement = np.where(np.isnan(at_unity), "", judgement).astype(object)
    steps.record_for(
        found.case,
        "TNO 4.6",
        "reliability index at a unity check of 1",
        at_unity,
        "-",
        limit=found.target,
        outcome=judgement,
    )
    steps.record_for(
        found.case, "TNO 4.6", "reliability index of the component", actual, "-", limit=found.target, outcome=name
    )
    return actual, at_unity, judgement


def _components(cases: Cases, where: Flags) -> _Components:
    correlation = np.where(cases["high_water_dominant"] == 1, safety_format.DOMINANT_HIGH_WATER, 1.0)
    return _Components(
        np.arange(len(cases)),
        np.zeros(len(cases), dtype=int) if cases.loads is None else cases.loads.location,
        cases["level_behind"],
        cases["design_resistance"],
        cases["effect_per_head"],
        cases["permanent_effect"],
        safety_format.target_beta(cases.norm, cases.share, cases.length_effect, correlation),
        correlation,
        np.ones(len(cases)),
    ).take(where)


def _counted(met: Floats, actual: Floats) -> Floats:
    """A component that meets no calibrated requirement is at best at the lowest."""
    return np.minimum(np.nan_to_num(met, nan=TARGETS.low), actual)


def _doubt_extrapolation(cases: Cases, lines: LoadLines, found: _Components, counted: Floats) -> None:
    """The design head is far rarer than the norm, and often lies past the line's last point."""
    if cases.limits is None:
        return
    limits, lead = cases.limits, cases.lead_row[found.case]

    def category(beta: Floats) -> Ints:
        weakest = np.zeros(len(cases))
        np.fmax.at(weakest, lead, probability_of(beta) / found.correlation)
        return (weakest[:, None] > limits).sum(axis=1)

    decides, top = np.zeros(len(cases), dtype=bool), np.full(len(cases), np.nan)
    for slope in OTHER_SLOPES:
        other = replace(found, slope=np.full(len(found), slope))
        decides |= category(_counted(_met_target(lines, other), _reached(cases, lines, other, 1.0))) != category(
            counted
        )
    top[lead] = _highest(lines, found)
    cases.doubt(
        decides,
        lambda n: f"the category of the high-water check depends on how the load line runs on above {top[n]:.2f} m+NAP",
    )


def _doubt_units(cases: Cases, found: _Components, unity: Floats) -> None:
    own = np.full(len(cases), np.nan)
    own[found.case] = unity
    cases.doubt(
        own < LEAST_UNITY,
        lambda n: f"the unity check is only {own[n]:.2g}; have design_resistance and effect_per_head the same unit?",
    )


def _highest(lines: LoadLines, found: _Components) -> Floats:
    owner, line = lines.of(found.location)
    highest = np.full(len(found), -np.inf)
    np.maximum.at(highest, owner, lines.given_range(line)[1])
    return highest


def _run_on(level: Floats, highest: Floats, slope: Floats) -> Floats:
    return level + (slope - 1) * np.maximum(level - highest, 0)


def _level(lines: LoadLines, found: _Components, period: Floats | float) -> Floats:
    level = lines.level_at(found.location, np.full(len(found), period))
    return _run_on(level, _highest(lines, found), found.slope)


def _head(lines: LoadLines, found: _Components, exceedance: Floats, year: int) -> Floats:
    """The loads are those of year 1, and grow more frequent from there."""
    return _level(lines, found, CLIMATE_GROWTH ** (year - 1) / exceedance) - found.inner_level


def _design_head(lines: LoadLines, found: _Components, target: Floats, year: int) -> tuple[Floats, Floats]:
    exceedance, factor = factors.water_act(target, year)
    return _head(lines, found, exceedance, year), factor


def _unity(found: _Components, head: Floats, factor: Floats | float, k_fi: Floats | float = 1.0) -> Floats:
    return safety_format.design_effect(found.per_head * head, factor * found.permanent, k_fi) / found.resistance


def _record_year(cases: Cases, lines: LoadLines, found: _Components, year: int) -> Floats:
    exceedance, factor = factors.water_act(found.target, year)
    head, record = _head(lines, found, exceedance, year), cases.summary.record_for
    unity, flag = _unity(found, head, factor), either(_extrapolated(lines, found, head), "extrapolated", "")
    record(
        found.case,
        "TNO figure 19",
        f"exceedance of the design head, year {year}",
        exceedance,
        "1/year",
        source="recomputed",
    )
    record(found.case, "TNO 6.5", DESIGN_HEAD[year], head, outcome=flag, source="loads")
    record(found.case, "TNO figure 20", SELF_WEIGHT_FACTOR[year], factor, source="recomputed")
    record(found.case, "TNO 6.10", UNITY[year], unity, limit=1, outcome=_passes(unity))
    return unity


def _building_decree(cases: Cases, lines: LoadLines, found: _Components) -> Floats:
    names = cases["consequence_class"][found.case]
    asked, unity = np.flatnonzero(names != ""), np.full(len(found), np.nan)
    if len(asked):
        _, k_fi, exceedance = np.array([CLASSES[name] for name in names[asked]]).T
        own, record = found.take(asked), cases.summary.record_for
        head = _head(lines, own, exceedance, SERVICE_LIFE)
        value = unity[asked] = _unity(own, head, safety_format.BUILDING_SELF_WEIGHT_FACTOR, k_fi)
        record(own.case, "TNO table 9", DECREE_HEAD, head, source="loads")
        record(own.case, "TNO 6.10", DECREE_UNITY, value, limit=1, outcome=_passes(value))
    return unity


def _met_target(lines: LoadLines, found: _Components) -> Floats:
    """The highest β of the calibrated range at which both unity checks pass; NaN if there is none."""

    def passes(target: Floats) -> Flags:
        return np.all([_unity(found, *_design_head(lines, found, target, year)) <= 1 for year in YEARS], axis=0)

    low, high = np.full(len(found), TARGETS.low), np.full(len(found), TARGETS.high)
    some, every = passes(low), passes(high)
    low = np.where(passes(found.target), found.target, low)  # so that a pass at the norm is never rounded away
    for _ in range(16):
        middle = (low + high) / 2
        met = passes(middle)
        low, high = np.where(met, middle, low), np.where(met, high, middle)
    return np.where(every, TARGETS.high, np.where(some, low, np.nan))


def _reached(cases: Cases, lines: LoadLines, found: _Components, scale: Floats | float) -> Floats:
    """In the worse of the two years, on the location's own line and with the component's own material."""
    by_material = np.array(
        [VARIATION_BY_MATERIAL.get(name, designs.STRENGTH_VARIATION) for name in cases["material"][found.case]]
    )
    variation = np.where(cases.given("strength_cov")[found.case], cases["strength_cov"][found.case], by_material)
    element = designs.element(scale * found.resistance / found.per_head, found.permanent / found.per_head, variation)
    line = lines.combined(found.location)
    owner = line.knots.line
    line = line.knots.through(_run_on(line.y, _highest(lines, found)[owner], found.slope[owner]))
    return reached_beta(element, line, found.inner_level, cases.progress)


def _extrapolated(lines: LoadLines, found: _Components, head: Floats) -> Flags:
    return found.inner_level + head > _highest(lines, found)


def _passes(unity: Floats) -> Texts:
    return either(unity <= 1, "pass", "fail")


def _reasons(
    cases: Cases,
    lines: LoadLines,
    found: _Components,
    unity: Floats,
    building: Floats,
    overruled: Flags,
    judgement: Texts,
) -> list[str]:
    beyond = _extrapolated(lines, found, _design_head(lines, found, found.target, SERVICE_LIFE)[0])
    reasons = []
    for index, case in enumerate(found.case.tolist()):
        notes = [
            f"high-water check{f' of {cases.part[case]}' if cases.part[case] else ''}: unity check {unity[index]:.2f}"
            + (" (level extrapolated)" if beyond[index] else ""),
            "" if np.isnan(building[index]) else f"Building Decree {building[index]:.2f}",
            "the check is lenient here" if judgement[index] == "lenient" else "",
            "the full calculation is less favourable, and counts" if overruled[index] else "",
        ]
        reasons.append("; ".join(filter(None, notes)))
    return reasons

"""PKW, piping at structures: chapter 19 of the regulation, and chapter 5 of the manual. Its rules pass or fail."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts, any_in_group, best_in_group, group_ids, indices, is_in, texts
from ...models import piping, seepage
from ...models.constants import GRAVITY, WATER_WEIGHT
from ..cases import Cases, Outcomes, Status
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..length_effect import LengthEffect
from ..soil import stph
from ..steps import Quantity, either
from . import at_norm
from .pkw_checks import (
    AROUND,
    BLIGH,
    CHECKS,
    FRAGMENTS,
    HEAVE,
    LANE,
    SELLMEIJER,
    UNDER,
    UPLIFT,
    assume_screen_works,
    read_screens,
)
from .pkw_inputs import INPUTS, LENGTH, RULES
from .usable import Usable

SMALL_PIPE = 0.5  # m, 19.1 E.1

HEAD = Quantity("head over the structure", "m", "ΔH", ("h - h_in",))
_SELLMEIJER = (
    f"L_h * {piping.WHITE_COEFFICIENT} * {piping.SUBMERGED_GRAIN_WEIGHT} / {WATER_WEIGHT} * tan({piping.BEDDING_ANGLE})"
    f" * {piping.REFERENCE_D70} / ({piping.KINEMATIC_VISCOSITY} * k * L_h / {GRAVITY}) ** (1 / 3)"
    f" * (d_70 / {piping.REFERENCE_D70}) ** 0.4 * 0.91 * (D / L_h) ** (0.28 / ((D / L_h) ** 2.8 - 1) + 0.04) / γ"
)
_FORMULAS = {
    LANE: ("(L_v + L_h / 3) / C", "L_v / C"),
    BLIGH: ("L_h / C",),
    HEAVE: (f"(h - h_in) * {seepage.CRITICAL_HEAVE_GRADIENT} * d_screen / (φ_exit - h_in)",),
    FRAGMENTS: (),
    SELLMEIJER: (_SELLMEIJER,),
    UPLIFT: (f"(h - h_in) * d * (γ_sat - {WATER_WEIGHT}) / {WATER_WEIGHT} / (φ_exit - h_in) / γ",),
}
CRITICAL_HEADS = {rule: Quantity(f"critical head, {rule}", "m", "ΔH_c", each) for rule, each in _FORMULAS.items()}


def compute(cases: Cases) -> Outcomes:
    head = cases["water_level"] - cases["inner_level"]
    simple, simple_reason, by_screen = _simple_test(cases, head)
    path, first = group_ids(cases.lead_row, cases["path"])
    usable = Usable(cases, INPUTS)
    _check_paths(cases, path, first)
    _check_rules(cases)
    at_norm.doubt_typed_inner_level(cases, cases.is_lead, at_norm.water(cases), Scope.RELEVANT)
    fragments = _fragments(cases)
    _check_screens(cases, by_screen, simple == Status.OPEN)
    done = ~any_in_group(path, ~usable.parts(), len(first))[path]  # a path needs all its layers
    judged = cases.in_whole(done) & cases.is_lead
    cases.summary.record("manual 5.1", HEAD, head, where=judged)
    critical = np.bincount(path, _critical_heads(cases, head, fragments))[path]
    holds, opens = head <= critical, first[path] == np.arange(len(cases))
    for rule, clause in RULES.items():
        cases.summary.record(
            clause,
            CRITICAL_HEADS[rule],
            critical,
            limit=head,
            outcome=np.where(cases["path"] == "", "", cases["path"] + ": ") + either(holds, "pass", "fail"),
            where=done & opens & (cases["rule"] == rule),
        )
    leads = np.flatnonzero(cases.is_lead)
    weakest = best_in_group(cases.lead_row, done, -np.nan_to_num(critical, nan=-np.inf))
    status, reason = np.full(len(cases), Status.OPEN), texts(len(cases))
    status[leads] = np.where(holds[weakest], Status.PASS, Status.FAIL)
    status[~judged] = Status.OPEN
    reason[leads] = [
        f"head {head[case]:.2f} m, critical head {critical[case]:.2f} m by {cases['rule'][case]}"
        + (f" on path {cases['path'][case]}" if cases["path"][case] else "")
        for case in weakest.tolist()
    ]
    return Outcomes(simple, simple_reason, status, np.full(len(cases), np.nan), reason)


def _simple_test(cases: Cases, head: Floats) -> tuple[Ints, Texts, Flags]:
    """Also gives where a screen settles it.

    The three conditions on clay, piles and sand are read as one rule, which is the stricter reading.
    """
    works = cases["working_screen"] != 0
    small_pipe = works & (cases["screened_pipe"] < SMALL_PIPE)
    founded = (cases["on_piles"] == 0) | (cases["working_screen"] == 1)
    enclosed = (cases["enclosed_by_clay"] == 1) & founded & (cases["sand_meets_stph"] == 1)
    screened = works & (cases["no_outflanking"] == 1) & (cases["longest_screen"] > np.maximum(2 * head, 0))
    status, reason = np.full(len(cases), Status.OPEN), texts(len(cases))
    for step, text, asked, met, result in (
        ("E.1", "a sound filter at the exit", "exit_filter", cases["exit_filter"] == 1, Status.NOT_RELEVANT),
        ("E.1", "a pipe under 0.50 m with a screen", "screened_pipe", small_pipe, Status.NOT_RELEVANT),
        ("E.2", "enclosed by clay or peat", "enclosed_by_clay", enclosed, Status.NEGLIGIBLE),
        ("E.2", "a screen longer than twice the head", "longest_screen", screened, Status.NEGLIGIBLE),
    ):
        reached = (status == Status.OPEN) & cases.given(asked)
        outcome = either(met, result.label, "go on")
        cases.summary.record(f"19.1 {step}", text, met, "-", outcome=outcome, where=reached & cases.is_lead)
        status[reached & met], reason[reached & met] = result, f"{text} (19.1 {step})"
    return status, reason, (cases["exit_filter"] != 1) & (small_pipe | (screened & ~enclosed))


def _check_screens(cases: Cases, by_screen: Flags, detailed: Flags) -> None:
    """Heave and fragments need a screen. Where it does not work, only their failure says something."""
    needs_screen, broken = is_in(cases["rule"], (HEAVE, FRAGMENTS)), cases["working_screen"] == 0
    vertical = (cases["rule"] == LANE) & (cases["vertical_length"] > 0)
    cases.withhold_pass(needs_screen & broken, "rule", "needs a screen, but working_screen is no (manual 5.1.2)")
    cases.steps.record("manual 5.1.2", "vertical_length", 0.0, "m", source="working_screen", where=vertical & broken)
    assume_screen_works(cases, by_screen | (detailed & (needs_screen | vertical)))


def _check_paths(cases: Cases, path: Ints, first: Ints) -> None:
    rule, route = cases["rule"], cases["route"]
    cases.withhold_pass(cases.is_lead & ~cases.in_whole(route == UNDER), "route", "has no path under the structure")
    cause = "has no path around the structure; give one, or say no_outflanking"
    not_around = cases.is_lead & ~cases.in_whole(route == AROUND)
    cases.withhold_pass(not_around & (cases["no_outflanking"] != 1), "route", cause)
    layered = np.bincount(path)[path] > 1
    cause = "must differ between these rows: only the layers of one named path after Lane add up"
    mixed = (rule != LANE) | (route != route[first][path]) | ~cases.given("path") | ~cases.given("layer")
    cases.refuse(layered & mixed, "path", cause)


def _check_rules(cases: Cases) -> None:
    """Each holds for some paths only."""
    rule, route = cases["rule"], cases["route"]
    factors = {LANE: seepage.LANE_FACTORS, BLIGH: seepage.BLIGH_FACTORS}
    by_soil = np.array([factors.get(name, {}).get(soil, np.nan) for name, soil in zip(rule, cases["soil"])])
    cases.derive("creep_factor", by_soil, "-", "manual tables 17, 18", "soil")
    flat = is_in(rule, (BLIGH, SELLMEIJER))
    cases.refuse(flat & (route == UNDER) & (cases["on_piles"] == 1), "rule", "does not hold under a floor on piles")
    cases.refuse(flat & (cases["vertical_length"] > 0), "rule", "serves horizontal paths only; use lane or heave")
    short = (rule == HEAVE) & (cases["exit_screen"] < seepage.SHORTEST_SCREEN)
    cases.refuse(short, "exit_screen", "is under 1 m, so the screen counts as absent (manual 5.2.3)")
    stray = (cases["exit_head"] <= cases["inner_level"]) | (cases["exit_head"] > cases["water_level"])
    cause = "must lie between the inner and the outer water level; it is a level, not a difference"
    cases.refuse(
        is_in(rule, (HEAVE, UPLIFT)) & stray & (cases["water_level"] > cases["inner_level"]), "exit_head", cause
    )
    outside = (cases["d70"] < stph.SELLMEIJER_D70.low) | (cases["d70"] > stph.SELLMEIJER_D70.high)
    cases.refuse((rule == SELLMEIJER) & outside, "d70", "is outside 63 to 500 µm, where Sellmeijer's rule holds (7.2)")


def _fragments(cases: Cases) -> Floats:
    heads, causes = np.full(len(cases), np.nan), texts(len(cases))
    wanted: Flags = (cases["rule"] == FRAGMENTS) & cases.given("screens") & cases.given("aquifer_thickness")
    for case in indices(wanted):
        thickness = cases["aquifer_thickness"][case]
        lengths = read_screens(cases["screens"][case])
        screens, spacings = lengths[::2], lengths[1::2]
        if len(lengths) % 2 == 0 or not all(0 < each <= LENGTH.high for each in lengths):
            causes[case] = "must be positive lengths of screen, distance, screen and so on, with ';' between them"
        elif max(screens) >= thickness:
            causes[case] = "has a screen that reaches the base of the aquifer, where fragments do not apply"
        elif screens[-1] < seepage.SHORTEST_SCREEN:
            causes[case] = "ends with a screen under 1 m, which counts as absent (manual 5.2.3)"
        else:
            floor, on_piles = cases["floor_before"][case], cases["on_piles"][case] == 1
            heads[case] = seepage.critical_head_fragments(screens, spacings, thickness, floor, on_piles)
    cases.refuse_each("screens", causes)
    return heads


def _critical_heads(cases: Cases, head: Floats, fragments: Floats) -> Floats:
    """Per row. Heave and uplift give a margin on the head at the exit, which is scaled to the head over the whole."""
    length, required = cases["horizontal_length"], cases["required_factor"]
    counted = np.where((cases["route"] == UNDER) & (cases["on_piles"] == 1), 0, length)
    vertical = np.where(cases["working_screen"] == 0, 0, cases["vertical_length"])
    inner, exit_head = cases["inner_level"], cases["exit_head"]
    lifting = inner + piping.critical_uplift_head(cases["cover_thickness"], cases["cover_weight"])
    heaving = inner + seepage.CRITICAL_HEAVE_GRADIENT * cases["exit_screen"]
    with np.errstate(divide="ignore", invalid="ignore"):
        sellmeijer = piping.critical_head_sellmeijer(
            length, cases["aquifer_thickness"], cases["permeability"], cases["d70"]
        )
        by_rule = {
            LANE: seepage.critical_head_lane(vertical, counted, cases["creep_factor"]),
            BLIGH: seepage.critical_head_bligh(length, cases["creep_factor"]),
            HEAVE: np.where(head > 0, head * seepage.uplift_safety(heaving, exit_head, inner), 0),
            FRAGMENTS: fragments,
            SELLMEIJER: np.where(length > 0, sellmeijer, 0) / required,
            UPLIFT: np.where(head > 0, head * seepage.uplift_safety(lifting, exit_head, inner), 0) / required,
        }
    return np.select([cases["rule"] == name for name in by_rule], list(by_rule.values()), np.nan)


# Group 2 in table 2-1, but group 4 in the assembly kernel. The regulation gives no N; 1 is Riskeer's.
TRACK = Track(
    "PKW",
    "Piping at structures",
    "Piping bij kunstwerk",
    chapter=19,
    group=4,
    omega=0.02,
    length_effect=LengthEffect("fixed", "2.3", n=1.0),
    at_structures=True,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test, and the rules of Lane, Bligh and Sellmeijer, heave, the method of fragments and uplift, at"
        " the water level of the norm. They pass or fail. Give each seepage path a row.",
        scenario_clause="19.2",
        checks=CHECKS,
        quantities=(HEAD, *CRITICAL_HEADS.values()),
        parts=("path", "layer"),
    ),
)

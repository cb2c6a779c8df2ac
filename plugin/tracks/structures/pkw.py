"""PKW, piping at structures: chapter 19 of the regulation, and chapter 5 of the manual. Its rules pass or fail."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts, any_in_group, best_in_group, group_ids, indices, is_in, texts
from ...columns import AT_THE_NORM, STAYS, WORKED_OUT, Column, Range
from ...models import piping, seepage
from ..cases import Cases, Outcomes, Status
from ..common_inputs import WATER_LEVEL, level, question
from ..declaration import Calculation, Track
from ..length_effect import LengthEffect
from ..soil import stph
from ..steps import either
from . import inputs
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
from .usable import Usable

SMALL_PIPE = 0.5  # m, 19.1 E.1
_LENGTH = Range(0, 2000)
_DUTCH_SOILS = ("silt", "zeer fijn zand", "matig fijn zand", "matig grof zand", "zeer grof zand", "fijn grind",
                "matig grof grind", "zeer grof grind")  # fmt: skip
_SOIL_INPUTS = ("aquifer_thickness", "permeability", "d70", "cover_thickness", "cover_weight")
_NEEDED = {
    LANE: ("vertical_length", "horizontal_length", "creep_factor"),
    BLIGH: ("horizontal_length", "creep_factor"),
    HEAVE: ("exit_screen", "exit_head"),
    FRAGMENTS: ("screens", "aquifer_thickness"),
    SELLMEIJER: ("horizontal_length", "aquifer_thickness", "permeability", "d70", "required_factor"),
    UPLIFT: ("cover_thickness", "cover_weight", "exit_head", "required_factor"),
}
_CLAUSES = {LANE: "manual eq. 68", BLIGH: "manual eq. 72", HEAVE: "manual eq. 70", FRAGMENTS: "manual 5.2.4",
            SELLMEIJER: "manual 5.5", UPLIFT: "manual eq. 71"}  # fmt: skip

# fmt: off
INPUTS = (
    inputs.part_name("path", "Name of the seepage path, where there are several. All must pass.", "kwelweg"),
    inputs.part_name("layer", "Name of the soil layer, where a path after Lane crosses several.", "grondlaag"),
    question("exit_filter", "The water leaves through a filter that meets the filter rules and is in good condition.",
             "filter", "19.1 E.1", under_change=STAYS),
    Column("screened_pipe", "Diameter, where the crossing is one pipe with a seepage screen.", "leiding_met_kwelscherm",
           unit="m", valid=Range(0.05, 10), unit_slips={"mm": 0.001}, clause="19.1 E.1", under_change=STAYS),
    question("enclosed_by_clay", "At least 1 m of clay or peat encloses structure and screens, with no way in or out.",
             "omsloten_door_klei", "19.1 E.2", under_change=STAYS),
    question("on_piles", "It is founded on piles, so that a gap may form under its floor.", "op_palen", "19.1 E.2",
             under_change=STAYS),
    question("working_screen", "It has a seepage screen that works. With no, screens count for nothing.",
             "functionerend_kwelscherm", "19.1 E.2", under_change=STAYS),
    question("sand_meets_stph", "The sand layers below it meet the requirement of STPH.", "zandlagen_voldoen",
             "19.1 E.2", under_change=WORKED_OUT),
    question("no_outflanking", "Seepage around it is ruled out, by a sand core or an inner filter.",
             "geen_achterloopsheid", "19.1 E.2", under_change=STAYS),
    Column("longest_screen", "Length of the longest seepage screen.", "langste_kwelscherm", unit="m", valid=Range(0,
           60),
           clause="19.1 E.2", under_change=STAYS),
    replace(WATER_LEVEL, required=False, clause="manual 5.1.4"),
    level("inner_level", "A cautious, low inner water level during high water.", "binnenwaterstand", None,
                 "manual 5.1.5", under_change=STAYS),
    *inputs.per_part(
        Column("route", "Whether the path runs under or around the structure. Both need a path.", "ligging",
               kind="choice", choices={UNDER: ("onder", "onderloopsheid"), AROUND: ("achter", "achterloopsheid")},
               clause="19.2", under_change=STAYS),
        Column("rule", "The rule for this path. Bligh and Sellmeijer serve horizontal paths only.", "rekenregel",
               kind="choice", choices={name: {FRAGMENTS: ("fragmenten",), UPLIFT: ("opbarsten",)}.get(name, ())
                                       for name in _NEEDED}, clause="19.2", under_change=STAYS),
        Column("vertical_length", "Length of the parts steeper than 45 degrees.", "verticale_kwelweg", unit="m",
               valid=_LENGTH, clause="manual 5.1.2", under_change=STAYS),
        Column("horizontal_length", "Length of the other parts.", "horizontale_kwelweg", unit="m", valid=_LENGTH,
               clause="manual 5.1.1", under_change=STAYS),
        Column("soil", "Gives the creep factor.", "grondsoort", kind="choice", clause="manual tables 17, 18",
               choices={name: (dutch,) for name, dutch in zip(seepage.LANE_FACTORS, _DUTCH_SOILS)}, under_change=STAYS),
        Column("creep_factor", "Lane's or Bligh's. Blank: from soil.", "creepfactor", unit="-", valid=Range(3, 18),
               clause="manual tables 17, 18", under_change=STAYS),
        Column("exit_screen", "From the toe of the last screen to the top of the bed.", "lengte_kwelscherm", unit="m",
               valid=Range(0, 60), clause="manual 5.2.3", under_change=STAYS),
        level("exit_head", "Head at the norm: at that toe for heave, under the cover for uplift.", "stijghoogte",
                     None, "manual 5.2.1", under_change=WORKED_OUT),
        Column("screens", "For fragments: screen lengths and the distances between them in turn, from the outside in,"
               " such as: 10; 20; 8.", "kwelschermen", kind="text", clause="manual 5.2.4", under_change=STAYS),
        Column("floor_before", "For fragments: length of floor before the first screen.", "vloer_voor_scherm", unit="m",
               valid=_LENGTH, default=0.0, clause="manual 5.2.4", under_change=STAYS),
        *(replace(each, required=False, instead=(), spread=None) for each in stph.INPUTS if each.name in _SOIL_INPUTS),
        Column("required_factor", "For Sellmeijer and uplift: safety factor times schematisation factor.",
               "vereiste_factor", unit="-", valid=Range(1, 5), clause="manual 5.3.6", under_change=AT_THE_NORM),
    ),
)
# fmt: on


def compute(cases: Cases) -> Outcomes:
    head = cases["water_level"] - cases["inner_level"]
    simple, simple_reason, by_screen = _simple_test(cases, head)
    path, first = group_ids(cases.lead_row, cases["path"])
    usable = Usable(cases, INPUTS)
    _check_paths(cases, usable, path, first)
    fragments = _fragments(cases)
    _check_screens(cases, by_screen, simple == Status.OPEN)
    done = ~any_in_group(path, ~usable.parts(), len(first))[path]  # a path needs all its layers
    judged = cases.in_whole(done) & cases.is_lead
    cases.summary.record("manual 5.1", "head over the structure", head, "m", where=judged)
    critical = np.bincount(path, _critical_heads(cases, head, fragments))[path]
    holds, opens = head <= critical, first[path] == np.arange(len(cases))
    for rule, clause in _CLAUSES.items():
        cases.summary.record(
            clause,
            f"critical head, {rule}",
            critical,
            "m",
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


def _check_paths(cases: Cases, usable: Usable, path: Ints, first: Ints) -> None:
    rule, route, everywhere = cases["rule"], cases["route"], np.ones(len(cases), dtype=bool)
    cases.need_once("water_level", "inner_level", where=everywhere)
    cases.need("route", "rule", where=everywhere)
    routed = ~cases.in_whole(route == "") & cases.is_lead
    cases.withhold_pass(routed & ~cases.in_whole(route == UNDER), "route", "has no path under the structure")
    cause = "has no path around the structure; give one, or say no_outflanking"
    cases.withhold_pass(routed & ~cases.in_whole(route == AROUND) & (cases["no_outflanking"] != 1), "route", cause)
    layered = np.bincount(path)[path] > 1
    cause = "must differ between these rows: only the layers of one named path after Lane add up"
    mixed = (rule != LANE) | (route != route[first][path]) | ~cases.given("path") | ~cases.given("layer")
    cases.refuse(layered & mixed, "path", cause)

    factors = {LANE: seepage.LANE_FACTORS, BLIGH: seepage.BLIGH_FACTORS}
    by_soil = np.array([factors.get(name, {}).get(soil, np.nan) for name, soil in zip(rule, cases["soil"])])
    cases.derive("creep_factor", by_soil, "-", "manual tables 17, 18", "soil")
    for name, needed in _NEEDED.items():
        cases.need(*needed, where=rule == name)
    flat = is_in(rule, (BLIGH, SELLMEIJER))
    along_floor = (route == UNDER) & (flat | (rule == FRAGMENTS) | ((rule == LANE) & (cases["horizontal_length"] > 0)))
    with usable.needed_by(along_floor):
        cases.need_once("on_piles", where=along_floor)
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
        if len(lengths) % 2 == 0 or not all(0 < each <= _LENGTH.high for each in lengths):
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
        parts=("path", "layer"),
    ),
)

"""The safety factor of STBI and STBU from the profile and the soil, with the assumptions that it rests on."""

from __future__ import annotations

import json
from dataclasses import dataclass

import numpy as np

from ...arrays import Columnar, Flags, Floats, indices, is_in, texts
from ...columns import DOWN, STAYS, UP, WORKED_OUT, Column, Level, Range, positive
from ...conditions import Above, Blank, Given, is_not
from ...geometry.profile import DITCH_BOTTOM, INNER_SIDE, OUTER_SIDE, Mark, Profiles
from ...geometry.shapes import line_text
from ...models.stability import search, slices
from ..cases import Cases, Details
from ..checks import Doubted, RuledOut
from ..common_inputs import level
from ..doubts import Scope
from ..further_tables import FurtherTable
from ..soil_table import SOIL_PROFILE, SoilProfile
from ..steps import Quantity
from .schematisation import CLAY, SAND_ON_CLAY, SAND_ON_SAND, Schematisation, has_cover, schematise

_KNOWN_GROUND = 2.0  # dike heights beyond the toe, as eq. 6.2 asks of a foreshore
_AT_BOUND = 0.1  # m
_AQUIFER = ("daily_aquifer_head", "foreshore_length", "leakage_length", "intrusion_length")
SLIP_SURFACES = FurtherTable("slip_surfaces", "Slip surfaces")
BISHOP, UPLIFT_VAN = FACTORS = tuple(
    Quantity(f"safety factor, {method}", "-", symbol) for method, symbol in (("Bishop", "F_B"), ("Uplift-Van", "F_UV"))
)
NOT_REINFORCED = is_not("structural_elements", "yes")
COMPUTED = NOT_REINFORCED & Given("soil_profile")


# fmt: off
INPUTS = (
    SOIL_PROFILE,
    level("polder_level", "Water level in the polder.", "polderpeil", None, "5.2 G.2", under_change=STAYS,
          needed=COMPUTED),
    level("daily_phreatic_level", "Daily phreatic level under the crest.", "dagelijks_freatisch", None, "5.2 G.2",
          under_change=STAYS, needed=COMPUTED, helps=DOWN),
    level("phreatic_level", "Phreatic level under the inner crest line at high water. Blank: by dike_type.",
          "freatisch_niveau", None, "5.2 G.2", under_change=WORKED_OUT, applies=COMPUTED, helps=DOWN),
    Column("dike_type", "Picks an assumed phreatic line.", "dijktype", kind="choice", clause="5.2 G.2",
           choices={CLAY: ("klei",), SAND_ON_CLAY: ("zand op klei",), SAND_ON_SAND: ("zand op zand",)},
           under_change=STAYS, needed=COMPUTED & Blank("phreatic_level")),
    level("daily_aquifer_head", "Daily head in the aquifer.", "dagelijkse_stijghoogte", None, "5.2 G.2",
          under_change=STAYS, applies=COMPUTED),
    Column("foreshore_length",
           "Effective length of the foreshore, from the outer toe to where water enters the aquifer.",
           "effectieve_voorlandlengte", unit="m", valid=Range(0, 5000), clause="5.2 G.2", under_change=STAYS,
           applies=COMPUTED),
    Column("leakage_length", "Leakage length of the hinterland.", "leklengte", unit="m", valid=positive(20_000),
           clause="5.2 G.2", under_change=STAYS, applies=COMPUTED),
    Column("intrusion_length", "How far the flood's pressure gets up into the cover.", "indringingslengte", unit="m",
           valid=Range(0, 50), clause="5.2 G.2", under_change=STAYS, applies=COMPUTED),
    Column("traffic_load", "On the crest; 0 for none.", "verkeersbelasting", unit="kPa", valid=Range(0, 100),
           clause="5.2 G.2", under_change=STAYS, needed=COMPUTED),
    Column("traffic_width", "Its width, from the edge of the crest.", "verkeersbreedte", unit="m", valid=positive(30),
           clause="5.2 G.2", under_change=STAYS, needed=COMPUTED & Above("traffic_load", 0)),
    Column("least_crest_loss", "Slides that take less of the crest's width do not count.", "kleinste_kruinverlies",
           unit="m", valid=Range(0, 30), default=0.0, clause="5.2", under_change=STAYS, applies=COMPUTED),
)
INWARD_INPUTS = (
    Column("uplift_limit", "The cover loses its strength where its weight over the water pressure is below this.",
           "opbarstgrens", unit="-", valid=Range(1, 2), clause="5.2 G.2", under_change=STAYS, applies=COMPUTED),
    level("ditch_bottom", "Bottom of the ditch, where the profile shows none or only its water.", "slootbodem", None,
          "5.2 G.2", under_change=STAYS, applies=COMPUTED),
)
OUTWARD_INPUTS = (
    level("low_level", "Outside level just after the flood has fallen.", "waterstand_na_val", None, "6.2 G.2",
          under_change=STAYS, drawn_as=Level.LOW_WATER, needed=COMPUTED, helps=UP),
)
# fmt: on
_BELOW_THE_POLDER = 1.0  # m; our tolerance


def _lacks_its_aquifer(cases: Cases) -> Flags:
    unmarked = [
        name for name, soil in cases.soils.items() if isinstance(soil, SoilProfile) and np.isnan(soil.aquifer_top)
    ]
    return is_in(cases["soil_profile"], unmarked) & np.any([cases.given(name) for name in _AQUIFER], axis=0)


CHECKS = (
    RuledOut(
        "soil_profile", "has no layer marked as aquifer, though the row gives the aquifer's inputs", _lacks_its_aquifer
    ),
    Doubted(
        "the groundwater in the dike lies far below the polder's water",
        ("daily_phreatic_level", "phreatic_level", "polder_level"),
        lambda cases: (
            np.fmin(cases["daily_phreatic_level"], cases["phreatic_level"]) < cases["polder_level"] - _BELOW_THE_POLDER
        ),
        Scope.DETAILED,
    ),
    Doubted(
        "the phreatic level at high water lies below the daily one",
        ("phreatic_level", "daily_phreatic_level"),
        lambda cases: cases["phreatic_level"] < cases["daily_phreatic_level"],
        Scope.DETAILED,
    ),
)


def side_of(inward: bool) -> slice:
    return INNER_SIDE if inward else OUTER_SIDE


@dataclass
class _Figures(Columnar):
    """NaN for a case that was not computed."""

    bishop: Floats
    uplift_van: Floats
    phreatic_at_crest: Floats
    uplift_factor: Floats


def safety_factors(cases: Cases, where: Flags, inward: bool, clause: str) -> Floats:
    """The lower of Uplift-Van and Bishop, whose circle is a special case of it."""
    if cases.profiles is None or not where.any():
        return np.full(len(cases), np.nan)
    cases.need_site(where)
    _check_water(cases, cases.profiles, where, inward)
    _check_ground_beyond_toe(cases, cases.profiles, where, inward)
    _check_soil(cases, cases.profiles, where, inward)
    rows = [] if cases.only_checks else indices(where & cases.unobstructed())
    figures, causes, kept = _Figures(*np.full((4, len(cases)), np.nan)), texts(len(cases)), []
    for done, case in enumerate(rows):
        cases.progress(done / len(rows), "")
        soil = cases.soils[cases["soil_profile"][case]]
        given = {name: values[case] for name, values in cases.values.items()}
        found = schematise(cases.profiles.x[case], cases.profiles.z[case], soil, given, inward)
        circle = search.bishop(found.ground, found.limits)
        arcs = search.uplift_van(found.ground, found.limits, soil.tops)
        figures.bishop[case], figures.uplift_van[case] = circle.factor, arcs.factor
        figures.phreatic_at_crest[case], figures.uplift_factor[case] = found.phreatic_at_crest, found.uplift_factor
        critical = arcs if arcs.factor < circle.factor else circle
        causes[case] = _why_unusable(critical, found)
        kept.append(_described(critical, found, 1 if inward else -1) | {"layers": _layers(soil)})
    cases.refuse_each("soil_profile", causes)
    _record(cases, clause, figures)
    if kept:
        columns = {name: np.array([each[name] for each in kept]) for name in kept[0]}
        cases.details.append(Details(SLIP_SURFACES.name, np.array(rows), columns))
    return np.minimum(figures.bishop, figures.uplift_van)


def _check_water(cases: Cases, profiles: Profiles, where: Flags, inward: bool) -> None:
    above = cases["water_level"] > profiles.z[:, Mark.OUTER_CREST]
    cases.refuse(where & above, "water_level", "is above the crest, for which no phreatic line is assumed")
    if inward:
        has_ditch = ~np.isnan(profiles.x[:, Mark.DITCH_NEAR_BOTTOM])
        wet = has_ditch & np.isnan(profiles.z[:, DITCH_BOTTOM]).any(axis=1)
        cause = "is blank, and the profile has a ditch or a gap without a level at its bottom"
        cases.refuse(where & wet & ~cases.given("ditch_bottom"), "ditch_bottom", cause)
    else:
        cases.refuse(where & (cases["low_level"] > cases["water_level"]), "low_level", "is above the water level")


def _check_ground_beyond_toe(cases: Cases, profiles: Profiles, where: Flags, inward: bool) -> None:
    x, z = profiles.x, profiles.z
    toe, end = (Mark.INNER_TOE, Mark.HINTERLAND) if inward else (Mark.OUTER_TOE, Mark.FORESHORE)
    farthest = np.fmax.reduce(x, axis=1) if inward else np.fmin.reduce(x, axis=1)
    known = np.nan_to_num(abs(farthest) - abs(x[:, toe]))
    cause = f"knows less than twice the dike's height of ground beyond the toe; give the profile a {end.label} point"
    too_little = known < _KNOWN_GROUND * (profiles.crest_height - z[:, toe])
    cases.refuse(where & too_little, "soil_profile", f"is on a profile that {cause}")


def _check_soil(cases: Cases, profiles: Profiles, where: Flags, inward: bool) -> None:
    """Whether the aquifer's inputs are needed follows from the layers and the profile."""
    causes, covered = texts(len(cases)), np.zeros(len(cases), dtype=bool)
    for case in indices(where):
        name = cases["soil_profile"][case]
        soil = cases.soils.get(name, f"the table soil has no '{name}'")
        if not isinstance(soil, SoilProfile):
            causes[case] = f"cannot be used: {soil}"
        elif soil.tops[0] < profiles.crest_height[case]:
            causes[case] = "has no layer as high as the crest; give the dike's body a row with a blank top_level"
        else:
            covered[case] = has_cover(soil, profiles.z[case])
    cases.refuse_each("soil_profile", causes)
    cases.doubt(
        where & ~covered & (causes == "") & is_in(cases["soil_profile"], _sand_under_clay(cases)),
        "a drained layer lies under an undrained one, but no layer is marked as aquifer",
        Scope.DETAILED,
    )
    cases.need(*_AQUIFER, where=covered)
    if inward:
        cases.need("uplift_limit", where=covered)


def _sand_under_clay(cases: Cases) -> list[str]:
    """The soil profiles without an aquifer that have a drained layer right below an undrained one."""
    found = []
    for name, soil in cases.soils.items():
        if isinstance(soil, SoilProfile) and np.isnan(soil.aquifer_top) and not soil.rules_out_aquifer:
            undrained = ~np.isnan([layer.strength_ratio for layer in soil.soils])
            if (undrained[:-1] & ~undrained[1:]).any():
                found.append(name)
    return found


def _why_unusable(critical: search.Surface, found: Schematisation) -> str:
    if not np.isfinite(critical.factor):
        return "gives no slip surface that slides"
    if critical.z.min() < found.limits.deepest + _AT_BOUND or critical.x[-1] > found.limits.exit[1] - _AT_BOUND:
        return f"gives its lowest factor, {critical.factor:.2f}, at the edge of the search; add the firm layer below"
    return ""


def _described(critical: search.Surface, found: Schematisation, sign: int) -> dict[str, object]:
    def line(x: Floats, z: Floats) -> str:
        return line_text(sign * x, z)

    ground, kept = found.ground, np.unique(np.append(np.arange(0, len(critical.x), 4), len(critical.x) - 1))
    shown = np.flatnonzero((ground.columns > ground.surface_x[0]) & (ground.columns < ground.surface_x[-1]))[::10]
    phreatic = np.full(len(shown), np.nan) if ground.heads is None else ground.heads.phreatic[shown]
    return {
        "method": "Bishop" if critical.left_centre == critical.right_centre else "Uplift-Van",
        "safety_factor": critical.factor,
        "entry_m": sign * critical.x[0],
        "exit_m": sign * critical.x[-1],
        "lowest_level": critical.z.min(),
        "slip_surface": line(critical.x[kept], critical.z[kept]),
        "ground": line(ground.surface_x, ground.surface_z),
        "phreatic_line": line(ground.columns[shown], phreatic),
    }


def _layers(soil: SoilProfile) -> str:
    """As JSON, from the top down. The dike's body has no top."""
    layers = [
        {"name": name, "top": float(top) if np.isfinite(top) else None, "drained": bool(np.isnan(own.strength_ratio))}
        for name, top, own in zip(soil.names, soil.tops, soil.soils)
    ]
    return json.dumps(layers, ensure_ascii=False)


def _record(cases: Cases, clause: str, figures: _Figures) -> None:
    done, record = ~np.isnan(figures.bishop), cases.steps.record
    typed, covered = cases.given("phreatic_level"), ~np.isnan(figures.uplift_factor)
    for source, where in (("phreatic_level", typed), ("assumption", ~typed)):
        quantity = "phreatic level under the inner crest line"
        record(clause, quantity, figures.phreatic_at_crest, "m+NAP", source=source, where=done & where)
    record(clause, "lowest uplift factor", figures.uplift_factor, "-", where=done & np.isfinite(figures.uplift_factor))
    for assumption, value, where in (
        ("the aquifer's head is capped where it lifts the cover", np.nan, covered),
        ("the daily head holds above the intrusion zone", np.nan, covered),
        ("the yield stress keeps its daily value", np.nan, done),
        ("traffic adds no undrained strength", np.nan, done & (cases["traffic_load"] > 0)),
        ("no base counts as steeper than a passive wedge", np.nan, done),
        ("height of Uplift-Van's horizontal forces, over the depth", slices.FORCE_HEIGHT, done),
    ):
        record(clause, assumption, value, source="assumption", where=where)
    record(clause, BISHOP, figures.bishop, where=done)
    record(clause, UPLIFT_VAN, figures.uplift_van, where=done)

"""The safety factor of STBI and STBU from the profile and the soil, with the assumptions that it rests on."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats, indices, is_in, texts
from ...columns import STAYS, WORKED_OUT, Column, Level, Range, positive
from ...geometry.profile import INNER_SIDE, OUTER_SIDE, Mark, Profiles
from ...geometry.shapes import line_text
from ...models.stability import search, slices
from ..cases import Cases, Details
from ..checks import Doubted, RuledOut
from ..common_inputs import level
from ..doubts import Scope
from ..further_tables import FurtherTable
from ..soil_table import SOIL_PROFILE, SoilProfile
from .schematisation import CLAY, SAND_ON_CLAY, SAND_ON_SAND, Schematisation, has_cover, schematise

_KNOWN_GROUND = 2.0  # dike heights beyond the toe, as eq. 6.2 asks of a foreshore
_AT_BOUND = 0.1  # m
_AQUIFER = ("daily_aquifer_head", "foreshore_length", "leakage_length", "intrusion_length")
SLIP_SURFACES = FurtherTable("slip_surfaces", "Slip surfaces")


# fmt: off
INPUTS = (
    SOIL_PROFILE,
    level("polder_level", "Water level in the polder.", "polderpeil", None, "5.2 G.2", under_change=STAYS),
    level("daily_phreatic_level", "Daily phreatic level under the crest.", "dagelijks_freatisch", None, "5.2 G.2",
          under_change=STAYS),
    level("phreatic_level", "Phreatic level under the inner crest line at high water. Blank: by dike_type.",
          "freatisch_niveau", None, "5.2 G.2", under_change=WORKED_OUT),
    Column("dike_type", "Picks an assumed phreatic line.", "dijktype", kind="choice", clause="5.2 G.2",
           choices={CLAY: ("klei",), SAND_ON_CLAY: ("zand op klei",), SAND_ON_SAND: ("zand op zand",)},
           under_change=STAYS),
    level("daily_aquifer_head", "Daily head in the aquifer.", "dagelijkse_stijghoogte", None, "5.2 G.2",
          under_change=STAYS),
    Column("foreshore_length",
           "Effective length of the foreshore, from the outer toe to where water enters the aquifer.",
           "effectieve_voorlandlengte", unit="m", valid=Range(0, 5000), clause="5.2 G.2", under_change=STAYS),
    Column("leakage_length", "Leakage length of the hinterland.", "leklengte", unit="m", valid=positive(20_000),
           clause="5.2 G.2", under_change=STAYS),
    Column("intrusion_length", "How far the flood's pressure gets up into the cover.", "indringingslengte", unit="m",
           valid=Range(0, 50), clause="5.2 G.2", under_change=STAYS),
    Column("traffic_load", "On the crest; 0 for none.", "verkeersbelasting", unit="kPa", valid=Range(0, 100),
           clause="5.2 G.2", under_change=STAYS),
    Column("traffic_width", "Its width, from the edge of the crest.", "verkeersbreedte", unit="m", valid=positive(30),
           clause="5.2 G.2", under_change=STAYS),
    Column("least_crest_loss", "Slides that take less of the crest's width do not count.", "kleinste_kruinverlies",
           unit="m", valid=Range(0, 30), default=0.0, clause="5.2", under_change=STAYS),
)
INWARD_INPUTS = (
    Column("uplift_limit", "The cover loses its strength where its weight over the water pressure is below this.",
           "opbarstgrens", unit="-", valid=Range(1, 2), clause="5.2 G.2", under_change=STAYS),
    level("ditch_bottom", "Bottom of the ditch, where the profile shows none or only its water.", "slootbodem", None,
          "5.2 G.2", under_change=STAYS),
)
OUTWARD_INPUTS = (level("low_level", "Outside level just after the flood has fallen.", "waterstand_na_val", None,
"6.2 G.2", under_change=STAYS, drawn_as=Level.LOW_WATER),)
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


def safety_factors(cases: Cases, where: Flags, inward: bool, clause: str) -> Floats:
    """The lower of Uplift-Van and Bishop, whose circle is a special case of it."""
    factors = np.full((2, len(cases)), np.nan)
    if cases.profiles is None or not where.any():
        return factors[0]
    _check(cases, cases.profiles, where, inward)
    rows = indices(where & cases.unobstructed() & (not cases.only_checks))
    names = list(cases.values)
    figures, causes, kept = np.full((2, len(cases)), np.nan), texts(len(cases)), []
    for done, case in enumerate(rows):
        cases.progress(done / len(rows), "")
        soil = cases.soils[cases["soil_profile"][case]]
        given = {name: cases[name][case] for name in names}
        found = schematise(cases.profiles.x[case], cases.profiles.z[case], soil, given, inward)
        surfaces = search.bishop(found.ground, found.limits), search.uplift_van(found.ground, found.limits, soil.tops)
        factors[:, case], figures[:, case] = (
            [each.factor for each in surfaces],
            (found.phreatic_at_crest, found.uplift_factor),
        )
        critical = surfaces[int(factors[:, case].argmin())]
        causes[case] = _doubt(critical, found)
        kept.append(_described(critical, found, 1 if inward else -1))
    cases.refuse_each("soil_profile", causes)
    _record(cases, clause, factors, figures)
    if kept:
        columns = {name: np.array([each[name] for each in kept]) for name in kept[0]}
        cases.details.append(Details(SLIP_SURFACES.name, np.array(rows), columns))
    return factors.min(axis=0)


def _check(cases: Cases, profiles: Profiles, where: Flags, inward: bool) -> None:
    cases.need_site(where)
    cases.need(
        "water_level",
        "polder_level",
        "daily_phreatic_level",
        "traffic_load",
        *["low_level"] * (not inward),
        where=where,
    )
    cases.need("traffic_width", where=where & (cases["traffic_load"] > 0))
    cases.need("dike_type", where=where & ~cases.given("phreatic_level"))
    x, z = profiles.x, profiles.z
    above = cases["water_level"] > z[:, Mark.OUTER_CREST]
    cases.refuse(where & above, "water_level", "is above the crest, for which no phreatic line is assumed")
    if inward:
        wet = ~np.isnan(x[:, Mark.DITCH_NEAR_BOTTOM]) & np.isnan(
            z[:, [Mark.DITCH_NEAR_BOTTOM, Mark.DITCH_FAR_BOTTOM]]
        ).any(axis=1)
        cause = "is blank, and the profile has a ditch or a gap without a level at its bottom"
        cases.refuse(where & wet & ~cases.given("ditch_bottom"), "ditch_bottom", cause)
    else:
        cases.refuse(where & (cases["low_level"] > cases["water_level"]), "low_level", "is above the water level")
    toe, end = (Mark.INNER_TOE, Mark.HINTERLAND) if inward else (Mark.OUTER_TOE, Mark.FORESHORE)
    known = np.nan_to_num(abs(np.fmax.reduce(x, axis=1) if inward else np.fmin.reduce(x, axis=1)) - abs(x[:, toe]))
    cause = f"knows less than twice the dike's height of ground beyond the toe; give the profile a {end.label} point"
    cases.refuse(
        where & (known < _KNOWN_GROUND * (profiles.crest_height - z[:, toe])),
        "soil_profile",
        f"is on a profile that {cause}",
    )
    causes, covered = texts(len(cases)), np.zeros(len(cases), dtype=bool)
    for case in indices(where):
        name = cases["soil_profile"][case]
        soil = cases.soils.get(name, f"the table soil has no '{name}'")
        if not isinstance(soil, SoilProfile):
            causes[case] = f"cannot be used: {soil}"
        elif soil.tops[0] < profiles.crest_height[case]:
            causes[case] = "has no layer as high as the crest; give the dike's body a row with a blank top_level"
        else:
            covered[case] = has_cover(soil, z[case])
    cases.refuse_each("soil_profile", causes)
    cases.doubt(
        where & ~covered & (causes == "") & is_in(cases["soil_profile"], _sand_under_clay(cases)),
        "a drained layer lies under an undrained one, but no layer is marked as aquifer",
        Scope.DETAILED,
    )
    cases.need(*_AQUIFER, *["uplift_limit"] * inward, where=covered)


def _sand_under_clay(cases: Cases) -> list[str]:
    """The soil profiles without an aquifer that have a drained layer right below an undrained one."""
    found = []
    for name, soil in cases.soils.items():
        if isinstance(soil, SoilProfile) and np.isnan(soil.aquifer_top) and not soil.rules_out_aquifer:
            undrained = ~np.isnan([layer.strength_ratio for layer in soil.soils])
            found += [name] if (undrained[:-1] & ~undrained[1:]).any() else []
    return found


def _doubt(critical: search.Surface, found: Schematisation) -> str:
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
    phreatic = ground.columns[shown] * np.nan if ground.heads is None else ground.heads.phreatic[shown]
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


def _record(cases: Cases, clause: str, factors: Floats, figures: Floats) -> None:
    done, record = ~np.isnan(factors[0]), cases.steps.record
    typed, covered = cases.given("phreatic_level"), ~np.isnan(figures[1])
    for source, where in (("phreatic_level", typed), ("assumption", ~typed)):
        record(
            clause, "phreatic level under the inner crest line", figures[0], "m+NAP", source=source, where=done & where
        )
    record(clause, "lowest uplift factor", figures[1], "-", where=done & np.isfinite(figures[1]))
    for assumption, value, where in (
        ("the aquifer's head is capped where it lifts the cover", np.nan, covered),
        ("the daily head holds above the intrusion zone", np.nan, covered),
        ("the yield stress keeps its daily value", np.nan, done),
        ("traffic adds no undrained strength", np.nan, done & (cases["traffic_load"] > 0)),
        ("no base counts as steeper than a passive wedge", np.nan, done),
        ("height of Uplift-Van's horizontal forces, over the depth", slices.FORCE_HEIGHT, done),
    ):
        record(clause, assumption, value, source="assumption", where=where)
    for name, values in zip(("Bishop", "Uplift-Van"), factors):
        record(clause, f"safety factor, {name}", values, "-", where=done)

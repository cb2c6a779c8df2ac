"""DA, dune erosion: chapter 16 of the regulation."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, texts
from ...columns import STAYS, UP, WORKED_OUT, Column, Range, UnderChange
from ...conditions import is_one_of
from ...geometry.channels import WIDEST_GAP, Transect
from ...models import dune
from .. import unusual
from ..cases import NO_SITE, Cases, Details, Outcomes, Status
from ..checks import Doubted, RuledOut
from ..common_inputs import question
from ..declaration import DUNE, Calculation, Track
from ..further_tables import FurtherTable
from ..length_effect import LengthEffect
from ..simple_test import SimpleTest
from ..sites import AtTransects
from ..steps import Quantity, either
from ..wave_attack import WAVE_INPUTS
from .ladder import Check, Ladder, Rung
from .storms import Peak
from .typed_load import beside_short_loads
from .zone import PRESENT, absent_but_filled

LADDER = Ladder("16.1 G.2", at_norm=False, period_column="peak_period")
_LOWEST_WAVES = 1.0  # m; the model's curve is only metres long below this
_DRY, _DEEPEST_LAND = 2.0, -7.0  # m+NAP; tolerances, ours

DUNE_EROSION = FurtherTable("dune_erosion", "Dune erosion", ("boundary_toe_m",))
VOLUME = Quantity("erosion above the surge level", "m³/m", "A")
ROOM = Quantity("room behind the boundary profile", "m", "x_room")


class _Figures(NamedTuple):
    """Those of `dune.Erosion`, and the landward toe of the boundary profile."""

    foot: float = np.nan
    volume: float = np.nan
    foot_with_surcharge: float = np.nan
    edge: float = np.nan
    toe: float = np.nan


def _condition(name: str, description: str, dutch: str, step: str, under_change: UnderChange = STAYS) -> Column:
    return question(name, description, dutch, f"16.1 {step}", under_change=under_change, needed=PRESENT)


# fmt: off
# Each question, with the answer that the detailed test needs.
CONDITIONS = (
    (_condition("north_sea", "The dune lies on the North Sea coast.", "noordzeekust", "G.1a"), 1),
    (_condition("convex_coast", "The coast is convex.", "bolle_kust", "G.1c"), 0),
    (_condition("oblique_shoals", "Oblique waves meet shoals before the coast.", "scheve_golven_ondiepten", "G.1c"), 0),
    (_condition("tidal_channel", "A tidal channel lies close by.", "getijgeul", "G.1c"), 0),
    (_condition("drift_obstacle", "An obstacle interrupts the longshore drift.", "obstakel_langstransport", "G.1c"), 0),
    (_condition("much_nourishment", "The coast needs unusually much nourishment.", "veel_suppletie", "G.1c"), 0),
    (_condition("much_erosion", "Storms erode unusually much here.", "veel_afslag", "G.1c"), 0),
    # This too depends on the loads, but high_enough already ends every verdict in a sweep.
    (_condition("continuous_row", "No water can get round the dune into the hinterland.", "doorgaande_duinregel",
                "G.1d"), 1),
    (_condition("high_enough", "The dune is high enough to rule out overtopping.", "hoog_genoeg", "G.1e",
                WORKED_OUT), 1),
)
INPUTS = (
    question("present", "The defence is a dune here; no makes the track not relevant.", "aanwezig", "16",
             under_change=STAYS),
    *(column for column, _ in CONDITIONS),
    _condition("hard_elements", "The dune holds a structure, or an object that adds to the erosion.", "harde_elementen",
               "G.1b"),
    Column("hard_elements_at", "Where the most seaward of them lies, seaward of the line.", "plaats_harde_elementen",
           unit="m", valid=Range(-5000, 5000), clause="16.1 G.1b", under_change=STAYS,
           needed=PRESENT & is_one_of("hard_elements", "yes")),
    Column("d50", "Design value of the median grain size.", "korreldiameter", unit="m", valid=Range(1e-4, 6e-4),
           unit_slips={"µm": 1e-6, "mm": 1e-3}, clause="16.1 G.2", under_change=STAYS, needed=PRESENT, helps=UP,
           symbol="D_50"),
    Column("legal_limit", "Landward edge of the defence in the legger, landward of the line.", "leggergrens", unit="m",
           valid=Range(-5000, 5000), clause="16.1 G.2", under_change=STAYS, applies=PRESENT),
    *(replace(column, applies=PRESENT) for column in WAVE_INPUTS if column.name == "orientation"),
    *LADDER.inputs(applies=PRESENT, needed=PRESENT),
)
# fmt: on


def _transects(cases: Cases, test: Callable[[Transect], bool]) -> Flags:
    shapes = texts(len(cases), None) if cases.shapes is None else cases.shapes
    return np.array([each is not None and test(each) for each in shapes], dtype=bool) & (cases["present"] != 0)


def _is_inverted(transect: Transect) -> bool:
    """A bank or an island may end a transect, but it has a channel before it."""
    x, z = transect.x, transect.z
    far = np.interp(np.linspace(x[-1] / 2, x[-1], 50), x, z)
    rises = x[-1] > 0 and far.min() > 0 and z[-1] > z[x > 0].min() + _DRY and z[-1] > _DRY
    return bool(rises or (z[0] < min(z[-1], _DEEPEST_LAND) and z[-1] > 0))


CHECKS = (
    absent_but_filled("d50"),
    beside_short_loads("design_level"),
    unusual.below("design_level", 3),
    unusual.below("design_wave_height", 1.5),
    RuledOut(
        "",
        "has a transect that rises towards the sea; levels count upward from NAP, and distances seaward",
        lambda cases: _transects(cases, _is_inverted),
    ),
    Doubted(
        "the transect nowhere falls below NAP, so depths may have been given as levels",
        (),
        lambda cases: _transects(cases, lambda transect: bool(transect.z.min() >= 0)),
    ),
    Doubted(
        "hard_elements is no, but their place is given",
        ("hard_elements_at",),
        lambda cases: (cases["hard_elements"] == 0) & cases.given("hard_elements_at"),
    ),
)


def compute(cases: Cases) -> Outcomes:
    test = SimpleTest(cases)
    test.step("2.2", "no dune", cases["present"], cases["present"] == 0, Status.NOT_RELEVANT)
    wanted, shapes = test.is_open, texts(len(cases), None) if cases.shapes is None else cases.shapes
    for column, answer in CONDITIONS:
        cause = f"is {'no' if answer else 'yes'}, so the detailed test does not hold ({column.clause})"
        cases.refuse(cases[column.name] == 1 - answer, column.name, cause)
    cases.refuse(wanted & np.array([each is None for each in shapes]), "", NO_SITE)
    cases.values["sheltered"] = np.zeros(len(cases))
    kept, (top, reach) = [_Figures()] * len(cases), np.full((2, len(cases)), np.nan)

    def erosion(case: int, peak: Peak, rung: Rung) -> Check:
        check, figures = _erosion(shapes[case], peak, cases["d50"][case], cases["hard_elements_at"][case])
        if rung.is_requirement and not figures.edge > kept[case].edge:
            kept[case] = figures
        if rung.is_requirement:
            needed = _boundary_top(dune.Surge(peak.level, peak.height, peak.period))
            top[case], reach[case] = shapes[case].z.max(), np.fmax(reach[case], needed)
        return check

    outcomes = Outcomes(test.status, test.reason, *LADDER.climb(cases, wanted, erosion))
    _keep(cases, kept)
    cases.doubt(
        top < reach,
        lambda case: (
            f"high_enough is yes, but the dune's top at {top[case]:.2f} m+NAP is below that of the boundary profile"
            f" at {reach[case]:.2f}"
        ),
    )
    return outcomes


def _erosion(transect: Transect, peak: Peak, d50: float, hard: float) -> tuple[Check, _Figures]:
    """The model takes every wave as head-on."""
    (x, z), surge = _unbroken(transect), dune.Surge(peak.level, max(peak.height, _LOWEST_WAVES), peak.period)
    try:
        found = dune.worst_erosion(x, z, surge, d50)
    except dune.ShortProfile:
        return Check("has a transect that ends before the eroded sand comes to rest", np.nan, np.nan, None), _Figures()
    spare, toe = (-np.inf, np.nan) if np.isnan(found.edge) else dune.best_fit(x, z, surge, found.foot_with_surcharge)
    if spare < 0 and (z[0] > surge.level or z.argmax() == 0):
        check = Check("has a transect that ends in the dune before the boundary profile fits", np.nan, np.nan, None)
    elif hard >= (toe if spare >= 0 else -np.inf):
        check = Check("has hard elements in the erosion zone or the boundary profile (16.1 G.1b)", hard, toe, None, "m")
    else:
        lacking = min(-spare, _boundary_top(surge) - surge.level)
        check = Check("the height that the boundary profile lacks", lacking, 0, spare >= 0, "m")
    return check, _Figures(*found, toe)


def _boundary_top(surge: dune.Surge) -> float:
    _, levels = dune.boundary_profile(surge, 0)
    return float(levels.max())


def _unbroken(transect: Transect) -> tuple[Floats, Floats]:
    """A raster's levels between the wide gaps on either side of the line."""
    cuts = np.flatnonzero(np.diff(transect.x) > WIDEST_GAP) + 1 if transect.is_sampled else np.arange(0)
    block = int((transect.x[cuts] <= 0).sum())
    return np.split(transect.x, cuts)[block], np.split(transect.z, cuts)[block]


def _keep(cases: Cases, figures: list[_Figures]) -> None:
    """At the load of the requirement."""
    _, volume, foot, edge, toe = np.reshape(figures, (len(cases), len(_Figures._fields))).T
    eroded, fits, spare = np.flatnonzero(~np.isnan(edge)), np.flatnonzero(~np.isnan(toe)), toe + cases["legal_limit"]
    cases.keep_line("erosion line", eroded, edge[eroded], edge[eroded])
    cases.keep_line("boundary profile", fits, toe[fits], toe[fits])
    columns = {"erosion_volume": volume, "dune_foot_m": foot, "erosion_point_m": edge, "boundary_toe_m": toe}
    cases.details.append(Details(DUNE_EROSION.name, eroded, {name: values[eroded] for name, values in columns.items()}))
    cases.steps.record("16.1 G.2", VOLUME, volume, where=~np.isnan(volume))
    outcome = either(spare >= 0, "within the legger", "beyond the legger, so the real dune decides")
    cases.steps.record("16.1 G.2", ROOM, spare, limit=0, outcome=outcome, where=~np.isnan(spare))


TRACK = Track(
    "DA",
    "Dune erosion",
    "Duinafslag",
    chapter=16,
    group=3,
    in_test_per_trajectory=True,
    omega=0.0,
    dune_omega=0.70,
    length_effect=LengthEffect("fixed", "ch. 16", n=2.0),
    calculation=Calculation(
        INPUTS,
        compute,
        "DUROS+ on each transect, at the load of each category: the boundary profile must fit behind the erosion.",
        scenario_clause="16.1",
        tables=(DUNE_EROSION,),
        checks=CHECKS,
        quantities=(VOLUME, ROOM, *LADDER.quantities),
        cover=DUNE,
        task_size=50,
        wants_loads=lambda filled: filled("d50") & ~filled("design_level"),
        site=AtTransects(lambda filled: filled("d50")),
    ),
)

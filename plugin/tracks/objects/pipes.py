"""NWOkl, cables and pipes: clause 25.4 of the regulation."""

from __future__ import annotations

from typing import Callable

import numpy as np
import pandas as pd

from ...arrays import Array, Flags, Texts
from ...columns import STAYS, WORKED_OUT, Column, Range
from ...conditions import NotAbove, is_not
from ..cases import Status
from ..common_inputs import question
from ..declaration import Track
from ..doubts import assume_no
from ..object_walk import COMPENSATION, OBJECT, OUTSIDE_THE_ZONE, ObjectRules, Pairs, Reach, Walk, only_if
from ..steps import Quantity

HIGH_PRESSURE = 1.0  # MPa; the text leaves exactly this open, and it counts as high
SMALL_PIPE, SMALL_STEEL_PIPE = 125.0, 500.0  # mm

OUTSIDE_STABILITY_ZONE = Quantity("disturbance outside the stability zone", "m", "s")
PRESSURE = Quantity("operating pressure", "MPa", "p")
DIAMETER = Quantity("a small pipe under low pressure", "mm", "D")

# fmt: off
OF_A_PIPE = (
    question("drilled", "It was laid by directional drilling; its line runs from entry to exit.", "gestuurde_boring",
             "25.4.1", under_change=STAYS,
             doubted_if_blank=True),
    Column("material", "Steel or staal counts as steel, and anything else does not.", "materiaal", kind="text",
           clause="25.4.1 E.2.4.1", under_change=STAYS),
    Column("pressure", "Operating pressure.", "bedrijfsdruk", unit="MPa", valid=Range(0, 30), unit_slips={"bar": 0.1},
           clause="25.4.1 E.2.4.2", under_change=STAYS),
    Column("diameter", "Inner diameter.", "leidingdiameter", unit="mm", valid=Range(8, 6000), unit_slips={"m": 1000},
           clause="25.4.1 E.2.4.3", under_change=STAYS),
    Column("disturbance", "Reach of its disturbance zone, by annex A of NEN 3651.", "verstoringszone", unit="m",
           valid=Range(0, 200), clause="25.4.1 E.2.1", under_change=STAYS, applies=is_not("drilled", "yes")),
    *COMPENSATION,
    question("simple_nen_met", "It meets figure E.2 of NEN 3651.", "figuur_e2_voldoet", "25.4.1 E.2.4.4",
             under_change=WORKED_OUT, applies=NotAbove("pressure", HIGH_PRESSURE)),
    question("detailed_nen_met", "It meets the calculation that its reason names.", "nen_voldoet", "25.4.2 G.2",
             under_change=WORKED_OUT),
)
INPUTS = (
    OBJECT,
    Column("pipe_kind", "A duct counts as a pipe; sealed also stands for removed. Blank: a pipe.", "leidingsoort",
           kind="choice",
           choices={"pipe": ("duct", "leiding", "mantelbuis"), "cable": ("kabel",), "sealed": ("removed", "dichtgezet",
           "verwijderd")}, clause="25.4.1", under_change=STAYS),
    *only_if(is_not("pipe_kind", "cable", "sealed"), *OF_A_PIPE),
)
# fmt: on


def _reach(column: Callable[[str], Array], is_polygon: Flags) -> Reach:
    drilled = column("drilled") == 1
    return Reach(np.where(drilled, 0, column("disturbance")), ends_only=drilled)


def walk_pipes(pairs: Pairs) -> Walk:
    walk = Walk(pairs, np.where(pairs["drilled"] == 1, 0, pairs["disturbance"]))
    exempt = walk.clear_if("25.4.1", "a cable", pairs["pipe_kind"] == "cable")
    exempt |= walk.clear_if("25.4.1", "a pipe that is sealed or removed", pairs["pipe_kind"] == "sealed")
    outside = _by_place(walk)
    walk.compensate("25.4.1")
    steel, asbestos = _materials(pairs["material"])
    low = pairs["pressure"] < HIGH_PRESSURE
    _by_size(walk, steel, low)
    # By material and pressure: the text's step numbers lead astray here.
    walk.stop(
        ~steel & ~low, "it is under high pressure and not of steel, so a tailor-made test is needed (25.4.2 G.1b)"
    )
    _detailed(walk, asbestos, "NEN 3651, E.2.2.7")
    _detailed(walk, ~steel, "NEN 3651, E.2.2.6")
    _detailed(walk, low, "NEN 3651, E.2.2.5")
    _detailed(walk, ~low, "the NEN 3650 series")
    _doubt(walk, exempt, outside)
    return walk


def _by_place(walk: Walk) -> Flags:
    """A drilled pipe must end outside the influence zone. Gives the others that lie outside the stability zone."""
    pairs, zone, drilled = walk.pairs, walk.pairs.zone, walk.pairs["drilled"] == 1
    outer, inner = (np.where(drilled, zone[name], np.nan) for name in ("outer_limit", "inner_limit"))
    walk.leave_zone("25.4.1 E.2.1", outer, inner)
    outer, inner = zone["outer_stability_limit"], zone["inner_stability_limit"]
    outside = walk.leave_zone(
        "25.4.1 E.2.1", np.where(drilled, np.nan, outer), np.where(drilled, np.nan, inner), OUTSIDE_STABILITY_ZONE
    )
    _detailed(walk, drilled, "NPR 3659")
    walk.lacks("disturbance", np.isnan(walk.reach) & ((pairs.high < -outer) | (pairs.low > inner)))
    return outside


def _materials(material: Texts) -> tuple[Flags, Flags]:
    """Which are steel, and which asbestos cement."""
    codes, names = pd.factorize(material)
    words = [name.rsplit("/", 1)[-1].casefold() for name in names]  # KLIC gives a material as an address
    steel = np.array([word in ("steel", "staal") for word in words], dtype=bool)
    asbestos = np.array(["asbest" in word for word in words], dtype=bool)
    return steel[codes], asbestos[codes]


def _by_size(walk: Walk, steel: Flags, low: Flags) -> None:
    pairs, small = walk.pairs, np.where(steel, SMALL_STEEL_PIPE, SMALL_PIPE)
    pressure, diameter = pairs["pressure"], pairs["diameter"]
    walk.lacks("pressure", np.isnan(pressure))
    walk.stop(np.isnan(pressure), "it may be under high pressure (25.4.1 E.2.4.2)")
    walk.holds("25.4.1 E.2.4.2", PRESSURE, pressure, low, HIGH_PRESSURE)
    for clause, own in (("25.4.1 E.2.4.3", ~steel), ("25.4.1 E.2.4.6", steel)):
        walk.clear(clause, DIAMETER, np.where(low & own, diameter, np.nan), diameter <= small, small)
    walk.lacks("diameter", low & np.isnan(diameter))
    walk.lacks("material", pairs["material"] == "")
    walk.stop(pairs["material"] == "", "it is not shown to be small and under low pressure (25.4.1 E.2.4)")
    figure = np.where(low & ~steel, pairs["simple_nen_met"], np.nan)
    meets = walk.clear("25.4.1 E.2.4.4", "it meets figure E.2 of NEN 3651", figure, figure == 1)
    walk.doubt(meets & (pairs["detailed_nen_met"] == 0), lambda _: "simple_nen_met is yes, but detailed_nen_met is no")


def _doubt(walk: Walk, exempt: Flags, outside: Flags) -> None:
    pairs, zone = walk.pairs, walk.pairs.zone
    kind, pressure, diameter = pairs["pipe_kind"], pairs["pressure"], pairs["diameter"]
    within = (pairs.high > -zone["outer_limit"]) & (pairs.low < zone["inner_limit"]) & (pairs.beside == 0)
    # A drilled pipe that ends in the influence zone has no simple test.
    assume_no(pairs, "drilled", within & ~exempt & ~walk.detailed & (walk.status != Status.OPEN), "25.4.1")
    walk.doubt(within & exempt & (pressure > 0), lambda n: f"pipe_kind is {kind[n]}, but pressure is {pressure[n]:g}")
    walk.doubt(
        outside & (pairs.beside == 0) & (walk.reach < diameter / 1000),
        lambda n: f"disturbance is {walk.reach[n]:g} m, but the pipe itself is {diameter[n]:g} mm wide",
    )


def _detailed(walk: Walk, where: Flags, standard: str) -> None:
    met = np.where(where & walk.is_open, walk.pairs["detailed_nen_met"], np.nan)
    walk.detailed |= met == 1
    walk.clear("25.4.2 G.2", f"it meets {standard}", met, met == 1)
    walk.lacks("detailed_nen_met", where & np.isnan(met))
    walk.stop(where, f"it is not shown to meet {standard} (25.4.2 G.2)")


TRACK = Track(
    "NWOkl",
    "Cables and pipes",
    "Kabels en leidingen",
    chapter=25,
    group=5,
    objects=ObjectRules(
        INPUTS,
        _reach,
        walk_pipes,
        "The simple and detailed test on each line. What NEN 3651 computes is an input.",
        ("pipes", "leidingen", "kabels_en_leidingen"),
        shape="MultiLineString",
        needs_ground=False,
        limits=("limit", "stability_limit"),
        quantities=(OUTSIDE_THE_ZONE, OUTSIDE_STABILITY_ZONE, PRESSURE, DIAMETER),
    ),
)

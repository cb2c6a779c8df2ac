"""NWOkl, cables and pipes: clause 25.4 of the regulation."""

from __future__ import annotations

from typing import Callable

import numpy as np
import pandas as pd

from ...arrays import Array, Flags
from ...columns import STAYS, WORKED_OUT, Column, Range
from ..cases import Status
from ..common_inputs import question
from ..declaration import Track
from ..doubts import assume_no
from ..object_walk import COMPENSATION, OBJECT, ObjectRules, Pairs, Reach, Walk

HIGH_PRESSURE = 1.0  # MPa; the text leaves exactly this open, and it counts as high
SMALL_PIPE, SMALL_STEEL_PIPE = 125.0, 500.0  # mm

# fmt: off
INPUTS = (
    OBJECT,
    Column("pipe_kind", "A duct counts as a pipe; sealed also stands for removed. Blank: a pipe.", "leidingsoort",
           kind="choice",
           choices={"pipe": ("duct", "leiding", "mantelbuis"), "cable": ("kabel",), "sealed": ("removed", "dichtgezet",
           "verwijderd")}, clause="25.4.1", under_change=STAYS),
    question("drilled", "It was laid by directional drilling; its line runs from entry to exit.", "gestuurde_boring",
             "25.4.1", under_change=STAYS),
    Column("material", "Steel or staal counts as steel, and anything else does not.", "materiaal", kind="text",
           clause="25.4.1 E.2.4.1", under_change=STAYS),
    Column("pressure", "Operating pressure.", "bedrijfsdruk", unit="MPa", valid=Range(0, 30), unit_slips={"bar": 0.1},
           clause="25.4.1 E.2.4.2", under_change=STAYS),
    Column("diameter", "Inner diameter.", "leidingdiameter", unit="mm", valid=Range(8, 6000), unit_slips={"m": 1000},
           clause="25.4.1 E.2.4.3", under_change=STAYS),
    Column("disturbance", "Reach of its disturbance zone, by annex A of NEN 3651.", "verstoringszone", unit="m",
           valid=Range(0, 200), clause="25.4.1 E.2.1", under_change=STAYS),
    *COMPENSATION,
    question("simple_nen_met", "It meets figure E.2 of NEN 3651.", "figuur_e2_voldoet", "25.4.1 E.2.4.4",
             under_change=WORKED_OUT),
    question("detailed_nen_met", "It meets the calculation that its reason names.", "nen_voldoet", "25.4.2 G.2",
             under_change=WORKED_OUT),
)
# fmt: on


def _reach(column: Callable[[str], Array], is_polygon: Flags) -> Reach:
    drilled = column("drilled") == 1
    return Reach(np.where(drilled, 0, column("disturbance")), ends_only=drilled)


def walk_pipes(pairs: Pairs) -> Walk:
    drilled, zone, pressure, diameter = pairs["drilled"] == 1, pairs.zone, pairs["pressure"], pairs["diameter"]
    walk = Walk(pairs, np.where(drilled, 0, pairs["disturbance"]))
    kind = pairs["pipe_kind"]
    exempt = walk.clear_if("25.4.1", "a cable", kind == "cable")
    exempt |= walk.clear_if("25.4.1", "a pipe that is sealed or removed", kind == "sealed")
    limits = (np.where(drilled, zone[f"{side}_limit"], np.nan) for side in ("outer", "inner"))
    walk.leave_zone("25.4.1 E.2.1", next(limits), next(limits))
    limits = (np.where(drilled, np.nan, zone[f"{side}_stability_limit"]) for side in ("outer", "inner"))
    outside = walk.leave_zone("25.4.1 E.2.1", next(limits), next(limits), "stability zone")
    _detailed(walk, drilled, "NPR 3659")
    walk.lacks(
        "disturbance",
        np.isnan(walk.reach)
        & ((pairs.high < -zone["outer_stability_limit"]) | (pairs.low > zone["inner_stability_limit"])),
    )
    walk.compensate("25.4.1")

    codes, names = pd.factorize(pairs["material"])
    words = [name.rsplit("/", 1)[-1].casefold() for name in names]  # KLIC gives a material as an address
    steel, asbestos = (
        np.array([test(word) for word in words], dtype=bool)[codes]
        for test in (("steel", "staal").__contains__, lambda word: "asbest" in word)
    )
    low, small = pressure < HIGH_PRESSURE, np.where(steel, SMALL_STEEL_PIPE, SMALL_PIPE)
    walk.lacks("pressure", np.isnan(pressure))
    walk.stop(np.isnan(pressure), "it may be under high pressure (25.4.1 E.2.4.2)")
    walk.holds("25.4.1 E.2.4.2", "operating pressure", pressure, low, HIGH_PRESSURE, "MPa")
    for clause, own in (("25.4.1 E.2.4.3", ~steel), ("25.4.1 E.2.4.6", steel)):
        walk.clear(
            clause,
            "a small pipe under low pressure",
            np.where(low & own, diameter, np.nan),
            diameter <= small,
            small,
            "mm",
        )
    walk.lacks("diameter", low & np.isnan(diameter))
    walk.lacks("material", pairs["material"] == "")
    walk.stop(pairs["material"] == "", "it is not shown to be small and under low pressure (25.4.1 E.2.4)")
    figure = np.where(low & ~steel, pairs["simple_nen_met"], np.nan)
    meets = walk.clear("25.4.1 E.2.4.4", "it meets figure E.2 of NEN 3651", figure, figure == 1)
    walk.doubt(meets & (pairs["detailed_nen_met"] == 0), lambda _: "simple_nen_met is yes, but detailed_nen_met is no")

    # By material and pressure: the text's step numbers lead astray here.
    walk.stop(
        ~steel & ~low, "it is under high pressure and not of steel, so a tailor-made test is needed (25.4.2 G.1b)"
    )
    _detailed(walk, asbestos, "NEN 3651, E.2.2.7")
    _detailed(walk, ~steel, "NEN 3651, E.2.2.6")
    _detailed(walk, low, "NEN 3651, E.2.2.5")
    _detailed(walk, ~low, "the NEN 3650 series")

    within = (pairs.high > -zone["outer_limit"]) & (pairs.low < zone["inner_limit"]) & (pairs.beside == 0)
    # A drilled pipe that ends in the influence zone has no simple test.
    assume_no(pairs, "drilled", within & ~exempt & ~walk.detailed & (walk.status != Status.OPEN), "25.4.1")
    walk.doubt(within & exempt & (pressure > 0), lambda n: f"pipe_kind is {kind[n]}, but pressure is {pressure[n]:g}")
    walk.doubt(
        outside & (pairs.beside == 0) & (walk.reach < diameter / 1000),
        lambda n: f"disturbance is {walk.reach[n]:g} m, but the pipe itself is {diameter[n]:g} mm wide",
    )
    return walk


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
        needs_ground=False,
        limits=("limit", "stability_limit"),
    ),
)

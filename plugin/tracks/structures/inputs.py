"""Inputs that the tracks on structures share, with the manual's default spreads."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from ...columns import STAYS, UP, WORKED_OUT, Column, Range, Spread, positive
from ...conditions import Blank, Given, When, without
from ..common_inputs import LEVEL_SLIPS, level, question

PROBABILITY = Range(0, 1)
LOW_SILL, CULVERT, WALL = "low sill", "drowned culvert", "vertical wall"
LOCK, PUMPING_STATION, INLET, OUTLET = "lock", "pumping station", "inlet sluice", "outlet sluice"
GUARD_LOCK, CUT = "guard lock", "cut"


def part_name(name: str, description: str, dutch: str) -> Column:
    return Column(name, description, dutch, kind="text", per_part=True, under_change=STAYS)


def per_part(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, per_part=True) for column in columns)


# fmt: off
STRUCTURE_TYPE = Column("structure_type", "What kind of structure it is.", "type_kunstwerk", kind="choice", choices={
    LOCK: ("schutsluis",), GUARD_LOCK: ("keersluis",), CUT: ("coupure",), PUMPING_STATION: ("gemaal",),
    INLET: ("inlaatsluis", "inwateringssluis"), OUTLET: ("uitwateringssluis", "duiker", "culvert"),
    "other": ("overig",)}, clause="18.1 E.3", under_change=STAYS, of_structure=True)
WIDTH = Column("width", "Width of the crest or opening.", "breedte", unit="m", valid=Range(0.1, 500),
               spread=Spread("normal", sd=0.05), unit_slips=LEVEL_SLIPS, clause="manual 2.2.4", under_change=STAYS)
CREST = level("crest_level", "Level of the crest.", "kerende_hoogte", 0.05, "manual 2.2.3.2", under_change=STAYS)
INNER_LEVEL = level("inner_level", "Inner water level during high water. Blank: from the loads.", "binnenwaterstand",
                    0.1, "manual 3.3.7.7", under_change=STAYS, of_structure=True)
CRITICAL_LEVEL = level("critical_level", "Outer level at which the open structure floods the land, if known."
                       " It replaces inflow, storage and bed protection.", "kritieke_waterstand", 0.0, "manual B",
                       under_change=STAYS)

_OPENING = (
    Column("inflow_model", "How water flows in. Blank: from inner_contact and submerged.", "instroommodel",
           kind="choice", choices={LOW_SILL: ("lage drempel",), CULVERT: ("verdronken koker", "culvert"),
                                   WALL: ("verticale wand", "hoge drempel", "wall")}, clause="manual 3.3.7",
           under_change=STAYS),
    question("inner_contact", "Inner and outer water touch when it is open.", "direct_contact", "manual 3.3.7",
             under_change=STAYS),
    question("submerged", "The whole opening lies under water.", "onder_water", "manual 3.3.7", under_change=STAYS),
    WIDTH,
    level("sill_level", "Level of the sill or floor.", "drempelhoogte", 0.1, "manual 3.3.7.8", under_change=STAYS,
          of_structure=True),
    Column("flow_area", "Flow area of a culvert. Blank: from pipe_diameter.", "doorstroomoppervlak", unit="m²",
           valid=Range(0.005, 2000), spread=Spread("lognormal", sd=0.01), clause="manual 3.3.7.10", under_change=STAYS,
           symbol="A", formulas=(f"{math.pi} * D_pipe ** 2 / 4",)),
    Column("pipe_diameter", "Inner diameter of a pipe.", "leidingdiameter", unit="m", valid=Range(0.08, 10),
           unit_slips={"mm": 0.001}, clause="manual 3.3.7.10", under_change=STAYS, symbol="D_pipe"),
    Column("discharge_coefficient", "Discharge coefficient of a culvert.", "afvoercoefficient", unit="-",
           valid=Range(0.1, 2), default=1.0, spread=Spread("lognormal", sd=0.2), clause="manual 3.3.7.9",
           under_change=STAYS),
)

_HINTERLAND = (
    Column("storage_area", "Area that stores the inflow.", "kombergend_oppervlak", unit="m²", valid=Range(10, 5e9),
           spread=Spread("lognormal", cov=0.1), clause="manual 2.4.2", under_change=STAYS),
    Column("storage_rise", "Rise of the inner level that can be allowed.", "toegestane_peilverhoging", unit="m",
           valid=Range(0.01, 10), spread=Spread("lognormal", sd=0.1), unit_slips=LEVEL_SLIPS, clause="manual 2.4.3",
           under_change=STAYS),
    Column("storm_duration", "Mean time that the peak lasts. The default suits wind; a river flood lasts far longer.",
           "stormduur", unit="h", valid=Range(0.5, 2000), default=6.0, clause="manual 2.4.5", under_change=STAYS),
    Column("critical_discharge", "Discharge per metre that the bed protection bears. Blank: from critical_velocity.",
           "kritiek_debiet", unit="m³/s/m", valid=Range(0.001, 100), spread=Spread("lognormal", cov=0.15),
           unit_slips={"l/s/m": 0.001}, clause="manual 2.2.1", under_change=STAYS,
           symbol="q_c", formulas=("u_c * d_b",)),
    Column("critical_velocity", "Flow velocity that the bed protection bears.", "kritieke_stroomsnelheid", unit="m/s",
           valid=Range(0.05, 10), clause="manual 2.2.1", under_change=STAYS, symbol="u_c"),
    Column("bed_depth", "Inner water depth above the bed protection.", "waterdiepte", unit="m", valid=Range(0.01, 30),
           unit_slips=LEVEL_SLIPS, clause="manual 2.2.1", under_change=STAYS, symbol="d_b"),
    Column("bed_width", "Width of the flow at the bed protection.", "stroomvoerende_breedte", unit="m",
           valid=Range(0.1, 1000), spread=Spread("lognormal", sd=0.05), clause="manual 2.2.2", under_change=STAYS),
    Column("collapse_probability", "That the structure collapses once the bed erodes. The detailed test fixes it at 1.",
           "faalkans_gegeven_erosie", kind="probability", unit="-", valid=positive(1), default=1.0,
           clause="manual 2.3.1", under_change=STAYS),
)
INFLOW_SHARE = Column("inflow_share", "Share of the storm during which water flows in.", "factor_stormduur", unit="-",
                      valid=positive(1), default=1.0, clause="manual 3.3.5", under_change=WORKED_OUT)
REPAIR = Column("repair_failure", "Probability that it cannot be shut after all.", "faalkans_herstel",
                kind="probability", unit="-", valid=positive(1), default=1.0, clause="manual 3.6.1", under_change=STAYS,
                symbol="P_repair")
# fmt: on


def hinterland(flows: When, searchable: bool = True) -> tuple[Column, ...]:
    """For a track in which water flows in under this condition."""
    needed = dict.fromkeys(("storage_area", "storage_rise", "bed_width"), flows)
    needed["critical_discharge"] = flows & without("critical_velocity", "bed_depth")
    needed["bed_depth"] = flows & Given("critical_velocity") & Blank("critical_discharge")
    helps = dict.fromkeys(("critical_discharge", "storage_area") if searchable else (), UP)
    return tuple(
        replace(_offered(each, needed.get(each.name), flows), helps=helps.get(each.name), of_structure=True)
        for each in _HINTERLAND
    )


def opening(
    flows: When, undecided: When, models: Mapping[str, When], also_sill: When | None = None
) -> dict[str, Column]:
    """By name. `models` say when each inflow model holds; `undecided`, when the questions do not choose one."""
    low_sill, culvert = flows & models[LOW_SILL], flows & models[CULVERT]
    needed = {
        "inflow_model": flows & undecided,
        "width": flows & (models[LOW_SILL] | models[WALL]) if WALL in models else low_sill,
        "sill_level": low_sill if also_sill is None else low_sill | also_sill,
        "flow_area": culvert & without("pipe_diameter"),
    }
    applies = {"width": needed["width"], "sill_level": needed["sill_level"]}
    applies |= dict.fromkeys(("flow_area", "pipe_diameter", "discharge_coefficient"), culvert)
    return {each.name: _offered(each, needed.get(each.name), applies.get(each.name, flows)) for each in _OPENING}


def _offered(column: Column, needed: When | None, applies: When) -> Column:
    return replace(column, needed=needed, applies=None if applies is needed else applies)

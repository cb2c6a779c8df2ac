"""Inputs that the tracks on structures share, with the manual's default spreads."""

from __future__ import annotations

from dataclasses import replace

from ...columns import STAYS, Column, Range, Spread, positive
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
    "other": ("overig",)}, clause="18.1 E.3", under_change=STAYS)
WIDTH = Column("width", "Width of the crest or opening.", "breedte", unit="m", valid=Range(0.1, 500),
               spread=Spread("normal", sd=0.05), unit_slips=LEVEL_SLIPS, clause="manual 2.2.4", under_change=STAYS)
CREST = level("crest_level", "Level of the crest.", "kerende_hoogte", 0.05, "manual 2.2.3.2", under_change=STAYS)
INNER_LEVEL = level("inner_level", "Inner water level during high water. Blank: from the loads.", "binnenwaterstand",
                    0.1, "manual 3.3.7.7", under_change=STAYS)
CRITICAL_LEVEL = level("critical_level", "Outer level at which the open structure floods the land, if known."
                       " It replaces inflow, storage and bed protection.", "kritieke_waterstand", 0.0, "manual B",
                       under_change=STAYS)

OPENING = (
    Column("inflow_model", "How water flows in. Blank: from inner_contact and submerged.", "instroommodel",
           kind="choice", choices={LOW_SILL: ("lage drempel",), CULVERT: ("verdronken koker", "culvert"),
                                   WALL: ("verticale wand", "hoge drempel", "wall")}, clause="manual 3.3.7",
           under_change=STAYS),
    question("inner_contact", "Inner and outer water touch when it is open.", "direct_contact", "manual 3.3.7",
             under_change=STAYS),
    question("submerged", "The whole opening lies under water.", "onder_water", "manual 3.3.7", under_change=STAYS),
    WIDTH,
    level("sill_level", "Level of the sill or floor.", "drempelhoogte", 0.1, "manual 3.3.7.8", under_change=STAYS),
    Column("flow_area", "Flow area of a culvert. Blank: from pipe_diameter.", "doorstroomoppervlak", unit="m²",
           valid=Range(0.005, 2000), spread=Spread("lognormal", sd=0.01), clause="manual 3.3.7.10", under_change=STAYS),
    Column("pipe_diameter", "Inner diameter of a pipe.", "leidingdiameter", unit="m", valid=Range(0.08, 10),
           unit_slips={"mm": 0.001}, clause="manual 3.3.7.10", under_change=STAYS),
    Column("discharge_coefficient", "Discharge coefficient of a culvert.", "afvoercoefficient", unit="-",
           valid=Range(0.1, 2), default=1.0, spread=Spread("lognormal", sd=0.2), clause="manual 3.3.7.9",
           under_change=STAYS),
)

HINTERLAND = (
    Column("storage_area", "Area that stores the inflow.", "kombergend_oppervlak", unit="m²", valid=Range(10, 5e9),
           spread=Spread("lognormal", cov=0.1), clause="manual 2.4.2", under_change=STAYS),
    Column("storage_rise", "Rise of the inner level that can be allowed.", "toegestane_peilverhoging", unit="m",
           valid=Range(0.01, 10), spread=Spread("lognormal", sd=0.1), unit_slips=LEVEL_SLIPS, clause="manual 2.4.3",
           under_change=STAYS),
    Column("storm_duration", "Mean time that the peak lasts. The default suits wind; a river flood lasts far longer.",
           "stormduur", unit="h", valid=Range(0.5, 2000), default=6.0, clause="manual 2.4.5", under_change=STAYS),
    Column("critical_discharge", "Discharge per metre that the bed protection bears. Blank: from critical_velocity.",
           "kritiek_debiet", unit="m³/s/m", valid=Range(0.001, 100), spread=Spread("lognormal", cov=0.15),
           unit_slips={"l/s/m": 0.001}, clause="manual 2.2.1", under_change=STAYS),
    Column("critical_velocity", "Flow velocity that the bed protection bears.", "kritieke_stroomsnelheid", unit="m/s",
           valid=Range(0.05, 10), clause="manual 2.2.1", under_change=STAYS),
    Column("bed_depth", "Inner water depth above the bed protection.", "waterdiepte", unit="m", valid=Range(0.01, 30),
           unit_slips=LEVEL_SLIPS, clause="manual 2.2.1", under_change=STAYS),
    Column("bed_width", "Width of the flow at the bed protection.", "stroomvoerende_breedte", unit="m",
           valid=Range(0.1, 1000), spread=Spread("lognormal", sd=0.05), clause="manual 2.2.2", under_change=STAYS),
    Column("collapse_probability", "That the structure collapses once the bed erodes. The detailed test fixes it at 1.",
           "faalkans_gegeven_erosie", kind="probability", unit="-", valid=positive(1), default=1.0,
           clause="manual 2.3.1", under_change=STAYS),
)
INFLOW_SHARE = Column("inflow_share", "Share of the storm during which water flows in.", "factor_stormduur", unit="-",
                      valid=positive(1), default=1.0, clause="manual 3.3.5", under_change=STAYS)
REPAIR = Column("repair_failure", "Probability that it cannot be shut after all.", "faalkans_herstel",
                kind="probability", unit="-", valid=positive(1), default=1.0, clause="manual 3.6.1", under_change=STAYS)
# fmt: on

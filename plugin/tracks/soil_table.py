"""The soil table, from which STBI and STBU take their layers."""

from __future__ import annotations

from typing import NamedTuple

from ..arrays import Floats
from ..columns import STAYS, Column, Range, TableSpec, positive
from ..models.constants import GRAVITY
from ..models.stability.ground import Soil
from .common_inputs import LEVEL_SLIPS, question

_WEIGHT_SLIPS = {"kg/m³": GRAVITY / 1000}

# fmt: off
SOIL_PROFILE = Column("soil_profile", "Name of the layers in the table soil.", "bodemprofiel", kind="text",
                      clause="5.2 G.2", under_change=STAYS)
SOIL = TableSpec("soil", "Level layers with their design strengths, a row each. The lowest runs on downward.", (
    Column("soil_profile", "Name of this stack of layers.", "bodemprofiel", kind="text", required=True),
    Column("layer", "Name of the layer.", "grondlaag", kind="text"),
    Column("top_level", "Top of the layer. Blank for the dike's body, which reaches up to the surface.", "bovenkant",
           unit="m+NAP", valid=Range(-100, 100), required=True, unit_slips=LEVEL_SLIPS),
    Column("wet_weight", "Unit weight below the phreatic line.", "gewicht_nat", unit="kN/m³", valid=Range(9, 25),
           required=True, unit_slips=_WEIGHT_SLIPS),
    Column("dry_weight", "Unit weight above it. Blank: the same.", "gewicht_droog", unit="kN/m³", valid=Range(1, 25),
           unit_slips=_WEIGHT_SLIPS),
    Column("friction_angle", "Makes the layer drained. With strength_ratio too, only above the phreatic line.",
           "wrijvingshoek", ("phi",), unit="degrees", valid=Range(0, 50)),
    Column("cohesion", "Drained cohesion.", "cohesie", unit="kPa", valid=Range(0, 300)),
    Column("dilatancy", "Angle of dilatancy. Blank: 0, which gives the lowest strength.", "dilatantiehoek", ("psi",),
           unit="degrees", valid=Range(0, 50)),
    Column("strength_ratio", "S of SHANSEP; makes the layer undrained.", "schuifsterkteratio", unit="-",
           valid=positive(1)),
    Column("strength_exponent", "m of SHANSEP.", "sterktetoename_exponent", unit="-", valid=Range(0, 1)),
    Column("pop", "Yield stress less the daily effective stress.", unit="kPa", valid=Range(0, 300)),
    question("aquifer", "The layer is in touch with the outside water. The highest such layer counts.", "watervoerend",
             ""),
), aliases=("bodem", "grondlagen"))
# fmt: on


class SoilProfile(NamedTuple):
    soils: list[Soil]
    tops: Floats
    """From the top down; the first may be infinite."""
    aquifer_top: float
    """NaN without one."""
    rules_out_aquifer: bool = False
    """Each drained layer below the first is said to be none, or the layers were confirmed."""
    names: tuple[str, ...] = ()

"""Ranges and inputs that several tracks share.

A range is a check on plausibility, to catch a wrong unit or a no-data value. It is no limit of a model.
"""

from __future__ import annotations

from ..columns import Column, Range, Spread
from ..reliability.systems import ACCURACY

LEVEL = Range(-20, 100)  # m+NAP; the Meuse enters the country at about 50
LEVEL_SLIPS = {"cm": 0.01}

WATER_LEVEL = Column(
    "water_level",
    "Outside water level at the norm. Blank: from the loads.",
    dutch="waterstand",
    aliases=("buitenwaterstand", "toetspeil"),
    unit="m+NAP",
    valid=LEVEL,
    required=True,
    from_loads=True,
    unit_slips=LEVEL_SLIPS,
)


def question(name: str, description: str, dutch: str, clause: str) -> Column:
    return Column(name, description, dutch=dutch, kind="flag", clause=clause)


def level(name: str, description: str, dutch: str, sd: float | None, clause: str) -> Column:
    spread = None if sd is None else Spread("normal", sd=sd)
    return Column(
        name, description, dutch, unit="m+NAP", valid=LEVEL, spread=spread, unit_slips=LEVEL_SLIPS, clause=clause
    )


# fmt: off
ACCURACY_INPUT = Column("accuracy", "Standard error in β at which sampling stops.", "nauwkeurigheid", unit="-",
                        valid=Range(0.001, 0.02), default=ACCURACY)
EXPOSURE = (
    question("sheltered", "No waves reach it.", "afgeschermd", "2.3"),
    Column("orientation", "Normal towards the water, clockwise from north. Blank: from the map.",
           "orientatie_kunstwerk",
           unit="degrees", valid=Range(0, 360), clause="2.3"),
    ACCURACY_INPUT,
)
INNER_SLOPE = Column("inner_slope", "The n of 1:n. Blank: from the profile.", "binnentalud", unit="-", valid=Range(0.5,
                     50))
OUTER_SLOPE = Column("outer_slope", "The n of 1:n. Blank: from the profile.", "buitentalud", unit="-", valid=Range(0.5,
                     50))
CREST_WIDTH = Column("crest_width", "Blank: from the profile.", "kruinbreedte", unit="m", valid=Range(0, 200))
WATER_DENSITY = Column("water_density", "Density of the water; 1025 for sea water.", "dichtheid_water", unit="kg/m³",
                       valid=Range(995, 1035))
CLAY_THICKNESS = Column("clay_thickness", "Thickness of the clay under the grass, the sod included.", "kleilaagdikte",
                        unit="m", valid=Range(0, 10), unit_slips=LEVEL_SLIPS)
# fmt: on

"""Ranges and inputs that several tracks share.

A range is a check on plausibility, to catch a wrong unit or a no-data value. It is no limit of a model.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..columns import AT_THE_NORM, RISES, STAYS, Column, Level, Range, Spread
from ..reliability.systems import ACCURACY

LEVEL = Range(-20, 100)  # m+NAP; the Meuse enters the country at about 50
BED_LEVEL = Range(-80, 100)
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
    under_change=RISES | AT_THE_NORM,
    symbol="h",
    drawn_as=Level.WATER,
)


def check_inputs(inputs: Sequence[Column]) -> None:
    """A mistake in a declaration must show on import, not as a wrong verdict."""
    if silent := [column.name for column in inputs if column.under_change is None]:
        raise ValueError(f"{', '.join(silent)} must say what becomes of it under a sweep: give under_change")
    conditions = [each for column in inputs for each in (column.needed, column.applies) if each is not None]
    known = {each.name for column in inputs for each in (column, *column.spread_columns())}
    if unknown := {name for each in conditions for name in each.columns} - known:
        raise ValueError(f"a condition names {', '.join(sorted(unknown))}, which is no input")


def question(name: str, description: str, dutch: str, clause: str, **more: Any) -> Column:
    return Column(name, description, dutch=dutch, kind="flag", clause=clause, **more)


def distance(name: str, description: str, dutch: str, clause: str, **more: Any) -> Column:
    return Column(name, description, dutch, unit="m", valid=Range(0, 5000), clause=clause, **more)


def level(name: str, description: str, dutch: str, sd: float | None, clause: str, **more: Any) -> Column:
    spread = None if sd is None else Spread("normal", sd=sd)
    return Column(
        name,
        description,
        dutch,
        unit="m+NAP",
        valid=LEVEL,
        spread=spread,
        unit_slips=LEVEL_SLIPS,
        clause=clause,
        **more,
    )


# fmt: off
ACCURACY_INPUT = Column("accuracy", "Standard error in β at which sampling stops.", "nauwkeurigheid", unit="-",
                        valid=Range(0.001, 0.02), default=ACCURACY, under_change=STAYS)
EXPOSURE = (
    question("sheltered", "No waves reach it.", "afgeschermd", "2.3", under_change=STAYS, of_structure=True),
    Column("orientation", "Normal towards the water, clockwise from north. Blank: from the map.",
           "orientatie_kunstwerk",
           unit="degrees", valid=Range(0, 360), clause="2.3", under_change=STAYS),
    ACCURACY_INPUT,
)
INNER_SLOPE = Column("inner_slope", "The n of 1:n. Blank: from the profile.", "binnentalud", unit="-",
                     valid=Range(0.5, 50), under_change=STAYS, symbol="n_in")
OUTER_SLOPE = Column("outer_slope", "The n of 1:n. Blank: from the profile.", "buitentalud", unit="-",
                     valid=Range(0.5, 50), under_change=STAYS, symbol="n")
CREST_WIDTH = Column("crest_width", "Blank: from the profile.", "kruinbreedte", unit="m", valid=Range(0, 200),
                     under_change=STAYS, symbol="B")
WATER_DENSITY = Column("water_density", "Density of the water; 1025 for sea water.", "dichtheid_water", unit="kg/m³",
                       valid=Range(995, 1035), under_change=STAYS, symbol="ρ_w")
CLAY_THICKNESS = Column("clay_thickness", "Thickness of the clay under the grass, the sod included.", "kleilaagdikte",
                        unit="m", valid=Range(0, 10), unit_slips=LEVEL_SLIPS, under_change=STAYS, symbol="d")
# fmt: on

"""Ranges and inputs that several tracks share.

A range is a check on plausibility, to catch a wrong unit or a no-data value. It is no limit of a model.
"""

from __future__ import annotations

from ..columns import Column, Range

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

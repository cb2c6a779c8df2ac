"""Tables that a track adds to an assessment, beside its verdicts."""

from __future__ import annotations

from typing import NamedTuple


class FurtherTable(NamedTuple):
    name: str
    title: str
    numbers: tuple[str, ...] = ()
    """Its columns of numbers that may be blank throughout, which a file cannot tell from text."""


FRAGILITY = FurtherTable("fragility", "Fragility curves")
"""Only where a run asks for it."""
LINES = "lines"
"""Points of lines along the dike, which become a layer instead of a table."""

"""The columns of the table `steps`, and how a file stores them."""

from __future__ import annotations

from ..formats.sql_tables import Folding

WORDS = ("clause", "quantity", "unit", "outcome", "source")
COLUMNS = (
    "trajectory", "track", "section", "structure", "cross_section", "scenario", "row",
    "clause", "quantity", "value", "unit", "limit", "outcome", "source",
)  # fmt: skip
FOLDING = Folding(COLUMNS[:7], WORDS)

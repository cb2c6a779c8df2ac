"""What an edit asks of a study's tables, before anything is written."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

Cells = dict[str, Any]
"""By column; a shape goes under `geometry`, and None is a blank."""


class Refused(Exception):
    """The edit cannot be made. The text tells the user why."""


@dataclass
class TableChanges:
    """Rows go by their position in the layer, from 1, as in every message about them."""

    updated: dict[int, Cells] = field(default_factory=dict)
    copied: list[tuple[int, Cells]] = field(default_factory=list)
    """New rows: each is an old one as it was before the edit, with these cells changed."""
    deleted: list[int] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.updated or self.copied or self.deleted)

    def spread(self, row: int, versions: list[Cells]) -> None:
        """The row becomes the first of these, and a copy each of the others."""
        self.updated[row] = versions[0]
        self.copied += [(row, cells) for cells in versions[1:]]


@dataclass
class Changes:
    summary: str
    tables: dict[str, TableChanges] = field(default_factory=lambda: defaultdict(TableChanges))
    notes: list[str] = field(default_factory=list)
    """What the user must know about the data."""

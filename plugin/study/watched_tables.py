"""A study's tables, which note who asks for them: a track's verdicts depend on every table that it consulted."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..formats.table import Table


@dataclass
class Consulted:
    directly: set[str] = field(default_factory=set)
    through_others: set[str] = field(default_factory=set)
    """By the tracks whose verdicts it leans on."""

    @property
    def names(self) -> set[str]:
        return self.directly | self.through_others


class WatchedTables(dict[str, Table]):
    def __init__(self, *tables: Any) -> None:
        super().__init__(*tables)
        self.consulted = Consulted()

    @contextmanager
    def watched(self) -> Iterator[Consulted]:
        outer, self.consulted = self.consulted, Consulted()
        try:
            yield self.consulted
        finally:
            self.consulted = outer

    def __getitem__(self, name: str) -> Table:
        self.consulted.directly.add(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        self.consulted.directly.add(name)
        return super().get(name, default)

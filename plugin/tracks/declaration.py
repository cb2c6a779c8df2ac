"""What a track is. From this one declaration come its algorithm, template, validation, help and reference."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from ..columns import Column
from .cases import Cases, Outcomes
from .length_effect import LengthEffect


@dataclass(frozen=True)
class Calculation:
    inputs: tuple[Column, ...]
    compute: Callable[[Cases], Outcomes]
    summary: str
    scenario_clause: str
    """Where the regulation weighs this track's scenarios."""
    needs_orientation: bool = False
    parts: tuple[str, ...] = ()
    """The columns that name a row as one part of a whole, such as a gate of a lock."""
    needs_load_lines: bool = False
    """The track integrates over the whole exceedance line, and can give fragility curves."""

    @property
    def reads_loads(self) -> bool:
        return self.needs_load_lines or any(column.from_loads for column in self.inputs)


@dataclass(frozen=True)
class Track:
    code: str
    name: str
    dutch: str
    chapter: int
    group: int
    """1 and 2 are assembled by probability, 3 and 4 by category; 5 is indirect (clause 2.1)."""
    omega: float | None = None
    """Share of the failure budget on a dike trajectory (table 2-2)."""
    dune_omega: float = 0.0
    shares_budget_with: str = ""
    length_effect: LengthEffect | None = None
    at_structures: bool = False
    pass_or_fail_factor: float | None = None
    """Set where a probability only passes or fails, against this multiple of the norm."""
    calculation: Calculation | None = None
    """Without one, the track takes its outcomes from the `results` table alone."""

    @property
    def table(self) -> str:
        return self.code.lower()

    @property
    def is_direct(self) -> bool:
        return self.group != 5

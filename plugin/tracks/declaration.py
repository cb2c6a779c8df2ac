"""What a track is. From this one declaration come its algorithm, template, validation, help and reference."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Callable, Literal, NamedTuple

from ..arrays import Flags, Floats
from ..columns import Column
from ..geometry.profile import Profiles
from .cases import Cases, Outcomes
from .checks import InputCheck, LikeProfile
from .length_effect import LengthEffect

if TYPE_CHECKING:
    from .object_walk import ObjectRules

RowTest = Callable[[Callable[[str], Flags]], Flags]
"""Picks rows, given a function that says where a column is filled."""


@dataclass(frozen=True)
class Site:
    """What a track measures on the map. Each row that needs it is judged at every such site along it."""

    kind: Literal["profile", "exit", "channel", "transect"]
    wanted: RowTest
    side: slice = field(default_factory=lambda: slice(None))
    """The points of a profile that must be free of doubt."""
    measures: Mapping[str, Callable[[Profiles], Floats]] = field(default_factory=dict)
    """The inputs whose blanks a profile fills."""


class Limit(NamedTuple):
    probability: float
    clause: str
    per_kilometre: bool


@dataclass(frozen=True)
class Calculation:
    inputs: tuple[Column, ...]
    compute: Callable[[Cases], Outcomes]
    summary: str
    scenario_clause: str
    """Where the regulation weighs this track's scenarios."""
    checks: tuple[InputCheck, ...] = ()
    like_profile: tuple[LikeProfile, ...] = ()
    """Beyond the inputs that the site measures."""
    needs_orientation: bool = False
    parts: tuple[str, ...] = ()
    """The columns that name a row as one part of a whole, such as a gate of a lock."""
    needs_load_lines: bool = False
    """The track integrates over the whole exceedance line, and can give fragility curves."""
    probabilistic_if: tuple[str, str] | None = None
    """A column and its value that make one row do so, and keep its inputs as means with their spreads."""
    wants_loads: RowTest | None = None
    """Without this, every row with a blank that the loads can fill."""
    site: Site | None = None
    zone_edges: tuple[str, ...] = ()
    """The columns with the levels of a revetment zone. Zones are judged apart; a polygon may lie beside the line."""
    loaded_slope: Callable[[Cases], tuple[Floats, Floats]] | None = None
    """The levels between which the zones of all tracks that have this should together cover the outer slope."""
    negligible_below: Limit | None = None
    """For an indirect track that computes a probability."""
    task_size: int = 5000
    """Sections or structures that are computed together: about a second's work at most."""

    def input(self, name: str) -> Column:
        return next(column for column in self.inputs if column.name == name)

    @property
    def profile_comparisons(self) -> tuple[LikeProfile, ...]:
        measures = {} if self.site is None else self.site.measures
        return (*map(LikeProfile, measures, measures.values()), *self.like_profile)

    @property
    def meets_waves(self) -> bool:
        return any(column.name == "orientation" for column in self.inputs)

    @property
    def reads_loads(self) -> bool:
        return self.needs_load_lines or self.wants_loads is not None or any(column.from_loads for column in self.inputs)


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
    objects: ObjectRules | None = None
    """In place of a calculation, where the track's table is a map of objects."""

    @property
    def inputs(self) -> tuple[Column, ...]:
        rules = self.calculation or self.objects
        return () if rules is None else rules.inputs

    @property
    def summary(self) -> str:
        rules = self.calculation or self.objects
        return "" if rules is None else rules.summary

    @property
    def table(self) -> str:
        return self.code.lower()

    @property
    def is_direct(self) -> bool:
        return self.group != 5

"""What a track is. From this one declaration come its algorithm, template, validation, help and reference."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Callable, NamedTuple

from ..arrays import Floats
from ..columns import Column, TableSpec
from .cases import Cases, Outcomes
from .checks import BlankIsNo, InputCheck, LikeProfile
from .common_inputs import check_inputs
from .further_tables import FurtherTable
from .length_effect import LengthEffect
from .sites import AtProfiles, RowTest, Sites
from .steps import Quantity

if TYPE_CHECKING:
    from .object_walk import ObjectRules

DUNE = "dune"
"""The cover that a trajectory of dunes is expected to have."""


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
    same_in_all_tracks: tuple[str, ...] = ()
    """Choices that describe the structure itself. It is a doubt if another track's table has another answer."""
    needs_load_lines: bool = False
    """The track integrates over the whole exceedance line, and can give fragility curves."""
    probabilistic_if: tuple[str, str] | None = None
    """A column and its value that make one row do so, and keep its inputs as means with their spreads."""
    wants_loads: RowTest | None = None
    """Without this, every row with a blank that the loads can fill."""
    site: Sites | None = None
    side_tables: tuple[TableSpec, ...] = ()
    """Tables of the study that its rows name."""
    tables: tuple[FurtherTable, ...] = ()
    quantities: tuple[Quantity, ...] = ()
    """Its steps that have a symbol."""
    cover: str = ""
    """What its input `present` asks about. Tracks with the same cover must agree on where it lies."""
    zone_edges: tuple[str, ...] = ()
    """The columns with the levels of a revetment zone. Zones are judged apart; a polygon may lie beside the line."""
    loaded_slope: Callable[[Cases], tuple[Floats, Floats]] | None = None
    """The levels between which the zones of all tracks that have this should together cover the outer slope."""
    negligible_below: Limit | None = None
    """For an indirect track that computes a probability."""
    task_size: int = 5000
    """Sections or structures that are computed together: about a second's work at most."""

    def __post_init__(self) -> None:
        check_inputs(self.inputs)

    def input(self, name: str) -> Column:
        return next(column for column in self.inputs if column.name == name)

    @property
    def profile_comparisons(self) -> tuple[LikeProfile, ...]:
        measures = self.site.measures if isinstance(self.site, AtProfiles) else {}
        return (*map(LikeProfile, measures, measures.values()), *self.like_profile)

    @property
    def meets_waves(self) -> bool:
        return any(column.name == "orientation" for column in self.inputs)

    @property
    def reads_loads(self) -> bool:
        return self.needs_load_lines or self.wants_loads is not None or any(column.from_loads for column in self.inputs)


class Route(NamedTuple):
    """One way through a track that has an entry of its own in the toolbox."""

    identifier: str
    title: str
    page: str
    """Of the manual."""
    inputs: tuple[str, ...]
    help: str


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
    routes: tuple[Route, ...] = ()
    is_usual: bool = False
    """Nearly every study has it, so a dialog offers its table first."""
    load_per_tide: bool = False
    """Its design point is that of one high water, not of the year's highest."""
    in_test_per_trajectory: bool = False
    """Clause 2.4 names it beside the tracks of groups 1 and 2."""
    generic_in_boi: bool = True
    """BOI has a mechanism of this code."""

    @property
    def inputs(self) -> tuple[Column, ...]:
        rules = self.calculation or self.objects
        return () if rules is None else rules.inputs

    @property
    def shared_inputs(self) -> tuple[Column, ...]:
        """Those that it takes from the layer of structures, where its own rows are blank."""
        return tuple(each for each in self.inputs if each.of_structure and self.at_structures)

    @property
    def doubted_if_blank(self) -> set[str]:
        checks = () if self.calculation is None else self.calculation.checks
        checked = {each.column.name for each in checks if isinstance(each, BlankIsNo)}
        return checked | {each.name for each in self.inputs if each.doubted_if_blank}

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        """Its inputs and steps that have a symbol."""
        rules = self.calculation or self.objects
        inputs = (Quantity(each.name, each.unit, each.symbol, each.formulas) for each in self.inputs if each.symbol)
        return () if rules is None else (*inputs, *rules.quantities)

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

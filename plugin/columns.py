"""Declarations of input tables. Validation, templates, help and the reference page all read these."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, Flag, IntEnum, auto
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from .conditions import When

Kind = Literal["number", "probability", "norm", "flag", "text", "choice"]


def name_key(name: object) -> str:
    """A name without its letter case and separators, for matching."""
    return re.sub(r"[\s_.\-]+", "", str(name)).casefold()


@dataclass(frozen=True)
class Range:
    low: float
    high: float = math.inf
    includes_low: bool = True

    def holds(self, values: Any) -> Any:
        return ((values >= self.low) if self.includes_low else (values > self.low)) & (values <= self.high)

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"{self.low:g} or more" if self.includes_low else f"above {self.low:g}"
        return f"{'' if self.includes_low else 'above '}{self.low:g} to {self.high:g}"


def positive(high: float = math.inf) -> Range:
    return Range(0, high, includes_low=False)


@dataclass(frozen=True)
class Spread:
    """How a mean with a spread becomes a design value; without a quantile, it stays a random variable."""

    distribution: Literal["normal", "lognormal", "shifted lognormal"]
    quantile: float | None = None
    sd: float | None = None
    cov: float | None = None
    """With `sd`, the default spread of a random variable."""


class UnderChange(Flag):
    """What becomes of a typed value when a sweep raises the water or changes the norm."""

    STAYS = 0
    RISES = 1
    """A high water level, which goes up with the rest."""
    AT_THE_NORM = 2
    """It belongs to today's norm, so it gives no verdict under another."""
    WORKED_OUT = 4
    """It was found elsewhere for today's loads and norm, so it gives no verdict if either changes."""


class Helps(IntEnum):
    UP = 1
    DOWN = -1


class Level(Enum):
    """What a level or a size is in the picture of a cross-section."""

    WATER = auto()
    LOW_WATER = auto()
    EXIT = auto()
    LOWER_EDGE = auto()
    UPPER_EDGE = auto()
    COVER = auto()
    AQUIFER = auto()
    SEEPAGE_PATH = auto()


STAYS, RISES = UnderChange.STAYS, UnderChange.RISES
AT_THE_NORM, WORKED_OUT = UnderChange.AT_THE_NORM, UnderChange.WORKED_OUT
UP, DOWN = Helps.UP, Helps.DOWN


@dataclass(frozen=True)
class Column:
    name: str
    description: str
    dutch: str = ""
    aliases: tuple[str, ...] = ()
    kind: Kind = "number"
    unit: str = ""
    valid: Range | None = None
    required: bool = False
    instead: tuple[str, ...] = ()
    """Columns or layers, any of which lifts that requirement."""
    default: float | None = None
    fallback: str = ""
    """The column whose value stands in for a blank."""
    from_loads: bool = False
    """A blank takes the water level at the norm from the `loads` layer."""
    spread: Spread | None = None
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each choice, with its other spellings."""
    unit_slips: Mapping[str, float] = field(default_factory=dict)
    """Units that people use by mistake, with their size in the column's unit."""
    clause: str = ""
    per_part: bool = False
    """Where rows are the parts of one structure, each has its own value. Other inputs are given once for all."""
    of_structure: bool = False
    """It may be typed once, in the layer of structures, for all tracks that have this input."""
    asked_first: bool = False
    """A form shows it with what is needed, since its answer spares further rows."""
    doubted_if_blank: bool = False
    """For a question that the calculation itself doubts; a `BlankIsNo` among the checks says the same."""
    under_change: UnderChange | None = None
    """Every input of a track must say this: one that is forgotten would hold under any rise."""
    needed: When | None = None
    """Where a blank costs the verdict, unless the simple test settles it. Loads, map and defaults fill blanks first."""
    applies: When | None = None
    """Where a form should offer it, if that is elsewhere than where it is needed."""
    helps: Helps | None = None
    """The way in which it improves the verdict, if a search for the value that it would take makes sense."""
    in_trials: bool = True
    """It can be changed without reading the study again."""
    symbol: str = ""
    formulas: tuple[str, ...] = ()
    """By which a blank may be filled, in the symbols of the track's other inputs and steps."""
    drawn_as: Level | None = None

    @property
    def is_text(self) -> bool:
        return self.kind in ("text", "choice")

    @property
    def spellings(self) -> tuple[str, ...]:
        return tuple(name for name in (self.name, self.dutch, *self.aliases) if name)

    def spread_columns(self) -> tuple[Column, ...]:
        if self.spread is None:
            return ()
        columns = [self._beside(("sd", "std"), "Standard deviation", self.unit, Range(0))]
        columns.append(self._beside(("cov", "cv", "vc"), "Coefficient of variation", "-", Range(0, 3)))
        if self.spread.distribution == "shifted lognormal":
            columns.append(self._beside(("shift",), "Lower bound of the distribution", self.unit, Range(0)))
        return tuple(columns)

    def _beside(self, suffixes: tuple[str, ...], what: str, unit: str, valid: Range) -> Column:
        name, *aliases = (f"{stem}_{suffix}" for stem in self.spellings for suffix in suffixes)
        return Column(name, f"{what} of {self.name}.", aliases=tuple(aliases), unit=unit, valid=valid)


@dataclass(frozen=True)
class TableSpec:
    name: str
    description: str
    columns: tuple[Column, ...]
    aliases: tuple[str, ...] = ()
    is_map_layer: bool = False
    """Map layers carry many attributes of their own, so unknown columns are not worth a warning."""

    @property
    def all_columns(self) -> tuple[Column, ...]:
        return tuple(each for column in self.columns for each in (column, *column.spread_columns()))

"""Checks that a track declares beside its inputs. They run before its calculation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Protocol, Union

import numpy as np

from ..arrays import Flags, Floats
from ..columns import Column
from ..geometry.profile import Profiles
from .cases import Cases
from .doubts import Scope, assume_no

Condition = Callable[[Cases], Flags]


@dataclass(frozen=True)
class RuledOut:
    """Values that cannot be true, or that the sources rule out: no test gives a verdict on them."""

    column: str
    cause: str
    where: Condition

    def apply(self, cases: Cases) -> None:
        cases.rule_out(self.where(cases), self.column, self.cause)


@dataclass(frozen=True)
class Doubted:
    """Values that could be true, but contradict each other: the verdict stands, with a doubt."""

    sentence: str
    """It names the inputs that disagree; the doubt adds their values."""
    columns: tuple[str, ...]
    where: Condition
    scope: Scope = Scope.RELEVANT

    def apply(self, cases: Cases) -> None:
        given = {name: cases.given(name) for name in self.columns}

        def words(case: int) -> str:
            values = [f"{name} = {_shown(cases[name][case])}" for name in self.columns if given[name][case]]
            return f"{self.sentence} ({', '.join(values)})" if values else self.sentence

        cases.doubt(self.where(cases), words, self.scope)


@dataclass(frozen=True)
class BlankIsNo:
    """A question to which 'no' is the favourable answer, wherever its answer matters."""

    column: Column
    where: Condition = lambda cases: np.ones(len(cases), dtype=bool)
    scope: Scope = Scope.RELEVANT

    def apply(self, cases: Cases) -> None:
        asked = self.where(cases) & (cases.is_lead | self.column.per_part)
        assume_no(cases, self.column.name, asked, self.column.clause, self.scope)


@dataclass(frozen=True)
class LikeProfile:
    """A typed input is doubted where it is far from the lowest that the profiles on its stretch show."""

    column: str
    measure: Callable[[Profiles], Floats]
    shows: str = ""
    above: float | None = None
    """Where the input is another level than the profile's: how far above that it may lie [m]. Lower is no doubt."""
    unless: str = ""
    """An input that takes its place where it is typed."""


class OwnCheck(Protocol):
    """One that a group of tracks defines for itself."""

    @property
    def sentence(self) -> str:
        """For the manual: where it gives a doubt."""

    def apply(self, cases: Cases) -> None: ...


InputCheck = Union[RuledOut, Doubted, BlankIsNo, OwnCheck]


def _shown(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.4g}"

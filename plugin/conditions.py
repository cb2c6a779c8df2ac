"""Conditions on a row's own values, as data: a run evaluates them, and a form or a manual can put them in words."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from .arrays import Array, Flags, is_in

Values = Mapping[str, Array]
"""By column. A blank is NaN or empty text, and a flag is 1 or 0."""


class When(ABC):
    """Combine with `&` and `|`."""

    @abstractmethod
    def holds(self, values: Values) -> Flags: ...

    @abstractmethod
    def words(self) -> str: ...

    @abstractmethod
    def expression(self, seen: Collection[str]) -> str:
        """For QGIS, with flags as the text yes or no. What rests on a column that is not `seen` may hold."""

    @property
    @abstractmethod
    def columns(self) -> frozenset[str]: ...

    def alternatives(self, values: Values) -> Iterator[tuple[tuple[str, ...], Flags]]:
        """The sets of inputs that would lift it, and where."""
        return iter(())

    def __and__(self, other: When) -> When:
        return All((*_members(self, All), *_members(other, All)))

    def __or__(self, other: When) -> When:
        return AnyOf((*_members(self, AnyOf), *_members(other, AnyOf)))


@dataclass(frozen=True)
class _OnColumn(When):
    column: str

    @property
    def columns(self) -> frozenset[str]:
        return frozenset([self.column])

    def expression(self, seen: Collection[str]) -> str:
        return self._test(f'"{self.column}"') if self.column in seen else "true"

    @abstractmethod
    def _test(self, field: str) -> str: ...


class Given(_OnColumn):
    def holds(self, values: Values) -> Flags:
        return is_given(values[self.column])

    def words(self) -> str:
        return f"{self.column} is given"

    def _test(self, field: str) -> str:
        return f"{field} IS NOT NULL"


class Blank(_OnColumn):
    def holds(self, values: Values) -> Flags:
        return ~is_given(values[self.column])

    def words(self) -> str:
        return f"{self.column} is blank"

    def _test(self, field: str) -> str:
        return f"{field} IS NULL"


@dataclass(frozen=True)
class Without(Blank):
    """The first input of another way to give the same thing is blank. A refusal names that way."""

    beside: tuple[str, ...] = ()

    @property
    def columns(self) -> frozenset[str]:
        return frozenset([self.column, *self.beside])

    def alternatives(self, values: Values) -> Iterator[tuple[tuple[str, ...], Flags]]:
        yield (self.column, *self.beside), self.holds(values)


@dataclass(frozen=True)
class Is(_OnColumn):
    """A choice that is one of these, or a question that was answered "yes" or "no"."""

    answers: tuple[str, ...]

    def holds(self, values: Values) -> Flags:
        own = values[self.column]
        if own.dtype == object:
            return is_in(own, self.answers)
        return np.isin(own, [FLAG_VALUES[answer] for answer in self.answers])

    def words(self) -> str:
        return f"{self.column} is {'/'.join(self.answers)}"

    def _test(self, field: str) -> str:
        return f"coalesce({field}, '') IN ({', '.join(map(repr, self.answers))})"


class IsNot(Is):
    """A blank is not that answer either."""

    def holds(self, values: Values) -> Flags:
        return ~super().holds(values)

    def words(self) -> str:
        return f"{self.column} is not {'/'.join(self.answers)}"

    def _test(self, field: str) -> str:
        return f"NOT {super()._test(field)}"


@dataclass(frozen=True)
class Above(_OnColumn):
    limit: float

    def holds(self, values: Values) -> Flags:
        return values[self.column] > self.limit

    def words(self) -> str:
        return f"{self.column} is above {self.limit:g}"

    def _test(self, field: str) -> str:
        return f"coalesce({field} > {self.limit!r}, false)"


class NotAbove(Above):
    """A blank is not above it either."""

    def holds(self, values: Values) -> Flags:
        return ~super().holds(values)

    def words(self) -> str:
        return f"{self.column} is not above {self.limit:g}"

    def _test(self, field: str) -> str:
        return f"NOT {super()._test(field)}"


class NotZero(_OnColumn):
    """A blank is not 0 either."""

    def holds(self, values: Values) -> Flags:
        return values[self.column] != 0

    def words(self) -> str:
        return f"{self.column} is not 0"

    def _test(self, field: str) -> str:
        return f"coalesce({field} <> 0, true)"


@dataclass(frozen=True)
class Named(When):
    """A long condition, in a few words."""

    name: str
    condition: When

    @property
    def columns(self) -> frozenset[str]:
        return self.condition.columns

    def holds(self, values: Values) -> Flags:
        return self.condition.holds(values)

    def words(self) -> str:
        return self.name

    def expression(self, seen: Collection[str]) -> str:
        return self.condition.expression(seen)


@dataclass(frozen=True)
class _Combined(When):
    members: tuple[When, ...]

    @property
    def columns(self) -> frozenset[str]:
        return frozenset().union(*(each.columns for each in self.members))

    def alternatives(self, values: Values) -> Iterator[tuple[tuple[str, ...], Flags]]:
        for member in self.members:
            for names, where in member.alternatives(values):
                yield names, where & self.holds(values)

    def _listed(self, word: str) -> str:
        parts = (f"({each.words()})" if isinstance(each, _Combined) else each.words() for each in self.members)
        return f" {word} ".join(parts)


class All(_Combined):
    def holds(self, values: Values) -> Flags:
        size = len(next(iter(values.values())))
        return np.all([np.ones(size, dtype=bool), *(each.holds(values) for each in self.members)], axis=0)

    def words(self) -> str:
        return self._listed("and") or "always"

    def expression(self, seen: Collection[str]) -> str:
        parts = dict.fromkeys(each.expression(seen) for each in self.members)
        return " AND ".join(f"({each})" for each in parts if each != "true") or "true"


class AnyOf(_Combined):
    def holds(self, values: Values) -> Flags:
        return np.any([each.holds(values) for each in self.members], axis=0)

    def words(self) -> str:
        return self._listed("or")

    def expression(self, seen: Collection[str]) -> str:
        parts = dict.fromkeys(each.expression(seen) for each in self.members)
        return "true" if "true" in parts else " OR ".join(f"({each})" for each in parts)


ALWAYS = All(())
FLAG_VALUES = {"yes": 1.0, "no": 0.0}


def is_one_of(column: str, *answers: str) -> When:
    return Is(column, answers)


def is_not(column: str, *answers: str) -> When:
    return IsNot(column, answers)


def without(column: str, *beside: str) -> When:
    return Without(column, beside)


def any_given(*columns: str) -> When:
    return AnyOf(tuple(map(Given, columns)))


def none_given(*columns: str) -> When:
    return All(tuple(map(Blank, columns)))


def is_given(values: Array) -> Flags:
    return values != "" if values.dtype == object else ~np.isnan(values)


def _members(condition: When, kind: type[_Combined]) -> tuple[When, ...]:
    return condition.members if isinstance(condition, kind) else (condition,)

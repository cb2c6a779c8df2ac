"""What is wrong with the input, and where."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

_ROWS_SHOWN = 8
_WARNINGS_SHOWN = 25


@dataclass(frozen=True)
class Problem:
    layer: str
    cause: str
    rows: tuple[int, ...] = ()
    column: str = ""
    source: str = ""

    def __str__(self) -> str:
        where = [f"{self.layer} ({self.source})" if self.source else self.layer]
        if self.rows:
            where.append(f"{'row' if len(self.rows) == 1 else 'rows'} {abridged(self.rows, _ROWS_SHOWN)}")
        if self.column:
            where.append(f"column {self.column}")
        return f"{', '.join(where)}: {self.cause}"


class InputError(ValueError):
    """The study cannot be read. `problems` lists all that was found."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(list(problems))
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class OutputError(OSError):
    """The output cannot be written. An earlier output is left as it was."""


class InputWarning(UserWarning):
    """The run finished, but some input was unusable or needed interpreting."""


class Problems:
    """Collects errors and warnings, each once, so that a run can list them all together."""

    def __init__(self) -> None:
        self._errors: dict[Problem, None] = {}
        self._warnings: dict[Problem, None] = {}
        self._excused: set[Problem] = set()

    @property
    def errors(self) -> list[Problem]:
        return list(self._errors)

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self._warnings if problem not in self._errors]

    def error(self, problem: Problem) -> None:
        if problem not in self._excused:
            self._errors[problem] = None

    def excuse(self, error: Problem) -> None:
        """From now on it is a warning."""
        self._errors.pop(error, None)
        self._excused.add(error)
        self.warn(error)

    def warn(self, problem: Problem) -> str:
        """Note a warning, and give its text for use as a verdict's reason."""
        self._warnings[problem] = None
        return str(problem)

    @contextmanager
    def apart(self) -> Iterator[Collection[Problem]]:
        """The warnings of this block are collected in what it gives, and not here."""
        outer, self._warnings = self._warnings, {}
        try:
            yield self._warnings
        finally:
            self._warnings = outer

    def raise_errors(self) -> None:
        if self._errors:
            raise InputError(list(self._errors))

    def messages(self) -> list[str]:
        """The first warnings, as many as fit a log."""
        shown = [str(problem) for problem in self.warnings[:_WARNINGS_SHOWN]]
        rest = len(self.warnings) - len(shown)
        return [*shown, f"... and {rest} more"] if rest else shown

    def emit(self) -> None:
        if self._warnings:
            warnings.warn("\n".join(self.messages()), InputWarning, stacklevel=3)


def abridged(items: Sequence[object], most: int) -> str:
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"


def suggestion(word: str, known: Iterable[str], closeness: float = 0.7) -> str:
    """' (did you mean x?)' where a known word is close, else nothing."""
    by_lower = {option.lower(): option for option in known}
    close = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=closeness)
    return f" (did you mean {by_lower[close[0]]}?)" if close else ""

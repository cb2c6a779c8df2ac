"""The doubts and unanswered questions of an assessment, gathered so that a hundred alike take one line."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from ..problems import abridged
from ..tracks.doubts import ASSUMPTION
from ..tracks.quantities import CONFIRMED_DOUBT, DOUBT
from ..tracks.registry import BY_CODE
from ..tracks.steps import Quantity
from .tables import Place, Tables, text

_KINDS_SHOWN = 5
_FIGURE = re.compile(r"(?<![\w.])[-+]?\d+(\.\d+)?(e[-+]?\d+)?")
_INPUT_ROW = re.compile(r"[^:]*, rows? \d[^:]*: ")
_THE_REST = re.compile(r"\.\.\. and \d+ more")


class Alike(NamedTuple):
    """Sentences about one track that differ in their figures at most."""

    track: str
    sentence: str
    """The first of them."""
    places: list[Place]


def has_doubt(verdicts: pd.DataFrame) -> pd.Series:
    """Older assessments lack the column."""
    return verdicts["doubt"].notna() if "doubt" in verdicts else pd.Series(False, verdicts.index, dtype=bool)


def doubt_of(verdict: object) -> str:
    """Of a row of any table of verdicts."""
    return text(getattr(verdict, "doubt", None))


def doubted(assessment: Tables) -> dict[Place, str]:
    return {
        _place(row): row.doubt
        for verdicts in (assessment.sections, assessment.structures)
        for row in verdicts[has_doubt(verdicts)].itertuples()
    }


def open_doubts(doubts: dict[Place, str], steps: pd.DataFrame | None = None) -> list[Alike]:
    """The column `doubt` has only the first few of a verdict; the steps have them all."""
    found = [
        (place, _INPUT_ROW.sub("", line, count=1))
        for place, lines in doubts.items()
        for line in lines.split("\n")
        if not _THE_REST.fullmatch(line)
    ]
    return _gathered([*found, *(each for each in _sentences(steps, DOUBT) if each[0] in doubts)])


def confirmed_doubts(steps: pd.DataFrame) -> list[Alike]:
    return _gathered(_sentences(steps, CONFIRMED_DOUBT))


def taken_as_no(steps: pd.DataFrame) -> list[Alike]:
    """The questions that nobody answered, each with its column's name as the sentence."""
    rows = steps[steps["source"] == ASSUMPTION].itertuples()
    return _gathered((_place(row), row.quantity) for row in rows if is_question(text(row.track), row.quantity))


def is_question(track: str, quantity: str) -> bool:
    return track in BY_CODE and any(each.name == quantity and each.kind == "flag" for each in BY_CODE[track].inputs)


def summary_lines(assessment: Tables) -> list[str]:
    """The most frequent kinds, in English."""
    doubts = doubted(assessment)
    if not doubts:
        return []
    kinds, several = open_doubts(doubts), len(assessment.trajectories) > 1
    lines = [f"Verdicts with a doubt: {len(doubts)}. Correct the input, or set confirmed on its row."]
    for track, sentence, places in kinds[:_KINDS_SHOWN]:
        names = [f"{each.trajectory}/{each.unit}" if several else each.unit for each in places]
        lines.append(f"Open doubt about {track} at {abridged(names, 3)}: {sentence}")
    if len(kinds) > _KINDS_SHOWN:
        lines.append(f"Other kinds of doubt: {len(kinds) - _KINDS_SHOWN}. The report lists them all.")
    return lines


def _place(row: object) -> Place:
    """A structure's row also names the section that holds it."""
    trajectory, track, section, structure = (text(getattr(row, name, None)) for name in Place._fields)
    return Place(trajectory, track, "" if structure else section, structure)


def _sentences(steps: pd.DataFrame | None, quantity: Quantity) -> Iterator[tuple[Place, str]]:
    for row in () if steps is None else steps[steps["quantity"] == quantity.label].itertuples():
        yield _place(row), text(row.outcome)


def _gathered(found: Iterable[tuple[Place, str]]) -> list[Alike]:
    kinds: dict[tuple[str, str], tuple[str, dict[Place, None]]] = {}
    for place, sentence in found:
        kinds.setdefault((place.track, _FIGURE.sub("0", sentence)), (sentence, {}))[1][place] = None
    alike = [Alike(track, sentence, list(places)) for (track, _), (sentence, places) in kinds.items()]
    return sorted(alike, key=lambda each: -len(each.places))

"""The report's lists of doubts, and of the questions that nobody answered."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from ...language import tr, tr_message
from ...problems import abridged
from ...results.doubts import Alike, confirmed_doubts, open_doubts, taken_as_no
from ...results.tables import Place
from ..explaining import quantity_name
from .markup import NAME, NUMBER, WORDS, Heading, Html, table, tag

_PLACES_SHOWN = 6


def doubts_html(doubts: Mapping[Place, str], steps: pd.DataFrame) -> Iterator[Html]:
    """Of one trajectory."""
    if found := open_doubts(dict(doubts), steps):
        yield tag("h3", tr("Open doubts"))
        note = tr(
            "The rest of the study contradicts this input. Correct it, or set confirmed on its row. Doubts that differ"
            " only in their figures share a line, which gives those of the first."
        )
        yield tag("p", note, kind="doubt")
        yield _table(found, tr("Doubt"), _sentence)
    if found := confirmed_doubts(steps):
        yield tag("h3", tr("Confirmed doubts"))
        yield _table(found, tr("Doubt"), _sentence)
    if found := taken_as_no(steps):
        yield tag("h3", tr("Unanswered questions that count as no"))
        yield _table(found, tr("Question"), lambda each: quantity_name(each.track, each.sentence))


def _sentence(alike: Alike) -> str:
    return tr_message(alike.sentence)


def _table(found: list[Alike], title: str, words: Callable[[Alike], str]) -> Html:
    headings = [Heading(tr("Track")), Heading(title, WORDS), Heading(tr("Section or structure"), NAME)]
    rows = [
        (
            each.track,
            words(each),
            tr_message(abridged([place.unit for place in each.places], _PLACES_SHOWN)),
            str(len(each.places)),
        )
        for each in found
    ]
    return table([*headings, Heading(tr("Verdicts"), NUMBER)], rows)

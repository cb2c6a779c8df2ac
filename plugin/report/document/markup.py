"""The pieces of HTML that the report is made of. Text is escaped unless it is `Html`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

import pandas as pd

from ...chances import one_in, unbroken
from ...language import tr
from ...results.legend import in_words
from ...results.tables import text
from ..pictures.palette import fill_of, ink_on

NUMBER, NAME, WORDS = "number", "name", "words"


class Html(str):
    """Markup of our own."""


class Heading(NamedTuple):
    title: str
    kind: str = ""
    """The class of the column's cells."""


def tag(name: str, *content: str, **attributes: str) -> Html:
    """Write `kind` for the attribute `class`."""
    given = {"class" if key == "kind" else key: value for key, value in attributes.items() if value}
    opening = "".join(f' {key}="{escape(value)}"' for key, value in given.items())
    return Html(f"<{name}{opening}>{joined(content)}</{name}>")


def joined(parts: Iterable[str]) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts))


def table(headings: Sequence[Heading], rows: Iterable[Sequence[str]]) -> Html:
    """Without the columns in which no row has anything."""
    rows = list(rows)
    used = [index for index in range(len(headings)) if any(row[index] for row in rows)]
    head = tag("tr", *(tag("th", headings[index].title, kind=headings[index].kind) for index in used))
    body = (tag("tr", *(tag("td", row[index], kind=headings[index].kind) for index in used)) + "\n" for row in rows)
    return tag("table", tag("thead", head), tag("tbody", *map(Html, body))) if rows else Html()


def chip(framework: str, category: object, provisional: bool = False, whole: bool = False) -> Html:
    """A category on its colour, and words for an abbreviation. `whole` is for a trajectory's letter."""
    if not (name := text(category)):
        return Html()
    fill = fill_of(framework, name.removesuffix("t") + "v" if name.endswith("t") else name, whole)
    kind = "category provisional" if provisional else "category"
    words = "" if whole or in_words(name) == name else f" {in_words(name)}"
    return joined([tag("span", name, kind=kind, style=f"background:{fill};color:{ink_on(fill)}"), words])


def chance(probability: Any) -> str:
    return "" if pd.isna(probability) else "0" if probability == 0 else f"{probability:.2e}"


def once_in(probability: Any) -> str:
    """As the law writes a norm."""
    if pd.isna(probability) or probability <= 0:
        return "–"
    return unbroken(one_in(probability))


def stretch(start: Any, end: Any) -> str:
    """In metres."""
    return "" if pd.isna(start) else f"{start:.0f}" if start == end else f"{start:.0f}–{end:.0f}"


def finality(provisional: bool) -> str:
    return tr("provisional") if provisional else tr("final")

"""How the dock names places and verdicts."""

from __future__ import annotations

from html import escape

import pandas as pd

from ..chances import unbroken
from ..language import language, tr, tr_message
from ..report.document.wording import doubt_count
from ..report.pictures.palette import as_hex, meaning_of
from ..results.doubts import doubt_of
from ..results.expressions import figure
from ..results.headline import grounds, norms
from ..results.legend import DOUBT_COLOUR, in_words
from ..results.tables import Place, text
from ..tracks.registry import BY_CODE
from .widgets import chip


def track_name(code: str) -> str:
    return BY_CODE[code].dutch if language() == "nl" else BY_CODE[code].name


def unit_name(place: Place) -> str:
    if place.unit:
        return place.structure or tr("section {name}").format(name=place.section)
    return tr("whole track")


def place_name(place: Place) -> str:
    if not place.track:
        return place.structure or tr("Trajectory {name}").format(name=place.trajectory)
    return f"{place.track}, {unit_name(place)}"


def stretch(start: float, end: float) -> str:
    """In km."""
    return "–".join(f"{each / 1000:.3f}" for each in dict.fromkeys((start, end)))


def probability_figure(probability: float | None) -> str:
    return "" if probability is None else figure(float(probability), 3)


def per_year(probability: float | None) -> str:
    """Nothing for 0, which stands for negligible."""
    shown = probability_figure(probability or None)
    return shown and tr("{value} per year").format(value=shown)


def short_verdict(framework: str, category: str, probability: float | None, whole: bool = False) -> str:
    """As HTML."""
    words = "" if in_words(category) == category else in_words(category)
    return f"{chip(framework, category, whole)} {escape(per_year(probability) or words)}"


def headline(framework: str, verdict: pd.Series, doubts: int) -> str:
    """As HTML: a trajectory's letter, what sets it, and its norms."""
    category = verdict["category"]
    parts = [f"{chip(framework, category, True)} {escape(meaning_of(framework, category, True).partition(': ')[2])}"]
    parts += [f"<b>{escape(tr('provisional'))}</b>"] if verdict["provisional"] else []
    parts += [doubt_chip(doubt_count(doubts))] if doubts else []
    parts += [escape(unbroken(tr_message(each))) for each in (*grounds(framework, verdict), *norms(verdict))]
    return " · ".join(parts)


def doubt_chip(words: str) -> str:
    """As HTML."""
    return f'<b style="background-color: {as_hex(DOUBT_COLOUR)}; color: white">&nbsp;{escape(words)}&nbsp;</b>'


def heading(framework: str, place: Place, verdict: pd.Series) -> str:
    """As HTML: whose verdict it is, and what it is."""
    category, whole = text(verdict["category"]), not place.track
    where = [track_name(place.track)] if place.track else []
    if place.unit:
        ends = [verdict["chainage_m"]] * 2 if place.structure else [verdict["start_m"], verdict["end_m"]]
        where.append(f"km\N{NO-BREAK SPACE}{stretch(*ends)}")
    meaning = meaning_of(framework, category, whole).partition(": ")[2]
    chances = (
        [unbroken(tr_message(each)) for each in grounds(framework, verdict)]
        if whole
        else [per_year(verdict["probability"])]
    )
    notes = [meaning, *chances, tr("provisional") if verdict.get("provisional") else ""]
    if text(verdict.get("test")):
        notes.append(tr("test: {kind}").format(kind=tr_message(verdict["test"])))
    if text(verdict.get("category_table_28_1")) not in ("", category):
        notes.append(f"{tr('by table 28-1')}: {verdict['category_table_28_1']}")
    first = f"<b>{escape(place_name(place))}</b>" + "".join(f" · {escape(each)}" for each in where)
    coloured = chip(framework, category, whole) if category else ""
    second = f"{coloured} {escape(' · '.join(filter(None, notes)))}"
    return f"{first}<br>{second} {doubt_chip(tr('doubt'))}" if doubt_of(verdict) else f"{first}<br>{second}"

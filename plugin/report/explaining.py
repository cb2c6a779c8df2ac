"""A verdict's steps as a table, in the plain HTML that both Qt and a browser show."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from html import escape
from typing import Any, NamedTuple

import pandas as pd

from ..columns import Column
from ..language import language, tr, tr_message
from ..results import formulas
from ..results.doubts import is_question
from ..results.expressions import figure, symbol_html
from ..results.formulas import Worked
from ..results.legend import DOUBT_COLOUR
from ..results.tables import text
from ..tracks.quantities import CROSS_SECTION_PROBABILITY, DOUBT
from ..tracks.registry import BY_CODE
from .pictures.palette import as_hex

_HEADING, _RULE, _MUTED = "#e8edf2", "#d5dae0", "#555555"
_SHADES = {"map": "#dcecf9", "default": "#fdf0d5", "assumption": "#fdf0d5"}
_CELL = f'valign="top" style="border-bottom: 1px solid {_RULE}"'


class Explained(NamedTuple):
    step: Any
    """A row of the table `steps`."""
    symbol: str
    worked: Worked | None


class _Cells(NamedTuple):
    """As HTML."""

    clause: str
    quantity: str
    value: str
    limit: str
    outcome: str
    origin: str


def steps_html(steps: pd.DataFrame, track_steps: pd.DataFrame | None = None, narrow: bool = False) -> str:
    """One verdict's steps. `track_steps`, of its track on its trajectory, give the formulas the norm, a and b.

    `narrow` folds the six columns into three.
    """
    titles = [tr("Clause"), tr("Step"), tr("Value"), tr("Limit"), tr("Outcome"), tr("Origin")][: 3 if narrow else 6]
    head = "".join(f'<th align="left" bgcolor="{_RULE}">{escape(title)}</th>' for title in titles)
    rows, last = [], ""
    for each in explained(steps, track_steps):
        heading = _heading(each.step)
        if heading != last:
            shown = escape(heading or tr("Verdict"))
            rows.append(f'<tr><td colspan="{len(titles)}" bgcolor="{_HEADING}"><b>{shown}</b></td></tr>')
        rows.append((_narrow_row if narrow else _row)(_cells(each), _SHADES.get(text(each.step.source), "")))
        last = heading
    return (
        '<table class="steps" width="100%" cellspacing="0" cellpadding="3">'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
    )


def explained(steps: pd.DataFrame, track_steps: pd.DataFrame | None = None) -> Iterator[Explained]:
    """A formula sees the steps of its own input row, and those that belong to no row."""
    shared = {} if track_steps is None else formulas.symbols_of_track(track_steps["quantity"], track_steps["value"])
    for _, own in itertools.groupby(steps.itertuples(index=False), lambda step: text(step.cross_section)):
        by_row: dict[Any, dict[str, float]] = {}
        for step in own:
            term = formulas.term_of(text(step.track), step.quantity)
            if term is None or pd.isna(step.value):
                yield Explained(step, "", None)
                continue
            known = shared if pd.isna(step.row) else by_row.setdefault(step.row, {})
            value, found = float(step.value), None
            if term.label == CROSS_SECTION_PROBABILITY.label:
                found, value = formulas.weighed(value, list(by_row.values())), max(value, shared.get(term.symbol, 0.0))
            elif step.source not in ("input", "settings"):
                # The parts of a structure give what they share once, with the first.
                seen = {name: each for row in reversed(by_row.values()) for name, each in row.items()} | shared
                found = formulas.worked(term, value, seen | known)
            known[term.symbol] = value
            yield Explained(step, term.symbol, found)


def cross_sections(steps: pd.DataFrame) -> list[str]:
    return [name for name in dict.fromkeys(map(text, steps["cross_section"])) if name]


def governing_cross_section(steps: pd.DataFrame, reason: str) -> str:
    """That which the verdict's reason names, else that with the highest probability; empty if there is none."""
    names = cross_sections(steps)
    named = [name for name in names if all(f"{part}:" in reason or f"{part}," in reason for part in name.split(", "))]
    totals = steps[(steps["quantity"] == CROSS_SECTION_PROBABILITY.label) & steps["cross_section"].isin(named or names)]
    if totals["value"].notna().any():
        return text(totals["cross_section"].iloc[totals["value"].fillna(-1).to_numpy().argmax()])
    return next(iter(named or names), "")


def of_cross_section(steps: pd.DataFrame, name: str) -> pd.DataFrame:
    """With the steps that belong to no cross-section."""
    return steps[[text(each) in ("", name) for each in steps["cross_section"]]]


def input_name(column: Column) -> str:
    """The header under which the user may know it."""
    return column.dutch if language() == "nl" and column.dutch else column.name


def quantity_name(track: str, quantity: str) -> str:
    """Also where an input is named at the end, as in an influence factor."""
    head, joint, tail = quantity.rpartition(", ")
    for column in BY_CODE[track].inputs if track in BY_CODE else ():
        suffix = tail.removeprefix(column.name)
        if tail.startswith(column.name) and suffix in ("", "_sd", "_cov", "_shift"):
            return tr_message(head) + joint + input_name(column) + suffix
    return tr_message(quantity)


def with_unit(value: float, unit: str) -> str:
    shown = figure(float(value), 3 if unit == "1/year" else 4)
    if not shown or unit in ("", "-"):
        return shown
    if unit == "1/year":
        return tr("{value} per year").format(value=shown).replace(" ", "\N{NO-BREAK SPACE}")
    return f"1:{shown}" if unit == "1:n" else f"{shown}\N{NO-BREAK SPACE}{tr_message(unit)}"


def origin(source: str, track: str = "") -> str:
    named = {
        "input": tr("typed"),
        "map": tr("from the map"),
        "default": tr("default"),
        "loads": tr("from the loads"),
        "results": tr("entered result"),
        "settings": tr("from the settings"),
        "assumption": tr("assumption"),
    }
    if source in named or not source:
        return named.get(source, "")
    return tr("derived: {source}").format(source=quantity_name(track, source))


def _heading(step: Any) -> str:
    parts = [tr_message(text(step.cross_section))]
    if text(step.scenario):
        parts.append(tr("scenario {name}").format(name=step.scenario))
    if not pd.isna(step.row):
        table = "results" if step.source == "results" else text(step.track).lower()
        parts.append(tr("row {row} of {table}").format(row=int(step.row), table=table))
    return " · ".join(filter(None, parts))


def _cells(each: Explained) -> _Cells:
    step, source = each.step, text(each.step.source)
    track = text(step.track)
    quantity = escape(quantity_name(track, step.quantity))
    if each.worked is not None:
        quantity += f'<br><font color="{_MUTED}"><i>{each.worked.formula}</i><br>= {each.worked.filled_in}</font>'
    elif each.symbol:
        quantity += f' <font color="{_MUTED}"><i>{symbol_html(each.symbol)}</i></font>'
    value = with_unit(_number(step.value), text(step.unit))
    if value in ("0", "1") and is_question(track, step.quantity):
        value = tr("yes") if value == "1" else tr("no")
    if step.quantity == DOUBT.label:
        quantity = f'<b><font color="{as_hex(DOUBT_COLOUR)}">{quantity}</font></b>'
    return _Cells(
        escape(tr_message(text(step.clause))).replace(" ", "&nbsp;", 1),
        quantity,
        escape(value),
        escape(with_unit(_number(step.limit), text(step.unit))),
        escape(tr_message(text(step.outcome))),
        escape(origin(source, track)),
    )


def _row(cells: _Cells, shade: str) -> str:
    plain = "".join(f"<td {_CELL}>{content}</td>" for content in cells[:-1])
    background = f' bgcolor="{shade}"' if shade else ""
    return f"<tr>{plain}<td {_CELL}{background}>{cells.origin}</td></tr>"


def _narrow_row(cells: _Cells, shade: str) -> str:
    """Qt would break a line within a number."""
    background = f' style="background-color: {shade}"' if shade else ""
    step = cells.quantity
    if cells.origin:
        step += f' &nbsp;<font color="{_MUTED}"{background}>({cells.origin})</font>'
    if cells.outcome:
        step += f"<br><b>{cells.outcome}</b>"
    limit = f'<font color="{_MUTED}">{escape(tr("limit"))} {cells.limit}</font>' if cells.limit else ""
    value = "<br>".join(f"<nobr>{each}</nobr>" for each in (cells.value, limit) if each)
    clause = f'<font color="{_MUTED}">{cells.clause}</font>'
    return f'<tr><td {_CELL} width="16%">{clause}</td><td {_CELL}>{step}</td><td {_CELL} width="26%">{value}</td></tr>'


def _number(cell: Any) -> float:
    return float("nan") if pd.isna(cell) else float(cell)

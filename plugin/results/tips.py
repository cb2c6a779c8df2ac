"""What QGIS shows where the mouse rests on a verdict."""

from __future__ import annotations

from dataclasses import replace

from ..formats.styles import Style, quoted
from ..language import tr


def with_tip(style: Style, shown: str = '"category"') -> Style:
    """`shown` gives the category that is drawn. A line is left out where a layer lacks its field, or has it blank."""
    meanings = ", ".join(f"{quoted(each.value)}, {quoted(each.label)}" for each in (*style.entries, style.otherwise))
    km = " || '–' || ".join(f"round({_field(end)} / 1000, 3)" for end in ("start_m", "end_m"))
    section = _joined(tr("section {name}"), name=_field("section"))
    place = f"coalesce({_field('structure')}, {section}, 'km ' || {km}, {_field('trajectory')})"
    governing = f"{_field('governing_track')} || coalesce(' ' || {_field('governing_section')}, '')"
    lines = (
        f'if({shown} = "category", {_joined(tr("set by {track}"), track=governing)}, NULL)',
        f"if({_field('lower_limit')} IS NULL, {_joined(tr('{value} per year'), value=_chance())}, NULL)",
        _field("reason"),
        f"if({_field('provisional')}, {quoted(tr('provisional: can still get worse'))}, NULL)",
        _joined(tr("waits for {tracks}"), tracks=_field("waiting_for")),
        f"{quoted(tr('doubt') + ': ')} || {_field('doubt')}",
    )
    title = _escaped(f"coalesce({_field('track')} || ', ', '') || {place}")
    meaning = _escaped(f"coalesce(map_get(map({meanings}), {shown}), {shown})")
    rest = "".join(f"[% coalesce('<br>' || {_escaped(line)}, '') %]" for line in lines)
    return replace(style, tip=f'<div style="max-width: 30em">[% {title} %]<br><b>[% {meaning} %]</b>{rest}</div>')


def _field(name: str) -> str:
    return f"attribute($currentfeature, '{name}')"


def _chance() -> str:
    """Only where it is small enough, and not too small, to read as 1/N."""
    chance = _field("probability")
    return f"if({chance} >= 1e-9 AND {chance} <= 0.1, '1/' || to_int(round(1 / {chance})), NULL)"


def _joined(sentence: str, **expressions: str) -> str:
    return quoted(sentence).format(**{name: f"' || {expression} || '" for name, expression in expressions.items()})


def _escaped(expression: str) -> str:
    """Names and reasons hold the user's text."""
    return f"replace({expression}, array('&', '<', '>'), array('&amp;', '&lt;', '&gt;'))"

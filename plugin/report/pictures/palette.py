"""The map's colours and words for each category."""

from __future__ import annotations

from functools import cache

from ...formats.styles import Colour, Entry
from ...language import speaking, tr_message
from ...results import legend
from .svg import INK, WHITE


def fill_of(framework: str, category: str, whole: bool = False) -> str:
    """`whole` is for a trajectory, whose D is not that of a section. What is not known is grey."""
    entry = _entries(framework, whole).get(category)
    return as_hex(legend.NO_VERDICT_COLOUR if entry is None else entry.colour)


def teeth_of(framework: str, category: str) -> float:
    entry = _entries(framework, False).get(category)
    return 0.0 if entry is None else entry.teeth


def meaning_of(framework: str, category: str, whole: bool = False) -> str:
    entry = _entries(framework, whole).get(category)
    return category if entry is None else tr_message(entry.label)


def ink_on(fill: str) -> str:
    red, green, blue = bytes.fromhex(fill[1:])
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 120 else WHITE


def as_hex(colour: Colour) -> str:
    return "#" + bytes(colour).hex()


@cache
def _entries(framework: str, whole: bool) -> dict[str, Entry]:
    with speaking("en"):
        style = legend.trajectory_style() if whole else legend.all_tracks_style(framework)
    return {entry.value: entry for entry in (style.otherwise, *style.entries)}

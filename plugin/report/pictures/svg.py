"""Drawing in SVG Tiny, which is all that Qt reads: no patterns, clipping or style sheets."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from html import escape

INK, MUTED, GRID, WHITE = "#222222", "#666666", "#dddddd", "#ffffff"
FONT_SIZE = 11
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_NARROW = frozenset("Iiljtf.,:;'|!()- ")

Point = tuple[float, float]


class Svg:
    """Lengths are in pixels, from the top left."""

    def __init__(self, width: float, height: float, title: str) -> None:
        self.width, self.height = width, height
        self._parts = [f"<title>{_plain(title)}</title>"]
        self.box(0, 0, width, height, WHITE)

    def __str__(self) -> str:
        size = f'width="{self.width:g}" height="{self.height:g}" viewBox="0 0 {self.width:g} {self.height:g}"'
        font = 'font-family="DejaVu Sans, Verdana, sans-serif"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" role="img" {size} {font}>{"".join(self._parts)}</svg>'

    def box(self, x: float, y: float, width: float, height: float, fill: str, stroke: str = "none") -> None:
        place = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
        self._parts.append(f'<rect {place} fill="{fill}" stroke="{stroke}" stroke-width="0.6"/>')

    def frames(self, sides: Iterable[tuple[float, float]], y: float, height: float, stroke: str) -> None:
        """Outlines side by side, as one element."""
        path = "".join(f"M{left:.1f} {y:.1f}H{right:.1f}v{height:g}H{left:.1f}z" for left, right in sides)
        if path:
            self._parts.append(f'<path d="{path}" fill="none" stroke="{stroke}" stroke-width="0.6"/>')

    def line(self, points: Iterable[Point], colour: str = INK, width: float = 1, dashes: str = "") -> None:
        dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
        pen = f'fill="none" stroke="{colour}" stroke-width="{width:g}"{dashed}'
        self._parts.append(f'<polyline points="{_listed(points)}" {pen}/>')

    def area(self, points: Iterable[Point], fill: str, stroke: str = "none", opacity: float = 1) -> None:
        paint = f'fill="{fill}" fill-opacity="{opacity:g}" stroke="{stroke}"'
        self._parts.append(f'<polygon points="{_listed(points)}" {paint}/>')

    def dot(self, x: float, y: float, radius: float, fill: str, stroke: str = "none") -> None:
        paint = f'fill="{fill}" stroke="{stroke}" stroke-width="0.6"'
        self._parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:g}" {paint}/>')

    def text(
        self,
        x: float,
        y: float,
        words: str,
        anchor: str = "start",
        colour: str = INK,
        size: float = FONT_SIZE,
        bold: bool = False,
    ) -> None:
        """`y` is the middle of the line."""
        font = f'font-size="{size:g}" fill="{colour}"' + (' font-weight="bold"' if bold else "")
        place = f'x="{x:.1f}" y="{y + 0.36 * size:.1f}" text-anchor="{anchor}"'
        self._parts.append(f"<text {place} {font}>{_plain(words)}</text>")


def diamond(x: float, y: float, reach: float) -> list[Point]:
    return [(x - reach, y), (x, y - reach), (x + reach, y), (x, y + reach)]


def text_width(words: str, size: float = FONT_SIZE) -> float:
    """An estimate on the wide side, since the reader's font is not known."""
    return size * sum(0.34 if each in _NARROW else 0.72 if each.isupper() or each == "+" else 0.63 for each in words)


def shortened(words: str, room: float, size: float = FONT_SIZE) -> str:
    if text_width(words, size) <= room:
        return words
    words = words[: int(max(room, 0) / size * 3)]
    while words and text_width(words + "…", size) > room:
        words = words[:-1]
    return words + "…"


def ticks(low: float, high: float, most: float) -> list[float]:
    """Round values between these two."""
    rough = (high - low) / max(most, 1)
    if not 0 < rough < math.inf:
        return []
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [round(n * step, 10) for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def _plain(words: str) -> str:
    return escape(_NOT_IN_XML.sub(" ", words))


def _listed(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)

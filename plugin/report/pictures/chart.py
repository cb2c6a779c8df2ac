"""Two axes with a legend, for the pictures that plot one quantity against another."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from .svg import GRID, MUTED, Point, Svg, shortened, text_width, ticks

_LEFT, _RIGHT, _TOP, _BOTTOM, _LINE = 52, 14, 22, 36, 15  # px


class Chart:
    def __init__(
        self,
        picture: Svg,
        x_range: tuple[float, float],
        y_range: tuple[float, float],
        legend: Iterable[tuple[str, str, str]] = (),
    ) -> None:
        """`legend` has the words, colour and dashes of each line. What is plotted must lie within the ranges."""
        self.picture, self.x_range, self.y_range = picture, x_range, y_range
        x, lines = float(_LEFT), [list[tuple[float, str, str, str]]()]
        for words, colour, dashes in legend:
            words = shortened(words, picture.width - _LEFT - 40, 10)
            if x > _LEFT and x + 26 + text_width(words, 10) > picture.width:
                x = _LEFT
                lines.append([])
            lines[-1].append((x, words, colour, dashes))
            x += 36 + text_width(words, 10)
        self._bottom = picture.height - _BOTTOM - (_LINE * len(lines) if lines[0] else 0)
        for number, line in enumerate(lines):
            y = self._bottom + _BOTTOM + _LINE * (number + 0.4)
            for x, words, colour, dashes in line:
                picture.line([(x, y), (x + 20, y)], colour, 2, dashes)
                picture.text(x + 25, y, words, size=10)

    def at(self, points: Iterable[Point]) -> list[Point]:
        (x0, x1), (y0, y1), width = self.x_range, self.y_range, self.picture.width - _LEFT - _RIGHT
        return [
            (_LEFT + (x - x0) / (x1 - x0) * width, self._bottom - (y - y0) / (y1 - y0) * (self._bottom - _TOP))
            for x, y in points
        ]

    def axes(self, x_title: str, y_title: str, y_label: Callable[[float], str] = "{:g}".format) -> None:
        """A value whose label is empty gets no line."""
        picture, (x0, x1), (y0, y1) = self.picture, self.x_range, self.y_range
        for y in filter(y_label, ticks(y0, y1, (self._bottom - _TOP) / 26)):
            ends = self.at([(x0, y), (x1, y)])
            picture.line(ends, GRID, 0.8)
            picture.text(_LEFT - 5, ends[0][1], y_label(y), "end", MUTED, 10)
        for x in ticks(x0, x1, picture.width / 65):
            ends = self.at([(x, y0), (x, y1)])
            picture.line(ends, GRID, 0.8)
            picture.text(ends[0][0], self._bottom + 10, f"{x:g}", "middle", MUTED, 10)
        picture.text((_LEFT + picture.width - _RIGHT) / 2, self._bottom + 25, x_title, "middle", MUTED, 10)
        picture.text(6, 9, y_title, colour=MUTED, size=10)

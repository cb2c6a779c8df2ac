"""The pictures of a probability: its fault tree, its influence factors and its fragility curves."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ...language import tr
from ...results.fault_trees import FaultTree
from ...results.tables import text
from .chart import Chart
from .solutions import Event, Influence
from .svg import GRID, INK, MUTED, WHITE, Svg, shortened, text_width

_ROW, _INDENT = 25, 46  # px
_LOAD, _STRENGTH, _GOVERNS, _PLAIN = "#e08214", "#2c7bb6", "#fdf0d5", "#f1f4f7"
_CURVES = (("#1f6fb5", ""), ("#c4161c", "6,3"), ("#1b7837", "2,3"), ("#7b3294", "8,3,2,3"))
_DECADES = 8
_BOLD_WIDTH = 1.12  # times that of plain text


def fault_tree(top: Event, width: float, height: float) -> str:
    """From the top event down, with the gate that joins an event's causes beneath it."""
    rows = list(_rows(top, 0))
    picture = Svg(width, max(height, _ROW * len(rows) + 34), tr("Fault tree"))
    right = min(width - 8, 720)
    for number, (depth, event) in enumerate(rows):
        x, y = 8 + _INDENT * depth, 8 + _ROW * (number + 0.5)
        picture.box(x, y - 10, right - x, 20, _GOVERNS if event.governs else _PLAIN, MUTED)
        room = right - x - text_width(event.figure) - 24
        picture.text(
            x + 6, y, shortened(event.words, room / _BOLD_WIDTH if event.governs else room), bold=event.governs
        )
        picture.text(right - 6, y, event.figure, "end")
        for below, (_, each) in enumerate(rows):
            if any(each is cause for cause in event.causes):
                level = 8 + _ROW * (below + 0.5)
                picture.line([(x + 18, y + 10), (x + 18, level), (x + _INDENT, level)], MUTED)
        if event.causes:
            picture.box(x + 3, y + 17, 30, 16, INK)
            picture.text(x + 18, y + 25, event.gate, "middle", WHITE, 9, bold=True)
    if any(event.governs for _, event in rows):
        picture.text(8, _ROW * len(rows) + 22, tr("In bold: what governs."), colour=MUTED, size=10)
    return str(picture)


def influence_factors(influences: Sequence[Influence], width: float, height: float) -> str:
    """The largest first. The squares sum to 1."""
    ranked, row = sorted(influences, key=lambda each: -abs(each.alpha)), 19
    picture = Svg(width, max(height, row * len(ranked) + 34), tr("Influence factors"))
    names = min(max(text_width(each.words) for each in ranked) + 14, 0.4 * width)
    values = max(text_width(words) for words in (tr("design point"), *(each.design_value for each in ranked))) + 16
    half = (width - names - values) / 2 - 40
    middle = names + 40 + half
    for alpha in (-1, -0.5, 0, 0.5, 1):
        x = middle + alpha * half
        picture.line([(x, 22), (x, 26 + row * len(ranked))], GRID if alpha else MUTED)
        picture.text(x, 12, f"{alpha:g}", "middle", MUTED, 10)
    picture.text(names - 6, 12, "α", "end", MUTED)
    picture.text(width - 8, 12, tr("design point"), "end", MUTED)
    for number, each in enumerate(ranked):
        y, end = 26 + row * (number + 0.5), middle + each.alpha * half
        picture.text(names - 6, y, shortened(each.words, names - 8), "end")
        picture.box(min(middle, end), y - 6, abs(end - middle), 12, _LOAD if each.alpha < 0 else _STRENGTH)
        side = "end" if each.alpha < 0 else "start"
        picture.text(end + math.copysign(4, each.alpha), y, _two_decimals(each.alpha), side, size=10)
        picture.text(width - 8, y, each.design_value, "end")
    return str(picture)


def fragility_curves(points: pd.DataFrame, trees: Sequence[FaultTree], width: float, height: float) -> str:
    """One per scenario. `points` are rows of the table `fragility`, some with a probability above 0."""
    points = points[points["probability"] > 0].assign(decade=lambda frame: np.log10(frame["probability"]))
    top = math.ceil(points["decade"].max())
    points = points[points["decade"] >= top - _DECADES]
    scenarios = list(dict.fromkeys(map(text, points["scenario"])))
    at_design_point = ((each.scenario, each.water_level) for each in reversed(trees))
    marks = {name: level.value for name, level in at_design_point if level and math.isfinite(level.value)}
    levels = [*points["water_level"], *marks.values()]
    legend = [(name, *_CURVES[n % len(_CURVES)]) for n, name in enumerate(scenarios) if name]
    if marks:
        legend.append((tr("water level at the design point"), MUTED, "3,3"))
    picture, bottom = Svg(width, height, tr("Fragility curve")), min(math.floor(points["decade"].min()), top - 1)
    chart = Chart(picture, (min(levels) - 0.1, max(levels) + 0.1), (bottom, top), legend)
    chart.axes(tr("water level [m+NAP]"), tr("probability of failure, given the water level"), _power_of_ten)
    for level in marks.values():
        picture.line(chart.at([(level, bottom), (level, top)]), MUTED, 1.2, "3,3")
    for number, name in enumerate(scenarios):
        own, (colour, dashes) = (
            points[[text(each) == name for each in points["scenario"]]],
            _CURVES[number % len(_CURVES)],
        )
        curve = chart.at(zip(own["water_level"], own["decade"]))
        picture.line(curve, colour, 2, dashes)
        for x, y in curve:
            picture.dot(x, y, 2, colour)
    return str(picture)


def _two_decimals(value: float) -> str:
    return f"{value:.2f}".replace("-0.00", "0.00")


def _power_of_ten(decade: float) -> str:
    return "" if decade != round(decade) else f"1e{decade:.0f}" if decade else "1"


def _rows(event: Event, depth: int) -> Iterator[tuple[int, Event]]:
    yield depth, event
    for cause in event.causes:
        yield from _rows(cause, depth + 1)

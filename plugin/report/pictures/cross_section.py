"""A cross-section, with the water on the left: the ground, the levels that the test used, and the slip surface."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...columns import Level
from ...language import tr, tr_message
from ...results.result_file import Record
from ...results.tables import text
from ...tracks.quantities import AT_PROFILE, DESIGN_POINT, REQUIRED_CREST, WATER_LEVEL
from ...tracks.registry import BY_CODE
from .chart import Chart
from .svg import INK, Svg, shortened

_SOIL, _GROUND, _WATER, _BLUE, _RED, _PURPLE = "#e4d7b5", "#6b5a2e", "#b9dcf5", "#1f6fb5", "#c4161c", "#7b3294"
_SANDS, _CLAYS = ("#f3e3a4", "#e6cf83"), ("#c5cfa8", "#d3c3ab", "#b9c6bd")  # neighbours differ
_PAIR = re.compile(r"(-?\d+\.?\d*) (-?\d+\.?\d*)")
_BEYOND_THE_DIKE = 15.0  # m


class Line(NamedTuple):
    words: str
    points: Floats
    colour: str
    dashes: str = ""


class Layer(NamedTuple):
    name: str
    top: float | None
    """None for the dike's body."""
    drained: bool


class _Look(NamedTuple):
    words: str
    side: Literal["outer", "inner", "crest"]
    colour: str
    dashes: str = ""
    is_water: bool = False


@dataclass
class CrossSection:
    title: str
    ground: Floats
    """Rows of distance and level, from the water to the land."""
    lines: list[Line] = field(default_factory=list)
    water_level: float = np.nan
    view: tuple[float, float] = (-np.inf, np.inf)
    layers: list[Layer] = field(default_factory=list)
    """From the top down."""

    def svg(self, width: float, height: float) -> str:
        reach = np.concatenate([self.ground[:, 0], *(line.points[:, 0] for line in self.lines)])
        low, high = max(self.view[0], reach.min()), min(self.view[1], reach.max())
        ground = _between(self.ground, low, high)
        lines = [line._replace(points=_between(line.points, low, high)) for line in self.lines]
        levels = np.concatenate([ground[:, 1], *(line.points[:, 1] for line in lines)])
        bottom, top = levels.min() - (2.5 if self.layers else 1), levels.max() + 0.7
        picture = Svg(width, height, self.title)
        chart = Chart(picture, (low, high), (bottom, top), [(each.words, each.colour, each.dashes) for each in lines])
        chart.axes(tr("distance landward of the line [m]"), tr("level [m+NAP]"))
        if np.isfinite(self.water_level):
            wet = _between(ground, low, _shore(ground, self.water_level))
            outline = [(low, self.water_level), *zip(wet[:, 0], np.minimum(wet[:, 1], self.water_level))]
            picture.area(chart.at([*outline, (wet[-1, 0], self.water_level)]), _WATER, opacity=0.8)
        picture.area(chart.at([(ground[0, 0], bottom), *ground, (ground[-1, 0], bottom)]), _SOIL, opacity=0.8)
        _fill_layers(chart, ground, self.layers)
        picture.line(chart.at(ground), _GROUND, 1.6)
        for line in lines:
            picture.line(chart.at(line.points), line.colour, 1.8, line.dashes)
        _name_layers(chart, ground, self.layers)
        return str(picture)


def _bands(chart: Chart, ground: Floats, layers: list[Layer]) -> Iterator[tuple[int, float, float]]:
    """Of each layer in view: its number, its top and its bottom."""
    tops = np.clip([np.inf if each.top is None else each.top for each in layers], chart.y_range[0], ground[:, 1].max())
    for number, (top, bottom) in enumerate(zip(tops, [*tops[1:], chart.y_range[0]])):
        if top > bottom:
            yield number, top, bottom


def _fill_layers(chart: Chart, ground: Floats, layers: list[Layer]) -> None:
    """Each runs down to the bottom, and the next is painted over it. Drained ones are yellow."""
    x = np.union1d(ground[:, 0], np.linspace(*chart.x_range, 120))
    surface, floor = np.interp(x, *ground.T), chart.y_range[0]
    for number, top, _ in _bands(chart, ground, layers):
        tints = _SANDS if layers[number].drained else _CLAYS
        outline = [(x[0], floor), *zip(x, np.minimum(surface, top)), (x[-1], floor)]
        chart.picture.area(chart.at(outline), tints[number % len(tints)])


def _name_layers(chart: Chart, ground: Floats, layers: list[Layer]) -> None:
    """At the left edge, or under the crest where the layer does not reach that far."""
    last = -np.inf
    for number, top, bottom in _bands(chart, ground, layers):
        at_edge = ground[0, 1] >= (top + bottom) / 2
        along = ground[0 if at_edge else ground[:, 1].argmax(), 0]
        ((x, y),) = chart.at([(along, (top + bottom) / 2)])
        last = max(y, last + 9) if at_edge else last
        words = shortened(layers[number].name, 130, 9)
        chart.picture.text(x + 4, last if at_edge else y, words, "start" if at_edge else "middle", INK, 9)


def cross_sections(record: Record, steps: pd.DataFrame, name: str) -> list[CrossSection]:
    """`steps` are those of the cross-section `name`."""
    if len(record.channels):
        return [_channel(row) for row in _own(record.channels, name).itertuples() if len(_points(row.ground)) > 1]
    slips = [_slip(row, steps) for row in _own(record.slip_surfaces, name).itertuples()]
    return slips or _profile(record, steps, name)


def _slip(row: pd.Series, steps: pd.DataFrame) -> CrossSection:
    scenario = text(row.scenario)
    own = steps[[text(each) == scenario for each in steps["scenario"]]]
    title = tr("Slip surface") + (f": {scenario}" if scenario else "")
    surface, section = _points(row.slip_surface), CrossSection(title, _points(row.ground))
    crest = section.ground[section.ground[:, 1].argmax(), 0]
    reach = abs(surface[:, 0] - crest).max() + _BEYOND_THE_DIKE
    section.view = crest - reach, crest + reach
    section.layers = [Layer(**each) for each in json.loads(text(getattr(row, "layers", "")) or "[]")]
    _add_levels(section, own)
    if len(phreatic := _points(row.phreatic_line)) > 1:
        section.lines.append(Line(tr("phreatic line"), phreatic, _BLUE, "5,3"))
    words = tr("slip surface, {method}: safety factor {factor:.2f}").format(method=row.method, factor=row.safety_factor)
    section.lines.append(Line(words, surface, _RED))
    return section


def _channel(row: pd.Series) -> CrossSection:
    section = CrossSection(tr("Channel and signal profile"), _points(row.ground))
    if len(signal := _points(row.signal_profile)) > 1:
        section.lines.append(Line(tr("signal profile"), signal, _RED))
    if pd.notna(row.assessment_level):
        ends = np.concatenate([section.ground[:, 0], signal[:, 0]])
        words = _with_level(tr("assessment level"), row.assessment_level)
        section.lines.append(Line(words, _level(row.assessment_level, ends.min(), ends.max()), _PURPLE, "5,3"))
    return section


def _profile(record: Record, steps: pd.DataFrame, name: str) -> list[CrossSection]:
    """That of the steps. For a track that uses none, the one nearest to the section's middle, named as such."""
    points = record.profiles.dropna(subset=["level"]) if len(record.profiles) else record.profiles
    if not len(points):
        return []
    own = points[[is_at_profile(name, each) for each in points["profile"]]]
    title = tr("Cross-section")
    if not len(own):
        points = points[points["chainage_m"].between(record.verdict["start_m"], record.verdict["end_m"])]
        off = abs(points["chainage_m"] - (record.verdict["start_m"] + record.verdict["end_m"]) / 2)
        own = points[off == off.min()]
        title = tr("Nearby profile {name}, not used in this test").format(name=tr_message("".join(own["profile"][:1])))
    if own["distance_m"].nunique() < 2:
        return []
    if (own["category"] == "doubtful").any():
        title += f" ({tr('doubtful')})"
    section = CrossSection(title, own.sort_values("distance_m")[["distance_m", "level"]].to_numpy(dtype=float))
    toes = own.loc[own["point"].isin(["outer toe", "inner toe"]), "distance_m"]
    if len(toes) == 2:
        section.view = toes.min() - _BEYOND_THE_DIKE, toes.max() + _BEYOND_THE_DIKE
    _add_levels(section, steps)
    return [section] if section.lines else []


def _add_levels(section: CrossSection, steps: pd.DataFrame) -> None:
    """Of several scenarios, each level is drawn once."""
    for label, look in _drawn_levels(steps):
        for level in steps.loc[steps["quantity"] == label, "value"].dropna().round(2).unique():
            points = _level(level, *_span(section.ground, look.side, level))
            section.lines.append(Line(_with_level(look.words, level), points, look.colour, look.dashes))
            if look.is_water:
                section.water_level = np.fmax(section.water_level, level)


def _drawn_levels(steps: pd.DataFrame) -> Iterator[tuple[str, _Look]]:
    """The label of each step that is a level, in the order of the legend."""
    inputs = [column for code in steps["track"].unique() if code in BY_CODE for column in BY_CODE[code].inputs]
    looks = {
        Level.WATER: _Look(tr("water level"), "outer", _BLUE, is_water=True),
        Level.LOW_WATER: _Look(tr("water level after the fall"), "outer", _PURPLE, "2,3"),
        Level.EXIT: _Look(tr("exit level"), "inner", _PURPLE, "5,3"),
        Level.LOWER_EDGE: _Look(tr("lower edge of the zone"), "outer", _RED, "2,3"),
        Level.UPPER_EDGE: _Look(tr("upper edge of the zone"), "outer", _RED, "6,3"),
    }
    for kind, look in looks.items():
        yield from ((column.name, look) for column in inputs if column.drawn_as is kind)
        if kind is Level.WATER:
            yield DESIGN_POINT.of(WATER_LEVEL).label, look._replace(words=tr("water level at the design point"))
    yield REQUIRED_CREST.label, _Look(tr("required crest level"), "crest", _RED, "6,3")


def _span(ground: Floats, side: str, level: float) -> list[float]:
    """The distances between which a level is drawn."""
    crest = ground[ground[:, 1].argmax(), 0]
    if side == "crest":
        return [crest - 8, crest + 12]
    slope = ground[ground[:, 0] <= crest] if side == "outer" else ground[ground[:, 0] >= crest][::-1]
    is_underground = level <= slope[0, 1]  # where it has no shore
    return sorted((slope[0, 0], crest if is_underground else _shore(slope, level)))


def is_at_profile(cross_section: str, profile: str) -> bool:
    return cross_section.endswith(AT_PROFILE.of(profile))


def _shore(ground: Floats, level: float) -> float:
    """Where water that comes from the first point meets the ground; the crest if it tops that."""
    dry = np.flatnonzero(ground[:, 1] >= level)
    if not len(dry) or not dry[0]:
        return float(ground[0 if len(dry) else ground[:, 1].argmax(), 0])
    slope = ground[dry[0] - 1 : dry[0] + 1]
    return float(np.interp(level, slope[:, 1], slope[:, 0]))


def _level(level: float, start: float, end: float) -> Floats:
    return np.array([(start, level), (end, level)])


def _with_level(words: str, level: float) -> str:
    return f"{words} {level:.2f}"


def _between(points: Floats, low: float, high: float) -> Floats:
    """Cut off here, since SVG Tiny cannot clip."""
    x, z = points.T
    ends = np.clip([low, high], x[0], x[-1])
    first, last = np.column_stack([ends, np.interp(ends, x, z)])
    return np.vstack([first, points[(x > low) & (x < high)], last])


def _points(line: object) -> Floats:
    points = np.array(_PAIR.findall(text(line)), dtype=float).reshape(-1, 2)
    return points[::-1] if len(points) and points[0, 0] > points[-1, 0] else points


def _own(details: pd.DataFrame, name: str) -> pd.DataFrame:
    return details[[text(each) == name for each in details["cross_section"]]] if len(details) else details

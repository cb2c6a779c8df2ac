"""The combined verdict on a trajectory as a map in SVG, drawn as QGIS draws it with patterns; and its legend."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...formats.styles import CLEAR_MIDDLE, Entry
from ...frameworks.boi2023_rules import DOMINANT
from ...geometry.route import Route
from ...geometry.shapes import line_parts, segment_lengths
from ...language import tr
from ...results import legend
from ...results.assessment import Assessment
from ...results.doubts import has_doubt
from ..pictures.palette import as_hex
from ..pictures.svg import INK, MUTED, WHITE, Svg, diamond, shortened, text_width, ticks
from .markup import Html, tag

WIDTH = 720  # px; at the width of an A4 page the smallest text is then 6 pt
_LOWEST, _HIGHEST, _MARGIN = 170, 400, 42
_LINE, _TOOTH, _DIAMOND, _DOT_SPACING = 8.0, 2.2, 8.0, 10.0
_PX_PER_MM = 3.6
_Box = tuple[float, float, float, float]


class _Run(NamedTuple):
    start: float
    end: float
    category: str
    provisional: bool
    doubted: bool


def map_svg(assessment: Assessment, trajectory: str) -> Html:
    (shape,) = assessment.trajectories.geometry[assessment.trajectories["trajectory"] == trajectory]
    route, framework = Route.through(line_parts(shape)), assessment.framework
    stretches, structures = (
        _as_shown(each[each["trajectory"] == trajectory], framework)
        for each in (assessment.combined, assessment.combined_structures)
    )
    sheet = _Sheet(route, tr("Map of {trajectory}").format(trajectory=trajectory))
    runs, style = _runs(stretches, route), legend.all_tracks_style(framework)
    entries = defaultdict(lambda: style.otherwise, {each.value: each for each in style.entries})
    lines = [sheet.placed(line_parts(line)[0]) for line in route.lines(*np.array([run[:2] for run in runs]).T)]
    for xy in (xy for xy, run in zip(lines, runs) if run.doubted):
        _draw_fringe(sheet.picture, xy)
    for xy in lines:
        sheet.picture.line(xy.tolist(), INK, _LINE + 1.6)
    for xy, (_, _, category, provisional, _) in zip(lines, runs):
        _draw_band(sheet.picture, xy, entries[category], provisional)
    for row in structures[structures["chainage_m"].notna()].itertuples():
        x, y = sheet.placed(route.points(np.array([row.chainage_m])))[0]
        if row.doubted:
            sheet.picture.area(diamond(x, y, _DIAMOND + 5), as_hex(legend.DOUBT_COLOUR))
        sheet.picture.area(diamond(x, y, _DIAMOND), as_hex(entries[row.category].colour), INK)
        if row.provisional:
            sheet.picture.dot(x, y, 1.8, WHITE, INK)
        sheet.label(row.chainage_m, f"{shortened(row.structure, 140, 10)}: {row.category}", 1, INK)
    for start, end, category, *_ in sorted(runs, key=lambda run: -entries[run[2]].teeth):
        is_hidden = (end - start) * sheet.scale < _DIAMOND and structures["chainage_m"].between(start, end).any()
        if not is_hidden:  # by a diamond, which has its own label
            sheet.label((start + end) / 2, category, -1, INK, bold=True)
    for chainage in ticks(0, route.length, min(route.length * sheet.scale / 70, 12)):
        sheet.label(chainage, f"km {chainage / 1000:g}", 1, MUTED, pointer=True)
    sheet.draw_scale_and_north()
    return Html(sheet.picture)


def legend_html(framework: str, indirect: Collection[str] = (), doubts: bool = False) -> Html:
    """Of the map and the strip chart. Of the indirect tracks' outcomes, only those in `indirect`."""
    entries = [*legend.track_style(framework, "line").entries]
    entries += [each for each in legend.track_style(framework, "line", False).entries[1:] if each.value in indirect]
    items = [tag("li", _swatch(each), each.label) for each in entries]
    dotted = _swatch(Entry("", "", (255, 255, 255)), provisional=True)
    items.append(tag("li", dotted, tr("provisional: can still get worse")))
    if doubts:
        fringed = Svg(44, 16, "")
        _draw_fringe(fringed, np.array([[0.0, 8], [44, 8]]))
        items.append(tag("li", Html(fringed), tr(legend.DOUBT.label)))
    return tag("ul", *items, kind="legend")


class _Sheet:
    """North is up. Labels go beside the line, where they cover neither it nor each other."""

    def __init__(self, route: Route, title: str) -> None:
        self._route, low, high = route, route.xy.min(axis=0), route.xy.max(axis=0)
        size = np.maximum(high - low, 1.0)
        self.scale = float((np.array([WIDTH - 2 * _MARGIN, _HIGHEST - 2 * _MARGIN]) / size).min())
        self.picture = Svg(WIDTH, round(max(size[1] * self.scale + 2 * _MARGIN, _LOWEST)) + 20, title)
        self._centre, self._middle = (low + high) / 2, np.array([WIDTH, self.picture.height - 20]) / 2
        self._line = self.placed(route.points(np.linspace(0, route.length, 600)))
        self._taken: list[_Box] = [(WIDTH - 32, 0, WIDTH, 46)]

    def placed(self, xy: Floats) -> Floats:
        return self._middle + (xy - self._centre) * [self.scale, -self.scale]

    def label(
        self, chainage: float, words: str, side: int, colour: str, bold: bool = False, pointer: bool = False
    ) -> None:
        """`side` is the preferred one: 1 left of the line, -1 right."""
        around = np.clip(chainage + np.array([-8, 0, 8]) / self.scale, 0, self._route.length)
        behind, at, ahead = self.placed(self._route.points(around))
        normal = (ahead - behind)[::-1] * [1, -1] / max(float(np.hypot(*(ahead - behind))), 1e-9)
        half = np.array([text_width(words, 10) / 2 + 1, 6])
        for gap, own in itertools.product((9, 15, 24), (side, -side)):
            centre = at + own * normal * (gap + np.abs(normal) @ half)
            centre[0] = np.clip(centre[0], half[0] + 2, WIDTH - half[0] - 2)
            if self._is_free(centre, half):
                self._taken.append((*(centre - half), *(centre + half)))
                self.picture.text(centre[0], centre[1], words, "middle", colour, 10, bold)
                if pointer or gap > 9:
                    self.picture.line([at + own * normal * each for each in (_LINE / 2 + 1, gap)], MUTED, 0.8)
                return

    def draw_scale_and_north(self) -> None:
        metres, y = ticks(0, 160 / self.scale, 3)[-1], self.picture.height - 12
        right = 12 + metres * self.scale
        self.picture.line([(12, y - 4), (12, y), (right, y), (right, y - 4)])
        self.picture.text(right + 5, y - 2, f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m", size=10)
        self.picture.area([(WIDTH - 16, 22), (WIDTH - 21, 40), (WIDTH - 16, 36), (WIDTH - 11, 40)], INK)
        self.picture.text(WIDTH - 16, 13, "N", "middle", size=10)

    def _is_free(self, centre: Floats, half: Floats) -> bool:
        (left, top), (right, bottom) = centre - half, centre + half
        covers_line = (np.abs(self._line - centre) < half + _LINE / 2).all(axis=1).any()
        covers_label = any(left < box[2] and right > box[0] and top < box[3] and bottom > box[1] for box in self._taken)
        return top > 0 and bottom < self.picture.height - 22 and not covers_line and not covers_label


def _as_shown(combined: pd.DataFrame, framework: str) -> pd.DataFrame:
    category = legend.shown_categories(combined, framework).mask(combined["dominant"], DOMINANT)
    return combined.assign(category=category, doubted=has_doubt(combined))


def _runs(stretches: pd.DataFrame, route: Route) -> Sequence[_Run]:
    """Neighbours that look alike become one, unless there is a gap between them."""
    piece = route.piece_at(((stretches["start_m"] + stretches["end_m"]) / 2).to_numpy(float))
    runs = []
    for (number, category, provisional, doubted), members in itertools.groupby(
        zip(piece, *(stretches[name] for name in ("category", "provisional", "doubted", "start_m", "end_m"))),
        lambda row: row[:4],
    ):
        own = list(members)
        start, end = np.clip([own[0][4], own[-1][5]], *route.joints[number : number + 2])
        runs += [_Run(start, end, category, bool(provisional), bool(doubted))] if end - start > 1e-3 else []
    return runs


def _draw_band(picture: Svg, xy: Floats, entry: Entry, provisional: bool) -> None:
    points, fill = xy.tolist(), as_hex(entry.colour)
    picture.line(points, fill, _LINE)
    if teeth := entry.teeth:
        picture.line(points, INK, _LINE, f"{_TOOTH:g},{_TOOTH / teeth - _TOOTH:.1f}" if teeth < 1 else "")
        picture.line(points, fill, _LINE * CLEAR_MIDDLE)
    if (inlay := entry.inlay) is not None:
        dashes = ",".join(f"{each * _PX_PER_MM:.1f}" for each in inlay.dashes)
        picture.line(points, as_hex(inlay.colour), _LINE * inlay.share, dashes)
    if provisional:
        along = np.append(0, np.cumsum(segment_lengths(xy)))
        at = np.arange(min(_DOT_SPACING, along[-1]) / 2, along[-1], _DOT_SPACING)
        for x, y in zip(*(np.interp(at, along, each) for each in xy.T)):
            picture.dot(x, y, 1.6, WHITE, INK)


def _draw_fringe(picture: Svg, xy: Floats) -> None:
    picture.line(xy.tolist(), as_hex(legend.DOUBT_COLOUR), _LINE + 8, "2.9,1.8")
    picture.line(xy.tolist(), WHITE, _LINE + 1.6)


def _swatch(entry: Entry, provisional: bool = False) -> Html:
    picture, xy = Svg(44, 12, ""), np.array([[0.0, 6], [44, 6]])
    picture.line(xy.tolist(), INK, _LINE + 1.6)
    _draw_band(picture, xy, entry, provisional)
    return Html(picture)

"""The strip chart of a trajectory: chainage across, the combined verdict on top, and a band per track."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from ..frameworks.categories import INDIRECT, NO_VERDICT_YET
from ..frameworks.choices import FRAMEWORKS
from ..language import tr
from ..results.doubts import doubt_of, has_doubt
from ..results.legend import DOUBT_COLOUR, in_words
from ..results.tables import Place, Tables, rows_of, text
from ..tracks.registry import TRACKS
from .pictures.palette import as_hex, fill_of, ink_on, teeth_of
from .pictures.svg import GRID, INK, MUTED, WHITE, Svg, diamond, shortened, text_width, ticks

LEFT, RIGHT, TOP = 94, 14, 34  # px; the top holds the axis and the structures' names
BAND, COMBINED_BAND, GAP = 15, 22, 5
_DIAMOND, _LABEL_SIZE, _TOOTH = 7, 9, 9
_DOUBT = as_hex(DOUBT_COLOUR)
_THINNEST = 1.5  # px
_TOUCHING = 0.01  # m
_OUTLINE, _OUTLINED = "#777777", 5  # px; the outlines of narrower sections would drown their colour


class Cell(NamedTuple):
    """A stretch, or a structure as one without length."""

    place: Place
    start: float
    end: float
    category: str
    """What it is drawn as. As on the map, a stretch with an open track is no better than 'no verdict'."""
    provisional: bool = False
    doubted: bool = False


class Band(NamedTuple):
    track: str
    """Empty for the combined verdict."""
    top: float
    height: float
    stretches: list[Cell]
    structures: list[Cell]


class Span(NamedTuple):
    """The chainages that are in view, on a chart of this width."""

    start: float
    end: float
    width: float

    def x(self, chainage: float) -> float:
        return LEFT + (chainage - self.start) / (self.end - self.start) * (self.width - LEFT - RIGHT)

    def chainage(self, x: float) -> float:
        return self.start + (x - LEFT) / (self.width - LEFT - RIGHT) * (self.end - self.start)

    def sides(self, cell: Cell) -> tuple[float, float]:
        return self.x(max(cell.start, self.start)), self.x(min(cell.end, self.end))

    def shows(self, cell: Cell) -> bool:
        return cell.end >= self.start and cell.start <= self.end


@dataclass
class Strip:
    framework: str
    trajectory: str
    length: float
    bands: list[Band]
    not_relevant: list[str]
    without_data: list[str]
    """These two list the tracks that have no band."""

    @property
    def bottom(self) -> float:
        return self.bands[-1].top + self.bands[-1].height

    @property
    def height(self) -> float:
        return self.bottom + 8 + 14 * (bool(self.not_relevant) + bool(self.without_data))

    def band_at(self, y: float) -> Band | None:
        return next((band for band in self.bands if band.top <= y < band.top + band.height), None)

    def cell_at(self, span: Span, x: float, y: float) -> Cell | None:
        band, chainage = self.band_at(y), span.chainage(x)
        if band is None or not LEFT <= x <= span.width - RIGHT:
            return None
        near = [cell for cell in band.structures if abs(span.x(cell.start) - x) <= _DIAMOND]
        if near:
            return min(near, key=lambda cell: abs(cell.start - chainage))
        return next((cell for cell in band.stretches if cell.start <= chainage <= cell.end), None)

    def svg(self, span: Span) -> str:
        picture = Svg(span.width, self.height, tr("Strip chart of {trajectory}").format(trajectory=self.trajectory))
        _draw_axis(picture, span, self.bottom)
        for band in self.bands:
            middle = band.top + band.height / 2
            picture.text(LEFT - 6, middle, band.track or tr("Combined"), "end", size=10, bold=not band.track)
            self._draw_stretches(picture, span, band)
            self._draw_structures(picture, span, band)
        _draw_names(picture, span, self.bands[0].structures)
        notes = (tr("Not relevant: {tracks}"), self.not_relevant), (tr("No data: {tracks}"), self.without_data)
        for line, (note, codes) in enumerate(each for each in notes if each[1]):
            words = shortened(note.format(tracks=", ".join(codes)), span.width - LEFT - RIGHT, 10)
            picture.text(LEFT, self.bottom + 12 + 14 * line, words, colour=MUTED, size=10)
        return str(picture)

    def _draw_stretches(self, picture: Svg, span: Span, band: Band) -> None:
        """Neighbours of one category share a label. Where none fits, the map's black teeth tell them apart."""
        shown = list(filter(span.shows, band.stretches))
        diamonds = [span.x(each.start) for each in band.structures]
        runs = [(span.sides(run[0])[0], span.sides(run[-1])[1], run[0]) for run in _runs(shown)]
        for left, right, cell in sorted(runs, key=lambda run: self._severity(run[2])):
            width = max(right - left, _THINNEST)  # a short failing section must not vanish between green ones
            picture.box(
                (left + right - width) / 2, band.top, width, band.height, fill_of(self.framework, cell.category)
            )
        shortest = _OUTLINED * (span.chainage(1) - span.chainage(0))
        outlined = [span.sides(cell) for cell in shown if cell.end - cell.start > shortest]
        picture.frames(outlined, band.top, band.height, _OUTLINE)
        if runs:
            picture.frames([(runs[0][0], runs[-1][1])], band.top, band.height, _OUTLINE)
        for left, right, (*_, category, provisional, doubted) in runs:
            fill = fill_of(self.framework, category)
            if doubted:
                _draw_doubt(picture, left, right, band)
            if teeth := teeth_of(self.framework, category):
                edge, dashes = band.top + band.height - 1, f"{_TOOTH * teeth:.1f},{_TOOTH * (1 - teeth):.1f}"
                picture.line([(left, edge), (right, edge)], INK, 2, dashes if teeth < 1 else "")
            for x in range(int(left) + 3, int(right) - 1, 7) if provisional else ():
                picture.dot(x, band.top + (5 if doubted else 3.5), 1.5, WHITE, INK)
            if right - left < _LABEL_SIZE / 2:
                continue
            low, high = _widest_gap(left, right, diamonds)
            label = next((each for each in _spellings(category) if text_width(each, _LABEL_SIZE) <= high - low), "")
            if label:
                half, middle = text_width(label, _LABEL_SIZE) / 2, band.top + band.height / 2
                picture.box((low + high) / 2 - half, middle - 5, 2 * half, 10, fill)
                picture.text((low + high) / 2, middle, label, "middle", ink_on(fill), _LABEL_SIZE)

    def _draw_structures(self, picture: Svg, span: Span, band: Band) -> None:
        """Where they crowd, the worst lies on top, and a label is left out rather than partly hidden."""
        shown, y = sorted(filter(span.shows, band.structures), key=self._severity), band.top + band.height / 2
        places = [span.x(cell.start) for cell in shown]
        for x in (x for cell, x in zip(shown, places) if cell.doubted):
            picture.area(diamond(x, y, _DIAMOND + 4), _DOUBT)
        for cell, x in zip(shown, places):
            picture.area(diamond(x, y, _DIAMOND), fill_of(self.framework, cell.category), INK)
            if cell.provisional:
                picture.dot(x, y, 1.5, WHITE, INK)
        taken = [(x - _DIAMOND, x + _DIAMOND) for x in places]
        for cell, x in reversed(list(zip(shown, places))) if band.track else ():
            half = text_width(cell.category, _LABEL_SIZE) / 2
            side = 1 if x + _DIAMOND + 2 * half < picture.width - RIGHT else -1
            middle = x + side * (_DIAMOND + 4 + half)
            if not any(left < middle + half + 2 and middle - half - 2 < right for left, right in taken):
                taken.append((middle - half, middle + half))
                picture.box(middle - half, y - 5, 2 * half, 10, WHITE)
                picture.text(middle, y, cell.category, "middle", size=_LABEL_SIZE)

    def _severity(self, cell: Cell) -> int:
        return _severities(self.framework).get(cell.category, 0)


def _spellings(category: str) -> list[str]:
    """The longest first. IV would read as Iv."""
    return (
        [category]
        if category == "IVv"
        else [in_words(category), in_words(category, brief=True), category, category.rstrip("v").rpartition("_")[2]]
    )


@cache
def _severities(name: str) -> dict[str, int]:
    """As on the map, the two worst categories go before an open verdict."""
    framework = FRAMEWORKS[name]
    order = (*framework.closed, *INDIRECT, *framework.open, NO_VERDICT_YET, *framework.graded[-2:])
    return {category: position for position, category in enumerate(order)}


def strip_svg(assessment: Tables, trajectory: str, width: float = 960) -> str:
    strip = strip_of(assessment, trajectory)
    return strip.svg(Span(0, strip.length, width))


def strip_of(assessment: Tables, trajectory: str) -> Strip:
    framework = FRAMEWORKS[assessment.framework]
    stretches: dict[str, list[Cell]] = defaultdict(list)
    structures: dict[str, list[Cell]] = defaultdict(list)
    for row in rows_of(assessment.combined, trajectory).itertuples():
        cell = Cell(Place(trajectory), row.start_m, row.end_m, _combined(row, framework.name), bool(row.provisional))
        stretches[""].append(cell._replace(doubted=bool(doubt_of(row))))
    for row in rows_of(assessment.combined_structures, trajectory).itertuples():
        place, category = Place(trajectory, structure=row.structure), _combined(row, framework.name)
        structures[""].append(
            Cell(place, row.chainage_m, row.chainage_m, category, bool(row.provisional), bool(doubt_of(row)))
        )
    sections = rows_of(assessment.sections, trajectory)
    columns = (sections[name].tolist() for name in ("track", "section", "start_m", "end_m", "category"))
    for track, section, start, end, category, doubted in zip(*columns, has_doubt(sections).tolist()):
        stretches[track].append(Cell(Place(trajectory, track, section), start, end, category, doubted=doubted))
    begun = set(stretches)
    for row in rows_of(assessment.structures, trajectory).itertuples():
        place = Place(trajectory, row.track, structure=row.structure)
        structures[row.track].append(
            Cell(place, row.chainage_m, row.chainage_m, row.category, doubted=bool(doubt_of(row)))
        )
        begun |= {row.track} if text(row.test) else set()

    def band(track: str, top: float, height: float) -> Band:
        return Band(
            track, top, height, *(sorted(each[track], key=lambda c: c.start) for each in (stretches, structures))
        )

    strip = Strip(framework.name, trajectory, stretches[""][-1].end, [band("", TOP, COMBINED_BAND)], [], [])
    for code in (track.code for track in TRACKS):
        if code not in begun:
            strip.without_data.append(code)
        elif all(c.category == framework.not_relevant and not c.doubted for c in (*stretches[code], *structures[code])):
            strip.not_relevant.append(code)
        else:
            strip.bands.append(band(code, strip.bottom + (GAP if len(strip.bands) == 1 else 0), BAND))
    return strip


def _combined(row: Any, name: str) -> str:
    """The rule of the map's legend: only the two worst categories stay in sight beside an open track."""
    framework = FRAMEWORKS[name]
    if row.dominant:
        return framework.open[0]
    return framework.no_verdict if row.incomplete and row.category not in framework.graded[-2:] else str(row.category)


def _runs(cells: list[Cell]) -> list[list[Cell]]:
    """Neighbours that look the same. A gap between two sections must not take their colour."""
    runs: list[list[Cell]] = []
    for last, cell in zip([None, *cells], cells):
        if last is not None and last[3:] == cell[3:] and cell.start - last.end < _TOUCHING:
            runs[-1].append(cell)
        else:
            runs.append([cell])
    return runs


def _widest_gap(left: float, right: float, diamonds: list[float]) -> tuple[float, float]:
    """A diamond that hid the first stroke of IIv would show a better category; so would one just beside the stretch."""
    near = [x for x in diamonds if left - _DIAMOND < x < right + _DIAMOND]
    gaps = zip([left, *(x + _DIAMOND for x in near)], [*(x - _DIAMOND for x in near), right])
    return max(gaps, key=lambda gap: gap[1] - gap[0])


def _draw_doubt(picture: Svg, left: float, right: float, band: Band) -> None:
    """The map's fringe, along the top and inside the band, so that it is not taken for the neighbouring track's."""
    spare = max(_TOOTH / 2 - (right - left), 0) / 2
    for colour, dashes in ((WHITE, ""), (_DOUBT, "3,1.5")):
        picture.line([(left - spare, band.top + 1.5), (right + spare, band.top + 1.5)], colour, 3, dashes)


def _draw_axis(picture: Svg, span: Span, bottom: float) -> None:
    picture.text(LEFT - 14, 9, "km", "end", MUTED, 10)
    for chainage in ticks(span.start, span.end, (span.width - LEFT - RIGHT) / 55):
        x = span.x(chainage)
        picture.text(x, 9, f"{chainage / 1000:g}", "middle", MUTED, 10)
        picture.line([(x, 16), (x, 20)], MUTED, 0.8)
        picture.line([(x, TOP), (x, bottom)], GRID, 0.8)
    picture.line([(LEFT, 20), (span.width - RIGHT, 20)], MUTED, 0.8)


def _draw_names(picture: Svg, span: Span, structures: list[Cell]) -> None:
    """As far as they fit side by side."""
    free = 0.0
    for cell in filter(span.shows, structures):
        name = shortened(cell.place.structure, 130, _LABEL_SIZE)
        half = text_width(name, _LABEL_SIZE) / 2
        x = min(span.x(cell.start), span.width - half)
        if x - half >= free:
            picture.text(x, TOP - 7, name, "middle", size=_LABEL_SIZE)
            free = x + half + 6

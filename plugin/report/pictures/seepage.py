"""A sketch of the way that water takes under a dike, with the values that the test used."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from ...columns import Level
from ...language import tr
from ...results.tables import text
from ...tracks.quantities import DESIGN_POINT, SCENARIO_PROBABILITY, WATER_LEVEL
from ...tracks.registry import BY_CODE
from .svg import INK, MUTED, Svg

_DIKE, _COVER, _SAND, _GROUND = "#e4d7b5", "#c5cfa8", "#f3e3a4", "#6b5a2e"
_WATER, _BLUE, _RED, _PURPLE = "#b9dcf5", "#1f6fb5", "#c4161c", "#7b3294"
_DRAWN = (Level.WATER, Level.EXIT, Level.COVER, Level.AQUIFER, Level.SEEPAGE_PATH)
_TALLEST = 260  # px


class Seepage(NamedTuple):
    """In m. A value that the steps lack is NaN."""

    title: str
    water_level: float
    exit_level: float
    cover: float
    aquifer: float
    length: float

    def svg(self, width: float, height: float) -> str:
        """Not to scale: the test knows the path's length, but not always where it starts."""
        height = min(height, _TALLEST)
        picture, ground, floor = Svg(width, height, self.title), 0.42 * height, height - 18
        sand = ground if self.cover == 0 else ground + 0.17 * height
        entry, way_out, toe, crest = 0.12 * width, 0.7 * width, 0.26 * width, 0.12 * height
        water = ground - 2 if self.water_level <= self.exit_level else 0.2 * height
        picture.box(0, water, 0.42 * width, sand - water, _WATER)
        picture.box(0, sand, width, floor - sand, _SAND)
        picture.area([(entry, sand), (entry + 14, ground), (width, ground), (width, sand)], _COVER)
        dike = [(toe, ground), (0.4 * width, crest), (0.46 * width, crest), (0.62 * width, ground)]
        picture.area(dike, _DIKE)
        picture.line([(0, sand), (entry, sand), (entry + 14, ground), *dike, (width, ground)], _GROUND, 1.4)
        picture.line([(0, water), (toe + 0.14 * width * (ground - water) / (ground - crest), water)], _BLUE, 1.8)
        picture.line([(0.62 * width, ground - 2), (width, ground - 2)], _PURPLE, 1.6, "5,3")
        picture.line(
            [(entry - 4, sand - 8), (entry - 4, sand + 6), (way_out, sand + 6), (way_out, ground - 6)], _RED, 2
        )
        picture.area([(way_out - 5, ground - 6), (way_out, ground - 15), (way_out + 5, ground - 6)], _RED)

        picture.text(4, water - 8, _with(tr("water level"), self.water_level, "m+NAP"), colour=_BLUE, size=10)
        picture.text(width - 4, ground - 24, _with(tr("exit level"), self.exit_level, "m+NAP"), "end", _PURPLE, 10)
        if self.cover != 0:
            picture.text(0.44 * width, (ground + sand) / 2, _with(tr("cover layer"), self.cover), "middle", INK, 10)
        path = _with(tr("seepage path"), self.length, digits=1)
        picture.text((entry + way_out) / 2, sand + 17, path, "middle", _RED, 10)
        picture.text(width - 4, floor - 9, _with(tr("aquifer"), self.aquifer, digits=1), "end", INK, 10)
        note = tr("Not to scale. No cover layer.") if self.cover == 0 else tr("Not to scale.")
        picture.text(4, height - 8, note, colour=MUTED, size=9)
        return str(picture)


def seepage_paths(steps: pd.DataFrame) -> Iterator[Seepage]:
    """One for each scenario of a cross-section that has a seepage length, the likeliest to fail first."""
    inputs = [column for code in steps["track"].unique() if code in BY_CODE for column in BY_CODE[code].inputs]
    labels = {kind: [column.name for column in inputs if column.drawn_as is kind] for kind in _DRAWN}
    labels[Level.WATER].append(DESIGN_POINT.of(WATER_LEVEL).label)
    scenarios = steps["scenario"].map(text)
    names = scenarios[steps["quantity"].isin(labels[Level.SEEPAGE_PATH]) & steps["value"].notna()].unique()
    parts = {name: steps[scenarios == name] for name in names}
    chances = pd.Series({name: _value(own, [SCENARIO_PROBABILITY.label]) for name, own in parts.items()}, dtype=float)
    for name in chances.sort_values(ascending=False, kind="stable").index:
        title = tr("Seepage path") + (f": {name}" if name else "")
        yield Seepage(title, *(_value(parts[name], labels[kind]) for kind in _DRAWN))


def _value(steps: pd.DataFrame, labels: list[str]) -> float:
    values = steps.loc[steps["quantity"].isin(labels), "value"].dropna()
    return float(values.iloc[0]) if len(values) else float("nan")


def _with(words: str, value: float, unit: str = "m", digits: int = 2) -> str:
    return words if pd.isna(value) else f"{words} {value:.{digits}f} {unit}"

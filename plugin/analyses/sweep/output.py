"""The result of a sweep over scenarios, its legend and its GeoPackage."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from ...formats.project import MapLayer
from ...formats.sources import PathLike
from ...formats.styles import Entry, Mark, Shape, Style
from ...frameworks.choices import FRAMEWORKS
from ...language import tr
from ...progress import Progress, silent
from ...results.geopackage import write_mapped
from ...results.legend import LABELLED_FROM, NO_VERDICT_COLOUR
from ...tracks.registry import TRACKS

_RAMP = np.array([(128, 0, 38), (227, 26, 28), (253, 141, 60), (255, 237, 160)])  # from the first to the last
_HOLDS = (69, 117, 180)  # not green: a scenario is no statutory verdict


@dataclass(eq=False, repr=False)
class Sweep:
    """docs/scenarios.md lists the tables' columns."""

    framework: str
    requirement: str
    combined: gpd.GeoDataFrame
    combined_structures: gpd.GeoDataFrame
    sections: gpd.GeoDataFrame
    structures: gpd.GeoDataFrame
    trajectories: gpd.GeoDataFrame
    scenarios: pd.DataFrame
    verdicts: pd.DataFrame
    problems: pd.DataFrame
    inputs: pd.DataFrame
    protected: tuple[Path, ...] = ()

    def __repr__(self) -> str:
        return f"<{self.title}>"

    @property
    def title(self) -> str:
        against = tr("signal value") if self.requirement == "signal" else tr("lower limit")
        return tr("Dijktoets scenarios, {framework}").format(framework=f"{FRAMEWORKS[self.framework].title}, {against}")

    def summary(self) -> list[str]:
        """A line per trajectory, in the current language, with the length in each class of the legend."""
        *failing, holds, undecided = (*self._entries()[:1:-1], *self._entries()[:2])
        stretches = self.combined.assign(length=self.combined["end_m"] - self.combined["start_m"])
        lengths = stretches.groupby(["trajectory", "map_class"])["length"].sum()
        return [
            f"{name}: "
            + "; ".join(
                f"{lengths[name, entry.value]:.0f} m {entry.label}"
                for entry in (*failing, undecided, holds)
                if (name, entry.value) in lengths
            )
            for name in self.trajectories["trajectory"]
        ]

    def write(self, path: PathLike, progress: Progress = silent) -> Path:
        """Write one styled GeoPackage. If that fails, an earlier file of this name stays as it was."""
        metadata = {"kind": "sweep", "framework": self.framework, "requirement": self.requirement}
        return write_mapped(self, Path(path), metadata, progress)

    def map_layers(self) -> list[MapLayer]:
        """From the top of the map down. Of the tracks, only those that fail somewhere get a layer."""
        lines, points, has_structures = self._style("line"), self._style("point"), len(self.combined_structures) > 0
        layers = [
            MapLayer(
                "combined_structures",
                "First failure, structures",
                self.combined_structures,
                points,
                "Point",
                has_structures,
            ),
            MapLayer("combined", "First failure", self.combined, lines, "LineString"),
        ]
        for track in TRACKS:
            own = self.sections[self.sections["track"] == track.code]
            if (own["outcome"] == "fails").any():
                title = f"{track.code}: {track.name.lower()}"
                layers.append(MapLayer(f"sections_{track.table}", title, own, lines, "LineString", visible=False))
        return [
            *layers,
            MapLayer("trajectories", "Trajectory verdict", self.trajectories, lines, "MultiLineString", visible=False),
            MapLayer("sections", "All tracks", self.sections, lines, "LineString", visible=False),
            MapLayer("structures", "All structures", self.structures, points, "Point", in_group=False),
            MapLayer("scenarios", "Scenarios", self.scenarios),
            MapLayer("verdicts", "Verdicts per scenario", self.verdicts),
            MapLayer("problems", "Problems", self.problems, in_group=len(self.problems) > 0),
            MapLayer("inputs", "Inputs", self.inputs, in_group=False),
        ]

    def _entries(self) -> tuple[Entry, ...]:
        """The earliest failure comes last, and so lies on top."""
        names = self.scenarios["scenario"].tolist()
        failing = []
        for index, at in enumerate(np.linspace(0, 1, len(names))):
            red, green, blue = (round(np.interp(at, np.linspace(0, 1, len(_RAMP)), each)) for each in _RAMP.T)
            label = tr("fails from {scenario}").format(scenario=names[index]) if index else tr("fails as it is")
            failing.append(Entry(str(index), label, (red, green, blue), round(1 - 0.85 * at, 2)))
        holds = Entry("holds", tr("holds in all scenarios"), _HOLDS)
        return holds, Entry("open", tr("without a verdict in some scenario"), NO_VERDICT_COLOUR), *failing[::-1]

    def _style(self, shape: Shape) -> Style:
        mark = Mark('"provisional" OR "may_fail_earlier"', tr("provisional: may fail sooner"))
        other, is_point = Entry("", tr("other"), NO_VERDICT_COLOUR), shape == "point"
        label = '"structure" || \': \' || "scenario"' if is_point else '"scenario"'
        label = f"if(\"map_class\" = '0', NULL, {label})"
        size = 5.0 if is_point else 2.2
        return Style(
            shape, self._entries(), other, size, (mark,), label, field="map_class", labelled_from=LABELLED_FROM
        )

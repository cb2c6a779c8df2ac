"""A comparison of two assessments, and its GeoPackage."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd
import pandas as pd

from ...formats.project import MapLayer
from ...formats.sources import PathLike
from ...frameworks.choices import FRAMEWORKS
from ...language import tr
from ...progress import Progress, silent
from ...results.geopackage import write_mapped
from ...results.legend import change_style, with_doubts
from ...tracks.registry import TRACKS


@dataclass(eq=False, repr=False)
class Comparison:
    """docs/report.md lists the tables' columns."""

    frameworks: tuple[str, str]
    combined: gpd.GeoDataFrame
    sections: gpd.GeoDataFrame
    structures: gpd.GeoDataFrame
    tracks: pd.DataFrame
    trajectories: gpd.GeoDataFrame
    inputs: pd.DataFrame
    protected: tuple[Path, ...] = ()

    def __repr__(self) -> str:
        return f"<{self.title}>"

    @property
    def title(self) -> str:
        frameworks = " → ".join(FRAMEWORKS[name].title for name in dict.fromkeys(self.frameworks))
        return tr("Dijktoets comparison, {frameworks}").format(frameworks=frameworks)

    def summary(self) -> list[str]:
        """A line per trajectory, in the current language, with the length of each change in the combined verdict."""
        labels = {entry.value: entry.label for entry in change_style("line").entries[::-1]}
        stretches = self.combined.assign(length=self.combined["end_m"] - self.combined["start_m"])
        lengths = stretches.groupby(["trajectory", "change"])["length"].sum()
        lines = []
        for row in self.trajectories.itertuples():
            own = lengths[row.trajectory]
            before = _letter(row.category_before, row.provisional_before)
            after = _letter(row.category_after, row.provisional_after)
            changes = [f"{label}: {own[change]:.0f} m" for change, label in labels.items() if change in own]
            lines.append("; ".join([f"{row.trajectory}: {before} → {after}", *changes]))
        return lines

    def write(self, path: PathLike, progress: Progress = silent) -> Path:
        """Write one styled GeoPackage. If that fails, an earlier file of this name stays as it was."""
        metadata = {"kind": "comparison", **dict(zip(("framework_before", "framework_after"), self.frameworks))}
        return write_mapped(self, Path(path), metadata, progress)

    def map_layers(self) -> list[MapLayer]:
        """From the top of the map down. Of the tracks, only those in which something changed get a layer."""
        lines, line_style = "LineString", change_style("line")
        order = {entry.value: position for position, entry in enumerate(line_style.entries)}
        by_gravity = self.structures.iloc[self.structures["change"].map(order).to_numpy(int).argsort(kind="stable")]
        gravest = by_gravity.drop_duplicates(["trajectory", "structure"], keep="last").sort_index()
        point_style = change_style("point", "structure")
        layers = [
            MapLayer("combined_structures", "Change at structures", gravest, point_style, "Point", len(gravest) > 0),
            MapLayer(
                "combined", "Change in the combined verdict", self.combined, change_style("line", "", True), lines
            ),
        ]
        for track in TRACKS:
            own = self.sections[self.sections["track"] == track.code]
            if not own["change"].isin(("same", "open")).all():
                title = f"{track.code}: {track.name.lower()}"
                layers.append(MapLayer(f"sections_{track.table}", title, own, line_style, lines, visible=False))
        verdicts = (self.trajectories, change_style("line", "trajectory", True), "MultiLineString")
        layers += [
            MapLayer("trajectories", "Trajectory verdict", *verdicts, visible=False),
            MapLayer("sections", "All tracks", self.sections, line_style, lines, in_group=False),
            MapLayer("structures", "All structures", self.structures, point_style, "Point", in_group=False),
            MapLayer("tracks", "Tracks", self.tracks),
            MapLayer("inputs", "Inputs", self.inputs),
        ]
        return list(map(_with_doubts_marked, layers))


def _with_doubts_marked(layer: MapLayer) -> MapLayer:
    """Those of the second assessment: a better category may rest on one."""
    if layer.style is None or "doubt_after" not in layer.frame or layer.frame["doubt_after"].isna().all():
        return layer
    return replace(layer, style=with_doubts(layer.style, "doubt_after"))


def _letter(category: object, provisional: bool) -> str:
    return f"{category if isinstance(category, str) else '–'}{' (' + tr('provisional') + ')' if provisional else ''}"

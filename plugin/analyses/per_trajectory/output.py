"""The result of the test per trajectory, its legend and its GeoPackage."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from ...arrays import Flags, Floats, Texts, objects
from ...formats.project import MapLayer
from ...formats.sources import PathLike
from ...formats.styles import Entry, Shape, Style
from ...frameworks.choices import FRAMEWORKS
from ...language import tr, tr_message
from ...progress import Progress, silent
from ...results.geopackage import write_mapped
from ...results.legend import NO_VERDICT_COLOUR, trajectory_style

_SHARE_LIMITS = (0.001, 0.01, 0.05, 0.2)
# No green or red: a share is no verdict. A later class lies on top, so grey hides only what hardly counts.
_SHARES = (
    Entry("0", "under 0.1% of the probability", (247, 244, 249)),
    Entry("0.1", "0.1% to 1%", (212, 185, 218)),
    Entry("open", "no probability yet", NO_VERDICT_COLOUR),
    Entry("1", "1% to 5%", (158, 130, 200), 0.2),
    Entry("5", "5% to 20%", (106, 61, 170), 0.5),
    Entry("20", "over 20%", (53, 0, 105), 1),
)


@dataclass(eq=False, repr=False)
class PerTrajectory:
    """docs/per-trajectory.md lists the tables' columns."""

    framework: str
    trajectories: gpd.GeoDataFrame
    tracks: pd.DataFrame
    sections: gpd.GeoDataFrame
    structures: gpd.GeoDataFrame
    correlations: pd.DataFrame
    problems: pd.DataFrame
    inputs: pd.DataFrame
    protected: tuple[Path, ...] = ()

    def __repr__(self) -> str:
        return f"<{self.title}>"

    @property
    def title(self) -> str:
        return tr("Dijktoets per trajectory, {framework}").format(framework=FRAMEWORKS[self.framework].title)

    def summary(self) -> list[str]:
        """A line per trajectory, in the current language."""
        lines = []
        for row in self.trajectories.itertuples():
            line = f"{row.trajectory}: {row.category} {tr('per trajectory')}, "
            line += f"{row.budget_category} {tr('by the fixed budget')}"
            line += f" ({tr('provisional')})" if row.provisional else ""
            if pd.notna(row.probability):
                figures = (f"{each:.2e}" for each in (row.probability, row.lower_bound, row.upper_bound))
                line += "; " + tr("{0} per year, between the bounds {1} and {2}").format(*figures)
            lines.append(f"{line}; {tr_message(row.reason)}" if row.reason else line)
        return lines

    def write(self, path: PathLike, progress: Progress = silent) -> Path:
        """Write one styled GeoPackage. If that fails, an earlier file of this name stays as it was."""
        return write_mapped(self, Path(path), {"kind": "per_trajectory", "framework": self.framework}, progress)

    def map_layers(self) -> list[MapLayer]:
        """From the top of the map down."""
        points, lines = _share_style("point", "structure"), _share_style("line", "section")
        return [
            MapLayer(
                "structures", "Contribution of structures", self.structures, points, "Point", len(self.structures) > 0
            ),
            MapLayer("sections", "Contribution of sections", self.sections, lines, "LineString"),
            MapLayer("trajectories", "Verdict per trajectory", self.trajectories, _verdict_style(), "MultiLineString"),
            MapLayer("tracks", "Tracks", self.tracks),
            MapLayer("correlations", "Correlations", self.correlations, in_group=len(self.correlations) > 0),
            MapLayer("problems", "Problems", self.problems, in_group=len(self.problems) > 0),
            MapLayer("inputs", "Inputs", self.inputs, in_group=False),
        ]


def share_classes(share: Floats, is_least: Flags) -> Texts:
    """The legend's class of each share. One that `is_least` may be far larger, so it never shows as small."""
    classes = objects([entry.value for entry in _SHARES if entry.value != "open"])
    position = np.searchsorted(_SHARE_LIMITS, np.nan_to_num(share))
    return np.where(np.isnan(share) | (is_least & (position < 2)), "open", classes[position])


def _share_style(shape: Shape, named_by: str) -> Style:
    entries = tuple(entry._replace(label=tr(entry.label)) for entry in _SHARES)
    text = f"""\"track\" || ' ' || "{named_by}" || ': ' || round(100 * "share") || '%'"""
    label, size = f'if("share" > {_SHARE_LIMITS[2]}, {text}, NULL)', 5.0 if shape == "point" else 2.2
    return Style(shape, entries, Entry("", tr("other"), NO_VERDICT_COLOUR), size, label=label, field="share_class")


def _verdict_style() -> Style:
    """Wide enough to show beside the sections. The label always holds the budget's letter too."""
    label = (
        f""""trajectory" || ': ' || "category" || ' {tr("per trajectory")}, ' || "budget_category" """
        f"""|| ' {tr("by the fixed budget")}' || if("provisional", ' ({tr("provisional")})', '')"""
    )
    return replace(trajectory_style(), size=7.0, label=label)

"""From saving one edit to the updated result: against a full run, and in a study ten times as large.

The study is the example as one GeoPackage, held open with a journal as QGIS does. Each edit changes one seepage length.
Times are CPU seconds, as the median of the edits; QGIS's redrawing is not in them.
"""

from __future__ import annotations

import sqlite3
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import rasterio
from measuring import Target, machine, report

import dijktoets
from dijktoets.plugin.analyses.what_if.again import Session, changed_inputs
from dijktoets.plugin.execution.workers import Workers
from dijktoets.plugin.formats.readers import layer_names
from dijktoets.plugin.problems import Problems
from dijktoets.plugin.progress import silent
from dijktoets.plugin.results.result_file import ResultFile

EXAMPLE = Path(__file__).resolve().parents[1] / "resources" / "example"
APART, EDITS = 12_000.0, 5  # m between the copies


def cpu_seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def copied(example: Path, count: int, folder: Path) -> Path:
    """Side by side, each with its own names and rasters."""
    sources: dict[str, Any] = {"elevation": [], "bathymetry": []}
    for name in set(layer_names(example)) - {"rasters"}:
        frame = gpd.read_file(example, layer=name)
        is_placed = "trajectory" in frame or "geometry" in frame
        sources[name] = pd.concat([moved(frame, each) for each in range(count if is_placed else 1)], ignore_index=True)
    for file in sorted(EXAMPLE.glob("*.tif")):
        with rasterio.open(file) as original:
            for number in range(count):
                tile = folder / f"{count}{chr(ord('a') + number)}" / file.name
                tile.parent.mkdir(exist_ok=True)
                shifted = rasterio.Affine.translation(0, number * APART) * original.transform
                with rasterio.open(tile, "w", **{**original.profile, "transform": shifted}) as copy:
                    copy.write(original.read())
                    copy.scales, copy.offsets = original.scales, original.offsets
                sources[file.stem.split("_")[0]].append(tile)
    return Path(dijktoets.convert_study(sources, folder / f"copies-{count}.gpkg"))


def moved(frame: pd.DataFrame, number: int) -> pd.DataFrame:
    frame = frame.copy()
    if "trajectory" in frame and "geometry" not in frame:
        frame["trajectory"] = frame["trajectory"].fillna("example")  # in ten copies, a section's name is not enough
    for column in {"trajectory", "location", "object"} & set(frame):
        frame[column] = frame[column].map(lambda name: f"{name} {number}" if name else name, na_action="ignore")
    return frame.set_geometry(frame.translate(0, number * APART)) if "geometry" in frame else frame


def edited(study: Path, cache: Path) -> float:
    assessment = dijktoets.assess(study, cache=cache)
    result, session = assessment.write(study.with_suffix(".result.gpkg")), Session(Workers.of(None, cache))
    first, times = cpu_seconds(lambda: session.assess_again(result, silent, Problems())), []
    with closing(sqlite3.connect(study, isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        for row in range(EDITS):
            database.execute("UPDATE stph SET seepage_length = seepage_length - 7 WHERE fid = ?", (1 + 4 * row,))
            times.append(cpu_seconds(lambda: session.assess_again(result, silent, Problems())))
        check = cpu_seconds(lambda: changed_inputs(ResultFile(result)))
    if dijktoets.read_assessment(result).sections["probability"].equals(assessment.sections["probability"]):
        raise SystemExit("the edits did not reach the result")
    print(
        f"{len(assessment.trajectories)} trajectories, {assessment.sections['test'].notna().sum():,} section verdicts:"
        f" first update {first:.2f} s, then {min(times):.2f} to {max(times):.2f} s an edit; checking {check:.2f} s"
    )
    return statistics.median(times)


def main() -> int:
    print(f"Assessing again after one edit ({machine()})")
    warnings.simplefilter("ignore", dijktoets.InputWarning)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        example = dijktoets.convert_study(EXAMPLE, folder / "example.gpkg")
        one, ten = (edited(copied(example, count, folder), folder / "cache") for count in (1, 10))
        full = cpu_seconds(lambda: dijktoets.assess(example).write(folder / "full.gpkg"))
    print(f"a full run of the example: {full:.2f} s; an edit: {one:.2f} s; in ten examples: {ten:.2f} s")
    return report([Target("an edit / a full run", one / full, 0.2), Target("ten examples / one", ten / one, 2)])


if __name__ == "__main__":
    sys.exit(main())

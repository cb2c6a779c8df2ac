"""A study in any form that can be read, as one GeoPackage that gives the same verdicts."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Texts, objects
from ...formats.sources import PathLike, StudySource
from ...formats.table import Table
from ...problems import Problem, Problems
from ...progress import Progress, part_of, silent
from ...tracks.declaration import Track
from ...tracks.registry import TRACKS
from .. import layers
from ..options import MapOptions
from ..sections import Sections, place_sections
from ..study import Study, read_study
from .frames import blank_frame, drawn, stored_frame, trajectory_ids, water_sides
from .writing import check_new, write_study


def convert_study(source: StudySource, path: PathLike, **options: Any) -> Path:
    """Write a study, in any form that `assess` reads, as one GeoPackage with QGIS forms.

    `options` are those of `MapOptions`. Rasters stay where they are, and the file names them. A cell that cannot be
    used is left blank, and keeps its row from a verdict until it is filled. An existing file is never replaced.
    """
    problems = Problems()
    target = make_converted([source], Path(path), MapOptions(**options), problems, silent)
    problems.emit()
    return target


def make_converted(
    sources: Sequence[StudySource], target: Path, options: MapOptions, problems: Problems, progress: Progress
) -> Path:
    check_new(target)
    study = read_study(sources, options, problems, part_of(progress, 0, 0.5))
    for name, value in vars(options).items():
        if name != "water_side" and value != getattr(MapOptions, name):
            problems.warn(Problem(f"option {name}", "is not stored in the file; give it again with every run"))
    frames = study_frames(study, target)
    tracks = [track for track in TRACKS if track.table in frames]
    return write_study(frames, tracks, study.network.crs, target, part_of(progress, 0.5, 1))


def study_frames(study: Study, target: Path) -> dict[str, pd.DataFrame]:
    inputs, network, frames = study.inputs, study.network, {}
    for spec in layers.all_tables():
        if spec.name in inputs.tables and spec not in (layers.FIELDS, layers.RASTERS):
            table = inputs.tables[spec.name]
            for row in list(table.faults):
                table.fault_text(row, study.problems)
            frames[spec.name] = stored_frame(table, spec, inputs.layers.get(spec.name))
    lines = frames[layers.TRAJECTORIES.name]
    lines["trajectory"], lines["water_side"] = trajectory_ids(network), water_sides(network)
    if layers.SECTIONS.name in frames:
        frames[layers.SECTIONS.name] = _on_the_map(frames[layers.SECTIONS.name], study)
    if layers.STRUCTURES.name in frames:
        found = network.name_of(study.structures.trajectory)
        frames[layers.STRUCTURES.name]["trajectory"] = _filled(frames[layers.STRUCTURES.name]["trajectory"], found)
    for track in (each for each in TRACKS if each.table in frames):
        frames[track.table] = _of_a_track(track, inputs.tables[track.table], frames)
    if inputs.raster_sources:
        frames[layers.RASTERS.name] = _rasters(inputs.raster_sources, target)
    return frames


def _filled(own: pd.Series, otherwise: Texts) -> Texts:
    return np.where(own.isna(), otherwise, own.to_numpy(object))


def _on_the_map(frame: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Each section along its trajectory's own line, unless one of them lies in several pieces."""
    network, table = study.network, study.inputs.tables[layers.SECTIONS.name]
    places = place_sections(table, network, study.options, Problems())
    places = places.take(np.argsort(places.row, kind="stable"))
    found = objects([None] * len(frame))
    found[places.row] = network.names[places.trajectory]
    frame["trajectory"] = _filled(frame["trajectory"], found)
    ends = zip(places.trajectory, places.start, places.end)
    spans_a_gap = any(
        ((start < network.routes[at].joints) & (network.routes[at].joints < end)).any() for at, start, end in ends
    )
    if spans_a_gap or not np.array_equal(places.row, np.arange(len(frame))):
        return frame
    frame = pd.DataFrame(frame.drop(columns="geometry", errors="ignore")).assign(start_m=places.start, end_m=places.end)
    return drawn(frame, Sections(places.trajectory, places.start, places.end, table["section"]), network)


def _of_a_track(track: Track, table: Table, frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """A row names its trajectory, by which its section's form finds it, and holds what other files gave it."""
    frame = frames[track.table]
    for parent, key in ((layers.SECTIONS.name, "section"), (layers.STRUCTURES.name, "structure")):
        if parent in frames and key in frame:
            owners = frames[parent][["trajectory", key]].drop_duplicates().drop_duplicates(key, keep=False)
            found = frame[key].map(dict(zip(owners[key], owners["trajectory"])))
            frame["trajectory"] = _filled(
                frame["trajectory"], found.astype(object).where(found.notna(), None).to_numpy()
            )
    for column in (each for each in table.spec.columns if not each.in_trials):
        frame[column.name] = objects([None] * len(frame))
    # A blank answer is doubted where an absent question is not.
    return frame.drop(columns=list(track.doubted_if_blank - table.given))


def _rasters(sources: dict[str, list[Path]], target: Path) -> pd.DataFrame:
    rows = [(name, _seen_from(target.parent, path)) for name, paths in sources.items() for path in paths]
    return blank_frame(layers.RASTERS, dict(zip(("layer", "path"), map(objects, zip(*rows)))))


def _seen_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()

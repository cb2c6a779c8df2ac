"""A new study: the user's line, divided into sections, with an empty row for each in each chosen track."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from ...formats.sources import LayerSource, PathLike
from ...problems import Problems
from ...progress import Progress, part_of, silent
from ...tracks.declaration import Track
from ...tracks.registry import TRACKS, known_codes
from .. import layers
from ..map_tools import Sources
from ..options import MapOptions
from ..sections import EVERY_TRACK
from ..study import read_study
from .converting import study_frames
from .frames import blank_frame, drawn, section_places
from .writing import check_new, write_study

LONGEST_SECTION = 500.0  # m


def new_study(
    trajectories: LayerSource,
    path: PathLike,
    *,
    tracks: Sequence[str] | None = None,
    sections: LayerSource | None = None,
    structures: LayerSource | None = None,
    max_length: float | None = LONGEST_SECTION,
    water_side: str | None = None,
    section_field: str | None = None,
    structure_field: str | None = None,
) -> Path:
    """Write a study as one GeoPackage with QGIS forms, which `assess` reads as it is.

    `tracks` are codes; all by default. Without `sections`, the lines are divided into sections of at most `max_length`
    [m]. `section_field` and `structure_field` name the fields that hold the ids. An existing file is never replaced.
    """
    problems, options = Problems(), MapOptions(max_length, water_side=water_side)
    sources = {"trajectories": trajectories, "sections": sections, "structures": structures}
    ids = {"section": section_field, "structure": structure_field}
    target = make_study(sources, Path(path), tracks, ids, options, problems, silent)
    problems.emit()
    return target


def make_study(
    sources: Sources,
    target: Path,
    codes: Sequence[str] | None,
    id_fields: Mapping[str, str | None],
    options: MapOptions,
    problems: Problems,
    progress: Progress,
) -> Path:
    check_new(target)
    wanted = known_codes(codes)
    tracks = [track for track in TRACKS if track.code in wanted]
    given: dict[str, LayerSource] = {name: source for name, source in sources.items() if source is not None}
    if chosen := [(f"{column}s", column, field) for column, field in id_fields.items() if field]:
        given[layers.FIELDS.name] = pd.DataFrame(chosen, columns=["layer", "column", "field"])
    study = read_study([given], options, problems, part_of(progress, 0, 0.4))
    frames = study_frames(study, target)
    if layers.SECTIONS.name not in frames:
        own = study.divisions.everywhere(EVERY_TRACK)
        places = {**section_places(own, study.network), "start_m": own.start, "end_m": own.end}
        frames[layers.SECTIONS.name] = drawn(blank_frame(layers.SECTIONS, places), own, study.network)
    frames |= {each.table: _empty_rows(each, frames) for each in tracks if each.calculation is not None}
    return write_study(frames, tracks, study.network.crs, target, part_of(progress, 0.4, 1))


def _empty_rows(track: Track, frames: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    if track.at_structures:
        rows, key = frames.get(layers.STRUCTURES.name, blank_frame(layers.STRUCTURES)), "structure"
    else:
        rows, key = frames[layers.SECTIONS.name], "section"
        has_own = rows["trajectory"].isin(rows.loc[rows["track"] == track.code, "trajectory"])
        rows = rows[(rows["track"] == track.code) | (rows["track"].isna() & ~has_own)]
    return blank_frame(layers.track_table(track), {name: rows[name].to_numpy(object) for name in ("trajectory", key)})

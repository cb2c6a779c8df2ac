"""Writing a study's tables as one GeoPackage, with their forms, their styles and a project."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from ...arrays import texts
from ...columns import TableSpec
from ...formats.geopackage import write_geopackage
from ...formats.project import MapLayer
from ...formats.staging import check_target, staged
from ...geometry.shapes import geo_series
from ...language import tr, tr_message
from ...problems import OutputError
from ...progress import Progress
from ...tracks.declaration import Track
from ...tracks.registry import TRACKS
from .. import layers
from .forms import form_of, relations
from .frames import blank_frame, geometry_type
from .looks import sketch_of

ON_TOP = (layers.STRUCTURES.name, layers.SECTIONS.name, layers.TRAJECTORIES.name, layers.LOADS.name)
"""From the top down. The others stand in a folded group."""
SHOWN = (*ON_TOP, layers.WATER.name)
FOLDER = "Tables"
_ALWAYS = (*ON_TOP, layers.RESULTS.name, layers.SETTINGS.name)
_DRAWN_AS = {
    layers.STRUCTURES.name: "Point",
    layers.SECTIONS.name: "LineString",
    layers.LOADS.name: "Point",
    layers.ENTRIES.name: "LineString",
    layers.EXITS.name: "LineString",
    layers.POLES.name: "Point",
}


def check_new(target: Path) -> None:
    check_target(target, (".gpkg",))
    if target.exists():
        raise OutputError(f"{target} exists, and may hold your data; choose another name")


def tables_for(track: Track) -> tuple[str, ...]:
    """Its own, and those from which it may take something."""
    if track.calculation is None:
        return track.table, layers.ZONES.name
    sites = () if track.calculation.site is None else track.calculation.site.layers
    return track.table, *(each.name for each in track.calculation.side_tables), *sites


def write_study(
    frames: Mapping[str, pd.DataFrame], tracks: list[Track], crs: Any, target: Path, progress: Progress
) -> Path:
    """The tables that these tracks need are added, empty, where `frames` lacks them."""
    wanted = {*_ALWAYS, *frames, *(name for track in tracks for name in tables_for(track))}
    specs = [each for each in layers.all_tables() if each.name in wanted]
    specs.sort(key=lambda each: ON_TOP.index(each.name) if each.name in ON_TOP else len(ON_TOP))
    token = f"dijktoets_{uuid.uuid4().hex[:12]}"  # relations of two studies in one project must not share an id
    stored = [stored_layer(spec, frames.get(spec.name), crs, token, wanted) for spec in specs]
    with staged(target.parent) as scratch:
        title = tr("Study: {name}").format(name=target.stem)
        write_geopackage(scratch / target.name, title, stored, None, progress, relations(token, wanted))
        check_new(target)
    return target


def _title(spec: TableSpec) -> str:
    return tr(spec.name.replace("_", " ").capitalize())


def stored_layer(spec: TableSpec, frame: pd.DataFrame | None, crs: Any, token: str, tables: set[str]) -> MapLayer:
    track = next((each for each in TRACKS if each.table == spec.name), None)
    if frame is None:
        frame = blank_frame(spec)
        shape = track.objects.shape if track is not None and track.objects else _DRAWN_AS.get(spec.name, "")
        frame = gpd.GeoDataFrame(frame, geometry=geo_series(texts(0), crs)) if shape else frame
    else:
        shape = geometry_type(frame)
    return MapLayer(
        spec.name,
        _title(spec) if track is None else tr_message(f"{track.code}: {track.name.lower()}"),
        frame,
        geometry_type=shape,
        visible=spec.name in SHOWN,
        sketch=sketch_of(spec.name, shape),
        form=form_of(spec, [name for name in frame if name != "geometry"], token, tables),
        folder="" if spec.name in ON_TOP else FOLDER,
    )

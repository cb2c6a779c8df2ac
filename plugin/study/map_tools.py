"""Dividing trajectories and locating structures, without an assessment."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..arrays import Array, Floats, blank_to_none, texts
from ..columns import TableSpec, name_key
from ..formats.layer import Layer
from ..formats.sources import LayerSource
from ..geometry.division import divide
from ..geometry.shapes import geo_series
from ..problems import Problem, Problems
from ..progress import Progress, part_of, silent
from . import layers
from . import structures as structure_layer
from .network import ANY, Network, build_network
from .options import MapOptions
from .placement import Placer
from .places import Places
from .profiles import ProfileStore
from .reading import Inputs, read_inputs
from .sections import EVERY_TRACK, Divisions, Sections

_BREAKS = TableSpec(
    "breaks", "Where to cut.", (layers.TRAJECTORY, layers.START, layers.END, layers.CHAINAGE), is_map_layer=True
)
_STRUCTURES = replace(layers.STRUCTURES, columns=tuple(replace(c, required=False) for c in layers.STRUCTURES.columns))
_LINES = replace(
    layers.TRAJECTORIES, columns=tuple(c for c in layers.TRAJECTORIES.columns if c.name in ("trajectory", "water_side"))
)
_SPECS = (_LINES, layers.WATER, layers.SECTIONS, _STRUCTURES, _BREAKS, layers.PROFILES)
Sources = Mapping[str, "LayerSource | None"]


def divide_sections(
    trajectories: LayerSource,
    max_length: float | None = None,
    max_angle: float | None = None,
    breaks: LayerSource | None = None,
    structures: LayerSource | None = None,
    water_side: str | None = None,
    water: LayerSource | None = None,
    *,
    max_distance: float = MapOptions.max_distance,
    gap_tolerance: float = MapOptions.gap_tolerance,
) -> gpd.GeoDataFrame:
    """Cut trajectories at gaps, `breaks` and `structures`, at bends over `max_angle` [°], and to `max_length` [m].

    `breaks` are points, lines, polygons or a table of chainages. Orientation needs the water side: from a
    `water_side` field, else the argument, else the `water` polygons.
    """
    options = MapOptions(max_length, max_angle, water_side, gap_tolerance, max_distance)
    problems = Problems()
    sources = {"trajectories": trajectories, "breaks": breaks, "structures": structures, "water": water}
    result = divided(sources, options, problems, silent)
    problems.emit()
    return result


def locate_structures(
    trajectories: LayerSource,
    structures: LayerSource,
    max_distance: float = MapOptions.max_distance,
    water_side: str | None = None,
    water: LayerSource | None = None,
    sections: LayerSource | None = None,
    *,
    gap_tolerance: float = MapOptions.gap_tolerance,
) -> gpd.GeoDataFrame:
    """The structures, with their trajectory, chainage, offset and orientation, and their section if any are given.

    One that lies farther than `max_distance` [m] keeps its row, without a chainage and with a `reason`.
    """
    options = MapOptions(water_side=water_side, gap_tolerance=gap_tolerance, max_distance=max_distance)
    problems = Problems()
    sources = {"trajectories": trajectories, "structures": structures, "water": water, "sections": sections}
    result = located(sources, options, problems, silent)
    problems.emit()
    return result


def cut_profiles(
    trajectories: LayerSource,
    elevation: Any,
    spacing: float = MapOptions.profile_spacing,
    reach: float = MapOptions.profile_reach,
    profiles: LayerSource | None = None,
    water_side: str | None = None,
    water: LayerSource | None = None,
) -> gpd.GeoDataFrame:
    """The characteristic points of a profile every `spacing` [m], as a layer to check, edit and give to `assess`.

    `elevation` is a raster file, a folder of tiles or a list of files. `profiles` are the user's own points, which win.
    """
    options, problems = MapOptions(water_side=water_side, profile_spacing=spacing, profile_reach=reach), Problems()
    sources = {"trajectories": trajectories, "elevation": elevation, "profiles": profiles, "water": water}
    result = profiled(sources, options, problems, silent)
    problems.emit()
    return result


def profiled(sources: Sources, options: MapOptions, problems: Problems, progress: Progress) -> gpd.GeoDataFrame:
    inputs, network = read_map(sources, options, problems, part_of(progress, 0, 0.2))
    store = ProfileStore(inputs.tables.get(layers.PROFILES.name), inputs.elevation, network, options, problems)
    problems.raise_errors()
    doubtful = (store.get(store.everywhere(), part_of(progress, 0.2, 1)).doubts(slice(None)) != "").sum()
    if doubtful:
        problems.warn(Problem("profiles", f"{doubtful} of {len(store)} are doubtful; the field doubt says why"))
    return store.frame()


def read_map(sources: Sources, options: MapOptions, problems: Problems, progress: Progress) -> tuple[Inputs, Network]:
    progress(0, "Reading the map")
    inputs = read_inputs([{name: source for name, source in sources.items() if source is not None}], problems, _SPECS)
    return inputs, build_network(inputs, options, problems, part_of(progress, 0.1, 0.5))


def divided(sources: Sources, options: MapOptions, problems: Problems, progress: Progress) -> gpd.GeoDataFrame:
    inputs, network = read_map(sources, options, problems, progress)
    structures, _ = structure_layer.locate(inputs.tables.get("structures"), network, options.max_distance, problems)
    places = [structures.places()]
    if _BREAKS.name in inputs.tables:
        placer = Placer(inputs.tables[_BREAKS.name], network, problems)
        placer.by_geometry(options.max_distance)
        placer.by_chainage()
        places.append(placer.finish().places)
    cuts, parts = Places.concat(places), []
    for index, route in enumerate(network.routes):
        progress(0.5 + 0.4 * index / len(network), "Dividing")
        own = cuts.take(cuts.trajectory == index)
        breaks: Floats = np.concatenate([own.start, own.end])
        parts.append(Sections.between(index, divide(route, breaks, options.max_length, options.max_angle)))
    sections = Sections.concat(parts)
    lines, orientations = network.draw(sections.trajectory, sections.start, sections.end)
    columns = {
        "trajectory": network.names[sections.trajectory],
        "section": sections.name,
        "start_m": sections.start,
        "end_m": sections.end,
        "length_m": sections.end - sections.start,
        "orientation": orientations,
    }
    return gpd.GeoDataFrame(columns, geometry=geo_series(lines, network.crs))


def located(sources: Sources, options: MapOptions, problems: Problems, progress: Progress) -> gpd.GeoDataFrame:
    inputs, network = read_map(sources, options, problems, progress)
    progress(0.5, "Locating the structures")
    table = inputs.tables.get("structures")
    found, _ = structure_layer.locate(table, network, options.max_distance, problems)
    added = {
        "trajectory": network.name_of(found.trajectory),
        "chainage_m": found.chainage,
        "offset_m": found.offset,
        "orientation": found.orientation,
        "reason": blank_to_none(found.fault),
    }
    if "sections" in inputs.tables:
        divisions = Divisions(inputs.tables["sections"], network, options, problems)
        problems.raise_errors()
        added["section"] = texts(len(found), None)
        for index in np.flatnonzero(found.trajectory != ANY):
            added["section"][index] = divisions.holding(EVERY_TRACK, found.trajectory[index], found.chainage[index])[0]
    return gpd.GeoDataFrame(
        _beside(inputs.layers.get("structures"), added), geometry=geo_series(found.point, network.crs)
    )


def _beside(layer: Layer | None, added: dict[str, Array]) -> pd.DataFrame:
    """The user's own attributes, then ours. One with the same name is kept as `name_input`, unless it is repeated."""
    own = pd.DataFrame() if layer is None else layer.attributes.copy()
    taken = {name_key(name): name for name in added}
    for name in [name for name in own.columns if name_key(name) in taken]:
        ours = pd.Series(added[taken[name_key(name)]])
        if (own[name].isna() | (own[name].astype(object) == ours.astype(object))).all():
            own = own.drop(columns=name)
        else:
            own = own.rename(columns={name: f"{name}_input"})
    return pd.concat([own, pd.DataFrame(added)], axis=1)

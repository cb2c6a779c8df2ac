"""A study's tables as they are stored: under their own names, in their own units, with all their columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import geopandas as gpd
import numpy as np
import pandas as pd

from ...arrays import Array, Texts, blank_to_none, indices, objects, texts
from ...columns import Column, TableSpec, name_key
from ...formats.layer import Layer
from ...formats.table import NOT_CONVERTED, Table, header_keys, stored_faults
from ...formats.units import split_header
from ...geometry.shapes import geo_series, line_parts, segment_lengths
from ..network import Network
from ..sections import Sections

_RESERVED = {"fid", "geom", "geometry", ""}


def blank_frame(spec: TableSpec, filled: Mapping[str, Array] | None = None) -> pd.DataFrame:
    filled = filled or {}
    size = len(next(iter(filled.values()), ()))
    return pd.DataFrame({each.name: filled.get(each.name, _blanks(each, size)) for each in spec.all_columns})


def _blanks(column: Column, size: int) -> Array:
    return np.full(size, np.nan) if column.kind in ("number", "probability") else texts(size, None)


def stored_frame(table: Table, spec: TableSpec, layer: Layer | None) -> pd.DataFrame:
    """With the fields of the user's own that `layer` has."""
    own = {}
    for each in spec.all_columns:
        is_blank = table.faulty(each.name) | table.inherited.get(each.name, False)
        own[each.name] = np.where(is_blank, _blanks(each, len(table)), _stored(each, table[each.name]))
    frame, faults = blank_frame(spec, own), stored_faults(table)
    if any(faults):
        frame[NOT_CONVERTED] = faults
    if layer is not None and table.sources is None:
        rows, known = pd.Index(layer.rows).get_indexer(table.rows), {*header_keys(spec), name_key(NOT_CONVERTED)}
        for header, values in layer.attributes.items():
            if name_key(split_header(str(header))[0]) not in known:
                frame[_free_name(str(header), frame.columns)] = _as_it_is(values)[rows]
    return frame if table.geometry is None else gpd.GeoDataFrame(frame, geometry=table.geometry.values)


def _free_name(header: str, others: Iterable[str]) -> str:
    """SQLite ignores case, and GDAL has names of its own."""
    name, taken = header.replace('"', "'"), {*_RESERVED, *(each.casefold() for each in others)}
    while name.casefold() in taken:
        name += "_own"
    return name


def _stored(column: Column, values: Array) -> Array:
    if column.kind == "flag":
        return objects([None if np.isnan(each) else "yes" if each else "no" for each in values])
    if column.kind == "norm":
        return objects([None if np.isnan(each) else _norm(each) for each in values.tolist()])
    return blank_to_none(values) if column.is_text else values


def _norm(probability: float) -> str:
    period = round(1 / probability) if probability else 0
    return f"1/{period}" if period and 1 / period == probability else repr(probability)


def _as_it_is(values: pd.Series) -> Array:
    if values.dtype.kind in "iuf" and isinstance(values.dtype, np.dtype):
        return values.to_numpy()
    return objects([None if blank else str(cell) for cell, blank in zip(values, values.isna())])


def trajectory_ids(network: Network) -> Texts:
    """Of each line."""
    found = texts(len(network.table))
    for name, rows in zip(network.names, network.rows):
        found[rows] = name
    return found


def water_sides(network: Network) -> Texts:
    """Of each line, as it was drawn. A blank gets the side that the run found, wherever that came from."""
    table, trajectory = network.table, network.index_of(trajectory_ids(network))
    sides = table["water_side"].copy()
    for row in indices(sides == ""):
        xy = max(line_parts(table.geometry.iloc[row]), key=lambda each: segment_lengths(each).sum())  # type: ignore[union-attr]
        longest = int(np.argmax(segment_lengths(xy)))
        ahead = xy[longest + 1] - xy[longest]
        to_the_left = xy[longest] + ahead / 2 + 0.01 * np.array([-ahead[1], ahead[0]]) / np.hypot(*ahead)
        (landward,) = network.landward(to_the_left[None], trajectory[[row]])[1]
        sides[row] = "" if np.isnan(landward) else "right" if landward > 0 else "left"
    return blank_to_none(sides)


def drawn(frame: pd.DataFrame, sections: Sections, network: Network) -> gpd.GeoDataFrame:
    lines, _ = network.draw(sections.trajectory, sections.start, sections.end)
    return gpd.GeoDataFrame(frame, geometry=geo_series(lines, network.crs))


def section_places(sections: Sections, network: Network) -> dict[str, Array]:
    return {"trajectory": network.names[sections.trajectory], "section": sections.name}


def geometry_type(frame: pd.DataFrame) -> str:
    """Empty for a table without shapes."""
    if not isinstance(frame, gpd.GeoDataFrame):
        return ""
    kinds = set(frame.geom_type.dropna())
    single = {kind.removeprefix("Multi") for kind in kinds}
    if len(single) != 1 or "GeometryCollection" in kinds:
        return "Unknown"
    return max(kinds, key=len)

"""The layers that show what was measured on the map: objects, zones, and lines along the dike."""

from __future__ import annotations

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Texts, blank_to_none, expand_ranges, objects, texts
from ..formats.table import Table
from ..frameworks.categories import NEGLIGIBLE_BY_TEST, NO_VERDICT_YET
from ..geometry.shapes import geo_series, line_text, make_lines, strips
from ..study.cuts import frames_at
from ..study.layers import TESTS
from ..study.network import Network
from ..study.zones import Zones
from ..tracks.cases import Status
from ..tracks.further_tables import LINES
from ..tracks.zone_table import PROFILE_COLUMNS, assessment_level, assessment_toe
from .track_run import TrackRun

_VERTEX_SPACING = 20.0  # m


def judged_objects(runs: Sequence[TrackRun], network: Network) -> pd.DataFrame:
    parts = []
    for run in runs:
        if (found := run.objects) is not None and len(found.name):
            category = np.array([*NEGLIGIBLE_BY_TEST, NO_VERDICT_YET], dtype=object)[
                np.where(found.status == Status.OPEN, -1, found.test)
            ]
            columns = {
                "trajectory": network.names[found.trajectory],
                "track": texts(len(category), run.track.code),
                "object": found.name,
                "section": np.append(run.elements.name, texts(1, None))[found.element],
                "chainage_m": found.chainage,
                "distance_m": found.landward,
                "reach_m": found.reach,
                "category": category,
                "test": np.array(TESTS, dtype=object)[found.test],
                "reason": found.reason,
                "doubt": blank_to_none(found.doubt),
            }
            frame = pd.DataFrame(
                {name: pd.Series(values, dtype=values.dtype, copy=False) for name, values in columns.items()}
            )
            parts.append(
                gpd.GeoDataFrame(frame, geometry=found.shapes.set_crs(network.crs, allow_override=True).values)
            )
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def zone_strips(zones: Zones | None, network: Network) -> pd.DataFrame:
    """A polygon for each side of each zone. That of the assessment profile ends at its toe."""
    if zones is None:
        return pd.DataFrame()
    table, places = zones.table, zones.placement.places
    pieces = [
        (row, trajectory, max(start, low), min(end, high))
        for row, trajectory, start, end in zip(
            places.row.tolist(), places.trajectory.tolist(), places.start.tolist(), places.end.tolist()
        )
        if row not in table.faults
        for low, high in zip(network.routes[trajectory].joints, network.routes[trajectory].joints[1:])
        if min(end, high) - max(start, low) > 1e-3
    ]
    if not pieces:
        return pd.DataFrame()
    row, trajectory, start, end = map(np.array, zip(*pieces))
    lines = geo_series(network.draw(trajectory, start, end)[0], network.crs)
    water = np.array(
        [
            network.routes[index].water[network.routes[index].piece_at(at)]
            for index, at in zip(trajectory, (start + end) / 2)
        ]
    )
    toes, outlines = _assessment_profiles(table, row)
    parts = []
    for side, sign in (("outer", water), ("inner", -water)):
        limit, stability = table[f"{side}_limit"][row], table[f"{side}_stability_limit"][row]
        widths = {
            "influence zone": limit,
            "stability zone": np.where(stability < limit, stability, np.nan),
            "assessment profile": np.minimum(toes[side], limit),
        }
        for kind, width in widths.items():
            own = np.flatnonzero((width > 0) & ~np.isnan(sign))
            columns = {
                "trajectory": network.names[trajectory[own]],
                "start_m": start[own],
                "end_m": end[own],
                "category": kind,
                "side": side,
                "width_m": width[own],
            }
            columns["outline"] = outlines[own] if kind == "assessment profile" else texts(len(own), None)
            if len(own):
                parts.append(gpd.GeoDataFrame(columns, geometry=strips(lines.iloc[own], (sign * width)[own]).values))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def _assessment_profiles(table: Table, row: Ints) -> tuple[dict[str, Floats], Texts]:
    """The toe on each side, and the outline within the influence zone."""
    zone = {name: table[name][row] for name in PROFILE_COLUMNS}
    toes = {side: assessment_toe(zone, side) for side in ("outer", "inner")}
    limits = -table["outer_limit"][row], table["inner_limit"][row]
    across = np.clip(
        [limits[0], -toes["outer"], -zone["crest_width"] / 2, zone["crest_width"] / 2, toes["inner"], limits[1]],
        *limits,
    )
    outlines = objects(
        [None if np.isnan(z).any() else line_text(x, z) for x, z in zip(across.T, assessment_level(zone, across).T)]
    )
    return toes, outlines


def lines_along(runs: Sequence[TrackRun], network: Network) -> pd.DataFrame:
    """One of each kind per section, through the least favourable point of each transect."""
    parts = []
    for run in runs:
        found = [
            pd.DataFrame({**each.columns, "element": owners.element})
            for each, owners in run.details
            if each.table == LINES and len(each.case)
        ]
        if found:
            points = pd.concat(found).fillna({"chainage": 0})
            points = points[~np.isnan(run.elements.orientation[points["element"].to_numpy()])]
            parts += [_lines_through(own, run, network) for _, own in points.groupby("kind", sort=False)]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def _lines_through(points: pd.DataFrame, run: TrackRun, network: Network) -> gpd.GeoDataFrame:
    points = points.sort_values(["element", "chainage", "spare"]).drop_duplicates(["element", "chainage"])
    at, (element, first, owner) = points["chainage"].to_numpy(), np.unique(points["element"], True, True)
    elements = run.elements.take(element)
    counts = ((elements.end - elements.start) // _VERTEX_SPACING).astype(int) + 2
    line, vertex = expand_ranges(np.zeros_like(counts), counts)
    along = elements.start[line] + ((elements.end - 1e-3 - elements.start) / (counts - 1))[line] * vertex
    inside = (at > elements.start[owner]) & (at < elements.end[owner])
    line, along = np.append(line, owner[inside]), np.append(along, at[inside])
    order = np.lexsort((along, line))
    line, along = line[order], along[order]
    # Each line gets its own stretch of one axis, so that one interpolation serves them all.
    held = np.clip(along, at[first][line], np.maximum.reduceat(at, first)[line])
    apart = at.max() - at.min() + 1
    offshore = np.interp(held + apart * line, at + apart * owner, points["offshore"])
    foot, landward = frames_at(network, elements.trajectory[line], along)
    columns = {
        "trajectory": network.names[elements.trajectory],
        "track": run.track.code,
        "section": elements.name,
        "category": points["kind"].iloc[0],
        "spare_m": np.minimum.reduceat(points["spare"].to_numpy(), first),
    }
    shapes = make_lines(foot - offshore[:, None] * np.nan_to_num(landward), line)
    return gpd.GeoDataFrame(columns, geometry=geo_series(shapes, network.crs))

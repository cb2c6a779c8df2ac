"""The layers that show what was measured on the map: objects, zones, and lines along the dike."""

from __future__ import annotations

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd

from ...arrays import best_in_group, group_ids, members_by_group, objects, texts
from ...geometry.shapes import geo_series, line_text, make_lines, strips
from ...tracks.cases import Status
from ...tracks.objects.zone import PROFILE_COLUMNS, assessment_level
from ..frameworks.categories import NEGLIGIBLE_BY_TEST, NO_VERDICT_YET
from ..study.cuts import frames_at
from ..study.layers import TESTS
from ..study.network import Network
from ..study.zones import Zones
from ..verdicts.track_run import TrackRun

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
                "section": np.append(run.units.name, texts(1, None))[found.unit],
                "chainage_m": found.chainage,
                "distance_m": found.landward,
                "reach_m": found.reach,
                "category": category,
                "test": np.array(TESTS, dtype=object)[found.test],
                "reason": found.reason,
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
    zone = {name: table[name][row] for name in PROFILE_COLUMNS}
    toes = {
        side: zone["crest_width"] / 2 + zone[f"{side}_slope"] * (zone["crest_level"] - zone[f"{side}_base_level"])
        for side in ("outer", "inner")
    }
    limits = -table["outer_limit"][row], table["inner_limit"][row]
    across = np.clip(
        [limits[0], -toes["outer"], -zone["crest_width"] / 2, zone["crest_width"] / 2, toes["inner"], limits[1]],
        *limits,
    )
    outlines = objects(
        [None if np.isnan(z).any() else line_text(x, z) for x, z in zip(across.T, assessment_level(zone, across).T)]
    )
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


def lines_along(runs: Sequence[TrackRun], network: Network) -> pd.DataFrame:
    """One of each kind per section, through the least favourable point of each transect."""
    records, trajectories, chainages, distances = [], [], [], []
    for run in runs:
        for found, owners in (each for each in run.details if each[0].table == "lines" and len(each[0].case)):
            at = np.nan_to_num(found.columns["chainage"])
            chosen = best_in_group(group_ids(owners.unit, at)[0], -found.columns["spare"])
            for unit, members in members_by_group(owners.unit[chosen]):
                start, end, own = run.units.start[unit], run.units.end[unit], chosen[members]
                if np.isnan(run.units.orientation[unit]):
                    continue
                along = np.linspace(start, end - 1e-3, int((end - start) // _VERTEX_SPACING) + 2)
                chainages.append(np.union1d(along, at[own][(at[own] > start) & (at[own] < end)]))
                distances.append(np.interp(chainages[-1], at[own], found.columns["offshore"][own]))
                trajectories.append(run.units.trajectory[unit])
                records.append(
                    (
                        network.names[trajectories[-1]],
                        run.track.code,
                        run.units.name[unit],
                        found.columns["kind"][0],
                        found.columns["spare"][own].min(),
                    )
                )
    if not records:
        return pd.DataFrame()
    line = np.repeat(np.arange(len(records)), list(map(len, chainages)))
    foot, landward = frames_at(network, np.array(trajectories)[line], np.concatenate(chainages))
    shapes = make_lines(foot - np.concatenate(distances)[:, None] * np.nan_to_num(landward), line)
    frame = pd.DataFrame(records, columns=["trajectory", "track", "section", "category", "spare_m"])
    return gpd.GeoDataFrame(frame, geometry=geo_series(shapes, network.crs))

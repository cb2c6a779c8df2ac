"""Rows that take their geometry from the map: once for each profile, exit point or channel on their stretch."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats, Ints, any_in_group, group_ids, indices, members_by_group, texts
from ..formats.table import Table
from ..geometry.profile import Mark, Profiles
from ..geometry.shapes import outline_points
from ..progress import Progress
from ..study.places import NONE
from ..study.study import Study
from ..tracks.declaration import Calculation
from ..tracks.quantities import AT_PROFILE
from ..tracks.sites import AtChannels, AtExitPoints, AtProfiles
from .channel_sites import at_channels
from .elements import Elements, RowLinks
from .rows_at_sites import RowsAtSites, repeated


def at_sites(
    calculation: Calculation,
    table: Table,
    links: RowLinks,
    group: Ints,
    elements: Elements,
    study: Study,
    progress: Progress,
) -> RowsAtSites | None:
    """None where no row needs the map. The scenarios of one place need it together."""
    if calculation.site is None:
        return None
    wanted = any_in_group(group, calculation.site.wanted(table.filled)[links.row], len(links))[group]
    site = calculation.site
    if isinstance(site, AtExitPoints):
        return (
            _at_exits(site, table, links, wanted, elements, study)
            if wanted.any() or site.ground in table.given
            else None
        )
    if isinstance(site, AtChannels):
        return at_channels(table, links, wanted, elements, study, progress)
    if not wanted.any():
        return None
    if isinstance(site, AtProfiles):
        at_site = _at_profiles(site, table, links, wanted, elements, study, progress)
        _fill_zone_edges(at_site, calculation.zone_edges, study)
        return at_site
    return _at_transects(table, links, wanted, elements, study)


def _at_profiles(
    site: AtProfiles, table: Table, links: RowLinks, wanted: Flags, elements: Elements, study: Study, progress: Progress
) -> RowsAtSites:
    store = study.profiles
    at_site = repeated(table, links, wanted, store.along, elements)
    at_site.locate(store.chainage)
    own = np.flatnonzero(at_site.site != NONE)
    found = store.get(at_site.site[own], progress)
    at_site.name[own] = [AT_PROFILE.of(name) for name in store.name[at_site.site[own]]]
    at_site.fault[:] = (
        "no profile lies on this stretch" if len(store) else "the study has no profiles or elevation model"
    )
    doubts = found.doubts(site.side)
    at_site.fault[own] = np.where(doubts == "", "", at_site.name[own] + " is doubtful: " + doubts)
    at_site.profiles = Profiles.blank(len(at_site.site))
    at_site.profiles.x[own[doubts == ""]], at_site.profiles.z[own[doubts == ""]] = (
        found.x[doubts == ""],
        found.z[doubts == ""],
    )
    at_site.profiles.doubt[own] = found.doubt
    for name, measure in site.measures.items():
        at_site.table.fill(name, measure(at_site.profiles))
    return at_site


def _fill_zone_edges(at_site: RowsAtSites, edges: tuple[str, ...], study: Study) -> None:
    if edges and at_site.profiles is not None:
        table = at_site.table
        for name, x in zip(edges, across(table, at_site.links, study)):
            table.fill(name, levels_on_slope(at_site.profiles, x), from_site=table.geometry is not None)


def levels_on_slope(profiles: Profiles, x: Floats) -> Floats:
    """At the nearest point of the outer slope."""
    return profiles.level_at(np.clip(x, profiles.x[:, Mark.OUTER_TOE], profiles.x[:, Mark.OUTER_CREST]))


def across(table: Table, links: RowLinks, study: Study) -> Floats:
    """From where to where each link's polygon lies across the dike, anywhere along it; NaN without a polygon."""
    shapes, found = table.geometry, np.full((2, len(links)), np.nan)
    polygons = np.arange(0) if shapes is None else np.flatnonzero(shapes.area.to_numpy()[links.row] > 0)
    if shapes is not None and len(polygons):
        row, trajectory = links.row[polygons], links.trajectory[polygons]
        same, first = group_ids(table.rows[row], trajectory)
        owner, xy = outline_points(shapes.iloc[row[first]], 10.0)
        landward = study.network.landward(xy, trajectory[first][owner])[1]
        ranges = [(landward[members].min(), landward[members].max()) for _, members in members_by_group(owner)]
        found[:, polygons] = np.reshape(ranges, (-1, 2))[same].T
    return found


def _at_transects(table: Table, links: RowLinks, wanted: Flags, elements: Elements, study: Study) -> RowsAtSites:
    store = study.transects
    at_site = repeated(table, links, wanted, store.along, elements)
    at_site.locate(store.chainage)
    at_site.fault[:] = "no transect lies on this stretch" if len(store) else "the study has no transects or bathymetry"
    at_site.shapes = texts(len(at_site.site), None)
    for case in indices(at_site.site != NONE):
        name, history = f"transect {store.name[at_site.site[case]]}", store.history(at_site.site[case])
        if not isinstance(history, str) and history[-1].is_upside_down:
            history = "has a sea bed that climbs; are its depths positive downward?"
        if isinstance(history, str):
            at_site.name[case], at_site.fault[case] = name, f"{name} {history}"
        else:
            at_site.name[case], at_site.fault[case] = f"{name} ({history[-1].year})" if history[-1].year else name, ""
            at_site.shapes[case] = history[-1]
    return at_site


def _at_exits(
    site: AtExitPoints, table: Table, links: RowLinks, wanted: Flags, elements: Elements, study: Study
) -> RowsAtSites:
    """A row that is a point is its own exit point."""
    is_point = (
        np.zeros(len(table), dtype=bool) if table.geometry is None else (table.geometry.geom_type == "Point").to_numpy()
    )
    table = replace(table, values={**table.values, "is exit": np.zeros(len(table), dtype=bool)})
    table["is exit"][links.row[wanted & is_point[links.row]]] = True
    at_site = repeated(table, links, wanted & ~is_point[links.row], study.exits.along, elements)
    table, sampled = at_site.table, at_site.site != NONE
    xy = np.full((len(table), 2), np.nan) if table.geometry is None else table.geometry.bounds.to_numpy()[:, :2].copy()
    xy[sampled] = study.exits.xy[at_site.site[sampled]]
    own = np.flatnonzero(sampled | table["is exit"])
    at_site.fault[:] = "the row is no exit point, and no exit line runs along it"
    if len(own):
        measured, at_site.fault[own] = study.exits.measure(xy[own], at_site.links.trajectory[own])
        at_site.name[own] = [f"exit point {x:.0f}, {y:.0f}" for x, y in xy[own].tolist()]
        for name, values in measured.items():
            everywhere = np.full(len(table), np.nan)
            everywhere[own] = values
            table.fill(name, everywhere)
    site.complete(table)
    return at_site

"""Rows that take their geometry from the map: once for each profile or exit point on their stretch."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...arrays import Flags, Floats, Ints, Texts, any_in_group, texts
from ...formats.table import Table
from ...geometry.profile import Profiles
from ...progress import Progress
from ...tracks.declaration import Calculation
from ..study.places import NONE
from ..study.study import Study
from .units import Links, Units


@dataclass
class Sited:
    """`table` has one row per link."""

    table: Table
    links: Links
    site: Ints
    """NONE for a row that stands for itself."""
    name: Texts
    fault: Texts
    """Why the map gives nothing."""
    profiles: Profiles | None = None

    @property
    def measurable(self) -> set[str]:
        return {"seepage_length", *self.table.measured} - {"exit_level"}


def stretches(links: Links, units: Units) -> tuple[Floats, Floats]:
    """The part of its unit that each row speaks of; a point speaks of all of it."""
    start, end = units.start[links.unit], units.end[links.unit]
    return np.where(links.is_point, start, np.maximum(start, links.start)), np.where(
        links.is_point, end, np.minimum(end, links.end)
    )


def at_sites(
    calculation: Calculation, table: Table, links: Links, group: Ints, units: Units, study: Study, progress: Progress
) -> Sited | None:
    """None where no row needs the map. The scenarios of one place need it together."""
    if calculation.site is None:
        return None
    wanted = any_in_group(group, calculation.site.wanted(table.filled)[links.row], len(links))[group]
    if calculation.site.kind == "exit":
        return _at_exits(table, links, wanted, units, study) if wanted.any() or "ground_level" in table.given else None
    if not wanted.any():
        return None
    store = study.profiles
    sited = _repeated(table, links, wanted, store.along, units)
    own = np.flatnonzero(sited.site != NONE)
    found = store.get(sited.site[own], progress)
    sited.name[own] = "profile " + store.name[sited.site[own]]
    sited.fault[:] = "no profile lies on this stretch" if len(store) else "the study has no profiles or elevation model"
    doubts = found.doubts(calculation.site.side)
    sited.fault[own] = np.where(doubts == "", "", sited.name[own] + " is doubtful: " + doubts)
    sited.profiles = Profiles.blank(len(sited.site))
    sited.profiles.x[own[doubts == ""]], sited.profiles.z[own[doubts == ""]] = (
        found.x[doubts == ""],
        found.z[doubts == ""],
    )
    sited.profiles.doubt[own] = found.doubt
    for name, measure in calculation.site.measures.items():
        _fill(sited.table, name, measure(sited.profiles))
    return sited


def _repeated(
    table: Table, links: Links, wanted: Flags, along: Callable[[Ints, Floats, Floats], tuple[Ints, Ints]], units: Units
) -> Sited:
    rows = np.flatnonzero(wanted)
    start, end = stretches(links, units)
    owner, site = along(links.trajectory[rows], start[rows], end[rows])
    alone = np.setdiff1d(np.arange(len(links)), rows[owner])
    link, site = np.append(rows[owner], alone), np.append(site, np.full(len(alone), NONE))
    order = np.argsort(link, kind="stable")
    links = links.take(link[order])
    return Sited(
        table.take(links.row), replace(links, row=np.arange(len(link))), site[order], texts(len(link)), texts(len(link))
    )


def _at_exits(table: Table, links: Links, wanted: Flags, units: Units, study: Study) -> Sited:
    """A row that is a point is its own exit point."""
    is_point = (
        np.zeros(len(table), dtype=bool) if table.geometry is None else (table.geometry.geom_type == "Point").to_numpy()
    )
    table = replace(table, values={**table.values, "is exit": np.zeros(len(table), dtype=bool)})
    table["is exit"][links.row[wanted & is_point[links.row]]] = True
    sited = _repeated(table, links, wanted & ~is_point[links.row], study.exits.along, units)
    table, sampled = sited.table, sited.site != NONE
    xy = np.full((len(table), 2), np.nan) if table.geometry is None else table.geometry.bounds.to_numpy()[:, :2].copy()
    xy[sampled] = study.exits.xy[sited.site[sampled]]
    own = np.flatnonzero(sampled | table["is exit"])
    sited.fault[:] = "the row is no exit point, and no exit line runs along it"
    if len(own):
        measured, sited.fault[own] = study.exits.measure(xy[own], sited.links.trajectory[own])
        sited.name[own] = [f"exit point {x:.0f}, {y:.0f}" for x, y in xy[own].tolist()]
        for name, values in measured.items():
            everywhere = np.full(len(table), np.nan)
            everywhere[own] = values
            _fill(table, name, everywhere)
    above_water = table["ground_level"] > table["polder_level"]
    _fill(table, "exit_level", np.where(above_water, table["ground_level"], np.nan))
    return sited


def _fill(table: Table, name: str, values: Floats) -> None:
    """What the user typed goes first, also if it cannot be used."""
    where = table.measured[name] = ~table.filled(name) & ~table.faulty(name) & np.isfinite(values)
    table.values[name] = np.where(where, values, table[name])

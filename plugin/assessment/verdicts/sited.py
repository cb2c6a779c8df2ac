"""Rows that are repeated for each site on their stretch: a profile, an exit point, a transect."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...arrays import Array, Flags, Floats, Ints, Texts, texts
from ...formats.table import Table
from ...geometry.profile import Profiles
from ..study.places import NONE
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
    chainage: Floats
    profiles: Profiles | None = None
    shapes: Array | None = None

    def locate(self, chainages: Floats) -> None:
        self.chainage = np.append(chainages, np.nan)[self.site]

    def take(self, index: Ints) -> Sited:
        links = replace(self.links.take(index), row=np.arange(len(index)))
        arrays = (each[index] for each in (self.site, self.name, self.fault, self.chainage))
        return Sited(self.table.take(index), links, *arrays)


def stretches(links: Links, units: Units) -> tuple[Floats, Floats]:
    """The part of its unit that each row speaks of; a point speaks of all of it."""
    start, end, whole = units.start[links.unit], units.end[links.unit], links.is_point
    return np.where(whole, start, np.maximum(start, links.start)), np.where(whole, end, np.minimum(end, links.end))


def repeated(
    table: Table, links: Links, wanted: Flags, along: Callable[[Ints, Floats, Floats], tuple[Ints, Ints]], units: Units
) -> Sited:
    rows = np.flatnonzero(wanted)
    start, end = stretches(links, units)
    owner, site = along(links.trajectory[rows], start[rows], end[rows])
    alone = np.setdiff1d(np.arange(len(links)), rows[owner])
    link, site = np.append(rows[owner], alone), np.append(site, np.full(len(alone), NONE))
    order, size = np.argsort(link, kind="stable"), len(link)
    links = links.take(link[order])
    own = replace(links, row=np.arange(size))
    return Sited(table.take(links.row), own, site[order], texts(size), texts(size), np.full(size, np.nan))

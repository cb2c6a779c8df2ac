"""Rows that are repeated for each site on their stretch: a profile, an exit point, a transect."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..arrays import Array, Flags, Floats, Ints, Texts, texts
from ..formats.table import Table
from ..geometry.profile import Profiles
from ..study.places import NONE
from .elements import Elements, RowLinks


@dataclass
class RowsAtSites:
    """`table` has one row per link."""

    table: Table
    links: RowLinks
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

    def take(self, index: Ints) -> RowsAtSites:
        links = replace(self.links.take(index), row=np.arange(len(index)))
        arrays = (each[index] for each in (self.site, self.name, self.fault, self.chainage))
        return RowsAtSites(self.table.take(index), links, *arrays)


def stretches(links: RowLinks, elements: Elements) -> tuple[Floats, Floats]:
    """The part of its element that each row speaks of; a point speaks of all of it."""
    start, end, whole = elements.start[links.element], elements.end[links.element], links.is_point
    return np.where(whole, start, np.maximum(start, links.start)), np.where(whole, end, np.minimum(end, links.end))


def repeated(
    table: Table,
    links: RowLinks,
    wanted: Flags,
    along: Callable[[Ints, Floats, Floats], tuple[Ints, Ints]],
    elements: Elements,
) -> RowsAtSites:
    rows = np.flatnonzero(wanted)
    start, end = stretches(links, elements)
    owner, site = along(links.trajectory[rows], start[rows], end[rows])
    alone = np.setdiff1d(np.arange(len(links)), rows[owner])
    link, site = np.append(rows[owner], alone), np.append(site, np.full(len(alone), NONE))
    order, size = np.argsort(link, kind="stable"), len(link)
    links = links.take(link[order])
    own = replace(links, row=np.arange(size))
    return RowsAtSites(table.take(links.row), own, site[order], texts(size), texts(size), np.full(size, np.nan))

"""Which way each case faces: a site has the normal of its own place, and a stretch all the normals along it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..study.network import Network
from .case_rows import CaseRows
from .elements import Elements


class Facing(NamedTuple):
    """In degrees, per case."""

    orientation: Floats
    """As the calculation gets it: a structure's may have been typed."""
    bend: Floats
    on_map: Floats
    """The middle of the normals that the map shows there."""
    stretch: tuple[Floats, Floats]
    """The middle and the bend of the case's whole stretch."""


def facing(rows: CaseRows, elements: Elements, network: Network) -> Facing:
    trajectory = rows.links.trajectory
    middle, bend = network.normals(trajectory, rows.start, rows.end)
    bend = np.nan_to_num(bend)
    site = np.full(len(trajectory), np.nan) if rows.at_site is None else rows.at_site.chainage[rows.origin]
    own, on_map = np.flatnonzero(~np.isnan(site)), middle.copy()
    on_map[own] = network.normals(trajectory[own], site[own], site[own])[0]
    orientation = np.where(elements.is_section[rows.links.element], on_map, elements.orientation[rows.links.element])
    return Facing(orientation, np.where(np.isnan(site), bend, 0), on_map, (middle, bend))


def turn_between(first: Floats, second: Floats) -> Floats:
    """Clockwise, from -180 to 180 degrees."""
    with np.errstate(invalid="ignore"):
        return (second - first + 180) % 360 - 180

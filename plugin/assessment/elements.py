"""What gets a verdict on one track: its sections and structures, and the rows that bear on each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints, Texts, expand_ranges
from ..geometry.division import SNAP
from ..study.network import ANY, Network
from ..study.places import NONE, Places
from ..study.sections import Sections
from ..study.structures import Structures


@dataclass
class Elements(Columnar):
    """First the sections, sorted; then, for a track on structures, all structures in their own order."""

    trajectory: Ints
    start: Floats
    end: Floats
    name: Texts
    orientation: Floats
    structure: Ints
    """NONE for a section."""

    @property
    def is_section(self) -> Flags:
        return self.structure == NONE


@dataclass
class RowLinks(Places):
    """Each place of a row, once for every element that it bears on."""

    element: Ints


def make_elements(sections: Sections, structures: Structures | None, network: Network) -> Elements:
    _, orientations = network.draw(sections.trajectory, sections.start, sections.end)
    elements = Elements(
        sections.trajectory, sections.start, sections.end, sections.name, orientations, np.full(len(sections), NONE)
    )
    if structures is None:
        return elements
    chainage, order = structures.chainage, np.arange(len(structures))
    return Elements.concat(
        [elements, Elements(structures.trajectory, chainage, chainage, structures.name, structures.orientation, order)]
    )


def snap_to_structures(places: Places, structures: Structures, network: Network) -> None:
    """A point within 1 m along the dike of exactly one structure is that structure."""
    placed = np.flatnonzero(structures.trajectory != ANY)
    stations = network.station(structures.trajectory[placed], structures.chainage[placed])
    order = np.argsort(stations)
    at = network.station(places.trajectory, places.start)
    first, stop = np.searchsorted(stations[order], at - SNAP), np.searchsorted(stations[order], at + SNAP)
    snaps = places.is_point & (places.structure == NONE) & (stop - first == 1)
    places.structure[snaps] = placed[order[first[snaps]]]


def link(places: Places, elements: Elements, network: Network) -> RowLinks:
    """A stretch bears on each section that it overlaps by more than the snapping distance; a point on one."""
    count = int(elements.is_section.sum())
    on_dike = np.flatnonzero(places.structure == NONE)
    trajectory, start, end = places.trajectory[on_dike], places.start[on_dike], places.end[on_dike]
    starts = network.station(elements.trajectory[:count], elements.start[:count])
    first = np.searchsorted(starts, network.station(trajectory, start), side="right") - 1
    index, element = expand_ranges(first, np.searchsorted(starts, network.station(trajectory, end), side="right"))
    overlap = np.minimum(end[index], elements.end[element]) - np.maximum(start[index], elements.start[element])
    half = np.minimum((end - start)[index], (elements.end - elements.start)[element]) / 2
    bears = (overlap > SNAP + 1e-9) | (overlap >= half - 1e-9)
    on_structure = np.flatnonzero(places.structure != NONE)
    entry = np.concatenate([on_dike[index[bears]], on_structure])
    return RowLinks(
        **vars(places.take(entry)), element=np.concatenate([element[bears], count + places.structure[on_structure]])
    )


def section_at(elements: Elements, trajectory: Ints, chainage: Floats, network: Network) -> Ints:
    """The section that holds each spot; NONE on a trajectory where the track has no sections."""
    count = int(elements.is_section.sum())
    if not count:
        return np.full(len(chainage), NONE)
    starts = network.station(elements.trajectory[:count], elements.start[:count])
    found = np.searchsorted(starts, network.station(trajectory, chainage), side="right") - 1
    found = np.clip(found, 0, count - 1)
    return np.where(elements.trajectory[found] == trajectory, found, NONE)

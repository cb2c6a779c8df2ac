"""Cells: the parts of sections that one row of the zones covers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Floats, Texts, best_in_group, indices, texts
from ..progress import Progress
from ..study.loads import Loads
from ..study.places import Places
from ..study.study import Study
from ..study.zones import Zones
from ..tracks.doubts import Doubt, Scope
from ..tracks.zone_table import ZONE_INPUTS
from .elements import Elements, RowLinks, link
from .rows_at_sites import stretches
from .zone_limits import limits_inside_the_dike


@dataclass
class Cells:
    """In order along the trajectories."""

    links: RowLinks
    start: Floats
    end: Floats
    zone: dict[str, Array]
    """Each cell's row of the zones, beside what the loads give there."""
    fault: Texts
    """Why that row cannot be used."""
    doubts: list[Doubt]

    def __len__(self) -> int:
        return len(self.links)


def cells_of(
    places: Places,
    zones: Zones,
    elements: Elements,
    loads: Loads | None,
    limits: tuple[str, ...],
    study: Study,
    progress: Progress,
) -> Cells:
    links = link(places, elements, study.network)
    start, _ = stretches(links, elements)
    links = links.take(np.argsort(study.network.station(links.trajectory, start), kind="stable"))
    start, end = stretches(links, elements)
    names = (*(each.name for each in ZONE_INPUTS), "outer_toe", "inner_toe")
    zone = {name: zones.table[name][links.row] for name in names}
    side = study.water_side_doubts(links.trajectory, (start + end) / 2)
    cells = Cells(links, start, end, zone, texts(len(links)), [Doubt.of(side != "", side.__getitem__, Scope.RELEVANT)])
    _add_loads(cells, loads, study.options.load_reach)
    _add_faults(cells, zones, limits, study, progress)
    return cells


def _add_loads(cells: Cells, loads: Loads | None, reach: float) -> None:
    zone = cells.zone
    zone["loads_level"], zone["loads_waves"] = np.full((2, len(cells)), np.nan)
    if loads is not None:
        whole_line = np.zeros(len(cells), dtype=bool)
        cell, levels = loads.serving(cells.links.trajectory, cells.start, cells.end, reach, whole_line)
        loads.warn_of(levels.index[np.isnan(zone["water_level"])[cell]])
        # A location without a level at the norm may be the highest.
        zone["loads_level"] = levels.level[best_in_group(cell, np.nan_to_num(levels.level, nan=np.inf))]
        np.fmax.at(zone["loads_waves"], cell, loads.waves_at_norm(levels.index))
    zone["water_level"] = np.where(np.isnan(zone["water_level"]), zone["loads_level"], zone["water_level"])


def _add_faults(cells: Cells, zones: Zones, limits: tuple[str, ...], study: Study, progress: Progress) -> None:
    table, row = zones.table, cells.links.row
    profiles = study.profiles.sound_along(cells.links.trajectory, cells.start, cells.end, progress)
    for index, column, cause in limits_inside_the_dike(cells.zone, *profiles, limits):
        cells.fault[index] = study.problems.warn(table.problem([row[index]], column, cause))
    for index in indices(table.faulty()[row]):
        cells.fault[index] = table.fault_text(row[index], study.problems)

"""From a track's placed rows to its cases: a row once for each site and each load location on its stretch."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, Ints, Texts, any_in_group, expand_ranges, group_ids, indices, texts
from ..formats.table import Table
from ..progress import Progress
from ..study.loads import Levels, Loads
from ..study.places import NONE
from ..study.study import Study
from ..tracks.declaration import Calculation, Track
from .elements import Elements, RowLinks
from .rows_at_sites import RowsAtSites, stretches
from .sites import at_sites
from .structure_parts import join_parts


@dataclass
class CaseRows:
    """`links`, and each array, has an entry per case. A cross-section is the scenarios of one place."""

    table: Table
    links: RowLinks
    start: Floats
    end: Floats
    """With `start`, the part of its element that the row speaks of."""
    cross_section: Ints
    first: Ints
    """The first case of each cross-section."""
    lead_row: Ints
    place: Texts
    """The site and the load location, where a row has several."""
    means: Flags
    """The row asks for the probabilistic method, so its inputs stay means."""
    at_site: RowsAtSites | None
    origin: Ints
    """The entry of `at_site`."""
    loads: Loads | None
    levels: Levels | None

    def column(self, name: str) -> np.ndarray:
        return self.table[name][self.links.row]

    @property
    def is_lead(self) -> Flags:
        return self.lead_row == np.arange(len(self.links))


def case_rows(
    track: Track,
    calculation: Calculation,
    table: Table,
    links: RowLinks,
    elements: Elements,
    study: Study,
    progress: Progress,
) -> CaseRows:
    if calculation.zone_edges:
        table = _with_named_zones(table, calculation.zone_edges)
    group, first = _cross_sections(table, links)
    at_site = at_sites(calculation, table, links, group, elements, study, progress)
    if at_site is not None:
        table, links = at_site.table, at_site.links
        group, first = group_ids(_cross_sections(table, links)[0], at_site.site)

    origin, levels, place = np.arange(len(links)), None, texts(len(links)) if at_site is None else at_site.name
    means = _asks_for_means(calculation, table)[links.row]
    loads = study.loads_of(track) if calculation.reads_loads else None
    if loads is not None:
        owner, levels = _locations(calculation, loads, table, links, elements, group, first, means, study)
        origin, entry = expand_ranges(np.searchsorted(owner, group), np.searchsorted(owner, group, side="right"))
        is_one_of_several = np.bincount(owner)[group[origin]] > 1
        links, levels, place, means = links.take(origin), levels.take(entry), place[origin], means[origin]
        place[is_one_of_several] = listed(
            place[is_one_of_several], "load location " + levels.location[is_one_of_several]
        )
        group, first = group_ids(entry)

    lead_row = np.arange(len(links))
    if calculation.parts:
        table, links = table.take(links.row), replace(links, row=lead_row)
        lead_row = join_parts(table, calculation, group)
    start, end = stretches(links, elements)
    rows = CaseRows(table, links, start, end, group, first, lead_row, place, means, at_site, origin, loads, levels)
    if loads is not None and levels is not None:
        _take_named_locations(rows, loads, levels, means | calculation.needs_load_lines, study.options.load_reach)
    return rows


def listed(first: Texts, second: Texts) -> Texts:
    """Both, with a comma between them where neither is empty."""
    return np.where((first == "") | (second == ""), first + second, first + ", " + second)


def wants_loads(calculation: Calculation, table: Table) -> Flags:
    """Per row: its verdict rests on the loads. Other rows are only compared with them."""
    wanted = _asks_for_means(calculation, table) | calculation.needs_load_lines
    if calculation.wants_loads is not None:
        return wanted | calculation.wants_loads(table.filled)
    for column in (column for column in calculation.inputs if column.from_loads):
        wanted |= ~table.filled(column.name)
    return wanted


def _asks_for_means(calculation: Calculation, table: Table) -> Flags:
    if calculation.probabilistic_if is None:
        return np.zeros(len(table), dtype=bool)
    column, value = calculation.probabilistic_if
    return table[column] == value


def _locations(
    calculation: Calculation,
    loads: Loads,
    table: Table,
    links: RowLinks,
    elements: Elements,
    group: Ints,
    first: Ints,
    means: Flags,
    study: Study,
) -> tuple[Ints, Levels]:
    """Each cross-section, in order, with each load location at which it is judged; one entry where it has none.

    Where only the water level at the norm counts, the highest is the worst. Waves and whole lines have no such order.
    """
    size, row = len(first), links.row
    wanted = any_in_group(group, wants_loads(calculation, table)[row] & ~table.filled("location")[row], size)
    whole_line = any_in_group(group, means, size) | calculation.needs_load_lines
    start, end = (each[first] for each in stretches(links, elements))
    owner, levels = loads.serving(links.trajectory[first], start, end, study.options.load_reach, whole_line)
    if calculation.meets_waves:
        kept = wanted[owner] | loads.is_roughest(owner, levels)
    else:
        is_highest, is_unknown = loads.is_highest(owner, levels), np.isnan(levels.level)
        kept = is_highest | (wanted[owner] & (whole_line[owner] | is_unknown))
    loads.warn_of(levels.index[kept & wanted[owner] & ~whole_line[owner]])
    return owner[kept], levels.take(kept)


def _take_named_locations(rows: CaseRows, loads: Loads, levels: Levels, whole_line: Flags, reach: float) -> None:
    names = rows.column("location")
    own = np.flatnonzero(names != "")
    if len(own):
        place = rows.links.trajectory[own], rows.start[own], rows.end[own]
        named = loads.named(*place, reach, whole_line[own], names[own])
        loads.warn_of(named.index[~whole_line[own]])
        for name in ("level", "location", "distance", "fault", "index"):  # the rest still tells of the stretch
            getattr(levels, name)[own] = getattr(named, name)


def _with_named_zones(table: Table, edges: tuple[str, ...]) -> Table:
    """Rows with different edges are different zones, not scenarios of one."""
    names, (low, high) = table["cross_section"].copy(), (table[name] for name in edges)
    for row in indices((names == "") & ~(np.isnan(low) & np.isnan(high))):
        words = [f"{word} {level:g}" for word, level in (("from", low[row]), ("to", high[row])) if not np.isnan(level)]
        names[row] = " ".join(words) + " m+NAP"
    return replace(table, values={**table.values, "cross_section": names}, given=table.given | {"cross_section"})


def _cross_sections(table: Table, links: RowLinks) -> tuple[Ints, Ints]:
    on_dike = links.structure == NONE
    spots = [links.start, links.end]
    if "chainage_m" in table.given:
        spots.append(table["chainage_m"][links.row])
    if table.geometry is not None:
        spots += list(table.geometry.bounds.to_numpy()[links.row].T)
    keys = [np.where(on_dike, np.nan_to_num(spot), 0) for spot in spots]
    if "cross_section" in table.given:
        keys.append(table["cross_section"][links.row])
    return group_ids(links.element, *keys)

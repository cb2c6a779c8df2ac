"""The influence zone and the assessment profile along the trajectories (appendix A)."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, expand_ranges, members_by_group
from ..formats.table import Table
from ..geometry.division import SNAP
from ..geometry.shapes import outline_points
from ..tracks.zone_table import assessment_toe
from .network import Network
from .placement import Placement


class Zones:
    """`table` has one row per place, and also the assessment profile's `outer_toe` and `inner_toe`."""

    def __init__(self, table: Table, placement: Placement, network: Network) -> None:
        places = placement.places.take(np.lexsort((placement.places.start, placement.places.trajectory)))
        self.table, self._network = table.take(places.row), network
        places.row = np.arange(len(places))
        self.placement = Placement(places, placement.lost, placement.reasons)
        self._measure_polygons()
        table, unread = self.table, self.table.faulty()
        table.add_faults(places.is_point, "chainage_m", "is a point; a zone needs a stretch")
        for side in ("outer", "inner"):
            base = f"{side}_base_level"
            table.add_faults(table[base] > table["crest_level"], base, "is above crest_level")
            table.values[f"{side}_toe"] = assessment_toe(table.values, side)
            limit, stability = f"{side}_limit", f"{side}_stability_limit"
            table.add_faults(~table.filled(limit) & ~unread, limit, "is blank")
            table.add_faults(table[stability] > table[limit], stability, f"lies beyond {limit}")
            table.values[stability] = np.where(table.filled(stability), table[stability], table[limit])

    def widest(self, column: str, trajectory: Ints, start: Floats, end: Floats) -> Floats:
        """On each stretch; NaN where part of it has no usable zone."""
        places, station = self.placement.places, self._network.station
        low, high = station(places.trajectory, places.start), station(places.trajectory, places.end)
        begin, finish = station(trajectory, start), station(trajectory, end)
        stretch, zone = expand_ranges(np.searchsorted(np.maximum.accumulate(high), begin), np.searchsorted(low, finish))
        overlap = np.minimum(finish[stretch], high[zone]) - np.maximum(begin[stretch], low[zone])
        counts = overlap > np.minimum(SNAP, (end - start)[stretch] / 2)
        widest = np.full(len(start), -np.inf)
        with np.errstate(invalid="ignore"):
            np.maximum.at(
                widest, stretch[counts], np.where(self.table.faulty(), np.nan, self.table[column])[zone[counts]]
            )
        before = np.append(-np.inf, np.maximum.accumulate(high))[zone]
        new = np.minimum(finish[stretch], high[zone]) - np.maximum(np.maximum(begin[stretch], low[zone]), before)
        covered = np.bincount(stretch, np.maximum(new, 0), len(start))
        enough = covered >= np.maximum(end - start - 2 * SNAP, (end - start) / 2)
        return np.where(enough & (widest > -np.inf), widest, np.nan)

    def _measure_polygons(self) -> None:
        """A polygon's widest reach to each side stands for its whole stretch."""
        table, places = self.table, self.placement.places
        if table.geometry is None:
            return
        rows = np.flatnonzero(table.geometry.geom_type.isin(["Polygon", "MultiPolygon"]).to_numpy())
        owner, xy = outline_points(table.geometry.iloc[rows], 10.0)
        landward = self._network.landward(xy, places.trajectory[rows[owner]])[1]
        for column, sign in (("outer_limit", -1), ("inner_limit", 1)):
            found = np.full(len(table), np.nan)
            for index, members in members_by_group(owner):
                found[rows[index]] = np.maximum((sign * landward[members]).max(), 0)
            table.fill(column, found)

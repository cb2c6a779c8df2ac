"""Long cross-sections through foreshore and dune: the user's own, or from surveys joined to the elevation model."""

from __future__ import annotations

import copy
import math

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, any_in_group, group_ids, members_by_group, texts
from ..formats.table import Table
from ..geometry.channels import Transect
from ..problems import Problems, abridged
from .cuts import NO_SIDE, evenly, frames_at, heights, on_stretches
from .layers import JARKUS, POLES, TRANSECTS
from .network import Network
from .options import MapOptions
from .placement import Placer
from .reading import Inputs

_STEP = 1.0  # m


class Transects:
    """The user's own come first. A stretch that has any takes none from the rasters."""

    def __init__(self, inputs: Inputs, network: Network, options: MapOptions, problems: Problems) -> None:
        self._inputs, self._network, self._options = inputs, network, options
        self._typed: list[list[Transect] | str] = []
        self.name, places = texts(0), [(np.arange(0), np.zeros(0))]
        if TRANSECTS.name in inputs.tables:
            places.append(self._read(*self._placed(inputs.tables[TRANSECTS.name], problems), problems))
        if JARKUS.name in inputs.tables:
            places.append(self._read(*self._at_poles(inputs.tables[JARKUS.name], problems), problems))
        trajectory, chainage = map(np.concatenate, zip(*places))
        order = np.lexsort((chainage, trajectory))
        trajectory, chainage, self.name = trajectory[order], chainage[order], self.name[order]
        self._typed = [self._typed[each] for each in order]
        self._own, self._even = (trajectory, chainage), (trajectory[:0], chainage[:0])
        if inputs.surveys or inputs.elevation is not None:
            self._even = evenly(network, options.profile_spacing)
        self.trajectory, self.chainage = map(np.concatenate, zip(self._own, self._even))
        self.name = np.append(self.name, np.array([f"{each:.0f} m" for each in self._even[1]], dtype=object))
        typed_years = {each.year for own in self._typed if not isinstance(own, str) for each in own}
        self.years = sorted({*inputs.surveys, *typed_years} - {0})
        self._sampled: dict[int, list[Transect] | str] = {}
        self._last_year = math.inf

    def as_of(self, year: int) -> Transects:
        """The same, without the surveys of later years."""
        earlier = copy.copy(self)
        earlier._last_year = year
        return earlier

    def __len__(self) -> int:
        return len(self.name)

    def along(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints]:
        spacing = self._options.profile_spacing
        stretch, own = on_stretches(self._network, self._own, trajectory, start, end, 0)
        other, even = on_stretches(self._network, self._even, trajectory, start, end, spacing)
        kept = ~np.isin(other, stretch)
        return np.append(stretch, other[kept]), np.append(own, even[kept] + len(self._typed))

    def history(self, index: int) -> list[Transect] | str:
        """Its surveys from old to new; or why there is none."""
        if index >= len(self._typed) and index not in self._sampled:
            self._sampled[index] = self._sample(index)
        found = self._typed[index] if index < len(self._typed) else self._sampled[index]
        if isinstance(found, str):
            return found
        return [each for each in found if each.year <= self._last_year] or "was not yet surveyed"

    def is_unreadable(self, index: int) -> bool:
        return index < len(self._typed) and isinstance(self._typed[index], str)

    def predecessors(self, index: int) -> list[Transect] | str:
        """The surveys of the transects beside it that ended before its latest, from old to new; per year the nearest.

        A vessel never sails the same line twice, and a resurvey often gets a new id.
        """
        own = self.history(index)
        if isinstance(own, str) or index >= len(self._typed):
            return []
        trajectory, chainage = self._own
        apart = np.where(trajectory == trajectory[index], abs(chainage - chainage[index]), np.inf)
        near = np.flatnonzero(apart <= self._options.profile_spacing)
        by_year: dict[int, Transect] = {}
        for other in near[np.argsort(apart[near], kind="stable")]:
            history = self.history(other)
            if isinstance(history, str) or not history[-1].year:
                continue
            if not own[-1].year:
                return "has no year, though a transect beside it has one"
            if history[-1].year < own[-1].year:
                by_year = {each.year: each for each in history} | by_year
        return [by_year[each] for each in sorted(by_year.keys() - {each.year for each in own})]

    def _sample(self, index: int) -> list[Transect] | str:
        """A survey goes before the elevation model, which shows the water's surface if anything."""
        (foot,), (landward,) = frames_at(self._network, self.trajectory[[index]], self.chainage[[index]])
        if np.isnan(landward[0]):
            return NO_SIDE
        x = np.arange(-self._options.transect_reach, self._options.transect_reach + _STEP / 2, _STEP)
        xy, elevation = foot - x[:, None] * landward, self._inputs.elevation
        land = np.full(len(x), np.nan) if elevation is None else heights(elevation, xy, self._network)
        found = []
        for year, survey in sorted(self._inputs.surveys.items()):
            z = heights(survey, xy, self._network)
            sounded = np.flatnonzero(~np.isnan(z) & (x > 0))
            if len(sounded):
                z = np.where(np.isnan(z) & (x < x[sounded[0]]), land, z)
                found.append(Transect(x[~np.isnan(z)], z[~np.isnan(z)], year, True))
        return found or "has no bathymetry"

    def _placed(self, table: Table, problems: Problems) -> tuple[Table, Ints, Floats]:
        placer = Placer(table, self._network, problems)
        placer.by_chainage()
        placement = placer.finish()
        if placement.lost.any():
            problems.error(table.problem([], "chainage_m", "must place every row; the warnings name those left out"))
        return table.take(placement.places.row), placement.places.trajectory, placement.places.start

    def _at_poles(self, table: Table, problems: Problems) -> tuple[Table, Ints, Floats]:
        """A file covers a whole stretch of coast, so transects without a pole near a trajectory are left out."""
        poles = self._inputs.tables.get(POLES.name)
        if poles is None:
            problems.error(table.problem([], "", "needs the layer poles, to place its transects"))
            return table.take(np.arange(0)), np.arange(0), np.zeros(0)
        placer = Placer(poles, self._network, problems)
        placer.by_chainage()
        placer.by_geometry(self._options.load_distance)
        places = placer.finish().places
        offshore = poles["offshore_m"][places.row]
        if poles.geometry is not None:
            xy = poles.geometry.bounds.to_numpy()[places.row, :2]
            drawn = ~np.isnan(xy[:, 0])
            offshore[drawn] = -self._network.landward(xy[drawn], places.trajectory[drawn])[1]
        names = pd.Index(poles["transect"][places.row])
        if names.has_duplicates or np.isnan(offshore).any():
            rows = places.row[names.duplicated(keep=False) | np.isnan(offshore)]
            problems.error(
                poles.problem(rows, "transect", "needs one pole, with offshore_m or a point and a water side")
            )
            return table.take(np.arange(0)), np.arange(0), np.zeros(0)
        pole = names.get_indexer(table["transect"])
        if (pole < 0).any():
            missing = abridged(list(dict.fromkeys(table["transect"][pole < 0])), 5)
            problems.warn(table.problem([], "transect", f"not used, since no pole places {missing}"))
        table, pole = table.take(np.flatnonzero(pole >= 0)), pole[pole >= 0]
        table.values["offshore_m"] = table["offshore_m"] + offshore[pole]
        return table, places.trajectory[pole], places.start[pole]

    def _read(self, table: Table, trajectory: Ints, chainage: Floats, problems: Problems) -> tuple[Ints, Floats]:
        years = np.nan_to_num(table["year"]).astype(int)
        transect, first = group_ids(trajectory, chainage, table["transect"])
        same, _ = group_ids(transect, years, np.nan_to_num(table["offshore_m"]))
        unread = table.faulty()
        for column in ("offshore_m", "level"):
            table.add_faults(~table.filled(column) & ~unread, column, "is blank")
        is_dated = any_in_group(transect, years > 0, len(first))[transect]
        table.add_faults(
            is_dated & (years == 0) & ~unread, "year", "is blank, though other rows of this transect have one"
        )
        table.add_faults(~table.faulty() & (np.bincount(same)[same] > 1), "offshore_m", "occurs twice in one survey")
        for _, rows in members_by_group(transect):
            rows = rows[np.argsort(table["offshore_m"][rows])]
            faults = [table.fault_text(row, problems) for row in rows if row in table.faults]
            surveys = [
                Transect(table["offshore_m"][rows[own]], table["level"][rows[own]], year, False)
                for year, own in members_by_group(years[rows])
            ]
            self._typed.append(f"cannot be used: {faults[0]}" if faults else surveys)
        names = [name or f"{at:.0f} m" for name, at in zip(table["transect"][first], chainage[first])]
        self.name = np.append(self.name, np.array(names, dtype=object))
        return trajectory[first], chainage[first]

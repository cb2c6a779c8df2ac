"""The rows of the loads table as exceedance lines, and what is wrong with them."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Ints, Texts, any_in_group, group_ids, members_by_group, texts
from ..formats.table import Table
from ..problems import Problem
from ..reliability.polylines import Knots
from ..tracks.load_lines import LoadLines

_SAME_PERIOD = 1e-3  # relative, so that a norm typed as 3.333e-5 finds the level at 30,000 years
_SHARE_TOLERANCE = 0.01
_LEAST_RISE = 0.05  # m; over less, rounding to centimetres would set the slope of a line's end
_LEVEL_COLUMNS = ("return_period", "frequency", "water_level", "wind_direction", "direction_share", "in_storm")
_OTHER_COLUMNS = {
    "wave_height": ("wave_height", "wave_direction", "wave_scatter"),
    "wave_period": ("wave_period",),
    "peak_period": ("peak_period",),
    "inner_level": ("inner_level",),
}


class Exceedance:
    """A fault is kept, not reported: it matters only to the tracks that use that column of that location."""

    def __init__(self, table: Table, rows: Ints, location: Ints, size: int) -> None:
        self._table, self._size = table, size
        self._faults: dict[str, dict[int, list[Problem]]] = {name: {} for name in ("levels", *_OTHER_COLUMNS)}
        period = np.where(table.filled("return_period"), table["return_period"], 1 / table["frequency"])[rows]
        wind = np.where(table["wind_direction"] == 360, 0, table["wind_direction"])[rows]
        order = np.lexsort((table["water_level"][rows], period, np.nan_to_num(wind, nan=-1), location))
        self._rows, self._location, self._period, self._wind = rows[order], location[order], period[order], wind[order]
        self._line, _ = group_ids(self._location, np.nan_to_num(self._wind, nan=-1))
        self._continues = np.diff(self._line, prepend=-1) == 0
        self._repeats = self._continues & (self._period == np.roll(self._period, 1))
        self._check_levels()
        self._check_directions()
        self._check_others()
        self.lines = self._draw()

    def at_norm(self, period: Floats) -> tuple[Floats, dict[int, list[Problem]]]:
        """Per location. A norm outside the given return periods gives no level."""
        faults = dict(self._faults["levels"])
        wanted = period[self._location]
        covered = self._per_line(self._period * (1 - _SAME_PERIOD) <= wanted)
        covered &= self._per_line(self._period * (1 + _SAME_PERIOD) >= wanted)
        outside = np.flatnonzero(~covered)
        for _, members in members_by_group(self._line[outside]):
            own = outside[members]
            shortest, longest = self._period[own[[0, -1]]]
            cause = f"runs from {shortest:g} to {longest:g} years, but the norm is {wanted[own[0]]:g}"
            faults.setdefault(self._location[own[0]], [self._table.problem(self._rows[own], "return_period", cause)])
        level, known = np.full(self._size, np.nan), np.setdiff1d(np.arange(self._size), list(faults))
        if len(known):
            level[known] = self.lines.level_at(known, period[known])
        return level, faults

    def _column(self, name: str) -> Floats:
        return self._table[name][self._rows]

    def _per_line(self, flags: Flags) -> Flags:
        return any_in_group(self._line, flags, len(flags))[self._line]

    def _changes(self, values: Floats) -> Flags:
        before = np.roll(values, 1)
        return self._continues & (values != before) & ~(np.isnan(values) & np.isnan(before))

    def _refuse(self, kind: str, where: Flags, column: str, cause: str) -> None:
        """The first fault of a location stands."""
        rows = np.flatnonzero(where)
        for location, members in members_by_group(self._location[rows]):
            self._faults[kind].setdefault(location, [self._table.problem(self._rows[rows[members]], column, cause)])

    def _take_cell_faults(self, kind: str, columns: tuple[str, ...]) -> None:
        for index in np.flatnonzero(self._table.faulty(*columns)[self._rows]):
            own = [fault for fault in self._table.faults[self._rows[index]] if fault.column in columns]
            self._faults[kind].setdefault(self._location[index], []).extend(own)

    def _check_levels(self) -> None:
        level = self._column("water_level")
        self._take_cell_faults("levels", _LEVEL_COLUMNS)
        mismatch = abs(self._column("return_period") * self._column("frequency") - 1) > 0.01
        self._refuse("levels", mismatch, "frequency", "does not match return_period; give one of them")
        self._refuse("levels", np.isnan(self._period), "return_period", "is blank")
        self._refuse("levels", np.isnan(level), "water_level", "is blank")
        twice = self._per_line(self._repeats & self._changes(level))
        self._refuse("levels", twice, "return_period", "occurs twice at one location, with different water levels")
        falls = self._per_line(self._continues & (level < np.roll(level, 1)))
        self._refuse("levels", falls, "water_level", "falls while the return period grows")

    def _check_directions(self) -> None:
        share, opens = self._column("direction_share"), ~self._continues
        several = (np.bincount(self._location[opens], minlength=self._size) > 1)[self._location]
        self._refuse("levels", several & np.isnan(self._wind), "wind_direction", "is blank, though other rows have one")
        self._refuse("levels", several & np.isnan(share), "direction_share", "is blank")
        differs = self._per_line(self._changes(share))
        self._refuse("levels", differs, "direction_share", "must be the same in all rows of one wind direction")
        share = np.nan_to_num(share, nan=1)
        total = np.bincount(self._location[opens], share[opens], self._size)[self._location]
        off = abs(total - 1) > _SHARE_TOLERANCE + 1e-9
        self._refuse("levels", off, "direction_share", "does not sum to 1 over the location's wind directions")
        self._share = share / np.where(off, 1, total)

    def _check_others(self) -> None:
        has_waves = self._per_line(self._column("wave_height") > 0)
        for kind, columns in _OTHER_COLUMNS.items():
            self._take_cell_faults(kind, columns)
            blank = np.isnan(self._column(kind)) & (has_waves if kind.endswith("period") else True)
            self._refuse(kind, blank, kind, "is blank")
            for column in columns:
                twice = self._per_line(self._repeats & self._changes(self._column(column)))
                self._refuse(kind, twice, column, "has two values for one return period and wind direction")

    def _draw(self) -> LoadLines:
        faults = {kind: self._texts(found) for kind, found in self._faults.items()}
        faults["water_level"] = faults.pop("levels")
        kept = np.flatnonzero(~self._repeats & (faults["water_level"] == "")[self._location])
        # A line of one level serves at its own return period only; it is drawn level, and refused for more.
        single = np.bincount(self._line[kept], minlength=len(self._line))[self._line[kept]] == 1
        for index in kept[single]:
            cause = "has one value only; a probabilistic test needs two or more for each location and wind direction"
            faults["water_level"][self._location[index]] = str(
                self._table.problem([self._rows[index]], "return_period", cause)
            )
        kept = np.repeat(kept, 1 + single)
        line, first = group_ids(self._line[kept])
        knots = Knots(line, np.log(self._period[kept]) + (np.diff(kept, prepend=-1) == 0))
        columns = {name: self._column(name)[kept] for name in ("water_level", *_OTHER_COLUMNS, "wave_direction")}
        location, wind = self._location[kept], self._wind[kept]
        direction = np.where(np.isnan(columns["wave_direction"]), wind, columns["wave_direction"])
        scatter = np.zeros(len(first))
        np.fmax.at(scatter, line, self._column("wave_scatter")[kept])
        _, distinct = group_ids(location, knots.x, columns["water_level"], np.nan_to_num(columns["inner_level"]))
        points, lines = (np.bincount(location[each], minlength=self._size) for each in (distinct, first))
        has_waves = columns["wave_height"] > 0
        return LoadLines(
            location=location[first],
            wind_direction=wind[first],
            share=self._share[kept][first],
            wave_scatter=scatter,
            wave_direction=direction,
            water_level=knots.through(columns["water_level"], least_rise=_LEAST_RISE),
            wave_height=knots.through(np.nan_to_num(columns["wave_height"]), "high"),
            wave_period=knots.through(np.nan_to_num(columns["wave_period"], nan=1), "high"),
            peak_period=knots.through(np.nan_to_num(columns["peak_period"], nan=1), "high"),
            inner_level=knots.through(np.nan_to_num(columns["inner_level"]), "low"),
            same_levels=points * lines == np.bincount(location, minlength=self._size),
            has_waves=any_in_group(location, has_waves, self._size),
            has_directions=any_in_group(location, has_waves & ~np.isnan(direction), self._size),
            faults=faults,
        )

    def _texts(self, faults: dict[int, list[Problem]]) -> Texts:
        reasons = texts(self._size)
        for location, found in faults.items():
            reasons[location] = "; ".join(map(str, found))
        return reasons

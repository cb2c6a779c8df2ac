"""Cross-sections along the trajectories: cut from the elevation model, or the user's own."""

from __future__ import annotations

import geopandas as gpd
import numpy as np

from ..arrays import Flags, Floats, Ints, Texts, any_in_group, blank_to_none, group_ids, indices, texts
from ..formats.rasters import Elevation
from ..formats.table import Table
from ..geometry.profile import DITCH_BOTTOM, MAIN, Mark, Profiles
from ..geometry.profile_fit import fit
from ..problems import Problems
from ..progress import Progress
from .crest import Anchors, Crest
from .cuts import NO_SIDE, covered, evenly, frames_at, heights, on_stretches
from .network import Network
from .options import MapOptions
from .own_profiles import OwnProfiles
from .places import NONE

_STEP = 0.5  # m
_ALONGSIDE = (-1.0, 0.0, 1.0)  # m; the mean of three parallel cuts has less noise
_COARSEST = 1.5  # m per cell
_UNSEEN_DIP = 0.25  # m
_AT_ONCE = 64


class ProfileStore:
    """Knows where all profiles lie, and cuts one only when it is asked for. Low spots are added as they are found."""

    def __init__(
        self,
        table: Table | None,
        elevation: Elevation | None,
        network: Network,
        options: MapOptions,
        problems: Problems,
    ) -> None:
        self._elevation, self._network, self._options = elevation, network, options
        own = OwnProfiles(table, network, options, problems)
        trajectory, chainage = self._regular(own.trajectory, own.chainage)
        trajectory, chainage = np.append(own.trajectory, trajectory), np.append(own.chainage, chainage)
        order = np.lexsort((chainage, trajectory))
        is_own, regular = order < len(own.name), (0, len(order) - len(own.name))
        ignored = np.pad(own.ignored, regular)[order]
        typed = np.where(own.ignored, np.inf, own.profiles.crest_height)
        anchors = Anchors(
            trajectory[order],
            chainage[order],
            np.where(ignored, NONE, np.cumsum(~ignored) - 1),
            is_own,
            np.pad(typed, regular, constant_values=np.nan)[order],
            np.pad(own.confirmed | own.ignored, regular)[order],
        )
        order = order[~ignored]
        self.trajectory, self.chainage = trajectory[order], chainage[order]
        self.name = np.append(
            own.name, np.array([f"{each:.0f} m" for each in chainage[len(own.name) :]], dtype=object)
        )[order]
        self._own = Profiles.concat([own.profiles, Profiles.blank(len(chainage) - len(own.name))]).take(order)
        self._foot, self._landward = frames_at(network, self.trajectory, self.chainage)
        self._found, self._is_cut = Profiles.blank(len(order)), np.zeros(len(order), dtype=bool)
        self.used: set[int] = set()
        """The profiles that were asked for."""
        self._placed, self._low_level = (self.trajectory, self.chainage), np.full(len(order), np.nan)
        is_fine = elevation is not None and elevation.cell_size <= _COARSEST
        self._crest = Crest(elevation, network, anchors, len(order)) if elevation is not None and is_fine else None

    def __len__(self) -> int:
        return len(self.name)

    def along(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints]:
        """Each stretch with each profile that stands for it, its low spots included. This may add profiles."""
        stretch, profile = self._placed_along(trajectory, start, end)
        if self._crest is None:
            return stretch, profile
        stretch, profile = map(np.append, (stretch, profile), self._crest.along(trajectory, start, end))
        self._add_low_spots(self._crest)
        _, first = group_ids(stretch, self.chainage[profile], profile)
        return stretch[first], profile[first]

    def everywhere(self) -> Ints:
        """All profiles, with the low spots of every trajectory."""
        lengths = self._network.lengths
        self.along(np.arange(len(lengths)), np.zeros(len(lengths)), lengths)
        return np.arange(len(self))

    def sound_along(
        self, trajectory: Ints, start: Floats, end: Floats, progress: Progress
    ) -> tuple[Ints, Texts, Profiles]:
        """Each stretch with each of its profiles by name, without doubtful sides. Low spots are not looked for."""
        stretch, profile = self._placed_along(trajectory, start, end)
        return stretch, self.name[profile], self.get(profile, progress).without_doubtful_sides()

    def _add_low_spots(self, crest: Crest) -> None:
        new = crest.spots[len(self) - len(self._placed[0]) :]
        if not new:
            return
        trajectory, chainage, level = map(np.array, zip(*new))
        foot, landward = frames_at(self._network, trajectory, chainage)
        self.trajectory, self.chainage = np.append(self.trajectory, trajectory), np.append(self.chainage, chainage)
        self.name = np.append(self.name, np.array([f"{each:.0f} m (low spot)" for each in chainage], dtype=object))
        self._foot, self._landward = np.vstack([self._foot, foot]), np.vstack([self._landward, landward])
        self._own, self._found = (
            Profiles.concat([each, Profiles.blank(len(new))]) for each in (self._own, self._found)
        )
        self._is_cut, self._low_level = np.pad(self._is_cut, (0, len(new))), np.append(self._low_level, level)

    def _placed_along(self, trajectory: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints]:
        """Each stretch with each regular or own profile on it; without any, with the nearest within the spacing.

        Beyond the elevation model's edge, the user's own profile stands for its whole stretch.
        """
        cuts, spacing = self._placed, self._options.profile_spacing
        stretch, profile = on_stretches(self._network, cuts, trajectory, start, end, spacing)
        is_own = ~np.isnan(self._own.x).all(axis=1)[profile]
        spare = np.flatnonzero(any_in_group(stretch, is_own, len(start))[stretch] & ~is_own)
        kept = np.ones(len(stretch), dtype=bool)
        if len(spare) and self._elevation is not None:
            kept[spare] = covered(self._elevation, self._foot[profile[spare]], self._network)
        return stretch[kept], profile[kept]

    def nearest(
        self, trajectory: Ints, start: Floats, end: Floats, owner: Ints, chainage: Floats, progress: Progress
    ) -> Profiles:
        """For each spot, the nearest profile of its `owner` stretch, without its doubtful sides; blank without one."""
        stretch, profile = self._placed_along(trajectory, start, end)
        apart = 4 * self._network.lengths.max()
        at = np.concatenate([[-np.inf], stretch * apart + self.chainage[profile], [np.inf]])
        wanted = owner * apart + chainage
        after = np.searchsorted(at, wanted)
        best = np.where(wanted - at[after - 1] <= at[after] - wanted, after - 1, after)
        chosen = np.where(abs(at[best] - wanted) < apart / 2, np.concatenate([[NONE], profile, [NONE]])[best], NONE)
        used, entry = np.unique(np.append(chosen, NONE), return_inverse=True)
        found = Profiles.concat([Profiles.blank(1), self.get(used[1:], progress).without_doubtful_sides()])
        return Profiles(found.x[entry[:-1]], found.z[entry[:-1]], np.broadcast_to(texts(1), (len(owner), len(Mark))))

    def get(self, wanted: Ints, progress: Progress) -> Profiles:
        self.used.update(wanted.tolist())
        missing = np.setdiff1d(wanted, np.flatnonzero(self._is_cut))
        for first in range(0, len(missing), _AT_ONCE):
            progress(first / len(missing), "Cutting profiles")
            self._cut(missing[first : first + _AT_ONCE])
        return self._found.take(wanted)

    def frame(self) -> gpd.GeoDataFrame:
        """A point per mark of the profiles that were asked for; one without any gets a point on the line."""
        found, is_used = self._found, np.isin(np.arange(len(self)), list(self.used))
        shown = ~np.isnan(found.x) & is_used[:, None]
        doubts = found.doubts(slice(None))
        shown[:, Mark.OUTER_CREST] |= is_used & ~shown.any(axis=1)
        order = np.lexsort((self.chainage, self.trajectory))
        row, mark = np.nonzero(shown[order])
        row = order[row]
        distance, doubt = np.nan_to_num(found.x[row, mark]), found.doubt[row, mark]
        # The doubt of an absent point goes with the profile's first point.
        opens = np.diff(row, prepend=-1) != 0
        absent = Profiles(found.x, found.z, np.where(shown, "", found.doubt)).doubts(slice(None))[row]
        doubt = np.where(opens & (doubt == ""), absent, doubt)
        xy = self._foot[row] + distance[:, None] * np.nan_to_num(self._landward[row])
        is_own = ~np.isnan(self._own.x[row, mark])
        columns = {
            "trajectory": self._network.names[self.trajectory[row]],
            "profile": self.name[row],
            "chainage_m": self.chainage[row].round(2),
            "point": np.array([each.label for each in Mark], dtype=object)[mark],
            "distance_m": distance.round(2),
            "level": found.z[row, mark].round(3),
            "doubt": blank_to_none(doubt),
            "ignore": texts(len(row), "no"),
            "category": np.where(doubts[row] != "", "doubtful", np.where(is_own, "own", "found")).astype(object),
        }
        columns |= {
            name: np.where(np.isfinite(values), values, np.nan)[row].round(2)
            for name, values in _figures(found).items()
        }
        return gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy(*xy.T), crs=self._network.crs)

    def _regular(self, own_trajectory: Ints, own_chainage: Floats) -> tuple[Ints, Floats]:
        """Evenly over each piece. One that lies within half the spacing of the user's own gives way to that."""
        if self._elevation is None:
            return own_trajectory[:0], own_chainage[:0]
        spacing, station = self._options.profile_spacing, self._network.station
        trajectory, chainage = evenly(self._network, spacing)
        at, taken = (
            station(trajectory, chainage),
            np.sort(np.append(station(own_trajectory, own_chainage), [-np.inf, np.inf])),
        )
        after = np.searchsorted(taken, at)
        free = np.minimum(at - taken[after - 1], taken[after] - at) >= spacing / 2 - 1e-6
        return trajectory[free], chainage[free]

    def _cut(self, rows: Ints) -> None:
        own, found = self._own.take(rows), Profiles.blank(len(rows))
        complete = ~np.isnan(own.x[:, MAIN]).any(axis=1)
        if self._elevation is not None:
            self._fit(self._elevation, rows, ~complete, found)
            self._fill_levels(self._elevation, rows, own)
        given = ~np.isnan(own.x)
        found.x[given], found.z[given], found.doubt[given] = own.x[given], own.z[given], ""
        found.doubt = np.where(own.doubt != "", own.doubt, found.doubt)
        unexplained = np.flatnonzero((found.doubt == "").all(axis=1) | given.any(axis=1))
        checked = found.take(unexplained)
        checked.check()
        found.doubt[unexplained] = checked.doubt
        # Whatever else is wrong, a missing main point must cost both sides their verdict.
        incomplete = np.isnan(found.x[:, MAIN]).any(axis=1) & (found.doubt[:, Mark.OUTER_CREST] == "")
        found.doubt[incomplete, Mark.OUTER_CREST] = found.doubts(slice(None))[incomplete]
        for name in ("x", "z", "doubt"):
            getattr(self._found, name)[rows] = getattr(found, name)
        self._is_cut[rows] = True

    def _fit(self, elevation: Elevation, rows: Ints, wanted: Flags, found: Profiles) -> None:
        reach, landward = self._options.profile_reach, self._landward[rows]
        x = np.arange(-round(reach / _STEP), round(reach / _STEP) + 1) * _STEP
        beside = np.array(_ALONGSIDE)[:, None, None] * (landward[:, None, None, ::-1] * [1, -1])
        beside[~np.isnan(self._low_level[rows])] = 0  # a low spot may be shorter than the cuts lie apart
        xy = self._foot[rows][:, None, None] + x[:, None] * landward[:, None, None] + beside
        cuts = heights(elevation, xy[wanted].reshape(-1, 2), self._network).reshape(-1, len(_ALONGSIDE), len(x))
        for row, cut in zip(indices(wanted), cuts):
            known = (~np.isnan(cut)).sum(axis=0)
            fit(x, np.where(known >= 2, np.nansum(cut, axis=0) / np.maximum(known, 1), np.nan), found, row)
        for row in indices(found.crest_height > self._low_level[rows] + _UNSEEN_DIP):
            found.doubt[row, Mark.OUTER_CREST] = f"does not show its crest of {self._low_level[rows[row]]:.2f} m+NAP"
        if elevation.cell_size > _COARSEST:
            cause = f"comes from cells of {elevation.cell_size:.3g} m, too coarse for a crest"
            found.doubt[wanted & ~np.isnan(found.x).all(axis=1), Mark.OUTER_CREST] = cause
        found.doubt[wanted & np.isnan(landward[:, 0]), Mark.OUTER_CREST] = NO_SIDE
        sound = np.flatnonzero(wanted & ~np.isnan(found.x[:, MAIN]).any(axis=1))
        checked = found.take(sound)
        checked.check()
        found.doubt[sound] = checked.doubt

    def _fill_levels(self, elevation: Elevation, rows: Ints, own: Profiles) -> None:
        blank = ~np.isnan(own.x) & np.isnan(own.z)
        blank[:, DITCH_BOTTOM] = False  # a raster shows the water there, if anything
        row, mark = np.nonzero(blank)
        xy = self._foot[rows[row]] + own.x[row, mark, None] * self._landward[rows[row]]
        own.z[row, mark] = heights(elevation, xy, self._network)


def _figures(profiles: Profiles) -> dict[str, Floats]:
    return {
        "crest_height": profiles.crest_height,
        "crest_width": profiles.crest_width,
        "outer_slope": profiles.slope(inner=False),
        "outer_berm_width": profiles.width(Mark.OUTER_BERM_FOOT, Mark.OUTER_BERM_EDGE),
        "inner_slope": profiles.slope(inner=True),
        "inner_berm_width": profiles.width(Mark.INNER_BERM_FOOT, Mark.INNER_BERM_EDGE),
        "base_width": profiles.width(Mark.OUTER_TOE, Mark.INNER_TOE),
    }

"""The foreshore's rows, once for each channel in each transect on their stretch."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats, indices, objects, texts
from ..formats.table import Table
from ..geometry.channels import Channel, Transect, find_channels
from ..geometry.profile import Mark
from ..progress import Progress
from ..study.places import NONE
from ..study.study import Study
from ..tracks.surroundings import MEASURES, Surroundings
from .elements import Elements, RowLinks
from .rows_at_sites import RowsAtSites, repeated, stretches

_CHANNELS_PER_TRANSECT = 1000
_TREND = 10  # years; a bank that moves in fits may have rested between the last two surveys
_FROM_THE_MAP = ("influence_limit", "toe_distance", "dike_height", "outer_slope")


def at_channels(
    table: Table, links: RowLinks, wanted: Flags, elements: Elements, study: Study, progress: Progress
) -> RowsAtSites:
    store, surveys = study.transects, _Surveys(study)
    at_site = repeated(table, links, wanted, store.along, elements)
    at_site.locate(store.chainage)
    shown = _zones_and_profiles(at_site, elements, study, progress)
    for name in (name for name in _FROM_THE_MAP if name in at_site.table.values):
        at_site.table.fill(name, shown[name], from_site=False)
    toe = at_site.table["toe_distance"]
    places = [[Surroundings(**dict(zip(shown, each)))] for each in zip(*(each.tolist() for each in shown.values()))]

    at_site.fault[:] = "no transect lies on this stretch" if len(store) else "the study has no transects or bathymetry"
    for done, case in enumerate(own := indices(at_site.site != NONE)):
        progress(done / len(own), "Measuring channels")
        site, (place,) = int(at_site.site[case]), places[case]
        found, at_site.name[case] = surveys.channels(site, toe[case]), f"transect {store.name[site]}"
        at_site.fault[case] = f"{at_site.name[case]} {found}" if isinstance(found, str) else ""
        if not isinstance(found, str):
            place = _with_bed(place, surveys.latest(site), toe[case])
            places[case] = [replace(place, channel=each, surveyed=(each,)) for each in found]
    # A typed shape needs no transect, but is held against those on its stretch.
    typed, (start, end) = np.flatnonzero(at_site.site == NONE), stretches(at_site.links, elements)
    owner, sites = store.along(at_site.links.trajectory[typed], start[typed], end[typed])
    for done, (case, site) in enumerate(zip(typed[owner].tolist(), sites.tolist())):
        progress(done / len(sites), "Measuring channels")
        if not isinstance(found := surveys.channels(site, toe[case]), str):
            places[case][0].surveyed += tuple(found)

    counts = np.array(list(map(len, places)))
    at_site = at_site.take(np.repeat(np.arange(len(counts)), counts))
    number, at_site.shapes = (
        np.concatenate(list(map(np.arange, counts))),
        objects([each for own in places for each in own]),
    )
    channels = [each.channel for each in at_site.shapes]
    at_site.site = np.where(at_site.site == NONE, NONE, at_site.site * _CHANNELS_PER_TRANSECT + number)
    at_site.name += np.where(
        np.repeat(counts, counts) > 1, np.array([f", channel {each + 1}" for each in number], dtype=object), texts(1)
    )
    at_site.name += np.array([f" ({each.year})" if each and each.year else "" for each in channels], dtype=object)
    for name in MEASURES.keys() & at_site.table.values.keys():
        at_site.table.fill(name, np.array([np.nan if each is None else MEASURES[name](each) for each in channels]))
    return at_site


class _Surveys:
    """Each transect's channels in its latest survey, with what they were before."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._found: dict[tuple[int, str], list[Channel] | str] = {}

    def latest(self, site: int) -> Transect:
        history = self._study.transects.history(site, self._study.year)
        if isinstance(history, str):
            raise ValueError(history)
        return history[-1]

    def channels(self, site: int, toe: float) -> list[Channel] | str:
        key = site, repr(toe)  # NaN does not equal itself
        if key not in self._found:
            history = self._study.transects.history(site, self._study.year)
            self._found[key] = history if isinstance(history, str) else self._measure(history, toe)
        return self._found[key]

    def _measure(self, history: list[Transect], toe: float) -> list[Channel] | str:
        reach = self._study.options.transect_reach
        found, compared = find_channels(history[-1], toe, reach), 0
        if isinstance(found, str):
            return found
        dated = [each for each in history[-2::-1] if each.year]
        for survey in dated:
            is_trend = history[-1].year - survey.year >= _TREND or survey is dated[-1]
            if (is_trend or not compared) and not isinstance(before := find_channels(survey, toe, reach), str):
                compared += 1
                for each in found:
                    each.earlier += (before[int(np.argmin([abs(old.x[-1] - each.x[-1]) for old in before]))],)
                if is_trend:
                    break
        return found


def _with_bed(place: Surroundings, transect: Transect, toe: float) -> Surroundings:
    """Without a profile or zones, a transect that runs over the dike shows its crest."""
    x, z = transect.x, transect.z
    bed = np.append(np.interp(np.fmax(toe, x[0]), x, z), z[~(x <= toe)])
    crest = z[x <= toe].max() if np.isnan(place.crest) and x[0] <= 0 <= toe else place.crest
    return replace(place, bed=(bed[0], bed.min(), bed.max(), bed[-1]), crest=crest)


def _zones_and_profiles(
    at_site: RowsAtSites, elements: Elements, study: Study, progress: Progress
) -> dict[str, Floats]:
    """By the names in Surroundings."""
    trajectory, (start, end) = at_site.links.trajectory, stretches(at_site.links, elements)
    at = np.where(np.isnan(at_site.chainage), (start + end) / 2, at_site.chainage)
    profiles = study.profiles.nearest(trajectory, start, end, np.arange(len(at)), at, progress)
    shown = {
        "crest": profiles.crest_height,
        "toe_level": profiles.z[:, Mark.OUTER_TOE],
        "toe_distance": -profiles.x[:, Mark.OUTER_TOE],
        "dike_height": profiles.crest_height - profiles.z[:, Mark.OUTER_TOE],
        "outer_slope": profiles.slope(inner=False),
        "influence_limit": np.full(len(at), np.nan),
    }
    if study.zones is not None:
        shown["influence_limit"], shown["assessment_toe"], crest = (
            study.zones.widest(name, trajectory, start, end) for name in ("outer_limit", "outer_toe", "crest_level")
        )
        shown["crest"] = np.where(np.isnan(shown["crest"]), crest, shown["crest"])
        for row in indices(study.zones.table.faulty()):
            study.zones.table.fault_text(row, study.problems)
    return shown

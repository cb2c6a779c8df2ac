"""The foreshore's rows, once for each channel in each transect on their stretch."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Flags, Floats, group_ids, indices, objects, texts
from ..formats.table import Table
from ..geometry.channels import Transect
from ..geometry.profile import Mark
from ..progress import Progress
from ..study.places import NONE
from ..study.study import Study
from ..study.surveys import Surveys
from ..tracks.surroundings import MEASURES, Bed, Surroundings
from .elements import Elements, RowLinks
from .rows_at_sites import RowsAtSites, repeated, stretches

_FROM_THE_MAP = ("influence_limit", "toe_distance", "dike_height", "outer_slope")


def at_channels(
    table: Table, links: RowLinks, wanted: Flags, elements: Elements, study: Study, progress: Progress
) -> RowsAtSites:
    store = study.transects
    at_site = repeated(table, links, wanted, store.along, elements)
    at_site.locate(store.chainage)
    shown = _zones_and_profiles(at_site, elements, study, progress)
    for name in (name for name in _FROM_THE_MAP if name in at_site.table.values):
        at_site.table.fill(name, shown[name], from_site=False)
    places = [Surroundings(**dict(zip(shown, each))) for each in zip(*(each.tolist() for each in shown.values()))]
    surveys = Surveys(store, study.options.transect_reach)
    _survey_typed_shapes(at_site, places, surveys, elements, progress)
    return _row_per_channel(at_site, _measure_channels(at_site, places, surveys, progress))


def _survey_typed_shapes(
    at_site: RowsAtSites, places: list[Surroundings], surveys: Surveys, elements: Elements, progress: Progress
) -> None:
    """A typed shape needs no transect, but is held against those on its stretch."""
    typed, (start, end) = np.flatnonzero(at_site.site == NONE), stretches(at_site.links, elements)
    owner, sites = surveys.store.along(at_site.links.trajectory[typed], start[typed], end[typed])
    for done, (case, site) in enumerate(zip(typed[owner].tolist(), sites.tolist())):
        progress(done / len(sites), "Measuring channels")
        found = surveys.channels(site, at_site.table["toe_distance"][case])
        if isinstance(found, str):
            places[case].has_faulty_survey |= surveys.is_faulty(site)
        else:
            places[case].surveyed += tuple(found)


def _measure_channels(
    at_site: RowsAtSites, places: list[Surroundings], surveys: Surveys, progress: Progress
) -> list[list[Surroundings]]:
    """Each row's place, once for each channel of its transect. Names the sites, and why one shows none."""
    store, toe, per_channel = surveys.store, at_site.table["toe_distance"], [[each] for each in places]
    at_site.fault[:] = "no transect lies on this stretch" if len(store) else "the study has no transects or bathymetry"
    for done, case in enumerate(own := indices(at_site.site != NONE)):
        progress(done / len(own), "Measuring channels")
        site = int(at_site.site[case])
        found, at_site.name[case] = surveys.channels(site, toe[case]), f"transect {store.name[site]}"
        at_site.fault[case] = f"{at_site.name[case]} {found}" if isinstance(found, str) else ""
        if not isinstance(found, str):
            place = _with_bed(places[case], surveys.latest(site), toe[case])
            per_channel[case] = [replace(place, channel=each, surveyed=(each,)) for each in found]
    return per_channel


def _row_per_channel(at_site: RowsAtSites, places: list[list[Surroundings]]) -> RowsAtSites:
    """Each channel becomes a site of its own, and fills the blanks of its row."""
    counts = np.array(list(map(len, places)))
    at_site = at_site.take(np.repeat(np.arange(len(counts)), counts))
    at_site.shapes = objects([each for own in places for each in own])
    number, channels = np.concatenate(list(map(np.arange, counts))), [each.channel for each in at_site.shapes]
    at_site.site = np.where(at_site.site == NONE, NONE, group_ids(at_site.site, number)[0])
    at_site.name += np.where(np.repeat(counts, counts) > 1, objects([f", channel {n + 1}" for n in number]), texts(1))
    at_site.name += objects([f" ({each.year})" if each and each.year else "" for each in channels])
    for name in MEASURES.keys() & at_site.table.values.keys():
        at_site.table.fill(name, np.array([np.nan if each is None else MEASURES[name](each) for each in channels]))
    return at_site


def _with_bed(place: Surroundings, transect: Transect, toe: float) -> Surroundings:
    """Without a profile or zones, a transect that runs over the dike shows its crest."""
    x, z = transect.x, transect.z
    bed = np.append(np.interp(np.fmax(toe, x[0]), x, z), z[~(x <= toe)])
    crest = z[x <= toe].max() if np.isnan(place.crest) and x[0] <= 0 <= toe else place.crest
    return replace(place, bed=Bed(bed[0], bed.min(), bed.max(), bed[-1]), crest=crest)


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

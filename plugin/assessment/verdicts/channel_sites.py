"""The foreshore's rows, once for each channel in each transect on their stretch."""

from __future__ import annotations

import functools

import numpy as np

from ...arrays import Flags, indices, objects, texts
from ...formats.table import Table
from ...geometry.channels import Channel, find_channels
from ...geometry.profile import Mark
from ...progress import Progress
from ...tracks.foreshore.channel import MEASURES
from ..study.places import NONE
from ..study.study import Study
from .sited import Sited, repeated, stretches
from .units import Links, Units

_CHANNELS_PER_TRANSECT = 1000


def at_channels(table: Table, links: Links, wanted: Flags, units: Units, study: Study, progress: Progress) -> Sited:
    store = study.transects
    sited = repeated(table, links, wanted, store.along, units)
    sited.locate(store.chainage)
    _from_zones_and_profiles(sited, units, study, progress)

    @functools.cache
    def channels(index: int, toe: float | None) -> list[Channel] | str:
        history = store.history(index, study.year)
        if isinstance(history, str):
            return history
        *earlier, found = (
            find_channels(each, np.nan if toe is None else toe, study.options.transect_reach) for each in history[-2:]
        )
        if earlier and not isinstance(earlier[0], str) and not isinstance(found, str):
            for each in found:
                each.before = min(earlier[0], key=lambda old, new=each: abs(old.x[-1] - new.x[-1]))  # type: ignore[misc]
        return found

    sited.fault[:] = "no transect lies on this stretch" if len(store) else "the study has no transects or bathymetry"
    shapes: list[list[Channel | None]] = [[None]] * len(sited.site)
    for done, case in enumerate(own := indices(sited.site != NONE)):
        progress(done / len(own), "Measuring channels")
        toe = sited.table["toe_distance"][case]
        found = channels(int(sited.site[case]), None if np.isnan(toe) else float(toe))
        sited.name[case] = f"transect {store.name[sited.site[case]]}"
        sited.fault[case] = f"{sited.name[case]} {found}" if isinstance(found, str) else ""
        shapes[case] = [None] if isinstance(found, str) else [*found]
    counts = np.array(list(map(len, shapes)))
    sited = sited.take(np.repeat(np.arange(len(counts)), counts))
    number, sited.shapes = (
        np.concatenate(list(map(np.arange, counts))),
        objects([each for own in shapes for each in own]),
    )
    sited.site = np.where(sited.site == NONE, NONE, sited.site * _CHANNELS_PER_TRANSECT + number)
    sited.name += np.where(
        np.repeat(counts, counts) > 1, np.array([f", channel {each + 1}" for each in number], dtype=object), texts(1)
    )
    sited.name += np.array([f" ({each.year})" if each and each.year else "" for each in sited.shapes], dtype=object)
    for name in MEASURES.keys() & sited.table.values.keys():
        sited.table.fill(name, np.array([np.nan if each is None else MEASURES[name](each) for each in sited.shapes]))
    return sited


def _from_zones_and_profiles(sited: Sited, units: Units, study: Study, progress: Progress) -> None:
    table, trajectory, (start, end) = sited.table, sited.links.trajectory, stretches(sited.links, units)
    if study.zones is not None:
        table.fill("influence_limit", study.zones.widest("outer_limit", trajectory, start, end), from_site=False)
    at = np.where(np.isnan(sited.chainage), (start + end) / 2, sited.chainage)
    profiles = study.profiles.nearest(trajectory, start, end, np.arange(len(at)), at, progress)
    height = profiles.crest_height - profiles.z[:, Mark.OUTER_TOE]
    measured = {
        "toe_distance": -profiles.x[:, Mark.OUTER_TOE],
        "dike_height": height,
        "outer_slope": profiles.slope(inner=False),
    }
    for name in measured.keys() & table.values.keys():
        table.fill(name, measured[name], from_site=False)

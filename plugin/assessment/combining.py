"""The combined verdict along the dike, and per structure."""

from __future__ import annotations

from collections.abc import Sequence

import geopandas as gpd
import numpy as np

from ..arrays import (
    Array,
    Flags,
    Floats,
    Ints,
    Texts,
    any_in_group,
    blank_to_none,
    expand_ranges,
    group_ids,
    members_by_group,
    objects,
    texts,
)
from ..frameworks.boi2023_rules import DOMINANT
from ..frameworks.categories import NOTHING_ENTERED
from ..frameworks.combined import Shares, common_cuts, weakest_per_stretch
from ..frameworks.framework import Framework
from ..geometry.division import SNAP
from ..geometry.shapes import geo_series
from ..study.network import ANY
from ..study.places import NONE, Places
from ..study.sections import EVERY_TRACK, Sections
from ..study.study import Study
from . import doubting
from .elements import section_at
from .track_run import TrackRun

_TOUCHING = 1e-3  # m


def combined_sections(runs: Sequence[TrackRun], study: Study, framework: Framework) -> gpd.GeoDataFrame:
    """A structure counts over its own length, so that a sound dike never hides a failing sluice."""
    network, extents = study.network, _extents(study)
    stretches = _stretches(runs, study, extents)
    middle = (stretches.start + stretches.end) / 2
    starts, ends = (network.station(stretches.trajectory, each) for each in (stretches.start, stretches.end))
    pairs = []
    for run in runs:
        elements = run.elements
        section = section_at(elements, stretches.trajectory, middle, network)
        points = np.flatnonzero(~elements.is_section & (elements.trajectory != ANY))
        low, high = (network.station(elements.trajectory[points], each[elements.structure[points]]) for each in extents)
        point, around = expand_ranges(np.searchsorted(ends, low + _TOUCHING), np.searchsorted(starts, high - _TOUCHING))
        held = np.flatnonzero(section != NONE)
        pairs.append((np.concatenate([held, around]), np.concatenate([section[held], points[point]])))
    columns = _weakest(runs, pairs, stretches.trajectory, framework)
    lines, _ = network.draw(stretches.trajectory, stretches.start, stretches.end)
    place = {"trajectory": network.names[stretches.trajectory], "start_m": stretches.start, "end_m": stretches.end}
    return gpd.GeoDataFrame({**place, **columns}, geometry=geo_series(lines, network.crs))


def combined_structures(runs: Sequence[TrackRun], study: Study, framework: Framework) -> gpd.GeoDataFrame:
    structures, runs = study.structures, [run for run in runs if run.track.at_structures]
    pairs = [(np.arange(len(structures)), np.flatnonzero(~run.elements.is_section)) for run in runs]
    columns = _weakest(runs, pairs, structures.trajectory, framework)
    columns["reason"] = np.where(structures.fault == "", columns["reason"], structures.fault)
    del columns["governing_section"]
    place = {
        "trajectory": study.network.name_of(structures.trajectory),
        "structure": structures.name,
        "chainage_m": structures.chainage,
        **dict(zip(("start_m", "end_m"), _extents(study))),
        "orientation": structures.orientation,
    }
    return gpd.GeoDataFrame({**place, **columns}, geometry=geo_series(structures.point, study.network.crs))


def _extents(study: Study) -> tuple[Floats, Floats]:
    """Where each structure starts and ends. A bare point gets the reach within which a row is taken to mean it."""
    structures = study.structures
    spare = np.where(structures.end - structures.start < 10 * _TOUCHING, SNAP, 0)
    lengths = np.where(structures.trajectory == ANY, np.nan, study.network.lengths[structures.trajectory])
    return np.maximum(structures.start - spare, 0), np.minimum(structures.end + spare, lengths)


def _stretches(runs: Sequence[TrackRun], study: Study, extents: tuple[Floats, Floats]) -> Sections:
    """Structures cut a trajectory only where a track on structures has data."""
    ends: list[list[Floats]] = [[] for _ in study.network.routes]
    for run in runs:
        sections = run.elements.take(run.elements.is_section)
        for trajectory, members in members_by_group(sections.trajectory):
            ends[trajectory].append(sections.end[members])
    parts = []
    for trajectory, own in enumerate(ends):
        if not own:
            given = study.divisions.given(EVERY_TRACK, trajectory)
            own.append((given or study.divisions.derive(trajectory, Places.none(), texts(0))).end)
        if any(run.track.at_structures and run.has_data[trajectory] for run in runs):
            own += [each[study.structures.trajectory == trajectory] for each in extents]
        cuts = common_cuts([np.zeros(1), *own])
        parts.append(Sections.between(trajectory, cuts, [""] * (len(cuts) - 1)))
    return Sections.concat(parts)


def _weakest(
    runs: Sequence[TrackRun], pairs: Sequence[tuple[Ints, Ints]], trajectory: Ints, framework: Framework
) -> dict[str, Array]:
    """`pairs` has, for each run, places and the element that bears on each."""
    size, codes = len(trajectory), np.array([run.track.code for run in runs], dtype=object)
    waiting = np.zeros((len(runs), size), dtype=bool)
    absent, incomplete = np.zeros((2, size), dtype=bool)
    parts, reasons, names, doubts, doubted = [], [], [], [], []
    for index, (run, (place, element)) in enumerate(zip(runs, pairs)):
        verdicts = run.verdicts
        is_open = any_in_group(place, framework.is_open(verdicts.category)[element], size)
        own = verdicts.doubt[element] != ""
        doubted.append(place[own])
        doubts += [f"{run.track.code}: {each}" for each in verdicts.doubt[element[own]]]
        is_unsure = any_in_group(place, own | verdicts.is_partial[element], size)
        waiting[index] = is_open | is_unsure | (run.lost | ~run.has_data)[trajectory]
        if run.track.is_direct:
            absent |= ~run.has_data[trajectory]
            incomplete |= is_open & run.has_data[trajectory]
            parts.append(
                Shares(place, np.full(len(place), index), verdicts.category[element], verdicts.section[element])
            )
            reasons.append(verdicts.reason[element])
            names.append(np.where(run.elements.is_section[element], run.elements.name[element], None))
    shares = Shares.concat(parts)
    weakest = weakest_per_stretch(shares, size, framework)
    # 'Not relevant' on the only tracks that were looked at says nothing about a place.
    blank = (weakest.entry < 0) | ((weakest.category == framework.not_relevant) & (absent | incomplete))
    governing, reason = texts(size, None), texts(size, "no track has a verdict here")
    entry = weakest.entry[~blank]
    governing[~blank], reason[~blank] = codes[shares.track[entry]], np.concatenate(reasons)[entry]
    section = texts(size, None)
    section[~blank] = np.concatenate(names)[entry]
    return {
        "category": np.where(blank, framework.no_verdict, weakest.category).astype(object),
        "governing_track": governing,
        "governing_section": section,
        "provisional": np.any(waiting, axis=0),
        "final_category": np.where(absent, NOTHING_ENTERED, weakest.final_category).astype(object),
        "incomplete": incomplete,
        "dominant": _dominant(shares, size),
        "waiting_for": _names(waiting, codes),
        "reason": reason,
        "doubt": blank_to_none(doubting.shortened(doubting.per_group(np.concatenate(doubted), objects(doubts), size))),
    }


def _dominant(shares: Shares, size: int) -> Flags:
    return any_in_group(shares.stretch, shares.category == DOMINANT, size)


def _names(waiting: Flags, codes: Texts) -> Texts:
    """`waiting` has a row per track, and a column per place."""
    ids, first = group_ids(*waiting)
    return objects([", ".join(codes[waiting[:, place]]) for place in first.tolist()])[ids]

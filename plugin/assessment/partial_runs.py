"""Running again only the tracks, and the trajectories, that an edit of the tracks' tables touches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Ints
from ..problems import Problem
from ..progress import Progress
from ..study.network import ANY
from ..study.study import Study
from ..tracks.declaration import Track
from .elements import Elements
from .governing_test import Verdicts
from .run_settings import RunSettings
from .track_run import TrackRun, TrackRuns

Key = tuple[str, bool]
"""A track's code, and whether it counts in the result or only for the tracks that lean on it."""
Warnings = dict[Problem, frozenset[int]]
"""Each with the trajectories of its rows; none if that is not known."""


class NeedsFullRun(Exception):
    pass


@dataclass(frozen=True)
class Remembered:
    run: TrackRun
    """Of all trajectories, without the steps and details."""
    warnings: Warnings
    profiles: frozenset[int]


class PartialRuns(TrackRuns):
    """Each run has the verdicts of all trajectories, but steps and details only where `renewed` says so."""

    def __init__(
        self, study: Study, settings: RunSettings, earlier: Mapping[Key, Remembered], edits: Mapping[str, Flags]
    ) -> None:
        """`edits` has, for each table that differs from that of the `earlier` runs, the trajectories where it does."""
        super().__init__(study, settings)
        self._earlier, self._edits = earlier, edits
        self.remembered: dict[Key, Remembered] = {}
        self.renewed: dict[str, Flags] = {}

    def _compute(self, track: Track, study: Study, settings: RunSettings, progress: Progress) -> TrackRun:
        key = track.code, settings is self._settings
        old, where = self._earlier.get(key), np.full(len(study.network), key not in self._earlier)
        for name in () if old is None else old.run.consulted & self._edits.keys():
            where |= self._edits[name]
        new = None if where.any() else old
        if old is not None and new is None and not where.all() and track.objects is None:
            new = _joined(old, self._part(track, study, settings, where, progress), where, study)
        if new is None:
            new, where = self._part(track, study, settings, None, progress), np.ones_like(where)
        if old is not None and any(each.layer != track.table for each in old.warnings.keys() - new.warnings.keys()):
            raise NeedsFullRun  # a shared layer warns only the first track that uses it
        self.remembered[key] = replace(new, run=replace(new.run, steps=[], details=[], objects=None))
        if key[1]:
            for warning in new.warnings:
                study.problems.warn(warning)
            if where.any():
                self.renewed[track.code] = where
        study.profiles.used |= new.profiles
        return new.run

    def _part(
        self, track: Track, study: Study, settings: RunSettings, only: Flags | None, progress: Progress
    ) -> Remembered:
        outer = study.only, study.profiles.used
        study.only, study.profiles.used = only, set()
        try:
            with study.problems.apart() as warnings:
                run = super()._compute(track, study, settings, progress)
            return Remembered(run, _located(list(warnings), track, study), frozenset(study.profiles.used))
        finally:
            study.only, study.profiles.used = outer


def _located(warnings: list[Problem], track: Track, study: Study) -> Warnings:
    on: dict[int, set[int]] = defaultdict(set)
    if track.objects is None and any(each.layer == track.table for each in warnings):
        with study.problems.apart(), study.inputs.tables.watched():
            table, placement = replace(study, only=None).data_of(track) or (None, None)
        if table is not None and placement is not None:
            for row, trajectory in zip(table.rows[placement.places.row].tolist(), placement.places.trajectory.tolist()):
                on[row].add(trajectory)
    return {
        each: frozenset().union(*(on[row] for row in each.rows))
        if each.layer == track.table and all(on[row] for row in each.rows)
        else frozenset()
        for each in warnings
    }


def _joined(old: Remembered, part: Remembered, where: Flags, study: Study) -> Remembered | None:
    """The part on its trajectories, and the old run elsewhere. None if the two cannot be told apart."""
    touched = set(np.flatnonzero(where).tolist())
    kept = {each: on for each, on in old.warnings.items() if on and on.isdisjoint(touched)}
    unclear = {each for each, on in old.warnings.items() if each not in kept and not (on and on <= touched)}
    if unclear - part.warnings.keys() or old.run.lost.any() or part.run.lost.any():
        return None
    if (old.run.has_data != part.run.has_data)[where].any():
        return None
    elsewhere = {each for each in old.profiles if not where[study.profiles.trajectory[each]]}
    return Remembered(_joined_run(old.run, part.run, where), kept | part.warnings, part.profiles | elsewhere)


def _joined_run(old: TrackRun, part: TrackRun, where: Flags) -> TrackRun:
    both = Elements.concat([old.elements, part.elements])
    is_part = np.arange(len(both)) >= len(old.elements)
    chosen = np.flatnonzero(is_part == (where[both.trajectory] & (both.trajectory != ANY)))
    chosen = chosen[np.lexsort((both.trajectory[chosen], both.structure[chosen]))]
    position = _positions(both, chosen)[len(old.elements) :]
    return replace(
        part,
        elements=both.take(chosen),
        verdicts=Verdicts.concat([old.verdicts, part.verdicts]).take(chosen),
        has_data=old.has_data,
        per_trajectory=[new if own else was for was, new, own in zip(old.per_trajectory, part.per_trajectory, where)],
        steps=[(log, replace(owners, element=position[owners.element])) for log, owners in part.steps],
        details=[(each, replace(owners, element=position[owners.element])) for each, owners in part.details],
        consulted=old.consulted | part.consulted,
    )


def _positions(both: Elements, chosen: Ints) -> Ints:
    """Where each element ends up. Both runs have every structure, and these come last, in their own order."""
    position = both.is_section[chosen].sum() + both.structure
    position[chosen] = np.arange(len(chosen))
    return np.asarray(position)

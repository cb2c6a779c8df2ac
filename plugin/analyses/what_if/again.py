"""A stored assessment, brought up to date with its study."""

from __future__ import annotations

import sqlite3
import uuid
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...assessment.partial_runs import Key, NeedsFullRun, PartialRuns, Remembered
from ...assessment.run import Origin, judge, open_study, tabulate
from ...assessment.run_settings import RunSettings
from ...execution.workers import Workers
from ...formats.layer_readers import RememberingReader
from ...formats.patching import differ_in_rows_only, patch
from ...formats.project import MapLayer
from ...formats.sources import PathLike
from ...frameworks.choices import FRAMEWORKS
from ...problems import Problems
from ...progress import Progress, part_of, silent
from ...results.assessment import Assessment
from ...results.geopackage import write_mapped
from ...results.result_file import ResultFile
from ...results.splicing import Renewed, spliced
from ...study.edits import edits_between
from ...study.options import MapOptions
from ...study.study import Study
from ...tracks.registry import known_codes
from .staleness import changed_inputs
from .stored_study import sources_of, tracks_of

__all__ = ["Session", "assess_again", "changed_inputs"]


def assess_again(result: ResultFile | PathLike, progress: Progress = silent, problems: Problems | None = None) -> None:
    """Assess the study of a stored result as it is now, with the same settings, and update that file.

    Raises `InputError` if the study cannot be read, and `OutputError` if the file cannot be written; it then stays as
    it was. Warnings go to `problems`; without it, they are raised as an InputWarning.
    """
    own = Problems() if problems is None else problems
    Session().assess_again(result, progress, own)
    if problems is None:
        own.emit()


@dataclass
class _State:
    origin: Origin
    study: Study
    settings: RunSettings
    runs: dict[Key, Remembered]
    assessment: Assessment
    renewed: Renewed | None
    """Since the state before it. None after a full run."""
    layers: list[MapLayer] = field(default_factory=list)
    revision: str = ""
    """Marks the file that holds exactly these layers."""


class Session:
    """Remembers its last run, so that the next computes and writes only what an edit touches. Not thread-safe."""

    def __init__(self, workers: Workers | None = None) -> None:
        self._workers, self._reader = workers or Workers(), RememberingReader()
        self._last: _State | None = None

    def assess_again(self, result: ResultFile | PathLike, progress: Progress, problems: Problems) -> None:
        stored = ResultFile(result.path if isinstance(result, ResultFile) else Path(result))
        last, own = self._last, part_of(progress, 0, 0.8)
        try:
            state = self._assess(stored, last, own)
        except NeedsFullRun:
            state = self._assess(stored, None, own)
        state.layers, state.revision = state.assessment.map_layers(), uuid.uuid4().hex
        metadata = state.assessment.metadata() | {"revision": state.revision}
        progress(0.8, "Writing the tables")
        if last is None or not _patched(stored.path, last, state, metadata):
            write_mapped(state.assessment, stored.path, metadata, part_of(progress, 0.8, 1), in_place=True)
        self._last = state
        for warning in state.study.problems.warnings:
            problems.warn(warning)

    def _assess(self, stored: ResultFile, last: _State | None, progress: Progress) -> _State:
        settings = RunSettings(
            FRAMEWORKS[stored.framework],
            frozenset(known_codes(tracks_of(stored))),
            stored.asked.get("computes", True),
            stored.asked.get("fragility", stored.has_fragility),
            workers=self._workers,
        )
        options, reading = MapOptions(**stored.options), part_of(progress, 0, 0.1)
        origin, study = open_study(sources_of(stored), options, settings, Problems(), reading, self._reader)
        edits = None
        if last is not None and (last.origin.sources, last.study.options, last.settings) == (
            origin.sources,
            options,
            settings,
        ):
            edits = edits_between(last.study, study, _changed(last, origin, study))
        if last is None or edits is None:
            tracks = PartialRuns(study, settings, {}, {})
            runs, verdicts = judge(study, settings, part_of(progress, 0.1, 0.85), tracks)
            whole = tabulate(origin, study, settings, runs, verdicts, progress)
            return _State(origin, study, settings, tracks.remembered, whole, None)
        study.take_measurements(last.study)
        tracks = PartialRuns(study, settings, last.runs, edits)
        runs, verdicts = judge(study, settings, part_of(progress, 0.1, 0.85), tracks)
        study.only = np.any([np.zeros(len(study.network), dtype=bool), *tracks.renewed.values()], axis=0)
        renewed = {
            code: None if where.all() else study.network.names[where].tolist()
            for code, where in {**tracks.renewed, "": study.only}.items()
        }
        part = tabulate(origin, study, settings, runs, verdicts, progress)
        return _State(origin, study, settings, tracks.remembered, spliced(last.assessment, part, renewed), renewed)


def _changed(last: _State, origin: Origin, study: Study) -> set[str]:
    """Also by what was read, which is newer than the fingerprints if an edit came in between."""
    read = [{(name, layer.sha256()) for name, layer in each.inputs.layers.items()} for each in (last.study, study)]
    return {name for name, _ in (last.origin.contents.items() ^ origin.contents.items()) | (read[0] ^ read[1])}


def _patched(file: Path, last: _State, state: _State, metadata: dict[str, str]) -> bool:
    """In one transaction. False if the file must be written whole."""
    if state.renewed is None or not differ_in_rows_only(last.layers, state.layers):
        return False
    places: list[dict[str, str | None]] = []
    for code, names in state.renewed.items():
        own: dict[str, str | None] = {"track": code or None}
        places += [own] if names is None else [{"trajectory": name, **own} for name in names]
    try:
        with closing(sqlite3.connect(file)) as database, database:
            database.execute("BEGIN IMMEDIATE")
            if database.execute("SELECT value FROM dijktoets WHERE key = 'revision'").fetchone() != (last.revision,):
                return False
            patch(database, last.layers, state.layers, places, metadata)
    except sqlite3.Error:  # writing it whole either mends the file or says what is in the way
        return False
    return True

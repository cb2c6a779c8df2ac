"""One scenario's verdicts: the task that a worker gets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ...arrays import Flags, Ints, Texts, is_in
from ...assessment import combining, frames
from ...assessment.run import judge
from ...assessment.run_settings import RunSettings
from ...environment import version
from ...execution.workers import Workers
from ...formats.sources import StudySource
from ...frameworks.categories import LETTERS, NOT_APPLICABLE
from ...frameworks.choices import FRAMEWORKS
from ...frameworks.framework import Framework
from ...problems import Problem, Problems
from ...progress import Progress, part_of
from ...study.options import MapOptions
from ...study.study import read_study
from .changed_inputs import apply
from .scenario_table import AS_IT_IS, SweepStep

HOLDS, OPEN, FAILS = range(3)
REQUIREMENTS = ("lower", "signal")
# The first category that exceeds each requirement: tables 2-3 and 28-1, and their counterpart in BOI.
_FIRST_FAILING = {"wbi2017": {"signal": "IIIv", "lower": "IVv"}, "boi2023": {"signal": "-I", "lower": "-II"}}
_FIRST_LETTER = {"signal": "B", "lower": "C"}
_PLACES = {
    "combined": ["trajectory", "start_m", "end_m"],
    "combined_structures": ["trajectory", "structure", "chainage_m"],
    "sections": ["trajectory", "track", "section", "start_m", "end_m"],
    "structures": ["trajectory", "track", "structure", "chainage_m"],
    "trajectories": ["trajectory"],
}


@dataclass(frozen=True)
class Request:
    sources: Sequence[StudySource]
    framework: str
    tracks: set[str]
    options: MapOptions
    requirement: str
    workers: Workers


class Column(NamedTuple):
    """One scenario, for each place of a layer."""

    state: Ints
    category: pd.Categorical
    reason: Texts
    """Only where it does not hold."""
    provisional: Flags


class Judged(NamedTuple):
    columns: dict[str, Column]
    verdicts: pd.DataFrame
    """Per trajectory."""
    places: dict[str, gpd.GeoDataFrame]
    """Like the warnings, only for the study as it is."""
    warnings: list[Problem]
    inputs: pd.DataFrame
    paths: tuple[Path, ...]
    version: str


def judge_scenario(request: Request, scenario: SweepStep, progress: Progress) -> Judged:
    framework, problems = FRAMEWORKS[request.framework], Problems()
    study = read_study(request.sources, request.options, problems, part_of(progress, 0, 0.2), partial(apply, scenario))
    settings = RunSettings(framework, frozenset(request.tracks), workers=request.workers)
    runs, verdicts = judge(study, settings, part_of(progress, 0.2, 0.95))
    layers = {
        "combined": combining.combined_sections(runs, study, framework),
        "combined_structures": combining.combined_structures(runs, study, framework),
        "sections": frames.sections(runs, study, framework),
        "structures": frames.structures(runs, study, framework),
    }
    columns = {name: _column(frame, framework, request.requirement) for name, frame in layers.items()}
    whole = layers["trajectories"] = frames.trajectories(verdicts, runs, study)
    gaps = layers["combined"]["trajectory"][layers["combined"]["incomplete"] | layers["combined"]["dominant"]]
    columns["trajectories"] = _of_letters(whole, whole["trajectory"].isin(gaps).to_numpy(), request.requirement)
    is_base = scenario.name == AS_IT_IS
    return Judged(
        columns,
        pd.DataFrame(whole[["trajectory", "category", "probability", "beta", "provisional", "reason"]]),
        {name: layers[name][[*place, "geometry"]] for name, place in _PLACES.items() if is_base},
        problems.warnings if is_base else [],
        frames.inputs(study.inputs),
        study.inputs.paths,
        version(),
    )


def _column(frame: pd.DataFrame, framework: Framework, requirement: str) -> Column:
    category, graded = frame["category"].to_numpy(object), framework.graded
    fails = is_in(category, graded[graded.index(_FIRST_FAILING[framework.name][requirement]) :])
    is_open, reason = framework.is_open(category), frame["reason"].to_numpy(object)
    if "governing_track" in frame:
        gap = (frame["incomplete"] | frame["dominant"]).to_numpy()
        track = frame["governing_track"].fillna("").to_numpy(object)
        reason = np.where(track == "", reason, track + ": " + reason)
        reason[gap & ~fails] = [f"waits for {tracks}" for tracks in frame["waiting_for"][gap & ~fails]]
        is_open = is_open | gap
    return _states(frame, fails, is_open, reason)


def _of_letters(frame: pd.DataFrame, has_gaps: Flags, requirement: str) -> Column:
    category = frame["category"].to_numpy(object)
    fails = is_in(category, LETTERS[LETTERS.index(_FIRST_LETTER[requirement]) :])
    is_open = has_gaps | ~is_in(category, (*LETTERS, NOT_APPLICABLE))
    return _states(frame, fails, is_open, frame["reason"].to_numpy(object))


def _states(frame: pd.DataFrame, fails: Flags, is_open: Flags, reason: Texts) -> Column:
    state = np.select([fails, is_open], [FAILS, OPEN], HOLDS).astype(np.int8)
    provisional = frame["provisional"].to_numpy(bool) if "provisional" in frame else np.zeros(len(frame), dtype=bool)
    return Column(state, pd.Categorical(frame["category"]), np.where(state == HOLDS, "", reason), provisional)

"""From a study and its scenarios to the first failures."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import asdict, replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ...arrays import blank_to_none, objects
from ...assessment import frames
from ...execution.workers import Workers
from ...formats.sources import PathLike, StudySource, with_full_paths
from ...frameworks.choices import framework_named
from ...problems import InputError, Problem, Problems
from ...progress import Progress, part_of, silent
from ...study.options import MapOptions
from ...tracks.registry import known_codes
from .output import Sweep
from .scenario_run import FAILS, HOLDS, OPEN, REQUIREMENTS, Column, Request, judge_scenario
from .scenario_table import ScenarioSource, SweepStep, read_scenarios

_OUTCOMES = objects(["holds", "open", "fails"])


def sweep(
    source: StudySource,
    scenarios: ScenarioSource,
    framework: str = "wbi2017",
    *,
    base_year: float | None = None,
    requirement: str = "lower",
    tracks: Sequence[str] | None = None,
    progress: Progress = silent,
    executor: Executor | None = None,
    cache: PathLike | None = None,
    **options: Any,
) -> Sweep:
    """Assess a study as it is and under each scenario, and find the first under which each place fails.

    `scenarios` is a table, its file, or rows such as `[{"year": 2050, "rise": 0.3, "subsidence": 0.005}]`.
    Subsidence counts from `base_year`. `requirement` is "lower" or "signal". The rest is as in `assess`.
    """
    problems, workers = Problems(), Workers.of(executor, cache)
    request = make_request([source], framework, tracks, MapOptions(**options), requirement, workers)
    found = run_sweep(request, scenarios, base_year, problems, progress)
    problems.emit()
    return found


def make_request(
    sources: Sequence[StudySource],
    framework: str,
    tracks: Sequence[str] | None,
    options: MapOptions,
    requirement: str,
    workers: Workers,
) -> Request:
    if requirement not in REQUIREMENTS:
        raise InputError([Problem("option requirement", f"'{requirement}' is not one of lower, signal")])
    name = framework_named(framework).name
    return Request(with_full_paths(sources), name, known_codes(tracks), options, requirement, workers)


def run_sweep(
    request: Request, source: ScenarioSource, base_year: float | None, problems: Problems, progress: Progress
) -> Sweep:
    scenarios, paths = read_scenarios(source, base_year, problems)
    # Threads share one scenario's calculations; a process or a machine takes a whole scenario.
    workers = Workers()
    if not isinstance(request.workers.executor, ThreadPoolExecutor):
        workers, request = request.workers, replace(request, workers=replace(request.workers, executor=None))
    calls = {index: (request, scenario) for index, scenario in enumerate(scenarios)}
    progress(0, "Assessing the scenarios")
    finished = dict(workers.each(judge_scenario, calls, part_of(progress, 0, 0.95)))
    base, *others = judged = [finished[index] for index in calls]
    if any(each.version != base.version or not each.inputs.equals(base.inputs) for each in others):
        cause = "changed during the run, or the workers do not all see the same files and version of Dijktoets"
        raise InputError([Problem("study", cause)])
    for warning in base.warnings:
        problems.warn(warning)
    layers = {}
    for name, places in base.places.items():
        progress(0.95, "Finding the first failures")
        layers[name] = _first_failures(places, scenarios, [each.columns[name] for each in judged])
    verdicts = [each.verdicts.assign(scenario=scenario.name) for each, scenario in zip(judged, scenarios)]
    return Sweep(
        framework=request.framework,
        requirement=request.requirement,
        scenarios=pd.DataFrame(map(asdict, scenarios)).rename(columns={"name": "scenario"}),
        verdicts=pd.concat(verdicts, ignore_index=True)[["scenario", *base.verdicts]],
        problems=frames.problems(problems.warnings),
        inputs=base.inputs,
        protected=(*base.paths, *paths),
        **layers,
    )


def _first_failures(places: gpd.GeoDataFrame, scenarios: list[SweepStep], columns: list[Column]) -> gpd.GeoDataFrame:
    state, each_place = np.array([each.state for each in columns]), np.arange(len(places))
    worst, first = state.max(axis=0), state.argmax(axis=0)
    held = np.cumprod(state == HOLDS, axis=0).sum(axis=0)
    names, fails = objects([each.name for each in scenarios]), worst == FAILS
    categories = np.array([np.asarray(each.category, dtype=object) for each in columns])
    found = {
        "outcome": _OUTCOMES[worst],
        "scenario": blank_to_none(np.where(fails, names[first], "")),
        **{
            name: np.where(fails, np.array([getattr(each, name) for each in scenarios])[first], np.nan)
            for name in ("year", "rise_m", "subsidence_m")
        },
        "holds_until": blank_to_none(np.where(held > 0, names[held - 1], "")),
        "may_fail_earlier": fails & (state[np.minimum(held, first), each_place] == OPEN),
        "provisional": np.array([each.provisional for each in columns]).any(axis=0) & (~fails | (first > 0)),
        "categories": list(map(", ".join, categories.T.tolist())),
        "reason": blank_to_none(np.array([each.reason for each in columns])[first, each_place]),
        "map_class": np.where(fails, first.astype(str), _OUTCOMES[worst]).astype(object),
    }
    frame = pd.DataFrame(places.drop(columns="geometry")).assign(**found)
    return gpd.GeoDataFrame(frame, geometry=places.geometry.values)

"""One run: from a study to an assessment."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..environment import version
from ..execution.workers import Workers
from ..formats.kept_layers import is_kept
from ..formats.layer_readers import Reader
from ..formats.sources import PathLike, StudySource
from ..frameworks.choices import framework_named
from ..frameworks.framework import Framework, Verdict
from ..problems import Problem, Problems
from ..progress import Progress, part_of, silent
from ..results.assessment import Assessment, as_arguments
from ..study.contents import contents
from ..study.layers import SETTINGS
from ..study.options import MapOptions
from ..study.study import Study, read_study
from ..tracks.registry import TRACKS, further_tables, known_codes
from . import combining, drawings, frames
from .run_settings import RunSettings
from .track_run import TrackRun, TrackRuns

_SURVEYS_SHOWN = 12  # JARKUS has one for every year since 1965


def assess(
    source: StudySource,
    framework: str = "wbi2017",
    *,
    tracks: Sequence[str] | None = None,
    fragility: bool = False,
    progress: Progress = silent,
    executor: Executor | None = None,
    cache: PathLike | None = None,
    **options: Any,
) -> Assessment:
    """Assess a study: a folder, a GeoPackage, a workbook beside a map layer, or a mapping of names to layers.

    `framework` is "wbi2017" or "boi2023". `tracks` limits the run to these codes. `fragility` adds the
    structures' fragility curves. An `executor` shares the calculations out, and a `cache` folder keeps them for the
    next run; neither changes the result. `options` are those of `MapOptions`. Raises `InputError` if the study cannot
    be read; ends with an `InputWarning` if values could not be used, which the result's `problems` then lists.
    """
    problems, workers = Problems(), Workers.of(executor, cache)
    assessment = run_study(
        [source], framework, tracks, MapOptions(**options), problems, progress, fragility=fragility, workers=workers
    )
    problems.emit()
    return assessment


def run_study(
    sources: Sequence[StudySource],
    framework_name: str,
    codes: Sequence[str] | None,
    options: MapOptions,
    problems: Problems,
    progress: Progress,
    compute: bool = True,
    fragility: bool = False,
    workers: Workers | None = None,
) -> Assessment:
    """Earlier sources win over later ones. Without `compute`, only the results table counts."""
    settings = RunSettings(
        framework_named(framework_name), frozenset(known_codes(codes)), compute, fragility, workers=workers or Workers()
    )
    origin, study = open_study(sources, options, settings, problems, part_of(progress, 0, 0.1))
    runs, verdicts = judge(study, settings, part_of(progress, 0.1, 0.85))
    return tabulate(origin, study, settings, runs, verdicts, progress)


class Origin(NamedTuple):
    """What a result keeps in order to find its study again, and to tell whether that has changed."""

    sources: list[Any]
    contents: dict[str, str]


def open_study(
    sources: Sequence[StudySource],
    options: MapOptions,
    settings: RunSettings,
    problems: Problems,
    progress: Progress,
    reader: Reader | None = None,
) -> tuple[Origin, Study]:
    """The fingerprints are taken first, so that an edit during the run leaves the result out of date."""
    origin = Origin([], {})
    if all(map(_can_be_kept, sources)):
        origin = Origin([each for each in map(_as_paths, sources) if each], contents(sources).fingerprints)
    return origin, read_study(sources, options, problems, progress, tracks=settings.tracks, reader=reader)


def tabulate(
    origin: Origin,
    study: Study,
    settings: RunSettings,
    runs: Sequence[TrackRun],
    verdicts: Sequence[Verdict],
    progress: Progress,
) -> Assessment:
    framework, codes = settings.framework, None if len(settings.tracks) == len(TRACKS) else sorted(settings.tracks)
    surveys = [_by_survey(run, study, settings, part_of(progress, 0.85, 0.85)) for run in runs]
    network = study.network
    combined = combining.combined_sections(runs, study, framework)
    zones = study.zones if any(not run.track.is_direct and run.has_data.any() for run in runs) else None
    progress(0.9, "Recording the steps")
    return Assessment(
        framework=framework.name,
        version=version(),
        sections=frames.sections(runs, study, framework),
        structures=frames.structures(runs, study, framework),
        combined=combined,
        combined_structures=combining.combined_structures(runs, study, framework),
        tracks=frames.tracks(runs, network),
        trajectories=frames.trajectories(verdicts, runs, study),
        steps=frames.steps(runs, verdicts, network),
        problems=frames.problems(study.problems.warnings),
        inputs=frames.inputs(study.inputs),
        options=vars(study.options),
        protected=study.inputs.paths,
        study=origin.sources,
        contents=origin.contents,
        asked={"tracks": codes, "computes": settings.computes, "fragility": bool(settings.fragility)},
        profiles=study.profiles.frame(),
        objects=drawings.judged_objects(runs, network),
        zones=drawings.zone_strips(zones, network),
        lines=drawings.lines_along(runs, network),
        surveys=frames.surveys(surveys, network),
        **as_arguments({each.name: frames.details(each.name, runs, network) for each in further_tables()}),
    )


def judge(
    study: Study, settings: RunSettings, progress: Progress, tracks: TrackRuns | None = None
) -> tuple[list[TrackRun], list[Verdict]]:
    """Each track's run, and each trajectory's verdict."""
    runs, tracks = [], tracks or TrackRuns(study, settings)
    for index, track in enumerate(TRACKS):
        own = part_of(progress, index / len(TRACKS), (index + 1) / len(TRACKS))
        own(0, f"Assessing {track.code}" if track.code in settings.tracks else "")
        runs.append(tracks.of(track, own))
    if settings.workers.cache is not None:
        settings.workers.cache.prune()

    progress(1, "Assembling")
    return runs, [_assembled(index, runs, study, settings.framework) for index in range(len(study.network))]


def _assembled(trajectory: int, runs: Sequence[TrackRun], study: Study, framework: Framework) -> Verdict:
    tracks = [run.per_trajectory[trajectory] for run in runs]
    verdict = framework.assemble_trajectory(tracks, study.norms.signal[trajectory], study.norms.lower[trajectory])
    if excess := framework.budget_excess(tracks):
        study.problems.warn(Problem(SETTINGS.name, f"{excess} ({study.network.names[trajectory]})", column="omega"))
        verdict.reason, verdict.provisional = f"{verdict.reason}; {excess}", True
    return verdict


def _can_be_kept(source: Any) -> bool:
    if isinstance(source, Mapping):
        return is_kept(source) or all(map(_can_be_kept, source.values()))
    if isinstance(source, (list, tuple)):
        return all(map(_can_be_kept, source))
    return source is None or isinstance(source, (str, os.PathLike))


def _as_paths(source: Any) -> Any:
    if is_kept(source):
        return source
    if isinstance(source, Mapping):
        return {name: paths for name, each in source.items() if (paths := _as_paths(each))}
    if isinstance(source, (list, tuple)):
        return list(map(_as_paths, source))
    return str(Path(source).resolve()) if isinstance(source, (str, os.PathLike)) else None


def _by_survey(run: TrackRun, study: Study, settings: RunSettings, progress: Progress) -> list[tuple[int, TrackRun]]:
    """The track as it stood after each survey. What was lacking in earlier years is no problem of today's."""
    years = study.transects.years[-_SURVEYS_SHOWN:]
    site = None if run.track.calculation is None else run.track.calculation.site
    if len(years) < 2 or site is None or not site.are_surveyed or not run.details:
        return []
    earlier = [replace(study, transects=study.transects.as_of(year), problems=Problems()) for year in years[:-1]]
    return list(zip(years, [*(TrackRuns(each, settings).of(run.track, progress) for each in earlier), run]))

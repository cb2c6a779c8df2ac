"""Checking a study without assessing it."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
from shapely.geometry import Point

from ..arrays import objects
from ..formats.sources import StudySource
from ..formats.table import Table
from ..frameworks.choices import framework_named
from ..geometry.crs import RD_NEW
from ..geometry.shapes import geo_series
from ..problems import InputError, Problem, Problems
from ..progress import Progress, part_of, silent
from ..study.cuts import frames_at
from ..study.network import Network, build_network
from ..study.options import MapOptions
from ..study.placement import PLACE_COLUMNS, Placer
from ..study.reading import add_imported_files, read_inputs
from ..study.study import Study, read_study
from ..tracks.registry import TRACKS
from . import frames
from .run_settings import RunSettings
from .track_run import TrackRuns

_COORDINATES = re.compile(r"branches at \((-?[\d.]+), (-?[\d.]+)\)")


def validate(source: StudySource, framework: str = "wbi2017", **options: Any) -> gpd.GeoDataFrame:
    """A row per problem of a study, with a point where it has a place. `severity` is error or warning."""
    return checked_study([source], framework, MapOptions(**options), silent)


def checked_study(
    sources: Sequence[StudySource], framework: str, options: MapOptions, progress: Progress
) -> gpd.GeoDataFrame:
    problems, errors, study = Problems(), [], None
    try:
        study = check(sources, framework, options, problems, progress)
    except InputError as error:
        errors = error.problems
    found, places = [*errors, *problems.warnings], _Map(sources, options, study)
    frame = frames.problems(found)
    frame.insert(0, "severity", objects(["error"] * len(errors) + ["warning"] * len(problems.warnings)))
    return gpd.GeoDataFrame(frame, geometry=geo_series(objects(list(map(places.point_of, found))), places.crs))


def check(
    sources: Sequence[StudySource], framework: str, options: MapOptions, problems: Problems, progress: Progress
) -> Study:
    """Raises InputError where an assessment would."""
    rules, study = framework_named(framework), read_study(sources, options, problems, part_of(progress, 0, 0.5))
    runs = TrackRuns(study, RunSettings(rules, only_checks=True))
    for index, track in enumerate(TRACKS):
        runs.of(track, part_of(progress, *(0.5 + n / 2 / len(TRACKS) for n in (index, index + 1))))
    for table in study.inputs.tables.values():
        for row in list(table.faults):
            table.fault_text(row, problems)
    return study


class _Map:
    """Where rows lie, as far as the study could be read."""

    def __init__(self, sources: Sequence[StudySource], options: MapOptions, study: Study | None) -> None:
        self._study, self._points = study, dict[str, dict[tuple[str, int], Any]]()
        self._tables: dict[str, Table] = {}
        self._network: Network | None = None
        self.crs: Any = RD_NEW
        with contextlib.suppress(InputError):
            inputs = read_inputs(sources, Problems()) if study is None else study.inputs
            self._tables, self.crs = inputs.tables, inputs.crs
            self._network = build_network(inputs, options, Problems(), silent) if study is None else study.network
            if study is None:
                add_imported_files(inputs, self._network, options, Problems(), silent)

    def point_of(self, problem: Problem) -> Any:
        if spot := _COORDINATES.search(problem.cause):
            return Point(*map(float, spot.groups()))
        if problem.layer not in self._tables or not problem.rows:
            return None
        if problem.layer not in self._points:
            self._points[problem.layer] = self._of_rows(self._tables[problem.layer])
        return self._points[problem.layer].get((problem.source, problem.rows[0]))

    def _of_rows(self, table: Table) -> dict[tuple[str, int], Any]:
        points: dict[int, Any] = {}
        if self._network is not None and "trajectory" in table.values:
            placer = Placer(table, self._network, Problems())
            if self._study is not None and set(PLACE_COLUMNS) <= table.values.keys():
                structures, code = self._study.structures, {each.table: each.code for each in TRACKS}
                placer.by_structure(structures.name, structures.places(), structures.trajectory)
                placer.by_section(self._study.divisions.lookup(code.get(table.spec.name, ""), ""))
            placer.by_chainage()
            places = placer.finish().places
            xy, _ = frames_at(self._network, places.trajectory, (places.start + places.end) / 2)
            points = dict(zip(places.row.tolist(), map(Point, xy)))
        if table.geometry is not None:
            drawn = np.flatnonzero(np.isfinite(table.geometry.bounds.to_numpy()).all(axis=1))
            points |= dict(zip(drawn.tolist(), table.geometry.iloc[drawn].representative_point()))
        sources = [table.source] * len(table) if table.sources is None else table.sources
        return {(sources[row], int(table.rows[row])): point for row, point in points.items()}

"""What the algorithms that end in an assessment do alike."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterVectorDestination,
)

from ..plugin.assessment.run import run_study
from ..plugin.execution.cache import users_folder
from ..plugin.execution.executors import threads, usual_count
from ..plugin.execution.workers import Workers
from ..plugin.frameworks.choices import FRAMEWORKS
from ..plugin.language import tr
from ..plugin.progress import Progress
from ..plugin.results.assessment import Assessment
from . import parameters
from .algorithm import Algorithm
from .job import Job
from .parameters import Parameter
from .showing import write_and_show

OUTPUT_HELP = (
    "<p>The result is one styled GeoPackage. Grey is no verdict: the field <i>reason</i> says why, and the table"
    " <i>problems</i> names the row and column. A broken outline marks a provisional verdict."
    " The table <i>steps</i> has every step with its clause.</p>"
)


class Assessing(Algorithm):
    group_id = "assess"
    tracks: Sequence[str] | None = None
    computes = True
    offers_fragility = False
    shares_work = True

    def study_parameters(self, tables: Sequence[Parameter], rare: Sequence[Parameter]) -> list[Parameter]:
        data = QgsProcessingParameterFile("DATA", "Other tables: workbook or GeoPackage", optional=True)
        folder = QgsProcessingParameterFile.Behavior.Folder
        rare = [*rare, parameters.layer("SETTINGS"), parameters.layer("WATER"), parameters.water_side()]
        if self.shares_work:
            rare += _sharing_parameters()
        fragility = QgsProcessingParameterBoolean("FRAGILITY", "Add fragility curves", False)
        return [
            parameters.trajectories_unless_in_data(),
            *map(parameters.layer, ("SECTIONS", "STRUCTURES")),
            *tables,
            data,
            QgsProcessingParameterFile("DATA_FOLDER", "Other tables: folder", folder, optional=True),
            parameters.framework(),
            *([fragility] if self.offers_fragility else []),
            *map(parameters.advanced, [*rare, *map(parameters.distance, parameters.DISTANCES)]),
            QgsProcessingParameterVectorDestination("OUTPUT", "Assessment (GeoPackage)"),
        ]

    def framework(self, job: Job) -> str:
        return list(FRAMEWORKS)[job.choice("FRAMEWORK")]

    def sources(self, job: Job) -> Callable[[], list[Any]]:
        """Reads the layers now; what it gives is to be called in the core's thread."""
        picked = (each.name() for each in self.parameterDefinitions() if each.type() == "source")
        layers = job.read_to_keep(*picked)
        data = [job.path(name) for name in ("DATA", "DATA_FOLDER") if job.is_set(name)]
        rasters = {"elevation": job.elevation(), "bathymetry": job.bathymetry()}
        jarkus = {"jarkus": job.path("JARKUS")} if job.is_set("JARKUS") else {}
        return lambda: [layers, rasters, jarkus, *data]

    def workers(self, job: Job) -> AbstractContextManager[Workers]:
        """Reads the parameters now; what it gives is to be entered in the core's thread."""
        count = self.parameterAsInt(job.parameters, "THREADS", job.context) if job.is_set("THREADS") else 0
        reuses = self.shares_work and self.parameterAsBool(job.parameters, "REUSE", job.context)
        return _workers(count or usual_count(), users_folder() if reuses else None)

    def execute(self, job: Job) -> dict[str, Any]:
        options, framework, sources, shared = job.options(), self.framework(job), self.sources(job), self.workers(job)
        tracks, computes = self.tracks, self.computes
        fragility = self.offers_fragility and self.parameterAsBool(job.parameters, "FRAGILITY", job.context)

        def work(progress: Progress) -> Assessment:
            with shared as workers:
                return run_study(
                    sources(), framework, tracks, options, job.problems, progress, computes, fragility, workers
                )

        results = write_and_show(job, work)
        if job.unsaved:
            note = tr("The result keeps a copy of these layers without a file; later edits do not count: {layers}.")
            job.feedback.pushInfo(note.format(layers=", ".join(job.unsaved)))
        return results


@contextmanager
def _workers(count: int, cache: Path | None) -> Iterator[Workers]:
    with threads(count) as executor:
        yield Workers.of(executor, cache)


def _sharing_parameters() -> list[Parameter]:
    return [
        QgsProcessingParameterNumber("THREADS", "Threads (0: by the number of cores)", defaultValue=0, minValue=0),
        QgsProcessingParameterBoolean("REUSE", "Reuse calculations whose inputs have not changed", True),
    ]

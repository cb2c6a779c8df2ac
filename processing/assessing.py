"""What the algorithms that end in an assessment do alike."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterBoolean, QgsProcessingParameterFile, QgsProcessingParameterVectorDestination

from ..plugin.assessment.frameworks.choices import FRAMEWORKS
from ..plugin.assessment.run import run_study
from ..plugin.formats.staging import check_target
from ..plugin.language import tr, tr_message
from ..plugin.progress import Progress, part_of
from . import parameters
from .algorithm import Algorithm
from .job import Job, as_sources
from .map_loader import GroupedLayer, load_as_group
from .parameters import Parameter

OUTPUT_HELP = (
    "<p>The result is one styled GeoPackage. Grey is no verdict: the field <i>reason</i> says why, and the table"
    " <i>problems</i> names the row and column. Dots mark a provisional verdict. The table <i>steps</i> has every"
    " step with its clause.</p>"
)


class Assessing(Algorithm):
    group_id = "assess"
    tracks: Sequence[str] | None = None
    computes = True
    offers_fragility = False

    def study_parameters(self, tables: Sequence[Parameter], rare: Sequence[Parameter]) -> list[Parameter]:
        data = QgsProcessingParameterFile("DATA", "Other tables: workbook or GeoPackage", optional=True)
        folder = QgsProcessingParameterFile.Behavior.Folder
        rare = [*rare, parameters.layer("SETTINGS"), parameters.layer("WATER"), parameters.water_side()]
        return [
            parameters.trajectories_unless_in_data(),
            *map(parameters.layer, ("SECTIONS", "STRUCTURES")),
            *tables,
            data,
            QgsProcessingParameterFile("DATA_FOLDER", "Other tables: folder", folder, optional=True),
            parameters.framework(),
            *([QgsProcessingParameterBoolean("FRAGILITY", "Add fragility curves", False)] * self.offers_fragility),
            *map(parameters.advanced, [*rare, *map(parameters.distance, parameters.DISTANCES)]),
            QgsProcessingParameterVectorDestination("OUTPUT", "Assessment (GeoPackage)"),
        ]

    def framework(self, job: Job) -> str:
        return list(FRAMEWORKS)[job.choice("FRAMEWORK")]

    def sources(self, job: Job) -> Callable[[], list[Any]]:
        """Reads the layers now; what it gives is to be called in the core's thread."""
        picked = (each.name() for each in self.parameterDefinitions() if each.type() == "source")
        layers = job.read(*picked, prefer_files=True)
        job.unsaved = [name for name, layer in layers.items() if not isinstance(layer, Path)]
        data = [job.path(name) for name in ("DATA", "DATA_FOLDER") if job.is_set(name)]
        rasters = {"elevation": job.elevation(), "bathymetry": job.bathymetry()}
        jarkus = {"jarkus": job.path("JARKUS")} if job.is_set("JARKUS") else {}
        return lambda: [as_sources(layers), rasters, jarkus, *data]

    def execute(self, job: Job) -> dict[str, Any]:
        output = Path(self.parameterAsOutputLayer(job.parameters, "OUTPUT", job.context))
        options, framework, sources = job.options(), self.framework(job), self.sources(job)
        check_target(output, (".gpkg",), job.input_files)
        tracks, computes = self.tracks, self.computes
        fragility = self.offers_fragility and self.parameterAsBool(job.parameters, "FRAGILITY", job.context)

        def work(progress: Progress) -> tuple[str, list[str], list[GroupedLayer]]:
            assessment = run_study(
                sources(), framework, tracks, options, job.problems, part_of(progress, 0, 0.5), computes, fragility
            )
            assessment.protected += tuple(job.input_files)
            if job.unsaved:  # the remaining files would pass for the whole study
                assessment.study = []
            assessment.write(output, part_of(progress, 0.5, 1))
            group = [
                GroupedLayer(each.table, each.title, each.visible) for each in assessment.map_layers() if each.in_group
            ]
            return assessment.title, assessment.summary(), group

        title, summary, group = job.run(work)
        for line in summary:
            job.feedback.pushInfo(tr_message(line))
        if job.unsaved:
            note = tr("The study cannot be read again from this result, since not all is a whole saved file: {layers}.")
            job.feedback.pushInfo(note.format(layers=", ".join(job.unsaved)))
        load_as_group(job.context, output, title, group)
        return {"OUTPUT": str(output)}

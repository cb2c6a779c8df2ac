from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSink, QgsWkbTypes

from ...plugin.language import tr
from ...plugin.study.map_tools import divided
from .. import parameters
from ..algorithm import Algorithm
from ..features import NewFeatures
from ..job import Job, as_sources


class DivideSections(Algorithm):
    identifier = "dividesections"
    title = "Divide into sections"
    group_id = "prepare"
    page = "geometry.md#division"
    help = (
        "<p>Cuts trajectories at gaps, break points and structures, then at changes of direction, then in equal"
        " parts no longer than the longest section. Lines that share a <i>trajectory</i> value are joined first.</p>"
        "<p>Each section gets its chainages and its <i>orientation</i>: the normal towards the water, clockwise"
        " from north. The water side comes from a field <i>water_side</i>, else from the parameter, else from"
        " the water polygons. Without any of these the orientation stays empty.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        return [
            parameters.layer("TRAJECTORIES"),
            *map(parameters.distance, ("MAX_LENGTH", "MAX_ANGLE")),
            *map(parameters.layer, ("BREAKS", "STRUCTURES")),
            parameters.water_side(),
            parameters.layer("WATER"),
            *(parameters.advanced(parameters.distance(name)) for name in ("MAX_DISTANCE", "GAP_TOLERANCE")),
            QgsProcessingParameterFeatureSink("OUTPUT", "Sections", QgsProcessing.SourceType.TypeVectorLine),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        layers, options = job.read("TRAJECTORIES", "BREAKS", "STRUCTURES", "WATER"), job.options()
        sections = job.run(
            lambda progress: NewFeatures.of(divided(as_sources(layers), options, job.problems, progress))
        )
        if sections.attributes["orientation"].isna().any():
            job.feedback.pushInfo(tr("Some orientations are empty: the water side is not known there."))
        return {"OUTPUT": job.write_sink(sections, QgsWkbTypes.Type.LineString)}

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSink, QgsWkbTypes

from ...plugin.study.map_tools import located
from .. import parameters
from ..algorithm import Algorithm
from ..features import NewFeatures
from ..job import Job, as_sources

_ADDED = ("trajectory", "chainage_m", "offset_m", "orientation", "reason")


class LocateStructures(Algorithm):
    identifier = "locatestructures"
    title = "Locate structures"
    group_id = "prepare"
    page = "geometry.md#structures"
    help = (
        "<p>Gives each structure its nearest trajectory, its chainage, its distance to the line and its"
        " <i>orientation</i>: the normal towards the water, clockwise from north. An orientation in the layer"
        " itself is kept. With a layer of sections, each structure also gets its section.</p>"
        "<p>A structure that lies too far away stays in the output, without a chainage and with a <i>reason</i>.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        return [
            parameters.layer("TRAJECTORIES"),
            parameters.layer("STRUCTURES", optional=False),
            parameters.distance("MAX_DISTANCE"),
            parameters.water_side(),
            *map(parameters.layer, ("WATER", "SECTIONS")),
            parameters.advanced(parameters.distance("GAP_TOLERANCE")),
            QgsProcessingParameterFeatureSink("OUTPUT", "Located structures", QgsProcessing.SourceType.TypeVectorPoint),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        layers, options = job.read("TRAJECTORIES", "STRUCTURES", "WATER", "SECTIONS"), job.options()
        points = job.run(lambda progress: NewFeatures.of(located(as_sources(layers), options, job.problems, progress)))
        added = (*_ADDED, "section") if "sections" in layers else _ADDED
        return {"OUTPUT": job.write_sink(points, QgsWkbTypes.Type.Point, added, copied_from="STRUCTURES")}

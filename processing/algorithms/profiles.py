from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSink, QgsWkbTypes

from ...plugin.problems import InputError, Problem
from ...plugin.progress import Progress
from ...plugin.study.map_tools import profiled
from .. import parameters
from ..algorithm import Algorithm
from ..features import NewFeatures
from ..job import Job, as_sources


class CutProfiles(Algorithm):
    identifier = "profiles"
    title = "Cut profiles"
    group_id = "prepare"
    page = "profiles.md"
    help = (
        "<p>Cuts cross-sections from an elevation model of the bare ground (AHN's DTM), and finds the toes, berms,"
        " crest and ditch. Each point carries its profile's crest height, slopes and widths.</p>"
        "<p>Where the fit is doubtful, the field <i>doubt</i> says why, and the profile gives no verdict. Drag the"
        " points into place and retype or clear their <i>level</i>, then clear <i>doubt</i>; or set <i>ignore</i> to"
        " yes. Give the layer to <i>Assess</i> as your own profile points.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        rare = [parameters.elevation_tiles(), *map(parameters.distance, ("PROFILE_REACH", "GAP_TOLERANCE"))]
        return [
            parameters.layer("TRAJECTORIES"),
            parameters.elevation(),
            parameters.distance("PROFILE_SPACING"),
            parameters.layer("PROFILES"),
            parameters.water_side(),
            parameters.layer("WATER"),
            *map(parameters.advanced, rare),
            QgsProcessingParameterFeatureSink("OUTPUT", "Profiles", QgsProcessing.SourceType.TypeVectorPoint),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        layers, options, elevation = job.read("TRAJECTORIES", "PROFILES", "WATER"), job.options(), job.elevation()
        if not elevation:
            raise InputError([Problem("elevation", "is needed: pick a raster, or a folder of tiles")])

        def work(progress: Progress) -> NewFeatures:
            sources: dict[str, Any] = {**as_sources(layers), "elevation": elevation}
            return NewFeatures.of(profiled(sources, options, job.problems, progress))

        return {"OUTPUT": job.write_sink(job.run(work), QgsWkbTypes.Type.Point)}

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterVectorDestination

from ...plugin.analyses.comparison.changes import compare
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job
from ..showing import write_and_show


class Compare(Algorithm):
    identifier = "compare"
    title = "Compare two assessments"
    group_id = "assess"
    page = "report.md#comparing-two-assessments"
    help = (
        "<p>Maps what changed between two assessments: another year, higher water, the other framework. Their sections"
        " may differ, and a line may be redrawn or reversed. Trajectories and structures are matched by name.</p>"
        "<p>A better category may still fail: the labels give both. Where a track had a verdict and now has none, the"
        " map says so, and shows no improvement.</p>"
        "<p>The categories of WBI 2017 and BOI 2023 have different limits. Between the two, a section has changed only"
        " if its probability falls in another class of BOI 2023.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        return [
            parameters.assessment("BEFORE", "First assessment (GeoPackage)", position=1),
            parameters.assessment("AFTER", "Second assessment (GeoPackage)"),
            parameters.advanced(parameters.distance("MAX_DISTANCE")),
            QgsProcessingParameterVectorDestination("OUTPUT", "Comparison (GeoPackage)"),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        before, after = job.assessment_file("BEFORE"), job.assessment_file("AFTER")
        farthest = job.options().max_distance
        job.input_files += [before, after]
        return write_and_show(job, lambda progress: compare(before, after, max_distance=farthest, progress=progress))

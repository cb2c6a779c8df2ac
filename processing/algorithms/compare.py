from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterVectorDestination

from ...plugin.assessment.comparing.changes import compare
from ...plugin.formats.staging import check_target
from ...plugin.progress import Progress, part_of
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job
from ..map_loader import GroupedLayer, load_as_group


class Compare(Algorithm):
    identifier = "compare"
    title = "Compare two assessments"
    group_id = "assess"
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
        output, options = Path(self.parameterAsOutputLayer(job.parameters, "OUTPUT", job.context)), job.options()
        check_target(output, (".gpkg",), (before, after))

        def work(progress: Progress) -> tuple[str, list[str], list[GroupedLayer]]:
            found = compare(before, after, max_distance=options.max_distance, progress=part_of(progress, 0, 0.7))
            found.write(output, part_of(progress, 0.7, 1))
            group = [GroupedLayer(each.table, each.title, each.visible) for each in found.map_layers() if each.in_group]
            return found.title, found.summary(), group

        title, summary, group = job.run(work)
        for line in summary:
            job.feedback.pushInfo(line)
        load_as_group(job.context, output, title, group)
        return {"OUTPUT": str(output)}

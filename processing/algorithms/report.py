from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ...plugin.report.document.page import write_report
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job


class Report(Algorithm):
    identifier = "report"
    title = "Write the report"
    group_id = "share"
    page = "report.md#the-report"
    help = (
        "<p>Writes one HTML file with, for each trajectory, the verdict, a map, the strip chart, a table per track and"
        " the steps of the governing sections; then the assumptions, versions and hashes of the inputs.</p>"
        "<p>The file needs no network and no other file. A browser prints it on A4.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        return [
            parameters.assessment("INPUT"),
            parameters.trajectory_names(),
            parameters.language(),
            QgsProcessingParameterFileDestination("OUTPUT", "Report", "HTML (*.html)"),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        source, output = job.assessment_file("INPUT"), job.output_file()
        names, language = job.trajectory_names(), job.language()
        job.run(lambda progress: write_report(source, output, trajectories=names, language=language, progress=progress))
        return {"OUTPUT": str(output)}

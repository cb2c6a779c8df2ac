from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterVectorDestination

from ...plugin.analyses.per_trajectory.run import run_per_trajectory
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job, as_sources
from ..showing import write_and_show


class AssessPerTrajectory(Algorithm):
    identifier = "pertrajectory"
    title = "Detailed test per trajectory"
    group_id = "assess"
    page = "per-trajectory.md"
    help = (
        "<p>Combines an assessment's sections, structures and tracks with the load that they share and the correlation"
        " of their strength (clause 2.4). The result stands beside the verdict by the fixed budget, which stays as it"
        " is, and beside the bounds for fully dependent and independent sections. The map shows what each adds.</p>"
        "<p>The table of correlations has <i>track</i> with <i>load_influence</i> and <i>correlation_length</i>, and"
        " <i>load_correlation</i> in a row without a track. A row with a <i>trajectory</i> holds for that one"
        " alone.</p>"
        "<p>These have no defaults. What you leave out counts as uncorrelated, which is on the safe side, and the"
        " result says so. Probabilistic calculations bring their own influence of the load.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        return [
            parameters.assessment("INPUT"),
            parameters.table("CORRELATIONS", "Correlations"),
            QgsProcessingParameterVectorDestination("OUTPUT", "Test per trajectory (GeoPackage)"),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        assessment, layers = job.assessment_file("INPUT"), job.read("CORRELATIONS")
        job.input_files.append(assessment)
        return write_and_show(
            job,
            lambda progress: run_per_trajectory(
                assessment, as_sources(layers).get("correlations"), job.problems, progress
            ),
        )

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
    QgsProcessingParameterVectorDestination,
)

from ...plugin.analyses.sweep.output import Sweep
from ...plugin.analyses.sweep.run import make_request, run_sweep
from ...plugin.analyses.sweep.scenario_run import REQUIREMENTS
from ...plugin.progress import Progress
from .. import parameters
from ..job import Job
from ..showing import write_and_show
from .assess import Assess


class Scenarios(Assess):
    identifier = "scenarios"
    title = "Assess scenarios"
    offers_fragility = False
    page = "scenarios.md"
    help = (
        "<p>Assesses a study as it is and under each scenario, and maps the first under which each section and"
        " structure fails its requirement. The study is picked as in <i>Assess</i>.</p>"
        "<p>The table has a row per scenario, with any of <i>year</i>, <i>rise</i> of the high water in m,"
        " <i>subsidence</i> in m per year from the base year, and <i>signal_value</i> with <i>lower_limit</i>.</p>"
        "<p>What you worked out elsewhere, such as a safety factor or an entered result, cannot follow a scenario."
        " Such a place is grey, unless it fails already.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        return [
            QgsProcessingParameterFeatureSource("SCENARIOS", "Scenarios", [QgsProcessing.SourceType.TypeVector]),
            QgsProcessingParameterNumber("BASE_YEAR", "Base year, for subsidence", optional=True, minValue=0),
            QgsProcessingParameterEnum("REQUIREMENT", "Requirement", ["lower limit", "signal value"], defaultValue=0),
            *super().declare()[:-1],
            QgsProcessingParameterVectorDestination("OUTPUT", "First failures (GeoPackage)"),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        options, framework, sources, shared = job.options(), self.framework(job), self.sources(job), self.workers(job)
        base_year = self.parameterAsInt(job.parameters, "BASE_YEAR", job.context) if job.is_set("BASE_YEAR") else 0
        requirement = REQUIREMENTS[job.choice("REQUIREMENT")]

        def work(progress: Progress) -> Sweep:
            layers, *others = sources()
            scenarios = layers.pop("scenarios")
            with shared as workers:
                request = make_request([layers, *others], framework, None, options, requirement, workers)
                return run_sweep(request, scenarios, base_year or None, job.problems, progress)

        return write_and_show(job, work)

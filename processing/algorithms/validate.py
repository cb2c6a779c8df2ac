from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSink, QgsWkbTypes

from ...plugin.assessment.validating import checked_study
from ...plugin.language import tr, tr_message
from .. import parameters
from ..features import NewFeatures
from ..job import Job
from .assess import Assess


class Validate(Assess):
    identifier = "validate"
    title = "Check a study"
    group_id = "prepare"
    page = "studies.md#bad-input"
    offers_fragility = shares_work = False
    help = (
        "<p>Reads a study as <i>Assess</i> does and checks its values, without the calculations that take time.</p>"
        "<p>Each problem is a row with its table, row, column and cause, and a point on the map where it has a place."
        " An error stops an assessment; a warning may cost a verdict.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        points = QgsProcessing.SourceType.TypeVectorPoint
        return [*super().declare()[:-1], QgsProcessingParameterFeatureSink("OUTPUT", "Problems", points)]

    def execute(self, job: Job) -> dict[str, Any]:
        sources, options, framework = self.sources(job), job.options(), self.framework(job)
        found = job.run(lambda progress: NewFeatures.of(checked_study(sources(), framework, options, progress)))
        errors = int((found.attributes["severity"] == "error").sum())
        counts = tr("Errors: {errors}. Warnings: {warnings}.")
        job.feedback.pushInfo(counts.format(errors=errors, warnings=len(found.attributes) - errors))
        found.attributes["cause"] = found.attributes["cause"].map(tr_message)
        return {"OUTPUT": job.write_sink(found, QgsWkbTypes.Type.Point)}

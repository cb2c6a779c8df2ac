from __future__ import annotations

import importlib.util
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputHtml,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ...plugin.environment import install_advice
from ...plugin.language import tr
from ...plugin.models.strength import VARIATION_BY_MATERIAL
from ...plugin.problems import Problem
from ...plugin.progress import Progress, part_of
from ...plugin.report.calibration import REPORT_GROWTHS, REPORT_TARGETS, run_calibration
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job, as_sources

_LISTS = {
    "TARGETS": ("Required β per year", REPORT_TARGETS),
    "CLIMATE_GROWTH": ("Yearly growth of exceedance probabilities", REPORT_GROWTHS),
}


class Calibrate(Algorithm):
    identifier = "calibrate"
    title = "Calibrate the high-water check"
    group_id = "tracks"
    page = "high-water-check.md#calibrating"
    help = (
        "<p>Finds the design head and the self-weight factor with which a unity check of 1 meets the required"
        " reliability, after TNO 2017 R10778. Without any input it repeats that report.</p>"
        "<p>The locations have <i>location</i>, <i>decimation_height</i> and <i>minimum_head</i>; or they are your"
        " loads, with an inner level in the field <i>inner_level</i> or the parameter.</p>"
        "<p>Materials are {materials}, or your own with the strength's coefficient of"
        " variation, as in <i>steel; old oak = 0.28</i>.</p>"
        "<p>The folder gets the tables as CSV, the plots, and a page that shows them.</p>"
    )

    def shortHelpString(self) -> str:
        return super().shortHelpString().format(materials=", ".join(VARIATION_BY_MATERIAL))

    def declare(self) -> list[parameters.Parameter]:
        kind = QgsProcessingParameterNumber.Type.Double
        lists = [
            QgsProcessingParameterString(name, label, "; ".join(f"{each:g}" for each in values))
            for name, (label, values) in _LISTS.items()
        ]
        self.addOutput(QgsProcessingOutputHtml("PAGE", tr("Calibration")))
        self.addOutput(QgsProcessingOutputVectorLayer("FACTORS", tr("Factors")))
        return [
            parameters.table("LOCATIONS", "Locations or loads"),
            QgsProcessingParameterNumber("INNER_LEVEL", "Inner water level [m+NAP]", kind, optional=True),
            QgsProcessingParameterString("MATERIALS", "Materials", optional=True),
            *map(parameters.advanced, lists),
            QgsProcessingParameterFolderDestination("OUTPUT", "Folder for tables and plots"),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        layers, folder = job.read("LOCATIONS"), Path(self.parameterAsString(job.parameters, "OUTPUT", job.context))
        materials, targets, growths = (
            self.parameterAsString(job.parameters, name, job.context) for name in ("MATERIALS", *_LISTS)
        )
        inner = (
            self.parameterAsDouble(job.parameters, "INNER_LEVEL", job.context) if job.is_set("INNER_LEVEL") else None
        )
        plots = importlib.util.find_spec("matplotlib") is not None
        if not plots:
            job.problems.warn(Problem("plots", f"are left out. {install_advice(['matplotlib'])}"))

        def work(progress: Progress) -> Path:
            locations = as_sources(layers).get("locations")
            found = run_calibration(
                locations, materials, targets, growths, inner, job.problems, part_of(progress, 0, 0.4)
            )
            found.protected += tuple(job.input_files)
            return found.write(folder, part_of(progress, 0.4, 1), plots)

        page, table = job.run(work), str(folder / "factors.csv")
        if job.context.project() is not None:
            details = QgsProcessingContext.LayerDetails(tr("Calibrated factors"), job.context.project(), "FACTORS")
            job.context.addLayerToLoadOnCompletion(table, details)
        return {"OUTPUT": str(folder), "PAGE": str(page), "FACTORS": table}

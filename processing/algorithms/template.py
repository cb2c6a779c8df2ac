from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ...plugin.study.template import make_template
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job, as_sources


class Template(Algorithm):
    identifier = "template"
    title = "Write empty input tables"
    group_id = "prepare"
    page = "inputs.md"
    help = (
        "<p>Writes the input tables with a row for each of your sections and structures. Units and help are in the"
        " notes on the headers, and in the table <i>help</i>. Fill in what you have, and give it to <i>Assess</i>."
        " Rows that stay empty stay grey.</p>"
        "<p>Without a layer of sections, these follow from the longest section and the change of direction."
        " Choose CSV to get a folder of that name with one file per table. An existing file is never replaced.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        return [
            *map(parameters.layer, ("TRAJECTORIES", "SECTIONS", "STRUCTURES")),
            *map(parameters.distance, ("MAX_LENGTH", "MAX_ANGLE")),
            QgsProcessingParameterFileDestination(
                "OUTPUT", "Input tables", "Workbook (*.xlsx);;Folder of CSV files (*.csv)"
            ),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        layers, options, output = job.read("TRAJECTORIES", "SECTIONS", "STRUCTURES"), job.options(), job.output_file()
        target = output.with_suffix("") if output.suffix.lower() == ".csv" else output
        job.run(lambda progress: make_template(as_sources(layers), target, options, job.problems, progress))
        return {"OUTPUT": str(target)}

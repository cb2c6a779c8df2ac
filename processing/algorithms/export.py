from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ...plugin.language import tr
from ...plugin.results.assessment import read_assessment
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job

_FORMATS = "Workbook (*.xlsx);;Shapefile (*.shp);;GeoJSON (*.geojson);;CSV (*.csv);;For Riskeer (*.zip);;GML (*.gml)"


class Export(Algorithm):
    identifier = "export"
    title = "Export an assessment"
    group_id = "share"
    page = "results.md#exports"
    help = (
        "<p>Writes an assessment as a workbook, shapefiles, GeoJSON or CSV.</p>"
        "<p>A workbook holds every table. In the other formats the file that you name holds the sections, and the"
        " other tables go beside it (<i>name_combined</i> and so on). Shapefiles and GeoJSON get a QML style."
        " Shapefiles shorten field names, and text to 254 bytes.</p>"
        "<p>A zip holds the reference line, sections and structures for Riskeer to import. GML is the assembly in"
        " Riskeer's form, a file per trajectory.</p>"
    )

    def declare(self) -> list[parameters.Parameter]:
        return [
            parameters.assessment("INPUT"),
            QgsProcessingParameterFileDestination("OUTPUT", "Export", _FORMATS),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        source, output = job.assessment_file("INPUT"), job.output_file()
        for path in job.run(lambda progress: read_assessment(source).export(output, progress, job.problems)):
            job.feedback.pushInfo(tr("Wrote {path}").format(path=path))
        return {"OUTPUT": str(output)}

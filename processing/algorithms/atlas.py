from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsFeedback,
    QgsLayoutExporter,
    QgsPrintLayout,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProject,
)

from ...plugin.formats.staging import check_target, staged
from ...plugin.language import speaking, tr
from ...plugin.problems import OutputError
from ...plugin.progress import Cancelled
from ...plugin.report.document.page import chosen_trajectories
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job
from ..layout.atlas import build_atlas
from ..layout.layers import tone_down
from ..layout.source import read_source


class Atlas(Algorithm):
    identifier = "atlas"
    title = "Print the maps (PDF)"
    group_id = "share"
    page = "report.md#the-maps-as-pdf"
    help = (
        "<p>Writes a PDF with an A4 page per trajectory: its verdict, the map of the combined verdict with legend and"
        " scale bar, and the verdict per track.</p>"
        "<p>Background layers, such as water or a topographic map, go under the verdicts; the first lies on top.</p>"
        "<p>To add a logo or change the page, keep the layout: it is then under <i>Project, Layouts</i>, as an"
        " atlas.</p>"
    )

    def flags(self) -> Any:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading  # as QGIS's own exports of a layout

    def declare(self) -> list[parameters.Parameter]:
        any_layer = QgsProcessing.SourceType.TypeMapLayer
        return [
            parameters.assessment("INPUT"),
            parameters.trajectory_names(),
            QgsProcessingParameterMultipleLayers("BACKGROUND", "Background layers", any_layer, optional=True),
            parameters.language(),
            QgsProcessingParameterBoolean("KEEP_LAYOUT", "Keep the layout in the project", False),
            QgsProcessingParameterFileDestination("OUTPUT", "Maps", "PDF (*.pdf)"),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        source, output = read_source(job.assessment_file("INPUT")), job.output_file()
        check_target(output, (".pdf",))
        names = chosen_trajectories(source.trajectories, job.trajectory_names())
        background, project, scratch = job.layers("BACKGROUND"), job.context.project(), QgsProject()
        for layer in background:
            if project is None or project.mapLayer(layer.id()) is None:
                tone_down(layer)
        with speaking(job.language()):
            scratch.setTitle(tr("Safety assessment"))
            layout, _ = build_atlas(scratch, source, names, background)
            scratch.layoutManager().addLayout(layout)  # so that it goes before its layers
            try:
                _export(layout, output, job.feedback)
            finally:
                scratch.clear()
            if project is not None and self.parameterAsBool(job.parameters, "KEEP_LAYOUT", job.context):
                lasting = [each if project.mapLayer(each.id()) else each.clone() for each in background]
                added = project.addMapLayers(lasting, False)  # those that were given as files
                layout, layers = build_atlas(project, source, names, lasting)
                _keep(project, layout, [*layers, *added])
        return {"OUTPUT": str(output)}


def _export(layout: QgsPrintLayout, output: Path, feedback: QgsFeedback) -> None:
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    with staged(output.parent) as folder:
        outcome, cause = QgsLayoutExporter.exportToPdf(layout.atlas(), str(folder / output.name), settings, feedback)
        if feedback.isCanceled():
            raise Cancelled
        if outcome != QgsLayoutExporter.ExportResult.Success:
            raise OutputError(f"cannot write in {output.parent}: {cause}")


def _keep(project: QgsProject, layout: QgsPrintLayout, layers: list[Any]) -> None:
    """Never in place of an earlier layout, which the user may have worked on."""
    manager, name, number = project.layoutManager(), layout.name(), 1
    while manager.layoutByName(layout.name()) is not None:
        number += 1
        layout.setName(f"{name} ({number})")
    group = project.layerTreeRoot().addGroup(tr("For the layout {name}").format(name=layout.name()))
    for layer in layers:
        group.addLayer(layer)
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    manager.addLayout(layout)

"""Draw an assessment's own QGIS project, without the plugin. Usage: render_map.py RESULT.gpkg MAP.png [WATER]"""

from __future__ import annotations

import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsFillSymbol,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QFont

WIDTH, HEIGHT, LEGEND_WIDTH = 300, 115, 78  # mm


def render(assessment: Path, picture: Path, water: Path | None) -> None:
    project = QgsProject.instance()
    if not project.read(f"geopackage:{assessment.resolve()}?projectName=Dijktoets"):
        raise SystemExit(f"{assessment}: {project.error()}")
    layers = [layer for layer in project.layerTreeRoot().checkedLayers() if layer.isSpatial()]
    combined = project.mapLayersByName("Combined verdict")[0]
    if water is not None:
        layers.append(project.addMapLayer(QgsVectorLayer(str(water), "Water"), False))
        layers[-1].renderer().setSymbol(QgsFillSymbol.createSimple({"color": "#cfe6f7", "outline_style": "no"}))
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(WIDTH, HEIGHT))

    view = QgsLayoutItemMap(layout)
    view.attemptSetSceneRect(QRectF(2, 14, WIDTH - LEGEND_WIDTH - 4, HEIGHT - 28))
    view.setLayers(layers)
    view.zoomToExtent(combined.extent().buffered(0.05 * max(combined.extent().width(), combined.extent().height())))
    layout.addLayoutItem(view)

    verdicts = [
        f"{each['trajectory']}: {each['category']}{', provisional' if each['provisional'] else ''}"
        for each in project.mapLayersByName("Trajectory verdict")[0].getFeatures()
    ]
    title = QgsLayoutItemLabel(layout)
    title.setText(f"{project.title()}. Trajectory {verdicts[0]}" if len(verdicts) == 1 else project.title())
    title.setFont(QFont("DejaVu Sans", 13))
    title.attemptSetSceneRect(QRectF(6, 5, WIDTH - 12, 10))
    layout.addLayoutItem(title)

    legend = QgsLayoutItemLegend(layout)
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().clear()
    legend.model().rootGroup().addLayer(combined)
    for part, size in ((QgsLegendStyle.Style.Subgroup, 10), (QgsLegendStyle.Style.SymbolLabel, 8)):
        legend.setStyleFont(part, QFont("DejaVu Sans", size))
    legend.attemptMove(QgsLayoutPoint(WIDTH - LEGEND_WIDTH, 14))
    layout.addLayoutItem(legend)

    bar = QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(view)
    bar.setStyle("Line Ticks Up")
    bar.applyDefaultSize(bar.guessUnits())
    bar.setNumberOfSegmentsLeft(0)
    bar.attemptMove(QgsLayoutPoint(6, HEIGHT - 15))
    layout.addLayoutItem(bar)

    if not QgsLayoutExporter(layout).renderPageToImage(0, dpi=130).save(str(picture)):
        raise SystemExit(f"cannot write {picture}")


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    render(Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3]) if len(sys.argv) > 3 else None)
    QgsProject.instance().clear()
    application.exitQgis()

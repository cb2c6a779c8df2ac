"""Run by QGIS's own window, from make_pictures.py: follows the tutorial, and takes its pictures."""

from __future__ import annotations

import json
import os
import sys
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import QgsFeature, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QDockWidget, QWidget
from qgis.utils import iface

sys.path.append(os.environ["TESTS"])
from driving import (
    click,
    click_row,
    desktop,
    dock,
    fill,
    in_chart,
    on_map,
    press,
    save_form,
    settle,
    show,
    tab,
    type_loads,
    wait,
    wait_until,
)
from typed_inputs import LOADS, OF_THE_SLUICE, SLUICE, SOIL

REPORT = Path(os.environ["REPORT"])
SECTION_11, SECTION_7, INLET_SLUICE = 6400, 4200, 2749  # m along the river dike


def take(widget: QWidget, name: str) -> None:
    wait(500)
    wait_until(lambda: not iface.mapCanvas().isDrawing())
    wait(200)
    widget.grab().save(str(REPORT.with_name(f"{name}.png")))


def follow_the_tutorial() -> None:
    window = iface.mainWindow()
    window.resize(1440, 960)
    window.findChild(QDockWidget, "Browser").hide()
    qgis.utils.loadPlugin("dijktoets")
    qgis.utils.startPlugin("dijktoets")
    desktop().example.trigger()
    window.resizeDocks([dock()], [470], Qt.Orientation.Vertical)
    settle()
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [300], Qt.Orientation.Horizontal)
    wait(200)
    iface.mapCanvas().zoomToFullExtent()
    chart, details = dock().overview.strip, dock().details
    click(chart, in_chart("STPH", SECTION_11))
    iface.mainWindow().statusBar().clearMessage()
    take(window, "dock")
    click_row(show(details.trial).needed.rows, 2)
    settle()
    take(details, "dock-trial")
    show(details.contributions)
    take(details, "dock-ranking")
    show(details.pictures)
    click(chart, in_chart("STBI", SECTION_7))
    take(details, "dock-slip-surface")
    click(chart, in_chart("BSKW", INLET_SLUICE))
    take(details, "dock-fault-tree")


def start_a_study() -> None:
    """On the line of the example's river dike."""
    project, canvas = QgsProject.instance(), iface.mapCanvas()
    project.clear()
    file = Path(os.environ["TESTS"]).parent / "resources" / "example" / "trajectories.geojson"
    lines = project.addMapLayer(QgsVectorLayer(str(file), "trajectories"))
    lines.selectByExpression("trajectory = 'example'")
    line = lines.selectedFeatures()[0].geometry()
    wait()
    desktop().new_study.trigger()
    desktop().dialog.setParameters({"OUTPUT": str(REPORT.with_name("study.gpkg"))})
    press(desktop().dialog.runButton())
    wait_until(lambda: dock().result is not None)
    desktop().dialog.close()
    project.removeMapLayer(lines)
    settle()
    (settings,) = project.mapLayersByName("Settings")
    row = QgsFeature(settings.fields())
    row["track"], row["n"] = "HTKW", 2  # the regulation has none for a made-up trajectory
    settings.dataProvider().addFeature(row)
    dock().editing.draw.trigger()
    click(canvas.viewport(), on_map(line.interpolate(INLET_SLUICE).asPoint()))
    form = dock().editing.form
    fill(form.form, structure="Inlet sluice", **SLUICE)
    for track, inputs in OF_THE_SLUICE.items():
        fill(tab(track), **inputs)
    type_loads(tab("Loads"), LOADS)
    form.tabs.setCurrentIndex(0)
    form.resize(form.width(), 600)
    take(form, "form-structure")
    save_form()
    click(canvas.viewport(), on_map(line.interpolate(SECTION_11).asPoint()))
    dock().editing.edit.trigger()
    fill(tab("STPH"), **SOIL)
    take(dock().editing.form, "form-section")
    save_form()
    show(dock().details.steps)
    take(iface.mainWindow(), "study")


def main() -> None:
    errors: list[str] = []
    sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
    try:
        follow_the_tutorial()
        start_a_study()
    except Exception:
        errors.append(traceback.format_exc())
    REPORT.write_text(json.dumps(errors))
    os._exit(0)  # closing the window would ask whether to save the project


QTimer.singleShot(0, main)

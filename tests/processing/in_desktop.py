"""Run by QGIS's own window, from test_programs.py: install the zip, then press Run five times."""

import json
import os
import sys
import traceback
from pathlib import Path

import processing
import pyplugin_installer
from qgis.core import Qgis, QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QCheckBox
from qgis.utils import iface, loadPlugin, startPlugin, unloadPlugin

sys.path.append(os.environ["TESTS"])
from driving import desktop, dock, show

REPORT, EXAMPLE = Path(os.environ["REPORT"]), Path(os.environ["EXAMPLE"])


def wait(milliseconds, signal=None):
    loop = QEventLoop()
    if signal is not None:
        signal.connect(loop.quit)
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def press_run(layers, framework):
    output = str(REPORT.with_name("result.gpkg"))
    dialog = processing.createAlgorithmDialog("dijktoets:assess", {**layers, "FRAMEWORK": framework, "OUTPUT": output})
    dialog.show()
    dialog.mainWidget().wrappers["OUTPUT"].wrappedWidget().findChild(QCheckBox).setChecked(True)
    dialog.grab().save(str(REPORT.with_name("dialog.png")))
    tasks = []
    connection = QgsApplication.taskManager().taskAdded.connect(tasks.append)
    dialog.runButton().click()
    QgsApplication.taskManager().taskAdded.disconnect(connection)
    wait(60_000, dialog.algorithmFinished)
    wait(500)
    dialog.grab().save(str(REPORT.with_name("log.png")))
    dialog.close()
    groups = QgsProject.instance().layerTreeRoot().findGroups()
    combined = QgsProject.instance().mapLayersByName("Combined verdict")
    return {
        "in_background": bool(tasks),
        "groups": [group.name() for group in groups],
        "top": [node.name() for node in groups[0].children()[:2]],
        "outside_group": len(QgsProject.instance().mapLayers()) - len(groups[0].findLayers()),
        "renderers": [layer.renderer().type() for layer in combined],
        "categories": sorted({feature["category"] for feature in combined[0].getFeatures()}),
    }


def try_in_the_dock():
    """The run was given layers, not files; the dock must find its study all the same."""
    desktop().inspect.trigger()
    page = show(dock().details.trial)
    return [each.outcome.category for each in page.needed.found] or page.message.text()


def main():
    report = {"version": Qgis.QGIS_VERSION}
    try:
        iface.mainWindow().resize(1400, 800)
        pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
        files = {"TRAJECTORIES": "trajectories.geojson", "STRUCTURES": "structures.geojson", "LOADS": "loads.geojson"}
        files |= {"SECTIONS": "sections.csv", "STPH": "stph.csv"}
        add = QgsProject.instance().addMapLayer
        layers = {name: add(QgsVectorLayer(str(EXAMPLE / file), Path(file).stem)) for name, file in files.items()}
        report["runs"] = [press_run(layers, framework) for framework in (0, 1, 0, 1, 0)]
        report["needed"] = try_in_the_dock()
        iface.mapCanvas().zoomToFullExtent()
        wait(500)
        iface.mainWindow().grab().save(str(REPORT.with_name("window.png")))
        registry = QgsApplication.processingRegistry()
        unloadPlugin("dijktoets")
        report["after_unloading"] = registry.algorithmById("dijktoets:assess") is not None
        loadPlugin("dijktoets")
        startPlugin("dijktoets")
        report["after_reloading"] = registry.algorithmById("dijktoets:assess") is not None
    except Exception:
        report["error"] = traceback.format_exc()
    REPORT.write_text(json.dumps(report))
    os._exit(0)  # closing the window would ask whether to save the project


QTimer.singleShot(0, main)

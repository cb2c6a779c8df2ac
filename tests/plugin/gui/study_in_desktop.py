"""Run by QGIS's own window, from test_editing.py: from a line on the map to verdicts, in the order of the steps."""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import qgis.utils
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface

sys.path.append(os.environ["TESTS"])
from driving import click, desktop, dock, fill, on_map, press, run_steps, save_form, settle, tab, type_loads, wait, wait_until

REPORT = Path(os.environ["REPORT"])
STUDY, RESULT = REPORT.with_name("dike.gpkg"), REPORT.with_name("dike-assessment.gpkg")
PROJECT, CANVAS = QgsProject.instance(), iface.mapCanvas()
STEPS, KEPT = [], {}
step = STEPS.append
SOIL = {"water_level": 5, "polder_level": 1, "seepage_length": 60, "aquifer_thickness": 20, "permeability": "5e-4"}
SOIL |= {"d70": 0.00025, "cover_thickness": 2, "cover_weight": 17, "damping": 0.8}

# The example's inlet sluice.
SLUICE = {"structure_type": "inlet sluice", "storage_area": 2500000, "storage_rise": 0.8, "critical_discharge": 3}
SLUICE |= {"bed_width": 6, "sill_level": 3.5, "inner_level": 5.2, "storm_duration": 48}
OF_THE_SLUICE = {
    "HTKW": {"crest_level": 9.2, "width": 4},
    "BSKW": {"inflow_model": "low sill", "width": 4, "open_factor": 0.05, "non_closure": 0.001},
    "PKW": {"route": "under", "rule": "lane", "on_piles": "no", "vertical_length": 22, "horizontal_length": 18, "soil": "medium coarse sand"},
    "STKWp": {"load_model": "linear", "analysis_level": 4.5, "design_load": 45, "design_factor": 1.5, "material": "azobe", "inflow_model": "low sill", "width": 4},
}
LOADS = {10: 6.0, 1000: 7.2, 1_000_000: 8.4}

def look(name):
    wait(400)
    iface.mainWindow().grab().save(str(REPORT.with_name(f"{name}.png")))
    if dock() and dock().editing.form:
        dock().editing.form.grab().save(str(REPORT.with_name(f"{name}-form.png")))


def stored(query, *values, file=RESULT):
    with closing(sqlite3.connect(file)) as database:
        return database.execute(query, values).fetchall()


def layer(table, file=STUDY):
    (found,) = (each for each in PROJECT.mapLayers().values() if each.source() == f"{file}|layername={table}")
    return found


def section(name, table="sections", file=STUDY):
    return next(each for each in layer(table, file).getFeatures() if each["section"] == name)


def middle(name):
    line = section(name).geometry()
    return line.interpolate(line.length() / 2).asPoint()


def colour(name):
    """As the map's layer has it."""
    return section(name, "sections_stph", RESULT)["category"]


def warning():
    item = dock().messages.currentItem()
    return item.text() if item else ""


def said():
    return dock().editing.freshness.words.text()


def edit(name):
    click(CANVAS.viewport(), on_map(middle(name)))
    dock().editing.edit.trigger()
    wait(100)
    assert dock().editing.form.windowTitle() == f"Section {name}"


@step
def one_dialog_gives_a_grey_study():
    assert qgis.utils.loadPlugin("dijktoets")
    assert qgis.utils.startPlugin("dijktoets")
    lines = PROJECT.addMapLayer(QgsVectorLayer(os.environ["LINES"], "trajectories"))
    lines.selectByExpression("\"traject-id\" = '16-1'")
    wait()

    desktop().new_study.trigger()
    dialog = desktop().dialog
    dialog.setParameters({"WATER_SIDE": 1, "OUTPUT": str(STUDY)})
    wait(200)
    dialog.grab().save(str(REPORT.with_name("0dialog.png")))
    press(dialog.runButton())
    try:
        wait_until(lambda: dock() is not None and dock().result is not None, 15)
    finally:
        dialog.grab().save(str(REPORT.with_name("0dialog2.png")))
    dialog.close()
    settle()
    look("1grey")
    assert (dock().result.path, warning(), said()) == (RESULT, "", "")
    assert dock().isVisible()


@step
def one_form_colours_a_section():
    edit("5")
    look("2empty")
    fill(tab("STPH"), **SOIL)
    look("3filled")
    save_form()
    look("4coloured")
    print(
        stored("select category, reason, doubt from sections where section='5'"),
        file=open(REPORT.with_name("log.txt"), "a"),
    )
    assert (warning(), said()) == ("", "")
    assert colour("5") in ("IVv", "Vv")


@step
def one_form_and_its_loads_give_a_sluice_its_four_verdicts():
    dock().editing.draw.trigger()
    click(CANVAS.viewport(), on_map(middle("12")))
    fill(dock().editing.form.form, structure="Sluice", **SLUICE)
    look("5structure")
    for track, inputs in OF_THE_SLUICE.items():
        try:
            fill(tab(track), **inputs)
        finally:
            look(f"6{track}")
    type_loads(tab("Loads"), LOADS)
    look("6Loads")
    save_form()
    look("7sluice")
    found = stored("SELECT track, category, reason FROM structures WHERE structure = 'Sluice'")
    assert False, (found, stored("select * from problems"), stored("select * from loads", file=STUDY))


run_steps(STEPS, REPORT)

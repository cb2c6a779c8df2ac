"""Run by QGIS's own window, from test_editing.py: from a line on the map to verdicts, in the order of the steps."""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from unittest import mock

import qgis.utils
from qgis import processing
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsLineSymbol,
    QgsProject,
    QgsSingleSymbolRenderer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QDialogButtonBox, QFileDialog
from qgis.utils import iface

sys.path.append(os.environ["TESTS"])
from driving import (
    click,
    desktop,
    dock,
    fill,
    on_map,
    press,
    run_steps,
    save_form,
    settle,
    tab,
    type_loads,
    wait,
    wait_until,
)
from typed_inputs import LOADS, OF_THE_SLUICE, SLUICE, SOIL

REPORT = Path(os.environ["REPORT"])
STUDY, RESULT = REPORT.with_name("dike.gpkg"), REPORT.with_name("dike-assessment.gpkg")
PROJECT, CANVAS = QgsProject.instance(), iface.mapCanvas()
STEPS, KEPT, GREY = [], {}, "VIIv"
step = STEPS.append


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


def title():
    return PROJECT.layerTreeRoot().findLayer(layer("combined", RESULT)).parent().name()


def state_of_the_layers():
    nodes = (each for each in PROJECT.layerTreeRoot().findLayers() if each.layer().isSpatial())
    return {node.layerId(): (node.itemVisibilityChecked(), node.layer().renderer().type()) for node in nodes}


def from_a_table(inputs):
    """The probability of the same inputs, when they do not come through a form."""
    import pandas as pd

    import dijktoets

    table = pd.DataFrame([{"section": "5", **inputs}])
    study = {"trajectories": STUDY, "sections": STUDY, "stph": table}
    return dijktoets.assess(study).sections["probability"].max()


def edit(name):
    click(CANVAS.viewport(), on_map(middle(name)))
    dock().editing.edit.trigger()
    wait(100)
    assert dock().editing.form.windowTitle() == f"Section {name}"


@step
def one_dialog_gives_a_grey_study():
    assert qgis.utils.loadPlugin("dijktoets")
    assert qgis.utils.startPlugin("dijktoets")
    CANVAS.setRenderFlag(False)  # no step looks at the pixels
    lines = PROJECT.addMapLayer(QgsVectorLayer(os.environ["LINES"], "trajectories"))
    lines.selectByExpression("\"traject-id\" = '16-1'")
    wait()

    desktop().new_study.trigger()
    dialog = desktop().dialog
    dialog.setParameters({"WATER_SIDE": 1, "OUTPUT": str(STUDY)})
    press(dialog.runButton())
    wait_until(lambda: dock() is not None and dock().result is not None, 60)
    dialog.close()
    settle()
    assert (dock().result.path, warning(), said()) == (RESULT, "", "")
    assert dock().isVisible()


@step
def one_form_colours_a_section():
    edit("5")
    fill(tab("STPH"), **SOIL)
    save_form()
    assert (warning(), said()) == ("", "")
    assert stored("SELECT section FROM sections WHERE probability > 0") == [("5",)]
    assert abs(section("5", "sections_stph", RESULT)["probability"] / from_a_table(SOIL) - 1) < 1e-9
    assert section("5", "sections_stph", RESULT)["category"] not in (GREY, None)
    assert dock().place == ("16-1", "STPH", "5", "")
    assert not any(each.isEditable() for each in PROJECT.mapLayers().values())


@step
def one_form_and_its_loads_give_a_sluice_its_four_verdicts():
    dock().editing.draw.trigger()
    click(CANVAS.viewport(), on_map(middle("12")))
    fill(dock().editing.form.form, structure="Sluice", **SLUICE)
    for track, inputs in OF_THE_SLUICE.items():
        fill(tab(track), **inputs)
    type_loads(tab("Loads"), LOADS)
    save_form()
    assert (warning(), said()) == ("", "")
    assert dict(stored("SELECT return_period, water_level FROM loads", file=STUDY)) == LOADS
    found = stored("SELECT track, category, reason FROM structures WHERE structure = 'Sluice'")
    assert {track for track, category, _ in found if category != GREY} == set(OF_THE_SLUICE), found
    assert layer("structures_htkw", RESULT).featureCount() == 1
    assert dock().place.structure == "Sluice"


@step
def an_edit_keeps_the_users_layers_as_they_are():
    own = layer("sections_stph", RESULT)
    own.setRenderer(QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": "magenta"})))
    PROJECT.layerTreeRoot().findLayer(layer("combined_structures", RESULT)).setItemVisibilityChecked(False)
    KEPT.update(layers=state_of_the_layers())
    before = colour("5")
    edit("5")
    fill(tab("STPH"), seepage_length=400)
    save_form()
    assert (before, colour("5")) == (before, "Iv") != ("Iv", "Iv")
    assert state_of_the_layers() == KEPT["layers"]


@step
def a_value_out_of_range_is_named_and_cancel_keeps_earlier_edits():
    table = layer("stph")
    table.startEditing()
    table.changeAttributeValue(section("6", "stph").id(), table.fields().indexOf("d70"), 0.0003)
    wait()
    assert "are not saved" in said()
    edit("5")
    fill(tab("STPH"), cover_thickness=3, seepage_length=-4)
    form = dock().editing.form
    press(form.buttons.button(QDialogButtonBox.StandardButton.Save))
    assert "Seepage length [m] * cannot be -4" in form.messages.currentItem().text()
    press(form.buttons.button(QDialogButtonBox.StandardButton.Cancel))
    assert (section("5", "stph")["cover_thickness"], section("6", "stph")["d70"]) == (2, 0.0003)
    press(dock().editing.freshness.save)
    settle()
    assert stored("SELECT section FROM stph WHERE d70 = 0.0003", file=STUDY) == [("6",)]
    assert said() == ""
    table.rollBack()


@step
def many_sections_are_filled_at_once():
    layer("sections").selectByIds([section(name).id() for name in ("6", "7", "8")])
    layer("sections_stph", RESULT).selectByIds([section(name, "sections_stph", RESULT).id() for name in ("20", "21")])
    wait()
    dock().editing.fill.trigger()
    fill(tab("STPH"), **{name: value for name, value in SOIL.items() if name != "d70"})
    save_form()
    filled = stored("SELECT section, d70 FROM stph WHERE seepage_length = 60", file=STUDY)
    assert filled == [("6", 0.0003), ("7", None), ("8", None)]
    assert [colour(name) == GREY for name in "678"] == [False, True, True]
    layer("sections").removeSelection()


@step
def a_split_is_assessed_and_keeps_the_selection():
    desktop().breaks.actions[next(each for each in desktop().breaks.actions if each.name == "SPLIT")].trigger()
    count = layer("sections").featureCount()
    click(CANVAS.viewport(), on_map(middle("5")))
    CANVAS.setMapTool(dock().map.tool)
    settle()
    assert layer("sections").featureCount() == layer("sections_stph", RESULT).featureCount() == count + 1
    assert [each["category"] for each in layer("sections_stph", RESULT).getFeatures()].count("Iv") == 2
    assert sorted(each["section"] for each in layer("sections_stph", RESULT).selectedFeatures()) == ["20", "21"]


@step
def saving_with_the_tools_of_qgis_recolours_too():
    structures, feature = layer("structures"), QgsFeature(layer("structures").fields())
    structures.startEditing()
    wait()
    assert layer("htkw").isEditable()
    feature.setGeometry(QgsGeometry.fromPointXY(middle("25")))
    feature["structure"] = "Culvert"
    structures.addFeature(feature)
    iface.vectorLayerTools().saveEdits(structures)
    structures.rollBack()
    settle()
    assert stored("SELECT structure FROM pkw ORDER BY fid", file=STUDY) == [("Sluice",), ("Culvert",)]
    assert {each["structure"] for each in layer("combined_structures", RESULT).getFeatures()} == {"Sluice", "Culvert"}
    assert not any(each.isEditable() for each in PROJECT.mapLayers().values())


@step
def a_track_is_added_to_the_study():
    menu = dock().editing.tracks.menu()
    menu.aboutToShow.emit()
    next(each for each in menu.actions() if each.text().startswith("STBU")).trigger()
    settle()
    edit("9")
    fill(tab("STBU"), safety_factor=1.6)
    save_form()
    assert stored("SELECT section FROM sections WHERE track = 'STBU' AND probability > 0") == [("9",)]


@step
def a_failed_run_leaves_the_colours_marked():
    before, lines = colour("6"), layer("trajectories")
    for norm, is_marked in (("none", True), ("1/30000", False)):
        lines.startEditing()
        lines.changeAttributeValue(next(lines.getFeatures()).id(), lines.fields().indexOf("lower_limit"), norm)
        lines.commitChanges()
        settle()
        assert ["lower_limit" in warning(), "out of date" in said(), "OUT OF DATE" in title()] == [is_marked] * 3
        assert colour("6") == before


@step
def what_cannot_be_saved_stays():
    with closing(sqlite3.connect(STUDY)) as database:
        database.execute("CREATE TRIGGER full BEFORE UPDATE ON stph BEGIN SELECT RAISE(ABORT, 'no room'); END")
        edit("6")
        fill(tab("STPH"), damping=0.7)
        save_form()
        database.execute("DROP TRIGGER full")
    assert ["could not be saved" in warning(), "are not saved" in said()] == [True, True]
    assert section("6", "stph")["damping"] == 0.7
    layer("stph").rollBack()
    dock().messages.clearWidgets()


@step
def a_read_only_layer_is_shown_but_not_changed():
    layer("stph").setReadOnly(True)
    edit("6")
    form = dock().editing.form
    assert "read-only" in form.messages.currentItem().text()
    assert not form.buttons.button(QDialogButtonBox.StandardButton.Save).isEnabled()
    form.reject()
    layer("stph").setReadOnly(False)


@step
def a_reopened_project_notices_a_change_and_assesses_again():
    project, before = str(REPORT.with_name("dike.qgz")), state_of_the_layers()
    assert PROJECT.write(project)
    PROJECT.clear()
    dock().close()
    wait()
    with closing(sqlite3.connect(STUDY)) as database, database:
        database.execute("UPDATE stph SET d70 = 0.0003 WHERE section = '7'")
    assert iface.addProject(project)
    settle()
    assert dock().isVisible()
    assert ["stph" in said(), "OUT OF DATE" in title(), colour("7")] == [True, True, GREY]
    dock().editing.again.trigger()
    settle()
    assert [said(), "OUT OF DATE" in title(), colour("7")] == ["", False, colour("6")]
    assert state_of_the_layers() == before
    edit("8")
    fill(tab("STPH"), d70=0.0003)
    save_form()
    assert colour("8") == colour("6")


@step
def assess_in_the_toolbox_keeps_the_layers_too():
    before = state_of_the_layers()
    processing.runAndLoadResults("dijktoets:assess", {"DATA": str(STUDY), "OUTPUT": str(RESULT)})
    settle()
    assert state_of_the_layers() == before


@step
def one_layer_of_a_study_brings_all_of_it():
    expected = colour("8")
    PROJECT.clear()
    PROJECT.addMapLayer(QgsVectorLayer(f"{STUDY}|layername=sections", "sections"))
    settle()
    assert (dock().editing.study, colour("8"), warning()) == (STUDY, expected, "")
    edit("8")
    assert tab("STPH").feature()["d70"] == 0.0003
    assert tab("STBU").feature()["section"] == "8"
    dock().editing.form.reject()


@step
def a_study_of_other_files_is_converted():
    folder = REPORT.with_name("tables")
    folder.mkdir()
    QgsVectorFileWriter.writeAsVectorFormat(layer("trajectories"), str(folder / "trajectories.gpkg"), "utf-8")
    (folder / "sections.csv").write_text("section,start_m,end_m\nA,0,5000\n")
    (folder / "stbi.csv").write_text("section,safety_factor\nA,1.6\n")
    PROJECT.clear()
    processing.runAndLoadResults(
        "dijktoets:assess", {"DATA_FOLDER": str(folder), "OUTPUT": str(folder.with_suffix(".gpkg"))}
    )
    settle()
    assert dock().editing.study is None
    with mock.patch.object(QFileDialog, "getSaveFileName", return_value=(str(REPORT.with_name("one.gpkg")), "")):
        dock().editing.convert.trigger()
    settle()
    assert dock().editing.study == REPORT.with_name("one.gpkg")
    query = "SELECT category, probability FROM sections WHERE section = 'A'"
    assert stored(query, file=dock().result.path) == stored(query, file=folder.with_suffix(".gpkg")) != []


run_steps(STEPS, REPORT)

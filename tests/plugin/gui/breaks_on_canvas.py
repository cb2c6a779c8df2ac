"""Run by test_break_tool.py."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from driving import LEFT, NO_KEY, hover
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapCanvas, QgsMapToolPan, QgsMessageBar
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QLabel, QMainWindow, QPushButton

import dijktoets
from dijktoets.plugin.formats.readers import read_only
from dijktoets.plugin.gui import study_writer
from dijktoets.plugin.gui.break_buttons import BreakButtons
from dijktoets.plugin.gui.break_tool import Edit
from dijktoets.plugin.gui.study_layers import show_study, study_layers
from dijktoets.plugin.gui.widgets import column, holding
from studies import ORIGIN, SAFE_SOIL, SOIL, dike, halves, quietly, table

RD = "EPSG:28992"
X, Y = ORIGIN


class Window(QMainWindow):
    """As much of QGIS's interface as the buttons use."""

    def __init__(self, file):
        super().__init__()
        self.file, self.project = file, QgsProject.instance()
        self.canvas, self.bar, self.tools = QgsMapCanvas(), QgsMessageBar(), self.addToolBar("")
        self.mapCanvas, self.messageBar, self.mainWindow = (lambda: self.canvas), (lambda: self.bar), (lambda: self)
        self.addToolBarIcon, self.removeToolBarIcon = self.tools.addAction, self.tools.removeAction
        self.addPluginToMenu = self.removePluginMenu = lambda menu, action: None
        self.setCentralWidget(holding(column(self.canvas)))
        self.bar.setParent(self.canvas)  # over the map, so that a message does not shift it
        self.bar.setFixedWidth(1000)
        self.resize(1000, 500)
        self.show()
        show_study(self.project, file)
        self.layers = study_layers(self.project, file)
        self.canvas.setLayers([self.layers["sections"], self.layers["trajectories"]])
        self.look(RD)
        self.buttons = BreakButtons(self, "")

    def look(self, crs):
        own, shown = map(QgsCoordinateReferenceSystem, (RD, crs))
        self.transform = QgsCoordinateTransform(own, shown, self.project)
        self.canvas.setDestinationCrs(shown)
        self.canvas.setExtent(self.transform.transformBoundingBox(QgsRectangle(X - 60, Y - 60, X + 1060, Y + 60)))

    def pixel(self, x, y=4):
        at = self.canvas.getCoordinateTransform().transform(self.transform.transform(QgsPointXY(X + x, Y + y)))
        return QPoint(round(at.x()), round(at.y()))

    def choose(self, edit):
        if not self.buttons.actions[edit].isChecked():
            QTest.mouseClick(self.tools.widgetForAction(self.buttons.actions[edit]), LEFT)

    def click(self, edit, *place):
        self.choose(edit)
        hover(self.canvas.viewport(), self.pixel(*place))
        QTest.mouseClick(self.canvas.viewport(), LEFT, NO_KEY, self.pixel(*place))

    def said(self):
        return " ".join(each.text() for each in self.bar.currentItem().findChildren(QLabel))

    def undo(self):
        QTest.mouseClick(self.bar.currentItem().findChild(QPushButton, "undo"), LEFT)

    def sections(self):
        """As QGIS shows them: by name, the drawn length."""
        return {each["section"]: each.geometry().length() for each in self.layers["sections"].getFeatures()}

    def verdicts(self, column="category"):
        found = quietly(dijktoets.assess, self.file).sections
        return dict(zip(found["section"], found[column]))

    def contents(self):
        with read_only(self.file) as database:
            return [database.execute(f"SELECT * FROM {name}").fetchall() for name in ("sections", "stph")]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("breaks")
    application = QgsApplication([], True, str(folder))
    application.initQgis()
    stph = table({"section": "A", **SAFE_SOIL}, {"section": "B", **SOIL, "seepage_length": 30})
    yield dijktoets.convert_study({"trajectories": dike(), "sections": halves(), "stph": stph}, folder / "s.gpkg")


@pytest.fixture
def window(original, tmp_path):
    made = Window(shutil.copy(original, tmp_path / "study.gpkg").resolve())
    yield made
    made.buttons.remove()
    assert not made.tools.actions()
    made.canvas.setLayers([])
    made.project.clear()
    made.close()


def test_split_move_and_merge(window):
    saves, red = [], window.verdicts()["B"]
    window.layers["stph"].afterCommitChanges.connect(lambda: saves.append(1))
    window.click(Edit.SPLIT, 200)
    assert window.sections() == pytest.approx({"Aa": 200, "Ab": 300, "B": 500}, abs=1.5)
    window.choose(Edit.MOVE)
    QTest.mousePress(window.canvas.viewport(), LEFT, NO_KEY, window.pixel(503))
    QTest.mouseRelease(window.canvas.viewport(), LEFT, NO_KEY, window.pixel(700))
    assert window.sections() == pytest.approx({"Aa": 200, "Ab": 500, "B": 300}, abs=1.5)
    assert window.verdicts() == {"Aa": "Iv", "Ab": red, "B": red}
    window.click(Edit.MERGE, 204)
    assert window.verdicts() == {"Aa+Ab": red, "B": red}
    assert "keep their own stretch" in window.said() and len(saves) == 3


def test_a_break_moves_with_two_clicks_on_a_map_in_another_crs(window):
    window.look("EPSG:3857")
    window.click(Edit.MOVE, 500)
    QTest.keyClick(window.canvas, Qt.Key.Key_Escape)
    window.click(Edit.MOVE, 300)
    assert "Drag the break" in window.said()
    window.click(Edit.MOVE, 500)
    window.click(Edit.MOVE, 300)
    assert window.sections() == pytest.approx({"A": 300, "B": 700}, abs=1.5)


def test_one_click_flips_the_water_and_another_tool_releases_the_button(window):
    window.click(Edit.FLIP, 300)
    assert window.verdicts("orientation") == {"A": 180, "B": 180}
    window.canvas.setMapTool(other := QgsMapToolPan(window.canvas))
    assert not any(action.isChecked() for action in window.buttons.actions.values())
    window.canvas.unsetMapTool(other)


@pytest.mark.parametrize(("edit", "at"), [(Edit.SPLIT, 200), (Edit.MERGE, 500)])
def test_undo_puts_every_cell_back(window, edit, at):
    before = window.contents()
    window.click(edit, at)
    assert window.contents() != before
    window.undo()
    assert window.contents() == before and window.sections() == {"A": 500, "B": 500}


def test_undo_leaves_later_work_alone(window):
    window.click(Edit.SPLIT, 200)
    layer = window.layers["stph"]
    layer.dataProvider().changeAttributeValues({1: {layer.fields().lookupField("damping"): 0.5}})
    later = window.contents()
    window.undo()
    assert window.contents() == later and "has changed since" in window.said()


def test_rows_are_found_after_others_were_deleted(window):
    window.layers["stph"].dataProvider().deleteFeatures([1])
    red = window.verdicts()["B"]
    window.click(Edit.SPLIT, 700)
    assert window.verdicts() == {"A": "VIIv", "Ba": red, "Bb": red}


def test_unsaved_edits_stay_and_stop_the_edit(window):
    before, layer = window.contents(), window.layers["stph"]
    layer.startEditing()
    layer.changeAttributeValue(1, layer.fields().lookupField("damping"), 0.5)
    window.click(Edit.SPLIT, 200)
    assert window.contents() == before and layer.getFeature(1)["damping"] == 0.5
    assert "Save or discard" in window.said()
    layer.commitChanges(False)
    window.click(Edit.SPLIT, 200)
    assert sorted(each["damping"] for each in layer.getFeatures()) == [0.5, 0.5, 0.8]


def test_a_read_only_file_and_a_click_beside_the_dike_change_nothing(window, monkeypatch):
    before = window.contents()
    window.click(Edit.SPLIT, 200, -55)
    assert "Click on a section" in window.said()
    monkeypatch.setattr(study_writer.os, "access", lambda *_: False)  # root may write to any file
    window.click(Edit.SPLIT, 200)
    assert window.contents() == before and "read-only" in window.said()


def test_a_write_that_fails_halfway_leaves_every_table_as_it_was(window):
    with closing(sqlite3.connect(window.file)) as database:
        database.execute("CREATE TRIGGER full BEFORE INSERT ON sections BEGIN SELECT RAISE(ABORT, 'disk is full'); END")
    before = window.contents()
    window.click(Edit.SPLIT, 200)
    assert window.contents() == before and "disk is full" in window.said()

"""The buttons for editing breaks, and what follows a click on the map: the edit, its message and its undoing."""

from __future__ import annotations

from functools import partial
from html import escape
from typing import Any

import numpy as np
from qgis.core import Qgis, QgsPointXY, QgsProject
from qgis.gui import QgsMessageBarItem
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QAction, QPushButton

from ..columns import name_key
from ..formats.names import spelled
from ..language import tr, tr_message
from ..problems import InputError, Problems
from ..progress import silent
from ..study.editable.breaks import Division
from ..study.editable.changes import Changes, Refused
from ..study.editable.flipping import flip_water_side
from ..study.options import MapOptions
from ..study.study import read_study
from ..tracks.registry import BY_CODE
from . import study_writer
from .break_tool import BreakTool, Edit, Hit
from .widgets import icon, label


class BreakButtons:
    def __init__(self, iface: Any, menu: str) -> None:
        self._iface, self._menu = iface, menu
        self._canvas, self._bar = iface.mapCanvas(), iface.messageBar()
        self._message: QgsMessageBarItem | None = None
        self.tool = BreakTool(self._canvas)
        self.tool.asked.connect(self._edit)
        self.tool.missed.connect(lambda: self._say([_words(self.tool.edit)[1]], Qgis.MessageLevel.Info))
        self._canvas.mapToolSet.connect(self._show_choice)
        self.actions: dict[Edit, QAction] = {}
        for edit in Edit:
            title, hint = _words(edit)
            action = self.actions[edit] = QAction(icon(edit.value), title, iface.mainWindow(), checkable=True)
            action.setObjectName(f"Dijktoets{edit.name.title()}")
            action.setToolTip(f"<b>{escape(title)}</b><br>{escape(hint)}")
            action.triggered.connect(partial(self._choose, edit))
            iface.addPluginToMenu(menu, action)
            iface.addToolBarIcon(action)

    def remove(self) -> None:
        self._canvas.mapToolSet.disconnect(self._show_choice)
        self._withdraw()
        self.tool.remove()
        for action in self.actions.values():
            self._iface.removePluginMenu(self._menu, action)
            self._iface.removeToolBarIcon(action)
            sip.delete(action)

    def _choose(self, edit: Edit, wanted: bool) -> None:
        self.tool.let_go()
        self.tool.edit = edit
        (self._canvas.setMapTool if wanted else self._canvas.unsetMapTool)(self.tool)
        self._show_choice()

    def _show_choice(self) -> None:
        for edit, action in self.actions.items():
            action.setChecked(self._canvas.mapTool() is self.tool and edit is self.tool.edit)

    def _edit(self, hit: Hit, to: QgsPointXY) -> None:
        project = QgsProject.instance()
        try:
            study_writer.check_writable(project, hit.file)
            changes = _changes(self.tool.edit, hit, to)
            written = study_writer.write(project, hit.file, changes)
        except (Refused, InputError) as error:
            self._refuse(error)
            return
        button = QPushButton(tr("Undo"), objectName="undo", clicked=lambda: self._undo(written))
        level = Qgis.MessageLevel.Warning if changes.notes else Qgis.MessageLevel.Success
        self._say([changes.summary, *changes.notes], level, button)

    def _undo(self, written: study_writer.Written) -> None:
        try:
            study_writer.undo(QgsProject.instance(), written)
        except Refused as error:
            self._refuse(error)
        else:
            self._say([tr("The change is undone.")], Qgis.MessageLevel.Info)

    def _refuse(self, error: Exception) -> None:
        self._say([tr("Nothing was changed."), tr_message(str(error))], Qgis.MessageLevel.Critical)

    def _say(self, sentences: list[str], level: Qgis.MessageLevel, button: QPushButton | None = None) -> None:
        """It stays until the next, since it may tell of data that needs a look."""
        self._withdraw()
        self._message = QgsMessageBarItem("", level, 0)
        self._message.layout().addWidget(label(" ".join(sentences)), 1)  # the bar's own text shows one line only
        if button is not None:
            self._message.layout().addWidget(button)
        self._bar.pushItem(self._message)

    def _withdraw(self) -> None:
        if self._message is not None and not sip.isdeleted(self._message):
            self._bar.popWidget(self._message)
        self._message = None


def _words(edit: Edit) -> tuple[str, str]:
    return {
        Edit.SPLIT: (tr("Split a section"), tr("Click on a section of a study, where the new break must come.")),
        Edit.MERGE: (tr("Merge two sections"), tr("Click on the break between two sections of a study.")),
        Edit.MOVE: (tr("Move a break"), tr("Drag the break between two sections of a study along the dike.")),
        Edit.FLIP: (tr("Flip the water side"), tr("Click on a trajectory of a study.")),
    }[edit]


def _changes(edit: Edit, hit: Hit, to: QgsPointXY) -> Changes:
    study = read_study([hit.file], MapOptions(), Problems(), silent)
    network = study.network
    if study.inputs.layers[hit.table].geometry.crs != network.crs:  # type: ignore[union-attr]
        raise Refused(tr("This layer is not in the CRS in which the study is measured. Convert the study first."))
    xy = np.array([[each.x(), each.y()] for each in (hit.point, to)])
    named = network.index_of(np.array([spelled(hit.text("trajectory"), list(network.names))], dtype=object))
    trajectory = int(network.locate(xy[:1], named).route[0])
    if edit is Edit.FLIP:
        return flip_water_side(study, trajectory)
    at, target = network.locate(xy, np.full(2, trajectory)).chainage.tolist()
    track = next((code for code in BY_CODE if name_key(code) == name_key(hit.text("track"))), hit.text("track"))
    division = Division(study, trajectory, track)
    if edit is Edit.MOVE:
        return division.move(at, target)
    return division.split(at) if edit is Edit.SPLIT else division.merge(at)

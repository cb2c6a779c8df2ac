"""What the plugin adds to QGIS's window: three buttons, and the dock once it is asked for."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QStandardPaths, Qt
from qgis.PyQt.QtWidgets import QAction, QDialog

from ..language import tr
from .break_buttons import BreakButtons
from .dock import Dock
from .study_files import numbered
from .study_watch import StudyWatch
from .widgets import icon

_MENU = "&Dijktoets"
_FIRST_HEIGHT = 0.45  # of the window


class Desktop:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.dock: Dock | None = None
        self.dialog: QDialog | None = None
        self._watch = StudyWatch(iface.mainWindow())
        self._watch.appeared.connect(self._open_study)
        self.new_study = QAction(icon("new_study"), tr("New study"), iface.mainWindow())
        self.new_study.setObjectName("DijktoetsNewStudy")
        self.new_study.triggered.connect(self._ask_for_a_study)
        self.inspect = QAction(icon("inspect"), tr("Inspect an assessment"), iface.mainWindow(), checkable=True)
        self.example = QAction(icon("example"), tr("Open the example"), iface.mainWindow())
        self.inspect.setObjectName("DijktoetsInspect")
        self.example.setObjectName("DijktoetsExample")
        self.inspect.triggered.connect(self._toggle)
        self.example.triggered.connect(self._open_example)
        for action in (self.new_study, self.inspect, self.example):
            iface.addPluginToMenu(_MENU, action)
            iface.addToolBarIcon(action)
        self.breaks = BreakButtons(iface, _MENU)

    def remove(self) -> None:
        self.breaks.remove()
        self._watch.close()
        if self.dock is not None:
            self.dock.shut()
            self._iface.removeDockWidget(self.dock)
            sip.delete(self.dock)  # not later: a reloaded plugin would meet its namesake
            self.dock = None
        for action in (self.new_study, self.inspect, self.example):
            self._iface.removePluginMenu(_MENU, action)
            self._iface.removeToolBarIcon(action)
            sip.delete(action)
        sip.delete(self._watch)

    def _toggle(self, wanted: bool) -> None:
        self._dock().setUserVisible(wanted)

    def _open_example(self) -> None:
        self._dock().setUserVisible(True)
        self._dock().runs.open_example()

    def _ask_for_a_study(self) -> None:
        from qgis import processing  # only there once QGIS has started its Processing plugin

        if hasattr(processing, "createAlgorithmDialog"):
            self.dialog = processing.createAlgorithmDialog("dijktoets:newstudy", self._proposed())
            self.dialog.show()
        else:
            self._iface.messageBar().pushWarning("Dijktoets", tr("Switch on QGIS's plugin Processing first."))

    def _proposed(self) -> dict[str, object]:
        """Left to itself, Processing would put the study in a folder that it deletes."""
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        folder, layer = Path(QgsProject.instance().homePath() or documents), self._iface.activeLayer()
        proposed: dict[str, object] = {
            "OUTPUT": str(next(each for each in numbered(folder, tr("study")) if not each.exists()))
        }
        if isinstance(layer, QgsVectorLayer) and layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
            proposed["TRAJECTORIES"] = QgsProcessingFeatureSourceDefinition(
                layer.id(), layer.selectedFeatureCount() > 0
            )
        return proposed

    def _open_study(self, study: Path) -> None:
        self._dock().setUserVisible(True)
        self._dock().editing.adopt(study)

    def _dock(self) -> Dock:
        if self.dock is None:
            self.dock, window = Dock(self._iface.mapCanvas(), self._watch), self._iface.mainWindow()
            self.dock.visibilityChanged.connect(self.inspect.setChecked)
            self.dock.welcome.new_study.clicked.connect(self.new_study.trigger)
            self._iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.dock)
            window.resizeDocks([self.dock], [round(_FIRST_HEIGHT * window.height())], Qt.Orientation.Vertical)
        return self.dock

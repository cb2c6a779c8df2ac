"""What the plugin adds to QGIS's window: two buttons, and the dock once it is asked for."""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction

from ..language import tr
from .break_buttons import BreakButtons
from .dock import Dock
from .widgets import icon

_MENU = "&Dijktoets"
_FIRST_HEIGHT = 0.45  # of the window


class Desktop:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.dock: Dock | None = None
        self.inspect = QAction(icon("inspect"), tr("Inspect an assessment"), iface.mainWindow(), checkable=True)
        self.example = QAction(icon("example"), tr("Open the example"), iface.mainWindow())
        self.inspect.setObjectName("DijktoetsInspect")
        self.example.setObjectName("DijktoetsExample")
        self.inspect.triggered.connect(self._toggle)
        self.example.triggered.connect(self._open_example)
        for action in (self.inspect, self.example):
            iface.addPluginToMenu(_MENU, action)
            iface.addToolBarIcon(action)
        self.breaks = BreakButtons(iface, _MENU)

    def remove(self) -> None:
        self.breaks.remove()
        if self.dock is not None:
            self.dock.shut()
            self._iface.removeDockWidget(self.dock)
            sip.delete(self.dock)  # not later: a reloaded plugin would meet its namesake
            self.dock = None
        for action in (self.inspect, self.example):
            self._iface.removePluginMenu(_MENU, action)
            self._iface.removeToolBarIcon(action)
            sip.delete(action)

    def _toggle(self, wanted: bool) -> None:
        self._dock().setUserVisible(wanted)

    def _open_example(self) -> None:
        self._dock().setUserVisible(True)
        self._dock().runs.open_example()

    def _dock(self) -> Dock:
        if self.dock is None:
            self.dock, window = Dock(self._iface.mapCanvas()), self._iface.mainWindow()
            self.dock.visibilityChanged.connect(self.inspect.setChecked)
            self._iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.dock)
            window.resizeDocks([self.dock], [round(_FIRST_HEIGHT * window.height())], Qt.Orientation.Vertical)
        return self.dock

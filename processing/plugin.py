"""What QGIS loads."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication

from .provider import Provider

if TYPE_CHECKING:
    from ..plugin.gui.desktop import Desktop


class Plugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self.desktop: Desktop | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()
        if self._provider is not None and self._provider.warningMessage():
            self._iface.messageBar().pushWarning("Dijktoets", self._provider.warningMessage())
            return
        from ..plugin.gui.desktop import Desktop  # only now, since it needs the packages and a window

        self.desktop = Desktop(self._iface)

    def unload(self) -> None:
        if self.desktop is not None:
            self.desktop.remove()
            self.desktop = None
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider.id())
            self._provider = None

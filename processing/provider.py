"""The Dijktoets entry in the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..plugin.environment import ROOT, check_required, version
from ..plugin.language import set_language, tr_message
from .algorithms.missing_packages import MissingPackages


class Provider(QgsProcessingProvider):
    def __init__(self) -> None:
        super().__init__()
        set_language(QgsApplication.instance().translation() or QgsApplication.locale())  # --lang sets only the first
        self._warning = ""

    def id(self) -> str:
        return "dijktoets"

    def name(self) -> str:
        return "Dijktoets"

    def versionInfo(self) -> str:
        return version()

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(ROOT / "resources" / "icon.svg")

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"

    def warningMessage(self) -> str:
        return self._warning

    def loadAlgorithms(self) -> None:
        try:
            check_required()
            from .catalogue import algorithms
        except ImportError as error:
            self._warning = tr_message(str(error))
            self.addAlgorithm(MissingPackages(self._warning))
            return
        self._warning = ""
        for algorithm in algorithms():
            self.addAlgorithm(algorithm)

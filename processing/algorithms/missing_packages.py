"""Stands in the toolbox while a package is missing. Needs nothing but QGIS."""

from __future__ import annotations

import html
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException

from ...plugin.language import tr


class MissingPackages(QgsProcessingAlgorithm):
    def __init__(self, advice: str) -> None:
        super().__init__()
        self._advice = advice

    def name(self) -> str:
        return "missingpackages"

    def displayName(self) -> str:
        return tr("A Python package is missing: how to install it")

    def shortHelpString(self) -> str:
        return html.escape(self._advice)

    def createInstance(self) -> MissingPackages:
        return MissingPackages(self._advice)

    def initAlgorithm(self, config: Any = None) -> None:
        """It has no parameters."""

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        raise QgsProcessingException(self._advice)

"""Showing an assessment as one group, when Processing loads the output."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from ..plugin.language import tr_message
from .features import file_of

_FILE_PROPERTY = "dijktoets/file"
_waiting: list[_GroupLoader] = []  # QGIS keeps no reference to the Python side of a post-processor


class GroupedLayer(NamedTuple):
    table: str
    title: str
    visible: bool


def assessments_on_the_map() -> list[Path]:
    """From the top down. A comparison has no steps, and is not among them."""
    if QThread.currentThread() != QgsApplication.instance().thread():  # a model that runs must not touch the project
        return []
    layers = (node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers())
    files = (file_of(each) for each in layers if each is not None and each.source().endswith("|layername=steps"))
    return list(dict.fromkeys(filter(None, files)))


def load_as_group(context: QgsProcessingContext, file: Path, title: str, layers: Sequence[GroupedLayer]) -> None:
    for identifier in context.layersToLoadOnCompletion():
        if Path(identifier) == file:
            _waiting[:] = [*(loader for loader in _waiting if not loader.done), _GroupLoader(file, title, layers)]
            context.layerToLoadOnCompletionDetails(identifier).setPostProcessor(_waiting[-1])


class _GroupLoader(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, file: Path, title: str, layers: Sequence[GroupedLayer]) -> None:
        super().__init__()
        self._file, self._title, self._layers = file.resolve(), title, layers
        self.done = False

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        """Replaces the one layer that Processing loaded, and the group of an earlier run to the same file."""
        project = context.project() or QgsProject.instance()
        root = project.layerTreeRoot()
        project.removeMapLayer(layer.id())
        for group in root.findGroups(True):
            if group.customProperty(_FILE_PROPERTY) == str(self._file):
                project.removeMapLayers([node.layerId() for node in group.findLayers() if self._shows(node.layer())])
                if not group.children():
                    group.parent().removeChildNode(group)
        for other in filter(self._shows, project.mapLayers().values()):
            other.reload()  # or it would go on showing the earlier run's colours
            other.triggerRepaint()
        group = root.insertGroup(0, f"{self._title}: {self._file.stem}")
        group.setCustomProperty(_FILE_PROPERTY, str(self._file))
        for table, title, visible in self._layers:
            added = QgsVectorLayer(f"{self._file}|layername={table}", tr_message(title), "ogr")
            added.setReadOnly(True)
            node = group.addLayer(project.addMapLayer(added, False))
            node.setItemVisibilityChecked(visible)
            node.setExpanded(table == "combined")
        self.done = True

    def _shows(self, layer: QgsMapLayer | None) -> bool:
        return isinstance(layer, QgsVectorLayer) and file_of(layer) == self._file

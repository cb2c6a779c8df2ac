"""Showing an assessment or a study as one group, when Processing loads the output."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
)
from qgis.PyQt.QtCore import QThread

from ..plugin.gui.layers import Group
from ..plugin.gui.refresh import show_or_refresh
from ..plugin.gui.study_layers import show_study
from .features import file_of

_waiting: list[_GroupLoader] = []  # QGIS keeps no reference to the Python side of a post-processor


def assessments_on_the_map() -> list[Path]:
    """From the top down. A comparison has no steps, and is not among them."""
    if QThread.currentThread() != QgsApplication.instance().thread():  # a model that runs must not touch the project
        return []
    layers = (node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers())
    files = (file_of(each) for each in layers if each is not None and each.source().endswith("|layername=steps"))
    return list(dict.fromkeys(filter(None, files)))


def load_as_group(context: QgsProcessingContext, group: Group) -> None:
    _when_loaded(context, group.file, lambda project: show_or_refresh(project, group))


def load_study(context: QgsProcessingContext, file: Path) -> None:
    _when_loaded(context, file.resolve(), lambda project: show_study(project, file))


def _when_loaded(context: QgsProcessingContext, file: Path, show: Callable[[QgsProject], object]) -> None:
    for identifier in context.layersToLoadOnCompletion():
        if Path(identifier).resolve() == file:
            _waiting[:] = [*(loader for loader in _waiting if not loader.done), _GroupLoader(show)]
            context.layerToLoadOnCompletionDetails(identifier).setPostProcessor(_waiting[-1])


class _GroupLoader(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, show: Callable[[QgsProject], object]) -> None:
        super().__init__()
        self._show, self.done = show, False

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        """Replaces the one layer that Processing loaded."""
        project = context.project() or QgsProject.instance()
        project.removeMapLayer(layer.id())
        self._show(project)
        self.done = True

"""The dock's tie to the map: what is selected or under the mouse there, and what the dock lights up."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsMapLayer,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal

from ..results.tables import Place
from .layers import VerdictLayer, select_feature, show_track, verdict_layers
from .marks import Marks

_REACH = 12  # px
_SMALLEST_VIEW = 400.0  # m


class MapLink(QObject):
    layers_changed = pyqtSignal()
    feature_selected = pyqtSignal(object, object)
    """By the user, with any of QGIS's tools: the verdict layer, and the feature."""
    selection_changed = pyqtSignal()
    clicked = pyqtSignal(object)
    pointed = pyqtSignal(object)
    """These two give a point in the map's CRS."""

    def __init__(self, canvas: QgsMapCanvas, parent: QObject) -> None:
        super().__init__(parent)
        self.canvas, self.marks, self._project = canvas, Marks(canvas), QgsProject.instance()
        self.tool = QgsMapToolEmitPoint(canvas)
        self._watched: set[str] = set()
        self._own_selection = ""
        self._selecting = False
        # Waits, since a run to the same file first removes its layers and then adds them again.
        self._settled = QTimer(self, singleShot=True, timeout=self.rescan)
        self.tool.canvasClicked.connect(self._click)
        canvas.xyCoordinates.connect(self._point)
        self._project.layersAdded.connect(self._rescan_soon)
        self._project.layersRemoved.connect(self._rescan_soon)

    @property
    def has_selected(self) -> bool:
        return bool(self._own_selection)

    def layers(self, file: Path | None = None) -> list[VerdictLayer]:
        """From the top of the legend down."""
        return list(verdict_layers((node.layer() for node in self._project.layerTreeRoot().findLayers()), file))

    def top_layer(self, file: Path, structures: bool) -> VerdictLayer | None:
        """The one whose colours the user sees."""
        visible = verdict_layers(self._visible(), file)
        return next((each for each in visible if each.has_structures == structures), None)

    def show_track(self, file: Path, track: str) -> None:
        show_track(self._project, file, track)

    def _visible(self) -> list[QgsMapLayer]:
        """By the layer tree, which the canvas follows only a moment later."""
        root = self._project.layerTreeRoot()
        return [layer for layer in root.layerOrder() if root.findLayer(layer.id()).isVisible()]

    def rescan(self) -> None:
        layers = {each.layer.id(): each.layer for each in self.layers()}
        self._watched &= set(self._project.mapLayers())
        for identifier in layers.keys() - self._watched:
            layers[identifier].selectionChanged.connect(self._follow_selection)
        self._watched |= set(layers)
        self.layers_changed.emit()

    def select(self, file: Path, place: Place, shape: QgsGeometry) -> bool:
        """Whether that feature is on top, so that QGIS paints it in its colour for selections."""
        self.deselect()
        self._selecting = True
        try:
            layer = select_feature(self.layers(file), place, shape.boundingBox()) if place.unit else None
        finally:
            self._selecting = False
        self._own_selection = "" if layer is None else layer.id()
        top = self.top_layer(file, bool(place.structure))
        return top is not None and top.layer is layer

    def deselect(self) -> None:
        """Only what the dock itself selected."""
        layer, self._own_selection = self._project.mapLayer(self._own_selection), ""
        if layer is not None:
            layer.removeSelection()

    def locate(self, point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> tuple[QgsPointXY, float] | None:
        """The point in this CRS, and how far from it a line still counts as hit."""
        transform = QgsCoordinateTransform(self.canvas.mapSettings().destinationCrs(), crs, self._project)
        beside = QgsPointXY(point.x(), point.y() + _REACH * self.canvas.mapUnitsPerPixel())
        try:
            here = transform.transform(point)
            return here, here.distance(transform.transform(beside))
        except QgsCsException:  # the mouse is where that CRS does not reach
            return None

    def bring_into_view(self, shape: QgsGeometry, crs: QgsCoordinateReferenceSystem, zoom: bool) -> None:
        """Without `zoom`, the map moves only if the shape is out of sight."""
        if shape.isNull():
            return
        box = shape.boundingBox()
        margin = max(0.1 * box.width(), 0.1 * box.height(), (_SMALLEST_VIEW - max(box.width(), box.height())) / 2)
        transform = QgsCoordinateTransform(crs, self.canvas.mapSettings().destinationCrs(), self._project)
        with suppress(QgsCsException):
            extent: QgsRectangle = transform.transformBoundingBox(box.buffered(margin if zoom else 1))
            if zoom:
                self.canvas.setExtent(extent)
            elif self.canvas.extent().intersects(extent):
                return
            else:
                self.canvas.setCenter(extent.center())
            self.canvas.refresh()

    def close(self) -> None:
        self._settled.stop()
        self._project.layersAdded.disconnect(self._rescan_soon)
        self._project.layersRemoved.disconnect(self._rescan_soon)
        self.canvas.xyCoordinates.disconnect(self._point)
        for layer in filter(None, map(self._project.mapLayer, self._watched)):
            with suppress(TypeError):  # a project that was opened again has new layers under the old ids
                layer.selectionChanged.disconnect(self._follow_selection)
        self.deselect()
        self.marks.remove()
        self.canvas.unsetMapTool(self.tool)
        sip.delete(self.tool)

    def _rescan_soon(self) -> None:
        self._watched &= set(self._project.mapLayers())
        self._settled.start()

    def _point(self, point: QgsPointXY) -> None:
        self.pointed.emit(QgsPointXY(point))

    def _click(self, point: QgsPointXY, button: Qt.MouseButton) -> None:
        if button == Qt.MouseButton.LeftButton:
            self.clicked.emit(QgsPointXY(point))

    def _follow_selection(self) -> None:
        layer = self.sender()
        if self._selecting or layer is None:
            return
        self.selection_changed.emit()
        if layer.id() == self._own_selection:
            self._own_selection = ""
        if layer.selectedFeatureCount() == 1:  # of several, none stands for the others
            for found in verdict_layers([layer]):
                self.feature_selected.emit(found, layer.getFeature(layer.selectedFeatureIds()[0]))

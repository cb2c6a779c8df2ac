"""The map tool that splits, merges and moves breaks and flips the water side. It only finds out what is meant."""

from __future__ import annotations

from enum import Enum
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent

from ..study.editable.forms import STUDY_PROPERTY
from ..study.layers import SECTIONS, TRAJECTORIES
from .layers import source_of
from .widgets import SELECTED

_REACH = 12  # px


class Edit(Enum):
    SPLIT = "split"
    MERGE = "merge"
    MOVE = "move"
    FLIP = "flip"


class Hit(NamedTuple):
    """A spot on a line of a study, in that layer's CRS."""

    file: Path
    layer: QgsVectorLayer
    feature: QgsFeature
    point: QgsPointXY

    @property
    def table(self) -> str:
        return source_of(self.layer)[1]

    def text(self, field: str) -> str:
        return str(self.feature[field] or "") if self.feature.fields().lookupField(field) >= 0 else ""


class BreakTool(QgsMapTool):
    asked = pyqtSignal(object, object)
    """The hit, and for a move the point to which it goes."""
    missed = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.edit = Edit.SPLIT
        self._held: Hit | None = None
        self._pressed_at = QgsPointXY()
        self._cursor_mark = self._marker(QgsVertexMarker.IconType.ICON_X)
        self._held_mark = self._marker(QgsVertexMarker.IconType.ICON_BOX)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        hit = self._hit(event.mapPoint(), at_end=self._held is None and self.edit in (Edit.MERGE, Edit.MOVE))
        self._mark(self._cursor_mark, hit)

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.edit is Edit.MOVE and self._held is None:
            self._held, self._pressed_at = self._hit(event.mapPoint(), at_end=True), event.mapPoint()
            self._mark(self._held_mark, self._held)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        """A break is dragged, or picked up with one click and put down with the next."""
        if event.button() != Qt.MouseButton.LeftButton:
            self.let_go()
            return
        if self._held is not None and event.mapPoint().distance(self._pressed_at) <= 3 * self._pixel():
            return
        hit, held = self._hit(event.mapPoint(), at_end=self.edit is Edit.MERGE), self._held
        self.let_go()
        if hit is None or (self.edit is Edit.MOVE and held is None):
            self.missed.emit()
        else:
            self.asked.emit(held or hit, hit.point)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.let_go()

    def deactivate(self) -> None:
        self.let_go()
        super().deactivate()

    def let_go(self) -> None:
        self._held = None
        self._cursor_mark.hide()
        self._held_mark.hide()

    def remove(self) -> None:
        self.canvas().unsetMapTool(self)
        for marker in (self._cursor_mark, self._held_mark):
            self.canvas().scene().removeItem(marker)
            sip.delete(marker)
        sip.delete(self)

    def _hit(self, point: QgsPointXY, at_end: bool) -> Hit | None:
        """Of divisions on top of each other: that of a selected section, else the one for every track."""
        table, found = (TRAJECTORIES if self.edit is Edit.FLIP else SECTIONS).name, []
        for layer in QgsProject.instance().layerTreeRoot().layerOrder():
            file, name = source_of(layer)
            is_wanted = self._held is None or layer is self._held.layer
            if file is not None and name == table and layer.customProperty(STUDY_PROPERTY) and is_wanted:
                found += self._hits_in(file, layer, point, at_end)

        def rank(hit: Hit) -> tuple[bool, bool, bool, float]:
            distance = self.toMapCoordinates(hit.layer, hit.point).distance(point)
            is_selected = hit.feature.id() in hit.layer.selectedFeatureIds()
            return hit.layer not in self.canvas().layers(), not is_selected, bool(hit.text("track")), distance

        if not found:
            return None
        best = min(found, key=rank)
        division = [each for each in found if each.layer is best.layer and each.text("track") == best.text("track")]
        return min(division, key=lambda hit: rank(hit)[-1])

    def _hits_in(self, file: Path, layer: QgsVectorLayer, point: QgsPointXY, at_end: bool) -> list[Hit]:
        try:
            here = self.toLayerCoordinates(layer, point)
            beside = self.toLayerCoordinates(layer, QgsPointXY(point.x(), point.y() + _REACH * self._pixel()))
        except QgsCsException:  # the mouse is where that CRS does not reach
            return []
        reach, spot, hits = here.distance(beside), QgsGeometry.fromPointXY(here), []
        for feature in layer.getFeatures(QgsFeatureRequest(spot.boundingBox().buffered(reach))):
            shape = feature.geometry()
            if vertices := list(shape.vertices()):
                ends = [QgsPointXY(vertices[0]), QgsPointXY(vertices[-1])]
                near = ends if at_end else [shape.nearestPoint(spot).asPoint()]
                hits += [Hit(file, layer, feature, each) for each in near if each.distance(here) <= reach]
        return hits

    def _pixel(self) -> float:
        return self.canvas().mapUnitsPerPixel()

    def _marker(self, shape: int) -> QgsVertexMarker:
        marker = QgsVertexMarker(self.canvas())
        marker.setIconType(shape)
        marker.setColor(QColor(SELECTED))
        marker.setIconSize(16)
        marker.setPenWidth(3)
        marker.hide()
        return marker

    def _mark(self, marker: QgsVertexMarker, hit: Hit | None) -> None:
        if hit is not None:
            marker.setCenter(self.toMapCoordinates(hit.layer, hit.point))
        marker.setVisible(hit is not None)

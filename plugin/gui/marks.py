"""What the dock draws on the map."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsLineSymbol, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QColor

from .widgets import SELECTED

_LINE, _POINT = QgsWkbTypes.GeometryType.LineGeometry, QgsWkbTypes.GeometryType.PointGeometry
_GLOW = QColor(0, 120, 255, 80)
_CLEAR = QColor(0, 0, 0, 0)
_RAIL_OFFSET, _COVER_WIDTH = 2.2, 2.4  # mm


class Marks:
    """The selection is an outline, so that the category's colour stays in sight."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.selection, self.glow, self.spot = (QgsRubberBand(canvas, _LINE) for _ in range(3))
        for band, size, width, stroke, fill in (
            (self.selection, 30, 3, QColor(SELECTED), _CLEAR),
            (self.glow, 22, 18, _GLOW, _GLOW),
            (self.spot, 10, 2, QColor("white"), QColor(SELECTED)),
        ):
            band.setIcon(QgsRubberBand.IconType.ICON_CIRCLE)
            band.setIconSize(size)
            band.setWidth(width)
            band.setStrokeColor(stroke)
            band.setFillColor(fill)
        self._selected = QgsGeometry(), QgsCoordinateReferenceSystem()
        # A band keeps the CRS, and the margin in map units, that the map had when it was drawn.
        canvas.scaleChanged.connect(self._redraw)
        canvas.destinationCrsChanged.connect(self._redraw)

    def select(self, shape: QgsGeometry, crs: QgsCoordinateReferenceSystem, cover: str = "") -> None:
        """`cover` is a colour to paint over QGIS's yellow for selected features, which reads as a category."""
        is_point = shape.type() == _POINT
        self.selection.setSymbol(None if is_point else _rails(cover))
        self.selection.setFillColor(QColor(cover) if cover and is_point else _CLEAR)
        self._selected = shape, crs
        self._redraw()

    def hover(self, shape: QgsGeometry, spot: QgsGeometry, crs: QgsCoordinateReferenceSystem) -> None:
        _put(self.glow, shape, crs)
        _put(self.spot, spot, crs)

    def clear_hover(self) -> None:
        self.glow.reset()
        self.spot.reset()

    def clear(self) -> None:
        self.select(QgsGeometry(), QgsCoordinateReferenceSystem())
        self.clear_hover()

    def remove(self) -> None:
        self._canvas.scaleChanged.disconnect(self._redraw)
        self._canvas.destinationCrsChanged.disconnect(self._redraw)
        for band in (self.selection, self.glow, self.spot):
            self._canvas.scene().removeItem(band)
            sip.delete(band)

    def _redraw(self) -> None:
        _put(self.selection, *self._selected)


def _put(band: QgsRubberBand, shape: QgsGeometry, crs: QgsCoordinateReferenceSystem) -> None:
    if shape.isNull():
        band.reset()
    else:
        band.setToGeometry(shape, crs)


def _rails(cover: str) -> QgsLineSymbol:
    lines = [("white", 1.3, side * _RAIL_OFFSET) for side in (-1, 1)]
    lines += [(SELECTED, 0.7, side * _RAIL_OFFSET) for side in (-1, 1)]
    if cover:
        lines.append((cover, _COVER_WIDTH, 0))
    first, *others = (
        QgsLineSymbol.createSimple({"color": colour, "width": str(width), "offset": str(offset), "capstyle": "flat"})
        for colour, width, offset in lines
    )
    for other in others:
        first.appendSymbolLayer(other.symbolLayer(0).clone())
    return first

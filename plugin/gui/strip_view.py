"""The strip chart as a widget: hover, click, zoom, drag and arrow keys."""

from __future__ import annotations

from qgis.PyQt.QtCore import QEvent, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPen, QPixmap, QWheelEvent
from qgis.PyQt.QtWidgets import QApplication, QToolTip, QWidget

from ..language import tr
from ..report.pictures.palette import meaning_of
from ..report.strip import LEFT, RIGHT, TOP, Band, Cell, Span, Strip
from ..results.tables import Place, with_note
from .widgets import SELECTED, rendered, tip
from .wording import place_name, stretch, track_name

_SHORTEST_VIEW = 50.0  # m
_CURSOR = QColor(0, 70, 200, 110)  # the labels show through it
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class StripView(QWidget):
    hovered = pyqtSignal(object, object)
    """The cell and the chainage under the mouse; either may be None."""
    clicked = pyqtSignal(object)
    """A cell; one without a section or structure stands for a stretch of the combined verdict."""
    named = pyqtSignal(object)
    """The place of a band whose name was clicked."""
    double_clicked = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(mouseTracking=True, minimumWidth=LEFT + RIGHT + 120, accessibleName=tr("Strip chart"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.strip: Strip | None = None
        self.cursor_at: float | None = None
        self._view, self._selected = (0.0, 1.0), Place("")
        self._drawn: tuple[tuple[Span, float], QPixmap] | None = None
        self._pressed: tuple[int, Span] | None = None
        self._dragged = False

    @property
    def span(self) -> Span:
        return Span(*self._view, self.width())

    def show_strip(self, strip: Strip | None) -> None:
        self.strip, self._drawn, self.cursor_at = strip, None, None
        self._view = 0.0, 1.0 if strip is None else strip.length
        self.setMinimumHeight(0 if strip is None else int(strip.height))
        self.update()

    def show_selected(self, place: Place) -> None:
        self._selected = place
        found = self._selected_cell()
        if found is not None and not self.span.shows(found[1]):
            length = self._view[1] - self._view[0]
            self._look_at((found[1].start + found[1].end - length) / 2, length)
        self.update()

    def show_cursor(self, chainage: float | None) -> None:
        if chainage != self.cursor_at:
            self.cursor_at = chainage
            self.update()

    def zoom(self, factor: float, around: float | None = None) -> None:
        """Around the selection, unless a chainage is given."""
        if self.strip is None:
            return
        (start, end), found = self._view, self._selected_cell()
        if around is None:
            around = (start + end if found is None else found[1].start + found[1].end) / 2
        length = min(max((end - start) / factor, _SHORTEST_VIEW), self.strip.length)
        self._look_at(around - length * min(max((around - start) / (end - start), 0), 1), length)

    def rectangle_of(self, place: Place) -> QRectF | None:
        """Around a section, a structure or a band's name."""
        for band in self.strip.bands if self.strip is not None else ():
            if band.track == place.track and not place.unit:
                return QRectF(2, band.top, LEFT - 4, band.height)
            for cell in (each for each in _cells(band) if each.place == place and self.span.shows(each)):
                left, right = self.span.sides(cell)
                margin = 9 if place.structure else 0.5
                return QRectF(left - margin, band.top, right - left + 2 * margin, band.height)
        return None

    def paintEvent(self, event: QEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("white"))
        if self.strip is not None:
            key = self.span, self.devicePixelRatioF()
            if self._drawn is None or self._drawn[0] != key:
                self._drawn = key, rendered(self.strip.svg(self.span), key[1])
            painter.drawPixmap(0, 0, self._drawn[1])
            if self.cursor_at is not None and self._view[0] <= self.cursor_at <= self._view[1]:
                x = self.span.x(self.cursor_at)
                painter.setPen(QPen(_CURSOR, 1))
                painter.drawLine(QPointF(x, TOP - 14), QPointF(x, self.strip.bottom))
            if (rectangle := self.rectangle_of(self._selected)) is not None:
                _frame(painter, rectangle)
        painter.end()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self.describe(event.pos().x(), event.pos().y())), self)
            return True
        return bool(super().event(event))

    def describe(self, x: float, y: float) -> str:
        if self.strip is None or (band := self.strip.band_at(y)) is None:
            return ""
        if (cell := self.strip.cell_at(self.span, x, y)) is None:
            return track_name(band.track) if band.track else tr("Combined verdict")
        name = place_name(cell.place) if cell.place.track or cell.place.unit else tr("Combined verdict")
        meaning = with_note(
            meaning_of(self.strip.framework, cell.category), tr("provisional") if cell.provisional else ""
        )
        meaning += f" · {tr('doubt')}" if cell.doubted else ""
        return f"{name} · km {stretch(cell.start, cell.end)} · {meaning}"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = (event.pos().x(), self.span), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.strip is None:
            return
        x, y = event.pos().x(), event.pos().y()
        if self._pressed is not None:
            first, span = self._pressed
            is_zoomed = span.end - span.start < self.strip.length
            self._dragged |= is_zoomed and abs(x - first) >= QApplication.startDragDistance()
            if self._dragged:
                self._look_at(span.start + span.chainage(first) - span.chainage(x), span.end - span.start)
        self.show_cursor(self.span.chainage(x) if LEFT <= x <= self.width() - RIGHT else None)
        self.hovered.emit(self.strip.cell_at(self.span, x, y), self.cursor_at)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if self.strip is None or pressed is None or self._dragged:
            return
        x, y = event.pos().x(), event.pos().y()
        if (cell := self.strip.cell_at(self.span, x, y)) is not None:
            self.clicked.emit(cell)
        elif x < LEFT and (band := self.strip.band_at(y)) is not None:
            self.named.emit(Place(self.strip.trajectory, band.track))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()

    def leaveEvent(self, event: QEvent) -> None:
        self.show_cursor(None)
        self.hovered.emit(None, None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.5 ** (event.angleDelta().y() / 120), self.span.chainage(event.position().x()))
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.strip is None or event.key() not in _ARROWS:
            super().keyPressEvent(event)
            return
        (along, down), bands = _ARROWS[event.key()], self.strip.bands[1:]
        if (found := self._selected_cell()) is None:
            if bands:
                self.clicked.emit(_cells(bands[0])[0])
            return
        band, cell = found
        cells = _cells(bands[min(max(bands.index(band) + down, 0), len(bands) - 1)])
        middle = (cell.start + cell.end) / 2
        if along:
            self.clicked.emit(cells[min(max(cells.index(cell) + along, 0), len(cells) - 1)])
        else:
            self.clicked.emit(min(cells, key=lambda each: max(each.start - middle, middle - each.end, 0)))

    def _selected_cell(self) -> tuple[Band, Cell] | None:
        bands = self.strip.bands[1:] if self.strip is not None else []
        own = (band for band in bands if band.track == self._selected.track)
        return next(((band, cell) for band in own for cell in _cells(band) if cell.place == self._selected), None)

    def _look_at(self, start: float, length: float) -> None:
        if self.strip is not None:
            start = max(min(start, self.strip.length - length), 0)
            self._view = start, start + length
            self.update()


def _frame(painter: QPainter, around: QRectF) -> None:
    """Its sides are thin: one that hid the first stroke of IIv would show a better category."""
    for y in (around.top() - 2, around.bottom() - 1):
        painter.fillRect(QRectF(around.left() - 3, y - 1, around.width() + 6, 5), QColor("white"))
        painter.fillRect(QRectF(around.left() - 2, y, around.width() + 4, 3), QColor(SELECTED))
    painter.setPen(QPen(QColor(SELECTED), 1))
    painter.drawRect(around)


def _cells(band: Band) -> list[Cell]:
    return sorted([*band.stretches, *band.structures], key=lambda cell: cell.start)

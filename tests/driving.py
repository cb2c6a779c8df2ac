"""Mouse and keyboard for the dock, for scripts that run in QGIS's own window."""

import time

import qgis.utils
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLineEdit

LEFT, NO_BUTTON, NO_KEY = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
_TRY = 2


def wait(milliseconds=20):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(condition, seconds=120):
    end = time.monotonic() + seconds
    wait()
    while not condition():
        if time.monotonic() > end:
            raise TimeoutError(f"still waiting after {seconds} s")
        wait()


def desktop():
    return qgis.utils.plugins["dijktoets"].desktop


def dock():
    return desktop().dock


def settle():
    wait_until(lambda: not (dock().runs.worker.is_busy or dock().details.trial.worker.is_busy))


def click(widget, position):
    QTest.mouseClick(widget, LEFT, NO_KEY, position)
    wait()


def hover(widget, position):
    """As an event, since the real pointer gives none without a window manager."""
    QApplication.sendEvent(widget, QMouseEvent(QEvent.Type.MouseMove, QPointF(position), NO_BUTTON, NO_BUTTON, NO_KEY))


def in_chart(track, chainage):
    """No track: the combined verdict."""
    view = dock().overview.strip
    band = next(each for each in view.strip.bands if each.track == track)
    return QPoint(round(view.span.x(chainage)), round(band.top + band.height / 2))


def on_map(point):
    pixel = qgis.utils.iface.mapCanvas().getCoordinateTransform().transform(point)
    return QPoint(round(pixel.x()), round(pixel.y()))


def click_row(listing, index):
    click(listing.viewport(), listing.visualItemRect(listing.topLevelItem(index)).center())


def show(page):
    dock().details.tabs.setCurrentWidget(page)
    settle()
    return page


def type_input(name, words):
    table = dock().details.trial.inputs
    item = table.item(table.names.index(name), _TRY)
    table.setCurrentItem(item)
    table.editItem(item)
    editor = next(each for each in table.findChildren(QLineEdit) if each.isVisible())
    editor.clear()
    QTest.keyClicks(editor, words)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    settle()

"""Mouse and keyboard for the dock, for scripts that run in QGIS's own window."""

import json
import os
import sys
import time
import traceback

import qgis.utils
from qgis.core import QgsApplication
from qgis.gui import QgsAttributeForm, QgsEditorWidgetWrapper
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QDialogButtonBox, QLineEdit, QTableView, QTabWidget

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
    wait(50)
    busy = (dock().runs, dock().details.trial.worker, dock().editing.freshness.worker)
    wait_until(lambda: not any(each.is_busy for each in busy))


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


def press(button):
    click(button, button.rect().center())


def fill(form, **values):
    """Types into a stored form, or chooses from its lists, as far as the fields can be reached in some tab."""
    for name, value in values.items():
        wrappers = (each for each in form.findChildren(QgsEditorWidgetWrapper) if each.layer() is form.layer())
        widget = {each.field().name(): each for each in wrappers}[name].widget()
        reveal(widget)
        assert widget.isVisible(), f"{name} is hidden"
        assert widget.isEnabled(), f"{name} cannot be changed"
        if isinstance(widget, QComboBox):
            assert widget.findData(value) >= 0, f"{name} does not offer {value}"
            widget.setCurrentIndex(widget.findData(value))
        else:
            widget.selectAll()
            widget.insert(str(value))
        wait(1)


def reveal(widget):
    page = widget
    while (parent := page.parentWidget()) is not None:
        if isinstance(parent.parentWidget(), QTabWidget) and parent.parentWidget().indexOf(page) >= 0:
            parent.parentWidget().setCurrentWidget(page)
        page = parent
    wait(1)


def tab(title):
    """Of the open form."""
    from dijktoets.plugin.gui.study_form import forms_in

    tabs = dock().editing.form.tabs
    tabs.setCurrentIndex([tabs.tabText(index) for index in range(tabs.count())].index(title))
    page = tabs.currentWidget()
    if isinstance(page, QgsAttributeForm) or title == "Loads":
        wait(50)
        return page
    wait_until(lambda: any(each.feature().isValid() for each in forms_in(page)), 5)
    return forms_in(page)[0]


def type_loads(page, levels):
    """By return period, into the cells of the form's table."""
    view = page.findChild(QTableView)
    shown = [column for column in range(view.model().columnCount()) if not view.isColumnHidden(column)]
    titles = {view.model().headerData(column, Qt.Orientation.Horizontal).split(" [")[0]: column for column in shown}
    for row, cells in enumerate(levels.items()):
        for title, value in zip(("Return period", "Water level"), cells):
            view.setCurrentIndex(index := view.model().index(row, titles[title]))
            view.edit(index)
            QTest.keyClicks(editor := view.indexWidget(index), str(value))
            QTest.keyClick(editor, Qt.Key.Key_Return)
            wait()


def save_form():
    form = dock().editing.form
    press(form.buttons.button(QDialogButtonBox.StandardButton.Save))
    assert dock().editing.form is None, form.messages.currentItem().text()
    settle()


def _editing():
    plugin = qgis.utils.plugins.get("dijktoets")
    return plugin and plugin.desktop and dock() and dock().editing


def dismiss_dialog(errors):
    """Or the test would wait for an answer."""
    if (dialog := QApplication.activeModalWidget()) is not None and dialog is not getattr(_editing(), "form", None):
        errors.append(f"a dialog opened: {dialog.windowTitle()}")
        dialog.close()


def _run(steps, file):
    report, errors = {}, []
    sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
    QgsApplication.messageLog().messageReceived.connect(
        lambda message, tag, _: errors.append(message) if tag in ("Dijktoets", "Python error") else None
    )
    QTimer(qgis.utils.iface.mainWindow(), timeout=lambda: dismiss_dialog(errors)).start(1000)
    qgis.utils.iface.mainWindow().resize(1400, 1000)
    for each in steps:
        start = time.monotonic()
        try:
            each()
            wait()
        except Exception:
            errors.append(traceback.format_exc())
        if errors:
            qgis.utils.iface.mainWindow().grab().save(str(file.with_name(f"{each.__name__}.png")))
            if form := getattr(_editing(), "form", None):
                form.done(0)
        report[each.__name__] = {"errors": list(errors), "seconds": round(time.monotonic() - start, 1)}
        errors.clear()
    file.write_text(json.dumps(report))
    os._exit(0)  # closing the window would ask whether to save the project


def run_steps(steps, file):
    """Reports each one's errors to `file`, with a picture of the window where there are any."""
    QTimer.singleShot(0, lambda: _run(steps, file))

"""The pages that explain one verdict: its steps, and its pictures."""

from __future__ import annotations

from html import escape

from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtWidgets import QLabel, QScrollArea, QTextBrowser, QWidget

from ..language import tr, tr_message
from ..report.explaining import of_cross_section, steps_html
from ..report.pictures.choosing import Picture, pictures_of
from ..results.doubts import doubt_of
from ..results.result_file import Record
from ..results.tables import text
from .widgets import column, combo, rendered
from .wording import doubt_chip

_PAPER = "background: white; color: #222222"  # the tables and pictures have fixed colours, also in a dark theme
_SMALLEST = 340, 200  # px


class StepsPage(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False, styleSheet=f"QTextBrowser {{ {_PAPER} }}")

    def show_record(self, record: Record, cross_section: str) -> None:
        reason = escape(tr_message(text(record.verdict["reason"])))
        steps = of_cross_section(record.steps, cross_section)
        table = steps_html(steps, record.track_steps, True) if len(steps) else escape(tr("This verdict has no steps."))
        self.setHtml(_doubt_html(doubt_of(record.verdict)) + (f"<p>{reason}</p>" if reason else "") + table)


class PicturePage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.choice = combo(tr("Picture"))
        self.picture = QLabel(wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter, textFormat=Qt.TextFormat.PlainText)
        self.picture.setStyleSheet(_PAPER)
        self._scroller = QScrollArea()
        self._scroller.setWidget(self.picture)
        self._scroller.installEventFilter(self)
        self._pictures: list[Picture] = []
        self._wanted = ""
        self.setLayout(column(self.choice, self._scroller))
        self.layout().setContentsMargins(2, 2, 2, 2)
        self.choice.activated.connect(self._choose)

    def show_record(self, record: Record, cross_section: str) -> None:
        """The kind of picture that the user chose last stays chosen."""
        self._pictures = pictures_of(record, cross_section)
        titles = [each.title for each in self._pictures]
        self.choice.clear()
        self.choice.addItems(titles)
        self.choice.setVisible(bool(titles))
        self.choice.setCurrentIndex(next((n for n, each in enumerate(self._pictures) if each.kind == self._wanted), 0))
        self._draw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._draw()
        return False

    def _choose(self, index: int) -> None:
        self._wanted = self._pictures[index].kind
        self._draw()

    def _draw(self) -> None:
        room = self._scroller.maximumViewportSize()
        if not self._pictures:
            self.picture.setText(tr("There is no picture of this verdict."))
            self.picture.resize(room)
            return
        svg, ratio = self._pictures[self.choice.currentIndex()].svg, self.devicePixelRatioF()
        width, height = max(room.width(), _SMALLEST[0]), max(room.height(), _SMALLEST[1])
        drawn = rendered(svg(width, height), ratio)
        if drawn.height() / ratio > room.height() + 1:
            drawn = rendered(svg(width - self._scroller.verticalScrollBar().sizeHint().width(), height), ratio)
        self.picture.setPixmap(drawn)
        self.picture.resize(drawn.size() / ratio)


def _doubt_html(doubt: str) -> str:
    if not doubt:
        return ""
    lines = "<br>".join(map(escape, tr_message(doubt).split("\n")))
    advice = escape(tr("Correct the input, or set confirmed on its row."))
    return f"<p>{doubt_chip(tr('doubt'))} {lines}<br><i>{advice}</i></p>"

"""The line in the dock that says when the colours are not those of the inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QFrame, QPushButton

from ..analyses.what_if.again import changed_inputs
from ..language import tr
from ..problems import abridged
from ..progress import Progress
from ..results.result_file import ResultFile
from .refresh import mark_out_of_date, reload
from .runs import Runs
from .widgets import label, row
from .worker import Worker

_AMBER = "#Freshness { background: #ffe9b0; } QLabel { color: black; }"


class Freshness(QFrame):
    """It looks again after each run, and whenever the user returns from another program."""

    def __init__(self, runs: Runs) -> None:
        super().__init__(visible=False, objectName="Freshness", styleSheet=_AMBER)
        self.worker, self.words, self.save = Worker(self), label(), QPushButton(tr("Save the edits"))
        self._runs = runs
        self._result: ResultFile | None = None
        self._changed: list[str] = []
        self._unsaved: list[str] = []
        self.setLayout(row(self.words, self.save, grows=self.words))
        self.layout().setContentsMargins(6, 2, 2, 2)
        self.worker.failed.connect(self._show_failure)
        runs.worker.busy_changed.connect(self.check)
        QApplication.instance().applicationStateChanged.connect(self._follow_application)

    def shut(self) -> None:
        QApplication.instance().applicationStateChanged.disconnect(self._follow_application)
        self._result = None
        self.worker.close()

    def show_result(self, result: ResultFile | None) -> None:
        self._result, self._changed = result, []
        self.check()

    def show_unsaved(self, layers: list[str]) -> None:
        self._unsaved = layers
        self._say()

    def check(self) -> None:
        self.worker.cancel()
        self._say()
        # A result that does not name its files cannot be held against them.
        if (result := self._result) is not None and result.study and not self._runs.is_busy:

            def work(progress: Progress) -> Iterator[Callable[[], None]]:
                yield partial(self._show_changed, changed_inputs(ResultFile(result.path)))

            self.worker.start(work)

    def _follow_application(self, state: Qt.ApplicationState) -> None:
        if state == Qt.ApplicationState.ApplicationActive and not self.worker.is_busy:
            self.check()

    def _show_failure(self, message: str) -> None:
        self._show_changed([message])

    def _show_changed(self, sentences: list[str]) -> None:
        self._changed = sentences
        if self._result is not None and not self._result.is_current():  # another program wrote it, or a cancelled run
            reload(QgsProject.instance(), self._result.path)
            self._runs.refreshed.emit(self._result.path)
            return
        if self._result is not None:
            mark_out_of_date(QgsProject.instance(), self._result.path, bool(sentences))
        self._say()

    def _say(self) -> None:
        sentences = [tr("These colours are out of date."), *self._changed[:3]] if self._changed else []
        if self._unsaved:
            unsaved = tr("Edits to {layers} are not saved, and do not count yet.")
            sentences.append(unsaved.format(layers=abridged(self._unsaved, 3)))
        self.words.setText(" ".join(sentences))
        self.save.setVisible(bool(self._unsaved))
        self.setVisible(bool(sentences))

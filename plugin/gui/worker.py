"""Calculations beside the window, so that QGIS stays responsive."""

from __future__ import annotations

import threading
import traceback
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue

from qgis.core import QgsMessageLog
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..analyses.what_if.stored_study import Refused
from ..environment import MissingPackage
from ..language import tr, tr_message
from ..problems import InputError, OutputError
from ..progress import Cancelled, Progress
from ..results.result_file import UnreadableResult

Work = Callable[[Progress], Iterable[Callable[[], None]]]
"""Runs aside, and yields what is to be done in the window."""
_POLL_MILLISECONDS = 25


@dataclass
class _Job:
    cancelled: threading.Event = field(default_factory=threading.Event)
    for_the_window: SimpleQueue[Callable[[], None]] = field(default_factory=SimpleQueue)
    share: float = 0.0

    def progress(self, share: float, stage: str) -> None:
        if self.cancelled.is_set():
            raise Cancelled
        self.share = share


class Worker(QObject):
    """One job at a time: a new one cancels the last, whose results then never arrive.

    It uses a Python thread, since pyproj crashes QGIS 3.40 in a reused thread of Qt's.
    """

    failed = pyqtSignal(str)
    progressed = pyqtSignal(int)
    busy_changed = pyqtSignal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._executor = ThreadPoolExecutor(1, "dijktoets")
        self._job: _Job | None = None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS, timeout=self._deliver)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def start(self, work: Work) -> None:
        self.cancel()
        self._job = _Job()
        self._executor.submit(self._run, work, self._job)
        self._timer.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancelled.set()
            self._job = None
            self._timer.stop()
            self.busy_changed.emit(False)

    def close(self) -> None:
        self.cancel()
        self._executor.shutdown(cancel_futures=True)

    def _run(self, work: Work, job: _Job) -> None:
        try:
            job.progress(0, "")
            for action in work(job.progress):
                job.for_the_window.put(action)
        except Cancelled:
            return
        except (Refused, UnreadableResult) as error:
            job.for_the_window.put(partial(self._fail, str(error)))
        except (InputError, OutputError, MissingPackage) as error:
            job.for_the_window.put(partial(self._fail, tr_message(str(error))))
        except Exception as error:  # in this thread it would otherwise vanish, and the dock would wait forever
            message = tr("Unexpected error: {cause}. The log has the details.").format(cause=error)
            job.for_the_window.put(partial(self._fail, message, traceback.format_exc()))
        job.for_the_window.put(self.cancel)

    def _fail(self, message: str, details: str = "") -> None:
        if details:
            QgsMessageLog.logMessage(details, "Dijktoets")
        self.failed.emit(message)

    def _deliver(self) -> None:
        while self._job is not None and not self._job.for_the_window.empty():
            self._job.for_the_window.get()()
        if self._job is not None:
            self.progressed.emit(round(100 * self._job.share))

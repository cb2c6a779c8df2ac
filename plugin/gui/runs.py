"""The dock's whole runs, each of which ends in an assessment on the map."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QProgressBar, QPushButton, QWidget

from ..analyses.what_if.again import Session
from ..analyses.what_if.save import keep, table_beside
from ..analyses.what_if.stored_study import sources_of
from ..analyses.what_if.trial import Change, Trial
from ..assessment.run import run_study
from ..environment import ROOT
from ..execution.cache import users_folder
from ..execution.workers import Workers
from ..language import tr
from ..problems import Problems
from ..progress import Progress, part_of
from ..results.assessment import read_assessment
from ..results.result_file import ResultFile
from ..study.editable.converting import make_converted
from ..study.options import MapOptions
from . import refresh
from .layers import Group, group_of, replace_group
from .study_files import example_copy, result_beside, study_of
from .study_layers import show_study
from .widgets import label, row
from .worker import Work, Worker

EXAMPLE = ROOT / "resources" / "example"
_Actions = Iterator[Callable[[], None]]


class Runs(QWidget):
    """Also the bar that shows their progress. They take turns."""

    finished = pyqtSignal(object, object, str)
    """The new file, the place to select if there is one, and what to tell the user."""
    refreshed = pyqtSignal(object)
    """The file that was assessed again."""

    def __init__(self) -> None:
        super().__init__(visible=False)
        self.worker, self._title, bar = Worker(self), label(), QProgressBar()
        self._project = QgsProject.instance()
        self._waiting: dict[Path, tuple[str, Work]] = {}
        self._running: Path | None = None
        # Only one is kept, since each holds a whole study.
        self._session = lru_cache(maxsize=1)(lambda file: Session(Workers.of(None, users_folder())))
        self._next = QTimer(self, singleShot=True, timeout=self._start_next)
        self._title.setWordWrap(False)
        self.setLayout(row(self._title, bar, QPushButton(tr("Cancel"), clicked=self.cancel), grows=bar))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.worker.busy_changed.connect(self._follow_worker)
        self.worker.progressed.connect(bar.setValue)
        self._project.cleared.connect(self.cancel)

    @property
    def is_busy(self) -> bool:
        return self.worker.is_busy or bool(self._waiting)

    def is_due(self, file: Path) -> bool:
        return file == self._running or file in self._waiting

    def cancel(self) -> None:
        self._waiting.clear()
        self.worker.cancel()

    def shut(self) -> None:
        self._project.cleared.disconnect(self.cancel)
        self._waiting.clear()
        self.worker.close()

    def open_example(self) -> None:
        study = example_copy()
        told = tr("This is your own copy of the example, as you left it. Delete {folder} to start afresh.")
        told = told.format(folder=study.parent) if study.exists() else ""

        def work(progress: Progress) -> _Actions:
            if not study.exists():
                make_converted([EXAMPLE], study, MapOptions(), Problems(), part_of(progress, 0, 0.2))
            yield from self._opening(study, part_of(progress, 0.2, 1), told)

        self._start(study, tr("Assessing the example"), work)

    def open_study(self, study: Path) -> None:
        """With the assessment that lies beside it, or else a first one."""
        if not self.is_due(study):
            self._start(study, tr("Assessing {file}").format(file=study.name), partial(self._opening, study))

    def convert(self, result: ResultFile) -> None:
        proposed = result.path.with_name(f"{result.path.stem}-{tr('study')}.gpkg")
        if (study := self._ask_name(tr("Convert the study to one file"), proposed)) is None:
            return

        def work(progress: Progress) -> _Actions:
            options = MapOptions(**result.options)
            make_converted(sources_of(result), study, options, Problems(), part_of(progress, 0, 0.3))
            told = tr("From now on, edit {file}. The files that it was made from stay as they are.")
            yield from self._opening(study, part_of(progress, 0.3, 1), told.format(file=study.name), result)

        self._start(study, tr("Converting the study"), work)

    def assess_again(self, file: Path) -> None:
        selected = refresh.selections(self._project, file)

        def work(progress: Progress) -> _Actions:
            result = ResultFile(file)
            before = refresh.contents(file)
            self._session(file).assess_again(result, progress, Problems())
            shown = None if refresh.contents(file) == before else Group.of(read_assessment(file), file)
            yield partial(self._refresh, file, shown, selected)

        self._start(file, tr("Assessing again"), work)

    def keep(self, result: ResultFile, trial: Trial, changes: Sequence[Change]) -> None:
        proposed = result.path.with_name(f"{result.path.stem}-{tr('trial')}.gpkg")
        if (target := self._ask_name(tr("Keep as a new assessment"), proposed)) is None:
            return
        told = tr("Wrote {file} and the changed table {table}.")
        told = told.format(file=target.name, table=table_beside(target, trial).name)

        def work(progress: Progress) -> _Actions:
            group = Group.of(keep(result, trial, changes, target, progress), target)
            yield partial(replace_group, QgsProject.instance(), result.path, group)
            yield partial(self.finished.emit, group.file, trial.place, told)

        self._start(target, tr("Assessing the changed study"), work)

    def _ask_name(self, title: str, proposed: Path) -> Path | None:
        name, _ = QFileDialog.getSaveFileName(self, title, str(proposed), "GeoPackage (*.gpkg)")
        if not name:
            return None
        target = Path(name if name.lower().endswith(".gpkg") else f"{name}.gpkg")
        if target != Path(name) and target.exists():  # the dialog asked about another name
            self.worker.failed.emit(tr("{file} exists. Choose another name.").format(file=target.name))
            return None
        return target.resolve()

    def _opening(self, study: Path, progress: Progress, told: str = "", like: ResultFile | None = None) -> _Actions:
        yield partial(self._show_study, study)
        target = result_beside(study)
        if target.exists() and like is None and study_of(target) == study:
            assessment = read_assessment(target)
        else:
            like = like or (ResultFile(target) if target.exists() else None)
            framework, options = ("wbi2017", {}) if like is None else (like.framework, like.options)
            fragility = study == example_copy() if like is None else like.has_fragility
            share = part_of(progress, 0, 0.7)
            assessment = run_study([study], framework, None, MapOptions(**options), Problems(), share, True, fragility)
            assessment.write(target, part_of(progress, 0.7, 1))
        note = tr("made-up data") if study == example_copy() else ""
        yield partial(self._show_assessment, Group.of(assessment, target)._replace(note=note), told)

    def _show_study(self, study: Path) -> None:
        group = show_study(self._project, study)
        if not self._project.crs().isValid() and group.findLayers():
            self._project.setCrs(group.findLayers()[0].layer().crs())

    def _show_assessment(self, shown: Group, told: str) -> None:
        refresh.show_or_refresh(self._project, shown)
        self.finished.emit(shown.file, None, told)

    def _refresh(self, file: Path, shown: Group | None, selected: refresh.Selections) -> None:
        if shown is None or group_of(self._project, file) is None:
            refresh.reload(self._project, file)
        else:
            refresh.show_or_refresh(self._project, shown)
        refresh.mark_out_of_date(self._project, file, file in self._waiting)
        refresh.select_again(self._project, selected)
        self.refreshed.emit(file)

    def _start(self, file: Path, title: str, work: Work) -> None:
        self._waiting[file] = title, work
        self._start_next()

    def _start_next(self) -> None:
        if self._waiting and not self.worker.is_busy:
            self._running = next(iter(self._waiting))
            title, work = self._waiting.pop(self._running)
            self._title.setText(title)
            self.worker.start(work)

    def _follow_worker(self, is_busy: bool) -> None:
        self.setVisible(is_busy)
        if not is_busy:
            self._running = None
            self._next.start()

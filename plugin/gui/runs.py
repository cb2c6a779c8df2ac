"""The dock's two whole runs, each of which ends in a new assessment on the map: the example, and a kept trial."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from qgis.core import QgsApplication, QgsFillSymbol, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QProgressBar, QPushButton, QWidget

from ..analyses.what_if.save import keep, table_beside
from ..analyses.what_if.trial import Change, Trial
from ..assessment.run import run_study
from ..environment import ROOT
from ..language import tr
from ..problems import Problems
from ..progress import Progress, part_of
from ..results.result_file import ResultFile
from ..study.options import MapOptions
from .layers import Group, replace_group, show_group
from .widgets import label, row
from .worker import Work, Worker

EXAMPLE = ROOT / "resources" / "example"
_WATER = "dijktoets/example_water"


class Runs(QWidget):
    """Also the bar that shows their progress."""

    finished = pyqtSignal(object, object, str)
    """The new file, the place to select if there is one, and what to tell the user."""

    def __init__(self) -> None:
        super().__init__(visible=False)
        self.worker, self._title, bar = Worker(self), label(), QProgressBar()
        self._title.setWordWrap(False)
        self.setLayout(row(self._title, bar, QPushButton(tr("Cancel"), clicked=self.worker.cancel), grows=bar))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.worker.busy_changed.connect(self.setVisible)
        self.worker.progressed.connect(bar.setValue)

    def open_example(self) -> None:
        """Its result goes into the user's profile, since the plugin's folder is replaced by every update."""
        target = Path(QgsApplication.qgisSettingsDirPath()) / "dijktoets" / "example.gpkg"

        def work(progress: Progress) -> Iterator[Callable[[], None]]:
            share = part_of(progress, 0, 0.7)
            assessment = run_study([EXAMPLE], "wbi2017", None, MapOptions(), Problems(), share, fragility=True)
            assessment.write(target, part_of(progress, 0.7, 1))
            yield partial(self._show_example, Group.of(assessment, target))

        self._start(tr("Assessing the example"), work)

    def keep(self, result: ResultFile, trial: Trial, changes: Sequence[Change]) -> None:
        proposed = result.path.with_name(f"{result.path.stem}-{tr('trial')}.gpkg")
        name, _ = QFileDialog.getSaveFileName(
            self, tr("Keep as a new assessment"), str(proposed), "GeoPackage (*.gpkg)"
        )
        if not name:
            return
        target = Path(name if name.lower().endswith(".gpkg") else f"{name}.gpkg")
        if target != Path(name) and target.exists():  # the dialog asked about another name
            self.worker.failed.emit(tr("{file} exists. Choose another name.").format(file=target.name))
            return
        told = tr("Wrote {file} and the changed table {table}.")
        told = told.format(file=target.name, table=table_beside(target, trial).name)

        def work(progress: Progress) -> Iterator[Callable[[], None]]:
            group = Group.of(keep(result, trial, changes, target, progress), target)
            yield partial(replace_group, QgsProject.instance(), result.path, group)
            yield partial(self.finished.emit, group.file, trial.place, told)

        self._start(tr("Assessing the changed study"), work)

    def _start(self, title: str, work: Work) -> None:
        if self.worker.is_busy:
            self.worker.failed.emit(tr("Wait for the run that is under way, or cancel it."))
        else:
            self._title.setText(title)
            self.worker.start(work)

    def _show_example(self, shown: Group) -> None:
        project, water = QgsProject.instance(), str(EXAMPLE / "water.geojson")
        project.removeMapLayers([key for key, layer in project.mapLayers().items() if layer.customProperty(_WATER)])
        group = show_group(project, shown._replace(note=tr("made-up data")))
        layer = QgsVectorLayer(water, tr("Water"), "ogr")
        layer.setReadOnly(True)
        layer.setCustomProperty(_WATER, True)
        layer.renderer().setSymbol(QgsFillSymbol.createSimple({"color": "#cfe6f7", "outline_style": "no"}))
        group.addLayer(project.addMapLayer(layer, False))
        if not project.crs().isValid():
            project.setCrs(group.findLayers()[0].layer().crs())
        self.finished.emit(shown.file, None, "")

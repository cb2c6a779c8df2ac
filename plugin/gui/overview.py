"""The half of the dock that shows a whole trajectory, and what stands there while there is none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd
from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsMapTool
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QPushButton, QScrollArea, QToolButton, QWidget

from ..frameworks.choices import FRAMEWORKS
from ..language import tr
from ..report.strip import Strip
from ..results.legend import in_words
from ..results.tables import Place
from .background import show_background
from .strip_view import StripView
from .widgets import column, combo, icon, label, row, tip
from .wording import headline


class Welcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        words = label(tr("Start a study, or drag the GeoPackage of a study or an assessment onto the map."))
        words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.example = QPushButton(icon("example"), tr("Open the example"))
        self.new_study = QPushButton(icon("new_study"), tr("New study"))
        layout = column(words, buttons := row(self.new_study, self.example))
        layout.setAlignment(buttons, Qt.AlignmentFlag.AlignHCenter)
        layout.setSpacing(12)
        layout.insertStretch(0)
        layout.addStretch()
        self.setLayout(layout)


class Overview(QWidget):
    file_chosen = pyqtSignal(object)
    place_chosen = pyqtSignal(object)
    zoom_asked = pyqtSignal()

    def __init__(self, tool: QgsMapTool) -> None:
        super().__init__()
        self.files: list[Path] = []
        self.file_choice, self.trajectory_choice = combo(tr("Assessment"), 10), combo(tr("Trajectory"), 10)
        self.verdict, self.strip = label(markup=True), StripView()
        self.verdict.setToolTip(tr("The link shows the steps of the trajectory's verdict."))
        self._scroller = QScrollArea(
            widgetResizable=True, horizontalScrollBarPolicy=Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        )
        self._scroller.setWidget(self.strip)
        self._tool = tool
        self.pick = self._action(icon("pick"), tr("Select on the map"), self._toggle_tool)
        self.pick.setCheckable(True)
        tool.setAction(self.pick)
        theme = QgsApplication.getThemeIcon
        self.background = self._action(
            icon("background"),
            tr("Add PDOK's background map, which needs the internet"),
            lambda: show_background(QgsProject.instance()),
        )
        actions = (
            self.pick,
            self.background,
            self._action(
                theme("/mActionZoomToSelected.svg"), tr("Zoom the map to the selection"), self.zoom_asked.emit
            ),
            self._action(
                theme("/mActionZoomIn.svg"), tr("Zoom the chart in (Ctrl + wheel)"), lambda: self.strip.zoom(2)
            ),
            self._action(theme("/mActionZoomOut.svg"), tr("Zoom the chart out"), lambda: self.strip.zoom(0.5)),
        )
        top = row(self.file_choice, self.trajectory_choice, *map(_button, actions))
        top.setStretch(0, 1)
        top.setStretch(1, 1)
        self.setLayout(column(top, self.verdict, self._scroller, grows=self._scroller))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.file_choice.activated.connect(self._choose_file)
        self.trajectory_choice.activated.connect(self._choose_trajectory)
        self.verdict.linkActivated.connect(self._choose_trajectory)
        self.strip.named.connect(self.place_chosen)
        self.strip.double_clicked.connect(self.zoom_asked)

    def show_files(self, files: Sequence[Path], current: Path | None) -> None:
        self.files, names = list(files), [file.name for file in files]
        self.file_choice.clear()
        for index, file in enumerate(files):
            self.file_choice.addItem(f"{file.parent.name}/{file.name}" if names.count(file.name) > 1 else file.name)
            self.file_choice.setItemData(index, tip(str(file)), Qt.ItemDataRole.ToolTipRole)
        self.show_file(current)

    def show_file(self, file: Path | None) -> None:
        self.file_choice.setCurrentIndex(self.files.index(file) if file in self.files else -1)

    def show_trajectories(self, trajectories: Sequence[tuple[str, str]]) -> None:
        self.trajectory_choice.clear()
        for name, category in trajectories:
            self.trajectory_choice.addItem(f"{name} ({in_words(category)})", name)

    def show_trajectory(self, strip: Strip, verdict: pd.Series) -> None:
        self.trajectory_choice.setCurrentIndex(self.trajectory_choice.findData(strip.trajectory))
        doubts = sum(cell.doubted for band in strip.bands[1:] for cell in (*band.stretches, *band.structures))
        self.verdict.setText(
            f'<a href="#">{FRAMEWORKS[strip.framework].title}</a>: {headline(strip.framework, verdict, doubts)}'
        )
        self.strip.show_strip(strip)

    def show_selected(self, place: Place) -> None:
        self.strip.show_selected(place)
        if (around := self.strip.rectangle_of(place)) is not None:
            self._scroller.ensureVisible(0, int(around.center().y()), 0, int(around.height()))

    def _action(self, picture: QIcon, words: str, slot: Callable[[], None]) -> QAction:
        action = QAction(picture, words, self)
        action.triggered.connect(lambda: slot())
        return action

    def _toggle_tool(self) -> None:
        canvas = self._tool.canvas()
        (canvas.setMapTool if self.pick.isChecked() else canvas.unsetMapTool)(self._tool)

    def _choose_file(self, index: int) -> None:
        self.file_chosen.emit(self.files[index])

    def _choose_trajectory(self) -> None:
        self.place_chosen.emit(Place(self.trajectory_choice.currentData()))


def _button(action: QAction) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    return button

"""The dock: which assessment, trajectory and place are selected, and keeping chart, map and pages in step."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path

from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsPointXY
from qgis.gui import QgsDockWidget, QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtWidgets import QSplitter, QStackedWidget

from ..analyses.what_if.trial import Change, Trial
from ..report.pictures.palette import fill_of
from ..report.strip import Cell, strip_of
from ..results.ranking import first_to_look_at
from ..results.result_file import ResultFile, Slice, UnreadableResult, wkb
from ..results.tables import Place, text
from .details import Details
from .editing import Editing
from .layers import VerdictLayer
from .map_link import MapLink
from .overview import Overview, Welcome
from .runs import Runs
from .shapes import Shapes, crs_of, geometry, nearest
from .study_watch import StudyWatch
from .widgets import column, holding

_SIDE_BY_SIDE = 900  # px


class Dock(QgsDockWidget):
    def __init__(self, canvas: QgsMapCanvas, watch: StudyWatch) -> None:
        super().__init__("Dijktoets")
        self.setObjectName("DijktoetsDock")
        self.result: ResultFile | None = None
        self.tables: Slice | None = None
        self.place: Place | None = None
        self._shapes: Shapes | None = None
        self._lines: dict[str, QgsGeometry] = {}
        self._crs = QgsCoordinateReferenceSystem()
        self._is_open = self._run_has_failed = False
        self._new_structure = ""

        self.map, self.runs, self.messages = MapLink(canvas, self), Runs(), QgsMessageBar()
        self.welcome, self.overview, self.details = Welcome(), Overview(self.map.tool), Details()
        self.editing = Editing(self.map, self.runs, watch)
        self._halves, self._pages = QSplitter(childrenCollapsible=False), QStackedWidget()
        self._halves.addWidget(self.overview)
        self._halves.addWidget(self.details)
        self._halves.setSizes([4500, 5500])
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self._halves)
        self.setWidget(holding(column(self.messages, self.editing, self.runs, self._pages, grows=self._pages), 2))
        self._connect()

    def _connect(self) -> None:
        overview, strip = self.overview, self.overview.strip
        self.map.layers_changed.connect(self._list_files)
        self.map.feature_selected.connect(self._follow_feature)
        self.map.clicked.connect(self._follow_click)
        self.map.pointed.connect(self._follow_mouse)
        self.welcome.example.clicked.connect(self.runs.open_example)
        self.runs.finished.connect(self._show_new)
        self.runs.refreshed.connect(self._show_refreshed)
        self.runs.worker.failed.connect(self._warn_of_run)
        self.editing.failed.connect(self._warn)
        self.editing.structure_added.connect(self._expect_structure)
        overview.file_chosen.connect(self.open)
        overview.place_chosen.connect(self._choose)
        overview.zoom_asked.connect(self.zoom_to_selection)
        strip.clicked.connect(self._follow_cell)
        strip.hovered.connect(self._light_cell)
        self.details.trial.keep_asked.connect(self._keep)
        for ranking in (self.details.contributions, self.details.missing):
            ranking.chosen.connect(self._choose)
            ranking.hovered.connect(self._light_place)

    def open(self, file: Path, place: Place | None = None, on_the_map: bool = False) -> None:
        """Without a place, or if it is not there, it shows what the verdict rests on most."""
        self._forget()
        self.overview.show_file(file)
        with self._reading():
            self.result = ResultFile(file)
            self._crs = crs_of(self.result)
            self.overview.show_trajectories(self.result.trajectories)
            names = [name for name, _ in self.result.trajectories]
            tables = self._load(place.trajectory if place and place.trajectory in names else names[0])
            is_there = place is not None and place.trajectory == tables.name and tables.verdict(place) is not None
            self._pages.setCurrentWidget(self._halves)
            self.editing.show_result(self.result)
            self.select(place if place and is_there else first_to_look_at(tables, tables.name), on_the_map)

    def select(self, place: Place, on_the_map: bool = True, chainage: float | None = None) -> None:
        """`on_the_map` also selects its feature, which is not wanted where the user has just done that.

        `chainage` is where the user pointed. It tells the section to edit where no track has one.
        """
        if self.result is None:
            return
        if not self.result.is_current():
            self.open(self.result.path, place, on_the_map)
            return
        with self._reading():
            tables = self._load(place.trajectory)
            if (verdict := tables.verdict(place)) is None:
                return
            self.place = place
            self.details.show_record(self.result, tables, self.result.record(place, verdict))
            self.overview.show_selected(place)
            if chainage is None and place.section:
                chainage = (verdict["start_m"] + verdict["end_m"]) / 2
            self.editing.show_place(place, chainage)
            shape = geometry(wkb(verdict["geom"])) if place.unit else QgsGeometry()
            self.map.deselect()
            on_top = on_the_map and self.map.select(self.result.path, place, shape)
            self.map.marks.select(shape, self._crs, fill_of(tables.framework, text(verdict["category"])) * on_top)

    def zoom_to_selection(self) -> None:
        self._bring_into_view(zoom=True)

    def shut(self) -> None:
        """Leaves nothing in QGIS but the layers."""
        self._is_open = False
        self.runs.shut()
        self.editing.shut()
        self.details.trial.worker.close()
        self._forget()
        self.map.close()

    def showEvent(self, event: QEvent) -> None:
        super().showEvent(event)
        if not self._is_open:
            self._is_open = True
            self.map.rescan()

    def hideEvent(self, event: QEvent) -> None:
        """While closed it follows nothing and marks nothing. Minimising QGIS does not close it."""
        super().hideEvent(event)
        if self._is_open and self.isHidden():
            self._is_open = False
            self.map.canvas.unsetMapTool(self.map.tool)
            self.map.deselect()
            self.map.marks.clear()

    def resizeEvent(self, event: QEvent) -> None:
        super().resizeEvent(event)
        is_wide = self.width() >= _SIDE_BY_SIDE or self.width() > 2 * self.height()
        self._halves.setOrientation(Qt.Orientation.Horizontal if is_wide else Qt.Orientation.Vertical)

    def _load(self, trajectory: str) -> Slice:
        if self.result is not None and (self.tables is None or self.tables.name != trajectory):
            self.tables = self.result.slice(trajectory)
            self._shapes = Shapes(self.tables)
            self.overview.show_trajectory(strip_of(self.tables, trajectory), self.tables.trajectories.iloc[0])
        if self.tables is None:
            raise UnreadableResult
        return self.tables

    def _forget(self) -> None:
        self.result = self.tables = self.place = self._shapes = None
        self._lines = {}
        self.details.clear()
        self.editing.show_result(None)
        self.map.deselect()
        self.map.marks.clear()

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """An earlier verdict must not stay in view once its file cannot be read."""
        try:
            yield
        except UnreadableResult as error:
            self._forget()
            self._pages.setCurrentWidget(self.welcome)
            self._warn(str(error))

    def _warn_of_run(self, message: str) -> None:
        self._warn(message)
        self._run_has_failed = True

    def _warn(self, message: str) -> None:
        self._run_has_failed = False
        self.messages.clearWidgets()
        self.messages.pushMessage(escape(message, quote=False), level=Qgis.MessageLevel.Warning, duration=0)

    def _list_files(self) -> None:
        """The newest assessment in the project is the one that the user wants to see."""
        files = list(dict.fromkeys(each.file for each in self.map.layers()))
        new = [file for file in files if file not in self.overview.files]
        current = self.result.path if self.result is not None and self.result.path in files else None
        if not files or (self.result is not None and current is None):
            self._forget()
            self._pages.setCurrentWidget(self.welcome)
        if not self._is_open:
            return
        self.overview.show_files(files, current)
        if new or (files and current is None):
            self.open((new or files)[0])
        elif self.place is not None and self.result is not None:
            is_marked = self.map.marks.selection.numberOfVertices() > 0
            if not (is_marked and self.result.is_current()):
                self.select(self.place, on_the_map=False)

    def _show_new(self, file: Path, place: Place | None, message: str) -> None:
        self.overview.show_files(list(dict.fromkeys(each.file for each in self.map.layers())), file)
        self.show()
        self.open(file, place)
        if place is None and self.result is not None:
            whole = QgsGeometry.collectGeometry(list(self._trajectory_lines(self.result).values()))
            self.map.bring_into_view(whole, self._crs, zoom=True)
            self.map.canvas.setMapTool(self.map.tool)
        if message:
            self.messages.clearWidgets()
            self.messages.pushMessage(escape(message, quote=False), level=Qgis.MessageLevel.Info, duration=15)

    def _expect_structure(self, name: str) -> None:
        self._new_structure = name

    def _show_refreshed(self, file: Path) -> None:
        """The selection stays at its place, also where that has got its first verdict or another name."""
        if self._run_has_failed:
            self.messages.clearWidgets()
        if not self._is_open or self.result is None or self.result.path != file:
            return
        place, chainage, was_selected = self.place, self.editing.chainage, self.map.has_selected
        added, self._new_structure = self._new_structure, ""
        self.open(file, place, was_selected)
        if (tables := self.tables) is None or place is None:
            return
        if added in set(tables.combined_structures["structure"]):
            self.select(tables.behind_structure(added), on_the_map=False)
        elif chainage is not None:
            is_there = place.section and self.place == place
            self.select(place if is_there else tables.behind_stretch(chainage, place.track), was_selected, chainage)

    def _keep(self, trial: Trial, changes: list[Change]) -> None:
        if self.result is not None:
            self.runs.keep(self.result, trial, changes)

    def _choose(self, place: Place) -> None:
        self._show_track(place.track)
        self._go_to(place)

    def _show_track(self, track: str) -> None:
        if self.result is not None:
            self.map.show_track(self.result.path, track)

    def _go_to(self, place: Place, chainage: float | None = None) -> None:
        self.select(place, chainage=chainage)
        self._bring_into_view(zoom=False)

    def _bring_into_view(self, zoom: bool) -> None:
        if self._shapes is not None and self.place is not None:
            with self._reading():
                self.map.bring_into_view(self._shapes.of_place(self.place), self._crs, zoom)

    def _follow_cell(self, cell: Cell) -> None:
        self._show_track(cell.place.track)
        if cell.place.track or self.tables is None:
            self._go_to(cell.place)
        elif cell.place.structure:
            self._go_to(self.tables.behind_structure(cell.place.structure))
        else:
            middle = (cell.start + cell.end) / 2
            self._go_to(self.tables.behind_stretch(middle), middle)

    def _follow_feature(self, found: VerdictLayer, feature: QgsFeature) -> None:
        cells = dict(zip(feature.fields().names(), feature.attributes()))
        place = Place(*(text(cells.get(name)) for name in Place._fields))
        if not self._is_open or not place.trajectory:
            return
        if self.result is None or self.result.path != found.file or not self.result.is_current():
            self.open(found.file, place)
        if self.result is None or place.trajectory not in dict(self.result.trajectories):
            return
        with self._reading():
            tables, middle = self._load(place.trajectory), None
            if found.table == "combined":
                place = tables.behind_stretch(middle := (cells["start_m"] + cells["end_m"]) / 2)
            elif found.table == "combined_structures":
                place = tables.behind_structure(place.structure)
            self.select(place, False, middle)

    def _follow_click(self, point: QgsPointXY) -> None:
        """It gives the verdict behind the colour that was clicked: that of the top layer."""
        if self.result is not None and not self.result.is_current():
            self.open(self.result.path, self.place)
        if (result := self.result) is None or (located := self.map.locate(point, self._crs)) is None:
            return
        here, reach = located
        with self._reading():
            name = nearest(self._trajectory_lines(result), here, reach + result.options["max_distance"])
            if not name:
                return
            shapes = Shapes(tables := self.tables if self.tables and self.tables.name == name else result.slice(name))
            points, lines = (self.map.top_layer(result.path, structures) for structures in (True, False))
            if points is not None and (structure := shapes.structure_near(here, reach)):
                self.select(tables.behind_structure(structure, points.track))
            elif (chainage := shapes.chainage_near(here, reach)) is not None:
                is_whole = lines is not None and lines.table == "trajectories"
                place = Place(name) if is_whole else tables.behind_stretch(chainage, lines.track if lines else "")
                self.select(place, chainage=chainage)

    def _trajectory_lines(self, result: ResultFile) -> dict[str, QgsGeometry]:
        if not self._lines:
            self._lines = {name: geometry(line) for name, line in result.lines().items()}
        return self._lines

    def _follow_mouse(self, point: QgsPointXY) -> None:
        if self._is_open and self._shapes is not None:
            located = self.map.locate(point, self._crs)
            self.overview.strip.show_cursor(None if located is None else self._shapes.chainage_near(*located))

    def _light_cell(self, cell: Cell | None, chainage: float | None) -> None:
        if self._shapes is not None:
            spot = QgsGeometry() if chainage is None else self._shapes.point_at(chainage)
            with self._reading():
                self.map.marks.hover(QgsGeometry() if cell is None else self._shapes.of_cell(cell), spot, self._crs)

    def _light_place(self, place: Place | None) -> None:
        if self._shapes is None or place is None:
            self.map.marks.clear_hover()
        else:
            with self._reading():
                self.map.marks.hover(self._shapes.of_place(place), QgsGeometry(), self._crs)

"""The dock's buttons that change the study behind an assessment, and assess it again."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsMapToolEmitPoint
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAction, QDialog, QMenu, QToolButton, QWidget
from qgis.utils import iface

from ..language import tr, tr_message
from ..problems import OutputError
from ..results.result_file import ResultFile
from ..results.tables import Place
from ..study.layers import SECTIONS, STRUCTURES
from ..tracks.declaration import Track
from ..tracks.registry import TRACKS
from . import study_places
from .freshness import Freshness
from .map_link import MapLink
from .refresh import mark_out_of_date
from .runs import Runs
from .study_edits import Edits, save
from .study_files import example_copy, inputs_of, study_of
from .study_form import ManyForm, PlaceForm
from .study_layers import show_new_track, show_study, study_layers
from .study_rows import family_of
from .study_watch import StudyWatch
from .widgets import column, label, row
from .wording import track_name


class Editing(QWidget):
    failed = pyqtSignal(str)
    structure_added = pyqtSignal(str)

    def __init__(self, link: MapLink, runs: Runs, watch: StudyWatch) -> None:
        super().__init__(visible=False)
        self._map, self._runs, self._project = link, runs, QgsProject.instance()
        self._result: ResultFile | None = None
        self._place = Place("")
        self.study: Path | None = None
        self.chainage: float | None = None
        self.form: QDialog | None = None
        self.freshness, self._pen = Freshness(runs), QgsMapToolEmitPoint(link.canvas)
        self.edit = self._action("mActionFormView", tr("Edit inputs…"), self._edit_place)
        self.fill = self._action("mActionMultiEdit", tr("Fill in selected sections…"), self._fill_sections)
        self.draw = self._action("mActionCapturePoint", tr("Add a structure"), self._take_pen)
        self.tracks = self._action("mActionAdd", tr("Add a track"))
        self.tables = self._action("mActionOpenTable", tr("Tables"))
        self.convert = self._action("mGeoPackage", tr("Convert the study, to edit it here…"), self._convert)
        self.again = self._action("mActionRefresh", tr("Assess again"), self._assess_again)
        self.fill.setToolTip(tr("Select several sections with QGIS's own tools first."))
        self.draw.setToolTip(tr("Then click where it lies."))
        self.draw.setCheckable(True)
        self.tables.setMenu(QMenu(self))
        self.tracks.setMenu(QMenu(self))
        self._pen.setAction(self.draw)
        actions = (self.edit, self.fill, self.draw, self.tracks, self.tables, self.convert, self.again)
        self._buttons = {each: _button(each) for each in actions}
        self.bar = row(*self._buttons.values())
        self.bar.insertStretch(len(actions) - 1)
        self._made_up = label(tr("The example is made up."))
        self._made_up.setWordWrap(False)
        self.bar.insertWidget(len(actions), self._made_up)
        self.setLayout(column(self.bar, self.freshness))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.tables.menu().aboutToShow.connect(self._list_tables)
        self.tracks.menu().aboutToShow.connect(self._list_tracks)
        self.freshness.save.clicked.connect(self._save_all)
        self._pen.canvasClicked.connect(self._add_structure)
        link.selection_changed.connect(self._update)
        watch.changed.connect(self._update)
        watch.saved.connect(self._follow_save)
        watch.failed.connect(self.failed)

    def shut(self) -> None:
        self.freshness.shut()
        if self.form is not None:
            self.form.done(QDialog.DialogCode.Rejected)
        self._map.canvas.unsetMapTool(self._pen)
        sip.delete(self._pen)

    def adopt(self, study: Path) -> None:
        """A study that has come onto the map gets an assessment, unless it has one there."""
        self._map.canvas.setMapTool(self._map.tool)
        if not self._assessments_of(study):
            self._runs.open_study(study)

    def show_result(self, result: ResultFile | None) -> None:
        self._result, self.study = result, None if result is None else study_of(result.path)
        self._place, self.chainage = Place(""), None
        self.freshness.show_result(result)
        self.setVisible(result is not None)
        self._update()

    def show_place(self, place: Place, chainage: float | None) -> None:
        self._place, self.chainage = place, chainage
        self._update()

    def _action(self, picture: str, words: str, slot: object = None) -> QAction:
        action = QAction(QgsApplication.getThemeIcon(f"/{picture}.svg"), words, self)
        if slot is not None:
            action.triggered.connect(slot)
        return action

    def _update(self) -> None:
        for action in (self.edit, self.fill, self.draw, self.tracks, self.tables):
            self._buttons[action].setVisible(self.study is not None)
        self._made_up.setVisible(self.study == example_copy())
        self._buttons[self.convert].setVisible(self.study is None)
        found = self._target({} if self.study is None else study_layers(self._project, self.study))
        name = self._place.structure or (found and tr("section {name}").format(name=found[1]["section"]))
        self.edit.setEnabled(bool(self._place.unit) or self.chainage is not None)
        idle = tr("Edit inputs…") if self.edit.isEnabled() else tr("Click a section to edit it")
        self.edit.setText(tr("Edit {place}…").format(place=name.replace("&", "&&")) if name else idle)
        self.fill.setEnabled(len(self._selected_sections()) > 1)
        self.freshness.show_unsaved([each.name() for each in self._unsaved()])

    def _unsaved(self) -> list[QgsVectorLayer]:
        layers = (each for each in self._project.mapLayers().values() if isinstance(each, QgsVectorLayer))
        edited = [each for each in layers if each.isModified()]
        inputs = inputs_of(self._result.path) if edited and self._result is not None else set()
        files = (Path(each.source().partition("|")[0]).resolve() for each in edited)
        return [layer for layer, file in zip(edited, files) if inputs & {file, file.parent}]

    def _selected_sections(self) -> list[QgsFeature]:
        sections = None if self.study is None else study_layers(self._project, self.study).get(SECTIONS.name)
        if sections is None or self._result is None:
            return []
        return study_places.selected_sections(sections, self._map.layers(self._result.path), self._place.track)

    def _layers(self) -> dict[str, QgsVectorLayer]:
        """Its forms need all of the study's tables, also those that the user has removed."""
        if self.study is None:
            return {}
        show_study(self._project, self.study)
        return study_layers(self._project, self.study)

    def _target(self, layers: dict[str, QgsVectorLayer]) -> tuple[QgsVectorLayer, QgsFeature] | None:
        place = self._place
        if (layer := layers.get(STRUCTURES.name if place.structure else SECTIONS.name)) is None:
            return None
        if place.structure:
            feature = study_places.structure_of(layer, place)
        else:
            feature = study_places.section_of(layer, place, self.chainage)
        return None if feature is None else (layer, feature)

    def _edit_place(self) -> None:
        if (found := self._target(self._layers())) is None:
            self.failed.emit(tr("The study has no section or structure here. Its rows are under Tables."))
        else:
            self._open(PlaceForm(*found, self._place.track, Edits(family_of(found[0])), self))

    def _fill_sections(self) -> None:
        layer = self._layers()[SECTIONS.name]
        self._open(ManyForm(layer, self._selected_sections(), self._place.track, Edits(family_of(layer)), self))

    def _take_pen(self) -> None:
        self._map.canvas.setMapTool(self._pen if self.draw.isChecked() else self._map.tool)

    def _add_structure(self, point: QgsPointXY, button: Qt.MouseButton) -> None:
        self._map.canvas.setMapTool(self._map.tool)
        layers = self._layers()
        if button != Qt.MouseButton.LeftButton or (layer := layers.get(STRUCTURES.name)) is None:
            return
        if layer.geometryType() != QgsWkbTypes.GeometryType.PointGeometry:
            self.failed.emit(tr("The structures of this study are no points. Draw it with QGIS's own tools."))
            return
        edits, feature = Edits(family_of(layer)), QgsFeature(layer.fields())
        shape = QgsGeometry.fromPointXY(self._map.canvas.mapSettings().mapToLayerCoordinates(layer, point))
        feature.setGeometry(shape.coerceToType(layer.wkbType())[0])
        feature["structure"] = study_places.free_name(layer, tr("Structure {number}"))
        layer.addFeature(feature)
        self._open(form := PlaceForm(layer, feature, "", edits, self))
        form.accepted.connect(lambda: self.structure_added.emit(form.place["structure"]))

    def _open(self, form: QDialog) -> None:
        self.form = form
        form.finished.connect(self._forget_form)
        form.failed.connect(self.failed)
        form.open()

    def _forget_form(self) -> None:
        self.form = None

    def _list_tables(self) -> None:
        menu = self.tables.menu()
        menu.clear()
        for layer in sorted(self._layers().values(), key=lambda each: each.name()):
            menu.addAction(layer.name(), partial(_show_table, layer))

    def _list_tracks(self) -> None:
        menu, present = self.tracks.menu(), self._layers()
        menu.clear()
        for track in (each for each in TRACKS if each.calculation is not None and each.table not in present):
            menu.addAction(f"{track.code}: {track_name(track.code)}", partial(self._add_track, track))
        if menu.isEmpty():
            menu.addAction(tr("The study has them all")).setEnabled(False)

    def _add_track(self, track: Track) -> None:
        if self.study is not None:
            try:
                show_new_track(self._project, self.study, track)
            except OutputError as error:
                self.failed.emit(tr_message(str(error)))
            else:
                self._follow_save(self.study)

    def _convert(self) -> None:
        if self._result is not None:
            self._runs.convert(self._result)

    def _assess_again(self) -> None:
        if self._result is not None:
            self._runs.assess_again(self._result.path)

    def _save_all(self) -> None:
        if faults := save(self._unsaved()):
            self.failed.emit(" ".join(faults))
        if self.study is None:
            self._assess_again()

    def _assessments_of(self, study: Path) -> list[Path]:
        return [file for file in dict.fromkeys(each.file for each in self._map.layers()) if study in inputs_of(file)]

    def _follow_save(self, study: Path) -> None:
        for file in self._assessments_of(study):
            mark_out_of_date(self._project, file, True)
            self._runs.assess_again(file)
        if not self._assessments_of(study):  # its first run may have failed
            self._runs.open_study(study)


def _show_table(layer: QgsVectorLayer) -> None:
    layer.startEditing()
    iface.showAttributeTable(layer)


def _button(action: QAction) -> QToolButton:
    button = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setDefaultAction(action)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button

"""Following the studies in the project: one appears, is being edited, or was saved, with whichever tools."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from qgis.core import QgsFeature, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..study.editable.forms import STUDY_PROPERTY
from ..study.layers import STRUCTURES
from .layers import source_of
from .study_edits import Edits, save, stop_editing
from .study_rows import family_of, offer_rows


class StudyWatch(QObject):
    """It acts once QGIS is idle, so that the commits to several tables count as one."""

    appeared = pyqtSignal(object)
    saved = pyqtSignal(object)
    """These two give the study's file."""
    changed = pyqtSignal()
    """There may be more or fewer unsaved edits, or another selection."""
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._project = QgsProject.instance()
        self._files: dict[str, Path] = {}
        self._committed: set[str] = set()
        self._following: set[str] = set()
        self._drawn: dict[str, list[int]] = {}
        self._idle = QTimer(self, singleShot=True, timeout=self._act)
        self._is_loading = False
        for signal, slot in self._of_the_project():
            signal.connect(slot)
        self._soon()

    def close(self) -> None:
        self._idle.stop()
        for signal, slot in self._of_the_project():
            signal.disconnect(slot)
        for layer in filter(None, map(self._project.mapLayer, self._files)):
            for signal, slot in self._connections(layer):
                with suppress(TypeError):
                    signal.disconnect(slot)

    def _of_the_project(self) -> list[tuple[pyqtSignal, object]]:
        project = self._project
        return [
            (project.layersAdded, self._soon),
            (project.layersRemoved, self._forget),
            (project.layerLoaded, self._wait_for_the_project),
            (project.readProject, self._go_on),
            (project.cleared, self._go_on),
        ]

    def _wait_for_the_project(self) -> None:
        """QGIS is idle between two layers of a project that it reads."""
        self._is_loading = True

    def _go_on(self) -> None:
        self._is_loading = False
        self._soon()

    def _connections(self, layer: QgsVectorLayer) -> list[tuple[pyqtSignal, object]]:
        signals = (layer.editingStarted, layer.editingStopped, layer.layerModified, layer.selectionChanged)
        return [
            *((each, self._soon) for each in signals),
            (layer.afterCommitChanges, self._note_commit),
            (layer.committedFeaturesAdded, self._note_drawn),
        ]

    def _soon(self) -> None:
        self._idle.start()

    def _forget(self, identifiers: list[str]) -> None:
        for identifier in identifiers:
            self._files.pop(identifier, None)
            self._following.discard(identifier)
        self._soon()

    def _note_commit(self) -> None:
        self._committed.add(self.sender().id())
        self._soon()

    def _note_drawn(self, identifier: str, features: list[QgsFeature]) -> None:
        if source_of(self._project.mapLayer(identifier))[1] == STRUCTURES.name:
            self._drawn.setdefault(identifier, []).extend(each.id() for each in features)

    def _act(self) -> None:
        if self._is_loading:
            return
        known = set(self._files.values())
        for identifier, layer in self._project.mapLayers().items():
            if identifier not in self._files and layer.customProperty(STUDY_PROPERTY) and (file := source_of(layer)[0]):
                self._files[identifier] = file
                for signal, slot in self._connections(layer):
                    signal.connect(slot)
        for layer in map(self._project.mapLayer, list(self._files)):
            self._take_children_along(layer)
        self._give_rows_to_new_structures()
        saved, self._committed = {self._files[each] for each in self._committed if each in self._files}, set()
        for file in set(self._files.values()) - known:
            self.appeared.emit(file)
        for file in saved:
            self.saved.emit(file)
        self.changed.emit()

    def _take_children_along(self, parent: QgsVectorLayer) -> None:
        """A form's tabs are rows of other tables. Their edits are never dropped here."""
        children = family_of(parent)[1:]
        if parent.id() in self._committed:
            self._report(save(each for each in children if each.id() in self._following))
        if parent.isEditable():
            self._following |= {each.id() for each in children if not each.isEditable() and each.startEditing()}
            return
        for child in (each for each in children if each.id() in self._following):
            relations = self._project.relationManager().referencingRelations(child)
            if not any(each.referencedLayer().isEditable() for each in relations):
                stop_editing([child])
            if not child.isEditable():
                self._following.discard(child.id())

    def _give_rows_to_new_structures(self) -> None:
        drawn, self._drawn = self._drawn, {}
        for identifier in drawn.keys() & self._files.keys():
            layer = self._project.mapLayer(identifier)
            edits = Edits(family_of(layer)[1:])
            for feature in layer.getFeatures(drawn[identifier]):
                offer_rows(layer, feature, with_loads=False)
            self._report(edits.save())

    def _report(self, faults: list[str]) -> None:
        if faults:
            self.failed.emit(" ".join(faults))

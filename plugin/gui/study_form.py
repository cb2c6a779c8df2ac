"""The windows in which inputs are typed. They hold the study's own stored forms, and save all their tables at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape

from qgis.core import Qgis, QgsFeature, QgsRelation, QgsVectorLayer
from qgis.gui import (
    QgsAttributeEditorContext,
    QgsAttributeForm,
    QgsDualView,
    QgsEditorWidgetWrapper,
    QgsMessageBar,
    QgsRelationEditorWidget,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QDialog, QDialogButtonBox, QMessageBox, QTabWidget, QWidget
from qgis.utils import iface

from ..language import tr
from ..study.layers import LOADS, STRUCTURES
from ..tracks.registry import TRACKS
from .layers import source_of
from .study_edits import Edits
from .study_rows import Row, add_row, children_of, is_null, offer_rows, rows_of, table_of
from .widgets import column, label

_SAVE, _CANCEL = QDialogButtonBox.StandardButton.Save, QDialogButtonBox.StandardButton.Cancel
_SIZE = 860, 720  # px


class _Window(QDialog):
    def __init__(self, title: str, edits: Edits, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=title)
        self._edits, self._is_touched = edits, False
        self._offered: list[Row] = []
        self.messages, self.buttons = QgsMessageBar(), QDialogButtonBox(_SAVE | _CANCEL)
        self.buttons.accepted.connect(self._save)
        self.buttons.rejected.connect(super().reject)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(*_SIZE)
        if not edits.are_possible:
            self.buttons.button(_SAVE).setEnabled(False)
            self._warn(tr("This study cannot be changed: its file or one of its layers is read-only."))

    def reject(self) -> None:
        """By Esc or the window's cross, which are easily pressed by mistake."""
        question = tr("Close the form without saving what you typed?")
        if not self._is_touched or QMessageBox.question(self, "Dijktoets", question) == QMessageBox.StandardButton.Yes:
            super().reject()

    def done(self, result: int) -> None:
        for form in self.findChildren(QgsAttributeForm):
            form.resetValues()  # or it would hand them to its layer later
        self._edits.close()
        super().done(result)

    def _hold(self, content: QWidget, hint: str) -> None:
        self.setLayout(column(self.messages, content, label(hint), self.buttons, grows=content))
        for form in self.findChildren(QgsAttributeForm):
            form.widgetValueChanged.connect(self._touch)

    def _touch(self, name: str, value: object, has_changed: bool) -> None:
        self._is_touched |= has_changed

    def _collect(self) -> bool:
        """From the widgets into the layers."""
        raise NotImplementedError

    def _save(self) -> None:
        self.buttons.setFocus()  # a table's cell hands in its value when it loses the focus
        QApplication.processEvents()
        # QGIS drops the whole row of such a form without a word.
        wrong = [each for each in self.findChildren(QgsEditorWidgetWrapper) if each.isBlockingCommit()]
        if wrong:
            self._warn(" ".join(map(_out_of_range, wrong)))
        elif not self._collect():
            self._warn(tr("The form could not be saved."))
        else:
            for row in (each for each in self._offered if each.is_blank):
                row.layer.deleteFeature(row.fid)
            self._offered = []
            if faults := self._edits.save():
                self._warn(" ".join(faults))
            else:
                self.accept()

    def _warn(self, message: str) -> None:
        self.messages.clearWidgets()
        self.messages.pushMessage(escape(message, quote=False), level=Qgis.MessageLevel.Warning, duration=0)


class PlaceForm(_Window):
    """One section or structure, with a tab per track."""

    def __init__(self, layer: QgsVectorLayer, feature: QgsFeature, track: str, edits: Edits, parent: QWidget) -> None:
        is_structure = source_of(layer)[1] == STRUCTURES.name
        name = feature["structure"] if is_structure else tr("Section {name}").format(name=feature["section"])
        super().__init__(str(name), edits, parent)
        self._relations, self._original = children_of(layer), QgsFeature(feature)
        if edits.are_possible:
            is_new = is_structure and not rows_of(self._relations, feature)
            offered = offer_rows(layer, feature)
            # A structure's track may need nothing beyond what was typed for the structure.
            self._offered = [each for each in offered if not is_new or table_of(each.relation) == LOADS.name]
        self.form = _embedded(layer, feature)
        self._hold(self.form, tr("Fields with * are needed for a verdict. Rest the mouse on a field to read about it."))
        self.tabs = self.form.findChild(QTabWidget)
        titles = [self.tabs.tabText(index) for index in range(self.tabs.count())] if self.tabs else []
        if track in titles and not (is_structure and self._is_blank(feature)):
            self.tabs.setCurrentIndex(titles.index(track))
        for editor in self.form.findChildren(QgsRelationEditorWidget):
            if table_of(editor.relation()) == LOADS.name:
                editor.setViewMode(QgsDualView.ViewMode.AttributeTable)

    def _is_blank(self, feature: QgsFeature) -> bool:
        return all(is_null(feature[each.name]) for each in STRUCTURES.columns if each.of_structure)

    def _collect(self) -> bool:
        """The rows go along if the place was given another name."""
        children = [each for each in self.form.findChildren(QgsAttributeForm) if each.feature().isValid()]
        if not all(each.save() for each in (*children, self.form)):
            return False
        now = self.form.layer().getFeature(self._original.id())
        for row in rows_of(self._relations, self._original):
            row.tie_to(now)
        self._original = now
        return True


class ManyForm(_Window):
    """Several sections at once. What is typed goes into each of their rows; the rest stays as it is."""

    def __init__(
        self, layer: QgsVectorLayer, features: Sequence[QgsFeature], track: str, edits: Edits, parent: QWidget
    ) -> None:
        super().__init__(tr("{count} sections").format(count=len(features)), edits, parent)
        relations: Mapping[str, QgsRelation] = {table_of(each): each for each in children_of(layer)}
        self.tabs = QTabWidget()
        for each in (each for each in TRACKS if each.table in relations):
            index = self.tabs.addTab(self._form(relations[each.table], features), each.code)
            if each.code == track:
                self.tabs.setCurrentIndex(index)
        hint = tr("What you type goes into all rows of these sections, also into each scenario. The rest stays.")
        self._hold(self.tabs, hint)

    def _form(self, relation: QgsRelation, features: Sequence[QgsFeature]) -> QgsAttributeForm:
        rows = []
        for feature in features:
            if not (own := rows_of([relation], feature)) and self._edits.are_possible:
                self._offered += (own := [add_row(relation, feature)])
            rows += own
        form = _embedded(relation.referencingLayer(), QgsFeature())
        form.setMode(QgsAttributeEditorContext.Mode.MultiEditMode)
        form.setMultiEditFeatureIds([row.fid for row in rows])
        return form

    def _collect(self) -> bool:
        return all(self.tabs.widget(index).save() for index in range(self.tabs.count()))


def _embedded(layer: QgsVectorLayer, feature: QgsFeature) -> QgsAttributeForm:
    context = QgsAttributeEditorContext()
    context.setFormMode(QgsAttributeEditorContext.FormMode.Embed)
    if iface is not None:
        context.setMapCanvas(iface.mapCanvas())
        context.setVectorLayerTools(iface.vectorLayerTools())  # the button that adds a scenario needs these
        context.setMainMessageBar(iface.messageBar())
    return QgsAttributeForm(layer, feature, context)


def _out_of_range(wrapper: QgsEditorWidgetWrapper) -> str:
    field = wrapper.field()
    message = tr("{layer}: {field} cannot be {value}.")
    named = message.format(layer=wrapper.layer().name(), field=field.displayName(), value=wrapper.value())
    return f"{named} {field.constraints().constraintDescription()}"

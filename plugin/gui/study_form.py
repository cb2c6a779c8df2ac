"""The windows in which inputs are typed. They hold the study's own stored forms, and save all their tables at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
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
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QSize, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMessageBox,
    QSplitter,
    QTableView,
    QTabWidget,
    QToolButton,
    QWidget,
)
from qgis.utils import iface

from ..language import tr
from ..study.layers import LOADS, LOCATION, PLACE, STRUCTURES
from ..tracks.registry import TRACKS
from .layers import source_of
from .study_edits import Edits
from .study_places import has_own_name
from .study_rows import Row, add_row, children_of, is_null, offer_rows, rows_of, table_of
from .widgets import column, label

_SAVE, _CANCEL = QDialogButtonBox.StandardButton.Save, QDialogButtonBox.StandardButton.Cancel
_PLACING = {"fid", LOCATION.name, *(each.name for each in PLACE)}
_BESIDE_THE_ROW = 330  # px, for the margins and the list of rows
_SIZE = 960, 820  # px


class _Window(QDialog):
    failed = pyqtSignal(str)
    """What was typed is then still in the layers, as unsaved edits."""

    def __init__(self, title: str, edits: Edits, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=title)
        self._edits, self._at_first = edits, edits.counts()
        self._offered: list[Row] = []
        self.messages, self.buttons = QgsMessageBar(), QDialogButtonBox(_SAVE | _CANCEL)
        self.buttons.accepted.connect(self._save)
        self.buttons.rejected.connect(lambda: self.done(QDialog.DialogCode.Rejected))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(QSize(*_SIZE).boundedTo(parent.window().size()))
        if not edits.are_possible:
            self.buttons.button(_SAVE).setEnabled(False)
            self._warn(tr("This study cannot be changed: its file or one of its layers is read-only."))

    def reject(self) -> None:
        """By Esc or the window's cross, which are easily pressed by mistake."""
        question = tr("Close the form without saving what you typed?")
        is_as_it_was = not self._out_of_range() and self._collect() == "" and self._edits.counts() == self._at_first
        if is_as_it_was or QMessageBox.question(self, "Dijktoets", question) == QMessageBox.StandardButton.Yes:
            super().reject()

    def done(self, result: int) -> None:
        sip.delete(self._content)  # first, since QGIS crashes when a row leaves the form that shows it
        if result != QDialog.DialogCode.Accepted:
            self._edits.take_back()
        else:
            self._tidy_rows()
            if faults := self._edits.save():
                self.failed.emit(" ".join(faults))
        super().done(result)

    def _hold(self, content: QWidget, hint: str) -> None:
        self._content = content
        self.setLayout(column(self.messages, content, label(hint), self.buttons, grows=content))
        self._at_first = self._edits.counts()

    def _collect(self) -> str:
        """From the widgets into the layers. Gives why that cannot be done."""
        raise NotImplementedError

    def _out_of_range(self) -> str:
        """QGIS would drop the whole row without a word."""
        wrappers = self.findChildren(QgsEditorWidgetWrapper)
        return " ".join(_refusal(each) for each in wrappers if each.isBlockingCommit() and not is_null(each.value()))

    def _save(self) -> None:
        self.buttons.button(_SAVE).setFocus()  # a table's cell hands in its value when it loses the focus
        if fault := self._out_of_range() or self._collect():
            self._warn(fault)
            return
        self.accept()

    def _tidy_rows(self) -> None:
        for row in (each for each in self._offered if each.is_blank):
            row.layer.deleteFeature(row.fid)

    def _warn(self, message: str) -> None:
        self.messages.clearWidgets()
        self.messages.pushMessage(escape(message, quote=False), level=Qgis.MessageLevel.Warning, duration=0)


class PlaceForm(_Window):
    """One section or structure, with a tab per track."""

    def __init__(self, layer: QgsVectorLayer, feature: QgsFeature, track: str, edits: Edits, parent: QWidget) -> None:
        is_structure = source_of(layer)[1] == STRUCTURES.name
        name = feature["structure"] if is_structure else tr("Section {name}").format(name=feature["section"])
        super().__init__(str(name), edits, parent)
        self._relations, self.place = children_of(layer), QgsFeature(feature)
        if edits.are_possible:
            is_new = is_structure and not rows_of(self._relations, feature)
            offered = offer_rows(layer, feature)
            # A structure's track may need nothing beyond what was typed for the structure.
            self._offered = [each for each in offered if not is_new or table_of(each.relation) == LOADS.name]
        self.form = _embedded(layer, feature)
        with suppress(TypeError):
            self.form.widgetValueChanged.disconnect()  # or the tabs would lose their rows while a name is typed
        hint = tr(
            "* is needed for a verdict, and (*) unless something stands in for it. Point at a field's mark for help."
        )
        self._hold(self.form, hint)
        self.tabs = self.form.findChild(QTabWidget)
        titles = [self.tabs.tabText(index) for index in range(self.tabs.count())] if self.tabs else []
        wanted = [track] if is_structure else [track, *(each.code for each in TRACKS)]
        if not (is_structure and self._is_blank(feature)) and (found := [each for each in wanted if each in titles]):
            self.tabs.setCurrentIndex(titles.index(found[0]))
        for editor in self.form.findChildren(QgsRelationEditorWidget):
            _simplify(editor)

    def showEvent(self, event: QEvent) -> None:
        super().showEvent(event)
        self._tidy_tab()
        if self.tabs:
            self.tabs.currentChanged.connect(self._tidy_tab)

    def _tidy_tab(self) -> None:
        """QGIS fills a tab only once it shows. Its rows are those of this place, so need not name that."""
        for editor in self.tabs.currentWidget().findChildren(QgsRelationEditorWidget) if self.tabs else ():
            editor.findChild(QSplitter).widget(1).setMinimumWidth(self.width() - _BESIDE_THE_ROW)
            layout, view = editor.relation().referencingLayer().attributeTableConfig(), editor.findChild(QTableView)
            for index, each in enumerate(each for each in layout.columns() if not each.hidden):
                view.setColumnHidden(index, each.name in _PLACING)
            view.resizeColumnsToContents()

    def _is_blank(self, feature: QgsFeature) -> bool:
        return all(is_null(feature[each.name]) for each in STRUCTURES.columns if each.of_structure)

    def _collect(self) -> str:
        children = [each for each in forms_in(self.form) if each.feature().isValid()]
        if fault := _hand_in([*children, self.form]):
            return fault
        layer = self.form.layer()
        now = layer.getFeature(self.place.id())
        if source_of(layer)[1] == STRUCTURES.name and not has_own_name(layer, now):
            return tr("Give the structure a name that no other has.")
        self._now = now
        return ""

    def _tidy_rows(self) -> None:
        """They go along if the place was given another name."""
        for row in rows_of(self._relations, self.place):
            row.tie_to(self._now)
        self.place = self._now
        super()._tidy_rows()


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
        form = _embedded(layer := relation.referencingLayer(), layer.getFeature(rows[0].fid) if rows else QgsFeature())
        form.setMode(QgsAttributeEditorContext.Mode.MultiEditMode)
        form.setMultiEditFeatureIds([row.fid for row in rows])
        return form

    def _collect(self) -> str:
        return _hand_in([self.tabs.widget(index) for index in range(self.tabs.count())])


def forms_in(widget: QWidget) -> list[QgsAttributeForm]:
    """Python takes a form that QGIS made for a plain widget."""
    return [
        sip.cast(each, QgsAttributeForm) for each in widget.findChildren(QWidget) if each.inherits("QgsAttributeForm")
    ]


def _hand_in(forms: Sequence[QgsAttributeForm]) -> str:
    is_taken = all(form.save() for form in forms if form.layer().isEditable())
    return "" if is_taken else tr("The form could not be saved.")


def _embedded(layer: QgsVectorLayer, feature: QgsFeature) -> QgsAttributeForm:
    context = QgsAttributeEditorContext()
    context.setFormMode(QgsAttributeEditorContext.FormMode.Embed)
    if iface is not None:
        context.setMapCanvas(iface.mapCanvas())
        context.setVectorLayerTools(iface.vectorLayerTools())  # the button that adds a scenario needs these
        context.setMainMessageBar(iface.messageBar())
    return QgsAttributeForm(layer, feature, context)


def _simplify(editor: QgsRelationEditorWidget) -> None:
    """The window's own buttons save all tables."""
    editor.setConfig({**editor.config(), "buttons": "AddChildFeature|DuplicateChildFeature|DeleteChildFeature"})
    for toggle in editor.findChildren(QToolButton, "mToggleEditingButton"):
        toggle.setFixedSize(0, 0)  # QGIS would show it again
    is_a_line = table_of(editor.relation()) == LOADS.name
    editor.setViewMode(QgsDualView.ViewMode.AttributeTable if is_a_line else QgsDualView.ViewMode.AttributeEditor)


def _refusal(wrapper: QgsEditorWidgetWrapper) -> str:
    field = wrapper.field()
    message = tr("{layer}: {field} cannot be {value}.")
    named = message.format(layer=wrapper.layer().name(), field=field.displayName(), value=wrapper.value())
    return f"{named} {field.constraints().constraintDescription()}"

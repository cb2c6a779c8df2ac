"""The answer to 'What would it take?' for one input, as it comes in."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QTreeWidgetItem, QWidget

from ..analyses.what_if.required_value import Needed
from ..analyses.what_if.trial import Present
from ..language import tr
from ..report.explaining import input_name, with_unit
from .widgets import column, combo, fit_columns, label, listing, show_category
from .wording import per_year


class NeededView(QWidget):
    lever_changed = pyqtSignal()
    picked = pyqtSignal(str, float)

    def __init__(self) -> None:
        super().__init__()
        self.choice, self.note = combo(tr("The input to change")), label()
        self.rows = listing([tr("For"), tr("It takes")])
        self.found: list[Needed] = []
        self._levers: list[Present] = []
        self.setLayout(column(self.choice, self.rows, self.note, grows=self.rows))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.choice.activated.connect(self.lever_changed)
        self.rows.itemClicked.connect(self._pick)
        self.rows.itemActivated.connect(self._pick)

    @property
    def lever(self) -> Present | None:
        return self._levers[self.choice.currentIndex()] if self._levers else None

    def show_levers(self, levers: Sequence[Present]) -> None:
        """The input that was chosen stays chosen."""
        names, last = [input_name(each.column) for each in levers], self.choice.currentText()
        self._levers = list(levers)
        self.choice.clear()
        self.choice.addItems(names)
        self.choice.setCurrentIndex(names.index(last) if last in names else 0)
        self.choice.setEnabled(bool(names))
        self.clear("" if names else tr("No input of this verdict can be searched. You can still try values."))

    def clear(self, note: str = "") -> None:
        self.found = []
        self.rows.clear()
        self.note.setText(note)

    def add(self, framework: str, unit: str, needed: Needed) -> None:
        item = QTreeWidgetItem(["", with_unit(needed.value, unit)])
        item.setToolTip(1, per_year(needed.outcome.probability))
        show_category(item, 0, framework, needed.outcome.category)
        self.found.append(needed)
        self.rows.addTopLevelItem(item)
        fit_columns(self.rows)

    def finish(self, is_best: bool, farthest: float, unit: str) -> None:
        notes = [tr("Click a value to try it.")] if self.found else []
        if not is_best:
            limit = with_unit(farthest, unit)
            notes.append(tr("No better category found as far as {value}.").format(value=limit))
        self.note.setText(" ".join(notes) or tr("There is no better category."))

    def _pick(self, item: QTreeWidgetItem) -> None:
        if self.lever is not None:
            self.picked.emit(self.lever.column.name, self.found[self.rows.indexOfTopLevelItem(item)].value)

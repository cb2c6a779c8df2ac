"""The table in which the user tries other inputs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qgis.PyQt.QtCore import QEvent, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from ..analyses.what_if.trial import Present, Value
from ..columns import Column
from ..language import tr, tr_message
from ..report.explaining import input_name, origin
from ..results.expressions import figure
from ..results.tables import with_note
from .widgets import tip

TRY = 2
_SHARES = 0.43, 0.38, 0.19  # of the width
_EDITABLE, _INK = QColor("#fffbe6"), QColor("#222222")


class InputTable(QTableWidget):
    typed = pyqtSignal(str, str)
    """An input's name, and what is now in its cell."""

    def __init__(self) -> None:
        super().__init__(0, 3, wordWrap=False)
        self.setHorizontalHeaderLabels([tr("Input"), tr("Now"), tr("Try")])
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        self.names: list[str] = []
        self.itemChanged.connect(self._report)

    def show_inputs(self, track: str, inputs: Sequence[Present]) -> None:
        self.blockSignals(True)
        self.setRowCount(0)  # this also ends an edit that was meant for the last place
        self.names = [each.column.name for each in inputs]
        self.setRowCount(len(inputs))
        for index, each in enumerate(inputs):
            unit = "" if each.column.unit in ("", "-") else tr_message(each.column.unit)
            words = as_it_stands(each), unit and (unit if each.values and ":" not in unit else f"[{unit}]")
            name = input_name(each.column)
            now = with_note(" ".join(filter(None, words)), tr("mean") if each.is_mean else "")
            sources = ", ".join(filter(None, (origin(source, track) for source in each.sources)))
            tips = f"{name}: {_help(each.column)}", " · ".join(filter(None, (now, sources))), _help(each.column)
            for position, shown in enumerate((name, now, "")):
                item = QTableWidgetItem(shown)
                item.setToolTip(tip(tips[position]))
                if position == TRY:
                    item.setBackground(_EDITABLE)
                    item.setForeground(_INK)
                else:
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                self.setItem(index, position, item)
        self.blockSignals(False)

    def show_typed(self, cells: Mapping[str, str]) -> None:
        self.blockSignals(True)
        for index, name in enumerate(self.names):
            self.item(index, TRY).setText(cells.get(name, ""))
        self.blockSignals(False)

    def resizeEvent(self, event: QEvent) -> None:
        super().resizeEvent(event)
        room = self.viewport().width()
        for position, share in enumerate(_SHARES):
            self.setColumnWidth(position, int(share * room))

    def _report(self, item: QTableWidgetItem) -> None:
        self.typed.emit(self.names[item.row()], item.text().strip())


def as_it_stands(present: Present) -> str:
    shown = list(dict.fromkeys(_shown(present.column, each) for each in present.values))
    return f"{shown[0]} … {shown[-1]}" if len(shown) > 2 and not present.column.is_text else "; ".join(shown)


def _shown(column: Column, value: Value) -> str:
    if isinstance(value, str):
        return tr_message(value) if column.kind == "choice" else value
    if column.kind == "flag":
        return tr("yes") if value else tr("no")
    return figure(value)


def _help(column: Column) -> str:
    allowed = ", ".join(map(tr_message, column.choices)) or tr_message(str(column.valid or ""))
    return with_note(tr_message(column.description), allowed)

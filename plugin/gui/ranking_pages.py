"""The pages that rank a trajectory's places: by what they add, and by what is missing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import QEvent, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QTreeWidgetItem, QWidget

from ..language import tr, tr_message
from ..report.document.wording import doubt_count
from ..results.ranking import contributions, missing, to_confirm, weakest_by_category
from ..results.result_file import Slice
from ..results.tables import Place, text
from .widgets import column, fit_columns, label, listing, show_category, tip
from .wording import probability_figure, stretch, track_name, unit_name

_MOST_ROWS = 200
_POSITION = Qt.ItemDataRole.UserRole


class _Ranking(QWidget):
    chosen = pyqtSignal(object)
    opened = pyqtSignal()
    hovered = pyqtSignal(object)

    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__()
        self.note, self.rows = label(), listing([tr("Track"), tr("Place"), tr("Category"), *titles])
        self.places: list[Place] = []
        self._tables: Slice | None = None
        self.setLayout(column(self.note, self.rows, grows=self.rows))
        self.layout().setContentsMargins(4, 4, 4, 4)
        self.rows.setMouseTracking(True)
        self.rows.itemEntered.connect(self._hover)
        self.rows.itemSelectionChanged.connect(self._choose)
        self.rows.itemActivated.connect(self.opened)

    def show_trajectory(self, tables: Slice, selected: Place) -> None:
        self.rows.blockSignals(True)
        if tables is not self._tables:
            self._tables, self.places = tables, []
            self.rows.clear()
            self._fill(tables)
            fit_columns(self.rows)
        is_listed = selected in self.places
        self.rows.setCurrentItem(self.rows.topLevelItem(self.places.index(selected)) if is_listed else None)
        self.rows.blockSignals(False)

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)

    def _fill(self, tables: Slice) -> None:
        raise NotImplementedError

    def _add(self, tables: Slice, found: Any, *cells: str) -> None:
        place = Place(tables.name, found.track, text(found.section), text(found.structure))
        item = QTreeWidgetItem([place.track, unit_name(place), "", *cells])
        if text(found.category):
            show_category(item, 2, tables.framework, found.category)
        where = f"{unit_name(place)} · km {stretch(found.start_m, found.end_m)}"
        for index, words in ((0, track_name(place.track)), (1, where), (2 + len(cells), cells[-1])):
            item.setToolTip(index, tip(words))
        item.setData(0, _POSITION, len(self.places))
        self.places.append(place)
        self.rows.addTopLevelItem(item)

    def _hover(self, item: QTreeWidgetItem) -> None:
        self.hovered.emit(self.places[item.data(0, _POSITION)])

    def _choose(self) -> None:
        for item in self.rows.selectedItems():
            self.chosen.emit(self.places[item.data(0, _POSITION)])


class ContributionsPage(_Ranking):
    def __init__(self) -> None:
        super().__init__([tr("Share"), tr("Adds per year")])

    def _fill(self, tables: Slice) -> None:
        weakest, ranked = weakest_by_category(tables, tables.name), contributions(tables, tables.name)
        for found in ranked.head(_MOST_ROWS).itertuples():
            share = f"{found.share:.1%}" if found.share >= 0.001 else "< 0.1%"
            self._add(tables, found, share, probability_figure(found.added))
        notes = [tr("What adds most to the trajectory's probability.") if len(ranked) else tr("No probability yet.")]
        if len(ranked) > _MOST_ROWS:
            notes.append(_abridged(len(ranked)))
        for found in weakest.itertuples():
            self._add(tables, found, "", tr("counts by its category"))
        if len(weakest):
            notes.append(tr("At the end: {count} that count by category.").format(count=len(weakest)))
        self.note.setText(" ".join(notes))


class MissingPage(_Ranking):
    def __init__(self) -> None:
        super().__init__([tr("Reason")])

    def _fill(self, tables: Slice) -> None:
        lacking, doubted = missing(tables, tables.name), to_confirm(tables, tables.name)
        for found in doubted.head(_MOST_ROWS).itertuples():
            self._add(tables, found, f"{tr('doubt')}: {'; '.join(tr_message(found.doubt).splitlines())}")
        for found in lacking.head(_MOST_ROWS).itertuples():
            self._add(tables, found, tr_message(text(found.reason)))
        if len(lacking):
            note = tr("What the final verdict waits for: direct tracks first, then the longest.")
        elif tables.trajectories["provisional"].any():
            note = f"{tr('The verdict is provisional.')} {tr_message(text(tables.trajectories['reason'].iloc[0]))}"
        else:
            note = tr("Nothing is missing: the verdict is final.")
        if len(doubted):
            note = f"{doubt_count(len(doubted))}. {note}"
        self.note.setText(f"{note} {_abridged(len(lacking))}" if len(lacking) > _MOST_ROWS else note)


def _abridged(total: int) -> str:
    return tr("The first {shown} of {total}.").format(shown=_MOST_ROWS, total=total)

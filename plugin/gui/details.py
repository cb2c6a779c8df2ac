"""The half of the dock that explains the selection: its verdict, and a tab per question."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QTabWidget, QWidget

from ..language import tr, tr_message
from ..report.explaining import cross_sections, governing_cross_section
from ..results.result_file import Record, ResultFile, Slice
from ..results.tables import text
from .ranking_pages import ContributionsPage, MissingPage
from .trial_page import TrialPage
from .verdict_pages import PicturePage, StepsPage
from .widgets import column, combo, label
from .wording import heading


class Details(QWidget):
    """A page is filled only when it is looked at."""

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.cross_section = label(markup=True), combo(tr("Cross-section"), 22)
        self.steps, self.pictures, self.trial = StepsPage(), PicturePage(), TrialPage()
        self.contributions, self.missing = ContributionsPage(), MissingPage()
        self.tabs = QTabWidget()
        for page, title in (
            (self.steps, tr("Steps")),
            (self.pictures, tr("Picture")),
            (self.trial, tr("What would it take?")),
            (self.contributions, tr("Ranking")),
            (self.missing, tr("Missing")),
        ):
            self.tabs.addTab(page, title)
        self._shown: tuple[ResultFile, Slice, Record] | None = None
        self._filled: set[QWidget] = set()
        self.setLayout(column(self.heading, self.cross_section, self.tabs, grows=self.tabs))
        self.layout().setContentsMargins(4, 0, 0, 0)
        self.tabs.currentChanged.connect(self._fill)
        self.cross_section.activated.connect(self._other_cross_section)
        for ranking in (self.contributions, self.missing):
            ranking.opened.connect(self._show_steps)

    def show_record(self, result: ResultFile, tables: Slice, record: Record) -> None:
        self._shown, self._filled = (result, tables, record), set()
        self.trial.clear()
        self.heading.setText(heading(record.framework, record.place, record.verdict))
        names = cross_sections(record.steps)
        governing = governing_cross_section(record.steps, text(record.verdict["reason"])) if names else ""
        self.cross_section.clear()
        for name in names:
            self.cross_section.addItem(tr_message(name) + (f" · {tr('governs')}" if name == governing else ""), name)
        self.cross_section.setCurrentIndex(self.cross_section.findData(governing))
        self._fill()

    def clear(self) -> None:
        self._shown = None
        self.trial.forget_study()

    def _fill(self) -> None:
        page = self.tabs.currentWidget()
        self.cross_section.setVisible(self.cross_section.count() > 1 and page in (self.steps, self.pictures))
        if self._shown is None or page in self._filled:
            return
        self._filled.add(page)
        result, tables, record = self._shown
        if page is self.trial:
            self.trial.show_record(result, tables, record)
        elif page in (self.steps, self.pictures):
            page.show_record(record, self.cross_section.currentData() or "")
        else:
            page.show_trajectory(tables, record.place)

    def _other_cross_section(self) -> None:
        self._filled -= {self.steps, self.pictures}
        self._fill()

    def _show_steps(self) -> None:
        self.tabs.setCurrentWidget(self.steps)

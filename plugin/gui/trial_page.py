"""The page 'What would it take?': other inputs for one verdict. It changes nothing that is stored."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from html import escape

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QPushButton, QSplitter, QWidget

from ..analyses.what_if.required_value import Search, levers
from ..analyses.what_if.stored_study import Refused, reopen
from ..analyses.what_if.trial import Change, Outcome, Trial
from ..language import tr, tr_message
from ..problems import abridged
from ..progress import Progress
from ..report.explaining import input_name
from ..results.result_file import Record, ResultFile, Slice
from ..study.study import Study
from .needed_view import NeededView
from .trial_inputs import InputTable
from .widgets import column, combo, holding, label, row, tip
from .wording import short_verdict
from .worker import Worker

_Actions = Iterator[Callable[[], None]]


class TrialPage(QWidget):
    keep_asked = pyqtSignal(object, object)
    """The trial, and its changes."""

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.trial: Trial | None = None
        self.outcome: Outcome | None = None
        """Of the changes as they stand; None while there are none, or none that could be computed."""
        self._typed: dict[tuple[str, int | None], str] = {}
        self._changes: list[Change] = []
        self._searched: object = None
        self._opened: tuple[ResultFile, Study] | None = None

        self.message, self.verdict, self.note = label(), label(markup=True), label()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.row_choice, self.inputs, self.needed = combo(tr("The rows to change")), InputTable(), NeededView()
        self.reset = QPushButton(tr("Reset"), clicked=self._reset)
        self.keep = QPushButton(tr("Keep…"), clicked=self._ask_to_keep)
        self.keep.setToolTip(
            tip(tr("Write a changed copy of the table and a new assessment. Your inputs stay as they are."))
        )
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(holding(column(self.row_choice, self.inputs)))
        halves.addWidget(self.needed)
        halves.setSizes([7000, 3000])
        last = row(self.verdict, self.reset, self.keep, grows=self.verdict)
        self._body = holding(column(halves, last, self.note, grows=halves))
        self.setLayout(column(self.message, self._body, grows=self._body))
        self.layout().setContentsMargins(4, 4, 4, 4)

        self.worker.failed.connect(self._say)
        self.row_choice.activated.connect(self._show_inputs)
        self.inputs.typed.connect(self._try)
        self.needed.lever_changed.connect(self._compute)
        self.needed.picked.connect(self._try_found)
        self.clear()

    def clear(self, message: str = "") -> None:
        self.worker.cancel()
        self.trial = self.outcome = self._searched = None
        self._typed, self._changes = {}, []
        self._say(message)

    def forget_study(self) -> None:
        self.clear()
        self._opened = None

    def show_record(self, result: ResultFile, tables: Slice, record: Record) -> None:
        if not record.place.unit:
            self.clear(tr("Select a section or structure."))
            return
        self.clear(tr("Reading the study…"))

        def work(progress: Progress) -> _Actions:
            opened = self._opened
            if opened is None or opened[0] is not result:
                opened = self._opened = result, reopen(result, progress)
            yield partial(self._begin, Trial(opened[1], tables, record, progress))

        self.worker.start(work)

    @property
    def _row(self) -> int | None:
        return self.row_choice.currentData() or None

    def _say(self, message: str) -> None:
        self.message.setText(message)
        self.message.show()
        self._body.hide()

    def _begin(self, trial: Trial) -> None:
        self.trial = trial
        self.row_choice.clear()
        self.row_choice.addItem(tr("All {count} rows of this place").format(count=len(trial.rows)), 0)
        for number, name in trial.rows.items():
            row = tr("Row {number}").format(number=number)
            self.row_choice.addItem(f"{row}: {name}" if name else row, number)
        self.row_choice.setVisible(len(trial.rows) > 1)
        self.message.hide()
        self._body.show()
        self._show_inputs()

    def _show_inputs(self) -> None:
        if self.trial is None:
            return
        own = sorted(levers(self.trial, self._row), key=lambda each: "input" not in each.sources)
        others = sorted((each for each in self.trial.inputs(self._row) if each not in own), key=lambda x: not x.values)
        self.inputs.show_inputs(self.trial.track.code, [*own, *others])
        self.needed.show_levers(own)
        self._searched = None
        self._compute()

    def _try(self, name: str, cell: str) -> None:
        """A value for all rows replaces those for single rows."""
        replaced = [key for key in self._typed if key[0] == name and self._row in (None, key[1])]
        self._typed = {key: each for key, each in self._typed.items() if key not in replaced}
        if cell:
            self._typed[name, self._row] = cell
        self._compute()

    def _try_found(self, name: str, value: float) -> None:
        self._try(name, f"{value:g}")

    def _reset(self) -> None:
        self._typed = {}
        self._compute()

    def _ask_to_keep(self) -> None:
        if self.outcome is not None:
            self.keep_asked.emit(self.trial, list(self._changes))

    def _compute(self) -> None:
        """The last verdict goes at once, so that it is never seen beside inputs that did not give it."""
        if (trial := self.trial) is None:
            return
        self.worker.cancel()
        self.outcome = None
        self.keep.setEnabled(False)
        self.verdict.setToolTip("")
        self.reset.setEnabled(bool(self._typed))
        self.inputs.show_typed({name: cell for (name, own), cell in self._typed.items() if own == self._row})
        self._show_note("")
        try:
            changes = self._changes = [self._change(trial, *key, cell) for key, cell in self._typed.items()]
        except Refused as error:
            self.verdict.setText(f"<b>{escape(tr('No verdict'))}</b>: {escape(str(error))}")
            self.needed.clear()
            self._searched = None
            return
        self.verdict.setText(
            escape(tr("Calculating…") if changes else tr("Type a value under Try to see its verdict."))
        )
        search, unit = self._new_search(trial, changes), self.needed.lever and self.needed.lever.column.unit

        def work(progress: Progress) -> _Actions:
            if changes:
                yield partial(self._show_outcome, trial, trial.outcome(changes, progress))
            if search is not None:
                for needed in search.run(progress):
                    yield partial(self.needed.add, trial.framework.name, unit or "", needed)
                yield partial(self._finish, search, unit or "")

        self.worker.start(work)

    def _change(self, trial: Trial, name: str, own_row: int | None, cell: str) -> Change:
        try:
            return Change(name, trial.parse(name, cell), own_row)
        except Refused as error:
            raise Refused(f"{self._name(trial, name)}: {error}") from error

    def _new_search(self, trial: Trial, changes: list[Change]) -> Search | None:
        """None where the list already holds the answer, as after a click on one of its values."""
        search = None if self.needed.lever is None else Search(trial, self.needed.lever, self._row, changes)
        if search is None or search.question == self._searched:
            return None
        self._searched = None
        self.needed.clear(tr("Calculating…"))
        return search

    def _finish(self, search: Search, unit: str) -> None:
        self._searched = search.question
        self.needed.finish(search.reached_the_best, search.farthest, unit)

    def _show_outcome(self, trial: Trial, outcome: Outcome) -> None:
        self.outcome = outcome
        verdict = short_verdict(trial.framework.name, outcome.category, outcome.probability)
        self.verdict.setText(f"<b>{escape(tr('Trial, not stored'))}</b>: {verdict}")
        self.verdict.setToolTip(tip(tr_message(outcome.reason)))
        self.keep.setEnabled(True)
        rows = {number: None for each in self._changes for number in trial.rows_changed_by(each)}
        is_open = outcome.category not in trial.framework.closed
        notes = [tr_message(outcome.reason) + "."] if is_open and outcome.reason else []
        names = ", ".join(dict.fromkeys(self._name(trial, each.column) for each in self._changes))
        changed = tr("Changes {inputs} in {table}, row {rows}.")
        notes.append(changed.format(inputs=names, table=trial.track.table, rows=abridged(sorted(rows), 6)))
        if shared := [number for number in trial.shared_rows if number in rows]:
            notes.append(tr("Row {rows} also serves other places.").format(rows=abridged(shared, 6)))
        self._show_note(" ".join(notes))

    def _show_note(self, note: str) -> None:
        if self.trial is not None and self.trial.has_entered_result:
            note = f"{tr('An entered result counts here too, and may override these inputs.')} {note}"
        self.note.setText(note)
        self.note.setVisible(bool(note))

    @staticmethod
    def _name(trial: Trial, name: str) -> str:
        return next(input_name(each) for each in trial.track.inputs if each.name == name)

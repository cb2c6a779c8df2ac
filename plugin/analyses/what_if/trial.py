"""One section or structure, assessed again with other inputs. Nothing that is stored changes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Union

import numpy as np
import pandas as pd

from ...arrays import Ints
from ...assessment.elements import Elements, link, make_elements, snap_to_structures
from ...assessment.run_settings import RunSettings
from ...assessment.track_run import TrackRuns, run_track
from ...columns import Column
from ...formats.layer import Layer
from ...formats.table import Table, read_table
from ...frameworks.choices import FRAMEWORKS
from ...language import tr, tr_message
from ...problems import Problems
from ...progress import Progress, silent
from ...results.result_file import Record, Slice
from ...results.tables import text
from ...study.places import NONE, Places
from ...study.sections import Sections
from ...study.study import Study
from ...tracks.registry import BY_CODE
from .stored_study import Refused

Value = Union[float, str]
_SAME_PROBABILITY = 0.01  # relative


class Change(NamedTuple):
    column: str
    value: Value
    row: int | None = None
    """Its number in the user's table. None: each row of the place that uses this input."""


class Outcome(NamedTuple):
    category: str
    probability: float
    limit: float
    reason: str


class Present(NamedTuple):
    """An input as it stands."""

    column: Column
    values: list[Value]
    """Distinct, and sorted."""
    sources: list[str]
    is_mean: bool
    """It has a spread beside it, so the test does not use it as it is."""


class Trial:
    """Only the place's own rows are computed, on the stored division. Unchanged, they must give the stored verdict."""

    def __init__(self, study: Study, tables: Slice, record: Record, progress: Progress = silent) -> None:
        self.place, self.framework = record.place, FRAMEWORKS[record.framework]
        self.track, self._steps = BY_CODE[self.place.track], record.steps[record.steps["source"] != "results"]
        self.has_entered_result = len(self._steps) < len(record.steps)
        data = study.data_of(self.track) if self.track.calculation is not None else None
        if data is None:
            raise Refused(tr("This verdict was not computed from a table of inputs, so there is nothing to change."))
        self.table, self._trajectory = data[0], list(study.network.names).index(self.place.trajectory)
        stored = tables.sections[tables.sections["track"] == self.track.code]
        sections = Sections(
            np.full(len(stored), self._trajectory),
            stored["start_m"].to_numpy(dtype=float),
            stored["end_m"].to_numpy(dtype=float),
            stored["section"].to_numpy(dtype=object),
        )
        places = data[1].places.take(data[1].places.trajectory == self._trajectory)
        self._own, self.shared_rows = self._rows_of_the_place(places, sections, study)
        if not len(self._own):
            raise Refused(tr("The table {table} has no row for this place.").format(table=self.track.table))
        # There N depends on what the simple test finds at the other structures.
        together = self.track.length_effect is not None and self.track.length_effect.rule == "structure count"
        self._computed = np.unique(places.row) if together else self._own
        self._settings = RunSettings(self.framework)
        self._study, self._others = self._narrowed(study, sections), TrackRuns(study, self._settings)
        self.stored = self.outcome((), progress)
        self._check(record.verdict)

    @property
    def rows(self) -> dict[int, str]:
        """By number, with the names that tell them apart."""
        parts = self.track.calculation.parts if self.track.calculation is not None else ()
        names = zip(*(self.table[name][self._own] for name in ("cross_section", "scenario", *parts)))
        return {int(row): ", ".join(filter(None, own)) for row, own in zip(self.table.rows[self._own], names)}

    def inputs(self, row: int | None = None) -> list[Present]:
        """What was typed counts, else what the steps show: a typed mean is not its design value."""
        own, found = self._chosen(row), []
        parts = self.track.calculation.parts if self.track.calculation is not None else ()
        for column in (each for each in self.track.inputs if each.in_trials and each.name not in parts):
            typed = own[self.table.filled(column.name)[own]]
            steps = self._steps[(self._steps["quantity"] == column.name) & self._steps["value"].notna()]
            steps = steps[steps["row"].isin(self.table.rows[np.setdiff1d(own, typed)]) & (steps["source"] != "input")]
            values = sorted({*self.table[column.name][typed].tolist(), *steps["value"]})
            sources = dict.fromkeys([*("input" for _ in typed), *map(text, steps["source"])])
            is_mean = any(self.table.filled(each.name)[own].any() for each in column.spread_columns()[:2])
            found.append(Present(column, values, list(sources), is_mean))
        return found

    def parse(self, column: str, cell: str) -> Value:
        """As the study's reader would. A point is a decimal sign, unless there is a comma."""
        layer = Layer(pd.DataFrame({column: [cell]}, dtype=object), np.ones(1, dtype=int), decimal=".,"["," in cell])
        table = read_table(layer, self.table.spec, Problems())
        if table.faults:
            raise Refused(tr_message(table.faults[0][0].cause))
        value: Value = table[column].tolist()[0]
        return value

    def rows_changed_by(self, change: Change) -> list[int]:
        return self.table.rows[self._targets(change)].tolist()

    def changed(self, changes: Sequence[Change]) -> Table:
        """The track's whole table."""
        return self._with(changes, np.arange(len(self.table)))

    def outcome(self, changes: Sequence[Change], progress: Progress = silent) -> Outcome:
        study = self._study.with_table(self._with(changes, self._computed))
        run = run_track(self.track, study, self._settings, self._others.others(progress), progress)
        element, verdicts = self._index_in(run.elements), run.verdicts
        probability = (verdicts.profile if self.framework.category_by_profile else verdicts.section)[element]
        if verdicts.estimated[element] and math.isnan(verdicts.limit[element]):
            probability = math.nan
        return Outcome(
            verdicts.category[element], float(probability), float(verdicts.limit[element]), verdicts.reason[element]
        )

    def _with(self, changes: Sequence[Change], positions: Ints) -> Table:
        table = self.table.take(positions)
        table.given = table.given | {change.column for change in changes}
        for change in changes:
            targets = np.searchsorted(positions, self._targets(change))
            table.values[change.column][targets] = change.value
            for position in table.faults.keys() & set(targets.tolist()):
                table.faults[position] = [each for each in table.faults[position] if each.column != change.column]
        table.faults = defaultdict(list, {position: own for position, own in table.faults.items() if own})
        return table

    def _chosen(self, row: int | None) -> Ints:
        return self._own if row is None else self._own[self.table.rows[self._own] == row]

    def _targets(self, change: Change) -> Ints:
        """A gate's strength must not land on the row of a class of ships."""
        own, steps = self._chosen(change.row), self._steps
        uses = self.table.filled(change.column)[own] | self.table.faulty(change.column)[own]
        uses |= np.isin(self.table.rows[own], steps.loc[steps["quantity"] == change.column, "row"].to_numpy())
        return own[uses] if uses.any() else own

    def _rows_of_the_place(self, places: Places, sections: Sections, study: Study) -> tuple[Ints, list[int]]:
        """Their positions, and the numbers of those that bear on other places too."""
        if self.track.at_structures:
            snap_to_structures(places, study.structures, study.network)
        else:
            places.structure[:] = NONE
        elements = make_elements(sections, study.structures if self.track.at_structures else None, study.network)
        links = link(places, elements, study.network)
        here = links.element == self._index_in(elements)
        own = np.unique(links.row[here])
        return own, self.table.rows[np.intersect1d(own, links.row[~here])].tolist()

    def _index_in(self, elements: Elements) -> int:
        same = (elements.trajectory == self._trajectory) & (elements.name == self.place.unit)
        return int(np.flatnonzero(same & (elements.is_section != bool(self.place.structure)))[0])

    def _narrowed(self, study: Study, sections: Sections) -> Study:
        if (results := study.results_of(self.track, self.framework.name)) is not None:
            places = results[1].places
            study = study.with_table(results[0].take(np.unique(places.row[places.trajectory == self._trajectory])))
        return replace(study, divisions=study.divisions.with_given(self.track.code, self._trajectory, sections))

    def _check(self, verdict: pd.Series) -> None:
        stored = math.nan if pd.isna(verdict["probability"]) else verdict["probability"]
        same = np.isclose(self.stored.probability, stored, rtol=_SAME_PROBABILITY, atol=0, equal_nan=True)
        if self.stored.category != verdict["category"] or not same:
            raise Refused(tr("These inputs no longer give the stored verdict. Assess the study again."))

"""The data goes along when sections change, by one rule: a row keeps the ground that it spoke of, and gains none.

The run does the rest. Rows on different stretches are separate cross-sections, of which the worst governs, and a
section that its rows cover in part gets no pass.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...language import tr
from ...problems import abridged
from ...tracks.registry import TRACKS
from ..study import Study
from .changes import Cells, Changes, Refused, TableChanges
from .grounds import Row, Rows, Section, Stretch, refusal, rows_around

_SAME = 1e-3  # m


@dataclass
class Redivision:
    """Neighbouring sections of one division, and those that take their place on the same ground."""

    study: Study
    trajectory: int
    division: str
    old: Sequence[Section]
    new: Sequence[Section]

    def carry(self, changes: Changes) -> None:
        groups = [each for each in rows_around(self.study, self.trajectory, self.division, self.old) if each.rows]
        self._check_sources(groups)
        for group in groups:
            self._carry(group, changes.tables[group.table.spec.name])
        changes.notes += self._notes(groups)

    @property
    def _is_split(self) -> bool:
        return len(self.old) == 1

    def _carry(self, group: Rows, changes: TableChanges) -> None:
        if not self._is_split and all(self._is_empty_form(group, row) for row in group.rows):
            if len(self.new) == 1:
                changes.updated[group.rows[0].number] = self._in(self.new[0], self.new[0].stretch)
                changes.deleted += [row.number for row in group.rows[1:]]
            return
        for row in group.rows:
            if row.names_section or (row.is_bare_point and not self._is_split):
                if row.is_bare_point:
                    self._check_point(group, row)
                changes.spread(row.number, self._versions(group, row))

    def _versions(self, group: Rows, row: Row) -> list[Cells]:
        heirs = self._heirs(row.ground)
        if len(heirs) > 1 and self._goes_to_one_half(group, row):
            heirs = [self._half_of(row)]
        elif len(heirs) > 1 and (row.counts_once or row.has_shape or row.spot is not None):
            return [self._across(row.ground)]
        if self._would_regroup(group, row, heirs):
            return [self._across(row.ground)]
        return [self._in(each, row.ground) for each in heirs]

    def _heirs(self, ground: Stretch) -> list[Section]:
        most = max(self.new, key=lambda each: min(ground.end, each.stretch.end) - max(ground.start, each.stretch.start))
        return [each for each in self.new if each is most or each.stretch.overlaps(ground)]

    def _goes_to_one_half(self, group: Rows, row: Row) -> bool:
        return self._is_split and row.spot is not None and bool(group.track)

    def _half_of(self, row: Row) -> Section:
        return self.new[row.spot is not None and row.spot >= self.new[1].stretch.start]

    def _would_regroup(self, group: Rows, row: Row, heirs: list[Section]) -> bool:
        """Rows on one stretch are scenarios of each other, so cutting must not join strangers or part partners."""
        parts = [row.ground.shared_with(each.stretch) for each in heirs]
        if all(_same(part, row.ground) for part in parts):
            return False
        for other in (each for each in group.rows if not each.is_bare_point):
            if _same(other.ground, row.ground):
                if not other.names_section:
                    return True
            elif any(_same(part, other.ground.shared_with(heir.stretch)) for part, heir in zip(parts, heirs)):
                return True
        return False

    def _in(self, section: Section, ground: Stretch) -> Cells:
        part = ground.shared_with(section.stretch)
        start, end = (None, None) if _same(part, section.stretch) else (round(each, 6) for each in part)
        return {"trajectory": self._name, "section": section.name, "start_m": start, "end_m": end}

    def _across(self, ground: Stretch) -> Cells:
        """One row for both sections."""
        return {"trajectory": self._name, "section": None, "start_m": ground.start, "end_m": ground.end}

    @property
    def _name(self) -> str:
        return self.study.network.names[self.trajectory]

    def _is_empty_form(self, group: Rows, row: Row) -> bool:
        """It only names its section: not even a note, or a field of the user's own, is filled."""
        layer = self.study.inputs.layers[group.table.spec.name]
        cells = layer.attributes[layer.rows == row.number].iloc[0].dropna()
        return not row.has_shape and set(cells.index[cells != ""]) <= {"trajectory", "section", "track"}

    def _check_point(self, group: Rows, row: Row) -> None:
        """A point gets its section's stretch, which must leave it as distinct from the other rows as it was."""
        for other in group.rows:
            is_twin = other.is_bare_point and other.spot == row.spot
            told_apart = "cross_section" in group.table.values and other.spot != row.spot
            if other.source == row.source and _same(other.ground, row.ground) and not (is_twin or told_apart):
                raise refusal(group.table, row.number, tr("It shares its section with another outcome."))

    def _check_sources(self, groups: list[Rows]) -> None:
        """A later test on one part would overrule, and so hide, what an earlier test found on the other."""
        sources: dict[tuple[str, Section, Section], set[tuple[str, ...]]] = defaultdict(set)
        joined = [(new, old) for new in self.new for old in self.old if new.stretch.overlaps(old.stretch)]
        for new, old in joined:
            part = new.stretch.shared_with(old.stretch)
            for track in (each for each in TRACKS if each.objects and each.table in self.study.inputs.tables):
                sources[track.code, new, old].add((track.table,))
            for group in (each for each in groups if each.track):
                found = {row.source for row in group.rows if row.has_data and row.ground.overlaps(part)}
                sources[group.track, new, old] |= found
        first: dict[tuple[str, Section], set[tuple[str, ...]]] = {}
        mixed = [key[0] for key, found in sources.items() if found and first.setdefault(key[:2], found) != found]
        if mixed:
            words = tr(
                "These sections have outcomes of different tests for {tracks}. In one section, one test would hide"
                " the other. Give both sections the same tests in the table results first."
            )
            raise Refused(words.format(tracks=abridged(list(dict.fromkeys(mixed)), 8)))

    def _notes(self, groups: list[Rows]) -> list[str]:
        lopsided, kept, across, measured = [], [], [], []
        for group in groups:
            rows, label = [row for row in group.rows if row.has_data], group.track or group.table.spec.name
            if self._is_split:
                grounds = [self._half_of(r).stretch if self._goes_to_one_half(group, r) else r.ground for r in rows]
                covered = [any(map(each.stretch.overlaps, grounds)) for each in self.new]
            else:
                covered = [any(row.ground.overlaps(each.stretch) for row in rows) for each in self.old]
            if any(covered) and not all(covered):
                lopsided.append(label)
            if not self._is_split and any(row.names_section or row.is_bare_point for row in rows):
                kept.append(label)
            if any(row.counts_once and row.spot is None and len(self._heirs(row.ground)) > 1 for row in rows):
                across.append(label)
            cut = [row.number for row in rows if len(self._heirs(row.ground)) > 1]
            if _is_measured_on_the_map(group, cut):
                measured.append(label)
        sentences = (
            (kept, tr("The rows of {tracks} keep their own stretch, in start_m and end_m. The worst one governs.")),
            (lopsided, tr("For {tracks}, only one side has data. The other side gets no pass until it has its own.")),
            (across, tr("The entered probability of {tracks} holds for both sections together, and counts once.")),
            (measured, tr("For {tracks}, each part needs a profile, transect or exit point of its own.")),
        )
        return [words.format(tracks=abridged(list(dict.fromkeys(found)), 8)) for found, words in sentences if found]


def _is_measured_on_the_map(group: Rows, numbers: list[int]) -> bool:
    calculation = next((each.calculation for each in TRACKS if each.table == group.table.spec.name), None)
    if calculation is None or calculation.site is None:
        return False
    return bool((calculation.site.wanted(group.table.filled) & np.isin(group.table.rows, numbers)).any())


def _same(first: Stretch, second: Stretch) -> bool:
    return abs(first.start - second.start) < _SAME and abs(first.end - second.end) < _SAME

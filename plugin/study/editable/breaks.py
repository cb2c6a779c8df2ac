"""Splitting a section, merging two, and moving the break between them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

import numpy as np
import pandas as pd

from ...columns import name_key
from ...formats.names import spelled_as
from ...formats.table import header_keys
from ...geometry.division import SNAP
from ...language import tr
from ...problems import Problems
from ..layers import SECTIONS
from ..sections import place_sections
from ..study import Study
from .carrying import Redivision
from .changes import Cells, Changes, Refused
from .grounds import Section, Stretch

SHORTEST = 3 * SNAP
"""Of a section or a move, in m. The run snaps both ends of a stretch, so a shorter one could vanish."""


class Division:
    """The sections of one trajectory: those that name `track`, or with a blank one those for every track."""

    def __init__(self, study: Study, trajectory: int, track: str = "") -> None:
        self._study, self._trajectory, self._track = study, trajectory, track
        self._route = study.network.routes[trajectory]
        found = study.divisions.lookup(track)
        found = found[found["trajectory"] == trajectory]
        if found.empty:
            raise Refused(tr("This trajectory has no sections to change."))
        stretches = map(Stretch, found["start"].tolist(), found["end"].tolist())
        self.sections = list(map(Section, found["name"], stretches))
        table = study.inputs.tables[SECTIONS.name]
        places = place_sections(table, study.network, study.options, Problems())
        own = places.row[(places.trajectory == trajectory) & (table["track"][places.row] == track)]
        self._rows = dict(zip(table["section"][own], table.rows[own].tolist()))

    def split(self, chainage: float) -> Changes:
        at = float(round(chainage))
        old = next((each for each in self.sections if each.stretch.start <= at <= each.stretch.end), None)
        if old is None:
            raise Refused(tr("No section lies here."))
        first, second = self._unused(f"{old.name}a"), self._unused(f"{old.name}b")
        new = [Section(first, Stretch(old.stretch.start, at)), Section(second, Stretch(at, old.stretch.end))]
        words = tr("Section {old} is split at {at:.0f} m into {first} and {second}.")
        changes = self._carried([old], new, words.format(old=old.name, at=at, first=first, second=second))
        changes.tables[SECTIONS.name].spread(self._rows[old.name], [self._cells(each) for each in new])
        return changes

    def merge(self, chainage: float) -> Changes:
        """The two sections at the nearest break."""
        first, second = self._at_break(chainage)
        new = Section(self._unused(f"{first.name}+{second.name}"), Stretch(first.stretch.start, second.stretch.end))
        words = tr("Sections {first} and {second} are merged into {new}.")
        changes = self._carried(
            [first, second], [new], words.format(first=first.name, second=second.name, new=new.name)
        )
        own = self._own_fields(first, second, changes.notes)
        changes.tables[SECTIONS.name].updated[self._rows[first.name]] = {**own, **self._cells(new), "confirmed": None}
        changes.tables[SECTIONS.name].deleted.append(self._rows[second.name])
        return changes

    def move(self, chainage: float, to: float) -> Changes:
        """The break that is nearest to `chainage`."""
        old = first, second = self._at_break(chainage)
        at, was = float(round(to)), first.stretch.end
        if abs(at - was) < SHORTEST:
            raise Refused(tr("A break moves by at least {length:g} m.").format(length=SHORTEST))
        new = [
            Section(first.name, Stretch(first.stretch.start, at)),
            Section(second.name, Stretch(at, second.stretch.end)),
        ]
        words = tr("The break between {first} and {second} is moved from {was:.0f} to {at:.0f} m.")
        changes = self._carried(old, new, words.format(first=first.name, second=second.name, was=was, at=at))
        for each, grows in zip(new, (at > was, at < was)):
            cells = {**self._cells(each), "confirmed": None} if grows else self._cells(each)
            changes.tables[SECTIONS.name].updated[self._rows[each.name]] = cells
        return changes

    def _carried(self, old: Sequence[Section], new: Sequence[Section], summary: str) -> Changes:
        start, end, joints = old[0].stretch.start, old[-1].stretch.end, self._route.joints
        names = [each.name for each in self.sections]
        if ((start < joints) & (joints < end)).any() or any(names.count(each.name) > 1 for each in old):
            raise Refused(tr("A section cannot be changed across a gap in the trajectory, or the start of a ring."))
        if any(each.stretch.end - each.stretch.start < SHORTEST for each in new):
            raise Refused(tr("That would leave a section shorter than {length:g} m.").format(length=SHORTEST))
        changes = Changes(summary)
        Redivision(self._study, self._trajectory, self._track, old, new).carry(changes)
        return changes

    def _at_break(self, chainage: float) -> tuple[Section, Section]:
        nearest = min((end for each in self.sections for end in each.stretch), key=lambda end: abs(end - chainage))
        for first, second in zip(self.sections, self.sections[1:]):
            if first.stretch.end == nearest == second.stretch.start:
                return first, second
        raise Refused(tr("No two sections meet here."))

    def _cells(self, section: Section) -> Cells:
        start, end = section.stretch
        cells: Cells = {"section": section.name, "start_m": round(start, 6), "end_m": round(end, 6)}
        if self._study.inputs.layers[SECTIONS.name].geometry is not None:
            (cells["geometry"],) = self._route.lines(np.array([start]), np.array([end]))
        return {"trajectory": self._study.network.names[self._trajectory], **cells}

    def _unused(self, name: str) -> str:
        """Also by no row of another division, or of a section that is gone: it would adopt those."""
        frames = (layer.attributes for layer in self._study.inputs.layers.values() if "section" in layer.attributes)
        used, trajectory = set[str](), self._study.network.names[self._trajectory]
        for frame in frames:
            on = frame.get("trajectory", pd.Series("", frame.index)).fillna("").astype(str).to_numpy(object)
            here = np.isin(spelled_as(on, self._study.network.names), np.array(["", trajectory], dtype=object))
            used |= {str(each).strip().casefold() for each in frame["section"][here]}
        candidates = (name if number == 1 else f"{name} ({number})" for number in count(1))
        return next(each for each in candidates if each.casefold() not in used)

    def _own_fields(self, first: Section, second: Section, notes: list[str]) -> Cells:
        """The user's own fields of both sections. Texts are joined; of two numbers only one fits."""
        layer, cells = self._study.inputs.layers[SECTIONS.name], Cells()
        kept, gone = (layer.attributes[layer.rows == self._rows[each.name]].iloc[0] for each in (first, second))
        for name, value in gone.dropna().items():
            if name_key(name) in header_keys(SECTIONS) or (pd.notna(kept[name]) and kept[name] == value):
                continue
            if pd.isna(kept[name]):
                cells[name] = value
            elif isinstance(value, str):
                cells[name] = f"{kept[name]}; {value}"
            else:
                words = tr("The field {field} keeps {kept}; section {section} had {gone}.")
                notes.append(words.format(field=name, kept=kept[name], section=second.name, gone=value))
        return cells

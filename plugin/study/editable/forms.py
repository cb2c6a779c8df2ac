"""The form of each table, from its declaration, in the current language."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Mapping, Sequence

from ...columns import Column, TableSpec
from ...conditions import ALWAYS
from ...formats.forms import Children, Field, Form, Group, Member, Relation
from ...formats.table import NOT_CONVERTED
from ...language import language, tr, tr_message
from ...tracks.declaration import Track
from ...tracks.registry import TRACKS
from .. import column_help
from ..layers import CONFIRMED, END, LOADS, LOCATION, PLACE, SCENARIOS, SECTION, SECTIONS, START, STRUCTURES, TRAJECTORY

STUDY_PROPERTY = "dijktoets/study"
"""Of each layer: what the ids of its study's relations start with."""
_NEEDED, _AT_TIMES_NEEDED = " *", " (*)"
_WHERE = {column.name for column in (*PLACE, *SCENARIOS, LOCATION)}
_NAMING = ("scenario", "cross_section", "section", "structure", "location", "profile", "track", "trajectory")


def relations(token: str, tables: Collection[str]) -> list[Relation]:
    """A track's rows are the children of their section or structure."""
    found = []
    for track in (each for each in TRACKS if each.calculation is not None and each.table in tables):
        parent, key = (STRUCTURES.name, "structure") if track.at_structures else (SECTIONS.name, "section")
        if parent in tables:
            found.append(Relation(f"{token}_{track.table}", parent, track.table, (TRAJECTORY.name, key)))
    if {STRUCTURES.name, LOADS.name} <= set(tables):
        found.append(Relation(f"{token}_{LOADS.name}", STRUCTURES.name, LOADS.name, (TRAJECTORY.name, "structure")))
    return found


def form_of(spec: TableSpec, stored: Sequence[str], token: str, tables: Collection[str]) -> Form:
    """`stored` are the table's columns in the file, which may hold some of the user's own."""
    track = next((each for each in TRACKS if each.table == spec.name), None)
    columns = [each for each in spec.columns if each.name in stored]
    fields = _Fields(spec, track, stored)
    if track is not None:
        tabs = _of_a_track(columns, track, fields)
    elif spec is STRUCTURES:
        tabs = _of_a_structure(columns, fields)
    else:
        tabs = [Group(tr("General"), fields.of(sorted(columns, key=lambda each: not each.required)))]
    if NOT_CONVERTED in stored:
        faults = Group("", (Field(NOT_CONVERTED, tr("Could not be converted")),), f'"{NOT_CONVERTED}" IS NOT NULL')
        tabs[0] = tabs[0]._replace(members=(faults, *tabs[0].members))
    tabs += _children(spec, token, tables)
    tabs.append(Group(tr("Spreads"), fields.spreads(columns)))
    known = {NOT_CONVERTED, *(each.name for each in spec.all_columns)}
    tabs.append(Group(tr("Your own fields"), tuple(Field(name, name) for name in stored if name not in known)))
    parts = track.calculation.parts if track is not None and track.calculation is not None else ()
    names = [f'"{name}"' for name in (*parts, *_NAMING) if name in stored]
    title = f"coalesce({', '.join([*names, '$id'])})"
    return Form(tuple(tab for tab in tabs if tab.members), title, {STUDY_PROPERTY: token})


def _of_a_track(columns: Sequence[Column], track: Track, fields: _Fields) -> list[Group]:
    """First the answers that decide which fields apply, and what a verdict cannot do without."""
    shared = [each for each in columns if each in track.shared_inputs]
    own = [each for each in columns if each.name not in _WHERE and each not in (CONFIRMED, *shared)]
    deciding = {name for each in own if each.needed is not None for name in each.needed.columns}
    parts = track.calculation.parts if track.calculation is not None else ()
    first = [
        each
        for each in own
        if each.name not in parts
        and (fields.is_asked(each) or each.asked_first or (each.name in deciding and each.kind in ("choice", "flag")))
    ]
    first.sort(key=lambda each: (each.needed or each.applies) not in (None, ALWAYS))
    naming = [each for each in columns if each.name in (*_WHERE, *parts)]
    return [
        Group(tr("Needed"), fields.of(first)),
        Group(tr("Optional"), fields.of([each for each in (*own, CONFIRMED) if each not in (*first, *naming)])),
        Group(tr("Scenario and place"), fields.of(naming)),
        Group(tr("Unlike the structure"), fields.of(shared, marked=False)),
    ]


def _of_a_structure(columns: Sequence[Column], fields: _Fields) -> list[Group]:
    """What the tracks share stands here, once."""
    shared = [each for each in columns if each.of_structure]
    general = [each for each in columns if not each.of_structure]
    first = [each for each in general if each.required]
    first += [each for each in shared if each.kind == "choice"]
    first += [each for each in shared if each not in first and (each.default is None or each.kind == "flag")]
    rest = [each for each in (*shared, *general) if each not in first]
    return [Group(tr("Structure"), fields.of(first)), Group(tr("Optional"), fields.of(rest))]


def _children(spec: TableSpec, token: str, tables: Collection[str]) -> list[Group]:
    codes = {LOADS.name: tr("Loads"), **{track.table: track.code for track in TRACKS}}
    own = (each for each in relations(token, tables) if each.parent == spec.name)
    return [Group(codes[each.child], (Children(each.identifier),)) for each in own]


class _Fields:
    def __init__(self, spec: TableSpec, track: Track | None, stored: Sequence[str]) -> None:
        self._spec, self._stored = spec, stored
        self._doubted_if_blank = set() if track is None else track.doubted_if_blank
        # A track's row cannot see what was typed for its structure.
        self._seen = {each.name for each in spec.all_columns if each.name in stored}
        self._seen -= {each.name for each in (() if track is None else track.shared_inputs)}

    def is_asked(self, column: Column) -> bool:
        is_needed = column.required or column.needed is not None
        return is_needed or column.from_loads or column.name in self._doubted_if_blank

    def of(self, columns: Sequence[Column], marked: bool = True) -> tuple[Member, ...]:
        """Neighbours that apply under one condition share a box, which never hides a value that was typed."""
        members: list[Member] = []
        for condition, run in itertools.groupby(columns, self._condition):
            fields = tuple(self._field(each, self._mark(each) if marked else "") for each in run)
            filled = [f'"{each.name}" IS NOT NULL' for each in fields]
            members += [Group("", fields, " OR ".join([f"({condition})", *filled]))] if condition else fields
        return tuple(members)

    def spreads(self, columns: Sequence[Column]) -> tuple[Member, ...]:
        """Of the inputs that have a value."""
        groups = []
        for column in columns:
            own = [each for each in column.spread_columns() if each.name in self._stored]
            fields = tuple(self._field(each, label=_spread_label(column, each)) for each in own)
            filled = " OR ".join(f'"{each.name}" IS NOT NULL' for each in (column, *own))
            if fields:
                groups.append(Group(_label(column), fields, "" if column.default is not None else filled))
        return tuple(groups)

    def _mark(self, column: Column) -> str:
        if not self.is_asked(column):
            return ""
        if column.from_loads or column.fallback:
            return _AT_TIMES_NEEDED
        if column.needed is None or column.name in self._doubted_if_blank:
            return _NEEDED
        wherever_it_shows = column.needed.expression(self._seen) == (self._condition(column) or "true")
        return _NEEDED if wherever_it_shows else _AT_TIMES_NEEDED

    def _condition(self, column: Column) -> str:
        when = column.applies or column.needed
        expression = "" if when is None else when.expression(self._seen)
        return "" if expression == "true" else expression

    def _field(self, column: Column, mark: str = "", label: str = "") -> Field:
        is_drawn = self._spec is SECTIONS and column.name in (START.name, END.name, SECTION.name, TRAJECTORY.name)
        return Field(
            column.name,
            label or _label(column) + mark,
            column_help.note(column),
            _choices(column),
            _range(column),
            required=mark == _NEEDED,
            read_only=is_drawn,
        )


def _label(column: Column) -> str:
    shared = (each.dutch for track in TRACKS for each in track.shared_inputs if each.name == column.name)
    name = (column.dutch or next(shared, column.name)) if language() == "nl" else column.name
    words = name.removesuffix("_m").replace("_", " ")
    return words[0].upper() + words[1:] + _unit(column)


def _spread_label(column: Column, spread: Column) -> str:
    labels = {"sd": tr("Standard deviation"), "cov": tr("Coefficient of variation"), "shift": tr("Lower bound")}
    return labels[spread.name.removeprefix(f"{column.name}_")] + _unit(spread)


def _unit(column: Column) -> str:
    return "" if column.unit in ("", "-") else f" [{tr_message(column.unit)}]"


def _choices(column: Column) -> Mapping[str, str]:
    if column.name == "track":
        return {track.code: track.code for track in TRACKS}
    if column.kind == "flag":
        return {"yes": tr("yes"), "no": tr("no")}
    return {name: tr(name) for name in column.choices}


def _range(column: Column) -> str:
    valid, name = column.valid, f'"{column.name}"'
    if valid is None or column.kind == "norm":
        return ""
    low = f"{name} {'>=' if valid.includes_low else '>'} {valid.low!r}"
    return (
        f"{name} IS NULL OR ({low})"
        if valid.high == math.inf
        else f"{name} IS NULL OR ({low} AND {name} <= {valid.high!r})"
    )

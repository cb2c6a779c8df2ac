"""QGIS attribute forms as XML, written without QGIS."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Union
from xml.etree.ElementTree import Element, SubElement  # nosec B405: only writes

_NULL = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # what a QGIS drop-down stores as NULL
_NOT_NULL, _EXPRESSION = 1, 4
_HARD, _SOFT = "1", "2"


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    note: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The label of each value."""
    valid: str = ""
    """A QGIS expression, without which the form cannot be saved."""
    required: bool = False
    """A blank is marked, but can be saved."""
    read_only: bool = False


class Children(NamedTuple):
    """The rows of another table that belong to this one."""

    relation: str


class Group(NamedTuple):
    title: str
    members: tuple[Member, ...]
    visible_if: str = ""
    """A QGIS expression."""


Member = Union[Field, Children, Group]


class Relation(NamedTuple):
    identifier: str
    parent: str
    child: str
    keys: tuple[str, ...]
    """Columns that both tables have."""


@dataclass(frozen=True)
class Form:
    tabs: tuple[Group, ...]
    title: str
    """A QGIS expression that names a row."""
    properties: Mapping[str, str] = field(default_factory=dict)
    """Of the layer."""

    @property
    def fields(self) -> list[Field]:
        return list(_fields_in(self.tabs))


def _fields_in(members: tuple[Member, ...]) -> Iterator[Field]:
    for member in members:
        if isinstance(member, Group):
            yield from _fields_in(member.members)
        elif isinstance(member, Field):
            yield member


def add_form(layer: Element, form: Form) -> None:
    widgets, aliases, constraints, expressions, editable = (
        SubElement(layer, tag)
        for tag in ("fieldConfiguration", "aliases", "constraints", "constraintExpressions", "editable")
    )
    for each in form.fields:
        _add_widget(SubElement(widgets, "field", name=each.name), each)
        SubElement(aliases, "alias", field=each.name, name=each.label)
        kinds = _EXPRESSION | _NOT_NULL if each.required else _EXPRESSION
        strengths = {"notnull_strength": _SOFT if each.required else "0", "exp_strength": _HARD, "unique_strength": "0"}
        SubElement(constraints, "constraint", strengths, field=each.name, constraints=str(kinds))
        # Only a constraint's description shows as a tip in every QGIS, so a field without one gets one that holds.
        SubElement(expressions, "constraint", field=each.name, exp=each.valid or "true", desc=each.note)
        SubElement(editable, "field", name=each.name, editable="0" if each.read_only else "1")
    SubElement(layer, "editorlayout").text = "tablayout"
    layout = SubElement(layer, "attributeEditorForm")
    for tab in form.tabs:
        _add_group(layout, tab, is_tab=True)
    SubElement(layer, "previewExpression").text = form.title
    properties = SubElement(SubElement(layer, "customproperties"), "Option", type="Map")
    for name, value in form.properties.items():
        SubElement(properties, "Option", name=name, value=value, type="QString")


def _add_widget(parent: Element, each: Field) -> None:
    """QGIS's own spin box would round a permeability to 0, so numbers are typed as text."""
    widget = SubElement(parent, "editWidget", type="ValueMap" if each.choices else "TextEdit")
    options = SubElement(SubElement(widget, "config"), "Option", type="Map")
    if each.choices:
        entries = SubElement(options, "Option", name="map", type="List")
        for value, label in {_NULL: "–", **each.choices}.items():
            SubElement(SubElement(entries, "Option", type="Map"), "Option", name=label, value=value, type="QString")


def _add_group(parent: Element, group: Group, is_tab: bool = False) -> None:
    container = SubElement(
        parent,
        "attributeEditorContainer",
        name=group.title,
        groupBox="0" if is_tab else "1",
        showLabel="1" if group.title else "0",
        columnCount="1",
        visibilityExpressionEnabled="1" if group.visible_if else "0",
        visibilityExpression=group.visible_if,
    )
    for member in group.members:
        if isinstance(member, Group):
            _add_group(container, member)
        elif isinstance(member, Field):
            SubElement(container, "attributeEditorField", name=member.name, showLabel="1")
        else:
            names = {"name": member.relation, "relation": member.relation, "relationWidgetTypeId": "relation_editor"}
            SubElement(container, "attributeEditorRelation", names, showLabel="0")

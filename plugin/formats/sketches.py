"""The look of a layer that has no categories: one symbol for all its features, as QGIS's XML."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal
from xml.etree.ElementTree import Element, SubElement  # nosec B405: only writes

_BY_EXPRESSION = "3"
_LABELS_FROM = "40000"  # the scale at which 500 m has room for a number
_AROUND_POINT, _PARALLEL, _ABOVE_OR_BELOW = "0", "2", "14"


@dataclass(frozen=True)
class Stroke:
    """One symbol layer, under QGIS's names for its class and its options."""

    kind: str
    options: Mapping[str, str]
    expressions: Mapping[str, str] = field(default_factory=dict)
    """The properties that differ per feature."""
    marker: tuple[Stroke, ...] = ()
    """What it puts along a line."""


@dataclass(frozen=True)
class Sketch:
    shape: Literal["line", "marker", "fill"]
    strokes: tuple[Stroke, ...]
    label: str = ""
    """A QGIS expression."""


def add_sketch(layer: Element, sketch: Sketch) -> None:
    layer.set("labelsEnabled", "1" if sketch.label else "0")
    symbols = SubElement(SubElement(layer, "renderer-v2", type="singleSymbol"), "symbols")
    _add_symbol(symbols, "0", sketch.shape, sketch.strokes)
    if sketch.label:
        settings = SubElement(SubElement(layer, "labeling", type="simple"), "settings")
        text = SubElement(
            settings, "text-style", fieldName=sketch.label, isExpression="1", fontSize="9", fontWeight="63"
        )
        SubElement(text, "text-buffer", bufferDraw="1", bufferSize="0.8", bufferColor="255,255,255,255")
        placement = _PARALLEL if sketch.shape == "line" else _AROUND_POINT
        SubElement(
            settings, "placement", placement=placement, placementFlags=_ABOVE_OR_BELOW, dist="4.5", distUnits="MM"
        )
        SubElement(settings, "rendering", drawLabels="1", scaleVisibility="1", scaleMin="1", scaleMax=_LABELS_FROM)


def _add_symbol(parent: Element, name: str, shape: str, strokes: tuple[Stroke, ...]) -> None:
    # Clipped to the view, a line would get false ends.
    symbol = SubElement(parent, "symbol", name=name, type=shape, alpha="1", clip_to_extent="0")
    for index, stroke in enumerate(strokes):
        layer = SubElement(symbol, "layer", {"class": stroke.kind}, enabled="1")
        _add_map(layer, stroke.options)
        defined = SubElement(SubElement(layer, "data_defined_properties"), "Option", type="Map")
        properties = SubElement(defined, "Option", type="Map", name="properties")
        for key, expression in stroke.expressions.items():
            _add_map(properties, {"active": "true", "expression": expression, "type": _BY_EXPRESSION}).set("name", key)
        if stroke.marker:
            _add_symbol(layer, f"@{name}@{index}", "marker", stroke.marker)


def _add_map(parent: Element, options: Mapping[str, str]) -> Element:
    holder = SubElement(parent, "Option", type="Map")
    for name, value in options.items():
        SubElement(holder, "Option", name=name, value=value, type="QString")
    return holder

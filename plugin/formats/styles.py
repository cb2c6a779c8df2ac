"""QGIS styles as XML, written without QGIS."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405: only writes

Colour = tuple[int, int, int]
Shape = Literal["line", "point", "polygon"]
OLDEST_QGIS = "3.22.0"
_OUTLINE: Colour = (40, 40, 40)
_WHITE: Colour = (255, 255, 255)
_TOOTH, _FRINGE = 0.6, 3.0  # mm
CLEAR_MIDDLE = 0.55
"""The share of a line's width that its teeth leave free."""


class Inlay(NamedTuple):
    """A line on top of a category's own."""

    colour: Colour
    share: float
    """Of that line's width."""
    dashes: tuple[float, ...] = ()
    """A dash and a gap, in mm; none for an unbroken line."""


STRIPE, DASHED_STRIPE = Inlay(_OUTLINE, 0.12), Inlay(_OUTLINE, 0.12, (1.2, 0.9))
WHITE_BARS, BLACK_BARS = Inlay(_WHITE, 1, (0.5, 2.1)), Inlay(_OUTLINE, 1, (0.5, 2.1))


class Entry(NamedTuple):
    value: str
    label: str
    colour: Colour
    teeth: float = 0.0
    """The share of a line's edges that is black, so that it can be told apart without its colour."""
    inlay: Inlay | None = None
    """The same for a category that is not on the scale from good to bad."""


class Mark(NamedTuple):
    """A pattern drawn over the category's colour on the features that meet a QGIS expression."""

    condition: str
    label: str
    colour: Colour = _WHITE
    covering: bool = False
    """Hides most of the category's colour; otherwise the mark is a row of dots."""
    around: bool = False
    """Lies under the feature and sticks out as a fringe, so that it hides nothing."""


@dataclass(frozen=True)
class Style:
    shape: Shape
    entries: tuple[Entry, ...]
    """By the value of `field`; where features overlap, a later entry is drawn on top."""
    otherwise: Entry
    size: float
    """In mm."""
    marks: tuple[Mark, ...] = ()
    label: str = ""
    """A QGIS expression."""
    opacity: float = 1.0
    field: str = "category"


def qml(style: Style) -> str:
    root = Element("qgis", version=OLDEST_QGIS, styleCategories="Symbology|Labeling")
    add_style(root, style)
    return tostring(root, encoding="unicode")


def add_style(layer: Element, style: Style) -> None:
    layer.set("labelsEnabled", "1" if style.label else "0")
    renderer = SubElement(layer, "renderer-v2", symbollevels="1", enableorderby="0", forceraster="0")
    entries = (*style.entries, style.otherwise)
    if style.marks:
        renderer.set("type", "RuleRenderer")
        rules = SubElement(renderer, "rules", key="root")
        values = ", ".join(f"'{entry.value}'" for entry in style.entries)
        conditions = [f"\"{style.field}\" = '{entry.value}'" for entry in style.entries]
        conditions += [f"coalesce(\"{style.field}\", '') NOT IN ({values})", *(mark.condition for mark in style.marks)]
        labels = [entry.label for entry in entries] + [mark.label for mark in style.marks]
        for index, (condition, label) in enumerate(zip(conditions, labels)):
            SubElement(rules, "rule", key=f"rule{index}", symbol=str(index), label=label, filter=condition)
    else:
        renderer.attrib.update(type="categorizedSymbol", attr=style.field)
        categories = SubElement(renderer, "categories")
        for index, entry in enumerate(entries):
            SubElement(categories, "category", value=entry.value, label=entry.label, symbol=str(index), render="true")
    symbols = SubElement(renderer, "symbols")
    for level, entry in enumerate(entries, 1):
        _add_category(_symbol(symbols, style), style, entry, 3 * level)
    for level, mark in enumerate(style.marks, len(entries) + 1):
        _add_mark(_symbol(symbols, style), style, mark, 3 * level)
    if style.label:
        _add_label(layer, style)


def _symbol(symbols: Element, style: Style) -> Element:
    kind = {"line": "line", "point": "marker", "polygon": "fill"}[style.shape]
    return SubElement(
        symbols, "symbol", name=str(len(symbols)), type=kind, alpha=f"{style.opacity:g}", clip_to_extent="1"
    )


def _add_category(symbol: Element, style: Style, entry: Entry, level: int) -> None:
    colour = entry.colour
    if style.shape == "line":
        _add_line(symbol, 2, _OUTLINE, style.size + 0.5, capstyle="flat")
        _add_line(symbol, level, colour, style.size, capstyle="flat")
        if entry.teeth:
            pattern = _dashes(_TOOTH, round(_TOOTH / entry.teeth - _TOOTH, 2)) if entry.teeth < 1 else {}
            _add_line(symbol, level + 1, _OUTLINE, style.size, capstyle="flat", **pattern)
            _add_line(symbol, level + 2, colour, style.size * CLEAR_MIDDLE, capstyle="flat")
        if (inlay := entry.inlay) is not None:
            pattern = _dashes(*inlay.dashes) if inlay.dashes else {}
            _add_line(symbol, level + 2, inlay.colour, style.size * inlay.share, capstyle="flat", **pattern)
    elif style.shape == "polygon":
        _add_layer(
            symbol,
            "SimpleFill",
            level,
            {"color": _rgba(colour), "outline_color": _rgba(_OUTLINE), "outline_width": f"{style.size:g}"},
        )
    else:
        _add_diamond(symbol, level, _rgba(colour), _OUTLINE, style.size, 0.3)


def _add_mark(symbol: Element, style: Style, mark: Mark, level: int) -> None:
    if mark.around and style.shape == "point":
        _add_diamond(symbol, 0, _rgba(mark.colour), mark.colour, style.size + _FRINGE, 0)
        _add_diamond(symbol, 1, _rgba(_WHITE), _WHITE, style.size + 1.2, 0)
    elif mark.around:
        _add_line(symbol, 0, mark.colour, style.size + _FRINGE, capstyle="flat", **_dashes(0.8, 0.5))
        _add_line(symbol, 1, _WHITE, style.size + 0.5, capstyle="flat")
    elif style.shape == "point":
        share, stroke = (0.7, 0.0) if mark.covering else (0.3, 0.15)
        _add_diamond(symbol, level, _rgba(mark.colour), _OUTLINE, style.size * share, stroke)
    elif mark.covering:
        _add_line(symbol, level, mark.colour, style.size, capstyle="flat", **_dashes(2.1, 0.5))
    else:
        # Outlined, so that white dots show in the legend too.
        _add_line(symbol, level, _OUTLINE, style.size * 0.45, capstyle="round", **_dashes(0.01, 2.6))
        _add_line(symbol, level + 1, mark.colour, style.size * 0.33, capstyle="round", **_dashes(0.01, 2.6))


def _dashes(dash: float, space: float) -> dict[str, str]:
    return {"use_custom_dash": "1", "customdash": f"{dash:g};{space:g}", "customdash_unit": "MM"}


def _add_line(symbol: Element, level: int, colour: Colour, width: float, **options: str) -> None:
    options |= {"line_color": _rgba(colour), "line_width": f"{width:g}", "line_width_unit": "MM", "joinstyle": "round"}
    _add_layer(symbol, "SimpleLine", level, options)


def _add_diamond(symbol: Element, level: int, fill: str, outline: Colour, size: float, stroke: float) -> None:
    options = {"name": "diamond", "color": fill, "size": f"{size:g}", "size_unit": "MM"}
    _add_layer(
        symbol, "SimpleMarker", level, options | {"outline_color": _rgba(outline), "outline_width": f"{stroke:g}"}
    )


def _add_layer(symbol: Element, kind: str, level: int, options: dict[str, str]) -> None:
    layer = SubElement(symbol, "layer", {"class": kind, "pass": str(level), "enabled": "1", "locked": "0"})
    holder = SubElement(layer, "Option", type="Map")
    for name, value in options.items():
        SubElement(holder, "Option", name=name, value=value, type="QString")


def _add_label(layer: Element, style: Style) -> None:
    settings = SubElement(SubElement(layer, "labeling", type="simple"), "settings")
    text = {"fieldName": style.label, "isExpression": "1", "fontSize": "8", "fontWeight": "50", "fontSizeUnit": "Point"}
    text_style = SubElement(settings, "text-style", text, textColor=_rgba(_OUTLINE), textOpacity="1")
    buffer = {"bufferDraw": "1", "bufferSize": "0.8", "bufferSizeUnits": "MM", "bufferOpacity": "1"}
    SubElement(text_style, "text-buffer", buffer, bufferColor=_rgba(_WHITE))
    around_point, parallel, above_or_below = "0", "2", "14"
    placement = {"placement": parallel if style.shape == "line" else around_point, "placementFlags": above_or_below}
    # A line's label may be longer than the line itself.
    placement |= {
        "overrunDistance": "8",
        "overrunDistanceUnit": "MM",
        "priority": "8" if style.shape == "point" else "5",
    }
    width = style.size + (_FRINGE if any(mark.around for mark in style.marks) else 0)
    SubElement(settings, "placement", placement, dist=f"{width / 2 + 0.5:g}", distUnits="MM")
    SubElement(settings, "rendering", drawLabels="1", obstacle="1")


def _rgba(colour: Colour) -> str:
    return ",".join(map(str, (*colour, 255)))

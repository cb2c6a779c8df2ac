"""QGIS styles as XML, written without QGIS."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405: only writes

Colour = tuple[int, int, int]
Shape = Literal["line", "point", "polygon"]
OLDEST_QGIS = "3.22.0"
CATEGORIES = "Symbology|Labeling|MapTips|Forms"
"""The parts of a layer that a style sets."""
_OUTLINE: Colour = (40, 40, 40)
_WHITE: Colour = (255, 255, 255)
_TOOTH, _TOO_SHORT = 0.6, 0.6  # mm
_CASING, _RIM_WIDTH, _HALO, _FRINGE = 0.5, 1.2, 2.8, 3.0  # mm, added to a symbol's size
_QUIET_DIAMOND = 0.8  # of the size of one that alarms
_UNDER, _RIM, _EDGE, _BROKEN_EDGE = range(4)  # the drawing levels below the colours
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

    @property
    def alarms(self) -> bool:
        """Near the bad end of its scale, so that it must show however small it is."""
        return self.teeth >= 0.6


class Mark(NamedTuple):
    """What is added to the category's colour on the features that meet a QGIS expression."""

    condition: str
    label: str
    colour: Colour = _WHITE
    covering: bool = False
    """Hides the category's colour; otherwise the mark is a broken outline, or among patterns a row of dots."""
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
    labelled_from: int = 0
    """The denominator of the scale from which labels show; 0 for any. Points that alarm are always labelled."""
    tip: str = ""
    """HTML, with QGIS expressions between [% and %]."""
    patterned: bool = False


def with_patterns(style: Style) -> Style:
    """For paper, and for those who cannot tell the colours apart. A point has no pattern, so its label stays."""
    return replace(style, patterned=True, labelled_from=style.labelled_from if style.shape == "line" else 0)


def has_patterns(style: Style) -> bool:
    return style.shape != "polygon" and any(entry.teeth for entry in style.entries)


def quoted(text: str) -> str:
    """As a string in a QGIS expression."""
    return "'" + text.replace("\\", "\\\\").replace("'", "''") + "'"


def qml(style: Style) -> str:
    root = Element("qgis", version=OLDEST_QGIS, styleCategories=CATEGORIES)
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
        _add_category(_symbol(symbols, style), style, entry, 3 * level + _BROKEN_EDGE)
    for level, mark in enumerate(style.marks, len(entries) + 1):
        add = _add_patterned_mark if style.patterned else _add_plain_mark
        add(_symbol(symbols, style), style, mark, 3 * level + _BROKEN_EDGE)
    if style.label:
        _add_label(layer, style)
    if style.tip:
        SubElement(layer, "mapTip").text = style.tip
        _add_words(layer, style)


def _symbol(symbols: Element, style: Style) -> Element:
    kind = {"line": "line", "point": "marker", "polygon": "fill"}[style.shape]
    return SubElement(
        symbols, "symbol", name=str(len(symbols)), type=kind, alpha=f"{style.opacity:g}", clip_to_extent="1"
    )


def _add_category(symbol: Element, style: Style, entry: Entry, level: int) -> None:
    colour = entry.colour
    if style.shape == "line":
        _add_line(symbol, _EDGE, _OUTLINE, style.size + _CASING, capstyle="flat")
        _add_line(symbol, level, colour, style.size, capstyle="flat")
        if entry.alarms:
            _as_a_dot_if_short(symbol[-1])
        if not style.patterned:
            return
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
        size = style.size if entry.alarms or not has_patterns(style) else style.size * _QUIET_DIAMOND
        _add_diamond(symbol, level, _rgba(colour), _OUTLINE, size, 0.5 if entry.alarms else 0.25)


def _add_plain_mark(symbol: Element, style: Style, mark: Mark, level: int) -> None:
    """Only a covering mark touches a line's colour."""
    if style.shape == "point":
        _add_patterned_mark(symbol, style, mark, level)
    elif mark.around:
        for below, colour, extra in ((_UNDER, mark.colour, _HALO), (_RIM, _WHITE, _RIM_WIDTH)):
            _add_line(symbol, below, colour, style.size + extra, capstyle="flat")
            _as_a_dot_if_short(symbol[-1])
    elif mark.covering:
        _add_line(symbol, level, mark.colour, style.size + 0.05, capstyle="flat")
    else:
        _add_line(symbol, _RIM, _WHITE, style.size + _RIM_WIDTH, capstyle="round")
        # The unbroken lines that follow are for the legend: on the map the category lies over them.
        _add_line(symbol, _EDGE, _OUTLINE, style.size + _CASING, capstyle="flat")
        _add_line(symbol, _BROKEN_EDGE, _WHITE, style.size + _CASING + 0.1, capstyle="flat", **_dashes(0.9, 2.0))
        _add_line(symbol, _BROKEN_EDGE, _WHITE, style.size, capstyle="flat")


def _add_patterned_mark(symbol: Element, style: Style, mark: Mark, level: int) -> None:
    if mark.around and style.shape == "point":
        _add_diamond(symbol, _UNDER, _rgba(mark.colour), mark.colour, style.size + _FRINGE, 0)
        _add_diamond(symbol, _RIM, _rgba(_WHITE), _WHITE, style.size + 1.2, 0)
    elif mark.around:
        _add_line(symbol, _UNDER, mark.colour, style.size + _FRINGE, capstyle="flat", **_dashes(0.8, 0.5))
        _add_line(symbol, _RIM, _WHITE, style.size + _CASING, capstyle="flat")
    elif style.shape == "point":
        share, stroke = (_QUIET_DIAMOND, 0.25) if mark.covering else (0.24, 0.12)
        _add_diamond(symbol, level, _rgba(mark.colour), _OUTLINE, style.size * share, stroke)
    elif mark.covering:
        _add_line(symbol, level, _WHITE, style.size, capstyle="flat")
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


def _as_a_dot_if_short(layer: Element) -> None:
    """Round ends keep a stretch in sight at any scale. A legend's patch has no parts, and so stays as it is."""
    short = f'@geometry_part_count > 0 AND ("end_m" - "start_m") * 1000 / @map_scale < {_TOO_SHORT}'
    expression = f"if(coalesce(try({short}), false), 'round', 'flat')"
    holder = SubElement(SubElement(layer, "data_defined_properties"), "Option", type="Map")
    own = SubElement(SubElement(holder, "Option", name="properties", type="Map"), "Option", name="capStyle", type="Map")
    for key, value, kind in (("active", "true", "bool"), ("expression", expression, "QString"), ("type", "3", "int")):
        SubElement(own, "Option", name=key, value=value, type=kind)


def _add_words(layer: Element, style: Style) -> None:
    """The attribute table and the Identify tool then show the legend's words for a code."""
    field = SubElement(SubElement(layer, "fieldConfiguration"), "field", name=style.field)
    config = SubElement(SubElement(SubElement(field, "editWidget", type="ValueMap"), "config"), "Option", type="Map")
    words = SubElement(config, "Option", name="map", type="List")
    for entry in filter(lambda each: each.value, (*style.entries, style.otherwise)):
        SubElement(
            SubElement(words, "Option", type="Map"), "Option", name=entry.label, value=entry.value, type="QString"
        )


def _label_in_view(style: Style) -> str:
    if not style.labelled_from:
        return style.label
    shown = [f"coalesce(@map_scale, 0) <= {style.labelled_from}"]
    if style.shape == "point":
        shown += [f'"{style.field}" = {quoted(entry.value)}' for entry in style.entries if entry.alarms]
    return f"if({' OR '.join(shown)}, {style.label}, NULL)"


def _add_label(layer: Element, style: Style) -> None:
    settings = SubElement(SubElement(layer, "labeling", type="simple"), "settings")
    text = {"fieldName": _label_in_view(style), "isExpression": "1"}
    text |= {"fontSize": "8", "fontWeight": "50", "fontSizeUnit": "Point"}
    text_style = SubElement(settings, "text-style", text, textColor=_rgba(_OUTLINE), textOpacity="1")
    buffer = {"bufferDraw": "1", "bufferSize": "0.8", "bufferSizeUnits": "MM", "bufferOpacity": "1"}
    SubElement(text_style, "text-buffer", buffer, bufferColor=_rgba(_WHITE))
    around_point, parallel, above_or_below = "0", "2", "14"
    placement = {"placement": parallel if style.shape == "line" else around_point, "placementFlags": above_or_below}
    # A line's label may be longer than the line itself.
    placement |= {
        "overrunDistance": "3" if style.labelled_from else "8",
        "overrunDistanceUnit": "MM",
        "priority": "8" if style.shape == "point" else "5",
    }
    width = style.size + (_FRINGE if style.patterned and any(mark.around for mark in style.marks) else 1)
    SubElement(settings, "placement", placement, dist=f"{width / 2 + 0.5:g}", distUnits="MM")
    smallest = 2 if style.shape == "line" and style.labelled_from else 0  # mm
    SubElement(settings, "rendering", drawLabels="1", obstacle="1", mergeLines="1", minFeatureSize=str(smallest))


def _rgba(colour: Colour) -> str:
    return ",".join(map(str, (*colour, 255)))

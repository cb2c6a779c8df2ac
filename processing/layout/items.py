"""Plain items of a print layout, on every QGIS that we support. Lengths are in mm."""

from __future__ import annotations

from typing import TypeVar

from qgis.core import (
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsScaleBarSettings,
    QgsTextFormat,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont

from ...plugin.environment import ROOT

INK, MUTED, ACCENT, RULE = "#222222", "#5a6068", "#17456b", "#d5dae0"
Box = tuple[float, float, float, float]
"""Left, top, width and height."""
_Item = TypeVar("_Item", bound=QgsLayoutItem)


def text_format(size: float, colour: str = INK, bold: bool = False, halo: bool = False) -> QgsTextFormat:
    font = QFont("Arial")
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setBold(bold)
    style = QgsTextFormat()
    style.setFont(font)
    style.setSize(size)
    style.setColor(QColor(colour))
    style.buffer().setEnabled(halo)
    style.buffer().setSize(0.7)
    return style


def placed(layout: QgsPrintLayout, item: _Item, name: str, box: Box) -> _Item:
    item.setId(name)
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(QRectF(*box))
    return item


def label(layout: QgsPrintLayout, name: str, box: Box, expression: str, style: QgsTextFormat) -> QgsLayoutItemLabel:
    item = placed(layout, QgsLayoutItemLabel(layout), name, box)
    item.setText(f"[% {expression} %]")
    item.setMargin(0)
    item.setHAlign(Qt.AlignmentFlag.AlignLeft)
    if hasattr(item, "setTextFormat"):  # from QGIS 3.24
        item.setTextFormat(style)
    else:
        item.setFont(style.toQFont())
        item.setFontColor(style.color())
    return item


def empty_legend(layout: QgsPrintLayout, box: Box) -> QgsLayoutItemLegend:
    item = placed(layout, QgsLayoutItemLegend(layout), "legend", box)
    item.setAutoUpdateModel(False)
    item.model().rootGroup().clear()
    item.setResizeToContents(False)
    item.setBoxSpace(0)
    item.setSymbolWidth(10)
    item.setSymbolHeight(3.6)
    item.setBackgroundEnabled(False)
    parts = QgsLegendStyle.Style
    item.rstyle(parts.Symbol).setMargin(QgsLegendStyle.Side.Top, 1)
    for part, style in ((parts.Subgroup, text_format(9, ACCENT, True)), (parts.SymbolLabel, text_format(7.5))):
        if hasattr(QgsLegendStyle, "setTextFormat"):  # from QGIS 3.30
            item.rstyle(part).setTextFormat(style)
        else:
            item.setStyleFont(part, style.toQFont())
    return item


def add_scale_bar(layout: QgsPrintLayout, view: QgsLayoutItemMap, box: Box) -> None:
    bar = QgsLayoutItemScaleBar(layout)
    bar.setStyle("Line Ticks Up")
    bar.setLinkedMap(view)
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceKilometers)
    bar.setUnitLabel("km")
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
    bar.setMinimumBarWidth(box[2] / 3)
    bar.setMaximumBarWidth(box[2])
    bar.setHeight(1.5)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(text_format(7, halo=True))
    placed(layout, bar, "scale bar", box)


def add_north_arrow(layout: QgsPrintLayout, view: QgsLayoutItemMap, box: Box) -> None:
    arrow = placed(layout, QgsLayoutItemPicture(layout), "north arrow", box)
    arrow.setPicturePath(str(ROOT / "resources" / "templates" / "north.svg"))
    arrow.setLinkedMap(view)

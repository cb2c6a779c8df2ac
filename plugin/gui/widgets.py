"""Small parts that the dock's pages share. Names come from the user's data, so they are never read as markup."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from qgis.PyQt.QtCore import QByteArray, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QIcon, QPainter, QPixmap
from qgis.PyQt.QtSvg import QSvgRenderer
from qgis.PyQt.QtWidgets import QBoxLayout, QComboBox, QLabel, QLayout, QTreeWidget, QTreeWidgetItem, QWidget

from ..environment import ROOT
from ..report.pictures.palette import fill_of, ink_on
from ..results.legend import in_words

SELECTED = "#0046c8"
"""No category has this blue."""


def icon(name: str) -> QIcon:
    return QIcon(str(ROOT / "resources" / "icons" / f"{name}.svg"))


def chip(framework: str, category: str, whole: bool = False) -> str:
    fill = fill_of(framework, category, whole)
    return f'<b style="background-color: {fill}; color: {ink_on(fill)}">&nbsp;{escape(category)}&nbsp;</b>'


def tip(words: str) -> str:
    return f"<qt>{escape(words)}</qt>" if words else ""


def label(words: str = "", markup: bool = False) -> QLabel:
    made = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText if markup else Qt.TextFormat.PlainText)
    made.setText(words)
    made.setTextInteractionFlags(made.textInteractionFlags() | Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


def combo(purpose: str, characters: int = 12) -> QComboBox:
    """A long name must not force the dock wider."""
    made = QComboBox(toolTip=purpose, accessibleName=purpose, minimumContentsLength=characters)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return made


def listing(titles: Sequence[str]) -> QTreeWidget:
    made = QTreeWidget(rootIsDecorated=False, uniformRowHeights=True, alternatingRowColors=True)
    made.setHeaderLabels(list(titles))
    fit_columns(made)
    return made


def fit_columns(tree: QTreeWidget, widest: int = 220) -> None:
    """The last one too, since it stretches from the width that it was given."""
    tree.header().setStretchLastSection(False)
    for column in range(tree.columnCount()):
        tree.resizeColumnToContents(column)
        tree.setColumnWidth(column, min(tree.columnWidth(column) + 8, widest))
    tree.header().setStretchLastSection(True)


def show_category(item: QTreeWidgetItem, column: int, framework: str, category: str) -> None:
    """As a swatch beside the name, since a selected row loses its background."""
    swatch = QPixmap(14, 14)
    swatch.fill(QColor(fill_of(framework, category)))
    painter = QPainter(swatch)
    painter.drawRect(0, 0, 13, 13)
    painter.end()
    untinted = QIcon(swatch)
    untinted.addPixmap(swatch, QIcon.Mode.Selected)
    item.setIcon(column, untinted)
    item.setText(column, in_words(category))


def row(*parts: QWidget | QLayout, grows: object = None) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, parts, grows)


def column(*parts: QWidget | QLayout, grows: object = None) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts, grows)


def holding(layout: QLayout, margin: int = 0) -> QWidget:
    made = QWidget()
    layout.setContentsMargins(margin, margin, margin, margin)
    made.setLayout(layout)
    return made


def rendered(svg: str, pixel_ratio: float) -> QPixmap:
    renderer = QSvgRenderer(QByteArray(svg.encode()))
    size = renderer.defaultSize()
    picture = QPixmap(size * pixel_ratio)
    picture.setDevicePixelRatio(pixel_ratio)
    picture.fill(QColor("white"))
    painter = QPainter(picture)
    renderer.render(painter, QRectF(0, 0, size.width(), size.height()))
    painter.end()
    return picture


def _box(direction: QBoxLayout.Direction, parts: Sequence[QWidget | QLayout], grows: object) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setSpacing(4)
    for part in parts:
        (box.addLayout if isinstance(part, QLayout) else box.addWidget)(part, int(part is grows))
    return box

"""The layers of the atlas. They read the assessment's file, and show one trajectory on each page."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsLineSymbol,
    QgsMapLayer,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedLabeling,
    QgsSimpleLineCallout,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ...plugin.formats.styles import Shape, qml, with_patterns
from ...plugin.language import tr
from ...plugin.problems import InputError, Problem
from ...plugin.results import legend
from .items import MUTED, RULE, text_format

ON_THIS_PAGE = '"trajectory" = coalesce(@atlas_pagename, "trajectory")'
_POSTS = 10
_POST_SPACINGS = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)  # m


class Layers(NamedTuple):
    structures: QgsVectorLayer
    combined: QgsVectorLayer
    trajectories: QgsVectorLayer
    tracks: QgsVectorLayer


def layers_of(file: Path, framework: str) -> Layers:
    """Styled anew, since the stored styles are in the language of the run that made the file."""
    layers = Layers(
        _opened(file, "combined_structures", tr("Combined verdict, structures")),
        _opened(file, "combined", tr("Combined verdict")),
        _opened(file, "trajectories", tr("Trajectories")),
        _opened(file, "tracks", tr("Tracks")),
    )
    _style_verdicts(layers.structures, framework, "point")
    _style_verdicts(layers.combined, framework, "line")
    _style_trajectories(layers.trajectories)
    return layers


def has_doubts(layer: QgsVectorLayer) -> bool:
    """Older assessments lack the field."""
    return layer.fields().indexOf("doubt") >= 0 and any(True for _ in layer.getFeatures(legend.DOUBT.condition))


def tone_down(layer: QgsMapLayer) -> None:
    """A file without a style gets a random colour from QGIS, which beside a dike could pass for a verdict."""
    if isinstance(layer, QgsVectorLayer) and not layer.loadDefaultStyle()[1]:
        renderer = layer.renderer()
        if isinstance(renderer, QgsSingleSymbolRenderer):
            symbol = renderer.symbol()
            symbol.setColor(QColor(RULE))
            symbol.symbolLayer(0).setStrokeColor(QColor(RULE))


def _opened(file: Path, table: str, title: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"{file.resolve()}|layername={table}", title, "ogr", QgsVectorLayer.LayerOptions(False))
    if not layer.isValid():
        raise InputError([Problem("assessment", f"has lost {table}", source=str(file))])
    layer.setReadOnly(True)
    return layer


def _style_verdicts(layer: QgsVectorLayer, framework: str, shape: Shape) -> None:
    document, style = QDomDocument(), with_patterns(legend.combined_style(framework, shape, numbered=False))
    style = replace(style, labelled_from=0)  # paper cannot be zoomed
    document.setContent(qml(legend.with_doubts(style) if has_doubts(layer) else style))
    layer.importNamedStyle(document)
    for rule in layer.renderer().rootRule().children():
        rule.setFilterExpression(f"({rule.filterExpression()}) AND {ON_THIS_PAGE}")
    labels = QgsPalLayerSettings(layer.labeling().settings())
    labels.dataDefinedProperties().setProperty(
        QgsPalLayerSettings.Property.Show, QgsProperty.fromExpression(ON_THIS_PAGE)
    )
    labels.dist += 0.7
    labels.minFeatureSize = 1 if shape == "line" else 0  # mm; a structure's own stretch has its diamond's label
    labels.setFormat(text_format(8, bold=shape == "line", halo=True))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))


def _style_trajectories(layer: QgsVectorLayer) -> None:
    """The neighbours as thin lines with their names, and this page's trajectory with its chainage."""
    layer.renderer().setSymbol(QgsLineSymbol.createSimple({"color": MUTED, "width": "0.3"}))
    root = QgsRuleBasedLabeling.Rule(None)
    names = _label('"trajectory"')
    names.placement = QgsPalLayerSettings.Placement.Line
    root.appendChild(QgsRuleBasedLabeling.Rule(names, 0, 0, f"NOT {ON_THIS_PAGE}"))
    cases = " ".join(f'WHEN "length_m" <= {_POSTS * each} THEN {each}' for each in _POST_SPACINGS[:-1])
    for number in range(_POSTS + 1):
        chainage = f"{number} * CASE {cases} ELSE {_POST_SPACINGS[-1]} END"
        root.appendChild(
            QgsRuleBasedLabeling.Rule(_post(chainage), 0, 0, f'{ON_THIS_PAGE} AND {chainage} <= "length_m"')
        )
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)


def _post(chainage: str) -> QgsPalLayerSettings:
    post = _label(f"'km ' || ({chainage} / 1000)")
    post.geometryGenerator, post.geometryGeneratorEnabled = f"line_interpolate_point($geometry, {chainage})", True
    post.placement, post.dist, post.priority = QgsPalLayerSettings.Placement.AroundPoint, 5, 2
    pointer = QgsSimpleLineCallout()
    pointer.setEnabled(True)
    pointer.setOffsetFromAnchor(1.4)
    pointer.lineSymbol().setColor(QColor(MUTED))
    pointer.lineSymbol().setWidth(0.15)
    post.setCallout(pointer)
    return post


def _label(expression: str) -> QgsPalLayerSettings:
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = expression, True
    settings.setFormat(text_format(7, MUTED, halo=True))
    return settings

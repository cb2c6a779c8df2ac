"""A print layout with a page per trajectory. Every verdict on it is read from the file when a page is drawn."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from types import SimpleNamespace

from qgis.core import (
    QgsExpression,
    QgsExpressionContextUtils,
    QgsLayoutFrame,
    QgsLayoutItemAttributeTable,
    QgsLayoutItemMap,
    QgsLayoutMeasurement,
    QgsLayoutObject,
    QgsLayoutSize,
    QgsLayoutTableColumn,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsProperty,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor

from ...plugin.assessment.governing_test import NO_DATA
from ...plugin.frameworks.choices import FRAMEWORKS
from ...plugin.language import tr
from ...plugin.report.document.wording import grounds_sentence, norms_caption, stale_heading, track_categories_note
from ...plugin.report.pictures.palette import as_hex
from ...plugin.results import legend
from ...plugin.results.tables import text
from ...plugin.tracks.quantities import DOUBT_ON
from . import items
from .items import ACCENT, MUTED, RULE, text_format
from .layers import Layers, layers_of
from .source import Source

_PAGE = 297, 210  # mm
_MAP = 10, 31, 197, 164
_SIDE, _SIDE_WIDTH = 211, 76
_LEGEND_TOP, _TABLE_TOP = 11, 97
_LONGEST_NAME = 40  # characters that fit on the title's one line
_ALARM = "#b00020"
_quoted = QgsExpression.quotedString


def build_atlas(
    project: QgsProject, source: Source, names: Sequence[str], background: Sequence[QgsMapLayer]
) -> tuple[QgsPrintLayout, Layers]:
    """In the current language. The layers are added to `project`, but not to its layer tree."""
    layers = layers_of(source.file, source.framework)
    project.addMapLayers(list(layers), False)
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(f"Dijktoets {FRAMEWORKS[source.framework].title}: {source.file.stem}")
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*_PAGE))
    atlas = layout.atlas()
    atlas.setCoverageLayer(layers.trajectories)
    atlas.setPageNameExpression('"trajectory"')
    atlas.setFilterFeatures(len(names) < len(source.trajectories))
    atlas.setFilterExpression(f'"trajectory" IN ({", ".join(map(_quoted, names))})')
    atlas.setEnabled(True)
    _add_map(layout, layers, background)
    _add_heading(layout, _grounds(layout, layers, source.framework))
    _add_legend(layout, layers, source.framework)
    _add_tracks(layout, layers)
    _add_footer(layout, source)
    _add_staleness(layout, source)
    return layout, layers


def _add_map(layout: QgsPrintLayout, layers: Layers, background: Sequence[QgsMapLayer]) -> None:
    view = items.placed(layout, QgsLayoutItemMap(layout), "map", _MAP)
    view.setCrs(layers.trajectories.crs())
    view.setLayers([layers.structures, layers.combined, layers.trajectories, *background])
    view.setKeepLayerSet(True)
    view.zoomToExtent(layers.trajectories.extent().buffered(100))
    view.setAtlasDriven(True)
    view.setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Auto)
    view.setAtlasMargin(0.22)
    view.setMapFlags(QgsLayoutItemMap.MapItemFlags())  # no labels that the frame cuts
    view.setFrameEnabled(True)
    view.setFrameStrokeColor(QColor(MUTED))
    view.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    layout.setReferenceMap(view)
    left, top, width, height = _MAP
    items.add_scale_bar(layout, view, (left + 2, top + height - 9, 50, 7))
    items.add_north_arrow(layout, view, (left + width - 8, top + 3, 4.5, 11))


def _grounds(layout: QgsPrintLayout, layers: Layers, framework: str) -> str:
    """An expression cannot translate, so each sentence is made now. Once the file has changed, its reason stands in."""
    key = """concat("reason", '|', to_int(round(log10("probability") * 10000)))"""
    sentences = {}
    columns = (QgsVectorLayerUtils.getValues(layers.trajectories, each)[0] for each in (key, "reason", "probability"))
    for own, reason, chance in zip(*columns):
        row = SimpleNamespace(reason=text(reason), probability=chance if isinstance(chance, float) else None)
        sentences[own] = f"{grounds_sentence(framework, row)} "
    QgsExpressionContextUtils.setLayoutVariable(layout, "dijktoets_grounds", json.dumps(sentences))
    stand_in = """string_to_array("reason", '; ')[0] || '. '"""
    return f"coalesce(map_get(from_json(@dijktoets_grounds), {key}), {stand_in}, '')"


def _add_heading(layout: QgsPrintLayout, grounds: str) -> None:
    style = legend.trajectory_style()
    entries = (*style.entries, style.otherwise)
    letter = items.label(layout, "category", (10, 11, 17, 17), _on_a_page('"category"'), text_format(18, bold=True))
    letter.setHAlign(Qt.AlignmentFlag.AlignHCenter)
    letter.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    letter.setBackgroundEnabled(True)
    letter.setFrameEnabled(True)
    colour = _by_category({each.value: as_hex(each.colour) for each in entries}, as_hex(style.otherwise.colour))
    letter.dataDefinedProperties().setProperty(
        QgsLayoutObject.DataDefinedProperty.BackgroundColor, QgsProperty.fromExpression(colour)
    )
    caveat = f"""if("provisional", {_quoted(tr("provisional"))}, '')"""
    under = items.label(layout, "caveat", (10, 24.2, 17, 3.5), _on_a_page(caveat), text_format(6.5, bold=True))
    under.setHAlign(Qt.AlignmentFlag.AlignHCenter)
    name = f"""if(length("trajectory") > {_LONGEST_NAME}, left("trajectory", {_LONGEST_NAME}) || '…', "trajectory")"""
    title = _on_a_page(_filled(tr("Trajectory {name}"), name=name), tr("Choose Atlas, Preview Atlas to see a page."))
    items.label(layout, "title", (30, 10.5, 177, 7), title, text_format(15, ACCENT, True))
    meaning = _by_category({each.value: each.label for each in entries}, style.otherwise.label)
    status = f'if("provisional", {_quoted(tr("provisional: can still get worse"))}, {_quoted(tr("final"))})'
    other = f"' ' || {_quoted(tr('by table 28-1'))}"
    other = f"""if("category_table_28_1" <> "category", '; ' || "category_table_28_1" || {other}, '')"""
    verdict = f"{meaning} || ' (' || {status} || ')' || {other}"
    items.label(layout, "verdict", (30, 18.5, 177, 5), _on_a_page(verdict), text_format(10, bold=True))
    norms = _filled(
        norms_caption(),
        signal=_once_in('"signal_value"'),
        lower=_once_in('"lower_limit"'),
        length='round("length_m" / 1000, 2)',
    )
    facts = f"{grounds} || {norms}"
    items.label(layout, "facts", (30, 24, 177, 6.5), _on_a_page(facts), text_format(7))


def _add_legend(layout: QgsPrintLayout, layers: Layers, framework: str) -> None:
    key = items.empty_legend(layout, (_SIDE, _LEGEND_TOP, _SIDE_WIDTH, _TABLE_TOP - _LEGEND_TOP))
    key.model().rootGroup().addLayer(layers.combined)
    note = _quoted(
        f"{tr('Diamonds are structures. Thin lines are other trajectories.')} {track_categories_note(framework)}"
    )
    items.label(layout, "note", (_SIDE, _TABLE_TOP - 12.5, _SIDE_WIDTH, 7.5), note, text_format(7, MUTED))


def _add_tracks(layout: QgsPrintLayout, layers: Layers) -> None:
    title = _quoted(tr("Verdict per track"))
    items.label(layout, "tracks title", (_SIDE, _TABLE_TOP - 5, _SIDE_WIDTH, 5), title, text_format(9, ACCENT, True))
    table = QgsLayoutItemAttributeTable.create(layout)
    layout.addMultiFrame(table)
    table.setVectorLayer(layers.tracks)
    table.setFeatureFilter('"trajectory" = @atlas_pagename')
    table.setFilterFeatures(True)
    status = f'if("provisional", {_quoted(tr("provisional"))}, {_quoted(tr("final"))})'
    status = f'if("reason" LIKE {_quoted("%" + DOUBT_ON.of("%"))}, {_quoted(tr("doubt"))}, {status})'
    status = f'if("reason" = {_quoted(NO_DATA)}, {_quoted(tr(NO_DATA))}, {status})'
    table.setColumns(
        [
            _column(tr("Track"), '"track"', 12),
            _column(tr("Category"), f"coalesce({legend.worded('category', brief=True)}, '')", 25),
            _column(tr("P per year"), f"coalesce({scientific('probability')}, '')", 15),
            _column(tr("Status"), status, 19),
        ]
    )
    table.setSortColumns([_column("", "fid", 0)])  # the order of the regulation
    table.refreshAttributes()  # at once: QGIS overruns a buffer if it measures the old rows in the new columns
    table.setHeaderTextFormat(text_format(6.5, bold=True))
    table.setContentTextFormat(text_format(7))
    table.setCellMargin(0.55)
    table.setVerticalGrid(False)
    table.setGridColor(QColor(RULE))
    table.setGridStrokeWidth(0.15)
    frame = QgsLayoutFrame(layout, table)
    frame.attemptSetSceneRect(QRectF(_SIDE, _TABLE_TOP, _SIDE_WIDTH, _PAGE[1] - 6 - _TABLE_TOP))
    table.addFrame(frame)


def _add_footer(layout: QgsPrintLayout, source: Source) -> None:
    about = tr("Under {framework}, with Dijktoets {version}. Source: {file}.").format(
        framework=FRAMEWORKS[source.framework].title, version=source.version, file=source.file.name
    )
    # As a variable, since a label would run what a file's name holds between [% and %].
    QgsExpressionContextUtils.setLayoutVariable(layout, "dijktoets_source", about)
    items.label(layout, "source", (10, 197, 165, 6), "@dijktoets_source", text_format(7, MUTED))
    page = "format_date(now(), 'yyyy-MM-dd') || '   ' || @atlas_featurenumber || ' / ' || @atlas_totalfeatures"
    items.label(layout, "page", (177, 197, 30, 4), page, text_format(7, MUTED)).setHAlign(Qt.AlignmentFlag.AlignRight)


def _add_staleness(layout: QgsPrintLayout, source: Source) -> None:
    """Across the top of the map, as things stood when the layout was made."""
    if not (changes := source.changed_inputs()):
        return
    QgsExpressionContextUtils.setLayoutVariable(layout, "dijktoets_stale", " ".join([stale_heading(), *changes]))
    left, top, width, _ = _MAP
    box = left, top, width - 12, 13
    banner = items.label(layout, "stale", box, "@dijktoets_stale", text_format(9, _ALARM, True))
    banner.setMargin(1)
    banner.setBackgroundEnabled(True)
    banner.setFrameEnabled(True)
    banner.setFrameStrokeColor(QColor(_ALARM))


def _column(heading: str, expression: str, width: float) -> QgsLayoutTableColumn:
    column = QgsLayoutTableColumn(heading)
    column.setAttribute(expression)
    column.setWidth(width)
    return column


def _on_a_page(expression: str, otherwise: str = "") -> str:
    """In the designer there is no trajectory until the preview is on."""
    return f"if(@atlas_pagename <> '', {expression}, {_quoted(otherwise)})"


def _by_category(values: Mapping[str, str], otherwise: str) -> str:
    cases = (f'WHEN "category" = {_quoted(name)} THEN {_quoted(value)}' for name, value in values.items())
    return f"CASE {' '.join(cases)} ELSE {_quoted(otherwise)} END"


def _filled(sentence: str, **expressions: str) -> str:
    """An expression for a sentence with {places}."""
    places = {name: f"' || {expression} || '" for name, expression in expressions.items()}
    return str(_quoted(sentence).format(**places))


def scientific(number: str) -> str:
    """As 5.89e-03. The exponent is that of the rounded number, so that 9.999e-4 is not written 10.00e-04."""
    power = f"floor(log10({number} / 0.9995))"
    digits = f"to_string(to_int(round({number} / 10 ^ @power * 100)))"
    shown = (
        f"left({digits}, 1) || '.' || right({digits}, 2) || if(@power < 0, 'e-', 'e+') || if(abs(@power) < 10, '0', '')"
    )
    return f"if({number} < 1e-300, '0', with_variable('power', {power}, {shown} || abs(@power)))"


def _once_in(probability: str) -> str:
    thousands, space = "(?<=[0-9])(?=([0-9]{3})+$)", "\N{NARROW NO-BREAK SPACE}"
    grouped = f"regexp_replace(to_string(to_int(round(1 / {probability}))), '{thousands}', '{space}')"
    return f"coalesce('1/' || {grouped}, '–')"

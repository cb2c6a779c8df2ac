"""What QGIS itself makes of the files that are written without it."""

import shutil
from pathlib import Path
from unittest import mock

import pytest
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtXml import QDomDocument

from dijktoets.plugin.formats.styles import qml, with_patterns
from dijktoets.plugin.gui import background
from dijktoets.plugin.gui.layers import Group, replace_group, show_group, show_track
from dijktoets.plugin.results import legend
from studies import assess, example, halves, point
from studies import layer as features

GREY = (140, 140, 140)
RISKEER = {
    "wbi2017": {
        "Iv": (0, 255, 0),
        "IIv": (118, 147, 60),
        "IIIv": (255, 255, 0),
        "IVv": (204, 192, 218),
        "Vv": (255, 153, 0),
        "VIv": (255, 0, 0),
        "VIIv": GREY,
    },
    "boi2023": {
        "+III": (34, 139, 34),
        "+II": (146, 208, 80),
        "+I": (198, 224, 180),
        "0": (255, 255, 0),
        "-I": (255, 165, 0),
        "-II": (255, 0, 0),
        "-III": (178, 34, 34),
        "ND": (192, 192, 192),
        "GR": GREY,
    },
}


def drawn(layer):
    """For each feature, the colour of each symbol that it is drawn with, apart from outline and pattern."""
    context = QgsRenderContext()
    context.expressionContext().appendScope(QgsExpressionContextUtils.layerScope(layer))
    renderer = layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    colours = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        colours.append(
            [s.symbolLayers()[:2][-1].color().getRgb()[:3] for s in renderer.symbolsForFeature(feature, context)]
        )
    renderer.stopRender(context)
    return colours


@pytest.mark.parametrize("framework", RISKEER)
def test_every_category_has_its_colour_in_every_format(project, tmp_path, framework):
    expected = RISKEER[framework]
    rows = [
        {"track": "STPH", "start_m": 100 * n, "end_m": 100 * n + 100, "category": c} for n, c in enumerate(expected)
    ]
    rows[-1]["end_m"] = 1000
    result = assess(framework, results=rows)
    file = result.write(tmp_path / "result.gpkg")
    result.export(tmp_path / "a.shp")
    result.export(tmp_path / "b.geojson")
    for source in (
        f"{file}|layername=sections",
        f"{file}|layername=sections_stph",
        tmp_path / "a.shp",
        tmp_path / "b.geojson",
    ):
        assert drawn(QgsVectorLayer(str(source))) == [[colour] for colour in expected.values()], source
    outline = (40, 40, 40)  # the broken one of a provisional verdict
    marked = [[colour, GREY, outline] if colour == GREY else [colour, outline] for colour in expected.values()]
    for source in (file, tmp_path / "a_combined.shp", tmp_path / "b_combined.geojson"):
        assert drawn(QgsVectorLayer(str(source))) == marked, source


def test_grey_covers_another_tracks_green_but_not_its_red(project, tmp_path):
    factors = [{"start_m": start, "end_m": start + 400, "safety_factor": f} for start, f in ((0, 2), (400, 0.6))]
    result = assess(stbi=factors, results=[{"track": "STPH", "start_m": 800, "end_m": 1000, "probability": 0}])
    green, red, _ = drawn(QgsVectorLayer(str(result.write(tmp_path / "result.gpkg"))))
    assert (green[:2], red[0], GREY in red) == ([(0, 255, 0), GREY], (255, 0, 0), False)


def test_a_label_does_not_give_another_tracks_good_category_where_one_is_dominant_or_open(project, tmp_path):
    rows = [{"track": "STBI", "start_m": 0, "end_m": 1000, "probability": 1e-12}]
    rows += [{"track": "STPH", "start_m": at, "end_m": at + 300, "category": c} for at, c in ((0, "+II"), (300, "D"))]
    layer = QgsVectorLayer(str(assess("boi2023", results=rows).write(tmp_path / "result.gpkg")))
    assert QgsVectorLayerUtils.getValues(layer, layer.labeling().settings().fieldName)[0][1:] == ["D", "no verdict yet"]


def test_the_stored_project_opens_wherever_the_file_is_moved(project, tmp_path):
    example().write(tmp_path / "here" / "result & co.gpkg")
    moved = (tmp_path / "here").rename(tmp_path / "there") / "result & co.gpkg"
    assert project.read(f"geopackage:{moved}?projectName=Dijktoets")
    (group,) = project.layerTreeRoot().children()
    assert_starts_small(group)
    layers = [node.layer() for node in group.findLayers()]
    assert [layer.name() for layer in layers[:3]] == [
        "Combined verdict, structures",
        "Combined verdict",
        "STBI: inner slope stability",
    ]
    assert all(layer.isValid() and layer.featureCount() > 0 for layer in layers)
    assert project.crs().authid() == layers[1].crs().authid() == "EPSG:28992"
    assert {len(symbols) for symbols in drawn(layers[1])} == {1}  # a final verdict carries no marks


def shape_of(symbol):
    """Its pattern, whatever its colour."""
    _, base, *above = symbol.symbolLayers()
    return tuple(
        (each.width(), each.useCustomDashPattern() and tuple(each.customDashVector()), each.color().lightness() > 200)
        for each in above
        if each.color() != base.color()
    )


@pytest.mark.parametrize(
    "style",
    [
        *(legend.track_style(name, "line", direct) for name in RISKEER for direct in (True, False)),
        legend.trajectory_style(),
        legend.change_style("line"),
    ],
)
def test_every_category_of_a_line_has_a_pattern_of_its_own(application, style):
    layer, document = QgsVectorLayer("LineString?field=category:string", "", "memory"), QDomDocument()
    document.setContent(qml(with_patterns(style)))
    assert layer.importNamedStyle(document)[0]
    items = layer.renderer().legendSymbolItems()[: len(style.entries)]
    assert len({shape_of(each.symbol()) for each in items}) == len(style.entries)


def assert_starts_small(group):
    nodes = [(node.name(), node.isExpanded()) for node in group.children()]
    assert [name for name, _ in nodes[:2]] == ["Combined verdict, structures", "Combined verdict"]
    assert nodes[2:] == [("Per track", False), ("More layers", False), ("Tables", False)]
    assert visible(group) == ["combined_structures", "combined"]
    combined = group.findLayers()[1].layer()
    plain = [each.symbol().symbolLayerCount() for each in combined.renderer().legendSymbolItems()[:7]]
    assert combined.styleManager().setCurrentStyle("Patterns")
    assert plain == [2] * 7 and combined.renderer().legendSymbolItems()[6].symbol().symbolLayerCount() == 4
    assert combined.styleManager().setCurrentStyle("Colours")


def visible(group):
    return [each.source().partition("layername=")[2] for each in group.checkedLayers() if each.isSpatial()]


@pytest.fixture(scope="module")
def sluice(tmp_path_factory):
    """A sound dike with a failing sluice of 6 m and a sound culvert."""
    structures = features([point(200), point(800)], structure=["<b>[% 1+1 %]&", "culvert"], length_m=[6, 6])
    rows = [{"track": code, "section": name, "probability": 1e-12} for code in ("STBI", "STPH") for name in "AB"]
    rows += [
        {"track": "BSKW", "structure": name, "probability": p} for name, p in zip(structures["structure"], (0.1, 0))
    ]
    result = assess(sections=halves(), structures=structures, results=rows)
    return Group.of(result, result.write(tmp_path_factory.mktemp("sluice") / "sluice.gpkg"))


def at_scale(layer, scale):
    """Its labels, and the colour of each pixel."""
    settings, reach = QgsMapSettings(), 100 * scale * 0.0254 / 96
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(200, 200))
    settings.setOutputDpi(96)
    settings.setExtent(point_extent(reach))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image, labels = job.renderedImage(), []
    for feature in layer.getFeatures():
        context.setFeature(feature)
        labels.append(QgsExpression(layer.labeling().settings().fieldName).evaluate(context))
    middle = range(90, 110)
    return [each for each in labels if each], [image.pixelColor(x, y).getRgb()[:3] for x in middle for y in middle]


def point_extent(reach):
    centre = point(200)
    return QgsRectangle(centre.x - reach, centre.y - reach, centre.x + reach, centre.y + reach)


@pytest.mark.parametrize("table", ["combined", "combined_structures"])
@pytest.mark.parametrize("scale", [2_000, 50_000, 1_000_000])
def test_a_failing_structure_shows_at_every_scale_in_either_layer_alone(project, sluice, table, scale):
    _, pixels = at_scale(QgsVectorLayer(f"{sluice.file}|layername={table}"), scale)
    assert pixels.count((255, 0, 0)) > 20


def test_labels_come_as_one_zooms_in_but_a_failing_structure_always_has_its_own(project, sluice):
    lines, points = (QgsVectorLayer(f"{sluice.file}|layername={each}") for each in ("combined", "combined_structures"))
    assert (at_scale(lines, 50_000)[0], at_scale(points, 50_000)[0]) == ([], ["<b>[% 1+1 %]&: VIv"])
    assert {"A: Iv", "B: Iv"} <= set(at_scale(lines, 10_000)[0])
    assert "culvert: Iv" in at_scale(points, 10_000)[0]


def tips(layer):
    context = layer.createExpressionContext()
    for feature in layer.getFeatures():
        context.setFeature(feature)
        yield QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)


def test_a_tip_gives_the_verdict_in_words_and_a_name_as_text(project, sluice):
    tip = next(tips(QgsVectorLayer(f"{sluice.file}|layername=structures_bskw")))
    assert "BSKW, &lt;b&gt;[% 1+1 %]&amp;<br><b>VIv: amply fails the lower limit</b><br>1/10 per year" in tip
    first, *_ = tips(QgsVectorLayer(f"{sluice.file}|layername=combined"))
    assert "km 0–0.197<br><b>Iv: amply meets" in first and "provisional" in first
    for table in ("sections", "sections_stph", "combined_structures", "trajectories"):
        last = list(tips(QgsVectorLayer(f"{sluice.file}|layername={table}")))[-1]
        assert "<b>" in last and "[%" not in last


def test_the_tree_starts_small_and_shows_one_track_at_a_time(project, sluice):
    show_group(project, sluice)
    group = show_group(project, sluice)
    assert len(project.layerTreeRoot().children()) == 1
    assert_starts_small(group)
    both = ["combined_structures", "combined"]
    for track, tables in (("STPH", ["sections_stph"]), ("BSKW", ["structures_bskw"]), ("GEKB", both), ("", both)):
        show_track(project, sluice.file, track)
        assert visible(group) == tables


def test_a_kept_trial_replaces_its_map_and_takes_the_users_layers_along(project, sluice, tmp_path):
    own = project.addMapLayer(QgsVectorLayer("Point", "my notes", "memory"), False)
    show_group(project, sluice).addLayer(own)
    kept = Path(shutil.copy(sluice.file, tmp_path / "kept.gpkg"))
    replace_group(project, sluice.file, sluice._replace(file=kept))
    (group,) = project.layerTreeRoot().children()
    assert group.findLayers()[-1].layer().name() == "my notes"
    assert not any("sluice.gpkg" in each.source() for each in project.mapLayers().values())


def test_the_background_goes_to_the_bottom_once(project, sluice):
    """With a layer that has no source, so that nothing is fetched."""
    show_group(project, sluice)
    with mock.patch.object(background, "QgsRasterLayer", side_effect=lambda *_: QgsRasterLayer()) as made:
        background.show_background(project)
        background.show_background(project)
    ((source, _, provider),) = [call.args for call in made.call_args_list]
    address = QgsProviderRegistry.instance().decodeUri(provider, source)["url"]
    assert address.startswith("https://service.pdok.nl/") and address.endswith("/grijs/EPSG:3857/{z}/{x}/{y}.png")
    assert isinstance(project.layerTreeRoot().children()[-1].layer(), QgsRasterLayer)

"""What QGIS itself makes of the files that are written without it."""

import pytest
from qgis.core import QgsExpressionContextUtils, QgsRenderContext, QgsVectorLayer, QgsVectorLayerUtils
from qgis.PyQt.QtXml import QDomDocument

from dijktoets.plugin.formats.styles import qml
from dijktoets.plugin.results import legend
from studies import assess, example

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
    dots = (255, 255, 255)
    marked = [[colour, GREY, dots] if colour == GREY else [colour, dots] for colour in expected.values()]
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
    assert QgsVectorLayerUtils.getValues(layer, layer.labeling().settings().fieldName)[0] == ["+II", "D", "GR"]


def test_the_stored_project_opens_wherever_the_file_is_moved(project, tmp_path):
    example().write(tmp_path / "here" / "result & co.gpkg")
    moved = (tmp_path / "here").rename(tmp_path / "there") / "result & co.gpkg"
    assert project.read(f"geopackage:{moved}?projectName=Dijktoets")
    (group,) = project.layerTreeRoot().children()
    layers = [node.layer() for node in group.children()]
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
    document.setContent(qml(style))
    assert layer.importNamedStyle(document)[0]
    items = layer.renderer().legendSymbolItems()[: len(style.entries)]
    assert len({shape_of(each.symbol()) for each in items}) == len(style.entries)

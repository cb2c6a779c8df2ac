"""The algorithms, run inside this process."""

import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate

import dijktoets
import made_up_dikes
from studies import EXAMPLE, example
from toolbox import Feedback, column, run

LINES = "field=trajectory:string&field=signal_value:integer&field=lower_limit:string"
EAST = "LINESTRING (155000 463000, 156000 463000)"
TRAJECTORIES = str(EXAMPLE / "trajectories.geojson")


def memory(kind, fields, *rows, crs="crs=EPSG:28992&"):
    layer = QgsVectorLayer(f"{kind}?{crs}{fields}", "drawn", "memory")
    for shape, *values in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes(values)
        feature.setGeometry(QgsGeometry.fromWkt(shape))
        assert layer.dataProvider().addFeature(feature)
    return QgsProject.instance().addMapLayer(layer)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("dividesections", "TRAJECTORIES MAX_LENGTH MAX_ANGLE BREAKS STRUCTURES WATER_SIDE WATER OUTPUT"),
        ("locatestructures", "TRAJECTORIES STRUCTURES MAX_DISTANCE OUTPUT"),
        ("assess", "TRAJECTORIES SECTIONS STRUCTURES LOADS DATA ELEVATION FRAMEWORK OUTPUT"),
        ("stph", "TRAJECTORIES STPH LOADS DATA FRAMEWORK OUTPUT"),
        ("stbi", "TRAJECTORIES STBI DATA FRAMEWORK OUTPUT"),
        ("assemble", "TRAJECTORIES RESULTS SETTINGS FRAMEWORK OUTPUT"),
        ("template", "TRAJECTORIES SECTIONS OUTPUT"),
        ("export", "INPUT OUTPUT"),
    ],
)
def test_public_names_and_help(application, name, parameters):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"dijktoets:{name}")
    assert set(parameters.split()) <= {each.name() for each in algorithm.parameterDefinitions()}
    assert len(algorithm.shortHelpString()) > 200


@pytest.mark.parametrize(
    ("kind", "shape"),
    [
        ("LineStringZM", "LINESTRING ZM (155000 463000 0 7, 156000 463000 90 8)"),
        (
            "MultiLineStringM",
            "MULTILINESTRING M ((155600 463000 1, 156000 463000 2), (155000 463000 0, 155600 463000 1))",
        ),
        ("CompoundCurve", "COMPOUNDCURVE ((155000 463000, 156000 463000))"),
    ],
)
@pytest.mark.parametrize("side", ["right", 2])
def test_dividing_a_memory_layer(project, kind, shape, side):
    lines = memory(kind, LINES, (shape, "T", None, None))
    sections = run("dividesections", TRAJECTORIES=lines, MAX_LENGTH=250, WATER_SIDE=side, OUTPUT="memory:")
    assert sections.fields().names() == ["trajectory", "section", "start_m", "end_m", "length_m", "orientation"]
    assert column(sections, "end_m") == [250, 500, 750, 1000]
    assert column(sections, "orientation") == [180] * 4
    assert sections.crs().authid() == "EPSG:28992"


def test_located_structures_keep_their_fields(project):
    rows = ("POINT (155300 463020)", 7, QDate(1970, 5, 1)), ("POINT (155300 469000)", None, None)
    points = memory("Point", "field=number:integer&field=built:date", *rows)
    feedback = Feedback()
    lines = memory("LineString", LINES, (EAST, "T", 3000, "1/1000"))
    found = run("locatestructures", feedback, TRAJECTORIES=lines, STRUCTURES=points, OUTPUT="memory:")
    near, far = found.getFeatures()
    assert near.attributes()[:5] == [7, QDate(1970, 5, 1), "T", 300, 20]
    assert not near["orientation"] and not far["chainage_m"]
    assert "6000 m" in far["reason"]
    assert "row 2" in feedback.warnings[0]


def test_assessing_selected_features_with_a_memory_table(project, tmp_path):
    lines = memory("LineString", LINES, (EAST, "T", 3000, "1/1000"), (EAST.replace("463", "464"), "U", 3000, "1/1000"))
    lines.selectByExpression("trajectory = 'U'")
    fields = "field=trajectory:string" + "".join(
        f"&field={n}:double" for n in ("start_m", "end_m", "sf", "model_factor")
    )
    factors = memory(
        "None", fields, ("", "U", 0, 500, 0.6, None), ("", "U", 500, 1000, None, 1.06), ("", "T", 0, 9, 2, None)
    )
    feedback, output = Feedback(), tmp_path / "result.gpkg"
    run(
        "stbi",
        feedback,
        TRAJECTORIES=QgsProcessingFeatureSourceDefinition(lines.id(), True),
        STBI=factors,
        OUTPUT=str(output),
    )
    sections = dijktoets.read_assessment(output).sections
    assert sections[["trajectory", "category"]].to_numpy().tolist() == [["U", "VIv"], ["U", "VIIv"]]
    assert "stbi (drawn), row 2, column safety_factor: is blank" in feedback.warnings
    assert feedback.shares == sorted(feedback.shares) and feedback.shares[-1] == 100


def test_a_layer_without_crs_is_refused(project):
    lines = memory("LineString", LINES, (EAST, "T", 3000, "1/1000"))
    lines.setCrs(type(lines.crs())())
    with pytest.raises(QgsProcessingException, match=r"trajectories \(drawn\): has no CRS") as raised:
        run("dividesections", TRAJECTORIES=lines, OUTPUT="memory:")
    assert "Traceback" not in str(raised.value)


@pytest.mark.parametrize("code", ["STPH", "STBI", "VLZV", "NWObe", "AGK", "DA"])
def test_a_track_alone(project, tmp_path, code):
    run(
        code.lower(), TRAJECTORIES=TRAJECTORIES, DATA=str(EXAMPLE), FRAMEWORK="boi2023", OUTPUT=str(tmp_path / "r.gpkg")
    )
    result = dijktoets.read_assessment(tmp_path / "r.gpkg")
    assert (result.framework, set(result.sections["track"])) == ("boi2023", {code})
    assert list(result.sections["category"]) == list(example("boi2023").sections.query("track == @code")["category"])


def test_assembling_computes_nothing(project, tmp_path):
    run("assemble", TRAJECTORIES=TRAJECTORIES, DATA_FOLDER=str(EXAMPLE), OUTPUT=str(tmp_path / "r.gpkg"))
    tracks = set(dijktoets.read_assessment(tmp_path / "r.gpkg").sections["track"])
    assert "STPH" in tracks and "GEBU" not in tracks


@pytest.mark.parametrize(("output", "made"), [("t.xlsx", "t.xlsx"), ("t.csv", "t/stph.csv")])
def test_template(project, tmp_path, output, made):
    run("template", TRAJECTORIES=TRAJECTORIES, SECTIONS=str(EXAMPLE / "sections.csv"), OUTPUT=str(tmp_path / output))
    assert (tmp_path / made).stat().st_size > 500


@pytest.mark.parametrize(
    ("name", "parameters", "suffix"),
    [
        ("assess", {"DATA": str(EXAMPLE)}, "gpkg"),
        ("dividesections", {}, "gpkg"),
        ("locatestructures", {"STRUCTURES": str(EXAMPLE / "structures.geojson")}, "gpkg"),
        ("template", {}, "xlsx"),
    ],
)
def test_a_cancelled_run_leaves_an_earlier_output(project, tmp_path, name, parameters, suffix):
    output = tmp_path / f"earlier.{suffix}"
    output.write_text("earlier")
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(name, Feedback(cancel_from=0), TRAJECTORIES=TRAJECTORIES, OUTPUT=str(output), **parameters)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_cancelling_halfway(project, tmp_path):
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(
            "assess",
            Feedback(cancel_from=1),
            TRAJECTORIES=TRAJECTORIES,
            DATA=str(EXAMPLE),
            OUTPUT=str(tmp_path / "r.gpkg"),
        )
    assert not list(tmp_path.iterdir())


def test_an_output_never_replaces_an_input_layer(project, tmp_path):
    lines = shutil.copy(TRAJECTORIES, tmp_path)
    with pytest.raises(QgsProcessingException, match="is an input"):
        run("dividesections", TRAJECTORIES=lines, OUTPUT=lines)
    run("dividesections", TRAJECTORIES=lines, OUTPUT=str(tmp_path / "s.gpkg"))
    with pytest.raises(QgsProcessingException, match="is an input"):
        run("assess", TRAJECTORIES=lines, SECTIONS=str(tmp_path / "s.gpkg"), OUTPUT=str(tmp_path / "s.gpkg"))


def test_a_model_that_divides_assesses_and_exports(project, tmp_path):
    fixed, child_output = (
        getattr(QgsProcessingModelChildParameterSource, n) for n in ("fromStaticValue", "fromChildOutput")
    )
    (tmp_path / "stbi.csv").write_text("trajectory;start_m;end_m;safety_factor\nexample;0;5000;1,2\n")
    steps = {
        "dividesections": {"TRAJECTORIES": fixed(TRAJECTORIES), "MAX_LENGTH": fixed(1000)},
        "assess": {
            "TRAJECTORIES": fixed(TRAJECTORIES),
            "SECTIONS": child_output("dividesections", "OUTPUT"),
            "STBI": fixed(str(tmp_path / "stbi.csv")),
        },
        "export": {"INPUT": child_output("assess", "OUTPUT"), "OUTPUT": fixed(str(tmp_path / "out.shp"))},
    }
    model = QgsProcessingModelAlgorithm("chain", "tests")
    for name, sources in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"dijktoets:{name}")
        child.setChildId(name)
        for parameter, source in sources.items():
            child.addParameterSources(parameter, [source])
        model.addChildAlgorithm(child)
    assert model.toFile(str(tmp_path / "chain.model3"))
    saved = QgsProcessingModelAlgorithm()
    assert saved.fromFile(str(tmp_path / "chain.model3"))
    run(saved)
    categories = column(QgsVectorLayer(str(tmp_path / "out.shp")), "category")
    assert len(categories) == 20
    # A factor of 1.2 is 7.4e-7 per year; with N = 14, IIIv runs from 2.9e-7 to 9.5e-7.
    assert set(categories[:5]) == {"IIIv"} and set(categories[5:]) == {"VIIv"}


@pytest.mark.parametrize("track", ["htkw", "bskw", "stkwp", "pkw"])
def test_a_track_on_structures_runs_on_a_point_layer_and_colours_it(track, tmp_path):
    points = gpd.read_file(EXAMPLE / "structures.geojson").merge(pd.read_csv(EXAMPLE / f"{track}.csv"))
    if "height_by_dike" in points:  # that waits for GEKB, which this run lacks
        points = points[points["height_by_dike"] != "yes"]
    points.to_file(tmp_path / "points.gpkg", driver="GPKG")
    output, feedback = str(tmp_path / "result.gpkg"), Feedback()
    layers = {"TRAJECTORIES": TRAJECTORIES, "LOADS": str(EXAMPLE / "loads.geojson")}
    layers |= {track.upper(): str(tmp_path / "points.gpkg"), "SETTINGS": str(EXAMPLE / "settings.csv")}
    run(track, feedback, **layers, FRAGILITY=True, OUTPUT=output)
    assert feedback.warnings == []
    whole = example().structures
    expected = list(
        whole[(whole["track"].str.lower() == track) & whole["structure"].isin(points["structure"])]["category"]
    )
    for name in (f"structures_{track}", "combined_structures"):
        styled = QgsVectorLayer(f"{output}|layername={name}")
        assert [each.replace("VIIv", "NA") for each in column(styled, "category")] == expected
        assert styled.renderer().type() in ("categorizedSymbol", "RuleRenderer")
    assert "VIIv" not in expected
    assert (len(dijktoets.read_assessment(output).fragility) > 0) == (track != "pkw")


def test_the_high_water_check_and_its_calibration_run_on_the_example(tmp_path):
    output = str(tmp_path / "result.gpkg")
    run("highwatercheck", TRAJECTORIES=TRAJECTORIES, DATA_FOLDER=str(EXAMPLE), OUTPUT=output)
    assert column(QgsVectorLayer(f"{output}|layername=unity_checks"), "component") == ["check valve", "floor beam"]
    loads = {"LOCATIONS": str(EXAMPLE / "loads.geojson"), "INNER_LEVEL": 1.0, "MATERIALS": "steel"}
    results = run("calibrate", **loads, TARGETS="4; 4,8", OUTPUT=str(tmp_path / "calibration"))
    assert set(column(QgsVectorLayer(results["FACTORS"]), "location")) > {"river 01", "all locations"}
    assert Path(results["PAGE"]).with_name("factors-1.png").exists()


def test_profiles_are_cut_and_given_back(project, tmp_path):
    known = made_up_dikes.make(3)
    raster = made_up_dikes.write_raster(tmp_path / "ahn.tif", made_up_dikes.heights([known], 1000))
    lines = memory("LineString", LINES, (EAST, "T", 3000, "1000"))
    shared = {"TRAJECTORIES": lines, "WATER_SIDE": "left"}
    points = run("profiles", **shared, ELEVATION=str(raster), PROFILE_SPACING=500, OUTPUT="memory:")
    assert set(column(points, "chainage_m")) == {250, 750}
    assert column(points, "crest_height")[0] == pytest.approx(known["points"]["outer crest"][1], abs=0.05)
    fields = "field=start_m:double&field=end_m:double&field=dike_soil:string&field=overtopping:double"
    data = memory("None", fields, ("", 0, 1000, "firm clay", 5))
    run("gabi", **shared, GABI=data, PROFILES=project.addMapLayer(points), OUTPUT=str(tmp_path / "out.gpkg"))
    steps = dijktoets.read_assessment(tmp_path / "out.gpkg").steps.query("quantity == 'inner_slope'")
    assert steps["value"].tolist() == pytest.approx(column(points, "inner_slope")[:1] * 2, abs=0.1)

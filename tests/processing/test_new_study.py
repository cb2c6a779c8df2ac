"""The study's file in QGIS: its algorithms, and its forms where there is no plugin to help."""

import numpy as np
import pytest
from qgis.core import QgsExpression, QgsExpressionContext, QgsFeature, QgsVectorLayerUtils

import dijktoets
from dijktoets.plugin.arrays import objects
from dijktoets.plugin.conditions import FLAG_VALUES
from dijktoets.plugin.tracks.registry import TRACKS
from studies import EXAMPLE, dike, layer, point
from toolbox import run


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    file = tmp_path_factory.mktemp("new") / "study.gpkg"
    return dijktoets.new_study(dike(), file, structures=layer([point(100)], structure="S"))


@pytest.fixture
def layers(project, study):
    assert project.read(f"geopackage:{study}?projectName=Dijktoets")
    return {each.source().rpartition("=")[2]: each for each in project.mapLayers().values()}


def test_the_stored_project_has_forms_with_their_child_rows(project, layers):
    assert all(each.isValid() and not each.readOnly() for each in layers.values())
    piping, section = layers["stph"], layers["sections"].getFeature(2)
    (relation,) = project.relationManager().referencingRelations(piping)
    assert [each["section"] for each in relation.getRelatedFeatures(section)] == ["2"]
    assert "STPH" in [tab.name() for tab in layers["sections"].editFormConfig().tabs()]
    index = piping.fields().indexOf
    assert piping.attributeDisplayName(index("permeability")) == "Permeability [m/s] *"
    assert piping.editorWidgetSetup(index("sand_on_sand")).type() == "ValueMap"


@pytest.mark.parametrize(("value", "is_valid"), [(None, True), (2.5e-4, True), (250, False), (0, False)])
def test_a_form_refuses_what_is_out_of_range(layers, value, is_valid):
    piping = layers["stph"]
    row = piping.getFeature(1)
    row["d70"] = value
    hard = piping.fields().field("d70").constraints().ConstraintStrengthHard
    assert QgsVectorLayerUtils.validateAttribute(piping, row, piping.fields().indexOf("d70"), hard)[0] == is_valid


def any_value(column, random):
    if column.kind == "flag":
        return [None, *FLAG_VALUES][random.integers(3)]
    options = [None, *(column.choices or ["x"])] if column.is_text else [None, None, 0.0, 0.01, 50.0]
    return options[random.integers(len(options))]


def test_a_field_shows_where_a_run_would_need_it(layers):
    random, compared = np.random.default_rng(1), 0
    for track in TRACKS:
        columns = [each for column in track.inputs for each in (column, *column.spread_columns())]
        conditions = {when for each in columns for when in (each.needed, each.applies) if when is not None}
        for _ in range(5):
            typed = {each.name: any_value(each, random) for each in columns}
            values = {
                each.name: objects([typed[each.name] or ""])
                if each.is_text
                else np.array([FLAG_VALUES.get(typed[each.name], typed[each.name])], dtype=float)
                for each in columns
            }
            row, context = QgsFeature(layers[track.table].fields()), QgsExpressionContext()
            for name, value in typed.items():
                row[name] = value
            context.setFeature(row)
            for when in conditions:
                shown = QgsExpression(when.expression(typed)).evaluate(context)
                assert shown is not None and bool(shown) == when.holds(values)[0], when.words()
                compared += 1
    assert compared > 300


@pytest.mark.parametrize("tracks", ["STPH,htkw", ["STPH", "HTKW"], [2, 12]])
def test_the_algorithm_takes_tracks_by_code_or_number(project, tmp_path, tracks):
    lines = str(EXAMPLE / "trajectories.geojson")
    made = run("newstudy", TRAJECTORIES=lines, TRACKS=tracks, OUTPUT=str(tmp_path / "study.gpkg"))["OUTPUT"]
    assert project.read(f"geopackage:{made}?projectName=Dijktoets")
    assert sorted(each.name()[:4] for each in project.mapLayers().values() if ":" in each.name()) == ["HTKW", "STPH"]

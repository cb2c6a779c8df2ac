"""Assessing again after a run on a selection, a filter or a layer without a file."""

import pytest
from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSourceDefinition, QgsVectorLayer

import dijktoets
from dijktoets.plugin.analyses.what_if.again import changed_inputs
from dijktoets.plugin.results.result_file import ResultFile
from pages import pdf_pages
from studies import SOIL, WHOLE, dike, line, quietly, table
from toolbox import Feedback, run


def lines(project, folder, suffix):
    shapes = (line((0, north), (1000, north)) for north in (0, 5000, 10000))
    dike(*shapes, trajectory=list("ABC")).to_file(folder / f"lines.{suffix}")
    table(*({"trajectory": name, **WHOLE, **SOIL} for name in "ABC")).to_csv(folder / "stph.csv", index=False)
    return project.addMapLayer(QgsVectorLayer(str(folder / f"lines.{suffix}"), "lines"))


def assessed(folder, trajectories, feedback=None):
    run("stph", feedback, TRAJECTORIES=trajectories, STPH=str(folder / "stph.csv"), OUTPUT=str(folder / "out.gpkg"))
    return ResultFile(folder / "out.gpkg")


def again(result):
    quietly(dijktoets.assess_again, result.path)
    return dijktoets.read_assessment(result.path)


def feature(layer, name):
    return next(each.id() for each in layer.getFeatures() if each["trajectory"] == name)


def set_norm(layer, name, norm):
    layer.startEditing()
    layer.changeAttributeValue(feature(layer, name), layer.fields().indexOf("signal_value"), norm)


@pytest.mark.parametrize(("suffix", "filters"), [("gpkg", False), ("gpkg", True), ("geojson", False)])
def test_later_edits_to_the_picked_features_count(project, tmp_path, suffix, filters):
    layer = lines(project, tmp_path, suffix)
    layer.setSubsetString("trajectory = 'B'") if filters else layer.selectByIds([feature(layer, "B")])
    result = assessed(tmp_path, QgsProcessingFeatureSourceDefinition(layer.id(), not filters))
    assert changed_inputs(result) == []
    set_norm(layer, "B", 30000)
    assert layer.commitChanges() and changed_inputs(result) == ["Changed since this assessment: trajectories."]
    assert again(result).trajectories[["trajectory", "signal_value"]].values.tolist() == [["B", 1 / 30000]]


@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_a_selection_never_slides_to_other_features(project, tmp_path, suffix):
    layer = lines(project, tmp_path, suffix)
    layer.selectByIds([feature(layer, "B")])
    result = assessed(tmp_path, QgsProcessingFeatureSourceDefinition(layer.id(), True))
    assert layer.startEditing() and layer.deleteFeature(feature(layer, "A")) and layer.commitChanges()
    if suffix == "gpkg":
        assert again(result).trajectories["trajectory"].tolist() == ["B"]
    else:
        with pytest.raises(dijktoets.InputError, match="gained or lost"):
            again(result)


def test_a_layer_without_a_file_is_kept_and_the_maps_say_when_they_are_stale(project, tmp_path):
    layer, feedback = lines(project, tmp_path, "gpkg").materialize(QgsFeatureRequest().setLimit(1)), Feedback()
    result = assessed(tmp_path, project.addMapLayer(layer), feedback)
    project.clear()
    assert changed_inputs(result) == [] and any("keeps a copy" in note for note in feedback.notes)
    table({"trajectory": "A", **WHOLE, **SOIL, "seepage_length": 400}).to_csv(tmp_path / "stph.csv", index=False)
    run("atlas", INPUT=str(result.path), OUTPUT=str(tmp_path / "stale.pdf"))
    assert again(result).sections["probability"].item() < 1e-6
    run("atlas", INPUT=str(result.path), OUTPUT=str(tmp_path / "current.pdf"))
    assert ["may be out of date" in pdf_pages(tmp_path / f"{name}.pdf")[0] for name in ("stale", "current")] == [1, 0]


def test_unsaved_values_do_not_outlive_a_change_of_their_file(project, tmp_path):
    layer = lines(project, tmp_path, "gpkg")
    set_norm(layer, "B", 30000)
    result = assessed(tmp_path, layer)
    assert again(result).trajectories["signal_value"][1] == 1 / 30000
    set_norm(layer, "B", 100000)
    assert layer.commitChanges() and changed_inputs(result)
    with pytest.raises(dijktoets.InputError, match="run the algorithm again"):
        again(result)

"""The toolbox and the stored map in Dutch."""

import re

import pytest
from qgis.core import QgsProcessingException, QgsSettings, QgsVectorLayer

import dijktoets
from dijktoets.processing.catalogue import algorithms
from dijktoets.processing.provider import Provider
from studies import dike
from toolbox import Feedback, run

SAME_IN_BOTH = {"STPH: piping", "Export", "WBI 2017", "BOI 2023", "English", "Nederlands"}
ENGLISH = re.compile(r"\b(the|and|with|for|from|not|this|has|by|at)\b", re.I)
NAMES_AND_SYNTAX = r"<b>.*?</b>|<i>.*?</i>|klep and \("


@pytest.fixture
def dutch(application):
    """As Settings, Options, General sets it."""
    settings = QgsSettings()
    settings.setValue("locale/overrideFlag", True)
    settings.setValue("locale/userLocale", "nl")
    Provider()
    yield
    settings.remove("locale")
    dijktoets.set_language("en")


def dialog_texts():
    texts = set()
    for algorithm in (each.create() for each in algorithms()):
        texts |= {
            algorithm.displayName(),
            algorithm.group(),
            *(each.description() for each in algorithm.outputDefinitions()),
        }
        for each in algorithm.parameterDefinitions():
            texts |= {each.description(), *(each.options() if each.type() == "enum" else ())}
        texts |= {text for _, text in re.findall(r"<(p|li)>(.*?)</\1>", algorithm.shortHelpString())}
    return texts


def test_every_dialog_and_its_help_follow_qgis(application, request):
    english = dialog_texts()
    request.getfixturevalue("dutch")
    shown = dialog_texts()
    assert len(shown) > 400 and (english & shown) - SAME_IN_BOTH == set()
    assert [text for text in shown if ENGLISH.search(re.sub(NAMES_AND_SYNTAX, "", text))] == []


def test_messages_and_legend_follow_qgis(project, dutch, tmp_path):
    dike().to_file(tmp_path / "trajectories.gpkg", driver="GPKG")
    (tmp_path / "stbi.csv").write_text("start_m,end_m,safety_factor\n0,1000,high\n")
    feedback, output = Feedback(), tmp_path / "out" / "result.gpkg"
    run("assess", feedback, DATA_FOLDER=str(tmp_path), WATER_SIDE="left", OUTPUT=str(output))
    assert feedback.warnings == ["stbi (stbi.csv), rij 2, kolom safety_factor: 'high' is geen getal"]
    reason, norms = "nog geen direct toetsspoor heeft een oordeel", "signaleringswaarde 1/3 000, ondergrens 1/1 000"
    assert feedback.notes == [f"T: NGO (voorlopig); {reason}; {norms}"]
    layer = QgsVectorLayer(f"{output}|layername=combined")
    assert "VIIv: nog geen oordeel" in [each.label() for each in layer.renderer().legendSymbolItems()]
    with pytest.raises(QgsProcessingException, match="bestaat niet"):
        run("report", INPUT=str(tmp_path / "absent.gpkg"), OUTPUT=str(tmp_path / "report.html"))

"""The test per trajectory in the toolbox."""

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

import toolbox
from studies import assess, halves


def run(**parameters):
    return toolbox.run("pertrajectory", **{name: str(value) for name, value in parameters.items()})


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    results = [{"track": "STPH", "section": name, "probability": 1e-4} for name in "AB"]
    return assess(sections=halves(), results=results).write(tmp_path_factory.mktemp("assessed") / "result.gpkg")


@pytest.mark.parametrize(("rows", "expected"), [(None, 2e-4), ("STPH,100000", 1e-4)])
def test_it_writes_a_styled_map(project, stored, tmp_path, rows, expected):
    table = tmp_path / "known.csv"
    table.write_text(f"track,correlation_length\n{rows}\n")
    output = run(INPUT=stored, OUTPUT=tmp_path / "out.gpkg", **({"CORRELATIONS": table} if rows else {}))
    (verdict,) = QgsVectorLayer(f"{output['OUTPUT']}|layername=trajectories").getFeatures()
    assert verdict["probability"] == pytest.approx(expected, rel=0.02)
    sections = QgsVectorLayer(f"{output['OUTPUT']}|layername=sections")
    assert sections.renderer().classAttribute() == "share_class"


def test_bad_input_writes_nothing(project, stored, tmp_path):
    table, before = tmp_path / "known.csv", stored.read_bytes()
    table.write_text("track,load_influence\nSTPH,7\n")
    with pytest.raises(QgsProcessingException, match=r"known.csv\), row 2, column load_influence"):
        run(INPUT=stored, CORRELATIONS=table, OUTPUT=tmp_path / "out.gpkg")
    with pytest.raises(QgsProcessingException):
        run(INPUT=stored, OUTPUT=stored)
    assert not (tmp_path / "out.gpkg").exists() and stored.read_bytes() == before

"""Scenarios, reuse and cancelling in the toolbox."""

import threading

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from dijktoets.plugin.formats import geopackage
from studies import SOIL, dike, table
from toolbox import Feedback, column, run


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study").mkdir()
    dike().to_file(tmp_path / "study" / "trajectories.gpkg")
    rows = [{"start_m": at, "end_m": at + 500, **SOIL, "seepage_length": each} for at, each in ((0, 130), (500, 900))]
    table(*rows).to_csv(tmp_path / "study" / "stph.csv", index=False)
    return str(tmp_path / "study")


def test_the_first_failures_come_as_a_styled_map(project, study, tmp_path):
    scenarios, output = tmp_path / "future.csv", str(tmp_path / "out.gpkg")
    scenarios.write_text("year,rise,subsidence\n2030,0,0.001\n2125,3,0.01\n")
    run("scenarios", DATA=study, SCENARIOS=str(scenarios), BASE_YEAR=2025, THREADS=2, OUTPUT=output)
    layer = QgsVectorLayer(f"{output}|layername=combined")
    assert column(layer, "outcome") == ["fails", "holds"] and column(layer, "year")[0] == 2125
    assert "fails from 2125, +4 m" in [item.label() for item in layer.renderer().legendSymbolItems()]
    with pytest.raises(QgsProcessingException, match="row 2, column subsidence: needs the base year"):
        run("scenarios", DATA=study, SCENARIOS=str(scenarios), OUTPUT=output)


@pytest.mark.parametrize("reuse", [True, False])
def test_calculations_are_kept_only_if_wanted(project, study, tmp_path, monkeypatch, reuse):
    monkeypatch.setenv("DIJKTOETS_CACHE", str(tmp_path / "cache"))
    run("assess", DATA=study, REUSE=reuse, OUTPUT=str(tmp_path / "out.gpkg"))
    assert (tmp_path / "cache").exists() == reuse


def test_cancel_does_not_wait_for_a_long_step_and_nothing_is_written_after_it(project, study, tmp_path, monkeypatch):
    feedback, go_on, threads = Feedback(), threading.Event(), []

    def long_step(*arguments):
        threads.append(threading.current_thread())
        feedback.cancel()
        assert go_on.wait(60)
        return b""

    monkeypatch.setattr(geopackage, "project_archive", long_step)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("assess", feedback, DATA=study, OUTPUT=str(tmp_path / "out" / "result.gpkg"))
    assert threads[0].is_alive()
    go_on.set()
    threads[0].join()
    assert not list((tmp_path / "out").iterdir())

"""The zip, in empty profiles of qgis_process and of QGIS's own window."""

from pathlib import Path

import dijktoets
from profiles import Profile, colours_in
from studies import EXAMPLE, example


def test_the_example_through_qgis_process_to_a_picture(installed, application, tmp_path):
    output = tmp_path / "result.gpkg"
    done = installed.run("dijktoets:assess", TRAJECTORIES=EXAMPLE / "trajectories.geojson", DATA=EXAMPLE, OUTPUT=output)
    assert done.returncode == 0, done.stderr
    assert "example: C" in done.stdout
    assert "WARNING" not in done.stdout
    result = dijktoets.read_assessment(output)
    assert result.trajectories["length_m"][0] > 15_000
    assert list(result.sections["category"]) == list(example().sections["category"])
    installed.render(output, tmp_path / "map.png")
    assert {(255, 255, 0), (118, 147, 60), (255, 153, 0)} <= colours_in(tmp_path / "map.png")


def test_bad_input_fails_with_a_message_and_leaves_the_earlier_output(installed, tmp_path):
    (tmp_path / "stph.csv").write_text("chainage_m,d70\n5,0.0002\n")
    (tmp_path / "result.gpkg").write_text("earlier")
    parameters = {
        "TRAJECTORIES": EXAMPLE / "trajectories.geojson",
        "STPH": tmp_path / "stph.csv",
        "FRAMEWORK": "boi2023",
    }
    done = installed.run("dijktoets:assess", **parameters, OUTPUT=tmp_path / "result.gpkg")
    assert done.returncode != 0
    assert "stph (stph.csv), column permeability: is missing" in done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr
    assert (tmp_path / "result.gpkg").read_text() == "earlier"


def test_without_geopandas_the_plugin_loads_and_says_how_to_install_it(installed, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['geopandas'] = None\n")
    done = installed.call("qgis_process", "run", "dijktoets:missingpackages", PYTHONPATH=str(tmp_path))
    assert "sudo apt install python3-geopandas" in done.stdout + done.stderr


def test_five_background_runs_from_the_dialog(tmp_path):
    """The runs write to one file, under each framework in turn, so a stale map would show."""
    script = Path(__file__).with_name("in_desktop.py")
    report = Profile(tmp_path).desktop(script, EXAMPLE=str(EXAMPLE), TESTS=str(script.parents[1]))
    assert "error" not in report, report["error"]
    for run, (title, grey) in zip(report["runs"], [("WBI 2017", "VIIv"), ("BOI 2023", "GR")] * 3):
        assert run["in_background"]
        assert run["groups"] == [f"Dijktoets {title}: result"]
        assert run["top"] == ["Combined verdict, structures", "Combined verdict"]
        assert run["outside_group"] == 5
        assert run["renderers"] == ["RuleRenderer"]
        assert grey in run["categories"]
    assert report["needed"] == ["IVv", "IIIv", "IIv", "Iv"]
    assert (len(report["runs"]), report["after_unloading"], report["after_reloading"]) == (5, False, True)

import pytest

import dijktoets
from dijktoets.plugin.cli import main
from dijktoets.plugin.environment import MissingPackage, optional
from studies import EXAMPLE, dike


def test_assess_and_export(tmp_path, capsys):
    assert (
        main(["assess", str(EXAMPLE), "-o", str(tmp_path / "r.gpkg"), "--framework", "boi2023", "--track", "stph"]) == 0
    )
    assert "example: " in capsys.readouterr().out
    result = dijktoets.read_assessment(tmp_path / "r.gpkg")
    assert (result.framework, set(result.sections["track"])) == ("boi2023", {"STPH"})
    assert main(["export", str(tmp_path / "r.gpkg"), "-o", str(tmp_path / "r.csv")]) == 0
    assert (tmp_path / "r_combined.csv").exists()


def test_validate(tmp_path, capsys):
    dike().to_file(tmp_path / "trajectories.gpkg")
    (tmp_path / "stbi.csv").write_text("start_m,end_m,safety_factor\n0,1000,high\n")
    assert main(["validate", str(tmp_path)]) == 0
    assert "row 2, column safety_factor: 'high' is not a number" in capsys.readouterr().err
    (tmp_path / "stbi.csv").write_text("safety_factor\n1.2\n")
    assert main(["validate", str(tmp_path)]) == 1


def test_template(tmp_path):
    assert main(["template", str(EXAMPLE / "trajectories.geojson"), "--max-length", "500", "-o", str(tmp_path)]) == 0
    assert (tmp_path / "stph.csv").exists()


def test_errors_are_lines_without_a_traceback(tmp_path, capsys):
    dike(signal_value=None, lower_limit=None).to_file(tmp_path / "trajectories.gpkg")
    assert main(["assess", str(tmp_path), "-o", str(tmp_path / "r.gpkg")]) == 1
    assert capsys.readouterr().err.splitlines() == [
        f"error: trajectories (trajectories.gpkg), column {name}: is missing"
        for name in ("signal_value", "lower_limit")
    ]
    assert main(["assess", str(EXAMPLE), "-o", str(tmp_path / "r.shp")]) == 1
    assert "must end in .gpkg" in capsys.readouterr().err


def test_a_missing_package_is_named_with_how_to_install_it():
    with pytest.raises(MissingPackage, match=r"no_such_package\. .*install"):
        optional("no_such_package")

"""Trajectory 38-1 through qgis_process, to a styled map."""

import pytest

import dijktoets
from outside import study_38_1
from profiles import Profile, colours_in


def test_38_1(tmp_path):
    pytest.importorskip("qgis", reason="this Python has no QGIS")
    profile, (study, _, _) = Profile(tmp_path / "profile").install(), study_38_1()
    files = {name.upper(): tmp_path / f"{name}.{'gpkg' if 'geometry' in study[name] else 'csv'}" for name in study}
    for frame, file in zip(study.values(), files.values()):
        frame.to_file(file) if file.suffix == ".gpkg" else frame.to_csv(file, index=False)
    done = profile.run("dijktoets:assess", **files, OUTPUT=tmp_path / "38-1.gpkg")
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("sum to 2, not 1") == 2
    assert len(dijktoets.read_assessment(tmp_path / "38-1.gpkg").combined) == 62
    profile.render(tmp_path / "38-1.gpkg", tmp_path / "38-1.png")
    assert {(255, 0, 0), (255, 153, 0), (140, 140, 140)} <= colours_in(tmp_path / "38-1.png")

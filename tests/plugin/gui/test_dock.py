"""The dock, in QGIS's own window. The steps and their checks are in dock_in_desktop.py."""

import re
import zipfile
from pathlib import Path

import pytest

import dijktoets
from profiles import Profile
from studies import ROOT, SOIL, dike, quietly, table

SCRIPT = Path(__file__).with_name("dock_in_desktop.py")


def hostile_assessment(folder):
    """Names that read as markup or SQL, and a section without a verdict."""
    study = folder / "study"
    study.mkdir()
    dike(trajectory="<i>T'").to_file(study / "trajectories.gpkg")
    sections = {"section": "<script>", "start_m": 0, "end_m": 500}, {"section": "B", "start_m": 500, "end_m": 1000}
    table(*sections).to_csv(study / "sections.csv", index=False)
    soil = {**SOIL, "scenario": "<b>clay", "weight": 1}
    table({"section": "<script>", **soil}, {"section": "B", **soil, "d70": -1}).to_csv(study / "stph.csv", index=False)
    return quietly(dijktoets.assess, study).write(folder / "hostile.gpkg")


@pytest.fixture(scope="module")
def sitting(tmp_path_factory):
    profile = Profile(tmp_path_factory.mktemp("dock"))
    with (profile.home / "QGIS" / "QGIS3.ini").open("a") as settings:
        settings.write("[fonts]\ndownloadMissingFonts=false\n")
    zipfile.ZipFile(profile.zip).extractall(profile.home / "python" / "plugins")
    return profile.desktop(SCRIPT, TESTS=str(ROOT / "tests"), HOSTILE=str(hostile_assessment(profile.folder)))


@pytest.mark.parametrize("step", re.findall(r"@step\ndef (\w+)", SCRIPT.read_text(encoding="utf-8")))
def test_in_the_window(sitting, step):
    assert not sitting[step]["errors"], "\n".join(sitting[step]["errors"])

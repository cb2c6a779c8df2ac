"""Making and editing a study, in QGIS's own window. The steps and their checks are in study_in_desktop.py."""

import re
import zipfile
from pathlib import Path

import pytest

from outside import DATA
from profiles import Profile
from studies import ROOT, layer, line

SCRIPT = Path(__file__).with_name("study_in_desktop.py")
NATIONAL = DATA / "real" / "national" / "normtrajecten.shp"


def made_up_lines(folder):
    """With the national file's fields."""
    fields = {"traject-id": ["16-1", "16-2"], "signalerin": 100_000, "ondergrens": 30_000}
    layer([line((0, 0), (8000, 500), (15_000, 0)), line((15_000, 0), (16_000, 0))], **fields).to_file(
        folder / "made.shp"
    )
    return folder / "made.shp"


@pytest.fixture(scope="module")
def sitting(tmp_path_factory):
    profile = Profile(tmp_path_factory.mktemp("editing"))
    zipfile.ZipFile(profile.zip).extractall(profile.home / "python" / "plugins")
    lines = NATIONAL if NATIONAL.exists() else made_up_lines(profile.folder)
    return profile.desktop(SCRIPT, TESTS=str(ROOT / "tests"), LINES=str(lines))


@pytest.mark.parametrize("step", re.findall(r"@step\ndef (\w+)", SCRIPT.read_text(encoding="utf-8")))
def test_in_the_window(sitting, step):
    assert not sitting[step]["errors"], "\n".join(sitting[step]["errors"])

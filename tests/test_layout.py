"""What import-linter cannot see of the layout."""

import ast
import re

import pytest

from dijktoets.plugin.tracks.registry import TRACKS
from studies import ROOT

PLUGIN = ROOT / "plugin"
# Beside the tracks themselves, the readers and writers of other programs' files.
MAY_NAME_TRACKS = (
    "plugin/tracks/",
    "plugin/formats/programs/",
    "plugin/study/importers/",
    "plugin/results/for_riskeer.py",
)
CODES = re.compile(r"(?<![A-Za-z0-9])(" + "|".join(track.code for track in TRACKS) + r")(?![A-Za-z0-9])")
TABLES = {track.table for track in TRACKS}


def tracks_named_in(source):
    """In any text or name but a docstring."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
    words = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    words += [getattr(node, field, None) for node in nodes for field in ("id", "attr", "name")]
    words = [word for word in words if isinstance(word, str)]
    return {code for word in words for code in CODES.findall(word)} | TABLES.intersection(words)


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ('if code == "STPH": pass', {"STPH"}),
        ('warn(f"{n} rows of STKWp")', {"STKWp"}),
        ('tables.get("stbi")', {"stbi"}),
        ("from ..tracks.structures import stkwp", {"stkwp"}),
        ("_DA_LINES = 1", {"DA"}),
        ('"""Such as STPH."""\nDATA = "inner"', set()),
    ],
)
def test_the_search_for_track_codes(source, found):
    assert tracks_named_in(source) == found


def test_only_a_track_knows_its_code():
    files = [*PLUGIN.rglob("*.py"), *(ROOT / "processing").rglob("*.py")]
    named = {file.relative_to(ROOT).as_posix(): tracks_named_in(file.read_text(encoding="utf-8")) for file in files}
    assert {name: codes for name, codes in named.items() if codes and not name.startswith(MAY_NAME_TRACKS)} == {}


def packages():
    return [each.parent for each in PLUGIN.glob("*/__init__.py")]


def lines_in(folder):
    return sum(len(file.read_bytes().splitlines()) for file in folder.rglob("*.py"))


def test_no_package_but_tracks_holds_over_a_quarter():
    assert {each.name for each in packages() if lines_in(each) > lines_in(PLUGIN) / 4} <= {"tracks"}


def test_the_tests_mirror_the_packages():
    tested = {file.parent.name for file in (ROOT / "tests" / "plugin").glob("*/test_*.py")}
    assert tested == {each.name for each in packages()}

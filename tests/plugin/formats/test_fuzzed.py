"""A damaged file gives InputError or a result, and nothing else. With --long, each is damaged for three minutes."""

import itertools
import time

import pytest

import dijktoets
import fuzzing
from outside import DATA
from studies import quietly

# The file, and the track that reads it.
MADE_UP = {
    "kunstwerken.csv": "HTKW",
    "hoogte kunstwerk.xml": "HTKW",
    "piping.xml": "STPH",
    "lijnen.csv": "STPH",
    "lijnen.krp.csv": "STPH",
    "ondergrond.soil": "STPH",
    "hfreq.txt": "STPH",
    "belastingen.sqlite": "STPH",
    "1.prfl": "GEKB",
    "profielen.dbf": "GEKB",
    "slope.stix": "STBI",
    "stbi.csv": "STBI",
    "results.xlsx": "STBU",
}
VRTOOL = {"piping_default_31-1.csv": "STPH", "Stabiliteit_31-1.csv": "STBI", "HR_default_31-1.csv": "GEKB"}
VRTOOL |= {"Vakindeling_31-1.geojson": "STPH", "vrtool_input.db": "STPH"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return fuzzing.study(tmp_path_factory.mktemp("original"))


def fuzz(original, name, track, tmp_path, seconds):
    end, outcomes = time.monotonic() + seconds, []
    for seed in itertools.takewhile(lambda seed: seed < 2 or time.monotonic() < end, itertools.count()):
        print("seed", seed, end="\r")
        try:
            quietly(dijktoets.assess, fuzzing.damaged(original, name, tmp_path / "copy", seed), tracks=[track])
            outcomes.append("a result")
        except dijktoets.InputError as error:
            assert all(each.layer and each.cause for each in error.problems)
            outcomes.append("refused")
    print(f"\n{name}: {len(outcomes)} files, {outcomes.count('refused')} refused")


@pytest.mark.parametrize("name", MADE_UP)
def test_a_damaged_file(original, name, tmp_path, request):
    fuzz(original, name, MADE_UP[name], tmp_path, 180 * request.config.getoption("--long"))


@pytest.mark.parametrize("name", VRTOOL)
def test_a_damaged_file_of_vrtool(name, tmp_path, request):
    if not (DATA.is_dir() and request.config.getoption("--long")):
        pytest.skip("needs --long, and the outside data")
    fuzz(fuzzing.vrtool_study(DATA, name, tmp_path / "original"), name, VRTOOL[name], tmp_path, 180)

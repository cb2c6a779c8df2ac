"""A damaged file gives InputError or a result, and nothing else. With --long, each is damaged for minutes."""

import itertools
import time

import pytest

import dijktoets
import fuzzing
from dijktoets.plugin.formats.layer import Unreadable
from dijktoets.plugin.formats.programs import (
    configuration,
    hydra,
    prfl,
    soil,
    stix,
    structure_parameters,
    surface_lines,
)
from dijktoets.plugin.formats.readers import read_layer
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

# Without the run around it, a parser sees a hundred times as many files.
PARSERS = {
    "kunstwerken.csv": structure_parameters.read_structure_parameters,
    "piping.xml": configuration.read_configuration,
    "lijnen.csv": surface_lines.read_surface_lines,
    "lijnen.krp.csv": surface_lines.read_characteristic_points,
    "ondergrond.soil": soil.read_soil,
    "hfreq.txt": hydra.read_line,
    "1.prfl": prfl.read_prfl,
    "slope.stix": stix.read_stix,
    "stbi.csv": lambda path: read_layer(path, "stbi"),
    "coast.jrk": lambda path: read_layer(path, "jarkus"),
    "DESIGNTABLE.txt": hydra.read_line,
}
APART = {
    "coast.jrk": "7 2024 3800 0 1203 1504 4\n-50 12001 0 5001 40 1001 300 -5001 99999 999999\n",
    "DESIGNTABLE.txt": "Value  Failure probability  Return period  Beta\n4.0 0.01 100 2.33\n5.0 0.0001 10000 3.72\n",
}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return fuzzing.study(tmp_path_factory.mktemp("original"))


def seeds(at_least, seconds):
    end = time.monotonic() + seconds
    for seed in itertools.takewhile(lambda seed: seed < at_least or time.monotonic() < end, itertools.count()):
        print("seed", seed, end="\r")
        yield seed


def fuzz(original, name, track, tmp_path, seconds):
    outcomes = []
    for seed in seeds(1, seconds):
        try:
            quietly(dijktoets.assess, fuzzing.damaged(original, name, tmp_path / "copy", seed), tracks=[track])
            outcomes.append("a result")
        except dijktoets.InputError as error:
            assert all(each.layer and each.cause for each in error.problems)
            outcomes.append("refused")
    print(f"\n{name}: {len(outcomes)} files, {outcomes.count('refused')} refused")


@pytest.mark.parametrize("name", MADE_UP)
def test_a_damaged_file(original, name, tmp_path, request):
    fuzz(original, name, MADE_UP[name], tmp_path, 60 * request.config.getoption("--long"))


def test_a_shapefile_whose_header_promises_fields_that_it_lacks(original, tmp_path):
    with pytest.raises(dijktoets.InputError, match="lacks id"):
        dijktoets.assess(fuzzing.damaged(original, "profielen.dbf", tmp_path / "copy", 157), tracks=["GEKB"])


@pytest.mark.parametrize("name", VRTOOL)
def test_a_damaged_file_of_vrtool(name, tmp_path, request):
    if not (DATA.is_dir() and request.config.getoption("--long")):
        pytest.skip("needs --long, and the outside data")
    fuzz(fuzzing.vrtool_study(DATA, name, tmp_path / "original"), name, VRTOOL[name], tmp_path, 120)


@pytest.mark.parametrize("name", PARSERS)
def test_a_parser_alone(original, name, tmp_path, request):
    alone = tmp_path / "original" / name
    alone.parent.mkdir()
    alone.write_bytes(APART[name].encode() if name in APART else next(original.rglob(name)).read_bytes())
    PARSERS[name](alone)
    refused = 0
    for seed in seeds(30, 120 * request.config.getoption("--long")):
        try:
            PARSERS[name](fuzzing.damaged(alone.parent, name, tmp_path / "copy", seed) / name)
        except Unreadable:
            refused += 1
    print(f"\n{name}: {seed + 1} files, {refused} refused")
    assert refused

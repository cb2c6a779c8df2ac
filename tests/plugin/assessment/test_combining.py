"""What a structure does to the combined verdict along the dike."""

import numpy as np
import pytest

import dijktoets
from dijktoets.plugin.results.result_file import ResultFile
from dijktoets.plugin.results.tables import Place
from studies import assess, halves, layer, point

SOUND = {"track": "STBI", "start_m": 0, "end_m": 1000, "probability": 1e-12}
FAILING = {"track": "BSKW", "structure": "sluice", "probability": 0.5}


def with_sluice(chainage, length, *results, framework="wbi2017"):
    structures = layer([point(chainage)], structure=["sluice"], length_m=[length])
    return assess(framework, sections=halves(), structures=structures, results=[SOUND, *results])


def red(result):
    return result.combined.loc[result.combined["category"] == "VIv", ["start_m", "end_m"]].to_numpy().ravel().tolist()


@pytest.mark.parametrize(
    ("chainage", "length", "ends"),
    [(200, 6, [197, 203]), (200, None, [199, 201]), (0, None, [0, 1]), (1000, 6, [997, 1000])],
)
def test_a_failing_structure_colours_its_own_length(chainage, length, ends):
    result = with_sluice(chainage, length, FAILING)
    assert red(result) == pytest.approx(ends)
    assert set(result.combined["category"]) == {"Iv", "VIv"}
    assert result.trajectories["category"][0] == "D"


def test_a_result_for_a_stretch_colours_that_stretch():
    result = with_sluice(200, 6, {"track": "BSKW", "start_m": 0, "end_m": 500, "probability": 0.5})
    assert red(result) == pytest.approx([0, 197, 197, 203, 203, 500])


def test_a_click_on_either_part_of_a_structure_across_a_break_finds_it(tmp_path):
    tables = ResultFile(with_sluice(495, 30, FAILING).write(tmp_path / "a.gpkg")).slice("T")
    assert tables.behind_stretch(485) == tables.behind_stretch(505) == Place("T", "BSKW", structure="sluice")
    assert tables.behind_stretch(470).track == tables.behind_stretch(520).track == "STBI"


def test_a_comparison_across_frameworks_keeps_a_structure_to_its_length():
    mended = with_sluice(495, 30, {**FAILING, "probability": 1e-12}, framework="boi2023")
    changes = dijktoets.compare(with_sluice(495, 30, FAILING), mended).combined
    better = changes[changes["change"] == "better"]
    assert better.length.sum() == pytest.approx(30)


@pytest.mark.parametrize("seed", range(3))
def test_red_lies_exactly_under_the_failing_structures_however_they_overlap(seed):
    random = np.random.default_rng(seed)
    at, length, fails = random.uniform(0, 1000, 12), random.uniform(1, 150, 12), random.random(12) < 0.4
    names = [f"s{n}" for n in range(12)]
    rows = [{**FAILING, "structure": name} for name, own in zip(names, fails) if own]
    structures = layer(list(map(point, at)), structure=names, length_m=length)
    combined = assess(structures=structures, results=[SOUND, *rows]).combined
    under = abs(((combined["start_m"] + combined["end_m"]) / 2).to_numpy()[:, None] - at) < length / 2
    assert (combined["category"] == "VIv").tolist() == under[:, fails].any(axis=1).tolist()
    assert combined["incomplete"].tolist() == under[:, ~fails].any(axis=1).tolist()

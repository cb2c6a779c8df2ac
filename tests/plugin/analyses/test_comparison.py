"""Comparing two assessments. Categories are entered, so what must change is known beforehand."""

import numpy as np
import pytest

import dijktoets
from studies import SOIL, assess, dike, example, layer, line, point


def entered(*stretches, track="STPH", column="category"):
    return [{"track": track, "start_m": start, "end_m": end, column: value} for start, end, value in stretches]


def changes(table):
    return [(round(row.start_m), round(row.end_m), row.change) for row in table.itertuples()]


def test_divisions_that_differ_are_cut_at_both_their_breaks():
    before = assess(results=entered((0, 400, "IIv"), (400, 1000, "Vv")))
    after = assess(results=entered((0, 250, "IIv"), (250, 700, "IIIv"), (700, 900, "Vv")))
    found = dijktoets.compare(before, after)
    expected = [(0, 250, "same"), (250, 400, "worse"), (400, 700, "better"), (700, 900, "same"), (900, 1000, "lost")]
    assert changes(found.sections) == changes(found.combined) == expected
    assert found.sections.length.tolist() == pytest.approx([250, 150, 300, 200, 100])
    assert found.sections["category_before"].tolist() == ["IIv", "IIv", "Vv", "Vv", "Vv"]
    back = dijktoets.compare(after, before).combined["change"].tolist()
    assert back == ["same", "better", "worse", "same", "gained"]


def test_leaving_out_a_failing_track_is_no_improvement():
    sound = entered((0, 1000, "Iv"), track="STBI")
    found = dijktoets.compare(assess(results=sound + entered((0, 1000, "VIv"))), assess(results=sound))
    assert found.combined[["category_before", "category_after", "change"]].to_numpy().tolist() == [
        ["VIv", "Iv", "lost"]
    ]
    assert found.trajectories["change"].tolist() == ["lost"]


def test_leaving_out_a_failing_structure_is_no_improvement():
    sound, sluice = entered((0, 500, "Iv"), (500, 1000, "Iv")), {"track": "BSKW", "structure": "S", "category": "VIv"}
    others = [{"track": code, "structure": "S", "category": "Iv"} for code in ("HTKW", "PKW", "STKWp")]
    before = assess(structures=layer([point(700)], structure="S"), results=[*sound, sluice, *others])
    found = dijktoets.compare(before, assess(results=sound))
    assert set(found.structures["change"]) == {"removed"}
    lost = found.combined[found.combined["change"] == "lost"]
    assert (lost.length.sum(), found.trajectories["change"][0]) == (pytest.approx(2), "lost")


def test_a_reversed_longer_line_in_another_crs_is_matched_by_place():
    before = assess(results=entered((0, 300, "IIv"), (300, 1000, "Vv")))
    redrawn = dike(line((1050, 3), (500, 3), (100, 3)), water_side="right").to_crs(25831)
    after = assess(trajectories=redrawn, results=entered((0, 750, "Vv"), (750, 949, "IIIv")))
    found = dijktoets.compare(before, after).sections
    found = found[found.length > 2]
    assert found["change"].tolist() == ["added", "same", "worse", "removed"]
    assert found.length.tolist() == pytest.approx([50, 700, 200, 100], abs=2)


def test_a_relocated_stretch_is_not_compared_with_the_old_one():
    before = assess(results=entered((0, 1000, "VIv")))
    moved = dike(line((0, 0), (500, 0), (500, 500)))
    found = dijktoets.compare(before, assess(trajectories=moved, results=entered((0, 1000, "Iv"))), max_distance=20)
    lengths = found.sections.assign(length=found.sections.length).groupby("change")["length"].sum()
    assert lengths.to_dict() == pytest.approx({"better": 520, "added": 480, "removed": 480}, abs=0.1)


def test_across_frameworks_the_probability_decides_and_not_the_name_of_the_category():
    """With S = 1/3000, +I runs from 3.3e-6 to 3.3e-5."""
    old, new = ([(0, 300, 2e-5), (300, 600, p), (600, 1000, q)] for p, q in ((2e-5, 2e-5), (2e-4, 1e-6)))
    before = assess(
        "wbi2017", results=entered(*old, track="HTKW", column="probability"), settings=[{"track": "HTKW", "n": 1}]
    )
    after = assess("boi2023", results=entered(*new, track="HTKW", column="probability"))
    found = dijktoets.compare(before, after)
    assert found.sections["category_after"].tolist() == ["+I", "0", "+II"]
    assert found.sections["change"].tolist() == found.combined["change"].tolist() == ["same", "worse", "better"]


def test_a_category_without_a_probability_cannot_be_compared_across_frameworks():
    before = assess(results=entered((0, 1000, "Vv"), track="GEBU"))
    after = assess("boi2023", results=entered((0, 1000, 1e-9), track="GEBU", column="probability"))
    found = dijktoets.compare(before, after)
    assert found.sections["change"].tolist() == found.combined["change"].tolist() == ["unlike"]


def test_higher_water_is_never_better():
    random = np.random.default_rng(4)

    def study(level):
        cuts = [0, *np.sort(random.uniform(50, 950, 5)), 1000]
        return assess(stph=[{**SOIL, "water_level": level, "start_m": a, "end_m": b} for a, b in zip(cuts, cuts[1:])])

    found = dijktoets.compare(study(3.0), study(6.0))
    assert set(found.combined["change"]) == {"worse"}
    assert (len(found.combined), found.combined.length.sum()) == (11, pytest.approx(1000))
    assert found.inputs.set_index("layer")["differs"].to_dict() == {"stph": True, "trajectories": False}


def test_the_example_equals_itself_and_is_no_better_or_worse_under_the_other_framework():
    same = dijktoets.compare(example(), example())
    assert set(same.combined["change"]) == set(same.trajectories["change"]) == {"same"}
    assert len(same.sections) == len(example().sections)
    other = dijktoets.compare(example(), example("boi2023"))
    assert set(other.sections["change"]) == set(other.structures["change"]) == {"same", "unlike"}


def test_a_trajectory_in_one_assessment_only_and_no_data_at_all():
    two = dike(line((0, 0), (1000, 0)), line((0, 500), (800, 500)), trajectory=["T", "U"])
    found = dijktoets.compare(assess(trajectories=two), assess())
    assert changes(found.combined) == [(0, 1000, "open"), (0, 800, "removed")]
    assert found.sections.empty
    with pytest.raises(dijktoets.InputError, match="no trajectory in common: one has V, the other T"):
        dijktoets.compare(assess(trajectories=dike(trajectory="V")), assess())


def test_from_files_which_it_never_replaces(tmp_path):
    results = [entered((0, 1000, each), column="probability") for each in (1e-9, 2e-3)]
    files = [assess(results=rows).write(tmp_path / f"{number}.gpkg") for number, rows in enumerate(results)]
    found = dijktoets.compare(*files)
    assert found.summary() == ["T: A+ (provisional) → C (provisional); worse category: 1000 m"]
    with pytest.raises(dijktoets.OutputError, match="is an input"):
        found.write(files[0])
    with pytest.raises(dijktoets.InputError, match="is not an assessment"):
        dijktoets.read_assessment(found.write(tmp_path / "change.gpkg"))

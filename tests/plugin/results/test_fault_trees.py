"""Steps that are read back. The texts here are typed as stored files hold them, and must never follow the code."""

import shutil
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.results.fault_trees import Branch, Variable, fault_trees
from dijktoets.plugin.results.steps import COLUMNS
from dijktoets.plugin.tracks import quantities
from dijktoets.plugin.tracks.quantities import Phrase
from dijktoets.plugin.tracks.steps import Quantity
from studies import ROOT, example

NOT_IN_THE_STORED_FILE = {
    "WEIGHT": "weight",
    "LOAD_LOCATION": "distance along the dike to the load location",
    "REQUIRED_CREST": "crest level that the norm requires",
    "DOUBT": "doubt",
    "CONFIRMED_DOUBT": "confirmed doubt",
    "NON_CLOSURE": "closure and repair fail (Z23 and Z24), per high water",
    "FAULT_TREE": "probability, fault tree",
    "WIND_DIRECTION": "design point, wind direction",
    "BOI_INDEPENDENT": "track probability, sections independent",
    "BOI_BY_LARGEST": "track probability, N times the largest",
    "FLOODING_PROBABILITY": "flooding probability",
}


@pytest.fixture(scope="module")
def format_1(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    shutil.unpack_archive(ROOT / "tests" / "stored" / "format-1.zip", folder)
    return folder / "format-1.gpkg"


def steps(*rows, **owner):
    """Each row is a quantity and a value, and may add an outcome and a unit."""
    records = [dict(zip(("quantity", "value", "outcome", "unit"), row), row=1, track="X") | owner for row in rows]
    return pd.DataFrame(records).reindex(columns=COLUMNS)


def test_the_labels_are_those_of_format_1(format_1):
    labels = {name: each.label for name, each in vars(quantities).items() if isinstance(each, Quantity)}
    stored = set(dijktoets.read_assessment(format_1).steps["quantity"])
    assert {name: label for name, label in labels.items() if label not in stored} == NOT_IN_THE_STORED_FILE


def test_the_phrases_are_those_of_format_1(format_1):
    assert quantities.WAITS_FOR.matches(dijktoets.read_assessment(format_1).trajectories["reason"][0])
    assert (quantities.DOUBT_ON.of("A"), quantities.AT_PROFILE.of("A")) == ("a doubt on A", "profile A")
    assert quantities.ROWS_WITHOUT_PLACE == "some rows or structures found no place; see the problems"


def test_every_row_of_format_1_is_read_and_tested_per_trajectory(format_1):
    stored = dijktoets.read_assessment(format_1)
    with closing(sqlite3.connect(format_1)) as database:
        for name in ("sections", "structures", "combined", "combined_structures", "tracks", "trajectories", "steps"):
            assert len(getattr(stored, name)) == database.execute(f"SELECT count(*) FROM {name}").fetchone()[0] > 0
    (row,) = dijktoets.assess_per_trajectory(stored).trajectories.itertuples()
    assert row.probability == pytest.approx(stored.sections["section_probability"].max())
    assert (row.category, row.combined_share) == ("D", pytest.approx(0.58))


@pytest.mark.parametrize("name", ["A", "", "{0}", "a; b", "a; a"])
def test_a_phrase_recognises_what_it_made_and_nothing_else(name):
    phrase = Phrase("a; {0}; a")
    assert phrase.name_in(phrase.of(name)) == name
    assert not any(map(phrase.matches, ["a; a", f"{name}; b", f"b; {name}"]))


def test_a_structures_tree_is_put_together_with_its_parts_and_design_point():
    own = steps(
        ("width", 8.0),
        ("closure and repair fail (Z23 and Z24), per high water", 0.25),
        ("closure and repair fail (Z23 and Z24), per high water", 0.5),
        ("probability, breaking (Z411), then storage (Z21)", 3e-5, "upper gate: governs"),
        ("probability, instability (Z43)", 1e-6, "lower gate"),
        ("probability, fault tree", 3.1e-5, "sampled"),
        ("design point, wind direction", 270.0),
        ("design point, water level", 5.5, "extrapolated above the line", "m+NAP"),
        ("influence factor, water level", -0.8, "extrapolated above the line"),
        ("design point, strength", 40.0, "upper gate", "kN/m²"),
        ("influence factor, strength", 0.6, "upper gate"),
        ("probability, collision (Z421 to Z423), and at once storage (Z21)", 2e-7, "governs"),
        ("probability, fault tree", 2e-7),
    )
    tree, collision = fault_trees(own)
    assert (tree.position, tree.probability, tree.non_closure) == (5, 3.1e-5, 0.75)
    assert tree.branches == [
        Branch("breaking (Z411), then storage (Z21)", 3e-5, True, "upper gate"),
        Branch("instability (Z43)", 1e-6, False, "lower gate"),
    ]
    assert tree.governing.events == ["breaking (Z411)", "storage (Z21)"]
    assert tree.variables == [
        Variable("water level", "", -0.8, 5.5, "m+NAP"),
        Variable("strength", "upper gate", 0.6, 40.0, "kN/m²"),
    ]
    assert tree.has_wind_directions and not tree.is_collision
    assert collision.is_collision and collision.governing.part == ""
    assert (collision.non_closure, collision.water_level, collision.has_wind_directions) == (None, None, False)


def test_a_collision_is_followed_by_its_consequence():
    branch = Branch("collision (Z421 to Z423), then storage (Z21)", 1e-6)
    assert branch.is_collision and branch.events == ["collision (Z421 to Z423)", "storage (Z21)"]


def test_piping_needs_all_its_conditions_and_the_least_likely_governs():
    conditions = [("probability, uplift", 0.1), ("probability, heave", 1e-3), ("probability, backward erosion", 0.01)]
    (tree,) = fault_trees(steps(*conditions, ("scenario probability", 1e-3)))
    assert tree.branches == [Branch("piping", 1e-3)]
    assert [each.name for each in tree.conditions if each.governs] == ["heave"] and len(tree.conditions) == 3
    assert fault_trees(steps(("scenario probability", 1e-3))) == []


def test_one_verdicts_steps_never_join_anothers_tree():
    first = steps(("probability, overtopping", 0.1, "governs"), ("probability, fault tree", 0.1), section="A")
    second = steps(("design point, water level", 3.0), ("influence factor, water level", -1.0), section="B")
    (tree,) = fault_trees(pd.concat([first, second]))
    assert tree.variables == []


def test_each_tree_that_the_tracks_record_is_read_back():
    recorded = example().steps
    solved = [each for each in fault_trees(recorded) if each.variables]
    totals = recorded[(recorded["quantity"] == "probability, fault tree") & (recorded["value"] > 0)]
    assert [each.probability for each in solved] == totals["value"].tolist() != []
    for tree in solved:
        assert sum(each.influence**2 for each in tree.variables) == pytest.approx(1, abs=0.01)
        assert tree.governing is not None

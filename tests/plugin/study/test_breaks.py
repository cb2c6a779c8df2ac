"""Edits of the division, judged by what `assess` makes of the study before and after."""

import contextlib

import numpy as np
import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.problems import Problems
from dijktoets.plugin.progress import silent
from dijktoets.plugin.study.editable.breaks import Division
from dijktoets.plugin.study.editable.changes import Refused
from dijktoets.plugin.study.editable.flipping import flip_water_side
from dijktoets.plugin.study.options import MapOptions
from dijktoets.plugin.study.study import read_study
from studies import SAFE_SOIL, SOIL, dike, gumbel_loads, halves, layer, line, point, quietly, table

BAD_SOIL = {**SOIL, "seepage_length": 30.0}
ORDER = ["Iv", "IIv", "IIIv", "IVv", "Vv", "VIv"]
PASSES, FAILS = ORDER[:3], ORDER[3:]


def study(**layers):
    layers = {name: table(*rows) if isinstance(rows, list) else rows for name, rows in layers.items() if len(rows)}
    return {"trajectories": dike(), "sections": halves(), **layers}


def read(source):
    return read_study([source], MapOptions(), Problems(), silent)


def changed(source, changes):
    result = dict(source)
    for name, own in changes.tables.items():
        rows = source[name].to_dict("records")
        kept = [{**row, **own.updated.get(at, {})} for at, row in enumerate(rows, 1) if at not in own.deleted]
        frame = pd.DataFrame([*kept, *({**rows[at - 1], **cells} for at, cells in own.copied)])
        if "geometry" in frame:
            frame = layer(list(frame.pop("geometry")), **frame)
        result[name] = frame
    return result


def edit(source, action, *chainages, track=""):
    changes = getattr(Division(read(source), 0, track), action)(*chainages)
    return changed(source, changes), " ".join(changes.notes)


def assessed(source, framework="wbi2017"):
    return quietly(dijktoets.assess, source, framework)


def verdicts(source, track="STPH", column="category"):
    found = assessed(source).sections.query("track == @track")
    return dict(zip(found["section"], found[column]))


def test_both_halves_of_a_split_have_the_scenarios():
    rows = [{"section": "A", "scenario": name, "weight": 0.5, **soil} for name, soil in (("x", SOIL), ("y", BAD_SOIL))]
    before = study(stph=rows)
    after, _ = edit(before, "split", 200.3)
    was, now = verdicts(before, column="probability"), verdicts(after, column="probability")
    assert now["Aa"] == now["Ab"] == was["A"] > 1e-3
    assert list(after["sections"].sort_values("start_m")["end_m"]) == [200, 500, 1000]
    assert after["stph"]["start_m"].isna().all()


@pytest.mark.parametrize("named", [{}, {"section": "A"}])
def test_a_row_at_a_chainage_goes_to_its_half_and_the_user_is_told(named):
    after, notes = edit(study(stph=[{**named, "chainage_m": 400, **SAFE_SOIL}]), "split", 200)
    assert verdicts(after) == {"Aa": "VIIv", "Ab": "Iv", "B": "VIIv"}
    assert "For STPH, only one side has data" in notes


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_an_entered_probability_counts_once_after_a_split_and_adds_up_in_a_merge(framework):
    before = study(results=[{"track": "STPH", "section": name, "probability": 1e-3} for name in "AB"])
    for action, at, sections in (("split", 100, 3), ("merge", 500, 1)):
        result = assessed(edit(before, action, at)[0], framework)
        assert result.tracks.set_index("track")["probability"]["STPH"] == pytest.approx(1 - 0.999**2)
        assert (result.sections["probability"] >= 1e-3 * (1 - 1e-9)).sum() == sections


@pytest.mark.parametrize("place", [{"section": "A"}, {"chainage_m": 100}, {"geometry": point(100, 20)}], ids=str)
def test_a_half_without_data_does_not_take_the_others_green(place):
    stph = layer([place["geometry"]], **SAFE_SOIL) if "geometry" in place else [{**place, **SAFE_SOIL}]
    before = study(stph=stph)
    after, notes = edit(before, "merge", 500)
    assert (verdicts(before)["A"], verdicts(after)) == ("Iv", {"A+B": "VIIv"})
    assert "only one side has data" in notes


def test_ground_takes_its_failure_along_and_a_confirmation_stays_on_its_own():
    before = study(stph=[{"section": "A", **SAFE_SOIL, "confirmed": "yes"}, {"section": "B", **BAD_SOIL}])
    after, notes = edit(before, "move", 500, 600)
    assert verdicts(after) == dict.fromkeys("AB", verdicts(before)["B"])
    assert after["stph"].query("confirmed == 'yes'")[["start_m", "end_m"]].to_numpy().tolist() == [[0, 500]]
    assert "keep their own stretch" in notes


def test_loads_by_section_keep_their_ground():
    loads = [*gumbel_loads(2, section="A"), *gumbel_loads(4, section="B")]
    before = study(stph=[{"section": name, **SOIL, "water_level": None} for name in "AB"], loads=loads)
    was = verdicts(before, column="probability")
    assert was["B"] > was["A"]
    assert verdicts(edit(before, "merge", 500)[0], column="probability") == {"A+B": was["B"]}
    assert verdicts(edit(before, "split", 700)[0], column="probability") == {
        "A": was["A"],
        "Ba": was["B"],
        "Bb": was["B"],
    }


def test_the_user_is_told_that_each_half_needs_its_own_exit_point():
    told = [
        edit(study(stph=[{"section": "A", **SOIL, "seepage_length": each}]), "split", 200)[1] for each in (None, 60)
    ]
    assert told == ["For STPH, each part needs a profile, transect or exit point of its own.", ""]


def test_a_later_test_on_one_side_may_not_hide_the_other():
    results = [{"track": "STPH", "section": "A", "category": "IVv"}]
    with pytest.raises(Refused, match="different tests for STPH"):
        edit(study(stph=[{"section": "B", **BAD_SOIL}], results=results), "merge", 500)


def test_a_tracks_own_division_is_edited_alone():
    own = table({"section": "A", "start_m": 0, "end_m": 1000, "track": "STPH"})
    results = [{"track": code, "section": "A", "category": "Vv"} for code in ("STPH", "STBI")]
    before = study(sections=pd.concat([halves(), own]), results=results)
    after, _ = edit(before, "split", 300, track="STPH")
    assert (verdicts(after), verdicts(after, "STBI")) == ({"Aa": "Vv", "Ab": "Vv"}, {"A": "Vv", "B": "VIIv"})
    after, _ = edit(before, "merge", 500)
    assert (verdicts(after), verdicts(after, "STBI")) == ({"A": "Vv"}, {"A+B": "Vv"})


def test_empty_forms_follow_without_multiplying_and_own_fields_survive():
    blank = dict.fromkeys(SOIL)
    sections = halves().assign(owner=["north", "south"], year=[1990, 2004], confirmed="yes")
    after, notes = edit(study(sections=sections, stph=[{"section": name, **blank} for name in "AB"]), "merge", 500)
    assert list(after["stph"]["section"]) == ["A+B"]
    assert after["sections"][["owner", "confirmed"]].to_numpy().tolist() == [["north; south", None]]
    assert "had 2004" in notes


def test_a_new_name_adopts_no_stray_rows():
    after, _ = edit(study(stph=[{"section": "aa", **SAFE_SOIL}, {"section": "B", **SOIL}]), "split", 100)
    assert verdicts(after)["Aa (2)"] == "VIIv"


@pytest.mark.parametrize(
    ("layers", "action", "cause"),
    [
        ({}, ("split", 501), "shorter than 3 m"),
        ({}, ("move", 500, 1200), "shorter than 3 m"),
        ({}, ("move", 500, 501), "at least 3 m"),
        ({}, ("merge", 990), "No two sections meet"),
        ({"trajectories": dike(line((0, 0), (500, 0)), line((600, 0), (1100, 0)))}, ("merge", 500), "across a gap"),
        ({"stph": [{"section": "A", "chainage_m": 900, **SOIL}]}, ("split", 100), "row 1.*does not hold"),
        ({"results": [{"track": "STPH", "chainage_m": at, "beta": 2} for at in (9, 99)]}, ("merge", 500), "Row 1 of"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(layers, action, cause):
    with pytest.raises(Refused, match=cause):
        edit(study(**layers), *action)


def test_a_flip_turns_every_part_and_a_second_turns_it_back():
    parts = dike(line((0, 0), (600, 0)), line((1000, 0), (600, 0)), water_side=["left", "right"], confirmed="yes")
    source = study(trajectories=parts, stph=[{"section": name, **SOIL} for name in "AB"])
    for orientation in (180, 0):
        source = changed(source, flip_water_side(read(source), 0))
        assert verdicts(source, column="orientation") == {"A": orientation, "B": orientation}
    assert source["trajectories"]["confirmed"].isna().all()


def random_study(random):
    """Each section has rows in one of the ways to place them, or none."""
    stph, results, cuts = [], [], [0, 300, 500, 800, 1000]
    for name, start, end in zip("ABCD", cuts, cuts[1:]):
        middle = int(random.integers(start + 20, end - 20))
        named, left, right = {"section": name}, {"start_m": start, "end_m": middle}, {"start_m": middle, "end_m": end}
        ways = [[named], [named], [], [{"chainage_m": middle}], [{**named, "chainage_m": middle}], [left, right]]
        ways += [[{**named, **left}], [named, {**named, **left}], [named, right]]
        for place in ways[random.integers(len(ways))]:
            for weight in [[1], [0.3, 0.7]][random.integers(2)]:
                stph.append(
                    {**place, **SOIL, "weight": weight, "seepage_length": random.choice([30, 50, 90, 400, 400])}
                )
        for place in ways[random.integers(len(ways))]:
            outcome = {"probability": 10 ** random.uniform(-9, -2)} if random.random() < 0.7 else {"category": "IIv"}
            results.append({"track": "STBI", **place, **outcome})
    sections = table(*({"section": n, "start_m": a, "end_m": b} for n, a, b in zip("ABCD", cuts, cuts[1:])))
    return study(sections=sections, stph=stph, results=results)


def colours(result, track):
    """The category at every ten metres."""
    found = result.sections.query("track == @track").sort_values("start_m")
    return found["category"].to_numpy()[np.searchsorted(found["end_m"], np.arange(5, 1000, 10))] if len(found) else []


def worst(categories):
    return max((ORDER.index(each) for each in categories if each in FAILS), default=0)


@pytest.mark.parametrize("seed", [2, 4])
def test_no_edit_makes_a_dike_look_better(seed, request):
    for number in range(40 if request.config.getoption("--long") else 1):
        random = np.random.default_rng([seed, number])
        source = random_study(random)
        before, done = assessed(source), 0
        for action in random.permutation(["split", "merge", "move"] * 2):
            at = 10 * int(random.integers(5, 95))
            with contextlib.suppress(Refused):
                edited, _ = edit(source, action, *[at] * (2 if action == "move" else 1))
                after, done = assessed(edited), done + 1
                assert len(after.problems) <= len(before.problems), list(after.problems["cause"])
                for track in ("STPH", "STBI"):
                    check_track(before, after, track, action)
                source, before = edited, after
        assert done


def check_track(before, after, track, action):
    was, now = colours(before, track), colours(after, track)
    assert worst(now) >= worst(was), action
    if action == "merge":
        for old, new in zip(was, now):
            assert worst([new]) >= worst([old])
            assert new not in PASSES or (old in PASSES and ORDER.index(new) >= ORDER.index(old))
    # Cutting may set ground free of a failure that lay elsewhere in its section, but gives no data to ground without.
    reasons = before.sections.query("track == @track and reason == 'no data'")
    for start, end in zip(reasons["start_m"], reasons["end_m"]):
        assert not set(now[round(start / 10) : round(end / 10)]) & set(PASSES), action
    if track == "STBI" and action != "merge":
        entered = [each.sections.query("track == 'STBI'")["probability"].max() for each in (before, after)]
        assert not entered[1] < entered[0] * (1 - 1e-9) or worst(was) == 0

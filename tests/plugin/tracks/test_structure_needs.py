"""One run names every input that a structure still needs."""

import re

import numpy as np
import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.language import left_in_english
from studies import dike, layer, point, quietly

HINTERLAND = {"storage_area": 1e6, "storage_rise": 0.5, "bed_width": 6}
BED, BY_VELOCITY = {"critical_discharge": 2}, {"critical_velocity": 2, "bed_depth": 1}
SILL = {"inflow_model": "low sill", "width": 4, "sill_level": 0, "inner_level": 1}
PIPE = {"inner_contact": "yes", "submerged": "yes", "pipe_diameter": 1.2, "inner_level": 1}
WALL = {"inflow_model": "vertical wall", "width": 6, "crest_level": 2.5}
IN_USE = {"openings_per_year": 20, "open_days": 1, "repair_days": 1}
TREE = {"non_closure_tree": "flap and slide", "components": "flap = 1e-3; slide = 1e-2"}
GATES = {"open_factor": 1, "non_closure": 1e-4}
LINEAR = {"load_model": "linear", "analysis_level": 0.5}
QUADRATIC = {"load_model": "quadratic", "analysis_level": 0, "top_level": 5}
STEEL = {"strength": 200, "material": "steel"}
DESIGNED = {"design_load": 45, "design_factor": 1.5, "condition": 0.9, "material": "azobe"}
GIRDER = {"moment_capacity": 60, "shear_capacity": 90, "span": 6, "girder_spacing": 0.2, "condition": 1}
SHIPS = {"levellings": 10, "gate_energy": 3500, "ship_mass": 1800, "ship_speed": 0.7, "closing_velocity": 2}
SLIDES = {"stability": 400, "stability_cov": 0.2}
SAND = {"aquifer_thickness": 20, "permeability": 5e-4, "d70": 2.5e-4, "required_factor": 1.4}
COVER = {"cover_thickness": 3, "cover_weight": 17, "exit_head": 2, "required_factor": 1.4}
UNDER = {"inner_level": 1, "route": "under", "on_piles": "no", "no_outflanking": "yes"}
LANE = {"rule": "lane", "vertical_length": 11, "horizontal_length": 30, "soil": "very fine sand"}


def kind(name):
    return {"structure_type": name, "stable": "yes"}


COMPLETE = {
    "htkw": [{"crest_level": 4.5, "width": 4} | HINTERLAND | bed for bed in (BED, BY_VELOCITY)],
    "bskw": [
        {"structure_type": "inlet sluice"} | SILL | IN_USE | TREE | HINTERLAND | BED,
        {"structure_type": "lock"} | SILL | GATES | HINTERLAND | BY_VELOCITY,
        {"structure_type": "pumping station"} | PIPE | GATES | HINTERLAND | BED,
        {"structure_type": "cut"} | WALL | GATES | HINTERLAND | BED,
    ],
    "stkwp": [
        {"structure_type": "inlet sluice"} | LINEAR | DESIGNED | SLIDES | SILL | HINTERLAND | BED,
        kind("lock") | QUADRATIC | STEEL | SHIPS | SILL | HINTERLAND | BY_VELOCITY,
        kind("pumping station") | LINEAR | STEEL | HINTERLAND | BED | {"sill_level": 0}
        | {"submerged": "yes", "pipe_diameter": 1.2, "inner_level": 1},
        kind("cut") | LINEAR | GIRDER | {"strength_cov": 0.1} | SILL | HINTERLAND | BED,
    ],
    "pkw": [
        UNDER | LANE,
        UNDER | {"rule": "bligh", "horizontal_length": 45, "creep_factor": 15},
        UNDER | {"rule": "heave", "exit_screen": 5, "exit_head": 2},
        UNDER | {"rule": "fragments", "screens": "10; 20; 10", "aquifer_thickness": 40},
        UNDER | {"rule": "sellmeijer", "horizontal_length": 60} | SAND,
        UNDER | {"rule": "uplift"} | COVER,
    ],
}  # fmt: skip
NEVER_NEEDED = {"htkw": {"nose_factor": 1}, "bskw": {"repair_failure": 1}, "stkwp": {"water_weight": 9.81}}
NEVER_NEEDED["pkw"] = {"exit_filter": "no"}
PERIODS = np.array([0.1, 1, 1e2, 1e4, 1e8])
LOADS = pd.DataFrame({"return_period": PERIODS, "water_level": 2 + 0.4 * np.log10(PERIODS)})
LOADS = LOADS.assign(wave_height=0.3, wave_period=3.0)
N = pd.DataFrame([{"track": "HTKW", "n": 2}])


def study(table, rows, loads=LOADS, settings=N):
    """Each row is a structure of its own, unless it names one."""
    rows = [{"structure": f"S{number:03}"} | NEVER_NEEDED[table] | row for number, row in enumerate(rows)]
    names = list(dict.fromkeys(row["structure"] for row in rows))
    layers = {
        "trajectories": dike(),
        "structures": layer([point(5 + 5 * number) for number in range(len(names))], structure=names),
        table: pd.DataFrame(rows),
        "loads": loads,
        "settings": settings,
    }
    return {name: each for name, each in layers.items() if each is not None}


def run(table, rows, **layers):
    result = quietly(dijktoets.assess, study(table, rows, **layers))
    found = result.structures
    return result, found[found["track"].str.lower() == table].sort_values("structure")


def named(text):
    return set(re.findall(r"\w+", text))


def mended(row, complete, reason):
    """With those values of the complete row that the reason names, and no others."""
    return row | {name: value for name, value in complete.items() if name in named(reason)}


def subsets(table, count):
    """Of each complete row: nothing, its type alone, and random parts, of which half have a cell that is unusable."""
    random = np.random.default_rng(15)
    for complete in COMPLETE[table]:
        yield {}, complete
        yield {name: complete[name] for name in complete.keys() & {"structure_type"}}, complete
        for _ in range(count):
            share = random.uniform(0.2, 0.9)
            row = {name: value for name, value in complete.items() if random.random() < share}
            spoilable = [name for name in row if name not in (*TREE, "screens")]
            if spoilable and random.random() < 0.5:
                row[random.choice(spoilable)] = random.choice(["unknown", "-9999"])
            yield row, complete


@pytest.mark.parametrize("table", COMPLETE)
def test_filling_in_what_the_first_run_names_gives_a_verdict(table):
    rows, complete = zip(*subsets(table, 12))
    result, first = run(table, rows)
    assert (first["category"] == "VIIv").mean() > 0.7
    _, second = run(table, list(map(mended, rows, complete, first["reason"])))
    still_open = (second["category"] == "VIIv") | second["reason"].str.contains("may be worse")
    assert list(zip(first["reason"][still_open], second["reason"][still_open])) == []

    listed = result.problems[result.problems["layer"] == table]
    for column, cause in zip(listed["column"], listed["cause"]):
        assert first["reason"].str.contains(f"{column or ''}: {cause}", regex=False).any()
        assert not cause.startswith("is blank") or not left_in_english(cause, "nl")
    assert len(listed) == first["reason"].str.count(rf"{table}\b[^;]*?, row \d").sum()
    checked = quietly(dijktoets.validate, study(table, rows))
    assert checked[checked["layer"] == table][listed.columns].values.tolist() == listed.values.tolist()


def test_the_reason_gives_the_other_ways_and_what_a_choice_will_ask():
    reason = run("bskw", [{"structure_type": "inlet sluice"}])[1]["reason"].iloc[0]
    for part in (
        "open_factor: is blank (or give openings_per_year, open_days and repair_days)",
        "critical_discharge: is blank (or give critical_velocity and bed_depth)",
        "storage_area, storage_rise, bed_width: is blank",
        "width: is blank, and needed if inflow_model is low sill/vertical wall",
        "flow_area: is blank, and needed if inflow_model is drowned culvert (or give pipe_diameter)",
    ):
        assert part in reason


def test_nothing_is_asked_that_is_given_or_of_no_use():
    rows = [{"open_factor": 0}, {"open_factor": 1, "critical_level": 3}]
    rows.append(COMPLETE["bskw"][3] | {"width": "wide", "bed_width": None})
    never_open, known_level, unreadable = run("bskw", rows)[1].itertuples()
    assert never_open.category == "Iv"
    assert re.findall(r"column (.*?):", known_level.reason) == ["non_closure"]
    assert re.findall(r"column (.*?):", unreadable.reason) == ["width", "bed_width"]


def test_lacking_loads_and_a_lacking_n_come_in_the_same_run():
    result, found = run("htkw", [{"width": 4}], loads=None, settings=None)
    for text in (
        found["reason"].iloc[0],
        " ".join(result.problems["column"].fillna("") + " " + result.problems["cause"]),
    ):
        assert {"crest_level", "storage_area", "exceedance", "wave_height", "sheltered"} <= named(text)
        assert "give n in the settings" in text
    checked = quietly(dijktoets.validate, study("htkw", COMPLETE["htkw"][:1], settings=None))
    assert checked["cause"].str.contains("give n in the settings").sum() == 1


@pytest.mark.parametrize("loads", [None, LOADS[["return_period", "water_level"]]])
def test_what_the_loads_must_hold_is_named_before_a_model_is_chosen(loads):
    assert {"inner_level", "wave_height"} <= named(run("bskw", [GATES], loads=loads)[1]["reason"].iloc[0])
    reason = run("stkwp", [kind("cut") | {"inflow_model": "drowned culvert"}], loads=loads)[1]["reason"].iloc[0]
    assert {"inner_level", "wave_height", "wave_period", "sill_level"} <= named(reason)


def test_rows_that_are_still_needed_are_named():
    reason = run("pkw", [{}])[1]["reason"].iloc[0]
    assert "no path under" in reason
    assert "no path around" in reason
    reason = run("stkwp", [{"structure_type": "lock"} | SLIDES])[1]["reason"].iloc[0]
    assert {"strength", "material", "storage_area", "sill_level", *SHIPS} <= named(reason)


def test_a_shared_blank_does_not_hide_the_failure_of_a_part_that_can_do_without():
    floor = {"structure": "S", "component": "floor", "inner_level": 1, "sill_level": 0, "structure_type": "cut"}
    rows = [floor | QUADRATIC | SLIDES | {"stability": 30}, {"structure": "S", "component": "gate"} | LINEAR | STEEL]
    found = run("stkwp", rows)[1].iloc[0]
    assert found["category"] == "VIv"
    assert {"storage_area", "inflow_model", "width"} <= named(found["reason"])

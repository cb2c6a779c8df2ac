"""Sweeps over scenarios, against the same study changed by hand."""

import numpy as np
import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.cli import main
from dijktoets.plugin.columns import AT_THE_NORM, WORKED_OUT
from dijktoets.plugin.formats.readers import read_layer
from dijktoets.plugin.study.layers import all_tables
from studies import EXAMPLE, ROOT, SAFE_SOIL, SOIL, WHOLE, assess, dike, gumbel_loads, halves, quietly, table

RISES = [{"rise": each} for each in (0.5, 1, 2, 4)]
UNLOADED = {name: value for name, value in SOIL.items() if name != "water_level"}
NORM = [{"signal_value": 100_000, "lower_limit": 30_000}]


def sweep(scenarios=RISES, framework="wbi2017", options=None, **layers):
    layers = {name: table(*rows) if isinstance(rows, list) else rows for name, rows in layers.items()}
    return quietly(dijktoets.sweep, {"trajectories": dike(), **layers}, scenarios, framework, **(options or {}))


def first(found, track):
    return found.sections[found.sections["track"] == track].iloc[0]


@pytest.mark.parametrize(
    ("framework", "requirement", "failing"),
    [
        ("wbi2017", "lower", {"IVv", "Vv", "VIv"}),
        ("wbi2017", "signal", {"IIIv", "IVv", "Vv", "VIv"}),
        ("boi2023", "lower", {"-II", "-III"}),
        ("boi2023", "signal", {"-I", "-II", "-III"}),
    ],
)
def test_the_first_failure_is_that_of_the_study_with_its_levels_raised_by_hand(framework, requirement, failing):
    lengths = np.linspace(55, 200, 20)
    sections = [{"section": f"S{n}", "start_m": 50 * n, "end_m": 50 * n + 50} for n in range(20)]

    def rows(rise):
        return [
            {"section": f"S{n}", **SOIL, "seepage_length": each, "water_level": 5 + rise}
            for n, each in enumerate(lengths)
        ]

    rises = [0, 0.5, 1, 2, 4]
    by_hand = np.array([assess(framework, sections=sections, stph=rows(each)).sections["category"] for each in rises])
    expected = [next((rise for rise, each in zip(rises, own) if each in failing), np.nan) for own in by_hand.T]
    found = sweep(RISES[::-1], framework, {"requirement": requirement}, sections=sections, stph=rows(0))
    assert len(set(found.sections["map_class"])) >= 4
    assert found.sections["categories"].tolist() == [", ".join(own) for own in by_hand.T]
    for layer in (found.sections, found.combined):
        np.testing.assert_array_equal(layer["rise_m"], expected)
        assert (layer["outcome"] == "holds").tolist() == np.isnan(expected).tolist()


def test_subsidence_counts_from_the_base_year_and_adds_to_the_rise():
    scenarios = pd.DataFrame({"jaar": [2100, 2050], "stijging [cm]": [50, 25], "bodemdaling [mm/jaar]": 10})
    found = sweep(scenarios, options={"base_year": 2025}, stph=[{**WHOLE, **UNLOADED}], loads=gumbel_loads(2))
    assert found.scenarios["scenario"].tolist() == ["as it is", "2050, +0.5 m", "2100, +1.25 m"]
    by_hand = [assess(stph=[{**WHOLE, **UNLOADED}], loads=gumbel_loads(each)) for each in (2, 2.5, 3.25)]
    assert found.verdicts["probability"].tolist() == pytest.approx([e.trajectories["probability"][0] for e in by_hand])
    section = first(found, "STPH")
    assert (section.year, section.subsidence_m, section.holds_until) == (2100, 0.75, "2050, +0.5 m")
    assert "per year, limit of" in section.reason


def test_another_norm_takes_other_loads_and_other_limits():
    layers = {"stph": [{**WHOLE, **UNLOADED}], "loads": gumbel_loads()}
    by_hand = assess(trajectories=dike(**NORM[0]), **layers)
    found = sweep(NORM, **layers)
    assert found.verdicts["probability"][1] == pytest.approx(by_hand.trajectories["probability"][0])
    assert found.verdicts["probability"][1] != pytest.approx(found.verdicts["probability"][0], rel=0.1)
    assert first(found, "STPH").categories.endswith(by_hand.sections["category"][0])


@pytest.mark.parametrize(
    ("scenarios", "track", "layers"),
    [
        (RISES, "STBI", {"stbi": [{**WHOLE, "safety_factor": 2.5}]}),
        (NORM, "STBI", {"stbi": [{**WHOLE, "safety_factor": 2.5}]}),
        (RISES, "STMI", {"stmi": [{**WHOLE, "equilibrium_met": "yes", "overtopping": 0, "toe_drained": "yes"}]}),
        (RISES, "STPH", {"results": [{"track": "STPH", "probability": 1e-12}]}),
        (RISES, "GEBU", {"results": [{"track": "GEBU", "status": "pass"}]}),
        (NORM, "STPH", {"results": [{"track": "STPH", "category": "Iv"}]}),
        (NORM, "STPH", {"stph": [{**WHOLE, **SAFE_SOIL}]}),
    ],
)
def test_what_cannot_follow_a_scenario_never_holds_in_it(scenarios, track, layers):
    found = sweep(scenarios, **layers)
    section = first(found, track)
    assert (section.outcome, section.holds_until) == ("open", "as it is")
    assert "does not follow this scenario" in section.reason
    assert {*found.combined["outcome"], *found.trajectories["outcome"]} == {"open"}


def test_what_does_not_depend_on_the_change_keeps_its_verdict():
    results = [{"track": "DA", "status": "not relevant"}, {"track": "STPH", "probability": 1e-12}]
    assert set(sweep(NORM, results=results).sections["outcome"]) == {"holds"}
    assert first(sweep(results=results), "DA").outcome == "holds"


def test_one_open_track_greys_a_stretch_and_makes_a_later_failure_uncertain():
    stph = [{"section": "A", **SAFE_SOIL}, {"section": "B", **SOIL, "seepage_length": 130}]
    found = sweep(sections=halves(), stph=stph, stbi=[{**WHOLE, "safety_factor": 2.5}]).combined
    assert found["outcome"].tolist() == ["open", "fails"]
    assert found["may_fail_earlier"].tolist() == [False, True]
    assert found["reason"][0].startswith("waits for STBI") and found["reason"][1].startswith("STPH: ")


def test_every_input_that_belongs_to_the_norm_is_known_to_the_scenarios():
    described = [each for spec in all_tables() for each in spec.columns if "at the norm" in each.description]
    assert len(described) > 10
    assert [each.name for each in described if not each.under_change & (AT_THE_NORM | WORKED_OUT)] == []


@pytest.mark.parametrize(
    ("scenarios", "options", "message"),
    [
        ([], {}, "at least one row"),
        ([{"rise": 1, "subsidance": 0.01}], {}, "did you mean subsidence"),
        ([{"rise": 0.5}, {"rise": 50}], {}, "row 2, column rise: 50 is out of range .* looks like cm"),
        ([{"rise": "high"}], {}, "row 1, column rise"),
        ([{"year": 2050}], {}, "is blank, and so are"),
        ([{"year": 2050, "subsidence": 0.01}], {}, "needs the base year"),
        ([{"subsidence": 0.01}], {"base_year": 2025}, "column year: is blank"),
        ([{"year": 2020, "rise": 1}], {"base_year": 2025}, "before the base year"),
        ([{"year": 2050, "rise": 1}, {"rise": 2}], {}, "row 2, column year"),
        ([{"lower_limit": 1000}], {}, "column signal_value: is blank"),
        ([{"signal_value": 300, "lower_limit": 1000}], {}, "swapped"),
        ([{"rise": 1}, {"rise": 1}], {}, "row 2, column scenario: there is already"),
        ([{"rise": 1, "scenario": "as it is"}], {}, "there is already"),
        ("nowhere.csv", {}, "does not exist"),
        (RISES, {"requirement": "upper"}, "option requirement"),
        (RISES, {"base_year": 25}, "option base_year"),
    ],
)
def test_unusable_scenarios_are_an_error(scenarios, options, message):
    with pytest.raises(dijktoets.InputError, match=message):
        sweep(scenarios, options=options)


def test_the_command_line_writes_what_the_manual_lists(tmp_path, capsys):
    scenarios, output = tmp_path / "s.csv", tmp_path / "sweep.gpkg"
    scenarios.write_text("naam;stijging\n<b>'hoog';1,5\n")
    how = ["--scenarios", str(scenarios), "--track", "STPH", "--track", "HTKW", "--jobs", "1"]
    assert main(["scenarios", str(EXAMPLE), *how, "-o", str(output)]) == 0
    assert "m fails from <b>'hoog'" in capsys.readouterr().out
    manual = (ROOT / "docs" / "scenarios.md").read_text(encoding="utf-8")
    columns = read_layer(output, "combined").attributes.columns[3:]
    assert len(columns) > 8 and [name for name in columns if f"`{name}`" not in manual] == []
    with pytest.raises(dijktoets.InputError, match="is not an assessment"):
        dijktoets.read_assessment(output)

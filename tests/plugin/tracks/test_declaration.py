"""A track is its declaration and one line in the registry."""

from dataclasses import replace

import pandas as pd
import pytest
from made_up_track import BURROW, BURROWS, study_with_burrows

import dijktoets
from dijktoets.plugin.analyses.what_if.required_value import Search, levers
from dijktoets.plugin.analyses.what_if.stored_study import reopen
from dijktoets.plugin.analyses.what_if.trial import Trial
from dijktoets.plugin.conditions import is_one_of
from dijktoets.plugin.progress import silent
from dijktoets.plugin.results.result_file import ResultFile
from dijktoets.plugin.results.tables import Place
from dijktoets.plugin.tracks.registry import registered
from pages import Page
from studies import WHOLE, assess, only


@pytest.fixture
def study(tmp_path):
    with registered(BURROWS):
        yield study_with_burrows(tmp_path / "study")


@pytest.mark.parametrize(("framework", "categories"), [("wbi2017", ["Vv", "IIv"]), ("boi2023", ["D", "ND"])])
def test_a_new_track_is_assessed_and_stored(study, tmp_path, framework, categories):
    result = dijktoets.read_assessment(dijktoets.assess(study, framework).write(tmp_path / "result.gpkg"))
    own = result.sections[result.sections["track"] == "MOL"]
    assert own["category"].tolist() == categories
    assert result.combined["governing_track"][1] == "MOL"


def test_its_blanks_are_named(study):
    assert "column burrow_level: is blank" in only(assess(mol=[{**WHOLE, "water_level": 3}]), "MOL").reason


@pytest.mark.parametrize("name", ["template", "template.xlsx"])
def test_it_has_a_table_in_the_template(study, tmp_path, name):
    made = dijktoets.write_template(study / "trajectories.gpkg", tmp_path / name)
    rows = pd.read_csv(made / "mol.csv") if made.is_dir() else pd.read_excel(made, sheet_name="mol")
    assert {"water_level", "burrow_level"} <= set(rows)


def test_a_sweep_finds_where_it_first_fails(study):
    found = dijktoets.sweep(study, [{"rise": each} for each in (0.5, 1, 2)]).sections
    assert found.loc[(found["track"] == "MOL") & (found["section"] == "B"), "rise_m"].item() == 1


def test_a_trial_finds_the_level_that_would_pass(study, tmp_path):
    result, place = ResultFile(dijktoets.assess(study).write(tmp_path / "result.gpkg")), Place("T", "MOL", "A", "")
    tables = result.slice("T")
    trial = Trial(reopen(result, silent), tables, result.record(place, tables.verdict(place)))
    (lever,) = levers(trial)
    (needed,) = Search(trial, lever).run()
    assert (needed.value, needed.outcome.category) == (4.01, "IIv")


def test_the_report_fills_in_its_formula(study, tmp_path):
    report = dijktoets.write_report(dijktoets.assess(study), tmp_path / "report.html")
    text = Page(report.read_text(encoding="utf-8")).text
    assert "MOL: burrows" in text and "3.5 − 4.002" in text


def test_without_the_line_in_the_registry_there_is_no_such_track():
    assert "MOL" not in set(assess().tracks["track"])


def test_an_input_must_say_what_a_sweep_does_to_it():
    with pytest.raises(ValueError, match="burrow_level must say"):
        replace(BURROWS.calculation, inputs=(replace(BURROW, under_change=None),))


def test_a_condition_must_name_an_input():
    with pytest.raises(ValueError, match="names burrow_kind"):
        replace(BURROWS.calculation, inputs=(replace(BURROW, needed=is_one_of("burrow_kind", "mole")),))

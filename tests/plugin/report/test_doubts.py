"""A doubt shows wherever its verdict does."""

import shutil
from dataclasses import replace

import geopandas as gpd
import pandas as pd
import pytest
from doubted import SENTENCE, with_doubts

import dijktoets
from dijktoets.plugin.assessment import doubting
from dijktoets.plugin.cli import main
from dijktoets.plugin.language import left_in_english
from dijktoets.plugin.report.strip import strip_of, strip_svg
from dijktoets.plugin.results.ranking import to_confirm
from dijktoets.plugin.results.result_file import ResultFile
from dijktoets.plugin.tracks.doubts import Doubt, Scope
from pages import Page
from studies import ROOT, SOIL, WHOLE, assess, dike, halves, others_not_relevant, table

VIOLET = "#7030e0"


@pytest.fixture(scope="module")
def result():
    return with_doubts()


@pytest.fixture(scope="module")
def file(result, tmp_path_factory):
    return result.write(tmp_path_factory.mktemp("doubts") / "result.gpkg")


def test_a_hundred_alike_take_one_line(tmp_path):
    result = with_doubts(100)
    assert result.summary()[1:] == [
        "Verdicts with a doubt: 101. Correct the input, or set confirmed on its row.",
        f"Open doubt about STPH at s0, s1, s2 and 97 more: {SENTENCE.format(0.0)}",
        "Open doubt about HTKW at sluice: the gate looks odd",
    ]
    html = dijktoets.write_report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    rows = Page(html).rows
    assert ["STPH", SENTENCE.format(0.0), "s0, s1, s2, s3, s4, s5 and 94 more", "100"] in rows
    assert ["STPH", "the cover looks odd", "s101", "1"] in rows
    assert any(row[:2] == ["STPH", "sand_on_sand"] for row in rows)
    assert "<b>polder_level" not in html and "doubt: check the input" in html


def test_a_doubt_of_a_run_ends_the_command_line_and_stands_in_the_report(tmp_path, monkeypatch, capsys):
    def standing(doubts, table, rows, *rest, original=doubting.standing):
        return original([Doubt.of(rows >= 0, "d70 looks odd", Scope.ANY)], table, rows, *rest)

    monkeypatch.setattr(doubting, "standing", standing)
    dike().to_file(tmp_path / "trajectories.gpkg")
    halves().to_csv(tmp_path / "sections.csv", index=False)
    rows = {"section": "A", **SOIL}, {"section": "B", **SOIL, "confirmed": "yes"}
    table(*rows).to_csv(tmp_path / "stph.csv", index=False)
    assert main(["assess", str(tmp_path), "-o", str(tmp_path / "a.gpkg"), "--jobs", "1", "--no-cache"]) == 0
    assert capsys.readouterr().out.splitlines()[-2] == "Open doubt about STPH at A: d70 looks odd"
    page = Page(dijktoets.write_report(tmp_path / "a.gpkg", tmp_path / "a.html").read_text(encoding="utf-8"))
    assert [row[2:] for row in page.rows if row[:2] == ["STPH", "d70 looks odd"]] == [["A", "1"], ["B", "1"]]


def test_the_summary_has_dutch(result):
    assert not left_in_english(result.summary()[1], "nl")
    assert left_in_english(result.summary()[-1], "nl") == ("sluice", "the gate looks odd")


def test_the_summary_and_the_report_say_what_sets_the_letter(tmp_path):
    result = assess(stph=[{**WHOLE, **SOIL}])
    result.trajectories["reason"] = "set by STPH; waits for STBI"
    assert "); set by STPH; the tracks of groups 1 and 2 alone give 1/3 127 per year; signal" in result.summary()[0]
    assert "set by STPH</div>" in dijktoets.write_report(result, tmp_path / "a.html").read_text(encoding="utf-8")


def test_the_chart_and_the_docks_list_have_the_doubted_places(file):
    tables = ResultFile(file).slice("T")
    bands = {band.track: band for band in strip_of(tables, "T").bands}
    for track in ("", "STPH"):
        assert [cell.doubted for cell in bands[track].stretches] == [cell.end <= 500 for cell in bands[track].stretches]
    assert bands["HTKW"].structures[0].doubted and VIOLET in strip_svg(tables, "T")
    assert list(to_confirm(tables, "T")["track"]) == ["STPH", "STPH", "HTKW"]


def test_every_export_keeps_the_doubt(result, tmp_path):
    readers = {"xlsx": pd.read_excel, "csv": pd.read_csv, "shp": gpd.read_file, "geojson": gpd.read_file}
    for suffix, read in readers.items():
        first, *_ = result.export(tmp_path / f"a.{suffix}")
        assert list(read(first)["doubt"].dropna()) == list(result.sections["doubt"].dropna())
    assert "doubt: check the input" in (tmp_path / "a.qml").read_text(encoding="utf-8")


def test_the_formats_for_riskeer_warn(file, tmp_path, capsys):
    assert main(["export", str(file), "-o", str(tmp_path / "a.zip")]) == 0
    assert "will not see those on STPH s0, STPH s1, HTKW sluice" in capsys.readouterr().err
    final = assess(stph=[{**WHOLE, **SOIL}], results=others_not_relevant("STPH"))
    final.sections.loc[final.sections["track"] == "STPH", "doubt"] = "stph, row 1: odd"
    with pytest.warns(dijktoets.InputWarning, match="cannot hold doubts"):
        final.export(tmp_path / "a.gml")


def test_a_comparison_marks_the_doubts_of_the_second(result, tmp_path):
    older = replace(result, sections=result.sections.drop(columns="doubt"))
    found = dijktoets.compare(older, result)
    assert found.sections["doubt_before"].isna().all() and found.sections["doubt_after"].notna().sum() == 2
    styles = {layer.table: layer.style for layer in found.map_layers()}
    assert styles["combined"].marks[-1].condition == "\"doubt_after\" <> ''"


def test_a_result_without_the_column_still_serves(file, tmp_path):
    shutil.unpack_archive(ROOT / "tests" / "stored" / "format-1.zip", tmp_path)
    path = tmp_path / "format-1.gpkg"
    stored = dijktoets.read_assessment(path)
    name = stored.trajectories["trajectory"].item()
    assert "doubt" not in stored.sections and len(stored.summary()) == 1
    assert "Open doubts" not in dijktoets.write_report(stored, tmp_path / "a.html").read_text(encoding="utf-8")
    assert all(each.exists() for suffix in ("csv", "zip") for each in stored.export(tmp_path / f"a.{suffix}"))
    assert to_confirm(ResultFile(path).slice(name), name).empty
    assert set(dijktoets.compare(path, path).trajectories["change"]) <= {"same", "open"}

"""Whether a result still goes with its inputs, and assessing it again."""

import os
import shutil
import sqlite3
from contextlib import closing

import pytest

import dijktoets
from dijktoets.plugin.analyses.what_if.again import assess_again, changed_inputs
from dijktoets.plugin.analyses.what_if.stored_study import Refused, reopen
from dijktoets.plugin.formats.fingerprints import of_files
from dijktoets.plugin.problems import Problems
from dijktoets.plugin.progress import silent
from dijktoets.plugin.results.result_file import ResultFile
from studies import SAFE_SOIL, SOIL, SOIL_PROBABILITY, WHOLE, assess, dike, halves, quietly, table

STALE = "These verdicts may be out of date."


@pytest.fixture
def folder(tmp_path):
    (own := tmp_path / "study").mkdir()
    dike().to_file(own / "trajectories.geojson")
    halves().to_csv(own / "sections.csv", index=False)
    table(*({"section": name, **SAFE_SOIL} for name in "AB")).to_csv(own / "stph.csv", index=False)
    return own


@pytest.fixture
def package(folder, tmp_path):
    quietly(dijktoets.convert_study, folder, tmp_path / "study.gpkg")
    return tmp_path / "study.gpkg"


def stored(study, *framework, **how):
    return ResultFile(quietly(dijktoets.assess, study, *framework, **how).write(study.parent / "result.gpkg"))


def again(result):
    assess_again(result, silent, Problems())
    return dijktoets.read_assessment(result.path)


def weaken(folder):
    table({"section": "A", **SOIL}, {"section": "B", **SAFE_SOIL}).to_csv(folder / "stph.csv", index=False)


def editing(file):
    """As QGIS does: what is saved stays in the journal while the file is open."""
    database = sqlite3.connect(file, isolation_level=None)
    database.execute("PRAGMA journal_mode = WAL")
    for name in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"):
        database.create_function(name, 1, lambda _: None)
    return closing(database)


def as_format_1(result, file_hash=None):
    with closing(sqlite3.connect(result.path)) as database, database:
        database.execute("DELETE FROM dijktoets WHERE key IN ('contents', 'asked')")
        database.execute("UPDATE inputs SET sha256 = coalesce(?, sha256)", (file_hash,))
    return ResultFile(result.path)


@pytest.mark.parametrize("age", [lambda result: result, as_format_1])
def test_changed_added_and_missing_inputs_are_named(folder, age):
    result = age(stored(folder))
    assert changed_inputs(result) == []
    weaken(folder)
    table({"section": "A", "safety_factor": 2}).to_csv(folder / "stbi.csv", index=False)
    assert changed_inputs(result) == ["Changed since this assessment: stph.", "Added since this assessment: stbi."]
    sections = again(result).sections.set_index(["track", "section"])
    assert sections.loc[("STPH", "A"), "probability"] == pytest.approx(SOIL_PROBABILITY, rel=0.01)
    assert ("STBI", "A") in sections.index and changed_inputs(result) == []
    (folder / "stbi.csv").unlink()
    assert changed_inputs(result) == ["No longer found: stbi."]


def test_an_edit_of_the_same_size_and_time_is_seen(folder):
    result, file = stored(folder), folder / "stph.csv"
    os.utime(file, (1e9, 1e9))
    assert changed_inputs(result) == []
    file.write_text(file.read_text().replace("400.0", "100.0"))
    os.utime(file, (1e9, 1e9))
    assert changed_inputs(result)


def test_a_geopackage_is_judged_by_its_rows_and_not_its_bytes(package):
    result, first = stored(package), package.read_bytes()
    with editing(package) as database:
        database.execute("UPDATE layer_styles SET description = 'mine'")
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        assert (restyled := package.read_bytes()) != first and changed_inputs(result) == []
        reopen(result, silent)
        database.execute("UPDATE stph SET seepage_length = 60 WHERE section = 'A'")
        assert package.read_bytes() == restyled and changed_inputs(result) == ["Changed since this assessment: stph."]
        with pytest.raises(Refused, match="stph"):
            reopen(result, silent)
        assert again(result).sections["probability"].max() == pytest.approx(SOIL_PROBABILITY, rel=0.01)
    assert changed_inputs(result) == []


def test_an_older_result_does_not_overlook_the_journal(package):
    with editing(package) as database:
        result = as_format_1(stored(package), of_files([package]))
        assert changed_inputs(result) == []
        database.execute("UPDATE stph SET seepage_length = 60")
        assert "stph" in changed_inputs(result)[0]


def test_an_edit_during_the_run_leaves_the_result_out_of_date(folder):
    assert changed_inputs(stored(folder, progress=lambda share, _: share > 0.5 and weaken(folder)))


@pytest.mark.parametrize("age", [lambda result: result, as_format_1])
def test_the_settings_are_those_of_the_stored_run(folder, age):
    table({"section": "A", "safety_factor": 2}).to_csv(folder / "stbi.csv", index=False)
    found = again(age(stored(folder, "boi2023", tracks=["STPH"], max_distance=42)))
    assert (found.framework, found.options["max_distance"], set(found.sections["track"])) == ("boi2023", 42, {"STPH"})


def test_an_open_connection_sees_the_new_verdicts(folder):
    result = stored(folder)
    with closing(sqlite3.connect(result.path)) as shown:
        assert shown.execute("SELECT max(probability) FROM sections").fetchone()[0] < 1e-6
        weaken(folder)
        dijktoets.assess_again(str(result.path))
        assert shown.execute("SELECT max(probability) FROM sections").fetchone()[0] > 1e-4


def test_a_study_that_cannot_be_read_leaves_the_result_alone(folder):
    result = stored(folder)
    before = result.path.read_bytes()
    (folder / "sections.csv").unlink()
    with pytest.raises(dijktoets.InputError, match="sections"):
        again(result)
    assert result.path.read_bytes() == before


def test_a_result_from_frames_is_not_assessed_without_them(folder, tmp_path):
    sources = {"trajectories": folder / "trajectories.geojson", "stph": table(WHOLE | SOIL)}
    result = ResultFile(dijktoets.assess(sources).write(tmp_path / "result.gpkg"))
    assert "cannot be checked" in changed_inputs(result)[0]
    with pytest.raises(Refused):
        again(result)


def test_a_report_says_that_its_inputs_changed_or_are_gone(folder, tmp_path):
    def opening():
        page = dijktoets.write_report(result.path, tmp_path / "report.html").read_text(encoding="utf-8")
        return page[page.index("<h1") : page.index("<table")]

    result = stored(folder)
    assert STALE not in opening()
    weaken(folder)
    assert STALE in (text := opening()) and "Changed since this assessment: stph." in text
    shutil.rmtree(folder)
    assert STALE in (text := opening()) and "cannot be checked" in text and "does not exist" in text


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("stbi.csv", "safety_factor\n2"),
        ("stbi.csv", "section,start_m,safety_factor\nA,0,2"),
        ("stbi.csv", "section,safety_factor,safety_factor\nA,1,2"),
        ("stbi.xlsx", "no workbook"),
        ("htkw.csv", "structure,crest_level\nSluice,3"),
    ],
)
def test_a_fault_in_another_table_does_not_stop_one_track(folder, name, content):
    weaken(folder)
    (folder / name).write_text(content)
    with pytest.raises(dijktoets.InputError):
        quietly(dijktoets.assess, folder)
    result = stored(folder, tracks=["STPH"])
    found = again(result)
    assert found.sections["probability"].max() == pytest.approx(SOIL_PROBABILITY, rel=0.01)
    assert found.sections["doubt"].isna().all() and name.split(".")[0] in set(found.problems["layer"])
    assert changed_inputs(result) == []


def test_a_fault_in_its_own_table_still_does():
    with pytest.raises(dijktoets.InputError) as error:
        assess(options={"tracks": ["STPH"]}, stph=[SOIL], stbi=[{"safety_factor": 2}])
    assert {problem.layer for problem in error.value.problems} == {"stph"}


def test_an_unreadable_table_takes_nothing_over():
    study = {"stph": [WHOLE | SOIL | {"dune_or_structure": "yes"}], "options": {"tracks": ["STPH"]}}
    study["results"] = [WHOLE | {"track": "STKWl", "status": "pass"}]
    assert assess(**study).sections["category"].tolist() == ["NA"]
    assert assess(**study, stkwl=[{"designed_to_hwbp": "no"}]).sections["category"].tolist() == ["VIIv"]


def test_a_verdict_that_could_not_be_checked_against_a_table_is_doubted():
    study = {"agk": [WHOLE | {"present": "no"}], "options": {"tracks": ["AGK"]}}
    assert assess(**study).sections["doubt"].isna().all()
    assert "awo cannot be read" in assess(**study, awo=[{"present": "yes"}]).sections["doubt"][0]

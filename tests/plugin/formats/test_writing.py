"""The GeoPackage, exports and templates."""

import hashlib
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest

import dijktoets
import studies
from dijktoets import Cancelled, InputError, OutputError
from dijktoets.plugin.formats import geopackage, spreadsheets
from studies import EXAMPLE, ROOT, SOIL, assess, dike, halves, layer, point

TABLES = ("sections", "structures", "combined", "combined_structures", "tracks", "trajectories", "steps", "inputs")
NASTY = "=1+1'); DROP TABLE steps; <b>"


@pytest.fixture(scope="module")
def example():
    return studies.example()


def query(file, sql):
    with closing(sqlite3.connect(file)) as database:
        rows = database.execute(sql).fetchall()
        database.commit()
        return rows


def cells(frame):
    plain = pd.DataFrame(frame.drop(columns="geometry", errors="ignore")).astype(object)
    return plain.where(plain.notna(), None).to_dict("list")


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
@pytest.mark.parametrize("empty", [False, True])
def test_what_is_written_is_read_back_whole(tmp_path, framework, empty):
    result = assess(framework) if empty else studies.example(framework)
    again = dijktoets.read_assessment(result.write(tmp_path / "result.gpkg"))
    assert (again.framework, again.version, again.options) == (framework, dijktoets.__version__, result.options)
    for name in TABLES:
        assert cells(getattr(again, name)) == cells(getattr(result, name)), name
    assert again.combined.geom_equals(result.combined.geometry).all()
    assert [file.name for file in tmp_path.iterdir()] == ["result.gpkg"]


def test_the_file_holds_its_styles_and_the_hashes_of_its_inputs(tmp_path, example):
    file = example.write(tmp_path / "result.gpkg")
    styled = {name for (name,) in query(file, "SELECT f_table_name FROM layer_styles WHERE useAsDefault")}
    assert styled == {name for (name,) in query(file, "SELECT table_name FROM gpkg_geometry_columns")}
    assert {"combined", "sections_stph", "structures_bskw"} <= styled
    expected = hashlib.sha256((EXAMPLE / "stph.csv").read_bytes()).hexdigest()
    assert query(file, "SELECT sha256 FROM inputs WHERE layer = 'stph'") == [(expected,)]


def test_a_file_of_format_1_opens_whole(tmp_path):
    shutil.unpack_archive(ROOT / "tests" / "stored" / "format-1.zip", tmp_path)
    stored = dijktoets.read_assessment(tmp_path / "format-1.gpkg")
    assert list(stored.sections["category"]) == ["VIv", "VIIv"]
    assert list(stored.combined_structures["structure"]) == ["made-up sluice"]
    assert "safety_factor" in set(stored.steps["quantity"])
    assert stored.write(tmp_path / "again.gpkg").exists()


def test_a_newer_format_and_a_foreign_file_are_refused(tmp_path, example):
    file = example.write(tmp_path / "result.gpkg")
    query(file, "UPDATE dijktoets SET value = '99' WHERE key = 'format_version'")
    with pytest.raises(InputError, match="newer format"):
        dijktoets.read_assessment(file)
    dike().to_file(tmp_path / "other.gpkg")
    with pytest.raises(InputError, match="not an assessment"):
        dijktoets.read_assessment(tmp_path / "other.gpkg")


class TestAnEarlierOutput:
    @pytest.fixture
    def earlier(self, tmp_path):
        file = assess().write(tmp_path / "result.gpkg")
        content = file.read_bytes()
        yield file
        assert file.read_bytes() == content
        assert list(tmp_path.iterdir()) == [file]

    @pytest.mark.parametrize("at", [0, 0.3, 1])
    def test_survives_a_cancelled_run(self, earlier, example, at):
        def cancel(share, stage):
            if share >= at:
                raise Cancelled

        with pytest.raises(Cancelled):
            example.write(earlier, cancel)

    def test_survives_a_full_disk(self, earlier, example, monkeypatch):
        def full(*arguments):
            raise sqlite3.OperationalError("database or disk is full")

        monkeypatch.setattr(geopackage, "project_archive", full)
        with pytest.raises(OutputError, match="disk is full"):
            example.write(earlier)


def test_a_file_that_another_program_has_open_is_replaced_soundly(tmp_path, example):
    file = assess().write(tmp_path / "result.gpkg")
    with closing(sqlite3.connect(file)) as other:
        other.execute("PRAGMA journal_mode = WAL")
        other.execute("CREATE TABLE scribble (x)")
        other.commit()
        example.write(file)
        assert other.execute("SELECT count(*) FROM sections").fetchone() == (len(example.sections),)
    assert query(file, "PRAGMA integrity_check") == [("ok",)]


def test_an_output_never_replaces_an_input(tmp_path):
    dike().to_file(tmp_path / "trajectories.gpkg")
    (tmp_path / "x_tracks.csv").write_text("track,status\nDA,not relevant\n")
    result = assess(trajectories=tmp_path / "trajectories.gpkg", results=tmp_path / "x_tracks.csv")
    with pytest.raises(OutputError, match="is an input"):
        result.write(tmp_path / "trajectories.gpkg")
    with pytest.raises(OutputError, match="is an input"):
        result.export(tmp_path / "x.csv")
    assert not (tmp_path / "x.csv").exists()


@pytest.mark.parametrize("suffix", [".shp", ".geojson"])
def test_export_of_map_formats(tmp_path, example, suffix):
    files = example.export(tmp_path / f"out{suffix}")
    assert all(file.exists() for file in files)
    sections = gpd.read_file(files[0]).to_crs(28992)
    assert list(sections["category"]) == list(example.sections["category"])
    assert list(sections.length) == pytest.approx(list(example.sections.length), abs=0.05)
    assert "118,147,60" in (tmp_path / "out_combined.qml").read_text()
    assert len(pd.read_csv(tmp_path / "out_steps.csv")) == len(example.steps)


@pytest.mark.parametrize("suffix", [".shp", ".geojson", ".csv", ".xlsx"])
def test_export_keeps_extreme_probabilities(tmp_path, suffix):
    rows = [
        {"track": "STPH", "start_m": 100 * n, "end_m": 100 * n + 100, "probability": p}
        for n, p in enumerate((0, 1e-17, 1))
    ]
    (file, *_) = assess(results=rows).export(tmp_path / f"out{suffix}")
    frame = {".csv": pd.read_csv, ".xlsx": pd.read_excel}.get(suffix, gpd.read_file)(file)
    found = frame["prob" if suffix == ".shp" else "probability"]
    assert (found[0], found[2], pd.isna(found[3])) == (0, 1, True)
    assert found[1] == pytest.approx(1e-15 if suffix == ".shp" else 1e-17, rel=1e-9, abs=0)


def test_users_text_stays_text(tmp_path):
    result = assess("boi2023", stbi=[{"section": NASTY, "start_m": 0, "end_m": 1000, "safety_factor": 2}])
    again = dijktoets.read_assessment(result.write(tmp_path / "result.gpkg"))
    assert NASTY in set(again.steps["section"])
    again.export(tmp_path / "out.csv")
    assert pd.read_csv(tmp_path / "out.csv").loc[0, ["section", "category"]].tolist() == [f"'{NASTY}", "+III"]
    again.export(tmp_path / "out.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx")["sections"]["C2"]
    assert (cell.value, cell.data_type) == (NASTY, "s")


def test_a_long_table_runs_on_over_sheets(tmp_path, example, monkeypatch):
    monkeypatch.setattr(spreadsheets, "_ROWS_PER_SHEET", 2000)
    sheets = pd.read_excel(example.export(tmp_path / "out.xlsx")[0], sheet_name=None)
    assert sum(len(sheet) for name, sheet in sheets.items() if name.startswith("steps")) == len(example.steps)


@pytest.mark.parametrize("given_sections", [True, False])
def test_a_filled_in_workbook_template_is_a_study(tmp_path, given_sections):
    division = {"sections": halves()} if given_sections else {"max_length": 500}
    structures = layer([point(100)], structure="sluice")
    file = dijktoets.write_template(dike(), tmp_path / "study.xlsx", structures=structures, **division)
    dike().to_file(tmp_path / "trajectories.gpkg")
    assert dijktoets.assess(file).sections.empty
    workbook = openpyxl.load_workbook(file)
    headers = {cell.value: cell for cell in workbook["stph"][1]}
    assert "m/s" in headers["permeability"].comment.text
    assert workbook["htkw"].max_row == 1 + 1
    for name, value in SOIL.items():
        workbook["stph"].cell(2, headers[name].column, value)
    workbook.save(file)
    assert list(dijktoets.assess(file).sections["category"]) == ["IVv", "VIIv"]
    with pytest.raises(OutputError, match="may hold your data"):
        dijktoets.write_template(dike(), file)


def test_a_template_of_csv_files(tmp_path):
    folder = dijktoets.write_template(dike(), tmp_path / "study", sections=halves())
    assert list(pd.read_csv(folder / "stbi.csv")["section"]) == ["A", "B"]
    assert pd.read_csv(folder / "help.csv").set_index(["table", "column"])["unit"]["stph", "d70"] == "m"
    dike().to_file(folder / "trajectories.gpkg")
    assert dijktoets.assess(folder).problems.empty


def test_layers_that_are_written_in_parts_are_whole(tmp_path, example, monkeypatch):
    monkeypatch.setattr(geopackage, "_FEATURES_AT_ONCE", 400)
    with ThreadPoolExecutor(1) as executor:
        file = executor.submit(example.write, tmp_path / "result.gpkg").result()
    assert len(example.sections) > 800
    assert cells(dijktoets.read_assessment(file).sections) == cells(example.sections)
    assert query(file, "SELECT count(*) FROM rtree_sections_geom") == [(len(example.sections),)]

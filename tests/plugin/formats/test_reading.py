"""Studies as files."""

import datetime
import shutil

import geopandas as gpd
import pandas as pd
import pytest

import dijktoets
import studies
from dijktoets import InputError
from studies import EXAMPLE, SOIL, SOIL_PROBABILITY, assess, causes, dike, layer, point, quietly

ROW = {"start_m": 0, "end_m": 1000, **SOIL}
CSV = pd.DataFrame([ROW]).to_csv(index=False)


def with_stph(folder, content):
    (folder / "stph.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return assess(stph=folder / "stph.csv")


@pytest.fixture(scope="module")
def example():
    return studies.example()


def assert_same(result, example):
    assert list(result.sections["category"]) == list(example.sections["category"])
    assert result.trajectories["probability"][0] == pytest.approx(example.trajectories["probability"][0])


def test_one_geopackage(tmp_path, example):
    for file in EXAMPLE.glob("*.geojson"):
        gpd.read_file(file).to_file(tmp_path / "study.gpkg", layer=file.stem.upper())
    for file in EXAMPLE.glob("*.tif"):
        shutil.copy(file, tmp_path)
    for file in EXAMPLE.glob("*.csv"):
        frame = pd.read_csv(file)
        gpd.GeoDataFrame(frame, geometry=[None] * len(frame), crs=28992).to_file(
            tmp_path / "study.gpkg", layer=file.stem
        )
    assert_same(dijktoets.assess(tmp_path / "study.gpkg"), example)


def test_a_workbook_beside_its_map_layers(tmp_path, example):
    for file in EXAMPLE.glob("*.geojson"):
        shutil.copy(file, tmp_path)
    for file in EXAMPLE.glob("*.tif"):
        shutil.copy(file, tmp_path)
    with pd.ExcelWriter(tmp_path / "study.xlsx") as workbook:
        for file in EXAMPLE.glob("*.csv"):
            pd.read_csv(file).to_excel(workbook, sheet_name=file.stem, index=False)
    assert_same(dijktoets.assess(tmp_path / "study.xlsx"), example)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_shapefiles_with_dutch_and_shortened_names(tmp_path):
    dike().to_file(tmp_path / "Trajecten.shp")
    layer([point(500)], **SOIL).to_file(tmp_path / "STPH.shp")
    assert dijktoets.assess(tmp_path).sections["probability"][0] == pytest.approx(SOIL_PROBABILITY, rel=4e-3)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_a_spread_that_a_shapefile_cut_short_is_an_error(tmp_path):
    layer([point(500)], **SOIL, seepage_length_cov=0.1).to_file(tmp_path / "stph.shp")
    with pytest.raises(InputError, match="cut short by the shapefile"):
        assess(stph=tmp_path / "stph.shp")


def test_an_assessment_in_the_studys_folder_is_no_input(tmp_path, example):
    shutil.copytree(EXAMPLE, tmp_path / "study")
    example.write(tmp_path / "study" / "results.gpkg")
    assert_same(dijktoets.assess(tmp_path / "study"), example)


def test_a_file_that_is_not_read_is_named(tmp_path):
    dike().to_file(tmp_path / "trajectories.gpkg")
    (tmp_path / "stph2.csv").write_text(CSV)
    assert "did you mean stph?" in causes(quietly(dijktoets.assess, tmp_path))


def test_a_layer_that_is_there_twice_is_an_error(tmp_path):
    dike().to_file(tmp_path / "trajectories.gpkg")
    dike().to_file(tmp_path / "trajecten.geojson")
    with pytest.raises(InputError, match="trajectories: is there twice"):
        dijktoets.assess(tmp_path)


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(CSV.encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(CSV.encode("utf-16"), id="utf-16"),
        pytest.param(CSV.replace(",", ";").replace(".", ",") + ";;;\n", id="dutch"),
        pytest.param(CSV.replace(",", "\t"), id="tabs"),
        pytest.param(CSV.replace("cover_weight", "Cover weight [kN/m³]").encode("cp1252"), id="unit"),
        pytest.param(CSV.replace("seepage_length", "Kwelweglengte").replace("\n", "\r\n"), id="dutch name"),
    ],
)
def test_tables_as_people_save_them(tmp_path, content):
    assert with_stph(tmp_path, content).sections["probability"][0] == pytest.approx(SOIL_PROBABILITY, rel=4e-3)


def test_a_message_names_the_file_and_its_line(tmp_path):
    result = with_stph(tmp_path, CSV.replace("\n", "\n\n", 1).replace("0.00025", "250"))
    assert result.sections["reason"][0].startswith("stph (stph.csv), row 3, column d70: 250 is out of range")


def test_a_point_in_a_file_with_decimal_commas_is_ambiguous(tmp_path):
    dutch = CSV.replace(",", ";").replace(".", ",").replace("60,0", "1.200")
    assert "'1.200' is ambiguous" in with_stph(tmp_path, dutch).sections["reason"][0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CSV.replace("d70", "d70 [kg]"), r"column d70 \[kg\]: is in kg; give it in m"),
        (CSV.replace("d70", "grain"), "column d70: is missing"),
        (CSV.replace("damping", "D70"), "column d70: is there twice"),
        (CSV.replace("0.8", "0,8"), "row 2: has 12 cells where the header has 11"),
        (CSV.replace(",0.8", ""), "row 2: has 10 cells"),
        (CSV.replace("0.8", '"0.8'), "quotation mark"),
        ("", "is empty"),
    ],
)
def test_a_table_that_cannot_be_read(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        with_stph(tmp_path, content)


@pytest.mark.parametrize("name", ["study.gpkg", "study.xlsx", "trajectories.shp", "trajectories.geojson"])
def test_a_damaged_file(tmp_path, name):
    (tmp_path / name).write_text("this is not what its name says " * 20)
    with pytest.raises(InputError, match=f"{name}.*cannot be read"):
        dijktoets.assess(tmp_path)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        dijktoets.assess(tmp_path / "nothing")


def test_ids_keep_their_leading_zeros(tmp_path):
    (tmp_path / "sections.csv").write_text("section,start_m,end_m\n01,0,500\n1,500,1000\n")
    (tmp_path / "stbi.csv").write_text("section,safety_factor\n01,0.6\n")
    result = assess(sections=tmp_path / "sections.csv", stbi=tmp_path / "stbi.csv")
    assert list(result.sections["category"]) == ["VIv", "VIIv"]


def test_an_id_that_excel_made_a_date(tmp_path):
    pd.DataFrame([{"trajectory": datetime.datetime(2026, 1, 16), **ROW}]).to_excel(tmp_path / "stph.xlsx", index=False)
    assert "the spreadsheet changed what was typed" in causes(assess(stph=tmp_path / "stph.xlsx"))


@pytest.mark.parametrize("saved", ["16-jan", "16-Jan-26", "jan-38", "3-mrt", "16-1-2026", "1/16/2026", "2026-01-16"])
def test_such_a_date_in_a_csv_file_is_named_and_keeps_the_track_provisional(saved):
    result = assess(stph=[{"trajectory": "T", **ROW}, {"trajectory": saved, **ROW}])
    assert f"is the date {saved}; the spreadsheet changed" in causes(result)
    assert result.tracks.set_index("track")["provisional"]["STPH"]


def test_such_a_date_in_the_settings_costs_its_track_the_verdict():
    result = assess(stph=[ROW], settings=[{"trajectory": "16-jan", "track": "STPH", "omega": 0.01}])
    (section,) = result.sections.itertuples()
    assert section.category == "VIIv" and "is the date 16-jan" in section.reason

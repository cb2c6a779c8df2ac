"""A study as one GeoPackage: new, and converted."""

import shutil
import sqlite3
from contextlib import closing

import geopandas as gpd
import pandas as pd
import pytest

import dijktoets
from made_up_files import riskeer_folder
from studies import EXAMPLE, SOIL, SOIL_PROBABILITY, dike, example, gumbel_loads, layer, line, point, quietly, table

HINTERLAND = {"storage_area": 2e4, "storage_rise": 0.3, "critical_discharge": 0.1, "bed_width": 8}
CREST = {"structure": "S", "crest_level": 4.2, "width": 6, "sheltered": "yes"}


def rows_of(file, name):
    with closing(sqlite3.connect(file)) as database:
        return pd.read_sql_query(f"SELECT * FROM {name}", database)


def fill(file, name, where="1", **values):
    with closing(sqlite3.connect(file)) as database, database:
        database.execute(
            f"UPDATE {name} SET {', '.join(f'{each} = ?' for each in values)} WHERE {where}", [*values.values()]
        )


def verdicts(result):
    both = pd.concat([result.sections, result.structures], ignore_index=True)
    return both[["trajectory", "track", "section", "structure", "category", "probability", "doubt"]]


def test_a_new_study_has_a_row_per_section_and_no_verdict_until_one_is_filled(tmp_path):
    file = dijktoets.new_study(dike(length=1200), tmp_path / "study.gpkg", tracks=["STPH", "gekb"])
    assert gpd.read_file(file, layer="sections")["end_m"].tolist() == [400, 800, 1200]
    assert rows_of(file, "stph")["section"].tolist() == rows_of(file, "gekb")["section"].tolist() == ["1", "2", "3"]
    empty = dijktoets.assess(file)
    assert (set(empty.combined["category"]), len(empty.problems)) == ({"VIIv"}, 0)
    fill(file, "stph", "section = '2'", **SOIL)
    found = dijktoets.assess(file).sections
    assert found["category"].tolist() == ["VIIv", "IVv", "VIIv"]
    assert found["probability"][1] == pytest.approx(SOIL_PROBABILITY, rel=0.01)


def test_every_track_can_be_chosen(tmp_path):
    file = dijktoets.new_study(dike(), tmp_path / "study.gpkg", structures=layer([point(10)], structure="S"))
    styled = set(rows_of(file, "layer_styles")["f_table_name"])
    assert {code.lower() for code in example().tracks["track"]} | {"soil", "zones", "transects"} <= styled
    assert len(dijktoets.assess(file).problems) == 0


def test_own_sections_and_structures_keep_their_ids_and_fields(tmp_path):
    sections = layer([line((0, 3), (300, 3)), line((300, 3), (1000, 3))], CODE=["a'1", "b"], owner=["x", "y"])
    options = {"sections": sections, "section_field": "CODE", "structure_field": "naam", "tracks": ["STBI", "HTKW"]}
    file = dijktoets.new_study(dike(), tmp_path / "s.gpkg", structures=layer([point(50)], naam="Sluis"), **options)
    stored = gpd.read_file(file, layer="sections")
    assert stored[["section", "end_m", "owner"]].to_numpy().tolist() == [["a'1", 300, "x"], ["b", 1000, "y"]]
    assert rows_of(file, "htkw")[["trajectory", "structure"]].to_numpy().tolist() == [["T", "Sluis"]]


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_water_side_is_stored_with_the_line(tmp_path, side):
    file = dijktoets.new_study(dike(water_side=None), tmp_path / "study.gpkg", tracks=[], water_side=side)
    assert gpd.read_file(file, layer="trajectories")["water_side"].tolist() == [side]


def test_an_existing_file_is_never_replaced(tmp_path):
    (tmp_path / "study.gpkg").write_text("mine")
    with pytest.raises(dijktoets.OutputError, match="may hold your data"):
        dijktoets.new_study(dike(), tmp_path / "study.gpkg")
    assert (tmp_path / "study.gpkg").read_text() == "mine"


def test_the_converted_example_gives_the_same_verdicts(tmp_path):
    found = dijktoets.assess(dijktoets.convert_study(EXAMPLE, tmp_path / "example.gpkg"))
    pd.testing.assert_frame_equal(verdicts(found), verdicts(example()), rtol=1e-6)
    assert len(found.problems) == 0


def test_a_cell_that_the_file_cannot_hold_costs_its_verdict_until_it_is_filled(tmp_path):
    """Blank, the model factor would take its default."""
    rows = table({"start_m": 0, "end_m": 1000, "safety_factor": 1.5, "model_factor": "high"})
    file = quietly(dijktoets.convert_study, {"trajectories": dike(), "stbi": rows}, tmp_path / "study.gpkg")
    (found,) = quietly(dijktoets.assess, file).sections.itertuples()
    assert found.category == "VIIv" and "column model_factor: 'high' is not a number" in found.reason
    fill(file, "stbi", model_factor=1.06)
    assert dijktoets.assess(file).sections["category"].item() == "Iv"


def test_a_folder_for_riskeer_converts(tmp_path):
    (tmp_path / "riskeer").mkdir()
    folder = riskeer_folder(tmp_path / "riskeer")
    found = dijktoets.assess(quietly(dijktoets.convert_study, folder, tmp_path / "study.gpkg"))
    pd.testing.assert_frame_equal(verdicts(found), verdicts(quietly(dijktoets.assess, folder)), rtol=1e-5)


def test_a_raster_that_was_moved_is_an_error(tmp_path):
    study = {"trajectories": dike(), "rasters": table({"layer": "elevation", "path": str(tmp_path / "gone.tif")})}
    with pytest.raises(dijktoets.InputError, match="tif' does not exist"):
        dijktoets.assess(study)


def height(structure, *rows):
    structures = layer([point(500)], structure="S", **structure)
    study = {"trajectories": dike(), "structures": structures, "loads": table(*gumbel_loads()), "htkw": table(*rows)}
    found = quietly(dijktoets.assess, {**study, "settings": table({"track": "HTKW", "n": 2})}).structures
    return found[found["track"] == "HTKW"].iloc[0]


def test_what_is_typed_with_a_structure_counts_as_in_its_tracks_rows():
    typed = height({}, {**CREST, **HINTERLAND, "storage_area_cov": 0.5})
    assert 0 < height({**HINTERLAND, "storage_area_cov": 0.5}, CREST)["probability"] == typed["probability"]
    generous = {**HINTERLAND, "storage_area": 1e9, "critical_discharge": 50}
    assert height(generous, {**CREST, **HINTERLAND, "storage_area_cov": 0.5})["probability"] == typed["probability"]


def test_a_bad_cell_of_a_structure_costs_the_tracks_that_take_it():
    found = height({**HINTERLAND, "storm_duration": -1}, CREST)
    assert found["category"] == "VIIv" and "structures, row 1, column storm_duration" in found["reason"]


def test_a_converted_structure_keeps_its_shared_inputs_to_itself(tmp_path):
    study = {
        "trajectories": dike(),
        "structures": layer([point(500)], structure="S", **HINTERLAND),
        "htkw": table(CREST),
    }
    file = dijktoets.convert_study(study, tmp_path / "study.gpkg")
    assert rows_of(file, "htkw")[list(HINTERLAND)].isna().all(axis=None)
    assert rows_of(file, "structures")["storage_area"].tolist() == [2e4]


def test_a_shared_input_under_its_dutch_name_is_named():
    study = {
        "trajectories": dike(),
        "structures": layer([point(500)], structure="S", stormduur=500),
        "htkw": table(CREST),
    }
    assert "name it storm_duration" in " ".join(quietly(dijktoets.assess, study).problems["cause"])


def test_own_fields_are_kept_whatever_their_names_and_options_are_said_not_to_be(tmp_path):
    rows = table({"start_m": 0, "end_m": 1000, "safety_factor": 1.5, "fid": "a", "geom": "b", "opm": "c", "Opm": "d"})
    with pytest.warns(dijktoets.InputWarning, match="load_distance: is not stored"):
        file = dijktoets.convert_study({"trajectories": dike(), "stbi": rows}, tmp_path / "s.gpkg", load_distance=2000)
    assert rows_of(file, "stbi")[["fid_own", "geom_own", "opm", "Opm_own"]].iloc[0].tolist() == list("abcd")


def test_a_result_follows_the_study_that_was_copied_with_it(tmp_path):
    file = dijktoets.new_study(dike(), tmp_path / "v1" / "study.gpkg", tracks=["STPH"], max_length=None)
    fill(file, "stph", **SOIL | {"seepage_length": 400}, foreign_elements="no")
    quietly(dijktoets.assess, file).write(tmp_path / "v1" / "result.gpkg")
    copy = shutil.copytree(tmp_path / "v1", tmp_path / "v2")
    fill(copy / "study.gpkg", "stph", seepage_length=60)
    quietly(dijktoets.assess_again, copy / "result.gpkg")
    assert dijktoets.read_assessment(copy / "result.gpkg").sections["category"].item() == "IVv"
    alone = shutil.copy(tmp_path / "v1" / "result.gpkg", tmp_path)
    assert dijktoets.read_assessment(alone).study == [str(file)]

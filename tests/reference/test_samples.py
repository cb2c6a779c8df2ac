"""The published files of other programs. Expected values are read off the files, or from their README."""

import math
import shutil
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.formats.programs import hydra, surface_lines, vrtool
from dijktoets.plugin.formats.programs.configuration import read_configuration
from dijktoets.plugin.formats.programs.prfl import read_prfl
from dijktoets.plugin.formats.programs.stix import read_stix
from dijktoets.plugin.formats.programs.structure_parameters import read_structure_parameters
from dijktoets.plugin.tracks.statutory import NORMS
from outside import DATA, study_38_1
from studies import SOIL, WHOLE, dike, example, layer, point, quietly

RISKEER, REAL = DATA / "riskeer", DATA / "real"


def assess(source, *tracks):
    return quietly(dijktoets.assess, source, tracks=tracks or None)


def copy(folder, *files):
    for file in files:
        shutil.copyfile(file, folder / file.name)
    return folder


def inputs(result, track):
    steps = result.steps[(result.steps["track"] == track) & result.steps["source"].isin(["input"])]
    return dict(zip(steps["quantity"], steps["value"].astype(object).fillna(steps["outcome"].astype(object))))


def test_profiles():
    rough = read_prfl(RISKEER / "profiles" / "profiel005 - Ringtoets.prfl")
    assert rough[:6] == ("profiel005", 330, 3, 0.5, 0, 6) and rough.slope[1].tolist() == [-2, -0.1, 0.5]
    older = read_prfl(next(REAL.rglob("Hoogte_HR02b.prfl")))
    assert older.slope[:, :2].tolist() == [[-7.25, 1.6], [-2.5, 3.7]] and older.foreshore.tolist() == [[-58, 0.8, 1]]
    for file in DATA.rglob("*.prfl"):
        words = file.read_text("latin-1").split()
        own = read_prfl(file)
        assert [own.normal, own.crest_level] == [float(words[words.index(k) + 1]) for k in ("RICHTING", "KRUINHOOGTE")]


def test_surface_lines_and_characteristic_points():
    folder = RISKEER / "surface-lines"
    lines = surface_lines.read_surface_lines(folder / "TwoValidSurfaceLines.csv")
    assert lines["ArtifcialLocal"].tolist() == [[2.3, 0, 1], [4.4, 0, 2], [5.7, 0, 1.1]]
    assert lines["Rotterdam1"][7].tolist() == [94331.1767309, 427960.112661, 1.44]
    points = surface_lines.read_characteristic_points(*folder.glob("Two*.krp.csv"))["Rotterdam1"][1]
    assert points["teendijkbinnenwaarts"][2] == 1.65
    points = surface_lines.read_characteristic_points(*folder.glob("*50-1.krp.csv"))["Vak1"][1]
    assert points["kruinbinnentalud"][2] == 10.35400009 and "slootbodemdijkzijde" not in points


def test_piping_configurations():
    (full,) = read_configuration(*RISKEER.glob("configurations/*SemiProbabilistic*"))
    assert [full.values[key] for key in ("hblocatie", "uittredepunt", "dempingsfactor_sd")] == ["Locatie", "3.3", "7.7"]
    file = RISKEER / "configurations" / "folderWithSubfolderAndCalculation.xml"
    nested = read_configuration(file)
    exits = [each.text for each in ElementTree.parse(file).iter("uittredepunt")]
    assert [each.values["uittredepunt"] for each in nested] == exits and nested[1].name.count("/") == 2


def test_a_culvert_and_its_configuration(tmp_path):
    dike().to_file(tmp_path / "trajectories.gpkg")
    layer([point(1), point(500)], KWKIDENT=["KW_1", "kunstwerk1"]).to_file(tmp_path / "kunstwerken.shp")
    found = inputs(assess(copy(tmp_path, *RISKEER.glob("structures/*50-1.csv")), "BSKW"), "BSKW")
    expected = {"storage_area": 1e9, "storage_area_cov": 0.1, "flow_area": 0.68, "flow_area_sd": 0.01}
    expected |= {"non_closure": 1e-5, "identical_openings": 2, "inflow_model": "drowned culvert"}
    assert {name: found[name] for name in expected} == expected
    found = inputs(assess(copy(tmp_path, RISKEER / "configurations" / "validFullConfiguration.xml"), "BSKW"), "BSKW")
    expected = {"non_closure": 0.22, "crest_level_sd": 0.2, "inflow_model": "vertical wall", "inflow_share": 0.002}
    assert {name: found[name] for name in expected} == expected


def test_all_49_parameter_ids_are_inputs(tmp_path):
    file = RISKEER / "structures" / "Kunstwerken.csv"
    ((name, parameters),) = read_structure_parameters(file).items()
    dike().to_file(tmp_path / "trajectories.gpkg")
    layer([point(500)], KWKIDENT=name).to_file(tmp_path / "kunstwerken.shp")
    result = assess(copy(tmp_path, file))
    assert len(parameters) == 49 and "no id of Riskeer's" not in " ".join(result.problems["cause"])
    height, strength = inputs(result, "HTKW"), inputs(result, "STKWp")
    assert (height["crest_level"], height["bed_width_sd"]) == (5.9, pytest.approx(18.5 * 0.05))
    assert strength["ship_mass"] == parameters["KW_STERSTAB18"].value


def test_every_exceedance_line():
    files = [*REAL.rglob("*freq.*"), *REAL.rglob("ffq.txt"), *REAL.rglob("DESIGNTABLE*")]
    for file in files:
        line, rows = hydra.read_line(file), file.read_text().replace(",", " ").splitlines()
        level, chance = np.array([rows[row - 1].split()[:2] for row in line.rows], dtype=float).T
        assert line.level.tolist() == level.tolist()
        assert (-np.expm1(-line.frequency) if "DESIGN" in file.name else line.frequency) == pytest.approx(chance)
    assert len(files) > 260


def test_hydra_nl_lines_give_the_water_level_at_the_norm(tmp_path):
    shutil.copytree(REAL / "hydra-nl-14-1", tmp_path / "hydra", copy_function=shutil.copyfile)
    dike(signal_value=10_000).to_file(tmp_path / "trajectories.gpkg")
    pd.DataFrame([WHOLE | SOIL]).drop(columns="water_level").to_csv(tmp_path / "stph.csv", index=False)
    (tmp_path / "locations.csv").write_text("location,chainage_m\n14-01_00006_1_HY_km0000.43,500\n")
    steps = assess(tmp_path, "STPH").steps
    between = math.log(1.0728337e-4 / 1e-4) / math.log(1.0728337e-4 / 9.1868736e-5)
    assert steps.loc[steps["source"] == "loads", "value"].tolist() == pytest.approx([2.88 + 0.02 * between])


@pytest.mark.parametrize(
    ("name", "factors", "beta"),
    [
        ("example_1.stix", [1.5336, 1.5336, 1.5415], None),
        ("test_dstab_full.stix", [0.7225], None),
        ("fragility_curve_berm/fc.stix", [0.8401], None),
        ("fragility_curve_waterlevel/fc.stix", [], -1.2056),
    ],
)
def test_results_in_stix_files(name, factors, beta):
    found = read_stix(REAL / "dstability" / name)
    assert sorted(each.safety_factor for each in found if each.safety_factor > 0) == pytest.approx(factors, abs=1e-4)
    assert [each.beta for each in found if each.beta < 99] == pytest.approx([beta] * bool(beta), abs=1e-4)


def test_a_recomputed_slope_is_no_safer_than_d_stability_found(tmp_path):
    files = REAL / "dstability" / "fragility_curve_berm" / "fc.stix", REAL / "dstability" / "example_1.stix"
    dike().to_file(copy(tmp_path, *files) / "trajectories.gpkg")
    (tmp_path / "stbi.csv").write_text("start_m,end_m,stix,recompute\n0,500,fc,yes\n500,1000,example_1,yes\n")
    result = assess(tmp_path, "STBI")
    assert 0.85 * 0.8401 < inputs(result, "STBI")["safety_factor"] < 1.02 * 0.8401
    assert "SuTable, so it cannot be recomputed" in result.sections["reason"][1]


def test_38_1_as_it_is_equals_its_tables_renamed_by_hand():
    found, by_hand = assess(REAL / "traject-38-1"), assess(study_38_1()[0])
    both = found.sections.merge(by_hand.sections, on=["track", "section"]).dropna(subset="beta_y")
    both = both[~both["section"].isin(["22A", "53B"])]  # not in the analysis
    assert len(both) > 110 and both["beta_x"].tolist() == pytest.approx(both["beta_y"].tolist(), abs=0.01)
    assert both["orientation_x"].tolist() == pytest.approx(both["orientation_y"].tolist())
    published = pd.read_csv(REAL / "traject-38-1" / "input" / "HRING_data.csv", index_col="doorsnede")["faalkans"]
    crests = found.sections.query("track == 'GEKB'").set_index("section")["probability"].dropna()
    assert len(crests) >= 280 and crests.tolist() == pytest.approx(published[crests.index].tolist())


def test_31_1_as_it_is():
    result = assess(REAL / "traject-31-1")
    own = result.trajectories.iloc[0]
    assert (own["trajectory"], own["signal_value"], round(own["length_m"])) == ("31-1", 1 / 30_000, 19_313)
    first = result.sections.query("section == 'WsNoo_Stab_004150_005000'").set_index("track")
    assert first["beta"]["STBI"] == pytest.approx(5.68926917) and first["probability"]["GEKB"] == 8.03814e-06
    lengths = result.steps.query("section == 'WsNoo_Stab_004150_005000' and quantity == 'seepage_length'")["value"]
    assert lengths.tolist() == pytest.approx([10 + 46.7])
    levels = result.steps.query("track == 'STPH' and quantity == 'water_level'")
    assert len(levels) == 18 and levels["value"].min() > 6  # its wbn is 2 to 4.6 m


@pytest.mark.parametrize(
    ("folder", "lines", "norm"),
    [("traject-38-1", "reference_shape", "signal"), ("traject-31-1", "Vakindeling_31-1", "lower")],
)
def test_vrtools_database_meets_its_own_results(tmp_path, folder, lines, norm):
    file, study = REAL / folder / "results" / "vrtool_input.db", tmp_path / folder
    study.mkdir()
    (study / "fields.csv").write_text(f"layer,column,value\ntrajectories,norm,{norm}\n")  # the database's p_max
    found = assess(copy(study, file, *(REAL / folder).rglob(f"{lines}.geojson"))).sections
    query = """SELECT section_name AS section, m.name, beta FROM AssessmentMechanismResult r
        JOIN MechanismPerSection p ON p.id = r.mechanism_per_section_id JOIN Mechanism m ON m.id = p.mechanism_id
        JOIN SectionData s ON s.id = p.section_id WHERE time = 0"""
    with closing(sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True)) as database:
        published = pd.read_sql_query(query, database)
    published["track"] = published["name"].map({"Overflow": "GEKB", "StabilityInner": "STBI", "Piping": "STPH"})
    both = found.merge(published, on=["section", "track"])
    off, piping = both["beta_x"] - both["beta_y"], both["track"] == "STPH"
    assert len(both) >= 21 and off[~piping].abs().max() < 0.001 and off[piping].abs().max() < 0.1


def test_vrtools_database_without_results():
    tables = vrtool.read_database(REAL / "traject-38-1" / "reference_databases" / "38-1 full.db")
    published = pd.read_csv(REAL / "traject-38-1" / "intermediate" / "Piping_data.csv")
    assert tables["sections"]["m_eind"].max() == pytest.approx(28_424)
    assert set(tables["piping"]["l_achter"]) <= set(published["l_achter"])


def test_the_norms_that_stand_in_are_the_national_ones():
    table = gpd.read_file(REAL / "national" / "dijktrajecten.dbf").set_index("TRAJECT_ID")
    shared = [name for name in NORMS if name in table.index and table["NORM_SW"][name]]
    assert len(shared) > 225
    assert [NORMS[name] for name in shared] == [(table["NORM_SW"][name], table["NORM_OG"][name]) for name in shared]


def test_a_water_boards_pumping_station_lies_at_61_1():
    lines = gpd.read_file(REAL / "national" / "normtrajecten.shp")
    pumps = gpd.read_file(REAL / "limburg-structures-ahn" / "Example_model.gpkg", layer="gemaal")
    found = quietly(dijktoets.locate_structures, lines[lines["traject-id"] == "61-1"], pumps).set_index("code")
    assert found["offset_m"]["113GIS"] == pytest.approx(50, abs=1)


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_our_gml_has_the_elements_of_riskeers_in_its_order(tmp_path, framework):
    def kind(tag):
        return "a result" if "toetsoordeel" in tag else tag

    def children(file):
        return [(each.tag, set(each.attrib), [child.tag for child in each]) for each in ElementTree.parse(file).iter()]

    sample = children(RISKEER / f"assembly-{framework[:3]}" / "configuredAssembly.gml")
    for tag, attributes, own in children(example(framework).export(tmp_path / "a.gml")[0]):
        assert tag in {other for other, _, _ in sample}
        alike = [theirs for other, known, theirs in sample if kind(other) == kind(tag) and attributes <= known]
        assert tag.endswith(("featureMember", "collectie")) or any(
            own == [each for each in dict.fromkeys(theirs) if each in own] for theirs in alike
        ), tag

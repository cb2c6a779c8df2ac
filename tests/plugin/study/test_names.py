"""Ids in another case, namesakes in other programs' files, and stray vertices."""

import shutil

import numpy as np
import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.geometry.strays import stray_vertices
from dijktoets.plugin.problems import Problems
from dijktoets.plugin.study.reading import read_inputs
from made_up_files import PRFL, add_dike_profiles, riskeer_folder
from studies import (
    ORIGIN,
    SAFE_SOIL,
    SOIL,
    SOIL_PROBABILITY,
    assess,
    causes,
    dike,
    halves,
    layer,
    line,
    point,
    quietly,
    table,
)

TWO = line((0, 0), (1000, 0)), line((0, 5000), (1000, 5000))


def test_a_failing_cross_section_finds_its_section_in_any_case():
    rows = [{"section": "A", "cross_section": "x", **SAFE_SOIL}, {"section": "a", "cross_section": "y", **SOIL}]
    result = assess(sections=halves(), stph=[{"trajectory": "t", **row} for row in rows])
    assert result.sections["probability"][0] == pytest.approx(SOIL_PROBABILITY, rel=0.01)


def test_each_trajectory_has_its_own_spelling():
    sections = [{"trajectory": t, "section": s, "start_m": 0, "end_m": 1000} for t, s in (("T", "a"), ("U", "A"))]
    rows = [{"trajectory": "T", "section": "A", **SOIL}, {"trajectory": "u", "section": "a", **SOIL}]
    result = assess(trajectories=dike(*TWO, trajectory=["T", "U"]), sections=sections, stph=rows)
    assert list(result.sections["probability"]) == pytest.approx([SOIL_PROBABILITY] * 2, rel=0.01)


def test_an_exact_match_goes_first_and_an_ambiguous_one_is_refused():
    sections = halves().assign(section=["Ab", "aB"])
    result = assess(sections=sections, stph=[{"section": "aB", **SOIL}, {"section": "ab", **SOIL}])
    assert list(result.sections["probability"].notna()) == [False, True] and "hold no ab" in causes(result)
    rows = [{"trajectory": name, "start_m": 0, "end_m": 1000, **SOIL} for name in ("Ab", "ab")]
    result = assess(trajectories=dike(*TWO, trajectory=["Ab", "aB"]), stph=rows)
    assert "'ab' may be any of Ab, aB" in causes(result)
    assert "found no place" in result.tracks.query("track == 'STPH'")["reason"].iloc[0]


def test_structures_and_settings_match_in_any_case():
    result = assess(
        structures=layer([point(300)], structure="Sluis"),
        results=[{"track": "HTKW", "structure": "SLUIS", "probability": 0.01}],
        settings=[{"trajectory": "t", "track": "HTKW", "n": 7}],
    )
    assert result.structures.query("track == 'HTKW'")["probability"].item() == 0.01
    assert 7 in set(result.steps.query("track == 'HTKW' and source == 'settings'")["value"])


def read(**tables):
    return read_inputs([{"trajectories": dike(), **tables}], Problems()).tables


@pytest.mark.parametrize(("top", "expected"), [(-3, ["Klei", "Klei"]), (0, ["Klei", "klei"])])
def test_soil_layers_gather_unless_they_would_collide(top, expected):
    soil = pd.DataFrame({"soil_profile": ["Klei", "klei"], "top_level": [0, top], "wet_weight": 17})
    tables = read(soil=soil, stbi=table({"start_m": 0, "end_m": 9, "soil_profile": "KLEI", "safety_factor": 1}))
    assert list(tables["soil"]["soil_profile"]) == expected
    assert list(tables["stbi"]["soil_profile"]) == ["Klei" if top else "KLEI"]


def test_profiles_transects_and_cross_sections_gather():
    tables = read(
        profiles=pd.DataFrame({"profile": ["P", "p"], "chainage_m": 5, "point": ["outer toe", "outer crest"]}),
        transects=pd.DataFrame({"transect": ["R", "r"], "chainage_m": 5, "offshore_m": [0, 9], "level": 0}),
        stph=pd.DataFrame({"section": "A", "cross_section": ["X", "x"], "scenario": ["s", "t"], **SOIL}),
    )
    for name, column in (("profiles", "profile"), ("transects", "transect"), ("stph", "cross_section")):
        assert len(set(tables[name][column])) == 1


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = riskeer_folder(tmp_path_factory.mktemp("riskeer"))
    add_dike_profiles(folder)
    return folder


@pytest.fixture
def folder(made, tmp_path):
    return shutil.copytree(made, tmp_path / "study")


def run(folder, *tracks):
    return quietly(dijktoets.assess, folder, tracks=tracks)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def add_namesake(folder, crest, x):
    (folder / "other").mkdir()
    (folder / "other" / "1.prfl").write_text(PRFL.format(1, crest))
    layer([point(x)], ID="P1", X0=0.0).to_file(folder / "other" / "points.shp")


def test_names_in_riskeers_files_match_in_any_case(folder, made):
    for name in (">west<", ">thin<"):
        edit(folder / "piping.xml", name, name.upper())
    edit(folder / "gekb.xml", ">p1<", ">P1<")
    edit(folder / "kunstwerken.csv", "KW1;KW_HOOGTE2", "kw1;KW_HOOGTE2")
    edit(folder / "hoogte kunstwerk.xml", ">KW1<", ">Kw1<")
    found, expected = (run(each, "STPH", "GEKB", "HTKW").tracks["probability"].dropna() for each in (folder, made))
    assert len(expected) == 3 and list(found) == list(expected)


def test_a_lower_profile_with_the_same_id_is_kept(folder):
    (folder / "gekb.xml").unlink()
    row = {"start_m": 0, "end_m": 1000, "sod": "closed", "clay_thickness": 0.8, "inner_slope": 3}
    table(row).to_csv(folder / "gekb.csv", index=False)
    add_namesake(folder, 4, 500)
    result = run(folder, "GEKB")
    assert result.crest_levels["crest_level"].min() == 4 and "counts as p1 (2)" in causes(result)
    assert "has KRUINHOOGTE 4 below the top of its slope, 6" in causes(result)


@pytest.mark.parametrize(("crest", "differs"), [(4, True), (6, False)])
def test_a_calculation_on_either_of_two_profiles_has_no_verdict(folder, crest, differs):
    add_namesake(folder, crest, 250)
    (folder / "calculations").mkdir()
    (folder / "gekb.xml").rename(folder / "calculations" / "gekb.xml")
    assert ("p1 differs between 1.prfl and other/1.prfl" in run(folder, "GEKB").sections["reason"][0]) == differs


def test_a_direction_far_from_the_maps_is_named(folder):
    assert "has the direction" not in causes(run(folder, "GEKB"))
    edit(folder / "1.prfl", "RICHTING 0", "RICHTING 300")
    assert "has the direction 300 degrees, but the map gives 0" in causes(run(folder, "GEKB"))


def test_characteristic_points_that_differ_cost_the_calculations_that_need_them(folder):
    edit(shutil.copy(folder / "lijnen.krp.csv", folder / "second.krp.csv"), str(ORIGIN[1] + 18), str(ORIGIN[1] + 9))
    piping = folder / "piping.xml"
    piping.write_text(pd.Series([piping.read_text()]).str.replace("<intredepunt>.*?</intredepunt>", "", regex=True)[0])
    assert "west differs between lijnen.krp.csv and second.krp.csv" in run(folder, "STPH").sections["reason"][0]


def test_a_third_copy_does_not_settle_which_parameters_are_meant(folder):
    for name in ("second.csv", "third.csv"):
        edit(shutil.copy(folder / "kunstwerken.csv", folder / name), ";5.4;", ";9;")
    assert "differs from kunstwerken.csv" in run(folder, "HTKW").structures.query("track == 'HTKW'")["reason"].item()


def test_a_second_water_line_is_refused_also_under_a_year(folder):
    shutil.copytree(folder / "shore", folder / "2023" / "SHORE")
    with pytest.raises(dijktoets.InputError, match="is a second line for"):
        run(folder, "STPH")


@pytest.mark.parametrize("chances", [(1e-2, 1e-6), (1e-6, 1e-2)])
def test_of_two_crest_lines_the_least_favourable_counts(tmp_path, chances):
    dike().to_file(tmp_path / "trajectories.gpkg")
    (tmp_path / "vakken.csv").write_text("vaknaam,m_start,m_eind,piping,stabiliteit,overslag\n1,0,1000,,,A\n")
    (tmp_path / "hbn.csv").write_text("doorsnede,dijkhoogte,prfl_bestand,faalkans\na,5,,\n")
    (tmp_path / "settings.csv").write_text("track,n\nGEKB,2\n")
    for name, chance in zip("xy", chances):
        (tmp_path / name).mkdir()
        (tmp_path / name / "a_ffq.txt").write_text(f"2\n5 {chance}\n6 {chance / 10}\n")
    result = run(tmp_path, "GEKB")
    assert result.sections["probability"].item() == pytest.approx(1 - np.exp(-1e-2))
    assert "crest lines that differ" in causes(result)


@pytest.mark.parametrize("far", [1e3, 1e5, 1e7])
def test_a_stray_vertex_is_named_and_does_not_choose_the_crs(far):
    lines = dike(line((0, 0), (400, 0), (500, far), (600, 0), (1000, 0)))
    result = assess(trajectories=lines, options={"tracks": ["STPH"], "max_length": 1e8})
    assert f"has a vertex at (155500, {463_000 + far:.0f})" in causes(result)
    assert result.trajectories.crs.to_epsg() == 28992


def test_any_one_moved_vertex_is_found_whichever_way_the_line_runs():
    random = np.random.default_rng(14)
    for moved in range(20):
        xy = np.column_stack([np.arange(20) * 100.0, random.normal(0, 30, 20)])
        assert not stray_vertices(xy)
        xy[moved, random.integers(2)] += 10_000
        for own in (xy, xy[::-1]):
            assert [each[:2] for each in stray_vertices(own)] == [tuple(xy[moved])]

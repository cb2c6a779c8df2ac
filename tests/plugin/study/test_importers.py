"""Other programs' files as a study, on files that we made from their description."""

import shutil
import sqlite3
import sys
import types
from contextlib import closing, nullcontext

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import dijktoets
from made_up_files import LEVELS, add_dike_profiles, own_tables, riskeer_folder, stix
from studies import causes, dike, layer, point, quietly

VERDICT = ["track", "section", "probability", "category"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return riskeer_folder(tmp_path_factory.mktemp("riskeer"))


@pytest.fixture
def folder(made, tmp_path):
    return shutil.copytree(made, tmp_path / "study")


def assess(source, *tracks):
    return quietly(dijktoets.assess, source, tracks=tracks or None)


def verdicts(result):
    structures = result.structures[result.structures["track"] == "HTKW"].assign(section="")
    return pd.concat([result.sections[VERDICT], structures[VERDICT]], ignore_index=True)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def save(tables, folder, form):
    with pd.ExcelWriter(folder / "study.xlsx") if form == "workbook" else nullcontext() as workbook:
        for name, frame in tables.items():
            if form == "geopackage":
                drawn = frame if "geometry" in frame else layer([None] * len(frame), **frame)
                drawn.to_file(folder / "study.gpkg", layer=name)
            elif "geometry" in frame:
                frame.to_file(folder / f"{name}.geojson")
            elif form == "workbook":
                frame.to_excel(workbook, sheet_name=name, index=False)
            else:
                frame.to_csv(folder / f"{name}.csv", index=False)
    return folder


@pytest.mark.parametrize("form", ["workbook", "csv", "geopackage"])
def test_one_study_in_every_form_gives_the_same_verdicts(made, tmp_path, form):
    own = verdicts(assess(save(own_tables(), tmp_path, form)))
    assert own["probability"].notna().all() and len(own) == 3
    pd.testing.assert_frame_equal(verdicts(assess(made)), own, rtol=1e-6, check_dtype=False)


def test_the_water_side_follows_from_the_surface_lines(made):
    result = assess(made, "STPH")
    assert result.sections["orientation"].tolist() == pytest.approx([0, 0], abs=1e-6)
    assert "taken from the direction of its profiles" in causes(result)
    assert {"ondergrond.soil", "lijnen.csv", "hfreq.txt"} <= {path.name for path in result.protected}


def test_overflow_at_a_prfl_crest_is_the_load_lines_frequency(folder):
    add_dike_profiles(folder)
    found = assess(folder, "GEKB").sections["probability"]
    # The sod bears a few centimetres more than the crest.
    at_crest = np.exp(-np.interp(6, list(LEVELS.values()), np.log(list(LEVELS))))
    assert 0.85 * at_crest < found[0] < at_crest and found[1] < found[0] / 10


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("<intredepunt>10", "<kwelscherm>5</kwelscherm><intredepunt>10", "holds kwelscherm, which cannot be read"),
        (">thin<", ">peat<", "names the subsoil 'peat'"),
        (">west<", ">north<", None),
        ("<uittredepunt>80", "<uittredepunt>800", "both on the surface line"),
        ("<gebruik>true", "<gebruik>false", "sum to 0.7, not 1"),
        (">shore<", ">elsewhere<", "elsewhere"),
    ],
)
def test_a_calculation_that_cannot_be_used_gives_no_verdict(folder, old, new, reason):
    edit(folder / "piping.xml", old, new)
    first = assess(folder, "STPH").sections.iloc[0]
    assert first["category"] == "VIIv" and (reason or "") in first["reason"]


def test_every_damaged_file_is_named_with_its_row(folder):
    edit(folder / "kunstwerken.csv", "5.4", "high")
    edit(folder / "piping.xml", "</berekening>", "")
    edit(folder / "lijnen.csv", "west;", "west;x")
    with pytest.raises(dijktoets.InputError) as caught:
        assess(folder)
    found = {(each.source, each.rows) for each in caught.value.problems}
    assert found == {("kunstwerken.csv", (3,)), ("piping.xml", (7,)), ("lijnen.csv", (2,))}


def test_a_spread_of_the_other_kind_is_converted(folder):
    edit(folder / "kunstwerken.csv", "5.4;0.05;1", "5.4;0.01;0")
    steps = assess(folder, "HTKW").steps
    assert steps.loc[steps["quantity"] == "crest_level_sd", "value"].tolist() == pytest.approx([0.054])


def test_a_layer_of_the_study_itself_goes_first(folder):
    own_tables()["stph"].assign(seepage_length=900).to_csv(folder / "stph.csv", index=False)
    result = assess(folder, "STPH")
    assert set(result.sections["category"]) == {"Iv"} and "since the study has that layer" in causes(result)


def test_lines_from_a_load_database_come_from_pydra(folder, monkeypatch, made):
    """A stand-in for the package: no public database holds the water levels that the real one needs."""
    shutil.rmtree(folder / "shore")
    found = types.SimpleNamespace(level=np.array([*LEVELS.values()]), exceedance_frequency=1 / np.array([*LEVELS]))
    pydra = types.SimpleNamespace(
        HRDatabase=lambda path: types.SimpleNamespace(create_location={"shore": found}.get),
        ExceedanceFrequencyLine=lambda variable: types.SimpleNamespace(calculate=lambda location: location),
    )
    monkeypatch.setitem(sys.modules, "pydra_core", pydra)
    pd.testing.assert_frame_equal(verdicts(assess(folder, "STPH")), verdicts(assess(made, "STPH")), rtol=1e-6)
    monkeypatch.setitem(sys.modules, "pydra_core", None)
    with pytest.raises(dijktoets.InputError, match=r"pydra.core"):
        assess(folder)


def stability(folder, row):
    dike().to_file(folder / "trajectories.gpkg")
    pd.DataFrame([{"start_m": 0, "end_m": 1000, **row}]).to_csv(folder / "stbi.csv", index=False)
    return assess(folder, "STBI")


@pytest.mark.parametrize(
    ("stored", "beta"),
    [({"FactorOfSafety": 1.2}, (1.2 / 1.06 - 0.41) / 0.15), ({"ReliabilityIndex": 4.2, "Converged": True}, 4.2)],
)
def test_the_result_in_a_stix_file(tmp_path, stored, beta):
    stix(tmp_path / "slope.stix", **stored)
    assert stability(tmp_path, {"stix": "Slope"}).sections["probability"][0] == pytest.approx(norm.sf(beta))


@pytest.mark.parametrize(
    ("name", "stored", "reason"),
    [
        ("slope", {"ReliabilityIndex": 9.0, "Converged": False}, "without a result"),
        ("../slope", {"FactorOfSafety": 2}, "names 0 files"),
    ],
)
def test_a_stix_file_without_a_result_or_outside_the_study(tmp_path, name, stored, reason):
    (tmp_path / "study").mkdir()
    stix(tmp_path / "study" / f"{name}.stix", **stored)
    found = stability(tmp_path / "study", {"stix": name}).sections.iloc[0]
    assert found["category"] == "VIIv" and reason in found["reason"]


def test_validate_puts_problems_on_the_map(folder):
    edit(folder / "piping.xml", "<uittredepunt>160", "<uittredepunt>1600")
    found = dijktoets.validate(folder).dropna(subset=["geometry"])
    assert found[["severity", "source", "rows"]].to_numpy().tolist() == [["warning", "piping.xml", "5"]]
    assert found.geometry.iloc[0].distance(point(750)) < 0.2


def test_validate_lists_errors_rather_than_raising_them():
    structures = layer([point(100), point(900)], structure="twice")
    found = dijktoets.validate({"trajectories": dike(), "structures": structures})
    assert found["severity"].tolist() == ["error"] and found.geometry[0].equals(point(100))


@pytest.mark.parametrize("crests", [(2, 6), (6, 2)])
def test_a_vrtool_crest_without_a_probability_is_not_hidden_by_another(tmp_path, crests):
    dike().to_file(tmp_path / "trajectories.gpkg")
    (tmp_path / "vakken.csv").write_text("vaknaam,m_start,m_eind,piping,stabiliteit,overslag\n1,0,1000,,,a\n")
    rows = "".join(f"a,{crest},,{1e-9 if crest == 6 else ''}\n" for crest in crests)
    (tmp_path / "hbn.csv").write_text(f"doorsnede,dijkhoogte,prfl_bestand,faalkans\n{rows}")
    (tmp_path / "settings.csv").write_text("track,n\nGEKB,2\n")
    (section,) = assess(tmp_path, "GEKB").sections.itertuples()
    assert section.category == "VIIv" and "is blank" in section.reason


def with_second_soil_file(folder, change):
    with closing(sqlite3.connect(shutil.copy(folder / "ondergrond.soil", folder / "second.soil"))) as database:
        database.executescript(change)


def test_copies_of_riskeers_files_change_nothing(folder, made):
    shutil.copy(folder / "lijnen.csv", folder / "second.csv")
    with_second_soil_file(folder, "")
    pd.testing.assert_frame_equal(verdicts(assess(folder, "STPH")), verdicts(assess(made, "STPH")))


def test_two_surface_lines_of_one_name_give_no_verdict(folder):
    edit(shutil.copy(folder / "lijnen.csv", folder / "second.csv"), ";6;", ";7;")
    west, east = assess(folder, "STPH").sections.itertuples()
    assert west.category == "VIIv" and "west differs between lijnen.csv and second.csv" in west.reason
    assert east.probability > 0


def test_two_soil_models_of_one_name_give_no_verdict(folder):
    with_second_soil_file(folder, "UPDATE Stochast SET ST_Mean = 1e-6 WHERE PN_ID = 3")
    found = assess(folder, "STPH").sections
    assert set(found["category"]) == {"VIIv"}
    assert found["reason"].str.contains("valley differs between ondergrond.soil and second.soil").all()


def test_two_soil_profiles_of_one_name_cannot_be_used(folder):
    with closing(sqlite3.connect(folder / "ondergrond.soil")) as database:
        database.executescript("UPDATE Segment SET ME_ID = 1")
    with_second_soil_file(folder, "UPDATE SoilLayer1D SET TopLevel = -2 WHERE SL1D_ID = 2")
    found = " | ".join(dijktoets.validate(folder)["cause"])
    assert "thin differs between ondergrond.soil and second.soil" in found and "thick differs" not in found

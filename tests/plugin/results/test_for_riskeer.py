"""The files that Riskeer imports, and the GML that it exports."""

import zipfile
from xml.etree import ElementTree

import geopandas as gpd
import pandas as pd
import pytest

import dijktoets
from made_up_files import HEIGHT, own_tables
from studies import SOIL, WHOLE, assess, dike, example, layer, line, point, quietly


def exported(result, folder):
    with zipfile.ZipFile(*result.export(folder / "riskeer.zip")) as archive:
        archive.extractall(folder / "out")
    return folder / "out"


def test_the_parameters_are_those_that_were_assessed(tmp_path):
    tables = own_tables() | {"structures": layer([point(600, 20)], structure="KW1")}
    folder = exported(quietly(dijktoets.assess, tables), tmp_path) / "T"
    rows = pd.read_csv(folder / "kunstwerken HTKW.csv", sep=";", index_col=1).iloc[:, 2:].astype(object).fillna("")
    assert {int(code[9:]): tuple(cells) for code, cells in rows.iterrows()} == HEIGHT | {6: (1, "", "")}
    assert gpd.read_file(folder / "kunstwerken HTKW.shp").geometry[0].distance(point(600)) < 0.001
    again = quietly(dijktoets.assess, folder).trajectories.iloc[0]
    assert (again["trajectory"], again["signal_value"], again["lower_limit"]) == ("T", 1 / 3000, 1 / 1000)


def test_the_examples_divisions_pass_riskeers_checks(tmp_path):
    folder = exported(example(), tmp_path) / "example"
    reference = gpd.read_file(folder / "referentielijn.shp").geometry[0]
    for track in ("STPH", "GEKB", "NWObe"):
        sections = gpd.read_file(folder / f"vakindeling {track}.shp")
        assert sections["Vaknaam"].notna().all() and sections.length.sum() == pytest.approx(reference.length, abs=0.01)
        assert max(reference.distance(end) for each in sections.geometry for end in each.boundary.geoms) < 0.01
    assert "BSKW, Inlet sluice: KW_BETSLUIT5, KW_BETSLUIT8, KW_BETSLUIT12" in (folder / "not exported.txt").read_text()


def test_each_piece_has_a_folder_and_no_name_leaves_the_zip(tmp_path):
    pieces = dike(line((0, 0), (400, 0)), line((900, 0), (1500, 0)), trajectory="../=x").to_crs(4326)
    folder = exported(assess(trajectories=pieces, stph=[WHOLE | SOIL]), tmp_path)
    found = sorted(folder.glob("*/*/vakindeling STPH.shp"))
    assert [each.parent.relative_to(folder).as_posix() for each in found] == ["_.__x/piece 1", "_.__x/piece 2"]
    assert [gpd.read_file(each).length.sum() for each in found] == pytest.approx([400, 600], abs=0.1)


@pytest.mark.parametrize(("framework", "tag"), [("wbi2017", "Toets"), ("boi2023", "Faalanalyse")])
def test_gml_holds_the_verdicts_and_its_links_lead_somewhere(tmp_path, framework, tag):
    result = example(framework)
    files = result.export(tmp_path / "assembly.gml")
    for file, verdict in zip(files, result.trajectories.itertuples()):
        root = ElementTree.parse(file).getroot()
        assert [root.findtext(f".//{{*}}{name}") for name in ("naam", "categorie")] == [
            verdict.trajectory,
            verdict.category,
        ]
        attributes = [item for each in root.iter() for item in each.attrib.items()]
        ids = [value for key, value in attributes if key.endswith(("}id", "ID"))]
        assert {value for key, value in attributes if key.endswith(("href", "IDRef"))} < set(ids)
        assert len(set(ids)) == len(ids)
    piping = result.sections.query("track == 'STPH' and trajectory == 'example' and category not in ('NR', 'ND')")
    own = [each for each in ElementTree.parse(files[0]).findall(f".//{{*}}{tag}") if "_STPH_" in str(each.attrib)]
    written = [float(text) for each in own if (text := each.findtext(".//{*}faalkans"))]
    assert len(files) == 2 and written == pytest.approx(piping["section_probability"].tolist())


def test_a_provisional_assembly_is_not_written_as_a_complete_one(tmp_path):
    with pytest.raises(dijktoets.OutputError, match="that of T is not"):
        assess(stph=[WHOLE | SOIL]).export(tmp_path / "assembly.gml")
    assert list(tmp_path.iterdir()) == []

"""The example's tables, saved in the ways that people and spreadsheets do."""

import csv
import io
import random
import re
import zipfile

import numpy as np
import openpyxl
import pytest

import dijktoets
from dijktoets.plugin.formats import limits
from dijktoets.plugin.formats.layer import Unreadable
from dijktoets.plugin.formats.programs.configuration import read_configuration
from dijktoets.plugin.formats.readers import read_layer
from dijktoets.plugin.formats.table import header_keys, read_table
from dijktoets.plugin.problems import Problems
from dijktoets.plugin.study.layers import all_tables
from made_up_files import stix
from studies import EXAMPLE, SOIL, WHOLE, assess, causes, dike, only

SPECS = {spec.name: spec for spec in all_tables()}
TABLES = sorted(file.stem for file in EXAMPLE.glob("*.csv"))


def read(path, name):
    problems = Problems()
    table = read_table(read_layer(path, name, header_keys(SPECS[name])), SPECS[name], problems)
    problems.raise_errors()
    assert problems.warnings == [] and not table.faults
    return table


def retyped(name, rng):
    """Header and rows, each column in a way of its own."""
    header, *body = csv.reader(io.StringIO((EXAMPLE / f"{name}.csv").read_text("utf-8")))
    columns = {each.name: each for each in SPECS[name].all_columns}
    blank, found = rng.choice(["", "-", "n.v.t."]), []
    for own, *cells in zip(header, *body):
        column, unit = columns[own], columns[own].unit.split(" or ")[0]
        own = rng.choice([own, own.upper(), own.title().replace("_", " "), column.dutch or own])
        if column.name in ("start_m", "end_m", "chainage_m") and rng.random() < 0.5:
            unit, size = rng.choice([("km", 1000), ("hm", 100)])
            cells = [cell and f"{float(cell) / size:.12g}" for cell in cells]
            own = f"{column.name[:-2]} [{unit}]"
        elif unit and rng.random() < 0.5:
            own += rng.choice([" [{}]", " ({})"]).format(unit.replace("³", "3").replace("²", "2"))
        if column.kind == "flag":
            cells = [{"yes": rng.choice(["ja", "Ja", "WAAR"]), "no": "nee"}.get(cell, cell) for cell in cells]
        found.append([own, *(cell or blank for cell in cells)])
    return [list(row) for row in zip(*found)], [not columns[each].is_text for each in header]


def as_csv(rows, numeric, rng, path):
    delimiter = rng.choice(",;\t")
    if delimiter != "," and rng.random() < 0.7:
        rows[1:] = [[re.sub(r"(?<=\d)\.", ",", c) if n else c for c, n in zip(row, numeric)] for row in rows[1:]]
    empty = [""] * len(numeric)
    rows = [["Invoer beoordeling, versie 2 (privé)", *empty[1:]], empty] * rng.randint(0, 1) + rows
    rows.insert(len(rows) - 1, empty)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=rng.choice(["\n", "\r\n"])).writerows([*rows, empty, empty])
    path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return path


def as_workbook(rows, numeric, name, path):
    workbook = openpyxl.Workbook()
    workbook.active.title = name
    workbook.active.append(["Invoer beoordeling"])
    workbook.active.append(rows[0])
    for row in rows[1:]:
        workbook.active.append(
            [float(c) if n and re.fullmatch(r"-?\d[\d.e-]*", c) else c for c, n in zip(row, numeric)]
        )
    workbook.save(path)
    return path


@pytest.mark.parametrize("name", TABLES)
def test_every_way_of_saving_gives_the_clean_tables_values(tmp_path, name):
    clean = read(EXAMPLE / f"{name}.csv", name)
    for seed in range(12):
        rng = random.Random(f"{name} {seed}")
        rows, numeric = retyped(name, rng)
        if seed:
            file = as_csv(rows, numeric, rng, tmp_path / f"{name}.csv")
        else:
            file = as_workbook(rows, numeric, name, tmp_path / "study.xlsx")
        found = read(file, name)
        for column, values in clean.values.items():
            np.testing.assert_array_equal(found[column], values, f"{column}, seed {seed}")


def test_an_unknown_column_is_named_with_the_nearest():
    result = assess(stph=[WHOLE | SOIL | {"exit_levle": 1}])
    assert "did you mean exit_level?" in causes(result)


def test_a_header_in_another_unit_is_converted():
    soil = {name: value for name, value in SOIL.items() if name not in ("d70", "permeability")}
    converted = assess(stph=[WHOLE | soil | {"d70 [mm]": 0.25, "permeability (m/dag)": 43.2}])
    assert only(converted, "STPH").probability == pytest.approx(only(assess(stph=[WHOLE | SOIL]), "STPH").probability)


@pytest.mark.parametrize(
    ("limit", "what"), [("FILE_BYTES", "bytes"), ("ROWS", "rows"), ("COLUMNS", "columns"), ("FILES", "files")]
)
def test_past_a_limit_a_study_is_refused(tmp_path, monkeypatch, limit, what):
    dike().to_file(tmp_path / "trajectories.gpkg")
    (tmp_path / "stbi.csv").write_text("start_m,end_m,safety_factor\n0,500,1\n500,1000,1\n")
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(dijktoets.InputError, match=f"has more than 1 {what}"):
        dijktoets.assess(tmp_path)


def test_an_archive_that_swells_is_refused_unread(tmp_path, monkeypatch):
    with zipfile.ZipFile(stix(tmp_path / "a.stix"), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("filler", " " * 100_000)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 50_000)
    with pytest.raises(Unreadable, match="bytes when unpacked"):
        limits.check_file(tmp_path / "a.stix")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<configuratie>" + "<map>" * 100 + "</map>" * 100 + "</configuratie>", "levels of nesting"),
        ('<!DOCTYPE c [<!ENTITY a SYSTEM "beside.txt">]><configuratie>&a;</configuratie>', "document type"),
    ],
    ids=["nested", "entity"],
)
def test_xml_that_nests_deeply_or_names_a_file_is_refused(tmp_path, text, message):
    (tmp_path / "c.xml").write_text(text)
    with pytest.raises(Unreadable, match=message):
        read_configuration(tmp_path / "c.xml")


def test_a_map_file_that_leads_to_another_is_refused(tmp_path):
    (tmp_path / "study").mkdir()
    dike().to_file(tmp_path / "beside.gpkg")
    link = '<OGRVRTDataSource><OGRVRTLayer name="beside"><SrcDataSource relativeToVRT="1">../beside.gpkg'
    (tmp_path / "study" / "trajectories.geojson").write_text(link + "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>")
    with pytest.raises(dijktoets.InputError, match=r"is no \.geojson file"):
        dijktoets.assess(tmp_path / "study")

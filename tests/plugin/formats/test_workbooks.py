"""Cells that look blank to a reader of workbooks, and are not."""

import zipfile

import openpyxl
import pytest

import dijktoets
from dijktoets.plugin.formats.readers import read_layer
from dijktoets.plugin.problems import Problems
from dijktoets.plugin.study.reading import read_inputs
from studies import SOIL, assess, dike, halves, table


def workbook(folder, change, stored=None):
    """Column B has the spread. `stored` replaces what the file holds for the formula =B2."""
    path = folder / "stph.xlsx"
    rows = ({"section": name, "seepage_length_cov": 0.3, "location": None, **SOIL} for name in "AB")
    table(*rows).to_excel(path, sheet_name="stph", index=False)
    book = openpyxl.load_workbook(path)
    change(book.active)
    book.save(path)
    if stored is not None:
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name).decode() for name in archive.namelist()}
        start, _, rest = parts["xl/worksheets/sheet1.xml"].partition('<c r="B3"')
        parts["xl/worksheets/sheet1.xml"] = f'{start}<c r="B3"{stored}{rest[rest.index("</c>") :]}'
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
    return path


def put(cell, value):
    return lambda sheet: sheet.__setitem__(cell, value)


@pytest.mark.parametrize(
    ("change", "stored"), [(lambda sheet: sheet.merge_cells("B2:B3"), None), (put("B3", "=B2"), "><f>B2</f><v>0.3</v>")]
)
def test_a_merged_or_computed_spread_holds_in_both_rows(tmp_path, change, stored):
    first, second = assess(sections=halves(), stph=workbook(tmp_path, change, stored)).sections["probability"]
    assert first == second > 1e-3


@pytest.mark.parametrize(
    ("cell", "value", "stored", "cause"),
    [
        ("B3", "=B2", None, "column seepage_length_cov: is a formula without a stored value"),
        ("B3", "=B2", "><f>B2</f><v>0</v>", "column seepage_length_cov: is a formula without a stored value"),
        ("C3", "=A3", None, "column location: is a formula without a stored value"),
        ("B3", "#DIV/0!", None, "column seepage_length_cov: holds the error value #DIV/0!"),
        ("C3", "#N/A", None, "column location: holds the error value #N/A"),
    ],
)
def test_a_formula_without_a_value_costs_its_row_the_verdict(tmp_path, cell, value, stored, cause):
    result = assess(sections=halves(), stph=workbook(tmp_path, put(cell, value), stored))
    first, second = result.sections.itertuples()
    assert first.probability > 0 and second.category == "VIIv" and f"row 3, {cause}" in second.reason


def test_a_formula_that_gives_an_empty_text_is_a_blank(tmp_path):
    path = workbook(tmp_path, put("B3", "=B2"), ' t="str"><f>""</f><v></v>')
    assert assess(sections=halves(), stph=path).sections["probability"][1] == pytest.approx(1.37e-4, rel=0.01)


def test_merged_titles_and_headers_are_no_values(tmp_path):
    book = openpyxl.Workbook()
    for row in (["section", "Soil"], [None, "d70", "damping"], ["A", 1, 2], ["B", 3]):
        book.active.append(row)
    for area in ("A1:A2", "B1:C1", "B4:C4"):
        book.active.merge_cells(area)
    book.save(tmp_path / "a.xlsx")
    found = read_layer(tmp_path / "a.xlsx", "Sheet", {"section", "d70", "damping"}).attributes
    assert found.to_dict("list") == {"section": ["A", "B"], "d70": [1, 3], "damping": [2, 3]}


def test_a_second_source_of_one_layer_is_named(tmp_path):
    for name, length in (("first", 400), ("second", 30)):
        (tmp_path / name).mkdir()
        row = {"start_m": 0, "end_m": 1000, **SOIL, "seepage_length": length}
        table(row).to_csv(tmp_path / name / "stph.csv", index=False)
    problems = Problems()
    read_inputs([{"trajectories": dike()}, tmp_path / "first", tmp_path / "second"], problems)
    assert problems.messages() == ["stph (stph.csv): is not read, since that layer is given apart"]


def test_two_sheets_of_one_layer_are_named(tmp_path):
    dike().to_file(tmp_path / "trajectories.gpkg")
    workbook(tmp_path, lambda sheet: setattr(sheet.parent.copy_worksheet(sheet), "title", "ST PH"))
    with pytest.raises(dijktoets.InputError, match="is there twice: in stph and in ST PH"):
        dijktoets.assess(tmp_path)

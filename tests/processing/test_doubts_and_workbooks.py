"""Doubts on the map, in the atlas and in the dock's pages; and workbooks that come through QGIS."""

import shutil

import openpyxl
import pytest
from doubted import with_doubts
from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings, QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QSize

from dijktoets.plugin.gui.wording import heading
from dijktoets.plugin.results.legend import DOUBT_COLOUR
from dijktoets.plugin.results.result_file import ResultFile
from dijktoets.plugin.results.tables import Place
from dijktoets.processing.layout.layers import layers_of
from studies import ROOT, SOIL, dike, table
from toolbox import Feedback, run


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return with_doubts().write(tmp_path_factory.mktemp("doubts") / "result.gpkg")


def colours(layer, condition=""):
    layer.setSubsetString(condition)
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setOutputSize(QSize(200, 60))
    settings.setExtent(layer.extent().buffered(30))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return {image.pixelColor(x, y).getRgb()[:3] for x in range(200) for y in range(60)}


def legend_of(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


@pytest.mark.parametrize("name", ["sections_stph", "combined", "structures_htkw", "combined_structures"])
def test_a_doubt_shows_around_the_verdicts_colour(project, file, name):
    layer = QgsVectorLayer(f"{file}|layername={name}")
    assert "doubt: check the input" in legend_of(layer)
    assert {DOUBT_COLOUR, (0, 255, 0)} <= colours(layer, "doubt IS NOT NULL")
    assert DOUBT_COLOUR not in colours(layer, "doubt IS NULL")


def test_the_atlas_marks_doubts_and_takes_a_result_without_them(project, file, tmp_path):
    assert "doubt: check the input" in legend_of(layers_of(file, "wbi2017").combined)
    shutil.unpack_archive(ROOT / "tests" / "stored" / "format-1.zip", tmp_path)
    assert "doubt: check the input" not in legend_of(layers_of(tmp_path / "format-1.gpkg", "wbi2017").combined)


def test_the_docks_heading_has_the_doubt(project, file):
    tables = ResultFile(file).slice("T")
    places = Place("T", "STPH", "s0"), Place("T", "STPH", "s3")
    assert ["doubt" in heading("wbi2017", each, tables.verdict(each)) for each in places] == [True, False]


def study(folder, sheet):
    """A spread that is merged over two rows, in a workbook with a second sheet."""
    dike().to_file(folder / "line.gpkg")
    rows = ({"seepage_length_cov": 0.3, "start_m": at, "end_m": at + 500, "typo": 1, **SOIL} for at in (0, 500))
    table(*rows).to_excel(folder / "book.xlsx", sheet_name=sheet, index=False)
    book = openpyxl.load_workbook(folder / "book.xlsx")
    book.active.merge_cells("A2:A3")
    book.create_sheet("notes").append(["text"])
    book.save(folder / "book.xlsx")
    layers = {"TRAJECTORIES": str(folder / "line.gpkg"), "STPH": f"{folder / 'book.xlsx'}|layername={sheet}"}
    return {**layers, "OUTPUT": str(folder / "result.gpkg")}


def test_a_picked_sheet_keeps_its_merged_cells_and_the_log_ends_with_the_verdict(project, tmp_path):
    feedback = Feedback()
    feedback.warnings = feedback.notes
    output = run("stph", feedback, **study(tmp_path, "stph"))["OUTPUT"]
    first, second = ResultFile(tmp_path / output).slice("T").sections["track_part"]
    assert first == second > 0
    assert "typo" in feedback.notes[0] and feedback.notes[-1].startswith("T: ")


def test_merged_cells_that_qgis_would_read_are_refused(project, tmp_path):
    with pytest.raises(QgsProcessingException, match="row 2: has merged cells"):
        run("stph", **study(tmp_path, "Blad1"))


def test_an_error_value_that_qgis_reads_is_no_blank(project, tmp_path):
    parameters = study(tmp_path, "Blad1")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    book.active.unmerge_cells("A2:A3")
    book.active["A3"] = "#DIV/0!"
    book.save(tmp_path / "book.xlsx")
    first, second = ResultFile(tmp_path / run("stph", **parameters)["OUTPUT"]).slice("T").sections.itertuples()
    assert first.track_part > 0 and "holds the error value #DIV/0!" in second.reason

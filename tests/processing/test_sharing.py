"""The algorithms that take an assessment or check a study: comparison, report, atlas, export."""

import hashlib
import shutil
import zipfile
from xml.etree import ElementTree

import pytest
from qgis.core import Qgis, QgsApplication, QgsExpression, QgsLayoutExporter, QgsProcessingException, QgsVectorLayer

import dijktoets
from dijktoets.plugin.language import speaking
from dijktoets.processing.layout.atlas import scientific
from pages import in_chromium, pdf_pages, with_markup_in_every_name
from studies import EXAMPLE, SOIL, WHOLE, assess, dike, example, line, others_not_relevant
from toolbox import Feedback, column, run

ODD = "it's [% 1+1 %] <b>"


def stored(folder, name="result", framework="wbi2017", **layers):
    return str(assess(framework, **layers).write(folder / f"{name}.gpkg"))


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    """With a lower limit of 1/1000, 2e-3 is C. The second trajectory is sound as far as it is known."""
    lines = dike(line((0, 0), (1000, 0)), line((0, 5000), (8000, 5000)), trajectory=["16-1", ODD])
    failing = [{"track": "STPH", **WHOLE, "probability": 2e-3}, *others_not_relevant("STPH")]
    results = [{"trajectory": "16-1", **row} for row in failing]
    results.append({"trajectory": ODD, "track": "STPH", "start_m": 0, "end_m": 4000, "probability": 1e-9})
    return stored(tmp_path_factory.mktemp("two"), "[% 2+2 %]", "boi2023", trajectories=lines, results=results)


def test_a_comparison_is_a_styled_map_of_the_changes(project, tmp_path):
    def entered(name, *stretches):
        rows = [{"track": "STPH", "start_m": a, "end_m": b, "category": category} for a, b, category in stretches]
        return stored(tmp_path, name, results=rows)

    before = entered("2017", (0, 400, "IIv"), (400, 1000, "Vv"))
    after = entered("2023", (0, 250, "IIv"), (250, 700, "IIIv"))
    feedback, output = Feedback(), str(tmp_path / "change.gpkg")
    run("compare", feedback, BEFORE=before, AFTER=f"{after}|layername=combined", OUTPUT=output)
    changes = QgsVectorLayer(f"{output}|layername=combined")
    assert column(changes, "change") == ["same", "worse", "better", "lost"]
    assert "worse category" in [each.label() for each in changes.renderer().legendSymbolItems()]
    assert "worse category: 150 m; a verdict was lost: 300 m; better category: 300 m" in feedback.notes[0]
    with pytest.raises(QgsProcessingException, match="is an input"):
        run("compare", BEFORE=before, AFTER=after, OUTPUT=after)


def test_a_dialog_offers_the_assessments_on_the_map_but_a_script_must_name_one(project, two, tmp_path):
    later = shutil.copy(two, tmp_path / "later.gpkg")
    for file in (two, later):
        layer = project.addMapLayer(QgsVectorLayer(f"{file}|layername=steps"), False)
        project.layerTreeRoot().insertLayer(0, layer)
    compare = QgsApplication.processingRegistry().createAlgorithmById("dijktoets:compare")
    inputs = [compare.parameterDefinition(name) for name in ("BEFORE", "AFTER")]
    assert [(each.defaultValueForGui(), each.defaultValue()) for each in inputs] == [(two, None), (str(later), None)]


def test_the_examples_report_opens_in_chromium_without_network_or_console_messages(tmp_path):
    output = tmp_path / "report.html"
    page, console = in_chromium(dijktoets.write_report(example(), output, language="nl"))
    assert console == []
    assert {"Traject example", "Traject coast", "Grondslag van de beoordeling"} <= set(page.blocks)


def test_a_section_named_script_stays_text_in_chromium(project, tmp_path):
    output = tmp_path / "report.html"
    source = with_markup_in_every_name().write(tmp_path / "result.gpkg")
    run("report", INPUT=str(source), LANGUAGE="Nederlands", OUTPUT=str(output))
    page, console = in_chromium(output)
    assert console == [] and not {"script", "img"} & page.tags
    assert {"<script>", "Stappen van het maatgevende vak, <script>"} <= set(page.blocks)
    assert hashlib.sha256(source.read_bytes()).hexdigest() in page.blocks
    # Without the escapes the same checks do fail, and still nothing runs or is fetched.
    html = output.read_text(encoding="utf-8")
    output.write_text(html.replace("&lt;", "<").replace("&gt;", ">").replace("&#x27;", "'"), encoding="utf-8")
    page, console = in_chromium(output)
    assert {"script", "img"} <= page.tags
    assert console and all("Content Security Policy" in message for message in console)


def test_the_atlas_has_a_page_per_trajectory_with_its_own_verdict(project, two, tmp_path):
    run("atlas", INPUT=two, BACKGROUND=[str(EXAMPLE / "water.geojson")], OUTPUT=str(tmp_path / "maps.pdf"))
    first, second = pdf_pages(tmp_path / "maps.pdf")
    assert "Trajectory 16-1" in first and "C: fails the lower limit (final)" in first
    assert "Set by a probability of 1/500 per year, above the 1/1 000 that B allows (the lower limit), mostly" in first
    assert "STPH 2.00e-03 final" in first and "STPH 1.00e-09 provisional" in second
    assert f"Trajectory {ODD}" in second and "(provisional: can still get worse)" in second
    assert "km 0.5" in first and "km 7" in second and "km 7" not in first
    for page in (first, second):
        assert page.index("STBI") < page.index("AGK") < page.index("INN")
        assert "-III: over 10 times the lower limit" in page and "Source: [% 2+2 %].gpkg" in page
    assert not project.mapLayers() and not project.layoutManager().layouts()


def test_a_kept_layout_is_in_the_chosen_language_and_prints_again_from_the_saved_project(project, two, tmp_path):
    for _ in range(2):
        run("atlas", INPUT=two, TRAJECTORY=ODD, LANGUAGE=2, KEEP_LAYOUT=True, OUTPUT=str(tmp_path / "maps.pdf"))
    assert project.write(str(tmp_path / "kept.qgs")) and project.read(str(tmp_path / "kept.qgs"))
    layout, _ = project.layoutManager().printLayouts()
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    QgsLayoutExporter.exportToPdf(layout.atlas(), str(tmp_path / "again.pdf"), settings)
    for name in ("maps.pdf", "again.pdf"):
        (page,) = pdf_pages(tmp_path / name)
        assert f"Traject {ODD}" in page and "GR: nog geen oordeel" in page and "STPH 1.00e-09 voorlopig" in page
    bar, view = layout.itemById("scale bar"), layout.itemById("map")
    assert bar.linkedMap().uuid() == view.uuid() and 8000 < view.extent().width() < 12_000


def test_the_atlas_writes_probabilities_as_the_report_does(application):
    for probability in (1.0, 0.1, 0.09996, 9.994e-4, 9.996e-4, 1e-3, 1.234e-5, 5.678e-12, 3e-120):
        assert QgsExpression(scientific(f"{probability:e}")).evaluate() == f"{probability:.2e}"


@pytest.mark.parametrize(("name", "suffix"), [("report", "html"), ("atlas", "pdf")])
def test_a_run_that_fails_or_is_cancelled_leaves_an_earlier_output(project, two, tmp_path, name, suffix):
    output = tmp_path / f"earlier.{suffix}"
    output.write_text("earlier")
    cases = [
        (Feedback(cancel_from=0), {"INPUT": two}, "Cancelled"),
        (None, {"INPUT": two, "TRAJECTORY": "16-1; 16-9"}, "'16-9' is not a trajectory"),
        (None, {"INPUT": str(EXAMPLE / "water.geojson")}, r"water\.geojson"),
        (None, {"INPUT": str(tmp_path / "absent.gpkg")}, "does not exist"),
    ]
    for feedback, parameters, message in cases:
        with pytest.raises(QgsProcessingException, match=message) as raised:
            run(name, feedback, **parameters, OUTPUT=str(output))
        assert "Traceback" not in str(raised.value)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_export_for_riskeer_as_zip_and_gml(project, tmp_path):
    source = stored(tmp_path, results=[{"track": "STPH", **WHOLE, "probability": 2e-3}, *others_not_relevant("STPH")])
    feedback = Feedback()
    for name in ("riskeer.zip", "assembly.gml"):
        run("export", feedback, INPUT=source, OUTPUT=str(tmp_path / name))
    with zipfile.ZipFile(tmp_path / "riskeer.zip") as archive:
        assert {"T/referentielijn.shp", "T/vakindeling STPH.shp"} <= set(archive.namelist())
    assert ElementTree.parse(tmp_path / "assembly.gml").findtext(".//{*}categorie") == "C"
    assert feedback.notes == [f"Wrote {tmp_path / name}" for name in ("riskeer.zip", "assembly.gml")]


def test_a_provisional_assessment_gives_no_gml(project, two, tmp_path):
    with pytest.raises(QgsProcessingException, match="GML can only hold a complete assembly"):
        run("export", INPUT=two, OUTPUT=str(tmp_path / "assembly.gml"))
    assert not list(tmp_path.iterdir())


@pytest.fixture
def study(tmp_path):
    dike().to_file(tmp_path / "trajectories.gpkg", driver="GPKG")
    rows = [{"start_m": 0, "end_m": 400, **SOIL}, {"start_m": 400, "end_m": 1000, **SOIL, "d70": "fine"}]
    (tmp_path / "stph.csv").write_text("\n".join(",".join(map(str, row)) for row in (rows[0], *map(dict.values, rows))))
    return tmp_path


def test_checking_a_study_puts_each_problem_on_the_map(project, study):
    feedback = Feedback()
    (found,) = run("validate", feedback, DATA_FOLDER=str(study), OUTPUT="memory:").getFeatures()
    assert [found[name] for name in ("severity", "rows", "column")] == ["warning", "3", "d70"]
    assert found["cause"] == "'fine' is not a number" and found.geometry().asWkt(0) == "Point (155700 463000)"
    assert feedback.notes == ["Errors: 0. Warnings: 1."]


def test_checking_lists_what_would_stop_an_assessment_in_the_users_language(project, study):
    dike(signal_value=None).to_file(study / "trajectories.gpkg", driver="GPKG")
    with speaking("nl"):
        found = run("validate", DATA_FOLDER=str(study), OUTPUT="memory:")
    (error,) = (each for each in found.getFeatures() if each["severity"] == "error")
    assert error["column"] == "signal_value" and error["cause"].startswith("ontbreekt")

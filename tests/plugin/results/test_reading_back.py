"""What the dock shows and tries, without its window."""

import math
import re
import sqlite3
import zipfile
from contextlib import closing
from xml.etree import ElementTree

import pandas as pd
import pytest

import dijktoets
from dijktoets.plugin.analyses.what_if.save import keep
from dijktoets.plugin.analyses.what_if.stored_study import Refused, reopen
from dijktoets.plugin.analyses.what_if.trial import Change, Trial
from dijktoets.plugin.problems import OutputError
from dijktoets.plugin.progress import silent
from dijktoets.plugin.report.explaining import explained
from dijktoets.plugin.report.pictures.choosing import pictures_of
from dijktoets.plugin.report.strip import Span, strip_of
from dijktoets.plugin.results.ranking import contributions, missing
from dijktoets.plugin.results.result_file import Record, ResultFile, UnreadableResult
from dijktoets.plugin.results.tables import Place, text
from studies import ROOT, SAFE_SOIL, SOIL, SOIL_PROBABILITY, assess, dike, example, halves, layer, point, quietly, table

A = Place("T", "STPH", "A")


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    dike().to_file(folder / "trajectories.gpkg")
    halves().to_csv(folder / "sections.csv", index=False)
    rows = {"section": "A", **SOIL}, {"section": "B", **SAFE_SOIL, "d70": "fine"}
    table(*rows).to_csv(folder / "stph.csv", index=False)
    return folder, ResultFile(quietly(dijktoets.assess, folder).write(tmp_path_factory.mktemp("out") / "result.gpkg"))


def record_of(result, place):
    return result.record(place, result.slice(place.trajectory).verdict(place))


def trial_of(result, place=A):
    return Trial(reopen(result, silent), result.slice(place.trajectory), record_of(result, place))


def test_the_formulas_are_filled_in_with_the_values_worked_by_hand(stored):
    record = record_of(stored[1], A)
    shown = {each.step.quantity: each.worked for each in explained(record.steps, record.track_steps)}
    assert shown["head over the dike"].filled_in == "5 − 1"
    assert shown["safety factor, heave"].filled_in == "0.3 / (4 · 0.8 / 2)"
    assert record.verdict["probability"] == pytest.approx(SOIL_PROBABILITY, rel=0.01)


def test_a_formula_that_does_not_give_the_recorded_value_is_not_shown(stored):
    steps = record_of(stored[1], A).steps
    steps.loc[steps["quantity"] == "head over the dike", "value"] = 3.9
    assert {each.step.quantity: each.worked for each in explained(steps)}["head over the dike"] is None


def test_a_trial_can_mend_a_bad_cell(stored):
    trial = trial_of(stored[1], Place("T", "STPH", "B"))
    assert trial.stored.category == "VIIv"
    assert trial.outcome([Change("seepage_length", 60.0)]).category == "VIIv"
    mended = trial.outcome([Change("seepage_length", 60.0), Change("d70", SOIL["d70"])])
    assert mended.probability == pytest.approx(SOIL_PROBABILITY, rel=0.01)


@pytest.mark.parametrize("cell", ["-1", "long", "inf", "1e99"])
def test_a_value_that_the_study_would_refuse_cannot_be_tried(stored, cell):
    with pytest.raises(Refused):
        trial_of(stored[1]).parse("seepage_length", cell)


def test_a_study_that_has_changed_since_cannot_be_tried(stored):
    file = stored[0] / "stph.csv"
    before = file.read_bytes()
    file.write_bytes(before.replace(b"60.0", b"61.0"))
    try:
        with pytest.raises(Refused, match=r"Changed since this assessment: stph"):
            reopen(stored[1], silent)
    finally:
        file.write_bytes(before)


def test_keeping_leaves_the_inputs_and_a_bad_cell_stays_bad(stored, tmp_path):
    (folder, result), changes = stored, [Change("seepage_length", 400.0)]
    before = {file: file.read_bytes() for file in (result.path, *folder.iterdir())}
    for target in (result.path, folder / "trajectories.gpkg"):
        with pytest.raises(OutputError):
            keep(result, trial_of(result), changes, target, silent)
    kept = keep(result, trial_of(result), changes, tmp_path / "kept.gpkg", silent)
    assert kept.sections.loc[kept.sections["track"] == "STPH", "category"].tolist() == ["Iv", "VIIv"]
    assert {file: file.read_bytes() for file in (result.path, *folder.iterdir())} == before
    assert trial_of(ResultFile(tmp_path / "kept.gpkg")).stored.category == "Iv"


def test_files_that_are_no_assessment_say_so(stored, tmp_path):
    (tmp_path / "text.gpkg").write_text("not a database")
    (tmp_path / "newer.gpkg").write_bytes(stored[1].path.read_bytes())
    with closing(sqlite3.connect(tmp_path / "newer.gpkg")) as database, database:
        database.execute("UPDATE dijktoets SET value = '99' WHERE key = 'format_version'")
    for file, cause in (
        (tmp_path / "text.gpkg", "cannot be read"),
        (tmp_path / "absent.gpkg", "cannot be read"),
        (tmp_path / "newer.gpkg", "newer format"),
        (stored[0] / "trajectories.gpkg", "not an assessment"),
    ):
        with pytest.raises(UnreadableResult, match=cause):
            ResultFile(file)


def test_a_result_of_the_first_format_can_be_inspected(tmp_path):
    zipfile.ZipFile(ROOT / "tests" / "stored" / "format-1.zip").extractall(tmp_path)
    result = next(ResultFile(file) for file in tmp_path.rglob("*.gpkg"))
    tables = result.slice(result.trajectories[0][0])
    first = contributions(tables, tables.name).dropna(subset=["section"]).iloc[0]
    assert len(record_of(result, Place(tables.name, first["track"], first["section"])).steps) > 0
    assert first["track"] in [band.track for band in strip_of(tables, tables.name).bands]


def test_contributions_follow_the_probabilities_that_were_entered():
    entered = [("STPH", "A", 1e-4), ("STPH", "B", 3e-4), ("GEKB", "A", 6e-4), ("GEKB", "B", 0)]
    rows = [{"track": track, "section": section, "probability": chance} for track, section, chance in entered]
    ranked = contributions(assess("boi2023", sections=halves(), results=rows), "T")
    assert list(zip(ranked["track"], ranked["section"])) == [("GEKB", "A"), ("STPH", "B"), ("STPH", "A")]
    assert ranked["share"].tolist() == pytest.approx([0.6, 0.3, 0.1], rel=1e-3)
    assert ranked["added"].tolist() == pytest.approx([6e-4, 3e-4, 1e-4], rel=1e-3)


def test_what_is_missing_names_open_sections_and_tracks_without_data(stored):
    lacking = missing(stored[1].slice("T"), "T").set_index("track")
    assert (len(lacking), lacking.loc["STPH", "section"]) == (26, "B")
    assert "d70" in lacking.loc["STPH", "reason"]
    assert pd.isna(lacking.loc["GEKB", "section"])
    assert missing(example(), "example").empty


def test_the_chart_is_not_green_beside_an_open_track():
    results = [{"track": "GEKB", "category": "Iv"}, {"track": "STPH", "section": "A", "category": "Iv"}]
    combined = strip_of(assess(sections=halves(), results=results), "T").bands[0]
    assert [(cell.category, cell.provisional) for cell in combined.stretches] == [("Iv", True), ("VIIv", True)]


@pytest.mark.parametrize("width", range(380, 1400, 170))
def test_no_structure_hides_part_of_a_category(width):
    """Without its first stroke, IIv reads as Iv."""
    strip = strip_of(example(), "example")
    span, band = Span(0, strip.length, width), strip.bands[0]
    texts = ElementTree.fromstring(strip.svg(span)).iterfind("{*}text")
    labels = [each for each in texts if band.top < float(each.get("y")) < band.top + band.height]
    labels = [each for each in labels if re.fullmatch("[IVv]+", each.text)]
    assert labels
    for label in labels:
        nearest = min(math.fabs(float(label.get("x")) - span.x(cell.start)) for cell in band.structures)
        assert nearest >= 7 + 1.5 * len(label.text)  # half a diamond, and half the narrowest letters


def test_a_short_failing_section_and_a_crowded_structure_stay_in_sight():
    ends = [0, 500, 500.5, 1000]
    sections = [{"section": name, "start_m": a, "end_m": b} for name, a, b in zip("ABC", ends, ends[1:])]
    structures = layer([point(200), point(201)], structure=["weak", "sound"])
    results = [{"track": "GEKB", "section": name, "category": "VIv" if name == "B" else "Iv"} for name in "ABC"]
    results += [{"track": "PKW", "structure": name, "category": c} for name, c in (("weak", "VIv"), ("sound", "Iv"))]
    strip = strip_of(assess(sections=sections, structures=structures, results=results), "T")
    picture, red, green = ElementTree.fromstring(strip.svg(Span(0, 1000, 400))), "#ff0000", "#00ff00"
    band = next(each for each in strip.bands if each.track == "GEKB")
    boxes = [each for each in picture.iterfind("{*}rect") if float(each.get("y")) == band.top]
    assert [each.get("fill") for each in boxes] == [green, green, red]
    assert float(boxes[-1].get("width")) >= 1
    assert [each.get("fill") for each in picture.iterfind("{*}polygon")][-2:] == [green, red]


def test_the_piping_picture_has_the_cover_the_aquifer_and_the_path(stored):
    picture = pictures_of(record_of(stored[1], A), "")[0].svg(500, 220)
    assert f"cover layer {SOIL['cover_thickness']:.2f} m" in picture
    assert f"aquifer {SOIL['aquifer_thickness']:.1f} m" in picture
    assert f"seepage path {SOIL['seepage_length']:.1f} m" in picture


def test_a_slip_surface_has_its_soil_layers_and_an_older_one_does_without():
    result = example()
    slip = result.slip_surfaces.head(1)
    place, name = Place(*slip.iloc[0][["trajectory", "track", "section"]]), text(slip["cross_section"].iloc[0])

    steps = result.steps[(result.steps["track"] == place.track) & (result.steps["section"] == place.section)]

    def picture(slips):
        none = pd.DataFrame()
        record = Record(result.framework, place, None, steps, none, none, slips, none, none)
        return pictures_of(record, name)[0].svg(500, 220)

    assert ">dike clay<" in picture(slip) and ">floodplain clay<" in picture(slip)
    assert "clay" not in picture(slip.drop(columns="layers"))

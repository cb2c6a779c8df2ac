"""The HTML report. tests/processing/test_sharing.py opens it in a browser."""

import pytest

import dijktoets
from pages import Page, with_markup_in_every_name
from studies import SAFE_SOIL, SOIL, WHOLE, assess, dike, example, halves, line, others_not_relevant


def report(assessment, folder, **options):
    return Page(dijktoets.write_report(assessment, folder / "report.html", **options).read_text(encoding="utf-8"))


def test_it_has_the_verdict_the_governing_steps_and_the_hashes(tmp_path):
    """The worked soil fails at 1.37e-4: between the requirement, 0.24/1000/2.33, and the lower limit, so IVv."""
    rows = [{"section": "A", **SAFE_SOIL}, {"section": "B", **SOIL}]
    result = assess(sections=halves(), stph=rows, results=others_not_relevant("STPH"))
    page = report(result, tmp_path)
    assert ["B", "500–1000", "IVv", "1.37e-04"] in [row[:4] for row in page.rows]
    assert "Steps of the governing section, B" in page.blocks
    assert ["seepage_length L", "60\N{NO-BREAK SPACE}m"] in [row[1:3] for row in page.rows]
    assert ["STPH", "share of the failure budget", "0.24", "default", "1"] in page.rows
    assert set(result.inputs["sha256"]) <= set(page.blocks)
    assert {"Map of T", "Strip chart of T", f"Dijktoets {dijktoets.__version__}"} <= set(page.blocks)
    assert page.rows[1][2] == "final" and "Still needed for a final verdict" not in page.blocks


@pytest.mark.parametrize(("framework", "no_verdict"), [("wbi2017", "VIIv"), ("boi2023", "GR")])
def test_a_good_letter_from_part_of_the_data_says_what_it_waits_for(tmp_path, framework, no_verdict):
    rows = [{"section": "A", **SAFE_SOIL}, {"section": "B", **SAFE_SOIL, "d70": None}]
    safe = [{"track": "STBI", "start_m": 0, "end_m": 1000, "probability": 1e-12}]
    page = report(assess(framework, sections=halves(), stph=rows, results=safe), tmp_path)
    assert page.rows[1][1].startswith("A+ amply meets the signal value") and page.rows[1][2] == "provisional"
    assert "This verdict is provisional" in page.text and "Tracks without any data: STBU, STMI" in page.text
    (waiting,) = (row for row in page.rows if row[:3] == ["STPH", "B", "500–1000"])
    assert "row 2, column d70: is blank" in waiting[3]
    on_the_map = page.blocks[page.blocks.index("Map of T") : page.blocks.index("Strip chart of T")]
    assert no_verdict in on_the_map  # and not only the green of STBI


def test_a_letter_that_a_track_of_group_3_sets_is_explained(tmp_path):
    results = [{"track": "STPH", **WHOLE, "probability": 1e-9}, {"track": "GEBU", **WHOLE, "category": "Vv"}]
    page = report(assess(results=[*results, {"track": "ZST", **WHOLE, "category": "IIv"}]), tmp_path)
    assert page.rows[1][1].startswith("C fails the lower limit") and page.rows[1][1].endswith("set by GEBU (Vt)")
    assert "which count by category, is Vt: GEBU." in page.text


def test_a_study_without_data_has_no_letter(tmp_path):
    name, verdict, status = report(assess(), tmp_path).rows[1][:3]
    assert (name, status) == ("T", "provisional") and verdict.startswith("NGO no verdict yet")


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_the_examples_report_needs_no_other_file_and_its_links_lead_somewhere(tmp_path, framework):
    page = report(example(framework), tmp_path)
    targets = {value for name, value in page.attributes if name in ("href", "src")} - {"data:,"}
    assert len(targets) > 20 and targets <= {f"#{value}" for name, value in page.attributes if name == "id"}
    assert {"Trajectory example", "Trajectory coast", "Fault tree", "Influence factors"} <= set(page.blocks)
    assert not {"nan", "None", "inf", "<NA>"} & set(page.text.split())


@pytest.mark.parametrize("language", ["en", "nl"])
def test_names_stay_text(tmp_path, language):
    page = report(with_markup_in_every_name(), tmp_path, language=language)
    assert not {"script", "img"} & page.tags
    assert {"<script>", '"><img src=x>', "</svg><img src=x>"} <= set(page.blocks)


def test_a_choice_of_trajectories(tmp_path):
    two = assess(trajectories=dike(line((0, 0), (1000, 0)), line((0, 500), (800, 500)), trajectory=["16-1", "16-2"]))
    page = report(two, tmp_path, trajectories="16-2")
    assert "16-1" not in page.text and "not in this report: 1." in page.text
    earlier = (tmp_path / "report.html").read_bytes()
    with pytest.raises(dijktoets.InputError, match="'16-3' is not a trajectory"):
        report(two, tmp_path, trajectories=["16-1", "16-3"])
    with pytest.raises(dijktoets.InputError, match="must be en or nl, not 'fy'"):
        report(two, tmp_path, language="fy")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [earlier]

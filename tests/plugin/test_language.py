"""Dutch. `tools/untranslated.py` lists what is missing, as JSON to fill in."""

import json
import re
import runpy
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import pytest

import dijktoets
from dijktoets.plugin.language import CATALOGUES, catalogue, speaking, tr, tr_message
from dijktoets.plugin.results import legend
from pages import Page
from studies import EXAMPLE, ROOT, SOIL, WHOLE, assess, example

ENGLISH = re.compile(r"\b(the|and|with|for|from|not|this|has|no|by|at|year|row|verdict|probability|section)\b", re.I)


@pytest.fixture(scope="module")
def tool():
    return runpy.run_path(str(ROOT / "tools" / "untranslated.py"))


def test_every_text_in_the_source_has_a_translation(tool):
    assert tool["missing_in_source"]() == {}


def test_the_search_finds_marked_texts_and_messages(tool):
    source = 'tr("Crest"); warn(f"has {n} odd rows"); raise ValueError("never shown"); table["start_m"]'
    assert tool["texts_in"](source) == ["Crest", "has {0} odd rows"]


@pytest.mark.parametrize("framework", ["wbi2017", "boi2023"])
def test_every_reason_and_step_of_the_example_has_a_translation(tool, framework):
    assert tool["missing_in_result"](example(framework)) == []


def test_the_dutch_report_has_no_english_but_the_users_own_words(tmp_path):
    def texts(language):
        file = dijktoets.write_report(example(), tmp_path / "report.html", language=language)
        html = re.sub("<sub>.*?</sub>", "", file.read_text(encoding="utf-8"))  # symbols are the same in both
        return {" ".join(block.split()) for block in Page(html).blocks if re.search(r"\b[a-z]{4}", block)}

    english, dutch = texts("en"), texts("nl")
    study = "".join(file.read_text("utf-8") for file in EXAMPLE.iterdir() if file.suffix in (".csv", ".geojson"))
    study += example().inputs.to_csv() + " ".join(catalogue("nl").values())
    untranslated = [text for text in english & dutch if any(n not in study for n in text.partition(":")[0].split(", "))]
    assert len(dutch) > 500 and untranslated == []
    assert [text for text in dutch if ENGLISH.search(re.sub("under the floor|along the side", "", text))] == []


def test_a_translation_keeps_its_places_and_markup():
    def skeleton(text):
        return set(re.findall(r"\{(\w+)", text)), sorted(re.findall(r"</?\w+>", text))

    assert [
        source for source, dutch in catalogue("nl").items() if not dutch or skeleton(source) != skeleton(dutch)
    ] == []


def test_no_text_has_two_translations():
    found = defaultdict(set)
    for file in (CATALOGUES / "nl").glob("*.json"):
        for source, dutch in json.loads(file.read_text(encoding="utf-8")).items():
            found[source].add(dutch)
    assert {source: each for source, each in found.items() if len(each) > 1} == {}


def test_the_legend_has_the_words_of_table_2_3():
    printed = {
        "Iv": "voldoet ruim aan de signaleringswaarde",
        "IIv": "voldoet aan de signaleringswaarde",
        "IIIv": "voldoet aan de ondergrens en mogelijk aan de signaleringswaarde",
        "IVv": "voldoet mogelijk aan de ondergrens of aan de signaleringswaarde",
        "Vv": "voldoet niet aan de ondergrens",
        "VIv": "voldoet ruim niet aan de ondergrens",
        "VIIv": "nog geen oordeel",
    }
    with speaking("nl_BE"):
        labels = {each.value: each.label for each in legend.track_style("wbi2017", "line").entries}
    for category, words in printed.items():
        assert f"{category}: {words}".startswith(labels[category]) and len(labels[category].split()) > 3


def test_a_message_is_translated_around_the_users_own_words():
    result = assess(stph=[WHOLE | SOIL | {"d70": "no data"}])
    with speaking("nl"):
        assert tr_message(result.sections["reason"][0]) == "stph, rij 1, kolom d70: 'no data' is geen getal"
        for foreign in ("unexpected end of file", "cannot open file with GDAL"):
            assert tr_message(foreign) == foreign


def test_what_is_stored_does_not_depend_on_the_language():
    study = {"stph": [WHOLE | SOIL], "stbi": [WHOLE | {"safety_factor": "x"}]}
    english = assess(**study)
    with speaking("nl"):
        dutch = assess(**study)
    for name in ("sections", "tracks", "steps", "problems"):
        assert getattr(dutch, name).to_csv() == getattr(english, name).to_csv()


def test_one_reports_language_is_not_that_of_other_threads_and_an_unknown_one_is_english():
    with speaking("nl"), ThreadPoolExecutor(1) as other:
        assert (tr("final"), other.submit(tr, "final").result()) == ("definitief", "final")
        with speaking("de"):
            assert tr("final") == "final"

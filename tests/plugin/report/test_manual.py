import re
import runpy
import zipfile
from html.parser import HTMLParser

import pytest

from dijktoets.plugin.formats.markdown import to_html
from dijktoets.plugin.report.manual import entrance, page_of, write_manual
from dijktoets.plugin.tracks.registry import BY_CODE, TRACKS
from studies import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Outline(HTMLParser):
    """Tags, targets and words. Paragraphs within a list are a matter of spacing."""

    def __init__(self, text):
        super().__init__()
        self.found, self._depth = [], 0
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self._depth += tag == "li"
        if tag != "p" or not self._depth:
            self.found.append((tag, dict(attributes).get("href") or dict(attributes).get("src")))

    def handle_endtag(self, tag):
        self._depth -= tag == "li"

    def handle_data(self, data):
        self.found += data.split()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_reads_as_markdown_it_reads_it(page):
    peer, text = pytest.importorskip("markdown_it").MarkdownIt().enable("table"), page.read_text(encoding="utf-8")
    assert Outline(to_html(text, str)).found == Outline(peer.render(text)).found


def test_every_link_and_picture_is_there_offline(tmp_path):
    write_manual(tmp_path)
    pages = {file.name: file.read_text(encoding="utf-8") for file in tmp_path.glob("*.html")}
    targets = {(name, each) for name in pages for each in re.findall(r'(?:href|src)="(?!http)([^"]*)"', pages[name])}
    assert len(pages) == len(PAGES) and ("README.html", "example.png") in targets
    for name, target in targets:
        file, _, heading = target.partition("#")
        assert target and (tmp_path / (file or name)).is_file(), (name, target)
        assert not heading or f'id="{heading}"' in pages[file or name], (name, target)


def test_an_old_page_is_replaced(tmp_path):
    (tmp_path / "geometry.html").write_text("of an earlier version")
    write_manual(tmp_path)
    assert "<h1" in entrance(tmp_path, "geometry.md").read_text(encoding="utf-8")


def test_every_track_has_a_heading_of_its_own():
    assert page_of(BY_CODE["STPH"]) == "soil-tracks.md#stph-piping-chapter-7"
    assert [track.code for track in TRACKS if "chapter" not in page_of(track)] == []


def test_the_zip_carries_the_manual(tmp_path):
    names = zipfile.ZipFile(runpy.run_path(str(ROOT / "tools" / "build_zip.py"))["build_zip"](tmp_path)).namelist()
    assert {f"dijktoets/docs/{file.name}" for file in (ROOT / "docs").iterdir() if file.is_file()} <= set(names)

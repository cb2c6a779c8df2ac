"""Reading a report as its user does."""

import re
import shutil
import subprocess
import unicodedata
from html.parser import HTMLParser

import pytest

from studies import SOIL, assess, dike, layer, line, point

SCRIPT = "<script>console.error('ran')</script>"
_BLOCKS = {"h1", "h2", "h3", "h4", "p", "li", "td", "th", "text", "figcaption", "title"}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.blocks, self.rows, self._open = set(), [], [], [], False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        if tag == "tr":
            self.rows.append([])
        if tag in _BLOCKS:
            self.blocks.append("")
            self._open = True

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.rows[-1].append(self.blocks[-1])
        self._open = self._open and tag not in _BLOCKS

    def handle_data(self, data):
        if self._open:
            self.blocks[-1] += data

    @property
    def text(self):
        return "\n".join(self.blocks)


def with_markup_in_every_name():
    soil = {**SOIL, "scenario": SCRIPT, "weight": 1}
    return assess(
        trajectories=dike(line((0, 0), (1000, 0)), trajectory=f"T{SCRIPT}"),
        sections=[
            {"section": "<script>", "start_m": 0, "end_m": 500},
            {"section": '"><img src=x>', "start_m": 500, "end_m": 1000},
        ],
        structures=layer([point(700)], structure="</svg><img src=x>"),
        stph=[{"section": "<script>", **soil}, {"section": '"><img src=x>', **soil, "d70": SCRIPT}],
        results=[{"track": "BSKW", "structure": "</svg><img src=x>", "probability": 1e-3}],
    )


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def in_chromium(file):
    """The page as the browser built it, and what it wrote to the console. No host can be reached."""
    offline = ("--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking")
    options = ("--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--enable-logging=stderr")
    profile = f"--user-data-dir={file.parent / 'browser'}"
    command = [program("chromium"), *offline, *options, profile, "--dump-dom", file.as_uri()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    return Page(done.stdout), re.findall(r":CONSOLE[^\]]*\] (.*)", done.stderr)


def pdf_pages(file):
    """The text of each page, with single spaces and no ligatures."""
    text = subprocess.check_output([program("pdftotext"), "-layout", file, "-"], encoding="utf-8")
    return [" ".join(page.split()) for page in unicodedata.normalize("NFKC", text).split("\f")[:-1]]

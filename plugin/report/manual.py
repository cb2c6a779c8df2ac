"""The manual as web pages that need no network, made from the Markdown that the plugin carries."""

from __future__ import annotations

import html
import re
from functools import cache
from pathlib import Path

from ..environment import ROOT
from ..formats.markdown import anchor, headings, to_html
from ..tracks.declaration import Track

FRONT_PAGE = "README.md"
_DOCS = ROOT / "docs"
_HEAD = '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'


def page_of(track: Track) -> str:
    """The part of the manual whose heading names the track, else its inputs."""
    for page, heading in _headings():
        if track.code in re.findall(r"\w+", heading):
            return f"{page}#{anchor(heading)}"
    return f"inputs.md#{track.table}"


def write_manual(folder: Path) -> None:
    """Leaves alone the files that are current."""
    style = (ROOT / "resources" / "templates" / "manual.css").read_text(encoding="utf-8")
    for source in _pages():
        text = source.read_text(encoding="utf-8")
        title = html.escape(next(iter(headings(text)), source.stem))
        page = (
            f"{_HEAD}<title>{title}</title><style>{style}</style></head>\n"
            f'<body><nav><a href="{_link(FRONT_PAGE)}#manual">Dijktoets manual</a></nav>\n'
            f"{to_html(text, _link)}\n</body></html>\n"
        )
        _write(folder / f"{source.stem}.html", page.encode())
    for picture in _DOCS.glob("*.png"):
        _write(folder / picture.name, picture.read_bytes())


def entrance(folder: Path, page: str) -> Path:
    """The file that opens `name.md#heading`. Windows drops a file address's #, so a small page leads on to it."""
    name, _, heading = page.partition("#")
    if not heading:
        return folder / f"{Path(name).stem}.html"
    target, file = html.escape(_link(page) or ""), folder / f"{Path(name).stem}.{heading}.html"
    forward = f'<meta http-equiv="refresh" content="0; url={target}"></head><body><a href="{target}">{target}</a>'
    _write(file, f"{_HEAD}{forward}</body></html>\n".encode())
    return file


def _pages() -> list[Path]:
    return [ROOT / FRONT_PAGE, *sorted(_DOCS.glob("*.md"))]


@cache
def _headings() -> list[tuple[str, str]]:
    return [(page.name, each) for page in _pages() for each in headings(page.read_text(encoding="utf-8"))]


def _link(target: str) -> str | None:
    """Pages and pictures lie side by side. Source files are no part of the manual."""
    if target.startswith(("http://", "https://", "#")):
        return target
    path, mark, heading = target.partition("#")
    file = Path(path)
    return {".md": f"{file.stem}.html{mark}{heading}", ".png": file.name}.get(file.suffix)


def _write(file: Path, content: bytes) -> None:
    if not file.is_file() or file.read_bytes() != content:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)

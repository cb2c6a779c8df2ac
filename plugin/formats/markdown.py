"""The Markdown of the manual, as HTML.

QGIS brings no library for this, and Qt's reader drops code marks and anchors.
A test compares every page with markdown-it's.
"""

from __future__ import annotations

import html
import re
import textwrap
from collections.abc import Callable, Iterator
from typing import Optional

Link = Callable[[str], Optional[str]]
"""Where a link's target leads; None leaves its text without a link."""

_HEADING = re.compile(r"(#{1,6}) (.+)")
_ITEM = re.compile(r"(?:-|\d+\.) ")
_INLINE = re.compile(
    r"\\(?P<escaped>[^\w\s])|`(?P<code>[^`]+)`|(?P<picture>!?)\[(?P<text>[^\[\]]+)\]\((?P<target>[^)\s]+)\)"
    r"|\*\*(?P<strong>\S.*?)\*\*|\*(?P<em>[^\s*](?:[^*]*[^\s*])?)\*",
    re.DOTALL,
)


def anchor(heading: str) -> str:
    """As GitHub makes it, so that one link serves both."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def headings(text: str) -> list[str]:
    return [found[2] for block in _blocks(text) if (found := _HEADING.fullmatch(block[0]))]


def to_html(text: str, link: Link) -> str:
    return "\n".join(_block(lines, link) for lines in _blocks(text))


def _blocks(text: str) -> Iterator[list[str]]:
    lines, at = text.splitlines(), 0
    while at < len(lines):
        start, at = at, at + 1
        if lines[start].strip():
            while at < len(lines) and _goes_on(lines, start, at):
                at += 1
            yield lines[start:at]


def _goes_on(lines: list[str], start: int, at: int) -> bool:
    first, line = lines[start], lines[at]
    if first.startswith("```"):
        return at == start + 1 or lines[at - 1] != "```"
    if _ITEM.match(first) and not line:
        following = lines[at + 1] if at + 1 < len(lines) else ""
        return following.startswith(" ") or bool(_ITEM.match(following) and (following[0] == "-") == (first[0] == "-"))
    opens_list = line.startswith(("- ", "1. ")) and not _ITEM.match(first)
    return bool(line.strip()) and not (opens_list or line.startswith("```") or _HEADING.fullmatch(first))


def _block(lines: list[str], link: Link) -> str:
    if lines[0].startswith(("```", "    ")):
        code = textwrap.dedent("\n".join(lines[1:-1] if lines[0].startswith("```") else lines))
        return f"<pre><code>{html.escape(code)}</code></pre>"
    if found := _HEADING.fullmatch(lines[0]):
        tag = f"h{len(found[1])}"
        return f'<{tag} id="{anchor(found[2])}">{_inline(found[2], link)}</{tag}>'
    if lines[0].startswith("|"):
        rows = "\n".join(_row(line, "td", link) for line in lines[2:])
        return f"<table><thead>{_row(lines[0], 'th', link)}</thead><tbody>{rows}</tbody></table>"
    text = "\n".join(lines)
    if _ITEM.match(text):
        tag = "ul" if text[0] == "-" else "ol"
        items = (item.partition("\n") for item in re.split(f"(?m)^{_ITEM.pattern}", text)[1:])
        bodies = (to_html(f"{first}\n{textwrap.dedent(rest)}", link) for first, _, rest in items)
        return f"<{tag}>{''.join(f'<li>{body}</li>' for body in bodies)}</{tag}>"
    return f"<p>{_inline(text, link)}</p>"


def _row(line: str, tag: str, link: Link) -> str:
    cells = (cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line.strip())[1:-1])
    return f"<tr>{''.join(f'<{tag}>{_inline(cell, link)}</{tag}>' for cell in cells)}</tr>"


def _inline(text: str, link: Link) -> str:
    parts, at = [], 0
    for found in _INLINE.finditer(text):
        parts += [html.escape(text[at : found.start()]), _span(found, link)]
        at = found.end()
    return "".join(parts) + html.escape(text[at:])


def _span(found: re.Match[str], link: Link) -> str:
    if found["escaped"]:
        return html.escape(found["escaped"])
    if found["code"]:
        return f"<code>{html.escape(found['code'])}</code>"
    if found["picture"]:
        return f'<img src="{html.escape(link(found["target"]) or "")}" alt="{html.escape(found["text"])}">'
    if found["target"]:
        text, target = _inline(found["text"], link), link(found["target"])
        return text if target is None else f'<a href="{html.escape(target)}">{text}</a>'
    tag = "strong" if found["strong"] else "em"
    return f"<{tag}>{_inline(found[tag], link)}</{tag}>"

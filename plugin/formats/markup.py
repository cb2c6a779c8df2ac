"""Reading XML without document types or entities, which could swell a file or lead to another."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from . import limits
from .layer import Unreadable


class Node(NamedTuple):
    tag: str
    attributes: dict[str, str]
    row: int
    children: list[Node]
    pieces: list[str]

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()


def read_xml(path: Path) -> Node:
    limits.at_most(path.stat().st_size, limits.DOCUMENT_BYTES, "bytes")
    parser, open_nodes = expat.ParserCreate(), [Node("", {}, 0, [], [])]

    def start(tag: str, attributes: dict[str, str]) -> None:
        limits.at_most(len(open_nodes), limits.NESTING, "levels of nesting")
        open_nodes.append(Node(tag, attributes, parser.CurrentLineNumber, [], []))
        open_nodes[-2].children.append(open_nodes[-1])

    def refuse(*_: object) -> None:
        raise Unreadable("has a document type, which is not read", parser.CurrentLineNumber)

    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
    parser.EndElementHandler = lambda _: open_nodes.pop()
    parser.CharacterDataHandler = lambda text: open_nodes[-1].pieces.append(text)
    try:
        parser.Parse(path.read_bytes(), True)
    except expat.ExpatError as error:
        raise Unreadable(f"is not sound XML: {expat.ErrorString(error.code)}", error.lineno) from error
    return open_nodes[0].children[0]

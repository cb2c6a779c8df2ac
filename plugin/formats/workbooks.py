"""The cells of a worksheet that look blank to a reader and are not: merged cells, and formulas never computed."""

from __future__ import annotations

import bisect
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from .cells import UNCOMPUTED
from .layer import Unreadable
from .sheets import Lines

_WORTH_PARSING = re.compile(rb"<(\w+:)?(f|mergeCell)[\s>/]|\0")
_CELL = re.compile(r"\$?([A-Z]+)\$?(\d+)")


class Area(NamedTuple):
    """Counted from 1, with both ends."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, reference: str) -> Area:
        corners = [(int(row), _column_number(letters)) for letters, row in _CELL.findall(reference.upper())]
        return cls(*corners[0], *corners[-1])


@dataclass
class FalseBlanks:
    merged: list[Area] = field(default_factory=list)
    uncomputed: list[Area] = field(default_factory=list)

    def with_formulas(self, rows: Iterable[Sequence[Any]]) -> Iterator[tuple[int, Sequence[Any]]]:
        """The sheet's numbered rows, with a mark in each cell whose formula has no value."""
        waiting, active = sorted(self.uncomputed, reverse=True), list[Area]()
        for number, cells in enumerate(rows, 1):
            while waiting and waiting[-1].top <= number:
                active.append(waiting.pop())
            active = [area for area in active if area.bottom >= number]
            for area in active:
                cells = _filled(cells, area.left, area.right, UNCOMPUTED)
            yield number, cells

    def with_merged(self, lines: Lines, everything: Lines) -> Lines:
        """`lines` start with the header. A merged name stays that of one column, and is no value in the rows below."""
        lines, numbers, by_number = list(lines), [number for number, _ in lines], dict(everything)
        for area in self.merged:
            value = next(iter(by_number.get(area.top, ())[area.left - 1 : area.left]), None)
            first, last = bisect.bisect_left(numbers, area.top), bisect.bisect_right(numbers, area.bottom)
            right = area.left if first == 0 else min(area.right, max(area.left, len(lines[0][1])))
            for index in range(first, min(last, 1) if first == 0 else last):
                lines[index] = numbers[index], _filled(lines[index][1], area.left, right, value)
        return lines


def false_blanks(path: Path, sheet: str) -> FalseBlanks:
    """Without a name, of the first sheet."""
    with zipfile.ZipFile(path) as archive:
        parts = _elements(archive.read("_rels/.rels"))["Relationship"]
        book = next(each["Target"] for each in parts if each["Type"].endswith("/officeDocument")).lstrip("/")
        folder, name = posixpath.split(book)
        about = _elements(archive.read(book))
        links = _elements(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))["Relationship"]
        own = next((each for each in about["sheet"] if each["name"] == sheet), about["sheet"][0])
        target = next(each["Target"] for each in links if each["Id"] == own["id"])
        content = archive.read(posixpath.normpath(posixpath.join(folder, target)).lstrip("/"))
    scan = _Scan(any(each.get("fullCalcOnLoad") in ("1", "true") for each in about.get("calcPr", ())))
    if _WORTH_PARSING.search(content):
        _parse(content, scan.start, scan.end, scan.text)
    return scan.found


class _Scan:
    """Programs that cannot compute store no value for a formula, or a 0 with the request to compute on opening."""

    def __init__(self, awaits_computing: bool) -> None:
        self.found, self._no_values = FalseBlanks(), ("", "0") if awaits_computing else ("",)
        self._row = self._column = 0
        self._formula: Area | None = None
        self._kind = self._value = ""
        self._in_value = self._has_value = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "row":
            self._row, self._column = int(float(attributes.get("r", self._row + 1))), 0
        elif name == "c":
            self._column = Area.of(attributes["r"]).left if "r" in attributes else self._column + 1
            self._formula, self._kind, self._value, self._has_value = None, attributes.get("t", ""), "", False
        elif name == "f":
            here = Area(self._row, self._column, self._row, self._column)
            self._formula = Area.of(attributes["ref"]) if attributes.get("t") == "array" else here
        elif name in ("v", "is"):
            self._in_value = self._has_value = True
        elif name == "mergeCell":
            self.found.merged.append(Area.of(attributes["ref"]))

    def text(self, content: str) -> None:
        if self._in_value:
            self._value += content.strip()

    def end(self, name: str) -> None:
        if name in ("v", "is"):
            self._in_value = False
        elif name == "c" and self._formula is not None:
            gives_text = self._has_value and self._kind in ("str", "inlineStr")  # which may be empty on purpose
            if not gives_text and self._value in self._no_values:
                self.found.uncomputed.append(self._formula)


def _elements(content: bytes) -> dict[str, list[dict[str, str]]]:
    found: dict[str, list[dict[str, str]]] = {}

    def keep(name: str, attributes: dict[str, str]) -> None:
        found.setdefault(name, []).append({_local(key): value for key, value in attributes.items()})

    _parse(content, keep, lambda name: None, lambda text: None)
    return found


def _parse(
    content: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> None:
    def refuse(*_: object) -> None:
        raise Unreadable("cannot be read: it is no .xlsx file")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda name, attributes: start(_local(name), attributes)
    parser.EndElementHandler = lambda name: end(_local(name))
    parser.CharacterDataHandler = text
    parser.Parse(content, True)


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _filled(cells: Sequence[Any], left: int, right: int, value: Any) -> list[Any]:
    padded = [*cells, *[None] * (right - len(cells))]
    padded[left - 1 : right] = [value] * (right - left + 1)
    return padded

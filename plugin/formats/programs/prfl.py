"""Dike profiles for Hydra and Riskeer (.prfl, version 4.0; and Hydra-NL's 3.0)."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..layer import Unreadable
from ..readers import checked
from .text import number, word_lines

_ONE_VALUE = ("RICHTING", "DAM", "DAMHOOGTE", "DAMWAND", "KRUINHOOGTE")
_KEYWORDS = ("VERSIE", "ID", *_ONE_VALUE, "VOORLAND", "DIJK")


class DikeProfile(NamedTuple):
    id: str
    normal: float
    """Towards the water."""
    dam: int
    dam_level: float
    sheet_piles: int
    crest_level: float
    foreshore: Floats
    """Like `slope`, a row per point from the water on: x, z, and the roughness from there."""
    slope: Floats


def read_prfl(path: Path) -> DikeProfile:
    with checked(path):
        lines, values, blocks = iter(_as_version_4(word_lines(path), path.stem)), dict[str, tuple[str, int]](), {}
        for row, (keyword, *rest) in lines:
            if keyword == "MEMO":
                break
            if keyword not in _KEYWORDS or keyword in values or len(rest) != 1:
                raise Unreadable(f"has '{keyword[:20]}' where a new keyword with one value belongs", row)
            values[keyword] = rest[0], row
            if keyword in ("VOORLAND", "DIJK"):
                count = number(rest[0], row)
                points = [[number(word, at) for word in words] for _, (at, words) in zip(range(int(count)), lines)]
                if len(points) != count or any(len(point) != 3 for point in points):
                    raise Unreadable(f"needs {rest[0]} rows of x, z and roughness after {keyword}", row)
                blocks[keyword] = np.array(points).reshape(-1, 3)
                if (np.diff(blocks[keyword][:, 0]) <= 0).any():
                    raise Unreadable(f"has an x that does not increase after {keyword}", row)
        if missing := [keyword for keyword in _KEYWORDS if keyword not in values]:
            raise Unreadable(f"lacks {', '.join(missing)}")
        version, normal, dam, dam_level, piles, crest = (
            number(*values[keyword]) for keyword in ("VERSIE", *_ONE_VALUE)
        )
        if version != 4:
            raise Unreadable(f"is of version {version:g}, and only 3.0 and 4.0 are read", values["VERSIE"][1])
        return DikeProfile(
            values["ID"][0], normal, int(dam), dam_level, int(piles), crest, blocks["VOORLAND"], blocks["DIJK"]
        )


def _as_version_4(lines: list[tuple[int, list[str]]], name: str) -> list[tuple[int, list[str]]]:
    """Version 3.0 has no id, and one list of points: VOORLAND counts those before the dike, with a row of zeros."""
    if not lines or lines[0][1] != ["VERSIE", "3.0"]:
        return lines
    body = list(itertools.takewhile(lambda line: line[1][0] != "MEMO", lines[1:]))
    points = [line for line in body if line[1][0] not in _KEYWORDS]
    row, words = next((line for line in body if line[1][0] == "VOORLAND"), (lines[0][0], ["", "0"]))
    count = int(number(words[-1], row))
    foreshore = [(at, each) for at, each in points[:count] if any(number(word, at) for word in each)]
    head = [(row, ["VERSIE", "4.0"]), (row, ["ID", name]), *(line for line in body if line[1][0] in _ONE_VALUE)]
    for keyword, own in (("VOORLAND", foreshore), ("DIJK", points[count:])):
        head += [(row, [keyword, str(len(own))]), *own]
    return head

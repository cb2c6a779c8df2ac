"""Dike profiles for Hydra and Riskeer (.prfl, version 4.0)."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..layer import Unreadable
from ..readers import checked
from .text import number, word_lines

_KEYWORDS = ("VERSIE", "ID", "RICHTING", "DAM", "DAMHOOGTE", "VOORLAND", "DAMWAND", "KRUINHOOGTE", "DIJK")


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
        lines, values, blocks = iter(word_lines(path)), dict[str, tuple[str, int]](), {}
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
            number(*values[keyword]) for keyword in ("VERSIE", "RICHTING", "DAM", "DAMHOOGTE", "DAMWAND", "KRUINHOOGTE")
        )
        if version != 4:
            raise Unreadable(f"is of version {version:g}, and only 4.0 is read", values["VERSIE"][1])
        return DikeProfile(
            values["ID"][0], normal, int(dam), dam_level, int(piles), crest, blocks["VOORLAND"], blocks["DIJK"]
        )

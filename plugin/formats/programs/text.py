"""Numbers in files that a program wrote."""

from __future__ import annotations

import math
from pathlib import Path

from .. import limits
from ..layer import Unreadable
from ..sheets import decode


def number(text: object, row: int | None = None) -> float:
    try:
        value = float(str(text).replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e100 or "_" in str(text):
        raise Unreadable(f"'{str(text)[:40]}' is not a number", row)
    return value


def word_lines(path: Path) -> list[tuple[int, list[str]]]:
    limits.at_most(path.stat().st_size, limits.DOCUMENT_BYTES, "bytes")
    lines = enumerate(decode(path.read_bytes()).splitlines(), 1)
    return [(row, line.split()) for row, line in lines if line.strip()]

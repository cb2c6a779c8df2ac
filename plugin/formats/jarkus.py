"""JARKUS files (.jrk): the yearly transects of the coast, as MorphAn reads them.

A header has area, year, transect, type, two dates and the number of points. Each point is a distance from the beach
pole in m, and a level in cm with one more digit for the kind of survey. Rows are padded with 99999.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from .layer import Layer, Unreadable

_HEADER, _PADDING = 7, 99999


def read_jarkus(path: Path) -> Layer:
    """A transect's id is its area times a million plus its number. Where two surveys overlap, the lower counts."""
    records, missing, key = [], 0, (0, 0)
    for row, line in enumerate(path.read_text(encoding="latin-1").splitlines(), 1):
        try:
            numbers = [float(each) for each in line.split()]
        except ValueError:
            raise Unreadable("holds something that is not a number", row) from None
        if not np.isfinite(numbers).all():
            raise Unreadable("holds something that is not a number", row)
        if len(numbers) == _HEADER and not missing:
            key, missing = (int(numbers[0] * 1_000_000 + numbers[2]), int(numbers[1])), int(numbers[6])
            continue
        points = [(x, coded) for x, coded in zip(numbers[::2], numbers[1::2]) if x != _PADDING]
        if len(numbers) % 2 or len(points) > missing:
            raise Unreadable("does not match the number of points in the header above it", row)
        records += [(str(key[0]), key[1], x, int(coded / 10) / 100, row) for x, coded in points]
        missing -= len(points)
    if missing or not records:
        raise Unreadable("ends before its last transect does" if missing else "is empty")
    frame = pd.DataFrame(records, columns=["transect", "year", "offshore_m", "level", "row"])
    frame = (
        frame.sort_values("level")
        .drop_duplicates(["transect", "year", "offshore_m"])
        .sort_index()
        .reset_index(drop=True)
    )
    return Layer(frame.drop(columns="row"), frame["row"].to_numpy(), None, path.name, path)

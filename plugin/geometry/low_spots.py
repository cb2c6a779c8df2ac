"""Following a crest between two profiles, and finding where it is lower than they show. The thresholds are our own."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats

LEAST_DIP = 0.1  # m
LONGEST_GAP = 50  # stations
_BOTTOM_BAND, _CREST_BAND = 0.03, 0.25  # m
_MOST_MISSING = 0.75  # of a row
_NOISE_FACTOR, _LARGEST_NOISE = 3.5, 0.25  # the latter in m


class CrestLevels(NamedTuple):
    """Per station; NaN where the model lacks the crest."""

    highest: Floats
    """The highest ground, which a profile takes for the crest."""
    retaining: Floats
    """The same, but lower where that ground stands free beside a dip, so that water runs round it."""


def crest_levels(strip: Floats) -> CrestLevels:
    """From a strip of ground with a row per station, and cells as long as they are wide."""
    filled = _without_gaps(strip)
    # A mean over three cells, lest one spike hide a dip.
    ground = (filled[:, :-2] + filled[:, 1:-1] + filled[:, 2:]) / 3
    crest, missing = np.fmax.reduce(ground, axis=1).round(3), np.isnan(ground)
    if np.isnan(crest).all():
        return CrestLevels(crest, crest)
    # Where the model ends at a slant, a row holds the land but not the crest.
    high = ground[crest >= np.nanquantile(crest, 0.9) - _CREST_BAND]
    on_crest = int(np.median(np.nanargmax(high, axis=1)))
    known = ~missing[:, on_crest] & (missing.mean(axis=1) <= _MOST_MISSING)
    highest, retaining = np.where(known, crest, np.nan), np.full(len(crest), np.nan)
    retaining[known] = _with_hidden_dips(ground[known], crest[known])
    return CrestLevels(highest, retaining)


def _without_gaps(strip: Floats) -> Floats:
    """A cell without data takes the level before and after it along the dike, so a house on the crest is no dip."""
    filled, stations = strip.copy(), np.arange(len(strip))
    for column in np.flatnonzero(np.isnan(strip).any(axis=0) & ~np.isnan(strip).all(axis=0)):
        known = np.flatnonzero(~np.isnan(strip[:, column]))
        bounds = np.concatenate([[-1], known, [len(strip)]])
        after = np.searchsorted(bounds, stations)
        short = np.isnan(strip[:, column]) & (bounds[after] - bounds[after - 1] <= LONGEST_GAP)
        filled[short, column] = np.interp(stations[short], known, strip[known, column])
    return filled


def _with_hidden_dips(ground: Floats, highest: Floats) -> Floats:
    runs_straight = (ground >= highest[:, None] - _CREST_BAND).all(axis=0).any()
    if runs_straight:
        return highest
    ridge = _ridge(ground).round(3)
    # Higher ground beside a sound crest makes no dip.
    usual = np.fmin(np.quantile(highest, 0.25), np.quantile(np.fmin(ridge, highest), 0.9))
    return np.where(ridge < np.minimum(highest, usual) - _CREST_BAND, ridge, highest)


def _ridge(ground: Floats) -> Floats:
    """The levels along the highest unbroken path through all rows: first by its lowest point, then by its sum."""
    levels = np.nan_to_num(ground, nan=np.nanmin(ground))
    lowest = levels[0]
    for row in levels[1:]:
        lowest = np.minimum(row, _best_beside(lowest))
    totals = np.where(levels >= lowest.max() - _BOTTOM_BAND, levels, -np.inf)
    for station in range(1, len(totals)):
        totals[station] += _best_beside(totals[station - 1])
    path = [int(totals[-1].argmax())]
    for row in totals[-2::-1]:
        first = max(path[-1] - 1, 0)
        path.append(first + int(row[first : path[-1] + 2].argmax()))
    return ground[np.arange(len(ground)), path[::-1]]


def _best_beside(row: Floats) -> Floats:
    """The highest of each cell and its two neighbours."""
    best = row.copy()
    best[1:] = np.maximum(best[1:], row[:-1])
    best[:-1] = np.maximum(best[:-1], row[1:])
    return best


def low_spots(along: Floats, crest: Floats, first: float, last: float) -> tuple[Floats, Floats]:
    """The middle and the level of each dip. The profiles at both ends show `first` and `last`, or NaN."""
    along, crest = along[~np.isnan(crest)], crest[~np.isnan(crest)]
    if len(crest) < 3:
        return np.zeros(0), np.zeros(0)
    shown = np.fmax(first, last) if np.isfinite(np.fmax(first, last)) else crest.max()
    least = np.clip(_NOISE_FACTOR * np.quantile(abs(np.diff(crest, 2)), 0.7), LEAST_DIP, _LARGEST_NOISE)
    if crest.min() > shown - least:
        return np.zeros(0), np.zeros(0)
    from scipy.signal import find_peaks  # slow to import, and seldom needed

    line = np.nan_to_num(np.concatenate([[first], crest, [last]]), nan=shown)
    found: dict[float, float] = {}
    for bottom in find_peaks(-line, height=least - shown, prominence=least)[0]:
        rims = np.flatnonzero(line >= line[bottom] + least - 1e-9)
        before, after = rims[rims < bottom][-1], rims[rims > bottom][0]
        floor = before + np.flatnonzero(line[before + 1 : after] <= line[bottom] + _BOTTOM_BAND)
        middle = (along[floor[0]] + along[floor[-1]]) / 2
        found[float(middle)] = float(np.interp(middle, along, crest))
    return np.array(list(found)), np.array(list(found.values()))

"""Following a crest between two profiles, and finding where it is lower than they show. The thresholds are our own."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats

LEAST_DIP = 0.1  # m
LONGEST_GAP = 50  # stations
_BOTTOM_BAND, _CREST_BAND = 0.03, 0.25  # m
_MOST_MISSING = 0.75  # of a row
_NOISE_FACTOR, _LARGEST_NOISE = 3.5, 0.25  # the latter in m


def crest_levels(strip: Floats) -> Floats:
    """The highest ground in each row of a strip with a row per station; NaN for a row that lacks the crest.

    A cell without data takes the level before and after it along the dike, so that a house on the crest is no dip.
    """
    filled, stations = strip.copy(), np.arange(len(strip))
    for column in np.flatnonzero(np.isnan(strip).any(axis=0) & ~np.isnan(strip).all(axis=0)):
        known = np.flatnonzero(~np.isnan(strip[:, column]))
        bounds = np.concatenate([[-1], known, [len(strip)]])
        after = np.searchsorted(bounds, stations)
        short = np.isnan(strip[:, column]) & (bounds[after] - bounds[after - 1] <= LONGEST_GAP)
        filled[short, column] = np.interp(stations[short], known, strip[known, column])
    # A mean over three cells, lest one spike hide a dip.
    ground = (filled[:, :-2] + filled[:, 1:-1] + filled[:, 2:]) / 3
    crest, missing = np.fmax.reduce(ground, axis=1).round(3), np.isnan(ground)
    if np.isnan(crest).all():
        return crest
    # Where the model ends at a slant, a row holds the land but not the crest.
    high = ground[crest >= np.nanquantile(crest, 0.9) - _CREST_BAND]
    on_crest = int(np.median(np.nanargmax(high, axis=1)))
    return np.where(missing[:, on_crest] | (missing.mean(axis=1) > _MOST_MISSING), np.nan, crest)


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

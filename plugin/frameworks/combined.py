"""The stretches between all tracks' breaks, each with its weakest track (28.2 step 3; WBI-3 and BOI-3)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Columnar, Floats, Ints, Texts, best_in_group, texts
from .categories import NOTHING_ENTERED
from .framework import Framework

_SAME_CUT = 1e-4  # m


@dataclass
class Shares(Columnar):
    """What the direct tracks say of the stretches: any number of entries per stretch."""

    stretch: Ints
    track: Ints
    category: Texts
    probability: Floats


@dataclass
class Weakest(Columnar):
    category: Texts
    """The weakest verdict, leaving out the tracks that have none."""
    entry: Ints
    """The share that gives it; -1 if there is none."""
    final_category: Texts


def common_cuts(divisions: Iterable[Floats]) -> Floats:
    """All cuts of all divisions, without those that repeat the one before."""
    cuts = np.unique(np.concatenate(list(divisions)))
    kept = cuts[np.diff(cuts, prepend=-np.inf) >= _SAME_CUT]
    kept[-1] = cuts[-1]
    return kept


def weakest_per_stretch(shares: Shares, size: int, framework: Framework) -> Weakest:
    rank, is_open = framework.rank(shares.category), framework.is_open(shares.category)
    final = texts(size, NOTHING_ENTERED)
    worst = best_in_group(shares.stretch, rank)
    final[shares.stretch[worst]] = shares.category[worst]
    closed = np.flatnonzero(~is_open)
    worst = closed[best_in_group(shares.stretch[closed], rank[closed], np.nan_to_num(shares.probability[closed]))]
    category, entry = texts(size, framework.no_verdict), np.full(size, -1)
    category[shares.stretch[worst]], entry[shares.stretch[worst]] = shares.category[worst], worst
    return Weakest(category, entry, final)

"""The search for the design head and the self-weight factor that meet a target (the report's 4.7 and appendix A)."""

from __future__ import annotations

import functools
from typing import Callable, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..reliability.indices import probability_of
from . import designs, safety_format
from .designs import STRENGTH_VARIATION, Situations
from .safety_format import CLIMATE_GROWTH, HEAD_RATIOS, SERVICE_LIFE, TARGETS

LOAD_RATIO_GRID = np.array([0.1, 0.15, 0.2, 0.25, safety_format.crossing_ratio(1.0), 0.3, 0.4, 0.5, 0.75, 1, 2, 5, 10])
TARGET_GRID = np.linspace(TARGETS.low, TARGETS.high, 12).round(6)
LOWEST_FACTOR = 0.5
"""Weak elements fail early, so in a late year any self-weight factor may do. The search stops here."""
_CLOSE_ENOUGH = 2e-4  # in β


class Factors(NamedTuple):
    exceedance: Floats
    """Of the design head, in the year concerned."""
    self_weight: Floats


def design_head(situations: Situations, target: Floats) -> Floats:
    """Step 1: without self-weight."""

    def shortfall(rows: Ints, log_head: Floats) -> Floats:
        return designs.beta_at_unity(situations.take(rows), np.exp(log_head), np.inf, 1.0) - target[rows]

    guess = np.log(situations.head_at(probability_of(0.8 * target) / np.where(situations.yearly, 1, 30)))
    return np.exp(_roots(shortfall, guess, guess + 0.05))


def self_weight_factor(
    situations: Situations, head: Floats, target: Floats, ratios: Floats = LOAD_RATIO_GRID
) -> Floats:
    """Step 2: the smallest γG that meets the target at every load ratio."""
    row, ratio = np.repeat(np.arange(len(head)), len(ratios)), np.tile(ratios, len(head))

    def shortfall(rows: Ints, log_factor: Floats) -> Floats:
        own = row[rows]
        return designs.beta_at_unity(situations.take(own), head[own], ratio[rows], np.exp(log_factor)) - target[own]

    found = _roots(shortfall, np.zeros(len(row)), np.full(len(row), 0.2), np.log(LOWEST_FACTOR))
    return np.exp(found).reshape(len(head), len(ratios)).max(axis=1)


def water_act(target: Floats, year: int) -> Factors:
    """The report's figures 19 and 20, recomputed: with climate change, for the least favourable ratio of heads."""
    known = _envelope(year)
    return Factors(
        np.exp(np.interp(target, TARGET_GRID, np.log(known.exceedance))),
        np.interp(target, TARGET_GRID, known.self_weight),
    )


@functools.lru_cache(maxsize=SERVICE_LIFE)
def _envelope(year: int) -> Factors:
    ratios, target = np.array([HEAD_RATIOS.low, HEAD_RATIOS.high]), np.repeat(TARGET_GRID, 2)
    situations = Situations.of(np.tile(ratios, len(TARGET_GRID)), 1.0, STRENGTH_VARIATION, CLIMATE_GROWTH, year, True)
    head = design_head(situations, target)
    factor = self_weight_factor(situations, head, target)
    return Factors(situations.exceedance_of(head).reshape(-1, 2).min(axis=1), factor.reshape(-1, 2).max(axis=1))


def _roots(
    function: Callable[[Ints, Floats], Floats], first: Floats, second: Floats, lowest: float = -np.inf
) -> Floats:
    """Secant steps of limited length on many rising functions; NaN where they do not settle.

    scipy's own takes arrays too, but keeps evaluating the functions that have settled.
    """
    rows, found = np.arange(len(first)), np.full(len(first), np.nan)
    before, x, value_before = first, second, function(rows, first)
    for _ in range(30):
        value = function(rows, x)
        with np.errstate(divide="ignore", invalid="ignore"):
            step = np.clip(-value * (x - before) / (value - value_before), np.maximum(lowest - x, -0.4), 0.4)
        at_bottom = (x <= lowest + 1e-12) & (value > 0)
        step[at_bottom] = 0
        done = at_bottom | (abs(value) < _CLOSE_ENOUGH)
        found[rows[done]] = (x + np.nan_to_num(step))[done]
        going = ~done & np.isfinite(step)
        rows, before, x, value_before = rows[going], x[going], (x + step)[going], value[going]
        if not len(rows):
            break
    return found

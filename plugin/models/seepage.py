"""Piping under and around a structure. Lengths and heads are in m.

Sections are those of Gebruikershandleiding Riskeer - Kunstwerken (Rijkswaterstaat, July 2023).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ellipj, ellipk, ellipkm1

from ..arrays import Floats

CRITICAL_HEAVE_GRADIENT = 0.5  # eq. 70
SHORTEST_SCREEN = 1.0  # 5.2.3
LANE_FACTORS = {  # table 17
    "silt": 8.5,
    "very fine sand": 7.0,
    "medium fine sand": 7.0,
    "medium coarse sand": 6.0,
    "very coarse sand": 5.0,
    "fine gravel": 4.0,
    "medium coarse gravel": 3.5,
    "very coarse gravel": 3.0,
}
BLIGH_FACTORS = {  # table 18
    "very fine sand": 18.0,
    "medium fine sand": 15.0,
    "very coarse sand": 12.0,
    "fine gravel": 9.0,
    "very coarse gravel": 4.0,
}
FINEST_MEDIAN = dict(zip(LANE_FACTORS, (0, 105e-6, 150e-6, 210e-6, 300e-6, 2e-3, 5.6e-3, 16e-3)))  # m, table 17
_WIDEST_GAP = 8.0  # times the aquifer's thickness; beyond it the screens do not feel each other


class TwoScreens(NamedTuple):
    """Lane's weighted lengths."""

    between_tips: Floats
    short_path: Floats
    along_structure: Floats
    counted: Floats


def least_bligh_factors() -> dict[str, float]:
    """Creep factors [-] by soil.

    Table 18 skips some soils, and the manual advises against interpolating: they need the next finer one's.
    """
    factors, finer = {}, max(BLIGH_FACTORS.values())
    for soil in LANE_FACTORS:
        finer = factors[soil] = BLIGH_FACTORS.get(soil, finer)
    return factors


def weighted_length(vertical_length: Floats, horizontal_length: Floats) -> Floats:
    """Lane's length [m], from `vertical_length` and `horizontal_length` [m]."""
    return vertical_length + horizontal_length / 3


def critical_head_lane(vertical_length: Floats, horizontal_length: Floats, creep_factor: Floats) -> Floats:
    """Head [m] at which piping starts, eq. 68. The heads of several soil layers add up (5.1.3).

    `vertical_length` and `horizontal_length` [m]; `creep_factor` [-].
    """
    return weighted_length(vertical_length, horizontal_length) / creep_factor


def critical_head_bligh(length: Floats, creep_factor: Floats) -> Floats:
    """Head [m] at which piping starts along a horizontal path, eq. 72. `length` [m]; `creep_factor` [-]."""
    return length / creep_factor


def path_around_screens(length: Floats, spacing: Floats) -> Floats:
    """Horizontal length [m] around two equal side screens, with the short cut between their tips; eq. 69.

    Their `length` and `spacing` [m].
    """
    return 2 * length + spacing + np.minimum(spacing, 2 * length)


def path_under_screens(length: Floats, spacing: Floats) -> TwoScreens:
    """Weighted lengths [m] under two equal screens of this `length` and `spacing` [m]; 5.1.2.

    Where they stand close, the water cuts across from tip to tip.
    """
    between = weighted_length(2 * length, spacing)
    short, along = 2 * length + 2 * spacing, 2 * length + between
    return TwoScreens(between, short, along, np.where(spacing < between / 2, np.minimum(short, 0.8 * along), along))


def exit_length(screen: Floats, floor: Floats, bed_protection: Floats) -> Floats:
    """From the toe of the last screen to the top of the bed [m], 5.2.3.

    The length of the `screen`, and the thickness of the `floor` and the `bed_protection` [m].
    """
    return screen + floor + bed_protection


def uplift_safety(limit_head: Floats, head_under_cover: Floats, exit_level: Floats) -> Floats:
    """Safety factor [-], eq. 71.

    `limit_head`, at which the cover lifts, `head_under_cover` and `exit_level` [m+NAP].
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(
            head_under_cover > exit_level, (limit_head - exit_level) / (head_under_cover - exit_level), np.inf
        )


def critical_head_fragments(
    screens: Sequence[float], spacings: Sequence[float], thickness: float, floor_upstream: float, on_piles: bool
) -> float:
    """Head [m] at which heave starts at the last screen, by the method of fragments (5.2.4).

    The lengths of the `screens`, their `spacings`, the aquifer's `thickness` and `floor_upstream` [m].

    The manual prints no resistances. These follow by conformal mapping, with an equipotential under each screen. Under
    a floor `on_piles` [yes or no] a gap may form, so those fragments count half.
    """
    floor_share = 0.5 if on_piles else 1.0
    entry = end_resistance(screens[0], floor_upstream, thickness) * (floor_share if floor_upstream else 1)
    middle = sum(middle_resistance(*each, thickness) for each in zip(screens, screens[1:], spacings))
    last = end_resistance(screens[-1], 0, thickness)
    return CRITICAL_HEAVE_GRADIENT * screens[-1] * (entry + floor_share * middle + last) / last


def end_resistance(screen: float, floor: float, thickness: float) -> float:
    """Resistance [-] of the fragment outside an end `screen` [m], with `floor` [m] before it.

    That is its head loss times the permeability, over the discharge per metre. `thickness` [m] is the aquifer's.
    """
    scale = np.pi / (2 * thickness)
    return 1 / _period_ratio((np.cos(scale * screen) / np.cosh(min(scale * floor, 300))) ** 2)


def middle_resistance(first: float, second: float, spacing: float, thickness: float) -> float:
    """Resistance [-] of the fragment between screens of lengths `first` and `second` [m].

    Their `spacing`, and the aquifer's `thickness` [m].
    """
    width = min(spacing / thickness, _WIDEST_GAP)
    if width < 0.1:  # too narrow for the mapping's digits; without screens the resistance is lower, so safe
        return width
    parameter = 1 / (1 + np.exp(-brentq(lambda t: _period_ratio(1 / (1 + np.exp(-t))) - width / 2, -70, 30)))
    tips = [_tip(1 - screen / thickness, parameter) for screen in (first, second)]
    return _period_ratio(2 * sum(tips) / ((1 + tips[0]) * (1 + tips[1]))) + spacing / thickness - width


def _tip(opening: float, parameter: float) -> float:
    return float(1 / ellipj(ellipkm1(parameter) * opening, 1 - parameter)[2])


def _period_ratio(parameter: float) -> float:
    return float(ellipk(parameter) / ellipkm1(parameter))

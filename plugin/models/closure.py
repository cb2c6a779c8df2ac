"""How often a structure is open when high water comes.

Sections are those of Gebruikershandleiding Riskeer - Kunstwerken (Rijkswaterstaat, July 2023).
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from .constants import DAYS_PER_YEAR

TIDES_PER_YEAR = 705  # appendix B


def open_factor(openings_per_year: Floats, open_days: Floats, repair_days: Floats) -> Floats:
    """P_open [-], 3.5.1. It counts closures that matter, so it may exceed 1.

    `openings_per_year` [1/year]; `open_days` and `repair_days` [day].
    """
    return openings_per_year * (open_days + repair_days) / DAYS_PER_YEAR


def closures_during(closures_per_year: Floats, days: Floats) -> Floats:
    """What use during high water adds to P_open [-], 3.5.1.

    `closures_per_year` [1/year]; `days` [day], for a lock those too late for a repair.
    """
    return closures_per_year * days / DAYS_PER_YEAR


def yearly_from_tides(failures_per_year: Floats) -> Floats:
    """The probability [1/year] of eq. B-3, from the expected number `failures_per_year` [1/year] of eq. B-5."""
    with np.errstate(divide="ignore"):
        return -np.expm1(TIDES_PER_YEAR * np.log1p(-np.minimum(failures_per_year / TIDES_PER_YEAR, 1)))

"""The limits and assembly rules of BOI 2023. Codes such as BOI-2A-2 are methods of Deltares' assembly kernel."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats
from ..reliability.series import independent
from .categories import stack_limits

SECTION_CATEGORIES = ("+III", "+II", "+I", "0", "-I", "-II", "-III")
NOT_RELEVANT, NOT_DOMINANT, DOMINANT = "NR", "ND", "D"


def section_limits(signal: Floats, lower: Floats) -> Floats:
    """Upper limits of +III to -III, BOI-0-1."""
    return stack_limits(signal / 1000, signal / 100, signal / 10, signal, lower, 10 * lower)


def mechanism_bounds(sections: Floats) -> tuple[float, float]:
    """From the largest section to independent sections (BOI-1B-1); the latter is also method BOI-1A-1."""
    return float(sections.max(initial=0)), independent(sections)


def mechanism_by_largest(profiles: Floats, n: float) -> float:
    """BOI-1A-2."""
    largest = float(profiles.max(initial=0))
    return min(1.0, n * largest) if largest else 0.0


def trajectory_probability(mechanisms: Floats, correlated: Flags) -> float:
    """Independent mechanisms, with the correlated ones as one, by their largest (BOI-2A-1 and BOI-2A-2)."""
    return independent(np.append(mechanisms[~correlated], mechanisms[correlated].max(initial=0)))

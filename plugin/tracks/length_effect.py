"""The length-effect factor N of eq. 2.1, in the forms that the tracks give it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats

INDEPENDENT_ASPHALT_LENGTH = 1000.0  # m, eq. 9.2
CLOSURE_REDUCTION = 0.5  # eq. 18.1


@dataclass(frozen=True)
class LengthEffect:
    rule: Literal["fixed", "sensitive length", "per kilometre", "prescribed", "structure count"]
    clause: str
    n: float = math.nan
    a: float = math.nan
    b: float = math.nan


def sensitive_length_factor(a: Floats, b: Floats, length: Floats) -> Floats:
    """N = 1 + a L / b, eq. 5.4 and 7.12. `a` is the share of the length L [m] that is sensitive; `b` is in m."""
    return 1 + a * length / b


def per_kilometre_factor(length: Floats) -> Floats:
    """Eq. 9.2, kept at 1 or more as in Riskeer."""
    return np.maximum(1, length / INDEPENDENT_ASPHALT_LENGTH)


def structure_count_factor(count: Floats) -> Floats:
    """Eq. 18.1, for the structures that the simple test did not find negligible."""
    return np.maximum(1, CLOSURE_REDUCTION * count)

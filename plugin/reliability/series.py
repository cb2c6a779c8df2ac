"""Series systems of independent parts, exact also for probabilities that 1 - p would round away."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints


def independent(probabilities: Floats) -> float:
    """1 - Π(1 - p)."""
    return float(abs(np.expm1(_log_survival(probabilities).sum())))


def independent_by_group(group: Ints, probabilities: Floats, shares: Floats) -> Floats:
    """1 - Π(1 - p)^share for each group. A part split in shares that sum to 1 counts once in all."""
    return np.abs(np.expm1(np.bincount(group, shares * _log_survival(probabilities))))


def _log_survival(probabilities: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log1p(-np.asarray(probabilities, dtype=float))

"""Between a probability and its reliability index."""

from __future__ import annotations

from scipy.special import ndtr, ndtri

from ..arrays import Floats


def beta_of(probability: Floats) -> Floats:
    """Reliability index, -Φ⁻¹(P): infinite for a probability of 0 or 1."""
    return -ndtri(probability)


def probability_of(beta: Floats) -> Floats:
    """Probability, Φ(-β)."""
    return ndtr(-beta)

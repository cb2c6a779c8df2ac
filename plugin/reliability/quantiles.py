"""Quantiles of distributions given by the mean and standard deviation of the variable itself."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats


def normal_quantile(mean: Floats, deviation: Floats, quantile: float) -> Floats:
    return mean + ndtri(quantile) * deviation


def lognormal_quantile(mean: Floats, deviation: Floats, quantile: float, shift: Floats | float = 0.0) -> Floats:
    """Quantile of a lognormal variable with lower bound `shift`, which must lie below the mean."""
    log_variance = np.log1p((deviation / (mean - shift)) ** 2)
    return shift + (mean - shift) * np.exp(ndtri(quantile) * np.sqrt(log_variance) - log_variance / 2)

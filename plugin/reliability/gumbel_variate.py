"""The Gumbel variate -ln(-ln Φ(u)) of a standard normal u, from a spline: the exact form dominates a run's time."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import log_ndtr

from ..arrays import Floats

_REACH, _PER_UNIT = 36, 32  # the spline is within 1e-9 of the exact form


def _exact(u: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return -np.log(-log_ndtr(u))


_CELLS = np.arange(2 * _REACH * _PER_UNIT + 1)
_CUBIC, _SQUARE, _LINEAR, _CONSTANT = CubicSpline(_CELLS, _exact(_CELLS / _PER_UNIT - _REACH)).c


def gumbel_variate(u: Floats) -> Floats:
    inside = np.abs(u) < _REACH
    if not inside.all():
        return np.where(inside, gumbel_variate(np.where(inside, u, 0)), _exact(u))
    position = (u + _REACH) * _PER_UNIT
    cell = np.asarray(position).astype(np.intp)
    within = position - cell
    return ((_CUBIC[cell] * within + _SQUARE[cell]) * within + _LINEAR[cell]) * within + _CONSTANT[cell]

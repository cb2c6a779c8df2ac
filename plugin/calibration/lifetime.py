"""The highest load in a number of years, where exceedance probabilities grow each year (the report's 4.6.1).

The load is y = (head - minimum head) / (decimation height / ln 10). In year i it exceeds y with probability a^i e^-y.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtri

from ..arrays import Floats, Ints, group_ids
from ..reliability.distributions import Distribution, Parameter

_GRID = np.linspace(-7, 14, 337)


@dataclass(frozen=True)
class LifetimeMaximum(Distribution):
    tables: tuple[CubicSpline, ...]
    table: Ints

    @classmethod
    def of(cls, growth: Floats, years: Ints) -> LifetimeMaximum:
        table, first = group_ids(growth, years)
        return cls(tuple(quantiles(float(growth[each]), int(years[each])) for each in first), table)

    def from_normal(self, u: Floats) -> Floats:
        u, table = np.broadcast_arrays(np.clip(u, _GRID[0], _GRID[-1]), self.table)
        y = np.empty(u.shape)
        for index in np.unique(self.table).tolist():
            y[table == index] = self.tables[index](u[table == index])
        return y

    def to_normal(self, x: Parameter) -> Floats:
        x, table = np.broadcast_arrays(x, self.table)
        found = [np.interp(y, self.tables[index](_GRID), _GRID) for y, index in zip(x.ravel(), table.ravel())]
        return np.reshape(found, x.shape)


@functools.lru_cache(maxsize=512)
def quantiles(growth: float, years: int) -> CubicSpline:
    """y as a function of a standard normal variable; the product of the years has no inverse in closed form."""
    shifts = np.log(growth) * np.arange(1, years + 1)
    above = np.exp(np.linspace(-32, 5, 700))
    log_cdf = np.log(-np.expm1(-(above[:, None] + (shifts.max() - shifts))))
    log_cdf = np.where(above[:, None] > 1, np.log1p(-np.exp(-(above[:, None] + shifts.max() - shifts))), log_cdf).sum(
        axis=1
    )
    u = np.where(log_cdf < -0.7, ndtri(np.exp(log_cdf)), -ndtri(-np.expm1(log_cdf)))
    known = abs(u) < 30
    return CubicSpline(_GRID, shifts.max() + np.exp(CubicSpline(u[known], np.log(above[known]))(_GRID)))

"""Distributions as maps from a standard normal variable. A parameter is one number, or one per case."""

from __future__ import annotations

import functools
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Union

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats, Ints
from .gumbel_variate import gumbel_variate
from .polylines import Knots, Polylines

Parameter = Union[Floats, float]


class Distribution(ABC):
    @abstractmethod
    def from_normal(self, u: Floats) -> Floats:
        """The value that is exceeded as often as `u` is in a standard normal distribution."""

    @abstractmethod
    def to_normal(self, x: Parameter) -> Floats:
        """The inverse; infinite outside the distribution's range."""

    def from_minus_log_cdf(self, value: Floats) -> Floats:
        return self.from_normal(_normal_of(value))

    def take(self, cases: Ints) -> Distribution:
        def own(value: object) -> object:
            if isinstance(value, Distribution):
                return value.take(cases)
            return value[cases] if isinstance(value, np.ndarray) and value.ndim else value

        return type(self)(**{name: own(value) for name, value in vars(self).items()})


@dataclass(frozen=True)
class Normal(Distribution):
    mean: Parameter
    deviation: Parameter

    def from_normal(self, u: Floats) -> Floats:
        return self.mean + self.deviation * u

    def to_normal(self, x: Parameter) -> Floats:
        return np.divide(x - self.mean, self.deviation)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """`mean` and `deviation` are those of the variable itself. `shift` is its lower bound."""

    mean: Parameter
    deviation: Parameter
    shift: Parameter = 0.0

    def from_normal(self, u: Floats) -> Floats:
        return self._by_median.from_normal(u)

    def to_normal(self, x: Parameter) -> Floats:
        return self._by_median.to_normal(x)

    def take(self, cases: Ints) -> Distribution:
        return self._by_median.take(cases)

    @functools.cached_property
    def _by_median(self) -> _Exponentiated:
        log_variance = np.log1p((self.deviation / (self.mean - self.shift)) ** 2)
        return _Exponentiated((self.mean - self.shift) * np.exp(-log_variance / 2), np.sqrt(log_variance), self.shift)


@dataclass(frozen=True)
class _Exponentiated(Distribution):
    median: Parameter
    spread: Parameter
    shift: Parameter

    def from_normal(self, u: Floats) -> Floats:
        above = self.median * np.exp(self.spread * u)
        is_unshifted = np.ndim(self.shift) == 0 and self.shift == 0  # as most are, which saves a pass
        return above if is_unshifted else above + self.shift

    def to_normal(self, x: Parameter) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(x - self.shift, 0) / self.median) / self.spread


@dataclass(frozen=True)
class Uniform(Distribution):
    low: Parameter
    high: Parameter

    def from_normal(self, u: Floats) -> Floats:
        return self.low + (self.high - self.low) * ndtr(u)

    def to_normal(self, x: Parameter) -> Floats:
        return ndtri(np.clip((x - self.low) / (self.high - self.low), 0, 1))


@dataclass(frozen=True)
class Gumbel(Distribution):
    """F = exp(-exp(-(x - location) / scale))."""

    location: Parameter
    scale: Parameter

    @classmethod
    def from_moments(cls, mean: Parameter, deviation: Parameter) -> Gumbel:
        scale = deviation * np.sqrt(6) / np.pi
        return cls(mean - np.euler_gamma * scale, scale)

    def from_normal(self, u: Floats) -> Floats:
        return self.location + self.scale * gumbel_variate(u)

    def to_normal(self, x: Parameter) -> Floats:
        return _normal_of(np.exp(-(x - self.location) / self.scale))

    def density(self, x: Floats) -> Floats:
        reduced = (x - self.location) / self.scale
        return np.exp(-reduced - np.exp(-reduced)) / self.scale


@dataclass(frozen=True)
class Gev(Distribution):
    """F = exp(-(1 + shape (x - location) / scale)^(-1 / shape)). A positive shape gives a heavy upper tail."""

    location: Parameter
    scale: Parameter
    shape: Parameter

    def from_normal(self, u: Floats) -> Floats:
        shape = self._nonzero_shape()
        return self.location + self.scale * np.expm1(shape * gumbel_variate(u)) / shape

    def to_normal(self, x: Parameter) -> Floats:
        shape = self._nonzero_shape()
        with np.errstate(divide="ignore"):
            return _normal_of(np.exp(-np.log1p(np.maximum(shape * (x - self.location) / self.scale, -1)) / shape))

    def _nonzero_shape(self) -> Floats:
        """A tiny shape gives the limit at 0, the Gumbel distribution, to all digits."""
        return np.where(self.shape == 0, 1e-30, self.shape)


@dataclass(frozen=True)
class Weibull(Distribution):
    """F = 1 - exp(-((x - location) / scale)^shape). A shape of 1 gives the exponential distribution."""

    scale: Parameter
    shape: Parameter
    location: Parameter = 0.0

    def from_normal(self, u: Floats) -> Floats:
        return self.location + self.scale * _minus_log_cdf(-u) ** (1 / self.shape)

    def to_normal(self, x: Parameter) -> Floats:
        return -_normal_of((np.maximum(x - self.location, 0) / self.scale) ** self.shape)

    def from_minus_log_cdf(self, value: Floats) -> Floats:
        return self.location + self.scale * (-np.log(-np.expm1(-value))) ** (1 / self.shape)

    def density(self, x: Floats) -> Floats:
        reduced = np.maximum(x - self.location, 0) / self.scale
        within = self.shape / self.scale * reduced ** (self.shape - 1) * np.exp(-(reduced**self.shape))
        return np.where(x < self.location, 0.0, within)


@dataclass(frozen=True)
class Truncated(Distribution):
    """Any distribution, given that its value lies from `low` to `high`."""

    base: Distribution
    low: Parameter = -np.inf
    high: Parameter = np.inf

    def from_normal(self, u: Floats) -> Floats:
        low, high, mass = self._bounds()
        below, above = ndtr(low) + mass * ndtr(u), ndtr(-high) + mass * ndtr(-u)
        return self.base.from_normal(_from_nearer_tail(below, above))

    def to_normal(self, x: Parameter) -> Floats:
        low, high, mass = self._bounds()
        own = np.clip(self.base.to_normal(x), low, high)
        return _from_nearer_tail(_mass_between(low, own) / mass, _mass_between(own, high) / mass)

    def _bounds(self) -> tuple[Floats, Floats, Floats]:
        low, high = self.base.to_normal(self.low), self.base.to_normal(self.high)
        return low, high, _mass_between(low, high)


@dataclass(frozen=True)
class Tabulated(Distribution):
    """Linear in the logarithm of the exceedance probability, also beyond the table's ends."""

    tables: Polylines
    table: Ints | int

    @classmethod
    def of(cls, values: Floats, exceedance: Floats) -> Tabulated:
        """One table for all cases, or a row for each. Values rise, and their exceedance probabilities fall."""
        y, p = np.broadcast_arrays(np.atleast_2d(values).astype(float), np.atleast_2d(exceedance))
        if y.shape[1] < 2 or not ((np.diff(y) >= 0).all() and (np.diff(p) < 0).all() and ((p > 0) & (p <= 1)).all()):
            raise ValueError("a table needs two or more rising values, with falling probabilities from 1 to above 0")
        knots = Knots(np.repeat(np.arange(len(y)), y.shape[1]), -np.log(p).ravel())
        return cls(knots.through(y.ravel()), np.arange(len(y)) if len(y) > 1 else 0)

    def from_normal(self, u: Floats) -> Floats:
        return self.tables.at(np.asarray(self.table), _minus_log_cdf(-u))

    def to_normal(self, x: Parameter) -> Floats:
        return -_normal_of(np.maximum(self.tables.inverse(*np.broadcast_arrays(self.table, x)), 0))


@dataclass(frozen=True)
class Largest(Distribution):
    """The largest of `count` independent draws."""

    base: Distribution
    count: Parameter

    def from_normal(self, u: Floats) -> Floats:
        return self.base.from_minus_log_cdf(_minus_log_cdf(u) / self.count)

    def to_normal(self, x: Parameter) -> Floats:
        return _normal_of(_minus_log_cdf(self.base.to_normal(x)) * self.count)


def _minus_log_cdf(u: Floats) -> Floats:
    return np.exp(-gumbel_variate(u))


def _normal_of(minus_log_cdf: Floats) -> Floats:
    return _from_nearer_tail(np.exp(-minus_log_cdf), -np.expm1(-minus_log_cdf))


def _from_nearer_tail(below: Floats, above: Floats) -> Floats:
    """A probability near 1 has lost the digits that its complement keeps."""
    return np.copysign(ndtri(np.minimum(below, above)), below - above)


def _mass_between(low: Floats, high: Floats) -> Floats:
    return np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))

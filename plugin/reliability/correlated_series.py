"""A series system whose parts share a load, and whose strengths are correlated along a line.

Part i fails where α L + √(1 - α²) V exceeds its reliability index; all variables are standard normal. L is the load
at the part's location. V is its weakness, with the correlation exp(-(distance / length)²) between parts of one kind.
The loads are integrated over. Given the loads, each part counts with its probability of failing while one weaker
neighbour stands; that is exact for two parts, and otherwise forgoes some of the credit for correlated strength.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from ..arrays import Columnar, Flags, Floats, Ints, members_by_group
from .indices import beta_of

_FINEST, _COARSEST = 0.05, 0.2  # steps of the quadrature; a sharper transition is widened, which forgoes credit
_REACH = 5.0  # standard deviations around any design point
_NEGLIGIBLE = 1e-4  # parts that together add less than this share to their kind count as independent
_REMOTE = 1e-30
_UNCORRELATED = 0.01
_ALMOST_ONE = 1 - 1e-16
_SHIELD_RANGE, _SHIELD_POINTS = (-9.0, 5.0), 24
_ANGLES, _ANGLE_WEIGHTS = np.polynomial.legendre.leggauss(16)


@dataclass
class Parts(Columnar):
    probability: Floats
    influence: Floats
    """α of the load, from 0 to 1."""
    location: Ints
    """Parts with the same number meet the same load."""
    kind: Ints
    position: Floats
    correlation_length: Floats
    """The same for all parts of a kind, or 0 for a part whose strength stands alone."""


class Combined(NamedTuple):
    probability: float
    by_kind: dict[int, float]
    """The probability of each kind's parts alone."""
    contribution: Floats
    """Per part; these sum to `probability`."""


def combine(parts: Parts, load_correlation: float) -> Combined:
    """The probability that any part fails. `load_correlation` holds between the loads of any two locations."""
    hazard = _hazard(parts.probability)
    counts = np.flatnonzero(_matters(parts))
    neighbour, correlation = _weaker_neighbours(parts.take(counts))
    linked = correlation > 0
    tied = linked | np.isin(np.arange(len(counts)), neighbour[linked]) | (parts.influence[counts] > 0)
    alone = np.ones(len(parts), dtype=bool)
    alone[counts[tied]] = False
    kinds = {kind: float(hazard[own[alone[own]]].sum()) for kind, own in members_by_group(parts.kind)}
    if tied.any():
        renumbered = (np.cumsum(tied) - 1)[neighbour[tied]]
        system = _System(parts.take(~alone), renumbered, correlation[tied], load_correlation)
        for kind, own in members_by_group(parts.kind[~alone]):
            kinds[kind] += float(_hazard(system.contributions(own).sum()))
        shares = system.contributions(np.arange(tied.sum()))
        hazard[~alone] = shares * _hazard_ratio(shares.sum())
    total = hazard.sum()
    by_kind = {kind: float(_probability(each)) for kind, each in kinds.items()}
    return Combined(float(_probability(total)), by_kind, hazard * _probability_ratio(total))


class _System:
    """Each part's hazard, -ln(1 - p), on a grid of its own location's load."""

    def __init__(self, parts: Parts, neighbour: Ints, correlation: Floats, load_correlation: float) -> None:
        is_one_load = load_correlation == 1 or np.ptp(parts.location) == 0
        self._location = np.zeros_like(parts.location) if is_one_load else parts.location
        between = 0.0 if is_one_load else min(load_correlation, 1 - _FINEST**2)
        beta, alpha = beta_of(parts.probability), np.minimum(parts.influence, np.sqrt(1 - _FINEST**2))
        spread, scatter = np.sqrt(1 - alpha**2), np.sqrt(1 - between)
        top = np.hypot(max(beta.max(), 0), _REACH)
        load = np.arange(-_REACH, top + _COARSEST, min(spread.min(), scatter, _COARSEST))
        common = np.arange(-_REACH, top + _COARSEST, min(scatter, _COARSEST)) if between else np.zeros(1)
        self._weight = _normalised(-(common**2) / 2)
        self._kernel = _normalised(-(((load - np.sqrt(between) * common[:, None]) / scatter) ** 2) / 2)

        own = _Margins(beta / spread, alpha / spread)
        failing = ndtr(own.excess(load))
        linked = np.flatnonzero(correlation > 0)
        if len(linked):
            other = neighbour[linked]
            # Of the load at another location, only what this one tells is known; the rest acts as a weakness.
            known = alpha[other] * np.where(self._location[other] == self._location[linked], 1, between)
            rest = np.sqrt(1 - known**2)
            theirs = _Margins(beta[other] / rest, known / rest)
            failing[linked] *= 1 - _shield_on(
                load, own.take(linked), theirs, correlation[linked] * spread[other] / rest
            )
        self._hazard = _hazard(failing)

    def contributions(self, members: Ints) -> Floats:
        """Under each load, the probability that any of these parts fails is shared in proportion to their hazards."""
        order = members[np.argsort(self._location[members], kind="stable")]
        opens = np.diff(self._location[order], prepend=self._location[order[0]] - 1) != 0
        hazard = self._hazard[order]
        by_location = np.add.reduceat(hazard, np.flatnonzero(opens))
        failing = _probability(by_location)
        given_common = failing @ self._kernel.T
        location_hazard = _hazard(given_common)
        weight = self._weight * _probability_ratio(location_hazard.sum(axis=0)) * _over(location_hazard, given_common)
        weight = (weight @ self._kernel) * _over(failing, by_location)
        shares = np.zeros(len(self._location))
        shares[order] = np.einsum("ij,ij->i", hazard, weight[np.cumsum(opens) - 1])
        return shares[members]


@dataclass
class _Margins(Columnar):
    offset: Floats
    slope: Floats

    def excess(self, load: Floats) -> Floats:
        """A row per part: Φ of this is its probability under each load."""
        return self.slope[:, None] * load - self.offset[:, None]


def _matters(parts: Parts) -> Flags:
    largest = np.zeros(parts.kind.max(initial=0) + 1)
    np.maximum.at(largest, parts.kind, parts.probability)
    least = np.maximum(_NEGLIGIBLE * largest[parts.kind] / max(len(parts), 1), _REMOTE)
    return (parts.probability > least) & (parts.probability < 1)


def _weaker_neighbours(parts: Parts) -> tuple[Ints, Floats]:
    """Of the nearest weaker part on either side, that which shields a part best; and their strengths' correlation."""
    neighbour, correlation, best = np.arange(len(parts)), np.zeros(len(parts)), np.zeros(len(parts))
    chained = np.flatnonzero(parts.correlation_length > 0)
    if not len(chained):
        return neighbour, correlation
    chained = chained[np.lexsort((parts.position[chained], parts.kind[chained]))]
    rank, excess = np.argsort(np.argsort(-parts.probability[chained], kind="stable")), -beta_of(parts.probability)
    for way in (1, -1):
        own = chained[::way]
        other = own[_previous_lower(rank[::way].tolist(), parts.kind[own].tolist())]
        distance = (parts.position[own] - parts.position[other]) / parts.correlation_length[own]
        found = np.exp(-(np.clip(distance, -10, 10) ** 2))
        shield = _shield(excess[own, None], excess[other, None], found)[:, 0] * ndtr(-excess[other])
        better = (other != own) & (found > _UNCORRELATED) & (shield > best[own])
        neighbour[own[better]], correlation[own[better]], best[own[better]] = (
            each[better] for each in (other, found, shield)
        )
    return neighbour, correlation


def _previous_lower(rank: list[int], kind: list[int]) -> list[int]:
    """For each entry, the nearest earlier one of its kind with a lower rank; else itself."""
    found, candidates = [], list[int]()
    for index, own in enumerate(rank):
        while candidates and (rank[candidates[-1]] > own or kind[candidates[-1]] != kind[index]):
            candidates.pop()
        found.append(candidates[-1] if candidates else index)
        candidates.append(index)
    return found


def _shield_on(load: Floats, own: _Margins, other: _Margins, correlation: Floats) -> Floats:
    """`_shield` under each load, from a few loads across the range in which a part goes from safe to failed."""
    slope = np.maximum(own.slope, 1e-9)
    low = np.clip((own.offset + _SHIELD_RANGE[0]) / slope, load[0], load[-1] - _FINEST)
    high = np.clip((own.offset + _SHIELD_RANGE[1]) / slope, low + _FINEST, load[-1])
    step = ((high - low) / (_SHIELD_POINTS - 1))[:, None]
    knots = low[:, None] + step * np.arange(_SHIELD_POINTS)
    shield = _shield(own.excess(knots), other.excess(knots), correlation)
    at = np.clip((load - low[:, None]) / step, 0, _SHIELD_POINTS - 1) + _SHIELD_POINTS * np.arange(len(low))[:, None]
    return np.interp(at, np.arange(shield.size), shield.ravel())


def _shield(own: Floats, other: Floats, correlation: Floats) -> Floats:
    """The share of a part's probability Φ(own) that goes, once it is known that the other part stands.

    The two failures' covariance is the bivariate normal density, integrated over the correlation sin θ.
    """
    own, other, half = np.clip(own, -12, 12), np.clip(other, -12, 12), np.arcsin(correlation)[:, None] / 2
    squares, product, scale = (own - other) ** 2 / 2, own * other, log_ndtr(own) + log_ndtr(-other)
    total = np.zeros(own.shape)
    for node, weight in zip(_ANGLES, _ANGLE_WEIGHTS):
        angle = half * (node + 1)
        total += weight * np.exp(-squares / np.cos(angle) ** 2 - product / (1 + np.sin(angle)) - scale)
    return np.minimum(total * half / (2 * np.pi), 1)


def _normalised(log_density: Floats) -> Floats:
    density = np.exp(log_density - log_density.max(axis=-1, keepdims=True))
    return density / density.sum(axis=-1, keepdims=True)


def _hazard(probability: Floats) -> Floats:
    return -np.log1p(-np.minimum(probability, _ALMOST_ONE))


def _probability(hazard: Floats | float) -> Floats:
    return -np.expm1(-hazard)


def _hazard_ratio(probability: Floats) -> Floats:
    return _over(_hazard(probability), probability)


def _probability_ratio(hazard: Floats) -> Floats:
    return _over(_probability(hazard), hazard)


def _over(numerator: Floats, denominator: Floats) -> Floats:
    """Of a hazard and its probability, which vanish together."""
    return (numerator + 1e-300) / (denominator + 1e-300)

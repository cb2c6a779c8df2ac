"""One trajectory's elements as a correlated series system."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Columnar, Floats, Ints, group_ids, members_by_group
from ...reliability.correlated_series import Parts, combine
from ...reliability.series import independent, independent_by_group


class Bounded(NamedTuple):
    probability: float
    lower_bound: float
    """Fully dependent."""
    upper_bound: float
    """Independent."""


class Combination(NamedTuple):
    whole: Bounded
    by_track: dict[int, Bounded]
    contribution: Floats
    """Per element."""
    has_several_loads: bool


@dataclass
class Members(Columnar):
    """The elements as arrays. `track` and `location` are numbered; -1 is a location that is not known."""

    probability: Floats
    influence: Floats
    location: Ints
    track: Ints
    position: Floats
    correlation_length: Floats
    part: Ints

    @classmethod
    def of(cls, elements: pd.DataFrame, track: Ints) -> Members:
        numbers = ("own_probability", "load_influence", "position", "correlation_length")
        probability, influence, position, length = (np.nan_to_num(elements[name].to_numpy(float)) for name in numbers)
        location = np.where(elements["load_location"] == "", -1, pd.factorize(elements["load_location"])[0])
        return cls(probability, influence, location, track, position, length, elements["part"].to_numpy())


def combination(members: Members, load_correlation: float) -> Combination:
    part, first = group_ids(members.track, members.part)
    own, pieces = members.take(first), np.bincount(part)
    probability = np.where(pieces == 1, own.probability, independent_by_group(part, members.probability, np.ones(1)))
    influence = np.ones(len(first))
    np.minimum.at(influence, part, np.where(members.probability > 0, members.influence, 1))
    location = np.where((own.location < 0) | (pieces > 1), -1 - np.arange(len(first)), own.location)
    found = combine(
        Parts(probability, influence, location, own.track, own.position, own.correlation_length), load_correlation
    )
    whole = _bounded(found.probability, probability)
    shares = _shares(found.contribution, np.zeros_like(first))[part] * _shares(members.probability, part)
    return Combination(
        whole,
        {track: _bounded(found.by_kind[track], probability[rows]) for track, rows in members_by_group(own.track)},
        whole.probability * shares,
        len(np.unique(location[(influence > 0) & (probability > 0)])) > 1,
    )


def _bounded(probability: float, parts: Floats) -> Bounded:
    """The quadrature can pass a bound by a thousandth."""
    lower = float(parts.max())
    upper = max(independent(parts), lower)
    return Bounded(min(max(probability, lower), upper), lower, upper)


def _shares(values: Floats, group: Ints) -> Floats:
    total = np.bincount(group, values)[group]
    return np.divide(values, total, out=np.zeros(len(values)), where=total > 0)

"""Which load each section or structure meets, and how much of its probability hangs on that load."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Columnar, Flags, Floats, Ints, Texts, any_in_group, group_ids, is_in, texts
from ...reliability.indices import beta_of
from ...results.fault_trees import FaultTree
from ...tracks import quantities
from ...tracks.registry import TRACKS
from ...tracks.steps import Quantity
from .records import Records

RECORDED, GIVEN = "steps", "input"
_ROUNDING = 1e-9
_WEIGHT_SLACK = 1.01


@dataclass
class Influences(Columnar):
    """One per element."""

    factor: Floats
    source: Texts
    """RECORDED or GIVEN; empty where neither has one."""
    location: Texts
    """Empty where it is not known."""


def load_influences(records: Records, track: Texts, profile: Floats, computed: Flags, given: Floats) -> Influences:
    """`profile` is each element's cross-section probability, and `given` the user's factor or NaN.

    A scenario's weight and a chance event are no part of the load, so the factor of a limit state would overstate it.
    The cross-section gets the factor α = dβ/du of its whole probability, for a shift u of the load.
    """
    size = len(track)
    records = _of_governing_cross_sections(records, np.where(computed, profile, np.nan))
    scenarios = _Scenarios(records)
    element, weight = scenarios.element, scenarios.least(quantities.WEIGHT, blank=1.0)
    probability = scenarios.least(quantities.SCENARIO_PROBABILITY, quantities.FAULT_TREE)

    recorded, of_branch = scenarios.recorded_influences()
    is_per_tide = is_in(track[element], [each.code for each in TRACKS if each.load_per_tide])  # so not the year's load
    is_recorded = ~np.isnan(recorded) & ~is_per_tide
    chance = np.prod([scenarios.least(each, blank=1.0) for each in quantities.CHANCES], axis=0)
    slope = np.where(
        is_recorded,
        recorded * _slope(of_branch, chance),
        np.nan_to_num(given)[element] * _slope(probability, 1.0),
    )
    by_scenario = np.bincount(element, weight * slope, size)
    accounted = np.bincount(element, weight * np.nan_to_num(probability), size)

    # Where the scenarios' own probabilities are not recorded, the least likely one may hold it all.
    lightest = np.ones(size)
    np.minimum.at(lightest, element, np.where(weight > 0, weight, 1))
    slope = np.where(accounted > 0, by_scenario, np.nan_to_num(given) * _slope(profile, lightest))
    whole = _slope(profile, 1.0)
    is_usable = (whole > 0) & (accounted <= _WEIGHT_SLACK * np.nan_to_num(profile))
    factor = np.minimum(np.divide(slope, whole, out=np.zeros(size), where=is_usable), 1)

    source = texts(size)
    source[is_usable & ~np.isnan(given)] = GIVEN
    source[is_usable & any_in_group(element, is_recorded, size)] = RECORDED
    return Influences(factor, source, _locations(records, scenarios, ~np.isnan(probability), size))


class _Scenarios:
    """The records of each row of a track's table."""

    def __init__(self, records: Records) -> None:
        self._records = records
        self._group, first = group_ids(records.element, records.row)
        self.element = records.element[first]

    def count(self, *wanted: Quantity | str) -> Ints:
        return np.bincount(self._group[self._records.of(*wanted)], minlength=len(self.element))

    def least(self, *wanted: Quantity | str, blank: float = np.nan) -> Floats:
        own, found = self._records.of(*wanted), np.full(len(self.element), np.nan)
        np.fmin.at(found, self._group[own], self._records.value[own])
        return np.where(np.isnan(found), blank, found)

    def recorded_influences(self) -> tuple[Floats, Floats]:
        """The load's factor and the probability of the branch that it belongs to; NaN unless there is one tree."""
        found = np.full((2, len(self.element)), np.nan)
        own = self._records.of(quantities.FAULT_TREE)
        for index in own[self.count(quantities.FAULT_TREE)[self._group[own]] == 1]:
            found[:, self._group[index]] = _influence_in(self._records.tree[index])
        return found[0], found[1]


def _influence_in(tree: FaultTree) -> tuple[float, float]:
    """A factor under one wind direction says nothing of the others; a collision has a chance of its own."""
    level, branch = tree.water_level, tree.governing
    if level is None or branch is None or tree.has_wind_directions or tree.is_collision:
        return np.nan, np.nan
    return max(-level.influence, 0.0), branch.probability


def _of_governing_cross_sections(records: Records, profile: Floats) -> Records:
    """A cross-section's steps end with its probability. Where two tie, the first counts."""
    closes = np.zeros(len(records), dtype=bool)
    closes[records.of(quantities.CROSS_SECTION_PROBABILITY)] = True
    group, _ = group_ids(records.element, records.cross_section, _closed_before(closes))
    governs = np.flatnonzero(closes & np.isclose(records.value, profile[records.element], rtol=_ROUNDING, atol=0))
    governs = governs[np.unique(records.element[governs], return_index=True)[1]]
    return records.take(np.isin(group, group[governs]))


def _closed_before(closes: Flags) -> Ints:
    return np.searchsorted(np.flatnonzero(closes), np.arange(len(closes)))


def _locations(records: Records, scenarios: _Scenarios, counts: Flags, size: int) -> Texts:
    """The one location that serves all scenarios."""
    named, location = records.take(records.of(quantities.LOAD_LOCATION)), texts(size)
    location[named.element] = named.outcome
    location[any_in_group(named.element, named.outcome != location[named.element], size)] = ""
    location[any_in_group(scenarios.element, counts & (scenarios.count(quantities.LOAD_LOCATION) == 0), size)] = ""
    return location


def _slope(probability: Floats, chance: Floats | float) -> Floats:
    """The fall of a probability per unit of β, where it is a chance times that of a limit state; up to a constant."""
    return np.nan_to_num(chance * np.exp(-(beta_of(np.minimum(probability / chance, 1)) ** 2) / 2))

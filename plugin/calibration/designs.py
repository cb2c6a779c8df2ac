"""The reliability of a structural element in the report's probabilistic model: Z = R - θ (G + V), section 4.6."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints
from ..reliability.distributions import Distribution, Lognormal, Normal
from ..reliability.form import form
from ..reliability.indices import beta_of, probability_of
from ..reliability.model import Model, Values
from . import safety_format
from .lifetime import LifetimeMaximum

STRENGTH_VARIATION, SELF_WEIGHT_VARIATION, MODEL_VARIATION = 0.15, 0.10, 0.05  # table 4
STRENGTH_INDEX = 0.8 * 3.8  # eq. 3.15; the same whatever the target


@dataclass
class Situations(Columnar):
    """A location, a material and a requirement. Load effects are in metres of head."""

    decimation_height: Floats
    minimum_head: Floats
    variation: Floats
    """Of the strength."""
    growth: Floats
    year: Ints
    yearly: Flags
    """The requirement is on that year, given that the element survived until then; else on all years up to it."""

    @classmethod
    def of(cls, *columns: object) -> Situations:
        return cls(*(each.ravel() for each in np.broadcast_arrays(*map(np.asarray, columns))))

    @property
    def scale(self) -> Floats:
        return self.decimation_height / np.log(10)

    def head_at(self, exceedance: Floats | float) -> Floats:
        """In the year of the requirement."""
        return self.minimum_head + self.scale * np.log(self.growth**self.year / exceedance)

    def exceedance_of(self, head: Floats) -> Floats:
        return np.minimum(self.growth**self.year * np.exp((self.minimum_head - head) / self.scale), 1)


def element(resistance: Floats, self_weight: Floats, variation: Floats) -> dict[str, Distribution]:
    """The variables of an element with this design resistance and characteristic self-weight."""
    mean = resistance * np.exp(STRENGTH_INDEX * variation)
    return {
        "strength": Lognormal(mean, variation * mean),
        "self-weight": Normal(self_weight, SELF_WEIGHT_VARIATION * self_weight),
        "model factor": Normal(1.0, MODEL_VARIATION),
    }


def margin(x: Values, head_effect: Floats) -> Floats:
    return x["strength"] - x["model factor"] * (x["self-weight"] + head_effect)


def lifetime_beta(situations: Situations, resistance: Floats, self_weight: Floats) -> Floats:
    """Over all years up to `year`, by FORM as in the report. NaN where that does not converge."""
    load = LifetimeMaximum.of(situations.growth, situations.year)
    model = Model(
        len(situations),
        {"load": load, **element(resistance, self_weight, situations.variation)},
        {"head": lambda x: x["least"] + x["scale"] * x["load"], "z": lambda x: margin(x, x["head"])},
        {"least": situations.minimum_head, "scale": situations.scale},
    )
    start = np.zeros((len(model.variables), model.size))
    start[0], start[1] = 2.5, -2.0
    return form(model, "z", start=start, tolerance=3e-4, iterations=300).beta


def beta(situations: Situations, resistance: Floats, self_weight: Floats) -> Floats:
    """For each situation's requirement. Having survived the earlier years is proof of strength (appendix A)."""
    size, later = len(situations), np.flatnonzero(situations.yearly & (situations.year > 1))
    rows = np.concatenate([np.arange(size), later])
    both = situations.take(rows)
    found = lifetime_beta(
        replace(both, year=both.year - (np.arange(len(rows)) >= size)), resistance[rows], self_weight[rows]
    )
    until, before = probability_of(found[later]), probability_of(found[size:])
    found[later] = beta_of((until - before) / (1 - before))
    return found[:size]


def beta_at_unity(
    situations: Situations, head: Floats, load_ratio: Floats | float, factor: Floats | float, k_fi: Floats | float = 1.0
) -> Floats:
    """Of a design with a unity check of 1. `load_ratio` is f, the design head over the design self-weight."""
    return beta(situations, safety_format.design_effect(head, head / load_ratio, k_fi), head / load_ratio / factor)

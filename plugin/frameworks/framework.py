"""What the run asks of a framework."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType

import numpy as np
import pandas as pd

from ..arrays import Flags, Floats, Ints, Texts, is_in
from ..study.budget import Budget
from ..tracks.cases import Status
from ..tracks.declaration import Track
from ..tracks.steps import Step
from .categories import INDIRECT, NO_VERDICT_YET, NOTHING_ENTERED, weakest_indirect


@dataclass
class SectionResults:
    """One track's sections and structures on one trajectory."""

    categories: set[str]
    sections: Floats
    """What each adds to the track's probability; NaN without a verdict."""
    profiles: Floats


@dataclass
class Verdict:
    """Of a track or a trajectory. `probability` and `category` leave out what has no verdict yet."""

    category: str | None
    final_category: str | None
    """By the full assembly, which anything without a verdict blocks."""
    provisional: bool
    probability: float = math.nan
    reason: str = ""
    bounds: tuple[float, float] = (math.nan, math.nan)
    category_table_28_1: str | None = None
    steps: list[Step] = field(default_factory=list)


@dataclass
class TrackVerdict:
    track: Track
    verdict: Verdict
    omega: float
    correlated: bool
    judged: bool
    """Whether any part has a verdict other than 'not relevant'."""
    is_doubted: bool = False
    fails_without_probability: bool = False


def largest_share(tracks: Sequence[TrackVerdict]) -> str:
    """The code of the track with the highest probability."""
    return max(tracks, key=lambda each: np.nan_to_num(each.verdict.probability)).track.code


class Framework(ABC):
    name: str
    title: str
    not_relevant: str
    graded: tuple[str, ...]
    """The section categories that have a probability limit, best first."""
    closed: tuple[str, ...]
    """All section categories that are a verdict, best first."""
    failing: tuple[str, ...]
    """Those of `graded` that miss a section's requirement. What is unknown never hides them."""
    open: tuple[str, ...]
    no_verdict: str
    by_status: Mapping[Status, str]
    computed_status: Mapping[Status, Status] = MappingProxyType({})
    """What the outcome of one of our own tests counts as, where the framework does not know it."""
    meets_lower_limit: str | None = None
    """What a pass shows where the design loads are those of the lower limit."""
    section_clause: str
    category_by_profile: bool
    """Whether a section's category follows from its cross-section's probability, or from its own."""

    @abstractmethod
    def section_limits(self, track: Track, budget: Budget) -> Floats:
        """Upper limits of `graded` per entry of the budget; NaN where they need a figure that is not there."""

    @abstractmethod
    def counts_probability(self, track: Track) -> bool: ...

    @abstractmethod
    def assemble_direct(self, track: Track, parts: SectionResults, budget: Budget, trajectory: int) -> Verdict: ...

    @abstractmethod
    def assemble_trajectory(self, tracks: Sequence[TrackVerdict], signal: float, lower: float) -> Verdict: ...

    @abstractmethod
    def without_data(self, track: Track) -> Verdict: ...

    def assemble_track(self, track: Track, parts: SectionResults, budget: Budget, trajectory: int) -> Verdict:
        if track.is_direct:
            return self.assemble_direct(track, parts, budget, trajectory)
        partial, full = (weakest_indirect(parts.categories, each, self.not_relevant) for each in (True, False))
        return Verdict(partial if partial in INDIRECT else full, full, provisional=full == NO_VERDICT_YET)

    def budget_excess(self, tracks: Sequence[TrackVerdict]) -> str:
        """What is wrong with one trajectory's shares of the failure budget, if anything."""
        return ""

    def no_verdict_of(self, track: Track) -> str:
        return self.no_verdict if track.is_direct else NO_VERDICT_YET

    def rank(self, categories: Texts) -> Ints:
        """Higher is worse, and no verdict is worst."""
        order = dict.fromkeys((*self.closed, *INDIRECT, *self.open, NO_VERDICT_YET, NOTHING_ENTERED))
        return pd.Index(list(order), dtype=object).get_indexer(pd.Index(categories, dtype=object))

    def fails(self, categories: Texts) -> Flags:
        return is_in(categories, self.failing)

    def is_open(self, categories: Texts) -> Flags:
        return np.asarray(self.rank(categories) >= len(self.closed) + len(INDIRECT))

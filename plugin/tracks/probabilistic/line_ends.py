"""What a probability owes to the load lines beyond their first and last points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...reliability.distributions import Gumbel, Weibull
from ...reliability.model import Values
from ..cases import Cases
from ..doubts import Scope
from ..load_lines import LoadLines

_REACHES = 0.999  # so that a norm typed as 3.333e-5 is reached at 30,000 years
_STEEPER = 2.0  # how far off the slope beyond an end is taken to be


class Shifts(NamedTuple):
    """How a probability changes without the loads beyond an end, and where these are higher than extrapolated."""

    without_below: Floats
    flatter_below: Floats
    without_above: Floats
    steeper_above: Floats


def withhold_short_of_norm(cases: Cases, where: Flags) -> None:
    """No pass on a line that ends before the norm, or that does not rise and so cannot be continued."""
    if cases.loads is None or not where.any():
        return
    own, lines = np.flatnonzero(where), cases.loads.lines
    longest, rise = np.full((2, len(cases)), np.inf)
    owner, line = lines.of(cases.loads.location[own])
    knots, (low, high) = lines.water_level.knots, lines.given_range(line)
    np.minimum.at(longest, own[owner], np.exp(knots.x[knots.last[line]]))
    np.minimum.at(rise, own[owner], high - low)
    short, causes = longest * cases.norm < _REACHES, np.full(len(cases), "", dtype=object)
    causes[short] = [
        f"has a load line that ends at {end:.6g} years, short of the norm of {1 / norm:.6g} years"
        for end, norm in zip(longest[short].tolist(), cases.norm[short].tolist())
    ]
    cases.withhold_pass(short, "", causes)
    cases.withhold_pass(~short & (rise == 0), "", "has a load line that does not rise, and so cannot be continued")


class Beyond:
    """The weights with which failures add up to `Shifts`.

    Another slope gives the same levels at other return periods, so the samples at hand serve with other weights.
    """

    def __init__(self, lines: LoadLines, line: Ints, load: Gumbel | Weibull) -> None:
        knots = lines.water_level.knots
        self._first, self._last, self._load = knots.x[knots.first[line]], knots.x[knots.last[line]], load

    def __call__(self, values: Values) -> Shifts:
        load, first = np.broadcast_arrays(values[values.model.lead], self._first[values.cases])
        past, below = load - self._last[values.cases], load < first
        flatter, at, end = np.zeros(load.shape), load[below], first[below]
        flatter[below] = _STEEPER * self._load.density(end + _STEEPER * (at - end)) / self._load.density(at) - 1
        # At the long return periods where lines end, both loads have the density exp(-x).
        steeper = np.exp(past * (1 - 1 / _STEEPER)) / _STEEPER - 1
        above = past > 0
        return Shifts(np.where(below, -1.0, 0.0), flatter, np.where(above, -1.0, 0.0), np.where(above, steeper, 0.0))


def doubt_extrapolation(cases: Cases, probability: Floats, shifts: Shifts) -> None:
    """Where leaving out what lies beyond an end, or a less favourable slope there, gives another category."""
    if cases.loads is None or cases.limits is None:
        return
    limits, (lines, location) = cases.limits, cases.loads

    def moves(shift: Floats) -> Flags:
        low, high = (probability + each(shift, 0) for each in (np.minimum, np.maximum))
        return ((low[:, None] <= limits) & (limits < np.minimum(high, 1)[:, None])).any(axis=1) & cases.is_lead

    for end, without, worse, words in (
        (0, shifts.without_below, shifts.flatter_below, _BELOW),
        (1, shifts.without_above, shifts.steeper_above, _ABOVE),
    ):

        def sentence(case: int, end: int = end, pair: tuple[Floats, ...] = (without, worse), words: str = words) -> str:
            own = location[case : case + 1]
            period = lines.given_periods(int(own[0]))[end]
            level, now = lines.level_at(own, np.array([period]))[0], probability[case]
            least, most = (np.clip(now + each[case], 0, 1) for each in pair)
            least = least if least > 1e-6 * now else 0  # what is left is rounding
            return words.format(f"{level:.2f}", f"{period:.6g}", *(f"{each:.2g}" for each in (now, least, most)))

        cases.doubt(moves(without) | moves(np.maximum(worse, 0)), sentence, Scope.DETAILED)


_BELOW = (
    "the category rests on levels extrapolated below the load line's first point ({0} m+NAP at {1} years):"
    " the probability of {2} is {3} without them, and {4} if the line falls half as fast there"
)
_ABOVE = (
    "the category rests on levels extrapolated above the load line's last point ({0} m+NAP at {1} years):"
    " the probability of {2} is {3} without them, and {4} if the line rises twice as fast there"
)

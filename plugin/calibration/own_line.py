"""The report's probabilistic model on a location's own exceedance line, whose bends call for sampling."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..progress import Progress, part_of
from ..reliability.cut_sets import parallel, series
from ..reliability.distributions import Distribution, Weibull
from ..reliability.indices import beta_of
from ..reliability.model import Formula, Model
from ..reliability.polylines import Polylines
from ..reliability.systems import solve
from .designs import margin
from .lifetime import LifetimeMaximum
from .safety_format import CLIMATE_GROWTH, SERVICE_LIFE


def reached_beta(element: dict[str, Distribution], lines: Polylines, inner_level: Floats, progress: Progress) -> Floats:
    """The lower of the first year's and the last year's, given that the element survived until then.

    Case i has line i: the first year's water level over the logarithm of the return period.
    """
    size, growth = len(inner_level), np.log(CLIMATE_GROWTH)

    def failing(load: str, shift: float = 0.0) -> Formula:
        return lambda x: margin(x, lines.at(x["line"], x[load] + shift) - x["inner"])

    earlier = LifetimeMaximum.of(np.full(size, CLIMATE_GROWTH), np.full(size, SERVICE_LIFE - 1))
    formulas = {"first": failing("year"), "last": failing("year", (SERVICE_LIFE - 1) * growth)}
    formulas |= {"before": failing("earlier", -growth), "survived": lambda x: -x["before"]}
    variables = {"year": Weibull(1.0, 1.0), "earlier": earlier, **element}
    model = Model(
        size, variables, formulas, {"line": np.arange(size), "inner": inner_level}, lead="year", bends=lines.bends()
    )
    first, last, before = (
        solve(model, cut_sets, progress=part_of(progress, 1, 1)).probability
        for cut_sets in (series("first"), parallel("last", "survived"), series("before"))
    )
    # Where most do not survive, the first year says enough, and the quotient would be noise.
    return beta_of(np.minimum(np.maximum(first, last / np.maximum(1 - before, 0.05)), 1))

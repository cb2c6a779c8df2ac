"""The probability that a flow slide cuts back farther than allowed, by the report's three methods."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ...models import flow_slide
from ...reliability.cut_sets import series
from ...reliability.distributions import Normal
from ...reliability.form import form
from ...reliability.indices import probability_of
from ...reliability.model import Model, Values
from ...reliability.sampling import monte_carlo

METHODS = ("approximate", "FORM", "Monte Carlo")
SAMPLES = 50_000  # gives 5% on a probability of 0.01, below which the verdict cannot turn


def model(allowed: Floats, height: Floats, slope: Floats) -> Model:
    """Table 3.3 of the report; its lognormal slopes as their logarithms."""

    def margin(x: Values) -> Floats:
        slopes = x["slope"], np.exp(x["lower slope"]), np.exp(x["upper slope"])
        length = flow_slide.retrogression(x["height"], *slopes, x["upper share"], x["area ratio"])
        return x["allowed"] - np.where(np.isnan(length), -x["height"], length)

    variables = {
        "lower slope": Normal(*flow_slide.LOWER_SLOPE),
        "upper slope": Normal(*flow_slide.UPPER_SLOPE),
        "upper share": Normal(*flow_slide.UPPER_SHARE),
        "area ratio": Normal(*flow_slide.AREA_RATIO),
        "slope": Normal(slope, flow_slide.SLOPE_VARIATION * slope),
    }
    return Model(
        len(allowed), dict(variables), {"Z": margin}, {"allowed": allowed, "height": height}, lead="lower slope"
    )


def exceedance(allowed: Floats, height: Floats, slope: Floats) -> Floats:
    """A row per method. FORM is NaN where it does not converge."""
    distinct, case = np.unique(np.array([allowed, height, slope]), axis=1, return_inverse=True)
    own, index = model(*distinct), flow_slide.lower_slope_index(*distinct)
    approximate = probability_of(index / flow_slide.APPROXIMATION_FACTOR)
    found = [approximate, form(own, "Z").probability, monte_carlo(own, series("Z"), SAMPLES).probability]
    return np.array(found)[:, case.ravel()]

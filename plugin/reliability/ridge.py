"""The likeliest failure at each value of the lead variable.

Where the load stays level for a while, a weak structure fails on the plateau about as often as a sound one beyond it.
Those regions lie on one ridge, often too close together for the probes to tell them apart.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Flags, Floats, Ints
from .centres import MOST_CENTRES, ON_THE_EDGE, REACH, Centres, rough_form
from .model import Model, largest, length, total

_LEADS = np.arange(0, REACH, 0.5)
_FAINTEST = 7.0  # ln of the density at the nearest failure over that at the least likely one that counts
_APART = 1.4
_UNDERSAMPLED = -1.0  # ln of a point's share in the variance, beside that of the nearest failure


def add_ridge_centres(model: Model, states: Sequence[str], cases: Ints, centres: Centres, own: Ints) -> None:
    """Adds, nearest first, the points of the ridge that sampling around the known centres would rarely reach."""
    points = _ridge(model, states, cases[own], centres, own)
    radius = np.nan_to_num(length(points), nan=np.inf)
    nearest = np.fmin(radius.min(axis=0), np.fmin.reduce(centres.beta[:, own]))
    wanted = (radius <= REACH) & (radius**2 - nearest**2 < 2 * _FAINTEST)
    while True:
        wanted &= _undersampled(points, nearest, centres, own) & (centres.count[own] < MOST_CENTRES)
        lacking = np.flatnonzero(wanted.any(axis=0))
        if not len(lacking):
            return
        best = np.where(wanted, radius, np.inf).argmin(axis=0)[lacking]
        wanted[best, lacking] = False
        edge, leads = points[:, best, lacking], radius[best, lacking] <= nearest[lacking]
        centres.add_points(own[lacking[~leads]], edge[:, ~leads])
        if leads.any():  # the nearest failure is reported as the design point, so it is worth refining
            centres.add_near(model, states, cases, own[lacking[leads]], edge[:, leads])


def _ridge(model: Model, states: Sequence[str], cases: Ints, centres: Centres, own: Ints) -> Floats:
    """Per variable, value of the lead and case; NaN where no failure is found."""
    beta, lead = centres.beta[0, own], centres.names.index(model.lead)
    others = np.delete(np.arange(len(centres.names)), lead)
    too_faint = _LEADS[:, None] ** 2 - beta**2 > 2 * _FAINTEST  # never, where no failure is known yet
    step, case = np.nonzero(~too_faint)
    held = model.given_lead(cases[case], _LEADS[step])
    fails = largest(held.at(np.arange(held.size), (), ()), states) < 0
    points = np.full((len(centres.names), len(_LEADS), len(cases)), np.nan)
    found = np.tile(np.where(fails, 0.0, np.nan), (len(centres.names), 1))
    safe = np.flatnonzero(np.broadcast_to(~fails, held.size))
    if len(safe):
        start = np.nan_to_num(beta) * centres.direction[0][others][:, own]
        search = rough_form(held, states, safe, start[:, case[safe]], tolerance=0.1)
        found[np.ix_(others, safe)] = np.where(search.converged | (search.gap < ON_THE_EDGE), search.last, np.nan)
    found[lead] = _LEADS[step]
    points[:, step, case] = found
    return points


def _undersampled(points: Floats, nearest: Floats, centres: Centres, own: Ints) -> Flags:
    """A point counts in the variance by its density times its weight, which grows towards the safe side of a centre."""
    least, share = np.full(points.shape[1:], np.inf), np.full(points.shape[1:], np.inf)
    for slot in range(centres.count[own].max()):
        beta, direction = centres.beta[slot, own], centres.direction[slot][:, None, own]
        distance, along = length(points - beta * direction), total(points * direction)
        weight = (nearest**2 - along**2 + (along - beta) ** 2) / 2
        share = np.where(distance < least, weight + (nearest**2 - total(points**2)) / 2, share)
        least = np.fmin(least, distance)
    return (least > _APART) & (share > _UNDERSAMPLED)

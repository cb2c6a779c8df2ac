"""An influence zone holds the dike (appendix A.1), so it cannot end inside it."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Ints, any_in_group, indices
from ..geometry.profile import Mark, Profiles
from ..tracks.doubts import Doubt, Scope
from ..tracks.surroundings import TOE_TOLERANCE


def check_limits(
    zone: dict[str, Array], cell: Ints, profiles: Profiles, kinds: tuple[str, ...]
) -> tuple[list[tuple[int, str, str]], list[Doubt]]:
    """The cells that get no verdict, each with a column and a cause; and doubts about the others.

    `cell` has an entry per profile. One wide profile among many, as at a ramp, gives only a doubt. The assessment
    profile's toe may lie underground, so only half of its distance counts.
    """
    size, faults, doubts = len(zone["outer_limit"]), [], []
    for side, toe in (("outer", -profiles.x[:, Mark.OUTER_TOE]), ("inner", profiles.x[:, Mark.INNER_TOE])):
        widest = np.full(size, np.nan)
        np.fmax.at(widest, cell, toe)
        least = np.fmax(zone[f"{side}_toe"] / 2 - TOE_TOLERANCE, TOE_TOLERANCE)
        reported = np.zeros(size, dtype=bool)
        for name in (f"{side}_{kind}" for kind in kinds):
            limit = zone[name]
            beyond = toe > limit[cell] + TOE_TOLERANCE
            anywhere = any_in_group(cell, beyond, size)
            mostly = 2 * np.bincount(cell, beyond, size) >= np.bincount(cell, ~np.isnan(toe), size)
            inside = (anywhere & mostly) | (limit < least)
            faults += [(each, name, "lies inside the dike") for each in indices(inside & ~reported)]
            doubts.append(_doubt(anywhere & ~reported, name, limit, widest))
            reported |= inside | anywhere
    return faults, doubts


def _doubt(where: Array, name: str, limit: Array, toe: Array) -> Doubt:
    return Doubt.of(
        where, lambda each: f"{name} is {limit[each]:.4g}, but a profile has its toe at {toe[each]:.4g}", Scope.RELEVANT
    )

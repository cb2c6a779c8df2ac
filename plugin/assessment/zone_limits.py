"""An influence zone holds the dike (appendix A.1), so it cannot end inside it."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Ints, Texts, best_in_group, indices
from ..geometry.profile import Mark, Profiles
from ..tracks.surroundings import TOE_TOLERANCE


def limits_inside_the_dike(
    zone: dict[str, Array], cell: Ints, names: Texts, profiles: Profiles, kinds: tuple[str, ...]
) -> list[tuple[int, str, str]]:
    """The cells that get no verdict, each with a column and a cause. `cell` and `names` have an entry per profile.

    The assessment profile's toe may lie underground, so only half of its distance counts.
    """
    faults = []
    for side, toe in (("outer", -profiles.x[:, Mark.OUTER_TOE]), ("inner", profiles.x[:, Mark.INNER_TOE])):
        least = np.fmax(zone[f"{side}_toe"] / 2 - TOE_TOLERANCE, TOE_TOLERANCE)
        widest = best_in_group(cell, np.nan_to_num(toe, nan=-np.inf))
        found: dict[int, tuple[str, str]] = {}
        for column in (f"{side}_{kind}" for kind in kinds):
            limit = zone[column]
            for each in indices(limit < least):
                found.setdefault(each, (column, "lies inside the dike"))
            for each in widest[toe[widest] > limit[cell[widest]] + TOE_TOLERANCE]:
                found.setdefault(int(cell[each]), (column, _within_profile(names[each], toe[each])))
        faults += [(each, column, cause) for each, (column, cause) in found.items()]
    return faults


def _within_profile(name: str, toe: float) -> str:
    return f"lies inside the dike, since profile {name} has its toe at {toe:.4g} m (for a ramp, set ignore on it)"

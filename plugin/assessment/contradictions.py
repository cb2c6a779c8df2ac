"""Doubts that hold for every track: what was typed, against what the loads, the profiles and the map show.

The tolerances are ours. They are tighter on the side that flatters the dike.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, best_in_group, group_ids
from ..geometry.profile import Profiles
from ..progress import Progress
from ..study.places import NONE
from ..study.study import Study
from ..tracks.cases import Cases, Exposure
from ..tracks.checks import LikeProfile
from ..tracks.declaration import Calculation
from ..tracks.doubts import Scope
from .case_rows import CaseRows
from .elements import Elements
from .facing import Facing, turn_between

LEVEL_FLATTERS, LEVEL_HARMS = 0.3, 1.0  # m
SIZE_FLATTERS, SIZE_HARMS = 1.25, 2.0  # times
LARGEST_TURN = 45.0  # degrees


class ProfilesBeside(NamedTuple):
    """The profiles on the stretches of the cases that have something to compare with them."""

    stretch: Ints
    """Per case; NONE where nothing is compared."""
    owner: Ints
    """Per profile, its stretch."""
    profiles: Profiles

    def lowest(self, values: Floats) -> Floats:
        """Per case, of one value per profile."""
        found = np.full(self.stretch.max(initial=0) + 2, np.nan)
        np.fmin.at(found, self.owner, np.where(np.isfinite(values), values, np.nan))
        return found[self.stretch]

    def with_lowest_crest(self) -> Profiles:
        """Per case; blank without a sound one."""
        best = best_in_group(self.owner, np.nan_to_num(-self.profiles.crest_height, nan=-np.inf))
        chosen = np.full(self.stretch.max(initial=0) + 2, NONE)
        chosen[self.owner[best]] = best
        return Profiles.concat([self.profiles, Profiles.blank(1)]).take(chosen[self.stretch])


def profiles_beside(rows: CaseRows, wanted: Flags, study: Study, progress: Progress) -> ProfilesBeside | None:
    own = np.flatnonzero(wanted)
    if not len(own) or not len(study.profiles):
        return None
    place = rows.links.trajectory[own], rows.start[own], rows.end[own]
    stretch = np.full(len(wanted), NONE)
    stretch[own], first = group_ids(*place)
    owner, profile = study.profiles.along(*(each[first] for each in place))
    return ProfilesBeside(stretch, owner, study.profiles.get(profile, progress).without_doubtful_sides())


def against_profiles(cases: Cases, rows: CaseRows, calculation: Calculation, beside: ProfilesBeside) -> None:
    for comparison in calculation.profile_comparisons:
        _against_profiles(cases, rows, calculation, comparison, beside.lowest(comparison.measure(beside.profiles)))


def _against_profiles(
    cases: Cases, rows: CaseRows, calculation: Calculation, comparison: LikeProfile, shown: Floats
) -> None:
    name = comparison.column
    typed = np.where(cases.typed(name), rows.column(name), np.nan)
    if comparison.unless:
        typed[cases.typed(comparison.unless)] = np.nan
    if calculation.input(name).unit == "m+NAP":
        above, below = typed > shown + (comparison.above or LEVEL_FLATTERS), typed < shown - LEVEL_HARMS
    else:
        above, below = typed > shown * SIZE_FLATTERS, typed * SIZE_HARMS < shown
    if comparison.above is None:
        cases.doubt(above | below, lambda n: f"{name} is {typed[n]:.2f}, but the profiles show {shown[n]:.2f}")
    else:
        point = comparison.shows
        cases.doubt(above, lambda n: f"{name} is {typed[n]:.2f}, but the profiles have {point} at {shown[n]:.2f}")


def against_loads(cases: Cases, rows: CaseRows, calculation: Calculation) -> None:
    if rows.loads is None or rows.levels is None:
        return
    highest = rows.levels.highest
    for name in (column.name for column in calculation.inputs if column.from_loads):
        typed = np.where(cases.typed(name) & cases.is_lead, cases[name], np.nan)
        cases.doubt(
            (typed < highest - LEVEL_FLATTERS) | (typed > highest + LEVEL_HARMS),
            lambda case, name=name, typed=typed: (  # type: ignore[misc]
                f"{name} is {typed[case]:.2f} m+NAP, but the loads give {highest[case]:.2f} at the norm"
            ),
        )


def against_map(cases: Cases, rows: CaseRows, facing: Facing, elements: Elements, study: Study) -> None:
    """For a track that meets waves."""
    exposed = cases.is_lead & (cases.values.get("sheltered", 0) != 1)
    structure = elements.structure[rows.links.element]
    confirmed = np.append(study.structures.confirmed, False)[structure]
    typed = np.where(cases.typed("orientation"), cases["orientation"], np.where(confirmed, np.nan, facing.orientation))
    cases.doubt(
        exposed & (abs(turn_between(facing.on_map, typed)) > facing.bend + LARGEST_TURN),
        lambda case: f"orientation is {typed[case]:.0f} degrees, but the map gives {facing.on_map[case]:.0f}",
    )
    if cases.loads is not None and cases.loads.lines.has_directions.any():
        at_sites = np.full(len(elements), np.inf)
        np.minimum.at(at_sites, rows.links.element, _most_head_on(cases.loads, facing.on_map, facing.bend))
        judged, exposed_part = at_sites[rows.links.element], _most_head_on(cases.loads, *facing.stretch)
        cases.doubt(
            exposed & ~cases.typed("orientation") & (judged > exposed_part + LARGEST_TURN),
            lambda case: (
                f"the waves meet every profile at {judged[case]:.0f} degrees or more,"
                f" but a part without one at {exposed_part[case]:.0f}"
            ),
            Scope.DETAILED,
        )


def _most_head_on(loads: Exposure, orientation: Floats, bend: Floats) -> Floats:
    """The least angle of attack over the wind directions; 180 degrees without a line."""
    case, line = loads.lines.of(loads.location)
    found = np.full(len(orientation), 180.0)
    if len(case):
        np.minimum.at(found, case, loads.lines.angle(line, orientation[case], bend[case]))
    return found


def against_water_side(cases: Cases, rows: CaseRows, calculation: Calculation, study: Study) -> None:
    needs_side = np.full(len(cases), calculation.meets_waves)
    if rows.at_site is not None:
        needs_side |= rows.at_site.name[rows.origin] != ""
    if needs_side.any():
        doubts = study.water_side_doubts(rows.links.trajectory, (rows.start + rows.end) / 2)
        cases.doubt(needs_side & cases.is_lead & (doubts != ""), doubts.__getitem__)

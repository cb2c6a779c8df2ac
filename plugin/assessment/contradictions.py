"""Doubts that hold for every track: what was typed, against what the loads, the profiles and the map show.

The tolerances are ours. They are tighter on the side that flatters the dike.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, any_in_group, best_in_group, group_ids, where_known
from ..geometry.profile import Profiles
from ..models.inflow import OFFSHORE
from ..progress import Progress
from ..study.layers import LOADS
from ..study.loads import Levels, Loads
from ..study.network import Network
from ..study.places import NONE
from ..study.study import Study
from ..tracks.cases import Cases, Exposure
from ..tracks.checks import LikeProfile
from ..tracks.declaration import Calculation
from ..tracks.doubts import Scope
from .case_rows import CaseRows, wants_loads
from .elements import Elements
from .facing import Facing, turn_between

LEVEL_FLATTERS, LEVEL_HARMS = 0.3, 1.0  # m
SIZE_FLATTERS, SIZE_HARMS = 1.25, 2.0  # times
TURN_FLATTERS, LARGEST_TURN = 30.0, 45.0  # degrees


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
    for column in (column for column in calculation.inputs if column.from_loads):
        _typed_level(cases, column.name, rows.levels)
    rests_on_them = cases.is_lead & wants_loads(calculation, rows.table)[rows.links.row]
    _named_location(cases, rests_on_them & (rows.column("location") != ""), rows.loads, rows.levels, calculation)
    lines, location = rows.loads.lines, rows.levels.index
    lowest, highest = lines.given_range(np.arange(len(lines.location)))
    rises = any_in_group(lines.location, highest > lowest, len(lines.has_waves))
    is_flat = np.append(~rises & (lines.faults["water_level"] == ""), False)[location]
    cases.doubt(
        rests_on_them & is_flat,
        lambda case, names=rows.levels.location: (  # type: ignore[misc]
            f"load location {names[case]} has the same water level at every return period"
        ),
    )


def _typed_level(cases: Cases, name: str, levels: Levels) -> None:
    typed, highest = np.where(cases.typed(name) & cases.is_lead, cases[name], np.nan), levels.highest
    is_far = (typed < highest - LEVEL_FLATTERS) | (typed > highest + LEVEL_HARMS)
    cases.doubt(is_far, lambda n: f"{name} is {typed[n]:.2f} m+NAP, but the loads give {highest[n]:.2f} at the norm")
    cases.doubt(
        ~is_far & (typed < levels.at_least - LEVEL_FLATTERS),
        lambda n: f"{name} is {typed[n]:.2f} m+NAP, but the loads reach {levels.at_least[n]:.2f} before the norm",
    )


def _named_location(cases: Cases, where: Flags, loads: Loads, levels: Levels, calculation: Calculation) -> None:
    name, waves = levels.location, loads.waves_at_norm(levels.index)
    cases.doubt(
        where & (levels.level < levels.highest - LEVEL_FLATTERS),
        lambda n: (
            f"location {name[n]} gives {levels.level[n]:.2f} m+NAP, but one on this stretch {levels.highest[n]:.2f}"
        ),
    )
    cases.doubt(
        where & calculation.meets_waves & (levels.roughest > np.maximum(waves * SIZE_FLATTERS, waves + LEVEL_FLATTERS)),
        lambda n: (
            f"location {name[n]} gives waves of {waves[n]:.2f} m, but one on this stretch {levels.roughest[n]:.2f}"
        ),
    )


def of_misspelt_fields(cases: Cases, rows: CaseRows, calculation: Calculation, study: Study) -> None:
    """A spread or the like that is not read leaves the verdict too good."""
    tables = [(rows.table, cases.is_lead)]
    if rows.loads is not None:
        tables.append(
            (study.inputs.tables[LOADS.name], cases.is_lead & wants_loads(calculation, rows.table)[rows.links.row])
        )
    for table, where in tables:
        for name, header in table.misspelt.items():
            if name not in table.given:
                cases.doubt(where, f"the field {header} of {table.spec.name} is not read, though it looks like {name}")


def against_map(cases: Cases, rows: CaseRows, facing: Facing, elements: Elements, study: Study) -> None:
    """For a track that meets waves."""
    exposed = cases.is_lead & (cases.values.get("sheltered", 0) != 1)
    confirmed = np.append(study.structures.confirmed, False)[elements.structure[rows.links.element]]
    is_typed = cases.typed("orientation") | (~confirmed & (abs(turn_between(facing.on_map, facing.orientation)) > 0))
    used = np.where(cases.typed("orientation"), cases["orientation"], facing.orientation)
    is_far = exposed & is_typed & (abs(turn_between(facing.on_map, used)) > facing.bend + LARGEST_TURN)
    cases.doubt(is_far, lambda n: f"orientation is {used[n]:.0f} degrees, but the map gives {facing.on_map[n]:.0f}")
    if cases.loads is None or not cases.loads.lines.has_directions.any():
        return

    by_map = _most_head_on(cases.loads, facing.on_map, facing.bend)
    as_typed = _most_head_on(cases.loads, used, np.zeros(len(cases)))
    cases.doubt(
        exposed & is_typed & ~is_far & (as_typed > by_map + TURN_FLATTERS),
        lambda n: (
            f"by its orientation the waves come in at {as_typed[n]:.0f} degrees, but by the map at {by_map[n]:.0f}"
        ),
    )
    at_sites = np.full(len(elements), np.inf)
    np.fmin.at(at_sites, rows.links.element, by_map)
    judged, exposed_part = at_sites[rows.links.element], _most_head_on(cases.loads, *facing.stretch)
    cases.doubt(
        exposed & ~cases.typed("orientation") & (judged > exposed_part + LARGEST_TURN),
        lambda n: (
            f"the waves meet every profile at {judged[n]:.0f} degrees or more,"
            f" but a part without one at {exposed_part[n]:.0f}"
        ),
        Scope.DETAILED,
    )
    _waves_from_the_land(cases, exposed, cases.loads, rows.links.trajectory, study.network)


def _waves_from_the_land(cases: Cases, where: Flags, loads: Exposure, trajectory: Ints, network: Network) -> None:
    """One section may lie in the lee, but hardly a whole trajectory."""
    middle, bend = network.normals(np.arange(len(network)), np.zeros(len(network)), network.lengths)
    angle = _most_head_on(loads, middle[trajectory], bend[trajectory])
    has_directions = np.append(loads.lines.has_directions, False)[loads.location]
    sentence = "all waves come from the land, along the whole trajectory; is their direction or the water side wrong?"
    cases.doubt(where & has_directions & (angle >= OFFSHORE), sentence)


def _most_head_on(loads: Exposure, orientation: Floats, bend: Floats) -> Floats:
    """The least angle of attack over the wind directions; 180 degrees without a line, NaN without an orientation."""
    case, line = loads.lines.of(loads.location)
    found = np.full(len(orientation), 180.0)
    if len(case):
        np.minimum.at(found, case, np.nan_to_num(loads.lines.angle(line, orientation[case], bend[case])))
    return where_known(found, orientation)


def against_water_side(cases: Cases, rows: CaseRows, calculation: Calculation, study: Study) -> None:
    needs_side = np.full(len(cases), calculation.meets_waves)
    if rows.at_site is not None:
        needs_side |= rows.at_site.name[rows.origin] != ""
    if needs_side.any():
        doubts = study.water_side_doubts(rows.links.trajectory, (rows.start + rows.end) / 2)
        cases.doubt(needs_side & cases.is_lead & (doubts != ""), doubts.__getitem__)

"""Whether the revetment zones of all tracks together cover the outer slope that is loaded."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints, expand_ranges, members_by_group, texts
from ..geometry.division import SNAP
from ..study.study import Study
from ..tracks.cases import Cases
from ..tracks.declaration import Calculation
from ..tracks.quantities import CONFIRMED_DOUBT
from ..tracks.registry import TRACKS
from .elements import Elements, RowLinks, link
from .rows_at_sites import stretches
from .sites import across, levels_on_slope

NARROWEST_BAND = 0.1  # m; the spacing of the points that are tested (11.2)


@dataclass
class _Zones(Columnar):
    element: Ints
    start: Floats
    end: Floats
    low: Floats
    high: Floats
    seaward: Floats
    landward: Floats
    """With `seaward`, where a polygon lies across the dike."""
    confirmed: Flags


def doubt_untested_bands(
    calculation: Calculation, cases: Cases, links: RowLinks, elements: Elements, study: Study
) -> None:
    """`links` has an entry per case."""
    if calculation.loaded_slope is None:
        return
    (bottom, top), (start, end) = calculation.loaded_slope(cases), stretches(links, elements)
    zones = _zones(elements, study)
    case, zone = expand_ranges(*(np.searchsorted(zones.element, links.element, side) for side in ("left", "right")))
    zones = zones.take(zone)
    if cases.profiles is not None and not np.isnan(zones.seaward).all():
        profiles = cases.profiles.take(case)
        zones.low = np.where(np.isnan(zones.low), levels_on_slope(profiles, zones.seaward), zones.low)
        zones.high = np.where(np.isnan(zones.high), levels_on_slope(profiles, zones.landward), zones.high)
    beside = np.minimum(zones.end, end[case]) > np.maximum(zones.start, start[case])
    zones, case = zones.take(beside), case[beside]

    sentences, confirmed = texts(len(cases)), np.zeros(len(cases), dtype=bool)
    for index, members in members_by_group(case):
        own = zones.take(members)
        band = _widest_band(own, start[index], end[index], bottom[index], top[index])
        if band is not None:
            sentences[index] = _sentence(*band, has_blank_edges=bool(np.isnan(own.low + own.high).any()))
            confirmed[index] = own.confirmed.any()
    cases.doubt((sentences != "") & ~confirmed, sentences.__getitem__)
    cases.summary.record("", CONFIRMED_DOUBT, np.nan, outcome=sentences, where=confirmed)


def _sentence(low: float, high: float, has_blank_edges: bool) -> str:
    if has_blank_edges:
        return f"no revetment zone with both its edges covers the outer slope from {low:.2f} to {high:.2f} m+NAP"
    return f"no revetment zone covers the outer slope from {low:.2f} to {high:.2f} m+NAP"


def _zones(elements: Elements, study: Study) -> _Zones:
    """In the order of their elements."""
    found = []
    for track in TRACKS:
        calculation = track.calculation
        if calculation is None or calculation.loaded_slope is None or (data := study.data_of(track)) is None:
            continue
        table, places = data[0], data[1].places
        links = link(places.take(table["present"][places.row] != 0), elements, study.network)
        low, high = (table[name][links.row] for name in calculation.zone_edges)
        (seaward, landward), confirmed = across(table, links, study), table["confirmed"][links.row] == 1
        found.append(_Zones(links.element, *stretches(links, elements), low, high, seaward, landward, confirmed))
    zones = _Zones.concat(found)
    return zones.take(np.argsort(zones.element, kind="stable"))


def _widest_band(zones: _Zones, start: float, end: float, bottom: float, top: float) -> tuple[float, float] | None:
    """Anywhere on the stretch. Where the bottom or top is NaN, only bands between zones count."""
    cuts = np.unique(np.clip([start, end, *zones.start, *zones.end], start, end))
    middles = ((cuts[1:] + cuts[:-1]) / 2)[np.diff(cuts) >= min(SNAP, np.diff(cuts).max())]
    bands = []
    for middle in middles:
        here = (zones.start <= middle) & (middle <= zones.end)
        if here.any():
            low, high = _surely_covered(zones.low[here], zones.high[here])
            order = np.argsort(low)
            lows = np.append(bottom, np.maximum.accumulate(high[order]))
            highs = np.append(low[order], top)
            loaded = np.fmin(highs, top) - np.fmax(lows, bottom)
            bands += [band for band in zip(loaded, lows, highs) if band[0] > NARROWEST_BAND + 1e-9]
    if not bands:
        return None
    _, lower_edge, upper_edge = max(bands)
    return lower_edge, upper_edge


def _surely_covered(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """A blank edge runs to the end of the slope. Where another zone lies that way, nobody knows whether they meet."""
    if np.isnan(low).all() and np.isnan(high).all():
        return np.array([-np.inf]), np.array([np.inf])
    is_lowest, is_highest = high == np.fmin.reduce(high), low == np.fmax.reduce(low)
    low, high = np.where(np.isnan(low) & is_lowest, -np.inf, low), np.where(np.isnan(high) & is_highest, np.inf, high)
    known = ~np.isnan(low) & ~np.isnan(high)
    return low[known], high[known]

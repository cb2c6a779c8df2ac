"""A track on objects: each object against the zones beside it, and the worst carried to the section."""

from __future__ import annotations

from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from ..arrays import Array, Flags, Floats, Ints, Texts, best_in_group, expand_ranges, indices, texts
from ..formats.table import Table
from ..geometry.profile import Profiles
from ..progress import Progress
from ..study.cuts import NO_SIDE, heights
from ..study.placement import Placement
from ..study.study import Study
from ..study.zones import Zones
from ..tracks.cases import Status
from ..tracks.declaration import Track
from ..tracks.doubts import Doubt, Scope
from ..tracks.object_walk import ObjectRules, Pairs, Reach, Walk
from ..tracks.reliance import Needs, Reliance
from ..tracks.steps import Owners, StepLog
from ..tracks.zone_table import ZONE_INPUTS
from . import doubting
from .elements import Elements, RowLinks, link, section_at
from .findings import COMPUTED, DETAILED, SIMPLE, Findings
from .footprints import Footprints, centres, footprints
from .relying import Shown
from .rows_at_sites import stretches
from .zone_limits import check_limits

_HALF_CREST, _FARTHEST_ALONG = 25.0, 200.0  # m, at most
_OUTSIDE = "disturbance outside the influence zone (25.1 E.2.1)"


@dataclass
class JudgedObjects:
    """Every object of the layer that has a shape."""

    name: Texts
    shapes: gpd.GeoSeries
    trajectory: Ints
    element: Ints
    chainage: Floats
    landward: Floats
    reach: Floats
    status: Ints
    test: Ints
    reason: Texts
    doubt: Texts


class ObjectRun:
    def __init__(self, track: Track, rules: ObjectRules, table: Table, zones: Zones, study: Study) -> None:
        self._track, self._rules, self._zones, self._study = track, rules, zones, study
        bounds = np.full((len(table), 4), np.nan) if table.geometry is None else table.geometry.bounds.to_numpy()
        drawn = np.isfinite(bounds).all(axis=1)
        if not drawn.all():
            study.problems.warn(
                table.problem(np.flatnonzero(~drawn), "geometry", "is missing, so the object has no place")
            )
        self._table = table if drawn.all() else table.take(np.flatnonzero(drawn))
        self._middle = centres(bounds[drawn], study.network)
        # A layer with nothing near a trajectory does not cover it, and says nothing of it.
        near = self._middle.trajectory[self._middle.offset - self._middle.radius <= study.options.load_distance]
        places = zones.placement.places
        self.zones = (
            zones.table,
            Placement(places.take(np.isin(places.trajectory, near)), zones.placement.lost | ~drawn.all(), {}),
        )

    def judge(
        self, elements: Elements, shown: Shown, progress: Progress
    ) -> tuple[Findings, list[tuple[StepLog, Owners]], JudgedObjects]:
        """A cell is the part of a section that one row of the zones covers."""
        table, study = self._table, self._study
        cells = link(self.zones[1].places, elements, study.network)
        cells = cells.take(
            np.argsort(study.network.station(cells.trajectory, stretches(cells, elements)[0]), kind="stable")
        )
        shapes = gpd.GeoSeries([], crs=study.network.crs) if table.geometry is None else table.geometry
        area = shapes.area.to_numpy()
        reach = self._rules.reach(table.__getitem__, area > 0)
        prints, cell, beside = self._near(shapes, reach, cells, elements)
        zone = self._zone_of(cells, elements)
        faults, limit_doubts = self._check_zones(zone, cells, elements, progress)
        pairs = self._pairs(prints, cell, beside, np.where(area > 0, area, np.nan), zone, cells, elements, progress)
        walk = self._rules.walk(pairs)
        reason = self._with_faults(walk, prints, faults[cell])
        rank = 3 * (walk.status == Status.OPEN) + walk.detailed + walk.inside
        name = table["object"].copy()
        name[name == ""] = [f"row {row}" for row in table.rows[name == ""].tolist()]
        findings = self._findings(cells, cell, walk, rank, name[prints.owner], reason, faults)
        cell_steps, doubt = StepLog(len(cells)), self._doubts(pairs, cells.row[cell], cells.element[cell])
        of_limits = self._standing(limit_doubts, self._zones.table, cells.row, cells.element, cell_steps)
        findings.doubt = doubting.per_group(
            np.append(np.arange(len(cells)), cell), np.append(of_limits, doubt), len(cells)
        )
        is_moot = findings.status == Status.NOT_RELEVANT
        findings.doubt[is_moot] = self._unshown_failures(is_moot, cells, elements, shown, cell_steps)[is_moot]
        owners = Owners.of(cells.element[cell], prints.owner, name[prints.owner], table.rows[prints.owner])

        middle, size = self._middle, len(table)
        element = section_at(elements, middle.trajectory, middle.chainage, study.network)
        zoned = ~np.isnan(self._zones.widest("outer_limit", elements.trajectory, elements.start, elements.end))
        zoned[cells.element[faults != ""]] = False
        clear = np.append(zoned, False)[element]
        status, test = np.where(clear, Status.NEGLIGIBLE, Status.OPEN), np.full(size, SIMPLE)
        why = np.array(["its section has no usable zones", _OUTSIDE], dtype=object)[clear.astype(int)]
        judged = JudgedObjects(
            name,
            shapes,
            middle.trajectory,
            element,
            middle.chainage,
            middle.landward,
            reach.landward.copy(),
            status,
            test,
            why,
            doubting.per_group(prints.owner, doubt, size),
        )
        worst = best_in_group(prints.owner, rank - (beside > 0) / 2)
        own = prints.owner[worst]
        kept = clear[own] | (walk.status[worst] == Status.OPEN)
        worst, own = worst[kept], own[kept]
        status[own], why[own], judged.reach[own] = walk.status[worst], reason[worst], walk.reach[worst]
        test[own] = np.where(walk.detailed[worst], DETAILED, SIMPLE)
        judged.doubt[status == Status.OPEN] = ""
        of_zones = Owners.of(cells.element, np.full(len(cells), size))
        return findings, [(pairs.steps, owners), (cell_steps, of_zones)], judged

    def _zone_of(self, cells: RowLinks, elements: Elements) -> dict[str, Array]:
        """Each cell's row of the zones, beside what the loads give there."""
        study, (start, end) = self._study, stretches(cells, elements)
        names = (*(each.name for each in ZONE_INPUTS), "outer_toe", "inner_toe")
        zone = {name: self._zones.table[name][cells.row] for name in names}
        zone["loads_level"], zone["loads_waves"] = np.full((2, len(cells)), np.nan)
        loads = study.loads_of(self._track) if self._rules.needs_ground else None
        if loads is not None:
            whole_line = np.zeros(len(cells), dtype=bool)
            cell, levels = loads.serving(cells.trajectory, start, end, study.options.load_reach, whole_line)
            loads.warn_of(levels.index[np.isnan(zone["water_level"])[cell]])
            # A location without a level at the norm may be the highest.
            zone["loads_level"] = levels.level[best_in_group(cell, np.nan_to_num(levels.level, nan=np.inf))]
            np.fmax.at(zone["loads_waves"], cell, loads.waves_at_norm(levels.index))
        zone["water_level"] = np.where(np.isnan(zone["water_level"]), zone["loads_level"], zone["water_level"])
        return zone

    def _check_zones(
        self, zone: dict[str, Array], cells: RowLinks, elements: Elements, progress: Progress
    ) -> tuple[Texts, list[Doubt]]:
        """Per cell, why its row of the zones cannot be used; and the doubts about its limits."""
        table, problems, reasons = self._zones.table, self._study.problems, texts(len(cells))
        cell, profiles = self._study.profiles.sound_along(cells.trajectory, *stretches(cells, elements), progress)
        faults, doubts = check_limits(zone, cell, profiles, self._rules.limits)
        for index, column, cause in faults:
            reasons[index] = problems.warn(table.problem([cells.row[index]], column, cause))
        for index in indices(table.faulty()[cells.row]):
            reasons[index] = table.fault_text(cells.row[index], problems)
        side = self._study.water_side_doubts(cells.trajectory, np.mean(stretches(cells, elements), axis=0))
        return reasons, [*doubts, Doubt.of(side != "", side.__getitem__, Scope.RELEVANT)]

    def _unshown_failures(
        self, is_moot: Flags, cells: RowLinks, elements: Elements, shown: Shown, steps: StepLog
    ) -> Texts:
        """Per cell, the doubt where the defence is said to fail without objects, and no track finds that."""
        own, doubts = np.flatnonzero(is_moot), []
        if len(own):
            reliance = Reliance(
                own, (), Needs.A_FAILURE, "fails_without_objects", "is yes, but no direct track fails here"
            )
            unshown = own[~shown(reliance, cells.trajectory, *stretches(cells, elements)).is_shown]
            doubts.append(Doubt(unshown, texts(len(unshown), f"{reliance.column} {reliance.cause}"), Scope.ANY))
        return self._standing(doubts, self._zones.table, cells.row, cells.element, steps)

    def _doubts(self, pairs: Pairs, zone_rows: Ints, element: Ints) -> Texts:
        own = self._standing(pairs.doubts, self._table, pairs.owner, element, pairs.steps)
        of_zone = self._standing(pairs.zone_doubts, self._zones.table, zone_rows, element, pairs.steps)
        for pair in indices(of_zone != "") if pairs.zone_doubts else ():
            own[pair] = doubting.joined([of_zone[pair], own[pair]])
        return own

    @staticmethod
    def _standing(doubts: list[Doubt], table: Table, rows: Ints, element: Ints, steps: StepLog) -> Texts:
        confirmed, simple = table["confirmed"][rows] == 1, np.full(len(rows), Status.OPEN)
        return doubting.standing(doubts, table, rows, element, confirmed, simple, steps)

    def _near(
        self, shapes: gpd.GeoSeries, reach: Reach, cells: RowLinks, elements: Elements
    ) -> tuple[Footprints, Ints, Floats]:
        """Each footprint with each cell that it may disturb, and how far along the dike it lies from that."""
        network, middle, zones, farthest = (
            self._study.network,
            self._middle,
            self._zones,
            self._study.options.max_distance,
        )
        widest = np.zeros((2, len(network)))
        for side, column in zip(widest, ("outer_limit", "inner_limit")):
            np.fmax.at(side, zones.placement.places.trajectory, zones.table[column])
        unknown = np.isnan(reach.landward) | (reach.scours & ~(middle.landward > middle.radius + _HALF_CREST))
        bound = np.fmax(reach.landward, farthest * unknown)
        limit = np.where(
            middle.landward > middle.radius, widest[1, middle.trajectory], widest.max(axis=0)[middle.trajectory]
        )
        ends_only = np.zeros(len(bound), dtype=bool) if reach.ends_only is None else reach.ends_only
        prints = footprints(shapes, middle, middle.offset - middle.radius - bound <= limit, ends_only, network)
        gap = np.maximum(-widest[0, prints.trajectory] - prints.high, prints.low - widest[1, prints.trajectory])
        prints = prints.take(~(gap > bound[prints.owner]))
        start, end = (network.station(cells.trajectory, each) for each in stretches(cells, elements))
        low, high, margin = (
            network.station(prints.trajectory, prints.start),
            network.station(prints.trajectory, prints.end),
            np.minimum(bound[prints.owner], _FARTHEST_ALONG),
        )
        index, cell = expand_ranges(
            np.searchsorted(np.maximum.accumulate(end), low - margin),
            np.searchsorted(start, high + margin, side="right"),
        )
        return prints.take(index), cell, np.maximum(np.maximum(start[cell] - high[index], low[index] - end[cell]), 0)

    def _pairs(
        self,
        prints: Footprints,
        cell: Ints,
        beside: Floats,
        area: Floats,
        zone: dict[str, Array],
        cells: RowLinks,
        elements: Elements,
        progress: Progress,
    ) -> Pairs:
        study, table, (start, end) = self._study, self._table, stretches(cells, elements)
        values = {each.name: table[each.name][prints.owner] for each in self._rules.inputs}
        at, profiles, ground = (prints.start + prints.end) / 2, Profiles.blank(0), np.zeros(0)
        mapped = ground
        if self._rules.needs_ground:
            profiles = study.profiles.nearest(cells.trajectory, start, end, cell, at, progress)
            low, high = profiles.level_at(prints.low), profiles.level_at(prints.high)
            ground, mapped = np.minimum(low, high), np.fmax(low, high)
            if study.inputs.elevation is not None:
                measured = heights(study.inputs.elevation, self._middle.xy[prints.owner], study.network)
                ground, mapped = np.fmin(ground, measured), np.where(np.isnan(measured), mapped, measured)
            ground = np.where(np.isnan(values["ground_level"]), ground, values["ground_level"])
        zone = {name: each[cell] for name, each in zone.items()}
        station = study.network.station(prints.trajectory, at)
        return Pairs(
            values,
            zone,
            prints.owner,
            station,
            prints.low,
            prints.high,
            beside,
            area[prints.owner],
            profiles,
            ground,
            mapped,
            StepLog(len(cell)),
            table.question_headers(),
        )

    def _with_faults(self, walk: Walk, prints: Footprints, zone_faults: Texts) -> Texts:
        reason, sideless = walk.reasons(), np.isnan(prints.low)
        walk.status[sideless], reason[sideless] = Status.OPEN, f"the dike's cross-section {NO_SIDE}"
        for pair in indices(self._table.faulty()[prints.owner] & (walk.pairs.beside == 0)):
            walk.status[pair], reason[pair] = (
                Status.OPEN,
                self._table.fault_text(prints.owner[pair], self._study.problems),
            )
        unzoned = (zone_faults != "") & (walk.pairs.beside == 0)
        walk.status[unzoned], reason[unzoned] = Status.OPEN, zone_faults[unzoned]
        return reason

    def _findings(
        self, cells: RowLinks, cell: Ints, walk: Walk, rank: Ints, name: Texts, reasons: Texts, faults: Texts
    ) -> Findings:
        size, zones, is_open = len(cells), self._zones.table, walk.status == Status.OPEN
        status, test = np.full(size, Status.NEGLIGIBLE), np.full(size, SIMPLE)
        reason = texts(size, "no object of the layer disturbs the zone (25.1 E.2.1)")

        def objects_in_cell(where: Flags) -> Ints:
            return np.bincount(
                np.unique(cell[where] * len(self._table) + walk.pairs.owner[where]) // max(len(self._table), 1),
                minlength=size,
            )

        inside, failing = objects_in_cell(walk.inside | is_open), objects_in_cell(is_open)
        worst = best_in_group(cell, rank)
        worst = worst[inside[cell[worst]] > 0]
        own = cell[worst]
        status[own], test[own] = walk.status[worst], np.where(walk.detailed[worst], DETAILED, SIMPLE)
        reason[own] = [
            f"no verdict on {bad} of {count} objects, such as {example}: {why}"
            if bad
            else f"all {count} objects that disturb the zone are cleared"
            for bad, count, example, why in zip(
                failing[own].tolist(), inside[own].tolist(), name[worst], reasons[worst]
            )
        ]
        moot = zones["fails_without_objects"][cells.row] == 1
        status[moot], test[moot], reason[moot] = (
            Status.NOT_RELEVANT,
            SIMPLE,
            "the defence fails without objects (25.1 E.1)",
        )
        status[faults != ""], reason[faults != ""] = Status.OPEN, faults[faults != ""]
        profile, section, contribution = np.full((3, size), np.nan)
        return Findings(
            cells.element,
            cells.start,
            cells.end,
            np.full(size, COMPUTED),
            test,
            status,
            profile,
            section,
            contribution,
            texts(size),
            reason,
            doubt=texts(size),
            gap=texts(size),
        )

"""A track on objects: each object against the zones beside it, and the worst carried to the section."""

from __future__ import annotations

from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from ..arrays import Flags, Floats, Ints, Texts, best_in_group, group_ids, indices, texts
from ..formats.table import Table
from ..progress import Progress
from ..study.cuts import NO_SIDE
from ..study.placement import Placement
from ..study.study import Study
from ..study.zones import Zones
from ..tracks.cases import Status
from ..tracks.declaration import Track
from ..tracks.doubts import Doubt, Scope
from ..tracks.object_walk import ObjectRules, Pairs, Reach, Walk
from ..tracks.reliance import Needs, Reliance
from ..tracks.steps import Owners, StepLog, either
from . import doubting
from .elements import Elements, section_at
from .findings import COMPUTED, DETAILED, SIMPLE, Findings
from .footprints import centres
from .object_pairs import near_cells, pairs_of
from .relying import Shown
from .zone_cells import Cells, cells_of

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


@dataclass
class _Walked:
    """The outcome of each pair of an object and a cell."""

    walk: Walk
    cell: Ints
    names: Texts
    """Per object."""
    reason: Texts
    doubt: Texts

    @property
    def severity(self) -> tuple[Flags, Flags, Flags]:
        """What makes a pair the worst, the weightiest first."""
        return self.walk.status == Status.OPEN, self.walk.detailed, self.walk.inside

    def objects_per_cell(self, where: Flags, size: int) -> Ints:
        """A long object has several pairs in one cell."""
        cell = self.cell[where]
        _, distinct = group_ids(self.walk.pairs.owner[where], cell)
        return np.bincount(cell[distinct], minlength=size)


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
        table, study, rules = self._table, self._study, self._rules
        loads = study.loads_of(self._track) if rules.needs_ground else None
        cells = cells_of(self.zones[1].places, self._zones, elements, loads, rules.limits, study, progress)
        shapes = gpd.GeoSeries([], crs=study.network.crs) if table.geometry is None else table.geometry
        area = shapes.area.to_numpy()
        reach = rules.reach(table.__getitem__, area > 0)
        near = near_cells(shapes, self._middle, reach, self._zones, cells, study)
        walk = rules.walk(pairs_of(near, table, self._middle, area, rules, cells, study, progress))
        names = table["object"].copy()
        names[names == ""] = [f"row {row}" for row in table.rows[names == ""].tolist()]
        reason, doubt = self._with_faults(walk, cells.fault[near.cell]), self._doubts(walk.pairs, near.cell, cells)
        walked = _Walked(walk, near.cell, names, reason, doubt)

        findings, cell_steps = self._findings(cells, walked), StepLog(len(cells))
        self._doubt_findings(findings, cells, walked, shown, cell_steps)
        owner, element = walk.pairs.owner, cells.links.element
        logs = [
            (walk.pairs.steps, Owners.of(element[near.cell], owner, names[owner], table.rows[owner])),
            (cell_steps, Owners.of(element, np.full(len(cells), len(table)))),
        ]
        return findings, logs, self._judged(shapes, reach, elements, cells, walked)

    def _with_faults(self, walk: Walk, zone_faults: Texts) -> Texts:
        """Reopens the pairs whose input cannot be used, and gives the reason of each pair."""
        pairs, reason = walk.pairs, walk.reasons()
        sideless = np.isnan(pairs.low)
        walk.status[sideless], reason[sideless] = Status.OPEN, f"the dike's cross-section {NO_SIDE}"
        for pair in indices(self._table.faulty()[pairs.owner] & (pairs.beside == 0)):
            walk.status[pair] = Status.OPEN
            reason[pair] = self._table.fault_text(pairs.owner[pair], self._study.problems)
        unzoned = (zone_faults != "") & (pairs.beside == 0)
        walk.status[unzoned], reason[unzoned] = Status.OPEN, zone_faults[unzoned]
        return reason

    def _doubts(self, pairs: Pairs, cell: Ints, cells: Cells) -> Texts:
        element = cells.links.element[cell]
        own = _standing(pairs.doubts, self._table, pairs.owner, element, pairs.steps)
        of_zone = _standing(pairs.zone_doubts, self._zones.table, cells.links.row[cell], element, pairs.steps)
        for pair in indices(of_zone != "") if pairs.zone_doubts else ():
            own[pair] = doubting.joined([of_zone[pair], own[pair]])
        return own

    def _findings(self, cells: Cells, walked: _Walked) -> Findings:
        size, walk, links = len(cells), walked.walk, cells.links
        status, test = np.full(size, Status.NEGLIGIBLE), np.full(size, SIMPLE)
        reason = texts(size, "no object of the layer disturbs the zone (25.1 E.2.1)")
        is_open = walk.status == Status.OPEN
        inside, failing = walked.objects_per_cell(walk.inside | is_open, size), walked.objects_per_cell(is_open, size)
        worst = best_in_group(walked.cell, *walked.severity)
        worst = worst[inside[walked.cell[worst]] > 0]
        own, examples = walked.cell[worst], walked.names[walk.pairs.owner[worst]]
        status[own], test[own] = walk.status[worst], np.where(walk.detailed[worst], DETAILED, SIMPLE)
        reason[own] = [
            f"no verdict on {bad} of {count} objects, such as {example}: {why}"
            if bad
            else f"all {count} objects that disturb the zone are cleared"
            for bad, count, example, why in zip(
                failing[own].tolist(), inside[own].tolist(), examples, walked.reason[worst]
            )
        ]
        moot, faulty = cells.zone["fails_without_objects"] == 1, cells.fault != ""
        status[moot], test[moot] = Status.NOT_RELEVANT, SIMPLE
        reason[moot] = "the defence fails without objects (25.1 E.1)"
        status[faulty], reason[faulty] = Status.OPEN, cells.fault[faulty]
        profile, section, contribution = np.full((3, size), np.nan)
        place, probabilities = (links.element, links.start, links.end), (profile, section, contribution)
        category, doubt, gap = texts(size), texts(size), texts(size)
        return Findings(*place, np.full(size, COMPUTED), test, status, *probabilities, category, reason, doubt, gap)

    def _doubt_findings(self, findings: Findings, cells: Cells, walked: _Walked, shown: Shown, steps: StepLog) -> None:
        """A cell has the doubts of its objects, unless the defence is said to fail without them."""
        links, size = cells.links, len(cells)
        own = _standing(cells.doubts, self._zones.table, links.row, links.element, steps)
        findings.doubt = doubting.per_group(np.append(np.arange(size), walked.cell), np.append(own, walked.doubt), size)
        moot = np.flatnonzero(findings.status == Status.NOT_RELEVANT)
        if len(moot):
            reliance = Reliance(
                moot, (), Needs.A_FAILURE, "fails_without_objects", "is yes, but no direct track fails here"
            )
            unshown = moot[~shown(reliance, links.trajectory, cells.start, cells.end).is_shown]
            doubt = Doubt(unshown, texts(len(unshown), f"{reliance.column} {reliance.cause}"), Scope.ANY)
            findings.doubt[moot] = _standing([doubt], self._zones.table, links.row, links.element, steps)[moot]

    def _judged(
        self, shapes: gpd.GeoSeries, reach: Reach, elements: Elements, cells: Cells, walked: _Walked
    ) -> JudgedObjects:
        """Each object by its worst pair; one without a pair lies outside the zone, if its section has one."""
        middle, size, walk, pairs = self._middle, len(self._table), walked.walk, walked.walk.pairs
        element = section_at(elements, middle.trajectory, middle.chainage, self._study.network)
        zoned = ~np.isnan(self._zones.widest("outer_limit", elements.trajectory, elements.start, elements.end))
        zoned[cells.links.element[cells.fault != ""]] = False
        clear = np.append(zoned, False)[element]
        status, test = np.where(clear, Status.NEGLIGIBLE, Status.OPEN), np.full(size, SIMPLE)
        reason, farthest = either(clear, _OUTSIDE, "its section has no usable zones"), reach.landward.copy()

        worst = best_in_group(pairs.owner, *walked.severity, ~(pairs.beside > 0))
        worst = worst[clear[pairs.owner[worst]] | (walk.status[worst] == Status.OPEN)]
        own = pairs.owner[worst]
        status[own], reason[own], farthest[own] = walk.status[worst], walked.reason[worst], walk.reach[worst]
        test[own] = np.where(walk.detailed[worst], DETAILED, SIMPLE)
        doubt = doubting.per_group(pairs.owner, walked.doubt, size)
        doubt[status == Status.OPEN] = ""
        place = middle.trajectory, element, middle.chainage, middle.landward
        return JudgedObjects(walked.names, shapes, *place, farthest, status, test, reason, doubt)


def _standing(doubts: list[Doubt], table: Table, rows: Ints, element: Ints, steps: StepLog) -> Texts:
    confirmed, simple = table["confirmed"][rows] == 1, np.full(len(rows), Status.OPEN)
    return doubting.standing(doubts, table, rows, element, confirmed, simple, steps)

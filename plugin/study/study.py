"""A study: the user's layers, read and tied to the map."""

from __future__ import annotations

import copy
import functools
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Flags, group_ids, is_in
from ..formats.layer_readers import Reader
from ..formats.sources import StudySource
from ..formats.table import Table
from ..problems import InputError, Problem, Problems
from ..progress import Progress, part_of
from ..tracks.declaration import Track
from ..tracks.registry import TRACKS
from ..tracks.soil_table import SOIL, SoilProfile
from . import structures as structure_layer
from .budget import Settings
from .exits import Exits
from .layers import LOADS, PROFILES, RESULTS, SECTIONS, SETTINGS, STRUCTURES, ZONES
from .loads import Loads
from .network import Network, build_network
from .norms import Norms, read_norms
from .options import MapOptions
from .placement import PLACE_COLUMNS, Placement, Placer
from .profiles import ProfileStore
from .reading import Inputs, add_imported_files, read_inputs
from .sections import EVERY_TRACK, Divisions
from .soils import read_soils
from .structures import Structures
from .transects import Transects
from .watched_tables import WatchedTables
from .water_side import WaterSideDoubts
from .zones import Zones

_SHAPELESS_PLACES = set(PLACE_COLUMNS) - {"trajectory"}


@dataclass
class Study:
    inputs: Inputs
    options: MapOptions
    problems: Problems
    network: Network
    norms: Norms
    divisions: Divisions
    structures: Structures
    lost_structures: Flags
    """Per trajectory: a structure near it found no place."""
    settings: Settings
    profiles: ProfileStore
    soils: dict[str, SoilProfile | str]
    transects: Transects
    _loads: dict[str, Loads] = field(default_factory=dict)
    only: Flags | None = None
    """Per trajectory: the tracks' rows and results count only there."""

    @functools.cached_property
    def exits(self) -> Exits:
        """Exit points may lie as far behind the dike as load points before it."""
        return Exits(self.inputs.tables, self.inputs.elevation, self.network, self.options.load_distance, self.problems)

    @functools.cached_property
    def zones(self) -> Zones | None:
        table = self.inputs.tables.get(ZONES.name)
        return None if table is None else Zones(table, self._placed_or_whole(table, EVERY_TRACK), self.network)

    @functools.cached_property
    def water_side_doubts(self) -> WaterSideDoubts:
        return WaterSideDoubts(self.inputs.tables.get(LOADS.name), self.network, self.options.load_distance)

    def with_table(self, table: Table) -> Study:
        """A copy with another table of a track or of results, whose warnings nobody hears."""
        inputs = replace(self.inputs, tables=WatchedTables({**self.inputs.tables, table.spec.name: table}))
        other = copy.copy(self)  # unlike `replace`, this keeps what was measured on the map
        other.inputs, other.problems = inputs, Problems()
        return other

    def take_measurements(self, earlier: Study) -> None:
        """Of an earlier reading with the same lines, profiles and rasters, since measuring them is slow."""
        self.network.take_drawings(earlier.network)
        self.profiles, self.transects = earlier.profiles, earlier.transects
        self.profiles.used = set()

    def data_of(self, track: Track) -> tuple[Table, Placement] | None:
        table = self.inputs.tables.get(track.table)
        if table is None:
            return None
        beside = track.calculation is not None and bool(track.calculation.zone_edges)
        placer = self.placer(table, (track.code, EVERY_TRACK), self.options.max_distance, beside)
        return table, self._narrowed(placer.finish())

    def results_of(self, track: Track, framework: str) -> tuple[Table, Placement] | None:
        """A row without a place stands for its whole trajectory, if it is the track's only row there."""
        results = self.inputs.tables.get(RESULTS.name)
        if results is None or track.code not in results["track"]:
            return None
        table = results.take(
            np.flatnonzero((results["track"] == track.code) & is_in(results["framework"], ["", framework]))
        )
        if not len(table):
            return None
        return table, self._narrowed(self._placed_or_whole(table, track.code))

    def loads_of(self, track: Track) -> Loads | None:
        """Rows without a place stand for their whole trajectory, if no other row has one."""
        table = self.inputs.tables.get(LOADS.name)
        if table is None:
            return None
        division = track.code if table.filled("section").any() else EVERY_TRACK
        if division not in self._loads:
            placer = self.placer(table, (EVERY_TRACK, track.code), self.options.load_distance)
            placer.whole_trajectory(np.full(len(table), not _has_places(table)))
            placed = placer.finish()
            loads = self._loads[division] = Loads(table, placed.places, self.norms.design, self.network, self.problems)
            loads.lost = placed.lost & (table.geometry is None or table.faulty(*PLACE_COLUMNS).any())
        return self._loads[division]

    def _narrowed(self, placement: Placement) -> Placement:
        places = placement.places
        return placement if self.only is None else replace(placement, places=places.take(self.only[places.trajectory]))

    def _placed_or_whole(self, table: Table, division: str) -> Placement:
        placer = self.placer(table, (division, EVERY_TRACK), self.options.max_distance)
        trajectory, _ = group_ids(placer.trajectory)
        placer.whole_trajectory(np.bincount(trajectory)[trajectory] == 1)
        return placer.finish()

    def placer(self, table: Table, divisions: tuple[str, str], max_distance: float, beside: bool = False) -> Placer:
        placer = Placer(table, self.network, self.problems)
        placer.by_structure(self.structures.name, self.structures.places(), self.structures.trajectory)
        placer.by_section(self.divisions.lookup(*divisions))
        placer.by_chainage()
        if beside:
            placer.by_outline(max_distance)
        placer.check_against_shapes(max_distance, beside)
        placer.by_geometry(max_distance)
        return placer


def read_study(
    sources: Sequence[StudySource],
    options: MapOptions,
    problems: Problems,
    progress: Progress,
    change: Callable[[dict[str, Table]], None] | None = None,
    tracks: Collection[str] | None = None,
    reader: Reader | None = None,
) -> Study:
    """Raises InputError, with every problem found, if the study cannot be read. `change` may alter its tables.

    With `tracks`, the table of another track is set aside if it cannot be read.
    """
    progress(0, "Reading the study")
    spared = {track.table for track in TRACKS if tracks is not None and track.code not in tracks}
    set_aside = frozenset[str]()
    while True:
        try:
            inputs = read_inputs(sources, problems, reader=reader, set_aside=set_aside)
            return _tied_to_the_map(inputs, options, problems, progress, change)
        except InputError as error:
            excused = [problem for problem in error.problems if problem.layer in spared - set_aside]
            if not excused:
                raise
            for problem in excused:
                problems.excuse(problem)
                problems.warn(Problem(problem.layer, "cannot be read, and is left out of this run"))
                set_aside |= {problem.layer}


def _tied_to_the_map(
    inputs: Inputs,
    options: MapOptions,
    problems: Problems,
    progress: Progress,
    change: Callable[[dict[str, Table]], None] | None,
) -> Study:
    tables = inputs.tables
    network = build_network(inputs, options, problems, part_of(progress, 0.4, 0.6))
    add_imported_files(inputs, network, options, problems, part_of(progress, 0.6, 0.9))
    for name in inputs.set_aside:
        tables.pop(name, None)
    if change is not None:
        change(tables)
    if STRUCTURES.name not in tables:
        tables |= structure_layer.from_track_points(tables)
    norms = read_norms(network, problems)
    divisions = Divisions(tables.get(SECTIONS.name), network, options, problems)
    settings = Settings(tables.get(SETTINGS.name), network, norms, problems)
    for table in tables.values():
        _check_places(table, tables, len(network), problems)
    structures, lost = structure_layer.locate(tables.get(STRUCTURES.name), network, options.max_distance, problems)
    if STRUCTURES.name in tables:
        structure_layer.check_ids(tables[STRUCTURES.name], structures, problems)
    profiles = ProfileStore(tables.get(PROFILES.name), inputs.elevation, network, options, problems)
    soils = read_soils(tables.get(SOIL.name), problems)
    sites = profiles, soils, Transects(inputs, network, options, problems)
    problems.raise_errors()
    return Study(inputs, options, problems, network, norms, divisions, structures, lost, settings, *sites)


def _has_places(table: Table) -> bool:
    return table.geometry is not None or any(table.filled(name).any() for name in _SHAPELESS_PLACES & table.given)


def _check_places(table: Table, tables: dict[str, Table], trajectories: int, problems: Problems) -> None:
    """A table of which no row can find its place is an error rather than a grey map."""
    if table.geometry is not None or not _SHAPELESS_PLACES.issubset(table.values):
        return
    used = {name for name in _SHAPELESS_PLACES if table.filled(name).any()}
    if not used and table.spec not in (RESULTS, LOADS, ZONES) and not table.faulty(*PLACE_COLUMNS).any():
        cause = "is missing or blank, and so are structure, start_m and end_m, and chainage_m; rows need a place"
        problems.error(table.problem([], "section", cause))
    for column, layer in (("section", SECTIONS.name), ("structure", STRUCTURES.name)):
        if used == {column} and layer not in tables:
            problems.error(table.problem([], column, f"names {layer}, but the study has no {layer} layer"))
    if trajectories > 1 and "trajectory" not in table.given and not used & {"section", "structure"}:
        problems.error(table.problem([], "trajectory", "is missing, and the study has several trajectories"))

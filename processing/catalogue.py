"""Every algorithm. Each track gets its own."""

from __future__ import annotations

from ..plugin.tracks.registry import TRACKS
from .algorithm import Algorithm
from .algorithms.assemble import Assemble
from .algorithms.assess import Assess
from .algorithms.atlas import Atlas
from .algorithms.calibrate import Calibrate
from .algorithms.compare import Compare
from .algorithms.divide_sections import DivideSections
from .algorithms.export import Export
from .algorithms.locate_structures import LocateStructures
from .algorithms.new_study import ConvertStudy, NewStudy
from .algorithms.per_trajectory import AssessPerTrajectory
from .algorithms.profiles import CutProfiles
from .algorithms.report import Report
from .algorithms.scenarios import Scenarios
from .algorithms.template import Template
from .algorithms.track import AssessRoute, AssessTrack
from .algorithms.validate import Validate


def algorithms() -> list[Algorithm]:
    return [
        NewStudy(),
        ConvertStudy(),
        DivideSections(),
        LocateStructures(),
        CutProfiles(),
        Template(),
        Validate(),
        Assess(),
        Assemble(),
        AssessPerTrajectory(),
        Scenarios(),
        Compare(),
        Report(),
        Atlas(),
        Export(),
        *map(AssessTrack, TRACKS),
        *(AssessRoute(track, route) for track in TRACKS for route in track.routes),
        Calibrate(),
    ]

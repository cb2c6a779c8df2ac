"""What a track measures on the map. Each row that needs it is judged at every such site along it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Callable, ClassVar

from ..arrays import Flags, Floats
from ..formats.table import Table
from ..geometry.profile import Profiles

RowTest = Callable[[Callable[[str], Flags]], Flags]
"""Picks rows, given a function that says where a column is filled."""


@dataclass(frozen=True)
class Sites:
    wanted: RowTest
    layers: ClassVar[tuple[str, ...]] = ()
    """Those of the study that give these sites."""
    are_surveyed: ClassVar[bool] = False
    """They may have been measured in several years."""


@dataclass(frozen=True)
class AtProfiles(Sites):
    side: slice = field(default_factory=lambda: slice(None))
    """The points of a profile that must be free of doubt."""
    measures: Mapping[str, Callable[[Profiles], Floats]] = field(default_factory=dict)
    """The inputs whose blanks a profile fills."""
    layers = ("profiles",)


@dataclass(frozen=True)
class AtExitPoints(Sites):
    ground: str
    """The input that holds the ground level there."""
    complete: Callable[[Table], None]
    """The track's own rule for the blanks that follow from what was measured."""
    layers = ("entries", "exits")


@dataclass(frozen=True)
class AtTransects(Sites):
    layers = ("transects", "poles")
    are_surveyed = True


@dataclass(frozen=True)
class AtChannels(Sites):
    layers = ("transects", "zones", "profiles")
    are_surveyed = True

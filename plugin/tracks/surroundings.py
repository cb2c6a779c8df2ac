"""What the map shows around a case on the foreshore."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Callable, NamedTuple

import numpy as np

from ..geometry.channels import Channel

STEEP_HEIGHT = 5.0  # m, steps E.2
TOE_TOLERANCE = 1.0  # m

MEASURES: dict[str, Callable[[Channel], float]] = {
    "channel_edge": lambda channel: channel.x[channel.edge],
    "edge_level": lambda channel: channel.z[channel.edge],
    "bottom_level": lambda channel: channel.z[-1],
    "channel_slope": lambda channel: channel.mean_slope,
    "steepest_slope": lambda channel: channel.steepest(STEEP_HEIGHT),
    "foreshore_top": lambda channel: channel.z[: channel.edge + 1].max(),
    "foreshore_bottom": lambda channel: channel.z[: channel.edge + 1].min(),
}


class Bed(NamedTuple):
    """Levels of a transect beyond the toe."""

    first: float = np.nan
    lowest: float = np.nan
    highest: float = np.nan
    last: float = np.nan


@dataclass
class Surroundings:
    """What the map shows at a case, whatever its row says; NaN where it shows nothing."""

    channel: Channel | None = None
    """The one that is judged."""
    surveyed: tuple[Channel, ...] = ()
    """All that a typed shape must stand for."""
    has_faulty_survey: bool = False
    """A typed shape cannot be held against some transect on its stretch."""
    bed: Bed = field(default_factory=Bed)
    crest: float = np.nan
    toe_level: float = np.nan
    toe_distance: float = np.nan
    dike_height: float = np.nan
    outer_slope: float = np.nan
    influence_limit: float = np.nan
    assessment_toe: float = np.nan

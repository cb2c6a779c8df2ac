"""How features are matched to the map, and how sections are derived where none are given."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass, fields

from ..geometry.division import SNAP
from ..problems import InputError, Problem

SIDES = ("left", "right")
_LONGEST = {"profile_reach": 300.0, "transect_reach": 2500.0}  # m; a fit's memory grows with its square


@dataclass(frozen=True)
class MapOptions:
    """Distances are in metres, the angle in degrees."""

    max_length: float | None = None
    """Longest derived section."""
    max_angle: float | None = None
    """Largest change of direction within a derived section."""
    water_side: str | None = None
    """`left` or `right`, for lines whose field does not say."""
    gap_tolerance: float = 1.0
    """Widest gap between parts of a line that is bridged."""
    max_distance: float = 100.0
    """Farthest that a structure, section or data row may lie from its trajectory."""
    load_distance: float = 1000.0
    """Farthest that a load point may lie from its trajectory."""
    load_reach: float = 2500.0
    """Farthest along the dike that a load point is used."""
    point_reach: float = 500.0
    """Farthest along the dike that data at a point stand for, in a derived division."""
    profile_spacing: float = 50.0
    """Between the profiles that are cut from the elevation model."""
    profile_reach: float = 80.0
    """Of such a profile, to each side of the line."""
    transect_reach: float = 500.0
    """The same for a transect through foreshore or dune."""

    def __post_init__(self) -> None:
        causes = {field.name: _cause(field.name, getattr(self, field.name)) for field in fields(self)}
        problems = [Problem(f"option {name}", cause) for name, cause in causes.items() if cause]
        if problems:
            raise InputError(problems)


def _cause(name: str, value: object) -> str:
    if value is None and name in ("max_length", "max_angle", "water_side"):
        return ""
    if name == "water_side":
        return "" if value in SIDES else f"must be left or right, not {value!r}"
    lowest = {
        "max_length": 2 * SNAP,
        "max_angle": 0.1,
        "point_reach": 2 * SNAP,
        "profile_spacing": 1.0,
        "profile_reach": 30.0,
        "transect_reach": 50.0,
    }.get(name, 0.0)
    if name in _LONGEST and isinstance(value, numbers.Real) and float(value) > _LONGEST[name]:
        return f"must be at most {_LONGEST[name]:g}, not {value!r}"
    if not isinstance(value, numbers.Real) or not lowest <= float(value) < math.inf:
        return f"must be a number of {lowest:g} or more, not {value!r}"
    return ""

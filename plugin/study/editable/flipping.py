"""Putting the water on the other side of a trajectory."""

from __future__ import annotations

from ...language import tr
from ..layers import TRAJECTORIES
from ..study import Study
from .changes import Changes
from .frames import water_sides

_OTHER = {"left": "right", "right": "left"}


def flip_water_side(study: Study, trajectory: int) -> Changes:
    """Of all its lines. A trajectory without a side gets the left."""
    network = study.network
    rows, name = network.rows[trajectory], network.names[trajectory]
    sides = [_OTHER.get(side) for side in water_sides(network)[rows]]
    if any(sides):
        changes = Changes(tr("The water of trajectory {name} now lies on the other side.").format(name=name))
    else:
        sides = ["left"] * len(rows)
        changes = Changes(tr("The water of trajectory {name} now lies on the left.").format(name=name))
    for row, side in zip(network.table.rows[rows].tolist(), sides):
        changes.tables[TRAJECTORIES.name].updated[row] = {"water_side": side, "confirmed": None}
    if typed := [each for each in study.inputs.tables if _has_orientations(study, each, name)]:
        words = tr("The orientations that are typed in {tables} did not turn. Check them.")
        changes.notes.append(words.format(tables=", ".join(typed)))
    return changes


def _has_orientations(study: Study, name: str, trajectory: str) -> bool:
    table = study.inputs.tables[name]
    if "orientation" not in table.given:
        return False
    return bool(
        (table.filled("orientation") & ((table["trajectory"] == trajectory) | ~table.filled("trajectory"))).any()
    )

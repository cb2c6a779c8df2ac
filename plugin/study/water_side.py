"""Load points lie in the water, and so tell whether the water side can be right."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, Texts, group_ids, members_by_group, texts
from ..formats.table import Table
from ..geometry.route import LEFT
from .network import Network

_ON_THE_LINE = 2.0  # m; such a point only marks a place


class WaterSideDoubts:
    def __init__(self, loads: Table | None, network: Network, max_distance: float) -> None:
        self._network, self._doubts = network, dict[tuple[int, int], str]()
        if loads is None or loads.geometry is None:
            return
        xy = loads.geometry.bounds.to_numpy()[:, :2]
        rows = np.flatnonzero((loads.geometry.geom_type == "Point").to_numpy() & np.isfinite(xy).all(axis=1))
        point, first = group_ids(*xy[rows].T)
        confirmed = np.bincount(point, loads["confirmed"][rows] == 1) > 0
        rows = rows[first]
        found, landward = network.landward(xy[rows], network.index_of(loads["trajectory"][rows]))
        telling = np.flatnonzero((abs(landward) > _ON_THE_LINE) & (found.offset <= max_distance))
        for _, members in members_by_group(group_ids(found.route[telling], found.piece[telling])[0]):
            own = telling[members]
            trajectory, piece = int(found.route[own[0]]), int(found.piece[own[0]])
            checked = confirmed[own].all() or (network.table["confirmed"][network.rows[trajectory]] == 1).any()
            if (landward[own] > 0).all() and not checked:
                side = "left" if network.routes[trajectory].water[piece] == LEFT else "right"
                self._doubts[trajectory, piece] = (
                    f"the water is on the {side} of trajectory {network.names[trajectory]},"
                    f" but every load point lies on the other side"
                )

    def __call__(self, trajectory: Ints, chainage: Floats) -> Texts:
        """At each spot; empty where there is none."""
        found = texts(len(trajectory))
        for (index, piece), doubt in self._doubts.items():
            found[(trajectory == index) & (self._network.routes[index].piece_at(chainage) == piece)] = doubt
        return found

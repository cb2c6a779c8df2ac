"""All that other programs' files add to a study, once its trajectories are known."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...formats.table import Table
from ...geometry.crs import RD_NEW
from ...progress import Progress
from .calculations import read_calculations
from .delivery import Delivery
from .lines import add_divisions, take_water_sides
from .load_lines import Place, add_loads
from .profiles import add_characteristic_points, add_dike_profiles, check_directions, read_dike_profiles
from .structures import add_structures
from .subsoil import add_subsoil
from .vrtool import Vrtool


def convert(
    delivery: Delivery, own: Mapping[str, Table], near: float, load_distance: float, progress: Progress
) -> None:
    calculations, profiles = list(read_calculations(delivery)), read_dike_profiles(delivery)
    add_divisions(delivery)
    add_structures(delivery, calculations)
    add_subsoil(delivery, calculations, *add_characteristic_points(delivery, near))
    add_dike_profiles(delivery, profiles, calculations, near)
    places = Vrtool(delivery).add(profiles) | _places(own.get("locations"), delivery)
    if "loads" not in own:
        add_loads(delivery, places, load_distance, progress)
    take_water_sides(delivery)
    check_directions(delivery)


def _places(locations: Table | None, delivery: Delivery) -> dict[str, list[Place]]:
    if locations is None:
        return {}
    for faults in locations.faults.values():
        delivery.problems.error(faults[0])
    shapes = [None] * len(locations) if locations.geometry is None else list(locations.geometry.to_crs(RD_NEW))
    columns, found = locations.given - {"location"}, dict[str, list[Place]]()
    for row in np.flatnonzero(locations.filled("location")):
        place = {name: locations[name][row] for name in columns}
        found.setdefault(locations["location"][row], []).append((place, shapes[row]))
    return found

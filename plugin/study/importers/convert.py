"""All that other programs' files add to a study, once its trajectories are known."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...formats.table import Table
from ...geometry.crs import RD_NEW
from ...progress import Progress
from .calculations import read_calculations
from .imported_files import ImportedFiles
from .lines import add_divisions, take_water_sides
from .load_lines import Place, add_loads
from .profiles import add_characteristic_points, add_dike_profiles, check_directions, read_dike_profiles
from .structures import add_structures
from .subsoil import add_subsoil
from .vrtool import Vrtool


def convert(
    imported: ImportedFiles, own: Mapping[str, Table], near: float, load_distance: float, progress: Progress
) -> None:
    calculations, profiles = list(read_calculations(imported)), read_dike_profiles(imported)
    add_divisions(imported)
    add_structures(imported, calculations)
    add_subsoil(imported, calculations, *add_characteristic_points(imported, near))
    add_dike_profiles(imported, profiles, calculations, near)
    places = Vrtool(imported).add(profiles) | _places(own.get("locations"), imported)
    if "loads" not in own:
        add_loads(imported, places, load_distance, progress)
    take_water_sides(imported)
    check_directions(imported)


def _places(locations: Table | None, imported: ImportedFiles) -> dict[str, list[Place]]:
    if locations is None:
        return {}
    for faults in locations.faults.values():
        imported.problems.error(faults[0])
    shapes = [None] * len(locations) if locations.geometry is None else list(locations.geometry.to_crs(RD_NEW))
    columns, found = locations.given - {"location"}, dict[str, list[Place]]()
    for row in np.flatnonzero(locations.filled("location")):
        place = {name: locations[name][row] for name in columns}
        found.setdefault(locations["location"][row], []).append((place, shapes[row]))
    return found

"""Reference lines and section divisions, and the side of the water."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...formats.names import spelled
from ...geometry.water import AGREEMENT
from ...problems import Problem
from ...tracks.statutory import NORMS
from .detect import Kind
from .imported_files import ImportedFiles, Origin, read_records, records_with, text_of

_NEAR = 100.0  # m


def add_trajectories(imported: ImportedFiles) -> None:
    """Riskeer's reference line; or else VRTOOL's sections, as the parts of one line."""
    files = imported.found.files
    if len(files[Kind.REFERENCE_LINE]) > 1:
        names = " and ".join(map(imported.found.label, files[Kind.REFERENCE_LINE]))
        imported.problems.error(Problem("trajectories", f"is there more than once: in {names}; keep or pick one"))
    for _, records in imported.each(Kind.REFERENCE_LINE, records_with("trajectid")):
        for origin, cells, shape in records:
            signal = cells.get("normsw", cells.get("signalerin"))
            lower = cells.get("normog", cells.get("ondergrens"))
            _add(
                imported,
                origin,
                text_of(cells["trajectid"]),
                shape,
                lower if text_of(signal) in ("", "0") else signal,
                lower,
            )
    drawn = [path for path in files[Kind.VRTOOL_SECTIONS] if path.suffix.lower() != ".csv"]
    if drawn and not files[Kind.REFERENCE_LINE]:
        names_in_path = (
            re.findall(r"(?<![\w.-])\d+[a-z]?-\d+(?![\d-])", part.replace("_", " ").replace("traject-", " "))
            for part in reversed(drawn[0].resolve().parts)
        )
        name = next((each for found in names_in_path for each in found if each in NORMS), "")
        for origin, _, shape in imported.parse(drawn[0], read_records) or ():
            _add(imported, origin, name, shape, None, None)


def _add(imported: ImportedFiles, origin: Origin, name: str, shape: Any, signal: Any, lower: Any) -> None:
    if not text_of(lower) and spelled(name, NORMS) in NORMS:
        signal, lower = NORMS[spelled(name, NORMS)]
        cause = f"has no norms, so those of the Waterwet for {name} are used: 1/{signal} and 1/{lower}"
        imported.warn(origin.path, cause, "trajectories")
    values = {"trajectory": name, "signal_value": signal, "lower_limit": lower}
    imported.add("trajectories", origin, values, shape)


def add_divisions(imported: ImportedFiles) -> None:
    taken: dict[str, str] = {}
    for path, records in imported.each(Kind.DIVISION, records_with("vaknaam")):
        track = imported.found.track_of(path)
        if track in taken:
            cause = f"divides {track or 'every track'}, and so does {taken[track]}; name each after its track, as STPH"
            imported.problems.error(imported.problem(path, cause, "sections"))
        taken[track] = imported.found.label(path)
        for origin, cells, shape in records:
            imported.add("sections", origin, {"section": cells["vaknaam"], "track": track}, shape)


def take_water_sides(imported: ImportedFiles) -> None:
    """From the profiles' directions, for the pieces whose side nothing else gives."""
    if not imported.normals:
        return
    network, (points, normals) = imported.network, map(np.array, zip(*imported.normals))
    found = imported.locate(points)
    for index in np.unique(found.route).tolist():
        route, own = network.routes[index], (found.route == index) & (found.offset <= _NEAR)
        left = replace(route, water=np.ones(len(route.water))).orientations_at(found.chainage[own], found.piece[own])
        votes, sides = np.sign(np.cos(np.radians(left - normals[own]))), np.full(len(route.water), np.nan)
        for piece in np.unique(found.piece[own]):
            mean = votes[found.piece[own] == piece].mean()
            sides[piece] = np.sign(mean) if abs(mean) >= 2 * AGREEMENT - 1 else np.nan
        name = network.names[index]
        if (sides == -route.water).any():
            cause = f"the profiles put the water of {name} on the other side than is stated; the stated side is used"
            imported.problems.warn(Problem("trajectories", cause, column="water_side"))
        elif (np.isnan(route.water) & ~np.isnan(sides)).any():
            cause = f"is not given for {name}, and is taken from the direction of its profiles"
            imported.problems.warn(Problem("trajectories", cause, column="water_side"))
            network.routes[index] = replace(route, water=np.where(np.isnan(route.water), sides, route.water))

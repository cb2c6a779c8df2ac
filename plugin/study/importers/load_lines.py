"""Hydra's water-level lines as loads. Their files hold no coordinates, so these must come from elsewhere."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import Point

from ...formats.names import spelled
from ...formats.programs import hydra
from ...problems import Problem, abridged
from ...progress import Progress
from .detect import Kind
from .imported_files import ImportedFiles, Origin
from .namesakes import Namesakes

Place = tuple[dict[str, Any], Any]
"""Columns and a shape."""


def lines_by_location(imported: ImportedFiles, kind: Kind) -> dict[str, list[Path]]:
    """Of lines for several years, in folders named after these, the first year's count."""
    years = {
        path: next((part for part in Path(imported.found.label(path)).parts if re.fullmatch(r"2\d{3}", part)), "")
        for path in imported.found.files[kind]
    }
    first, *later = sorted(set(years.values()) - {""}) or [""]
    if later:
        imported.problems.warn(
            Problem("loads", f"the lines for {first} are used, and not those for {', '.join(later)}")
        )
    found: dict[str, list[Path]] = {}
    for path in (path for path, year in years.items() if year in ("", first)):
        found.setdefault(spelled(_location(path), found), []).append(path)
    return found


def water_lines(imported: ImportedFiles) -> dict[str, Path]:
    found = lines_by_location(imported, Kind.WATER_LINE)
    for name, (first, *others) in found.items():
        for path in others:
            cause = f"is a second line for {name}, beside {imported.found.label(first)}; keep one"
            imported.problems.error(imported.problem(path, cause, "loads"))
    return {name: paths[0] for name, paths in found.items()}


def add_line(imported: ImportedFiles, path: Path, name: str, line: hydra.ExceedanceLine, place: Place) -> None:
    for level, frequency, row in zip(*(each.tolist() for each in line)):
        values = {"location": name, "water_level": level, "frequency": frequency, **place[0]}
        imported.add("loads", Origin(path, row), values, place[1])


def add_loads(imported: ImportedFiles, places: Mapping[str, list[Place]], farthest: float, progress: Progress) -> None:
    """A database's near location without a file is computed, if a calculation names it or no location has one."""
    known, files, listed = dict(places), water_lines(imported), Namesakes(imported)
    for path, locations in imported.each(Kind.LOAD_DATABASE, hydra.read_locations):
        fresh = [name for name, xy in locations.items() if listed.is_new(name, path, np.round(xy).tolist())]
        known = _at_points({name: locations[name] for name in fresh if spelled(name, places) not in places}) | known
        with_file, served = ({spelled(name, locations) for name in each} for each in (files, imported.served))
        wanted = [name for name in locations if name not in with_file and (name in served or not files)]
        if wanted:
            offsets = imported.locate(np.array([locations[name] for name in wanted])).offset
            wanted = [name for name, offset in zip(wanted, offsets) if offset <= farthest]
        for name in sorted({*wanted, *with_file} & listed.faults.keys() - places.keys()):
            imported.problems.error(imported.problem(path, listed.faults[name], "loads"))
        for done, name in enumerate(wanted):
            progress(done / len(wanted), "Computing water-level lines")
            if (line := imported.parse(path, lambda file, name=name: hydra.compute_line(file, name))) is None:  # type: ignore[misc]
                break
            add_line(imported, path, name, line, known[spelled(name, known)][0])
    known = _at_points({name: xy for name, xy in imported.served.items() if spelled(name, known) not in known}) | known
    files = {spelled(name, known): path for name, path in files.items()}
    for name, path in files.items():
        if name in known and (line := imported.parse(path, hydra.read_line)) is not None:
            for place in known[name]:
                add_line(imported, path, name, line, place)
    if lost := [name for name in files if name not in known]:
        cause = f"the lines of {abridged(lost, 5)} have no place; give it in the table locations"
        imported.problems.warn(Problem("loads", cause))


def _at_points(points: Mapping[str, Any]) -> dict[str, list[Place]]:
    return {name: [({}, Point(*xy))] for name, xy in points.items()}


def _location(path: Path) -> str:
    """From the file's name; or else the folder above Hydra-NL's Berekeningen, or the file's own."""
    own = re.sub(r"(?i)designtable_?|_?(hfreq|ffq)", "", path.stem)
    folders = [each.name for each in path.resolve().parents]
    keys = [each.casefold() for each in folders[:3]]
    return own or folders[keys.index("berekeningen") + 1 if "berekeningen" in keys else 0]

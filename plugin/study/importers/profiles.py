"""Riskeer's cross-sections as profiles, and its overtopping calculations on them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from shapely.geometry import Point

from ...arrays import Floats
from ...formats.layer import Unreadable
from ...formats.names import spelled
from ...formats.programs.prfl import DikeProfile, read_prfl
from ...formats.programs.surface_lines import read_characteristic_points
from ...formats.programs.text import number
from ...geometry.profile import Mark
from ...models.overtopping import STEEPEST_BERM
from .calculations import Calculation
from .detect import Kind
from .imported_files import ImportedFiles, Origin, records_with, text_of
from .namesakes import Namesakes

OUTER_TOE, INNER_TOE = "teendijkbuitenwaarts", "teendijkbinnenwaarts"
_MARKS = {
    "maaiveldbuitenwaarts": Mark.FORESHORE,
    OUTER_TOE: Mark.OUTER_TOE,
    "kruinbuitenberm": Mark.OUTER_BERM_EDGE,
    "insteekbuitenberm": Mark.OUTER_BERM_FOOT,
    "kruinbuitentalud": Mark.OUTER_CREST,
    "kruinbinnentalud": Mark.INNER_CREST,
    "insteekbinnenberm": Mark.INNER_BERM_FOOT,
    "kruinbinnenberm": Mark.INNER_BERM_EDGE,
    INNER_TOE: Mark.INNER_TOE,
    "insteekslootdijkzijde": Mark.DITCH_NEAR_EDGE,
    "slootbodemdijkzijde": Mark.DITCH_NEAR_BOTTOM,
    "slootbodempolderzijde": Mark.DITCH_FAR_BOTTOM,
    "insteekslootpolderzijde": Mark.DITCH_FAR_EDGE,
    "maaiveldbinnenwaarts": Mark.HINTERLAND,
}
_STRAIGHT = 0.02  # m of height within which a point lies on the line through its neighbours
_SAME_PLACE, _SAME_DIRECTION = 1.0, 20.0  # m; degrees


class _Placed(NamedTuple):
    path: Path
    xy: Floats
    profile: DikeProfile


def add_characteristic_points(
    imported: ImportedFiles, farthest: float
) -> tuple[dict[str, dict[str, Floats]], dict[str, str]]:
    """The points by id, and the ids that files disagree on. Only a cross-section with its crest makes a profile."""
    known, names = dict[str, dict[str, Floats]](), Namesakes(imported)
    for path, sections in imported.each(Kind.CHARACTERISTIC_POINTS, read_characteristic_points):
        for name, (row, points) in sections.items():
            content = sorted((key, xyz.tolist()) for key, xyz in points.items())
            if names.is_copy(name, content):
                continue
            if names.is_new(name, path, content):
                known[name] = points
            if OUTER_TOE not in points or INNER_TOE not in points:
                continue
            outer, inner = points[OUTER_TOE][:2], points[INNER_TOE][:2]
            imported.normals.append(((outer + inner) / 2, float(np.degrees(np.arctan2(*(outer - inner))))))
            crest = points.get("kruinbuitentalud")
            if crest is not None and imported.locate(crest[:2]).offset[0] > farthest:
                imported.warn(Origin(path, row), f"{name} lies far from every trajectory, and is not used", "profiles")
            elif crest is not None:
                place = {**imported.place(crest[:2]), "profile": imported.profile_name(name, Origin(path))}
                for key in (key for key in _MARKS if key in points):
                    values = {**place, "point": _MARKS[key].label, "level": points[key][2]}
                    imported.add("profiles", Origin(path, row), values, Point(*points[key][:2]))
    return known, names.faults


def read_dike_profiles(imported: ImportedFiles) -> dict[tuple[Any, str], tuple[Origin, DikeProfile]]:
    """By folder and id."""
    found: dict[tuple[Any, str], tuple[Origin, DikeProfile]] = {}
    for path, profile in imported.each(Kind.PRFL, read_prfl):
        if (path.parent, profile.id) in found:
            imported.problems.error(imported.problem(path, f"has the id {profile.id}, as has another file", "profiles"))
        found[path.parent, profile.id] = Origin(path), profile
    return found


def add_dike_profiles(
    imported: ImportedFiles,
    profiles: dict[tuple[Any, str], tuple[Origin, DikeProfile]],
    calculations: Sequence[Calculation],
    farthest: float,
) -> None:
    placed = _place_dike_profiles(imported, profiles, farthest)
    for each in (each for each in calculations if each.track == "GEKB"):
        name = spelled(each.elements["dijkprofiel"], placed)
        found = placed.get(name, [])
        found = [own for own in found if own.path.parent == each.origin.path.parent] or found
        fault = each.fault
        if not found:
            imported.add("gekb", each.origin, each.values, fault=f"names the profile {name}, which is not there")
        elif len(found) > 1:
            first, second = (imported.found.label(own.path) for own in found[:2])
            fault = f"{name} differs between {first} and {second}; keep one"
        for _, xy, profile in found:
            own_values = {"crest_level": profile.crest_level, "orientation": profile.normal, "sod": None}
            own_values["roughness"] = profile.slope[:-1, 2].max()
            imported.add("gekb", each.origin, {**own_values, **each.values}, Point(*xy), fault)
            imported.served |= {each.values["location"]: xy} if "location" in each.values else {}


def check_directions(imported: ImportedFiles) -> None:
    """The table of profiles has no direction: a profile stands square to the line."""
    for origin, xy, normal in imported.directions:
        at = imported.locate(xy)
        (on_map,) = imported.network.routes[at.route[0]].orientations_at(at.chainage, at.piece)
        if abs((normal - on_map + 180) % 360 - 180) > _SAME_DIRECTION:
            cause = f"has the direction {normal:g} degrees, but the map gives {on_map:.0f}, which counts"
            imported.warn(origin.path, cause + " where a row gives no orientation", "profiles")


def _place_dike_profiles(
    imported: ImportedFiles, profiles: dict[tuple[Any, str], tuple[Origin, DikeProfile]], farthest: float
) -> dict[str, list[_Placed]]:
    """By id, those that have a slope. Only a copy at the same place is left out."""
    placed, ids = defaultdict[str, list[_Placed]](list), defaultdict[Path, set[str]](set)
    for folder, name in profiles:
        ids[folder].add(name)
    unused: dict[Path, set[str]] = {}
    for path, records in imported.each(Kind.PROFILE_POINTS, records_with("id", "x0")):
        unused.setdefault(path.parent, set(ids[path.parent]))
        for origin, cells, shape in records:
            name = spelled(text_of(cells["id"]), ids[path.parent])
            xy = np.zeros(2) if shape is None else np.array(shape.bounds[:2])
            unused[path.parent].discard(name)
            if (path.parent, name) not in profiles or imported.locate(xy).offset[0] > farthest:
                imported.warn(origin, f"{name} is not used: it needs a .prfl file, and a point on the dike", "profiles")
                continue
            own, profile = profiles[path.parent, name]
            if any(_is_copy(each, xy, profile) for each in placed.get(name, ())):
                continue
            imported.normals.append((xy, profile.normal))
            if len(profile.slope) > 1:
                placed[name].append(_Placed(own.path, xy, profile))
                imported.directions.append((own, xy, profile.normal))
                place = {**imported.place(xy), "profile": imported.profile_name(name, own)}
                try:
                    _add_slope(imported, own, profile, place, number(cells["x0"], origin.row))
                except Unreadable as error:
                    imported.problems.error(imported.problem(origin, f"X0: {error}", "profiles"))
    for folder, name in sorted((folder, name) for folder, names in unused.items() for name in names):
        cause = f"{name} is not used: it needs a .prfl file, and a point on the dike"
        imported.warn(profiles[folder, name][0].path, cause, "profiles")
    return dict(placed)


def _up_to(x: Floats, z: Floats, level: float) -> tuple[Floats, Floats]:
    """The slope as far as it stays below this level. If it starts above it, it keeps its shape and is lowered."""
    above = int(np.argmax(z >= level))
    if above == 0:
        return x, z - (z[-1] - level)
    end = np.interp(level, z[above - 1 : above + 1], x[above - 1 : above + 1])
    return np.append(x[:above], end), np.append(z[:above], level)


def _is_copy(earlier: _Placed, xy: Floats, profile: DikeProfile) -> bool:
    return bool(np.hypot(*(earlier.xy - xy)) <= _SAME_PLACE) and all(
        np.array_equal(np.array(a), np.array(b)) for a, b in zip(earlier.profile, profile)
    )


def _add_slope(imported: ImportedFiles, origin: Origin, profile: DikeProfile, place: dict[str, Any], at: float) -> None:
    """A file has the outer slope only, so the inner side is marked as doubtful."""
    x, z = profile.slope[:, :2].T
    if profile.crest_level < z[-1] - _STRAIGHT:
        cause = f"has KRUINHOOGTE {profile.crest_level:g} below the top of its slope, {z[-1]:g}; the lower counts"
        imported.warn(origin.path, cause, "profiles")
        x, z = _up_to(x, z, profile.crest_level)
    on_chord = z[:-2] + (z[2:] - z[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    bends = np.concatenate([[True], abs(z[1:-1] - on_chord) > _STRAIGHT, [True]])
    if abs(np.interp(x, x[bends], z[bends]) - z).max() <= _STRAIGHT:
        x, z = x[bends], z[bends]
    slopes = np.diff(z) / np.diff(x)
    marks = [Mark.OUTER_TOE, Mark.OUTER_BERM_EDGE, Mark.OUTER_BERM_FOOT, Mark.OUTER_CREST]
    if len(x) != 4 or abs(slopes[1]) > STEEPEST_BERM:
        if len(x) > 2 and slopes.max() > 0:
            imported.warn(
                origin.path, "has more than a slope with one berm; its steepest part counts for all", "profiles"
            )
            x[0] = x[-1] - (z[-1] - z[0]) / slopes.max()
        x, z, marks = x[[0, -1]], z[[0, -1]], marks[::3]
    doubts = {Mark.INNER_TOE: "has no inner slope in its .prfl file"}
    doubts[Mark.OUTER_CREST] = "has sheet piles in its .prfl file" if profile.sheet_piles else ""
    for mark, own_x, level in zip([*marks, Mark.INNER_CREST, Mark.INNER_TOE], [*x, x[-1], x[-1]], [*z, z[-1], z[-1]]):
        point = {"point": mark.label, "distance_m": own_x - at, "level": level, "doubt": doubts.get(mark)}
        imported.add("profiles", origin, {**place, **point})

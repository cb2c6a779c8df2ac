"""Riskeer's structures: points, their table of parameters, and the calculations that change these."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ...formats.names import spelled
from ...formats.programs.structure_parameters import Parameter, read_structure_parameters
from .calculations import Calculation
from .detect import Kind
from .imported_files import ImportedFiles, Origin, records_with, text_of
from .structure_ids import IDS, PREFIXES, Meaning

_SHIPS = ("gate_energy", "ship_mass", "ship_speed", "levellings", "collision_chance", "closing_velocity")
_MEMBER = ("analysis_level", "top_level", "level_behind")
Values = dict[str, Any]


def add_structures(imported: ImportedFiles, calculations: Sequence[Calculation]) -> None:
    points, given = dict[str, Any](), dict[tuple[str, str], tuple[Origin, Values, str]]()
    for _, records in imported.each(Kind.STRUCTURE_POINTS, records_with("kwkident")):
        for origin, cells, shape in records:
            name = text_of(cells["kwkident"])
            twin = spelled(name, points)
            if shape is not None and points.get(twin) is not None and points[twin].distance(shape) <= 1:
                name = twin
            if name not in points or shape is None or points[name] is None or points[name].distance(shape) > 1:
                imported.add("structures", origin, {"structure": name}, shape)
            points[name] = shape
    for path, structures in imported.each(Kind.STRUCTURE_PARAMETERS, read_structure_parameters):
        serves = imported.found.track_of(path)
        for name, parameters in _by_structure(structures, points, {name for _, name in given}):
            origin = Origin(path, min(each.row for each in parameters.values()))
            if unknown := [code for code in parameters if all(code not in ids for ids in IDS.values())]:
                imported.warn(Origin(path, parameters[unknown[0]].row), f"{', '.join(unknown)}: no id of Riskeer's")
            for track, ids in IDS.items():
                if ids.keys() & parameters.keys() and (serves == track or serves not in PREFIXES):
                    values, fault = _values(ids, parameters)
                    earlier, earlier_values, earlier_fault = given.get((track, name), (origin, values, ""))
                    if earlier_values != values:
                        fault = f"differs from {imported.found.label(earlier.path)}; keep one"
                    given[track, name] = origin, values, fault or earlier_fault
    known = {*points, *(name for _, name in given)}
    configured = {
        (each.track, spelled(each.elements["kunstwerk"], known)) for each in calculations if each.track in IDS
    }
    for (track, name), (origin, values, fault) in given.items():
        if (track, name) not in configured:
            _add(imported, track, origin, {"structure": name, **values}, fault)
    for each in (each for each in calculations if each.track in IDS):
        name = spelled(each.elements["kunstwerk"], known)
        _, values, fault = given.get((each.track, name), (each.origin, {}, ""))
        replaced = {key.rpartition("_")[0] for key in each.values if key.endswith(("_sd", "_cov"))}
        kept = {
            key: value
            for key, value in values.items()
            if key.rpartition("_")[0] not in replaced or not key.endswith(("_sd", "_cov"))
        }
        _add(imported, each.track, each.origin, {"structure": name, **kept, **each.values}, each.fault or fault)
        if points.get(name) is not None and "location" in each.values:
            imported.served[each.values["location"]] = np.array(points[name].bounds[:2])


def _by_structure(
    structures: Mapping[str, dict[str, Parameter]], points: Collection[str], earlier: Collection[str]
) -> list[tuple[str, dict[str, Parameter]]]:
    """One file's parameters under the ids that the points have. Spellings that give one parameter twice stay apart."""
    found: list[tuple[str, dict[str, Parameter]]] = []
    for written, parameters in structures.items():
        name = spelled(written, points or {*earlier, *(name for name, _ in found)})
        same = next((own for other, own in found if other == name), None)
        if same is not None and same.keys().isdisjoint(parameters):
            same.update(parameters)
        else:
            found.append((name if points or same is None else written, dict(parameters)))
    return found


def _values(ids: Mapping[str, Meaning], parameters: Mapping[str, Parameter]) -> tuple[Values, str]:
    values, fault = dict[str, Any](), ""
    for code, meaning in ids.items():
        column, own = f"{meaning.load_model} {meaning.column}".strip(), parameters.get(code)
        value = None if own is None else own.text if column == "inflow_model" else own.value
        if own is None or value == "" or value != value:
            values |= {} if meaning.spread or meaning.default is None else {column: meaning.default}
            continue
        values[column] = value
        if meaning.spread and math.isnan(own.spread):
            values[column + meaning.spread] = meaning.default
        elif meaning.spread and math.isnan(own.is_deviation):
            fault = f"{code} in row {own.row} has a spread, but no Boolean to say of which kind"
        elif meaning.spread and meaning.spread == "_sd" and not own.is_deviation:
            values[f"{column}_sd"] = own.spread * abs(own.value)
            fault = fault if abs(own.value) > 1e-4 else f"{code} in row {own.row} needs a deviation, with a mean of 0"
        elif meaning.spread:
            values[column + ("_sd" if own.is_deviation else "_cov")] = own.spread
    return values, fault


def _add(imported: ImportedFiles, track: str, origin: Origin, values: Values, fault: str) -> None:
    for row in _components(values) if track == "STKWp" else [values]:
        imported.add(track.lower(), origin, row, fault=fault)


def _components(values: Values) -> list[Values]:
    """A row for each load model that has a strength, and one for the ships."""
    member, ships = ({key: each for key, each in values.items() if key.startswith(own)} for own in (_MEMBER, _SHIPS))
    shared = {key: each for key, each in values.items() if " " not in key and key not in member and key not in ships}
    rows = [
        {"component": model, "load_model": model, **member}
        | {key.split()[1]: each for key, each in values.items() if key.startswith(f"{model} ")}
        for model in ("linear", "quadratic")
        if values.get(f"{model} strength") or values.get(f"{model} stability")
    ]
    if not ships.get("levellings") or not ships.get("collision_chance"):
        ships = {"levellings": 0}
    return [shared | row for row in (*rows, {"component": "ships", **ships})]

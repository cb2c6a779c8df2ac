"""Rows of STBI and STBU that name a D-Stability file: its result, or ours on its geometry and soils."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats, indices
from ...formats.layer import Unreadable
from ...formats.names import spelled
from ...formats.programs.stix import Analysis, read_stix
from ...formats.readers import checked
from ...formats.table import Table
from ...models.stability import search
from ...models.stability.ground import Band, Ground, Heads, Soil, layer_levels
from ...progress import Progress
from .detect import Kind
from .imported_files import ImportedFiles

_COLUMNS = 4000
_NOT_MODELLED = {
    "Loads": ("LineLoads", "Trees"),
    "Decorations": ("Excavations", "Elevations"),
    "Reinforcements": ("ForbiddenLines", "Geotextiles", "Nails"),
}


def fill_from_stix(imported: ImportedFiles, tables: dict[str, Table], progress: Progress) -> None:
    for name, inward in (("stbi", True), ("stbu", False)):
        if name in tables:
            _fill_slope(imported, tables[name], inward, progress)


def _fill_slope(imported: ImportedFiles, table: Table, inward: bool, progress: Progress) -> None:
    """The least favourable of a file's calculations counts. Only files in or below the study's folder are found."""
    files = {f"/{imported.found.label(path)}": path for path in imported.found.files[Kind.STIX]}
    for done, row in enumerate(rows := indices(table.filled("stix"))):
        progress(done / len(rows), "Reading D-Stability's files")
        written = table["stix"][row].replace("\\", "/")
        name = spelled(f"/{written}" if written.casefold().endswith(".stix") else f"/{written}.stix", files)
        alike = [path for key, path in files.items() if key.casefold().endswith(name.casefold())]
        matching = [files[name]] if name in files else alike
        try:
            if len(matching) != 1:
                raise Unreadable(f"names {len(matching)} files in the study's folder, not one")
            if table.filled("safety_factor")[row] or table.filled("beta")[row]:
                raise Unreadable("is given beside a result; give one of them")
            imported.read[matching[0]] = None
            table["safety_factor"][row], table["beta"][row] = _result(matching[0], table["recompute"][row] == 1, inward)
        except Unreadable as error:
            table.add_fault(row, "stix", f"'{table['stix'][row]}' {error}")


def _result(path: Path, recompute: bool, inward: bool) -> tuple[float, float]:
    analyses = read_stix(path)
    if recompute and analyses:
        with checked(path):
            return min(_searched(ground_of(each, 1 if inward else -1)) for each in analyses), np.nan
    factors, betas = np.array([(each.safety_factor, each.beta) for each in analyses]).reshape(-1, 2).T
    if not analyses or not (np.isfinite(betas) | ((factors > 0) & np.isfinite(factors))).all():
        raise Unreadable("has a calculation without a result; run it in D-Stability, or set recompute")
    return np.fmin.reduce(factors), np.fmin.reduce(betas)


def _searched(ground: Ground) -> float:
    ends, deepest = (
        (ground.columns[0], ground.columns[-1]),
        min(np.min(np.where(each.bottom > -999, each.bottom, np.inf)) for each in ground.bands),
    )
    limits, levels = search.Limits(ends, ends, deepest), np.array([np.median(each.bottom) for each in ground.bands])
    factor = min(search.bishop(ground, limits).factor, search.uplift_van(ground, limits, levels).factor)
    if not np.isfinite(factor):
        raise Unreadable("has no slope that falls this way; the land must lie to the right")
    return factor


def ground_of(analysis: Analysis, facing: int) -> Ground:
    """Soil slides towards higher x; `facing` is -1 to mirror it."""
    parts, water = analysis.documents, analysis.documents["Waternet"]
    extras = [name for part, names in _NOT_MODELLED.items() for name in names if parts[part].get(name)]
    if parts["Loads"]["Earthquake"]["IsEnabled"]:
        extras.append("an earthquake")
    if len(parts["Loads"]["UniformLoads"]) > 1:
        extras.append("several uniform loads")
    if extras:
        raise Unreadable(f"holds {', '.join(extras)}, so it cannot be recomputed")
    outlines = {each["Id"]: _points(each, facing) for each in parts["Geometry"]["Layers"]}
    sides = np.vstack(list(outlines.values()))[:, 0]
    columns = np.linspace(sides.min() + 1e-6, sides.max() - 1e-6, _COLUMNS)

    def along(line: dict[str, Any]) -> Floats:
        points = _points(line, facing)
        return np.interp(columns, *points[np.argsort(points[:, 0], kind="stable")].T)

    lines, heads = {each["Id"]: along(each) for each in water["HeadLines"]}, None
    if water["PhreaticLineId"] is not None:
        references = []
        for each in sorted(water["ReferenceLines"], key=lambda line: -along(line).mean()):
            above, below = (each[f"{side}HeadLineId"] for side in ("Top", "Bottom"))
            references += [(along(each), lines[name]) for name in dict.fromkeys((above, below)) if name is not None]
        heads = Heads(lines[water["PhreaticLineId"]], references)
    elif water["HeadLines"]:
        raise Unreadable("has head lines but no phreatic line, so it cannot be recomputed")
    soils, bands = {each["Id"]: each for each in parts["Soils"]}, []
    for layer in parts["SoilLayers"]["SoilLayers"]:
        levels = layer_levels(outlines[layer["LayerId"]], columns)
        states = [each["Stress"] for each in parts["State"]["StatePoints"] if each["LayerId"] == layer["LayerId"]]
        pop = min((each["Pop"] if each["StateType"] == "Pop" else 0 for each in states), default=0)
        soil = _soil(soils[layer["SoilId"]], pop, is_wet=heads is not None and bool((levels < heads.phreatic).any()))
        bands += [Band(soil, *np.nan_to_num(pair, nan=-999)) for pair in zip(levels[::2], levels[1::2])]
    load = (0.0, 0.0, 0.0)
    for each in parts["Loads"]["UniformLoads"]:
        start, end = sorted((facing * each["Start"], facing * each["End"]))
        load = (each["Magnitude"], start, end)
    surface = np.array([band.top for band in bands]).max(axis=0)
    return Ground(columns, surface, columns, bands, heads, load=load, water_weight=water["UnitWeightWater"])


def _points(owner: dict[str, Any], facing: int) -> Floats:
    return np.array([(facing * each["X"], each["Z"]) for each in owner["Points"]], dtype=float)


def _soil(own: dict[str, Any], pop: float, is_wet: bool) -> Soil:
    above, below = (own[f"ShearStrengthModelType{side}PhreaticLevel"] for side in ("Above", "Below"))
    below = below if is_wet else above
    if "SuTable" in (above, below) or (above != below and below != "Su"):
        raise Unreadable(f"gives {own['Name']} the strength {above} over {below}, so it cannot be recomputed")
    soil = Soil(*(own[f"VolumetricWeight{side}PhreaticLevel"] for side in ("Above", "Below")))
    if above != "Su":
        drained = own[f"{above}ShearStrengthModel"]
        angle = drained["FrictionAngle"]
        soil = soil._replace(
            cohesion=drained["Cohesion"], friction_angle=angle, dilatancy=drained.get("Dilatancy", angle)
        )
    if below == "Su":
        ratio, exponent = (
            own["SuShearStrengthModel"][name] for name in ("ShearStrengthRatio", "StrengthIncreaseExponent")
        )
        soil = soil._replace(strength_ratio=ratio, strength_exponent=exponent, pop=pop)
    return soil

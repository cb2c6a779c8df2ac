"""D-Soil Model's profiles: as layers for slope stability, and under Riskeer's piping calculations."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import Point

from ...arrays import Floats
from ...formats.layer import Unreadable
from ...formats.names import spelled
from ...formats.programs import soil
from ...formats.programs.surface_lines import along, read_surface_lines
from ...formats.programs.text import number
from ...reliability.quantiles import lognormal_quantile
from .calculations import Calculation
from .detect import Kind
from .imported_files import ImportedFiles, Origin
from .namesakes import Namesakes
from .profiles import INNER_TOE, OUTER_TOE

# Riskeer's: the spreads that it gives derived inputs, its quantile for strengths, and D-Soil Model's codes.
SEEPAGE_VARIATION, THICKNESS_DEVIATION, STRENGTH_QUANTILE = 0.1, 0.5, 0.05
_UNDRAINED, _BOTH = 6, 9
_WEIGHTS = {"dry_weight": "AbovePhreaticLevelStochast", "wet_weight": "BelowPhreaticLevelStochast"}
_DRAINED = {"cohesion": "CohesionStochast", "friction_angle": "FrictionAngleStochast"}
_SHANSEP = {
    "strength_ratio": "RatioCuPcStochast",
    "strength_exponent": "StrengthIncreaseExponentStochast",
    "pop": "POPStochast",
}
_CROSSING_SAMPLES = 2001


def add_subsoil(
    imported: ImportedFiles,
    calculations: Sequence[Calculation],
    points: Mapping[str, Mapping[str, Floats]],
    point_faults: Mapping[str, str],
) -> None:
    models, lines = dict[str, soil.SoilModel](), dict[str, Floats]()
    model_names, stack_names, line_names = (Namesakes(imported) for _ in range(3))
    for path, found in imported.each(Kind.SOIL, soil.read_soil):
        for model in (model for model in found if model.mechanism == soil.PIPING):
            if model_names.is_new(model.name, path, model.scenarios):
                models[model.name] = model
        for model in (model for model in found if model.mechanism == soil.STABILITY):
            for name, scenario in model.scenarios.items():
                if not scenario.layers:
                    imported.warn(path, "holds 2D profiles, which are not read", "soil")
                elif stack_names.is_new(name, path, scenario.layers):
                    _add_layers(imported, path, name, scenario.layers)
                elif name in stack_names.faults:
                    imported.add("soil", Origin(path), {"soil_profile": name}, fault=stack_names.faults[name])
    for path, own in imported.each(Kind.SURFACE_LINES, read_surface_lines):
        lines |= {name: line for name, line in own.items() if line_names.is_new(name, path, line.tolist())}
    crossings: dict[str, Floats] = {}
    for each in (each for each in calculations if each.track == "STPH"):
        name = spelled(each.elements["profielschematisatie"], lines)
        method = "probabilistic" if "probabilistisch" in each.elements else "semi-probabilistic"
        marked, model_name = spelled(name, points), spelled(each.elements.get("ondergrondmodel", ""), models)
        values = {**each.values, "cross_section": f"{name}, {method}", "method": method}
        if name not in lines:
            imported.add("stph", each.origin, values, fault=f"names the surface line {name}, which is not there")
            continue
        if name not in crossings:
            crossings[name] = _crossing(imported, lines[name])
        try:
            values |= _piping_inputs(each.elements, lines[name], points.get(marked, {}), models.get(model_name))
            fault = each.fault
        except Unreadable as error:
            fault = str(error)
        fault = line_names.faults.get(name) or model_names.faults.get(model_name, fault)
        if not {"intredepunt", "uittredepunt"} <= each.elements.keys():
            fault = point_faults.get(marked, fault)
        imported.add("stph", each.origin, values, Point(*crossings[name]), fault)
        imported.served |= {values["location"]: crossings[name]} if "location" in values else {}


def _crossing(imported: ImportedFiles, line: Floats) -> Floats:
    """With the trajectory. A surface line runs from the water to the land."""
    samples = np.linspace(line[0, :2], line[-1, :2], _CROSSING_SAMPLES)
    found = samples[imported.locate(samples).offset.argmin()]
    imported.normals.append((found, float(np.degrees(np.arctan2(*(samples[0] - samples[-1]))))))
    return found


def _piping_inputs(
    elements: Mapping[str, str], line: Floats, points: Mapping[str, Floats], model: soil.SoilModel | None
) -> dict[str, Any]:
    """From the cover and the first aquifer under the exit point. Without entry or exit point, the toes stand in."""
    ends = []
    for element, toe in (("intredepunt", OUTER_TOE), ("uittredepunt", INNER_TOE)):
        if element not in elements and toe not in points:
            raise Unreadable(f"has no {element}")
        ends.append(number(elements[element]) if element in elements else float(along(line, points[toe])))
    distance = along(line, line)
    if not 0 <= ends[0] < ends[1] <= distance[-1] + 0.01:
        raise Unreadable("needs an entry point before its exit point, both on the surface line")
    name = spelled(elements.get("ondergrondschematisatie", ""), () if model is None else model.scenarios)
    if model is None or name not in model.scenarios or not model.scenarios[name].layers:
        raise Unreadable(f"names the subsoil '{name}', which is no 1D profile of its model for piping")
    ground = float(np.interp(ends[1], distance, line[:, 2]))
    layers = [each._replace(top=min(each.top, ground)) for each in model.scenarios[name].layers if each.bottom < ground]
    if model.scenarios[name].layers[0].top < ground - 0.01:
        raise Unreadable(f"has its exit point above the top of {name}")
    cover = list(itertools.takewhile(lambda each: not each.is_aquifer, layers))
    aquifer = list(itertools.takewhile(lambda each: each.is_aquifer, layers[len(cover) :]))
    if not aquifer:
        raise Unreadable(f"has no aquifer in {name} under its exit point")
    grains, (depth, permeability) = (
        _variable(aquifer[0], "DiameterD70Stochast"),
        _weighted(aquifer, "PermeabKxStochast"),
    )
    values = {"seepage_length": ends[1] - ends[0], "seepage_length_cov": SEEPAGE_VARIATION, "cover_thickness": 0.0}
    values |= {"aquifer_thickness": depth, "aquifer_thickness_sd": THICKNESS_DEVIATION}
    values |= {"permeability": permeability.mean, "permeability_cov": permeability.variation}
    values |= {"d70": grains.mean, "d70_cov": grains.variation}
    if cover and 3 * (cover[0].top - cover[-1].bottom) > THICKNESS_DEVIATION:  # a thinner one's design value is nil
        thickness, weight = _weighted(cover, _WEIGHTS["wet_weight"])
        values |= {"cover_thickness": thickness, "cover_thickness_sd": THICKNESS_DEVIATION}
        values |= {"cover_weight": weight.mean, "cover_weight_sd": weight.deviation, "cover_weight_shift": weight.shift}
    return values


def _variable(layer: soil.SoilLayer, name: str) -> soil.Variable:
    found = layer.variables.get(name)
    spread = np.nan if found is None else found.deviation if "Phreatic" in name else found.variation
    if found is None or found.distribution != soil.LOGNORMAL or np.isnan(found.mean + spread):
        raise Unreadable(f"needs a lognormal {name} with its spread for {layer.material}")
    return found


def _weighted(layers: Sequence[soil.SoilLayer], name: str) -> tuple[float, soil.Variable]:
    """Their thickness; and the top one's variable, with the mean of all by thickness."""
    variables, thickness = [_variable(each, name) for each in layers], [each.top - each.bottom for each in layers]
    if sum(thickness) <= 0:
        raise Unreadable(f"has no thickness in {layers[0].material}")
    return sum(thickness), variables[0]._replace(mean=np.average([each.mean for each in variables], weights=thickness))


def _add_layers(imported: ImportedFiles, path: Path, name: str, layers: Sequence[soil.SoilLayer]) -> None:
    for row, layer in enumerate(layers, 1):
        model = layer.values.get("ShearStrengthModel", np.nan)
        strengths = (_DRAINED if np.isnan(model) or model == _BOTH else {}) | (
            _SHANSEP if model in (_UNDRAINED, _BOTH) else {}
        )
        values: dict[str, Any] = {"soil_profile": name, "layer": layer.material, "top_level": layer.top}
        values |= {"aquifer": layer.is_aquifer, "wet_weight": None}
        for column, key in (_WEIGHTS | strengths).items():
            if key in layer.variables:
                _, mean, _, variation, _ = layer.variables[key]
                is_fixed = column in _WEIGHTS or not mean > 0
                values[column] = (
                    mean
                    if is_fixed
                    else float(lognormal_quantile(np.array(mean), np.array(mean * variation), STRENGTH_QUANTILE))
                )
        values |= {"pop": 0} if "pop" in strengths and layer.values.get("UsePop") == 0 else {}
        imported.add("soil", Origin(path, row), values)

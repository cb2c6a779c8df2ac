"""Bishop and Uplift-Van against results of D-Stability and benchmarks from the literature."""

import numpy as np
import pandas as pd
import pytest

from dijktoets.plugin.models.stability import search, slices
from dijktoets.plugin.models.stability.ground import Band, Ground, Heads, Soil, layer_levels
from outside import cases


def ground_of(x, facing):
    polygons = [np.array(layer["polygon"]) * [facing, 1] for layer in x["layers"]]
    sides = np.vstack(polygons)[:, 0]
    columns = np.linspace(sides.min() + 1e-6, sides.max() - 1e-6, 8000)
    bands, surface = [], np.full(len(columns), -np.inf)
    for layer, polygon in zip(x["layers"], polygons):
        phi, weight, levels = layer.get("phi", np.nan), layer["unit_weight"], layer_levels(polygon, columns)
        undrained = (layer.get("S", np.nan), layer.get("m", 0), layer.get("pop", 0))
        soil = Soil(weight, weight, layer.get("c", 0), phi, layer.get("psi", phi), *undrained)
        bands += [Band(soil, *np.nan_to_num(pair, nan=-999)) for pair in zip(levels[::2], levels[1::2])]
        surface = np.fmax(surface, levels[0])
    heads = Heads(np.interp(facing * columns, *np.array(x["phreatic_line"]).T)) if "phreatic_line" in x else None
    return Ground(
        columns,
        surface,
        columns,
        bands,
        heads,
        pore_ratio=x.get("ru", 0),
        water_weight=x.get("water_unit_weight", 9.81),
    )


def bishop_search(x):
    found = []
    for ground in (ground_of(x, 1), ground_of(x, -1)):
        everywhere, deepest = (
            tuple(ground.columns[[0, -1]]),
            min(z for layer in x["layers"] for _, z in layer["polygon"]),
        )
        found.append(search.bishop(ground, search.Limits(everywhere, everywhere, deepest)).factor)
    return min(found)


def bishop_circle(x):
    circle = x["circle"]
    return min(
        search.circle_factor(ground_of(x, side), side * circle["x"], circle["z"], circle["radius"]) for side in (1, -1)
    )


def slices_of(x):
    table = pd.DataFrame(x["slices"], columns=x["columns"], dtype=float)
    effective = (table["total_stress"] - table["pore_pressure"]).clip(lower=0)
    cohesion, friction = slices.drained(table["c"], table["phi"], table["psi"])
    undrained = slices.shansep(effective, table["yield_stress"], table["S"], table["m"])
    sides = [np.append(table[f"{name}_left"], table[f"{name}_right"].iloc[-1]) for name in ("x", "base", "top")]
    resistance = undrained.fillna(cohesion + friction * effective)
    rest = (table["total_stress"], table["surface_water_pressure"], resistance, friction.where(undrained.isna(), 0))
    return slices.Slices(*sides, *(each.to_numpy() for each in rest))


def bishop_slices(x):
    return slices.bishop(slices_of(x), *(x["circle"][name] for name in ("x", "z", "radius")))


def uplift_van_slices(x):
    cut, centres = slices_of(x), (x["left_centre"], x["right_centre"])
    heights = [np.interp(centre[0], cut.x, cut.top) - x["tangent_level"] for centre in centres]
    return slices.uplift_van(cut, *centres, x["tangent_level"], heights)


def pore_pressure(x):
    at, z = np.array(x["points"]).T
    lines = [
        [np.interp(at, *np.array(each[name]).T) for name in ("line", "head_line")] for each in x["reference_lines"]
    ]
    heads = Heads(np.interp(at, *np.array(x["phreatic_line"]).T), lines)
    return x["water_unit_weight"] * np.maximum(heads.at(slice(None), z) - z, 0)


KINDS = {
    each.__name__: each for each in (bishop_search, bishop_circle, bishop_slices, uplift_van_slices, pore_pressure)
}


@pytest.mark.parametrize("case", cases("examples/slope_stability.json", "cases"))
def test_case(case):
    ((name, expected),) = case["expected"].items()
    assert KINDS[case["inputs"]["kind"]](case["inputs"]) == pytest.approx(expected, **case["tolerance"][name])

"""2,000 made-up sluices and locks on all four tracks, beside OpenTURNS running one FORM per limit state.

Our time is that of a whole assessment: reading, placing, the fault trees to their accuracy, steps and assembly.
OpenTURNS gets the limit states alone, on a part of the structures, with the load lines in closed form and a start at
high water. One structure in three is a lock, with two more limit states for collisions.
"""

from __future__ import annotations

import math
import sys
from typing import Any

import geopandas as gpd
import numpy as np
import openturns as ot
import pandas as pd
import peer
from measuring import Target, machine, peak_megabytes, report, seconds
from shapely.geometry import LineString

import dijktoets

STRUCTURES, FOR_THE_PEER, SPACING, TOLERANCE = 2000, 150, 200.0, 3e-3
SHIP = {"levellings": 300.0, "ship_mass": 1500.0, "ship_speed": 1.0, "closing_velocity": 2.0}

# Z is the level at which a discharge is reached, less the water level: the form on which FORM converges fastest.
LOADS = "var h := base + slope * s; var H := waves * (1 + 0.03 * max(s, 0));"
OVER_CREST = (
    "var q0 := mos * H * sqrt(9.81 * H); var qc := {};"
    " z := crest + H / 3 * log(qc / max(q0, qc)) + (max(qc - q0, 0) / (mol * 1.7226))^(2/3) - h;"
)
OVER_SILL = (
    "var d := inner - sill; var qc := {}; var drowned := (qc / (d * mvl))^2 / 19.62;"
    " z := if (drowned < d / 2, inner + drowned, max(sill + (qc / (mvl * 1.7226))^(2/3), inner + d / 2)) - h;"
)
STORAGE, BED = "mkom * area * rise / (3600 * hours * width)", "bed * bedwidth / width"
OVERLOAD = (
    "var d := max(h - floorlevel, 0.05); var y := 4.0243 * d / 16; var k := y / sqrt(tanh(y));"
    " k := k - (k * tanh(k) - y) / (tanh(k) + k * (1 - tanh(k)^2));"
    " var HD := H * sqrt((8.5172 + highest) / 2); var p1 := (0.6 + 0.5 * (2 * k / sinh(2 * k))^2) * 9.81 * HD;"
    " var wave := p1 * (1 - (1 - 1 / cosh(k)) * min((h - at) / d, 1));"
    " z := {} - ms * (9.81 * (h - inner) + wave);"
)
STORED, SCOURED = ("mkom", "area", "rise", "hours", "width"), ("bed", "bedwidth", "width")
CREST, SILL, PRESSED = ("crest", "mos", "mol"), ("inner", "sill", "mvl"), ("inner", "ms", "highest")
LIMIT_STATES = [
    (OVER_CREST.format(STORAGE), CREST + STORED),
    (OVER_CREST.format(BED), CREST + SCOURED),
    (OVER_CREST.format("gate"), (*CREST, "gate")),
    *[(OVER_SILL.format(STORAGE), SILL + STORED), (OVER_SILL.format(BED), SILL + SCOURED)] * 2,  # BSKW and STKWp
    (OVERLOAD.format("strength"), (*PRESSED, "strength")),
    (OVERLOAD.format("stability"), (*PRESSED, "stability")),
]
COLLISION_STATES = [
    ("z := energy - me * mass * speed^2 / 2;", ("energy", "me", "mass", "speed")),
    ("z := inner + min((closing * 0.9 / mvl)^2 / 19.62, (inner - sill) / 2) - h;", (*SILL, "closing")),
]
CONSTANTS = ("base", "slope", "waves", "floorlevel", "at")


def made_up(random: np.random.Generator) -> pd.DataFrame:
    def between(low: float, high: float) -> Any:
        return random.uniform(low, high, STRUCTURES)

    base, slope, waves, width = between(2, 10), between(0.1, 0.3), between(0.2, 0.9), between(3, 15)
    high, inner = base + 9 * slope, base - between(0, 1)
    load = 9.81 * (high - inner + 2 * waves)
    columns = {"structure": [f"S{n}" for n in range(STRUCTURES)], "base": base, "slope": slope, "waves": waves}
    columns |= {"width": width, "crest_level": high + waves * between(0, 1), "inner_level": inner}
    columns |= {"sill_level": inner - between(1, 3), "storage_area": width * between(5e4, 5e5)}
    columns |= {"storage_rise": between(0.4, 1.2), "critical_discharge": between(2, 10), "bed_width": 1.5 * width}
    columns |= {"strength": load * between(1.1, 1.8), "stability": load * between(1.8, 2.6)}
    return pd.DataFrame(columns | {"gate_energy": np.where(np.arange(STRUCTURES) % 3, np.nan, between(1500, 6000))})


def study(data: pd.DataFrame) -> dict[str, Any]:
    x = 20_000 + SPACING * (np.arange(STRUCTURES) % 1000 + 0.5)
    y = 400_000 + 50_000 * (np.arange(STRUCTURES) // 1000)
    lines = [LineString([(20_000, each), (20_000 + 1000 * SPACING, each)]) for each in np.unique(y)]
    norms = {"trajectory": ["16-1", "16-3"], "signal_value": 1e4, "lower_limit": 3e3, "water_side": "left"}
    loads = data.merge(pd.DataFrame({"return_period": 10.0 ** np.arange(6)}), how="cross")
    loads["water_level"] = loads["base"] + loads["slope"] * np.log(loads["return_period"])
    loads["wave_height"] = loads["waves"] * (1 + 0.03 * np.log(loads["return_period"]))
    shared = data[["structure", "width", "storage_area", "storage_rise", "critical_discharge", "bed_width"]]
    opening = shared.assign(inflow_model="low sill", sill_level=data["sill_level"], inner_level=data["inner_level"])
    ships = {name: np.where(data["gate_energy"].isna(), np.nan, value) for name, value in SHIP.items()}
    resistance = data[["strength", "stability", "gate_energy"]].assign(material="steel", stability_cov=0.2, **ships)
    path = {"route": "under", "rule": "lane", "vertical_length": 20, "horizontal_length": 30, "creep_factor": 7}
    return {
        "trajectories": gpd.GeoDataFrame(norms, geometry=lines, crs=28992),
        "structures": gpd.GeoDataFrame(data[["structure"]], geometry=gpd.points_from_xy(x, y), crs=28992),
        "loads": loads[["structure", "return_period", "water_level", "wave_height"]].assign(wave_period=4.0),
        "htkw": shared.assign(crest_level=data["crest_level"]),
        "bskw": opening.assign(open_factor=0.2, non_closure=1e-4),
        "stkwp": opening.join(resistance).assign(
            structure_type="other", load_model="linear", analysis_level=data["inner_level"]
        ),
        "pkw": data[["structure", "inner_level"]].assign(on_piles=False, no_outflanking=True, **path),
    }


def peer_variables(row: Any) -> dict[str, peer.Variable]:
    normal, lognormal, standard = peer.normal, peer.lognormal, peer.gumbel(0, 1)
    own = {"s": standard, "highest": standard, "mos": lognormal(0.09, 0.06), "mol": normal(1.1, 0.05)}
    own |= {"mvl": normal(0.9, 0.05), "mkom": lognormal(1, 0.2), "hours": lognormal(6, 1.5), "ms": normal(1, 0.05)}
    own |= {"gate": lognormal(1, 0.15), "me": normal(1, 0.2), "mass": normal(1500, 300), "speed": normal(1, 0.55)}
    own |= {"crest": normal(row.crest_level, 0.05), "width": normal(row.width, 0.05), "closing": normal(2, 0.4)}
    own |= {"area": lognormal(row.storage_area, 0.1 * row.storage_area), "rise": lognormal(row.storage_rise, 0.1)}
    own |= {
        "bed": lognormal(row.critical_discharge, 0.15 * row.critical_discharge),
        "sill": normal(row.sill_level, 0.1),
    }
    own |= {"bedwidth": lognormal(row.bed_width, 0.05), "inner": normal(row.inner_level, 0.1)}
    spreads = {"strength": (row.strength, 0.1), "stability": (row.stability, 0.2), "energy": (row.gate_energy, 0.3)}
    return own | {name: lognormal(mean, variation * mean) for name, (mean, variation) in spreads.items()}


def peer_time(set_up: type[peer.Usual], data: pd.DataFrame) -> float:
    """Per structure."""
    rows = list(data[:FOR_THE_PEER].itertuples())
    inputs, betas = list(map(peer_variables, rows)), []
    problems = [
        set_up(LOADS + text, {name: inputs[0][name] for name in ("s", *names)}, CONSTANTS, TOLERANCE, start=3.0)
        for text, names in LIMIT_STATES + COLLISION_STATES
    ]

    def run() -> None:
        for row, variables in zip(rows, inputs):
            constants = [row.base, row.slope, row.waves, row.sill_level, row.inner_level]
            own = problems[: len(LIMIT_STATES)] if math.isnan(row.gate_energy) else problems
            betas.extend(problem.beta(variables, constants) for problem in own)

    each = seconds(run) / len(rows)
    print(f"{set_up.__name__}: {each * 1e3:.1f} ms per structure; no result on {np.isnan(betas).sum()} of {len(betas)}")
    return each


def main() -> int:
    data = made_up(np.random.default_rng(11))
    layers, results = study(data), []
    our_time = min(seconds(lambda: results.append(dijktoets.assess(layers).structures)) for _ in range(2)) / STRUCTURES
    if (results[0]["category"] == "VIIv").any():
        raise SystemExit("the run did not give every structure its four verdicts")
    peak = peak_megabytes()
    print(f"{machine()}, OpenTURNS {ot.__version__}")
    print(f"Ours: {our_time * 1e3:.2f} ms per structure")
    usual, fastest = peer_time(peer.Usual, data), peer_time(peer.Transformed, data)
    print(
        f"The whole assessment is {fastest / our_time:.1f} times faster than the transformed set-up's FORM runs alone"
    )
    return report(
        [
            Target("2,000 structures: times faster than the usual OpenTURNS", usual / our_time, 10, at_least=True),
            Target("2,000 structures: peak memory in GB", peak / 1000, 2),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())

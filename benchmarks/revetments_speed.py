"""The revetments and dunes at two sizes. No two sections have the same storm or profile."""

from __future__ import annotations

import sys
from typing import Any

import made_up
import numpy as np
import pandas as pd
from measuring import Target, machine, report, seconds

import dijktoets

KILOMETRES, SECTION = 20, 200
_ZONE = {"lower_level": 1, "upper_level": 7, "outer_slope": 4}
_STORM = {**_ZONE, "mean_level": 0, "storm_duration": 35, "peak_duration": 2, "tidal_amplitude": 1}
# fmt: off
ROWS = {
    "GEBU": {**_STORM, "sod": "closed"},
    "AGK": {**_STORM, "asphalt": "wab", "groundwater_level": 0.5, "water_system": "lakes", "on_sand": 1,
            "strength_variation": 0.2, "thickness": 0.25, "elastic_modulus": 9000, "flexural_strength": 2,
            "soil_modulus": 60},
    "AWO": {**_ZONE, "situation": "A", "groundwater_factor": 0.3, "mean_level": 0, "thickness": 0.3,
            "asphalt_density": 2300, "water_density": 1025},
    "ZST": {**_STORM, "top_layer": "nordic stone", "special_case": 0, "thickness": 0.35, "relative_density": 1.65,
            "zts_met": 1, "zaf_met": 1, "zmg_met": 1, "zmo_met": 1},
    "DA": {"d50": 2.2e-4, "north_sea": 1, "continuous_row": 1, "high_enough": 1, "convex_coast": 0, "oblique_shoals": 0,
           "tidal_channel": 0, "drift_obstacle": 0, "much_nourishment": 0, "much_erosion": 0, "hard_elements": 0},
}
# fmt: on


def study(code: str, kilometres: int) -> dict[str, Any]:
    lines, random = made_up.trajectories(kilometres), np.random.default_rng(7)
    places = dijktoets.divide_sections(lines, SECTION)[["trajectory", "start_m", "end_m"]]
    middles = places[["trajectory"]].assign(chainage_m=(places["start_m"] + places["end_m"]) / 2)
    level, height = (
        random.uniform(2, 2.6, len(places)),
        random.uniform(0.7, 1.2, len(places)) * (1 + 3 * (code == "DA")),
    )
    loads = [
        middles.assign(return_period=10**n, water_level=level + 0.5 * n, wave_height=height * (1 + 0.15 * n))
        for n in (0, 8)
    ]
    back = random.uniform(40, 140, len(places))
    shape = [(-back - 40, 2), (-back, 14), (-20, 14), (13, 3), (63, 0), (240, -3), (2000, -14)]
    dunes = {"transects": pd.concat([middles.assign(offshore_m=x, level=z) for x, z in shape])}
    return {
        "trajectories": lines.assign(defence="dune" if code == "DA" else "dike"),
        "loads": pd.concat(loads).assign(wave_period=5, peak_period=14),
        "settings": pd.DataFrame({"track": ["GEBU"], "n": 2}),
        code.lower(): places.assign(**ROWS[code]),
        **(dunes if code == "DA" else {}),
    }


def measure(code: str, kilometres: int) -> tuple[int, float]:
    layers, results = study(code, kilometres), []
    taken = min(seconds(lambda: results.append(dijktoets.assess(layers))) for _ in range(2))
    if (results[0].sections["category"] == "VIIv").any():
        raise SystemExit(f"{code} left sections without a verdict")
    return len(results[0].sections), taken


def main() -> int:
    print(machine())
    targets = []
    for code in ROWS:
        (count, small), (more, large) = measure(code, KILOMETRES), measure(code, 10 * KILOMETRES)
        print(f"{code}: {count} sections in {small:.2f} s, {more} in {large:.2f} s")
        targets.append(Target(f"{code}: ten times the size", large / small, 12))
    return report(targets)


if __name__ == "__main__":
    sys.exit(main())

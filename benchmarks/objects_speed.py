"""Made-up buildings, trees and pipes along a thousand km, beside one spatial join of the same layers."""

from __future__ import annotations

import sys
from typing import Any

import geopandas as gpd
import made_up
import numpy as np
import pandas as pd
import shapely
from measuring import Target, machine, report, seconds

import dijktoets

OBJECTS, KILOMETRES, ZONE_LENGTH, BAND = 200_000, 1000, 500, 150  # the last two in m


def study(objects: int, kilometres: int) -> dict[str, Any]:
    """Half are trees, 45% buildings and 5% pipes, evenly over a band to each side of the dike."""
    random, lines = np.random.default_rng(6), made_up.trajectories(kilometres)
    on = lines.geometry.values[random.integers(len(lines), size=objects)]
    along = random.uniform(0.001, 0.999, objects)
    foot, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(on, along + d, normalized=True)) for d in (0, 1e-4)
    )
    direction = (ahead - foot) / np.hypot(*(ahead - foot).T)[:, None]
    xy = foot + direction[:, ::-1] * [-1, 1] * random.uniform(-BAND, BAND, (objects, 1))
    trees, houses, pipes = np.split(xy, [objects // 2, objects * 95 // 100])

    def layer(shapes: Any, **columns: Any) -> gpd.GeoDataFrame:
        return gpd.GeoDataFrame(columns, geometry=shapes, index=range(len(shapes)), crs=28992)

    stretches = dijktoets.divide_sections(lines, ZONE_LENGTH)[["trajectory", "start_m", "end_m"]]
    profile = {
        "crest_level": 5,
        "crest_width": 3,
        "outer_slope": 2.5,
        "inner_slope": 2.5,
        "outer_base_level": -1,
        "inner_base_level": -1,
    }
    limits = {
        "outer_limit": random.uniform(30, 50, len(stretches)),
        "inner_limit": random.uniform(40, 70, len(stretches)),
    }
    size = {"height": random.uniform(3, 25, len(trees)), "stem_diameter": random.uniform(0.1, 1, len(trees))}
    return {
        "trajectories": lines,
        "zones": stretches.assign(**limits, **profile, water_level=2, four_h_from="toe", uplift_factor=1.3),
        "profiles": made_up.profiles(stretches),
        "trees": layer(shapely.points(trees), **size, lean=0),
        "buildings": layer(shapely.box(*houses.T, *(houses + random.uniform(3, 15, houses.shape)).T)),
        "pipes": layer(
            shapely.linestrings(np.stack([pipes, pipes + random.uniform(-60, 60, pipes.shape)], axis=1)),
            material="PVC",
            pressure=0.4,
            diameter=random.choice([63, 110, 315], len(pipes)),
            disturbance=8,
        ),
    }


def measure(objects: int, kilometres: int, repeats: int) -> tuple[float, float]:
    layers = study(objects, kilometres)
    result = dijktoets.assess(layers)
    zones = result.zones.loc[result.zones["category"] == "influence zone", ["trajectory", "geometry"]]
    together = pd.concat([layers[name] for name in ("trees", "buildings", "pipes")], ignore_index=True)
    open_share = (result.objects["category"] == "NGO").mean()
    del result
    ours = min(seconds(lambda: dijktoets.assess(layers)) for _ in range(repeats))
    join = min(seconds(lambda: gpd.sjoin(together.copy(), zones.copy(), how="left")) for _ in range(repeats))
    print(f"{objects} objects along {kilometres} km, {open_share:.0%} open: {ours:.2f} s, the join {join:.2f} s")
    return ours, join


def main() -> int:
    print(machine())
    (ours, join), (large, _) = measure(OBJECTS, KILOMETRES, 7), measure(10 * OBJECTS, 10 * KILOMETRES, 3)
    return report(
        [
            Target("objects: over one spatial join", ours / join, 5),
            Target("objects: ten times the size", large / ours, 12),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())

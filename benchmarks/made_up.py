"""Made-up dikes for the benchmarks."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

LENGTH, VERTEX_SPACING = 10_000, 50  # m
_POINTS = {
    "foreshore": (-150, 0),
    "outer toe": (-18, 0),
    "outer crest": (-3, 5),
    "inner crest": (3, 5),
    "inner toe": (18, 0),
    "hinterland": (150, 0),
}


def trajectories(kilometres: int) -> gpd.GeoDataFrame:
    """Winding lines of 10 km that keep clear of each other."""
    number = np.arange(max(kilometres * 1000 // LENGTH, 1))[:, None]
    bearing = 0.7 * np.sin(np.arange(LENGTH // VERTEX_SPACING + 1) / 11 + number)
    steps = VERTEX_SPACING * np.stack([np.cos(bearing), np.sin(bearing)], axis=-1)
    origin = np.stack([30_000 + 11_000 * (number % 20), 330_000 + 5000 * (number // 20)], axis=-1)
    columns = {
        "trajectory": [f"T{each}" for each in number.ravel()],
        "signal_value": 1e4,
        "lower_limit": 3e3,
        "water_side": "left",
    }
    return gpd.GeoDataFrame(columns, geometry=shapely.linestrings(origin + np.cumsum(steps, axis=1)), crs=28992)


def profiles(stretches: pd.DataFrame) -> pd.DataFrame:
    """One in the middle of each stretch."""
    middle = (stretches["start_m"] + stretches["end_m"]) / 2
    places = pd.DataFrame({"trajectory": stretches["trajectory"], "profile": stretches.index, "chainage_m": middle})
    return pd.concat(
        [places.assign(point=name, distance_m=x, level=z) for name, (x, z) in _POINTS.items()], ignore_index=True
    )

"""Small made-up studies for the tests."""

import functools
import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely.geometry import LineString, Point

import dijktoets
from dijktoets.plugin.arrays import objects
from dijktoets.plugin.geometry.shapes import geo_series
from dijktoets.plugin.tracks.registry import TRACKS

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "resources" / "example"
SMALL_EXAMPLE = {
    **{name: EXAMPLE / f"{name}.geojson" for name in ("trajectories", "structures", "loads")},
    **{name: EXAMPLE / f"{name}.csv" for name in ("sections", "settings", "stph", "htkw")},
}
ORIGIN = np.array([155_000.0, 463_000.0])

# Worked by hand from eq. 7.1 to 7.10 at a norm of 1/3000: F = 0.458, 0.1875 and 0.925, so P = 1.37e-4.
SOIL = {
    "water_level": 5.0,
    "polder_level": 1.0,
    "seepage_length": 60.0,
    "aquifer_thickness": 20.0,
    "permeability": 5e-4,
    "d70": 2.5e-4,
    "cover_thickness": 2.0,
    "cover_weight": 17.0,
    "damping": 0.8,
}
SOIL_PROBABILITY = 1.37e-4
SAFE_SOIL = {**SOIL, "seepage_length": 400.0}


def line(*points):
    return LineString(np.array(points, dtype=float) + ORIGIN)


def point(x, y=0.0):
    return Point(*(ORIGIN + np.array([x, y])))


def layer(shapes, crs=28992, **columns):
    frame = pd.DataFrame(columns, index=range(len(shapes)))
    return gpd.GeoDataFrame(frame, geometry=geo_series(objects(shapes), crs))


def dike(*shapes, length=1000, **columns):
    """Runs east, with the water to the north."""
    columns = {"trajectory": "T", "signal_value": 3000, "lower_limit": 1000, "water_side": "left", **columns}
    shapes = shapes or [line((0, 0), (length, 0))]
    return layer(shapes, **{name: value for name, value in columns.items() if value is not None})


def table(*rows):
    return pd.DataFrame(list(rows))


def halves():
    return table({"section": "A", "start_m": 0, "end_m": 500}, {"section": "B", "start_m": 500, "end_m": 1000})


def others_not_relevant(*codes):
    return [{"track": track.code, "status": "not relevant"} for track in TRACKS if track.code not in codes]


def assess(framework="wbi2017", options=None, **layers):
    """Lists are tables. Warnings are left to the result's `problems`."""
    layers = {name: table(*rows) if isinstance(rows, list) else rows for name, rows in layers.items()}
    return quietly(dijktoets.assess, {"trajectories": dike(), **layers}, framework, **(options or {}))


def verdict(result):
    return result.trajectories.iloc[0]


def alone(*rows, framework="wbi2017", **layers):
    return assess(framework, results=[*rows, *others_not_relevant(*(row["track"] for row in rows))], **layers)


def quietly(function, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dijktoets.InputWarning)
        return function(*arguments, **options)


def example(framework="wbi2017"):
    """Shared by many tests, which must not change it."""
    return _example(framework)


@functools.cache
def _example(framework):
    return dijktoets.assess(EXAMPLE, framework)


def track(result, code):
    return result.tracks.set_index("track").loc[code]


def causes(result):
    return " | ".join(result.problems["cause"])


def profile(chainage=500, name="P", **points):
    """Rows of the profiles table: a dike of 5 m with slopes of 1:3, on land at 0. A point that is None is left out."""
    standard = {"foreshore": (-60, 0), "outer_toe": (-18, 0), "outer_crest": (-3, 5), "inner_crest": (3, 5)}
    points = {**standard, "inner_toe": (18, 0), "hinterland": (80, 0), **points}
    place = {"profile": name, "chainage_m": chainage}
    return [
        {**place, "point": point.replace("_", " "), "distance_m": at[0], "level": at[1]}
        for point, at in points.items()
        if at is not None
    ]


def gumbel_loads(common=2.0, scale=0.25, **columns):
    """The yearly maximum is Gumbel: the level is `common` + `scale` ln(return period)."""
    return [
        {"return_period": period, "water_level": common + scale * np.log(period), **columns} for period in (1, 1e3, 1e9)
    ]


WHOLE = {"start_m": 0, "end_m": 1000}


def only(result, code):
    """The verdict of a track that has one section."""
    (verdict,) = result.sections[result.sections["track"] == code].itertuples()
    return verdict


def step(result, quantity):
    (value,) = result.steps.loc[result.steps["quantity"] == quantity, "value"]
    return value


def winding(seed, vertices=60):
    random = np.random.default_rng(seed)
    bearing = random.uniform(0, 2 * np.pi) + np.clip(np.cumsum(random.normal(0, 0.3, vertices)), -1.4, 1.4)
    steps = random.uniform(15, 120, (vertices, 1)) * np.column_stack([np.sin(bearing), np.cos(bearing)])
    return np.cumsum(steps, axis=0)

"""The made-up coastal trajectory of the example: a sea dike with revetments and a tidal channel, and then dunes."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from example_dike import Row, write_raster
from shapely.geometry import LineString, Point

NAME = "coast"
LINE = LineString([(146_300 + 500 * np.sin(y / 1500) + 0.12 * y, 434_200 - y) for y in range(0, 5801, 100)])
DIKE = {f"C{n + 1}": (500 * n, 500 * n + 500) for n in range(8)}
DUNES = {"D1": (4000, 4700), "D2": (4700, 5400), "D3": (5400, round(LINE.length))}
SOUNDED, CREST = "C3", 9.5
_DIKE_TRACKS = ("STBI", "STBU", "STPH", "STMI", "GEKB", "GABU", "GABI", "VLGA", "VLAF", "VLZV")


def load_points() -> list[tuple[Point, Row]]:
    """The dike lies in the lee of shoals; the dunes face the open sea."""
    points = []
    for number, (start, end) in enumerate([*DIKE.values(), *DUNES.values()], 1):
        spot = LINE.interpolate((start + end) / 2)
        for decade in (0, 4, 8, 12):
            height = 5 + 0.7 * decade if start >= DUNES["D1"][0] else 0.8 + 0.04 * number + 0.17 * decade
            waves = {"wave_height": round(height, 2), "wave_period": round(3.5 * height**0.5, 1)}
            line = {"return_period": 10**decade, "water_level": round(2.3 + 0.55 * decade, 2)}
            row = {"location": f"sea {number:02}", **line, **waves, "peak_period": round(4.6 * height**0.5, 1)}
            points.append((Point(spot.x - 80, spot.y), {**row, "wave_direction": 280}))
    return points


def write_surveys(folder: Path) -> None:
    """The channel moves towards the dike."""
    for year, shift in ((2016, 6), (2024, 0)):

        def level(chainage: Any, landward: Any, shift: float = shift) -> Any:
            edge = 170 + shift - 70 * np.sin(np.pi * (chainage - DIKE[SOUNDED][0]) / 500)
            return np.where(landward < -42, -np.clip((-landward - edge) / 7, 0, 12), np.nan)

        write_raster(folder / f"bathymetry_{year}.tif", LINE, *DIKE[SOUNDED], 420, 4.0, level)


def _transects() -> list[Row]:
    shapes = {(a + b) // 2: [(42, 0), (320, 0), (420, -9), (500, -9)] for n, (a, b) in DIKE.items() if n != SOUNDED}
    for chainage, back in zip(range(4150, 6100, 350), (140, 110, 75, 52, 80, 120)):
        shapes[chainage] = [(-back - 40, 2), (-back, 14), (-20, 14), (13, 3), (63, 0), (240, -3), (2000, -14)]
    return [
        {"trajectory": NAME, "chainage_m": chainage, "offshore_m": x, "level": z}
        for chainage, points in shapes.items()
        for x, z in points
    ]


def _profiles() -> list[Row]:
    points = {"foreshore": (-80, 0), "outer toe": (-41, 0), "outer crest": (-3, CREST), "inner crest": (3, CREST)}
    points |= {"inner toe": (30, 0.5), "hinterland": (80, 0.5)}
    return [
        {"trajectory": NAME, "profile": name, "chainage_m": (a + b) // 2, "point": point, "distance_m": x, "level": z}
        for name, (a, b) in DIKE.items()
        for point, (x, z) in points.items()
    ]


def tables() -> dict[str, list[Row]]:
    def dike(**values: Any) -> list[Row]:
        """A tuple has a value for each section."""
        return [
            {"section": name, **{key: each[n] if isinstance(each, tuple) else each for key, each in values.items()}}
            for n, name in enumerate(DIKE)
        ]

    def dunes(**values: Any) -> list[Row]:
        return [{"section": name, **values} for name in DUNES]

    absent = dunes(present="no")
    storm = {"mean_level": 0, "storm_duration": 45, "peak_duration": 2, "tidal_amplitude": 1.0}
    asphalt = {
        "lower_level": 3,
        "upper_level": (6,) * 6 + (4, 6),
        "thickness": (0.3, 0.3, 0.25, 0.2, 0.11, 0.2, 0.25, 0.3),
    }
    plate = {"flexural_strength": 2.0, "elastic_modulus": 9000, "soil_modulus": 64, "strength_variation": 0.25}
    site = {"asphalt": "asphalt concrete", "water_system": "wadden sea", "on_sand": "yes", "groundwater_level": 1.3}
    stone: Row = {"top_layer": "nordic stone", "special_case": "no", "relative_density": 1.7}
    stone["thickness"] = (0.45,) * 7 + (0.27,)
    outcomes = dict.fromkeys(("zts_met", "zaf_met", "zmg_met", "zmo_met"), "yes")
    sand = {"low_level": -2, "d50": 2.2e-4, "d15": 1.4e-4, "state_parameter": -0.06, "cohesive_layers": "some"}
    open_coast = dict.fromkeys(("north_sea", "continuous_row", "high_enough"), "yes")
    for name in ("convex_coast", "oblique_shoals", "tidal_channel", "drift_obstacle", "much_nourishment"):
        open_coast[name] = "no"
    recent = dict.fromkeys(("designed_to_hwbp", "loads_within_design", "strength_retained"), "yes")
    whole_dune = {"trajectory": NAME, "start_m": DUNES["D1"][0], "end_m": DUNES["D3"][1]}
    # fmt: off
    return {
        "sections": [{"trajectory": NAME, "section": n, "start_m": a, "end_m": b} for n, (a,
        b) in (DIKE | DUNES).items()],
        "profiles": _profiles(),
        "transects": _transects(),
        "stbi": dike(safety_factor=1.5),
        "stbu": dike(safety_factor=1.5),
        "stph": dike(sand_on_sand="yes"),
        "stmi": dike(all_clay="yes"),
        "gekb": dike(sod="closed", clay_thickness=0.8),
        "gabu": dike(on_clay_core="yes"),
        "gabi": dike(dike_soil="firm clay"),
        "gebu": dike(lower_level=(6,) * 6 + (4, 6), upper_level=CREST, sod="closed", **storm) + absent,
        "agk": dike(**asphalt, **plate, **site, **storm) + absent,
        "awo": dike(**asphalt, situation="A", groundwater_factor=0.3, mean_level=0) + absent,
        "zst": dike(lower_level=0, upper_level=3, **stone, **outcomes, tested_period=1e5, **storm) + absent,
        "da": dike(present="no") + dunes(d50=2.25e-4, hard_elements="no", much_erosion="no", **open_coast),
        "vlga": dike(erosion_width=30, years_ahead=12),
        "vlaf": dike(pure_clay="no", years_ahead=12),
        "vlzv": dike(fully_protected="no", made_ground="no", mean_level=0, years_ahead=12, mobility=0.75, **sand),
        "stkwl": [{"section": "C1", **recent}],
        "results": [
            *({"track": track, **whole_dune, "status": "not relevant", "test": "simple"} for track in _DIKE_TRACKS),
            {"track": "STKWl", **whole_dune, "start_m": 500, "status": "not relevant", "test": "simple"},
            *({"track": track, "trajectory": NAME, "status": "not relevant", "test": "simple"}
              for track in ("HTKW", "BSKW", "PKW", "STKWp")),
        ],
        "settings": [
            {"trajectory": NAME, "track": "DA", "omega": 0.1},
            *({"trajectory": NAME, "track": track, "n": 3} for track in ("GEKB", "HTKW", "GEBU")),
        ],
    }
    # fmt: on

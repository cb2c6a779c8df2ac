"""The made-up dike body of the example: its profiles, its elevation raster and its soil."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from shapely.geometry import LineString
from shapely.ops import substring

Row = dict[str, Any]
SURVEYED = "8"  # this section has a raster; the others have one typed profile each
BENT = "3"  # this one turns so far that it needs two
WITH_SOIL = ("7", SURVEYED, "9")
RASTER_REACH, NO_DATA = 85, -32768  # m


def write_raster(
    path: Path, line: LineString, start: float, end: float, reach: float, cell: float, level: Callable[..., Any]
) -> None:
    """In whole centimetres. `level` is a function of chainage and landward distance; the water is on the right."""
    west, south, east, north = np.round(substring(line, start, end).buffer(reach, cap_style="flat").bounds)
    x, y = np.meshgrid(np.arange(west, east, cell) + cell / 2, np.arange(north, south, -cell) - cell / 2)
    points = shapely.points(x, y)
    chainage = shapely.line_locate_point(line, points)
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(line, chainage.ravel() + d)).T for d in (-5, 5)
    )
    side = np.sign((ahead[0] - behind[0]) * (y.ravel() - behind[1]) - (ahead[1] - behind[1]) * (x.ravel() - behind[0]))
    landward = side.reshape(x.shape) * shapely.distance(line, points)
    heights = np.where(abs(landward) <= reach, level(chainage, landward), np.nan)
    place = {"crs": "EPSG:28992", "transform": rasterio.Affine(cell, 0, west, 0, -cell, north), "nodata": NO_DATA}
    with rasterio.open(
        path, "w", "GTiff", *x.shape[::-1], 1, dtype="int16", compress="deflate", predictor=2, **place
    ) as file:
        file.write(np.nan_to_num(np.round(100 * heights), nan=NO_DATA).astype(np.int16), 1)
        file.scales = (0.01,)
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION="Made-up example data")


def as_probabilistic(row: Row) -> Row:
    spreads = {"aquifer_thickness": 0.1, "permeability": 0.5, "d70": 0.12, "cover_thickness": 0.2, "cover_weight": 0.03}
    return {
        **row,
        "method": "probabilistic",
        "damping_cov": 0.1,
        **{f"{name}_cov": cov for name, cov in spreads.items()},
    }


class Body:
    def __init__(self, line: LineString, sections: list[Row], level_at_norm: Callable[[Any], Any]) -> None:
        self._line, self._sections, self._level = line, sections, level_at_norm

    def land(self, chainage: Any) -> Any:
        return self._level(chainage) - 4.0

    def crest(self, chainage: Any) -> Any:
        return self._level(chainage) + 1.05 + 0.3 * np.sin(chainage / 900)

    def write_elevation(self, path: Path) -> None:
        def level(chainage: Any, landward: Any) -> Any:
            land, crest = self.land(chainage), self.crest(chainage) - 0.15 * np.sin(chainage / 70) ** 2
            slope = np.where(landward > 0, 3.3 + 0.3 * np.sin(chainage / 110), 3)
            ditch = np.clip((4 - abs(landward - 34)) / 2, 0, 1.2)
            return np.maximum(crest - np.maximum(abs(landward) - 3, 0) / slope, land - ditch)

        (own,) = (each for each in self._sections if each["section"] == SURVEYED)
        write_raster(path, self._line, own["start_m"], own["end_m"], RASTER_REACH, 1.0, level)

    def tables(self, safety_factors: Any) -> dict[str, list[Row]]:
        def each_section(**values: Any) -> list[Row]:
            return [{"section": each["section"], **values} for each in self._sections]

        def slopes(given: Any, **own: float) -> list[Row]:
            return [
                {
                    "section": each["section"],
                    **(self._water(each, own) if each["section"] in WITH_SOIL else {"safety_factor": factor}),
                }
                for each, factor in zip(self._sections, given)
            ]

        clay = {"clay_thickness": 0.8}
        return {
            "profiles": [row for each in self._sections if each["section"] != SURVEYED for row in self._profiles(each)],
            "soil": [row for each in self._sections if each["section"] in WITH_SOIL for row in self._soil(each)],
            "stbi": slopes(safety_factors, uplift_limit=1.2),
            "stbu": slopes((safety_factors + 0.1).round(2), low_level=6.0),
            "gekb": each_section(sod="closed", **clay),
            "gabu": each_section(on_clay_core="no", sand_wedge="no", **clay),
            "gabi": each_section(dike_soil="firm clay"),
            "stmi": each_section(all_clay="yes"),
        }

    def _profiles(self, section: Row) -> list[Row]:
        name, start, end = section["section"], section["start_m"], section["end_m"]
        if name != BENT:
            return self._profile(name, (start + end) // 2)
        return self._profile(f"{name}a", start + 20) + self._profile(f"{name}b", end - 20)

    def _profile(self, name: str, chainage: int) -> list[Row]:
        land, crest = round(self.land(chainage), 2), round(self.crest(chainage), 2)
        toe = round(3 + 3.2 * (crest - land), 1)
        points = {"foreshore": (-80, land), "outer toe": (-toe, land), "outer crest": (-3, crest)}
        points |= {"inner crest": (3, crest), "inner toe": (toe, land), "hinterland": (80, land)}
        place = {"profile": name, "chainage_m": chainage}
        return [{**place, "point": point, "distance_m": x, "level": z} for point, (x, z) in points.items()]

    def _soil(self, section: Row) -> list[Row]:
        land, name = round(self.land(section["start_m"]), 1), {"soil_profile": f"boring {section['section']}"}
        undrained = {"strength_ratio": 0.32, "strength_exponent": 0.8}
        return [
            {
                **name,
                "layer": "dike clay",
                "top_level": None,
                "wet_weight": 18.5,
                "friction_angle": 30,
                "cohesion": 2,
                **undrained,
                "pop": 30,
            },
            {**name, "layer": "floodplain clay", "top_level": land, "wet_weight": 16.5, **undrained, "pop": 22},
            {
                **name,
                "layer": "sand",
                "top_level": round(land - 5, 1),
                "wet_weight": 20,
                "friction_angle": 32,
                "cohesion": 0,
                "aquifer": "yes",
            },
        ]

    def _water(self, section: Row, own: Row) -> Row:
        land = self.land(section["start_m"])
        levels = {"polder_level": land - 0.5, "daily_phreatic_level": land + 1, "daily_aquifer_head": land - 0.5}
        lengths = {"foreshore_length": 200, "leakage_length": 150, "intrusion_length": 1}
        return {
            "soil_profile": f"boring {section['section']}",
            "dike_type": "clay",
            **{name: round(value, 1) for name, value in levels.items()},
            **lengths,
            "traffic_load": 13,
            "traffic_width": 2.5,
            **own,
        }

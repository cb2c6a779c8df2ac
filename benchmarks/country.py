"""A seeded study of the whole country, with made-up data for all 26 tracks.

Its lines are the statutory ones where the outside data is there, and made up otherwise. Every track has its own row on
every section of 100 m where it can occur, and no two sections are alike.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import geopandas as gpd
import made_up
import numpy as np
import pandas as pd
import shapely

import dijktoets

KILOMETRES, STRUCTURES, OBJECTS = 3450, 2000, 200_000
SECTION, SECTIONS_PER_SEARCH = 100, 5  # m
KINDS = {"river": 0.72, "sea": 0.21, "dune": 0.07}  # by length
ASPHALT, STONE, CHANNELS, PROBABILISTIC_PIPING = 0.25, 0.75, 0.15, 0.05  # the first two of the sea dikes
_DATA = Path(os.environ.get("DIJKTOETS_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
REAL_LINES = _DATA / "real" / "national" / "normtrajecten.shp"
_STORM = {"mean_level": 0, "storm_duration": 35, "peak_duration": 2, "tidal_amplitude": 1}
_ON_DIKES = (
    "STBI",
    "STBU",
    "STPH",
    "STMI",
    "AGK",
    "AWO",
    "GEBU",
    "GABU",
    "GEKB",
    "GABI",
    "ZST",
    "VLGA",
    "VLAF",
    "VLZV",
)
_AT_STRUCTURES = ("HTKW", "BSKW", "PKW", "STKWp")


def study(share: float = 1, searches: bool = True, seed: int = 10) -> dict[str, Any]:
    """`share` is of the country's length. Without `searches`, STBI has a safety factor everywhere."""
    maker = _Maker(share, seed)
    return {
        "trajectories": maker.lines.drop(columns="kind"),
        "sections": maker.sections[["trajectory", "section", "start_m", "end_m"]],
        **maker.loads_and_shapes(),
        **maker.soil_tracks(searches),
        **maker.covers(),
        **maker.foreshore(),
        **maker.structures(round(STRUCTURES * share)),
        **maker.objects(round(OBJECTS * share)),
        **maker.routed(),
    }


def save(layers: dict[str, Any], file: Path) -> Path:
    import pyogrio

    for name, frame in layers.items():
        pyogrio.write_dataframe(frame.reset_index(drop=True), file, layer=name)
    return file


def _lines(share: float, random: np.random.Generator) -> gpd.GeoDataFrame:
    if REAL_LINES.is_file():
        real = gpd.read_file(REAL_LINES).dissolve("traject-id").sample(frac=1, random_state=random)
        real = real[real.length.cumsum() - real.length / 2 <= share * real.length.sum()]
        norms = {"signal_value": np.maximum(real["signalerin"], real["ondergrens"]), "lower_limit": real["ondergrens"]}
        # Under names of their own, since the regulation ties dunes and length effects to the real ones.
        lines = gpd.GeoDataFrame(norms, geometry=real.geometry).assign(trajectory="T" + real.index, water_side="left")
    else:
        lines = made_up.trajectories(round(KILOMETRES * share))
    covered, kinds = dict.fromkeys(KINDS, 0.0), []
    for length in lines.length:
        kinds.append(min(KINDS, key=lambda kind: (covered[kind] + length / 2) / KINDS[kind]))
        covered[kinds[-1]] += length
    return lines.reset_index(drop=True).assign(kind=kinds, defence=["dune" if k == "dune" else "dike" for k in kinds])


class _Maker:
    def __init__(self, share: float, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.lines = _lines(share, self.random)
        sections = dijktoets.divide_sections(self.lines.drop(columns="kind"), SECTION)
        kind = sections["trajectory"].map(self.lines.set_index("trajectory")["kind"])
        self.sections = sections.assign(
            kind=kind,
            chainage_m=(sections["start_m"] + sections["end_m"]) / 2,
            base=self.between(sections, 1, 1.6),
            waves=self.between(sections, 0.8, 1.2) * kind.map({"river": 0.3, "sea": 0.9, "dune": 3.8}),
            crest=self.between(sections, 4.6, 5.6) + 2.5 * (kind == "sea"),
        )
        self.dikes, self.dunes = (self.sections[(kind == "dune") == each] for each in (False, True))

    def between(self, rows: Any, low: float, high: float) -> Any:
        return self.random.uniform(low, high, len(rows))

    def some(self, rows: pd.DataFrame, share: float) -> Any:
        """Whole kilometres."""
        return self.random.random(len(rows) // 10 + 1)[np.arange(len(rows)) // 10] < share

    def loads_and_shapes(self) -> dict[str, Any]:
        sections, dikes, dunes = self.sections, self.dikes, self.dunes
        points = _at(sections, "chainage_m")
        loads = [
            points.assign(
                return_period=10.0**n,
                water_level=sections["base"] + 0.45 * n,
                wave_height=sections["waves"] * (1 + 0.1 * n),
                wave_period=4 * np.sqrt(sections["waves"] * (1 + 0.1 * n)),
            )
            for n in range(0, 9, 2)
        ]
        outer, inner = (3 + dikes["crest"] * self.between(dikes, *slopes) for slopes in ((3, 4.5), (2.6, 3.5)))
        shape = {"foreshore": (-80, 0), "outer toe": (-outer, 0), "outer crest": (-3, dikes["crest"])}
        shape |= {"inner crest": (3, dikes["crest"]), "inner toe": (inner, 0), "hinterland": (80, 0)}
        profiles = _at(dikes, "chainage_m").assign(profile=dikes["section"])
        back = self.between(dunes, 50, 140)
        dune = [(-back - 40, 2), (-back, 14), (-20, 14), (13, 3), (63, 0), (240, -3), (2000, -14)]
        return {
            "loads": _stacked(loads).assign(peak_period=14),
            "profiles": _stacked([profiles.assign(point=n, distance_m=x, level=z) for n, (x, z) in shape.items()]),
            "transects": _stacked([_at(dunes, "chainage_m").assign(offshore_m=x, level=z) for x, z in dune]),
        }

    def soil_tracks(self, searches: bool) -> dict[str, Any]:
        rows = _at(self.dikes)
        stbi, stbu = (rows.assign(safety_factor=self.between(rows, 1.1, 1.9)) for _ in range(2))
        searched = rows[::SECTIONS_PER_SEARCH]
        searched = searched.assign(soil_profile=searched["trajectory"] + " " + searched["section"])
        water = {"dike_type": "clay", "polder_level": -0.6, "daily_phreatic_level": 0.8, "daily_aquifer_head": -0.6}
        water |= {"foreshore_length": 200, "leakage_length": 150, "intrusion_length": 1, "uplift_limit": 1.2}
        borings, top = searched[["soil_profile"]], self.between(searched, -7, -4)
        clay = {"strength_ratio": self.between(searched, 0.28, 0.36), "strength_exponent": 0.8, "pop": 25}
        soil = [
            borings.assign(layer="dike", wet_weight=18.5, friction_angle=30, cohesion=2, **clay),
            borings.assign(layer="clay", top_level=-0.2, wet_weight=16.5, **clay),
            borings.assign(layer="sand", top_level=top, wet_weight=20, friction_angle=32, cohesion=0, aquifer="yes"),
        ]
        searched = searched.assign(**water, traffic_load=13, traffic_width=2.5)
        return {
            "stbi": _stacked([stbi.drop(searched.index), searched]) if searches else stbi,
            **({"soil": _stacked(soil)} if searches else {}),
            "stbu": stbu,
            "stph": self._piping(rows),
            "stmi": rows.assign(all_clay="yes"),
        }

    def _piping(self, rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows.assign(polder_level=-0.6, seepage_length=self.between(rows, 80, 220), seepage_length_cov=0.1)
        spreads = {"damping": 0.1, "aquifer_thickness": 0.1, "permeability": 0.5, "d70": 0.12, "cover_thickness": 0.2}
        spreads = {f"{name}_cov": each for name, each in spreads.items()} | {"cover_weight_cov": 0.03}
        sampled = rows.index[self.some(rows, PROBABILISTIC_PIPING)]
        rows = rows.join(pd.DataFrame({"method": "probabilistic", **spreads}, index=sampled))
        return _stacked(
            [
                rows.assign(
                    scenario=name,
                    weight=weight,
                    aquifer_thickness=self.between(rows, 15, 50),
                    permeability=self.between(rows, 2e-4, 6e-4),
                    d70=self.between(rows, 2.2e-4, 3.5e-4),
                    cover_thickness=self.between(rows, 2, 7),
                    cover_weight=self.between(rows, 15, 18),
                    damping=self.between(rows, 0.6, 0.9),
                )
                for name, weight in (("clay", 0.7), ("channel", 0.3))
            ]
        )

    def covers(self) -> dict[str, Any]:
        dikes, sea = self.dikes, self.dikes[self.dikes["kind"] == "sea"]
        asphalt, stone = sea[self.some(sea, ASPHALT)], sea[self.some(sea, STONE)]

        def revetment(own: pd.DataFrame, **columns: Any) -> pd.DataFrame:
            return _stacked([_at(own).assign(**columns), _at(dikes.drop(own.index)).assign(present="no")])

        layer = {"lower_level": 2, "upper_level": 4.5, "thickness": self.between(asphalt, 0.18, 0.3)}
        plate = {"flexural_strength": 2, "elastic_modulus": 9000, "soil_modulus": 64, "strength_variation": 0.25}
        plate |= {"asphalt": "wab", "water_system": "wadden sea", "on_sand": "yes", "groundwater_level": 1.3}
        blocks = {"top_layer": "nordic stone", "special_case": "no", "relative_density": 1.7, "tested_period": 1e5}
        blocks |= dict.fromkeys(("zts_met", "zaf_met", "zmg_met", "zmo_met"), "yes")
        blocks |= {"lower_level": 0, "upper_level": 2, "thickness": self.between(stone, 0.3, 0.5)}
        grass = _at(sea).assign(lower_level=4.5, upper_level=sea["crest"], sod="closed", **_STORM)
        coast = dict.fromkeys(("north_sea", "continuous_row", "high_enough"), "yes")
        coast |= dict.fromkeys(("convex_coast", "oblique_shoals", "tidal_channel", "drift_obstacle"), "no")
        coast |= dict.fromkeys(("much_nourishment", "much_erosion", "hard_elements"), "no")
        return {
            "gekb": _at(dikes).assign(sod="closed", clay_thickness=0.8),
            "gabi": _at(dikes).assign(dike_soil="firm clay", cover_stable="yes"),
            "gabu": _at(dikes).assign(on_clay_core="yes"),
            "gebu": _stacked([grass, _at(dikes.drop(sea.index)).assign(clay_dike="yes")]),
            "agk": revetment(asphalt, **layer, **plate, **_STORM),
            "awo": revetment(asphalt, **layer, situation="A", groundwater_factor=0.3, mean_level=0),
            "zst": revetment(stone, **blocks, **_STORM),
            "da": _at(self.dunes).assign(d50=self.between(self.dunes, 2e-4, 2.6e-4), **coast),
        }

    def foreshore(self) -> dict[str, Any]:
        rows = _at(self.dikes)
        near = self.some(rows, CHANNELS)
        edge = np.where(near, self.between(rows, 70, 140), self.between(rows, 250, 400))
        depth = np.where(near, self.between(rows, 8, 16), self.between(rows, 3, 6))
        channel = rows.assign(channel_edge=edge, edge_level=0, bottom_level=-depth, channel_slope=6, steepest_slope=5)
        sand = {"low_level": -1, "d50": 2.2e-4, "d15": 1.4e-4, "state_parameter": -0.06, "cohesive_layers": "some"}
        sand |= {"fully_protected": "no", "made_ground": "no", "mean_level": 0, "years_ahead": 0, "mobility": 3}
        return {
            "vlga": rows.assign(channel_edge=edge, erosion_width=self.between(rows, 5, 20)),
            "vlaf": channel.assign(pure_clay="no"),
            "vlzv": channel.assign(**sand),
        }

    def structures(self, count: int) -> dict[str, Any]:
        on = self.dikes.sample(count, random_state=self.random).sort_index()
        named = pd.DataFrame({"structure": [f"S{n}" for n in range(count)]}, index=on.index)
        high, inner, width = on["base"] + 1.8, on["base"] - self.between(on, 0.5, 1.5), self.between(on, 3, 15)
        load = 9.81 * (high - inner + 2.8 * on["waves"])
        shared = named.assign(width=width, bed_width=1.5 * width, storage_area=width * self.between(on, 5e4, 5e5))
        shared = shared.assign(storage_rise=self.between(on, 0.4, 1.2), critical_discharge=self.between(on, 2, 10))
        opening = shared.assign(inflow_model="low sill", sill_level=inner - self.between(on, 1, 3), inner_level=inner)
        gates = {"strength": load * self.between(on, 1.2, 1.9), "stability": load * self.between(on, 1.8, 2.6)}
        gates |= {"material": "steel", "stability_cov": 0.2, "structure_type": "other", "load_model": "linear"}
        path = {"route": "under", "rule": "lane", "horizontal_length": 30, "creep_factor": 7, "on_piles": "no"}
        path |= {"vertical_length": self.between(on, 12, 30), "no_outflanking": "yes"}
        middles = on.geometry.interpolate(0.5, normalized=True)
        return {
            "structures": gpd.GeoDataFrame(named.assign(trajectory=on["trajectory"]), geometry=middles),
            "htkw": shared.assign(crest_level=high + on["waves"] * self.between(on, 0.5, 2)),
            "bskw": opening.assign(open_factor=0.2, non_closure=10 ** self.between(on, -5, -3)),
            "stkwp": opening.assign(**gates, analysis_level=inner),
            "pkw": named.assign(inner_level=inner, **path),
        }

    def objects(self, count: int) -> dict[str, Any]:
        """Half are trees, 44% buildings, 5% pipes and 1% other objects, within 100 m of a dike."""
        dikes = self.dikes
        on = dikes.geometry.values[self.random.integers(len(dikes), size=count)]
        foot = shapely.get_coordinates(shapely.line_interpolate_point(on, self.random.random(count), normalized=True))
        xy = foot + self.random.uniform(-70, 70, foot.shape)
        trees, houses, pipes, others = np.split(xy, np.array([50, 94, 99]) * count // 100)

        def layer(shapes: Any, **columns: Any) -> gpd.GeoDataFrame:
            return gpd.GeoDataFrame(columns, geometry=shapes, index=range(len(shapes)), crs=self.lines.crs)

        def boxes(corners: Any) -> gpd.GeoDataFrame:
            return layer(shapely.box(*corners.T, *(corners + self.random.uniform(3, 15, corners.shape)).T))

        body = {
            "crest_width": 3,
            "outer_slope": 2.5,
            "inner_slope": 2.5,
            "outer_base_level": -1,
            "inner_base_level": -1,
        }
        zones = _at(self.sections).assign(outer_limit=45, inner_limit=self.between(self.sections, 40, 70))
        size = {"height": self.between(trees, 3, 25), "stem_diameter": self.between(trees, 0.1, 1)}
        runs = shapely.linestrings(np.stack([pipes, pipes + self.random.uniform(-60, 60, pipes.shape)], axis=1))
        return {
            "zones": zones.assign(crest_level=self.sections["crest"] - 0.6, **body, water_level=3, uplift_factor=1.3),
            "trees": layer(shapely.points(trees), **size, lean=0),
            "buildings": boxes(houses),
            "pipes": layer(runs, material="PVC", pressure=0.4, diameter=110, disturbance=8),
            "other_objects": boxes(others),
        }

    def routed(self) -> dict[str, Any]:
        last = self.sections.groupby("trajectory", as_index=False)["end_m"].max()
        whole, names, is_dune = last.assign(start_m=0), self.lines["trajectory"], self.lines["kind"] == "dune"
        absent = {"DA": names[~is_dune], **dict.fromkeys((*_ON_DIKES, *_AT_STRUCTURES, "STKWl"), names[is_dune])}
        results = [pd.DataFrame({"trajectory": own, "track": track}) for track, own in absent.items()]
        walls = dict.fromkeys(("designed_to_hwbp", "loads_within_design", "strength_retained"), "yes")
        return {
            "hav": whole.assign(harbour_dam="no"),
            "inn": whole.assign(innovation="no"),
            "stkwl": whole[whole["trajectory"].isin(names[~is_dune])].assign(**walls),
            "results": _stacked(results).assign(status="not relevant", test="simple"),
            "settings": pd.DataFrame({"track": ["GEKB", "HTKW", "GEBU"], "n": 2}),
        }


def _at(sections: pd.DataFrame, place: str = "section") -> pd.DataFrame:
    return pd.DataFrame(sections[["trajectory", place]])


def _stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)

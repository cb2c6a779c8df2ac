"""Write the made-up study in resources/example. The same seed gives the same files."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import example_coast
import example_dike
import example_objects
import example_structures
import numpy as np
import pandas as pd
from shapely.geometry import LineString, Point, mapping

FOLDER = Path(__file__).parents[1] / "resources" / "example"
TRAJECTORY = "example"
SECTION_COUNT = 30
SAND_DIKE, TAILOR_MADE, PROBABILISTIC, VILLAGE = ("19", "27"), "12", "3", "8"
STRUCTURES = {"Inlet sluice": 0.14, "Pumping station": 0.41, "Lock": 0.63, "Road cut": 0.86}
# From a level that the river exceeds half of the time, to beyond every design point.
RISE_BY_PERIOD = {0.003: -5.6, 0.1: -4.6, 1: -3.3, 10: -2.0, 100: -1.1, 1000: -0.5, 10_000: 0.0, 100_000: 0.35}
RISE_BY_PERIOD |= {10**6: 0.65, 10**8: 1.15, 10**10: 1.55}


def river() -> LineString:
    """A meandering river that flows west: its direction swings about the valley's."""
    along = np.arange(0, 21_000, 40.0)
    swing = 1.05 * np.sin(along / 1050 + 0.6) + 0.3 * np.sin(along / 470 + 2) + 0.25 * np.sin(along / 3300)
    return LineString(
        np.column_stack([164_000 - np.cumsum(40 * np.cos(swing)), 431_000 + np.cumsum(40 * np.sin(swing))])
    )


def dike_beside(axis: LineString) -> LineString:
    """On the left bank, behind a floodplain of changing width."""
    xy = np.array(axis.coords)[20:-20:2]
    direction = np.gradient(xy, axis=0)
    left = direction[:, ::-1] * [-1, 1] / np.hypot(*direction.T)[:, None]
    index = np.arange(len(xy))
    return LineString((xy + left * (330 + 70 * np.sin(index / 7) + 25 * np.sin(index / 2.3))[:, None]).round(1))


def write_features(name: str, features: list[tuple[Any, dict[str, Any]]]) -> None:
    def rounded(coordinates: Any) -> Any:
        return round(coordinates, 1) if isinstance(coordinates, float) else [rounded(each) for each in coordinates]

    lines = []
    for shape, properties in features:
        geometry = {"type": shape.geom_type, "coordinates": rounded(mapping(shape)["coordinates"])}
        lines.append(json.dumps({"type": "Feature", "properties": properties, "geometry": geometry}))
    crs = json.dumps({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}})
    body = ",\n".join(lines)
    head = f'"type": "FeatureCollection", "description": "Made-up example data", "crs": {crs}'
    (FOLDER / f"{name}.geojson").write_text(f'{{{head}, "features": [\n{body}\n]}}\n')


def write_table(name: str, rows: list[dict[str, Any]]) -> None:
    pd.DataFrame(rows).to_csv(FOLDER / f"{name}.csv", index=False)


def level_at_norm(chainage: float) -> float:
    return 9.4 - 0.000085 * chainage


def piping_rows(sections: list[dict[str, Any]], random: np.random.Generator) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for index, section in enumerate(sections):
        name = section["section"]
        if name in SAND_DIKE:
            rows.append({"section": name, "sand_on_sand": "yes"})
            continue
        length = 118 + 55 * np.sin(index / 1.9) + random.normal(0, 14)
        cover = max(0.6, 3.4 + 2.0 * np.sin(index / 2.7 + 1) + random.normal(0, 0.5))
        polder = level_at_norm(section["start_m"]) - 4.5 + random.normal(0, 0.25)
        for scenario, weight, thinner, permeability in (
            ("floodplain clay", 0.7, 1.0, 3.5e-4),
            ("old channel", 0.3, 0.6, 5.5e-4),
        ):
            rows.append(
                {
                    "section": name,
                    "scenario": scenario,
                    "weight": weight,
                    "polder_level": round(polder, 2),
                    "seepage_length": round(length),
                    "seepage_length_cov": 0.1,
                    "aquifer_thickness": round(random.uniform(22, 38)),
                    "permeability": permeability,
                    "d70": round(random.uniform(2.4e-4, 3.2e-4), 6),
                    "cover_thickness": round(cover * thinner, 1),
                    "cover_weight": 16.5,
                    "damping": 0.8,
                }
            )
    return rows


def result_rows() -> list[dict[str, Any]]:
    rows = [{"track": "STPH", "section": TAILOR_MADE, "probability": 4e-7, "test": "tailor-made", "note": "made up"}]
    rows += [
        {"track": track, "section": VILLAGE, "status": "factored in", "note": "made up"} for track in ("NWObe", "NWObo")
    ]
    rows += [
        {"track": "PKW", "structure": name, "probability": 1e-6, "framework": "boi2023", "note": "made up"}
        for name in (example_structures.SLUICE, example_structures.LOCK)
    ]
    absent = {"trajectory": TRAJECTORY, "status": "not relevant", "test": "simple"}
    return rows + [{"track": track, **absent} for track in ("DA", "AGK", "AWO", "ZST", "STKWl")]


def surroundings(sections: list[dict[str, Any]], body: example_dike.Body) -> dict[str, list[dict[str, Any]]]:
    """The foreshore, the zones and what needs no calculation; the last two for the coast as well."""
    wholes = [
        {"trajectory": name, "start_m": 0, "end_m": end}
        for name, end in ((TRAJECTORY, sections[-1]["end_m"]), (example_coast.NAME, round(example_coast.LINE.length)))
    ]
    channel = {"channel_edge": 200, "edge_level": 3, "bottom_level": -2, "channel_slope": 8, "steepest_slope": 6}
    zones = []
    for each in sections:
        base = round(body.land(each["start_m"]) - 1, 1)
        shape = {"crest_level": round(level_at_norm(each["start_m"]) + 0.5, 1), "crest_width": 3}
        shape |= {"outer_slope": 2.5, "inner_slope": 2.5, "outer_base_level": base, "inner_base_level": base}
        zones.append({"section": each["section"], "outer_limit": 35, "inner_limit": 45, **shape})
    return {
        "vlga": [{**wholes[0], "channel_edge": 200, "erosion_width": 10}],
        "vlaf": [{**wholes[0], **channel}],
        "vlzv": [{**wholes[0], **channel, "mean_level": 3, "years_ahead": 0}],
        "gebu": [{**wholes[0], "clay_dike": "yes"}],
        "zones": [*zones, {**wholes[1], "outer_limit": 60, "inner_limit": 50}],
        "hav": [{**each, "harbour_dam": "no"} for each in wholes],
        "inn": [{**each, "innovation": "no"} for each in wholes],
    }


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    random = np.random.default_rng(2017)
    axis = river()
    dike = dike_beside(axis)
    norms = {"trajectory": TRAJECTORY, "signal_value": "1/10000", "lower_limit": "1/3000", "water_side": "right"}
    write_features("trajectories", [(dike, norms), (example_coast.LINE, {**norms, "trajectory": example_coast.NAME})])
    waters = {"river": axis.buffer(130, 4), "sea": example_coast.LINE.buffer(-1200, 4, single_sided=True)}
    write_features("water", [(shape.simplify(4), {"name": f"made-up {name}"}) for name, shape in waters.items()])
    on_dike = {name: dike.interpolate(share, normalized=True) for name, share in STRUCTURES.items()}
    write_features("structures", [(point, {"structure": name}) for name, point in on_dike.items()])
    loads = []
    for number, chainage in enumerate(np.arange(500, dike.length, 1000), 1):
        spot = Point(axis.interpolate(axis.project(dike.interpolate(chainage))))
        for period, rise in RISE_BY_PERIOD.items():
            line = {"return_period": period, "water_level": round(level_at_norm(chainage) + rise, 2)}
            waves = {"wave_height": round(0.4 + 0.04 * rise, 2), "wave_period": 2.5, "wave_direction": 315}
            loads.append((spot, {"location": f"river {number:02}", **line, **waves}))
    write_features("loads", loads + example_coast.load_points())

    cuts = np.cumsum(np.append(0, random.uniform(0.5, 1.5, SECTION_COUNT)))
    cuts = (cuts / cuts[-1] * dike.length).round().astype(int)
    sections = [{"section": str(n), "start_m": a, "end_m": b} for n, (a, b) in enumerate(zip(cuts, cuts[1:]), 1)]
    piping = piping_rows(sections, random)
    factors = np.clip(random.normal(1.48, 0.16, SECTION_COUNT), 0.9, None).round(2)
    body = example_dike.Body(dike, sections, level_at_norm)
    body.write_elevation(FOLDER / "elevation.tif")
    example_coast.write_surveys(FOLDER)
    tables = {
        "sections": sections,
        "stph": [example_dike.as_probabilistic(row) if row["section"] == PROBABILISTIC else row for row in piping],
        **body.tables(factors),
        **example_structures.TABLES,
        **surroundings(sections, body),
        "results": result_rows(),
        "settings": [{"track": track, "n": 1} for track in ("GEKB", "HTKW", "GEBU")],
    }
    for name in ("sections", "profiles", "settings"):
        tables[name] = [{"trajectory": TRAJECTORY, **row} for row in tables[name]]
    coast = example_coast.tables()
    for name in {*tables, *coast}:
        write_table(name, tables.get(name, []) + coast.get(name, []))
    start = sections[int(VILLAGE) - 1]["start_m"] + 40
    by_the_sea = example_objects.village(example_coast.LINE, 2200, 60, "coast")
    for name, features in example_objects.village(dike, start, 9, "river").items():
        write_features(name, features + by_the_sea[name])


if __name__ == "__main__":
    main()

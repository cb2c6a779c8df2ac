"""Seeded, bent dikes with several load locations, profiles and cross-sections, some of them unusable."""

from typing import NamedTuple

import numpy as np
from failing_cases import APART, COAST, SETTINGS, SOIL_LAYERS, ZONES, channel, dune, load_line
from shapely.affinity import translate
from shapely.geometry import Point

from dijktoets.plugin.tracks.registry import BY_CODE
from studies import assess, dike, layer, line, profile

LENGTH, CUT = 1200, 600
FROM_THE_MAP = {"water_level", "wave_height", "orientation", "crest_level", "ground_level", "crest_width"}
FROM_THE_MAP |= {"inner_slope", "outer_slope", "design_level", "design_wave_height", "design_wave_period"}
FROM_THE_MAP |= {"influence_limit", "channel_edge", "toe_distance", "edge_level", "bottom_level", "channel_slope"}
FROM_THE_MAP |= {"steepest_slope"}
# How many times the failing case's value a sound dike may have.
STRONGER = {"safety_factor": 1.7, "seepage_length": 4, "thickness": 4, "clay_thickness": 2.5, "strength": 2.5}
STRONGER |= {"horizontal_length": 4, "vertical_length": 3, "crest_level": 1.6, "non_closure": 1e-5, "depth": 0.05}
STRONGER |= {"groundwater_level": 0.1}


class Dike(NamedTuple):
    axis: object
    loads: list
    """The rows of each load location."""
    profiles: list
    """The rows of each profile and of the transect beside it."""
    cross_sections: list
    """Each a row of the track's table, and where it is."""
    is_cut: bool = False


def random_dike(case, random, unusable):
    """With three of everything. The first two load locations and profiles lie on either side of the cut.

    `unusable` is the chance of each kind of fault in each of them.
    """
    corner, turn = random.uniform(200, 1000), random.uniform(-1.4, 1.4)
    end = (corner + (LENGTH - corner) * np.cos(turn), (LENGTH - corner) * np.sin(turn))

    def chainages():
        return np.round([random.uniform(50, CUT - 50), random.uniform(CUT + 50, 1150), random.uniform(50, 1150)], 1)

    return Dike(
        line((0, 0), (corner, 0), end),
        [_loads(case, random, at, unusable) for at in chainages()],
        [_profile(case, random, at, unusable) for at in chainages()],
        [(_row(case, random, unusable), at) for at in chainages()],
    )


def _loads(case, random, chainage, unusable):
    if case.surroundings is COAST:
        level, height = random.uniform(2.5, 3.8), random.uniform(6, 9)
    else:
        level, height = random.uniform(1, 2.6), 0.1 * (4 if case.track == "STMI" else 20) ** random.random()
    place = {"location": f"L{chainage}", "chainage_m": chainage, "wave_direction": random.uniform(-100, 100) % 360}
    rows = load_line(level, height, 1 + 3.5 * np.sqrt(height), **place)
    if random.random() < unusable:
        return rows[:4]  # short of the norm
    return [row | {"wave_height": None} for row in rows] if random.random() < unusable else rows


def _profile(case, random, chainage, unusable):
    crest, outer, inner = random.uniform(4.5, 7), random.uniform(2.5, 4.5), random.uniform(1.8, 4.5)
    if random.random() < unusable:
        outer = 9  # beyond the overtopping model
    points = {"foreshore": (-150, 0), "outer_toe": (-3 - outer * crest, 0), "outer_crest": (-3, crest)}
    points |= {"inner_crest": (3, crest), "inner_toe": (3 + inner * crest, 0) if random.random() >= unusable else None}
    if case.surroundings is COAST:
        surveyed = dune(-26 - 120 * random.random() ** 2)
    else:
        surveyed = channel(45 * 7 ** random.random(), random.uniform(5, 16), random.uniform(2.5, 8))
    surveyed = surveyed[:2] if random.random() < unusable else surveyed
    return profile(chainage, f"P{chainage}", **points), [row | {"chainage_m": chainage} for row in surveyed]


def _row(case, random, unusable):
    track = BY_CODE[case.track]
    typed = {"crest_level"} if track.at_structures else {"ground_level"} if track.objects else set()
    row = {name: value for name, value in case.row.items() if name not in FROM_THE_MAP - typed}
    row |= {name: row[name] * STRONGER[name] ** random.random() for name in row if name in STRONGER}
    for name in ("loads_within_design", "htkw_met", "behaves_well", "ztg_met", "cover_stable", "equilibrium_met"):
        if name in row:
            row[name] = bool(random.random() < 0.6)
    if random.random() < unusable:
        row[list(row)[random.integers(len(row))]] = "unreadable"
    return row | ({"landward": random.uniform(5, 150)} if track.objects else {})


def judge(case, dikes):
    """Each dike's verdicts, from one run."""
    track, names = BY_CODE[case.track], [f"T{number}" for number in range(len(dikes))]
    axes = [translate(each.axis, APART * (n // 20), APART * (n % 20)) for n, each in enumerate(dikes)]
    tables = {name: [] for name in ("loads", "profiles", "transects", "sections", "zones", "settings", track.table)}
    shapes = []
    for name, axis, each in zip(names, axes, dikes):
        ends = [0, CUT, LENGTH] if each.is_cut else [0, LENGTH]
        whole = {"start_m": 0, "end_m": LENGTH}
        own = {
            "loads": [row for rows in each.loads for row in rows],
            "profiles": [row for rows, _ in each.profiles for row in rows],
            "transects": [row for _, rows in each.profiles for row in rows],
            "sections": [{"section": f"from {a}", "start_m": a, "end_m": b} for a, b in zip(ends, ends[1:])],
            "zones": [ZONES | whole | {"water_level": None}],
            "settings": SETTINGS,
        }
        rows = [row for row, _ in each.cross_sections]
        if track.objects:
            own[track.table] = [{key: value for key, value in row.items() if key != "landward"} for row in rows]
            shapes += [_beside(axis, at, row["landward"], case.shape) for row, at in each.cross_sections]
        else:
            place = {"structure": name} if track.at_structures else whole
            own[track.table] = [row | place | {"cross_section": f"C{n}"} for n, row in enumerate(rows)]
        for table, rows in own.items():
            tables[table] += [row | {"trajectory": name} for row in rows]
    if track.objects:
        rows = tables[track.table]
        tables[track.table] = layer(shapes, **{name: [row[name] for row in rows] for name in rows[0]})
    if track.at_structures:
        tables["structures"] = layer([axis.interpolate(500) for axis in axes], structure=names)
    lines = dike(*axes, trajectory=names, defence="dune" if case.surroundings is COAST else None)
    result = assess(options={"tracks": [case.track]}, trajectories=lines, soil=SOIL_LAYERS, **tables)
    verdicts = result.structures if track.at_structures else result.sections
    found = dict(list(verdicts[verdicts["track"] == case.track].groupby("trajectory")))
    return [list(found[name].itertuples()) for name in names]


def _beside(axis, chainage, landward, like):
    here, ahead = (np.array(axis.interpolate(chainage + step).coords[0]) for step in (0, 1))
    along = ahead - here
    spot = Point(here + landward * np.array([along[1], -along[0]]))
    if like.geom_type == "LineString":
        return type(like)([np.array(spot.coords[0]) + 15 * side * along for side in (-1, 1)])
    return spot if like.geom_type == "Point" else spot.buffer(5, cap_style=3)

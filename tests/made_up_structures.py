"""Seeded, made-up structures of every kind, and grass dikes, each with loads of its own."""

import numpy as np
import pandas as pd

from studies import dike, layer, point, profile

SPACING = 50.0


def make(seed, plateaus=False):
    """Rows by table. Shared inputs are on every row."""
    random = np.random.default_rng(seed)
    site = _BehindBarrier(random) if plateaus else _Site(random)
    tables = {"loads": site.rows, "htkw": _htkw(random, site), "bskw": _bskw(random, site)}
    tables |= {"stkwp": _stkwp(random, site), "pkw": _pkw(random, site), "gekb": _gekb(random, site)}
    return {name: [{"structure": f"S{seed}", **row} for row in rows] for name, rows in tables.items()}


def study(structures, tracks=("htkw", "bskw", "stkwp", "pkw")):
    """The dike runs east with the water to the north, so that every structure faces 0°."""
    names = [each["loads"][0]["structure"] for each in structures]
    spots = [point(SPACING * (number + 0.5)) for number in range(len(names))]
    return {
        "trajectories": dike(length=SPACING * len(names)),
        "structures": layer(spots, structure=names),
        "settings": pd.DataFrame([{"track": "HTKW", "n": 2}]),
        **{name: pd.DataFrame([row for each in structures for row in each[name]]) for name in ("loads", *tracks)},
    }


def grass_study(dikes):
    """Each on a section of its own, with a straight outer slope of 10 m high."""
    tables = {"loads": [], "gekb": [], "profiles": []}
    for number, each in enumerate(dikes):
        (row,), place = each["gekb"], {"start_m": SPACING * number, "end_m": SPACING * (number + 1)}
        for name in ("loads", "gekb"):
            tables[name] += [own | place for own in each[name]]
        crest, toe = row["crest_level"], -3 - 10 * row["outer_slope"]
        outer = {"foreshore": (-100, crest - 10), "outer_toe": (toe, crest - 10), "outer_crest": (-3, crest)}
        inner = {"inner_crest": (3, crest), "inner_toe": (18, crest - 5), "hinterland": (80, crest - 5)}
        tables["profiles"] += profile(SPACING * (number + 0.5), row["structure"], **outer, **inner)
    return {
        "trajectories": dike(length=SPACING * len(dikes)),
        "settings": pd.DataFrame([{"track": "GEKB", "n": 2}]),
        **{
            name: pd.DataFrame(rows).drop(columns=["structure", "outer_slope"], errors="ignore")
            for name, rows in tables.items()
        },
    }


def _between(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


class _Site:
    def __init__(self, random):
        self.base, self.decimation, self.bend = random.uniform(1, 12), random.uniform(0.2, 0.8), random.uniform(0, 0.06)
        self.waves = 0.0 if random.random() < 0.3 else random.uniform(0.2, 1.2)
        self.inner = self.base - random.uniform(0.2, 2.5)
        winds = [np.nan] if not self.waves or random.random() < 0.6 else np.arange(0, 360, 360 / random.integers(2, 7))
        shares, scatter = random.dirichlet(np.full(len(winds), 3.0)), random.choice([0, 0.15])
        decades = np.arange(random.integers(-1, 2), random.integers(5, 7))
        self.rows = []
        for wind, share in zip(winds, shares):
            lower, calmer = (0, 1) if len(winds) == 1 else (random.choice([0, 0.3]), random.uniform(0.4, 1))
            direction = (np.nan_to_num(wind) + random.uniform(-1, 1) * (95 if len(winds) == 1 else 15)) % 360
            for decade in decades:
                height = calmer * self.waves * (1 + 0.08 * decade)
                row = {"return_period": 10.0**decade, "water_level": self.level(decade) - lower, "wave_height": height}
                row |= {"wave_period": 1 + 3.5 * np.sqrt(height), "wave_direction": direction, "wave_scatter": scatter}
                self.rows.append(row | {"wind_direction": wind, "direction_share": share})

    def level(self, decade):
        return self.base + self.decimation * decade * (1 - self.bend * decade)


class _BehindBarrier(_Site):
    """The line is level, or nearly, for one to three decades, and has a kink at every point."""

    def __init__(self, random):
        self.decades, rises = np.arange(-1, 7), random.uniform(0.15, 0.9, 7)
        start, length = random.integers(1, 4), random.integers(1, 4)
        rises[start : start + length] = random.choice([0, 0.02, 0.06, 0.1], length)
        self.above_base = np.cumsum([-rises[0], *rises])
        super().__init__(random)

    def level(self, decade):
        return self.base + np.interp(decade, self.decades, self.above_base)


def _hinterland(random, discharge, width):
    """Storage and bed that both give way at about this discharge."""
    rise, hours = random.uniform(0.2, 1.5), random.choice([6.0, 12.0, 72.0])
    bed_width = width * random.uniform(1, 2)
    return {
        "storage_area": max(discharge * _between(random, 0.4, 6) * 3600 * hours / rise, 10),
        "storage_rise": rise,
        "storm_duration": hours,
        "critical_discharge": min(discharge * _between(random, 0.4, 3) / bed_width, 100),
        "bed_width": bed_width,
        "collapse_probability": random.choice([1, 1, 0.1, 0.01]),
    }


def _htkw(random, site):
    crest = site.level(random.uniform(1.5, 5)) + site.waves * random.uniform(0, 0.8)
    rows = [
        {
            "crest": f"part {part}",
            "crest_level": crest + part * random.uniform(0.05, 0.5),
            "width": random.uniform(2, 20),
            "nose_factor": random.choice([1, 0.85]),
            "fixed_wall": bool(random.random() < 0.3),
            "gate_discharge": random.choice([1, 0.3]),
        }
        for part in range(random.choice([1, 1, 2, 3]))
    ]
    shared = _hinterland(random, rows[0]["width"] * _between(random, 0.05, 1.5), rows[0]["width"])
    return [row | shared for row in rows]


def _opening(random, site, models):
    model, width = random.choice(models), random.uniform(1, 12)
    if model == "drowned culvert":
        return {"inflow_model": model, "flow_area": width}, 4 * width
    if model == "vertical wall":
        return {"inflow_model": model, "width": width, "crest_level": site.level(random.uniform(0, 3))}, 0.3 * width
    depth = random.choice([0, random.uniform(0.5, 4)])
    return {"inflow_model": model, "width": width, "sill_level": site.inner - depth}, (3 + 4 * depth) * width


def _bskw(random, site):
    models = ["low sill", "drowned culvert", "vertical wall"]
    openings, flows = zip(*(_opening(random, site, models) for _ in range(random.choice([1, 1, 1, 2]))))
    shared = _hinterland(random, flows[0] * _between(random, 0.4, 1.6), flows[0] / 4)
    shared |= {
        "inner_level": site.inner,
        "open_factor": _between(random, 0.02, 2),
        "inflow_share": random.choice([1, 0.5]),
    }
    shared |= {"shared_non_closure": random.choice([1e-2, 1e-3]), "repair_failure": random.choice([1, 0.1])}
    return [
        {"opening": f"opening {number}", "non_closure": _between(random, 1e-3, 0.1)}
        | {"identical_openings": random.choice([1, 1, 2]), **opening, **shared}
        for number, opening in enumerate(openings)
    ]


def _stkwp(random, site):
    opening, flow = _opening(random, site, ["low sill", "drowned culvert"])
    shared = {"sill_level": site.inner - 2, **opening, **_hinterland(random, flow * _between(random, 0.3, 2), flow / 4)}
    shared |= {"inner_level": site.inner, "repair_failure": random.choice([1, 0.1]), "structure_type": "other"}
    shared |= {"berm_width": random.choice([0, 3]), "berm_height": random.choice([0, 1.5]), "stable": True}
    high, sill, rows = site.level(4), shared["sill_level"], []
    for number, column in enumerate(["strength"] * random.choice([1, 1, 2, 3]) + ["stability"] * random.choice([0, 1])):
        behind, variation = site.inner + random.choice([0, 0.5]), random.choice([0.1, 0.12, 0.2, 0.3])
        row = {"component": f"part {number}", "level_behind": behind, "top_level": high + random.uniform(-0.3, 1)}
        if random.random() < 0.5:
            row |= {"load_model": "linear", "analysis_level": random.uniform(sill, site.inner + 0.3)}
            load = 9.81 * (high - behind + 2 * site.waves)
        else:
            row |= {"load_model": "quadratic", "analysis_level": sill}
            load = 4.9 * ((high - sill) ** 2 - (behind - sill) ** 2) + 17 * site.waves * (high - sill)
        rows.append(row | {column: load * np.exp(variation * random.uniform(1, 3.5)), f"{column}_cov": variation})
    if random.random() < 0.35:
        mass, speed = random.uniform(500, 3000), random.uniform(0.5, 1.5)
        ship = {"component": "ships", "levellings": _between(random, 5, 2000), "ship_mass": mass, "ship_speed": speed}
        ship |= {"gate_energy": mass * speed**2 * _between(random, 0.5, 5), "closing_velocity": random.uniform(0.5, 4)}
        rows.append(ship | random.choice([{}, {"locking_level": site.inner + 0.8, "locking_level_sd": 0.5}]))
    return [row | shared for row in rows]


def _gekb(random, site):
    crest = site.level(random.uniform(2, 5)) + site.waves * random.uniform(0.3, 2)
    sod = {"critical_discharge": _between(random, 0.01, 0.1), "critical_discharge_cov": random.uniform(0.3, 1.2)}
    return [{"crest_level": crest, "outer_slope": random.uniform(3, 6), "sod": "closed", "clay_thickness": 0.8, **sod}]


def _pkw(random, site):
    head, shared = (
        site.level(3.5) - site.inner,
        {"inner_level": site.inner, "on_piles": False, "soil": "very fine sand"},
    )
    under = {"path": "floor", "route": "under", "rule": "lane", "horizontal_length": 30.0}
    around = {"path": "side", "route": "around", "rule": "bligh", "horizontal_length": head * random.uniform(16, 30)}
    return [under | {"vertical_length": head * random.uniform(3, 8)} | shared, around | shared]

"""The structures' whole fault trees by Monte Carlo, straight from the manual's Z-functions. Imports no product code.

The water level and a few others are drawn from wider distributions, the same for every structure, with weights.
"""

import numpy as np
import pandas as pd
from scipy.special import log_ndtr

G, TIDES, CHUNK = 9.81, 705, 50_000


def probability(track, structure, samples, seed=0):
    """Per year, with its standard error."""
    rows, loads = structure[track], pd.DataFrame(structure["loads"])
    random = np.random.default_rng([seed, 99])
    trees = {"htkw": _htkw, "bskw": _bskw, "stkwp": _stkwp}
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        chunks = (_Draws(random, loads) for _ in range(samples // CHUNK))
        risks = np.concatenate([trees[track](draws, rows) * draws.likelihood for draws in chunks])
    mean = risks.mean()
    return 1 - (1 - mean / TIDES) ** TIDES if track == "bskw" else mean, risks.std() / np.sqrt(len(risks))


class _Draws:
    def __init__(self, random, loads, longest=28):
        self.random, self.loads, self.likelihood, self.longest = random, loads, 1, longest

    def normal(self, mean, deviation):
        return self.random.normal(mean, deviation, CHUNK)

    def lognormal(self, mean, deviation, tilt=0):
        spread = np.sqrt(np.log(1 + (deviation / mean) ** 2))
        return mean * np.exp(spread * self.tilted(tilt) - spread**2 / 2)

    def tilted(self, tilt):
        """Standard normal, but one draw in four is shifted by `tilt`."""
        u = self.normal(0, 1)
        if tilt:
            u += tilt * (self.random.random(CHUNK) < 0.25)
            self.likelihood = self.likelihood / (0.75 + 0.25 * np.exp(tilt * u - tilt**2 / 2))
        return u

    def high_water(self, per_tide=False, also_common=False):
        """Sets the level and waves. Gives the weights: per year, of its maximum or of all its tides."""
        low, high = (-np.log(TIDES) if per_tide else -3), self.longest
        log_period, density = self.random.uniform(low, high, CHUNK), 1 / (high - low)
        if also_common:  # waves and ships can bring failure in an ordinary year
            log_period = np.where(self.random.random(CHUNK) < 0.4, self.random.gumbel(0, 1, CHUNK), log_period)
            density = 0.6 * density + 0.4 * np.exp(-log_period - np.exp(-log_period))
        lines = [line for _, line in self.loads.groupby(self.loads["wind_direction"].fillna(0))]
        wind = self.random.choice(len(lines), CHUNK, p=[line["direction_share"].iloc[0] for line in lines])
        self.level, self.wave, self.period, self.angle = np.zeros((4, CHUNK))
        for number, line in enumerate(lines):
            own, x = wind == number, np.log(line["return_period"].to_numpy())
            self.level[own] = _water_level(log_period[own], x, line["water_level"].to_numpy())
            self.wave[own] = _straight_on(np.maximum(log_period[own], x[0]), x, line["wave_height"].to_numpy())
            self.period[own] = _straight_on(np.maximum(log_period[own], x[0]), x, line["wave_period"].to_numpy())
            self.angle[own] = 180 - abs(line["wave_direction"].iloc[0] - 180)
        self.wave *= self.lognormal(
            1, self.loads["wave_scatter"].iloc[0], 2.5 if also_common and self.wave.any() else 0
        )
        self.arriving = self.wave * np.interp(self.angle, [80, 110], [1, 0])
        return np.exp(-log_period - (0 if per_tide else np.exp(-log_period))) / density

    def flooding(self, row, discharge):
        """The chance of a flood with this inflow: by storage, or by the bed and then collapse."""
        volume = self.lognormal(1, 0.2, -2) * self.lognormal(row["storage_area"], 0.1 * row["storage_area"])
        volume *= self.lognormal(row["storage_rise"], 0.1)
        seconds = 3600 * row.get("inflow_share", 1) * self.lognormal(row["storm_duration"], row["storm_duration"] / 4)
        bed = self.lognormal(row["critical_discharge"], 0.15 * row["critical_discharge"], -2.5)
        bed *= self.lognormal(row["bed_width"], 0.05)
        return np.where(volume < seconds * discharge, 1, (bed < discharge) * row["collapse_probability"])

    def factors(self, row):
        self.overflow, self.overtopping = self.normal(1.1, 0.05), self.lognormal(0.09, 0.06, 2)
        self.weir, self.inner = self.normal(0.9, 0.05), self.normal(row.get("inner_level", 0), 0.1)

    def inflow(self, row):
        h, inner = self.level, self.inner
        self.sill = sill = self.normal(row.get("sill_level", 0), 0.1)
        if row["inflow_model"] == "drowned culvert":
            return (
                self.lognormal(1, 0.2, 2.5)
                * self.lognormal(row["flow_area"], 0.01)
                * np.nan_to_num((2 * G * (h - inner)) ** 0.5)
            )
        width = self.normal(row["width"], 0.05)
        if row["inflow_model"] == "vertical wall":
            head = h - self.normal(row["crest_level"], 0.05)
            flow = 0.55 * self.overflow * np.sqrt(G * head**3) + self.overtopping * np.sqrt(G * self.arriving**3)
            return np.where(head > 0, width * flow, 0)
        drowned, free = (inner - sill) * np.sqrt(2 * G * (h - inner)), 0.55 * np.sqrt(G * (h - sill) ** 3)
        return (
            width
            * self.weir
            * np.select([h <= np.maximum(inner, sill), h < 1.5 * inner - 0.5 * sill], [0, drowned], free)
        )


def _straight_on(at, x, y):
    below, above = (y[1] - y[0]) / (x[1] - x[0]), (y[-1] - y[-2]) / (x[-1] - x[-2])
    return np.interp(at, x, y) + below * np.minimum(at - x[0], 0) + above * np.maximum(at - x[-1], 0)


def _water_level(at, x, y):
    """As docs/reliability.md has it: an end's slope is measured over at least 5 cm."""
    up = next((n for n in range(len(y)) if y[n] - y[0] > 0.04999), -1)
    down = next((n for n in reversed(range(len(y))) if y[-1] - y[n] > 0.04999), 0)
    below, above = (y[up] - y[0]) / (x[up] - x[0]), max((y[-1] - y[n]) / (x[-1] - x[n]) for n in (down, -2))
    return np.interp(at, x, y) + below * np.minimum(at - x[0], 0) + above * np.maximum(at - x[-1], 0)


def _htkw(draws, rows):
    weight = draws.high_water()
    draws.factors(rows[0])
    wave, total, shaken = draws.arriving, 0, False
    oblique = np.where(draws.angle <= 20, 1, np.maximum(np.cos(np.radians(draws.angle - 20)), 0.7))
    for row in rows:
        freeboard = draws.normal(row["crest_level"], 0.05) - draws.level
        waves = draws.overtopping * np.sqrt(G * wave**3)
        below = np.nan_to_num(waves * np.exp(-3 * freeboard / (wave * oblique * row["nose_factor"])))
        q = np.where(freeboard >= 0, below, waves + 0.55 * draws.overflow * np.sqrt(-G * freeboard**3))
        total = total + q * draws.normal(row["width"], 0.05)
        if not row["fixed_wall"]:
            shaken = shaken | (draws.lognormal(row["gate_discharge"], 0.15 * row["gate_discharge"]) < q)
    return weight * np.maximum(draws.flooding(rows[0], total), shaken)


def _bskw(draws, rows):
    weight = draws.high_water(per_tide=True)
    draws.factors(rows[0])
    total = 0
    for row in rows:
        flow = draws.inflow(row)
        for _ in range(row["identical_openings"]):
            stuck = draws.random.random(CHUNK) < 0.5
            weight = weight * 2 * np.where(stuck, row["non_closure"], 1 - row["non_closure"])
            total = total + stuck * flow
    row = rows[0]
    return weight * draws.flooding(row, total) * row["open_factor"] * row["shared_non_closure"] * row["repair_failure"]


def _stkwp(draws, rows):
    weight, shared = draws.high_water(also_common=True), rows[0]
    draws.factors(shared)
    flooding, factor, wave_at = (
        draws.flooding(shared, draws.inflow(shared)),
        draws.normal(1, 0.05),
        _goda(draws, shared),
    )
    fails = {"strength": False, "stability": False}
    for row, column in ((row, column) for row in rows for column in fails if column in row):
        behind = draws.inner if row["level_behind"] == row["inner_level"] else draws.normal(row["level_behind"], 0.1)
        low = row["analysis_level"]
        levels, height = [low], 1
        if row["load_model"] == "quadratic":
            height = (draws.normal(row["top_level"], 0.05) - low) / 30
            levels = [low + (strip + 0.5) * height for strip in range(30)]
        load = height * sum(
            G * (np.maximum(draws.level - z, 0) - np.maximum(behind - z, 0)) + wave_at(z) for z in levels
        )
        strength = draws.lognormal(row[column], row[f"{column}_cov"] * row[column], -3)
        fails[column] = fails[column] | (strength < factor * load)
    risk = weight * np.maximum(fails["strength"] * shared["repair_failure"] * flooding, fails["stability"])
    return risk + sum(_collision(draws, row) for row in rows if "levellings" in row)


def _collision(draws, row):
    if "locking_level" in row:
        u = draws.normal(0, 2)
        impact, weight = row["locking_level"] + row["locking_level_sd"] * u, 2 * np.exp(-3 * u * u / 8)
        weight = weight * draws.high_water(also_common=True)
        draws.level = np.maximum(draws.level, impact)
    else:
        weight = draws.high_water()
        impact = draws.level
    flooding = draws.flooding(row, draws.inflow(row))
    energy = draws.normal(1, 0.2) * draws.normal(row["ship_mass"], 0.2 * row["ship_mass"]) / 2
    energy *= (row["ship_speed"] * (1 + 0.55 * draws.tilted(2.5))) ** 2
    broken = draws.lognormal(row["gate_energy"], 0.3 * row["gate_energy"]) < energy
    flow = draws.weir / 0.9 * np.nan_to_num(np.sqrt(2 * G * (impact - draws.inner)))
    stays_open = draws.normal(row["closing_velocity"], 0.2 * row["closing_velocity"]) < flow
    stays_open |= impact > np.maximum(1.5 * draws.inner - 0.5 * draws.sill, draws.inner)
    return weight * row["levellings"] / 33_000 * broken * stays_open * flooding


def _goda(draws, row):
    """The wave pressure as a function of the level."""
    if not draws.wave.any():
        return lambda z: 0
    height = draws.wave * (draws.angle < 110) * np.sqrt(-np.log(-np.expm1(log_ndtr(draws.tilted(2.5)) / 5000)) / 2)
    d = np.maximum(draws.level - row["sill_level"], 0.05)
    toe, deep = d + row["berm_height"], G * draws.period**2 / (2 * np.pi)
    length = deep
    for _ in range(15):
        length = np.sqrt(length * deep * np.tanh(2 * np.pi * toe / length))
    kh, cos = 2 * np.pi * toe / length, np.cos(np.radians(np.clip(draws.angle - 15, 0, 90)))
    x, y = row["berm_width"] / length - 0.12, (toe - d) / toe - 0.6
    e1, e2 = 0.93 * x + 0.36 * y, -0.36 * x + 0.93 * y
    impulsive = np.minimum(height / d, 2) * np.where(e2 <= 0, np.cos(4.9 * e2), np.cosh(3 * e2) ** -0.5)
    impulsive /= np.cosh(np.where(e1 <= 0, 20 * e1, 15 * e1))
    a1 = 0.6 + 0.5 * (2 * kh / np.sinh(2 * kh)) ** 2
    a2 = np.minimum((toe - d) / (3 * toe) * (height / d) ** 2, 2 * d / height)
    p1 = 0.5 * (1 + cos) * (a1 + np.maximum(a2, impulsive) * cos**2) * G * height
    p3, reach, h = p1 * (1 - d / toe * (1 - 1 / np.cosh(kh))), 0.75 * (1 + cos) * height + 1e-12, draws.level
    return lambda z: np.where(
        z > h, p1 * np.maximum(1 - (z - h) / reach, 0), p1 + (p3 - p1) * np.minimum((h - z) / d, 1)
    )

"""Whole fault trees, straight from the manual's Z-functions and TAW (2002). Imports no product code.

Each gives, per draw, the chance of failure. A strength that occurs once is not drawn but integrated in closed form,
so that this chance is smooth and few variables are left to sample.
"""

import itertools

import numpy as np
from scipy.special import log_ndtr, ndtr
from scipy.stats import binom

from adaptive_monte_carlo import integrate

G, TIDES, LEVELLINGS_PER_COLLISION = 9.81, 705, 33_000


def probability(track, structure, accuracy):
    """Per year, with its standard error. Sampling goes on until that is about `accuracy` in β."""
    rows = structure[track]

    def mean(tree, rows, per_tide=False):
        def risk(sample):
            return tree(_Draws(sample, structure["loads"]), rows)

        return integrate(risk, accuracy, TIDES if per_tide else None)

    if track == "bskw":
        rate, error = mean(_bskw, rows, per_tide=True)
        log_none = TIDES * np.log1p(-rate / TIDES)
        return -np.expm1(log_none), error * np.exp(log_none)
    found, error = mean({"htkw": _htkw, "stkwp": _stkwp, "gekb": _gekb}[track], rows)
    for row in (row for row in rows if "levellings" in row):
        rate, its_error = np.multiply(mean(_flood_after_collision, row), _broken_gates_per_year(row))
        found, error = found - (1 - found) * np.expm1(-rate), np.hypot(error, its_error)
    return found, error


def _below(value, *factors):
    """The chance that a product of lognormal factors, each a mean and a coefficient of variation, is under `value`."""
    means, variations = np.transpose(factors)
    spread = np.sqrt(np.log1p(variations**2).sum())
    return ndtr(np.log(np.maximum(value, 1e-300) / means.prod()) / spread + spread / 2)


def _either(first, second):
    return first + second - first * second


def _flooding(row, discharge):
    """The chance of a flood with this inflow: by storage, or by the bed and then collapse."""
    volume = (1, 0.2), (row["storage_area"], 0.1), (row["storage_rise"], 0.1 / row["storage_rise"])
    # One over a lognormal variable is lognormal too, with the same coefficient of variation.
    per_second = (1 + 0.25**2) / (3600 * row.get("inflow_share", 1) * row["storm_duration"]), 0.25
    bed = (row["critical_discharge"], 0.15), (row["bed_width"], 0.05 / row["bed_width"])
    return _either(_below(discharge, *volume, per_second), _below(discharge, *bed) * row["collapse_probability"])


class _Draws:
    def __init__(self, sample, loads):
        self.normal, log_period = sample.normal, sample.log_period
        lines = {}
        for row in loads:
            lines.setdefault(str(row["wind_direction"]), []).append(row)
        wind = sample.choice([line[0]["direction_share"] for line in lines.values()])
        self.level, self.wave, self.period, self.angle = np.zeros((4, len(wind)))
        for number, line in enumerate(lines.values()):
            column, own = {name: np.array([row[name] for row in line]) for name in line[0]}, wind == number
            x = np.log(column["return_period"])
            self.level[own] = _water_level(log_period[own], x, column["water_level"])
            self.wave[own] = _straight_on(np.maximum(log_period[own], x[0]), x, column["wave_height"])
            self.period[own] = _straight_on(np.maximum(log_period[own], x[0]), x, column["wave_period"])
            self.angle[own] = 180 - abs(line[0]["wave_direction"] - 180)
        self.wave *= self.lognormal(1, loads[0]["wave_scatter"])
        self.arriving = self.wave * np.interp(self.angle, [80, 110], [1, 0])

    def lognormal(self, mean, deviation):
        spread = np.sqrt(np.log(1 + (deviation / mean) ** 2))
        return mean * np.exp(self.normal(-(spread**2) / 2, spread))

    def factors(self, row):
        self.overflow, self.overtopping = self.normal(1.1, 0.05), self.lognormal(0.09, 0.06)
        self.weir, self.inner = self.normal(0.9, 0.05), self.normal(row.get("inner_level", 0), 0.1)

    def inflow(self, row):
        h, inner = self.level, self.inner
        self.sill = sill = self.normal(row.get("sill_level", 0), 0.1)
        if row["inflow_model"] == "drowned culvert":
            return (
                self.lognormal(1, 0.2)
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
    draws.factors(rows[0])
    wave, total, shaken = draws.arriving, 0, 0
    oblique = np.where(draws.angle <= 20, 1, np.maximum(np.cos(np.radians(draws.angle - 20)), 0.7))
    for row in rows:
        freeboard = draws.normal(row["crest_level"], 0.05) - draws.level
        waves = draws.overtopping * np.sqrt(G * wave**3)
        below = np.nan_to_num(waves * np.exp(-3 * freeboard / (wave * oblique * row["nose_factor"])))
        q = np.where(freeboard >= 0, below, waves + 0.55 * draws.overflow * np.sqrt(-G * freeboard**3))
        total = total + q * draws.normal(row["width"], 0.05)
        if not row["fixed_wall"]:
            shaken = _either(shaken, _below(q, (row["gate_discharge"], 0.15)))
    return _either(_flooding(rows[0], total), shaken)


def _bskw(draws, rows):
    shared, risk = rows[0], 0
    draws.factors(shared)
    flows = np.array([draws.inflow(row) for row in rows])
    gates, chances = ([row[name] for row in rows] for name in ("identical_openings", "non_closure"))
    for stuck in itertools.product(*(range(count + 1) for count in gates)):
        risk = risk + binom.pmf(stuck, gates, chances).prod() * _flooding(shared, np.dot(stuck, flows))
    return risk * shared["open_factor"] * shared["shared_non_closure"] * shared["repair_failure"]


def _stkwp(draws, rows):
    shared = rows[0]
    draws.factors(shared)
    flooding, factor, wave_at = _flooding(shared, draws.inflow(shared)), draws.normal(1, 0.05), _goda(draws, shared)
    fails = {"strength": 0, "stability": 0}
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
        fails[column] = _either(fails[column], _below(factor * load, (row[column], row[f"{column}_cov"])))
    return _either(fails["strength"] * shared["repair_failure"] * flooding, fails["stability"])


def _broken_gates_per_year(row):
    """By quadrature over the model factor, the mass and the speed."""
    u = np.linspace(-8, 8, 81)
    weight, (factor, mass, speed) = np.exp(-u * u / 2), np.meshgrid(u, u, u, sparse=True)
    energy = (
        (1 + 0.2 * factor) * row["ship_mass"] * (1 + 0.2 * mass) * (row["ship_speed"] * (1 + 0.55 * speed)) ** 2 / 2
    )
    broken = _below(energy, (row["gate_energy"], 0.3)) @ weight @ weight @ weight / weight.sum() ** 3
    return row["levellings"] / LEVELLINGS_PER_COLLISION * broken


def _flood_after_collision(draws, row):
    draws.factors(row)
    impact = draws.normal(row["locking_level"], row["locking_level_sd"]) if "locking_level" in row else draws.level
    draws.level = np.maximum(draws.level, impact)
    flooding = _flooding(row, draws.inflow(row))
    flow = draws.weir / 0.9 * np.nan_to_num(np.sqrt(2 * G * (impact - draws.inner)))
    flows_freely = impact > np.maximum(1.5 * draws.inner - 0.5 * draws.sill, draws.inner)
    return np.where(flows_freely, 1, ndtr((flow / row["closing_velocity"] - 1) / 0.2)) * flooding


def _gekb(draws, rows):
    """A smooth, straight slope with its toe in deep water. Above the crest, free overflow comes on top of the waves."""
    (row,), wave = rows, np.maximum(draws.arriving, 1e-9)
    slope, freeboard = 1 / row["outer_slope"], row["crest_level"] - draws.level
    breaker = slope / np.sqrt(2 * np.pi * np.maximum(draws.wave, 1e-9) / (G * draws.period**2))
    relative = np.maximum(freeboard, 0) / wave / (1 - 0.0033 * np.minimum(draws.angle, 80))
    breaking = 0.067 / np.sqrt(slope) * breaker * np.exp(-draws.normal(4.75, 0.5) * relative / breaker)
    surging = 0.2 * np.exp(-draws.normal(2.6, 0.35) * relative)
    q = np.fmin(breaking, surging) * np.sqrt(G * wave**3) + 0.55 * np.sqrt(G * np.maximum(-freeboard, 0) ** 3)
    return _below(q, (row["critical_discharge"], row["critical_discharge_cov"]))


def _goda(draws, row):
    """The wave pressure as a function of the level."""
    if not draws.wave.any():
        return lambda z: 0
    height = draws.wave * (draws.angle < 110) * np.sqrt(-np.log(-np.expm1(log_ndtr(draws.normal(0, 1)) / 5000)) / 2)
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

"""The formula behind a recorded step.

One is shown only if it gives the recorded value from the recorded steps before it. So a special case, such as a
missing cover layer, gets none rather than a wrong one.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..models import piping, seepage
from ..models.constants import DAYS_PER_YEAR, GRAVITY, WATER_WEIGHT
from ..tracks.soil import stph
from .expressions import as_html, symbol_html, symbols_in, work_out

_SAME = 1e-6  # relative


class Term(NamedTuple):
    """A step's symbol, and the expressions by which the track may have computed it."""

    symbol: str
    expressions: Sequence[str] = ()


class Worked(NamedTuple):
    """As HTML."""

    formula: str
    filled_in: str


def _calibrated(mechanism: stph.Calibration, factor: str) -> list[str]:
    return [
        f"Φ(-((ln({factor} / {mechanism.base}) - {mechanism.norm_weight} * Φinv({norm})) / {mechanism.slope}))"
        for norm in ("P_signal", "P_lower")
    ]


_SELLMEIJER = (
    f"L * {piping.WHITE_COEFFICIENT} * {piping.SUBMERGED_GRAIN_WEIGHT} / {WATER_WEIGHT} * tan({piping.BEDDING_ANGLE})"
    f" * {piping.REFERENCE_D70} / ({piping.KINEMATIC_VISCOSITY} * k * L / {GRAVITY}) ** (1 / 3)"
    f" * (d_70 / {piping.REFERENCE_D70}) ** 0.4 * 0.91 * (D / L) ** (0.28 / ((D / L) ** 2.8 - 1) + 0.04)"
)
_INDEX = "({} / γ_d - 0.41) / 0.15"
_SLOPE = {
    "safety_factor": Term("F_d"),
    "model_factor": Term("γ_d"),
    "safety factor, Bishop": Term("F_B"),
    "safety factor, Uplift-Van": Term("F_UV"),
    "scenario reliability index": Term("β", [_INDEX.format("F_d"), _INDEX.format("min(F_B, F_UV)")]),
    "scenario probability": Term("P", ["Φ(-β)"]),
}
_BED = {
    "critical_velocity": Term("u_c"),
    "bed_depth": Term("d_b"),
    "critical_discharge": Term("q_c", ["u_c * d_b"]),
}

OF_THE_TRACK = {
    "signal value": Term("P_signal"),
    "lower limit": Term("P_lower"),
    "trajectory length": Term("L_trajectory"),
    "share of the failure budget": Term("ω"),
    "sensitive share of the length": Term("a"),
    "length of an independent stretch": Term("b"),
    "length-effect factor": Term("N", ["1 + a * L_trajectory / b"]),
    "probability if sections are independent": Term("P_a"),
    "N times the largest cross-section probability": Term("P_b"),
    "track probability": Term("P_track", ["min(P_a, P_b)"]),
}
"""The steps of a track's own verdict, which its sections' formulas use too."""
_OF_A_SECTION = {
    "weight": Term("w"),
    "section length": Term("L_section"),
    "length effect within the section": Term("N_section", ["1 + a * L_section / b"]),
    "section probability": Term("P_section", ["min(N_section * P_cs, 1)"]),
    "cross-section probability": Term("P_cs"),
}
BY_TRACK: dict[str, dict[str, Term]] = {
    "": _OF_A_SECTION | OF_THE_TRACK,
    "STBI": _SLOPE,
    "STBU": _SLOPE,
    "STPH": {
        "water_level": Term("h"),
        "exit_level": Term("h_exit"),
        "seepage_length": Term("L"),
        "aquifer_thickness": Term("D"),
        "permeability": Term("k"),
        "d70": Term("d_70"),
        "cover_thickness": Term("d"),
        "cover_weight": Term("γ_sat"),
        "damping": Term("r_exit"),
        "head over the dike": Term("ΔH", ["h - h_exit"]),
        "seepage length over head": Term("ratio", ["L / (h - h_exit)"]),
        "critical head, uplift": Term("Δφ_c", [f"d * (γ_sat - {WATER_WEIGHT}) / {WATER_WEIGHT}"]),
        "critical head, Sellmeijer": Term("ΔH_c", [_SELLMEIJER]),
        "safety factor, uplift": Term("F_u", ["Δφ_c / (ΔH * r_exit)"]),
        "safety factor, heave": Term("F_h", [f"{piping.CRITICAL_HEAVE_GRADIENT} / (ΔH * r_exit / d)"]),
        "safety factor, backward erosion": Term("F_p", [f"ΔH_c / (ΔH - {piping.COVER_REDUCTION} * d)"]),
        "probability, uplift": Term("P_u", _calibrated(stph.UPLIFT, "F_u")),
        "probability, heave": Term("P_h", _calibrated(stph.HEAVE, "F_h")),
        "probability, backward erosion": Term("P_p", _calibrated(stph.EROSION, "F_p")),
        "scenario probability": Term("P", ["min(P_u, P_h, P_p)"]),
    },
    "AWO": {
        "water_level": Term("h"),
        "mean_level": Term("h_mean"),
        "groundwater_factor": Term("f"),
        "groundwater_level": Term("h_g", ["h_mean + f * (h - h_mean)"]),
    },
    "GABU": {
        "wave_height": Term("H_s"),
        "clay_density": Term("ρ_clay"),
        "water_density": Term("ρ_w"),
        "clay_thickness": Term("d"),
        "outer_slope": Term("n"),
        "wave height over the clay's weight": Term("ratio", ["H_s / ((ρ_clay / ρ_w - 1) * d * n / sqrt(1 + n ** 2))"]),
    },
    "HTKW": _BED,
    "BSKW": {
        "openings_per_year": Term("n_open"),
        "open_days": Term("T_open"),
        "repair_days": Term("T_repair"),
        "open_factor": Term("P_open", [f"n_open * (T_open + T_repair) / {DAYS_PER_YEAR}"]),
        **_BED,
    },
    "STKWp": _BED,
    "PKW": {
        "water_level": Term("h"),
        "inner_level": Term("h_in"),
        "vertical_length": Term("L_v"),
        "horizontal_length": Term("L_h"),
        "creep_factor": Term("C"),
        "exit_screen": Term("d_screen"),
        "exit_head": Term("φ_exit"),
        "head over the structure": Term("ΔH", ["h - h_in"]),
        "critical head, lane": Term("ΔH_c", ["(L_v + L_h / 3) / C", "L_v / C"]),
        "critical head, bligh": Term("ΔH_c", ["L_h / C"]),
        "critical head, heave": Term(
            "ΔH_c", [f"(h - h_in) * {seepage.CRITICAL_HEAVE_GRADIENT} * d_screen / (φ_exit - h_in)"]
        ),
    },
    "VLZV": {
        "frequency of flow slides": Term("F"),
        "probability of a flow slide": Term("P_slide", ["1 - exp(-F)"]),
    },
}
"""By track and quantity; the first entry serves every track."""


def term_of(track: str, quantity: str) -> Term | None:
    return BY_TRACK.get(track, {}).get(quantity) or BY_TRACK[""].get(quantity)


def worked(term: Term, value: float, known: Mapping[str, float]) -> Worked | None:
    for expression in term.expressions:
        if symbols_in(expression) <= known.keys() and _gives(expression, known, value):
            return Worked(f"{symbol_html(term.symbol)} = {as_html(expression)}", as_html(expression, known))
    return None


def weighed(value: float, scenarios: Sequence[Mapping[str, float]]) -> Worked | None:
    """The cross-section's probability from its scenarios' weights and probabilities."""
    if len(scenarios) < 2 or not all({"w", "P"} <= each.keys() for each in scenarios):
        return None
    known = {f"{name}_{n}": each[name] for n, each in enumerate(scenarios) for name in ("w", "P")}
    expression = " + ".join(f"w_{n} * P_{n}" for n in range(len(scenarios)))
    if not _gives(expression, known, value):
        return None
    return Worked("P<sub>cs</sub> = Σ w<sub>i</sub> · P<sub>i</sub>", as_html(expression, known))


def _gives(expression: str, known: Mapping[str, float], value: float) -> bool:
    return math.isclose(work_out(expression, known), value, rel_tol=_SAME, abs_tol=1e-300)

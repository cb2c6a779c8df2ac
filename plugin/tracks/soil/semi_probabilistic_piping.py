"""Uplift, heave and backward erosion from design values, by the calibrated relations of clause 7.2."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Texts
from ...models import piping
from ...models.constants import GRAVITY, WATER_WEIGHT
from ...reliability.indices import beta_of, probability_of
from ..cases import Cases
from ..quantities import BRANCH, SCENARIO_PROBABILITY, Piping
from ..steps import Quantity


class Calibration(NamedTuple):
    """β = (ln(F / base) + norm_weight · β_norm) / slope."""

    mechanism: str
    subscript: str
    factor_clause: str
    factor_formula: str
    clause: str
    base: float
    norm_weight: float
    slope: float

    def beta(self, factor: Floats, beta_norm: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return (np.log(factor / self.base) + self.norm_weight * beta_norm) / self.slope

    @property
    def factor(self) -> Quantity:
        return Quantity(f"safety factor, {self.mechanism}", "-", f"F_{self.subscript}", (self.factor_formula,))

    @property
    def probability(self) -> Quantity:
        formulas = tuple(
            f"Φ(-((ln({self.factor.symbol} / {self.base}) - {self.norm_weight} * Φinv({norm})) / {self.slope}))"
            for norm in ("P_signal", "P_lower")
        )
        return BRANCH.of(self.mechanism, f"P_{self.subscript}", formulas)


# fmt: off
UPLIFT = Calibration(Piping.UPLIFT, "u", "eq. 7.1", "Δφ_c / (ΔH * r_exit)",
                     "eq. 7.4", base=0.48, norm_weight=0.27, slope=0.46)
HEAVE = Calibration(Piping.HEAVE, "h", "eq. 7.5", f"{piping.CRITICAL_HEAVE_GRADIENT} / (ΔH * r_exit / d)",
                    "eq. 7.7", base=0.37, norm_weight=0.30, slope=0.48)
EROSION = Calibration(Piping.EROSION, "p", "eq. 7.8", f"ΔH_c / (ΔH - {piping.COVER_REDUCTION} * d)",
                      "eq. 7.9", base=1.04, norm_weight=0.43, slope=0.37)
# fmt: on
MECHANISMS = (UPLIFT, HEAVE, EROSION)

_SELLMEIJER = (
    f"L * {piping.WHITE_COEFFICIENT} * {piping.SUBMERGED_GRAIN_WEIGHT} / {WATER_WEIGHT} * tan({piping.BEDDING_ANGLE})"
    f" * {piping.REFERENCE_D70} / ({piping.KINEMATIC_VISCOSITY} * k * L / {GRAVITY}) ** (1 / 3)"
    f" * (d_70 / {piping.REFERENCE_D70}) ** 0.4 * 0.91 * (D / L) ** (0.28 / ((D / L) ** 2.8 - 1) + 0.04)"
)
HEAD = Quantity("head over the dike", "m", "ΔH", ("h - h_exit",))
UPLIFT_HEAD = Quantity("critical head, uplift", "m", "Δφ_c", (f"d * (γ_sat - {WATER_WEIGHT}) / {WATER_WEIGHT}",))
EROSION_HEAD = Quantity("critical head, Sellmeijer", "m", "ΔH_c", (_SELLMEIJER,))
PROBABILITY = replace(SCENARIO_PROBABILITY, formulas=("min(P_u, P_h, P_p)",))
QUANTITIES = (
    HEAD,
    UPLIFT_HEAD,
    EROSION_HEAD,
    *(each.factor for each in MECHANISMS),
    *(each.probability for each in MECHANISMS),
    PROBABILITY,
)


def scenario_beta(factors: tuple[Floats, Floats, Floats], norm: Floats) -> Floats:
    """β of each mechanism, in rows. Piping needs all three, so the highest counts (eq. 7.10)."""
    beta_norm = beta_of(norm)
    return np.array([mechanism.beta(factor, beta_norm) for mechanism, factor in zip(MECHANISMS, factors)])


def answer(cases: Cases, head: Floats, where: Flags) -> tuple[Floats, Texts]:
    """The probability, and what decides it. Steps are recorded for the cases in `where`."""
    record = cases.steps.record
    record("eq. 7.3", HEAD, head, where=where)
    factors = _safety_factors(cases, head, where)
    betas = scenario_beta(factors, cases.norm)
    for mechanism, factor, beta in zip(MECHANISMS, factors, betas):
        record(mechanism.factor_clause, mechanism.factor, factor, where=where)
        record(mechanism.clause, mechanism.probability, probability_of(beta), where=where)
    probability = probability_of(betas.max(axis=0))
    reason = np.array([f"{each.mechanism} decides" for each in MECHANISMS], dtype=object)[betas.argmax(axis=0)]
    reason[head <= 0] = "no head over the dike"
    record("eq. 7.10", PROBABILITY, probability, outcome=reason, where=where)
    return probability, reason


def _safety_factors(cases: Cases, head: Floats, where: Flags) -> tuple[Floats, Floats, Floats]:
    """Without a cover layer nothing holds back uplift or heave; a breached one does not hold back uplift."""
    cover, damping = cases["cover_thickness"], cases["damping"]
    critical_uplift = np.maximum(piping.critical_uplift_head(cover, cases["cover_weight"]), 0)
    uplift = safety_factor(critical_uplift, piping.head_over_cover(head, damping))
    heave = safety_factor(piping.CRITICAL_HEAVE_GRADIENT, piping.heave_gradient(head, damping, cover))
    critical_head = piping.critical_head_sellmeijer(
        cases["seepage_length"], cases["aquifer_thickness"], cases["permeability"], cases["d70"]
    )
    cases.steps.record("eq. 7.2", UPLIFT_HEAD, critical_uplift, where=where & (cover > 0))
    cases.steps.record("7.2", EROSION_HEAD, critical_head, where=where)
    return (
        np.where((cover == 0) | (cases["cover_breached"] == 1), 0, uplift),
        np.where(cover == 0, 0, heave),
        safety_factor(critical_head, piping.reduced_head(head, cover)),
    )


def safety_factor(strength: Floats | float, load: Floats) -> Floats:
    """Infinite without a load."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(load <= 0, np.inf, strength / load)

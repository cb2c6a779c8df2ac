"""The figures that Riskeer's own unit tests assert."""

import numpy as np
import pytest

from dijktoets.plugin.frameworks import boi2023_rules, categories, wbi2017_rules
from dijktoets.plugin.models import piping
from dijktoets.plugin.reliability.indices import beta_of, probability_of
from dijktoets.plugin.reliability.quantiles import lognormal_quantile
from dijktoets.plugin.tracks.length_effect import sensitive_length_factor
from dijktoets.plugin.tracks.soil import macro_stability, semi_probabilistic_piping
from outside import cases

CONSTANTS = {
    "water_weight_kN_m3": piping.WATER_WEIGHT,
    "critical_heave_gradient": piping.CRITICAL_HEAVE_GRADIENT,
    "cover_reduction_factor": piping.COVER_REDUCTION,
    "white_coefficient": piping.WHITE_COEFFICIENT,
    "bedding_angle_deg": piping.BEDDING_ANGLE,
    "kinematic_viscosity_m2_s": piping.KINEMATIC_VISCOSITY,
    "gravity_m_s2": piping.GRAVITY,
    "reference_d70_m": piping.REFERENCE_D70,
    "uplift_model_factor": 1,
    "sellmeijer_model_factor": 1,
}


def piping_factors(given):
    assert {name: given[name] for name in CONSTANTS} == CONSTANTS
    head, damping, cover = (
        given["water_level_m"] - given["polder_level_m"],
        given["damping_factor"],
        given["cover_thickness_m"],
    )
    soil = ("seepage_length_m", "aquifer_thickness_m", "permeability_m_s", "d70_m", "submerged_grain_weight_kN_m3")
    pairs = {
        "uplift": (
            piping.critical_uplift_head(cover, given["cover_saturated_weight_kN_m3"]),
            piping.head_over_cover(head, damping),
        ),
        "heave": (piping.CRITICAL_HEAVE_GRADIENT, piping.heave_gradient(head, damping, cover)),
        "sellmeijer": (piping.critical_head_sellmeijer(*map(given.get, soil)), piping.reduced_head(head, cover)),
    }
    found = {"head_at_exit_m": given["polder_level_m"] + piping.head_over_cover(head, damping)}
    for name, (strength, load) in pairs.items():
        found |= {f"{name}_factor": strength / load, f"{name}_z": strength - load, f"{name}_z_m": strength - load}
    return found


def piping_probability(given):
    names = ("uplift", "heave", "sellmeijer")
    factors = tuple(np.float64(given.get(f"{name}_factor", 0)) for name in names)
    betas = semi_probabilistic_piping.scenario_beta(factors, 1 / given["norm_return_period_years"])
    found = {f"{name}_probability": probability_of(beta) for name, beta in zip(names, betas)}
    return {**found, "beta": betas.max(), "probability": probability_of(betas.max())}


def stability(given):
    beta = macro_stability.stability_beta(given["stability_factor"], given["model_factor"])
    return {"beta": beta, "probability": probability_of(beta)}


def length_effect(given):
    return {"N": sensitive_length_factor(given["a"], given["b_m"], given["length_m"])}


def required(given):
    n = given["N"] if "N" in given else length_effect(given)["N"]
    probability = wbi2017_rules.required_probability(1 / given["norm_return_period_years"], given["omega"], n)
    return {"probability": probability, "beta": beta_of(probability)}


def design_value(given):
    return {"value": lognormal_quantile(given["mean"], given["variance"] ** 0.5, given["quantile"], given["shift"])}


def limits(names, function, *extra):
    def upper_limits(given):
        values = function(given["signal_probability"], given["lower_limit_probability"], *map(given.get, extra))
        return {f"upper_{name}": value for name, value in zip(names, values)}

    return upper_limits


KINDS = {
    "piping-factors": piping_factors,
    "piping-": piping_probability,
    "macro-stability": stability,
    "length-effect": length_effect,
    "required-beta": required,
    "lognormal-design-value": design_value,
    "limits-wbi-section": limits(wbi2017_rules.SECTION_CATEGORIES, wbi2017_rules.section_limits, "omega", "N"),
    "limits-wbi-mechanism": limits(wbi2017_rules.TRACK_CATEGORIES, wbi2017_rules.track_limits, "omega"),
    "limits-trajectory": limits(categories.LETTERS, categories.trajectory_limits),
    "limits-boi-section": limits(boi2023_rules.SECTION_CATEGORIES, boi2023_rules.section_limits),
}


@pytest.mark.parametrize("case", cases("examples/riskeer.json", "examples"))
def test_case(case):
    found = next(kind for prefix, kind in KINDS.items() if case["id"].startswith(prefix))(case["inputs"])
    for name, expected in case["expected"].items():
        assert found[name] == pytest.approx(expected, **{"abs": 0, "rel": 0, **case["tolerance"][name]}), name

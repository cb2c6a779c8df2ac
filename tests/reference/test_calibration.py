"""TNO 2017 R10778. Expected are the recomputed values; docs/high-water-check.md lists where the print differs."""

import numpy as np
import pytest
from scipy.stats import norm

from dijktoets.plugin.calibration import designs, factors, safety_format
from dijktoets.plugin.calibration.designs import Situations
from dijktoets.plugin.calibration.lifetime import LifetimeMaximum
from outside import cases

FIXED = {
    "alpha_R_times_beta": designs.STRENGTH_INDEX,
    "V_G": designs.SELF_WEIGHT_VARIATION,
    "V_theta": designs.MODEL_VARIATION,
    "psi_0": safety_format.COMBINATION_FACTOR,
    "xi": safety_format.REDUCTION_FACTOR,
}


def step_1(x, target, growth, year, yearly=True):
    """Situations, design heads and targets, with the ratios of heads along the last axis."""
    ratios = np.atleast_1d(x["B_over_hmin"])
    target, growth, year = (
        np.repeat(each, len(ratios)) for each in np.broadcast_arrays(np.atleast_1d(target), growth, year)
    )
    situations = Situations.of(x["B_m"], x["B_m"] / np.resize(ratios, len(target)), x["V_R"], growth, year, yearly)
    return situations, factors.design_head(situations, target), target, len(ratios)


def exceedance(x, *requirement, share=1):
    situations, head, _, count = step_1(x, *requirement)
    return situations.exceedance_of(share * head).reshape(-1, count).min(axis=1)


def self_weight_factors(x, year):
    situations, head, target, count = step_1(x, x["beta_t"], x["a"], year)
    return factors.self_weight_factor(situations, head, target, np.array(x["f"])).reshape(-1, count)


def building(x, growth, share=1):
    return exceedance(x, x["beta_t"], growth, x["reference_period_years"], False, share=share)


def reached(x):
    situations = Situations.of(x["B_m"], x["B_m"] / x["B_over_hmin"], x["V_R"], np.full(3, x["a"]), 100, False)
    options = (np.array(x.get(name, blank)) for name, blank in (("f", np.inf), ("gamma_G", 1), ("k_FI", 1)))
    return designs.beta_at_unity(situations, situations.head_at(np.array(x["P_Vd"])), *options)


def with_printed_factors(x, printed):
    situations, head, _, count = step_1(x, x["beta_t"], x["a"], 100)
    found = [designs.beta_at_unity(situations, head, f, np.repeat(printed["gamma_G"], count)) for f in x["f"]]
    return np.min(found, axis=0).reshape(-1, count).min(axis=1)


def targets(x, correlation):
    return safety_format.target_beta(1 / np.array(x["norm_return_period_years"]), x["omega"], x["N"], correlation)


def correlation_factors(x):
    betas = [
        safety_format.target_beta(np.array(x["columns_P_max"]), x[f"omega_{m}"], x[f"N_{m}"], 1) for m in ("CF", "HT")
    ]
    return [
        [safety_format.correlation_factor(*pair, *alphas) for pair in zip(*betas)]
        for alphas in x["rows_alpha_CF_alpha_HT"]
    ]


def moments(x):
    situations = Situations.of(x["B_m"], x["hmin_m"], 0, x["a"], 1, True)
    u = norm.ppf((np.arange(20_000)[:, None] + 0.5) / 20_000)
    head = situations.minimum_head + situations.scale * LifetimeMaximum.of(
        situations.growth, situations.year
    ).from_normal(u)
    return head.mean(axis=0), head.std(axis=0)


def design_exceedance(x):
    if "cases" not in x:
        return building(x, x["a"])
    years, growths = zip(*(map(float, text.removeprefix("year ").split(", a=")) for text in x["cases"]))
    return exceedance(x, x["beta_t"], np.array(growths), np.array(years, dtype=int))


QUANTITIES = {
    "beta_t_c1": lambda x, case: targets(x, 1),
    "beta_t_c2": lambda x, case: targets(x, safety_format.DOMINANT_HIGH_WATER),
    "P_Vd_a1": lambda x, case: building(x, 1),
    "P_Vd_a1_023": lambda x, case: building(x, 1.023),
    "P_Vcom_a1": lambda x, case: building(x, 1, x["psi_0"]),
    "P_Vcom_a1_023": lambda x, case: building(x, 1.023, x["psi_0"]),
    "P_Vd": lambda x, case: design_exceedance({"B_over_hmin": [0.5, 2.5]} | x),
    "P_Vcom": lambda x, case: building({"B_over_hmin": [0.5, 2.5]} | x, x["a"], x["psi_0"]),
    "beta": lambda x, case: reached(x),
    "gamma_G": lambda x, case: self_weight_factors(x, int(case["id"].rpartition("-")[2])).max(axis=1),
    "gamma_G_ratio_2_5_only": lambda x, case: self_weight_factors(x, 100)[:, x["B_over_hmin"].index(2.5)],
    "beta_with_printed_gamma": lambda x, case: with_printed_factors(x, case["printed"]),
    "P_Vd_year1": lambda x, case: exceedance(x, x["beta_t"], x["a"], 1),
    "P_Vd_year100": lambda x, case: exceedance(x, x["beta_t"], x["a"], 100),
    "P_Vcom_year1": lambda x, case: exceedance(x, x["beta_t"], x["a"], 1, share=x["psi_0"]),
    "P_Vcom_year100": lambda x, case: exceedance(x, x["beta_t"], x["a"], 100, share=x["psi_0"]),
    "gamma_G_year1": lambda x, case: self_weight_factors(x, 1).max(axis=1),
    "gamma_G_year100": lambda x, case: self_weight_factors(x, 100).max(axis=1),
    "ratio": lambda x, case: correlation_factors(x),
    "mean_m": lambda x, case: moments(x)[0],
    "sd_m": lambda x, case: moments(x)[1],
    "cov": lambda x, case: moments(x)[1] / moments(x)[0],
}


@pytest.mark.parametrize("case", cases("examples/calibration.json", "examples"))
def test_the_report(case):
    x = case["inputs"]
    assert {name: x[name] for name in FIXED if name in x} == pytest.approx({n: v for n, v in FIXED.items() if n in x})
    for name, expected in case["recomputed"].items():
        assert np.array(QUANTITIES[name](x, case)) == pytest.approx(np.array(expected), **case["tolerance"][name]), name

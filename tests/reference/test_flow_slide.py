"""The flow-slide report's example, and values derived from its formulas; also from a raster with its dimensions."""

import numpy as np
import pytest
from scipy import stats

from dijktoets.plugin.models import flow_slide
from dijktoets.plugin.reliability.cut_sets import series
from dijktoets.plugin.reliability.form import form
from dijktoets.plugin.reliability.sampling import monte_carlo
from dijktoets.plugin.tracks.foreshore import retrogression
from made_up_dikes import channel_raster
from outside import cases
from studies import assess, dike, step

EXAMPLES = cases("examples/flow-slide.json", "examples")
VARIABLES = {
    "cot_gamma": "lower slope",
    "cot_beta": "upper slope",
    "D_over_H": "upper share",
    "c": "area ratio",
    "cot_alpha": "slope",
}


def slope_of(x):
    return x["cot_alpha"]["mean"] if isinstance(x["cot_alpha"], dict) else x["cot_alpha"]


def geometry(x):
    return np.broadcast_arrays(
        *(np.atleast_1d(np.array(each, dtype=float)) for each in (x["L_allow_m"], x["H_m"], slope_of(x)))
    )


def length(x, lower_slope):
    return flow_slide.retrogression(
        *np.array([x["H_m"], x["cot_alpha"], lower_slope, x["cot_beta"], x["D_over_H"], x["c"]])
    )


def iterations(x):
    rows, beta = [], x["beta_start"]
    for _ in range(3):
        slope = np.exp(x["cot_gamma_mu_ln"] + x["cot_gamma_sigma_ln"] * beta)
        rows.append((beta, slope, length(x, slope), x["L_allow_m"] / length(x, slope)))
        beta *= rows[-1][-1]
    return dict(zip(("beta", "cot_gamma", "L_m", "ratio"), np.array(rows).T))


def approximate(x):
    index = flow_slide.lower_slope_index(*geometry(x))
    probability = retrogression.exceedance(*geometry(x))[0]
    slope = np.exp(flow_slide.LOWER_SLOPE[0] + flow_slide.LOWER_SLOPE[1] * index)
    return {"beta1": index, "cot_gamma": slope, "beta": stats.norm.isf(probability), "P": probability}


def probabilistic(x, wanted):
    model = retrogression.model(*geometry(x))
    if "beta" not in wanted:
        return {"P": monte_carlo(model, series("Z"), 1_000_000).probability}
    found = form(model, "Z")
    return {
        "beta": found.beta,
        "P": found.probability,
        "u_over_beta": {key: -found.influence[name][0] for key, name in VARIABLES.items()},
    }


def lognormals(x):
    mu, sigma = np.array(
        [{"cot_gamma": flow_slide.LOWER_SLOPE, "cot_beta": flow_slide.UPPER_SLOPE}[name] for name in x["variables"]]
    ).T
    true = stats.lognorm(sigma, scale=np.exp(mu))
    return {"E": np.exp(mu), "sd": np.exp(mu + sigma) - np.exp(mu), "true_mean": true.mean(), "true_sd": true.std()}


def occurrence(x):
    names = ("cot_alpha_R", "H_R_m", "H_m", "psi_5m", "d50_m", "F_coh", "V_local_m_per_year")
    frequency = flow_slide.frequency(*(x[name] for name in names))
    return {"F_per_km_year": frequency, "P": -np.expm1(-frequency)}


def computed(x, wanted):
    if "beta_start" in x:
        return iterations(x)
    if "variables" in x:
        return lognormals(x)
    if "L_allow_m" in x:
        return probabilistic(x, wanted) if isinstance(x["cot_alpha"], dict) else approximate(x)
    if "cot_gamma" in x:
        return {"L_m": length(x, x["cot_gamma"])}
    if "psi_5m" in x:
        return occurrence(x)
    if "H_R_m" in x:
        return {"cot_alpha_R_limit": flow_slide.liquefaction_limit(np.array(x["H_R_m"]))}
    names = ("omega", "a", "L_traject_km", "section_length_km", "P_f_given_instability")
    return {
        "P_allow_per_year": flow_slide.allowed_as_direct_mechanism(
            1 / x["norm_return_period_years"], *(x[name] for name in names)
        )
    }


@pytest.mark.parametrize("case", EXAMPLES)
def test_case(case):
    found = computed(case["inputs"], case["recomputed"])
    for name, expected in case["recomputed"].items():
        assert found[name] == pytest.approx(expected, **case["tolerance"][name]), name


def from_raster(folder, allowed, height, slope, **inputs):
    raster = channel_raster(folder / "bathymetry.tif", 50 + allowed, height, slope, reach=700)
    soil = {"state_parameter": -0.05, "d50": 2e-4, "cohesive_layers": "some", "mobility": 1}
    row = {
        "start_m": 0,
        "end_m": 10,
        "influence_limit": 50,
        "toe_distance": 20,
        "calculation_height": 30,
        "slope_height": 30,
    }
    return assess(
        trajectories=dike(length=10), vlzv=[row | soil | inputs], bathymetry=raster, options={"transect_reach": 650}
    )


@pytest.mark.parametrize(
    "case", [each for each in EXAMPLES if each.marks or {"L_allow_m", "psi_5m"} & set(each.values[0]["inputs"])]
)
def test_case_from_a_raster(case, tmp_path, monkeypatch):
    monkeypatch.setattr(retrogression, "SAMPLES", 1_000_000 if set(case["recomputed"]) == {"P"} else 1000)
    x, expected, tolerance = case["inputs"], case["recomputed"], case["tolerance"]
    if "psi_5m" in x:
        inputs = {
            "calculation_height": x["H_R_m"],
            "slope_height": x["H_m"],
            "state_parameter": x["psi_5m"],
            "d50": x["d50_m"],
        }
        layers = {1: "some", 3: "many"}.get(x["F_coh"], "hardly any")
        result = from_raster(
            tmp_path, 60, x["H_m"], x["cot_alpha_R"], **inputs, cohesive_layers=layers, mobility=x["V_local_m_per_year"]
        )
        assert step(result, "probability of a flow slide") == pytest.approx(expected["P"], **tolerance["P"])
        return
    results = [from_raster(tmp_path, *each) for each in zip(*geometry(x))]
    if "beta_start" in x:
        own = {
            "H_m": step(results[0], "edge_level") - step(results[0], "bottom_level"),
            "cot_alpha": step(results[0], "channel_slope"),
        }
        found = iterations(x | own | {"L_allow_m": step(results[0], "allowed retrogression")})
        assert found["L_m"] == pytest.approx(expected["L_m"], **tolerance["L_m"])
        return
    method = "approximate" if "beta1" in expected else "FORM" if "beta" in expected else "Monte Carlo"
    found = np.array([step(each, f"probability of more retrogression, {method}") for each in results])
    if "beta1" in expected:
        assert 1.1 * stats.norm.isf(found) == pytest.approx(expected["beta1"], **tolerance["beta1"])
    else:
        assert found == pytest.approx(expected["P"], **tolerance["P"])

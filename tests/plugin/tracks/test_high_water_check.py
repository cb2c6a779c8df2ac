import numpy as np
import pytest
from scipy.stats import norm

import dijktoets
from studies import assess, dike, layer, point

# A decimation height of 0.5 m, and a yearly head of 0.5 m over the inner level of 2.5.
LINE = [{"return_period": 10.0**n, "water_level": 3 + n / 2, "wave_height": 0} for n in range(8)]
GATE = {"design_resistance": 40, "effect_per_head": 10, "permanent_effect": 0, "inner_level": 2.5}
GATE |= {"structure": "S", "structure_type": "cut", "stable": True}
BETA_5_2 = {"trajectories": dike(signal_value=norm.sf(5.1999) * 3 / 0.02, lower_limit=10_000)}


def run(*changes, loads=LINE, **layers):
    first, *others = changes or [{}]
    rows = [GATE | first, *({"structure": "S"} | row for row in others)]
    return assess(structures=layer([point(500)], structure="S"), stkwp=rows, loads=loads, **layers)


def verdict(*changes, **layers):
    found = run(*changes, **layers).structures
    return found[found["track"] == "STKWp"].iloc[0]


def checks(*changes, **layers):
    return run(*changes, **layers).unity_checks.iloc[0]


def head(exceedance, year=1):
    return 0.5 + 0.5 * np.log10(1.023 ** (year - 1) / exceedance)


def test_unity_checks_with_the_printed_factors():
    """At β = 5.2 the report prints 5e-6 and 6e-6, and γG = 1.61 for the first year."""
    found = checks({"permanent_effect": 80, "design_resistance": 150, "consequence_class": "CC3"}, **BETA_5_2)
    assert found["unity_year_1"] == pytest.approx((1.61 * 80 + 0.6 * 10 * head(5e-6)) / 150, abs=2e-3)
    assert found["unity_year_100"] == pytest.approx((0.89 * 1.426 * 80 + 10 * head(6e-6, 100)) / 150, abs=2e-3)
    assert found["unity_building_decree"] == pytest.approx((0.89 * 1.1 * 1.35 * 80 + 10 * head(1e-5, 100)) / 150)


def test_the_required_reliability_follows_norm_budget_and_dominance():
    assert checks()["target_beta"] == pytest.approx(4.589, abs=1e-3)
    assert checks({"high_water_dominant": True})["target_beta"] == pytest.approx(4.443, abs=1e-3)
    own = checks(settings=[{"track": "STKWp", "omega": 0.04, "n": 1}])
    assert own["target_beta"] == pytest.approx(norm.isf(0.04 / 3000))


@pytest.mark.parametrize("dominant", [False, True])
def test_the_colour_turns_where_the_unity_check_passes_1(dominant):
    row = {"high_water_dominant": dominant, "permanent_effect": 15}
    needed = 40 * checks(row)[["unity_year_1", "unity_year_100"]].max()
    found = [verdict(row | {"design_resistance": needed * each})["category"] for each in (1.05, 1.001, 0.999, 0.9, 0.4)]
    assert found == ["IIv", "IIv", "IIIv", "IVv", "VIv"]


def test_a_unity_check_of_1_reaches_the_target_in_the_reports_governing_case():
    found = checks({"inner_level": 2.8})
    assert found["beta_at_unity"] == pytest.approx(found["target_beta"], abs=0.05)
    assert found["check_is"] == "fair"
    assert checks({"permanent_effect": 25})["check_is"] == "strict"


def test_the_full_calculation_counts_where_the_check_is_lenient():
    steep = [row | {"water_level": row["water_level"] + max(n - 5, 0) * 2} for n, row in enumerate(LINE)]
    exact = {"strength_cov": 0.02}
    needed = 40 * checks(exact, loads=steep)[["unity_year_1", "unity_year_100"]].max()
    found = verdict(exact | {"design_resistance": needed * 1.01}, loads=steep)
    assert found["category"] not in ("Iv", "IIv")
    assert "unity check 0.99" in found["reason"]
    assert "lenient" in found["reason"]


def test_the_components_own_beta_against_direct_integration():
    found = checks({"permanent_effect": 10, "design_resistance": 38})
    random = np.random.default_rng(4)
    spread, u = np.sqrt(np.log(1 + 0.15**2)), random.normal(-1.5, 1, 400_000)
    strength = 38 * np.exp(0.8 * 3.8 * 0.15 + spread * u - spread**2 / 2)
    bears = (strength / random.normal(1, 0.05, len(u)) - random.normal(10, 1, len(u))) / 10
    first_year, weight = 10 ** (-2 * (bears - 0.5)), np.exp(1.5 * u + 1.125)
    survived = np.prod([np.maximum(1 - first_year * 1.023**year, 0) for year in range(99)], axis=0)
    last_year = np.mean(weight * survived * np.minimum(first_year * 1.023**99, 1))
    assert found["beta"] == pytest.approx(norm.isf(last_year), abs=0.03)


def test_the_weakest_component_governs_and_the_other_branches_still_count(tmp_path):
    second = {"component": "beam", "design_resistance": 25, "effect_per_head": 10, "permanent_effect": 0}
    result = run({"component": "gate"}, second)
    assert list(dijktoets.read_assessment(result.write(tmp_path / "a.gpkg")).unity_checks["component"]) == [
        "gate",
        "beam",
    ]
    assert "high-water check of beam" in verdict({"component": "gate"}, second)["reason"]
    tilting = {"component": "wall", "stability": 12, "stability_cov": 0.1, "load_model": "linear", "analysis_level": 2}
    assert "instability" in verdict({"component": "gate"}, tilting)["reason"]


@pytest.mark.parametrize(
    ("change", "layers", "cause"),
    [
        ({}, {"loads": [row | {"wave_height": 0.3} for row in LINE]}, "waves are outside the range"),
        ({}, {"trajectories": dike(signal_value=100_000)}, "required β is 5.27"),
        ({}, {"trajectories": dike(defence="dune")}, "required β is inf"),
        ({"inner_level": 1}, {}, "yearly head is 0.25"),
        ({"inner_level": 3.2}, {}, "yearly head is -2.5"),
        ({"permanent_effect": 400}, {}, "self-weight's in year 1 is 0.04"),
        ({"permanent_effect": 1}, {}, "self-weight's in year 1 is 17"),
        ({"service_life": 120}, {}, "over 100 years"),
        ({"permanent_effect": None}, {}, "permanent_effect: is blank"),
        ({"inner_level": None}, {}, "needs one level"),
        ({"strength": 50, "material": "steel"}, {}, "is given beside a strength"),
        ({"condition": 0.7}, {}, "is not applied"),
        ({"stable": None}, {}, "say that it is stable"),
        ({}, {"loads": LINE[:1]}, "needs two or more"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_no_verdict_outside_the_reports_range(change, layers, cause):
    found = verdict(change, **layers)
    assert found["category"] == "VIIv"
    assert cause in found["reason"]

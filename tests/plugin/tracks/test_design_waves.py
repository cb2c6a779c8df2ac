"""Waves that fall as the water rises, waves with scatter, and lines that stop short."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from studies import WHOLE, assess, only, profile, step

SETTINGS = [{"track": "GEBU", "n": 1}, {"track": "GEKB", "n": 1}]
CLAY = {"sand_wedge": "no", "clay_thickness": 0.5, "clay_density": 1800, "water_density": 1000, "outer_slope": 3}
STORM = {"mean_level": 0, "storm_duration": 35, "peak_duration": 4, "tidal_amplitude": 0}
GRASS = {"lower_level": 0, "upper_level": 6, "outer_slope": 4, "sod": "closed", **STORM}
SITE = {"asphalt": "wab", "groundwater_level": 0, "water_system": "11", "on_sand": "yes", "strength_variation": 0.2}
PLATE = {"thickness": 0.3, "elastic_modulus": 10_000, "flexural_strength": 3.0, "soil_modulus": 60}
ASPHALT = {"lower_level": 0.5, "upper_level": 6, "outer_slope": 4, **STORM, **SITE, **PLATE}
SOD = {"sod": "closed", "clay_thickness": 0.8}


def line(heights, rise=0.5, **more):
    """By return period. The water rises from 2 m by `rise` with each tenfold."""
    return [
        {"return_period": period, "water_level": 2 + rise * np.log10(period), "wave_height": height, "wave_period": 4}
        | more
        for period, height in heights.items()
    ]


def run(code, row, loads, **layers):
    return assess(**{code.lower(): [{**WHOLE, **row}]}, loads=loads, settings=SETTINGS, **layers)


def test_the_waves_at_the_norm_are_the_highest_up_to_it():
    """Eq. 12.1 gives 1.3 / (0.8 × 0.5 × 0.949) = 3.43. The waves of rarer floods do not count."""
    result = run("GABU", CLAY, line({1: 0.4, 100: 1.3, 1000: 0.2, 1e4: 0.2, 1e6: 2}))
    assert (step(result, "wave_height"), only(result, "GABU").category) == (pytest.approx(1.3), "Vv")


def test_waves_at_lower_levels_of_the_storm_count_too():
    below = {"return_period": 1e4, "water_level": 2, "wave_height": 1.3, "wave_period": 4, "in_storm": "yes"}
    assert step(run("GABU", CLAY, [*line({1: 0.2, 1e4: 0.2}), below]), "wave_height") == pytest.approx(1.3)


@pytest.mark.parametrize(("code", "row"), [("GEBU", {"sod": "closed"}), ("AGK", {"lower_level": 1})])
@pytest.mark.parametrize(
    ("loads", "category"),
    [
        (line({1: 0.2, 1e9: 0.2}), "Iv"),
        (line({1: 0.8, 1000: 0.2, 1e9: 0.2}), "VIIv"),
        (line({1: 0.2, 1e9: 0.2}, wave_scatter=0.4), "VIIv"),
        (line({1: 0.2, 1000: 0.2}), "VIIv"),
        (line({1: 0, 1000: 0}), "VIIv"),
    ],
)
def test_low_waves_settle_a_simple_test_only_if_they_are_known_to_be_low(code, row, loads, category):
    assert only(run(code, row, loads), code).category == category


@pytest.mark.parametrize("growth", [0, 0.1])
def test_scatter_gives_the_wave_height_that_is_exceeded_once_in_the_norm(growth):
    """The log return period of a year's high water is Gumbel; below one year the waves stay level."""
    spread = np.sqrt(np.log1p(0.3**2))
    scatter = stats.lognorm(spread, scale=np.exp(-(spread**2) / 2))

    def exceeded(height):
        at = np.linspace(-4, 25, 3000)
        return integrate.simpson(stats.gumbel_r.pdf(at) * scatter.sf(height / (1 + growth * np.maximum(at, 0))), x=at)

    expected = optimize.brentq(lambda height: exceeded(height) + np.expm1(-1 / 3000), 1, 10)
    result = run("GABU", CLAY, line({1: 1, 1e9: 1 + growth * np.log(1e9)}, wave_scatter=0.3))
    assert step(result, "wave_height") == pytest.approx(expected, rel=2e-3)


def test_the_overtopping_at_the_norm_is_the_highest_along_the_line():
    """TAW's design formulas on 1:3 under a crest at 5 m, at every return period up to the norm."""
    decades = np.linspace(0, np.log10(3000), 2000)
    height, freeboard = np.interp(decades, [0, 2, 3], [1.3, 1.2, 0.1]), 3 - 0.5 * decades
    breaker = (1 / 3) / np.sqrt(2 * np.pi * height / (9.81 * 4**2))
    breaking = 0.067 * np.sqrt(3) * breaker * np.exp(-4.3 * freeboard / height / breaker)
    expected = 1000 * np.sqrt(9.81 * height**3) * np.minimum(breaking, 0.2 * np.exp(-2.3 * freeboard / height))
    result = run("GABI", {"dike_soil": "peat"}, line({1: 1.3, 100: 1.2, 1000: 0.1, 1e9: 0.1}), profiles=profile())
    assert expected[-1] < 0.1 < expected.max()
    assert step(result, "overtopping") == pytest.approx(expected.max(), rel=0.02)


@pytest.mark.parametrize(
    ("loads", "mean"),
    [
        (line({1: 0.8, 1e9: 0.8}), 0.225),
        (line({1: 1.5, 1000: 0.8, 1e9: 0.8}), 0.1),
        (line({1: 0.8, 1e9: 0.8}, wave_scatter=0.1), 0.1),  # 0.8 exp(3.78 × 0.1) is 1.16 m
    ],
)
def test_the_wave_class_of_the_crest(loads, mean):
    steps = run("GEKB", SOD, loads, profiles=profile()).steps
    assert steps.loc[steps["quantity"] == "critical_discharge", "value"].iloc[0] == pytest.approx(mean)


@pytest.mark.parametrize(
    ("code", "row"), [("GEKB", SOD), ("AGK", {**ASPHALT, "thickness": 0.6, "flexural_strength": 7, "wave_height": 1})]
)
def test_commoner_waves_over_3_m_are_beyond_the_detailed_test(code, row):
    found = only(run(code, row, line({1: 3.2, 10: 1, 1e9: 1}), profiles=profile()), code)
    assert (found.category, "over 3 m" in found.reason) == ("VIIv", True), found.reason


def test_a_zone_must_hold_under_commoner_and_higher_waves():
    """A closed sod fails at once under waves over 1.25 m; these come once in 300 years, between two rungs."""
    found = only(run("GEBU", GRASS, line({1: 0.3, 100: 0.3, 300: 1.5, 900: 0.3, 1e9: 0.3})), "GEBU")
    assert found.category == "Vv", found.reason


def test_a_low_zone_must_hold_under_the_storm_whose_peak_stands_at_it():
    """The sod lasts 8.2 hours under waves of 1 m. Peaks of 10 hours stand at 2 to 2.5 m in common years only."""
    row = {**GRASS, "lower_level": 1.9, "upper_level": 2, "storm_duration": 11, "peak_duration": 10}
    assert only(run("GEBU", row, line({1: 1, 1e9: 1})), "GEBU").category == "VIv"


def test_a_failure_at_the_end_of_a_short_line_stands():
    """Table 2-3: the load of 1000 years is withstood, and that of 20,000 is not, since that of 5000 is not."""
    assert only(run("GEBU", GRASS, line({1: 0.3, 1000: 0.3, 5000: 1.5})), "GEBU").category == "IVv"


@pytest.mark.parametrize("last", [0.6, 2.9])
def test_a_line_short_of_the_norm_gives_asphalt_no_pass(last):
    row = {**ASPHALT, "thickness": 0.15, "flexural_strength": 1.5}
    found = only(run("AGK", row, line({1: 0.6, 1500: 0.6, 2000: last})), "AGK")
    assert (found.category, "do not reach the norm" in found.reason) == ("VIIv", True), found.reason


def test_higher_waves_at_any_return_period_never_give_a_better_category():
    random, order = np.random.default_rng(14), ["Iv", "IIv", "IIIv", "IVv", "Vv", "VIv"]
    for _ in range(5):
        heights = dict(zip(10.0 ** np.arange(8), random.uniform(0.3, 0.9, 8)))
        raised = {**heights, 10.0 ** random.integers(8): 1.3}
        before, after = (only(run("GEBU", GRASS, line(each)), "GEBU").category for each in (heights, raised))
        assert order.index(after) >= order.index(before)

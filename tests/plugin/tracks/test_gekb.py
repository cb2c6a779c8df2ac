"""GEKB against integrals and samples of the printed formulas for a straight slope (TAW 2002)."""

import numpy as np
import pytest
from scipy import stats

from studies import WHOLE, assess, dike, gumbel_loads, line, only, profile, step

WAVES = {"wave_height": 1.2, "wave_period": 4.0}


def run(loads=None, profiles=None, trajectories=None, **inputs):
    return assess(
        trajectories=dike() if trajectories is None else trajectories,
        gekb=[{**WHOLE, "sod": "closed", "clay_thickness": 0.8, **inputs}],
        loads=loads or gumbel_loads(**WAVES),
        profiles=profiles or profile(),
        settings=[{"track": "GEKB", "n": 2}],
    )


def beta(**changes):
    return only(run(**changes), "GEKB").beta


def lognormal(mean, deviation):
    spread = np.sqrt(np.log1p((deviation / mean) ** 2))
    return stats.lognorm(spread, scale=mean * np.exp(-(spread**2) / 2))


def beta_of_levels(critical):
    return -stats.norm.ppf(stats.gumbel_r(2.0, 0.25).sf(critical).mean())


def test_overflow_without_waves():
    discharge = lognormal(0.225, 0.25).ppf((np.arange(20_000) + 0.5) / 20_000)
    head = (discharge / (0.55 * np.sqrt(9.81))) ** (2 / 3)
    assert beta(sheltered="yes") == pytest.approx(beta_of_levels(5 + head), abs=0.03)


@pytest.mark.parametrize(("direction", "roughness"), [(0, 1.0), (50, 1.0), (0, 0.8)])
def test_breaking_waves_on_a_straight_slope(direction, roughness):
    random, size, slope, height = np.random.default_rng(3), 400_000, 1 / 4, 1.2
    limit, breaker = lognormal(0.1, 0.12).rvs(size, random), slope / np.sqrt(2 * np.pi * height / (9.81 * 3.5**2))
    scale, reduction = np.sqrt(9.81 * height**3), roughness * (1 - 0.0033 * direction)
    breaking = np.log(0.067 * breaker / np.sqrt(slope) * scale / limit) * breaker / random.normal(4.75, 0.5, size)
    surging = np.log(0.2 * scale / limit) / random.normal(2.6, 0.35, size)
    freeboard = np.minimum(breaking, surging) * height * reduction
    loads = gumbel_loads(wave_height=height, wave_period=3.5, wave_direction=direction)
    found = beta(loads=loads, profiles=profile(outer_toe=(-23, 0)), roughness=roughness)
    assert found == pytest.approx(beta_of_levels(5 - freeboard), abs=0.03)


def test_the_required_crest_meets_the_requirement():
    result = run()
    required = step(result, "crest level that the norm requires")
    assert result.crest_levels[["crest_level", "required_level"]].values.tolist() == [[5, required]]
    assert beta(crest_level=required) == pytest.approx(-stats.norm.ppf(0.24 / 3000 / 2), abs=0.03)


def test_what_should_help_helps():
    berm = profile(outer_toe=(-24, 0), outer_berm_edge=(-12, 4), outer_berm_foot=(-6, 4))
    plain = beta()
    assert (
        min(beta(profiles=berm), beta(crest_level=5.3), beta(critical_discharge=0.3, critical_discharge_cov=1)) > plain
    )
    assert max(beta(sod="open"), beta(loads=gumbel_loads(2.2, **WAVES))) < plain
    assert beta(loads=gumbel_loads(wave_height=1.5, wave_period=4.5)) < plain


def test_waves_are_turned_onto_the_map():
    north, south = (gumbel_loads(**WAVES, wave_direction=each) for each in (0, 180))
    assert beta(loads=north) == pytest.approx(beta())
    assert beta(loads=south) > beta() + 0.5
    assert beta(loads=north, trajectories=dike(line((1000, 0), (0, 0)), water_side="right")) == pytest.approx(beta())


def test_the_least_favourable_profile_governs():
    low = profile(700, "low", outer_crest=(-3, 4.6))
    verdict = only(run(profiles=profile(200) + low), "GEKB")
    assert verdict.beta == pytest.approx(beta(profiles=low))
    assert "profile low" in verdict.reason


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sod": "fragmentary"}, "is fragmentary"),
        ({"sod": None}, "column sod: is blank"),
        ({"clay_thickness": 0.3}, "is under 0.4 m"),
        ({"clay_thickness": None}, "column clay_thickness: is blank"),
        ({"critical_discharge": 0.01}, "critical_discharge_cov: is blank"),
        ({"critical_discharge": 10, "critical_discharge_cov": 1}, "looks like l/s/m"),
        ({"loads": gumbel_loads(wave_height=3.2, wave_period=6)}, "waves over 3 m"),
        ({"loads": gumbel_loads()}, "lacks loads"),
        ({"loads": gumbel_loads(wave_height=1)}, "wave_period"),
        ({"profiles": profile(outer_toe=(-50, 0))}, "beyond the overtopping model"),
    ],
)
def test_no_verdict(changes, cause):
    verdict = only(run(**changes), "GEKB")
    assert verdict.category == "VIIv"
    assert cause in verdict.reason


def test_thin_clay_is_allowed_on_a_gentle_inner_slope():
    assert beta(clay_thickness=0.3, profiles=profile(inner_toe=(25, 0))) == pytest.approx(beta())


def test_a_section_without_a_profile_is_grey():
    gekb = [{"start_m": start, "end_m": start + 500, "sod": "closed", "clay_thickness": 0.8} for start in (0, 500)]
    layers = {"gekb": gekb, "loads": gumbel_loads(**WAVES), "settings": [{"track": "GEKB", "n": 1}]}
    first, second = assess(**layers, profiles=profile(100)).sections.itertuples()
    assert (first.probability > 0, second.category) == (True, "VIIv")
    assert "no profile lies on this stretch" in second.reason
    assert all("no profiles or elevation model" in each for each in assess(**layers).sections["reason"])


def test_one_run_names_a_blank_sod_and_waves_that_are_too_high():
    reason = only(run(sod=None, loads=gumbel_loads(wave_height=3.2, wave_period=6)), "GEKB").reason
    assert "column sod: is blank" in reason
    assert "waves over 3 m" in reason

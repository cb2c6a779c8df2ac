"""STPH under the whole exceedance line, and with its geometry from the map."""

import numpy as np
import pytest
from scipy import stats

from made_up_dikes import heights, write_raster
from studies import SOIL, WHOLE, assess, dike, gumbel_loads, layer, line, only, point, step

SPREADS = ("seepage_length", "aquifer_thickness", "permeability", "d70", "cover_thickness", "cover_weight", "damping")
MEANS = {**SOIL, "water_level": None, "method": "probabilistic"}
CERTAIN = {**MEANS, **{f"{name}_cov": 0 for name in (*SPREADS, "uplift_model_factor", "erosion_model_factor")}}
UNCERTAIN = {**MEANS, **{f"{name}_cov": 0.1 for name in SPREADS}}


def run(row, loads=None, **options):
    return assess(stph=[{**WHOLE, **row}], loads=loads or gumbel_loads(), options=options)


def test_with_certain_soil_the_highest_critical_level_decides():
    """By hand for SOIL: uplift at 2.83 m+NAP, heave at 1.75, and erosion at 1 + 0.6 + 0.925 × 3.4."""
    assert only(run(CERTAIN), "STPH").beta == pytest.approx(stats.norm.isf(stats.gumbel_r(2, 0.25).sf(4.745)), abs=0.02)
    thick = {**CERTAIN, "cover_thickness": 4, "seepage_length": 20}
    uplift = 1 + 4 * (17 - 9.81) / 9.81 / 0.8
    assert only(run(thick), "STPH").beta == pytest.approx(stats.norm.isf(stats.gumbel_r(2, 0.25).sf(uplift)), abs=0.02)
    assert only(run({**thick, "cover_breached": "yes"}), "STPH").beta < only(run(thick), "STPH").beta - 0.5


def test_influence_factors_and_the_fragility_curve():
    result = run(UNCERTAIN, fragility=True)
    influences = result.steps.loc[result.steps["quantity"].str.startswith("influence factor"), "value"]
    assert (influences**2).sum() == pytest.approx(1, abs=0.01)
    assert step(result, "influence factor, water level") < 0 < step(result, "influence factor, seepage_length")
    curve, levels = result.fragility, np.linspace(2, 8, 2000)
    given = stats.norm.cdf(
        np.interp(levels, curve["water_level"], stats.norm.ppf(curve["probability"].clip(1e-30, 1 - 1e-9)))
    )
    integral = (given * stats.gumbel_r(2, 0.25).pdf(levels)).sum() * (levels[1] - levels[0])
    assert only(result, "STPH").beta == pytest.approx(stats.norm.isf(integral), abs=0.04)


def test_higher_water_is_never_safer():
    betas = [only(run(UNCERTAIN, gumbel_loads(common)), "STPH").beta for common in (1.5, 2, 2.5, 3)]
    assert betas == sorted(betas, reverse=True)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"d70_cov": None}, "column d70: has no spread"),
        ({"water_level": 5}, "the probabilistic method takes the loads"),
        ({"transmissivity": 900, "transmissivity_cov": 0.3}, "give one of them"),
        ({"method": None, "heave_gradient": 0.7}, "only if method is probabilistic"),
    ],
)
def test_no_verdict(changes, cause):
    verdict = only(run({**UNCERTAIN, **changes}), "STPH")
    assert (verdict.category, cause in verdict.reason) == ("VIIv", True), verdict.reason


def from_map(exits, **layers):
    row = {**WHOLE, **SOIL, "end_m": 100, "seepage_length": None}
    entries = layer([line((-50, 30), (150, 30))])
    return assess(trajectories=dike(length=100), stph=[row], entries=entries, exits=layer(exits), **layers)


def test_the_shortest_seepage_length_on_an_exit_line_governs():
    verdict = only(from_map([line((0, -50), (100, -30))]), "STPH")
    assert verdict.probability == pytest.approx(only(assess(stph=[{**WHOLE, **SOIL}]), "STPH").probability)
    assert "exit point 155100, 462970" in verdict.reason


@pytest.mark.parametrize(("ground", "exit_level"), [(1.5, 1.5), (0.2, 1.0)])
def test_the_exit_level_is_the_higher_of_ground_and_polder(tmp_path, ground, exit_level):
    level_land = {"line": np.array([(-200, ground), (200, ground)]).T, "gaps": []}
    raster = write_raster(tmp_path / "land.tif", heights([level_land], 100, noise=0))
    assert step(from_map([point(50, -30)], elevation=raster), "exit_level") == pytest.approx(exit_level)


@pytest.mark.parametrize(("spot", "cause"), [(point(50, 20), "on the water side"), (point(50, -1), "is no exit point")])
def test_an_exit_in_the_wrong_place_gives_no_verdict(spot, cause):
    verdict = only(from_map([spot]), "STPH")
    assert (verdict.category, cause in verdict.reason) == ("VIIv", True), verdict.reason

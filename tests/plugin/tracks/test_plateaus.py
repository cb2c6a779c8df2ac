"""Load lines with plateaus and kinks, on which failure has several regions. `make verify` runs this at full size."""

import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import norm

import dijktoets
import made_up_structures
import reference_trees
from studies import SOIL, assess, dike, layer, point, quietly

HARD = {"htkw": (36, 50, 51), "bskw": (0, 1), "stkwp": (1, 3, 8, 12, 44)}
ACCURACY = 0.004  # of the reference, in β
PERIODS = 10.0 ** np.arange(8)
LOG_PERIOD = np.linspace(-3, 45, 2401)
DENSITY = np.exp(-LOG_PERIOD - np.exp(-LOG_PERIOD)) * (LOG_PERIOD[1] - LOG_PERIOD[0])


def is_long(request):
    return request.config.getoption("--long", False)


def compare(name, found, probability, their_error=0.0):
    theirs = norm.isf(probability)
    difference, their_error = found["beta"].to_numpy() - theirs, their_error / norm.pdf(theirs)
    stated = found["reason"].str.extract(r"standard error ([\d.]+)")[0].astype(float).to_numpy()
    errors = abs(difference) / np.hypot(stated + 0.0005, their_error)  # the reason rounds to three decimals
    print(
        f"\n{name}: {len(theirs)} cases, β {theirs.min():.1f} to {theirs.max():.1f};"
        f" {np.mean(abs(difference) <= 0.05):.1%} within 0.05; ours minus theirs {difference.min():+.3f} to"
        f" {difference.max():+.3f}; {np.mean(errors <= 2):.1%} within two standard errors and"
        f" {np.mean(errors <= 3):.1%} within three; their own error in β up to {np.max(their_error):.3f}"
    )
    assert np.mean(abs(difference) <= 0.05) >= 0.95
    assert difference.max() <= 0.1
    assert np.mean(errors <= 3) >= 0.97


def structures_of(track, structures):
    found = quietly(dijktoets.assess, made_up_structures.study(structures, [track])).structures
    return found[found["track"].str.lower() == track]


@pytest.mark.parametrize("track", HARD)
def test_whole_fault_trees(track, request):
    seeds = range(200) if is_long(request) else HARD[track]
    structures = [made_up_structures.make(seed, plateaus=True) for seed in seeds]
    reference = [reference_trees.probability(track, each, ACCURACY) for each in structures]
    compare(track, structures_of(track, structures), *np.transpose(reference))


def test_overtopping_of_a_grass_dike(request):
    dikes = [made_up_structures.make(seed, plateaus=True) for seed in range(200 if is_long(request) else 8)]
    found = quietly(dijktoets.assess, made_up_structures.grass_study(dikes)).sections
    reference = [reference_trees.probability("gekb", each, ACCURACY) for each in dikes]
    compare("gekb", found[found["track"] == "GEKB"], *np.transpose(reference))


def test_a_result_does_not_depend_on_the_other_structures():
    structures = [made_up_structures.make(seed, plateaus=True) for seed in HARD["htkw"]]
    together = structures_of("htkw", structures[::-1]).set_index("structure")["probability"]
    assert structures_of("htkw", structures[1:2])["probability"].item() == together["S50"]


def lines_with_plateaus(random, count):
    rises = random.uniform(0.2, 0.8, (count, len(PERIODS)))
    for own in rises:
        start = random.integers(1, 4)
        own[start : start + random.integers(1, 4)] *= random.choice([0, 0.1, 0.2])
    rises[:, 1] += 0.05
    return 2 + rises.cumsum(axis=1)


def continued(levels):
    x = np.log(PERIODS)
    below, above = np.diff(levels)[[0, -1]] / np.log(10)
    ends = below * np.minimum(LOG_PERIOD, 0) + above * np.maximum(LOG_PERIOD - x[-1], 0)
    return np.interp(LOG_PERIOD, x, levels) + ends


def loads_at(places, lines):
    return [
        {**place, "return_period": period, "water_level": level, "wave_height": 0}
        for place, levels in zip(places, lines)
        for period, level in zip(PERIODS, levels)
    ]


def test_a_gate_whose_breaking_floods_the_land(request):
    """Against quadrature of the manual's eq. 46, over the load, its model factor and the level behind."""
    random, count = np.random.default_rng(1), 200 if is_long(request) else 12
    lines, variation = lines_with_plateaus(random, count), random.uniform(0.1, 0.3, count)
    inner = lines[:, 0] - random.uniform(0.5, 3, count)
    strength = 9.81 * (lines[:, 3] - inner) * np.exp(variation * random.uniform(3, 5.5, count))
    shared = {"structure_type": "other", "stable": True, "load_model": "linear", "analysis_level": -3}
    shared |= {"critical_level": -5, "critical_level_sd": 0}
    places = [{"structure": f"S{n}"} for n in range(count)]
    rows = [
        {**place, **shared, "level_behind": behind, "strength": mean, "strength_cov": cov}
        for place, behind, mean, cov in zip(places, inner, strength, variation)
    ]
    spots = layer([point(4 * n + 2) for n in range(count)], structure=[each["structure"] for each in places])
    found = assess(structures=spots, stkwp=rows, loads=loads_at(places, lines)).structures
    (z, w), exact = np.polynomial.hermite_e.hermegauss(9), []
    for levels, behind, mean, spread in zip(lines, inner, strength, np.sqrt(np.log1p(variation**2))):
        load = 9.81 * (1 + 0.05 * z[:, None, None]) * np.maximum(continued(levels) - behind - 0.1 * z[:, None], 1e-9)
        exact.append(w @ (ndtr(np.log(load / mean) / spread + spread / 2) @ DENSITY) @ w / w.sum() ** 2)
    compare("gates", found[found["track"] == "STKWp"], np.array(exact))


def test_piping_with_an_uncertain_model_factor(request):
    """By hand for SOIL, erosion starts at 1.6 m+NAP plus the factor times 3.145 m, after uplift and heave."""
    random, count = np.random.default_rng(2), 200 if is_long(request) else 12
    lines, variation = lines_with_plateaus(random, count) + 0.7, random.uniform(0.1, 0.2, count)
    factor = (lines[:, 3] - 1.6) / 3.145 * np.exp(variation * random.uniform(3, 4.5, count))
    factor = np.minimum(factor, 2)
    certain = {f"{name}_cov": 0 for name in (*list(SOIL)[2:], "uplift_model_factor")}
    shared = {**SOIL, **certain, "water_level": None, "method": "probabilistic", "cover_weight": 10.5}
    places = [{"start_m": 10 * n, "end_m": 10 * n + 10} for n in range(count)]
    rows = [
        {**place, **shared, "erosion_model_factor": mean, "erosion_model_factor_cov": cov}
        for place, mean, cov in zip(places, factor, variation)
    ]
    found = assess(trajectories=dike(length=10 * count), stph=rows, loads=loads_at(places, lines)).sections
    exact = [
        ndtr(np.log(np.maximum(continued(levels) - 1.6, 1e-9) / 3.145 / mean) / spread + spread / 2) @ DENSITY
        for levels, mean, spread in zip(lines, factor, np.sqrt(np.log1p(variation**2)))
    ]
    compare("piping", found[found["track"] == "STPH"], np.array(exact))

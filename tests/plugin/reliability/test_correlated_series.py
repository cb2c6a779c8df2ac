"""The correlated series system, against closed forms, Monte Carlo and its own bounds."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from dijktoets.plugin.reliability.correlated_series import Parts, combine


def parts(beta, influence=0.0, location=0, kind=0, position=0.0, length=0.0):
    given = np.broadcast_arrays(norm.sf(beta), influence, location, kind, position, length)
    return Parts(*(np.array(each) for each in given))


def index(system, load_correlation=0.0):
    return norm.isf(combine(system, load_correlation).probability)


def equicorrelated(beta, correlation):
    """One common factor, by adaptive quadrature."""

    def failing(u):
        return -np.expm1(norm.logcdf((beta - np.sqrt(correlation) * u) / np.sqrt(1 - correlation)).sum()) * norm.pdf(u)

    return norm.isf(quad(failing, -8, 12, points=[np.sqrt(correlation) * min(beta)], epsabs=0, epsrel=1e-5)[0])


def drawn(seed, size, betas):
    random = np.random.default_rng(seed)
    kind, position = random.integers(0, 2, size), random.uniform(0, 200 * size, size)
    influence = np.clip(random.uniform(0, 1, 2)[kind] + random.uniform(-0.1, 0.2, size), 0, 1)
    length = random.choice([0, 200, 600, 2000, 20_000], 2)[kind]
    location = (position // random.choice([100, 600, 1e6])).astype(int)
    system = parts(random.uniform(*betas, size), influence, location, kind, position, length.astype(float))
    return system, float(random.choice([0, 0.5, 0.9, 0.99, 1]))


def sampled(system, load_correlation, draws, seed=0):
    """Crude Monte Carlo on the full correlation matrix."""
    alpha, spread = system.influence, np.sqrt(1 - system.influence**2)
    loads = np.where(system.location[:, None] == system.location, 1, load_correlation)
    distance = (system.position[:, None] - system.position) / np.maximum(system.correlation_length, 1e-9)
    strengths = np.exp(-(distance**2)) * (system.kind[:, None] == system.kind)
    values, vectors = np.linalg.eigh(np.outer(alpha, alpha) * loads + np.outer(spread, spread) * strengths)
    root, random, failures = vectors * np.sqrt(np.maximum(values, 0)), np.random.default_rng(seed), 0
    for _ in range(draws // 50_000):
        failures += (random.standard_normal((50_000, len(system))) @ root.T > norm.isf(system.probability)).any(1).sum()
    return norm.isf(failures / draws)


@pytest.mark.parametrize("influence", [0.3, 0.7, 0.95, 0.998])
@pytest.mark.parametrize("beta", [np.full(150, 4.5), np.array([3.0, 3.2, 5.0]), np.array([8.0, 8.1])])
def test_one_load_gives_the_one_factor_integral(beta, influence):
    assert index(parts(beta, influence)) == pytest.approx(equicorrelated(beta, influence**2), abs=0.004)


@pytest.mark.parametrize("between", [0.4, 0.99])
def test_a_location_each_weakens_the_common_factor(between):
    beta = np.linspace(4, 5, 30)
    found = index(parts(beta, 0.95, np.arange(30)), between)
    assert found == pytest.approx(equicorrelated(beta, between * 0.95**2), abs=0.004)


@pytest.mark.parametrize("influence", [0, 0.6, 0.97])
@pytest.mark.parametrize("distance", [20, 150, 400])
def test_two_parts_give_the_bivariate_normal(influence, distance):
    beta, correlation = np.array([4.1, 4.0]), influence**2 + (1 - influence**2) * np.exp(-((distance / 300) ** 2))
    found = index(parts(beta, influence, position=[0.0, distance], length=300.0))
    assert found == pytest.approx(equicorrelated(beta, correlation), abs=0.002)


def test_a_fine_row_of_parts_gives_the_crossing_rate_of_rice():
    found = combine(parts(4.5, position=np.linspace(0, 5000, 501), length=400.0), 0).probability
    crossings = 5000 * np.sqrt(2) / 400 / (2 * np.pi) * np.exp(-(4.5**2) / 2)
    assert found == pytest.approx(norm.sf(4.5) + crossings, rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_small_systems_agree_with_monte_carlo(seed):
    system, between = drawn(seed, 10, (2.2, 2.8))
    assert index(system, between) == pytest.approx(sampled(system, between, 300_000), abs=0.05)


def test_rare_failures_agree_with_a_long_monte_carlo_run(request):
    for seed in range(40 if request.config.getoption("--long") else 1):
        system, between = drawn(100 + seed, 8, (3.3, 3.9))
        draws = 10_000_000 if request.config.getoption("--long") else 2_000_000
        assert index(system, between) == pytest.approx(sampled(system, between, draws), abs=0.05), seed


def test_the_probability_lies_within_its_bounds_and_is_the_sum_of_the_contributions():
    for seed in range(150):
        system, between = drawn(seed, 1 + seed % 40, [(-3, 2), (2, 5), (4, 4.01), (3, 14)][seed % 4])
        found = combine(system, between)
        for probability, own in [(found.probability, slice(None))] + [
            (each, system.kind == kind) for kind, each in found.by_kind.items()
        ]:
            independent = -np.expm1(np.log1p(-system.probability[own]).sum())
            assert system.probability[own].max() * 0.999 <= probability <= independent * 1.001, seed
        assert max(found.by_kind.values()) <= found.probability * 1.001
        assert found.contribution.sum() == pytest.approx(found.probability, rel=1e-9, abs=0)
        assert (found.contribution >= 0).all()
        assert (found.contribution <= system.probability * 1.001 + 1e-6 * found.probability).all(), seed


def test_neither_the_order_nor_the_direction_matters():
    for seed in range(20):
        system, between = drawn(seed, 25, (3, 5))
        turned = system.take(np.arange(25)[::-1])
        turned.position = -turned.position
        assert combine(turned, between).contribution[::-1] == pytest.approx(combine(system, between).contribution)


def test_a_weaker_part_is_never_safer():
    for seed in range(40):
        system, between = drawn(seed, 15, (3.5, 4.5))
        before = index(system, between)
        system.probability[seed % 15] *= 3
        assert index(system, between) <= before + 0.002, seed


def test_certain_and_impossible_failures():
    assert combine(parts(np.array([np.inf, np.inf]), 0.9), 1).probability == 0
    found = combine(parts(np.array([-np.inf, 3, 3, np.inf]), 0.9, length=100.0), 1)
    assert found.probability == pytest.approx(1)
    assert found.contribution[3] == 0

import numpy as np
import pytest
from scipy import stats

from dijktoets.plugin.reliability import distributions as d

U = np.linspace(-7, 7, 57) + 0.013
LOG_SPREAD = np.sqrt(np.log(1 + (3 / 8) ** 2))
PEERS = {
    "normal": (d.Normal(3, 2), stats.norm(3, 2)),
    "shifted lognormal": (d.Lognormal(10, 3, 2), stats.lognorm(LOG_SPREAD, 2, 8 * np.exp(-(LOG_SPREAD**2) / 2))),
    "uniform": (d.Uniform(-1, 4), stats.uniform(-1, 5)),
    "gumbel": (d.Gumbel(2, 0.3), stats.gumbel_r(2, 0.3)),
    "weibull": (d.Weibull(2, 1.7, 0.5), stats.weibull_min(1.7, 0.5, 2)),
    "heavy gev": (d.Gev(2, 0.3, 0.2), stats.genextreme(-0.2, 2, 0.3)),
    "bounded gev": (d.Gev(2, 0.3, -0.2), stats.genextreme(0.2, 2, 0.3)),
    "gev as gumbel": (d.Gev(2, 0.3, 0.0), stats.gumbel_r(2, 0.3)),
    "truncated": (d.Truncated(d.Normal(3, 2), 1, 9), stats.truncnorm(-1, 3, 3, 2)),
    "truncated far out": (d.Truncated(d.Weibull(1, 1), low=40), stats.expon(40)),
    "tabulated": (d.Tabulated.of([2, 2 + np.log(10) / 2], [1, 0.1]), stats.expon(2, 0.5)),
    "largest": (d.Largest(d.Gumbel(2, 0.3), 100), stats.gumbel_r(2 + 0.3 * np.log(100), 0.3)),
}


@pytest.mark.parametrize("name", PEERS)
def test_both_tails_match_scipy(name):
    ours, peer = PEERS[name]
    expected = np.where(U < 0, peer.ppf(stats.norm.cdf(U)), peer.isf(stats.norm.sf(U)))
    assert ours.from_normal(U) == pytest.approx(expected, rel=1e-5)
    inner = abs(U) < 5
    assert ours.to_normal(expected[inner]) == pytest.approx(U[inner], abs=1e-5)


def test_the_gumbel_spline_holds_to_its_ends_and_beyond():
    u = np.linspace(-37, 37, 20_001)
    assert d.Gumbel(0, 1).from_normal(u) == pytest.approx(-np.log(-stats.norm.logcdf(u)), abs=1e-8)


def test_the_highest_of_5000_rayleigh_waves():
    median = d.Largest(d.Weibull(np.sqrt(0.5), 2), 5000).from_normal(np.zeros(1))
    assert (1 - np.exp(-2 * median**2)) ** 5000 == pytest.approx(0.5)


def test_each_case_may_have_its_own_table_with_bends():
    tables = d.Tabulated.of(np.array([[1, 2, 2.5], [0, 1, 4]]), np.array([0.1, 0.01, 0.001]))
    found = tables.take(np.array([[1], [0]])).from_normal(stats.norm.isf([0.01, 10**-2.5, 1e-4]))
    assert found == pytest.approx(np.array([[1, 2.5, 7], [2, 2.25, 3]]))


@pytest.mark.parametrize(("values", "exceedance"), [([1], [0.1]), ([2, 1], [0.1, 0.01]), ([1, 2], [0.1, 0])])
def test_a_table_that_is_no_distribution_is_refused(values, exceedance):
    with pytest.raises(ValueError, match="a table needs"):
        d.Tabulated.of(values, exceedance)

import numpy as np
import pytest
from scipy import stats

from dijktoets.plugin.reliability.quantiles import lognormal_quantile
from dijktoets.plugin.reliability.series import independent, independent_by_group


@pytest.mark.parametrize(
    ("probabilities", "expected"), [([], 0), ([0, 0], 0), ([1e-17, 2e-17], 3e-17), ([0.5, 0.5], 0.75), ([1, 0.1], 1)]
)
def test_independent(probabilities, expected):
    assert independent(np.array(probabilities)) == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_part_split_in_shares_counts_once():
    pieces = independent_by_group(np.arange(3), np.full(3, 0.3), np.array([0.2, 0.3, 0.5]))
    assert independent(pieces) == pytest.approx(0.3)


def test_the_lognormal_quantile_agrees_with_scipy():
    peer = stats.lognorm(s=0.4, loc=10, scale=3)
    assert lognormal_quantile(peer.mean(), peer.std(), 0.05, shift=10) == pytest.approx(peer.ppf(0.05))

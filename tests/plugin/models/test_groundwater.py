"""Model 4A, against the differential equation that it solves."""

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from dijktoets.plugin.models import groundwater


def test_the_leakage_length_and_the_limits_of_an_effective_length():
    assert groundwater.leakage_length(1000.0, 40.0) == pytest.approx(200)
    assert groundwater.effective_length(np.array([1.0, 1e5]), 200.0) == pytest.approx([1, 200], rel=1e-4)


@pytest.mark.parametrize("hinterland", [80.0, 600.0])
def test_the_response_solves_the_equation_of_a_leaky_aquifer(hinterland):
    """φ'' = φ / λ² behind the toe. Before it the head falls linearly from 1, over 30 m of foreshore and 40 of dike."""

    def ends(at_toe, far):
        return [at_toe[0] - (1 + 70 * at_toe[1]), far[0]]

    x = np.linspace(0, hinterland, 50)
    peer = solve_bvp(lambda _, y: np.array([y[1], y[0] / 100**2]), ends, x, np.zeros((2, 50)), tol=1e-8)
    assert groundwater.response(x, 30.0, 40.0, hinterland, 100.0) == pytest.approx(peer.sol(x)[0], abs=1e-6)
    assert groundwater.response(-35.0, 30.0, 40.0, hinterland, 100.0) == pytest.approx((1 + peer.sol(0)[0]) / 2)

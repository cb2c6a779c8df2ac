"""Dune erosion by DUROS+."""

import numpy as np
import pytest

from dijktoets.plugin.models import dune

X, Z = np.array([(-430, 2), (-400, 15), (-25, 15), (5, 3), (65, 0), (275, -3), (2000, -13)], dtype=float).T


def test_the_curve_under_the_reference_storm():
    """At 7.6 m, 12 s and 0.0268 m/s it is y = 0.4714 √(x + 18) - 2 for 250 m, and 1:12.5 from there."""
    depths = dune.curve_depth(np.array([0, 82, 250, 275]), dune.Surge(5, 7.6, 12), 0.0268)
    assert depths == pytest.approx([0, 2.714, 5.717, 7.717], abs=1e-3)


def test_the_boundary_profile_worked_by_hand():
    """0.12 × 12 × √9 = 4.32 m high and 3 m wide, with slopes of 1:2 and 1:1."""
    x, z = dune.boundary_profile(dune.Surge(5, 9, 12), 0)
    assert (x, z) == (pytest.approx([-15.96, -7.32, -4.32, 0]), pytest.approx([5, 9.32, 9.32, 5]))


def test_the_surcharge_moves_the_face_by_its_volume_over_the_dunes_height():
    found = dune.erode(X, Z, dune.Surge(5, 9, 16), 2e-4)
    assert found.foot - found.foot_with_surcharge == pytest.approx(0.25 * found.volume / 10, abs=0.02)
    assert found.foot_with_surcharge - found.edge == pytest.approx(10, abs=0.02)


def test_a_higher_load_or_finer_sand_never_erodes_less():
    random = np.random.default_rng(16)
    for _ in range(20):
        base = random.uniform([4, 5, 11, 2e-4], [6, 9, 18, 3e-4])
        worse = base * (1 + np.diag([0.05, 0.1, 0.1, -0.1]))
        first, *others = (dune.worst_erosion(X, Z, dune.Surge(*surge), d50).edge for *surge, d50 in (base, *worse))
        assert max(others) <= first + 0.05

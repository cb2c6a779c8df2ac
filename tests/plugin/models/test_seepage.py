"""Piping under and around a structure."""

import numpy as np
import pytest
from scipy.sparse import diags, identity, kron
from scipy.sparse.linalg import spsolve

from dijktoets.plugin.models import seepage


def test_lane_and_bligh_by_hand():
    assert seepage.critical_head_lane(11, 30, 7) == pytest.approx(3)
    assert seepage.critical_head_bligh(45, 15) == pytest.approx(3)


def test_one_screen_halves_the_head_at_its_toe():
    """By symmetry. So a gradient of 0.5 along 4 m of screen takes a head of 4 m."""
    assert seepage.critical_head_fragments([4], [], 30, 0, False) == pytest.approx(4)


def test_a_screen_through_half_the_aquifer_passes_half_of_k_times_the_head():
    assert 2 * seepage.end_resistance(10, 0, 20) == pytest.approx(2)


@pytest.mark.parametrize(("first", "second", "spacing"), [(10, 10, 20), (4, 16, 8), (20, 8, 120)])
def test_a_middle_fragment_against_finite_volumes(first, second, spacing):
    thickness, cell = 40, 0.25 if spacing < 100 else 0.5
    rows, columns = int(thickness / cell), int(spacing / cell)

    def closed(size):
        return diags([-1.0, np.r_[1, np.full(size - 2, 2.0), 1], -1.0], [-1, 0, 1], (size, size))

    inlet, outlet = np.zeros((2, rows, columns))
    inlet[int(first / cell) :, 0], outlet[int(second / cell) :, -1] = 2, 2
    matrix = kron(closed(rows), identity(columns)) + kron(identity(rows), closed(columns))
    head = spsolve((matrix + diags((inlet + outlet).ravel())).tocsc(), inlet.ravel())
    assert seepage.middle_resistance(first, second, spacing, thickness) == pytest.approx(
        1 / (outlet.ravel() @ head), rel=0.012
    )


def test_a_longer_floor_never_resists_less():
    resistances = [seepage.middle_resistance(6, 3, spacing, 20) for spacing in np.geomspace(0.1, 2000, 200)]
    assert (np.diff(resistances) > 0).all()

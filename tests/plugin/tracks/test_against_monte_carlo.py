"""The probabilistic tracks beside an independent Monte Carlo run. `make verify` runs this at full size."""

import numpy as np
import pytest
from scipy.stats import norm

import dijktoets
import made_up_structures
import reference_trees


def test_waves_that_slam_on_a_berm_at_common_levels_are_found():
    """They bring a quarter of this structure's probability, far from its design point at high water."""
    structure = made_up_structures.make(49)
    found = dijktoets.assess(made_up_structures.study([structure], ["stkwp"])).structures
    probability, _ = reference_trees.probability("stkwp", structure, accuracy=0.004)
    assert found.loc[found["track"] == "STKWp", "beta"].item() == pytest.approx(norm.isf(probability), abs=0.025)


@pytest.mark.parametrize("track", ["htkw", "bskw", "stkwp"])
def test_the_whole_fault_tree(track, request):
    count = 200 if request.config.getoption("--long", False) else 20
    structures = [made_up_structures.make(seed) for seed in range(count)]
    result = dijktoets.assess(made_up_structures.study(structures, [track]))
    ours = result.structures[result.structures["track"].str.lower() == track]["beta"].to_numpy()
    probability, error = np.array([reference_trees.probability(track, each, accuracy=0.004) for each in structures]).T
    theirs = norm.isf(probability)
    difference = ours - theirs
    print(
        f"\n{track}: {count} structures, β {theirs.min():.1f} to {theirs.max():.1f};"
        f" {np.mean(abs(difference) <= 0.05):.1%} within 0.05; ours minus theirs {difference.min():+.3f} to"
        f" {difference.max():+.3f}; their own error in β up to {np.max(error / norm.pdf(theirs)):.3f}"
    )
    assert np.mean(abs(difference) <= 0.05) >= 0.95
    assert difference.max() <= 0.1

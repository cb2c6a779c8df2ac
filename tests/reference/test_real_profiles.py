"""The nine AHN cross-sections of trajectory 31-1, against the characteristic points that were published with them."""

import numpy as np
import pandas as pd
import pytest

import dijktoets
from made_up_dikes import write_raster
from outside import DATA
from studies import dike, quietly

FOLDER = DATA / "real" / "traject-31-1" / "intermediate_results" / "profielen"
pytestmark = pytest.mark.skipif(not FOLDER.exists(), reason=f"no {FOLDER}; set DIJKTOETS_DATA")


def found(number, folder):
    """The published distances rise towards the sea, whatever the points' names say; so does the map's north."""
    x, z = np.loadtxt(FOLDER / "ahn_profielen" / f"profile_{number:04}.csv", delimiter=",")
    north = 99.75 - 0.5 * np.arange(400)
    column = np.interp(north, x, z, left=np.nan, right=np.nan)
    raster = write_raster(folder / "ahn.tif", np.repeat(column[:, None], 20, axis=1))
    points = quietly(dijktoets.cut_profiles, dike(length=10), raster).set_index("point")
    return points.assign(x=-points["distance_m"])


@pytest.mark.parametrize("number", range(1, 9))
def test_the_crest_is_the_published_one(number, tmp_path):
    ours = found(number, tmp_path)
    theirs = pd.read_csv(FOLDER / "kar_profielen" / f"profile_{number:04}.csv").set_index("name")
    crest = ours.loc[["inner crest", "outer crest"]]
    # Theirs is the highest point of the crest, and ours its median.
    assert crest["level"].max() == pytest.approx(theirs.loc["BUK", "Z"], abs=0.05)
    assert crest["x"].tolist() == pytest.approx(theirs.loc[["BUK", "BIK"], "X"].tolist(), abs=1.5)
    for name in ("outer toe", "inner toe"):
        if pd.isna(ours.loc[name, "doubt"]) and (number, name) != (2, "inner toe"):  # theirs lacks the lower slope
            assert (theirs["X"] - ours.loc[name, "x"]).abs().min() <= 3.5, name


def test_the_cross_section_without_published_points_is_flagged(tmp_path):
    assert set(found(9, tmp_path)["category"]) == {"doubtful"}


@pytest.mark.parametrize("number", [1, 4, 7])
def test_a_cut_in_a_real_crest_gets_the_only_low_spot(number, tmp_path):
    """100 m of one cross-section with AHN's noise of 5 cm, and a cut of 4 m to 1 m below the published crest."""
    x, z = np.loadtxt(FOLDER / "ahn_profielen" / f"profile_{number:04}.csv", delimiter=",")
    level = pd.read_csv(FOLDER / "kar_profielen" / f"profile_{number:04}.csv")["Z"].max() - 1
    grid = np.repeat(np.interp(99.75 - 0.5 * np.arange(400), x, z, left=np.nan, right=np.nan)[:, None], 200, axis=1)
    grid[:, 80:88] = np.minimum(grid[:, 80:88], level)
    raster = write_raster(tmp_path / "ahn.tif", grid + np.random.default_rng(number).normal(0, 0.05, grid.shape))
    points = quietly(dijktoets.cut_profiles, dike(length=100), raster).query("point == 'outer crest'")
    (spot,) = points[points["profile"].str.contains("low spot")].itertuples()
    assert (spot.chainage_m, spot.level) == (pytest.approx(42, abs=1.5), pytest.approx(level, abs=0.05))

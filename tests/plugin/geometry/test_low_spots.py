"""The crest between profiles. The dike is 5 m high with slopes of 1:3, and regular profiles lie at 25, 75 and 125 m."""

import numpy as np
import pytest

import dijktoets
from made_up_dikes import write_raster
from studies import assess, dike, gumbel_loads, line, profile, quietly

LENGTH = 150


def raster(folder, *dips, aside=0, noise=0.0, gaps=(), mounds=()):
    """A dip is its start, end and level; a mound has those, and how far north its middle lies."""
    x, y = np.meshgrid(np.arange(LENGTH) + 0.5, 99.5 - np.arange(200))
    z = np.clip(5 - (abs(y - aside) - 3) / 3, 0, 5)
    for start, end, level in dips:
        z = np.where((x > start) & (x < end), np.minimum(z, level), z)
    for start, end, level, north in mounds:
        z[(x > start) & (x < end) & (abs(y - north) < 2)] = level
    for start, end, half_width in gaps:
        z[(x > start) & (x < end) & (abs(y - aside) < half_width)] = np.nan
    return write_raster(folder / "elevation.tif", z + np.random.default_rng(3).normal(0, noise, z.shape), cell=1)


def spots(elevation, trajectory=None, **more):
    """East of the origin, and the crest's level."""
    points = quietly(
        dijktoets.cut_profiles, dike(length=LENGTH) if trajectory is None else trajectory, elevation, **more
    )
    own = points[points["profile"].str.contains("low spot") & (points["point"] == "outer crest")]
    return sorted(zip((own.geometry.x - dike().bounds.minx[0]).round(1), own["level"].round(1)))


def passes(elevation, *cuts, **layers):
    """The water stands at 4 m at the norm, so a crest of 5 m passes and one of 3 m fails."""
    rows = [{"section": f"S{start}", "start_m": start, "end_m": end} for start, end in zip(cuts, cuts[1:])]
    result = assess(
        trajectories=dike(length=LENGTH),
        elevation=elevation,
        sections=rows,
        settings=[{"track": "GEKB", "n": 1}],
        gekb=[{"section": each["section"], "sod": "closed", "clay_thickness": 0.8} for each in rows],
        loads=gumbel_loads(3.2, 0.1, wave_height=0.1, wave_period=2),
        **layers,
    )
    return result.sections["category"].isin(["Iv", "IIv", "IIIv"]).tolist()


@pytest.mark.parametrize("aside", [0, 15])
def test_each_dip_gets_a_profile_whichever_way_the_line_runs(aside, tmp_path):
    elevation = raster(tmp_path, (2, 8, 4), (40, 42, 3), (55, 65, 4.5), (130, 133, 3.5), aside=aside)
    back = dike(line((LENGTH, 0), (0, 0)), water_side="right")
    assert spots(elevation) == spots(elevation, back) == [(5, 4), (41, 3), (60, 4.5), (131.5, 3.5)]


def test_a_dip_that_a_regular_profile_shows_needs_none(tmp_path):
    assert spots(raster(tmp_path, (60, 90, 3))) == []


def test_noise_and_houses_on_the_crest_are_no_dips(tmp_path):
    assert spots(raster(tmp_path, noise=0.05, gaps=[(35, 60, 8), (90, 105, 22), (140, 150, 6)])) == []
    assert spots(raster(tmp_path, noise=0.1)) == []


def test_a_model_that_ends_at_a_slant_has_no_dip_there(tmp_path):
    x, y = np.meshgrid(np.arange(LENGTH) + 0.5, 99.5 - np.arange(200))
    z = np.where(x > 65 + y / 3, np.clip(5 - (abs(y) - 3) / 3, 0, 5), np.nan)
    points = quietly(dijktoets.cut_profiles, dike(length=LENGTH), write_raster(tmp_path / "elevation.tif", z, cell=1))
    assert points["profile"].unique().tolist() == ["25 m", "75 m", "125 m"]


def test_a_dip_is_found_in_noise(tmp_path):
    ((place, level),) = spots(raster(tmp_path, (46, 52, 4.5), noise=0.05, gaps=[(55, 60, 8)]))
    assert (place, level) == (pytest.approx(49, abs=2.5), 4.5)


@pytest.mark.parametrize(
    ("dip", "expected"),
    [
        ((45, 49, 3), [False, True]),
        ((46, 60, 3), [False, False]),
        ((46, 150, 3), [False, False]),
        ((50, 150, 3), [True, False]),
        ((100, 104, 0), [True, False]),  # cut to the ground, so that no profile fits
    ],
)
def test_every_section_that_a_dip_reaches_fails(dip, expected, tmp_path):
    assert passes(raster(tmp_path, dip), 0, 50, LENGTH) == expected


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        (profile(38), False),
        (profile(50), False),
        ([{**each, "confirmed": "yes"} for each in profile(50)], True),
        ([{**each, "ignore": "yes"} for each in profile(50)], True),
    ],
)
def test_the_users_profile_stands_for_a_dip_only_when_told_to(own, expected, tmp_path):
    assert passes(raster(tmp_path, (42, 58, 3)), 0, LENGTH, profiles=own) == [expected]


@pytest.mark.parametrize("answer", ["ignore", "confirmed"])
def test_a_profile_at_the_edge_of_a_long_sag_does_not_stand_for_it(answer, tmp_path):
    own = [{**each, answer: "yes"} for each in profile(68)]
    assert passes(raster(tmp_path, (28, 72, 3)), 0, LENGTH, profiles=own) == [False]


@pytest.mark.parametrize(
    ("dips", "mound", "expected"),
    [
        ([(40, 60, 3)], (38, 62, 5, -23), False),
        ([(40, 60, 3)], (38, 62, 8, 23), False),
        ([(40, 60, 0)], (38, 62, 5, -12), False),
        ([(65, 85, 3)], (63, 87, 5, -23), False),  # where a regular profile takes the mound for the crest
        ([(30, 70, 3)], (20, 80, 5, -20), False),
        ([], (38, 62, 8, -23), True),
    ],
)
def test_a_mound_beside_the_dike_neither_hides_a_dip_nor_makes_one(dips, mound, expected, tmp_path):
    assert passes(raster(tmp_path, *dips, mounds=[mound]), 0, LENGTH) == [expected]


def test_a_crest_that_runs_at_a_slant_to_the_line_has_no_dip(tmp_path):
    assert spots(raster(tmp_path, noise=0.03), dike(line((0, -20), (LENGTH, 20)))) == []


def test_cut_profiles_can_be_given_back(tmp_path):
    elevation = raster(tmp_path, (40, 42, 3), (90, 110, 4))
    first = quietly(dijktoets.cut_profiles, dike(length=LENGTH), elevation)
    assert spots(elevation, profiles=first) == [(41, 3), (100, 4)]

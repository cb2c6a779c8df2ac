"""Profiles from made-up elevation rasters whose shape is known."""

import numpy as np
import pandas as pd
import pytest
from shapely.affinity import translate

import dijktoets
import made_up_dikes
from made_up_dikes import heights, write_raster
from studies import ORIGIN, WHOLE, assess, dike, gumbel_loads, line, only, profile, quietly, table

PLAIN = {"line": np.array([(-200, 0), (-18, 0), (-3, 5), (3, 5), (18, 0), (200, 0)]).T, "gaps": []}


def cut(elevation, length=100, trajectory=None, **options):
    trajectory = dike(length=length) if trajectory is None else trajectory
    return quietly(dijktoets.cut_profiles, trajectory, elevation, **options)


@pytest.fixture
def plain(tmp_path):
    return write_raster(tmp_path / "plain.tif", heights([PLAIN], 100))


def test_known_profiles_are_found_or_flagged(tmp_path):
    dikes = [made_up_dikes.make(seed) for seed in range(200)]
    found = cut(write_raster(tmp_path / "dikes.tif", heights(dikes, 6)), 1200, spacing=6)
    found = found[~found["profile"].str.contains("low spot")]  # where two of these dikes meet
    right, flagged = np.zeros((2, len(dikes)), dtype=bool)
    for index, (_, points) in enumerate(found.groupby("chainage_m")):
        known, at = dikes[index]["points"], points.set_index("point")["distance_m"]
        toes = [abs(at.get(name, np.nan) - known[name][0]) <= 1 for name in ("outer toe", "inner toe")]
        right[index] = all(toes) and abs(points["crest_height"].iloc[0] - known["outer crest"][1]) <= 0.05
        flagged[index] = points["doubt"].notna().any()
    assert right.mean() >= 0.95
    assert (right | flagged).all()
    assert flagged.mean() < 0.2


def test_figures_and_places(plain):
    found = cut(plain)
    assert sorted(set(found["chainage_m"])) == [25, 75]
    toe = found[found["point"] == "inner toe"].iloc[0]
    assert (toe.geometry.x, toe.geometry.y) == pytest.approx(ORIGIN + np.array([25, -18]), abs=0.3)
    figures = toe[["crest_height", "crest_width", "outer_slope", "inner_slope", "base_width"]].tolist()
    assert figures == pytest.approx([5, 6, 3, 3, 36], rel=0.05)


def test_a_reversed_line_gives_the_same_points(plain):
    there, back = cut(plain), cut(plain, trajectory=dike(line((100, 0), (0, 0)), water_side="right"))
    there, back = (sorted(zip(each["point"], each.geometry.x, each.geometry.y)) for each in (there, back))
    assert [each[1:] for each in there] == [pytest.approx(each[1:], abs=1e-3) for each in back]


def test_tiles_and_a_vrt_give_what_one_file_gives(tmp_path, plain):
    grid, folder = heights([PLAIN], 100), tmp_path / "tiles"
    folder.mkdir()
    tiles = [write_raster(folder / f"{n}.tif", grid[:, 100 * n : 100 * n + 100], west=50 * n) for n in (0, 1)]
    sources = "".join(
        f'<SimpleSource><SourceFilename relativeToVRT="1">tiles/{n}.tif</SourceFilename><SourceBand>1</SourceBand>'
        f'<SrcRect xOff="0" yOff="0" xSize="100" ySize="400"/><DstRect xOff="{100 * n}" yOff="0" xSize="100"'
        ' ySize="400"/></SimpleSource>'
        for n in (0, 1)
    )
    (tmp_path / "all.vrt").write_text(
        f'<VRTDataset rasterXSize="200" rasterYSize="400"><SRS>EPSG:28992</SRS><GeoTransform>{ORIGIN[0]}, 0.5, 0,'
        f' {ORIGIN[1] + 100}, 0, -0.5</GeoTransform><VRTRasterBand dataType="Float32" band="1">{sources}'
        "</VRTRasterBand></VRTDataset>"
    )
    whole = cut(plain).drop(columns="geometry")
    for source in (folder, tiles, tmp_path / "all.vrt"):
        pd.testing.assert_frame_equal(cut(source).drop(columns="geometry"), whole)


@pytest.mark.parametrize("declared", [made_up_dikes.NO_DATA, None])
def test_no_data_is_never_a_height(tmp_path, declared):
    drowned = {**PLAIN, "gaps": [(-200, -14)]}
    found = cut(write_raster(tmp_path / "wet.tif", heights([drowned], 100), no_data=declared))
    assert found["level"].min() > -0.2
    assert set(found["category"]) == {"doubtful"}
    assert "no data at the outer toe" in found["doubt"].dropna().iloc[0]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: write_raster(path, heights([PLAIN], 100), west=5000), "no data here"),
        (lambda path: write_raster(path, np.zeros((400, 200))), "shows no outer slope"),
        (lambda path: write_raster(path, heights([PLAIN], 100, cell=5), cell=5), "too coarse"),
    ],
)
def test_what_shows_no_dike_is_flagged(tmp_path, make, cause):
    found = cut(make(tmp_path / "raster.tif"))
    assert set(found["category"]) == {"doubtful"}
    assert cause in " ".join(found["doubt"].dropna())


def test_without_a_water_side_no_profile_is_guessed(plain):
    found = cut(plain, trajectory=dike(length=100, water_side=None))
    assert all("water side is not known" in each for each in found["doubt"])


@pytest.mark.filterwarnings("ignore")
def test_unusable_rasters_are_named(tmp_path):
    (tmp_path / "text.tif").write_text("no raster")
    write_raster(tmp_path / "nowhere.tif", heights([PLAIN], 100), epsg=None)
    for name, cause in (("text.tif", "cannot be read"), ("nowhere.tif", "has no CRS"), ("gone.tif", "does not exist")):
        with pytest.raises(dijktoets.InputError, match=f"{name} {cause}"):
            cut(tmp_path / name)


def test_own_points_win_and_the_raster_fills_in_the_rest(plain):
    own = {"profile": "mine", "chainage_m": 30}
    rows = table(
        {**own, "point": "inner toe", "distance_m": 21, "level": -0.4}, {**own, "point": "BUT", "distance_m": -12}
    )
    found = cut(plain, profiles=rows)
    assert sorted(set(found["chainage_m"])) == [30, 75]
    mine = found[found["profile"] == "mine"].set_index("point")
    assert mine.loc["inner toe", ["distance_m", "level", "category"]].tolist() == [21, -0.4, "own"]
    assert mine.loc[["outer toe", "outer crest"], "level"].tolist() == pytest.approx([2, 5], abs=0.1)


def crest_verdict(length=1000, **layers):
    gekb = [{**WHOLE, "end_m": length, "sod": "closed", "clay_thickness": 0.8, "sheltered": "yes"}]
    settings = [{"track": "GEKB", "n": 1}]
    return assess(trajectories=dike(length=length), gekb=gekb, loads=gumbel_loads(), settings=settings, **layers)


def test_the_layer_can_be_edited_and_given_back(plain):
    found = cut(plain)
    same, direct = (only(crest_verdict(100, **each), "GEKB") for each in ({"profiles": found}, {"elevation": plain}))
    assert same.beta == pytest.approx(direct.beta, abs=0.02)
    dragged = (found["point"] == "outer crest") & (found["chainage_m"] == 75)
    found.loc[dragged, "level"] = np.nan
    found.loc[dragged, "geometry"] = found[dragged].geometry.apply(translate, yoff=3)
    result = crest_verdict(100, profiles=found, elevation=plain)
    assert result.crest_levels["crest_level"].tolist() == pytest.approx([5, 4], abs=0.1)
    assert "profile 75 m" in only(result, "GEKB").reason


def test_a_doubtful_profile_greys_its_section_until_it_is_ignored(tmp_path):
    raster = write_raster(tmp_path / "gap.tif", heights([PLAIN, {**PLAIN, "gaps": [(-8, 8)]}], 50))
    verdict = only(crest_verdict(100, elevation=raster), "GEKB")
    assert verdict.category == "VIIv"
    assert "profile 75 m is doubtful" in verdict.reason
    found = cut(raster)
    assert only(crest_verdict(100, elevation=raster, profiles=found), "GEKB").category == "VIIv"
    found.loc[found["chainage_m"] == 75, "ignore"] = "yes"
    assert only(crest_verdict(100, elevation=raster, profiles=found), "GEKB").probability > 0


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ({"outer_toe": None}, "has no outer toe"),
        ({"outer_toe": (-1, 0)}, "out of order"),
        ({"outer_toe": (-18, 6)}, "does not fall"),
        ({"outer_crest": (-3, 500)}, "column level: 500 is out of range"),
        ({"outer_berm_edge": (-12, 2)}, "needs all of"),
    ],
)
def test_points_that_make_no_dike_give_no_verdict(points, cause):
    verdict = only(crest_verdict(profiles=profile(**points)), "GEKB")
    assert verdict.category == "VIIv"
    assert cause in verdict.reason


def test_beyond_the_rasters_edge_only_an_own_profile_gives_a_verdict(plain):
    assert "has no data here" in only(crest_verdict(elevation=plain), "GEKB").reason
    result = crest_verdict(elevation=plain, profiles=profile())
    assert result.crest_levels["cross_section"].tolist() == ["profile 25 m", "profile 75 m", "profile P"]

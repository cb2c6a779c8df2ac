"""DA: its conditions, its transects from tables, rasters and JARKUS files, and the erosion line."""

import numpy as np
import pytest

import dijktoets
from dijktoets.plugin.tracks.revetments.da import CONDITIONS
from made_up_dikes import write_raster
from studies import ORIGIN, WHOLE, assess, causes, dike, layer, only, point

LOAD = {"design_level": 5, "design_wave_height": 9, "design_wave_period": 12}
DUNE = {**WHOLE, **{column.name: answer for column, answer in CONDITIONS}, "hard_elements": "no", "d50": 225e-6}


def shape(back=-150):
    """A dune of 15 m whose face starts 25 m landward of the line."""
    return np.array([(back - 30, 2), (back, 15), (-25, 15), (5, 3), (65, 0), (275, -3), (2000, -13)], dtype=float).T


def rows(x, z, **more):
    return [{"chainage_m": 500, "offshore_m": at, "level": level, **more} for at, level in zip(x, z)]


def run(row=LOAD, back=-150, **layers):
    layers = layers or {"transects": rows(*shape(back))}
    return assess(**{"trajectories": dike(defence="dune"), "da": [{**DUNE, **row}], **layers})


def test_a_wide_dune_passes_and_a_narrow_one_fails():
    assert [only(run(back=back), "DA").category for back in (-150, -26)] == ["IIv", "Vv"]


def test_no_dune_is_not_relevant():
    assert only(run({"present": "no"}), "DA").category == "NA"


@pytest.mark.parametrize(("column", "answer"), [(column.name, answer) for column, answer in CONDITIONS])
@pytest.mark.parametrize("blank", [False, True])
def test_each_condition_of_use(column, answer, blank):
    found = only(run({**LOAD, column: None if blank else 1 - answer}), "DA")
    assert (found.category, column in found.reason) == ("VIIv", True)


@pytest.mark.parametrize(("at", "category"), [(-140, "IIv"), (-40, "VIIv"), (None, "VIIv")])
def test_hard_elements_must_lie_behind_the_boundary_profile(at, category):
    assert only(run({**LOAD, "hard_elements": "yes", "hard_elements_at": at}), "DA").category == category


@pytest.mark.parametrize(("limit", "outcome"), [(140, "within"), (60, "beyond")])
def test_the_legger_is_compared_but_the_real_dune_decides(limit, outcome):
    result = run({**LOAD, "legal_limit": limit})
    assert result.steps["outcome"].str.startswith(f"{outcome} the legger").sum() == 1
    assert only(result, "DA").category == "IIv"


@pytest.mark.parametrize(
    ("x", "z", "words"),
    [
        ([-150, -25, 5, 65], [15, 15, 3, 0], "comes to rest"),
        ([-60, -25, 5, 65, 275, 2000], [15, 15, 3, 0, -3, -13], "ends in the dune"),
        ([-180, -150, -25, 5, 65, 275, 2000], [2, 15, 15, 3, 0, 1, 4], "positive downward"),
    ],
)
def test_a_short_transect_gives_no_verdict(x, z, words):
    found = only(run(transects=rows(x, z)), "DA")
    assert (found.category, words in found.reason) == ("VIIv", True), found.reason


def test_rarer_loads_give_the_category_and_the_erosion_line_is_drawn():
    periods = np.array([1, 1e8])
    loads = [
        {"return_period": period, "water_level": 2.5 + 0.6 * n, "wave_height": 5 + 0.8 * n, "peak_period": 14}
        for period, n in zip(periods, np.log10(periods))
    ]
    results = [run({}, transects=rows(*shape(back)), loads=loads) for back in range(-26, -200, -12)]
    order = ["VIv", "Vv", "IVv", "IIIv", "IIv", "Iv"]
    ranks = [order.index(only(each, "DA").category) for each in results]
    assert ranks == sorted(ranks)
    assert len(set(ranks)) >= 4
    (edge,) = results[-1].dune_erosion["erosion_point_m"]
    (drawn,) = results[-1].lines.loc[results[-1].lines["category"] == "erosion line", "geometry"]
    assert drawn.centroid.y - ORIGIN[1] == pytest.approx(edge, abs=0.01)


def jarkus(x, z, year=2024):
    points = [f"{at:7.0f} {level * 100:6.0f}1" for at, level in zip(x, z)] + ["99999 999999"] * (-len(x) % 5)
    lines = [" ".join(points[n : n + 5]) for n in range(0, len(points), 5)]
    return "\n".join([f"7 {year} 3800 0 1203 1504 {len(x)}", *lines, ""])


def test_a_jarkus_file_and_a_raster_give_what_the_table_gives(tmp_path):
    (x, z), expected = shape(), run().dune_erosion["erosion_point_m"][0]
    (tmp_path / "coast.jrk").write_text(jarkus(*shape(-26), 2023) + jarkus(x - 40, z))
    result = run(jarkus=tmp_path / "coast.jrk", poles=layer([point(500, 40)], transect="7003800"))
    assert result.dune_erosion["erosion_point_m"][0] == pytest.approx(expected, abs=0.01)
    assert list(result.surveys["category"]) == ["Vv", "IIv"]
    grid = np.repeat(np.interp(519.5 - np.arange(1040), x, z)[:, None], 1000, axis=1)
    raster = write_raster(tmp_path / "coast.tif", grid, cell=1, reach=520)
    result = run(elevation=raster, bathymetry=raster)
    assert list(result.dune_erosion["erosion_point_m"]) == pytest.approx([expected] * len(result.dune_erosion), abs=0.3)
    assert len(result.dune_erosion) > 1


@pytest.mark.parametrize(("text", "words"), [("7 2024 3800 0 1 1 9\n1 11\n", "ends before"), ("x\n", "not a number")])
def test_a_broken_jarkus_file_is_named(tmp_path, text, words):
    (tmp_path / "coast.jrk").write_text(text)
    with pytest.raises(dijktoets.InputError, match=words):
        run(jarkus=tmp_path / "coast.jrk")


def test_a_transect_without_a_pole_is_reported(tmp_path):
    (tmp_path / "coast.jrk").write_text(jarkus(*shape()))
    result = run(jarkus=tmp_path / "coast.jrk", poles=layer([point(500, 40)], transect="7003900"))
    assert (only(result, "DA").category, "no pole places 7003800" in causes(result)) == ("VIIv", True)

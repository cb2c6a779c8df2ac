"""The four tracks on objects: every branch of chapter 25. The water is north; the toes lie 18 m from the line."""

import numpy as np
import pytest
from shapely.geometry import MultiPolygon, box

import dijktoets
from studies import ORIGIN, assess, dike, gumbel_loads, halves, layer, line, point, profile, winding

LIMITS = {"outer_limit": 40, "inner_limit": 60, "outer_stability_limit": 25, "inner_stability_limit": 30}
# On the land the assessment profile lies 1 m below the ground, and under the crest at the real level.
SHAPE = {
    "crest_level": 5,
    "crest_width": 3,
    "outer_slope": 2.5,
    "inner_slope": 2.5,
    "outer_base_level": -1,
    "inner_base_level": -1,
}
ZONE = {**LIMITS, **SHAPE, "water_level": 2, "four_h_from": "toe", "uplift_factor": 1.0}
BERM = profile(inner_berm_foot=(12, 2), inner_berm_edge=(24, 1.8), inner_toe=(30, 0))


def house(landward, size=10, x=500):
    """With its nearest wall this far from the line; negative on the water side."""
    north = -landward if landward > 0 else size - landward
    return box(*(ORIGIN + np.array([x, north - size])), *(ORIGIN + np.array([x + size, north])))


def run(track, shapes, zone=None, profiles=None, **columns):
    layers = {track: layer(shapes, **columns), "zones": [{**ZONE, **(zone or {})}]}
    return assess(**layers, profiles=profile(foreshore=(-80, 0)) if profiles is None else profiles)


def check(result, category, cause):
    found = next(result.objects.itertuples())
    assert (found.category, cause in found.reason) == (category, True), found.reason
    assert result.sections["category"].tolist() == [category]


@pytest.mark.parametrize(
    ("shape", "zone", "columns", "category", "cause"),
    [
        (house(60.1), {}, {}, "FV_ET", "outside the influence zone"),
        (house(59.9), {}, {}, "NGO", "uplift is not ruled out"),
        # Under 2 m of water the scour is 4 m deep, and reaches 12 m.
        (house(-52.1), {"four_h_from": None}, {}, "FV_ET", "outside the influence zone"),
        (house(-51.9), {"four_h_from": None}, {}, "NGO", "not known: four_h_from"),
        (house(-45), {"still_wave_height": 0.5}, {}, "FV_ET", "outside the influence zone"),
        (house(-41), {"four_h_from": None}, {"ground_level": 2.1}, "FV_ET", "outside the influence zone"),
        (house(-75), {"four_h_from": None}, {}, "NGO", "ground_level"),
        (house(-45), {"water_level": None, "four_h_from": None}, {}, "NGO", "water_level"),
        (house(20), {}, {"compensated": "yes", "compensation_met": "yes"}, "FV_ET", "E.2.3"),
        (house(20), {}, {"compensated": "yes", "compensation_met": "no"}, "NGO", "within the 4H zone"),
        (house(20), {}, {"compensated": "no", "compensation_met": "yes"}, "NGO", "within the 4H zone"),
        (house(20), {}, {"basement": "crawl space"}, "FV_ET", "E.2.4.1"),
        (house(20), {}, {"depth": 1.05}, "NGO", "within the 4H zone"),
        (house(21), {"inner_base_level": -2.5}, {}, "FV_ET", "E.2.4.1"),
        (house(21), {"inner_base_level": -2.4}, {}, "NGO", "within the 4H zone"),
        (house(20), {"crest_level": None}, {"depth": 0}, "NGO", "the assessment profile"),
        (house(20, np.sqrt(15)), {}, {}, "FV_ET", "small footprint"),
        (house(20, 3.9), {}, {}, "NGO", "within the 4H zone"),
        # The 4H zone ends at 18 + 20 m from the toe, or 3 + 20 m from the crest.
        (house(-38.1), {}, {}, "FV_ET", "on the water side, beyond"),
        (house(-37.9), {}, {}, "NGO", "within the 4H zone"),
        (house(38.1), {"uplift_factor": 1.2}, {}, "FV_ET", "no uplift"),
        (house(38.1), {"uplift_factor": 1.19}, {}, "NGO", "uplift is not ruled out"),
        (house(37.9), {"uplift_factor": 1.2}, {}, "NGO", "within the 4H zone"),
        (house(23.1), {"uplift_factor": 1.2, "four_h_from": "crest"}, {}, "FV_ET", "no uplift"),
        (point(500, -70), {}, {}, "NGO", "no polygon"),
        (house(20), {}, {"depth": 250}, "NGO", "column depth: 250 is out of range"),
    ],
)
def test_buildings(shape, zone, columns, category, cause):
    check(run("buildings", [shape], zone, **columns), category, cause)


@pytest.mark.parametrize(
    ("size", "landward", "category", "cause"),
    [
        ("small", 20, "FV_ET", "a small object"),
        ("large", 20, "NGO", "within the 4H zone"),
        ("large", 61, "FV_ET", "outside the influence zone"),
        ("no rules", 400, "NGO", "tailor-made"),
        (None, 20, "NGO", "size is blank"),
    ],
)
def test_other_objects(size, landward, category, cause):
    check(run("nwooc", [house(landward)], size=size), category, cause)


OAK = {"height": 18, "stem_diameter": 0.7, "lean": 0, "high_groundwater": "no"}  # its pit: 4.5 m wide, 1 m deep
THIN = {"inner_base_level": -0.9}


@pytest.mark.parametrize(
    ("landward", "zone", "columns", "category", "cause"),
    [
        (64.1, THIN, {}, "FV_ET", "outside the influence zone"),
        (63.9, THIN, {}, "NGO", "root pit may cut"),
        (40, THIN, {"compensated": "yes", "compensation_met": "yes"}, "FV_ET", "E.2.3"),
        (4, {}, {"height": 5, "stem_diameter": 0.15}, "FV_ET", "thin stem"),
        (4, {}, {"height": 5, "stem_diameter": 0.16}, "NGO", "root pit may cut"),
        (4, {}, {"height": 5.1, "stem_diameter": 0.15}, "NGO", "root pit may cut"),
        (4, {}, {"height": 5, "several_stems": "yes", "crown_diameter": 3.9}, "FV_ET", "thin stem"),
        (
            4,
            {},
            {"height": 5, "stem_diameter": 0.1, "several_stems": "yes", "crown_diameter": 4},
            "NGO",
            "root pit may cut",
        ),
        (4, {"overtopping": 0.1}, {}, "FV_ET", "alone on a dry inner slope"),
        (4, {"overtopping": 0.11}, {}, "NGO", "root pit may cut"),
        (40, THIN, {"stands_on": "piping berm"}, "FV_ET", "piping berm"),
        (40, THIN, {"pruned": "yes", "lean": 15}, "FV_ET", "pruned"),
        (40, THIN, {"pruned": "yes", "lean": 16}, "NGO", "root pit may cut"),
        (40, {}, {"lean": 60}, "FV_ET", "E.2.4.6"),
        (40, {}, {"lean": 61}, "NGO", "leans over 60"),
        (10, {}, {"lean": 45}, "NGO", "leans over 60"),
        (40, {}, {"lean": None}, "NGO", "not known: lean"),
        (40, {}, {}, "FV_ET", "E.2.4.6"),
        (40, {}, {"stem_diameter": 0.81}, "NGO", "root pit may cut"),
        (40, THIN, {"high_groundwater": "yes"}, "FV_ET", "E.2.4.6"),
        (40, THIN, {"high_groundwater": None}, "NGO", "root pit may cut"),
        (-30, {}, {"stem_diameter": 0.5}, "FV_ET", "E.2.4.6"),
        (-30, {}, {"stem_diameter": 0.51}, "NGO", "root pit may cut"),
        # The assessment profile's toe is at 16.5 m: beyond an upright tree's pit, but within a leaning one's.
        (19, {}, {}, "FV_ET", "E.2.4.6"),
        (19, {}, {"lean": 20}, "NGO", "root pit may cut"),
        (40, {}, {"stem_diameter": 70}, "NGO", "looks like cm"),
    ],
)
def test_trees(landward, zone, columns, category, cause):
    check(run("trees", [point(500, -landward)], zone, **{**OAK, **columns}), category, cause)


@pytest.mark.parametrize(("lean", "category", "cause"), [(15, "FV_ET", "E.2.4.6"), (45, "NGO", "may lean over 60")])
def test_a_leaning_tree_needs_the_slope_that_it_stands_on(lean, category, cause):
    trees = layer([point(500, -40)], **{**OAK, "lean": lean, "ground_level": 0})
    check(assess(trees=trees, zones=[ZONE]), category, cause)


@pytest.mark.parametrize(
    ("chainages", "berm", "category"),
    [
        ((500, 519), "stability berm", "FV_ET"),
        ((500, 520), "stability berm", "NGO"),
        ((500, 510, 550), "stability berm", "NGO"),
        ((500, 510, 551), "stability berm", "FV_ET"),
        ((500, 520), "piping berm", "FV_ET"),
        ((500,), None, "NGO"),
    ],
)
def test_rows_of_trees_on_a_berm(chainages, berm, category):
    result = run("trees", [point(x, -18) for x in chainages], {"berm": berm, "inner_base_level": 1.5}, BERM, **OAK)
    assert set(result.objects["category"]) == {category}


def test_two_trees_on_the_inner_slope_are_not_alone():
    check(run("trees", [point(500, -4), point(500, -5)], {"overtopping": 0}, **OAK), "NGO", "root pit may cut")


CROSSING, BESIDE = line((500, 200), (500, -200)), line((100, -45), (900, -45))
MAIN = {"material": "PVC", "pressure": 0.4, "diameter": 300}
STEEL = {"material": "staal", "diameter": 600}


@pytest.mark.parametrize(
    ("shape", "columns", "category", "cause"),
    [
        (CROSSING, {"pipe_kind": "cable"}, "FV_ET", "a cable"),
        (CROSSING, {"pipe_kind": "sealed"}, "FV_ET", "sealed"),
        (CROSSING, {"pipe_kind": "duct"}, "NGO", "E.2.2.6"),
        (CROSSING, {"drilled": "yes"}, "FV_ET", "outside the influence zone"),
        (line((500, 200), (500, -59)), {"drilled": "yes", "diameter": 100}, "NGO", "NPR 3659"),
        (line((500, 200), (500, -59)), {"drilled": "yes", "detailed_nen_met": "yes"}, "FV_GT", "NPR 3659"),
        (BESIDE, {"disturbance": 14.9}, "FV_ET", "outside the stability zone"),
        (BESIDE, {"disturbance": 15.1}, "NGO", "E.2.2.6"),
        (BESIDE, {}, "NGO", "disturbance"),
        (CROSSING, {"disturbance": 0}, "NGO", "E.2.2.6"),
        (CROSSING, {"compensated": "yes", "compensation_met": "yes"}, "FV_ET", "E.2.3"),
        (CROSSING, {"diameter": 125}, "FV_ET", "E.2.4.3"),
        (CROSSING, {"diameter": 125, "pressure": 1}, "NGO", "not of steel"),
        (CROSSING, {"diameter": 125, "pressure": None}, "NGO", "not known: pressure"),
        (CROSSING, {"diameter": 0.3}, "NGO", "looks like m"),
        (CROSSING, {"simple_nen_met": "yes"}, "FV_ET", "figure E.2"),
        (CROSSING, {"simple_nen_met": "yes", "material": None}, "NGO", "not known: material"),
        (CROSSING, {"simple_nen_met": "no", "detailed_nen_met": "yes"}, "FV_GT", "E.2.2.6"),
        (CROSSING, {"detailed_nen_met": "no"}, "NGO", "E.2.2.6"),
        (CROSSING, {"material": "asbestcement", "detailed_nen_met": "yes"}, "FV_GT", "E.2.2.7"),
        (CROSSING, {"pressure": 4, "detailed_nen_met": "yes"}, "NGO", "not of steel"),
        (CROSSING, {**STEEL, "diameter": 500}, "FV_ET", "E.2.4.6"),
        (CROSSING, {**STEEL, "simple_nen_met": "yes"}, "NGO", "E.2.2.5"),
        (CROSSING, {**STEEL, "detailed_nen_met": "yes"}, "FV_GT", "E.2.2.5"),
        (CROSSING, {**STEEL, "diameter": 100, "pressure": 4}, "NGO", "NEN 3650"),
        (CROSSING, {**STEEL, "pressure": 4, "detailed_nen_met": "yes"}, "FV_GT", "NEN 3650"),
    ],
)
def test_pipes(shape, columns, category, cause):
    check(run("pipes", [shape], **{**MAIN, **columns}), category, cause)


def in_halves(**layers):
    return assess(**{"sections": halves(), "zones": [ZONE], **layers}).sections


def test_the_worst_object_is_carried_to_each_section_that_it_disturbs():
    found = in_halves(
        buildings=layer([house(20, x=100), house(20, 3, x=200), house(90, x=700)], identificatie=["a", "b", "c"])
    )
    assert found["category"].tolist() == ["NGO", "FV_ET"]
    assert "no verdict on 1 of 2 objects, such as a:" in found["reason"][0]
    assert in_halves(trees=layer([point(497, -4)], **OAK))["category"].tolist() == ["NGO", "NGO"]
    assert in_halves(trees=layer([point(495, -4)], **OAK))["category"].tolist() == ["NGO", "FV_ET"]
    assert in_halves(pipes=layer([line((100, -10), (450, -10), (600, -300))], **MAIN, disturbance=5))[
        "category"
    ].tolist() == ["NGO", "FV_ET"]


def test_a_defence_that_fails_anyway_needs_no_test():
    assert run("buildings", [house(20)], {"fails_without_objects": "yes"}).sections["category"].tolist() == ["NA"]


def test_what_is_missing_never_clears_a_section():
    houses = layer([house(90, x=100), house(90, x=700)])
    assert in_halves(buildings=houses, zones=[{"section": "A", **ZONE}])["category"].tolist() == ["FV_ET", "NGO"]
    assert set(in_halves(buildings=houses, zones=[{**ZONE, "inner_limit": None}])["category"]) == {"NGO"}
    assert set(in_halves(buildings=layer([house(50, x=100)]), trajectories=dike(water_side=None))["category"][:1]) == {
        "NGO"
    }
    assert in_halves(buildings=layer([house(5000)])).empty
    assert "has no zones" in assess(buildings=houses).problems["cause"][0]
    lost = assess(buildings=layer([house(90), None]), zones=[ZONE])
    assert lost.tracks.set_index("track").loc["NWObe", "provisional"]


def test_the_water_level_comes_from_the_loads():
    result = assess(
        buildings=layer([house(-45)]), zones=[{**ZONE, "water_level": None}], loads=gumbel_loads(), profiles=profile()
    )
    assert result.objects["reach_m"].item() == pytest.approx(6 * (2 + 0.25 * np.log(3000)))


def test_a_register_is_read_through_a_mapping_of_fields():
    register = layer([point(500, -4), point(600, -4)], BOOMNR=["007", "008"], HOOGTE_M=[4.5, None], DIAM_CM=[12, 12])
    fields = [
        {"layer": "bomen", "column": "object", "field": "boomnr"},
        {"layer": "trees", "column": "height", "field": "HOOGTE_M", "value": 20},
        {"layer": "trees", "column": "stem_diameter", "field": "DIAM_CM", "factor": 0.01},
        {"layer": "trees", "column": "lean", "value": 0},
    ]
    result = assess(trees=register, fields=fields, zones=[ZONE], profiles=profile())
    assert result.objects[["object", "category"]].values.tolist() == [["007", "FV_ET"], ["008", "NGO"]]
    assert "not known" not in result.objects["reason"][1]
    with pytest.raises(dijktoets.InputError, match=r"row 1, column field: 'DIAM' is not a field.*did you mean DIAM_CM"):
        assess(trees=register, fields=[{**fields[2], "field": "DIAM"}], zones=[ZONE])


@pytest.mark.parametrize("seed", range(3))
def test_the_zone_is_that_of_a_buffer_whichever_way_the_line_runs(seed):
    random, xy = np.random.default_rng(seed), winding(seed)
    spots = xy[random.integers(5, len(xy) - 5, 400)] + random.uniform(-90, 90, (400, 2))
    houses = layer([box(*(ORIGIN + each), *(ORIGIN + each + 12)) for each in spots], ground_level=9)
    zones = [{"outer_limit": 45, "inner_limit": 45, "water_level": 2}]
    there, back = (
        assess(trajectories=dike(line(*points), water_side=side), buildings=houses, zones=zones).objects["category"]
        for points, side in ((xy, "left"), (xy[::-1], "right"))
    )
    distance = houses.distance(line(*xy))
    assert (there == back).all()
    assert ((there == "NGO") == (distance <= 45))[abs(distance - 45) > 0.1].all()


def test_objects_and_zones_are_written_and_read_back(tmp_path):
    both = MultiPolygon([house(20, x=100), house(20, x=130)])
    result = assess(
        buildings=layer([both, house(-30)]),
        trees=layer([point(500, -4)], **OAK),
        pipes=layer([CROSSING]),
        zones=[ZONE],
        profiles=profile(),
    )
    back = dijktoets.read_assessment(result.write(tmp_path / "result.gpkg"))
    assert sorted(back.objects["track"]) == ["NWObe", "NWObe", "NWObo", "NWOkl"]
    areas = back.zones.assign(area=back.zones.area).groupby("category")["area"].sum()
    assert areas.to_dict() == pytest.approx(
        {"influence zone": 100e3, "stability zone": 55e3, "assessment profile": 33e3}
    )
    inner = back.zones[(back.zones["side"] == "inner") & (back.zones["category"] == "influence zone")]
    assert inner.total_bounds[1] == pytest.approx(ORIGIN[1] - 60)
    assert len(result.export(tmp_path / "out.shp")) > 10

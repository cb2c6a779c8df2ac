"""What the tracks on foreshore and objects declare: formulas, needs, and what a sweep outdates."""

import pytest
from shapely.geometry import box

import dijktoets
from dijktoets.plugin.report.explaining import explained
from studies import ORIGIN, WHOLE, assess, dike, layer, line, only, point, profile, quietly, table

LIMITS = {"outer_limit": 40, "inner_limit": 60}
ZONE = {**LIMITS, "crest_level": 5, "crest_width": 3, "outer_slope": 2.5, "inner_slope": 2.5, "outer_base_level": -1}
ZONE |= {"inner_base_level": -1, "water_level": 2, "four_h_from": "toe", "uplift_factor": 1.3}
SHAPE = {"channel_edge": 90, "edge_level": 0, "bottom_level": -15, "channel_slope": 6, "steepest_slope": 6}
MOVING = {"mobility": 0.5, "years_ahead": 10}
SOIL = {"mean_level": 0, "low_level": -2, "d50": 1.8e-4, "state_parameter": -0.03, "cohesive_layers": "some"}
HOUSE = box(ORIGIN[0] + 500, ORIGIN[1] - 60, ORIGIN[0] + 510, ORIGIN[1] - 50)
RISE, NORM = [{"rise": 0.5}], [{"signal_value": 100_000, "lower_limit": 30_000}]


def steps_of(track, rows):
    steps = assess(**{track.lower(): rows}, zones=[ZONE], profiles=profile(foreshore=(-80, 0))).steps
    return list(explained(steps[steps["track"] == track]))


def formulas(track, **row):
    found = steps_of(track, [{**WHOLE, **row}])
    return {each.symbol: each.worked.filled_in for each in found if each.worked}


def test_vlga_fills_in_its_formulas():
    found = formulas("VLGA", channel_edge=60, **MOVING, erosion_width=20, foreshore_top=1, water_level=4, wave_height=2)
    assert found == {"x_ref": "60 − 0.5 · 10", "x": "55", "d": "4 − 1"}


def test_vlaf_fills_in_its_formulas():
    found = formulas("VLAF", **SHAPE | {"channel_slope": 2, "steepest_slope": 2}, **MOVING, safety_factor=1.2)
    assert found["x"] == "85 + 2 · (0 − (−7.5))"
    assert {"x_ref", "z_a", "P"} <= found.keys()


@pytest.mark.parametrize(("low_level", "layers"), [(-2, "some"), (-20, "many"), (0, "hardly any")])
def test_vlzv_fills_in_its_formulas(low_level, layers):
    found = formulas("VLZV", **SHAPE, **MOVING, **SOIL | {"low_level": low_level, "cohesive_layers": layers})
    assert found["L_allowed"] == "85 − 40"
    assert {"x_ref", "H_c", "z_a", "x", "H_R", "H", "F", "P_slide"} <= found.keys()


@pytest.mark.parametrize(
    ("track", "shape", "columns", "symbols"),
    [
        ("NWObe", HOUSE, {}, {"s", "d", "Δz", "A", "x", "F_u"}),
        ("NWOoc", HOUSE, {"size": "large"}, {"s", "d", "Δz", "A", "x", "F_u"}),
        ("NWObo", point(500, -40), {"height": 4, "stem_diameter": 0.3, "lean": 20}, {"D", "θ", "θ_n", "r", "d", "Δz"}),
        ("NWOkl", line((500, 99), (500, -99)), {"material": "PVC", "pressure": 0.4, "diameter": 110}, {"s", "p", "D"}),
    ],
)
def test_the_steps_of_an_object_have_symbols(track, shape, columns, symbols):
    assert symbols <= {each.symbol for each in steps_of(track, layer([shape], **columns))}


def test_one_run_names_all_that_a_flow_slide_needs():
    reason = only(assess(vlzv=[{**WHOLE, **SHAPE}]), "VLZV").reason
    names = (
        "influence_limit toe_distance low_level dike_height outer_slope d50 state_parameter cohesive_layers mobility"
    )
    assert [name for name in names.split() if name not in reason] == []


@pytest.mark.parametrize(
    ("track", "row"),
    [
        ("VLAF", {"channel_slope": 5, "steepest_slope": 3}),
        ("VLZV", {**SHAPE, "channel_slope": 8, "calculation_height": 24, "d50": 2.1e-4, "d15": 1.1e-4}),
        ("VLZV", {**SHAPE, "channel_edge": 300, "influence_limit": 40, "mean_level": 0, "years_ahead": 0}),
        ("VLGA", {"foreshore_covered": "yes", "wave_height": 0.5}),
    ],
)
def test_a_blank_that_the_simple_test_does_without_costs_nothing(track, row):
    assert only(assess(**{track.lower(): [{**WHOLE, **row}]}), track).category == "FV_ET"


def swept(scenarios, track, rows, zones):
    layers = {"trajectories": dike(), track.lower(): rows, "zones": zones}
    sections = quietly(dijktoets.sweep, layers, scenarios).sections
    return sections[sections["track"] == track].iloc[0]


@pytest.mark.parametrize("scenarios", [RISE, NORM])
@pytest.mark.parametrize(
    ("track", "row", "column"),
    [
        ("VLGA", {"channel_edge": 200, "erosion_width": 20}, "erosion_width"),
        ("VLAF", {**SHAPE, "influence_limit": 40}, "influence_limit"),
    ],
)
def test_what_was_worked_out_for_today_gives_no_verdict_in_a_sweep(scenarios, track, row, column):
    found = swept(scenarios, track, table({**WHOLE, **row}), table(LIMITS))
    assert (found.outcome, found.holds_until) == ("open", "as it is")
    assert f"{column}: holds for the study as it is" in found.reason


@pytest.mark.parametrize("scenarios", [RISE, NORM])
@pytest.mark.parametrize("zones", [table(LIMITS), layer([line((-10, 0), (1010, 0)).buffer(40, cap_style=2)])])
def test_a_sweep_outdates_the_zones_typed_or_drawn(scenarios, zones):
    found = swept(scenarios, "NWObo", layer([point(500, -90)], height=10), zones)
    assert (found.outcome, found.holds_until) == ("open", "as it is")
    assert "does not follow this scenario" in found.reason


@pytest.mark.parametrize("row", [SHAPE, {"safety_factor": 1.5}])
def test_a_slope_that_does_not_slide_at_low_water_holds_in_a_sweep(row):
    assert swept(RISE, "VLAF", table({**WHOLE, **row}), table(LIMITS)).outcome == "holds"

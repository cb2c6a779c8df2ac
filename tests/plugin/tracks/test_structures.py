"""HTKW, BSKW and STKWp through a whole assessment."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import dijktoets
import made_up_structures
from studies import assess, dike, layer, point, quietly

# The level rises 0.5 m for each tenfold return period, from 3 m once a year.
LINE = [{"return_period": 10.0**n, "water_level": 3 + n / 2, "wave_height": 0.6, "wave_period": 4} for n in range(6)]
LAND = {"storage_area": 2e6, "storage_rise": 0.5, "critical_discharge": 5, "bed_width": 12}
OPENING = {"inflow_model": "low sill", "width": 8, "sill_level": 0, "inner_level": 2.5, **LAND}
SHIP = {"levellings": 100, "gate_energy": 900, "ship_mass": 1500, "ship_speed": 1, "closing_velocity": 2}
ROWS = {
    "htkw": {"crest_level": 5, "width": 8, **LAND},
    "bskw": {"open_factor": 0.1, "non_closure": 1e-4, **OPENING},
    "stkwp": {"structure_type": "guard lock", "stable": True, "load_model": "linear", "analysis_level": 2, **OPENING}
    | {"strength": 55, "material": "steel"},
}


def run(track, *changes, loads=LINE, **layers):
    """One row for each of `changes`; those after the first are parts that hold nothing else."""
    first, *others = changes or [{}]
    rows = [{"structure": "S", **row} for row in ({**ROWS[track], **first}, *others)]
    layers = {"structures": layer([point(500)], structure="S"), "settings": [{"track": "HTKW", "n": 1}], **layers}
    return assess(**layers, **{track: rows}, **({} if loads is None else {"loads": loads}))


def verdict(track, *changes, **layers):
    found = run(track, *changes, **layers).structures
    return found[found["track"].str.lower() == track].iloc[0]


def beta(track, *changes, **layers):
    found = verdict(track, *changes, **layers)
    assert np.isfinite(found["beta"]), found["reason"]
    return found["beta"]


def step(result, quantity):
    return result.steps[result.steps["quantity"] == quantity]


def changed(**columns):
    return [row | columns for row in LINE]


@pytest.mark.parametrize(
    ("track", "change"),
    [
        ("htkw", {"crest_level": 4.7}),
        ("htkw", {"storage_area": 5e4}),
        ("htkw", {"critical_discharge": 0.3}),
        ("htkw", {"gate_discharge": 0.3}),
        ("htkw", {"storm_duration": 500}),
        ("bskw", {"identical_openings": 3}),
        ("bskw", {"inner_level": 2}),
        ("bskw", {"open_factor": 3}),
        ("stkwp", {"material": "masonry"}),
        ("stkwp", {"level_behind": 2}),
        ("stkwp", {"stability": 60, "stability_cov": 0.2}),
        ("stkwp", SHIP),
    ],
    ids=lambda value: value if isinstance(value, str) else next(iter(value)),
)
def test_a_weaker_structure_is_less_safe(track, change):
    assert beta(track, change) < beta(track) - 0.04


@pytest.mark.parametrize("track", ROWS)
def test_a_higher_load_is_never_safer(track):
    structures = [made_up_structures.make(seed) for seed in range(300, 312)]
    study = made_up_structures.study(structures, [track])
    higher = {**study, "loads": study["loads"].assign(water_level=study["loads"]["water_level"] + 0.3)}
    before, after = (dijktoets.assess(each).structures["beta"].dropna() for each in (study, higher))
    assert len(before) == 12
    assert (after < before + 0.03).all()
    assert (after - before).median() < -0.05


def test_neither_the_order_of_rows_nor_the_other_structures_matter():
    structures = [made_up_structures.make(seed) for seed in range(400, 408)]
    study = made_up_structures.study(structures)
    shuffled = {name: frame.sample(frac=1, random_state=5) for name, frame in study.items()}
    alone = made_up_structures.study(structures[3:4])

    def results(layers):
        found = dijktoets.assess(layers).structures.set_index(["structure", "track"]).sort_index()
        return pd.DataFrame(found[["probability", "test"]])

    pd.testing.assert_frame_equal(results(study), results(shuffled), check_exact=True)
    pd.testing.assert_frame_equal(results(study).loc[["S403"]], results(alone), check_exact=True)


def test_overflow_against_a_closed_form():
    """A gate that bears 1 m³/s/m fails 0.653 m above its crest; the spreads add a factor of about 1.07."""
    found = verdict("htkw", {"sheltered": True, "storage_area": 1e9, "accuracy": 0.003})
    assert found["probability"] == pytest.approx(10 ** (-2 * (5.653 - 3)) * 1.08, rel=0.05)
    assert "gate vibration (Z14) governs" in found["reason"]
    assert "extrapolated above the line" in found["reason"]


def test_a_fixed_wall_does_not_shake_and_a_nose_helps():
    assert beta("htkw", {"fixed_wall": True}) > beta("htkw") + 0.3
    low = {"gate_discharge": 0.01}
    assert beta("htkw", low | {"nose_factor": 0.6}) > beta("htkw", low) + 0.1


def test_two_equal_crests_are_one_of_twice_the_width():
    wall = {"fixed_wall": True, "crest_level": 5, "crest_level_sd": 0}
    halves = beta("htkw", wall | {"crest": "left", "width": 4}, wall | {"crest": "right", "width": 4})
    assert halves == pytest.approx(beta("htkw", wall), abs=0.03)


def test_waves_are_turned_onto_the_structure_with_the_orientation_from_the_map():
    low, north = {"gate_discharge": 0.05}, changed(wave_direction=10)
    head_on, calm = beta("htkw", low), beta("htkw", low | {"sheltered": True})
    assert head_on < calm - 0.3
    assert beta("htkw", low, loads=north) == head_on
    assert beta("htkw", low, loads=north, trajectories=dike(water_side="right")) == pytest.approx(calm, abs=0.03)
    assert beta("htkw", low | {"orientation": 180}, loads=north) == pytest.approx(calm, abs=0.03)
    unknown = {"trajectories": dike(water_side=None)}
    assert "water side is not known" in verdict("htkw", low, loads=north, **unknown)["reason"]
    assert beta("htkw", low, **unknown) == head_on


def test_wind_directions_are_weighed():
    low = {"gate_discharge": 0.05}
    winds = changed(wind_direction=0, direction_share=0.25) + changed(wind_direction=180, direction_share=0.75)
    expected = 0.25 * norm.sf(beta("htkw", low)) + 0.75 * norm.sf(beta("htkw", low | {"sheltered": True}))
    result = run("htkw", low, loads=winds)
    assert result.structures["probability"].max() == pytest.approx(expected, rel=0.1)
    assert step(result, "design point, wind direction")["value"].item() == 0


def test_the_inner_level_may_come_with_the_loads():
    loads = changed(inner_level=2.5)
    for track in ("bskw", "stkwp"):
        assert beta(track, {"inner_level": None}, loads=loads) == pytest.approx(beta(track), abs=0.02)


def test_the_steps_hold_branches_design_point_and_influence_factors():
    result = run(
        "stkwp", {"stability": 90, "stability_cov": 0.2} | SHIP | {"locking_level": 3, "locking_level_sd": 0.3}
    )
    quantities = result.steps[result.steps["track"] == "STKWp"]["quantity"].astype(str)
    for name in ("Z411), then storage", "Z411), then bed", "Z43", "Z423), then storage", "Z423), then bed"):
        assert (quantities.str.startswith("probability, ") & quantities.str.contains(name, regex=False)).sum() == 1
    result = run("stkwp")
    influences = result.steps[result.steps["quantity"].astype(str).str.startswith("influence factor")]["value"]
    assert (influences**2).sum() == pytest.approx(1, abs=1e-3)
    assert step(result, "influence factor, strength")["value"].item() > 0
    assert step(result, "influence factor, water level")["value"].item() < 0
    assert step(result, "design point, strength")["value"].item() < 55
    assert step(result, "storm_duration")["source"].item() == "default"


@pytest.mark.parametrize("track", ROWS)
def test_the_fragility_curve_integrates_to_the_yearly_probability(track, tmp_path):
    softer = {"htkw": {"crest_level_sd": 0.3}, "bskw": {"inner_level_sd": 0.3}, "stkwp": {}}[track]
    result = run(track, softer, options={"fragility": True})
    curve = dijktoets.read_assessment(result.write(tmp_path / "result.gpkg")).fragility
    levels = np.linspace(curve["water_level"].min(), curve["water_level"].max(), 4000)
    index = np.interp(levels, curve["water_level"], norm.ppf(curve["probability"].clip(1e-30, 1 - 1e-12)))
    frequency = 10 ** (-2 * (levels - 3))
    exceeded = frequency if track == "bskw" else -np.expm1(-frequency)
    integral = (norm.cdf(index[1:]) * -np.diff(exceeded)).sum()
    assert integral == pytest.approx(result.structures["probability"].max(), rel=0.15)
    assert set(curve["structure"]) == {"S"}


def test_closure_at_a_given_level_is_the_product_of_its_factors():
    given = {"critical_level": 4.2, "repair_failure": 0.1, "shared_non_closure": 0.5, "width": None}
    use = {"open_factor": None, "openings_per_year": 50, "open_days": 1, "repair_days": 2}
    assert verdict("bskw", given | use)["probability"] == pytest.approx(10**-2.4 * 150 / 365 * 1e-4 * 0.05, rel=1e-3)


def test_a_fault_tree_serves_as_the_probability_it_gives():
    tree = {"non_closure": None, "non_closure_tree": "flap and (slide or power)"}
    tree["components"] = "flap = 0,01; slide = 1/200; power = 5e-3"
    assert beta("bskw", tree) == pytest.approx(beta("bskw", {"non_closure": 0.01 * (1 - 0.995**2)}), abs=1e-9)


def test_openings_that_fail_together_let_in_their_sum():
    part = {"non_closure_tree": "power", "inflow_model": "low sill", "width": 4, "sill_level": 0, "sill_level_sd": 0}
    both = verdict(
        "bskw", part | {"opening": "a", "non_closure": None, "components": "power=1e-4"}, part | {"opening": "b"}
    )
    assert both["beta"] == pytest.approx(beta("bskw", {"sill_level_sd": 0}), abs=0.03)
    assert "with a and b open" in both["reason"]


@pytest.mark.parametrize(
    ("contact", "submerged", "model"),
    [(False, None, "vertical wall"), (True, False, "low sill"), (True, True, "drowned culvert")],
)
def test_the_inflow_model_follows_from_two_questions(contact, submerged, model):
    sizes = {"crest_level": 4, "flow_area": 20}
    asked = beta("bskw", sizes | {"inflow_model": None, "inner_contact": contact, "submerged": submerged})
    assert asked == beta("bskw", sizes | {"inflow_model": model})


@pytest.mark.parametrize(
    "answers",
    [
        {"structure_type": "gemaal", "two_coupled_gates": True},
        {"structure_type": "inlet sluice", "single_pipe": True, "pipe_diameter": 0.5},
        {"structure_type": "pumping station", "intake_outside_zone": True, "pipe_diameter": 1.0},
        {"structure_type": "lock", "equal_heights": True, "always_one_shut": True},
        {"structure_type": "outlet sluice", "ends_in_manhole": True},
    ],
)
def test_a_rule_of_the_simple_closure_test_needs_all_its_answers(answers):
    answers = {"demountable": False, "risk_analysis": False, "non_closure": None, **answers}
    assert tuple(verdict("bskw", answers)[["category", "test"]]) == ("Iv", "simple")
    spoilers = [{name: None} for name in answers if name != "non_closure"]
    spoilers += [{"demountable": True}, {"structure_type": "cut"}] + [{"pipe_diameter": 1.01}] * (
        "pipe_diameter" in answers
    )
    assert {verdict("bskw", answers | each)["category"] for each in spoilers} == {"VIIv"}


def test_the_length_effect_of_closure_counts_the_structures_that_the_simple_test_leaves():
    names = list("ABCDEF")
    rows = [{"structure": name, **ROWS["bskw"]} for name in names]
    rows[0] |= {"structure_type": "gemaal", "two_coupled_gates": True, "demountable": False, "risk_analysis": False}
    result = assess(structures=layer([point(100 + 100 * n) for n in range(6)], structure=names), bskw=rows, loads=LINE)
    assert step(result, "length-effect factor")["value"].item() == 2.5


def test_height_by_the_dike_is_not_relevant_and_a_structure_that_is_never_open_is_safe():
    by_dike, dike_body = {"height_by_dike": True, "width": None}, [{"track": "GEKB", "category": "Iv"}]
    assert verdict("htkw", by_dike, loads=None, results=dike_body)["category"] == "NA"
    assert verdict("bskw", {"open_factor": 0, "width": None}, loads=None)["probability"] == 0


def test_more_components_are_less_safe_but_share_their_load():
    second = {"component": "b", "load_model": "linear", "analysis_level": 2, "strength": 38, "strength_cov": 0.05}
    first = second | {"component": "a"}
    ratio = verdict("stkwp", first, second)["probability"] / verdict("stkwp", first)["probability"]
    assert 1.15 < ratio < 1.7


def test_a_design_load_becomes_a_mean_strength():
    result = run("stkwp", {"strength": None, "design_load": 65, "design_factor": 1.5, "condition": 0.8})
    assert step(result, "strength")["value"].item() == pytest.approx(92.4, abs=0.05)  # manual 4.3.2.3


def test_the_other_gate_does_not_shut_at_a_large_head():
    """Riskeer takes the flow as 0 there. Here nothing but the ship's energy is left to chance."""
    rammed = SHIP | {"locking_level": 6, "closing_velocity": 10, "strength": 500, "gate_energy": 1, "storage_area": 1e4}
    assert verdict("stkwp", rammed)["probability"] == pytest.approx(100 / 33_000, rel=0.06)


def test_scenarios_of_a_structure_with_parts_are_weighed():
    def scenario(name, weight, crest):
        common = {"scenario": name, "width": 4, "crest_level": crest}
        return [{**ROWS["htkw"], **common, "crest": "a", "weight": weight}, {**common, "crest": "b"}]

    low, high = (verdict("htkw", *scenario("only", 1, crest))["probability"] for crest in (4.5, 5))
    both = verdict("htkw", *scenario("sunk", 0.2, 4.5), *scenario("as built", 0.8, 5))
    assert both["probability"] == pytest.approx(0.2 * low + 0.8 * high, rel=1e-9)


def test_a_point_layer_with_the_data_needs_no_layer_of_structures():
    points = layer([point(200, 5), point(700, 5)], **ROWS["bskw"], structure=["West", None])
    found = quietly(dijktoets.assess, {"trajectories": dike(), "bskw": points, "loads": pd.DataFrame(LINE)}).structures
    found = found[found["track"] == "BSKW"]
    assert list(found["structure"]) == ["West", "at 155700, 463005"]
    assert list(found["beta"]) == [beta("bskw")] * 2


@pytest.mark.parametrize(
    ("track", "changes", "cause"),
    [
        ("htkw", [{"crest_level": None}], "row 1, column crest_level: is blank"),
        ("htkw", [{"crest_level": 500}], "looks like cm"),
        ("htkw", [{"crest_level_cov": 0.1}], "has no meaning for a level"),
        ("htkw", [{"crest_level_sd": 5}], "implausibly large"),
        ("htkw", [{"critical_velocity": 2}], "give one of them"),
        ("htkw", [{"crest": "a"}, {"crest": "b"}], "row 2, column crest_level, width: is blank"),
        ("htkw", [{"crest": "a"}, {"crest": "a", "crest_level": 5, "width": 3}], "has this name twice"),
        ("htkw", [{"crest": "a"}, {"crest": "b", "crest_level": 5, "width": 3, "bed_width": 9}], "differs between"),
        ("htkw", [{}, ROWS["htkw"]], "name each in the column crest"),
        ("bskw", [{"inflow_model": None, "inner_contact": True}], "inflow_model: is blank"),
        ("bskw", [{"inflow_model": "drowned culvert"}], "flow_area: is blank"),
        ("bskw", [{"inner_level": None}], "or give inner_level"),
        ("bskw", [{"open_factor": None, "openings_per_year": 5, "open_days": 1}], "repair_days: is blank"),
        ("bskw", [{"identical_openings": 1.5}], "not a whole number"),
        ("bskw", [{"non_closure": None, "non_closure_tree": "a and b", "components": "a=0.1"}], "names 'b'"),
        ("bskw", [{"non_closure": None, "non_closure_tree": "a", "components": "a=1/30.000"}], "must come"),
        ("bskw", [{"non_closure": None, "non_closure_tree": "a", "components": "a=nan"}], "must come"),
        ("stkwp", [{"stable": None}], "say that it is stable"),
        ("stkwp", [{"stability": 80}], "stability_cov: is blank"),
        ("stkwp", [{"structure_type": "schutsluis"}], "a lock can be rammed"),
        ("stkwp", [{"structure_type": None}], "structure_type: is blank"),
        ("stkwp", [{"ship_mass": 1000}], "levellings"),
        ("stkwp", [{"material": None}], "material: is blank"),
        ("stkwp", [{"design_load": 40}], "can follow from one of"),
        ("stkwp", [{"condition": 0.5}], "is not applied"),
        ("stkwp", [{"load_model": "quadratic"}], "top_level: is blank"),
        ("stkwp", [{"load_model": "quadratic", "top_level": 1}], "must lie below top_level"),
        ("stkwp", [{"component": "a"}, {"component": "b", "analysis_level": 1}], "row 2, column strength: is blank"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_input_that_cannot_be_used_gives_no_verdict(track, changes, cause):
    found = verdict(track, *changes)
    assert found["category"] == "VIIv"
    assert cause in found["reason"]


@pytest.mark.parametrize(
    ("loads", "cause"),
    [
        (None, "the study has no loads"),
        (LINE[:1], "needs two or more"),
        (changed(water_level=None), "water_level: is blank"),
        (changed(wave_height=None), "give 0, or say that it is sheltered"),
        (changed(wave_height=60), "looks like cm"),
        (changed(wave_period=None), "wave_period: is blank"),
        (changed(wind_direction=0, direction_share=0.5), "does not sum to 1"),
        (changed(wind_direction=0) + changed(wind_direction=90), "direction_share: is blank"),
        (LINE + changed(wave_height=0.1), "has two values"),
        (changed(frequency=0.5), "does not match return_period"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_loads_that_cannot_be_used_give_no_verdict(loads, cause):
    found = verdict("stkwp", loads=loads)
    assert found["category"] == "VIIv"
    assert cause in found["reason"]

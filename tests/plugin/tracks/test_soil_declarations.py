"""What the tracks on soil and grass declare: their inputs under a sweep, their formulas, and what they need."""

import pytest
from failing_cases import SLIDE, SOIL_LAYERS

import dijktoets
from dijktoets.plugin.report.explaining import explained
from studies import SOIL, WHOLE, assess, dike, gumbel_loads, only, profile, quietly, table

RISE, STRICTER_NORM = {"rise": 0.1}, {"signal_value": 10_000, "lower_limit": 3000}
SURROUNDINGS = {
    "loads": gumbel_loads(wave_height=0.2, wave_period=3.5),
    "profiles": profile(),
    "soil": [{**SOIL_LAYERS[0], "cohesion": 15}, {**SOIL_LAYERS[1], "strength_ratio": 0.5, "pop": 90}, SOIL_LAYERS[2]],
    "settings": [{"track": "GEKB", "n": 2}],
}
PIPING = {**SOIL, "water_level": None, "foreign_elements": "no"}
COMPUTED = {**SLIDE, "uplift_limit": 1.2, "foreshore_length": 1000}
GRASS = {"sod": "closed", "clay_thickness": 0.8}
GRAPHS = {"structural_elements": "no", "peat_in_dike": "no", "safe_width_ratio": 1.1, "water_level": 3.3}


def run(code, row):
    return assess(**{code.lower(): [{**WHOLE, **row}]}, **SURROUNDINGS)


def swept(code, row, scenario):
    layers = {name: table(*rows) for name, rows in {code.lower(): [{**WHOLE, **row}], **SURROUNDINGS}.items()}
    found = quietly(dijktoets.sweep, {"trajectories": dike(), **layers}, [scenario])
    return only(found, code)


@pytest.mark.parametrize(
    ("code", "row", "typed", "scenario"),
    [
        ("STPH", {**PIPING, "seepage_length": 400}, {"safe_creep_ratio": 60}, STRICTER_NORM),
        ("STBI", COMPUTED, {"phreatic_level": 2}, RISE),
        ("GEKB", GRASS, {"critical_discharge": 0.2, "critical_discharge_cov": 1}, STRICTER_NORM),
    ],
)
def test_a_value_for_todays_loads_or_norm_gives_no_verdict_under_others(code, row, typed, scenario):
    assert swept(code, row, scenario).outcome == "holds"
    section = swept(code, row | typed, scenario)
    assert (section.outcome, section.holds_until) == ("open", "as it is")
    assert f"{next(iter(typed))}: holds for the study as it is" in section.reason


def test_a_safe_creep_ratio_is_held_against_the_head_after_a_rise():
    """200 m over 3 m of head is above 60, and over 4 m it is not."""
    row = {**PIPING, "seepage_length": 200, "d70": None, "safe_creep_ratio": 60}
    assert [swept("STPH", row, {"rise": rise}).categories for rise in (0.1, 1)] == ["Iv, Iv", "Iv, VIIv"]


def filled_in(code, row):
    steps = run(code, row).steps
    of_track = steps["section"].isna()
    shown = explained(steps[~of_track], steps[of_track & (steps["track"] == code)])
    return {each.symbol: each.worked.filled_in for each in shown if each.worked is not None}


def test_every_step_of_piping_has_its_formula():
    shown = filled_in("STPH", {**SOIL, "foreign_elements": "no", "safe_creep_ratio": 20})
    assert shown.keys() >= {"ΔH", "Δφ_c", "ΔH_c", "F_u", "F_h", "F_p", "P_u", "P_h", "P_p", "P"}
    assert shown["ratio"] == "60 / (5 − 1)"


@pytest.mark.parametrize("code", ["STBI", "STBU"])
@pytest.mark.parametrize(
    ("row", "symbol", "start"),
    [
        ({"safety_factor": 1.2}, "β", "(1.2 / 1.06 − 0.41) / 0.15"),
        ({"safety_factor": 1.2, "beta": 4}, "β", "min((1.2 / 1.06 − 0.41) / 0.15, 4)"),
        ({"beta": 4}, "P", "Φ(−4)"),
        (SLIDE, "β", "(min("),
        (GRAPHS, "ratio", "6 / (5 − 0)"),
    ],
)
def test_the_formulas_of_a_slope(code, row, symbol, start):
    own = {"uplift_limit": 1.2} if code == "STBI" else {"low_level": 1}
    assert filled_in(code, row | own)[symbol].startswith(start)


@pytest.mark.parametrize(("slope", "level"), [(2, 4), (1.5, 3), (3, 1), (6, 2)])
def test_the_formula_of_washout_gives_what_the_model_finds(slope, level):
    assert (
        filled_in("STMI", {"inner_slope": slope, "seepage_level": level, "natural_slope": 30})["B_left"][:4] == "6 − "
    )


def test_the_formula_of_the_clay_cover():
    row = {"sand_wedge": "no", "clay_thickness": 0.5, "clay_density": 1800, "water_density": 1000, "wave_height": 1}
    assert filled_in("GABU", row)["ratio"] == "1 / ((1800 / 1000 − 1) · 0.5 · 3 / √(1 + 3<sup>2</sup>))"


@pytest.mark.parametrize(
    ("code", "row", "symbols"),
    [("GEKB", GRASS, {"h_crest", "H_m0", "q_c", "h_required"}), ("GABI", {"dike_soil": "peat"}, {"h", "n_in", "q"})],
)
def test_steps_that_no_plain_formula_gives_have_their_symbols(code, row, symbols):
    assert {each.symbol for each in explained(run(code, row).steps)} >= symbols


MODEL_4A = {"method": "probabilistic", "damping": None, "foreshore_resistance": 20}


@pytest.mark.parametrize(
    ("code", "row", "named", "not_named"),
    [
        ("STPH", {**PIPING, "d70": None, "damping": None}, ["d70", "damping"], "hinterland_length"),
        ("STPH", {**PIPING, **MODEL_4A}, ["hinterland_resistance", "hinterland_length"], "damping"),
        ("STPH", {**PIPING, "foreign_elements": "yes", "d70": None}, ["E.3"], "d70"),
        ("STBU", {"soil_profile": "S", "traffic_load": 13}, ["low_level", "dike_type", "traffic_width"], "safety_f"),
        ("STBI", {"soil_profile": "S", "phreatic_level": 2}, ["polder_level", "leakage_length"], "dike_type"),
        ("GEKB", {"sod": None, "critical_discharge_cov": 1}, ["sod", "clay_thickness", "critical_discharge"], "crest"),
        ("HAV", {"vertical_elements": "no"}, ["stbu_met: is blank, and needed if water_system is sea"], "htkw_met"),
    ],
)
def test_one_run_names_all_that_is_needed(code, row, named, not_named):
    reason = only(run(code, row), code).reason
    assert [each for each in named if each not in reason] == []
    assert not_named not in reason

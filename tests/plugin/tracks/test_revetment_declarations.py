"""What the revetments and dunes declare: formulas, when an input is needed, and what a sweep makes of it."""

import pandas as pd
import pytest
from failing_cases import CASES, COAST, SETTINGS, copies, load_line

import dijktoets
from dijktoets.plugin.report.explaining import explained
from dijktoets.plugin.tracks.registry import BY_CODE
from studies import WHOLE, assess, dike, quietly, table

CASE = {each.name: each for each in CASES}
ON_CLAY = {"ztg_met": True, "zaf_met": None, "thickness": 0.2, "relative_density": 1.5, "filter_thickness": 0.1}
ON_CLAY |= {"clay_thickness": 0.6, "design_level": 3.7, "design_wave_height": 1.5, "design_wave_period": 4.5}


def layers(name, change, **more):
    case = CASE[name]
    found = {**case.surroundings, case.track.lower(): [{**WHOLE, **case.row, **change}], "settings": SETTINGS, **more}
    found = {key: table(*rows) for key, rows in found.items()}
    for key in found.keys() & {"transects"}:
        found[key]["chainage_m"] = 500
    return {"trajectories": dike(defence="dune" if case.surroundings is COAST else None), **found}


@pytest.mark.parametrize(
    ("name", "change", "quantity", "filled_in"),
    [
        ("GEBU", {}, "probability tested", "0.05 · 3.333e-4 / 2"),
        ("GEBU", {}, "return period of its load", "1 / 8.333e-6"),
        ("DA", {}, "probability tested", "0.7 · 3.333e-4 / 2"),
        ("AGK", {}, "return period of its load", "0.05 / (1 · 1.667e-5)"),
        ("AWO", {"water_level": 3.7, "groundwater_level": None, "groundwater_factor": 0.3}, "groundwater_level",
         "0.1 + 0.3 · (3.7 − 0.1)"),
        ("AWO", {"sealed_level": -1}, "lower edge above the groundwater", "min(0.3, −1)"),
        ("AWO", {"situation": "B", "clay_thickness": 0.2}, "a layer that is heavy enough", "0.15 + 0.65 · 0.2"),
        ("ZST answered", ON_CLAY, "the load for sliding, over its limit",
         "1.5 / (1.5 · 0.2 + 0.1 + 0.6) / (3 · 3 / √(1 + 3<sup>2</sup>))"),
    ],
)  # fmt: skip
def test_formulas_are_filled_in(name, change, quantity, filled_in):
    steps = assess(**layers(name, change)).steps
    steps = steps[steps["track"] == CASE[name].track]
    of_track = steps["section"].isna()
    shown = explained(steps[~of_track], steps[of_track])
    assert filled_in in [each.worked.filled_in for each in shown if each.worked and each.step.quantity == quantity]


@pytest.mark.parametrize(
    ("name", "unneeded"),
    [
        ("GEBU", {"clay_dike"}),
        ("AGK", set()),
        ("AWO", {"on_clay_core", "permeable", "mean_level", "upper_level"}),
        ("DA", set()),
    ],
)
def test_each_blank_that_costs_the_verdict_is_named(name, unneeded):
    """The profile gives the slope."""
    case = CASE[name]
    needed = sorted(case.row.keys() - {"present", "outer_slope", *unneeded})
    found = copies(case, [{**case.row, each: None} for each in needed])
    assert set(found["category"]) == {"VIIv"}
    assert [each for each, reason in zip(needed, found["reason"]) if each not in reason] == []
    assert [each for each in needed if BY_CODE[case.track].calculation.input(each).needed is None] == []


def test_asphalt_is_not_asked_for_what_it_does_not_use():
    case = CASE["AGK"]
    plate = dict.fromkeys(("flexural_strength", "elastic_modulus", "soil_modulus", "storm_duration"))
    rows = [{**case.row, **plate, **change} for change in ({"miner_sum": 0.001}, {"asphalt": "grouted rock"})]
    from_elsewhere, grouted = copies(case, rows).itertuples()
    assert from_elsewhere.category == "IIv"
    assert (grouted.category, "is blank" in grouted.reason) == ("VIIv", False)


def swept(found, scenario, track):
    sections = quietly(dijktoets.sweep, found, pd.DataFrame([scenario])).sections
    return sections[sections["track"] == track].iloc[0]


@pytest.mark.parametrize(
    ("name", "change", "column"),
    [
        ("DA", {}, "high_enough"),
        ("AWO", {"thickness": 0.7}, "groundwater_level"),
        ("AGK", {"miner_sum": 0.001}, "miner_sum"),
        ("ZST answered", {"ztg_met": True}, "ztg_met"),
    ],
)
def test_what_was_worked_out_for_todays_loads_does_not_hold_under_a_rise(name, change, column):
    wide = [
        {**each, "offshore_m": each["offshore_m"] - 300 * (each["offshore_m"] < -25)} for each in COAST["transects"]
    ]
    section = swept(layers(name, change, transects=wide), {"rise": 0.1}, CASE[name].track)
    assert (section.outcome, section.holds_until) == ("open", "as it is")
    assert column in section.reason


def test_the_clays_duration_lapses_where_a_stricter_norm_brings_higher_waves():
    """Today's rarest load, at 120,000 years, has waves of 1.69 m; that of 12 million years has 1.93 m."""
    clay = {"clay_duration": 100, "upper_level": 1.4}
    stricter = {"signal_value": 300_000, "lower_limit": 100_000}
    found = [layers("GEBU", {**clay, "clay_wave_height": each}, loads=load_line()) for each in (1.75, 2.5)]
    assert [swept(each, stricter, "GEBU").categories for each in found] == ["IIv, IVv", "Iv, Iv"]

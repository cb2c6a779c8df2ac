import numpy as np
import pytest
from scipy import stats

from studies import SAFE_SOIL, SOIL, SOIL_PROBABILITY, assess, causes, dike, halves

WHOLE = {"start_m": 0, "end_m": 1000}
SHORT_FLOOD = {
    "foreign_elements": "no",
    "joins_structure": "no",
    "river_discharge": "no",
    "no_boils_on_record": "yes",
    "two_floods_planned": "yes",
}


def run(framework="wbi2017", **changes):
    return assess(framework, stph=[{**WHOLE, **SOIL, **changes}])


def section(**changes):
    return run(**changes).sections.iloc[0]


def step(result, quantity):
    return result.steps[result.steps["quantity"] == quantity].iloc[0]


def test_the_worked_example_step_by_step():
    result = run()
    expected = {
        "critical head, Sellmeijer": 3.146,
        "safety factor, uplift": 0.458,
        "safety factor, heave": 0.1875,
        "safety factor, backward erosion": 0.925,
        "probability, uplift": 2.90e-2,
        "probability, heave": 0.239,
        "cross-section probability": SOIL_PROBABILITY,
    }
    assert {name: step(result, name)["value"] for name in expected} == pytest.approx(expected, rel=4e-3)
    # N = 1 + 0.4 * 1000 / 300, so IIIv ends at 0.24 / 1000 / N = 1.03e-4.
    assert result.sections.iloc[0][["category", "test"]].tolist() == ["IVv", "detailed"]
    assert step(result, "category")[["clause", "limit", "outcome"]].tolist() == ["table 2-3", 0.001, "IVv"]
    assert step(result, "exit_level")["source"] == "polder_level"


def test_under_boi_the_section_has_its_own_length_effect():
    found = run("boi2023").sections.iloc[0]
    assert found["probability"] == pytest.approx(SOIL_PROBABILITY * (1 + 0.4 * 1000 / 300), rel=4e-3)
    assert found["category"] == "0"


def test_the_exit_level_goes_before_the_polder_level():
    assert section(polder_level=-3, exit_level=1)["probability"] == pytest.approx(SOIL_PROBABILITY, rel=4e-3)


def test_the_norm_of_the_design_loads_can_be_the_lower_limit():
    lower = assess(trajectories=dike(norm="lower"), stph=[{**WHOLE, **SOIL}]).sections["beta"][0]
    assert section()["beta"] - lower == pytest.approx(0.43 / 0.37 * (stats.norm.isf(1 / 3000) - stats.norm.isf(1e-3)))


def test_scenarios_are_weighted():
    rows = [{**WHOLE, **SOIL, "weight": 0.25}, {**WHOLE, **SOIL, "water_level": 0.5, "weight": 0.75}]
    assert assess(stph=rows).sections["probability"][0] == pytest.approx(0.25 * SOIL_PROBABILITY, rel=4e-3)


def test_without_load_the_probability_is_0():
    assert section(water_level=0.5)[["probability", "category"]].tolist() == [0, "Iv"]


def test_without_a_cover_layer_only_backward_erosion_resists():
    result = run(cover_thickness=0, cover_weight=None, damping=None)
    assert [step(result, f"probability, {name}")["value"] for name in ("uplift", "heave")] == [1, 1]
    assert step(result, "safety factor, backward erosion")["value"] == pytest.approx(3.146 / 4, rel=1e-3)


def test_a_breached_cover_layer_does_not_resist_uplift():
    heavy = {"cover_thickness": 4, "cover_weight": 22, "damping": 0.3, "seepage_length": 20}
    assert "uplift decides" in section(**heavy)["reason"]
    assert step(run(**heavy, cover_breached="ja"), "probability, uplift")["value"] == 1


@pytest.mark.parametrize(
    ("name", "quantile"),
    [("seepage_length", 0.05), ("d70", 0.05), ("cover_thickness", 0.05), ("cover_weight", 0.05)]
    + [(name, 0.95) for name in ("permeability", "aquifer_thickness", "damping")],
)
def test_a_spread_gives_the_unfavourable_quantile(name, quantile):
    peer = stats.lognorm(s=np.sqrt(np.log(1.01)), scale=SOIL[name] / np.sqrt(1.01))
    assert (peer.mean(), peer.std()) == pytest.approx((SOIL[name], 0.1 * SOIL[name]))
    for spread in ({f"{name}_cov": 0.1}, {f"{name}_sd": 0.1 * SOIL[name]}):
        recorded = step(run(**spread), name)
        assert recorded["value"] == pytest.approx(peer.ppf(quantile))
        assert "quantile" in recorded["source"]


def test_a_level_is_normal():
    assert step(run(polder_level_sd=0.1), "exit_level")["value"] == pytest.approx(1 - 0.16449, abs=1e-5)


class TestSimpleTest:
    @pytest.mark.parametrize(
        ("answers", "category", "step"),
        [
            ({"sand_on_sand": "yes", "d70": None}, "Iv", "E.2"),
            (SHORT_FLOOD, "Iv", "E.4"),
            ({"foreign_elements": "no", "safe_creep_ratio": 14.9}, "Iv", "E.5"),
        ],
    )
    def test_settles(self, answers, category, step):
        result = run(**answers)
        assert result.sections.iloc[0][["category", "test", "probability"]].tolist() == [category, "simple", 0]
        assert step in result.sections["reason"][0]
        assert result.problems.empty

    @pytest.mark.parametrize(
        "answers",
        [
            {"sand_on_sand": "no", "dune_or_structure": "no"},
            {"foreign_elements": "no", "safe_creep_ratio": 15},
            {"safe_creep_ratio": 5},
            {**SHORT_FLOOD, "seepage_length": 50},
            *({**SHORT_FLOOD, name: None} for name in SHORT_FLOOD),
            *(
                {**SHORT_FLOOD, n: "yes" if a == "no" else "no"}
                for n, a in SHORT_FLOOD.items()
                if n != "foreign_elements"
            ),
        ],
    )
    def test_goes_on_to_the_detailed_test(self, answers):
        assert section(**answers)[["category", "test"]].tolist() in (["IVv", "detailed"], ["Vv", "detailed"])

    def test_foreign_elements_leave_no_verdict(self):
        found = section(**{**SHORT_FLOOD, **SAFE_SOIL, "foreign_elements": "yes"})
        assert found["category"] == "VIIv"
        assert "E.3" in found["reason"]

    def test_must_settle_every_scenario(self):
        rows = [{**WHOLE, **SOIL, "weight": 0.5, "sand_on_sand": answer} for answer in ("yes", "no")]
        assert assess(stph=rows).sections["category"][0] == "IVv"

    def test_under_boi_negligible_is_not_dominant(self):
        assert run("boi2023", sand_on_sand="yes").sections["category"][0] == "ND"


@pytest.mark.parametrize(
    ("changes", "column", "cause"),
    [
        ({"d70": 250}, "d70", "looks like µm"),
        ({"d70": 0.25}, "d70", "mm"),
        ({"d70": 6e-4}, "d70", "63 to 500 µm"),
        ({"d70": 6e-5}, "d70", "63 to 500 µm"),
        ({"permeability": 40}, "permeability", "looks like m/day"),
        ({"cover_weight": 1700}, "cover_weight", "looks like kg/m³"),
        ({"water_level": -9999}, "water_level", "out of range"),
        ({"water_level": float("-inf")}, "water_level", "not a finite number"),
        ({"exit_level": "high"}, "exit_level", "not a number"),
        ({"seepage_length": "1,200"}, "seepage_length", "ambiguous"),
        ({"damping": 0}, "damping", "out of range"),
        ({"sand_on_sand": "perhaps"}, "sand_on_sand", "neither yes nor no"),
        ({"d70_sd": 1e-5, "d70_cov": 0.1}, "d70_cov", "give one of them"),
        ({"permeability_sd": 20}, "permeability_sd", "unit"),
        ({"polder_level_cov": 0.1}, "polder_level_cov", "no meaning for a level"),
        ({"weight": 0.6}, "weight", "sum to 0.6"),
        ({"weight": 100}, "weight", "percentage"),
        *(({name: None}, name.replace("polder", "exit"), "is blank") for name in SOIL),
    ],
)
def test_a_bad_value_costs_its_own_verdict_only(changes, column, cause):
    rows = [{"section": "A", **SAFE_SOIL}, {"section": "B", **SAFE_SOIL, **changes}]
    result = assess(sections=halves(), stph=rows)
    assert list(result.sections["category"]) == ["Iv", "VIIv"]
    assert np.isnan(result.sections["probability"][1])
    assert f"stph, row 2, column {column}: " in result.sections["reason"][1]
    assert cause in result.sections["reason"][1]
    assert cause in causes(result)


@pytest.mark.parametrize(
    ("name", "worse"),
    [
        *((name, 1.1) for name in ("water_level", "permeability", "aquifer_thickness", "damping")),
        *((name, 0.9) for name in ("polder_level", "seepage_length", "d70", "cover_thickness", "cover_weight")),
    ],
)
def test_a_higher_load_or_a_lower_strength_is_never_safer(name, worse):
    random = np.random.default_rng(7)
    rows = [
        {"start_m": 5 * n, "end_m": 5 * n + 5, **{key: value * random.uniform(0.7, 1.1) for key, value in SOIL.items()}}
        for n in range(200)
    ]
    before = assess(stph=rows).sections["probability"]
    after = assess(stph=[{**row, name: row[name] * worse} for row in rows]).sections["probability"]
    assert (after >= before).all()
    assert (after > before).any() or name in ("damping", "cover_weight")

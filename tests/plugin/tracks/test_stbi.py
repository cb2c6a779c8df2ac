import pytest

from studies import assess

WHOLE = {"start_m": 0, "end_m": 1000}


def test_a_factor_of_1_2():
    result = assess(stbi=[{**WHOLE, "safety_factor": 1.2}])
    found = result.sections.iloc[0]
    assert (found["beta"], found["probability"]) == pytest.approx((4.814, 7.40e-7), rel=1e-3)
    assert found["category"] == "IIv"  # N = 1.66, so IIv runs from 2.7e-7 to 8.0e-6
    model_factor = result.steps[result.steps["quantity"] == "model_factor"].iloc[0]
    assert (model_factor["value"], model_factor["source"]) == (1.06, "default")


def test_scenarios_with_their_own_model_factor():
    rows = [{"safety_factor": 0.41, "model_factor": 1, "weight": 0.2}, {"safety_factor": 5, "weight": 0.8}]
    assert assess(stbi=[{**WHOLE, **row} for row in rows]).sections["probability"][0] == pytest.approx(0.2 * 0.5)


def test_scenarios_that_disagree_on_that_give_no_verdict():
    rows = [{**WHOLE, "safety_factor": 2, "weight": 0.5, "structural_elements": answer} for answer in ("yes", "no")]
    assert assess(stbi=rows).sections["category"][0] == "VIIv"


@pytest.mark.parametrize("factor", [0, -1, 120, "n/a", None])
def test_an_unusable_factor_gives_no_verdict(factor):
    rows = [{**WHOLE, "safety_factor": 2, "weight": 0.9}, {**WHOLE, "safety_factor": factor, "weight": 0.1}]
    found = assess(stbi=rows).sections.iloc[0]
    assert found["category"] == "VIIv"
    assert "row 2, column safety_factor" in found["reason"]

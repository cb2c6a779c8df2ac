"""The factors of the high-water check, for a user's own locations and materials."""

import pandas as pd
import pytest

import dijktoets

LINE = [{"return_period": 10.0**n, "water_level": 3 + n / 2} for n in range(8)]  # a decimation height of 0.5 m


def test_a_calibration_for_own_locations_and_materials(tmp_path):
    typed = pd.DataFrame([{"location": "<b>$x^$", "decimation_height": 0.5, "minimum_head": 0.2}])
    found = dijktoets.calibrate(typed, {"report": 0.15, "<i>oak": 0.28}, [5.2], [1.023])
    from_loads = dijktoets.calibrate(pd.DataFrame(LINE).assign(location="L"), "report", "5,2", "1.023", inner_level=2.8)
    for each in (found, from_loads):
        own = each.factors.query("material == 'report' and location == 'all locations'")
        assert list(own["design_exceedance"]) == pytest.approx([4.8e-4, 8.87e-5, 1.24e-5, 4.86e-6, 6.13e-6], rel=0.02)
    water_act = found.load_ratios.query("requirement == 'Water Act'").groupby(["material", "year"])["beta"].min()
    assert list(water_act) == pytest.approx([5.2] * 4, abs=2e-3)
    assert found.ages["beta"].min() > 5.195
    page = found.write(tmp_path / "out")
    assert "<i>" not in page.read_text(encoding="utf-8")
    assert len(list(page.parent.glob("*.png"))) == 8
    assert len(pd.read_csv(page.parent / "factors.csv")) == len(found.factors)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"materials": "stell"}, "did you mean steel"),
        ({"materials": {"oak": 28}}, "not a number from 0.02 to 0.4"),
        ({"targets": "4; high"}, "'high' is not a number"),
        ({"targets": []}, "is empty"),
        ({"locations": pd.DataFrame(LINE)}, "column location: is blank"),
        ({"locations": pd.DataFrame(LINE).assign(location="L")}, "no inner level was given"),
        ({"locations": pd.DataFrame(LINE).assign(location="L"), "inner_level": 3.1}, "leaves no head"),
        ({"locations": pd.DataFrame(LINE[:1]).assign(location="L"), "inner_level": 2}, "needs two or more"),
        ({"locations": pd.DataFrame([{"location": "L", "decimation_height": 50}])}, "looks like cm"),
        ({"locations": pd.DataFrame([{"location": "L", "decimation_height": 0.5}])}, "minimum_head: is blank"),
        ({"locations": "absent.csv"}, "does not exist"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_calibration_names_what_it_cannot_use(arguments, cause):
    with pytest.raises(dijktoets.InputError, match=cause):
        dijktoets.calibrate(**arguments)

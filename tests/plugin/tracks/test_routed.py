"""HAV and INN: every branch of chapters 26 and 27."""

import pytest

from dijktoets.plugin.tracks.other.inn import CHECKLIST
from studies import WHOLE, assess, only

LAKE = {
    "water_system": "lake",
    "vertical_elements": "no",
    "foreshore_met": "yes",
    "objects_met": "yes",
    "revetments_met": "yes",
}
SEA = {**LAKE, "water_system": "estuary", "core": "clay", "stbu_met": "yes"}
WALL = {**LAKE, "vertical_elements": "yes", "htkw_met": "yes", "stkwl_met": "yes"}


@pytest.mark.parametrize(
    ("row", "category"),
    [
        ({"harbour_dam": "no"}, "NA"),
        ({"reduces_loads": "no"}, "FV_ET"),
        ({"reduces_loads": "yes"}, "NGO"),
        ({**LAKE, "stbu_met": "no", "stmi_met": "no", "htkw_met": "no"}, "FV_GT"),
        *(({**LAKE, name: value}, "NGO") for name in LAKE if name.endswith("_met") for value in ("no", None)),
        (SEA, "FV_GT"),
        ({**SEA, "stbu_met": "no"}, "NGO"),
        ({**SEA, "core": "sand", "stmi_met": "no"}, "FV_GT"),
        ({**SEA, "core": "sand under clay"}, "NGO"),
        ({**SEA, "core": "sand under clay", "stmi_met": "yes"}, "FV_GT"),
        (WALL, "FV_GT"),
        ({**WALL, "htkw_met": "no"}, "NGO"),
        ({**WALL, "stkwl_met": None}, "NGO"),
    ],
)
def test_harbour_dams(row, category):
    assert only(assess(hav=[{**WHOLE, **row}]), "HAV").category == category


SOUND = {**{each.name: "yes" for each in CHECKLIST}, "probability_analysis": "no"}


@pytest.mark.parametrize(
    ("row", "category", "cause"),
    [
        ({"innovation": "no"}, "NA", "no innovation"),
        (SOUND, "Iv", "still holds"),
        ({**SOUND, "probability_analysis": "yes"}, "VIIv", "enter that in results"),
        *(({**SOUND, each.name: "no"}, "VIIv", each.clause) for each in CHECKLIST),
        ({**SOUND, "behaves_well": None}, "VIIv", "behaves_well: is blank"),
    ],
)
def test_innovations(row, category, cause):
    verdict = only(assess(inn=[{**WHOLE, **row}]), "INN")
    assert (verdict.category, cause in verdict.reason) == (category, True)

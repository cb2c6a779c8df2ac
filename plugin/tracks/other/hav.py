"""HAV, harbour dams: chapter 26 of the regulation."""

from __future__ import annotations

import numpy as np

from ...arrays import texts
from ...columns import STAYS, WORKED_OUT, Column
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted
from ..common_inputs import question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..simple_test import SimpleTest

TIDAL, COVERED_SAND = "sea", "sand under clay"

# fmt: off
INPUTS = (
    question("harbour_dam", "A harbour dam lies before this section.", "havendam", "26", under_change=STAYS),
    question("reduces_loads", "The section was assessed with loads that the dam reduces.", "reduceert_belasting",
             "26.1", under_change=STAYS),
    Column("water_system", "Estuaries and lower rivers count as sea, upper rivers as lake.", "watersysteem",
           kind="choice",
           choices={TIDAL: ("estuary", "lower river", "zee", "benedenrivier"), "lake": ("upper river", "meer",
           "bovenrivier")}, clause="26.2.1", under_change=STAYS),
    Column("core", "What the dam consists of.", "kern", kind="choice",
           choices={"sand": ("zand",), "clay": ("klei",), COVERED_SAND: ("zand met kleilaag",)}, clause="26.2.1",
           under_change=STAYS),
    question("vertical_elements", "The dam has a vertical face or a crown wall.", "verticale_elementen", "26.2.2",
             under_change=STAYS),
    question("stbu_met", "Both slopes meet STBU.", "stbu_voldoet", "26.2.1", under_change=WORKED_OUT),
    question("stmi_met", "Both slopes meet STMI.", "stmi_voldoet", "26.2.1", under_change=WORKED_OUT),
    question("foreshore_met", "The dam meets VLGA, VLAF and VLZV.", "voorland_voldoet", "26.2.1",
             under_change=WORKED_OUT),
    question("objects_met", "Its objects are negligible, or counted in the other tracks.", "objecten_voldoen",
             "26.2.1", under_change=WORKED_OUT),
    question("revetments_met", "Its revetments hold at every water level.", "bekleding_voldoet", "26.2.1",
             under_change=WORKED_OUT),
    question("htkw_met", "The bed behind its vertical elements meets HTKW.", "htkw_voldoet", "26.2.2",
             under_change=WORKED_OUT),
    question("stkwl_met", "Those elements meet STKWl.", "stkwl_voldoet", "26.2.2", under_change=WORKED_OUT),
)
# fmt: on
CHECKS = (
    Doubted(
        "there is said to be no harbour dam, but the loads rely on one",
        ("harbour_dam", "reduces_loads"),
        lambda cases: (cases["harbour_dam"] == 0) & (cases["reduces_loads"] == 1),
        Scope.ANY,
    ),
    Doubted(
        "the dam is said to have no vertical elements, but they fail",
        ("vertical_elements", "htkw_met", "stkwl_met"),
        lambda cases: (cases["vertical_elements"] == 0) & ((cases["htkw_met"] == 0) | (cases["stkwl_met"] == 0)),
        Scope.DETAILED,
    ),
)


def compute(cases: Cases) -> Outcomes:
    test, dam, reduces = SimpleTest(cases), cases["harbour_dam"], cases["reduces_loads"]
    test.step("26", "no harbour dam", dam, dam == 0, Status.NOT_RELEVANT)
    test.step("26.1", "the loads do not rely on the dam", reduces, reduces == 0, Status.NEGLIGIBLE)
    always, tidal, vertical = (
        np.ones(len(cases), dtype=bool),
        cases["water_system"] == TIDAL,
        cases["vertical_elements"] == 1,
    )
    cases.need("water_system", "vertical_elements", where=always)
    cases.need("core", where=tidal)
    relevant = {
        "stbu_met": tidal,
        "stmi_met": tidal & (cases["core"] == COVERED_SAND),
        "htkw_met": vertical,
        "stkwl_met": vertical,
    }
    status, reason = np.full(len(cases), Status.PASS), texts(len(cases), "the dam meets all relevant tracks (26.2.3)")
    for name, where in (relevant | dict.fromkeys(("foreshore_met", "objects_met", "revetments_met"), always)).items():
        cases.need(name, where=where)
        fails = where & (cases[name] == 0)
        status[fails], reason[fails] = Status.OPEN, f"{name} is no, so a tailor-made test is needed (26.2.3)"
    return Outcomes(test.status, test.reason, status, np.full(len(cases), np.nan), reason)


TRACK = Track(
    "HAV",
    "Harbour dams",
    "Havendammen",
    chapter=26,
    group=5,
    calculation=Calculation(
        INPUTS,
        compute,
        "Finds which tracks a harbour dam must meet, and takes their outcomes.",
        scenario_clause="26.2.3",
        checks=CHECKS,
    ),
)

"""HAV, harbour dams: chapter 26 of the regulation."""

from __future__ import annotations

import numpy as np

from ...arrays import texts
from ...columns import STAYS, WORKED_OUT, Column
from ...conditions import ALWAYS, is_one_of
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted
from ..common_inputs import question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..simple_test import SimpleTest

TIDAL, COVERED_SAND = "sea", "sand under clay"
_TIDAL, _VERTICAL = is_one_of("water_system", TIDAL), is_one_of("vertical_elements", "yes")
_OUTCOMES = ("stbu_met", "stmi_met", "htkw_met", "stkwl_met", "foreshore_met", "objects_met", "revetments_met")
"""Each counts just where it is needed."""

# fmt: off
INPUTS = (
    question("harbour_dam", "A harbour dam lies before this section.", "havendam", "26", under_change=STAYS),
    question("reduces_loads", "The section was assessed with loads that the dam reduces.", "reduceert_belasting",
             "26.1", under_change=STAYS),
    Column("water_system", "Estuaries and lower rivers count as sea, upper rivers as lake.", "watersysteem",
           kind="choice", choices={TIDAL: ("estuary", "lower river", "zee", "benedenrivier"),
                                   "lake": ("upper river", "meer", "bovenrivier")},
           clause="26.2.1", under_change=STAYS, needed=ALWAYS),
    Column("core", "What the dam consists of.", "kern", kind="choice",
           choices={"sand": ("zand",), "clay": ("klei",), COVERED_SAND: ("zand met kleilaag",)}, clause="26.2.1",
           under_change=STAYS, needed=_TIDAL),
    question("vertical_elements", "The dam has a vertical face or a crown wall.", "verticale_elementen", "26.2.2",
             under_change=STAYS, needed=ALWAYS),
    question("stbu_met", "Both slopes meet STBU.", "stbu_voldoet", "26.2.1", under_change=WORKED_OUT, needed=_TIDAL),
    question("stmi_met", "Both slopes meet STMI.", "stmi_voldoet", "26.2.1", under_change=WORKED_OUT,
             needed=_TIDAL & is_one_of("core", COVERED_SAND)),
    question("foreshore_met", "The dam meets VLGA, VLAF and VLZV.", "voorland_voldoet", "26.2.1",
             under_change=WORKED_OUT, needed=ALWAYS),
    question("objects_met", "Its objects are negligible, or counted in the other tracks.", "objecten_voldoen",
             "26.2.1", under_change=WORKED_OUT, needed=ALWAYS),
    question("revetments_met", "Its revetments hold at every water level.", "bekleding_voldoet", "26.2.1",
             under_change=WORKED_OUT, needed=ALWAYS),
    question("htkw_met", "The bed behind its vertical elements meets HTKW.", "htkw_voldoet", "26.2.2",
             under_change=WORKED_OUT, needed=_VERTICAL),
    question("stkwl_met", "Those elements meet STKWl.", "stkwl_voldoet", "26.2.2", under_change=WORKED_OUT,
             needed=_VERTICAL),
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
    status, reason = np.full(len(cases), Status.PASS), texts(len(cases), "the dam meets all relevant tracks (26.2.3)")
    counts = {each.name: each.needed.holds(cases.values) for each in INPUTS if each.needed is not None}
    for name in _OUTCOMES:
        fails = counts[name] & (cases[name] == 0)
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

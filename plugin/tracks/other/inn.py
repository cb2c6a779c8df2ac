"""INN, technical innovation: chapter 27 of the regulation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import texts
from ...columns import AT_THE_NORM, STAYS, WORKED_OUT
from ...conditions import is_not
from ..cases import Cases, Outcomes, Status
from ..checks import Doubted
from ..common_inputs import question
from ..declaration import Calculation, Track
from ..doubts import Scope
from ..simple_test import SimpleTest

_RELEVANT = is_not("innovation", "no")

# fmt: off
CHECKLIST = (
    question("design_current", "The design follows today's safety requirement.", "filosofie_actueel", "27.1 E.1",
             under_change=WORKED_OUT),
    question("failure_defined", "The ultimate limit state has clear criteria.", "ugt_vastgelegd", "27.1 E.1",
             under_change=STAYS),
    question("building_tolerances", "Tolerances for building were set.", "toleranties_aanleg", "27.1 E.1",
             under_change=STAYS),
    question("use_tolerances", "Tolerances for use were set.", "toleranties_gebruik", "27.1 E.1", under_change=STAYS),
    question("built_as_designed", "It was built within them, or deviations were worked in.", "aanleg_conform",
             "27.1 E.1", under_change=STAYS),
    question("insights_hold", "No new insight is less favourable.", "inzichten_gelijk", "27.1 E.2",
             under_change=AT_THE_NORM),
    question("loads_hold", "Loads and other conditions are no worse than in the design.", "belastingen_gelijk",
             "27.1 E.3", under_change=WORKED_OUT),
    question("behaves_well", "The monitored behaviour is within its limits.", "goed_gedrag", "27.1 E.4",
             under_change=STAYS),
)
INPUTS = (
    question("innovation", "The section relies on a technical innovation.", "innovatie", "27", under_change=STAYS),
    *(replace(each, needed=_RELEVANT) for each in CHECKLIST),
    question("probability_analysis", "The design has an analysis of the failure probability.", "faalkansanalyse",
             "27.1 E.4", under_change=STAYS, needed=_RELEVANT),
)
# fmt: on
CHECKS = (
    Doubted(
        "there is said to be no innovation, but its checklist is answered",
        ("innovation",),
        lambda cases: (cases["innovation"] == 0) & np.any([cases.given(each.name) for each in CHECKLIST], axis=0),
        Scope.ANY,
    ),
)


def compute(cases: Cases) -> Outcomes:
    test, size = SimpleTest(cases), len(cases)
    test.step("27", "no innovation", cases["innovation"], cases["innovation"] == 0, Status.NOT_RELEVANT)
    met = np.sum([cases[each.name] == 1 for each in CHECKLIST], axis=0)
    answered = np.where(cases["probability_analysis"] == 0, met, np.nan)
    test.step(
        "27.1 E.4",
        "the design's own analysis still holds",
        answered,
        met == len(CHECKLIST),
        Status.NEGLIGIBLE,
        len(CHECKLIST),
    )
    reason = texts(size, "the design's analysis sets the category; enter that in results (27.1 E.4)")
    for each in reversed(CHECKLIST):  # so that the first 'no' is named
        reason[cases[each.name] == 0] = f"{each.name} is no, so a tailor-made test is needed ({each.clause})"
    return Outcomes(test.status, test.reason, np.full(size, Status.OPEN), np.full(size, np.nan), reason)


TRACK = Track(
    "INN",
    "Technical innovation",
    "Technische innovatie",
    chapter=27,
    group=4,
    generic_in_boi=False,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test's checklist. There is no detailed test.",
        scenario_clause="27.1",
        checks=CHECKS,
    ),
)

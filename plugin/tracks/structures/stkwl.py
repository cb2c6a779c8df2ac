"""STKWl, strength and stability of longitudinal structures: chapter 21, which has no detailed test."""

from __future__ import annotations

import numpy as np

from ...arrays import texts
from ...columns import STAYS, WORKED_OUT
from ...conditions import is_not
from ..cases import Cases, Outcomes, Status
from ..common_inputs import question
from ..declaration import Calculation, Track
from ..steps import Quantity, either

_NONE_IS_NO = is_not("designed_to_hwbp", "no") & is_not("loads_within_design", "no") & is_not("strength_retained", "no")
CONDITIONS_MET = Quantity("conditions met", "-", "n_met", ("c_design + c_loads + c_strength",))

# fmt: off
INPUTS = (
    question("designed_to_hwbp", "It was designed by the rules of the HWBP, or their equal.", "ontwerp_hwbp", "21.1",
             under_change=WORKED_OUT, needed=_NONE_IS_NO, symbol="c_design"),
    question("loads_within_design", "The hydraulic loads are no greater than those of the design.",
             "belasting_niet_groter", "21.1", under_change=WORKED_OUT, needed=_NONE_IS_NO, symbol="c_loads"),
    question("strength_retained", "It has lost no strength since the design.", "sterkte_behouden", "21.1",
             under_change=STAYS, needed=_NONE_IS_NO, symbol="c_strength"),
)
# fmt: on


def compute(cases: Cases) -> Outcomes:
    answers = np.array([cases[column.name] for column in INPUTS])
    met = (answers == 1).sum(axis=0)
    negligible = met == len(INPUTS)
    outcome = either(negligible, Status.NEGLIGIBLE.label, "tailor-made test")
    cases.steps.record("21.1", CONDITIONS_MET, met, limit=len(INPUTS), outcome=outcome)
    return Outcomes(
        simple=np.where(negligible, Status.NEGLIGIBLE, Status.OPEN),
        simple_reason=texts(len(cases), "a recent design whose loads and strength still hold (21.1)"),
        detailed=np.full(len(cases), Status.OPEN),
        probability=np.full(len(cases), np.nan),
        detailed_reason=texts(len(cases), "the simple test does not settle it; enter a tailor-made result (21.2)"),
    )


TRACK = Track(
    "STKWl",
    "Strength and stability of longitudinal structures",
    "Sterkte en stabiliteit langsconstructies",
    chapter=21,
    group=4,
    generic_in_boi=False,
    calculation=Calculation(
        INPUTS,
        compute,
        "The simple test. Where it does not settle the matter, a tailor-made test must.",
        "21.1",
        quantities=(CONDITIONS_MET,),
    ),
)

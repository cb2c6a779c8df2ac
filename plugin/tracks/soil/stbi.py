"""STBI, inner slope stability: the detailed test of chapter 5, from safety factors computed elsewhere."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, texts
from ...columns import Column, Range, positive
from ...reliability.indices import probability_of
from ..cases import Cases, Outcomes, Status
from ..common_inputs import question
from ..declaration import Calculation, Track
from ..length_effect import LengthEffect
from ..steps import either

# fmt: off
INPUTS = (
    Column("safety_factor", "Stability factor from a slip-surface analysis with design shear strengths.",
           "stabiliteitsfactor", ("sf", "veiligheidsfactor"), unit="-", valid=positive(10), required=True,
           unit_slips={"a percentage": 0.01}, clause="eq. 5.2"),
    Column("model_factor", "Model factor of that analysis. The default is Riskeer's, for LiftVan.", "modelfactor",
           unit="-", valid=Range(1, 2), default=1.06, clause="eq. 5.2"),
    question("structural_elements", "Stability relies on anchors, nails, sheet piles or strengthened soil.",
             "constructieve_elementen", "5.2 G.1"),
)
# fmt: on


def stability_beta(safety_factor: Floats, model_factor: Floats) -> Floats:
    """Reliability index per year that belongs to a stability factor, eq. 5.2."""
    return (safety_factor / model_factor - 0.41) / 0.15


def compute(cases: Cases) -> Outcomes:
    elements = cases["structural_elements"]
    reinforced = elements == 1
    outcome = either(reinforced, Status.NOT_RELEVANT.label, "go on")
    cases.steps.record("5.2 G.1", "structural elements", elements, "-", outcome=outcome, where=~np.isnan(elements))
    cases.need("safety_factor", where=~reinforced)
    done = cases.unobstructed() & ~reinforced
    beta = stability_beta(cases["safety_factor"], cases["model_factor"])
    probability = probability_of(beta)
    cases.steps.record("eq. 5.2", "scenario reliability index", beta, "-", where=done)
    cases.steps.record("eq. 5.2", "scenario probability", probability, "1/year", where=done)
    return Outcomes(
        simple=np.full(len(beta), Status.OPEN),
        simple_reason=texts(len(beta)),
        detailed=np.where(reinforced, Status.NOT_RELEVANT, Status.PROBABILITY),
        probability=probability,
        detailed_reason=either(
            reinforced, "structural elements, to be assessed under STKWp, STKWl or INN (5.2 G.1)", "given safety factor"
        ),
    )


TRACK = Track(
    "STBI",
    "Inner slope stability",
    "Macrostabiliteit binnenwaarts",
    chapter=5,
    group=2,
    omega=0.04,
    length_effect=LengthEffect("sensitive length", "eq. 5.4", a=0.033, b=50.0),  # a and b as in Riskeer
    calculation=Calculation(
        INPUTS,
        compute,
        "The detailed test, from given safety factors, weighted over subsoil scenarios.",
        scenario_clause="eq. 5.3",
    ),
)

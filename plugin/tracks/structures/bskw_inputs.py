"""The inputs of BSKW, and when each is needed."""

from __future__ import annotations

from dataclasses import replace

from ...columns import DOWN, STAYS, UP, Column, Range
from ...conditions import ALWAYS, Blank, Given, Named, NotZero, When, is_one_of, without
from ...models.constants import DAYS_PER_YEAR
from ..common_inputs import EXPOSURE, question
from . import inputs
from .inputs import CULVERT, INLET, LOCK, LOW_SILL, OUTLET, PROBABILITY, PUMPING_STATION, WALL

BY_QUESTIONS = {
    LOW_SILL: is_one_of("inner_contact", "yes") & is_one_of("submerged", "no"),
    CULVERT: is_one_of("inner_contact", "yes") & is_one_of("submerged", "yes"),
    WALL: is_one_of("inner_contact", "no"),
}
"""The two questions of the course 'Betrouwbaarheid sluiting' (2016), which table 9 of the manual follows."""
_MODELS: dict[str, When] = {
    model: Named(f"inflow_model is {model}", is_one_of("inflow_model", model) | (Blank("inflow_model") & answers))
    for model, answers in BY_QUESTIONS.items()
}
_UNDECIDED = without("inner_contact", "submerged") | (is_one_of("inner_contact", "yes") & without("submerged"))

_BY_USE = Given("openings_per_year")
_IN_USE = NotZero("openings_per_year") & (NotZero("open_days") | NotZero("repair_days"))
_OPENS = Named(
    "it is open at times", NotZero("open_factor") & (Given("open_factor") | Blank("openings_per_year") | _IN_USE)
)
_FLOWS = _OPENS & Blank("critical_level")
_OPENING = inputs.opening(_FLOWS, _UNDECIDED, _MODELS)
_OPENING["pipe_diameter"] = replace(_OPENING["pipe_diameter"], applies=ALWAYS)  # the simple test reads it too


def _type_is(*kinds: str) -> When:
    return is_one_of("structure_type", *kinds)


# fmt: off
INPUTS = (
    inputs.part_name("opening", "Name of the opening, where a structure has unlike ones.", "doorstroomopening"),
    inputs.STRUCTURE_TYPE,
    question("demountable", "It is a system of demountable defences.", "demontabel", "18.1 E.1", under_change=STAYS),
    question("risk_analysis", "There is an up-to-date risk analysis.", "risicoanalyse", "18.1 E.2", under_change=STAYS),
    question("two_coupled_gates", "A pumping station has two high-water gates, coupled to the pumps.",
             "twee_gekoppelde_keermiddelen", "18.1 E.3", under_change=STAYS,
             of_structure=True, applies=_type_is(PUMPING_STATION)),
    question("single_pipe", "One pipe only runs through the defence.", "een_leiding", "18.1 E.3", under_change=STAYS,
             of_structure=True, applies=_type_is(PUMPING_STATION, INLET, OUTLET)),
    question("intake_outside_zone", "A pumping station's inner intake lies outside the defence's zone of influence.",
             "instroomhoofd_buiten_invloedszone", "18.1 E.3", under_change=STAYS,
             of_structure=True, applies=_type_is(PUMPING_STATION)),
    question("equal_heights", "A lock's two heads and its chamber retain the same height.", "gelijke_hoogte",
             "18.1 E.3", under_change=STAYS, of_structure=True, applies=_type_is(LOCK)),
    question("always_one_shut", "A lock always has one set of gates shut.", "altijd_gesloten", "18.1 E.3",
             under_change=STAYS, of_structure=True, applies=_type_is(LOCK)),
    question("ends_in_manhole", "An outlet ends outside that zone, in a manhole that reaches ground level.",
             "inspectieput", "18.1 E.3", under_change=STAYS, of_structure=True, applies=_type_is(OUTLET)),
    Column("open_factor", "P_open: the chance to be open when high water comes; it may exceed 1. Blank: from the next"
           " three.", "kans_op_open_staan", ("p_open",), kind="probability", unit="-", valid=Range(0, 1000),
           clause="manual 3.5.1", under_change=STAYS,
           needed=without("openings_per_year", "open_days", "repair_days"), helps=DOWN,
           symbol="P_open", formulas=(f"n_open * (T_open + T_repair) / {DAYS_PER_YEAR}",)),
    Column("openings_per_year", "How often it opens.", "openingen_per_jaar", unit="1/year", valid=Range(0, 1e5),
           clause="manual 3.5.1", under_change=STAYS, applies=Blank("open_factor"), symbol="n_open"),
    Column("open_days", "How long it then stays open; 0 while pumps keep the water out.", "duur_open", unit="day",
           valid=Range(0, 366), clause="manual 3.5.1", under_change=STAYS, needed=_BY_USE, symbol="T_open"),
    Column("repair_days", "From a failed closure until it is shut by any means.", "reparatietijd", unit="day",
           valid=Range(0, 366), clause="manual 3.5.1", under_change=STAYS, needed=_BY_USE, symbol="T_repair"),
    *inputs.per_part(
        Column("non_closure", "P_ns: that one opening's own gates fail to close, per demand.", "kans_niet_sluiten",
               ("p_ns",), kind="probability", unit="-", valid=PROBABILITY, clause="manual 3.5.2", under_change=STAYS,
               needed=_OPENS & without("non_closure_tree", "components"), helps=DOWN, symbol="P_ns"),
        Column("non_closure_tree", "In its place, a fault tree such as: flap and (slide or power).", "foutenboom",
               kind="text", clause="manual 3.5.2", under_change=STAYS, applies=_OPENS & Blank("non_closure")),
        Column("identical_openings", "Openings like this one, each with gates of its own.", "aantal_openingen",
               unit="-", valid=Range(1, 100), default=1.0, clause="manual 3.5.3", under_change=STAYS, applies=_OPENS),
    ),
    Column("components", "Those trees' components, such as: flap = 1e-4; slide = 1e-2; power = 1e-3.", "onderdelen",
           kind="text", clause="manual 3.5.2", under_change=STAYS, needed=_OPENS & Given("non_closure_tree")),
    Column("shared_non_closure", "That a gate in front of all openings fails to close; 1 without one.",
           "kans_gezamenlijk_keermiddel", kind="probability", unit="-", valid=PROBABILITY, default=1.0,
           clause="manual 3.5.2", under_change=STAYS, applies=_OPENS, helps=DOWN, symbol="P_shared"),
    replace(inputs.REPAIR, applies=_OPENS, helps=DOWN),
    replace(inputs.CRITICAL_LEVEL, applies=_OPENS, helps=UP),
    *inputs.per_part(
        *_OPENING.values(),
        replace(inputs.CREST, description="Crest of a vertical wall when not closed.", clause="manual 3.3.7.5",
                needed=_FLOWS & _MODELS[WALL], helps=UP),
    ),
    replace(inputs.INNER_LEVEL, applies=_FLOWS),
    *inputs.hinterland(_FLOWS),
    replace(inputs.INFLOW_SHARE, applies=_FLOWS),
    *EXPOSURE,
)
# fmt: on

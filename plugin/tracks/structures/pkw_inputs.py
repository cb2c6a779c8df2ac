"""The inputs of PKW, and the rules that need each."""

from __future__ import annotations

from dataclasses import replace

from ...columns import AT_THE_NORM, STAYS, UP, WORKED_OUT, Column, Range
from ...conditions import ALWAYS, NotZero, When, is_not, is_one_of, without
from ...models import seepage
from ..common_inputs import WATER_LEVEL, level, question
from ..soil import stph
from . import inputs
from .pkw_checks import AROUND, BLIGH, FRAGMENTS, HEAVE, LANE, SELLMEIJER, UNDER, UPLIFT


def _for(*rules: str) -> When:
    return is_one_of("rule", *rules)


LENGTH = Range(0, 2000)
_DUTCH_SOILS = ("silt", "zeer fijn zand", "matig fijn zand", "matig grof zand", "zeer grof zand", "fijn grind",
                "matig grof grind", "zeer grof grind")  # fmt: skip
_SOIL_INPUTS = {
    "aquifer_thickness": ("D", _for(FRAGMENTS, SELLMEIJER)),
    "permeability": ("k", _for(SELLMEIJER)),
    "d70": ("d_70", _for(SELLMEIJER)),
    "cover_thickness": ("d", _for(UPLIFT)),
    "cover_weight": ("γ_sat", _for(UPLIFT)),
}
_NO_FACTOR = (_for(LANE, BLIGH) & without("soil")) | (
    _for(BLIGH) & is_one_of("soil", *(soil for soil in seepage.LANE_FACTORS if soil not in seepage.BLIGH_FACTORS))
)
_ALONG_FLOOR = is_not("route", AROUND) & (
    _for(BLIGH, SELLMEIJER, FRAGMENTS) | (_for(LANE) & NotZero("horizontal_length"))
)
RULES = {LANE: "manual eq. 68", BLIGH: "manual eq. 72", HEAVE: "manual eq. 70", FRAGMENTS: "manual 5.2.4",
         SELLMEIJER: "manual 5.5", UPLIFT: "manual eq. 71"}  # fmt: skip

# fmt: off
INPUTS = (
    inputs.part_name("path", "Name of the seepage path, where there are several. All must pass.", "kwelweg"),
    inputs.part_name("layer", "Name of the soil layer, where a path after Lane crosses several.", "grondlaag"),
    question("exit_filter", "The water leaves through a filter that meets the filter rules and is in good condition.",
             "filter", "19.1 E.1", under_change=STAYS),
    Column("screened_pipe", "Diameter, where the crossing is one pipe with a seepage screen.", "leiding_met_kwelscherm",
           unit="m", valid=Range(0.05, 10), unit_slips={"mm": 0.001}, clause="19.1 E.1", under_change=STAYS),
    question("enclosed_by_clay", "At least 1 m of clay or peat encloses structure and screens, with no way in or out.",
             "omsloten_door_klei", "19.1 E.2", under_change=STAYS),
    question("on_piles", "It is founded on piles, so that a gap may form under its floor.", "op_palen", "19.1 E.2",
             under_change=STAYS, needed=_ALONG_FLOOR, applies=ALWAYS),
    question("working_screen", "It has a seepage screen that works. With no, screens count for nothing.",
             "functionerend_kwelscherm", "19.1 E.2", under_change=STAYS,
             doubted_if_blank=True),
    question("sand_meets_stph", "The sand layers below it meet the requirement of STPH.", "zandlagen_voldoen",
             "19.1 E.2", under_change=WORKED_OUT, applies=is_one_of("enclosed_by_clay", "yes")),
    question("no_outflanking", "Seepage around it is ruled out, by a sand core or an inner filter.",
             "geen_achterloopsheid", "19.1 E.2", under_change=STAYS, asked_first=True),
    Column("longest_screen", "Length of the longest seepage screen.", "langste_kwelscherm", unit="m",
           valid=Range(0, 60), clause="19.1 E.2", under_change=STAYS),
    replace(WATER_LEVEL, required=False, clause="manual 5.1.4", needed=ALWAYS, helps=None, symbol="h"),
    level("inner_level", "A cautious, low inner water level during high water.", "binnenwaterstand", None,
                 "manual 5.1.5", under_change=STAYS, needed=ALWAYS, symbol="h_in"),
    *inputs.per_part(
        Column("route", "Whether the path runs under or around the structure. Both need a path.", "ligging",
               kind="choice", choices={UNDER: ("onder", "onderloopsheid"), AROUND: ("achter", "achterloopsheid")},
               clause="19.2", under_change=STAYS, needed=ALWAYS),
        Column("rule", "The rule for this path. Bligh and Sellmeijer serve horizontal paths only.", "rekenregel",
               kind="choice", choices={name: {FRAGMENTS: ("fragmenten",), UPLIFT: ("opbarsten",)}.get(name, ())
                                       for name in RULES}, clause="19.2", under_change=STAYS, needed=ALWAYS),
        Column("vertical_length", "Length of the parts steeper than 45 degrees.", "verticale_kwelweg", unit="m",
               valid=LENGTH, clause="manual 5.1.2", under_change=STAYS, needed=_for(LANE), helps=UP, symbol="L_v"),
        Column("horizontal_length", "Length of the other parts.", "horizontale_kwelweg", unit="m", valid=LENGTH,
               clause="manual 5.1.1", under_change=STAYS, needed=_for(LANE, BLIGH, SELLMEIJER), helps=UP, symbol="L_h"),
        Column("soil", "Gives the creep factor.", "grondsoort", kind="choice", clause="manual tables 17, 18",
               choices={name: (dutch,) for name, dutch in zip(seepage.LANE_FACTORS, _DUTCH_SOILS)}, under_change=STAYS,
               applies=_for(LANE, BLIGH, SELLMEIJER)),
        Column("creep_factor", "Lane's or Bligh's. Blank: from soil.", "creepfactor", unit="-", valid=Range(3, 18),
               clause="manual tables 17, 18", under_change=STAYS,
               needed=_NO_FACTOR, applies=_for(LANE, BLIGH), symbol="C"),
        Column("exit_screen", "From the toe of the last screen to the top of the bed.", "lengte_kwelscherm", unit="m",
               valid=Range(0, 60), clause="manual 5.2.3", under_change=STAYS,
               needed=_for(HEAVE), helps=UP, symbol="d_screen"),
        level("exit_head", "Head at the norm: at that toe for heave, under the cover for uplift.", "stijghoogte",
                     None, "manual 5.2.1", under_change=WORKED_OUT, needed=_for(HEAVE, UPLIFT), symbol="φ_exit"),
        Column("screens", "For fragments: screen lengths and the distances between them in turn, from the outside in,"
               " such as: 10; 20; 8.", "kwelschermen", kind="text", clause="manual 5.2.4", under_change=STAYS,
               needed=_for(FRAGMENTS)),
        Column("floor_before", "For fragments: length of floor before the first screen.", "vloer_voor_scherm", unit="m",
               valid=LENGTH, default=0.0, clause="manual 5.2.4", under_change=STAYS, applies=_for(FRAGMENTS)),
        *(replace(each, required=False, instead=(), spread=None, applies=None, helps=None, formulas=(),
                  symbol=_SOIL_INPUTS[each.name][0], needed=_SOIL_INPUTS[each.name][1])
          for each in stph.INPUTS if each.name in _SOIL_INPUTS),
        Column("required_factor", "For Sellmeijer and uplift: safety factor times schematisation factor.",
               "vereiste_factor", unit="-", valid=Range(1, 5), clause="manual 5.3.6", under_change=AT_THE_NORM,
               needed=_for(SELLMEIJER, UPLIFT), symbol="γ"),
    ),
)
# fmt: on

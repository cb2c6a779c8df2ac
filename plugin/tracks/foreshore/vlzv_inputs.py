"""The inputs of VLZV, and their checks. 'Report' is Deltares' 1220078-008."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Flags
from ...columns import RISES, STAYS, Column, Level, Range, positive
from ...conditions import ALWAYS, Above, Blank, Given, NotAbove, is_not
from ..cases import Cases
from ..checks import Doubted, RuledOut
from ..common_inputs import OUTER_SLOPE, level, question
from ..doubts import Scope
from ..surroundings import STEEP_HEIGHT
from . import channel, contradictions

STEEP = 4.0  # 1:n, step E.2
_GRAINS = {"µm": 1e-6, "mm": 1e-3}

_BARE = is_not("fully_protected", "yes")
# Step E.1 is all that can clear a steep slope. A flatter one goes on to step E.3 and the detailed test.
_IS_STEEP = Given("steepest_slope") & NotAbove("steepest_slope", STEEP)
_GOES_ON = (Blank("steepest_slope") | Above("steepest_slope", STEEP)) & is_not("made_ground", "yes")
_FICTIVE = _GOES_ON & Blank("calculation_height")
_FOR_HEIGHTS = _BARE & (Blank("calculation_height") | Blank("slope_height"))
_NEEDED = {"years_ahead": _IS_STEEP, "toe_distance": _FICTIVE}

# With low water between edge and bottom, above the edge, and below the bottom.
_CHANNEL_HEIGHTS = ("h_low-z_bottom+2*(z_edge-h_low)", "z_edge-z_bottom", "2*(z_edge-z_bottom)")
_CALCULATION_HEIGHTS = channel.from_the_edge(
    *(each + "+2*H_dike*n_c/(n+max({edge}-x_toe,0)/(2*H_dike))" for each in _CHANNEL_HEIGHTS)
)

# fmt: off
INPUTS = (
    *(replace(each, needed=_NEEDED.get(each.name, each.needed))
      for each in channel.slope_inputs("24.1", limit_needed=ALWAYS, shape_needed=ALWAYS, applies=_BARE)),
    question("fully_protected", "The whole slope is protected.", "volledig_bestort", "24.1 E.1", under_change=STAYS),
    # A higher mean level deepens the channel, and so widens the signal profile.
    level("mean_level", "Mean water level.", "gemiddelde_waterstand", None, "24.1 E.1", under_change=RISES,
          needed=_IS_STEEP, applies=_BARE, symbol="h_mean"),
    question("made_ground", "The foreshore is man-made sand or silt, and not compacted.", "kunstmatige_vooroever",
             "report 1c", under_change=STAYS,
             doubted_if_blank=True, applies=_BARE),
    level("low_level", "Extreme low water.", "laagwater", None, "report 3.3.1", under_change=STAYS, needed=_FICTIVE,
          applies=_FOR_HEIGHTS, symbol="h_low", drawn_as=Level.LOW_WATER),
    Column("dike_height", "Above the foreshore. Blank: from the profile.", "dijkhoogte", unit="m", valid=positive(30),
           clause="report 3.3.1", under_change=STAYS, needed=_FICTIVE, applies=_FOR_HEIGHTS, symbol="H_dike"),
    replace(OUTER_SLOPE, clause="report 3.3.1", needed=_FICTIVE, applies=_FOR_HEIGHTS),
    Column("calculation_height", "H_R of the fictive channel. Blank: computed.", "rekenhoogte", unit="m",
           valid=positive(200), clause="report 3.3.1", under_change=STAYS, applies=_BARE, symbol="H_R",
           formulas=_CALCULATION_HEIGHTS),
    Column("slope_height", "H in eq. 2.1. Blank: the fictive height of channel and dike together, as printed.",
           "taludhoogte", unit="m", valid=positive(200), clause="report 3.3.1", under_change=STAYS, applies=_BARE,
           symbol="H", formulas=tuple(each + "+2*H_dike" for each in _CHANNEL_HEIGHTS)),
    Column("d50", "Mean median grain size of the sand and silt in the slope.", unit="m", valid=Range(1e-5, 0.005),
           unit_slips=_GRAINS, clause="24.1 E.3", under_change=STAYS, needed=_GOES_ON, applies=_BARE, symbol="d_50"),
    Column("d15", "The same for the size that 15% stays below.", unit="m", valid=Range(1e-6, 0.005),
           unit_slips=_GRAINS, clause="24.1 E.3", under_change=STAYS, applies=_BARE, symbol="d_15"),
    Column("state_parameter", "Mean ψ of the loosest 5 m.", "toestandsparameter", ("psi",), unit="-",
           valid=Range(-0.4, 0.2), clause="report eq. 2.1", under_change=STAYS, needed=_GOES_ON, applies=_BARE,
           symbol="ψ"),
    Column("cohesive_layers", "How many layers of clay or peat of 0.5 to 5 m there are.", "stoorlagen", kind="choice",
           choices={"hardly any": ("vrijwel geen",), "some": ("beperkt",), "many": ("veel",)}, clause="report eq. 2.1",
           under_change=STAYS, needed=_GOES_ON, applies=_BARE),
)


def _partly_protected(cases: Cases) -> Flags:
    """What starts at the toe and what starts at the bottom do not meet."""
    edge, top, bottom, slope = (cases[name] for name in channel.SHAPE)
    end, from_below = cases["protection_end"], cases["protection_top"]
    bare = np.fmin(top, top - (end - edge) / slope) - np.fmax(bottom, from_below)
    return (cases.given("protection_end") | cases.given("protection_top")) & (bare > 1)


def _below_depth(name: str) -> Doubted:
    return Doubted("the fictive channel is less deep than the real one", (name, "edge_level", "bottom_level"),
                   lambda cases: cases[name] < 0.9 * (cases["edge_level"] - cases["bottom_level"]))


CHECKS = (
    *contradictions.OF_SLOPES,
    RuledOut("d15", "is above d50, which cannot be", lambda cases: cases["d15"] > cases["d50"]),
    RuledOut("low_level", "is above mean_level", lambda cases: cases["low_level"] > cases["mean_level"]),
    contradictions.below_the_crest("mean_level"),
    contradictions.FarFromMap("dike_height", "dike_height", below=1, share=0.25),
    contradictions.FarFromMap("outer_slope", "outer_slope", above=1, share=0.5),
    Doubted("fully_protected is yes, but the protection covers part of the slope",
            ("protection_end", "protection_top", *channel.SHAPE),
            lambda cases: (cases["fully_protected"] == 1) & _partly_protected(cases)),
    Doubted("the channel's bottom lies above mean water", ("bottom_level", "mean_level"),
            lambda cases: (cases["bottom_level"] > cases["mean_level"])
            & (cases["edge_level"] - cases["bottom_level"] >= STEEP_HEIGHT)),
    *map(_below_depth, ("calculation_height", "slope_height")),
    Doubted("the grains are unusually coarse beside the fine ones", ("d50", "d15"),
            lambda cases: (cases["d50"] > 1e-3) & (cases["d50"] > 8 * cases["d15"])),
    Doubted("the loosest sand is unusually dense", ("state_parameter",),
            lambda cases: cases["state_parameter"] < -0.25, Scope.DETAILED),
)
# fmt: on

"""One slip in a failing case gives no silent pass, unless no check could know it from right input."""

import pytest
from failing_cases import CASES, PASSING, copies
from slips import survivors

from dijktoets.plugin.tracks.registry import TRACKS

PIPING = "cover_thickness*10 seepage_length*10 aquifer_thickness<>cover_thickness"

# By reason and case. `x*10` is scaled, `-x` negated, `x=c` another choice, and `x<>y` swapped. No blank survives.
SURVIVORS = {
    "The answer is the outcome of a test done elsewhere, and the study holds none of its figures.": {
        "STMI": "-equilibrium_met",
        "GABI": "-cover_stable",
        "ZST answered": "-ztg_met",
        "STKWl": "-loads_within_design",
        "NWOkl": "-detailed_nen_met",
        "HAV": "-htkw_met -reduces_loads",
        "INN": "-behaves_well",
    },
    "The answer says how a thing was built or is kept, which neither loads nor profiles show.": {
        "AWO": "-permeable",
        "GABU": "-on_clay_core",
        "PKW": "-exit_filter",
        "VLZV": "-fully_protected",
        "VLZV computed reach": "-fully_protected",
        "NWObo": "-pruned",
        "NWOkl": "-drilled",
        "NWOoc": "size=small",
    },
    "Such subsoil or groundwater occurs, and the row is the only source for it.": {
        "STPH": PIPING,
        "STPH probabilistic": PIPING,
        "AWO": "groundwater_level/10 groundwater_level/1000 lower_level<>groundwater_level",
        "PKW": "soil=medium_coarse_gravel soil=very_coarse_gravel",
    },
    "Real structures and revetments have that size or strength.": {
        "AWO": "lower_level*10",
        "AGK": "thickness<>tidal_amplitude",
        "ZST": "thickness<>tidal_amplitude",
        "PKW": "horizontal_length*10 vertical_length*10",
        "PKW by Sellmeijer": "horizontal_length*10",
        "STKWp": "strength*10",
        "NWOoc": "depth/1000",
    },
    "The value comes from an analysis done elsewhere, which could have given it.": {
        "STBU computed": "low_level*10",
        "VLGA": "erosion_width/10",
        "VLAF": "steepest_slope<>safety_factor",
        "VLZV computed reach": "mobility/10 mobility/1000",
    },
}
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def test_every_track_has_a_case_and_every_listed_case_exists():
    assert {case.track for case in CASES} == {track.code for track in TRACKS}
    assert {name for listed in SURVIVORS.values() for name in listed} <= {case.name for case in CASES}


@each_case
def test_the_case_fails_on_its_merits_without_a_doubt(case):
    (verdict,) = copies(case, [case.row]).fillna({"doubt": ""}).itertuples()
    assert (verdict.category in PASSING, verdict.doubt) == (False, "")
    if verdict.category in ("VIIv", "NGO"):
        assert any(words in verdict.reason for words in ("tailor-made", "can lower the crest", "1 of 1 objects"))
        assert "is blank" not in verdict.reason and "not known" not in verdict.reason


@each_case
def test_only_the_listed_slips_pass_without_a_doubt(case):
    assert survivors(case) == {slip for listed in SURVIVORS.values() for slip in listed.get(case.name, "").split()}

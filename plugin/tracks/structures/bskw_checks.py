"""The checks on the inputs of BSKW."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, is_in
from ...models.inflow import pipe_area
from ..cases import Cases
from ..checks import Doubted, InputCheck, RuledOut
from ..doubts import Scope
from . import plausible
from .inputs import CUT, GUARD_LOCK, INLET, LOCK, OUTLET, PUMPING_STATION, WALL

SMALL_PIPE, PUMP_PIPE = 0.5, 1.0  # m, 18.1 E.3
WIDEST_CUT, WIDEST_PIPE = 20.0, 1.0  # m that simple means can shut, manual 3.6.1
DAYS_IN_LEAP_YEAR = 366


def _never_open(cases: Cases) -> Flags:
    by_use = cases["openings_per_year"] * (cases["open_days"] + cases["repair_days"])
    return (cases["open_factor"] == 0) | (by_use == 0)


def _larger_than_its_pipe(cases: Cases) -> Flags:
    diameter = cases["pipe_diameter"]
    counts = ((cases["single_pipe"] == 1) & (diameter <= SMALL_PIPE)) | (
        (cases["intake_outside_zone"] == 1) & (diameter <= PUMP_PIPE)
    )
    too_large = (cases["flow_area"] > plausible.AREA_TOLERANCE * pipe_area(diameter)) | (
        cases["width"] > plausible.AREA_TOLERANCE * diameter
    )
    return counts & too_large


def _shut_yet_open(cases: Cases) -> Flags:
    shut = (cases["structure_type"] == LOCK) & (cases["equal_heights"] == 1) & (cases["always_one_shut"] == 1)
    return cases.is_lead & shut & (np.fmax(cases["open_factor"], cases["openings_per_year"] * cases["open_days"]) > 0)


def _too_large_to_repair(cases: Cases) -> Flags:
    wide_cut = (cases["structure_type"] == CUT) & (cases["width"] > WIDEST_CUT)
    return (cases["repair_failure"] < 1) & (wide_cut | (cases["pipe_diameter"] > WIDEST_PIPE))


# fmt: off
CHECKS: tuple[InputCheck, ...] = (
    *plausible.HINTERLAND,
    *plausible.OPENING,
    RuledOut("open_days", "times openings_per_year is more than a year",
             lambda c: c.is_lead & (c["openings_per_year"] * c["open_days"] > DAYS_IN_LEAP_YEAR)),
    Doubted("it counts as never open, though a structure of this type opens to do its work",
            ("structure_type", "open_factor", "openings_per_year"),
            lambda c: c.is_lead & _never_open(c)
            & is_in(c["structure_type"], (CUT, GUARD_LOCK, PUMPING_STATION, INLET, OUTLET)), Scope.DETAILED),
    Doubted("it counts as never open, though it has a chance of not closing", ("open_factor", "non_closure"),
            lambda c: _never_open(c) & (c["structure_type"] == "") & (c["non_closure"] > 0), Scope.DETAILED),
    Doubted("a failed closure takes no time to mend; the manual has half a day to two days", ("repair_days",),
            lambda c: c.is_lead & (c["openings_per_year"] > 0) & (c["repair_days"] == 0), Scope.DETAILED),
    Doubted("these gates never fail to close", ("non_closure",),
            lambda c: ~_never_open(c) & (c["non_closure"] == 0) & c.in_whole(c["non_closure"] != 0), Scope.DETAILED),
    Doubted("a repair is counted on, though the opening is too large to shut by simple means",
            ("repair_failure", "width", "pipe_diameter"), _too_large_to_repair, Scope.DETAILED),
    Doubted("the opening is larger than the pipe that the simple test counts on",
            ("pipe_diameter", "flow_area", "width"), _larger_than_its_pipe),
    Doubted("always_one_shut is yes, but the lock is open at times", ("open_factor", "openings_per_year", "open_days"),
            _shut_yet_open),
    Doubted("a vertical wall is chosen, though inner and outer water touch", ("crest_level", "inner_level"),
            lambda c: (c["inflow_model"] == WALL) & ((c["inner_contact"] == 1) | (c["inner_level"] > c["crest_level"])),
            Scope.DETAILED),
)
# fmt: on

"""Checks on the inputs that the probabilistic tracks on structures share.

Limits that name no clause are checks on plausibility. They give a doubt, never a refusal.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, is_in
from ...models.inflow import pipe_area
from ..cases import Cases
from ..checks import Doubted, InputCheck, RuledOut
from ..doubts import Scope
from .inputs import CULVERT, GUARD_LOCK, LOCK

LEAST_COLLAPSE = 0.01  # manual 2.3.1
SHORTEST_STORM = 2.0  # h
LOWEST_COEFFICIENT = 0.2
WIDEST_JET, NARROW_BED = 8.0, 5.0  # times the width; m
AREA_TOLERANCE = 1.25
DRY_SILL = 0.3  # m above the inner level


def _floods(cases: Cases) -> Flags:
    """The leads of the wholes whose inflow is computed."""
    return cases.is_lead & ~cases.given("critical_level") if "critical_level" in cases.values else cases.is_lead


def _bed_too_wide(cases: Cases) -> Flags:
    width = cases["width"] * cases.values.get("identical_openings", 1)
    if "component" not in cases.values:  # the components of STKWp share one width
        width = np.bincount(cases.lead_row, width, len(cases))
    by_width = ~cases.in_whole(cases["inflow_model"] == CULVERT) if "inflow_model" in cases.values else True
    return _floods(cases) & by_width & (cases["bed_width"] > np.maximum(WIDEST_JET * width, NARROW_BED))


def _dry_sill(cases: Cases) -> Flags:
    wet = is_in(cases["structure_type"], (LOCK, GUARD_LOCK)) | (cases["submerged"] == 1)
    if "inner_contact" in cases.values:
        wet |= cases["inner_contact"] == 1
    return own_opening(cases) & wet & (cases["sill_level"] > cases["inner_level"] + DRY_SILL)


def own_opening(cases: Cases) -> Flags:
    """BSKW has an opening per row; the components of STKWp share one."""
    return cases.is_lead | ("opening" in cases.values)


# fmt: off
HINTERLAND: tuple[InputCheck, ...] = (
    RuledOut("collapse_probability", "is below 0.01, the lowest that the manual allows (manual 2.3.1)",
             lambda c: c.is_lead & (c["collapse_probability"] < LEAST_COLLAPSE)),
    Doubted("the regulation's detailed test takes a collapse after erosion as certain", ("collapse_probability",),
            lambda c: _floods(c) & (c["collapse_probability"] < 1), Scope.DETAILED),
    Doubted("the peak is far shorter than the manual's 6 hours for a storm", ("storm_duration",),
            lambda c: _floods(c) & (c["storm_duration"] < SHORTEST_STORM), Scope.DETAILED),
    Doubted("the flow is far wider at the bed protection than in the structure", ("bed_width", "width"),
            _bed_too_wide, Scope.DETAILED),
)
OPENING: tuple[InputCheck, ...] = (
    Doubted("the flow area is smaller than the pipe", ("flow_area", "pipe_diameter"),
            lambda c: own_opening(c) & (c["flow_area"] * AREA_TOLERANCE < pipe_area(c["pipe_diameter"])),
            Scope.DETAILED),
    Doubted("the discharge coefficient is far below the manual's 1.0", ("discharge_coefficient",),
            lambda c: own_opening(c) & (c["discharge_coefficient"] < LOWEST_COEFFICIENT), Scope.DETAILED),
    Doubted("a drowned culvert is chosen, though submerged is no", (),
            lambda c: own_opening(c) & (c["inflow_model"] == CULVERT) & (c["submerged"] == 0), Scope.DETAILED),
    Doubted("the sill lies above the inner water, though this opening has water in it", ("sill_level", "inner_level"),
            _dry_sill, Scope.DETAILED),
)
# fmt: on

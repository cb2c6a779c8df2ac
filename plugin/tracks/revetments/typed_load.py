"""One load that a row gives in place of the exceedance line, and what may contradict it."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats
from ...models.constants import GRAVITY
from ..cases import Cases
from ..checks import Doubted
from ..doubts import Scope
from ..shown_loads import doubt_against_loads, doubt_wave_height, far_lower, level_shown
from ..wave_attack import stops_short

TYPED = ("design_level", "design_wave_height", "design_wave_period")
_LEVEL_BELOW, _LEVEL_ABOVE, _PERIOD_FACTOR, _STEEPEST_WAVES = 0.3, 1.0, 1.5, 0.1  # tolerances, ours


def beside_short_loads(*names: str) -> Doubted:
    """`names` are the inputs that can give a pass without the loads at the norm."""

    def where(cases: Cases) -> Flags:
        return stops_short(cases, np.any([cases.typed(name) for name in names], axis=0))

    return Doubted("the loads stop short of the norm, so they cannot bear out what is typed", names, where)


def doubt_typed_load(cases: Cases, where: Flags, period: Floats, column: str) -> None:
    """`period` is the return period to which it belongs, and `column` that of the loads with its wave period."""
    (level, height, seconds), shown = (cases[name] for name in TYPED), level_shown(cases, where, period)
    far = (level < shown.least - _LEVEL_BELOW) | (level > shown.value + _LEVEL_ABOVE)
    doubt_against_loads(cases, far, "design_level", shown.least, Scope.DETAILED)
    doubt_wave_height(cases, where, "design_wave_height", period, scope=Scope.DETAILED)
    nearest = _nearest_wave_period(cases, ~np.isnan(shown.value + seconds), period, column)
    far = abs(np.log(seconds / nearest)) > np.log(_PERIOD_FACTOR)
    doubt_against_loads(cases, far, "design_wave_period", nearest, Scope.DETAILED)
    cases.doubt(
        where & (2 * np.pi * height > _STEEPEST_WAVES * GRAVITY * seconds**2),
        lambda case: f"waves of {height[case]:.3g} m in {seconds[case]:.3g} s are steeper than a sea can be",
        Scope.DETAILED,
    )
    for name, at_norm, is_lower in (
        ("design_level", "water_level", lambda own, other: own < other - _LEVEL_BELOW),
        ("design_wave_height", "wave_height", far_lower),
    ):
        if at_norm in cases.typed_inputs:
            _doubt_below(cases, where & cases.typed(at_norm) & is_lower(cases[name], cases[at_norm]), name, at_norm)


def _nearest_wave_period(cases: Cases, where: Flags, period: Floats, column: str) -> Floats:
    """Within the range that the wind directions span, to the typed one."""
    low, high = np.full((2, len(cases)), np.nan)
    if cases.loads is not None and where.any():
        (lines, location), own = cases.loads, np.flatnonzero(where)
        own = own[lines.has_waves[location[own]] & (lines.faults[column][location[own]] == "")]
        owner, line = lines.of(location[own])
        seconds = getattr(lines, column).at(line, np.log(period[own[owner]]))
        np.fmin.at(low, own[owner], seconds)
        np.fmax.at(high, own[owner], seconds)
    return np.clip(cases["design_wave_period"], low, high)


def is_typed(cases: Cases) -> Flags:
    return np.any([cases.given(name) for name in TYPED], axis=0)


def _doubt_below(cases: Cases, where: Flags, name: str, other: str) -> None:
    own, others = cases[name], cases[other]
    cases.doubt(
        where, lambda case: f"{name} is {own[case]:.3g}, far below {other} at {others[case]:.3g}", Scope.DETAILED
    )

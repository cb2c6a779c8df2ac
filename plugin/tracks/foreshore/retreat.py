"""The channel as it will lie at the reference date (22.1 E.1, 24.1 E.1)."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ...geometry.channels import Channel
from ..cases import Cases
from ..doubts import ASSUMPTION
from ..steps import Quantity
from .contradictions import namesakes

UNKNOWN_SPEED = 1.0  # m/year, 24.1 E.1
_USUAL_YEARS, _NOTICEABLE = 12.0, 1.0  # year and m; ours, and only for a doubt

SPEED = Quantity("retreat of the channel", "m/year", "v")
MOVED_EDGE = Quantity("channel edge at the reference date", "m", "x_ref", ("x_edge - v * t",))
QUANTITIES = (SPEED, MOVED_EDGE)


def speed(cases: Cases) -> Floats:
    """[m/year] The faster of a typed mobility and what the surveys show; NaN without either."""
    surveyed = np.array([np.fmax.reduce([np.nan, *(each.retreat for each in own)]) for own in namesakes(cases)])
    typed = cases["mobility"]
    cases.doubt(
        surveyed > 2 * typed + 0.5,
        lambda case: f"mobility is {typed[case]:g}, but the surveys show a retreat of {surveyed[case]:.3g} m/year",
    )
    return np.fmax(typed, surveyed)


def look_ahead(cases: Cases, channels: list[Channel | None], speed: Floats, clause: str) -> list[Channel | None]:
    """Moves `channel_edge`, and gives the channels moved with it. They keep their shape."""
    shift, record = np.nan_to_num(speed * cases["years_ahead"]), cases.steps.record
    edge = cases.values["channel_edge"] = cases["channel_edge"] - shift
    record(clause, "years_ahead", 0.0, "year", source=ASSUMPTION, where=~cases.given("years_ahead") & (speed > 0))
    record(clause, SPEED, speed, where=shift > 0)
    record(clause, MOVED_EDGE, edge, where=(shift > 0) & ~np.isnan(edge))
    return [each and each.moved(own) for each, own in zip(channels, shift)]


def doubt_if_unknown(cases: Cases, speed: Floats, spare: Floats) -> None:
    """Where only one of speed and years is known, and an ordinary value of the other takes more than is to spare."""
    years, spare = cases["years_ahead"], np.maximum(spare, _NOTICEABLE)
    cases.doubt(
        np.isnan(years) & (speed * _USUAL_YEARS > spare),
        lambda case: f"years_ahead is blank, so a retreat of {speed[case]:.2g} m/year is left out",
    )
    cases.doubt(
        np.isnan(speed) & (UNKNOWN_SPEED * years > spare),
        lambda case: f"mobility is not known, and {spare[case]:.0f} m is to spare for {years[case]:g} years",
    )

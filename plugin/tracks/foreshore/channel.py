"""What the three foreshore tracks measure on a channel, and the signal profile that two of them draw."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from ...arrays import Flags, Floats, indices
from ...columns import STAYS, WORKED_OUT, Column, Range
from ...conditions import ALWAYS, When
from ...geometry.channels import FLATTEST, Channel
from ...geometry.shapes import line_text
from ..cases import UNUSABLE, Blocks, Cases, Details
from ..common_inputs import BED_LEVEL, LEVEL_SLIPS, distance
from ..further_tables import FurtherTable
from ..sites import AtChannels
from ..steps import Quantity
from ..surroundings import STEEP_HEIGHT, Surroundings

NEGLIGIBLE_PROBABILITY = 0.01  # per year, eq. 23.1 and 24.1
SHAPE = ("channel_edge", "edge_level", "bottom_level", "channel_slope")
CHANNELS = FurtherTable("channels", "Channels")
STEEPEST = Quantity("steepest slope over 5 m", "1:n", "n_5")


def around(cases: Cases) -> list[Surroundings]:
    return [Surroundings()] * len(cases) if cases.shapes is None else list(cases.shapes)


def shown(cases: Cases, name: str) -> Floats:
    return np.array([getattr(each, name) for each in around(cases)], dtype=float)


def bed_level(name: str, description: str, dutch: str, clause: str, **more: Any) -> Column:
    return Column(
        name, description, dutch, unit="m+NAP", valid=BED_LEVEL, unit_slips=LEVEL_SLIPS, clause=clause, **more
    )


# fmt: off
def edge_inputs(clause: str, limit_needed: When, shape_needed: When, applies: When = ALWAYS) -> tuple[Column, ...]:
    return (
        # The zone is the widest that any mechanism needs at the norm (A.2.2).
        distance("influence_limit", "Outer edge of the influence zone, from the line. Blank: from zones.",
                 "invloedsgrens", clause, under_change=WORKED_OUT, needed=limit_needed, applies=applies,
                 symbol="x_zone"),
        distance("channel_edge", "Edge of the foreshore, from the line. Blank: from the transects.", "geulrand",
                 clause, under_change=STAYS, needed=shape_needed, applies=applies, symbol="x_edge"),
        distance("toe_distance", "Outer toe of the dike, from the line. Blank: from the profile.", "afstand_teen",
                 clause, under_change=STAYS, applies=applies, symbol="x_toe"),
        Column("years_ahead", "Years from the survey to the reference date; 0 if the profile is the worst expected.",
               "jaren_tot_peildatum", unit="year", valid=Range(0, 100), clause=clause, under_change=STAYS,
               applies=applies, symbol="t"),
        Column("mobility", "How fast the slope moves; it counts as a retreat. Blank: from the surveys.",
               "beweeglijkheid", unit="m/year", valid=Range(0, 100), clause=clause, under_change=STAYS,
               applies=applies, symbol="V"),
    )


def slope_inputs(clause: str, limit_needed: When, shape_needed: When, applies: When = ALWAYS) -> tuple[Column, ...]:
    slope = Range(0.1, FLATTEST)
    return (
        *edge_inputs(clause, limit_needed, shape_needed, applies),
        bed_level("edge_level", "Level of that edge. Blank: from the transects.", "niveau_geulrand", clause,
                  under_change=STAYS, needed=shape_needed, applies=applies, symbol="z_edge"),
        bed_level("bottom_level", "Bottom of the channel. Blank: from the transects.", "geulbodem", clause,
                  under_change=STAYS, needed=shape_needed, applies=applies, symbol="z_bottom"),
        Column("channel_slope", "Mean slope from edge to bottom, the n of 1:n. Blank: from the transects.",
               "geulhelling", unit="-", valid=slope, clause=clause, under_change=STAYS, needed=shape_needed,
               applies=applies, symbol="n_c"),
        # Needed only for a channel of 5 m or deeper, so the tracks ask for it themselves.
        Column("steepest_slope", "Steepest mean slope over 5 m of height. Blank: from the transects.",
               "steilste_helling", unit="-", valid=slope, clause=clause, under_change=STAYS, applies=applies,
               symbol="n_5"),
        distance("protection_end", "Where a protection that starts at the toe ends, from the line. Blank: none.",
                 "einde_bestorting", clause, under_change=STAYS, applies=applies, symbol="x_prot"),
        bed_level("protection_top", "Top of a protection that starts at the channel's bottom. Blank: none.",
                  "bovenkant_bestorting", clause, under_change=STAYS, applies=applies, symbol="z_prot"),
    )
# fmt: on


def from_the_edge(*formulas: str) -> tuple[str, ...]:
    """Each formula for the edge at the reference date, and for the surveyed one."""
    return tuple(formula.format(edge=edge) for edge in ("x_ref", "x_edge") for formula in formulas)


def beyond_signal() -> Quantity:
    """Its formula holds for a straight slope."""
    return Quantity("slope beyond the signal profile", "m", "x", from_the_edge("{edge}+n_c*(z_edge-z_a)"))


def usable(cases: Cases) -> Flags:
    """Nothing is wrong with what was given. A blank does not count, for a simple test may do without it."""
    faulty = np.zeros(len(cases), dtype=bool)
    for where, column, cause, blocks in cases.obstacles:
        is_unreadable = isinstance(cause, str) and cause == UNUSABLE
        if blocks == Blocks.DETAILED_TEST and column in cases.values and not is_unreadable:
            faulty |= where & cases.given(column)
        elif blocks != Blocks.A_PASS:
            faulty |= where
    return ~faulty


def all_given(cases: Cases, *names: str) -> Flags:
    return np.all([cases.given(name) for name in names], axis=0)


def site(*typed: str) -> AtChannels:
    return AtChannels(lambda filled: ~np.all([filled(name) for name in typed], axis=0))


def shapes(cases: Cases) -> list[Channel | None]:
    """As measured, unless the user typed part of the shape: that makes a straight slope."""
    typed = np.any([cases.typed(name) for name in SHAPE], axis=0)
    cause = "is flatter than channel_slope, which cannot be"
    deep = cases["edge_level"] - cases["bottom_level"] >= STEEP_HEIGHT
    cases.refuse(deep & (cases["steepest_slope"] > 1.001 * cases["channel_slope"]), "steepest_slope", cause)
    cases.values["steepest_slope"] = np.where(
        ~cases.given("steepest_slope") & (cases["edge_level"] - cases["bottom_level"] < STEEP_HEIGHT),
        FLATTEST,
        cases["steepest_slope"],
    )
    found: list[Channel | None] = [None] * len(cases)
    measured = around(cases)
    for case in indices(all_given(cases, *SHAPE) & usable(cases)):
        edge, top, bottom, slope = (cases[name][case] for name in SHAPE)
        straight = Channel(np.array([edge, edge + slope * (top - bottom)]), np.array([top, bottom]), 0)
        found[case] = straight if typed[case] else measured[case].channel
    return found


def on_each(channels: list[Channel | None], measure: Callable[..., float], *arguments: Floats) -> Floats:
    """NaN without a channel, or where an argument is blank."""
    known: Flags = ~np.isnan(np.sum(arguments, axis=0)) if arguments else np.ones(len(channels), dtype=bool)
    return np.array(
        [measure(each, *own) if each and given else np.nan for each, given, *own in zip(channels, known, *arguments)]
    )


def keep_signal_profile(
    cases: Cases,
    channels: list[Channel | None],
    corner: tuple[Floats, Floats],
    slope: Floats,
    level: Floats,
    real: Floats,
) -> Floats:
    """Gives the signal point: where the slope that starts at `corner` reaches the assessment level."""
    start, top = corner
    signal = start + slope * np.maximum(top - level, 0)
    own = np.flatnonzero(~np.isnan(signal + real))
    spare, limit = (real - signal)[own], cases["influence_limit"]
    for kind, offshore in (
        ("channel edge", cases["channel_edge"]),
        ("signal line", signal),
        ("slope at the assessment level", real),
    ):
        cases.keep_line(kind, own, offshore[own], spare)
    columns = {name: cases[name][own] for name in (*SHAPE, "steepest_slope")}
    columns |= {"assessment_level": level[own], "spare_m": spare}
    columns["ground"] = np.array(
        [line_text(-each.x, each.z) for each in map(channels.__getitem__, own) if each], dtype=object
    )
    columns["signal_profile"] = np.array(
        [line_text(-np.array([limit[n], start[n], signal[n]]), np.array([top[n], top[n], level[n]])) for n in own],
        dtype=object,
    )
    cases.details.append(Details(CHANNELS.name, own, columns))
    return signal

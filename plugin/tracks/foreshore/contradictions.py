"""Checks that the foreshore tracks share. All tolerances here are our own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats
from ...geometry.channels import BELOW_DATUM, Channel
from ..cases import Cases
from ..checks import Doubted, InputCheck, RuledOut
from ..surroundings import MEASURES, STEEP_HEIGHT, TOE_TOLERANCE, Bed
from .channel import around, shown

_EDGE_TOLERANCE, _LEVEL_TOLERANCE, _SLOPE_TOLERANCE = 10.0, 2.0, 1.5  # m, m and a factor
_SENTENCES = {
    "crest": "{0} is {1}, but the dike's crest lies at {2}",
    "toe_level": "{0} is {1}, but the dike's toe lies at {2}",
    "influence_limit": "{0} is {1}, but the zones give {2}",
}


@dataclass(frozen=True)
class FarFromMap:
    """A typed value that lies farther below or above the measured one than so much, and than a share of that."""

    column: str
    measure: str
    below: float = np.inf
    above: float = np.inf
    share: float = 0.0

    @property
    def sentence(self) -> str:
        return f"{self.column} is far from what the map shows"

    def apply(self, cases: Cases) -> None:
        typed, measured = np.where(cases.typed(self.column), cases[self.column], np.nan), shown(cases, self.measure)
        far = ((typed < measured - self.below) | (typed > measured + self.above)) & (
            abs(typed - measured) > self.share * abs(measured)
        )
        _doubt(cases, far, self.column, _SENTENCES.get(self.measure, "{0} is {1}, but the profile shows {2}"), measured)


@dataclass(frozen=True)
class AsSurveyed:
    """A typed shape that is more favourable than the channel that the transects show in its place."""

    sentence = "a typed shape is more favourable than the transects show"

    def apply(self, cases: Cases) -> None:
        surveyed, unchecked = namesakes(cases), shown(cases, "has_faulty_survey") == 1
        cases.doubt(unchecked, "a transect on this stretch cannot be used, so the typed shape is not checked")
        for name in (name for name in MEASURES if name in cases.values and cases.typed(name).any()):
            sign = -1 if name in ("edge_level", "foreshore_top") else 1  # so that more is favourable
            worst = np.array([min((sign * MEASURES[name](each) for each in own), default=np.nan) for own in surveyed])
            if name.endswith("slope"):
                limit = worst * _SLOPE_TOLERANCE
            else:
                limit = worst + (
                    np.maximum(_EDGE_TOLERANCE, 0.1 * worst) if name == "channel_edge" else _LEVEL_TOLERANCE
                )
            far = cases.typed(name) & (sign * cases[name] > limit)
            _doubt(cases, far, name, "{0} is {1}, but the transects show {2}", sign * worst)


@dataclass(frozen=True)
class BedBelowTheDike:
    """Depths that are positive downward make a bed that climbs. Beyond a real channel that may be the other bank."""

    sentence = "the bed climbs away from the dike; above the crest, that gives no verdict"

    def apply(self, cases: Cases) -> None:
        first, lowest, highest, last = shown(cases, "bed").reshape(-1, len(Bed._fields)).T
        crest, fall = shown(cases, "crest"), first - lowest
        climbs = (lowest > BELOW_DATUM) & (highest - first > fall)
        impossible = (lowest > crest) | (climbs & (highest > crest) & (fall < _LEVEL_TOLERANCE))
        cause = "has a transect whose bed lies above the dike; are its depths positive downward?"
        cases.rule_out(impossible, "", cause)
        rise = np.where(np.isnan(crest), highest, last) - first  # below a known crest, a summer dike is no sign
        cases.doubt(
            climbs & ((highest > crest) | ((rise > _LEVEL_TOLERANCE) & (fall < _LEVEL_TOLERANCE))),
            lambda case: (
                f"the bed climbs from {first[case]:.1f} to {highest[case]:.1f} m+NAP; are its depths positive downward?"
            ),
        )


def namesakes(cases: Cases) -> list[list[Channel]]:
    """Per case, the surveyed channels that its shape stands for: not those farther out, nor a mere gully."""
    edge = cases["channel_edge"]
    depth = cases["edge_level"] - cases["bottom_level"] if "edge_level" in cases.values else np.zeros(len(cases))
    foot = edge + np.nan_to_num(depth * cases.values.get("channel_slope", 0))
    least = np.fmin(depth / 2, STEEP_HEIGHT)
    return [
        [
            each
            for each in place.surveyed
            if each is place.channel
            or (each.x[each.edge] <= foot[case] + _EDGE_TOLERANCE and each.depth >= least[case])
        ]
        for case, place in enumerate(around(cases))
    ]


def below_the_crest(name: str) -> RuledOut:
    return RuledOut(
        name, "is above the dike's crest", lambda cases: cases.typed(name) & (cases[name] > shown(cases, "crest"))
    )


def _doubt(cases: Cases, where: Flags, name: str, sentence: str, measured: Floats) -> None:
    typed = cases[name]
    cases.doubt(where, lambda case: sentence.format(name, f"{typed[case]:g}", f"{measured[case]:.4g}"))


def _ends_in_the_dike(cases: Cases) -> Flags:
    """The assessment profile's toe may lie underground, so only half of its distance counts."""
    toe = np.fmax.reduce([cases["toe_distance"], shown(cases, "toe_distance"), shown(cases, "assessment_toe") / 2])
    return cases["influence_limit"] < np.fmax(toe - TOE_TOLERANCE, TOE_TOLERANCE)


def _steepest_is_too_flat(cases: Cases) -> Flags:
    """So many heights of 5 m, each no steeper than the steepest, would not fit in the slope."""
    depth = cases["edge_level"] - cases["bottom_level"]
    needed = cases["steepest_slope"] * STEEP_HEIGHT * np.floor(depth / STEEP_HEIGHT)
    return cases.typed("steepest_slope") & (depth > 0) & (needed > 1.001 * cases["channel_slope"] * depth)


# fmt: off
OF_EDGES: tuple[InputCheck, ...] = (
    RuledOut("influence_limit", "lies inside the dike", _ends_in_the_dike),
    BedBelowTheDike(),
    AsSurveyed(),
    FarFromMap("influence_limit", "influence_limit", below=5, share=0.1),
    FarFromMap("toe_distance", "toe_distance", below=5, above=5, share=0.5),
)
OF_SLOPES: tuple[InputCheck, ...] = (
    *OF_EDGES,
    RuledOut("bottom_level", "is above edge_level", lambda cases: cases["bottom_level"] > cases["edge_level"]),
    RuledOut("steepest_slope", "is flatter than channel_slope, which cannot be", _steepest_is_too_flat),
    *map(below_the_crest, ("edge_level", "bottom_level", "protection_top")),
    Doubted("the mean slope is far flatter than the steepest part", ("channel_slope", "steepest_slope"),
            lambda cases: cases.typed("channel_slope") & (cases["channel_slope"] > 8 * cases["steepest_slope"])),
    Doubted("the protection reaches above the channel's edge", ("protection_top", "edge_level"),
            lambda cases: cases["protection_top"] > cases["edge_level"] + _LEVEL_TOLERANCE / 2),
    Doubted("the protection ends inside the dike", ("protection_end", "toe_distance"),
            lambda cases: cases["protection_end"] < cases["toe_distance"] - TOE_TOLERANCE),
)
# fmt: on

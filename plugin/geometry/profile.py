"""A dike's cross-section as its characteristic points. Distances run landward, from the trajectory's line."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..arrays import Columnar, Flags, Floats, Texts, texts


class Mark(IntEnum):
    """From the water to the land."""

    FORESHORE = 0
    OUTER_TOE = 1
    OUTER_BERM_EDGE = 2
    OUTER_BERM_FOOT = 3
    OUTER_CREST = 4
    INNER_CREST = 5
    INNER_BERM_FOOT = 6
    INNER_BERM_EDGE = 7
    INNER_TOE = 8
    DITCH_NEAR_EDGE = 9
    DITCH_NEAR_BOTTOM = 10
    DITCH_FAR_BOTTOM = 11
    DITCH_FAR_EDGE = 12
    HINTERLAND = 13

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


MAIN = [Mark.OUTER_TOE, Mark.OUTER_CREST, Mark.INNER_CREST, Mark.INNER_TOE]
DITCH_BOTTOM = [Mark.DITCH_NEAR_BOTTOM, Mark.DITCH_FAR_BOTTOM]
OUTER_SIDE, INNER_SIDE = slice(0, Mark.INNER_CREST + 1), slice(Mark.OUTER_CREST, None)
_GROUPS = (
    [Mark.OUTER_BERM_EDGE, Mark.OUTER_BERM_FOOT],
    [Mark.INNER_BERM_FOOT, Mark.INNER_BERM_EDGE],
    [Mark.DITCH_NEAR_EDGE, *DITCH_BOTTOM, Mark.DITCH_FAR_EDGE],
)


@dataclass
class Profiles(Columnar):
    """A row per profile, and a column per Mark. An absent point is NaN; a ditch's bottom may lack its level only."""

    x: Floats
    z: Floats
    doubt: Texts
    """Why a point is doubtful or absent."""

    @classmethod
    def blank(cls, size: int) -> Profiles:
        x, z = np.full((2, size, len(Mark)), np.nan)
        return cls(x, z, texts(size * len(Mark)).reshape(size, len(Mark)))

    @property
    def crest_height(self) -> Floats:
        return np.maximum(self.z[:, Mark.OUTER_CREST], self.z[:, Mark.INNER_CREST])

    @property
    def crest_width(self) -> Floats:
        return self.width(Mark.OUTER_CREST, Mark.INNER_CREST)

    def width(self, first: Mark, second: Mark) -> Floats:
        return abs(self.x[:, second] - self.x[:, first])

    def slope(self, inner: bool) -> Floats:
        """The n of 1:n; with a berm, the steeper of the slopes above and below it."""
        crest, foot, edge, toe = (Mark(each) for each in ((5, 6, 7, 8) if inner else (4, 3, 2, 1)))
        with np.errstate(divide="ignore", invalid="ignore"):
            upper, lower, whole = (
                self.width(high, low) / (self.z[:, high] - self.z[:, low])
                for high, low in ((crest, foot), (edge, toe), (crest, toe))
            )
        return np.where(np.isnan(upper), whole, np.minimum(upper, lower))

    def sound_slope(self, inner: bool) -> Floats:
        """NaN where that side is doubtful."""
        return np.where(self.doubts(INNER_SIDE if inner else OUTER_SIDE) == "", self.slope(inner), np.nan)

    def level_at(self, x: Floats) -> Floats:
        """One distance per profile; NaN beyond its points, and in a ditch whose bottom has no level."""
        rows = np.arange(len(x))
        after = (self.x >= x[:, None]).argmax(axis=1)
        before = len(Mark) - 1 - (self.x <= x[:, None])[:, ::-1].argmax(axis=1)
        (x0, x1), (z0, z1) = ((each[rows, before], each[rows, after]) for each in (self.x, self.z))
        return np.where((x0 <= x) & (x <= x1), z0 + (z1 - z0) * (x - x0) / np.maximum(x1 - x0, 1e-9), np.nan)

    def without_doubtful_sides(self) -> Profiles:
        x, z = self.x.copy(), self.z.copy()
        for side, own in ((OUTER_SIDE, slice(0, Mark.OUTER_CREST)), (INNER_SIDE, slice(Mark.INNER_CREST + 1, None))):
            doubtful = (self.doubt[:, side] != "").any(axis=1)
            x[doubtful, own] = z[doubtful, own] = np.nan
        doubtful = (self.doubt[:, Mark.OUTER_CREST : Mark.INNER_CREST + 1] != "").any(axis=1)
        x[doubtful] = z[doubtful] = np.nan
        return Profiles(x, z, self.doubt)

    def doubts(self, side: slice) -> Texts:
        return np.array(["; ".join(dict.fromkeys(filter(None, row))) for row in self.doubt[:, side]], dtype=object)

    def check(self) -> None:
        """Add a doubt wherever the points make no dike."""
        present = ~np.isnan(self.x)
        for mark in MAIN:
            self._doubt(~present[:, mark], mark, f"has no {mark.label}")
        for mark in (each for each in Mark if each not in DITCH_BOTTOM):
            self._doubt(present[:, mark] & np.isnan(self.z[:, mark]), mark, f"has no level at its {mark.label}")
            before = np.fmax.reduce(self.x[:, :mark], axis=1, initial=-np.inf)
            self._doubt(self.x[:, mark] < before - 1e-6, mark, f"has its {mark.label} out of order")
        for mark in DITCH_BOTTOM:
            astray = (self.x[:, mark] < self.x[:, mark - 1] - 1e-6) | (self.x[:, mark] > self.x[:, mark + 1] + 1e-6)
            self._doubt(astray, mark, f"has its {mark.label} out of order")
        for group in _GROUPS:
            partial = present[:, group].any(axis=1) & ~present[:, group].all(axis=1)
            self._doubt(partial, group[0], f"needs all of {', '.join(each.label for each in group)}, or none")
        for inner, toe in ((False, Mark.OUTER_TOE), (True, Mark.INNER_TOE)):
            slope = self.slope(inner)
            self._doubt((slope <= 0) | np.isinf(slope), toe, f"has a slope that does not fall to its {toe.label}")

    def _doubt(self, where: Flags, mark: Mark, cause: str) -> None:
        self.doubt[where & (self.doubt[:, mark] == ""), mark] = cause

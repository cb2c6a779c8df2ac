"""Wave run-up and overtopping at dikes, after TAW (2002), in the form of the WBI kernel DikesOvertopping.

Lengths and levels are in m, periods in s, angles in degrees from the normal, and discharges in m³/s per m.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Union

import numpy as np

from ..arrays import Flags, Floats, where_known
from .constants import GRAVITY
from .inflow import wave_height_factor

STEEPEST_SLOPE, FLATTEST_SLOPE, STEEPEST_BERM = 1.0, 1 / 8, 1 / 15
_LOWEST = {"berm": 0.6, "roughness": 0.5, "run-up": 0.824, "overtopping": 0.736}
_LOWEST_PRODUCT = 0.4
_TINY = 1e-9
_Value = Union[Floats, float]


class Factors(NamedTuple):
    """Of the model [-]: in the three formulas for the discharge, and on the run-up."""

    breaking: _Value
    non_breaking: _Value
    shallow: _Value
    run_up: _Value


DESIGN_FACTORS = Factors(4.3, 2.3, 0.67778, 1.07)
MEAN_FACTORS, FACTOR_DEVIATIONS = Factors(4.75, 2.6, 0.92, 1.0), Factors(0.5, 0.35, 0.24, 0.07)


class Segment(NamedTuple):
    """Of the outer slope, from the toe up. Berms do not follow each other, and are neither first nor last.

    `low`, `high` and `width` are in m; `roughness` [-] is the influence factor γf.
    """

    low: _Value
    high: _Value
    width: _Value
    roughness: _Value
    is_berm: bool = False


class _Ramp(NamedTuple):
    low: _Value
    high: _Value
    cotangent: _Value


class _Berm(NamedTuple):
    level: _Value
    width: _Value


def segments_of(x: Sequence[float], z: Sequence[float], roughness: Sequence[float]) -> list[Segment]:
    """One profile from its points, with berms that touch joined.

    `x` landward and `z` upward are in m, from the toe to the crest. `roughness` [-] has a γf for each stretch between.
    """
    found: list[Segment] = []
    for width, low, high, own in zip(np.diff(x), z, z[1:], roughness):
        segment = Segment(low, high, width, own, high - low <= STEEPEST_BERM * width + _TINY)
        if segment.is_berm and found and found[-1].is_berm:
            before = found.pop()
            mean = (before.roughness * before.width + own * width) / (before.width + width)
            segment = Segment(before.low, high, before.width + width, mean, True)
        found.append(segment)
    return found


def run_up_and_discharge(
    profile: Sequence[Segment], level: Floats, height: Floats, period: Floats, angle: Floats, factors: Factors
) -> tuple[Floats, Floats]:
    """The 2% run-up [m] above the water level, and the mean discharge [m³/s per m], by the formulas of TAW (2002).

    `level` [m] has the datum of `profile`, and may not be above its crest. `height` is Hm0 [m], `period` is Tm-1,0 [s],
    and `angle` [degrees] lies between the waves and the normal. `factors` have no unit.
    """
    turned = wave_height_factor(angle)
    height = np.clip(np.minimum(height, level - profile[0].low), 0, None) * turned
    length = np.maximum(GRAVITY * period**2 * turned / (2 * np.pi), _TINY)
    waves = (np.minimum(angle, 80), factors)
    narrow, berms = _narrowed(profile, length / 4), [each for each in profile if each.is_berm]
    run_up, discharge = _Slope(narrow, profile[0].low).attack(level, height, length, *waves)
    widest = np.max(np.broadcast_arrays(length / 4, *(berm.width for berm in berms)), axis=0)
    share = np.minimum((widest / length - 0.25) / 0.75, 1)
    if not (share > _TINY).any():
        return run_up, discharge

    # A berm as wide as a wave is a foreshore: it limits the waves if it is under water, and stops them if not.
    toe, ceiling = where_known(profile[0].low, share), where_known(np.inf, share)
    for berm in berms:
        wide = berm.width > length / 4
        toe = np.where(wide & (berm.high < level), berm.high, toe)
        stop = np.where(berm.low > level, (berm.low + berm.high) / 2, level)
        ceiling = np.where(wide & (berm.high >= level), np.minimum(ceiling, stop), ceiling)
    height = np.where(toe > profile[0].low, np.minimum(height, (level - toe) / 2), height)
    beyond = _Slope(narrow, toe, np.minimum(ceiling, profile[-1].high))
    other_run_up, other_discharge = beyond.attack(level, height, length, *waves)
    other_run_up = np.minimum(other_run_up, ceiling - level)
    other_discharge = np.where(np.isinf(ceiling), other_discharge, 0)
    share = np.where(share > _TINY, share, 0)
    return run_up + share * (other_run_up - run_up), discharge + share * (other_discharge - discharge)


def _narrowed(profile: Sequence[Segment], widest: Floats) -> list[Segment]:
    """A berm keeps its landward end and its slope, as in the kernel; the slope below runs on up to it."""
    found = list(profile)
    for index, berm in enumerate(profile):
        if berm.is_berm and np.any(berm.width > widest):
            width, below = np.minimum(berm.width, widest), found[index - 1]
            low = berm.high - (berm.high - berm.low) * width / np.maximum(berm.width, _TINY)
            found[index] = berm._replace(low=low, width=width)
            found[index - 1] = below._replace(
                high=low, width=below.width * (low - below.low) / (below.high - below.low)
            )
    return found


def _levelled(profile: Sequence[Segment]) -> tuple[list[_Ramp], list[_Berm]]:
    """Each berm made level at its mid-height, by extending the slopes beside it."""
    ramps, berms = [], []
    cotangents = [0 if each.is_berm else each.width / (each.high - each.low) for each in profile]
    middles = [(each.low + each.high) / 2 for each in profile]
    for index, each in enumerate(profile):
        if each.is_berm:
            taken = (cotangents[index - 1] + cotangents[index + 1]) * (each.high - each.low) / 2
            berms.append(_Berm(middles[index], np.maximum(each.width - taken, 0)))
        else:
            low = middles[index - 1] if index and profile[index - 1].is_berm else each.low
            high = middles[index + 1] if index + 1 < len(profile) and profile[index + 1].is_berm else each.high
            ramps.append(_Ramp(low, high, cotangents[index]))
    return ramps, berms


class _Slope:
    """The part of a profile between `toe` and `top`."""

    def __init__(self, profile: Sequence[Segment], toe: _Value, top: _Value | None = None) -> None:
        self._profile, (self._ramps, berms) = profile, _levelled(profile)
        self._toe, self._top, self._crest = toe, profile[-1].high if top is None else top, profile[-1].high
        self._berms = [
            _Berm(each.level, np.where((each.level > toe) & (each.level < self._top), each.width, 0)) for each in berms
        ]
        self._is_smooth = all(np.all(each.roughness == 1) for each in profile)

    def attack(
        self, level: Floats, height: Floats, length: Floats, angle: Floats, factors: Factors
    ) -> tuple[Floats, Floats]:
        arrives, height = height > _TINY, np.maximum(height, _TINY)
        self._level, self._height, self._steepness = level, height, np.sqrt(height / length)
        self._reaches = [self._berm_reach(berm) for berm in self._berms]
        run_up = self._run_up(1 - 0.0022 * angle, factors.run_up)
        discharge = self._discharge(run_up, 1 - 0.0033 * angle, factors)
        return _zero_unless(arrives, run_up), _zero_unless(arrives, discharge)

    def _run_up(self, oblique: Floats, model_factor: _Value) -> Floats:
        """Each point stops at its own millimetre, so that it does not depend on the others."""
        run_up = where_known(1.5 * self._height, self._level, self._steepness, model_factor, oblique)
        settled = np.zeros(run_up.shape, dtype=bool)
        for number in range(50):
            breaker = self._mean_slope(run_up) / self._steepness

            def with_factors(berm: _Value, basis: Floats | None, breaker: Floats = breaker) -> Floats:
                berm, rough, turned, breaks = self._influences(berm, basis, oblique, breaker, "run-up")
                shape = np.where(breaks, 1.65 * berm * breaker, np.maximum(4 - 1.5 / np.sqrt(breaker), 0))
                return model_factor * self._height * rough * turned * shape

            found = with_factors(1.0, None)
            if not self._is_smooth:
                found = with_factors(1.0, found)
            if self._berms:
                found = with_factors(self._berm_factor(found), found)
            change = np.where(settled, 0, found - run_up)
            run_up = run_up + (change if number < 5 else change / 2)
            settled |= ~(abs(change) >= 1e-3)
            if settled.all():
                break
        return run_up

    def _discharge(self, run_up: Floats, oblique: Floats, factors: Factors) -> Floats:
        slope = self._mean_slope(run_up)
        breaker, berm = slope / self._steepness, self._berm_factor(run_up) if self._berms else 1.0
        berm, rough, turned, _ = self._influences(berm, run_up, oblique, breaker, "overtopping")
        freeboard = (self._crest - self._level) / (self._height * rough * turned)
        breaking = np.log(0.067 * berm * breaker / np.sqrt(slope)) - factors.breaking * freeboard / (breaker * berm)
        surging = np.log(0.2) - factors.non_breaking * freeboard
        shallow = -np.log(10) * factors.shallow - freeboard / (0.33 + 0.022 * np.maximum(breaker, 7))
        between = np.maximum(surging, surging + (shallow - surging) * (breaker - 5) / 2)
        logarithm = np.where(breaker <= 5, np.minimum(breaking, surging), np.where(breaker >= 7, shallow, between))
        return np.exp(logarithm) * self._height * np.sqrt(GRAVITY * self._height)

    def _run(self, low: _Value, high: _Value) -> Floats:
        """The horizontal distance between two levels, without berms."""
        rises = (np.maximum(np.minimum(high, each.high) - np.maximum(low, each.low), 0) for each in self._ramps)
        return np.asarray(sum(each.cotangent * rise for each, rise in zip(self._ramps, rises)))

    def _mean_slope(self, run_up: Floats) -> Floats:
        low = np.clip(self._level - 1.5 * self._height, self._toe, self._top - 1e-4)
        high = np.clip(self._level + run_up, low + 1e-4, self._top)
        return (high - low) / self._run(low, high)

    def _berm_reach(self, berm: _Berm) -> Floats:
        low, high = np.maximum(berm.level - self._height, self._toe), np.minimum(berm.level + self._height, self._top)
        return self._run(low, high) + sum(
            np.where(abs(each.level - berm.level) < self._height, each.width, 0) for each in self._berms
        )

    def _berm_factor(self, run_up: Floats) -> Floats:
        weights = []
        for berm in self._berms:
            depth = self._level - berm.level
            scale = np.where(depth < 0, np.maximum(run_up, _TINY), 2 * self._height)
            weights.append(0.5 + 0.5 * np.cos(np.pi * np.minimum(abs(depth) / scale, 1)))
        parts = list(zip(weights, (berm.width for berm in self._berms), self._reaches))
        summed = np.maximum(sum(weight * width for weight, width, _ in parts), _TINY)
        beside = sum(weight**2 * width * (reach - width) for weight, width, reach in parts) / summed
        reduction = sum(weight**2 * width for weight, width, _ in parts) / (summed + beside)
        if len(parts) == 1:
            reduction = weights[0] * self._berms[0].width / np.maximum(self._reaches[0], _TINY)
        return np.maximum(1 - reduction, _LOWEST["berm"])

    def _roughness(self, run_up: Floats) -> Floats:
        low = np.clip(self._level - run_up / 4, self._toe, self._top - 1e-4)
        high = np.clip(self._level + run_up / 2, low + 1e-4, self._top)
        widths = []
        for each in self._profile:
            top = np.maximum(each.high, each.low + _TINY)
            widths.append(
                each.width * np.maximum(np.minimum(high, top) - np.maximum(low, each.low), 0) / (top - each.low)
            )
        return np.asarray(sum(width * each.roughness for width, each in zip(widths, self._profile)) / sum(widths))

    def _influences(
        self, berm: _Value, run_up: Floats | None, oblique: Floats, breaker: Floats, kind: str
    ) -> tuple[_Value, _Value, Floats, Floats]:
        """The factors for berm, roughness and direction, whose product may not be too low; and whether waves break."""
        transition = _transition(berm)
        breaks = breaker < transition
        rough: _Value = 1.0
        if run_up is not None and not self._is_smooth:
            rough = self._roughness(run_up)
            rough = np.minimum(
                rough + (1 - rough) * berm * np.maximum(breaker - transition, 0) / (10 - berm * transition), 1
            )
        counted = np.where(breaks, berm, 1)
        lacking = np.maximum(_LOWEST_PRODUCT / (counted * rough * oblique), 1)
        if not (lacking > 1).any():
            return berm, rough, oblique, breaks
        shares = [
            (1 - each) / (1 - _LOWEST[name])
            for each, name in ((counted, "berm"), (rough, "roughness"), (oblique, kind))
        ]
        on_berm, on_rough, on_oblique = (lacking ** (share / np.maximum(sum(shares), _TINY)) for share in shares)
        return berm * on_berm, rough * on_rough, oblique * on_oblique, breaks


def _zero_unless(holds: Flags, values: Floats) -> Floats:
    """What is unknown stays so."""
    return np.where(holds | np.isnan(values), values, 0)


def _transition(berm: _Value) -> _Value:
    """Where waves stop breaking: the largest root of 1.65 γb ξ = 4 - 1.5 / √ξ, a cubic in √ξ."""
    linear, constant = 4 / (1.65 * berm), 1.5 / (1.65 * berm)
    return 4 * linear / 3 * np.cos(np.arccos(-1.5 * constant / linear * np.sqrt(3 / linear)) / 3) ** 2

"""Many piecewise-linear functions, each with knots of its own, read in one call."""

from __future__ import annotations

import functools
from typing import Literal

import numpy as np

from ..arrays import Flags, Floats, Ints, expand_ranges

Ends = Literal["straight", "high", "low"]
_PIECES = 12
_STEEPENS, _FLATTENS = 0.2, 0.4  # of a line's steepest piece


class Knots:
    """`line` numbers the lines from 0, in order; `x` rises within each, over two knots or more."""

    def __init__(self, line: Ints, x: Floats) -> None:
        self.line, self.x = line, x
        self.count = np.bincount(line)
        self.first = np.cumsum(self.count) - self.count
        self.last = self.first + self.count - 1
        # Line i has count + 1 segments, from slot first + i on; a slot holds the x at which its segment starts.
        self._slot = np.arange(len(x)) + line + 1
        self._starts = np.full(len(x) + len(self.count), -np.inf)
        self._starts[self._slot] = x

    def segment(self, line: Ints, x: Floats) -> Ints:
        """A binary search in all lines at once: steps of half the last length, each taken if it does not pass `x`."""
        found, top = self.first[line] + line, self.last[line] + line + 1
        step = 2 ** int(np.log2(self.count[line].max(initial=1)))
        while step:
            trial = np.minimum(found + step, top)
            found = np.where(self._starts[trial] <= x, trial, found)
            step //= 2
        return found

    def through(self, y: Floats, ends: Ends = "straight", least_rise: float = 0.0) -> Polylines:
        """Beyond its ends a line runs straight on; or takes the higher, or lower, of that and staying level.

        With `least_rise`, for lines that never fall, an end's slope is measured back to where the line differs that
        much. The last segment's own slope still counts if it is steeper.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            rise = np.diff(y, append=0) / np.diff(self.x, append=0)
        below, above = rise[self.first], rise[self.last - 1]
        if least_rise:
            below = self._chord(y, self.first, least_rise)
            above = np.maximum(above, self._chord(y, self.last, least_rise))
        if ends == "high":
            below, above = np.minimum(below, 0), np.maximum(above, 0)
        elif ends == "low":
            below, above = np.maximum(below, 0), np.minimum(above, 0)
        rise[self.last] = above
        slope, intercept = np.empty((2, len(self._starts)))
        slope[self._slot], intercept[self._slot] = rise, y - rise * self.x
        opening = self._slot[self.first] - 1
        slope[opening], intercept[opening] = below, y[self.first] - below * self.x[self.first]
        return Polylines(self, y, slope, intercept)

    def _chord(self, y: Floats, end: Ints, least_rise: float) -> Floats:
        """The slope from each line's `end` to its nearest knot that differs enough, or else to its other end."""
        within = np.bincount(self.line, abs(y - y[end][self.line]) < least_rise - 1e-9).astype(int)
        other = end + np.where(end == self.first, 1, -1) * np.minimum(within, self.count - 1)
        return (y[other] - y[end]) / (self.x[other] - self.x[end])


class Polylines:
    def __init__(self, knots: Knots, y: Floats, slope: Floats, intercept: Floats) -> None:
        self.knots, self.y, self._slope, self._intercept = knots, y, slope, intercept

    def take(self, lines: Ints) -> Polylines:
        first, last = self.knots.first[lines], self.knots.last[lines]
        (line, knot), (_, slot) = expand_ranges(first, last + 1), expand_ranges(first + lines, last + lines + 2)
        return Polylines(Knots(line, self.knots.x[knot]), self.y[knot], self._slope[slot], self._intercept[slot])

    def on(self, segment: Ints, x: Floats) -> Floats:
        return self._intercept[segment] + self._slope[segment] * x

    def at(self, line: Ints, x: Floats) -> Floats:
        return self.on(self.knots.segment(line, x), x)

    def bends(self) -> Flags:
        """Per line: it grows steeper somewhere, or flattens abruptly. A straight or gently flattening one does not."""
        knots = self.knots
        first, last = knots.x[knots.first], knots.x[knots.last]
        x = first + (last - first) * np.arange(-1, _PIECES + 2)[:, None] / _PIECES
        rise = np.diff(self.at(np.arange(len(first)), x), axis=0)
        steepest = abs(rise).max(axis=0) + 1e-9
        steepens = rise - np.minimum.accumulate(rise) > _STEEPENS * steepest
        return steepens.any(axis=0) | (rise[:-2] - rise[2:] > _FLATTENS * steepest).any(axis=0)

    def inverse(self, line: Ints, y: Floats) -> Floats:
        """For lines that never fall: the x beyond which they exceed `y`. Infinite past an end that is level."""
        segment = self._by_value.segment(line, y)
        rise = y - self._intercept[segment]
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self._slope[segment] > 0, rise / self._slope[segment], np.where(rise < 0, -np.inf, np.inf))

    @functools.cached_property
    def _by_value(self) -> Knots:
        return Knots(self.knots.line, self.y)

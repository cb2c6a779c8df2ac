"""FORM for many cases at once: the design point of a limit state, or of several that must all fail."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from .indices import probability_of
from .model import Model, Nudged, largest, length, total

_NUDGE = 1e-6
_LONGEST_STEP = 4.0
_LEAD_GRID = np.arange(0, 10, 0.75)
_LEAD_WITHOUT_FAILURE = 3.0


@dataclass
class Form:
    """Vectors have a row per name and a column per case, in standard normal space."""

    names: tuple[str, ...]
    beta: Floats
    """NaN where the search did not converge."""
    direction: Floats
    """Unit vector towards failure; the design point is beta times this."""
    last: Floats
    """Where the search ended, converged or not."""
    gap: Floats
    """About how far that is from the limit state."""
    remote: Flags
    """The search passed its reach without meeting failure."""

    @property
    def converged(self) -> Flags:
        return ~np.isnan(self.beta)

    @property
    def probability(self) -> Floats:
        return probability_of(self.beta)

    @property
    def influence(self) -> dict[str, Floats]:
        """α, positive for a strength and negative for a load. The squares sum to 1."""
        return dict(zip(self.names, -self.direction))


class _Limits(NamedTuple):
    tolerance: float
    iterations: int
    reach: float
    shortest: float


def form(
    model: Model,
    states: str | Sequence[str],
    cases: Ints | None = None,
    start: Floats | None = None,
    *,
    tolerance: float = 1e-4,
    iterations: int = 100,
    reach: float = 37.0,
    shortest: float = 1e-7,
) -> Form:
    """Hasofer-Lind steps, shortened where they overshoot. A case has converged once its step is within `tolerance`.

    It is given up beyond `reach`, or where not even a step of length `shortest` brings it closer, as at a kink.
    This is the bare method, right only for a smooth limit state with one design point; `systems.solve` checks that.
    """
    states = [states] if isinstance(states, str) else states
    cases = np.arange(model.size) if cases is None else cases
    names = model.inputs_of(*states)
    if not names:
        raise ValueError(f"{' and '.join(states)} depends on no random variable")
    with np.errstate(all="ignore"):
        start = _start(model, states, names, cases) if start is None else start
        return _iterate(model, states, names, cases, start, _Limits(tolerance, iterations, reach, shortest))


def _start(model: Model, states: Sequence[str], names: tuple[str, ...], cases: Ints) -> Floats:
    """The first failure along the lead variable: at its median, a limit state is often flat."""
    start = np.zeros((len(names), len(cases)))
    if model.lead in names:
        failed = largest(model.at(cases, [model.lead], [_LEAD_GRID[:, None]]), states) < 0
        first = _LEAD_GRID[failed.argmax(axis=0)]
        start[names.index(model.lead)] = np.where(failed.any(axis=0), first, _LEAD_WITHOUT_FAILURE)
    return start


def _iterate(
    model: Model,
    states: Sequence[str],
    names: tuple[str, ...],
    cases: Ints,
    start: Floats,
    limits: _Limits,
) -> Form:
    size = len(cases)
    result = Form(
        names,
        beta=np.full(size, np.nan),
        direction=np.full(start.shape, np.nan),
        last=start.copy(),
        gap=np.full(size, np.nan),
        remote=np.zeros(size, dtype=bool),
    )
    active, base, step = np.arange(size), start, np.zeros(start.shape)
    # A step counts if it lowers the merit: half the squared radius, plus a price for missing each limit state.
    share, merit, price = np.ones(size), np.full(size, np.inf), np.zeros((len(states), size))
    for _ in range(limits.iterations):
        if not len(active):
            break
        u = base + share * step
        margin, gradient = _linearise(model, states, names, cases[active], u)
        slope = np.array([length(each) for each in gradient])
        if len(states) == 1:
            direction, violation = -gradient[0] / slope[0], abs(margin)
            beta = total(direction * u) + margin[0] / slope[0]
            target = beta * direction
        else:
            target, violation = _nearest_corner(margin, gradient, slope, u), np.maximum(margin, 0)
            beta = length(target)
            direction = np.where(beta > 0, target / beta, np.eye(len(names), 1))
        radius, move = length(u), target - u
        distance = length(move)
        done = distance <= limits.tolerance
        better = np.isfinite(distance) & (radius**2 / 2 + total(price * violation) <= merit)
        remote = better & ~done & (radius > limits.reach) & (margin > 0).any(axis=0)
        result.beta[active[done]], result.direction[:, active[done]] = beta[done], direction[:, done]
        result.remote[active[remote]] = True
        result.gap[active[better]] = np.fmax.reduce(violation / slope)[better]

        # A step that turns back on the one before overshot; the secant between the two says by how much.
        before, onward = total(step * step), total(step * move)
        relaxed = np.where(onward < 0, share * before / (before - onward), 1.0)
        share = np.where(better, np.minimum(relaxed, _LONGEST_STEP / distance), share / 2)
        base, step = (u, move) if better.all() else (np.where(better, u, base), np.where(better, move, step))
        new_price = np.where(slope > 0, (1.5 * np.maximum(radius, np.minimum(abs(beta), 40)) + 0.5) / slope, 0)
        price = np.where(better, new_price, price)
        merit = np.where(better, radius**2 / 2 + total(price * violation), merit)

        going = ~(done | remote) & (better | (share * np.sqrt(before) >= limits.shortest)) & np.isfinite(merit)
        if not going.all():
            result.last[:, active[~going]] = np.where(done[~going], target[:, ~going], base[:, ~going])
            active, share, merit = active[going], share[going], merit[going]
            base, step, price = base[:, going], step[:, going], price[:, going]
    result.last[:, active] = base
    return result


def _linearise(
    model: Model, states: Sequence[str], names: tuple[str, ...], cases: Ints, u: Floats
) -> tuple[Floats, Floats]:
    values = Nudged(model, cases, dict(zip(names, u)), _NUDGE, names)
    rows = np.array([np.broadcast_to(values[name], (len(names) + 1, len(cases))) for name in states])
    return rows[:, 0], (rows[:, 1:] - rows[:, :1]) / _NUDGE


def _nearest_corner(margin: Floats, gradient: Floats, slope: Floats, u: Floats) -> Floats:
    """The point nearest the origin at which all linearised limit states fail; NaN if there is none."""
    normals = np.where(slope[:, None] > 0, -gradient / slope[:, None], 0)
    offsets = np.array([total(normal * u) for normal in normals]) + margin / slope
    best = np.where((offsets <= 0).all(axis=0), np.zeros(u.shape), np.nan)
    gram = np.array([[total(first * second) for second in normals] for first in normals])
    usable = np.isfinite(offsets) & np.isfinite(gram).all(axis=0)
    gram, bounded = np.nan_to_num(gram), np.where(usable, offsets, 0)
    for count in range(1, min(len(normals), len(u)) + 1):
        for binding in map(list, itertools.combinations(range(len(normals)), count)):
            if count == 1:
                weights = bounded[binding]
            else:
                matrix = gram[binding][:, binding].transpose(2, 0, 1) + 1e-12 * np.eye(count)
                weights = np.linalg.solve(matrix, bounded[binding].T[:, :, None])[:, :, 0].T
            point = total(weights[:, None] * normals[binding])
            fails = np.all([total(normal * point) >= offset - 1e-7 for normal, offset in zip(normals, offsets)], axis=0)
            is_nearer = np.isnan(best[0]) | (length(point) < length(best))
            best = np.where(fails & is_nearer, point, best)
    return best

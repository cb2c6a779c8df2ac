"""The search for the slip surface with the lowest safety factor."""

from __future__ import annotations

import functools
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Floats
from . import slices
from .ground import Ground

_COARSE, _FINE = 24, 120  # slices
_ABOVE_GROUND = 0.02  # m that a surface may stick out between its ends
_ENTRY, _EXIT, _DEPTH, _LEFT_SHARE, _RIGHT_SHARE = range(5)
"""The axes of the unit cube that is searched. A circle has the first three."""


class Limits(NamedTuple):
    """The ranges of x in which a surface may enter and leave the ground, and its lowest level; all in m."""

    entry: tuple[float, float]
    exit: tuple[float, float]
    deepest: float


class Surface(NamedTuple):
    """A safety factor [-], with its line and centres in m. A circle has the same centre twice."""

    factor: float
    x: Floats
    z: Floats
    left_centre: tuple[float, float]
    right_centre: tuple[float, float]


class _Shapes(NamedTuple):
    factor: Floats
    x: Floats
    z: Floats
    centres: Floats
    """Per surface: left x and z, right x and z."""


def circle_factor(ground: Ground, x: float, z: float, radius: float) -> float:
    """Bishop's factor [-] of one circle, between its outer crossings of the ground. Centre and radius in m."""
    along = np.linspace(x - radius, x + radius, 20_001)
    buried = along[z - np.sqrt(np.maximum(radius**2 - (along - x) ** 2, 0)) < ground.surface(along)]
    circle = np.full((1, 1), x), np.full((1, 1), z), np.full((1, 1), radius)
    return float(slices.bishop(ground.slices(*_arc(buried[None, :1], buried[None, -1:], *circle, 400)), *circle)[0])


def bishop(ground: Ground, limits: Limits) -> Surface:
    """The circle with the lowest factor [-] by `slices.bishop`, within `limits` [m]."""
    return _search(functools.partial(_circles, ground, limits), dimensions=3, scattered=500, rounds=6, starts=3)


def uplift_van(ground: Ground, limits: Limits, levels: Floats) -> Surface:
    """The two arcs and plane with the lowest factor [-] by `slices.uplift_van`, within `limits` [m].

    `levels` [m] are layer boundaries, just above which the horizontal part likes to run.
    """
    shapes = functools.partial(_arcs_and_planes, ground, limits)
    highest = ground.surface_z.max()
    depths = (highest - levels[(levels > limits.deepest) & (levels < highest)] - 0.02) / (highest - limits.deepest)
    seeds = _cloud(5, 150 * len(depths), 1, "uniform").copy()
    seeds[:, _DEPTH] = np.repeat(np.sqrt(np.maximum(depths, 0)), 150)
    return _search(shapes, dimensions=5, scattered=900, rounds=12, starts=3, seeds=seeds)


def _search(
    shapes: Callable[[Floats, int], _Shapes],
    dimensions: int,
    scattered: int,
    rounds: int,
    starts: int,
    seeds: Floats | None = None,
) -> Surface:
    """A scatter over the unit cube; then clouds around the best distinct points, which learn the valley's shape."""
    points = _cloud(dimensions, scattered, 0, "uniform")
    points = points if seeds is None else np.vstack([points, seeds])
    with np.errstate(all="ignore"):
        factors = shapes(points, _COARSE // 2).factor
        best = np.array([points[each] for each in _distinct(points, factors, starts)])
        lowest, size = np.full(starts, np.inf), 16 * dimensions
        spread = np.tile(0.09 * np.eye(dimensions), (starts, 1, 1))
        for number in range(rounds):
            cloud = np.clip(best[:, None] + _cloud(dimensions, size, number, "normal") @ spread, 0, 1)
            cloud[:, 0] = best
            factors = shapes(cloud.reshape(-1, dimensions), _COARSE).factor.reshape(starts, size)
            elite = np.take_along_axis(cloud, np.argsort(factors, axis=1)[:, : 3 * dimensions, None], 1)
            moves = elite - best[:, None]
            covariance = (
                0.85 * moves.transpose(0, 2, 1) @ moves / moves.shape[1] + 0.05 * spread.transpose(0, 2, 1) @ spread
            )
            spread = np.linalg.cholesky(covariance + 1e-12 * np.eye(dimensions)).transpose(0, 2, 1)
            best, lowest = elite[:, 0], factors.min(axis=1)
        found = shapes(best, _FINE)
    # The finer cut may find the surface sticking out of the ground; the coarse factor then stands.
    factors = np.where(np.isfinite(found.factor), found.factor, lowest)
    one = int(factors.argmin())
    left_x, left_z, right_x, right_z = found.centres[one].tolist()
    return Surface(float(factors[one]), found.x[one], found.z[one], (left_x, left_z), (right_x, right_z))


def _distinct(points: Floats, factors: Floats, count: int) -> list[int]:
    chosen, factors = [], factors.copy()
    for _ in range(count):
        chosen.append(int(factors.argmin()))
        factors[np.abs(points - points[chosen[-1]]).max(axis=1) < 0.2] = np.inf
    return chosen


@functools.lru_cache(maxsize=128)
def _cloud(dimensions: int, size: int, seed: int, kind: str) -> Floats:
    random = np.random.default_rng([seed, dimensions])
    if kind == "normal":
        return random.standard_normal((size, dimensions))
    return (np.argsort(random.random((size, dimensions)), axis=0) + 0.5) / max(size, 1)


def _ends(ground: Ground, limits: Limits, points: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Exits near the slope get more of the cube than those far away."""
    entry = limits.entry[0] + points[:, [_ENTRY]] * (limits.entry[1] - limits.entry[0])
    far = points[:, [_EXIT]]
    exit = limits.exit[0] + far * (0.4 + 0.6 * far * far) * (limits.exit[1] - limits.exit[0])
    return entry, ground.surface(entry), exit, ground.surface(exit)


def _arc(start: Floats, end: Floats, x: Floats, z: Floats, radius: Floats, count: int) -> tuple[Floats, Floats]:
    """In equal angles, so that the steep ends get their due."""
    first, last = (np.arcsin(np.clip((each - x) / radius, -1, 1)) for each in (start, end))
    sine = np.sin(first + (last - first) * np.linspace(0, 1, count + 1))
    return x + radius * sine, z - radius * np.sqrt(1 - sine * sine)


def _valid(cut: slices.Slices, limits: Limits, factor: Floats) -> Floats:
    buried = (cut.base - cut.top).max(axis=1) <= _ABOVE_GROUND
    return np.where(buried & (cut.base.min(axis=1) >= limits.deepest - 1e-9) & (factor > 0), factor, np.inf)


def _circles(ground: Ground, limits: Limits, points: Floats, count: int) -> _Shapes:
    """By entry, exit, and how far the arc bulges: from nearly straight to vertical at its higher end."""
    x1, z1, x2, z2 = _ends(ground, limits, points)
    width, drop = x2 - x1, z1 - z2
    half_angle = (0.03 + 0.97 * points[:, [_DEPTH]]) * (np.pi / 2 - np.arctan(abs(drop) / width))
    away = 0.5 / np.tan(half_angle)
    x, z, radius = (
        (x1 + x2) / 2 + away * drop,
        (z1 + z2) / 2 + away * width,
        np.hypot(width, drop) / 2 / np.sin(half_angle),
    )
    cut = ground.slices(*_arc(x1, x2, x, z, radius, count))
    factor = np.where(width[:, 0] > 0.1, slices.bishop(cut, x, z, radius), np.inf)
    return _Shapes(_valid(cut, limits, factor), cut.x, cut.base, np.hstack([x, z, x, z]))


def _arcs_and_planes(ground: Ground, limits: Limits, points: Floats, count: int) -> _Shapes:
    """By entry, exit, tangent level, and how the width that the arcs do not need at least is shared out."""
    x1, z1, x2, z2 = _ends(ground, limits, points)
    highest = ground.surface_z.max()
    tangent = highest - points[:, [_DEPTH]] ** 2 * (highest - limits.deepest)
    active, passive = z1 - tangent, z2 - tangent
    spare = x2 - x1 - active - passive
    left = x1 + active + points[:, [_LEFT_SHARE]] * spare
    right = x2 - passive - points[:, [_RIGHT_SHARE]] * (1 - points[:, [_LEFT_SHARE]]) * spare
    left_radius, right_radius = _radius(left - x1, active), _radius(x2 - right, passive)
    left_centre, right_centre = (left, tangent + left_radius), (right, tangent + right_radius)
    left_x, left_z = _arc(x1, left, *left_centre, left_radius, count * 2 // 3)
    right_x, right_z = _arc(right, x2, *right_centre, right_radius, count // 3)
    flat = left + (right - left) * np.linspace(0, 1, count // 3 + 1)[1:-1]
    possible = ((spare >= 0) & (active > 0) & (passive > 0))[:, 0]
    x, z = np.hstack([left_x, flat, right_x]), np.hstack([left_z, np.broadcast_to(tangent, flat.shape), right_z])
    cut = ground.slices(np.where(possible[:, None], x, 0), np.where(possible[:, None], z, 0))
    heights = (ground.surface(left) - tangent, ground.surface(right) - tangent)
    factor = np.where(possible, slices.uplift_van(cut, left_centre, right_centre, tangent, heights), np.inf)
    return _Shapes(_valid(cut, limits, factor), x, z, np.hstack([*left_centre, *right_centre]))


def _radius(run: Floats, rise: Floats) -> Floats:
    """Of an arc that starts level."""
    return (run * run + rise * rise) / (2 * rise)

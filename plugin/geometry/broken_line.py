"""The broken line with the fewest bends that follows measured ground."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats

_FEWEST_POINTS = 3
_LEAST_PRICE = 0.03  # m², summed over the points: a smaller gain is not worth a bend
_NOISE_PRICE = 25.0  # times the noise's variance


def broken_line(x: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Its vertices. `x` rises, and may skip stretches without data; there are at least three points."""
    cuts, slopes, intercepts = _pieces(x, z, max(_LEAST_PRICE, _NOISE_PRICE * _noise(z) ** 2))
    vertices = [(x[0], intercepts[0] + slopes[0] * x[0])]
    step = np.diff(x).min()
    for piece, cut in enumerate(cuts[1:-1]):
        turn = slopes[piece] - slopes[piece + 1]
        crossing = (intercepts[piece + 1] - intercepts[piece]) / turn if turn else np.inf
        if (
            max(x[cut - 1] - step, vertices[-1][0] + 1e-3) <= crossing <= x[cut] + 0.99 * step
            and x[cut] - x[cut - 1] < 5 * step
        ):
            vertices.append((crossing, intercepts[piece] + slopes[piece] * crossing))
        else:
            ends = (max(x[cut - 1], vertices[-1][0] + 1e-3), x[cut])
            vertices += [(at, intercepts[own] + slopes[own] * at) for at, own in zip(ends, (piece, piece + 1))]
    vertices.append((x[-1], intercepts[-1] + slopes[-1] * x[-1]))
    along, level = np.array(vertices).T
    return along, level


def _noise(z: Floats) -> float:
    """From second differences three points apart, since interpolated neighbours share their noise."""
    return 0.0 if len(z) < 12 else float(np.median(abs(z[6:] - 2 * z[3:-3] + z[:-6])) / 0.6745 / np.sqrt(6))


def _pieces(x: Floats, z: Floats, price: float) -> tuple[list[int], Floats, Floats]:
    """The best division into straight pieces, by dynamic programming over all of them."""
    sums = np.hstack([np.zeros((6, 1)), np.cumsum([np.ones(len(x)), x, z, x * x, x * z, z * z], axis=1)])
    count, sum_x, sum_z, xx, xz, zz = sums[:, :, None] - sums[:, None, :]  # by end and start
    with np.errstate(divide="ignore", invalid="ignore"):
        covariance = xz - sum_x * sum_z / count
        slope = covariance / (xx - sum_x * sum_x / count)
        cost = np.where(count >= _FEWEST_POINTS, zz - sum_z * sum_z / count - slope * covariance + price, np.inf)
    best, start = np.full(len(x) + 1, np.inf), np.zeros(len(x) + 1, dtype=int)
    best[0] = 0
    for end in range(_FEWEST_POINTS, len(x) + 1):
        totals = best[:end] + cost[end, :end]
        start[end] = totals.argmin()
        best[end] = totals[start[end]]
    cuts = [len(x)]
    while cuts[-1]:
        cuts.append(int(start[cuts[-1]]))
    cuts.reverse()
    rounded = np.diff(cuts) >= 4 * _FEWEST_POINTS  # a raster rounds each bend, so a long piece does without its ends
    own = cuts[1:] - 1 * rounded, cuts[:-1] + 1 * rounded
    return cuts, slope[own], (sum_z[own] - slope[own] * sum_x[own]) / count[own]

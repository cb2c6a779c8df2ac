"""Finding every region in which failure is likely, also where FORM alone gets lost or sees only one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Flags, Floats, Ints
from . import draws
from .centres import MOST_CENTRES, ON_THE_EDGE, REACH, Centres, rough_form
from .model import Model, largest, length, total
from .ridge import add_ridge_centres

_MOST_BY_PROBES = 4
_PROBE_MARGIN = 2.0
_SCATTERED_PROBES = 16
_EXPLORING_SPREADS = (3.0, 3.0, 2.0, 2.0, 1.5, 1.5, 1.0, 1.0, 1.0, 0.7, 0.7, 0.5, 0.5, 0.3)
_EXPLORERS, _ELITE = 128, 12


def find_centres(model: Model, states: Sequence[str], cases: Ints, seed: int) -> Centres:
    """FORM first. Then probes beyond its design point look for failures that this point does not explain."""
    names = model.inputs_of(*states)
    shape = (MOST_CENTRES, len(cases))
    centres = Centres(
        names, np.full(shape, np.nan), np.zeros((MOST_CENTRES, len(names), len(cases))), np.zeros(shape, dtype=bool)
    )
    found = rough_form(model, states, cases)
    near = np.flatnonzero(found.beta <= REACH)
    centres.add(near, found.beta[near], found.direction[:, near], True)
    # At a kink FORM stalls close to the design point, which is all that sampling needs.
    stalled = ~found.converged & (found.gap < ON_THE_EDGE) & ~(largest(model.at(cases, (), ()), states) < 0)
    near = np.flatnonzero(stalled & (length(found.last) <= REACH))
    centres.add_points(near, found.last[:, near])
    lost = np.flatnonzero(~found.converged & ~found.remote & ~stalled)
    if len(lost):
        points, failed = _explore(model, states, names, cases[lost], found.last[:, lost], seed)
        centres.add_points(lost[failed], points[:, failed])
    pending = np.flatnonzero(~centres.fails_at_origin)
    while len(pending):
        pending = _probe(model, states, cases, centres, pending, seed)
        pending = pending[centres.count[pending] < _MOST_BY_PROBES]
    centres.sort()
    if model.lead in names and len(names) > 1:
        bent = np.flatnonzero(model.bends_in(cases) & ~centres.fails_at_origin)
        if len(bent):
            add_ridge_centres(model, states, cases, centres, bent)
            centres.sort()
    return centres


def _explore(
    model: Model, states: Sequence[str], names: tuple[str, ...], cases: Ints, start: Floats, seed: int
) -> tuple[Floats, Flags]:
    """Without gradients: a shrinking cloud moves to its failures nearest the origin, or else to its lowest margins."""
    centre, failed = start, np.zeros(len(cases), dtype=bool)
    for batch, spread in enumerate(_EXPLORING_SPREADS):
        noise = np.array([draws.normals(seed, batch, f"exploring {name}", _EXPLORERS) for name in names])
        u = centre[:, :, None] + spread * noise[:, None]
        margin = np.broadcast_to(largest(model.at(cases[:, None], names, u), states), u.shape[1:])
        fails = margin < 0
        elite = np.lexsort((np.where(fails, length(u), margin), ~fails))[:, :_ELITE]
        # Once some fail, safe ones would pull the cloud away from a small region.
        counts = np.take_along_axis(fails, elite, 1) | ~fails.any(axis=1, keepdims=True)
        moved = (np.take_along_axis(u, elite[None], 2) * counts).sum(axis=2) / counts.sum(axis=1)
        centre = np.where(failed & ~fails.any(axis=1), centre, moved)
        failed |= fails.any(axis=1)
    origin_fails = largest(model.at(cases, (), ()), states) < 0
    return np.where(origin_fails, 0, centre), failed | origin_fails


def _probe(model: Model, states: Sequence[str], cases: Ints, centres: Centres, pending: Ints, seed: int) -> Ints:
    """Add a centre for each case that has an unexplained failure, and give those cases."""
    names, beta, direction = centres.names, centres.beta[:, pending], centres.direction[:, :, pending]
    radius = np.fmin(np.fmin.reduce(beta) + _PROBE_MARGIN, np.fmax(np.fmin.reduce(beta), REACH))
    u = radius * _probe_directions(names, direction[0], seed)
    unexplained = np.broadcast_to(largest(model.at(cases[pending], names, u), states) < 0, u.shape[1:]).copy()
    for slot in range(centres.count[pending].max()):
        explained = total(direction[slot][:, None] * u) >= beta[slot] - 1  # never, where the slot is empty
        unexplained &= ~explained
    own = np.flatnonzero(unexplained.any(axis=0))
    if not len(own):
        return own
    pending = pending[own]
    edges = _pull_back(model, states, names, cases[pending], u[:, :, own])
    nearest = np.where(unexplained[:, own], length(edges), np.inf).argmin(axis=0)
    edge = edges[:, nearest, np.arange(len(own))]
    centres.add_near(model, states, cases, pending, edge)
    return pending


def _probe_directions(names: tuple[str, ...], known: Floats, seed: int) -> Floats:
    """Along every axis, in scattered directions, and the known direction mirrored in each axis and in the origin."""
    axes = np.eye(len(names))
    scattered = np.array([draws.normals(seed, 0, f"probing {name}", _SCATTERED_PROBES) for name in names])
    fixed = np.hstack([axes, -axes, scattered / length(scattered)])
    mirrored = np.hstack([1 - 2 * axes, -np.ones((len(names), 1))])[:, :, None] * known[:, None]
    return np.concatenate([np.repeat(fixed[:, :, None], known.shape[1], axis=2), mirrored], axis=1)


def _pull_back(model: Model, states: Sequence[str], names: tuple[str, ...], cases: Ints, failing: Floats) -> Floats:
    """From failing points towards the origin, to the edge of failure."""
    safe, fails = np.zeros(failing.shape[1:]), np.ones(failing.shape[1:])
    for _ in range(6):
        middle = (safe + fails) / 2
        failed = largest(model.at(cases, names, middle * failing), states) < 0
        safe, fails = np.where(failed, safe, middle), np.where(failed, middle, fails)
    return fails * failing


def first_order_error(model: Model, state: str, cases: Ints, centres: Centres, seed: int) -> Floats:
    """About how far FORM's β is off; infinite where the limit state strays from its tangent plane."""
    names, beta, direction = centres.names, centres.beta[0][:, None], centres.direction[0][:, :, None]
    noise = np.array([draws.normals(seed, 0, f"across {name}", 64) for name in names])[:, None]
    on_plane = noise + (beta - total(direction * noise)) * direction
    here, beyond = (model.at(cases[:, None], names, on_plane + shift * direction)[state] for shift in (0, 0.05))
    distance = np.where(here > beyond, 0.05 * here / (here - beyond), np.inf)
    rate = np.maximum(abs(beta), 1)
    correction = np.log(np.exp(-rate * distance).mean(axis=1)) / rate[:, 0]
    return np.where(abs(distance).max(axis=1) <= 0.2, abs(correction), np.inf)

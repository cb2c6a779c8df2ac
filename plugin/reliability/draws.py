"""Seeded random numbers. Every case gets the same ones, so that its result does not depend on the others."""

from __future__ import annotations

import functools
import zlib

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats


def generator(seed: int, batch: int, name: str) -> np.random.Generator:
    return np.random.default_rng([seed, batch, zlib.crc32(name.encode())])


def in_strata(seed: int, batch: int, name: str, size: int) -> Floats:
    """One uniform number from each of `size` equal parts of 0 to 1, in order."""
    return (np.arange(size) + generator(seed, batch, name).uniform(1e-9, 1 - 1e-9, size)) / size


@functools.lru_cache(maxsize=512)
def normals(seed: int, batch: int, name: str, size: int) -> Floats:
    """One variable's column of a Latin hypercube."""
    draws = generator(seed, batch, f"order of {name}").permutation(ndtri(in_strata(seed, batch, name, size)))
    draws.flags.writeable = False
    return draws

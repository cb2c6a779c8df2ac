"""Verdicts that lean on another track's."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from ..arrays import Ints


class Needs(IntEnum):
    """What one of the other tracks must show on the same stretch."""

    A_VERDICT = 0
    """A hand-over: without it, there is no verdict. The others give a doubt."""
    A_PASS = 1
    A_FAILURE = 2


class Reliance(NamedTuple):
    case: Ints
    tracks: tuple[str, ...]
    """Their codes; none for all the direct tracks."""
    needs: int
    column: str
    cause: str
    """What the user is told where the other tracks do not show it."""

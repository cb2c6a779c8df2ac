"""Progress reports, which are also the points at which a run can be cancelled."""

from __future__ import annotations

from typing import Callable

Progress = Callable[[float, str], None]
"""Called with the share done (0 to 1) and the stage. It raises `Cancelled` to stop the run."""


class Cancelled(Exception):
    """The user stopped the run."""


def silent(share: float, stage: str) -> None:
    """The progress report of a caller who wants none."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share, stage: progress(start + share * (end - start), stage)
